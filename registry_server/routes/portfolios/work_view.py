"""A portfolio's main page: a listing, and beside it the details of the selected entry."""

from __future__ import annotations

from fastapi import APIRouter, Response

from registry_server.database.tables.store import entries
from registry_server.routes.portfolios import listing
from registry_server.routes.portfolios.details import Details
from registry_server.routes.portfolios.facets import facets_of
from registry_server.routes.portfolios.labels import Labels
from registry_server.routes.portfolios.portfolio import viewing
from registry_server.routes.portfolios.profiles import kinds_to_add
from registry_server.routes.web.page_request import CurrentPage
from registry_server.routes.web.paging import Paging
from registry_server.services.batches import sheet_layouts
from registry_server.store.access import Right
from registry_server.store.conformance.rules import Policy, rules_of
from registry_server.store.entries import reading

router = APIRouter(prefix="/portfolios/{context}")


@router.get("")
def show(
    request: CurrentPage, context: str, folder: str = "", entry: str = "", order: str = "title"
) -> Response:
    asked = listing.filters_in(request.raw.query_params)
    paging = Paging.asked(request.raw, 50)
    with viewing(request, context) as (tx, portfolio):
        names, opened = Labels(request, tx, portfolio.id), portfolio.folder(tx, folder)
        filters = listing.matching(tx, asked)
        conditions = [entries.c.context == portfolio.id, *(filters or [listing.inside(tx, opened)])]
        found = reading.where(
            tx,
            *conditions,
            order_by=listing.ORDERS.get(order, listing.ORDERS["title"]),
            limit=paging.size,
            offset=paging.offset,
        )
        selected = reading.get_known(tx, portfolio.id, entry) if entry else opened
        may_read = tx.may(Right.READ_METADATA, portfolio.entry)
        return request.render(
            "portfolios/work.html",
            portfolio=portfolio,
            tab="entries",
            about=listing.rows_of(request, tx, names, [portfolio.entry])[0].description if may_read else "",
            names=names,
            path=listing.path_to(tx, opened),
            folder=opened,
            asked=asked if filters else None,
            order=order,
            rows=listing.rows_of(request, tx, names, found),
            paging=paging.of(reading.count(tx, *conditions)),
            may_add=tx.may(Right.WRITE_RESOURCE, opened) if opened else portfolio.may_add,
            kinds=kinds_to_add(tx, portfolio.id, request.languages),
            enforces=rules_of(tx, portfolio.id).policy is Policy.ENFORCE,
            details=Details(request, tx, selected) if selected else None,
            is_chosen=bool(entry),
            facets=None if entry or not found else facets_of(request, tx, portfolio.id, filters, asked),
            folders=[] if request.principal.is_guest else listing.folder_choices(tx, names, portfolio.id),
            layouts=[each["name"] for each in sheet_layouts.remembered(tx, portfolio.id)],
        )


@router.get("/entries/{id}")
def find_entry(request: CurrentPage, context: str, id: str, view: str = "") -> Response:
    """An entry's lasting address, which leads to wherever it is filed now."""
    with viewing(request, context) as (tx, portfolio):
        entry = reading.get_known(tx, portfolio.id, id)
        tx.require(Right.READ_METADATA, entry)
        folder = next((each.id for each in listing.folders_of(tx, entry)), None)
        return request.redirect(portfolio.url(folder=folder, entry=entry.id, view=view))
