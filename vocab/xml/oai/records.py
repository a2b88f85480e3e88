"""The records in an XML file or at an OAI-PMH address, one at a time, as RDF."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import PurePosixPath
from urllib.parse import urlsplit

from lxml import etree

from vocab.download import Reply, download
from vocab.errors import InputError
from vocab.files import Source, is_url
from vocab.rdf.graph import Graph
from vocab.rdf.syntaxes import Syntax
from vocab.wording import count
from vocab.xml.converters import CONVERTERS, ConversionContext, convert, elements
from vocab.xml.oai.client import Client, Transport, split_address
from vocab.xml.oai.origins import record_iri
from vocab.xml.oai.responses import Item, ProtocolError, Response, read_item, read_response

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


def read_xml_records(source: Source) -> Iterator[XmlRecord] | None:
    """The records in Dublin Core, LOM, ESE or a saved OAI-PMH response. None at once for any other file."""
    root = elements.root_name(source.data)
    if root is None:
        return None
    return _saved_response(source) if root == "OAI-PMH" else _bare_records(source)


def harvest_records(
    address: str,
    transport: Transport | None = None,
    progress: Callable[[int, int | None], object] | None = None,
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
    return _listed(client, arguments, progress)


def _listed(
    client: Client, arguments: dict[str, str], progress: Callable[[int, int | None], object] | None
) -> Iterator[XmlRecord]:
    arguments.pop("verb", None)
    token = arguments.pop("resumptionToken", "")
    arguments.setdefault("metadataPrefix", "oai_dc")
    if "identifier" in arguments:
        pages = iter([client.ask({"verb": "GetRecord", **arguments})])
    else:
        pages = client.records(arguments, token)
    arrived = deleted = 0
    try:
        for page in pages:
            yield from _page(page, client.base_url, client.base_url)
            arrived += len(page.items)
            deleted += sum(item.deleted for item in page.items)
            if progress:
                progress(arrived, page.size)
    except ProtocolError as error:
        if not arrived:
            raise
        cause = f"the harvest is partial, with {count(arrived, 'record')}: {error.cause}"
        raise InputError(client.base_url, cause) from None
    yield from _closing(client.base_url, arrived, deleted)


def _saved_response(source: Source) -> Iterator[XmlRecord]:
    page = read_response(source)
    if page.verb not in ("", "ListRecords", "GetRecord"):
        raise InputError(source.name, f"this is an OAI-PMH answer to {page.verb}, which holds no records")
    yield from _page(page, source.name, page.base_url)
    if page.token:
        note = (
            f"{source.name} is one page of a longer list. Give the repository's address to check all of it."
        )
        yield XmlRecord(source.name, notes=[note])
    yield from _closing(source.name, len(page.items), sum(item.deleted for item in page.items))


def _page(page: Response, file: str, base_url: str) -> Iterator[XmlRecord]:
    if page.notes:
        yield XmlRecord(file, notes=page.notes)
    yield from (_converted(item, file, base_url) for item in page.items if not item.deleted)


def _closing(file: str, arrived: int, deleted: int) -> Iterator[XmlRecord]:
    if deleted:
        yield XmlRecord(file, notes=[f"{file}: {count(deleted, 'deleted record')} had nothing to check."])
    elif not arrived:
        yield XmlRecord(file, notes=[f"{file}: no records match."])


def _converted(item: Item, file: str, base_url: str) -> XmlRecord:
    try:
        record = item.read(base_url)
    except InputError as error:
        place = item.identifier and f"record {item.identifier}"
        return XmlRecord(
            file, item.identifier, problem=InputError(file, error.cause, error.line, place=place)
        )
    return XmlRecord(file, item.identifier, record.graph, record.resource, record.notes)


def _bare_records(source: Source) -> Iterator[XmlRecord]:
    notes: list[str] = []
    root = elements.read_xml(source, notes)
    base = source.base or ""
    found = list(_outermost(root)) or [root]
    for number, element in enumerate(found, 1):
        if element.find("{*}header") is not None:
            item = read_item(element, source.name)
            yield from _closing(source.name, 1, 1) if item.deleted else [_converted(item, source.name, base)]
        else:
            record = convert(element, ConversionContext(source.name, record_iri(base, str(number))))
            yield XmlRecord(source.name, "", record.graph, record.resource, record.notes)
    if notes:
        yield XmlRecord(source.name, notes=notes)


def _outermost(element: etree._Element) -> Iterator[etree._Element]:
    """The records in a wrapper of any name."""
    if element.find("{*}header") is not None or any(each.recognises(element) for each in CONVERTERS.values()):
        yield element
    else:
        for child in element:
            yield from _outermost(child)


def _get(url: str) -> Reply:
    """For an address that the user typed on their own machine. A server has to pass a guarded transport."""
    return download(url, split_address(url)[0], _TIMEOUT_SECONDS)
