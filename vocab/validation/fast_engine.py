"""The default engine: SHACL Core (https://www.w3.org/TR/shacl/#core-components), run on our own graphs."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import repeat

from vocab.model.embedded_terms import is_deactivated
from vocab.model.mapping import TRUE
from vocab.rdf.graph import Graph
from vocab.rdf.namespaces import SH
from vocab.rdf.terms import Literal, Term, folded, is_iri, text_of
from vocab.shacl.structure import inner_shapes
from vocab.validation.data import DataGraph, Path, closure, compile_path
from vocab.validation.results import Check, Fault, Focus, Result, each_value, result_of
from vocab.validation.value_checks import component_of

_KINDS: Mapping[Term, Callable[[Term], bool]] = {
    SH.Literal: lambda value: type(value) is Literal,
    SH.IRI: lambda value: type(value) is not Literal and value[:2] != "_:",
    SH.BlankNode: lambda value: value[:2] == "_:",
    SH.BlankNodeOrIRI: lambda value: type(value) is not Literal,
    SH.IRIOrLiteral: lambda value: value[:2] != "_:",
    SH.BlankNodeOrLiteral: lambda value: type(value) is Literal or value[:2] == "_:",
}
#: Whether a value passes, given whether it conforms to each of the inner shapes.
_LOGIC: Mapping[str, Callable[[Iterator[bool]], bool]] = {
    SH.node: all,
    SH["and"]: all,
    SH["or"]: any,
    SH.xone: lambda outcomes: sum(outcomes) == 1,
    SH["not"]: lambda outcomes: not any(outcomes),
}
_NEED_VALUES = (SH.minCount, SH.hasValue, SH.equals, SH.qualifiedMinCount)
# Shapes that negate each other in a cycle may have no stable answer.
_MOST_CHANGES = 100

_Conforms = Callable[[Term, Term], bool]
#: A constraint that needs to know whether values conform to other shapes.
_ShapeCheck = Callable[[_Conforms, Collection[Term]], Sequence[Fault]]


@dataclass(slots=True, eq=False)
class _Shape:
    """A shape, compiled. One that is deactivated stays empty."""

    name: str
    path: Path | None = None
    least: int = 0
    most: float = float("inf")
    checks: list[Check] = field(default_factory=list)
    shape_checks: list[_ShapeCheck] = field(default_factory=list)
    #: The property shapes that have one property as their path, and need no look where that is absent.
    by_property: dict[str, list[_Shape]] = field(default_factory=dict)
    #: The others, each with its path if that is one property.
    always: list[tuple[str | None, _Shape]] = field(default_factory=list)
    #: Whether it refers to no other shape.
    is_leaf: bool = True
    #: Whether it can fail a node that has no values.
    minds_absence: bool = False
    #: The shapes that it refers to and that refer to it, at any depth.
    cycle: frozenset[Term] = frozenset()


class FastBackend:
    def __init__(self, graph: Graph, checks: Mapping[str, Sequence[Check]], queried: Collection[str]) -> None:
        """`queried` holds the shapes with a query among their checks."""
        self._graph = graph
        self._shapes: dict[Term, _Shape] = {name: _Shape(name) for name in checks}
        direct: dict[Term, list[str]] = {name: list(inner_shapes(graph, name)) for name in checks}
        within = {name: set(closure(direct[name], direct.__getitem__)) for name in direct}
        active = [shape for name, shape in self._shapes.items() if not is_deactivated(graph, name)]
        for shape in active:
            shape.checks += checks[shape.name]
            shape.cycle = frozenset(each for each in within[shape.name] if shape.name in within[each])
            shape.minds_absence = shape.name in queried or any(
                graph.objects(shape.name, p) for p in _NEED_VALUES
            )
            shape.is_leaf = not within[shape.name]
            self._compile(shape)
        for shape in active:
            for inner in (self._shapes[each] for each in graph.objects(shape.name, SH.property)):
                path = graph.value(inner.name, SH.path)
                if is_iri(path) and not inner.minds_absence:
                    shape.by_property.setdefault(path, []).append(inner)
                elif inner.path:
                    shape.always.append((path if is_iri(path) else None, inner))

    def start(self, data: DataGraph) -> Callable[[Sequence[Focus]], list[Result]]:
        return _Run(self._graph, self._shapes, data).results

    def _compile(self, shape: _Shape) -> None:
        graph = self._graph
        for parameter, arguments in graph.properties(shape.name).items():
            for argument in arguments:
                if parameter == SH.path:
                    shape.path = compile_path(graph, argument)
                elif parameter == SH.minCount:
                    shape.least = int(text_of(argument))
                elif parameter == SH.maxCount:
                    shape.most = int(text_of(argument))
                elif parameter in _LOGIC:
                    inner = [argument] if parameter in (SH.node, SH["not"]) else graph.members(argument)
                    shape.shape_checks.append(_logical(parameter, inner))
                elif parameter == SH.qualifiedValueShape:
                    shape.shape_checks.append(_qualified(graph, shape.name, argument))
                elif parameter in SH and (check := _term_check(graph, shape.name, parameter, argument)):
                    shape.checks.append(check)


class _Run:
    """The checking of one data graph."""

    def __init__(self, graph: Graph, shapes: Mapping[Term, _Shape], data: DataGraph) -> None:
        self._graph, self._shapes, self._data = graph, shapes, data
        self._asides: list[Result] = []
        self._known: dict[tuple[Term, _Shape], bool] = {}
        self._cycles: dict[frozenset[Term], Callable[[tuple[Term, _Shape]], bool]] = {}
        self._entered: set[tuple[Term, _Shape]] = set()

    def results(self, foci: Sequence[Focus]) -> list[Result]:
        found: list[Result] = []
        for node, shape in foci:
            self._validate(node, self._shapes[shape], found)
        asides, self._asides = self._asides, []
        return found + asides

    def _validate(self, node: Term, shape: _Shape, found: list[Result]) -> None:
        self._check(node, shape, shape.path(self._data, node) if shape.path else (node,), found)

    def _check(self, node: Term, shape: _Shape, values: Collection[Term], found: list[Result]) -> None:
        """This is the innermost loop of validation."""
        data = self._data
        if not shape.least <= len(values) <= shape.most:
            broken = {SH.minCount: len(values) < shape.least, SH.maxCount: len(values) > shape.most}
            self._add([Fault(component_of(each)) for each in broken if broken[each]], node, shape, found)
        for check in shape.checks:
            if faults := check(data, node, values):
                self._add(faults, node, shape, found)
        if shape.is_leaf:
            return
        for shape_check in shape.shape_checks:
            if faults := shape_check(self._conforms, values):
                self._add(faults, node, shape, found)
        if shape.always or shape.by_property:
            if shape.cycle and shape.path:
                if (node, shape) in self._entered:
                    return
                self._entered.add((node, shape))
            for value in values:
                self._check_properties(value, shape, found)
            if self._entered:
                self._entered.discard((node, shape))

    def _check_properties(self, node: Term, shape: _Shape, found: list[Result]) -> None:
        held, by_property = self._data.properties(node), shape.by_property
        for name, inner in shape.always:
            if name:
                self._check(node, inner, held.get(name, ()), found)
            else:
                self._validate(node, inner, found)
        for name, values in held.items():
            for inner in by_property.get(name, ()):
                self._check(node, inner, values, found)

    def _add(self, faults: Sequence[Fault], node: Term, shape: _Shape, found: list[Result]) -> None:
        for fault in faults:
            (self._asides if fault.is_aside else found).append(
                result_of(fault, node, self._graph, shape.name)
            )

    def _conforms(self, node: Term, name: Term) -> bool:
        shape = self._shapes[name]
        if shape.is_leaf:
            return self._passes(node, shape)
        if (focus := (node, shape)) not in self._known:
            if shape.cycle in self._cycles:
                return self._cycles[shape.cycle](focus)
            self._known.update(self._settle(focus) if shape.cycle else {focus: self._passes(*focus)})
        return self._known[focus]

    def _passes(self, node: Term, shape: _Shape) -> bool:
        found: list[Result] = []
        self._validate(node, shape, found)
        return not found

    def _settle(self, start: tuple[Term, _Shape]) -> Mapping[tuple[Term, _Shape], bool]:
        """Conformance to shapes that refer to each other, which SHACL leaves to the engine.

        Each node is taken to conform until it is seen not to, and then what relied on it is checked again.
        So a ring of good records is good, and a chain of any length needs no deep stack.
        """
        outcomes, waiting, changes = {start: True}, {start: None}, Counter[tuple[Term, _Shape]]()
        relying = defaultdict[tuple[Term, _Shape], dict[tuple[Term, _Shape], None]](dict)

        def assume(focus: tuple[Term, _Shape]) -> bool:
            relying[focus][current] = None
            if focus not in outcomes:
                outcomes[focus], waiting[focus] = True, None
            return outcomes[focus]

        self._cycles[start[1].cycle] = assume
        entered, self._entered = self._entered, set()
        while waiting:
            current, _ = waiting.popitem()
            if changes[current] < _MOST_CHANGES and self._passes(*current) != outcomes[current]:
                outcomes[current] = not outcomes[current]
                changes[current] += 1
                waiting.update(relying[current])
        self._entered = entered
        del self._cycles[start[1].cycle]
        return outcomes


def _logical(parameter: str, inner: Sequence[Term]) -> _ShapeCheck:
    component, passes = component_of(parameter), _LOGIC[parameter]
    return lambda conforms, values: [
        Fault(component, value) for value in values if not passes(map(conforms, repeat(value), inner))
    ]


def _qualified(graph: Graph, shape: str, wanted: Term) -> _ShapeCheck:
    least = int(text_of(graph.value(shape, SH.qualifiedMinCount) or "0"))
    most = float(text_of(graph.value(shape, SH.qualifiedMaxCount) or "inf"))
    is_disjoint = TRUE in graph.objects(shape, SH.qualifiedValueShapesDisjoint)
    siblings = [
        each
        for parent in (graph.subjects(SH.property, shape) if is_disjoint else ())
        for rule in graph.objects(parent, SH.property)
        for each in graph.objects(rule, SH.qualifiedValueShape)
        if each != wanted
    ]

    def check(conforms: _Conforms, values: Collection[Term]) -> Sequence[Fault]:
        fitting = sum(
            conforms(value, wanted) and not any(conforms(value, each) for each in siblings)
            for value in values
        )
        broken = {SH.qualifiedMinCount: fitting < least, SH.qualifiedMaxCount: fitting > most}
        return [Fault(component_of(each)) for each in broken if broken[each]]

    return check


def _term_check(graph: Graph, shape: str, parameter: str, argument: Term) -> Check | None:
    """The check for a constraint that looks only at which terms the values are."""
    component, name = component_of(parameter), text_of(argument)
    match parameter.removeprefix(str(SH)):
        case "nodeKind":
            return each_value(component, _KINDS[argument])
        case "in":
            allowed = set(map(folded, graph.members(argument)))
            return each_value(component, lambda value: value in allowed or folded(value) in allowed)
        case "class":
            return lambda data, _, values: [
                Fault(component, value) for value in values if not data.is_instance(value, argument)
            ]
        case "hasValue":
            return lambda _, __, values: () if folded(argument) in map(folded, values) else [Fault(component)]
        case "equals":
            return lambda data, node, values: [
                Fault(component, value)
                for value in _among(values, data.objects(node, name), wanted=False)
                + _among(data.objects(node, name), values, wanted=False)
            ]
        case "disjoint":
            return lambda data, node, values: [
                Fault(component, value) for value in _among(values, data.objects(node, name), wanted=True)
            ]
        case "uniqueLang" if argument == TRUE:
            return _unique_languages
        case "closed" if argument == TRUE:
            known = {graph.value(rule, SH.path) for rule in graph.objects(shape, SH.property)}
            known.update(graph.members(graph.value(shape, SH.ignoredProperties)))
            return lambda data, _, values: [
                Fault(component, each, property=predicate)
                for value in values
                for predicate, held in data.properties(value).items()
                if predicate not in known
                for each in held
            ]
    return None


def _among(values: Collection[Term], others: Collection[Term], *, wanted: bool) -> list[Term]:
    held = set(map(folded, others))
    return [value for value in values if (folded(value) in held) is wanted]


def _unique_languages(_: DataGraph, __: Term, values: Collection[Term]) -> Sequence[Fault]:
    tags = [value[1].lower() for value in values if type(value) is Literal and value[1]]
    if len(set(tags)) == len(tags):
        return ()
    return [Fault(SH.UniqueLangConstraintComponent) for times in Counter(tags).values() if times > 1]
