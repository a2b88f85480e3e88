"""Records that are RDF already: a file, the JSON-LD of a web page, or a catalogue in pages."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from typing import Any
from urllib.parse import urlsplit

from vocab.errors import InputError
from vocab.files import Source, is_url, open_source
from vocab.limits import Limits
from vocab.model import Document, Shape, Usage
from vocab.rdf import schema_org
from vocab.rdf.graph import Graph
from vocab.rdf.hydra import HYDRA, NEXT, members, next_page, total_items
from vocab.rdf.namespaces import RDF
from vocab.rdf.reading import ParsedRdf, read_rdf
from vocab.rdf.syntaxes import Syntax
from vocab.records.options import ReadOptions
from vocab.records.web_pages import is_web_page, scripts_in
from vocab.wording import NotRead, count, printable

_PREVIOUS = (HYDRA.previous, HYDRA.previousPage)
_PAGE_CLASSES = (HYDRA.PartialCollectionView, HYDRA.PagedCollection)
_MOST_PAGES = 100_000


class RdfRecordReader:
    def __init__(self, document: Document | None, options: ReadOptions, limits: Limits) -> None:
        self._document, self._options, self._limits = document, options, limits
        self._remote: dict[str, Any] = {}

    def pages(self, source: Source) -> Iterator[tuple[str, Graph, list[str]]]:
        """The name, statements and notes of the source; and if it was downloaded, of the pages after it."""
        graph, notes = self._read(source)
        if is_partial := any(map(graph.subjects, _PREVIOUS if source.is_downloaded else (*_PREVIOUS, *NEXT))):
            notes.append(
                NotRead(
                    f"{source.name} is one page of several. To read them all, give the address of the first."
                )
            )
        announced, arrived = total_items(graph, source.base or source.name) or 0, 0
        seen = {source.name, source.base}
        for number in range(1, _MOST_PAGES + 1):
            link = next_page(graph, source.base or source.name) if source.is_downloaded else None
            arrived += len(members(graph)) if announced else 0
            if link is None and not is_partial and 0 < arrived < announced:
                short = f"only {arrived:,} of the {count(announced, 'item')} that it announced came"
                notes.append(NotRead(f"{source.name}: {short}."))
            if source.is_downloaded and (link or number > 1):
                _remove_paging(graph)
            yield source.name, graph, notes
            if link is None:
                return
            try:
                _check_next(source, link, seen)
                source = replace(open_source(link, self._limits), encoding=source.encoding)
                graph, notes = self._read(source)
            except InputError as error:
                cause = f"the catalogue is partial, with {count(number, 'page')} read: {error.cause}"
                raise InputError(error.source, cause, error.line, error.column) from None
        raise InputError(source.name, f"the catalogue has more than the limit of {_MOST_PAGES:,} pages")

    def _read(self, source: Source) -> tuple[Graph, list[str]]:
        notes: list[str] = []
        if is_web_page(source.data):
            graph = Graph()
            for script in scripts_in(source, notes):
                graph.merge(self._parse(script, Syntax.JSONLD, notes))
        else:
            graph = self._parse(source, None, notes)
        if not graph:
            notes.append(f"{source.name} holds no statements.")
        elif len(self._schema_org) == 1 and (same := schema_org.respelled(graph, self._schema_org[0])):
            notes.append(f"Schema.org's terms were read as the profile spells them, {self._schema_org[0]}.")
            graph = same
        return graph, notes

    def parse(self, source: Source, syntax: Syntax | None = None) -> ParsedRdf:
        """The statements as the file spells them, with the contexts that the options allow."""
        return read_rdf(
            source,
            syntax,
            contexts=self._options.contexts,
            load_context=self._context,
            limits=self._limits,
            cores=self._options.cores,
        )

    def _parse(self, source: Source, syntax: Syntax | None, notes: list[str]) -> Graph:
        parsed = self.parse(source, syntax)
        notes += parsed.notes
        return parsed.graph

    def _context(self, address: str) -> Any:
        from vocab.records.contexts import remote_context

        if address not in self._remote:
            built_in = schema_org.context_at(address, *self._schema_org[:1])
            self._remote[address] = built_in or remote_context(address, fetch=self._options.fetch)
        return self._remote[address]

    @cached_property
    def _schema_org(self) -> list[str]:
        """The spellings of schema.org that the profile has, the one of its fields first."""
        if (document := self._document) is None:
            return []
        iris = [each.element or "" for each in document.all(Usage).values()]
        iris += (iri for shape in document.all(Shape).values() for iri in shape.target_classes)
        iris += (value for *_, value in document.extra if isinstance(value, str))
        return list(
            dict.fromkeys(each for iri in iris for each in schema_org.NAMESPACES if iri.startswith(each))
        )


def _check_next(page: Source, address: str, seen: set[str | None]) -> None:
    """The user named a site, and a page may not send SCART to any other."""
    try:
        sites = [(each.hostname, each.port) for each in map(urlsplit, (address, page.name, page.base or ""))]
    except ValueError:
        raise InputError(page.name, "the address of its next page is not valid") from None
    if sites[0] not in sites[1:] or not is_url(address):
        raise InputError(page.name, f"its next page is on another site, {printable(address)}")
    if address in seen:
        raise InputError(page.name, "its next page is one that was read already")
    seen.add(address)


def _remove_paging(graph: Graph) -> None:
    """A page's description of itself is no record."""
    for node in {node for each in _PAGE_CLASSES for node in graph.subjects(RDF.type, each)}:
        for predicate in [each for each in graph.properties(node) if each in HYDRA]:
            graph.remove(node, predicate)
        for each in _PAGE_CLASSES:
            graph.remove(node, RDF.type, each)
