"""Following a profile's nested shapes through the data, so that each finding keeps its path and severity."""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from vocab.model import Severity, Usage
from vocab.model.mapping import SEVERITIES
from vocab.rdf.graph import Graph
from vocab.rdf.terms import Term, is_blank
from vocab.shacl.compiler import milder
from vocab.validation.results import Focus, Result

_GRAVITY = {iri: severity for severity, iri in SEVERITIES.items()}
_GRAVEST_FIRST = tuple(Severity)
_LONGEST_TRAIL = 8


class Link(NamedTuple):
    """A usage that nests, its properties, and the shapes that its values may follow."""

    usage: Usage
    properties: Sequence[str]
    shapes: Sequence[str]


class Visit(NamedTuple):
    """A node as one shape sees it, within a record."""

    node: Term
    shape: str
    record: Term
    #: The usages that lead from the record to the node. Of a long way, only the last few.
    trail: tuple[Usage, ...] = ()
    #: No finding here is graver than this.
    ceiling: Severity = Severity.ERROR


def severity_of(result: Result) -> Severity:
    return _GRAVITY.get(result.severity, Severity.ERROR)


class Plan:
    """Every node that has to be judged, by every shape that might apply to it."""

    def __init__(
        self,
        data: Graph,
        roots: Iterable[Focus],
        links: Mapping[str, Sequence[Link]],
        is_background: Callable[[Term], bool],
    ) -> None:
        self._data = data
        self.roots = dict.fromkeys(roots)
        self.foci = dict(self.roots) if links else self.roots
        self._inner: dict[Focus, list[tuple[Link, str]]] = defaultdict(list)
        waiting = list(self.roots) if links else []
        for node, shape in waiting:
            for link in links.get(shape, ()):
                for value in dict.fromkeys(v for each in link.properties for v in data.objects(node, each)):
                    if isinstance(value, str) and (data.properties(value) or not is_background(value)):
                        self._inner[node, shape].append((link, value))
                        fresh = [(value, each) for each in link.shapes if (value, each) not in self.foci]
                        self.foci.update(dict.fromkeys(fresh))
                        waiting += fresh

    def visits(self, results: Mapping[Focus, Sequence[Result]]) -> Iterator[Visit]:
        """Each node once for each shape that applies. Of several shapes, the one that fits best applies."""
        if not self._inner:
            yield from (Visit(node, shape, node) for node, shape in self.roots)
            return
        failing: list[set[Focus]] = []

        def misfit(focus: Focus) -> tuple[bool, bool, int]:
            if not failing:
                failing.extend(self._failing(results, each) for each in (Severity.ERROR, Severity.WARNING))
            grave, mild = failing
            return focus in grave, focus in mild, len(results.get(focus, ()))

        # A target with no IRI is easier to find as a part of what nests it.
        parts = {value for inner in self._inner.values() for _, value in inner if is_blank(value)}
        starts = sorted(self.roots, key=lambda focus: focus[0] in parts)
        records = {focus for focus in self.roots if focus[0] not in parts}
        seen: set[Focus] = set()
        later: dict[Severity, deque[Visit]] = {severity: deque() for severity in _GRAVEST_FIRST}
        later[Severity.ERROR] += (Visit(node, shape, node) for node, shape in starts)
        for ceiling, queue in later.items():
            while queue:
                visit = queue.popleft()
                if (focus := (visit.node, visit.shape)) in seen:
                    continue
                seen.add(focus)
                yield visit
                for link, value in reversed(self._inner.get(focus, ())):
                    choices: list[Focus] = [(value, each) for each in link.shapes]
                    inner = min(choices, key=misfit) if results and len(choices) > 1 else choices[0]
                    if inner not in seen and inner not in records:
                        limit = (
                            Severity.ERROR if inner in self.roots else milder(ceiling, link.usage.severity)
                        )
                        trail = (*visit.trail[1 - _LONGEST_TRAIL :], link.usage)
                        nested = Visit(value, inner[1], visit.record, trail, limit)
                        later[limit].appendleft(nested) if limit is ceiling else later[limit].append(nested)

    def _failing(self, results: Mapping[Focus, Sequence[Result]], severity: Severity) -> set[Focus]:
        """The foci that have a finding at least so grave, of their own or in what they nest."""
        failing = {
            focus
            for focus, found in results.items()
            if any(severity_of(result).at_least(severity) for result in found)
        }
        outer = defaultdict(list)
        for focus, inner in self._inner.items():
            for link, value in inner:
                if link.usage.severity.at_least(severity):
                    outer[value].append((focus, link))
        waiting = list(failing)
        for node, _ in waiting:
            for focus, link in outer.get(str(node), ()):
                if focus not in failing and all((node, shape) in failing for shape in link.shapes):
                    failing.add(focus)
                    waiting.append(focus)
        return failing
