"""Checking a graph of records against a profile."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache

from vocab.findings import Finding, Report
from vocab.model import Document, Severity
from vocab.rdf.graph import Graph
from vocab.rdf.namespaces import RDF, SH, compact
from vocab.rdf.terms import Literal, Term, is_iri, sort_key, text_of
from vocab.shacl.compiler import Compiler, milder
from vocab.shacl.structure import shapes_within
from vocab.validation.background import Background
from vocab.validation.causes import Causes
from vocab.validation.engine import EngineName, Focus, Result
from vocab.validation.engine_runner import EngineRunner, Progress
from vocab.validation.messages import Messages, Scene
from vocab.validation.near_misses import near_misses
from vocab.validation.nesting import Link, Plan, Visit, severity_of
from vocab.validation.record_names import RecordNames
from vocab.validation.targets import Targets, top_level
from vocab.wording import listing, quoted

NOTHING_CHECKED = "Nothing was checked"
_GRAVITY = list(Severity)


class Validator:
    """A profile made ready to check records. Build it once; any thread may use it.

    With no `profiles`, all that the document defines apply. Rules may look into `background`, such as the
    classes of a code list's values, but nothing in it is judged.
    """

    def __init__(
        self,
        document: Document,
        profiles: Sequence[str] | None = None,
        *,
        background: Sequence[Graph] = (),
        engine: str = EngineName.FAST,
        languages: Sequence[str] = (),
        threads: int = 1,
    ) -> None:
        self._rules = rules = Compiler(document, profiles, background)
        self.document, self.profiles, self._languages = rules.document, rules.profiles, languages
        self._background = Background(self.document, background)
        self._targets = Targets(rules.graph)
        self._untargeted = [shape.iri for shape in rules.untargeted()]
        entries = {*rules.shapes, *self._targets.shapes}
        self._judge = judge = EngineRunner(rules, entries, self._background, EngineName(engine), threads)
        self._fields = {
            shape: [(usage, rules.properties_of(usage)) for usage in usages]
            for shape, usages in rules.usages.items()
        }
        self._links = {
            shape: links
            for shape, fields in self._fields.items()
            if (
                links := [
                    Link(u, properties, inner) for u, properties in fields if (inner := rules.nested_in(u))
                ]
            )
        }
        self._known = {each for _, _, each in rules.graph if is_iri(each)}
        self._filled = lru_cache(maxsize=1024)(self._find_filled)
        self._owners: dict[Term, list[str]] = defaultdict(list)
        for shape in rules.shapes:
            for part in (shape, *rules.graph.objects(shape, SH.property)):
                self._owners[part].append(shape)
        self._owners.update({facet: [usage.shape or ""] for facet, (usage, _) in rules.facets.items()})
        #: What the profile leaves unchecked, whatever the records.
        self.notes = [*rules.notes, *self._idle_shapes()]
        self._causes = Causes(rules.graph, judge.engine.name)
        self._messages = Messages(rules, judge.lists, self._causes, self._background, languages)

    @property
    def may_run_long(self) -> bool:
        """Whether the profile has queries, recursion or backtracking patterns that some data makes slow."""
        return self._judge.engine.name is EngineName.PYSHACL or not self._judge.is_local

    def validate(
        self,
        graph: Graph,
        file: str = "",
        *,
        resource: str | None = None,
        shape: str | None = None,
        progress: Progress | None = None,
    ) -> Report:
        """With `resource`, that node is the record: `shape` applies to it, or else a profile's first shape
        if the profile has no target."""
        plan = Plan(graph, self._roots(graph, resource, shape), self._links, self._background.describes)
        report = Report(checked=len({node for node, _ in plan.roots}), notes=list(self.notes))
        if not report.checked:
            report.notes.append(self._why_nothing(graph, file))
            return report
        results = self._judge.results(graph, plan.foci, progress)
        owned: dict[Focus, list[Result]] = defaultdict(list)
        others = []
        for result in results:
            owners = (
                each for each in self._owners.get(result.shape, ()) if (result.focus, each) in plan.foci
            )
            if owner := next(owners, None):
                owned[result.focus, owner].append(result)
            else:
                others.append((result, Visit(result.focus, result.shape, result.focus)))
        visits = list(plan.visits(owned))
        self._survey(graph, visits, report)
        if results:
            placed = [(each, visit) for visit in visits for each in owned.get((visit.node, visit.shape), ())]
            report.findings = self._findings(placed + others, plan, graph, file)
        return report

    def _findings(
        self, placed: list[tuple[Result, Visit]], plan: Plan, graph: Graph, file: str
    ) -> list[Finding]:
        """Record by record, in the order of the file."""
        results = [result for result, _ in placed]
        inner = self._causes.find(results, lambda engine, foci: self._judge.run(engine, graph, foci))
        scene = Scene(graph, RecordNames(graph, self.document, self._languages), inner)
        found: dict[Term, list[Finding]] = {node: [] for node, _ in plan.roots}
        outside_schemes = set()
        for result, visit in placed:
            finding = self._finding(result, visit, file, scene)
            if finding.rule == "scheme":
                # A scheme's rule is several constraints, and a value may break them all.
                if (key := (visit.record, finding.node, finding.usage, finding.value)) in outside_schemes:
                    continue
                outside_schemes.add(key)
            found.setdefault(visit.record, []).append(finding)
        return [
            each for findings in found.values() if findings for each in sorted(findings, key=_reading_order)
        ]

    def _roots(self, graph: Graph, resource: str | None, shape: str | None) -> Iterator[Focus]:
        if resource and shape in self._rules.shapes:
            yield resource, str(shape)
        else:
            for first in self._untargeted:
                elements = {each for _, properties in self._fields[first] for each in properties}
                nesting = {each for link in self._links.get(first, ()) for each in link.properties}
                records = [resource] if resource else top_level(graph, elements, nesting)
                yield from ((record, first) for record in records)
        yield from self._targets.find(graph, self._background.graphs)

    def _idle_shapes(self) -> Iterator[str]:
        rules = self._rules
        applied = {*shapes_within(rules.graph, self._targets.shapes), *self._untargeted}
        applied.update(each for fields in self._fields.values() for u, _ in fields for each in u.value_shapes)
        if idle := [iri for iri, usages in rules.usages.items() if usages and iri not in applied]:
            names = listing(quoted(self.document.label(rules.shapes[iri], self._languages)) for iri in idle)
            yield f"Nothing is checked by {names}: a shape needs a target class, or a usage that nests it."

    def _survey(self, graph: Graph, visits: Iterable[Visit], report: Report) -> None:
        """Count the fields that are filled, and note those that seem to be filled under a wrong name."""
        coverage, notes = report.coverage, dict[str, None]()
        # Records from one source mostly have the same properties, so each such set is looked at once.
        alike = Counter((visit.shape, tuple(graph.properties(visit.node))) for visit in visits)
        for (shape, held), times in alike.items():
            filled, doubts = self._filled(shape, held)
            for iri in filled:
                coverage[iri] = coverage.get(iri, 0) + times
            notes |= doubts
        report.notes += notes

    def _find_filled(self, shape: str, held: tuple[str, ...]) -> tuple[list[str], dict[str, None]]:
        filled, lacking = [shape], list[str]()
        for usage, properties in self._fields.get(shape, ()):
            if set(properties).isdisjoint(held):
                lacking += properties
            else:
                filled.append(usage.iri)
        return filled, dict.fromkeys(near_misses(held, lacking, self._known))

    def _finding(self, result: Result, visit: Visit, file: str, scene: Scene) -> Finding:
        usage, _ = self._rules.facets.get(result.shape, (None, ""))
        wording = self._messages.word(result, [self._messages.label_of(each) for each in visit.trail], scene)
        return Finding(
            file=file,
            record=text_of(visit.record),
            record_label="" if isinstance(visit.record, Literal) else scene.names.label(visit.record),
            node=result.focus,
            property=result.property or (usage.element if usage else None),
            value=result.value,
            severity=milder(severity_of(result), visit.ceiling),
            usage=usage.iri if usage else None,
            source_shape=result.shape,
            component=result.component,
            **wording._asdict(),
        )

    def _why_nothing(self, graph: Graph, file: str) -> str:
        where = f"{NOTHING_CHECKED} in {file}" if file else NOTHING_CHECKED
        if not self._rules.shapes and not self._targets.shapes:
            return f"{where}: the schema holds no profile with any rules."
        if not graph:
            return f"{where}: it holds no statements."
        held = {kind for node in graph.subjects(RDF.type) for kind in graph.objects(node, RDF.type)}
        wanted = [compact(iri) for iri in self._targets.classes if is_iri(iri)]
        applies = f"things of the class {listing(wanted, 'or')}" if wanted else "things that are not there"
        kinds = listing(sorted(compact(each) for each in held if is_iri(each)))
        return f"{where}: the profile applies to {applies}, and " + (
            f"the records are of the class {kinds}." if kinds else "no record states its class."
        )


def _reading_order(finding: Finding) -> tuple[object, ...]:
    value = sort_key(finding.value or "")
    return _GRAVITY.index(finding.severity), finding.label, finding.rule, value, finding.message
