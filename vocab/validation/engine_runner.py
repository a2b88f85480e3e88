"""Getting the results for some nodes of a graph, at the least cost."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from itertools import chain

from vocab.model.mapping import SEVERITIES
from vocab.model.minting import child_iri
from vocab.rdf.graph import Graph
from vocab.rdf.namespaces import RDF, SH
from vocab.rdf.terms import Triple
from vocab.shacl.compiler import Compiler
from vocab.shacl.structure import local_shapes
from vocab.validation.background import Background
from vocab.validation.code_lists import CodeList
from vocab.validation.engine import Engine, EngineName, Focus, Result
from vocab.validation.screening import Screen

# pyshifty takes half the time per node on this many as on thousands.
_NODES_AT_ONCE = 50

#: Told how many of something are done, and of how many.
Progress = Callable[[int, int], None]


class EngineRunner:
    """Judges nodes by the shapes in `entries`."""

    def __init__(
        self,
        rules: Compiler,
        entries: Collection[str],
        background: Background,
        engine: EngineName,
        threads: int,
    ) -> None:
        self._rules, self._background, self._threads = rules, background, threads
        self.engine = Engine(rules.graph, entries, engine)
        # Whoever asks for pySHACL wants its word on every node.
        self._screen = Screen(rules.graph, entries, background) if engine is EngineName.FAST else None
        self._local = local_shapes(rules.graph)
        self.is_local = self._local.issuperset(entries)
        self._looks_at_classes = bool(rules.graph.subjects(SH["class"]))
        #: For each usage with schemes, the values that they list.
        self.lists = self._code_lists()
        self._list_checks = {
            shape: checks
            for shape, usages in rules.usages.items()
            if (
                checks := [
                    (u, rules.properties_of(u), self.lists[u.iri]) for u in usages if u.iri in rules.lists
                ]
            )
        }

    def results(self, data: Graph, foci: Collection[Focus], progress: Progress | None = None) -> list[Result]:
        screen = self._screen
        suspects = [focus for focus in foci if not (screen and screen.passes(data, *focus))]
        results = [
            each for each in self.run(self.engine, data, suspects, progress) if not self._is_listed(each)
        ]
        return results + list(self._unlisted(data, foci)) if self._list_checks else results

    def run(
        self, engine: Engine, data: Graph, foci: Sequence[Focus], progress: Progress | None = None
    ) -> list[Result]:
        """An engine is shown only the nodes' own statements, where their shapes look no further."""
        near = [focus for focus in foci if focus[1] in self._local]
        far = [focus for focus in foci if focus[1] not in self._local]
        results = engine.run(self._with_background(list(data), data, far), far) if far else []
        step = _NODES_AT_ONCE if engine.name is EngineName.FAST else 10 * _NODES_AT_ONCE

        def judge(start: int) -> list[Result]:
            some = near[start : start + step]
            return engine.run(self._surroundings(data, some), some)

        if len(near) <= step:
            return results + judge(0) if near else results
        starts = range(0, len(near), step)
        # pyshifty lets go of the interpreter while it works.
        pool = ThreadPoolExecutor(self._threads)
        try:
            for start, found in zip(starts, pool.map(judge, starts), strict=True):
                results += found
                if progress:
                    progress(min(start + step, len(near)), len(near))
        finally:
            pool.shutdown(cancel_futures=True)
        return results

    def _surroundings(self, data: Graph, foci: Sequence[Focus]) -> list[Triple]:
        triples = [
            (node, predicate, value)
            for node in dict.fromkeys(node for node, _ in foci)
            if isinstance(node, str)
            for predicate, values in data.properties(node).items()
            for value in values
        ]
        if self._looks_at_classes:
            mentioned = {value for _, _, value in triples if isinstance(value, str)}
            triples += [(node, RDF.type, kind) for node in mentioned for kind in data.objects(node, RDF.type)]
            return self._with_background(triples, data, foci)
        return triples + list(self._background.about(node for node, _ in foci))

    def _with_background(self, triples: list[Triple], data: Graph, foci: Iterable[Focus]) -> list[Triple]:
        values = chain((value for _, _, value in triples), (node for node, _ in foci))
        triples += list(self._background.about({each for each in values if isinstance(each, str)}))
        return triples + list(self._background.hierarchy_above(triples, data))

    def _code_lists(self) -> Mapping[str, CodeList]:
        document = self._rules.document
        by_schemes: dict[tuple[str, ...], CodeList] = {}
        lists = {}
        for usage in chain.from_iterable(self._rules.usages.values()):
            if schemes := tuple(scheme.iri for scheme in document.schemes_for(usage)):
                if schemes not in by_schemes:
                    by_schemes[schemes] = CodeList([v for each in schemes for v in document.values_of(each)])
                lists[usage.iri] = by_schemes[schemes]
        return lists

    def _is_listed(self, result: Result) -> bool:
        """A value that follows none of a usage's rules may still be in one of its lists."""
        usage, facet = self._rules.facets.get(result.shape, (None, ""))
        return bool(usage and facet == "scheme" and (result.value or "") in self.lists[usage.iri])

    def _unlisted(self, data: Graph, foci: Iterable[Focus]) -> Iterator[Result]:
        for node, shape in foci:
            held = data.properties(node)
            for usage, properties, listed in self._list_checks.get(shape, ()):
                wrong = [value for name in properties for value in held.get(name, ()) if value not in listed]
                for value in dict.fromkeys(wrong) if wrong else ():
                    facet, severity = child_iri(usage.iri, "_scheme"), SEVERITIES[usage.severity]
                    yield Result(node, facet, SH.OrConstraintComponent, severity, usage.element, value, "")
