"""The page that imports a file and lists the batches, and each batch's own page."""

from __future__ import annotations

from collections import Counter, defaultdict
from typing import Any, NamedTuple

from fastapi import APIRouter, Response
from sqlalchemy import ColumnElement

from registry_server.catalogue.crosswalks import ProfileCrosswalks
from registry_server.database.tables.batches import items
from registry_server.routes.portfolios import listing
from registry_server.routes.portfolios.labels import Labels
from registry_server.routes.portfolios.portfolio import Portfolio, viewing
from registry_server.routes.web.crosswalks import CARRIED, carry
from registry_server.routes.web.downloads import as_file
from registry_server.routes.web.page_request import CurrentPage, PageRequest
from registry_server.routes.web.paging import Paging
from registry_server.routes.web.uploads import size_limit
from registry_server.services.batches import ledger, repairing, sheet_layouts
from registry_server.services.batches.jobs import LONGEST_REASON
from registry_server.services.batches.ledger import Action, Batch, Kind, Stage, State
from registry_server.store.entries import reading
from registry_server.store.entries.model import Conformance
from registry_server.store.transaction import Transaction
from vocab.decoding import ENCODINGS
from vocab.files import Source
from vocab.records.options import SEPARATORS
from vocab.repair.recipes import write_recipe

router = APIRouter(prefix="/portfolios/{context}/batches")

_PAST = {Action.ADD: "added", Action.CHANGE: "changed", Action.MOVE: "moved", Action.DELETE: "deleted"}
_STATES = {
    State.REFUSED: "refused",
    State.UNDONE: "undone",
    State.KEPT: "not undone",
    State.UNCHANGED: "unchanged",
}


class Group(NamedTuple):
    """The items of a batch that came to the same end."""

    caption: str
    items: int
    condition: ColumnElement[bool]


@router.get("")
def show_batches(request: CurrentPage, context: str, folder: str = "") -> Response:
    request.require_sign_in()
    with viewing(request, context) as (tx, portfolio):
        names = Labels(request, tx, portfolio.id)
        return request.render(
            "portfolios/batches.html",
            portfolio=portfolio,
            tab="batches",
            names=names,
            folder=folder,
            folders=listing.folder_choices(tx, names, portfolio.id),
            batches=[
                (each, _title(tx, names, each), _groups(ledger.counts(tx, each), each))
                for each in ledger.listed(tx, portfolio.entry, limit=30)
            ],
            limit=size_limit(request),
            **_reading(request, tx, portfolio, {"encoding": None, "separator": None, "crosswalk": None}),
        )


@router.get("/{id}")
def show_batch(request: CurrentPage, context: str, id: int, show: str = "") -> Response:
    request.require_sign_in()
    with viewing(request, context) as (tx, portfolio):
        batch, names = ledger.get(tx, portfolio.entry, id), Labels(request, tx, portfolio.id)
        counts = Counter() if batch.job.active else ledger.counts(tx, batch)
        groups = _groups(counts, batch)
        group = groups.get(show) or next(iter(groups.values()), None)
        paging = Paging.asked(request.raw, 25).of(group.items if group else 0)
        states, verdicts = Counter[State](), Counter[Conformance]()
        for (action, state, verdict), number in counts.items():
            states[state] += number
            verdicts[verdict] += number if state is not State.REFUSED and action is not Action.DELETE else 0
        return request.render(
            "portfolios/batch.html",
            portfolio=portfolio,
            tab="batches",
            names=names,
            batch=batch,
            outcome=defaultdict(lambda: None, batch.outcome),
            title=_title(tx, names, batch),
            groups=groups,
            group=group,
            states=states,
            verdicts=verdicts,
            paging=paging,
            items=ledger.items_of(tx, batch, group.condition, limit=25, offset=paging.offset)
            if group
            else [],
            layouts=[each["name"] for each in sheet_layouts.remembered(tx, portfolio.id)],
            longest_reason=LONGEST_REASON,
            **(
                _reading(request, tx, portfolio, batch.settings["options"])
                if batch.kind is Kind.IMPORT
                else {}
            ),
        )


@router.get("/{id}/recipe.csv")
def download_recipe(request: CurrentPage, context: str, id: int) -> Response:
    with viewing(request, context) as (tx, portfolio):
        batch = ledger.get(tx, portfolio.entry, id)
    rows = repairing.recipe_of(batch.settings, batch.outcome) if batch.kind is Kind.REPAIR else []
    return as_file(write_recipe(rows), "recipe.csv", "text/csv")


def _title(tx: Transaction, names: Labels, batch: Batch) -> str:
    if batch.kind is Kind.IMPORT:
        return f"Import of {batch.settings['name']}"
    if batch.kind is Kind.MOVE:
        folder = reading.find(tx, batch.context, batch.settings["folder"])
        return f"Move to “{names.title(folder)}”" if folder else "Move"
    return "Repair" if batch.kind is Kind.REPAIR else "Deletion"


def _groups(counts: Counter[tuple[Action, State, Conformance]], batch: Batch) -> dict[str, Group]:
    """By the name that a link gives them, in the order that they are shown."""

    def total(action: Action | None, state: State) -> int:
        return sum(number for (a, s, _), number in counts.items() if s is state and action in (a, None))

    groups = {}
    for state in (State.DONE, State.PLANNED):
        for action, past in _PAST.items():
            before = "" if state is State.DONE else "to be " if batch.stage is not Stage.UNDO else "never "
            condition = (items.c.action == action.value) & (items.c.state == state.value)
            groups[f"{state}-{action}"] = Group(before + past, total(action, state), condition)
    for state, caption in _STATES.items():
        groups[state.value] = Group(caption, total(None, state), items.c.state == state.value)
    if batch.kind in (Kind.IMPORT, Kind.REPAIR) and batch.stage is not Stage.UNDO:
        faulty = sum(
            number
            for (action, state, verdict), number in counts.items()
            if verdict is Conformance.INVALID and state is not State.REFUSED and action is not Action.DELETE
        )
        is_faulty = items.c.conformance == Conformance.INVALID.value
        is_stored = (items.c.state != State.REFUSED.value) & (items.c.action != Action.DELETE.value)
        groups["errors"] = Group(
            "with errors" if batch.kind is Kind.IMPORT else "still with errors", faulty, is_faulty & is_stored
        )
    return {name: each for name, each in groups.items() if each.items}


def _reading(
    request: PageRequest, tx: Transaction, portfolio: Portfolio, options: dict[str, Any]
) -> dict[str, Any]:
    """What `read_options` in the templates needs."""
    rule, crosswalk = (
        sheet_layouts.main_rule(tx, portfolio.id),
        sheet_layouts.options_from_json(options).crosswalk,
    )
    names = [each.name for each in ProfileCrosswalks(request.catalogue, rule.profile).all()] if rule else []
    in_use = {CARRIED: f"The one in use ({crosswalk.name})"} if crosswalk else {}
    return {
        "has_profile": rule is not None,
        "encodings": {name: f"{use} ({name})" for name, use in ENCODINGS.items()},
        "separators": SEPARATORS,
        "crosswalks": in_use | dict(zip(names, names, strict=True)),
        "carried_crosswalk": carry([Source(crosswalk.name, crosswalk.data)] if crosswalk else []),
        "chosen": options | {"crosswalk": CARRIED if crosswalk else ""},
    }
