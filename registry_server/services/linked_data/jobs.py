"""Enrichment that a server runs in the background."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import asdict

from registry_server.services.linked_data.enrichment import Enricher, Progress
from registry_server.store import jobs
from registry_server.store.access import Right
from registry_server.store.accounts import users
from registry_server.store.entries import reading
from registry_server.store.transaction import Transaction

KIND = "enrich"


def start(tx: Transaction, context: str, scheme: str, title: str, fields: Sequence[str]) -> int:
    home = reading.get_context(tx, context)
    tx.require(Right.WRITE_RESOURCE, home)
    return jobs.submit(tx, KIND, {"scheme": scheme, "title": title, "fields": list(fields)}, context=home.id)


def _run(run: jobs.JobRun) -> None:
    with run.store.read() as tx:
        principal = users.principal_for(tx, run.job.principal)
    enricher = Enricher(run.store, run.job.arguments["scheme"], run.job.arguments["fields"])
    enricher.run(
        principal,
        run.job.context or "",
        Progress(**run.progress),
        lambda tx, made: run.report(asdict(made), tx),
    )


JOBS = {KIND: _run}
