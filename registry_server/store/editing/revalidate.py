"""Applying a context's rules to the entries that it already has, in the background."""

from __future__ import annotations

import time
from collections.abc import Mapping
from functools import partial

from registry_server.database.tables.store import entries
from registry_server.store import jobs
from registry_server.store.access import SYSTEM, Right
from registry_server.store.editing import writing
from registry_server.store.entries import reading
from registry_server.store.transaction import Postponed, Transaction

KIND = "recheck"
_BATCH = 100
_TURN_SECONDS = 0.2


def start(tx: Transaction, context: str, moved: Mapping[str, str] | None = None) -> int:
    """Returns the job's id. Its progress has `done` and `total`. For `moved`, see `writing.recheck`."""
    home = reading.get_context(tx, context)
    tx.require(Right.ADMINISTER, home)
    return jobs.submit(tx, KIND, {"moved": dict(moved or {})}, context=home.id)


def _run(run: jobs.JobRun) -> None:
    with run.store.read(SYSTEM) as tx:
        total = reading.count(tx, entries.c.context == run.job.context)
    while run.store.perform(SYSTEM, partial(_advance, run, total)):
        pass


def _advance(run: jobs.JobRun, total: int, tx: Transaction) -> bool:
    done, last = run.progress.get("done", 0), run.progress.get("last", 0)
    batch = reading.where(tx, entries.c.context == run.job.context, entries.c.key > last, limit=_BATCH)
    deadline = time.monotonic() + _TURN_SECONDS
    for entry in batch:
        try:
            writing.recheck(tx, entry, run.job.arguments["moved"])
        except Postponed:
            # Keep what is done; the slow entry comes first in the next turn, and is prepared before it.
            if entry is batch[0]:
                raise
            break
        done, last = done + 1, entry.key
        if time.monotonic() > deadline:
            break
    run.report({"done": done, "total": max(total, done), "last": last}, tx)
    return bool(batch)


JOBS = {KIND: _run}
