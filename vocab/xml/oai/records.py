"""The records in an XML file or at an OAI-PMH address, one at a time, as RDF."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from pathlib import PurePosixPath
from typing import Protocol
from urllib.parse import urlsplit

from lxml import etree

from vocab.download import Reply, download
from vocab.errors import InputError
from vocab.files import Source, is_url
from vocab.rdf.graph import Graph
from vocab.rdf.syntaxes import Syntax
from vocab.wording import NotRead, count
from vocab.xml.converters import ConversionContext, ConvertedRecord, convert, elements, is_record
from vocab.xml.oai.client import Client, Transport, split_address
from vocab.xml.oai.origins import record_iri
from vocab.xml.oai.responses import Item, ProtocolError, Response, is_item, read_item, read_response
from vocab.xml.streaming import XmlStream

#: A record, or why one could not be read.
Outcome = ConvertedRecord | InputError
_TIMEOUT_SECONDS = 60
_FILE_SUFFIXES = (".csv", ".tsv", ".xlsx", ".zip", ".gz", ".tar", ".tgz")


@dataclass(slots=True)
class XmlRecord:
    """One record. Without a `resource` it only carries notes, or the `problem` for which it was skipped."""

    #: The file or address.
    file: str
    #: Its OAI-PMH identifier, if it has one.
    name: str = ""
    graph: Graph = field(default_factory=Graph)
    resource: str | None = None
    notes: list[str] = field(default_factory=list)
    problem: InputError | None = None
    #: As its reader gave it.
    converted: ConvertedRecord | None = None

    @classmethod
    def of(cls, outcome: Outcome, file: str, name: str = "") -> XmlRecord:
        if isinstance(outcome, InputError):
            return cls(file, name, problem=outcome)
        return cls(file, name, outcome.graph, outcome.resource, outcome.notes, converted=outcome)


class ElementReader(Protocol):
    """Finds and reads the records that a file or a repository holds."""

    def recognises(self, element: etree._Element) -> bool:
        """Whether `read` is to be given this element, of which only the start may have been parsed."""

    def read(self, element: etree._Element, context: ConversionContext) -> Iterable[Outcome]: ...

    def pass_over(self, element: etree._Element) -> None:
        """Hears of each leaf that lies outside the records."""


class _Converters:
    recognises = staticmethod(is_record)

    def read(self, element: etree._Element, context: ConversionContext) -> Iterable[Outcome]:
        return [convert(element, context)]

    def pass_over(self, element: etree._Element) -> None:
        pass


def read_xml_records(source: Source, reader: ElementReader | None = None) -> Iterator[XmlRecord] | None:
    """The records in an XML file, by default those in Dublin Core, LOM or ESE. None at once for RDF/XML, a
    web page or anything that is not XML."""
    root = elements.root_name(source.data)
    if root is None or root.lower() in ("rdf", "html") or not (reader or root in elements.RECORD_ROOTS):
        return None
    reader = reader or _Converters()
    if root != "OAI-PMH":
        return _streamed(source, root, reader)
    return _large_response(source, reader) if source.is_partial else _saved_response(source, reader)


def harvest_records(
    address: str,
    transport: Transport | None = None,
    progress: Callable[[int, int | None], object] | None = None,
    reader: ElementReader | None = None,
) -> Iterator[XmlRecord] | None:
    """All the records at an OAI-PMH address, or None if something else is there.

    The address may carry `metadataPrefix`, `set`, `from`, `until` or `identifier`. `progress` hears how many
    records have come, and of how many. If the list breaks off, the iterator raises an `InputError`.
    """
    if not is_url(address):
        return None
    base_url, arguments = split_address(address)
    client = Client(base_url, transport or _get)
    if not arguments:
        path = urlsplit(base_url).path
        if Syntax.for_name(path) or PurePosixPath(path).suffix.lower() in _FILE_SUFFIXES:
            return None
        try:
            client.identify()
        except InputError:
            return None
    return _listed(client, arguments, progress, reader or _Converters())


def _listed(
    client: Client,
    arguments: dict[str, str],
    progress: Callable[[int, int | None], object] | None,
    reader: ElementReader,
) -> Iterator[XmlRecord]:
    arguments.pop("verb", None)
    token = arguments.pop("resumptionToken", "")
    arguments.setdefault("metadataPrefix", "oai_dc")
    if "identifier" in arguments:
        pages = iter([client.ask({"verb": "GetRecord", **arguments})])
    else:
        pages = client.records(arguments, token)
    arrived = deleted = size = 0
    try:
        for page in pages:
            yield from _page(page, client.base_url, client.base_url, reader)
            arrived += len(page.items)
            deleted += sum(item.deleted for item in page.items)
            size = max(size, page.size or 0)
            if progress:
                progress(arrived, page.size)
    except ProtocolError as error:
        if not arrived:
            raise
        cause = f"the harvest is partial, with {count(arrived, 'record')}: {error.cause}"
        raise InputError(client.base_url, cause) from None
    if arrived < size and not token:
        note = f"{client.base_url}: only {arrived:,} of the {count(size, 'record')} that it announced came."
        yield XmlRecord(client.base_url, notes=[NotRead(note)])
    elif token:
        note = f"{client.base_url}: the pages before this resumption token were not asked for."
        yield XmlRecord(client.base_url, notes=[NotRead(note)])
    yield from _closing(client.base_url, arrived, deleted)


def _saved_response(source: Source, reader: ElementReader, skip: int = 0) -> Iterator[XmlRecord]:
    page = read_response(source)
    if page.verb not in ("", "ListRecords", "GetRecord"):
        raise InputError(source.name, f"this is an OAI-PMH answer to {page.verb}, which holds no records")
    yield from _page(replace(page, items=page.items[skip:]), source.name, page.base_url, reader)
    if page.token or (page.size or 0) > len(page.items):
        yield _one_page_only(source.name)
    yield from _closing(source.name, len(page.items), sum(item.deleted for item in page.items))


def _large_response(source: Source, reader: ElementReader) -> Iterator[XmlRecord]:
    """Streamed as far as it is sound. After a fault it is read whole, to save the records beyond."""
    arrived, deleted, base_url, notes = 0, 0, "", list[str]()
    try:
        for element, is_wanted in XmlStream(source, "OAI-PMH", notes).outermost(is_item):
            name = elements.split_tag(element)[1]
            if is_wanted:
                item = read_item(element, source.name)
                arrived, deleted = arrived + 1, deleted + item.deleted
                yield from () if item.deleted else _converted(item, source.name, base_url, reader)
            elif name == "request":
                base_url = elements.content(element)
            elif name == "resumptionToken" and (
                elements.content(element) or element.get("cursor", "0") != "0"
            ):
                yield _one_page_only(source.name)
    except InputError:
        yield from _saved_response(source.whole(), reader, arrived)
    else:
        yield from [XmlRecord(source.name, notes=notes)] if notes else ()
        yield from _closing(source.name, arrived, deleted)


def _one_page_only(file: str) -> XmlRecord:
    note = f"{file} is one page of a longer list. Give the repository's address to check all of it."
    return XmlRecord(file, notes=[NotRead(note)])


def _page(page: Response, file: str, base_url: str, reader: ElementReader) -> Iterator[XmlRecord]:
    if page.notes:
        yield XmlRecord(file, notes=page.notes)
    for item in page.items:
        yield from () if item.deleted else _converted(item, file, base_url, reader)


def _closing(file: str, arrived: int, deleted: int) -> Iterator[XmlRecord]:
    if deleted:
        yield XmlRecord(file, notes=[f"{file}: {count(deleted, 'deleted record')} had nothing to check."])
    elif not arrived:
        yield XmlRecord(file, notes=[f"{file}: no records match."])


def _converted(item: Item, file: str, base_url: str, reader: ElementReader) -> Iterator[XmlRecord]:
    try:
        outcomes = list(reader.read(item.content(), item.context(base_url)))
    except InputError as error:
        outcomes = [error]
    for each in outcomes:
        if isinstance(each, InputError):
            each = InputError(
                file, each.cause, each.line, place=item.identifier and f"record {item.identifier}"
            )
        yield XmlRecord.of(each, file, item.identifier)


def _streamed(source: Source, root: str, reader: ElementReader) -> Iterator[XmlRecord]:
    """The records in a wrapper of any name."""
    notes: list[str] = []
    base, number, deleted = source.base or "", 0, 0
    stream = XmlStream(source, root, notes)
    for element, is_wanted in stream.outermost(lambda each: is_item(each) or reader.recognises(each)):
        number += is_wanted
        if not is_wanted:
            reader.pass_over(element)
        elif not is_item(element):
            outcomes = reader.read(element, ConversionContext(source.name, record_iri(base, str(number))))
            yield from (XmlRecord.of(each, source.name) for each in outcomes)
        elif (item := read_item(element, source.name)).deleted:
            deleted += 1
        else:
            yield from _converted(item, source.name, base, reader)
    yield from _closing(source.name, number, deleted) if deleted else ()
    if notes and number:
        yield XmlRecord(source.name, notes=notes)


def _get(url: str) -> Reply:
    """For an address that the user typed on their own machine. A server has to pass a guarded transport."""
    return download(url, split_address(url)[0], _TIMEOUT_SECONDS)
