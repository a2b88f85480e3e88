"""Parses OAI-PMH responses. One broken record does not cost the others on its page."""

from __future__ import annotations

import html
import re
from collections.abc import Callable
from dataclasses import dataclass, field, replace

from lxml import etree

from vocab.errors import InputError, LimitError
from vocab.files import Source
from vocab.rdf.graph import Graph
from vocab.rdf.xml import declared_encoding, parse_xml
from vocab.wording import printable, quoted
from vocab.xml.converters import ConversionContext, ConvertedRecord, convert, elements, embedded_rdf
from vocab.xml.converters.terms import below
from vocab.xml.oai.origins import Origin, read_origins, record_iri

NAMESPACE = "http://www.openarchives.org/OAI/2.0/"
_RECORD_START = re.compile(r"<(?:[\w.-]+:)?record\b[^<>]*>\s*<(?:[\w.-]+:)?header\b")
_RECORD_END = re.compile(r"</(?:[\w.-]+:)?record\s*>")
_IDENTIFIER = re.compile(r"<(?:[\w.-]+:)?identifier\s*>([^<]*)")
_DOCUMENT_START = re.compile(rb"(?:<\?xml[^<>]*>\s*(?:<\?[^<>]*>\s*){0,4})?<(?:[\w.-]+:)?OAI-PMH\s")
_DOCUMENT_END = re.compile(rb"</(?:[\w.-]+:)?OAI-PMH\s*>")
_NOT_UTF8 = re.compile("[\udc80-\udcff]")
#: Stands for such a byte. XML has no such character, so its record cannot be parsed.
_SPOILED = "\ufffe"
_STRAY_BYTE = "a byte in this record is not UTF-8, though the rest of the answer is"
_EXPLANATIONS = {
    "badArgument": "the repository did not accept the request",
    "badResumptionToken": "the repository no longer knows where the list had got to",
    "badVerb": "the repository did not accept the request",
    "cannotDisseminateFormat": "the repository does not offer this metadata format",
    "idDoesNotExist": "the repository has no record with this identifier",
    "noMetadataFormats": "the repository offers no metadata format",
    "noRecordsMatch": "the repository broke off its list",
    "noSetHierarchy": "the repository has no sets",
}


class NotOaiError(InputError):
    """A server has answered, but not as a repository would."""


class ProtocolError(InputError):
    """The repository answered with one of OAI-PMH's errors."""

    def __init__(self, source: str, code: str, message: str = "") -> None:
        detail = ": ".join(filter(None, [code, " ".join(message.split())]))
        explanation = _EXPLANATIONS.get(code, "the repository answered with an error")
        super().__init__(source, f"{explanation} ({printable(detail)})")
        self.code = code


@dataclass(frozen=True, slots=True, kw_only=True)
class Item:
    """A `record` element."""

    identifier: str
    datestamp: str = ""
    sets: tuple[str, ...] = ()
    deleted: bool = False
    metadata: etree._Element | None = None
    origins: tuple[Origin, ...] = ()
    #: Why it cannot be read, if it cannot.
    problem: InputError | None = None

    def read(
        self,
        base_url: str,
        resource: str | None = None,
        *,
        licence: str = "",
        publisher: str = "",
        converter: Callable[[etree._Element, ConversionContext], ConvertedRecord] = convert,
    ) -> ConvertedRecord:
        """Its metadata as RDF, or an `InputError`."""
        context = replace(self.context(base_url), resource=resource, licence=licence, publisher=publisher)
        return converter(self.content(), context)

    def context(self, base_url: str) -> ConversionContext:
        # The identifier names the record, so the thing described needs a name of its own.
        return ConversionContext(self.identifier, below(record_iri(base_url, self.identifier), "resource"))

    def read_graph(self) -> Graph:
        """Its metadata exactly as it stands, which has to be RDF/XML."""
        return embedded_rdf.parse(self.content(), self.identifier, record_iri("", self.identifier)).graph

    def content(self) -> etree._Element:
        if self.problem:
            raise self.problem
        if self.metadata is None:
            raise InputError(self.identifier, "the record has no metadata, and is not marked as deleted")
        return self.metadata


@dataclass(slots=True)
class Response:
    #: The element named for the verb. None if no records match.
    body: etree._Element | None
    date: str = ""
    base_url: str = ""
    items: list[Item] = field(default_factory=list)
    #: Empty at the end of a list.
    token: str = ""
    #: How long the whole list is, if the repository says.
    size: int | None = None
    notes: list[str] = field(default_factory=list)

    @property
    def verb(self) -> str:
        return "" if self.body is None else elements.split_tag(self.body)[1]


def read_response(source: Source) -> Response:
    """Read a response to any verb. An error other than `noRecordsMatch` is raised as a `ProtocolError`."""
    notes: list[str] = []
    source = _without_notices(source, notes)
    if elements.root_name(source.data) != "OAI-PMH":
        raise NotOaiError(source.name, "the answer is not OAI-PMH")
    text = _decode(source, notes)
    try:
        root = parse_xml(text, source.name)
        items = [read_item(each, source.name) for each in root.iterfind("*/{*}record")]
    except LimitError:
        raise
    except InputError as error:
        root, items = _salvage(text, source.name, error)
    response = Response(None, _text(root, "responseDate"), _text(root, "request"), items, notes=notes)
    for child in root:
        name = elements.split_tag(child)[1]
        if name == "error" and child.get("code") != "noRecordsMatch":
            raise ProtocolError(source.name, child.get("code", ""), elements.content(child))
        if name not in ("responseDate", "request", "error"):
            response.body = child
    if response.body is None and root.find("{*}error") is None:
        raise InputError(source.name, "the answer holds neither a result nor an error")
    if (token := root.find("*/{*}resumptionToken")) is not None:
        size = token.get("completeListSize", "").strip()
        response.token = elements.content(token)
        response.size = int(size) if re.fullmatch("[0-9]{1,15}", size) else None
    return response


def is_item(element: etree._Element) -> bool:
    """Whether this is a `record` of OAI-PMH, which people also save on its own or in a list."""
    return (header := element.find("{*}header")) is not None and (
        header.find("{*}identifier") is not None or element.find("{*}metadata") is not None
    )


def read_item(record: etree._Element, source: str) -> Item:
    header = record.find("{*}header")
    identifier = _text(record, "header/{*}identifier")
    if header is None or not identifier:
        return Item(
            identifier="", problem=InputError(source, "a record has no identifier", record.sourceline)
        )
    return Item(
        identifier=identifier,
        datestamp=_text(header, "datestamp"),
        sets=tuple(dict.fromkeys(map(elements.content, header.iterfind("{*}setSpec")))),
        deleted=header.get("status") == "deleted",
        metadata=record.find("{*}metadata/*"),
        origins=read_origins(record),
    )


def _text(parent: etree._Element, path: str) -> str:
    return elements.content(parent.find("{*}" + path))


def _without_notices(source: Source, notes: list[str]) -> Source:
    """A repository's software may print its warnings before or after the document."""
    data, ends = source.data, list(_DOCUMENT_END.finditer(source.data))
    if len(ends) != 1:
        return source
    found = None if elements.root_name(data) == "OAI-PMH" else _DOCUMENT_START.search(data, 0, 1 << 16)
    start, end = found.start() if found else 0, ends[0].end()
    for where, notice in (("before", data[:start]), ("after", data[end:])):
        if words := re.sub(r"<[^<>]*>", "", notice[:2000].decode(errors="replace")).strip("\x1a\0").split():
            notes.append(f"{source.name}: text {where} the answer was ignored: {quoted(' '.join(words))}")
    return replace(source, data=data[start:end])


def _decode(source: Source, notes: list[str]) -> str:
    """A stray byte in UTF-8 spoils its own record, where guessing a code page would garble them all."""
    if b"\0" not in source.data[:200] and (declared_encoding(source.data) or "utf").lower().startswith("utf"):
        text = source.data.decode("utf-8-sig", "surrogateescape").lstrip("\ufeff")
        spoiled, strays = _NOT_UTF8.subn(_SPOILED, text)
        if strays and len(text) - len(text.encode("ascii", "ignore")) > 2 * strays:
            return spoiled
    return elements.decode_xml(source, notes)


def _salvage(text: str, source: str, error: InputError) -> tuple[etree._Element, list[Item]]:
    """Parse a list's records one at a time, if the envelope around them is sound."""
    starts = [match.start() for match in _RECORD_START.finditer(text)]
    end = max((match.end() for match in _RECORD_END.finditer(text)), default=0)
    if not starts or end < starts[-1]:
        raise error
    head, tail = text[: starts[0]], text[end:]
    try:
        root = parse_xml(head + tail, source)
    except InputError:
        raise error from None
    items, lines_before = [], 0
    for start, stop in zip(starts, [*starts[1:], end], strict=True):
        record = text[start:stop]
        try:
            page = parse_xml(head + record + tail, source)
            items += [read_item(each, source) for each in page.iterfind("*/{*}record")]
        except InputError as fault:
            named = _IDENTIFIER.search(record)
            identifier = html.unescape(named[1]).strip() if named else ""
            cause = _STRAY_BYTE if _SPOILED in record else fault.cause
            problem = InputError(identifier or source, cause, (fault.line or 1) + lines_before)
            items.append(Item(identifier=identifier, problem=problem))
        lines_before += record.count("\n")
    return root, items
