"""Copies and renames the statements that the model has no fields for, SHACL above all."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Mapping

from vocab.model import Document, Item, Profile, Shape, Usage
from vocab.rdf.graph import Graph
from vocab.rdf.namespaces import SCART
from vocab.rdf.terms import Triple, is_blank


def parts_of(document: Document, profile: str) -> list[Item]:
    shapes = document.shapes_of(profile)
    named = {shape.iri for shape in shapes}
    usages = [usage for usage in document.all(Usage).values() if usage.shape in named]
    return [*shapes, *document.groups_of(profile), *usages]


def renamed(triples: Iterable[Triple], names: Mapping[str, str]) -> Iterator[Triple]:
    for subject, predicate, value in triples:
        yield (
            names.get(subject, subject),
            predicate,
            names.get(value, value) if isinstance(value, str) else value,
        )


def only_about(graph: Graph, subjects: Collection[str]) -> list[Triple]:
    """What is said of `subjects`, less the blank nodes that something else leads to as well."""
    described = graph.describe(*subjects)
    inside = {subject for subject, _, _ in described}
    shared = set(graph.describe(*(node for node in graph.subjects() if node not in inside)))
    return [triple for triple in described if triple not in shared or not is_blank(triple[0])]


def inherited_subjects(document: Document, parent: Profile) -> list[str]:
    """The SHACL that came with a parent and belongs to none of its items."""
    marked = document.extra.subjects(SCART.inheritedFrom, parent.iri)
    return [subject for subject in marked if not document.get(Shape, subject)]
