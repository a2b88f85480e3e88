"""Puts SHACL that the model has no fields for into a form that can be compared between documents."""

from __future__ import annotations

import hashlib
from collections.abc import Iterable, Mapping

from vocab.model import Document, Shape, Usage
from vocab.rdf.namespaces import RDF, RDFS, SH
from vocab.rdf.terms import Term, is_blank, is_iri
from vocab.shacl.parameters import PARAMETERS, statements_with
from vocab.shacl.structure import TARGETS

Constraint = tuple[str, str]
#: Datatypes and classes, each after its predicate, of which a value must have one.
Choice = frozenset[tuple[str, str]]

_FOR_READERS = {SH.name, SH.description, SH.order, SH.group, SH.message, SH.defaultValue}
#: Not in SHACL, though published files use it. It checks nothing.
_IGNORED = _FOR_READERS | {SH.shape}
#: These qualify other statements, so that taking one away can make a rule stricter.
MODIFIERS = {SH.deactivated, SH.flags, SH.ignoredProperties, SH.severity, SH.qualifiedValueShapesDisjoint}
_ACTING = {*PARAMETERS, *MODIFIERS, *TARGETS, SH.target}
_NEGATING = {SH["not"], SH.xone, SH.qualifiedMaxCount, SH.qualifiedValueShapesDisjoint}
_UNORDERED = {SH["or"], SH["and"], SH.xone, SH["in"], SH.languageIn, SH.ignoredProperties}
_DATA = {SH.path, SH["class"], SH.datatype, SH.hasValue, SH.targetClass, SH.targetNode}
_DEEPEST = 60
_DEEPEST_CHOICE = 3


class UnmodelledShacl:
    """`counterparts` says what the document's shapes are called in the other document."""

    def __init__(self, document: Document, counterparts: Mapping[str, str]) -> None:
        self._document = document
        self._graph = document.extra
        self._counterparts = counterparts
        self._digests: dict[Term, str] = {}

    def on(self, *iris: str) -> set[Constraint]:
        """The constraints on these shapes or usages."""
        return {constraint for iri in iris for constraint in self._constraints(iri, 0)}

    def choices(self, iri: str) -> set[Choice]:
        """Published profiles state these as `sh:or`, often in a shape of its own."""
        stated = self._statements(iri)
        return {choice for each in stated for choice in self._as_choices(*each, 0) or ()}

    def other_than_choices(self, iri: str) -> set[Constraint]:
        others = (each for each in self._statements(iri) if not self._as_choices(*each, 0))
        return {(predicate, self._value(predicate, value, 1)) for predicate, value in others}

    def standing_alone(self) -> dict[str, str]:
        """By digest, the nodes that act without being reached from a shape of the model."""
        return {
            self._digest(node, 0): node
            for node in self._graph.subjects()
            if not self._is_modelled(node) and self._acts_alone(node)
        }

    def has_targets(self, shapes: Iterable[str]) -> bool:
        """Whether one of these shapes, or SHACL that stands alone, has a target of its own."""
        nodes = (*shapes, *self.standing_alone().values())
        return any(self._graph.objects(node, target) for node in nodes for target in TARGETS)

    def mentioned_shapes(self) -> set[str]:
        shapes = self._document.all(Shape)
        return {value for _, _, value in self._graph if isinstance(value, str) and value in shapes}

    def negates(self) -> bool:
        """Whether meeting some shape can count against a record."""
        return any(predicate in _NEGATING for _, predicate, _ in self._graph)

    def _is_modelled(self, node: str) -> bool:
        return bool(self._document.get(Shape, node) or self._document.get(Usage, node))

    def _acts_alone(self, node: str) -> bool:
        properties = self._graph.properties(node)
        is_class = RDFS.Class in properties.get(RDF.type, ()) or node in self._document
        has_rules = any(each in SH and each not in _IGNORED for each in properties)
        return any(each in properties for each in (*TARGETS, SH.target, SH.parameter)) or (
            is_class and has_rules
        )

    def _statements(self, node: Term) -> list[tuple[str, Term]]:
        if isinstance(node, str) and self._is_modelled(node):
            return statements_with(self._graph, node, _ACTING)
        held = self._graph.properties(node)
        return statements_with(self._graph, node, {each for each in held if each in SH} - _IGNORED)

    def _as_choices(self, predicate: str, value: Term, depth: int) -> list[Choice] | None:
        """Choices that together say just what a statement does, if there are such."""
        if predicate in (SH.datatype, SH["class"]) and is_iri(value):
            return [frozenset({(predicate, value)})]
        if depth > _DEEPEST_CHOICE or (isinstance(value, str) and self._is_modelled(value)):
            return None
        if predicate == SH.node:
            parts = [self._as_choices(*each, depth + 1) for each in self._statements(value)]
            return [choice for part in parts for choice in part or ()] if all(parts) else None
        members = self._graph.members(value) if predicate == SH["or"] else []
        options = [self._as_choices(SH.node, member, depth + 1) or [] for member in members]
        if options and all(len(option) == 1 for option in options):
            return [frozenset(atom for option in options for atom in option[0])]
        return None

    def _constraints(self, node: Term, depth: int) -> Iterable[Constraint]:
        return (
            (predicate, self._value(predicate, value, depth + 1))
            for predicate, value in self._statements(node)
        )

    def _value(self, predicate: str, value: Term, depth: int) -> str:
        if depth > _DEEPEST:
            return f"{id(self)} {value}"
        if self._graph.cells(value):
            members = [self._value(predicate, member, depth + 1) for member in self._graph.members(value)]
            return _hash(sorted(members) if predicate in _UNORDERED else members)
        if predicate in _DATA and not is_blank(value):
            return repr(value)
        if isinstance(value, str) and self._is_modelled(value):
            return repr(self._counterparts.get(value, value))
        if is_blank(value) or any(each in SH for each in self._graph.properties(value)):
            return self._digest(value, depth)
        return repr(value)

    def _digest(self, node: Term, depth: int) -> str:
        if node not in self._digests:
            self._digests[node] = "recursion"
            self._digests[node] = _hash(sorted(self._constraints(node, depth)))
        return self._digests[node]


def _hash(parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()
