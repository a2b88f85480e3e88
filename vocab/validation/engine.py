"""The small interface behind which a SHACL engine works.

We tell an engine which nodes to check against which shapes, and it tells us the results. It never looks for
targets itself, so background vocabularies can be looked into without being checked. An engine follows paths,
counts and combines shapes. What a value means, what a query finds and our own checks are the same for both.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from enum import StrEnum
from functools import cached_property
from typing import Protocol

from vocab.rdf.graph import Graph
from vocab.rdf.namespaces import SH
from vocab.rdf.terms import Term, is_iri, text_of
from vocab.shacl.queries import components
from vocab.shacl.structure import all_shapes, inner_shapes
from vocab.validation.data import DataGraph, compile_path
from vocab.validation.results import Check, EngineError, Focus, Progress, Result
from vocab.validation.value_checks import value_checks

_NODES_AT_ONCE = 1000


class EngineName(StrEnum):
    FAST = "fast"
    PYSHACL = "pyshacl"


class Backend(Protocol):
    def start(self, data: DataGraph) -> Callable[[Sequence[Focus]], Iterable[Result]]:
        """Gives the function that checks nodes of `data`."""


class Engine:
    """Runs well-formed `shapes`, with `own_checks` on the shapes that they are given for."""

    def __init__(
        self,
        shapes: Graph,
        name: EngineName = EngineName.FAST,
        own_checks: Mapping[str, Sequence[Check]] | None = None,
        languages: Sequence[str] = (),
    ) -> None:
        self._shapes = shapes
        checks = {
            shape: [*value_checks(shapes, shape), *(own_checks or {}).get(shape, ())]
            for shape in all_shapes(shapes)
        }
        queries: dict[str, list[Check]] = {}
        if (own := components(shapes)) or shapes.subjects(SH.sparql):
            from vocab.validation.sparql import query_checks

            queries = {
                shape: found
                for shape in checks
                if (found := list(query_checks(shapes, shape, own, languages)))
            }
            checks |= {shape: checks[shape] + found for shape, found in queries.items()}
        self._backend: Backend
        if name is EngineName.FAST:
            from vocab.validation.fast_engine import FastBackend

            self._backend = FastBackend(shapes, checks, queries)
        else:
            from vocab.validation.pyshacl_engine import PyshaclBackend

            self._backend = PyshaclBackend(shapes, checks)

    def run(self, data: DataGraph, foci: Collection[Focus], progress: Progress | None = None) -> list[Result]:
        check, waiting, results = self._backend.start(data), list(foci), list[Result]()
        for start in range(0, len(waiting), _NODES_AT_ONCE):
            try:
                results += check(waiting[start : start + _NODES_AT_ONCE])
            except RecursionError:
                raise EngineError("The profile's SHACL cannot be run: its shapes nest too deeply.") from None
            if progress:
                progress(min(start + _NODES_AT_ONCE, len(waiting)), len(waiting))
        if not results:
            return results
        asides = dict.fromkeys(each for each in results if each.is_aside)
        placed = dict.fromkeys(result for each in asides for result in self._at_its_field(each, data))
        return [each for each in results if not each.is_aside] + list(placed)

    def _at_its_field(self, result: Result, data: DataGraph) -> list[Result]:
        """A result from within an `sh:or` or its like, moved out to the property shape that holds that."""
        shapes, around = self._shapes, [result.shape]
        for shape in around:
            if path := shapes.value(shape, SH.path):
                if shape == result.shape:
                    break
                moved = result._replace(
                    shape=shape,
                    severity=text_of(shapes.value(shape, SH.severity) or SH.Violation),
                    property=path if is_iri(path) else None,
                )
                if holders := compile_path(shapes, path, inverse=True)(data, result.focus):
                    return [moved._replace(focus=each) for each in holders]
            else:
                around += [each for each in self._outer[shape] if each not in around]
        return [result]

    @cached_property
    def _outer(self) -> Mapping[str, list[str]]:
        outer = defaultdict(list)
        for shape in all_shapes(self._shapes):
            for inner in inner_shapes(self._shapes, shape):
                outer[inner].append(shape)
        return outer


def by_focus(results: Iterable[Result]) -> Mapping[Term, list[Result]]:
    grouped = defaultdict(list)
    for result in results:
        grouped[result.focus].append(result)
    return grouped
