"""Why a value failed `sh:node`, `sh:or` or their like. An engine says only that it did."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping

from vocab.rdf.graph import Graph
from vocab.rdf.namespaces import SH
from vocab.rdf.terms import Term
from vocab.shacl.structure import all_shapes, looks_at_properties
from vocab.validation.data import DataGraph
from vocab.validation.engine import Engine, by_focus
from vocab.validation.results import Focus, Result

_DEEPEST = 6
_PARAMETERS = {
    SH.NodeConstraintComponent: SH.node,
    SH.AndConstraintComponent: SH["and"],
    SH.OrConstraintComponent: SH["or"],
    SH.XoneConstraintComponent: SH.xone,
}


class Causes:
    def __init__(self, shapes: Graph, engine: Engine) -> None:
        self._engine = engine
        #: For a shape and a component, the inner shapes of each of its constraints.
        self._inner: dict[tuple[str, str], list[list[str]]] = {}
        for shape in all_shapes(shapes):
            for component, parameter in _PARAMETERS.items():
                values = shapes.objects(shape, parameter)
                lists = [[each] if parameter == SH.node else shapes.members(each) for each in values]
                inner = [[each for each in members if isinstance(each, str)] for members in lists]
                # One plain constraint on a value is best put in words as it stands.
                if len(inner) > 1 or any(looks_at_properties(shapes, members) for members in inner):
                    self._inner[shape, component] = inner
        entries = {each for inner in self._inner.values() for members in inner for each in members}
        self._sources = {entry: {entry, *shapes.objects(entry, SH.property)} for entry in entries}

    def find(self, results: Iterable[Result], data: DataGraph) -> Mapping[Focus, list[Result]]:
        """The results of each inner shape for the values that failed, and so on inwards."""
        found: dict[Focus, list[Result]] = {}
        for _ in range(_DEEPEST):
            wanted = list(
                dict.fromkeys(f for result in results for f in self._foci(result) if f not in found)
            )
            if not wanted:
                break
            results = list(
                dict.fromkeys(each for each in self._engine.run(data, wanted) if not each.is_aside)
            )
            by_node = by_focus(results)
            for node, shape in wanted:
                found[node, shape] = [each for each in by_node[node] if each.shape in self._sources[shape]]
        return found

    def failed(
        self, result: Result, found: Mapping[Focus, list[Result]]
    ) -> list[tuple[list[str], list[Result]]]:
        """For each constraint that may be behind `result`, its inner shapes and the nearest one's results."""
        outcomes = []
        for members in self._inner.get((result.shape, result.component), ()):
            inside = [found.get((result.value or "", member), []) for member in members]
            if result.component in (SH.NodeConstraintComponent, SH.AndConstraintComponent):
                causes = [cause for each in inside for cause in each]
            else:
                causes = min(inside, key=_distance)
            if causes:
                outcomes.append((members, causes))
        return outcomes

    def _foci(self, result: Result) -> Iterator[Focus]:
        value: Term | None = result.value
        for members in self._inner.get((result.shape, result.component), ()) if value is not None else ():
            yield from ((value or "", member) for member in members)


def _distance(results: list[Result]) -> tuple[bool, int]:
    """A value of the wrong sort altogether is further from a shape than one with faulty parts."""
    return any(result.value == result.focus for result in results), len(results)
