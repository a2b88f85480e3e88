"""How well a portfolio's entries conform, and how complete they are, with links to those to mend."""

from __future__ import annotations

from typing import NamedTuple

from fastapi import APIRouter, Response

from registry_server.database.tables.store import entries
from registry_server.routes.portfolios.portfolio import viewing
from registry_server.routes.portfolios.profiles import FormCache
from registry_server.routes.web.page_request import CurrentPage, PageRequest
from registry_server.store import jobs
from registry_server.store.conformance.rules import rules_of
from registry_server.store.conformance.summary import Summary, summarise
from registry_server.store.editing import revalidate
from registry_server.store.entries import reading
from registry_server.store.entries.model import Conformance, GraphType
from vocab.forms.fields import Field, ShapeForm
from vocab.model import Severity

router = APIRouter(prefix="/portfolios/{context}")


class Completeness(NamedTuple):
    profile: str
    shape: ShapeForm
    #: How many things the shape applied to, and how many of them fill each field.
    described: int
    filled: list[tuple[Field, int]]


@router.get("/dashboard")
def show_dashboard(request: CurrentPage, context: str) -> Response:
    with viewing(request, context) as (tx, portfolio):
        summary = summarise(tx, portfolio.id)
        folders = (entries.c.context == portfolio.id, entries.c.graph_type == GraphType.LIST.value)
        summary.conformance[Conformance.UNCHECKED] -= reading.count(
            tx, *folders, entries.c.conformance == Conformance.UNCHECKED.value
        )
        last = jobs.of_context(tx, portfolio.id, revalidate.KIND, limit=1)
        rules = rules_of(tx, portfolio.id)
    gravity = [each.value for each in Severity]
    return request.render(
        "portfolios/dashboard.html",
        portfolio=portfolio,
        tab="dashboard",
        rules=rules,
        outcomes=summary.conformance,
        is_checking=any(job.state in (jobs.JobState.WAITING, jobs.JobState.RUNNING) for job in last),
        breaches=[
            (breach, number, summary.examples[breach])
            for breach, number in sorted(
                summary.breaches.most_common(), key=lambda each: gravity.index(each[0].severity)
            )
        ],
        completeness=_completeness(request, summary),
    )


def _completeness(request: PageRequest, summary: Summary) -> list[Completeness]:
    """A shape that several versions share is shown once, as the version that most entries follow has it."""
    found: dict[str, Completeness] = {}
    for version, _ in summary.profiles.most_common():
        for form in FormCache.of(request.store).all_in(version, request.languages):
            for shape in form.shapes:
                if described := summary.coverage[shape.iri]:
                    filled = [(field, summary.coverage[field.usage]) for field in shape.fields]
                    found.setdefault(shape.iri, Completeness(form.title, shape, described, filled))
    return list(found.values())
