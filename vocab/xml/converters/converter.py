"""The interface of a converter between an XML record format and RDF."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field

from lxml import etree

from vocab.rdf.graph import Graph
from vocab.rdf.terms import is_absolute_iri


@dataclass(frozen=True, slots=True)
class ConversionContext:
    """What a converter needs to know that the record itself may not say."""

    #: What to call the input in messages.
    source: str
    #: The IRI for the thing described, if the record gives none.
    fallback: str
    #: The IRI for the thing described, whatever the record says.
    resource: str | None = None
    #: The licence and the publisher of the metadata itself.
    licence: str = ""
    publisher: str = ""

    def choose_resource(self, candidates: Iterable[str]) -> str:
        """The first web address among a record's identifiers, unless the resource is settled."""
        addresses = (each for each in candidates if each.lower().startswith(("http://", "https://")))
        return self.resource or next(filter(is_absolute_iri, addresses), self.fallback)


@dataclass(slots=True)
class ConvertedRecord:
    graph: Graph
    resource: str
    #: What could not be mapped.
    notes: list[str] = field(default_factory=list)


@dataclass(frozen=True, slots=True, kw_only=True)
class Converter:
    #: The OAI-PMH metadata prefix.
    prefix: str
    title: str
    namespace: str
    schema: str
    media_type: str
    recognises: Callable[[etree._Element], bool]
    read: Callable[[etree._Element, ConversionContext], ConvertedRecord]
    #: Takes a graph, the resource in it, and a list for notes on what is left out. None if it only reads.
    write: Callable[[Graph, str, list[str]], etree._Element] | None = None
