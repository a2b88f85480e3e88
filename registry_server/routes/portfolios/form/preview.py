"""Trying a published profile's form, and the type-ahead that every form uses. Nothing here is stored."""

from __future__ import annotations

import uuid

from fastapi import APIRouter, Response
from fastapi.responses import JSONResponse

from registry_server.database.tables.store import entries
from registry_server.errors import NotFoundError
from registry_server.routes.portfolios import listing
from registry_server.routes.portfolios.form.controller import FormController
from registry_server.routes.portfolios.form.state import FormState, pack_term
from registry_server.routes.portfolios.labels import Labels, kind_of
from registry_server.routes.portfolios.portfolio import viewing
from registry_server.routes.portfolios.profiles import FollowedProfiles, FormCache
from registry_server.routes.web.page_request import CurrentPage, PageRequest
from registry_server.store.entries import reading
from registry_server.store.entries.model import Entry, GraphType
from registry_server.store.search.field_types import of_class
from registry_server.store.transaction import Transaction
from vocab.rdf.graph import Graph
from vocab.rdf.namespaces import RDF
from vocab.rdf.terms import is_iri
from vocab.rdf.writing import write_rdf

router = APIRouter()


@router.get("/try")
def begin(request: CurrentPage, profile: str = "", version: int | None = None) -> Response:
    forms = FormCache.of(request.store)
    numbered = request.catalogue.version_of(profile, version) if version and 0 < version < 10**9 else None
    if version and not numbered:
        raise NotFoundError(f"That profile has no version {version}.")
    pinned = forms.pin(numbered.path if numbered else profile)
    if not forms.all_in(pinned, request.languages):
        raise NotFoundError("This schema has no profile, and so no form.")
    state = FormController.begin(
        request, FollowedProfiles((pinned,), forms.start(pinned, profile)), Graph(), uuid.uuid4().urn
    )
    with request.store.read(request.principal) as tx:
        controller = FormController(request, tx, state)
        controller.open_up()
        return _page(request, controller)


@router.post("/try")
def carry_on(request: CurrentPage) -> Response:
    with request.store.read(request.principal) as tx:
        controller = FormController(request, tx, FormState.unpack(request.field("state")))
        if controller.take_in() == "download" and not controller.flaws:
            headers = {"Content-Disposition": 'attachment; filename="record.ttl"'}
            return Response(
                write_rdf(controller.state.draft.graph), headers=headers, media_type="text/turtle"
            )
        return _page(request, controller)


@router.get("/try/choices")
def suggest_values(request: CurrentPage, profile: str = "", usage: str = "", q: str = "") -> Response:
    forms = FormCache.of(request.store)
    version = forms.pin(profile)
    field = next(filter(None, (form.field(usage) for form in forms.all_in(version, request.languages))), None)
    if field is None:
        raise NotFoundError("That profile has no such field.")
    choices = forms.index(version, field).search(q[:200], field, request.languages)
    return JSONResponse(
        [{"label": each.label, "detail": each.code, "value": pack_term(each.term)} for each in choices]
    )


@router.get("/portfolios/{context}/suggestions")
def suggest_entries(request: CurrentPage, context: str, q: str = "", besides: str = "") -> Response:
    """Entries to link to, those of the classes in `of` first."""
    with viewing(request, context) as (tx, portfolio):
        things = (entries.c.context == portfolio.id, entries.c.graph_type != GraphType.LIST.value)
        words = listing.matching(tx, {"q": q[:200].replace("\0", "").strip()})
        order = [~of_class(tx, request.raw.query_params.getlist("of")[:20]), entries.c.sort_title]
        found = reading.where(tx, *things, *words, order_by=order, limit=12)
        names = Labels(request, tx, None)
        offered = [
            {"label": names.title(each), "detail": _kind(tx, names, each), "value": each.resource}
            for each in found
            if each.resource != besides
        ]
    return JSONResponse(offered, headers={"Cache-Control": "private, no-cache"})


def _kind(tx: Transaction, names: Labels, entry: Entry) -> str:
    classes = filter(is_iri, reading.merged(tx, entry).objects(entry.resource, RDF.type))
    return next(map(names.class_name, classes), kind_of(entry).name)


def _page(request: PageRequest, controller: FormController) -> Response:
    return request.render("portfolios/try.html", section="profile", controller=controller)
