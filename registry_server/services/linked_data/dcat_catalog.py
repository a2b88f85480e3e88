"""A context's public records as a DCAT catalogue (https://www.w3.org/TR/vocab-dcat-3/), a page at a time."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import islice

from sqlalchemy import ColumnElement, func, select

from registry_server.database.tables.store import entries
from registry_server.errors import NotFoundError
from registry_server.services.linked_data import publication
from registry_server.services.linked_data.dumps import strict_iri
from registry_server.store.access import Right, permitted
from registry_server.store.entries import reading
from registry_server.store.entries.model import RECORD_TYPES, Entry, GraphType
from registry_server.store.search.field_types import of_class
from registry_server.store.transaction import Transaction
from vocab.rdf.graph import Graph
from vocab.rdf.hydra import HYDRA, NEXT
from vocab.rdf.namespaces import DCTERMS, FOAF, PREFIXES, RDF, SKOS, XSD, Namespace
from vocab.rdf.terms import Literal, Term, is_iri
from vocab.wording import quoted
from vocab.xml.converters.embedded_rdf import renamed

DCAT = Namespace(PREFIXES["dcat"])
_VCARD = Namespace("http://www.w3.org/2006/vcard/ns#")
PAGE_SIZE = 100
#: How a catalogue lists a thing of each class. It lists any other by `dcat:resource`.
LISTED_BY = {DCAT.Dataset: DCAT.dataset, DCAT.DatasetSeries: DCAT.dataset, DCAT.DataService: DCAT.service}
MEMBERSHIP = (DCAT.dataset, DCAT.service, DCAT.resource)
#: An entry of one of these classes is not listed, but comes with each record that links to it.
_PARTS = (
    *(DCAT[name] for name in ("Catalog", "CatalogRecord", "Distribution", "Relationship")),
    *(FOAF[name] for name in ("Agent", "Organization", "Person", "Group")),
    *(_VCARD[name] for name in ("Kind", "Organization", "Individual", "Group")),
    *(
        DCTERMS[name]
        for name in ("LicenseDocument", "RightsStatement", "Location", "PeriodOfTime", "Standard")
    ),
    SKOS.Concept,
    SKOS.ConceptScheme,
)
_LOOKUPS_AT_ONCE = 500


def page_of(tx: Transaction, context: str, address: str, after: int = 0, number: int = 1) -> Graph:
    """The page that follows the entry with the key `after`, or else the one with this number.

    `address` is that of the first page. Links go by keys, so no record is missed as others come and go.
    """
    assert tx.principal.is_guest
    home = _public_context(tx, context)
    listed = (*_records(home), ~_is_part(tx))
    offset = 0 if after else (number - 1) * PAGE_SIZE
    found = reading.where(tx, *listed, entries.c.key > after, limit=PAGE_SIZE + 1, offset=offset)
    graph, catalog = _catalog(tx, home)
    for entry in found[:PAGE_SIZE]:
        described = reading.merged(tx, entry)
        links = [LISTED_BY[kind] for kind in LISTED_BY if (entry.resource, RDF.type, kind) in described]
        graph.update((catalog, link, entry.resource) for link in links or [DCAT.resource])
        graph.merge(described)
        if all(predicate == RDF.type for predicate in graph.properties(entry.resource)):
            # A harvester takes what is listed and not described for a fault.
            graph.add(
                entry.resource, FOAF.page, f"{tx.addresses.site}portfolios/{home.id}/entries/{entry.id}"
            )
    _add_parts(tx, home, graph, {catalog})

    counted = select(func.count(entries.c.resource.distinct())).where(permitted(tx.principal), *listed)
    total = tx.connection.scalar(counted)
    view = address + (f"?after={after}" if after else f"?page={number}")
    # Harvesters are divided between Hydra's present terms and those of its draft, so both are given.
    graph.update((view, RDF.type, kind) for kind in (HYDRA.PartialCollectionView, HYDRA.PagedCollection))
    graph.update((view, link, address) for link in (HYDRA.first, HYDRA.firstPage))
    graph.add(view, HYDRA.totalItems, Literal(str(total), "", XSD.integer))
    graph.add(view, HYDRA.itemsPerPage, Literal(str(PAGE_SIZE), "", XSD.integer))
    if found[PAGE_SIZE:]:
        graph.update((view, link, f"{address}?after={found[PAGE_SIZE - 1].key}") for link in NEXT)
    return Graph((strict_iri(s), p, strict_iri(o) if is_iri(o) else o) for s, p, o in graph)


def _public_context(tx: Transaction, context: str) -> Entry:
    """A private one is answered for as if it did not exist."""
    try:
        home = reading.get_context(tx.elevated(), context)
    except NotFoundError:
        home = None
    if home and home.holds(GraphType.CONTEXT):
        is_open = tx.may(Right.READ_METADATA, home) or tx.may(Right.READ_RESOURCE, home)
        if is_open or reading.where(tx, *_records(home), limit=1):
            return home
    raise NotFoundError(f"There is no public portfolio {quoted(context)}.")


def _records(home: Entry) -> tuple[ColumnElement[bool], ...]:
    return entries.c.context == home.id, entries.c.graph_type.in_(RECORD_TYPES)


def _is_part(tx: Transaction) -> ColumnElement[bool]:
    return of_class(tx, _PARTS) & ~of_class(tx, list(LISTED_BY))


def _catalog(tx: Transaction, home: Entry) -> tuple[Graph, str]:
    """What the context's first entry for a catalogue says, or else the context; and what DCAT-AP demands."""
    catalog, graph = home.resource, Graph()
    if own := reading.where(tx, *_records(home), of_class(tx, [DCAT.Catalog]), _is_part(tx), limit=1):
        graph = renamed(reading.merged(tx, own[0]), own[0].resource, catalog)
    elif tx.may(Right.READ_METADATA, home):
        graph = reading.metadata(tx, home)
    for link in (*MEMBERSHIP, DCAT.record):
        graph.remove(catalog, link)
    graph.add(catalog, RDF.type, DCAT.Catalog)
    registry, site = tx.store.settings.name, tx.addresses.site
    title = (tx.may(Right.READ_METADATA, home) and reading.title(tx, home)) or f"Portfolio {home.id}"
    defaults: dict[str, Term] = {
        DCTERMS["title"]: Literal(title),
        DCTERMS.description: Literal(f"The public records of {title}, in {registry}.", "en"),
        DCTERMS.publisher: site,
        DCTERMS.license: publication.licence_of(tx, home.id),
        FOAF.homepage: f"{site}portfolios/{home.id}",
    }
    graph.update(
        [(catalog, p, value) for p, value in defaults.items() if value and not graph.value(catalog, p)]
    )
    if (catalog, DCTERMS.publisher, site) in graph:
        graph.update([(site, RDF.type, FOAF.Agent), (site, FOAF.name, Literal(registry))])
    return graph, catalog


def _add_parts(tx: Transaction, home: Entry, graph: Graph, asked: set[str]) -> None:
    """A portal reads each page by itself, so a page holds the distributions and agents that it links to."""
    parts = (entries.c.context + "" == home.id, _is_part(tx), ~of_class(tx, [DCAT.Catalog]))
    while links := {o for _, _, o in graph if is_iri(o) and o.isprintable()} - asked:
        asked |= links
        for batch in _batches(map(tx.addresses.relative, sorted(links))):
            for entry in reading.where(tx, entries.c.resource.in_(batch), *parts):
                graph.merge(reading.merged(tx, entry))


def _batches(iris: Iterable[str]) -> Iterator[list[str]]:
    remaining = iter(iris)
    while batch := list(islice(remaining, _LOOKUPS_AT_ONCE)):
        yield batch
