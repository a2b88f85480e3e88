"""The preview of a repair.

Its settings are the user's own `steps`, and the `choices` that they have made among the proposals.
"""

from __future__ import annotations

import json
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from registry_server.errors import BadRequestError
from registry_server.services.batches import planning, selection
from registry_server.services.batches.ledger import Action, Item
from registry_server.services.batches.planning import Preview, refusing
from registry_server.services.bulk.updates import local_part
from registry_server.store.conformance import uploaded_files
from registry_server.store.conformance.profiles import LoadedProfile
from registry_server.store.entries import reading
from registry_server.store.entries.model import Entry
from registry_server.store.transaction import Transaction
from vocab.rdf.graph import Graph
from vocab.records.tables.round_trip import with_columns_followed
from vocab.repair.graphs import graph_records, repair_graph
from vocab.repair.plans import Plan
from vocab.repair.proposals import propose
from vocab.repair.recipes import Proposal, Step
from vocab.repair.repairer import Repairer
from vocab.repair.survey import Survey, removed_records
from vocab.wording import listing, quoted

_MOST_PROPOSALS = 300
_RECORDS_PER_WEIGHT = 500


class Described(NamedTuple):
    key: int
    resource: str
    shape: str | None
    graph: Graph


@dataclass(slots=True)
class Repairs:
    #: By the entry's key: its new graph, and the reasons.
    graphs: dict[int, tuple[Graph, list[str]]] = field(default_factory=dict)
    #: By the entry's key: the value that it shares with a fuller record.
    duplicates: dict[object, str] = field(default_factory=dict)
    outcome: dict[str, Any] = field(default_factory=dict)


def name_of(step: Step) -> str:
    """What the settings and the page know a proposal by. It is one line of ASCII."""
    return json.dumps(step.as_json())


def recipe_of(settings: Mapping[str, Any], outcome: Mapping[str, Any]) -> list[Step | Proposal]:
    """The user's own steps, and then the proposals, ticked as they were for the preview."""
    return [
        *map(Step.from_json, settings["steps"]),
        *(
            Proposal(Step.from_json(each["step"]), each["reason"], each["count"], each["is_ticked"])
            for each in outcome.get("proposals", [])
        ),
    ]


def preview_repair(preview: Preview) -> None:
    store = preview.store
    with store.read(preview.principal) as tx:
        chosen = selection.records(tx, preview.keys)
        followed = Counter(each.profile for each in chosen if each.profile)
        if not followed:
            raise BadRequestError("Repairs come from a profile, and these entries follow none.")
        [(version, _)] = followed.most_common(1)
        records = [
            Described(each.key, each.resource, each.shape, reading.merged(tx, each))
            for each in chosen
            if each.profile == version
        ]
    weight = 1 + len(records) / _RECORDS_PER_WEIGHT
    repairs = uploaded_files.run_confined(store, version, weight, work_out, records, preview.batch.settings)
    labels = planning.field_labels(store, version)

    def plan(tx: Transaction, entry: Entry) -> Item:
        if entry.key in repairs.duplicates:
            item = planning.plan_deletion(tx, entry)
            item.note = item.note or f"A fuller entry has {quoted(repairs.duplicates[entry.key])} too."
            return item
        item, graph = planning.item_about(tx, Action.CHANGE, entry), reading.metadata(tx, entry)
        with refusing(item):
            if entry.profile != version:
                raise BadRequestError(
                    "It does not follow the profile of most of the others. Repair it apart."
                )
            if entry.key in repairs.graphs:
                repaired, reasons = repairs.graphs[entry.key]
                graph, item.why = local_part(graph, reading.merged(tx, entry), repaired), listing(reasons)
            planning.plan_change(tx, item, entry, graph, labels)
        return item

    preview.plan(chosen, plan)
    preview.finish(repairs.outcome)


def work_out(
    profile: LoadedProfile | None, records: Sequence[Described], settings: Mapping[str, Any]
) -> Repairs:
    """Runs in the sandbox, since a profile's patterns may take any time."""
    assert profile is not None
    repairer = Repairer(
        profile.document, None if profile.profiles[1:] else profile.profiles[0], profile.validator
    )
    survey, own = Survey(), list(map(Step.from_json, settings["steps"]))
    for each in records:
        survey.add(
            graph_records(repairer, each.graph, resource=each.resource, shape=each.shape, key=each.key)
        )
    proposals = propose(Plan(repairer, own), survey)
    weightiest = {each.step for each in sorted(proposals, key=lambda e: -(e.count or 0))[:_MOST_PROPOSALS]}
    shown = [each for each in proposals if each.step in weightiest]
    ticked = dict.fromkeys(e.step for e in shown if settings["choices"].get(name_of(e.step), e.is_likely))
    plan, repairs, certain = Plan(repairer, [*own, *ticked]), Repairs(), Counter[tuple[str, str]]()
    repairs.duplicates = {key: text for key, (_, text) in removed_records(plan, survey.records).items()}
    for each in (each for each in records if each.key not in repairs.duplicates):
        repair = repair_graph(plan, each.graph, resource=each.resource, shape=each.shape)
        if repair.corrections:
            reasons = (c.why if c.step is None else f"{c.field}, as confirmed" for c in repair.corrections)
            graph = with_columns_followed(repair.graph, repair.replaced)
            repairs.graphs[each.key] = graph, list(dict.fromkeys(reasons))
            certain.update((c.field, c.why) for c in repair.corrections if c.step is None)
    repairs.outcome = {
        "fields": [each.name for each in repairer.fields.values()],
        "certain": [[*which, times] for which, times in certain.most_common()],
        "proposals": [
            {"name": name_of(e.step), "step": e.step.as_json(), "reason": e.reason, "count": e.count}
            | {"is_ticked": e.step in ticked}
            for e in shown
        ],
        "left_out": len(proposals) - len(shown),
    }
    return repairs
