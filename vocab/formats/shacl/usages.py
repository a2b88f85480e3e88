"""Imports SHACL property shapes as usages.

A constraint moves into a field only where the compiler gives the same constraint back. The rest stays as it
is, on the usage.
"""

from __future__ import annotations

from collections.abc import Collection, Container, Iterator
from dataclasses import dataclass, field

from vocab.model.constraints import (
    BY_SHACL,
)
from vocab.model.mapping import COUNT, SEVERITIES, TRUE
from vocab.rdf.graph import Graph
from vocab.rdf.namespaces import DASH, RDF, RDFS, REG, SCART, SH
from vocab.rdf.patterns import without_anchors
from vocab.rdf.terms import Literal, Term, is_iri, text_of
from vocab.shacl.structure import TARGETS, plain_properties

_HINTS = (SH.name, SH.description, SH.group, SH.defaultValue)
_NOT_CONSTRAINTS = {*_HINTS, SH.order, SH.path, SH.severity, SH.message}
_MIXED_KINDS = {SH.IRIOrLiteral, SH.BlankNodeOrLiteral}
_RENAMED = {SH.name: RDFS.label, SH.description: RDFS.comment}


@dataclass(slots=True)
class PropertyStatements:
    """The statements of one or more property shapes on one path."""

    source: str
    elements: list[str]
    severity: Term
    statements: dict[str, list[Term]] = field(default_factory=dict)
    is_recommended: bool = False

    @property
    def constraints(self) -> set[str]:
        return {predicate for predicate in self.statements if predicate in SH} - _NOT_CONSTRAINTS

    def absorb(self, other: PropertyStatements) -> bool:
        """Take over another's rules if one usage can state both. Generated SHACL has a shape to a rule."""
        mine, theirs = self.statements, other.statements
        both = mine.keys() & theirs.keys()
        if (
            set(self.elements) != set(other.elements)
            or (self.constraints and other.constraints and self.severity != other.severity)
            or self.constraints & other.constraints
            or (self._counts() and other._counts())
            or any(each in mine or each in theirs for each in (SH.message, SH.flags))
            or any(set(mine[each]) != set(theirs[each]) for each in both.intersection(_HINTS))
            or (SH.Info in (self.severity, other.severity) and self.severity != other.severity)
        ):
            return False
        self.severity = other.severity if other.constraints else self.severity
        self.is_recommended |= other.is_recommended
        for predicate, values in theirs.items():
            if predicate not in both or predicate not in SH:
                mine[predicate] = list(dict.fromkeys([*mine.get(predicate, ()), *values]))
        if DASH.hidden not in both:
            mine.pop(DASH.hidden, None)
        return True

    def _counts(self) -> bool:
        return self.is_recommended or SH.minCount in self.statements


def draft_of(graph: Graph, shape: str, *, is_closed: bool) -> PropertyStatements | None:
    """None for a property shape that no usage can stand for."""
    properties = graph.properties(shape)
    elements = plain_properties(graph, graph.value(shape, SH.path))
    severity = graph.value(shape, SH.severity) or SH.Violation
    if (
        not elements
        or (is_closed and not is_iri(graph.value(shape, SH.path)))
        or severity not in SEVERITIES.values()
        or any(predicate in properties for predicate in (*TARGETS, SH.deactivated))
    ):
        return None
    statements = {
        predicate: kept
        for predicate, values in properties.items()
        if predicate not in (SH.path, SH.severity)
        and (kept := [value for value in values if (predicate, value) != (RDF.type, SH.PropertyShape)])
    }
    draft = PropertyStatements(shape, list(dict.fromkeys(elements)), severity, statements)
    least = COUNT.read(statements[SH.minCount][0]) if SH.minCount in statements else None
    if least == 0 or (least == 1 and severity != SH.Violation):
        del statements[SH.minCount]
        draft.is_recommended = least == 1
    if severity == SH.Warning and not draft.constraints:
        draft.severity = SH.Violation
    return draft


def usage_statements(
    graph: Graph, draft: PropertyStatements, shapes: Container[str]
) -> Iterator[tuple[str, Term]]:
    """A draft in our vocabulary. `shapes` are the node shapes that become shapes of the profile."""
    left = {predicate: list(values) for predicate, values in draft.statements.items()}
    yield RDF.type, REG.ElementUsage
    yield REG.uses, draft.elements[0]
    yield from ((SCART.alternativeElement, each) for each in draft.elements[1:])
    if draft.severity != SH.Violation:
        yield SH.severity, draft.severity
    if draft.is_recommended:
        yield SCART.obligation, SCART.Recommended
    elif SH.minCount in left:
        yield SCART.obligation, SCART.Mandatory
        if COUNT.read(left[SH.minCount][0]) == 1:
            del left[SH.minCount]

    classes = _take_choice(graph, left, SH["class"])
    yield from ((_stored(SH["class"]), each) for each in classes)
    # Beside a class or a mixed kind of node, a usage's datatypes would apply to text only.
    if not classes and _MIXED_KINDS.isdisjoint(left.get(SH.nodeKind, ())):
        yield from ((_stored(SH.datatype), each) for each in _take_choice(graph, left, SH.datatype))
    if nested := _take_choice(graph, left, SH.node, shapes):
        yield SCART.nestsStrictly, TRUE
        yield from ((_stored(SH.node), each) for each in nested)
    if languages := graph.members(next(iter(left.get(SH.languageIn, ())), None)):
        del left[SH.languageIn]
        yield from ((_stored(SH.languageIn), Literal(text_of(each))) for each in languages)
    patterns = left.get(SH.pattern, ())
    if len(patterns) == 1 and SH.flags not in left and (whole := without_anchors(text_of(patterns[0]))):
        del left[SH.pattern]
        yield _stored(SH.pattern), Literal(whole)
    for predicate, values in left.items():
        renamed = _RENAMED.get(predicate, predicate)
        yield from ((predicate if renamed in left else renamed, value) for value in values)


def _stored(parameter: str) -> str:
    return BY_SHACL[parameter].predicate


def _take_choice(
    graph: Graph, left: dict[str, list[Term]], predicate: str, among: Container[str] | None = None
) -> Collection[Term]:
    """Take out one value of `predicate`, or an `sh:or` whose members each have only that."""

    def is_usable(value: Term | None) -> bool:
        return is_iri(value) and value != RDFS.Literal and (among is None or value in among)

    def only_value(member: Term) -> Term | None:
        properties = graph.properties(member)
        if among is not None and is_usable(member):
            return member
        is_alone = properties.keys() == {predicate} and len(properties[predicate]) == 1
        return graph.value(member, predicate) if is_alone else None

    if len(left.get(predicate, ())) == 1 and is_usable(left[predicate][0]):
        return left.pop(predicate)
    for head in left.get(SH["or"], ()):
        values = list(dict.fromkeys(map(only_value, graph.members(head))))
        if len(values) > 1 and all(map(is_usable, values)):
            left[SH["or"]].remove(head)
            return [value for value in values if value]
    return ()
