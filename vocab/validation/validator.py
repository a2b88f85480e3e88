"""Checking a graph of records against a profile."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from copy import copy
from functools import cached_property, lru_cache, partial

from vocab.findings import Finding, Report
from vocab.model import Document, Severity, Usage
from vocab.model.embedded_terms import is_deactivated
from vocab.model.value_classes import classes_by_scheme
from vocab.rdf.graph import Graph
from vocab.rdf.namespaces import RDF, SH, compact
from vocab.rdf.patterns import may_backtrack
from vocab.rdf.terms import Literal, Term, is_iri, sort_key, text_of
from vocab.schemes.lookup import PublishedValues, SchemeLookup
from vocab.shacl.compiler import Compiler, milder
from vocab.shacl.structure import QUERIES, looks_past_values, shape_name, shapes_within
from vocab.validation.background import Background
from vocab.validation.causes import Causes
from vocab.validation.code_lists import CodeLists
from vocab.validation.data import DataGraph
from vocab.validation.engine import Engine, EngineName
from vocab.validation.looked_up_values import LookedUpValues, PatientLookup
from vocab.validation.messages import Messages, Scene
from vocab.validation.near_misses import near_misses
from vocab.validation.nesting import Link, Plan, Visit, severity_of
from vocab.validation.reach import Reach, wholes
from vocab.validation.record_names import RecordNames
from vocab.validation.results import Focus, Progress, Result
from vocab.validation.targets import Targets, top_level
from vocab.validation.uniqueness import SeenValues, without_provisional
from vocab.validation.usage_checks import own_checks
from vocab.wording import listing, quoted

NOTHING_CHECKED = "Nothing was checked"
_GRAVITY = list(Severity)


class Validator:
    """A profile made ready to check records. Build it once; any thread may use it.

    With no `profiles`, all that the document defines apply. Rules may look into `background`, such as the
    classes of a code list's values, but nothing in it is judged. `lookup` is the registry that has the values
    of large schemes.
    """

    def __init__(
        self,
        document: Document,
        profiles: Sequence[str] | None = None,
        *,
        background: Sequence[Graph] = (),
        engine: str = EngineName.FAST,
        languages: Sequence[str] = (),
        background_names: Sequence[str] = (),
        lookup: SchemeLookup | None = None,
    ) -> None:
        self._rules = rules = Compiler(document, profiles, background, has_lookup=lookup is not None)
        self._lookup = PatientLookup(lookup) if lookup else None
        self.document, self.profiles, self._languages = rules.document, rules.profiles, languages
        self._background = Background(self.document, background, background_names)
        self._asked_classes = classes_by_scheme(self.document)
        self._targets = Targets(rules.graph)
        self._untargeted = [shape.iri for shape in rules.untargeted()]
        self._lists = lists = CodeLists(self.document)
        self._engine = Engine(rules.graph, EngineName(engine), own_checks(rules, lists, languages), languages)
        self._reach = Reach(rules.graph)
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
        #: For each usage whose values no two records may share, its properties.
        self.unique = {u.iri: names for each in self._fields.values() for u, names in each if u.is_unique}
        self._known = {each for _, _, each in rules.graph if is_iri(each)}
        self._filled = lru_cache(maxsize=1024)(self._find_filled)
        self._owners: dict[Term, list[str]] = defaultdict(list)
        for shape in rules.shapes:
            for part in (shape, *rules.graph.objects(shape, SH.property)):
                self._owners[part].append(shape)
        self._owners.update({facet: [usage.shape or ""] for facet, (usage, _) in rules.facets.items()})
        flaws = rules.all_flaws()
        unrun = [each.message for each in flaws if each.severity is not Severity.INFO]
        #: What the profile leaves unchecked, whatever the records.
        self.not_run = [*rules.notes, *unrun, *self._idle_shapes()]
        self.notes = [*self.not_run, *self._switched_off()]
        self._causes = Causes(rules.graph, self._engine)
        self._messages = Messages(rules, lists, self._causes, self._background, languages)

    def knowing(self, published: PublishedValues) -> Validator:
        """The same rules, with these values in their background too. It is quick to make."""
        twin = copy(self)
        twin._background = self._background.with_values(published)
        twin._messages = Messages(self._rules, self._lists, self._causes, twin._background, self._languages)
        return twin

    @property
    def looks_values_up(self) -> bool:
        """Whether its verdict on a record can change with what a registry publishes."""
        return bool(self._rules.looked_up)

    @cached_property
    def may_run_long(self) -> bool:
        """Whether the profile has queries, paths, nested SHACL or patterns that some data makes slow."""
        graph = self._rules.graph
        return (
            any(graph.subjects(each) for each in QUERIES)
            or any(
                may_backtrack(text_of(p))
                for each in graph.subjects(SH.pattern)
                for p in graph.objects(each, SH.pattern)
            )
            or any(looks_past_values(graph, each) for each in graph.subjects(SH.path))
        )

    def validate(
        self,
        graph: Graph,
        file: str = "",
        *,
        resource: str | None = None,
        shape: str | None = None,
        progress: Progress | None = None,
        properties: Collection[str] | None = None,
        among_others: bool = False,
    ) -> Report:
        """With `resource`, that node is the record: `shape` applies to it, or else a profile's first shape
        if the profile has no target. With `properties`, findings on any others are left out.

        With `among_others`, each value that must be unique is a provisional finding, which the caller
        settles against the other records: see `vocab.validation.uniqueness`.
        """
        data, names = (
            DataGraph(graph, self._background.graph),
            RecordNames(graph, self.document, self._languages),
        )
        plan = Plan(graph, self._roots(data, resource, shape), self._links, self._background.describes)
        report = Report(
            len({node for node, _ in plan.roots}), notes=list(self.notes), not_run=list(self.not_run)
        )
        report.not_reached = self._reach.unreached(data, plan.foci, names, file)
        if not report.checked:
            report.notes.append(self._why_nothing(graph, file))
            return report
        looked_up = self._look_up(graph)
        if classes := self._classes_of(looked_up):
            data = DataGraph(graph, self._background.with_values(PublishedValues(classes, {})).graph)
        data.looked_up = looked_up
        results = self._engine.run(data, plan.foci, progress)
        unchecked = self._not_looked_up(looked_up)
        report.notes += unchecked
        report.not_run += unchecked
        if properties is not None:
            results = [each for each in results if each.property is None or each.property in properties]
        owned, others = self._by_owner(results, plan)
        visits = list(plan.visits(without_provisional(owned) if self.unique else owned))
        self._survey(graph, visits, report)
        whole = (lambda _: resource or "") if resource else wholes(graph, plan.roots)
        report.records = len({whole(visit.record) for visit in visits})
        if results:
            placed = [(each, visit) for visit in visits for each in owned.get((visit.node, visit.shape), ())]
            others = self._within_values(others, visits, graph)
            lists = {scheme: each.listed for scheme, each in looked_up.items()}
            scene = Scene(graph, names, self._causes.find(results, data), lists)
            report.findings = self._findings(placed + others, plan, scene, file, whole)
        if self.unique and not among_others:
            report.findings = SeenValues().settle(report.findings)
            alone = self._uniqueness_not_run(report) if resource else []
            report.notes += alone
            report.not_run += alone
        return report

    def _uniqueness_not_run(self, report: Report) -> list[str]:
        """What to say where a record could not be compared with the others."""
        usages = (self.document.all(Usage)[iri] for iri in self.unique if iri in report.coverage)
        return [
            f"{self._messages.label_of(each)}: it was not compared with other records, and must be unique."
            for each in usages
        ]

    def visits(self, graph: Graph, *, resource: str | None = None, shape: str | None = None) -> list[Visit]:
        """Each thing that `validate` would judge, with its shape and the record that it is in."""
        data = DataGraph(graph, self._background.graph)
        plan = Plan(graph, self._roots(data, resource, shape), self._links, self._background.describes)
        has_choice = any(len(link.shapes) > 1 for links in self._links.values() for link in links)
        data.looked_up = self._look_up(graph) if has_choice else {}
        results = self._engine.run(data, plan.foci, None) if has_choice and plan.foci else []
        return list(plan.visits(self._by_owner(results, plan)[0]))

    def _by_owner(
        self, results: Iterable[Result], plan: Plan
    ) -> tuple[dict[Focus, list[Result]], list[tuple[Result, Visit]]]:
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
        return owned, others

    def _within_values(
        self, others: list[tuple[Result, Visit]], visits: Sequence[Visit], graph: Graph
    ) -> list[tuple[Result, Visit]]:
        """A property shape inside another judges a field's values. What it finds is their records'."""
        rules, holders = self._rules, defaultdict[Focus, list[Visit]](list)
        for facet, (usage, _) in rules.facets.items() if others else ():
            for inner in map(text_of, rules.graph.objects(facet, SH.property)):
                for visit in (each for each in visits if each.shape == usage.shape):
                    within = visit._replace(trail=(*visit.trail, usage))
                    for value in {
                        v for p in rules.properties_of(usage) for v in graph.objects(visit.node, p)
                    }:
                        holders[value, inner].append(within)
        placed = [each for each in others if (each[0].focus, each[0].shape) not in holders]
        distinct = {(r.focus, r.shape, r.component, r.value): r for r, _ in others}.values()
        return placed + [
            (each, visit) for each in distinct for visit in holders.get((each.focus, each.shape), ())
        ]

    def _look_up(self, graph: Graph) -> dict[str, LookedUpValues]:
        """Asks about all the records' values at once, since a registry may be far away."""
        rules = self._rules
        return {
            scheme: LookedUpValues(
                self._lookup,
                scheme,
                (
                    value
                    for each in properties
                    for node in graph.subjects(each)
                    for value in graph.objects(node, each)
                ),
            )
            for scheme, usages in rules.looked_up.items()
            for properties in [{each for usage in usages for each in rules.properties_of(usage)}]
            if self._lookup
        }

    def _classes_of(self, looked_up: Mapping[str, LookedUpValues]) -> Graph:
        """As for the lists that the profile holds, a value is of the classes that its field asks for."""
        return Graph(
            (value.iri, RDF.type, each)
            for scheme, values in looked_up.items()
            for each in self._asked_classes.get(scheme, ())
            for value in values.found
        )

    def _not_looked_up(self, looked_up: Mapping[str, LookedUpValues]) -> list[str]:
        label = partial(self.document.label, languages=self._languages)
        sentences = (
            f"{label(usage)}: its values were not checked against {label(scheme)}. {values.failure}"
            for scheme, values in looked_up.items()
            if values.failure
            for usage in self._rules.looked_up[scheme]
        )
        return list(dict.fromkeys(sentences))

    def _findings(
        self,
        placed: list[tuple[Result, Visit]],
        plan: Plan,
        scene: Scene,
        file: str,
        whole: Callable[[Term], Term],
    ) -> list[Finding]:
        """Record by record, in the order of the file."""
        found: dict[Term, list[Finding]] = {node: [] for node, _ in plan.roots}
        outside_schemes = set()
        for result, visit in placed:
            finding = self._finding(result, visit, file, scene, whole(visit.record))
            if finding.rule == "scheme":
                # A scheme's rule is several constraints, and a value may break them all.
                if (key := (visit.record, finding.node, finding.usage, finding.value)) in outside_schemes:
                    continue
                outside_schemes.add(key)
            found.setdefault(visit.record, []).append(finding)
        return [
            each
            for findings in found.values()
            if findings
            for each in sorted(_without_repeats(findings), key=_reading_order)
        ]

    def _roots(self, data: DataGraph, resource: str | None, shape: str | None) -> Iterator[Focus]:
        if resource and shape in self._rules.shapes:
            yield resource, str(shape)
        else:
            for first in self._untargeted:
                elements = {each for _, properties in self._fields[first] for each in properties}
                nesting = {each for link in self._links.get(first, ()) for each in link.properties}
                records = [resource] if resource else top_level(data.records, elements, nesting)
                yield from ((record, first) for record in records)
        yield from self._targets.find(data)

    def _idle_shapes(self) -> Iterator[str]:
        rules = self._rules
        applied = {*shapes_within(rules.graph, self._targets.shapes), *self._untargeted}
        applied.update(each for fields in self._fields.values() for u, _ in fields for each in u.value_shapes)
        if idle := [iri for iri, usages in rules.usages.items() if usages and iri not in applied]:
            names = listing(quoted(self.document.label(rules.shapes[iri], self._languages)) for iri in idle)
            yield f"Nothing is checked by {names}: a shape needs a target class, or a usage that nests it."

    def _switched_off(self) -> Iterator[str]:
        graph, facets = self._rules.graph, self._rules.facets
        if off := [each for each in graph.subjects(SH.deactivated) if is_deactivated(graph, each)]:
            names = (
                self.document.label(facets[each][0], self._languages)
                if each in facets
                else shape_name(graph, each)
                for each in off
            )
            yield f"The profile switches off rules at {listing(dict.fromkeys(names), most=3)}."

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

    def _finding(self, result: Result, visit: Visit, file: str, scene: Scene, whole: Term) -> Finding:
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
            part_of=None if whole == visit.record else text_of(whole),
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
        applies = f"things of the class {listing(wanted, 'or')}" if wanted else "what its targets select"
        kinds = listing(sorted(compact(each) for each in held if is_iri(each)))
        return f"{where}: the profile applies to {applies}, and " + (
            f"the records are of the class {kinds}." if kinds else "no record states its class."
        )


def _without_repeats(findings: list[Finding]) -> list[Finding]:
    """A link that is outside its field's list need not also be told that it lacks the field's class."""
    outside = {(f.node, f.property, f.value, f.severity) for f in findings if f.rule == "scheme"}
    return [
        f for f in findings if f.rule != "class" or (f.node, f.property, f.value, f.severity) not in outside
    ]


def _reading_order(finding: Finding) -> tuple[object, ...]:
    value = sort_key(finding.value or "")
    return _GRAVITY.index(finding.severity), finding.label, finding.rule, value, finding.message
