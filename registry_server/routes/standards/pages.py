"""Lists the standards, and starts the job that adds one."""

from __future__ import annotations

from typing import NamedTuple

from fastapi import APIRouter, Response

from registry_server.catalogue.versions import Version
from registry_server.errors import NotFoundError
from registry_server.routes.web.page_request import CurrentPage
from registry_server.services import standards
from registry_server.store.jobs import Job
from vocab.standards.definitions import KINDS, Standard, UnknownStandardError, all_standards, named
from vocab.standards.origin import PUBLISHERS

router = APIRouter()


class _Card(NamedTuple):
    standard: Standard
    #: That of its main schema, once it is added.
    version: Version | None
    job: Job | None


@router.get("/standards")
def list_standards(request: CurrentPage) -> Response:
    # Jobs are read first, so that one that ends meanwhile is not shown as never begun.
    with request.store.read(request.principal) as tx:
        started = {} if tx.principal.is_guest else standards.latest_jobs(tx)
    cards = [
        _Card(each, request.catalogue.latest(each.schemas[-1].iri), started.get(each.name))
        for each in all_standards().values()
    ]
    return request.render(
        "standards/standards.html",
        section="standards",
        groups=[(heading, [c for c in cards if c.standard.kind == kind]) for kind, heading in KINDS.items()],
        busy=any(job.active for job in started.values()),
        publishers=PUBLISHERS,
    )


@router.post("/standards")
def add_standard(request: CurrentPage) -> Response:
    request.require_sign_in()
    try:
        standard = named(request.field("name"))
    except UnknownStandardError as error:
        raise NotFoundError(str(error)) from None
    with request.catalogue.write(request.principal) as tx:
        standards.start(tx, standard)
    return request.redirect(request.url("/standards") + f"#{standard.name}")
