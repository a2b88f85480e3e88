"""Proposes the values of a new usage from its element's range."""

from __future__ import annotations

from dataclasses import replace

from vocab.model import Document, Element, NodeKind, Shape, Usage
from vocab.rdf.namespaces import DC, DCAM, DCTERMS, FOAF, PROV, RDF, RDFS, SCHEMA, XSD
from vocab.vocabularies import expand, known_range, known_superclasses

#: Cataloguers know some dates to the day and others only to the year.
ANY_DATE = tuple(sorted((XSD.date, XSD.dateTime, XSD.gYear, XSD.gYearMonth)))
_DATED = {DC.date, DCTERMS.date, expand("dcat:startDate"), expand("dcat:endDate")} | {
    DCTERMS[name]
    for name in (
        "available",
        "created",
        "dateAccepted",
        "dateCopyrighted",
        "dateSubmitted",
        "issued",
        "modified",
    )
}
_TEXT = {RDFS.Literal, XSD.string, SCHEMA.Text}
_DATATYPES = {
    SCHEMA.Date: ANY_DATE,
    SCHEMA.DateTime: (XSD.dateTime,),
    SCHEMA.Time: (XSD.time,),
    SCHEMA.Boolean: (XSD.boolean,),
    SCHEMA.Integer: (XSD.integer,),
    SCHEMA.Number: (XSD.decimal, XSD.integer),
    SCHEMA.Float: (XSD.decimal, XSD.integer),
    RDF.langString: (RDF.langString,),
}
_AGENTS = {DCTERMS.Agent, FOAF.Agent, PROV.Agent, SCHEMA.Person, SCHEMA.Organization}
_NAMING_AGENTS = {DC.creator, DC.contributor, DC.publisher}
#: These let text stand wherever they expect a class.
_LENIENT = (DC, DCTERMS, SCHEMA)


def range_of(document: Document, element: str) -> tuple[str, ...]:
    """What an imported vocabulary states, or a well-known one; failing both, that of a broader element."""
    for iri in _with_broader(document, element):
        stated = (
            each
            for verb in (RDFS.range, DCAM.rangeIncludes, SCHEMA.rangeIncludes)
            for each in document.extra.objects(iri, verb)
            if isinstance(each, str) and not each.startswith("_:")
        )
        if found := tuple(sorted(stated)) or known_range(iri):
            return found
    return ()


def expected_classes(document: Document, element: str) -> list[str]:
    """The classes in an element's range, less those that say nothing."""
    plain = {*_TEXT, RDFS.Resource, SCHEMA.URL, SCHEMA.Thing}
    return [each for each in range_of(document, element) if each not in plain and not _datatypes(each)]


def takes_agents(document: Document, usage: Usage) -> bool:
    """Whether its values are people or organisations."""
    classes = usage.classes or expected_classes(document, usage.element or "")
    return usage.element in _NAMING_AGENTS or any(
        _AGENTS & {each, *known_superclasses(each)} for each in classes
    )


def with_range(document: Document, source: Document, usage: Usage) -> Usage:
    """`source` describes the element. No class is demanded, since a plain link would fail that."""
    element = source.get(Element, usage.element) or Element(iri=usage.element or "")
    ranges, classes = set(range_of(source, element.iri)), expected_classes(source, element.iri)
    if element.schemes:
        return usage
    if ranges <= _TEXT and _DATED.intersection(_with_broader(source, element.iri)):
        return replace(usage, datatypes=ANY_DATE)
    if ranges and all(map(_datatypes, ranges)):
        return replace(usage, datatypes=tuple(sorted({each for iri in ranges for each in _datatypes(iri)})))
    if ranges and all(each in _TEXT or _datatypes(each) for each in ranges):
        return replace(usage, node_kind=NodeKind.LITERAL)
    if ranges in ({RDFS.Resource}, {SCHEMA.URL}, {FOAF.Document}, {FOAF.Image}):
        return replace(usage, node_kind=NodeKind.IRI)
    shape = document.get(Shape, usage.shape)
    for other in document.shapes_of(shape.profile or "") if shape else ():
        if set(other.target_classes).intersection(classes):
            return replace(usage, value_shapes=(other.iri,))
    is_strict = (
        bool(classes) and len(classes) == len(ranges) and not any(element.iri in each for each in _LENIENT)
    )
    return replace(usage, node_kind=NodeKind.BLANK_OR_IRI) if is_strict else usage


def _datatypes(iri: str) -> tuple[str, ...]:
    return (iri,) if iri in XSD and iri not in _TEXT else _DATATYPES.get(iri, ())


def _with_broader(document: Document, element: str) -> list[str]:
    chain = [element]
    for iri in chain:
        held = document.get(Element, iri)
        chain += [each for each in (held.refines if held else ()) if each not in chain]
    return chain
