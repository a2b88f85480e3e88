"""Walks a SHACL shapes graph (https://www.w3.org/TR/shacl/#shapes)."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from vocab.rdf.graph import Graph
from vocab.rdf.namespaces import RDF, SH, compact
from vocab.rdf.terms import Term, is_iri

TARGETS = (SH.targetClass, SH.targetNode, SH.targetSubjectsOf, SH.targetObjectsOf, SH.target)
TAKES_SHAPE = (SH.property, SH.node, SH["not"], SH.qualifiedValueShape)
TAKES_SHAPES = (SH["or"], SH["and"], SH.xone)
PATH_OPERATORS = (SH.inversePath, SH.zeroOrMorePath, SH.oneOrMorePath, SH.zeroOrOnePath)
QUERIES = (SH.select, SH.ask)
VALIDATORS = (SH.validator, SH.nodeValidator, SH.propertyValidator)
_DECLARATIONS = {SH.NodeShape, SH.PropertyShape}


def inner_shapes(graph: Graph, shape: str) -> Iterator[str]:
    """The shapes that `shape` refers to directly."""
    for predicate, values in graph.properties(shape).items():
        if predicate in TAKES_SHAPE or predicate in TAKES_SHAPES:
            for value in values:
                members = graph.members(value) if predicate in TAKES_SHAPES else [value]
                yield from (member for member in members if isinstance(member, str))


def shapes_within(graph: Graph, shapes: Iterable[str]) -> list[str]:
    """`shapes`, and those that they refer to at any depth."""
    found = list(dict.fromkeys(shapes))
    seen = set(found)
    for shape in found:
        for inner in inner_shapes(graph, shape):
            if inner not in seen:
                seen.add(inner)
                found.append(inner)
    return found


def targeted_shapes(graph: Graph) -> list[str]:
    return [each for each in graph.subjects() if any(target in graph.properties(each) for target in TARGETS)]


def all_shapes(graph: Graph) -> list[str]:
    declared = [
        subject
        for subject in graph.subjects()
        if not _DECLARATIONS.isdisjoint(graph.objects(subject, RDF.type))
        or any(predicate in graph.properties(subject) for predicate in (*TARGETS, SH.property))
    ]
    return shapes_within(graph, declared)


def plain_properties(graph: Graph, path: Term | None) -> list[str]:
    """The properties of a path that is one property or a choice of them; none for any other path."""
    if is_iri(path):
        return [path]
    members = graph.members(graph.value(path, SH.alternativePath)) if path else []
    iris = [member for member in members if is_iri(member)]
    return iris if len(iris) == len(members) else []


def looks_at_properties(graph: Graph, shapes: Iterable[str]) -> bool:
    """Whether any of `shapes` depends on more than a node itself and its classes."""
    return any(
        predicate in graph.properties(shape)
        for shape in shapes_within(graph, shapes)
        for predicate in (SH.path, SH.closed, SH.sparql, SH.equals, SH.disjoint)
    )


def shape_name(graph: Graph, shape: Term) -> str:
    """What to call a shape. One with no IRI goes by its path, its target and the nearest that has one."""
    if is_iri(shape):
        return compact(shape)
    around = [shape]
    for each in around:
        if not is_iri(each):
            around += [outer for outer, _, value in graph if value == each and outer not in around]
    paths = (graph.value(each, predicate) for predicate in (SH.path, SH.targetClass) for each in around)
    names = [
        compact(each) for each in (next(filter(is_iri, paths), ""), next(filter(is_iri, around), "")) if each
    ]
    return " in ".join(names) or "an unnamed shape"


def looks_past_values(graph: Graph, shape: str) -> bool:
    """Whether a property shape depends on more than the values of a property and their classes."""
    is_plain = plain_properties(graph, graph.value(shape, SH.path))
    return (
        not is_plain
        or bool(graph.objects(shape, SH.closed))
        or looks_at_properties(graph, inner_shapes(graph, shape))
    )
