"""Finds, reports and removes ill-formed SHACL, so that the rest can be checked."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Callable, Mapping

from vocab.model import NodeKind
from vocab.rdf.graph import Graph
from vocab.rdf.namespaces import RDF, SH, XSD, compact
from vocab.rdf.patterns import fault_in
from vocab.rdf.terms import Literal, Term, is_blank, is_iri, sort_key, text_of
from vocab.shacl.structure import PATH_OPERATORS, QUERIES, TAKES_SHAPE, TAKES_SHAPES, all_shapes
from vocab.shacl.years import BOUNDS
from vocab.wording import listing

_Test = Callable[[Graph, Term], bool]
_DEEPEST_PATH = 12
_KINDS = {SH[kind] for kind in NodeKind}
_GAP = r"(?:\s|#[^\n\r]*+)*+"
_REMOTE = re.compile(
    rf"service{_GAP}(?:silent)?{_GAP}(?:<[^>]*+>|[?$][^\s{{#]++|[^\s:{{]*+:(?:\\.|[^\s{{#])*+){_GAP}\{{"
    rf"|(?<![?$:\w/#])from{_GAP}(?:named)?{_GAP}(?:<|[\w.-]*+:)",
    re.IGNORECASE,
)
# An escaped ASCII character could spell a keyword.
_CODE_POINT = re.compile(r"\\[uU](0000)?00[0-7]")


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
_WELL_FORMED: Mapping[str, _Test] = {
    **dict.fromkeys(_COUNTS, _is_count),
    **dict.fromkeys(TAKES_SHAPE, _is_node),
    **dict.fromkeys(TAKES_SHAPES, _is_list_of_shapes),
    **dict.fromkeys((SH["in"], SH.languageIn, SH.ignoredProperties), _is_list),
    **dict.fromkeys((SH.datatype, SH["class"], SH.severity, *_PAIRS), lambda _, value: is_iri(value)),
    **dict.fromkeys(BOUNDS, lambda _, value: isinstance(value, Literal)),
    **dict.fromkeys(
        (SH.closed, SH.uniqueLang, SH.deactivated),
        lambda _, value: isinstance(value, Literal) and value.datatype == XSD.boolean,
    ),
    SH.nodeKind: lambda _, value: value in _KINDS,
    SH.pattern: lambda _, value: isinstance(value, Literal) and not fault_in(value.text),
}
_SINGLE = {*_COUNTS, SH.datatype, SH.nodeKind, SH["in"], SH.languageIn, SH.severity, SH.uniqueLang, SH.flags}
_NEEDS_PATH = {SH.minCount, SH.maxCount, SH.uniqueLang, SH.lessThan, SH.lessThanOrEquals}
_VALIDATORS = (SH.validator, SH.nodeValidator, SH.propertyValidator)


def set_flaws_aside(graph: Graph) -> list[str]:
    """Take out of `graph` what is ill-formed or would call out to the network, and say what that was."""
    cleaner = _Cleaner(graph)
    for shape in all_shapes(graph):
        cleaner.mend_path(shape)
    for shape in all_shapes(graph):
        cleaner.mend_constraints(shape)
    cleaner.drop_remote_queries()
    cleaner.drop_idle_components()
    return [
        f"The SHACL has a flaw at {listing(dict.fromkeys(places), most=3)}: {flaw}."
        for flaw, places in cleaner.flaws.items()
    ]


def calls_out(query: str) -> bool:
    """Whether a SPARQL query may name another service. In doubt, it does."""
    return bool(_REMOTE.search(query) or _CODE_POINT.search(query))


class _Cleaner:
    def __init__(self, graph: Graph) -> None:
        self._graph = graph
        self.flaws: dict[str, list[str]] = defaultdict(list)

    def mend_path(self, shape: str) -> None:
        graph = self._graph
        paths = list(graph.objects(shape, SH.path))
        if len(paths) == 1 and len(only := graph.members(paths[0])) == 1:
            graph.remove(shape, SH.path)
            graph.add(shape, SH.path, only[0])
            self._note(shape, "a path is a list of one item, and was read as that item")
            paths = only
        if paths and (len(paths) > 1 or not self._is_path(paths[0], 0)):
            self._note(shape, "a path is not well formed, so its rule is not checked")
            for predicate in [each for each in graph.properties(shape) if each in SH]:
                graph.remove(shape, predicate)

    def mend_constraints(self, shape: str) -> None:
        graph = self._graph
        for predicate, held in list(graph.properties(shape).items()):
            values, name = sorted(held, key=sort_key), compact(predicate)
            is_well_formed = _WELL_FORMED.get(predicate)
            for value in values:
                if is_well_formed and not is_well_formed(graph, value):
                    self._drop(shape, predicate, value, f"a value of {name} is not well formed")
                elif predicate in _NEEDS_PATH and not graph.objects(shape, SH.path):
                    self._drop(shape, predicate, value, f"{name} stands on a shape with no path")
                elif predicate == SH.property and not graph.objects(value, SH.path):
                    self._drop(shape, predicate, value, "a property shape has no path")
                elif predicate in _SINGLE and value != values[0]:
                    self._drop(shape, predicate, value, f"{name} has a second value")
        if not graph.objects(shape, SH.closed):
            graph.remove(shape, SH.ignoredProperties)
        if not graph.objects(shape, SH.path):
            graph.remove(shape, RDF.type, SH.PropertyShape)
        else:
            graph.remove(shape, RDF.type, SH.NodeShape)

    def drop_remote_queries(self) -> None:
        graph = self._graph
        remote = {
            holder
            for predicate in QUERIES
            for holder in graph.subjects(predicate)
            if any(calls_out(text_of(query)) for query in graph.objects(holder, predicate))
        }
        for subject, predicate, value in list(graph) if remote else ():
            if value in remote:
                self._drop(subject, predicate, value, "a query may call another service")
            elif subject in remote and predicate in QUERIES:
                graph.remove(subject, predicate)

    def drop_idle_components(self) -> None:
        graph = self._graph
        for component in graph.subjects(RDF.type, SH.ConstraintComponent):
            if component not in SH and not any(graph.objects(component, each) for each in _VALIDATORS):
                self._drop(
                    component, RDF.type, SH.ConstraintComponent, "a custom constraint has no validator"
                )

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

    def _drop(self, shape: str, predicate: str, value: Term, flaw: str) -> None:
        self._graph.remove(shape, predicate, value)
        self._note(shape, f"{flaw}, and is not checked")

    def _note(self, shape: str, flaw: str) -> None:
        name = shape if is_iri(shape) else self._graph.value(shape, SH.path)
        self.flaws[flaw].append(compact(name) if is_iri(name) else "an unnamed shape")
