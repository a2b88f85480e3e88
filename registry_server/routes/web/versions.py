"""Serves a published schema's versions, as pages or as RDF."""

from __future__ import annotations

from collections import Counter

from fastapi import APIRouter, Response

from registry_server.http.negotiation import wanted_syntax
from registry_server.routes.web import downloads
from registry_server.routes.web.page_request import CurrentPage, PageRequest
from vocab.model import Class, Document, Element, ElementSet, Item, Profile, Scheme, Usage, Value
from vocab.rdf.syntaxes import Syntax
from vocab.wording import count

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


def _answer(
    request: PageRequest, path: str, format: str | None, profile: str | None, *, is_pinned: bool
) -> Response:
    catalogue = request.catalogue
    version = catalogue.require(path)
    if format:
        return downloads.export_version(request, version, format, profile)
    if syntax := wanted_syntax(request.raw.headers.get("accept", ""), default=Syntax.TURTLE):
        return downloads.as_rdf(downloads.with_only(catalogue.document(version), profile), syntax)
    return request.render(
        "web/version.html",
        version=version,
        pinned=version.number if is_pinned else None,
        versions=catalogue.versions(version.schema_id),
        contents=_contents(catalogue.flattened(version)),
        downloads=downloads.version_links(request, version),
        entry=catalogue.url(version.entry_path),
    )


def _contents(document: Document) -> dict[str, list[tuple[Item, str]]]:
    """What the document maintains, each with its size in words."""
    usages = Counter(profile.iri for each in document.own(Usage) if (profile := document.profile_of(each)))
    elements = Counter(each.element_set for each in document.own(Element))
    classes = Counter(each.element_set for each in document.own(Class))
    values = Counter(scheme for each in document.own(Value) for scheme in each.schemes)
    return {
        "profile": [(each, count(usages[each.iri], "element usage")) for each in document.own(Profile)],
        "set": [
            (each, f"{count(elements[each.iri], 'element')}, {count(classes[each.iri], 'class', 'classes')}")
            for each in document.own(ElementSet)
        ],
        "scheme": [
            (each, count(values[each.iri], "value") if values[each.iri] else "")
            for each in document.own(Scheme)
        ],
    }
