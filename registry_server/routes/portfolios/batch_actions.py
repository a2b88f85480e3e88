"""Handles the buttons that import a file, act on a selection, and steer a batch."""

from __future__ import annotations

import json
import re
from dataclasses import replace
from pathlib import PureWindowsPath
from typing import Any
from urllib.parse import urlsplit

from fastapi import APIRouter, Response
from starlette.datastructures import QueryParams

from registry_server.addresses import ID
from registry_server.catalogue.crosswalks import ProfileCrosswalks
from registry_server.database.tables.store import entries
from registry_server.errors import BadRequestError
from registry_server.routes.portfolios import listing
from registry_server.routes.portfolios.actions import perform
from registry_server.routes.portfolios.portfolio import Portfolio, viewing
from registry_server.routes.web.crosswalks import chosen_crosswalk
from registry_server.routes.web.downloads import as_file
from registry_server.routes.web.page_request import CurrentPage, PageRequest
from registry_server.routes.web.uploads import sources_in
from registry_server.services.batches import exporting, ledger, selection, sheet_layouts
from registry_server.services.batches import jobs as batches
from registry_server.services.batches.ledger import Batch, Kind
from registry_server.store import jobs
from registry_server.store.transaction import Transaction
from vocab.errors import ScartError
from vocab.records.options import ReadOptions
from vocab.repair.recipes import Step, read_recipe
from vocab.wording import printable

router = APIRouter(prefix="/portfolios/{context}")

_WORKBOOK = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
_MOST_TICKED = 1000


@router.post("/import")
def start_import(request: CurrentPage, context: str) -> Response:
    request.require_sign_in()
    try:
        options = _read_options(request, context)
        if not (files := sources_in(request, "file")):
            raise BadRequestError("Choose a file first.")
    except ScartError as error:
        return _refusal(request, error)
    name = printable(PureWindowsPath(files[0].name).name)[-200:]
    settings = {"name": name, "options": options, "key": "", "keeps_others": True, "overwrites": False}
    return _start(request, context, Kind.IMPORT, settings, files[0].data)


@router.post("/batches")
def act_on_selection(request: CurrentPage, context: str) -> Response:
    request.require_sign_in()
    action = request.field("action")
    if action in (Kind.REPAIR, Kind.MOVE, Kind.DELETE):
        return _start(request, context, Kind(action), {"steps": [], "choices": {}})
    as_workbook = action == "xlsx"
    try:
        with viewing(request, context) as (tx, portfolio):
            keys, like = _selected(request, tx, portfolio), request.field("like")
            data = exporting.export(tx, portfolio.id, keys, like=like, as_workbook=as_workbook)
        if like:
            with request.store.write(request.principal) as writing:
                sheet_layouts.note_export(writing, portfolio.id, tx.now)
    except ScartError as error:
        return _refusal(request, error)
    name = re.sub(r"[^\w-]+", "-", portfolio.title, flags=re.ASCII).strip("-")[:80] or "entries"
    return (
        as_file(data, f"{name}.xlsx", _WORKBOOK) if as_workbook else as_file(data, f"{name}.csv", "text/csv")
    )


@router.post("/batches/{id}")
def steer(request: CurrentPage, context: str, id: int) -> Response:
    request.require_sign_in()
    action, settings = request.field("action"), {}
    try:
        with viewing(request, context) as (tx, portfolio):
            seen = ledger.get(tx, portfolio.entry, id)
        if action in ("revise", "apply") and request.field("has_settings"):
            settings = (
                _import_settings(request, seen)
                if seen.kind is Kind.IMPORT
                else _repair_settings(request, seen)
            )
    except ScartError as error:
        return _refusal(request, error)
    is_revised = any(seen.settings[name] != value for name, value in settings.items())

    def work(tx: Transaction, portfolio: Portfolio) -> str:
        batch, preview = ledger.get(tx, portfolio.entry, id), request.field("preview")
        if action == "revise" or is_revised:
            batches.revise(tx, batch, settings)
            return (
                "Your choices change the preview. Look at it, and then apply it." if action == "apply" else ""
            )
        if action == "apply":
            batches.apply(
                tx, batch, request.field("reason"), batch.job.id if preview == str(batch.job.id) else 0
            )
        elif action == "discard":
            batches.discard(tx, batch)
            return "The preview is discarded. Nothing was changed."
        elif action == "stop":
            jobs.cancel(tx, batch.job.id)
        elif action == "resume":
            batches.resume(tx, batch)
        elif action == "undo":
            batches.undo(tx, batch)
        return ""

    return perform(
        request, context, work, lambda: portfolio.url("" if action == "discard" else f"/batches/{id}")
    )


def _start(
    request: PageRequest, context: str, kind: Kind, settings: dict[str, Any], file: bytes | None = None
) -> Response:
    try:
        with viewing(request, context) as (tx, portfolio):
            folder = portfolio.folder(tx, request.field("folder") if kind in (Kind.IMPORT, Kind.MOVE) else "")
            given = json.dumps(_selected(request, tx, portfolio)).encode() if file is None else file
        with request.store.write(request.principal) as tx:
            id = batches.start(
                tx, portfolio.entry, kind, given, settings | {"folder": folder.id if folder else ""}
            )
    except ScartError as error:
        return _refusal(request, error)
    return request.redirect(portfolio.url(f"/batches/{id}"))


def _refusal(request: PageRequest, error: ScartError) -> Response:
    return request.redirect(request.local(request.field("back"), "/portfolios"), str(error), "error")


def _selected(request: PageRequest, tx: Transaction, portfolio: Portfolio) -> list[int]:
    """The entries of a batch, or all that the listing at `back` has on any page, or the ticked ones."""
    if (number := request.field("batch")).isdecimal():
        batch = ledger.get(tx, portfolio.entry, int(number[:20]))
        return [each.key for each in ledger.items_of(tx, batch) if each.key]
    if request.field("all"):
        query = QueryParams(urlsplit(request.local(request.field("back"))).query)
        filters = listing.matching(tx, listing.filters_in(query))
        inside = [] if filters else [listing.inside(tx, portfolio.folder(tx, query.get("folder", "")))]
        return selection.keys_where(tx, portfolio.id, *filters, *inside)
    ticked = [each for each in map(str, request.form.getlist("entry")[:_MOST_TICKED]) if ID.match(each)]
    return selection.keys_where(tx, portfolio.id, entries.c.id.in_(ticked))


def _read_options(request: PageRequest, context: str) -> dict[str, Any]:
    with viewing(request, context) as (tx, portfolio):
        rule = sheet_layouts.main_rule(tx, portfolio.id)
    crosswalk = (
        chosen_crosswalk(request, ProfileCrosswalks(request.catalogue, rule.profile)) if rule else None
    )
    options = ReadOptions(request.field("encoding") or None, request.field("separator") or None)
    return sheet_layouts.options_as_json(replace(options, crosswalk=crosswalk))


def _import_settings(request: PageRequest, batch: Batch) -> dict[str, Any]:
    return {
        "options": _read_options(request, batch.context),
        "key": printable(request.field("key")),
        "keeps_others": bool(request.field("keeps_others")),
        "overwrites": bool(request.field("overwrites")),
    }


def _repair_settings(request: PageRequest, batch: Batch) -> dict[str, Any]:
    kept, ticked = request.form.getlist("step"), request.form.getlist("proposal")
    steps = [Step.from_json(each) for at, each in enumerate(batch.settings["steps"]) if str(at) in kept]
    if request.field("from") or request.field("to"):
        steps.append(Step(request.field("field"), request.field("from"), request.field("to")))
    for source in sources_in(request, "recipe"):
        steps += read_recipe(source, [])
    choices = dict(batch.settings["choices"])
    for each in batch.outcome.get("proposals", []):
        if (is_ticked := each["name"] in ticked) != choices.get(each["name"], each["is_ticked"]):
            choices[each["name"]] = is_ticked
    return {"steps": [each.as_json() for each in dict.fromkeys(steps)], "choices": choices}
