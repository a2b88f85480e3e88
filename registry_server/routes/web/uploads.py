"""The page that checks files of records, and what the pages that take files share."""

from __future__ import annotations

from itertools import groupby
from typing import Annotated, Any

from fastapi import APIRouter, Query, Response

from registry_server.catalogue.crosswalks import ProfileCrosswalks
from registry_server.catalogue.profiles import PublishedProfiles, published
from registry_server.catalogue.search import LONGEST_PAGE
from registry_server.errors import BadRequestError, ServiceError
from registry_server.routes.web.crosswalks import CARRIED, carried, carry, chosen_crosswalk, crosswalk_file
from registry_server.routes.web.downloads import as_file
from registry_server.routes.web.page_request import CurrentPage, PageRequest
from registry_server.routes.web.term_links import TermLink
from registry_server.store.conformance.uploaded_files import check_file, unmatched_in_file
from vocab.decoding import ENCODINGS
from vocab.errors import ScartError
from vocab.files import Source
from vocab.findings import Report
from vocab.limits import MEBIBYTE
from vocab.records.crosswalks.table import Crosswalk
from vocab.records.options import SEPARATORS, ReadOptions
from vocab.reports import write_report
from vocab.reports.grouping import by_rule, gap_lines, outcome

router = APIRouter()

_MOST_FINDINGS = 500
_MOST_FILES = 50

Number = Annotated[int | None, Query(alias="version")]


@router.get("/check")
def check_form(request: CurrentPage, profile: str = "", number: Number = None) -> Response:
    if profile:
        return _check_page(request, published(request.catalogue, profile, number), number)
    hits = request.catalogue.search(
        "", kinds=["profile"], languages=request.languages, limit=LONGEST_PAGE
    ).hits
    profiles = sorted(hits, key=lambda hit: hit.label.casefold())
    return request.render("web/check.html", profile=None, profiles=profiles, report=None, problem="")


@router.post("/check")
def check(request: CurrentPage, profile: str, number: Number = None) -> Response:
    found, report, crosswalk = published(request.catalogue, profile, number), Report(), None
    try:
        crosswalk = chosen_crosswalk(request, ProfileCrosswalks(request.catalogue, found.address))
        if crosswalk and request.field("format") == "crosswalk":
            return crosswalk_file(Source(crosswalk.name, crosswalk.data))
        if request.field("format") == "crosswalk":
            raise BadRequestError("Assign a column first.")
        files = [*carried(request, "carried_files")[:_MOST_FILES], *sources_in(request, "files")]
        sources = list(files)
        if (pasted := request.field("pasted")).strip():
            # Its byte-order mark keeps the encoding that was chosen for files from applying to it.
            sources.append(Source("Pasted text", pasted.encode("utf-8-sig", "replace"), "file:///pasted"))
        if not sources:
            raise BadRequestError("Choose a file, or paste some records.")
        encoding, separator = request.field("encoding") or None, request.field("separator") or None
        options = ReadOptions(encoding, separator, crosswalk=crosswalk)
        unmatched: dict[str, object] = {}
        for source in sources:
            report.extend(check_file(request.store, found.address, source, options))
            columns = unmatched_in_file(request.store, found.address, source, options)
            unmatched |= {each.heading: each for each in columns}
    except ScartError as error:
        return _check_page(request, found, number, crosswalk, status=status_of(error), problem=str(error))
    if request.field("format") == "csv":
        return as_file(
            write_report(report, "csv", request.catalogue.flattened(found.version)),
            "findings.csv",
            "text/csv",
        )
    shown = report.findings[:_MOST_FINDINGS]
    return _check_page(
        request,
        found,
        number,
        crosswalk,
        unmatched=list(unmatched.values()),
        has_files=bool(files),
        carried_files=carry(files) if unmatched else [],
        report=report,
        summary=outcome(report),
        notes=[*gap_lines(report), *report.other_notes],
        rules=by_rule(report.findings),
        records=[list(each) for _, each in groupby(shown, lambda each: (each.file, each.record, each.row))],
        left_out=len(report.findings) - len(shown),
    )


def _check_page(
    request: PageRequest,
    found: PublishedProfiles,
    number: int | None,
    crosswalk: Crosswalk | None = None,
    **context: Any,
) -> Response:
    profile = found.profiles[0]
    blank: dict[str, Any] = {"report": None, "problem": ""}
    names = [each.name for each in ProfileCrosswalks(request.catalogue, found.address).all()]
    choices, chosen = dict(zip(names, names, strict=True)), request.raw.query_params.get("crosswalk", "")
    if crosswalk:
        choices, chosen = {CARRIED: f"The one in use ({crosswalk.name})"} | choices, CARRIED
    return request.render(
        "web/check.html",
        crosswalks=choices,
        carried_crosswalk=carry([Source(crosswalk.name, crosswalk.data)] if crosswalk else []),
        profile=TermLink(profile.iri, profile.label.best(request.languages)),
        version=found.version,
        pinned=number or (None if found.version.is_latest else found.version.number),
        pasted=request.field("pasted"),
        encodings={name: f"{use} ({name})" for name, use in ENCODINGS.items()},
        separators=SEPARATORS,
        chosen={name: request.field(name) for name in ("encoding", "separator")} | {"crosswalk": chosen},
        limit=size_limit(request),
        **blank | context,
    )


def sources_in(request: PageRequest, field: str) -> list[Source]:
    if len(files := request.files(field)) > _MOST_FILES:
        raise BadRequestError(f"Send at most {_MOST_FILES} files at a time, or an archive of them.")
    return [Source(each.filename or "", each.file.read()) for each in files]


def size_limit(request: PageRequest) -> str:
    return f"{request.store.settings.max_body_bytes / MEBIBYTE:g} MiB"


def status_of(error: ScartError) -> int:
    return error.status if isinstance(error, ServiceError) else 400
