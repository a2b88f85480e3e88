"""Repairs records that are graphs: a file of RDF, an entry, or what a crosswalk has read."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Hashable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from vocab.findings import Finding
from vocab.rdf.graph import Graph
from vocab.rdf.namespaces import RDF, XSD
from vocab.rdf.terms import Literal, Term, Triple, is_blank, text_of
from vocab.repair.fields import FieldRepairer, Reason
from vocab.repair.plans import Correction, FieldPlan, Outcome, Plan
from vocab.repair.repairer import Repairer, added_findings
from vocab.repair.survey import RecordValues, removed_records
from vocab.validation.record_names import RecordNames
from vocab.wording import quoted


@dataclass(slots=True)
class GraphRepair:
    """`graph` is the very graph that was given, if there are no corrections, and otherwise a new one."""

    graph: Graph
    corrections: list[Correction] = field(default_factory=list)
    #: The values that stand in place of each changed statement's, and the statements that replace none.
    replaced: dict[Triple, list[Term]] = field(default_factory=dict)
    added: list[Triple] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


class _Place(NamedTuple):
    """A field of one thing, which is a record or is nested in one."""

    record: str
    node: str
    field: FieldRepairer


def graph_records(
    repairer: Repairer,
    graph: Graph,
    *,
    resource: str | None = None,
    shape: str | None = None,
    key: Hashable = None,
) -> list[RecordValues]:
    """For a `Survey`. Each record's key is its node, unless a `key` is given."""
    values: dict[str, dict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
    missing: dict[str, list[str]] = defaultdict(list)
    for place in _places(repairer, graph, resource, shape):
        record, usage = resource or place.record, place.field.field.usage
        if held := [value for _, _, value in _statements(graph, place)]:
            values[record][usage] += (text_of(each) for each in held if _is_text(each))
        else:
            missing[record].append(usage)
    records = dict.fromkeys((*values, *missing))
    return [RecordValues(each if key is None else key, dict(values[each]), missing[each]) for each in records]


def repair_graph(
    plan: Plan,
    graph: Graph,
    file: str = "",
    *,
    resource: str | None = None,
    shape: str | None = None,
    origins: Mapping[Triple, str] | None = None,
    records: Collection[str] | None = None,
) -> GraphRepair:
    """`resource` and `shape` are as for `Validator.validate`. `origins` has each statement's source field.

    With `records`, the values of the others are left alone.
    Duplicates are removed only among the graph's own records. Across graphs, use `removed_records`.
    """
    validator = plan.repairer.validator
    repair = _Repair(plan, graph, file, resource, shape, origins or {}, records)

    def findings(of: GraphRepair) -> list[Finding]:
        return validator.validate(of.graph, resource=resource, shape=shape).findings

    result = repair.run(())
    if not any(each.step is None for each in result.corrections) or not (after := findings(result)):
        return result
    # A record forgoes its certain repairs if they would break a rule on several values together.
    by_recipe = repair.run(repair.records)
    before = findings(by_recipe)
    if not (added := added_findings(before, after)):
        return result
    result = repair.run({each.record for each in added})
    return by_recipe if added_findings(before, findings(result)) else result


class _Repair:
    def __init__(
        self,
        plan: Plan,
        graph: Graph,
        file: str,
        resource: str | None,
        shape: str | None,
        origins: Mapping[Triple, str],
        records: Collection[str] | None,
    ) -> None:
        self._plan, self._graph, self._file, self._origins = plan, graph, file, origins
        places = _places(plan.repairer, graph, resource, shape)
        self._places = [each for each in places if records is None or each.record in records]
        self.records = {each.record for each in self._places}
        self._names = RecordNames(graph, plan.repairer.document)
        is_removing = plan.removes_records and resource is None
        self._removed = removed_records(plan, graph_records(plan.repairer, graph)) if is_removing else {}

    def run(self, by_recipe_alone: Collection[str]) -> GraphRepair:
        result = GraphRepair(self._graph)
        gone = self._remove_records(result)
        for place in (each for each in self._places if each.record not in gone):
            plan = self._plan.recipe_alone if place.record in by_recipe_alone else self._plan
            if not self._replace_values(plan, place, result):
                self._fill(plan.for_field(place.field.field.usage), place, result)
        if result.corrections:
            result.graph = Graph(
                (s, p, new) for s, p, o in self._graph for new in result.replaced.get((s, p, o), (o,))
            )
            result.graph.update(result.added)
            result.graph.prefixes = dict(self._graph.prefixes)
        return result

    def _remove_records(self, result: GraphRepair) -> set[str]:
        gone: set[str] = set()
        referrers = defaultdict(set)
        for subject, _, value in self._graph if self._removed else ():
            referrers[value].add(subject)
        for key, (step, text) in self._removed.items():
            statements = self._graph.describe(record := str(key))
            own = {subject for subject, _, _ in statements}
            if any(referrers[each] - own for each in own):
                name = quoted(self._names.label(record) or record)
                result.notes.append(
                    f"The duplicate {name} was not removed, since something else refers to it."
                )
                continue
            gone.add(record)
            result.replaced |= {each: [] for each in statements}
            result.corrections.append(
                self._correction(record, step.field, text, Outcome((), Reason.RECIPE, step))
            )
        return gone

    def _replace_values(self, plan: Plan, place: _Place, result: GraphRepair) -> bool:
        """Tells whether the field has a value afterwards."""
        is_filled = False
        for triple in _statements(self._graph, place):
            old = triple[2]
            if triple not in result.replaced and _is_text(old):
                language = old.language if isinstance(old, Literal) else ""
                outcome, terms = _replacement(plan.for_field(place.field.field.usage, language), old)
                held = self._graph.objects(*triple[:2])
                if old not in terms or any(each not in held for each in terms):
                    if outcome.step is None and terms[0] in held:
                        outcome = Outcome((), Reason.REPEATED)
                    result.replaced[triple] = terms
                    origin = self._origins.get(triple, "")
                    result.corrections.append(
                        self._correction(place.record, place.field.name, text_of(old), outcome, origin)
                    )
            is_filled |= result.replaced.get(triple) != []
        return is_filled

    def _fill(self, plan: FieldPlan, place: _Place, result: GraphRepair) -> None:
        if plan.default and plan.default.values:
            field = place.field.field
            stated = {text_of(each): each for each in field.defaults}
            terms = (stated.get(each) or place.field.term(each) for each in plan.default.values)
            result.added += ((place.node, field.properties[0], each) for each in terms)
            result.corrections.append(self._correction(place.record, place.field.name, "", plan.default))

    def _correction(self, record: str, name: str, old: str, outcome: Outcome, origin: str = "") -> Correction:
        where = self._file, "" if is_blank(record) else record, self._names.label(record), None, origin
        return Correction(name, old, outcome.values, outcome.reason or Reason.DATATYPE, outcome.step, *where)


def _replacement(plan: FieldPlan, old: Term) -> tuple[Outcome, list[Term]]:
    field, outcome = plan.field, plan.outcome(text_of(old))
    if outcome.reason is Reason.SPACES and isinstance(old, Literal):
        old = old._replace(text=outcome.values[0])
    elif outcome.reason:
        return outcome, [field.term(each, old) for each in outcome.values]
    # Right text may still be the wrong kind of value: a date without its datatype, or a link given as text.
    if plan.is_certain_too and not (isinstance(old, Literal) and old.language):
        new = field.term(text_of(old), old)
        if new != old and text_of(new) == text_of(old) and field.faults(old) and not field.faults(new):
            return outcome, [new]
    return outcome, [old]


def _places(repairer: Repairer, graph: Graph, resource: str | None, shape: str | None) -> Iterator[_Place]:
    seen = set()
    for visit in repairer.validator.visits(graph, resource=resource, shape=shape):
        form = repairer.shapes.get(visit.shape)
        if form and isinstance(visit.node, str) and (visit.node, form.iri) not in seen:
            seen.add((visit.node, form.iri))
            # A link to something that is described elsewhere has no fields to repair or to fill in.
            if graph.properties(visit.node) or visit.node == resource:
                fields = (
                    repairer.fields[each.usage] for each in form.fields if each.properties[0] != RDF.type
                )
                yield from (_Place(text_of(visit.record), visit.node, each) for each in fields)


def _statements(graph: Graph, place: _Place) -> list[Triple]:
    properties = place.field.field.properties
    return [(place.node, each, value) for each in properties for value in graph.objects(place.node, each)]


def _is_text(term: Term) -> bool:
    """In markup, geometry and other such datatypes, spaces may have a meaning."""
    return not is_blank(term) and (isinstance(term, str) or not term.datatype or term.datatype in XSD)
