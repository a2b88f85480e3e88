"""A harvested record's provenance, as OAI-PMH's `originDescription` and as DC-PROV.

The translation follows section 5 of Eckert and others, "Extending DCAM for Metadata Provenance".
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import NamedTuple
from urllib.parse import urlencode

from lxml import etree

from vocab.rdf.graph import Graph
from vocab.rdf.namespaces import DC, DCTERMS, RDF, SCART, XSD, Namespace
from vocab.rdf.terms import Literal, Term, is_absolute_iri, text_of
from vocab.rdf.xsd import is_well_formed
from vocab.xml.converters import elements

DCPROV = Namespace("urn:scart:dcprov:")
NAMESPACE = "http://www.openarchives.org/OAI/2.0/provenance"
_PARTS = ("baseURL", "identifier", "datestamp", "metadataNamespace")
_TERMS = (SCART.baseURL, DCTERMS.identifier, DCTERMS.modified, SCART.metadataNamespace)
_NOT_IN_URI = re.compile(r"%(?![0-9A-Fa-f]{2})|[\[\]]")


class Origin(NamedTuple):
    """One harvest of a record. A chain of them starts with the latest."""

    base_url: str
    identifier: str
    datestamp: str
    namespace: str
    harvested: str
    altered: bool

    @property
    def iri(self) -> str:
        return record_iri(self.base_url, self.identifier)


def record_iri(base_url: str, identifier: str) -> str:
    """A record's identifier, which ought to be an IRI, or else an IRI made from it."""
    return identifier if is_absolute_iri(identifier) else _qualified(base_url, record=identifier)


def read_origins(record: etree._Element) -> tuple[Origin, ...]:
    chain = []
    element = record.find("{*}about/{*}provenance/{*}originDescription")
    while element is not None:
        base_url, identifier, datestamp, namespace = (
            elements.content(element.find(f"{{*}}{name}")) for name in _PARTS
        )
        harvested, altered = (element.get(name, "").strip() for name in ("harvestDate", "altered"))
        # Some repositories give a whole xsi:schemaLocation as the namespace.
        namespace = "".join(namespace.split()[:1])
        chain.append(Origin(base_url, identifier, datestamp, namespace, harvested, altered in ("true", "1")))
        element = element.find("{*}originDescription")
    return tuple(chain)


def write_origins(chain: Sequence[Origin]) -> etree._Element | None:
    """A `provenance` element, as far back as the chain has the dates that its schema demands."""
    parent = root = etree.Element(
        f"{{{NAMESPACE}}}provenance",
        {elements.SCHEMA_LOCATION: f"{NAMESPACE} {NAMESPACE}.xsd"},
        {None: NAMESPACE, "xsi": elements.XSI},
    )
    for origin in chain:
        if not (_dated(origin.datestamp).datatype and _dated(origin.harvested).datatype):
            break
        attributes = {"harvestDate": origin.harvested, "altered": str(origin.altered).lower()}
        parent = etree.SubElement(parent, f"{{{NAMESPACE}}}originDescription", attributes)
        for name, text in zip(_PARTS, origin[:4], strict=True):
            valid = _NOT_IN_URI.sub(lambda match: f"%{ord(match[0]):02X}", elements.xml_text(text))
            etree.SubElement(parent, f"{{{NAMESPACE}}}{name}").text = valid
    return root if len(root) else None


def origins_to_graph(description_set: str, chain: Sequence[Origin]) -> Graph:
    """Annotations that lead from `description_set` through each description set that it came from."""
    graph = Graph([(description_set, RDF.type, DCPROV.DescriptionSet)])
    derived = description_set
    for step, origin in enumerate(chain):
        source = origin.iri
        if graph.properties(source):
            # An aggregator may keep a record's identifier, and the chain must not become a loop.
            source = _qualified(origin.base_url, record=origin.identifier, step=str(step))
        graph.add(derived, DCPROV.sourceModified if origin.altered else DC.source, source)
        graph.add(derived, SCART.harvestDate, _dated(origin.harvested))
        graph.add(source, RDF.type, DCPROV.DescriptionSet)
        values = (
            _linked(origin.base_url),
            Literal(origin.identifier),
            _dated(origin.datestamp),
            _linked(origin.namespace),
        )
        graph.update((source, term, value) for term, value in zip(_TERMS, values, strict=True))
        derived = source
    return graph


def origins_in_graph(graph: Graph, description_set: str) -> tuple[Origin, ...]:
    """The inverse of `origins_to_graph`."""
    chain: dict[Term, Origin] = {}
    derived: Term = description_set
    while True:
        modified = graph.value(derived, DCPROV.sourceModified)
        source = modified or graph.value(derived, DC.source)
        if source is None or source in chain:
            return tuple(chain.values())
        base_url, identifier, datestamp, namespace = (
            text_of(graph.value(source, each) or "") for each in _TERMS
        )
        harvested = text_of(graph.value(derived, SCART.harvestDate) or "")
        chain[source] = Origin(base_url, identifier, datestamp, namespace, harvested, modified is not None)
        derived = source


def _qualified(base_url: str, **parts: str) -> str:
    stem = base_url.partition("#")[0] if is_absolute_iri(base_url) else SCART.record
    return f"{stem}#{urlencode(parts)}"


def _linked(text: str) -> Term:
    return text if is_absolute_iri(text) else Literal(text)


def _dated(text: str) -> Literal:
    typed = Literal(text, "", XSD.dateTime if "T" in text else XSD.date)
    return typed if is_well_formed(typed) else Literal(text)
