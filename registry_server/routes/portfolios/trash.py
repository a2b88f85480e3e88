"""The pages that list deleted entries and portfolios, to restore them or delete them for good."""

from __future__ import annotations

from fastapi import APIRouter, Response

from registry_server.addresses import CONTEXTS
from registry_server.errors import ServiceError
from registry_server.routes.portfolios.labels import Labels
from registry_server.routes.portfolios.portfolio import Portfolio, entry_url, viewing
from registry_server.routes.web.page_request import CurrentPage, PageRequest
from registry_server.routes.web.paging import Paging
from registry_server.store.editing import trash
from registry_server.store.transaction import Transaction

router = APIRouter()


@router.get("/portfolios/{context}/trash")
def deleted_entries(request: CurrentPage, context: str) -> Response:
    request.require_sign_in()
    with viewing(request, context) as (tx, portfolio):
        return _page(request, tx, portfolio)


@router.get("/trash")
def deleted_portfolios(request: CurrentPage) -> Response:
    request.require_sign_in()
    with request.store.read(request.principal) as tx:
        return _page(request, tx, None)


@router.post("/trash")
def change_portfolio(request: CurrentPage) -> Response:
    return change_entry(request, CONTEXTS)


@router.post("/portfolios/{context}/trash")
def change_entry(request: CurrentPage, context: str) -> Response:
    request.require_sign_in()
    id, perform = request.field("id"), request.store.perform
    try:
        if request.field("action") == "purge":
            perform(request.principal, lambda tx: trash.purge(tx, context, id))
            return request.redirect(request.here, "It is deleted for good.")
        entry = perform(request.principal, lambda tx: trash.restore(tx, context, id))
    except ServiceError as error:
        return request.redirect(request.here, str(error), "error")
    if entry.context == CONTEXTS:
        return request.redirect(request.url(f"/portfolios/{entry.id}"), "The portfolio is restored.")
    return request.redirect(entry_url(request, entry), "The entry is restored.")


def _page(request: PageRequest, tx: Transaction, portfolio: Portfolio | None) -> Response:
    found, paging = trash.listed(tx, portfolio.id if portfolio else CONTEXTS), Paging.asked(request.raw, 50)
    return request.render(
        "portfolios/trash.html",
        portfolio=portfolio,
        tab="trash",
        deleted=found[paging.offset :][: paging.size],
        paging=paging.of(len(found)),
        names=Labels(request, tx, None),
    )
