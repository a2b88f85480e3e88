"""RDF to LOM's XML, in the IEEE binding."""

from __future__ import annotations

from collections.abc import Iterable

from lxml import etree

from vocab.rdf.graph import Graph
from vocab.rdf.namespaces import RDF, SKOS
from vocab.rdf.terms import Literal, Term, is_blank, text_of
from vocab.xml.converters import elements
from vocab.xml.converters.lom_mapping import (
    FIELDS,
    LOM,
    OWN,
    STANDARD_SOURCE,
    VALUE_NAMES,
    Field,
    Kind,
    remark_on,
)
from vocab.xml.converters.lom_shortcuts import without_shortcuts

NAMESPACE = "http://ltsc.ieee.org/xsd/LOM"
SCHEMA = "http://ltsc.ieee.org/xsd/lomv1.0/lomLoose.xsd"


def write(graph: Graph, resource: str, notes: list[str]) -> etree._Element:
    root = etree.Element(
        f"{{{NAMESPACE}}}lom",
        {elements.SCHEMA_LOCATION: f"{NAMESPACE} {SCHEMA}"},
        {None: NAMESPACE, "xsi": elements.XSI},
    )
    writer = _Writer(without_shortcuts(graph, resource))
    writer.locate(resource)
    writer.fields(root, FIELDS, resource)
    left = (predicate for _, predicate, _ in writer.graph if predicate not in (RDF.type, RDF.first, RDF.rest))
    elements.note_unwritten(notes, left, "LOM")
    return root


def _child(parent: etree._Element, name: str, text: str | None = None) -> etree._Element:
    child = etree.SubElement(parent, f"{{{NAMESPACE}}}{name}")
    child.text = text and elements.xml_text(text)
    return child


def _strings(parent: etree._Element, values: Iterable[Term]) -> None:
    for value in values:
        string = _child(parent, "string", text_of(value))
        if isinstance(value, Literal) and value.language:
            string.set("language", value.language)


class _Writer:
    """Takes each statement out of the graph as it is written, so that the rest can be reported."""

    def __init__(self, graph: Graph) -> None:
        self.graph = graph

    def locate(self, resource: str) -> None:
        """Make sure that a record of something on the web says where."""
        identifiers = self.graph.objects(resource, OWN.identifier)
        named = any(Literal(resource) in self.graph.objects(each, OWN.entry) for each in identifiers)
        if resource.startswith(("http://", "https://")) and not named:
            self.graph.add(resource, LOM.location, resource)

    def fields(self, parent: etree._Element, fields: tuple[Field, ...], node: Term) -> None:
        for field in fields:
            if field.kind is Kind.CATEGORY:
                self._group(parent, field, node)
            elif isinstance(node, str):
                self._field(parent, field, node)

    def _field(self, parent: etree._Element, field: Field, node: str) -> None:
        values = self._take(node, field)
        match field.kind:
            case Kind.GROUP:
                for value in values:
                    self._group(parent, field, value)
            case Kind.SEQUENCE:
                for member in self.graph.members(values[0]) if values else ():
                    self._group(parent, field, member)
            case Kind.TEXT:
                for translations in [[value] for value in values] if field.repeats else [values]:
                    if translations:
                        _strings(_child(parent, field.name), translations)
            case Kind.VOCABULARY:
                for value in values:
                    self._choice(_child(parent, field.name), value)
            case Kind.DATE | Kind.DURATION:
                self._time(parent, field, node, values)
            case _:
                for value in values:
                    _child(parent, field.name, text_of(value))

    def _take(self, node: str, field: Field) -> list[Term]:
        values = [each for each in self.graph.objects(node, field.predicate) if self._fits(field, each)]
        if not field.repeats and field.kind is not Kind.TEXT:
            values = values[:1]
        for value in values:
            self.graph.remove(node, field.predicate, value)
        return values

    def _fits(self, field: Field, value: Term) -> bool:
        if field.kind in (Kind.GROUP, Kind.SEQUENCE):
            return isinstance(value, str)
        has_value = field.kind is Kind.VOCABULARY and self.graph.value(value, RDF.value) is not None
        return has_value or not is_blank(value)

    def _group(self, parent: etree._Element, field: Field, node: Term) -> None:
        group = _child(parent, field.name)
        self.fields(group, field.fields, node)
        if not len(group):
            parent.remove(group)

    def _time(self, parent: etree._Element, field: Field, node: str, values: list[Term]) -> None:
        remarks = list(self.graph.objects(node, remark_on(field)))
        self.graph.remove(node, remark_on(field))
        if values or remarks:
            element = _child(parent, field.name)
            for value in values:
                _child(element, "dateTime" if field.kind is Kind.DATE else "duration", text_of(value))
            if remarks:
                _strings(_child(element, "description"), remarks)

    def _choice(self, element: etree._Element, value: Term) -> None:
        source: Term | None
        if isinstance(value, Literal):
            source, text = None, value.text
        elif value in VALUE_NAMES:
            source, text = STANDARD_SOURCE, VALUE_NAMES[value]
        elif is_blank(value):
            source, text = self._pop(value, OWN.source), text_of(self._pop(value, RDF.value) or "")
        else:
            source, text = self._pop(value, SKOS.inScheme) or "URI", value
        if source:
            _child(element, "source", text_of(source))
        _child(element, "value", text)

    def _pop(self, node: str, predicate: str) -> Term | None:
        value = self.graph.value(node, predicate)
        self.graph.remove(node, predicate, value)
        return value
