"""The two pages that take files: publishing a schema, and checking records."""

from __future__ import annotations

from itertools import groupby
from typing import Annotated, Any

from fastapi import APIRouter, Query, Response

from registry_server.catalogue import agencies
from registry_server.catalogue.profiles import PublishedProfiles, published
from registry_server.catalogue.search import LONGEST_PAGE
from registry_server.errors import BadRequestError, NonconformingError, ServiceError
from registry_server.routes.web.downloads import as_file
from registry_server.routes.web.page_request import CurrentPage, PageRequest
from registry_server.routes.web.term_links import TermLink
from registry_server.store.conformance.profiles import check_file
from vocab.errors import ScartError
from vocab.files import Source
from vocab.findings import Report
from vocab.limits import MEBIBYTE
from vocab.reports import write_report
from vocab.reports.grouping import by_rule, outcome

router = APIRouter()

_MOST_FINDINGS = 500
_MOST_FILES = 50

Number = Annotated[int | None, Query(alias="version")]


@router.get("/publish")
def publish_form(visit: CurrentPage) -> Response:
    visit.require_sign_in()
    return _publish_page(visit)


@router.post("/publish")
def publish(visit: CurrentPage) -> Response:
    from registry_server.catalogue.uploads import UploadMetadata, read_upload

    visit.require_sign_in()
    notes: list[str] = []
    try:
        if len(sources := _sources(visit, "file")) != 1:
            raise BadRequestError("Choose one file to publish.")
        naming = UploadMetadata(
            title=visit.field("title"),
            description=visit.field("description"),
            agency=visit.field("agency") or visit.field("homepage"),
            agency_name=visit.field("agency_name"),
            version_of=visit.request.query_params.get("version_of", ""),
        )
        loaded = read_upload(
            visit.catalogue, sources[0], visit.services.settings.limits, naming, visit.principal
        )
        notes = loaded.notes
        publication = visit.catalogue.publish(loaded.document, visit.principal)
    except NonconformingError as error:
        return _publish_page(visit, status=error.status, problems=error.report.findings, notes=notes)
    except ScartError as error:
        return _publish_page(visit, status=_status(error), problem=str(error), notes=notes)
    return _publish_page(
        visit, publication=publication, title=loaded.document.title(visit.languages), notes=notes
    )


def _publish_page(visit: PageRequest, **context: Any) -> Response:
    with visit.catalogue.read(visit.principal) as tx:
        own = agencies.own(tx)
    reference = visit.request.query_params.get("version_of")
    earlier = visit.catalogue.require(reference) if reference else None
    blank: dict[str, Any] = {"publication": None, "problems": [], "problem": "", "notes": []}
    return visit.render(
        "web/publish.html", agencies=own, earlier=earlier, limit=_limit(visit), **blank | context
    )


@router.get("/check")
def check_form(visit: CurrentPage, profile: str = "", number: Number = None) -> Response:
    if profile:
        return _check_page(visit, published(visit.catalogue, profile, number), number)
    hits = visit.catalogue.search("", kinds=["profile"], languages=visit.languages, limit=LONGEST_PAGE).hits
    profiles = sorted(hits, key=lambda hit: hit.label.casefold())
    return visit.render("web/check.html", profile=None, profiles=profiles, report=None, problem="")


@router.post("/check")
def check(visit: CurrentPage, profile: str, number: Number = None) -> Response:
    found, report = published(visit.catalogue, profile, number), Report()
    try:
        sources = _sources(visit, "files")
        if (pasted := visit.field("pasted")).strip():
            sources.append(Source("Pasted text", pasted.encode(errors="replace"), "file:///pasted"))
        if not sources:
            raise BadRequestError("Choose a file, or paste some records.")
        for source in sources:
            report.extend(check_file(visit.services, found.address, source))
    except ScartError as error:
        return _check_page(visit, found, number, status=_status(error), problem=str(error))
    if visit.field("format") == "csv":
        return as_file(
            write_report(report, "csv", visit.catalogue.flattened(found.version)), "findings.csv", "text/csv"
        )
    shown = report.findings[:_MOST_FINDINGS]
    return _check_page(
        visit,
        found,
        number,
        report=report,
        summary=outcome(report),
        rules=by_rule(report.findings),
        records=[list(each) for _, each in groupby(shown, lambda each: (each.file, each.record, each.row))],
        left_out=len(report.findings) - len(shown),
    )


def _check_page(visit: PageRequest, found: PublishedProfiles, number: int | None, **context: Any) -> Response:
    profile = found.profiles[0]
    blank: dict[str, Any] = {"report": None, "problem": ""}
    return visit.render(
        "web/check.html",
        profile=TermLink(profile.iri, profile.label.best(visit.languages)),
        version=found.version,
        pinned=number or (None if found.version.is_latest else found.version.number),
        pasted=visit.field("pasted"),
        limit=_limit(visit),
        **blank | context,
    )


def _sources(visit: PageRequest, field: str) -> list[Source]:
    if len(files := visit.files(field)) > _MOST_FILES:
        raise BadRequestError(f"Send at most {_MOST_FILES} files at a time, or an archive of them.")
    return [Source(each.filename or "", each.file.read()) for each in files]


def _limit(visit: PageRequest) -> str:
    return f"{visit.services.settings.max_body_bytes / MEBIBYTE:g} MiB"


def _status(error: ScartError) -> int:
    return error.status if isinstance(error, ServiceError) else 400
