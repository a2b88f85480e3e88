"""Finds, reports and removes ill-formed SHACL, so that the rest can be checked."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Callable, Mapping
from typing import NamedTuple

from vocab.model import NodeKind, Severity
from vocab.model.embedded_terms import is_deactivated
from vocab.model.mapping import TRUE
from vocab.rdf.graph import Graph
from vocab.rdf.namespaces import RDF, SH, XSD, compact
from vocab.rdf.patterns import fault_in
from vocab.rdf.terms import Literal, Term, is_blank, is_iri, sort_key, text_of
from vocab.shacl.queries import QueryError, arguments, components, parse_query, target_query, validator_for
from vocab.shacl.structure import (
    PATH_OPERATORS,
    QUERIES,
    TAKES_SHAPE,
    TAKES_SHAPES,
    VALIDATORS,
    all_shapes,
    shape_name,
)
from vocab.shacl.years import BOUNDS
from vocab.wording import listing, quoted

_Test = Callable[[Graph, Term], bool]
_DEEPEST_PATH = 12
_ONE = Literal("1", datatype=XSD.boolean)
_KINDS = {SH[kind] for kind in NodeKind}


class SetAside(NamedTuple):
    """A value of `parameter` that was taken from a shape, or from its property shape on `path`."""

    shape: str
    path: str | None
    parameter: str


class Flaw(NamedTuple):
    """It is an error if a rule cannot run as written, a warning if one is not run, and else a remark."""

    severity: Severity
    message: str
    rules: tuple[SetAside, ...] = ()


def _is_count(_: Graph, value: Term) -> bool:
    is_integer = isinstance(value, Literal) and value.datatype in XSD
    return is_integer and bool(re.fullmatch(r"\+?[0-9]{1,15}", text_of(value)))


def _is_node(_: Graph, value: Term) -> bool:
    return isinstance(value, str)


def _is_list(graph: Graph, value: Term) -> bool:
    return graph.cells(value) is not None


def _is_list_of_shapes(graph: Graph, value: Term) -> bool:
    return bool(members := graph.members(value)) and all(isinstance(each, str) for each in members)


_COUNTS = (SH.minCount, SH.maxCount, SH.minLength, SH.maxLength, SH.qualifiedMinCount, SH.qualifiedMaxCount)
_PAIRS = (SH.equals, SH.disjoint, SH.lessThan, SH.lessThanOrEquals)
_SWITCHES = (SH.closed, SH.deactivated, SH.qualifiedValueShapesDisjoint)
_WELL_FORMED: Mapping[str, _Test] = {
    **dict.fromkeys(_COUNTS, _is_count),
    **dict.fromkeys(TAKES_SHAPE, _is_node),
    **dict.fromkeys(TAKES_SHAPES, _is_list_of_shapes),
    **dict.fromkeys((SH["in"], SH.languageIn, SH.ignoredProperties), _is_list),
    **dict.fromkeys((SH.datatype, SH["class"], SH.severity, *_PAIRS), lambda _, value: is_iri(value)),
    **dict.fromkeys(BOUNDS, lambda _, value: isinstance(value, Literal)),
    **dict.fromkeys(
        (*_SWITCHES, SH.uniqueLang),
        lambda _, value: isinstance(value, Literal) and value.datatype == XSD.boolean,
    ),
    SH.nodeKind: lambda _, value: value in _KINDS,
    **dict.fromkeys((SH.pattern, SH.flags), lambda _, value: isinstance(value, Literal)),
}
_SINGLE = {
    *_COUNTS,
    SH.datatype,
    SH.nodeKind,
    SH["in"],
    SH.languageIn,
    SH.severity,
    SH.uniqueLang,
    SH.flags,
    *_SWITCHES,
}
_NEEDS_PATH = {
    SH.minCount,
    SH.maxCount,
    SH.uniqueLang,
    SH.lessThan,
    SH.lessThanOrEquals,
    SH.qualifiedValueShape,
}


def set_flaws_aside(graph: Graph) -> list[Flaw]:
    """Take out of `graph` what is ill-formed or would call out to the network, and say what that was."""
    cleaner = _Cleaner(graph)
    for step in (cleaner.mend_path, cleaner.mend_constraints, cleaner.mend_queries):
        for shape in all_shapes(graph):
            step(shape)
    cleaner.drop_idle_components()
    return [
        Flaw(
            severity,
            f"The SHACL has a flaw at {listing(dict.fromkeys(places), most=3)}: {flaw}.",
            tuple(cleaner.rules[flaw]),
        )
        for (severity, flaw), places in cleaner.flaws.items()
    ]


class _Cleaner:
    def __init__(self, graph: Graph) -> None:
        self._graph, self._components = graph, components(graph)
        self._refused: list[str] = []
        self.flaws: dict[tuple[Severity, str], list[str]] = defaultdict(list)
        self.rules: dict[str, list[SetAside]] = defaultdict(list)
        self._outer: dict[Term, list[str]] = defaultdict(list)
        for shape in graph.subjects(SH.property):
            for each in graph.objects(shape, SH.property):
                self._outer[each].append(shape)

    def mend_path(self, shape: str) -> None:
        graph = self._graph
        paths = list(graph.objects(shape, SH.path))
        if len(paths) == 1 and len(only := graph.members(paths[0])) == 1:
            graph.remove(shape, SH.path)
            graph.add(shape, SH.path, only[0])
            self._note(shape, "a path is a list of one item, and was read as that item", Severity.INFO)
            paths = only
        if paths and (len(paths) > 1 or not self._is_path(paths[0], 0)):
            self._note(shape, "a path is not well formed, so its rule is not checked")
            for predicate in [each for each in graph.properties(shape) if each in SH]:
                graph.remove(shape, predicate)

    def mend_constraints(self, shape: str) -> None:
        graph = self._graph
        flags = text_of(graph.value(shape, SH.flags) or "")
        for predicate, held in list(graph.properties(shape).items()):
            values, name = sorted(held, key=sort_key), compact(predicate)
            is_well_formed = _WELL_FORMED.get(predicate)
            for value in values:
                if is_well_formed and not is_well_formed(graph, value):
                    self._drop(shape, predicate, value, f"a value of {name} is not well formed")
                elif predicate in _NEEDS_PATH and not graph.objects(shape, SH.path):
                    self._drop(shape, predicate, value, f"{name} stands on a shape with no path")
                elif predicate == SH.property and not graph.objects(value, SH.path):
                    self._drop(shape, predicate, value, "a property shape has no path", Severity.WARNING)
                elif predicate == SH.node and graph.objects(value, SH.path):
                    flaw = f"sh:node names {shape_name(graph, value)}, which is a property shape"
                    self._drop(shape, predicate, value, flaw)
                elif predicate == SH.pattern and (fault := fault_in(text_of(value), flags)):
                    flaw = f"a value of sh:pattern is not well formed ({quoted(text_of(value))}: {fault})"
                    self._drop(shape, predicate, value, flaw)
                elif predicate in _SINGLE and value != values[0]:
                    self._drop(shape, predicate, value, f"{name} has a second value")
                elif value == _ONE and predicate in (*_SWITCHES, SH.uniqueLang):
                    # SHACL's own tests have it that only "true" switches sh:uniqueLang on.
                    graph.remove(shape, predicate, value)
                    graph.update([(shape, predicate, TRUE)] if predicate in _SWITCHES else [])
        self._mend_qualified(shape)
        if not graph.objects(shape, SH.closed):
            graph.remove(shape, SH.ignoredProperties)
        if not graph.objects(shape, SH.path):
            graph.remove(shape, RDF.type, SH.PropertyShape)
        else:
            graph.remove(shape, RDF.type, SH.NodeShape)

    def mend_queries(self, shape: str) -> None:
        graph, path = self._graph, self._graph.value(shape, SH.path)
        for holder in list(graph.objects(shape, SH.sparql)):
            if not self._can_run(shape, holder, path, SH.sparql):
                graph.remove(shape, SH.sparql, holder)
        for component in self._components:
            if arguments(graph, component, shape) and (validator := validator_for(graph, component, shape)):
                self._can_run(shape, validator, path)
        for target in list(graph.objects(shape, SH.target)):
            if (query := target_query(graph, target)) and not self._can_run(shape, query, binds_this=False):
                # With no target at all, the shape would be applied to everything at top level.
                graph.remove(shape, SH.target, target)
                graph.add(shape, SH.target, graph.new_blank())

    def drop_idle_components(self) -> None:
        graph = self._graph
        for holder, predicate in [(holder, each) for holder in self._refused for each in QUERIES]:
            graph.remove(holder, predicate)
        for component in self._components:
            if not any(graph.objects(component, each) for each in VALIDATORS):
                flaw = "a custom constraint has no validator"
                self._drop(component, RDF.type, SH.ConstraintComponent, flaw, Severity.WARNING)

    def _can_run(
        self,
        shape: str,
        holder: Term,
        path: Term | None = None,
        parameter: str = "",
        *,
        binds_this: bool = True,
    ) -> bool:
        try:
            parse_query(self._graph, holder, path, binds_this=binds_this)
        except QueryError as error:
            self._refused.append(text_of(holder))
            if not is_deactivated(self._graph, holder):
                self._note(shape, f"a query {error}, so it is not run", parameter=parameter)
            return False
        return True

    def _mend_qualified(self, shape: str) -> None:
        graph, counts = self._graph, (SH.qualifiedMinCount, SH.qualifiedMaxCount)
        parts = [each for each in (SH.qualifiedValueShape, *counts) if graph.objects(shape, each)]
        if parts and (parts[0] in counts or len(parts) == 1):
            for each in (*parts, SH.qualifiedValueShapesDisjoint):
                graph.remove(shape, each)
            flaw = "sh:qualifiedValueShape and a qualified count need each other, so the one is not checked"
            self._note(shape, flaw, Severity.WARNING)

    def _is_path(self, path: Term, depth: int) -> bool:
        graph = self._graph
        if not is_blank(path) or depth > _DEEPEST_PATH:
            return is_iri(path) and path != RDF.nil
        if graph.objects(path, RDF.first):
            steps = graph.members(path)
        elif choice := graph.value(path, SH.alternativePath):
            steps = graph.members(choice)
        else:
            steps = [step for operator in PATH_OPERATORS for step in graph.objects(path, operator)]
            return len(steps) == 1 and self._is_path(steps[0], depth + 1)
        return bool(steps) and all(self._is_path(step, depth + 1) for step in steps)

    def _drop(
        self, shape: str, predicate: str, value: Term, flaw: str, severity: Severity = Severity.ERROR
    ) -> None:
        self._graph.remove(shape, predicate, value)
        self._note(shape, f"{flaw}, and is not checked", severity, predicate)

    def _note(self, shape: str, flaw: str, severity: Severity = Severity.ERROR, parameter: str = "") -> None:
        places, path = self.flaws[severity, flaw], self._graph.value(shape, SH.path)
        if is_iri(path) and self._outer[shape]:
            self.rules[flaw] += (SetAside(each, path, parameter) for each in self._outer[shape])
        else:
            self.rules[flaw].append(SetAside(shape, None, parameter))
        # Only the first few are shown, and finding a name takes a search of the graph.
        places.append(shape_name(self._graph, shape) if len(set(places[:50])) < 5 else shape)
