"""What to call a record in a finding."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import cached_property

from vocab.findings import WITHOUT_IDENTIFIER
from vocab.model import Document, Text
from vocab.rdf.graph import Graph
from vocab.rdf.namespaces import DC, DCTERMS, FOAF, RDF, RDFS, SCHEMA, SKOS
from vocab.rdf.terms import Literal, Term, is_blank, is_iri

TITLES = (
    DCTERMS.title,
    DC.title,
    SCHEMA.name,
    "http://schema.org/name",
    SKOS.prefLabel,
    RDFS.label,
    FOAF.name,
    "http://id.loc.gov/ontologies/bibframe/mainTitle",
)


class RecordNames:
    def __init__(self, data: Graph, document: Document, languages: Sequence[str] = ()) -> None:
        self._data, self._document, self._languages = data, document, languages

    def title(self, node: Term) -> str:
        for predicate in TITLES:
            titles = Text(each for each in self._data.objects(node, predicate) if isinstance(each, Literal))
            if title := titles.best(self._languages):
                return title
        return ""

    def label(self, node: Term) -> str:
        """Its title; or for a thing with neither title nor IRI, where it stands in the file."""
        if (title := self.title(node)) or not is_blank(node):
            return title
        if node not in self._holders:
            kinds = filter(is_iri, self._data.objects(node, RDF.type))
            kind = self._document.label(next(kinds, "record"), self._languages)
            return f"{kind} no. {self._unnamed.get(node, 1)} {WITHOUT_IDENTIFIER}"
        holder, predicate = self._holders[node]
        name = self.title(holder) or (holder if is_iri(holder) else "an unnamed thing")
        return f"{self._document.label(predicate, self._languages)} of {name}"

    @cached_property
    def _holders(self) -> Mapping[str, tuple[str, str]]:
        return {value: (subject, predicate) for subject, predicate, value in self._data if is_blank(value)}

    @cached_property
    def _unnamed(self) -> Mapping[str, int]:
        unnamed = (each for each in self._data.subjects() if is_blank(each) and each not in self._holders)
        return {node: number for number, node in enumerate(unnamed, start=1)}
