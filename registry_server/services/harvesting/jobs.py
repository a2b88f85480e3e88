"""Harvests that a server runs in the background."""

from __future__ import annotations

import time
from contextlib import suppress
from dataclasses import replace
from functools import partial

from registry_server.addresses import PRINCIPALS
from registry_server.errors import AccessError, NotFoundError
from registry_server.services.harvesting import history, sources
from registry_server.services.harvesting.harvester import Harvester
from registry_server.services.harvesting.sources import Harvest, Outcome
from registry_server.services.harvesting.tally import Tally
from registry_server.store import jobs
from registry_server.store.access import Principal
from registry_server.store.accounts import users
from registry_server.store.entries import reading
from registry_server.store.transaction import Transaction

KIND = "harvest"
_GLANCE_SECONDS = 2


def start(tx: Transaction, harvest: Harvest, *, full: bool = False, scheduled: bool = False) -> None:
    """Nothing happens if it is running already."""
    if harvest.id not in running(tx, harvest.context):
        if full:
            sources.save(tx, replace(harvest, since="", token=""))
        jobs.submit(tx, KIND, {"harvest": harvest.id, "scheduled": scheduled}, context=harvest.context)


def stop(tx: Transaction, harvest: Harvest) -> None:
    if job := running(tx, harvest.context).get(harvest.id):
        jobs.cancel(tx, job.id)


def latest(tx: Transaction, context: str) -> dict[int, jobs.Job]:
    """Each harvest's last job, by the harvest's id."""
    return {job.arguments["harvest"]: job for job in reversed(jobs.of_context(tx, context, KIND, limit=200))}


def running(tx: Transaction, context: str) -> dict[int, jobs.Job]:
    return {id: job for id, job in latest(tx, context).items() if job.active}


def _run(run: jobs.JobRun) -> None:
    scheduled = run.job.arguments.get("scheduled", False)
    with run.store.write() as tx:
        harvest = sources.get(tx, run.job.context or "", run.job.arguments["harvest"])
        principal = _who_scheduled(tx, harvest) if scheduled else users.principal_for(tx, run.job.principal)
    if principal:
        fetcher = sources.fetcher_for(run.store.settings, harvest)
        harvester = Harvester(
            run.store, principal, fetcher, harvest, lambda tx, _: run.report({}, tx), partial(_wait, run)
        )
        harvester.run(scheduled=scheduled)


def _who_scheduled(tx: Transaction, harvest: Harvest) -> Principal | None:
    """None if the schedule is gone; or if they may no longer harvest, which is recorded as a failed run."""
    if not harvest.every:
        return None
    with suppress(AccessError, NotFoundError):
        principal = users.principal_for(tx, harvest.scheduled_by)
        sources.open_context(tx.acting_as(principal), harvest.context)
        if not users.account(tx, reading.get(tx, PRINCIPALS, principal.id)).disabled:
            return principal
    message = "Whoever set the schedule may no longer add entries here. Set it again, in your own name."
    failed = replace(harvest, outcome=Outcome.FAILED, message=message, token="", tally=Tally())
    sources.save(tx, failed)
    history.record(tx, failed, is_full=False)
    return None


def _wait(run: jobs.JobRun, seconds: float) -> None:
    """Reporting is how a job learns that it has been cancelled, or that the server is stopping."""
    until = time.monotonic() + seconds
    while (remaining := until - time.monotonic()) > 0:
        run.report({"waiting": round(remaining)})
        run.store.stopping.wait(min(remaining, _GLANCE_SECONDS))
    run.report({})


JOBS = {KIND: _run}
