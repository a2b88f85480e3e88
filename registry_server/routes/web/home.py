"""The home page, the search page and the list of schemas."""

from __future__ import annotations

from fastapi import APIRouter, Response

from registry_server.catalogue.search import LONGEST_PAGE
from registry_server.catalogue.search_ranking import SEARCHABLE
from registry_server.routes.web import entry_search
from registry_server.routes.web.page_request import CurrentPage
from registry_server.routes.web.paging import Paging
from registry_server.routes.web.term_links import mentions

router = APIRouter()
_ENTRIES_BESIDE_TERMS = 5


@router.api_route("/", methods=["GET", "HEAD"])
def home(request: CurrentPage) -> Response:
    catalogue = request.catalogue
    return request.render(
        "web/home.html",
        totals=catalogue.totals(),
        recent=catalogue.schemas(limit=8),
        starters=catalogue.starter_profiles(),
    )


@router.get("/search")
def search(request: CurrentPage, q: str = "", kind: str = "", agency: str = "", within: str = "") -> Response:
    catalogue, paging = request.catalogue, Paging.asked(request.raw, 20)
    kind = kind if kind in (*SEARCHABLE, entry_search.KIND) else ""
    only_entries, entries = kind == entry_search.KIND, entry_search.EntryHits()
    if only_entries:
        agency = within = ""
        entries = entry_search.find_entries(request, q, paging.size, paging.offset)
    elif q.strip() and not (agency or within):
        entries = entry_search.find_entries(request, q, 0 if kind or paging.offset else _ENTRIES_BESIDE_TERMS)
    page = catalogue.search(
        q,
        kinds=[kind] if kind in SEARCHABLE else [],
        agency=agency,
        within=within,
        languages=request.languages,
        limit=0 if only_entries else paging.size,
        offset=paging.offset,
    )
    agencies = catalogue.search("", kinds=["agency"], languages=request.languages, limit=LONGEST_PAGE).hits
    return request.render(
        "web/search.html",
        q=q,
        kind=kind,
        agency=agency,
        within=mentions(request, [within])[0] if within else None,
        hits=page.hits,
        found=page,
        entries=entries,
        paging=paging.of(entries.total if only_entries else page.total),
        counts={
            each: catalogue.search(q, kinds=[each], agency=agency, within=within, limit=0).total
            for each in SEARCHABLE
        },
        agencies=sorted(agencies, key=lambda hit: hit.label.casefold()),
    )


@router.get("/schemas")
def schemas(request: CurrentPage) -> Response:
    paging = Paging.asked(request.raw, 50)
    versions = request.catalogue.schemas()
    shown = versions[paging.offset : paging.offset + paging.size]
    return request.render("web/schemas.html", versions=shown, paging=paging.of(len(versions)))


@router.get("/api/")
def api(request: CurrentPage) -> Response:
    """The OpenAPI description as a page."""
    operations = [
        {"method": method.upper(), "path": path, "parameters": [], "description": "", **operation}
        for path, methods in request.raw.app.openapi()["paths"].items()
        for method, operation in methods.items()
    ]
    return request.render("web/api.html", operations=operations)
