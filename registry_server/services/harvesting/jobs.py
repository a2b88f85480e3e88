"""Harvests that a server runs in the background."""

from __future__ import annotations

import time
from dataclasses import replace
from functools import partial

from registry_server.fetching import Fetcher
from registry_server.services.harvesting import sources
from registry_server.services.harvesting.harvester import Harvester
from registry_server.services.harvesting.sources import Harvest
from registry_server.store import jobs
from registry_server.store.accounts import users
from registry_server.store.transaction import Transaction

KIND = "harvest"
_GLANCE_SECONDS = 2


def start(tx: Transaction, harvest: Harvest, *, full: bool = False) -> None:
    """Nothing happens if it is running already."""
    if harvest.id not in running(tx, harvest.context):
        if full:
            sources.save(tx, replace(harvest, since="", token=""))
        jobs.submit(tx, KIND, {"harvest": harvest.id}, context=harvest.context)


def stop(tx: Transaction, harvest: Harvest) -> None:
    if job := running(tx, harvest.context).get(harvest.id):
        jobs.cancel(tx, job.id)


def latest(tx: Transaction, context: str) -> dict[int, jobs.Job]:
    """Each harvest's last job, by the harvest's id."""
    return {job.arguments["harvest"]: job for job in reversed(jobs.of_context(tx, context, KIND, limit=200))}


def running(tx: Transaction, context: str) -> dict[int, jobs.Job]:
    return {id: job for id, job in latest(tx, context).items() if job.active}


def _run(run: jobs.JobRun) -> None:
    with run.store.read() as tx:
        principal = users.principal_for(tx, run.job.principal)
        harvest = sources.get(tx.acting_as(principal), run.job.context or "", run.job.arguments["harvest"])
    fetcher = Fetcher.for_settings(run.store.settings)
    Harvester(
        run.store, principal, fetcher, harvest, lambda tx, _: run.report({}, tx), partial(_wait, run)
    ).run()


def _wait(run: jobs.JobRun, seconds: float) -> None:
    """Reporting is how a job learns that it has been cancelled, or that the server is stopping."""
    until = time.monotonic() + seconds
    while (remaining := until - time.monotonic()) > 0:
        run.report({"waiting": round(remaining)})
        run.store.stopping.wait(min(remaining, _GLANCE_SECONDS))
    run.report({})


JOBS = {KIND: _run}
