"""Starting a batch's preview, applying it and undoing it, and the job that does each."""

from __future__ import annotations

import time
from collections.abc import Callable
from typing import Any

from registry_server.addresses import PRINCIPALS
from registry_server.database.tables.batches import items
from registry_server.errors import AccessError, BadRequestError, ConflictError, TooLargeError
from registry_server.sandbox import EndedError
from registry_server.services.batches import applying, importing, ledger, planning, repairing, sheet_layouts
from registry_server.services.batches.ledger import Batch, Kind, Stage, State
from registry_server.store import jobs
from registry_server.store.access import Principal
from registry_server.store.accounts import users
from registry_server.store.entries import reading
from registry_server.store.entries.model import Entry
from registry_server.store.transaction import Postponed, Transaction

KIND = "batch"
LONGEST_REASON = 500
_PREVIEWS: dict[Kind, Callable[[planning.Preview], None]] = {
    Kind.IMPORT: importing.preview_import,
    Kind.REPAIR: repairing.preview_repair,
    Kind.MOVE: planning.preview_move,
    Kind.DELETE: planning.preview_deletion,
}
_MOST_PREVIEWS = 10
_AT_A_TIME, _TURN_SECONDS = 100, 0.25


def start(tx: Transaction, home: Entry, kind: Kind, input: bytes, settings: dict[str, Any]) -> int:
    """Returns the batch's id. `input` is a file to import, or else the keys of entries as JSON."""
    if tx.principal.is_guest:
        raise tx.refusal("change entries")
    previews = [each for each in ledger.listed(tx, home) if each.stage is Stage.PREVIEW]
    for each in previews[_MOST_PREVIEWS - 1 :]:
        discard(tx, each)
    id = ledger.create(tx, home, kind, input)
    _submit(tx, home.id, id, Stage.PREVIEW, settings=settings)
    return id


def revise(tx: Transaction, batch: Batch, settings: dict[str, Any]) -> None:
    """Work the preview out again, with some settings changed."""
    _require_preview(batch)
    jobs.cancel(tx, batch.job.id)
    _submit(tx, batch.context, batch.id, Stage.PREVIEW, settings=batch.settings | settings)


def discard(tx: Transaction, batch: Batch) -> None:
    _require_preview(batch)
    jobs.cancel(tx, batch.job.id)
    ledger.remove(tx, batch.id)


def apply(tx: Transaction, batch: Batch, reason: str, preview: int) -> None:
    """`preview` is the id of the job whose outcome the user has seen."""
    _require_preview(batch)
    if batch.job.id != preview or batch.job.state is not jobs.JobState.DONE:
        raise ConflictError("The preview has changed. Look at it again first.")
    if not (reason := reason.strip()) or len(reason) > LONGEST_REASON or not reason.isprintable():
        raise BadRequestError(f"Give a reason, in one line of at most {LONGEST_REASON} characters.")
    _submit(tx, batch.context, batch.id, Stage.APPLY, reason=reason, input=b"")


def undo(tx: Transaction, batch: Batch) -> None:
    """With the rights of whoever asks. What is still running stops."""
    if batch.stage is Stage.PREVIEW:
        raise ConflictError("This batch has not been applied.")
    jobs.cancel(tx, batch.job.id)
    _submit(tx, batch.context, batch.id, Stage.UNDO)


def resume(tx: Transaction, batch: Batch) -> None:
    """Go on with what was stopped, or failed."""
    if not batch.job.active:
        _submit(tx, batch.context, batch.id, batch.stage)


def _require_preview(batch: Batch) -> None:
    if batch.stage is not Stage.PREVIEW:
        raise ConflictError("This batch has been applied already.")


def _submit(tx: Transaction, context: str, id: int, stage: Stage, **columns: Any) -> None:
    job = jobs.submit(tx, KIND, {"batch": id}, context=context)
    ledger.change(tx, id, stage=stage.value, job=job, **columns)


def _run(run: jobs.JobRun) -> None:
    with run.store.read() as tx:
        tx = tx.acting_as(_principal(tx, run))
        batch = ledger.get(tx, reading.get_context(tx, run.job.context or ""), run.job.arguments["batch"])
    if batch.stage is not Stage.PREVIEW:
        _carry_out(run, batch)
        return
    try:
        _PREVIEWS[batch.kind](planning.Preview(run, batch, tx.principal))
    except EndedError as error:
        # As it is, the runner would take it for a passing fault and try for ever.
        if run.store.stopping.is_set():
            raise jobs.Interrupted from None
        raise TooLargeError(f"{error} Try fewer records at a time.") from None


def _carry_out(run: jobs.JobRun, batch: Batch) -> None:
    """An item's state commits with its change, so a job that is taken over goes on where this one ended."""
    is_undo = batch.stage is Stage.UNDO
    work, due, reached, otherwise = (
        (applying.undo, State.DONE, State.UNDONE, State.KEPT)
        if is_undo
        else (applying.apply, State.PLANNED, State.DONE, State.REFUSED)
    )
    with run.store.read() as tx:
        left = sum(number for (_, state, _), number in ledger.counts(tx, batch).items() if state is due)
    total = run.progress.get("done", 0) + left

    def turn(tx: Transaction) -> bool:
        tx, deadline, done = tx.acting_as(_principal(tx, run)), time.monotonic() + _TURN_SECONDS, 0
        waiting = ledger.items_of(tx, batch, items.c.state == due.value, limit=_AT_A_TIME, last_first=is_undo)
        for item in waiting:
            try:
                with planning.refusing(item, otherwise), tx.attempt():
                    work(tx, batch, item)
                    item.state = reached
            except Postponed:
                if not done:
                    raise
                break
            ledger.save_item(tx, batch, item)
            done += 1
            if time.monotonic() > deadline:
                break
        if not (waiting or is_undo) and batch.outcome.get("headings"):
            _remember_columns(tx, batch)
        run.report({"done": run.progress.get("done", 0) + done, "total": total}, tx)
        return bool(waiting)

    while run.store.perform(tx.principal, turn):
        pass


def _remember_columns(tx: Transaction, batch: Batch) -> None:
    """A table that adds nothing may only correct a column or two, and so does not become the usual one."""
    done = {action for action, state, _ in ledger.counts(tx, batch) if state is State.DONE}
    layout = {name: batch.settings[name] for name in ("name", "options", "folder")}
    if done:
        layout["headings"] = batch.outcome["headings"]
        sheet_layouts.remember(tx, batch.context, layout, is_usual=ledger.Action.ADD in done)


def _principal(tx: Transaction, run: jobs.JobRun) -> Principal:
    """As they are now, since rights may be taken away while a job runs."""
    if users.account(tx.elevated(), reading.get(tx, PRINCIPALS, run.job.principal)).disabled:
        raise AccessError("The account that started this has been disabled.")
    return users.principal_for(tx, run.job.principal)


JOBS = {KIND: _run}
