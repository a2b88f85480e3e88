"""A record under edit. Only what is edited changes: every other statement is saved as it was read."""

from __future__ import annotations

import secrets
import uuid
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from vocab.forms.fields import Field, Form, ShapeForm
from vocab.model import Text
from vocab.rdf.graph import Graph
from vocab.rdf.namespaces import DC, DCTERMS, FOAF, RDF, RDFS, SCHEMA, SKOS
from vocab.rdf.terms import Literal, Term, Triple, is_blank

_NAMES = (DCTERMS.title, DC.title, SKOS.prefLabel, RDFS.label, FOAF.name, SCHEMA.name)


class FieldValue(NamedTuple):
    """One value of a field, with the property that the record gives it by."""

    property: str
    term: Term


class RecordDraft:
    """A graph, and the thing in it that a form shows as `shape`."""

    def __init__(self, graph: Graph, resource: str, shape: str) -> None:
        self.graph, self.resource, self.shape = graph, resource, shape
        #: The shape of each nested description that was begun in this draft.
        self.begun: dict[str, str] = {}

    @classmethod
    def new(cls, shape: ShapeForm, resource: str | None = None) -> RecordDraft:
        """A record that has its shape's class and its fields' defaults."""
        draft = cls(Graph(), resource or uuid.uuid4().urn, shape.iri)
        draft.begin(draft.resource, shape)
        return draft

    def copy(self) -> RecordDraft:
        twin = RecordDraft(self.graph.copy(), self.resource, self.shape)
        twin.begun = dict(self.begun)
        return twin

    def begin(self, node: str, shape: ShapeForm, classes: Sequence[str] = ()) -> None:
        """Give `node` its class, and the defaults of the fields that it has not filled."""
        if node != self.resource:
            self.begun[node] = shape.iri
        for field in shape.fields:
            if not self.graph.objects(node, field.properties[0]):
                self.graph.update((node, field.properties[0], term) for term in field.defaults)
        # One class is enough where the shape and the field both accept it.
        shared = [each for each in shape.target_classes if each in classes]
        for any_of in (shared, shape.target_classes, classes):
            if any_of and not any((node, RDF.type, each) in self.graph for each in any_of):
                self.graph.add(node, RDF.type, any_of[0])

    def values(self, node: str, shape: ShapeForm) -> dict[str, list[FieldValue]]:
        """The values of each field, by usage. Where fields share a property, each value goes to one."""
        found: dict[str, list[FieldValue]] = {field.usage: [] for field in shape.fields}
        takers = {each: field.usage for field in reversed(shape.fields) for each in field.properties}
        takers |= {field.properties[0]: field.usage for field in reversed(shape.fields)}
        for predicate, terms in self.graph.properties(node).items():
            if predicate in takers:
                found[takers[predicate]] += (FieldValue(predicate, term) for term in terms)
        return found

    def replace(self, node: str, old: Iterable[FieldValue], new: Iterable[FieldValue]) -> None:
        """Change some of a node's values. A nameless description goes with its last mention."""
        before, after = list(old), list(new)
        if before == after:
            return
        for value in before:
            self.graph.remove(node, *value)
        self.graph.update((node, *value) for value in after)
        self._discard(value.term for value in before if value not in after)

    def add_nested(self, node: str, field: Field, shape: ShapeForm) -> FieldValue:
        """Begin a description of something that is a value of `field`."""
        # Not `Graph.new_blank`, which may repeat the label of a node that has no statements yet.
        inner = f"_:d{secrets.token_hex(6)}" if field.takes_blanks else uuid.uuid4().urn
        self.graph.add(node, field.properties[0], inner)
        self.begin(inner, shape, field.classes)
        return FieldValue(field.properties[0], inner)

    def describe_link(self, link: str, field: Field, shape: ShapeForm | None) -> None:
        """Begin to describe here what a value of `field` links to; with no shape, only state its class."""
        if shape:
            self.begin(link, shape, field.classes)
        else:
            self.graph.update((link, RDF.type, each) for each in field.classes[:1])

    def forget_link(self, link: Term, field: Field) -> None:
        """Once nothing links to it, remove a thing of which only the field's class is stated."""
        said = self.graph.properties(link)
        is_bare = list(said) == [RDF.type] and set(said[RDF.type]) <= set(field.classes)
        if is_bare and link != self.resource and all(link != value for _, _, value in self.graph):
            self.graph.remove(str(link), RDF.type)

    def rename(self, resource: str) -> None:
        """Give the record another identifier, wherever the graph mentions it."""
        old, prefixes = self.resource, self.graph.prefixes
        self.graph = Graph(
            (resource if s == old else s, p, resource if o == old else o) for s, p, o in self.graph
        )
        self.graph.prefixes, self.resource = prefixes, resource

    def shape_for(self, form: Form, field: Field, term: Term | None) -> ShapeForm | None:
        """The shape in which a value is described here. None for text, and for a link to elsewhere."""
        if isinstance(term, str) and self.begun.get(term) in field.shapes:
            return form.shape(self.begun[term])
        if term is None or not (is_blank(term) or self.graph.properties(term)):
            return None
        return _best_shape(self.graph, term, filter(None, map(form.shape, field.shapes)))

    def name_of(self, node: Term, languages: Sequence[str] = ()) -> str:
        """What the record calls a node: its title or name, or else its first few texts."""
        properties = self.graph.properties(node)
        for predicate in _NAMES:
            if names := Text(term for term in properties.get(predicate, ()) if isinstance(term, Literal)):
                return names.best(languages)
        texts = [term.text for terms in properties.values() for term in terms if isinstance(term, Literal)]
        return " ".join(", ".join(texts[:2]).split())

    def described(self, form: Form) -> Iterator[tuple[str, ShapeForm]]:
        """The record and each thing nested in it, however deep, with its shape."""
        main = form.shape(self.shape)
        waiting = [(self.resource, main)] if main else []
        seen = {(self.resource, self.shape)}
        for node, shape in waiting:
            yield node, shape
            values = self.values(node, shape)
            for field in shape.fields:
                for _, term in values[field.usage] if field.shapes else ():
                    inner = self.shape_for(form, field, term)
                    if inner and isinstance(term, str) and (term, inner.iri) not in seen:
                        seen.add((term, inner.iri))
                        waiting.append((term, inner))

    def outside(self, form: Form) -> list[Triple]:
        """The statements that no field of the form accounts for, however far it is opened."""
        shown: set[Triple] = set()
        for node, shape in self.described(form):
            shown.update((node, RDF.type, each) for each in shape.target_classes)
            values = self.values(node, shape)
            for field in shape.fields:
                for predicate, term in values[field.usage]:
                    shown.add((node, predicate, term))
                    if isinstance(term, str):
                        shown.update((term, RDF.type, each) for each in field.classes)
        return [triple for triple in self.graph if triple not in shown]

    def _discard(self, terms: Iterable[Term]) -> None:
        """Remove the descriptions under `terms`, nameless or begun here, that nothing leads to any more."""
        roots = [
            term
            for term in terms
            if is_blank(term) or (term in self.begun and all(term != value for _, _, value in self.graph))
        ]
        under = {subject for subject, _, _ in self.graph.describe(*roots)} - {self.resource}
        if not under:
            return
        others = [subject for subject in self.graph.subjects() if subject not in under]
        for node in under - {subject for subject, _, _ in self.graph.describe(*others)}:
            for predicate in list(self.graph.properties(node)):
                self.graph.remove(node, predicate)


def _best_shape(graph: Graph, node: Term, shapes: Iterable[ShapeForm]) -> ShapeForm | None:
    """The shape that suits a node best: by its class, then by the fields that it fills, then the first."""
    properties = graph.properties(node)
    return max(
        shapes,
        key=lambda shape: (
            any(each in properties.get(RDF.type, ()) for each in shape.target_classes),
            sum(field.properties[0] in properties for field in shape.fields),
        ),
        default=None,
    )


def main_shape(graph: Graph, resource: str, form: Form) -> ShapeForm | None:
    """The shape for a record: the one that targets its class, or else the profile's main one."""
    classes = graph.objects(resource, RDF.type)
    targeting = (shape for shape in form.shapes if any(each in classes for each in shape.target_classes))
    return next(targeting, next(iter(form.shapes), None))


def records_in(graph: Graph, form: Form) -> list[RecordDraft]:
    """What a form could show of a graph: things of its shapes' classes, and those at top level."""
    if not form.shapes:
        return []
    mentioned = {value for subject, _, value in graph if value != subject}
    rank = {shape.iri: place for place, shape in enumerate(form.shapes)}
    targeted, tops = [], []
    for subject in graph.subjects():
        shape = main_shape(graph, subject, form) or form.shapes[0]
        draft = RecordDraft(graph, subject, shape.iri)
        if any((subject, RDF.type, each) in graph for each in shape.target_classes):
            if not (is_blank(subject) and subject in mentioned):
                targeted.append(draft)
        elif subject not in mentioned:
            tops.append(draft)
    found = targeted + ([] if targeted and form.shapes[0].target_classes else tops)
    ring = [RecordDraft(graph, subject, form.shapes[0].iri) for subject in graph.subjects()[:1]]
    return sorted(found, key=lambda draft: rank[draft.shape]) or ring
