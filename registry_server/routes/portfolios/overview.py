"""The list of portfolios, and making one."""

from __future__ import annotations

from fastapi import APIRouter, Response
from sqlalchemy import select

from registry_server.addresses import CONTEXTS, PRINCIPALS
from registry_server.catalogue import agencies
from registry_server.database.tables.store import entries, grants
from registry_server.errors import BadRequestError
from registry_server.routes.portfolios import profiles
from registry_server.routes.portfolios.labels import Labels
from registry_server.routes.portfolios.listing import rows_of
from registry_server.routes.web.page_request import CurrentPage
from registry_server.routes.web.paging import Paging
from registry_server.store.access import GUEST_ID, USERS_ID, Acl, Right
from registry_server.store.conformance.rules import Rule, Rules, put_rules
from registry_server.store.editing import creating, trash
from registry_server.store.entries import reading
from registry_server.store.entries.model import Entry, GraphType
from registry_server.store.transaction import Transaction
from vocab.rdf.graph import Graph
from vocab.rdf.namespaces import DCTERMS
from vocab.rdf.terms import Literal

router = APIRouter()


@router.get("/portfolios")
def list_portfolios(request: CurrentPage) -> Response:
    paging = Paging.asked(request.raw, 48)
    choices = [] if request.principal.is_guest else profiles.published(request.store, request.languages)
    with request.store.read(request.principal) as tx:
        mine = select(grants.c.entry).where(
            grants.c.principal.in_(tx.principal.identities - {GUEST_ID, USERS_ID})
        )
        is_portfolio = (
            entries.c.context == CONTEXTS,
            entries.c.graph_type == GraphType.CONTEXT.value,
            entries.c.id.not_in(agencies.context_ids(tx)),
        )
        order = (entries.c.key.not_in(mine), entries.c.sort_title)
        found = reading.where(tx, *is_portfolio, order_by=order, limit=paging.size, offset=paging.offset)
        given = reading.where(
            tx,
            entries.c.key.in_(mine),
            entries.c.context.not_in(
                [CONTEXTS, PRINCIPALS, *(each.id for each in found), *agencies.context_ids(tx)]
            ),
            order_by=[entries.c.modified.desc()],
            limit=20,
        )
        names = Labels(request, tx, None)
        cards = [
            (row, reading.count(tx, entries.c.context == row.entry.id), _role(tx, row.entry))
            for row in rows_of(request, tx, names, found)
        ]
        return request.render(
            "portfolios/overview.html",
            section="portfolios",
            cards=cards,
            given=rows_of(request, tx, names, given),
            paging=paging.of(reading.count(tx, *is_portfolio)),
            choices=choices,
            has_deleted=not tx.principal.is_guest and bool(trash.listed(tx, CONTEXTS)),
        )


@router.post("/portfolios")
def add_portfolio(request: CurrentPage) -> Response:
    request.require_sign_in()
    with request.catalogue.write(request.principal) as tx:
        made = create_portfolio(tx, request.field("title"))
        if profile := request.field("profile"):
            forms = profiles.FormCache.of(request.store)
            version = forms.pin(profile)
            put_rules(tx, made.id, Rules(rules=(Rule(profile=version, shape=forms.start(version, profile)),)))
    return request.redirect(
        request.url(f"/portfolios/{made.id}"), "Your portfolio is ready. Only you can see it so far."
    )


def create_portfolio(tx: Transaction, title: str, description: str = "") -> Entry:
    """Any user may make one, although the store keeps making contexts to administrators."""
    id = creating.next_id(tx, CONTEXTS)
    metadata = titled(tx.addresses.context(id), title, description)
    return creating.create_context(tx.elevated(), id=id, metadata=metadata, acl=Acl(admin=[tx.principal.id]))


def titled(resource: str, title: str, description: str = "") -> Graph:
    if not title.strip():
        raise BadRequestError("Give it a name.")
    said = {DCTERMS["title"]: title.strip(), DCTERMS.description: description.strip()}
    return Graph((resource, predicate, Literal(text)) for predicate, text in said.items() if text)


def _role(tx: Transaction, portfolio: Entry) -> str:
    if tx.may(Right.ADMINISTER, portfolio):
        return "You manage it"
    return "You can edit" if tx.may(Right.WRITE_RESOURCE, portfolio) else ""
