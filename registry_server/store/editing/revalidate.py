"""Judges stored entries again after something that their verdicts depend on has changed."""

from __future__ import annotations

import json
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import lru_cache, partial

from sqlalchemy import ColumnElement, select, true

from registry_server.addresses import SITE_MARK
from registry_server.database.tables.store import entries, reports
from registry_server.store import jobs
from registry_server.store.access import SYSTEM, Right
from registry_server.store.editing import writing
from registry_server.store.entries import reading
from registry_server.store.entries.model import Conformance
from registry_server.store.search.field_types import having
from registry_server.store.transaction import Postponed, Store, Transaction

KIND = writing.RECHECK_JOB
_BATCH = 100
_TURN_SECONDS = 0.2


def start(tx: Transaction, context: str, moved: Mapping[str, str] | None = None) -> int:
    """Returns the job's id. Its progress has `done` and `total`. For `moved`, see `writing.recheck`."""
    home = reading.get_context(tx, context)
    tx.require(Right.ADMINISTER, home)
    return jobs.submit(tx, KIND, {"moved": dict(moved or {})}, context=home.id)


def start_for_new_site(tx: Transaction) -> None:
    """After the base URL has changed, for the entries that mention the registry's own addresses."""
    contexts = select(entries.c.context).where(entries.c.profile.is_not(None)).distinct()
    for context in tx.connection.scalars(contexts).all():
        jobs.submit(tx, KIND, {"moved": {}, "only": "local"}, context=context)


def recheck_answered_links(store: Store, context: str) -> None:
    """After a bulk load, which may have added an entry later than one that links to it."""
    with store.read(SYSTEM) as tx:
        keys = list(_with_answered_links(tx, context))
    _recheck_all(store, keys, lambda tx, done: None, {})


def _with_answered_links(tx: Transaction, context: str) -> Iterator[int]:
    faulted = (
        select(reports).join(entries).where(entries.c.context == context, having(tx, "class", "finding.rule"))
    )
    is_entry = lru_cache(100_000)(
        lambda link: bool(link.isprintable() and reading.by_resource(tx, link, context))
    )
    for key, stored in tx.connection.execute(faulted):
        findings = json.loads(tx.addresses.expand(stored))["findings"]
        if any(each["rule"] == "class" and is_entry(each["value"] or "") for each in findings):
            yield key


def _run(run: jobs.JobRun) -> None:
    earlier, last = run.progress.get("done", 0), run.progress.get("last", 0)
    with run.store.read(SYSTEM) as tx:
        wanted = (
            entries.c.context == run.job.context,
            entries.c.key > last,
            _only(tx, run.job.arguments.get("only")),
        )
        keys = tx.connection.scalars(select(entries.c.key).where(*wanted).order_by(entries.c.key)).all()

    def report(tx: Transaction, done: int) -> None:
        reached = keys[done - 1] if done else last
        run.report({"done": earlier + done, "total": earlier + len(keys), "last": reached}, tx)

    _recheck_all(run.store, keys, report, run.job.arguments["moved"])


def _only(tx: Transaction, which: str | None) -> ColumnElement[bool]:
    if which == "unchecked":
        return entries.c.profile.is_not(None) & (entries.c.conformance == Conformance.UNCHECKED.value)
    if which == "local":
        described, site = entries.c["metadata"] + entries.c.cached, tx.addresses.site
        return described.contains(SITE_MARK) | described.contains(site, autoescape=True)
    return true()


def _recheck_all(
    store: Store, keys: Sequence[int], report: Callable[[Transaction, int], None], moved: Mapping[str, str]
) -> None:
    def advance(start: int, tx: Transaction) -> int:
        done, deadline = start, time.monotonic() + _TURN_SECONDS
        for key in keys[start : start + _BATCH]:
            try:
                if entry := reading.by_key(tx, key):
                    writing.recheck(tx, entry, moved)
            except Postponed:
                # Keep what is done; the slow entry comes first in the next turn, and is prepared before it.
                if done == start:
                    raise
                break
            done += 1
            if time.monotonic() > deadline:
                break
        report(tx, done)
        return done

    done = 0
    while (done := store.perform(SYSTEM, partial(advance, done))) < len(keys):
        pass


JOBS = {KIND: _run}
