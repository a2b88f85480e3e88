"""Turns the property shapes of a document's shapes into usages. `idioms` then reads their constraints."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from vocab.formats.shacl.exported_rules import is_exported_rule
from vocab.model import Document, Severity, Shape, Text, Usage
from vocab.model.embedded_terms import is_deactivated
from vocab.model.mapping import IRI, ORDER, SEVERITIES, TERM
from vocab.model.minting import mint
from vocab.rdf.graph import Graph
from vocab.rdf.namespaces import RDF, RDFS, SH
from vocab.rdf.terms import Literal, Term, is_blank, is_iri, label_from_iri, sort_key, split_iri
from vocab.shacl.structure import TARGETS, plain_properties

_TEXTS = {
    "label": (RDFS.label, SH.name),
    "definition": (RDFS.comment, SH.description),
    "message": (SH.message,),
}
_HINTS = {"order": (SH.order, ORDER), "group": (SH.group, IRI), "default": (SH.defaultValue, TERM)}
_SEVERITY_OF: dict[Term, Severity] = {iri: severity for severity, iri in SEVERITIES.items()}


class IriMinter:
    """Mints IRIs that neither a document's items nor its other statements have."""

    def __init__(self, document: Document) -> None:
        self._taken = {node for triple in document.extra for node in triple if isinstance(node, str)}
        self._taken.update(item.iri for item in document)

    def mint(self, parent: str, hint: str) -> str:
        self._taken.add(iri := mint(self._taken, parent, hint))
        return iri

    def for_usage(self, shape: str | None, element: str | None) -> str:
        return self.mint(shape or "", split_iri(element or "")[1])


def _take_texts(graph: Graph, node: str) -> dict[str, Text]:
    """Take a shape's label, definition and message out of its statements."""
    texts = {}
    for name, predicates in _TEXTS.items():
        stated = [Text(v for v in graph.objects(node, each) if isinstance(v, Literal)) for each in predicates]
        texts[name] = next(filter(None, stated), Text())
        for predicate in predicates:
            for literal in texts[name]:
                graph.remove(node, predicate, literal)
    return texts


def adopt_property_shapes(document: Document, names: IriMinter) -> None:
    """A shape with no IRI that `sh:node` names becomes a shape of the profile too."""
    graph = document.extra
    mentions = Counter(value for _, _, value in graph if isinstance(value, str))
    adopted = Counter[str]()
    shapes = [shape for shape in document.all(Shape).values() if not shape.borrowed]
    for shape in shapes:
        for rule in list(graph.objects(shape.iri, SH.property)):
            if isinstance(rule, str) and _can_be_usage(document, rule, shape):
                graph.remove(shape.iri, SH.property, rule)
                adopted[rule] += 1
                keeps_name = is_iri(rule) and mentions[rule] == 1 and rule not in document
                document.put(_usage(graph, rule, shape, rule if keeps_name else None, names))
        holders: list[Shape | Usage] = [shape, *document.usages_of(shape.iri)]
        for holder in holders:
            shapes += _name_nested(document, holder, shape, mentions, names)
    for rule, times in adopted.items():
        if is_iri(rule) and times == mentions[rule] and not document.get(Usage, rule):
            for predicate in list(graph.properties(rule)):
                graph.remove(rule, predicate)


def _can_be_usage(document: Document, rule: str, shape: Shape) -> bool:
    graph = document.extra
    path = graph.value(rule, SH.path)
    return (
        bool(plain_properties(graph, path))
        and (is_iri(path) or not shape.closed)
        and (graph.value(rule, SH.severity) or SH.Violation) in _SEVERITY_OF
        and not any(graph.objects(rule, target) for target in TARGETS)
        and not is_deactivated(document.extra, rule)
        and not is_exported_rule(graph, rule)
    )


def _usage(graph: Graph, rule: str, shape: Shape, iri: str | None, names: IriMinter) -> Usage:
    element, *alternatives = dict.fromkeys(plain_properties(graph, graph.value(rule, SH.path)))
    severity = _SEVERITY_OF[graph.value(rule, SH.severity) or SH.Violation]
    iri = iri or names.for_usage(shape.iri, element)
    graph.update([(iri, p, value) for p, values in graph.properties(rule).items() for value in values])
    graph.remove(iri, RDF.type, SH.PropertyShape)
    for predicate in (SH.path, SH.severity, SH.deactivated):
        graph.remove(iri, predicate)
    stated: dict[str, Any] = _take_texts(graph, iri)
    for name, (predicate, codec) in _HINTS.items():
        for term in sorted(graph.objects(iri, predicate), key=sort_key):
            if name not in stated and (value := codec.read(term)) is not None:
                stated[name] = value
                graph.remove(iri, predicate, term)
    others = tuple(sorted(alternatives))
    return Usage(iri=iri, shape=shape.iri, element=element, alternatives=others, severity=severity, **stated)


def _name_nested(
    document: Document, holder: Shape | Usage, within: Shape, mentions: Counter[str], names: IriMinter
) -> Iterator[Shape]:
    graph = document.extra
    for node in list(graph.objects(holder.iri, SH.node)):
        has_fields = graph.objects(node, SH.property) and not graph.objects(node, SH.path)
        if not (is_blank(node) and has_fields and mentions[node] == 1) or graph.objects(node, SH.closed):
            continue
        label = document.label(holder)
        iri = names.mint(within.profile or within.iri, label)
        graph.update([(iri, p, value) for p, values in graph.properties(node).items() for value in values])
        graph.remove(iri, RDF.type, SH.NodeShape)
        graph.remove(holder.iri, SH.node, node)
        graph.add(holder.iri, SH.node, iri)
        yield add_shape(document, iri, within, label)


def add_shape(document: Document, iri: str, beside: Shape, label: str = "") -> Shape:
    """It comes last in its profile, since the first shape may apply to every record."""
    last = max((each.order or Decimal(0) for each in document.shapes_of(beside.profile or "")), default=0)
    name = Text.of(label or label_from_iri(iri).removesuffix(" shape"))
    shape = Shape(iri=iri, profile=beside.profile, label=name, order=beside.order and last + Decimal(1))
    document.put(shape)
    return shape
