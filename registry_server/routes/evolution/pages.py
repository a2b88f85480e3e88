"""The pages that compare versions, and on which a context's owner moves its entries."""

from __future__ import annotations

from fastapi import APIRouter, Response

from registry_server.catalogue import Version
from registry_server.errors import BadRequestError
from registry_server.routes.web.page_request import CurrentPage, PageRequest
from registry_server.services.evolution import entry_impact, move_entries, version_comparison
from vocab.errors import InputError
from vocab.files import Source
from vocab.findings import Impact
from vocab.model import Document, Profile
from vocab.reports.grouping import by_rule

router = APIRouter(include_in_schema=False)

_MOST_OTHERS = 300
_MOST_ROWS = 400
_MOST_ENTRIES = 100


@router.get("/compare")
def compare(
    request: CurrentPage, old: str = "", new: str = "", context: str = "", entries: str = ""
) -> Response:
    if not (old or new):
        return request.render(
            "evolution/compare.html", choices=_choices(request), old=None, new=None, comparison=None
        )
    earlier, later = version_comparison.two_versions(request.catalogue, old, new)
    document, impact, standing = request.catalogue.document(later), None, None
    if entries or context:
        request.require_sign_in()
        standing = move_entries.standing_of(request.store, request.principal, context) if context else None
        within = standing.context.id if standing else None
        impact = entry_impact.impact_on_entries(request.store, request.principal, [earlier], document, within)
    return _comparison(request, earlier, later, document, impact, standing=standing)


@router.post("/compare")
def compare_with_file(request: CurrentPage) -> Response:
    from registry_server.catalogue.uploads import read_upload

    request.require_sign_in()
    catalogue, files = request.catalogue, request.files("file")
    earlier = catalogue.require(request.field("old"))
    try:
        if not files:
            raise BadRequestError("Choose the file of the new version.")
        sources = [Source(each.filename or "upload", each.file.read()) for each in files]
        document = read_upload(request.store, sources).document
    except (InputError, BadRequestError) as error:
        return _comparison(request, earlier, earlier, catalogue.document(earlier), None, problem=str(error))
    followed = catalogue.versions(earlier.schema_id)
    impact = entry_impact.impact_on_entries(request.store, request.principal, followed, document)
    return _comparison(request, earlier, None, document, impact, file=sources[0].name)


def _comparison(
    request: PageRequest,
    old: Version,
    new: Version | None,
    document: Document,
    impact: Impact | None,
    *,
    standing: move_entries.ContextVersions | None = None,
    file: str = "",
    problem: str = "",
) -> Response:
    comparison = version_comparison.compare_with(request.store, old, document, request.languages)
    return request.render(
        "evolution/compare.html",
        400 if problem else 200,
        choices=_choices(request, old, new),
        old=old,
        new=new,
        file=file,
        problem=problem,
        comparison=comparison,
        sections=comparison.by_section(),
        most_rows=_MOST_ROWS,
        has_profiles=bool(document.own(Profile) and request.catalogue.document(old).own(Profile)),
        impact=impact,
        causes=by_rule(impact.findings) if impact else [],
        broken=impact.by_record if impact else [],
        most_entries=_MOST_ENTRIES,
        standing=standing,
    )


def _choices(request: PageRequest, *shown: Version | None) -> list[Version]:
    """Every version of the schemas being compared, then the latest of the others."""
    catalogue = request.catalogue
    near = [each for version in shown if version for each in catalogue.versions(version.schema_id)]
    others = sorted(
        catalogue.schemas(limit=_MOST_OTHERS), key=lambda each: each.title.best(request.languages).casefold()
    )
    return list(dict.fromkeys([*near, *others]))


@router.get("/versions/{context}")
def versions(request: CurrentPage, context: str) -> Response:
    request.require_sign_in()
    standing = move_entries.standing_of(request.store, request.principal, context)
    response = request.render("evolution/versions.html", standing=standing, section="portfolios")
    if standing.job and standing.job.active:
        response.headers["Refresh"] = "3"
    return response


@router.post("/versions/{context}")
def move(request: CurrentPage, context: str) -> Response:
    request.require_sign_in()
    source, target = (request.catalogue.require(request.field(name)) for name in ("old", "new"))
    move_entries.move(request.store, request.principal, context, target, source)
    notice = f"The entries are moving to version {target.number}. Their metadata stays as it is."
    return request.redirect(request.here, notice)
