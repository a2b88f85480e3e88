"""Serves a published schema's versions, as pages or as RDF, and changes its status or agency."""

from __future__ import annotations

from fastapi import APIRouter, Response

from registry_server.catalogue import Version, agencies, lifecycle
from registry_server.catalogue.previews import contents_of
from registry_server.catalogue.versions import Status
from registry_server.errors import BadRequestError, ServiceError
from registry_server.http.negotiation import wanted_syntax
from registry_server.routes.web import downloads
from registry_server.routes.web.page_request import CurrentPage, PageRequest
from vocab.rdf.syntaxes import Syntax
from vocab.wording import listing

router = APIRouter()


@router.api_route("/schemas/{slug}", methods=["GET", "HEAD"])
def latest(
    request: CurrentPage, slug: str, format: str | None = None, profile: str | None = None
) -> Response:
    return _answer(request, f"/schemas/{slug}", format, profile, is_pinned=False)


@router.api_route("/schemas/{slug}/{number}", methods=["GET", "HEAD"])
def numbered(
    request: CurrentPage, slug: str, number: str, format: str | None = None, profile: str | None = None
) -> Response:
    return _answer(request, f"/schemas/{slug}/{number}", format, profile, is_pinned=True)


@router.get("/manage")
def manage(request: CurrentPage, schema: str) -> Response:
    return _manage_page(request, schema)


@router.post("/manage")
def change(request: CurrentPage, schema: str) -> Response:
    request.require_sign_in()
    catalogue, principal, action = request.catalogue, request.principal, request.field("action")
    try:
        if action == "move":
            moved = lifecycle.move(catalogue, principal, schema, request.field("agency"))
            said = f"{listing(each.title.best() for each in moved)}: moved to {moved[0].agency_name.best()}."
        elif action in list(Status):
            given = {
                name: request.field(name) for name in ("successor", "reason") if action != Status.PUBLISHED
            }
            lifecycle.set_status(catalogue, principal, schema, Status(action), **given)
            said = "It is reinstated." if action == Status.PUBLISHED else f"It is now {action}."
        else:
            raise BadRequestError("Choose one of the options that the page offers.")
    except ServiceError as error:
        return _manage_page(request, schema, error.status, str(error))
    return request.redirect(request.url(catalogue.require(schema).latest_path), said)


def _manage_page(request: PageRequest, schema: str, status: int = 200, problem: str = "") -> Response:
    request.require_sign_in()
    version = request.catalogue.require(schema)
    with request.catalogue.read(request.principal) as tx:
        agencies.require_member(tx, version.agency, "manage its schemas")
        others = [agency for agency in agencies.open_to(tx) if agency.iri != version.agency]
    successors = [each for each in request.catalogue.schemas() if each.schema_id != version.schema_id]
    successors.sort(key=lambda each: each.title.best(request.languages).casefold())
    return request.render(
        "web/manage.html", status, version=version, agencies=others, successors=successors, problem=problem
    )


def _with_successor(request: PageRequest, version: Version, response: Response) -> Response:
    """What was published never changes, so programs are told in a header (RFC 5829)."""
    if version.successor:
        response.headers["Link"] = f'<{request.catalogue.url(version.successor)}>; rel="successor-version"'
    return response


def _answer(
    request: PageRequest, path: str, format: str | None, profile: str | None, *, is_pinned: bool
) -> Response:
    catalogue = request.catalogue
    version = catalogue.require(path)
    if format:
        return _with_successor(request, version, downloads.export_version(request, version, format, profile))
    if syntax := wanted_syntax(request.raw.headers.get("accept", ""), default=Syntax.TURTLE):
        rdf = downloads.as_rdf(downloads.with_only(catalogue.document(version), profile), syntax)
        return _with_successor(request, version, rdf)
    return request.render(
        "web/version.html",
        version=version,
        pinned=version.number if is_pinned else None,
        versions=catalogue.versions(version.schema_id),
        contents=contents_of(catalogue.flattened(version)),
        downloads=downloads.version_links(request, version),
        entry=version.entry_path and catalogue.url(version.entry_path),
    )
