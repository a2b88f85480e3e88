"""Reads a DCAT catalogue page by page, and parts each page into one record for each thing that it lists."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, field
from urllib.parse import urlencode

from registry_server.services.harvesting.references import ACCEPT_RDF, HarvestedRecord, stable_id
from registry_server.services.linked_data.dcat_catalog import DCAT, LISTED_BY, MEMBERSHIP
from vocab.download import Reply
from vocab.errors import InputError
from vocab.files import Source
from vocab.limits import Limits
from vocab.rdf import hydra
from vocab.rdf.graph import Graph
from vocab.rdf.namespaces import DCTERMS, FOAF, RDF
from vocab.rdf.reading import read_rdf
from vocab.rdf.terms import Literal, Term, Triple, is_blank, text_of
from vocab.wording import quoted
from vocab.xml.converters import ConvertedRecord
from vocab.xml.converters.embedded_rdf import renamed
from vocab.xml.oai.client import RepeatedTokenError, patiently
from vocab.xml.oai.origins import Origin
from vocab.xml.oai.responses import Item

_MOST_EMPTY_PAGES = 10


@dataclass(frozen=True, slots=True)
class CatalogRecord(HarvestedRecord):
    """A dataset or other member of a catalogue. Its item's identifier is its IRI."""

    graph: Graph

    @property
    def address(self) -> str:
        return f"{self.base_url}#{urlencode({'record': self.item.identifier})}"

    def origins(self, *, altered: bool) -> tuple[Origin, ...]:
        return (Origin(self.base_url, self.address, self.item.datestamp, str(DCAT), self.date, altered),)

    def read(self, resource: str | None, **_: object) -> ConvertedRecord:
        if self.item.problem:
            raise self.item.problem
        return ConvertedRecord(self.graph, self.item.identifier, [])


@dataclass(slots=True)
class CatalogPage:
    title: str
    records: list[CatalogRecord]
    #: How many records all the pages have, if the catalogue says.
    size: int | None
    notes: list[str] = field(default_factory=list)


def pages(
    address: str, date: str, get: Callable[[str, str], Reply], wait: Callable[[float], object], limits: Limits
) -> Iterator[CatalogPage]:
    """Raises an `InputError` where the catalogue breaks off."""
    url: str | None = address
    visited, empty = set(), 0
    while url:
        visited.add(url)
        reply = patiently(lambda each: get(each, ACCEPT_RDF), url, url, wait)
        if reply.status != 200:
            raise InputError(url, f"the server answered with status {reply.status}")
        here = reply.url or url
        parsed = read_rdf(Source(url, reply.data, here, reply.headers.get("content-type", "")), limits=limits)
        following = hydra.next_page(parsed.graph, here)
        page = _parted(parsed.graph, address, date, is_whole=url == address and not following)
        page.size = hydra.total_items(parsed.graph, here)
        page.notes += parsed.notes
        if not (page.records or parsed.graph.subjects(RDF.type, DCAT.Catalog) or page.size is not None):
            raise InputError(url, "the answer describes no catalogue or dataset")
        yield page
        empty = 0 if page.records else empty + 1
        if following in visited or (following and empty == _MOST_EMPTY_PAGES):
            raise RepeatedTokenError(url, "the catalogue's links to its next page would never end")
        url = following


def _parted(graph: Graph, address: str, date: str, *, is_whole: bool) -> CatalogPage:
    catalogs = [
        node
        for node in graph.subjects()
        if DCAT.Catalog in graph.objects(node, RDF.type) or graph.objects(node, DCAT.dataset)
    ]
    paging = [
        node
        for node in graph.subjects()
        if any(p.startswith(str(hydra.HYDRA)) for p in graph.properties(node))
    ]
    listed = dict.fromkeys(
        text_of(member) for node in catalogs for link in MEMBERSHIP for member in graph.objects(node, link)
    )
    members = [node for node in listed if _is_described(graph, node)]
    bounds = {*catalogs, *paging, *listed}
    # One that a listed member leads to is only cited there, and may have its full description elsewhere.
    cited = {subject for node in members for subject, _, _ in _reached(graph, [node], bounds)}
    members += [
        node
        for node in graph.subjects()
        if node not in cited
        and node not in bounds
        and _is_described(graph, node)
        and any(kind in LISTED_BY for kind in graph.objects(node, RDF.type))
    ]
    bounds.update(members)
    about: dict[Term | None, list[str]] = {}
    for node in graph.subjects(RDF.type, DCAT.CatalogRecord):
        about.setdefault(graph.value(node, FOAF.primaryTopic), []).append(node)

    titles = (text_of(title) for node in catalogs for title in graph.objects(node, DCTERMS["title"]))
    page, placed = CatalogPage(next(titles, ""), [], None), {*bounds}
    for node in members:
        triples = _reached(graph, [node, *about.get(node, ())], bounds)
        placed.update(subject for subject, _, _ in triples)
        page.records.append(_record(triples, node, address, date))
    for node in (each for each in listed if not _is_described(graph, each)):
        if is_whole:
            item = Item(identifier=node, problem=InputError(node, "it is listed, but not described"))
            page.records.append(CatalogRecord(address, "", date, item, Graph()))
        else:
            page.notes.append(f"A page lists {quoted(node)}, but does not describe it.")
    placed.update(subject for subject, _, _ in _reached(graph, [*catalogs, *paging], bounds))
    for node in (each for each in graph.subjects() if each not in placed):
        name = "A thing without an IRI" if is_blank(node) else quoted(node)
        page.notes.append(f"{name} belongs to no dataset on its page, and was left out.")
    return page


def _is_described(graph: Graph, node: str) -> bool:
    return any(predicate != RDF.type for predicate in graph.properties(node))


def _reached(graph: Graph, nodes: list[str], bounds: Collection[str]) -> list[Triple]:
    """The statements about `nodes` and all that they lead to short of `bounds`, whatever the page's order."""

    def order(term: Term) -> str:
        if not is_blank(term):
            return repr(term)
        said = graph.properties(term).items()
        return repr(sorted((p, repr(o)) for p, values in said for o in values if not is_blank(o)))

    waiting, seen, triples = list(nodes), set(nodes), []
    for subject in waiting:
        for predicate in sorted(graph.properties(subject)):
            for value in sorted(graph.objects(subject, predicate), key=order):
                triples.append((subject, predicate, value))
                if not isinstance(value, Literal) and value not in seen and value not in bounds:
                    seen.add(value)
                    waiting.append(value)
    return triples


def _record(triples: list[Triple], node: str, address: str, date: str) -> CatalogRecord:
    graph = Graph()
    node = graph.merge(triples).get(node, node)
    if is_blank(node):
        known_by = graph.value(node, DCTERMS.identifier)
        name = stable_id(text_of(known_by) if known_by else repr(list(graph)))
        graph, node = renamed(graph, node, f"{address}#{name}"), f"{address}#{name}"
    modified = re.match(r"\d{4}-\d\d-\d\d", text_of(graph.value(node, DCTERMS.modified) or ""))
    return CatalogRecord(
        address, "", date, Item(identifier=node, datestamp=modified[0] if modified else ""), graph
    )
