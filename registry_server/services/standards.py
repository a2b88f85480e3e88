"""Adds a standard to this registry in the background, for any user who is signed in."""

from __future__ import annotations

from registry_server.addresses import CONTEXTS
from registry_server.catalogue import Catalogue, agencies
from registry_server.fetching import Fetcher
from registry_server.store import jobs
from registry_server.store.access import ADMIN
from registry_server.store.transaction import Transaction
from vocab.files import is_url
from vocab.model import Document
from vocab.registry import Publication
from vocab.standards.definitions import Standard, named
from vocab.standards.installing import install
from vocab.standards.origin import Origin

KIND = "standard"
_MOST_REMEMBERED = 100


def start(tx: Transaction, standard: Standard) -> None:
    """What is published is fixed by checksums, and gives the user no right over its agency.

    But an agency that has members here decides for itself what appears under its name.
    """
    if tx.principal.is_guest:
        raise tx.refusal("add a standard")
    catalogue = Catalogue.of(tx.store)
    for each in (*standard.needs, standard):
        context = agencies.context_of(tx.elevated(), each.agency.iri)
        if context and context.acl.admin and not catalogue.latest(each.schemas[-1].iri):
            agencies.require_member(tx, each.agency.iri, f"add {each.title}")
    if not ((last := latest_jobs(tx).get(standard.name)) and last.active):
        jobs.submit(tx, KIND, {"name": standard.name}, context=CONTEXTS)


def latest_jobs(tx: Transaction) -> dict[str, jobs.Job]:
    """By the standard's name. A job's progress has `done`, `total` and `doing`."""
    found = jobs.of_context(tx, CONTEXTS, KIND, _MOST_REMEMBERED)
    return {job.arguments["name"]: job for job in reversed(found)}


class _AsAdministrator:
    def __init__(self, catalogue: Catalogue) -> None:
        self._catalogue = catalogue

    def latest(self, document_iri: str) -> Document | None:
        version = self._catalogue.latest(document_iri)
        return self._catalogue.document(version) if version else None

    def publish(self, document: Document) -> Publication:
        return self._catalogue.publish(document, ADMIN)


def _run(run: jobs.JobRun) -> None:
    fetcher, location = Fetcher.for_settings(run.store.settings), run.store.settings.standards_from
    install(
        named(run.job.arguments["name"]),
        _AsAdministrator(Catalogue.of(run.store)),
        Origin(location, (fetcher.trusting(location) if is_url(location) else fetcher).get),
        lambda done, total, doing: run.report({"done": done, "total": total, "doing": doing}),
    )


JOBS = {KIND: _run}
