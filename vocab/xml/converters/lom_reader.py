"""LOM's XML to RDF."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from itertools import chain

from lxml import etree

from vocab.rdf.graph import Graph
from vocab.rdf.namespaces import DCTERMS, RDF, SKOS, XSD
from vocab.rdf.terms import Literal, Term, is_iri, text_of
from vocab.rdf.xsd import is_well_formed
from vocab.xml.converters import elements
from vocab.xml.converters.converter import ConversionContext, ConvertedRecord
from vocab.xml.converters.embedded_rdf import renamed
from vocab.xml.converters.lom_mapping import (
    FIELDS,
    LICENCE_MARK,
    LOM,
    OR_COMPOSITE,
    OWN,
    STANDARD_SOURCE,
    VALUE_NAMES,
    Field,
    Kind,
    remark_on,
    standard_value,
)
from vocab.xml.converters.lom_shortcuts import shortcuts
from vocab.xml.converters.terms import link_or_text

_DATATYPES = {
    Kind.SIZE: (XSD.integer,),
    Kind.DATE: (XSD.date, XSD.dateTime, XSD.gYear, XSD.gYearMonth),
    Kind.DURATION: (XSD.duration,),
}
_CLOCK = re.compile(r"(\d+):(\d\d):(\d\d)", re.ASCII)


def read(element: etree._Element, context: ConversionContext) -> ConvertedRecord:
    reader = _Reader(elements.split_tag(element)[0])
    graph, resource = reader.graph, context.resource or context.fallback
    reader.fields(element, FIELDS, resource)
    graph.update([(resource, predicate, value) for predicate, value in shortcuts(graph, resource)])
    names = (*graph.objects(resource, DCTERMS.identifier), *graph.objects(resource, LOM.location))
    chosen = context.choose_resource(map(text_of, names))
    return ConvertedRecord(renamed(graph, resource, chosen), chosen, reader.notes)


def _name(element: etree._Element) -> str:
    return elements.split_tag(element)[1].lower()


@cache
def _by_name(fields: tuple[Field, ...]) -> dict[str, Field]:
    return {name: field for field in fields for name in (field.name.lower(), field.alias)}


class _Reader:
    def __init__(self, namespace: str) -> None:
        self.namespace = namespace
        self.graph = Graph()
        self.notes: list[str] = []

    def fields(self, children: Iterable[etree._Element], fields: tuple[Field, ...], node: str) -> None:
        known, sequence, categories = _by_name(fields), [], set()
        for child in children:
            field = known.get(_name(child))
            if field is None or elements.split_tag(child)[0] != self.namespace:
                elements.note_unread(self.notes, child, "LOM")
            elif field.kind is Kind.CATEGORY:
                if field.name in categories:
                    elements.note(self.notes, f"Several <{field.name}> sections were read as one.")
                categories.add(field.name)
                self.fields(child, field.fields, node)
            elif field.kind is Kind.SEQUENCE:
                sequence += self._sequence(child, field)
            else:
                for value in self._values(child, field, node):
                    self._add(node, field.predicate, value)
        if sequence:
            self.graph.add(node, LOM.taxon, self.graph.add_list(sequence))

    def _add(self, node: str, predicate: str, value: Term) -> None:
        if predicate == DCTERMS.rights and isinstance(value, Literal) and value.language == LICENCE_MARK:
            predicate, value = DCTERMS.license, link_or_text(Literal(value.text))
        self.graph.add(node, predicate, value)

    def _values(self, element: etree._Element, field: Field, node: str) -> Sequence[Term]:
        match field.kind:
            case Kind.GROUP:
                return self._group(element, field)
            case Kind.TEXT:
                return self._texts(element)
            case Kind.VOCABULARY:
                return list(self._choice(element, field))
            case Kind.DATE | Kind.DURATION:
                text = self._time(element, field, node)
            case Kind.VCARD:
                text = _unindented(elements.content(element))
            case _:
                text = elements.content(element)
        if not text:
            return []
        if field.kind is Kind.LINK:
            return [link_or_text(Literal(text))]
        typed = (Literal(text, "", datatype) for datatype in _DATATYPES.get(field.kind, ()))
        return [next(filter(is_well_formed, typed), Literal(text))]

    def _group(self, element: etree._Element, field: Field) -> list[str]:
        node = self.graph.new_blank()
        if field.name == "identifier" and not len(element):
            # The IMS binding has a bare identifier beside its catalogue entries.
            self.graph.update((node, OWN.entry, Literal(each.text)) for each in self._texts(element))
        elif field.fields == (OR_COMPOSITE,) and "orcomposite" not in map(_name, element):
            # And it has no alternatives within a requirement.
            self.graph.update(
                (node, OR_COMPOSITE.predicate, each) for each in self._group(element, OR_COMPOSITE)
            )
        else:
            self.fields(element, field.fields, node)
        return [node] if self.graph.properties(node) else []

    def _sequence(self, element: etree._Element, field: Field) -> list[str]:
        """A taxon and, since the IMS binding nests them, those within it."""
        node = self.graph.new_blank()
        self.fields((child for child in element if _name(child) != field.name), field.fields, node)
        inner = (self._sequence(child, field) for child in element if _name(child) == field.name)
        return [each for each in chain([node], *inner) if self.graph.properties(each)]

    def _texts(self, element: etree._Element) -> list[Literal]:
        strings = [child for child in element if _name(child) in ("string", "langstring")]
        return [text for each in strings or [element] if (text := elements.literal(each, self.notes))]

    def _time(self, element: etree._Element, field: Field, node: str) -> str:
        text = (element.text or "").strip()
        for child in element:
            if _name(child) == "description":
                self.graph.update((node, remark_on(field), each) for each in self._texts(child))
            elif _name(child) in ("datetime", "duration"):
                text = elements.content(child)
            else:
                elements.note_unread(self.notes, child, "LOM")
        clock = _CLOCK.fullmatch(text) if field.kind is Kind.DURATION else None
        return f"PT{clock[1]}H{clock[2]}M{clock[3]}S" if clock else text

    def _choice(self, element: etree._Element, field: Field) -> Iterator[Term]:
        parts = {_name(child): child for child in element}
        for name in parts.keys() - {"source", "value", "id", "entry"}:
            elements.note_unread(self.notes, parts[name], "LOM")
        source = elements.content(parts.get("source"))
        text = elements.content(parts.get("value", parts.get("id")) if parts else element)
        labels = self._texts(parts["entry"]) if "entry" in parts else []
        if not text:
            yield from labels
            return
        if source.lower() == STANDARD_SOURCE.lower():
            candidates = (standard_value(each, text.lower()) for each in field.vocabularies)
            if standard := next((each for each in candidates if each in VALUE_NAMES), None):
                yield standard
                return
        value = link_or_text(Literal(text))
        if is_iri(value):
            if source and source != "URI":
                self.graph.add(value, SKOS.inScheme, link_or_text(Literal(source)))
        elif source:
            value = self.graph.add_blank({OWN.source: Literal(source), RDF.value: value})
        if isinstance(value, str):
            self.graph.update((value, SKOS.prefLabel, label) for label in labels)
        yield value


def _unindented(vcard: str) -> str:
    """A vCard without the XML's indentation, which would read as folded lines."""
    first, *rest = vcard.splitlines() or [""]
    margin = min((len(line) - len(line.lstrip()) for line in rest if line.strip()), default=0)
    return "\n".join([first, *(line[margin:].rstrip() for line in rest if line.strip())])
