"""pySHACL as an engine. The checks that both engines share are given to it as one custom component."""

from __future__ import annotations

import logging
import threading
import warnings
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

import rdflib
from pyshacl.errors import ReportableRuntimeError
from pyshacl.pytypes import SHACLExecutor
from pyshacl.shapes_graph import ShapesGraph

from vocab.rdf.graph import Graph
from vocab.rdf.namespaces import RDF, SH
from vocab.rdf.rdflib_bridge import from_rdflib_term, to_rdflib, to_rdflib_term
from vocab.rdf.terms import is_iri, text_of
from vocab.validation.data import DataGraph
from vocab.validation.results import Check, EngineError, Focus, Result, result_of
from vocab.validation.sparql import DataStore
from vocab.validation.value_checks import PARAMETERS

# pySHACL keeps caches for the whole process.
_ONE_AT_A_TIME = threading.Lock()
_LOG = logging.getLogger("pyshacl-validate")
_LOG.disabled = True
_DEEPEST = 200

#: pySHACL's text, node and statements for a result.
_Report = tuple[str, rdflib.BNode, list[Any]]


class PyshaclBackend(ShapesGraph):
    #: As a custom component with no parameters, this applies to every shape.
    parameters = ()

    def __init__(self, shapes: Graph, checks: Mapping[str, Sequence[Check]]) -> None:
        kept = Graph(triple for triple in shapes if triple[1] not in PARAMETERS and triple[1] != SH.sparql)
        kept.update((each, RDF.type, SH.NodeShape) for each in checks if not shapes.objects(each, SH.path))
        kept.update((each, RDF.type, SH.PropertyShape) for each in checks if shapes.objects(each, SH.path))
        super().__init__(to_rdflib(kept), logger=_LOG)
        self._source, self._checks = shapes, checks
        self._ours: dict[rdflib.BNode, Result] = {}
        self._asides: list[Result] = []

    def start(self, data: DataGraph) -> Callable[[Sequence[Focus]], list[Result]]:
        graph = rdflib.Graph(DataStore(data))
        return lambda foci: self._results(graph, foci)

    @property
    def custom_constraints(self) -> list[Any]:
        return [self]

    def make_validator_for_shape(self, _: Any) -> PyshaclBackend:
        return self

    def evaluate(
        self, _: Any, graph: Any, values: Mapping[Any, Any], way: list[Any]
    ) -> tuple[bool, list[_Report]]:
        shape, reports = text_of(from_rdflib_term(way[-2].node)), list[_Report]()
        for node, held in values.items():
            focus, terms = from_rdflib_term(node), list(map(from_rdflib_term, held))
            for fault in (
                each
                for check in self._checks.get(shape, ())
                for each in check(graph.store.data, focus, terms)
            ):
                result = result_of(fault, focus, self._source, shape)
                if fault.is_aside:
                    self._asides.append(result)
                else:
                    reports.append(("", rdflib.BNode(), []))
                    self._ours[reports[-1][1]] = result
        return not reports, reports

    def _results(self, graph: rdflib.Graph, foci: Sequence[Focus]) -> list[Result]:
        nodes = defaultdict(list)
        for node, shape in foci:
            nodes[to_rdflib_term(shape)].append(to_rdflib_term(node))
        with _ONE_AT_A_TIME, warnings.catch_warnings(action="ignore"):
            self._ours, self._asides = {}, []
            try:
                return [*self._validate(graph, nodes), *self._asides]
            except ReportableRuntimeError as error:
                cause = error.message.partition("\n")[0]
                raise EngineError(f"pySHACL cannot run the profile's SHACL: {cause}") from None

    def _validate(self, graph: rdflib.Graph, nodes: Mapping[Any, list[Any]]) -> Iterator[Result]:
        executor = SHACLExecutor(max_validation_depth=_DEEPEST)
        for shape in self.shapes:
            if held := nodes.get(shape.node):
                yield from (self._result(*each) for each in shape.validate(executor, graph, held)[1])

    def _result(self, _: str, node: rdflib.BNode, statements: list[Any]) -> Result:
        if node in self._ours:
            return self._ours[node]
        said = {
            str(predicate): from_rdflib_term(value[1] if isinstance(value, tuple) else value)
            for subject, predicate, value in statements
            if subject == node
        }
        path = said.get(SH.resultPath)
        return Result(
            focus=said[SH.focusNode],
            shape=text_of(said[SH.sourceShape]),
            component=text_of(said[SH.sourceConstraintComponent]),
            severity=text_of(said[SH.resultSeverity]),
            property=path if is_iri(path) else None,
            value=said.get(SH.value),
        )
