"""The answers to the six verbs."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from urllib.parse import urlsplit

from lxml import etree
from lxml.builder import ElementMaker

from registry_server.routes.oai import items
from registry_server.routes.oai.arguments import ProtocolError, Selection, checked, echoed
from registry_server.routes.oai.items import Item
from registry_server.services.harvesting.references import origins_of
from registry_server.services.harvesting.sources import SCHEMAS
from registry_server.services.linked_data import publication
from registry_server.store.entries import reading
from registry_server.store.entries.model import Entry
from registry_server.store.transaction import Store, Transaction, as_iso, now
from vocab.rdf.graph import Graph
from vocab.rdf.namespaces import DC
from vocab.rdf.terms import Literal
from vocab.wording import quoted
from vocab.xml.converters import CONVERTERS, Converter, elements
from vocab.xml.oai.origins import write_origins
from vocab.xml.oai.responses import NAMESPACE

PAGE_SIZE = 100
#: A schema may have a hundred thousand statements.
_SCHEMAS_PER_PAGE = 3
_FORMATS = {prefix: CONVERTERS[prefix] for prefix in ("oai_dc", "lom", "rdf")} | {SCHEMAS: CONVERTERS["rdf"]}
_oai = ElementMaker(namespace=NAMESPACE, nsmap={None: NAMESPACE, "xsi": elements.XSI})

_Arguments = dict[str, str]


def answer(store: Store, pairs: Sequence[tuple[str, str]]) -> bytes:
    moment, arguments = now(), {}
    try:
        arguments = checked(pairs)
        verb = arguments["verb"]
        if verb in ("ListRecords", "ListIdentifiers") and "resumptionToken" not in arguments:
            # A harvester asks next time for what is later than this answer's date. Taking a turn among the
            # writers makes certain that no change with an earlier datestamp has yet to commit.
            with store.write() as tx:
                moment = tx.now
        with store.read() as tx:
            body = _oai(verb, *_VERBS[verb](tx, arguments))
    except ProtocolError as error:
        body = _oai.error(elements.xml_text(str(error)), code=error.code)
        arguments = {} if error.code in ("badVerb", "badArgument") else arguments
    request = _oai.request(f"{store.addresses.site}oai", echoed(arguments))
    location = {elements.SCHEMA_LOCATION: f"{NAMESPACE} {NAMESPACE}OAI-PMH.xsd"}
    root = _oai("OAI-PMH", location, _oai.responseDate(_datestamp(moment)), request, body)
    return etree.tostring(root, encoding="UTF-8", xml_declaration=True)


def _identify(tx: Transaction, arguments: _Arguments) -> Iterator[etree._Element]:
    settings, host = tx.store.settings, urlsplit(tx.addresses.site).hostname or ""
    yield _oai.repositoryName(elements.xml_text(settings.name))
    yield _oai.baseURL(f"{tx.addresses.site}oai")
    yield _oai.protocolVersion("2.0")
    yield _oai.adminEmail(settings.admin_email or f"admin@{host if '.' in host else 'localhost.invalid'}")
    yield _oai.earliestDatestamp(_datestamp(items.earliest(tx)))
    yield _oai.deletedRecord("persistent")
    yield _oai.granularity("YYYY-MM-DDThh:mm:ssZ")


def _list_formats(tx: Transaction, arguments: _Arguments) -> Iterator[etree._Element]:
    item = _item(tx, arguments["identifier"]) if "identifier" in arguments else None
    if item and item.entry is None:
        raise ProtocolError("noMetadataFormats", "This record has been deleted.")
    for prefix, converter in _FORMATS.items():
        if prefix != SCHEMAS or item is None or item.is_schema:
            names = _oai.metadataPrefix(prefix), _oai.schema(converter.schema)
            yield _oai.metadataFormat(*names, _oai.metadataNamespace(converter.namespace))


def _list_sets(tx: Transaction, arguments: _Arguments) -> Iterator[etree._Element]:
    if "resumptionToken" in arguments:
        raise ProtocolError("badResumptionToken", "The list of sets comes in one piece.")
    contexts = items.sets(tx)
    if not contexts:
        raise ProtocolError("noSetHierarchy", "No context is public yet.")
    for context in contexts:
        name = elements.xml_text(reading.title(tx, context) or context.id)
        element = _oai.set(_oai.setSpec(context.id), _oai.setName(name))
        if licence := publication.licence_of(tx, context.id):
            rights = Graph([(context.resource, DC.rights, Literal(licence))])
            element.append(_oai.setDescription(_written(_FORMATS["oai_dc"], rights, context.resource, [])))
        yield element


def _get_record(tx: Transaction, arguments: _Arguments) -> Iterator[etree._Element]:
    item, prefix = _item(tx, arguments["identifier"]), arguments["metadataPrefix"]
    if prefix not in _FORMATS or (prefix == SCHEMAS and not item.is_schema):
        raise ProtocolError("cannotDisseminateFormat", f"This record is not offered as {quoted(prefix)}.")
    yield _record(tx, item, prefix)


def _list(tx: Transaction, arguments: _Arguments) -> Iterator[etree._Element]:
    token = arguments.get("resumptionToken")
    selection = Selection.from_token(token) if token else Selection.from_arguments(arguments)
    if selection.prefix not in _FORMATS:
        code = "badResumptionToken" if token else "cannotDisseminateFormat"
        raise ProtocolError(code, f"Nothing is offered as {quoted(selection.prefix)}.")
    selection = selection if token else items.begin(tx, selection)
    size = _SCHEMAS_PER_PAGE if selection.prefix == SCHEMAS else PAGE_SIZE
    found = items.following(tx, selection, size + 1)
    if not found:
        raise ProtocolError("noRecordsMatch", "No records match.")
    for item in found[:size]:
        yield _record(tx, item, selection.prefix) if arguments["verb"] == "ListRecords" else _header(tx, item)
    if token or found[size:]:
        rest = replace(selection, after=found[:size][-1].key, cursor=selection.cursor + size)
        position = {"completeListSize": str(max(selection.size, 1)), "cursor": str(selection.cursor)}
        yield _oai.resumptionToken(rest.token if found[size:] else "", position)


def _item(tx: Transaction, identifier: str) -> Item:
    item = items.find(tx, identifier)
    if item is None:
        raise ProtocolError("idDoesNotExist", f"There is no record {quoted(identifier)}.")
    return item


def _header(tx: Transaction, item: Item) -> etree._Element:
    return _oai.header(
        {} if item.entry else {"status": "deleted"},
        _oai.identifier(tx.addresses.of(item.context, "entry", item.id)),
        _oai.datestamp(_datestamp(item.stamped)),
        _oai.setSpec(item.context),
    )


def _record(tx: Transaction, item: Item, prefix: str) -> etree._Element:
    record = _oai.record(_header(tx, item))
    if entry := item.entry:
        converter, left_out = _FORMATS[prefix], list[str]()
        graph = reading.graph(tx, entry) if prefix == SCHEMAS else reading.merged(tx, entry)
        record.append(_oai.metadata(_written(converter, graph, entry.resource, left_out)))
        if (origins := _provenance(tx, entry, converter, lossy=bool(left_out))) is not None:
            record.append(_oai.about(origins))
    return record


def _written(converter: Converter, graph: Graph, resource: str, notes: list[str]) -> etree._Element:
    assert converter.write is not None
    return converter.write(graph, resource, notes)


def _provenance(tx: Transaction, entry: Entry, converter: Converter, *, lossy: bool) -> etree._Element | None:
    if not (entry.has_cached or entry.sealed) or not (origins := origins_of(tx, entry)):
        return None
    last = origins[0]
    enriched = entry.has_cached and bool(reading.metadata(tx, entry))
    altered = last.altered or lossy or enriched or last.namespace != converter.namespace
    return write_origins([last._replace(altered=altered), *origins[1:]])


def _datestamp(moment: int) -> str:
    return as_iso(moment)[:19] + "Z"


_VERBS: dict[str, Callable[[Transaction, _Arguments], Iterator[etree._Element]]] = {
    "Identify": _identify,
    "ListMetadataFormats": _list_formats,
    "ListSets": _list_sets,
    "GetRecord": _get_record,
    "ListIdentifiers": _list,
    "ListRecords": _list,
}
