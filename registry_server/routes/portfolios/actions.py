"""Handles the work view's buttons. Each redirects back to it with a notice."""

from __future__ import annotations

from collections.abc import Callable
from urllib.parse import quote

from fastapi import APIRouter, Response

from registry_server.addresses import CONTEXTS
from registry_server.errors import BadRequestError, ServiceError, StaleError
from registry_server.routes.portfolios import comments, sharing
from registry_server.routes.portfolios.labels import Labels
from registry_server.routes.portfolios.overview import titled
from registry_server.routes.portfolios.portfolio import Portfolio, viewing
from registry_server.routes.portfolios.profiles import FormCache, for_new_entry
from registry_server.routes.web.page_request import CurrentPage, PageRequest
from registry_server.store.access import Right
from registry_server.store.accounts import users
from registry_server.store.conformance.rules import EntryTraits
from registry_server.store.editing import creating, deleting, files, history, lists
from registry_server.store.entries import reading
from registry_server.store.entries.model import Entry, GraphType
from registry_server.store.transaction import Transaction
from vocab.forms.draft import RecordDraft
from vocab.rdf.graph import Graph
from vocab.wording import count, quoted

router = APIRouter(prefix="/portfolios/{context}")

#: Makes a change, and says what it did.
Work = Callable[[Transaction, Portfolio], str]


def perform(
    request: PageRequest, context: str, work: Work, then: Callable[[], str] | None = None
) -> Response:
    """Go on to where `then` says, or else back to the page that the form names, as a refusal does."""
    back = request.local(request.field("back"), "/portfolios")
    try:
        said = request.store.perform(
            request.principal, lambda tx: work(tx, Portfolio.open(request, tx, context))
        )
    except ServiceError as error:
        return request.redirect(back, str(error), "error")
    return request.redirect(then() if then else back, said)


@router.post("/folders")
def add_folder(request: CurrentPage, context: str) -> Response:
    def work(tx: Transaction, portfolio: Portfolio) -> str:
        id, parent = creating.next_id(tx, portfolio.id), portfolio.folder(tx, request.field("folder"))
        metadata = titled(tx.addresses.of(portfolio.id, "resource", id), request.field("title"))
        creating.create(tx, portfolio.id, id=id, graph_type=GraphType.LIST, metadata=metadata, parent=parent)
        return f"The folder {quoted(request.field('title').strip())} is made."

    return perform(request, context, work)


@router.post("/uploads")
def upload(request: CurrentPage, context: str) -> Response:
    """Each file becomes an entry that has only its profile's class and defaults, to be described next."""
    with viewing(request, context) as (tx, portfolio):
        portfolio.require_adding(tx, request.field("folder"))
    uploads = [
        files.receive(request.store, f.file, f.content_type, f.filename) for f in request.files("file")
    ]

    def work(tx: Transaction, portfolio: Portfolio) -> str:
        if not uploads:
            raise BadRequestError("Choose a file first.")
        for each in uploads:
            id = creating.next_id(tx, portfolio.id)
            resource = tx.addresses.of(portfolio.id, "resource", id)
            signature = EntryTraits(resource=resource, media_type=each.media_type)
            following = for_new_entry(tx, portfolio.id, signature)
            forms = FormCache.of(request.store)
            _, (shape, *_) = forms.combined(following, Graph(), resource, ())
            is_open = forms.open_kinds(following, Graph(), resource)
            entry = creating.create(
                tx,
                portfolio.id,
                id=id,
                metadata=None if is_open else RecordDraft.new(shape, resource).graph or None,
                parent=portfolio.folder(tx, request.field("folder")),
                media_type=each.media_type,
                filename=each.filename,
            )
            files.attach(tx, entry, each)
            made.append(entry.id)
        return f"{count(len(uploads), 'file')} uploaded, and ready to be described."

    made: list[str] = []
    folder = request.field("folder")
    return perform(request, context, work, lambda: _listing(request, context, folder=folder, entry=made[-1]))


@router.post("/entries/{id}/file")
def replace_file(request: CurrentPage, context: str, id: str) -> Response:
    with viewing(request, context) as (tx, portfolio):
        entry = reading.get_known(tx, portfolio.id, id)
        tx.require(Right.WRITE_RESOURCE, entry)
    uploads = [
        files.receive(request.store, f.file, f.content_type, f.filename) for f in request.files("file")[:1]
    ]

    def work(tx: Transaction, _: Portfolio) -> str:
        if not uploads:
            raise BadRequestError("Choose a file first.")
        files.attach(tx, entry, uploads[0])
        return "The file is replaced."

    return perform(request, context, work)


@router.post("/entries/{id}/move")
def move(request: CurrentPage, context: str, id: str) -> Response:
    def work(tx: Transaction, portfolio: Portfolio) -> str:
        entry = reading.get_known(tx, portfolio.id, id)
        source, target = (portfolio.folder(tx, request.field(name)) for name in ("from", "to"))
        lists.move(tx, entry, source, target)
        said = f"Moved to {quoted(Labels(request, tx, None).title(target) if target else portfolio.title)}."
        if target and target.acl != entry.acl:
            return f"{said} It is still shared as before, which is not how that folder is shared."
        return said

    return perform(
        request, context, work, lambda: _listing(request, context, folder=request.field("to"), entry=id)
    )


@router.post("/entries/{id}/delete")
def delete(request: CurrentPage, context: str, id: str) -> Response:
    def work(tx: Transaction, portfolio: Portfolio) -> str:
        entry = reading.get_known(tx, portfolio.id, id)
        title = Labels(request, tx, None).title(entry)
        deleting.delete(tx, entry, recursive=bool(request.field("contents")))
        return f"{quoted(title)} is deleted. It can be restored under Trash."

    return perform(request, context, work, lambda: _listing(request, context, folder=request.field("from")))


@router.post("/entries/{id}/restore")
def restore(request: CurrentPage, context: str, id: str) -> Response:
    def work(tx: Transaction, portfolio: Portfolio) -> str:
        entry, number = reading.get_known(tx, portfolio.id, id), request.field("revision")
        tx.require(Right.WRITE_METADATA, entry)
        if request.field("newest") != str(entry.revision):
            raise StaleError(
                "Someone has changed this entry meanwhile. Look at their change before you restore."
            )
        history.restore(tx, entry, int(number) if number.isdecimal() and len(number) < 10 else 0)
        return f"Revision {number} is restored."

    return perform(request, context, work)


@router.post("/entries/{id}/comments")
def comment(request: CurrentPage, context: str, id: str) -> Response:
    def work(tx: Transaction, portfolio: Portfolio) -> str:
        entry = reading.get_known(tx, portfolio.id, id)
        if unwanted := request.field("delete"):
            comments.delete(tx, entry, unwanted)
            return "The comment is deleted."
        comments.add(tx, entry, request.field("text"))
        return "Your comment is added."

    return perform(request, context, work)


@router.post("/entries/{id}/sharing")
def share_entry(request: CurrentPage, context: str, id: str) -> Response:
    return perform(
        request, context, lambda tx, portfolio: _share(request, tx, reading.get_known(tx, portfolio.id, id))
    )


@router.post("/sharing")
def share_portfolio(request: CurrentPage, context: str) -> Response:
    return perform(
        request, context, lambda tx, portfolio: _share(request, tx, reading.get(tx, CONTEXTS, portfolio.id))
    )


def _share(request: PageRequest, tx: Transaction, entry: Entry) -> str:
    tx.require(Right.ADMINISTER, entry)
    with_contents = bool(request.field("contents"))
    if request.field("inherit"):
        sharing.inherit(tx, entry, with_contents=with_contents)
        return "The portfolio's rules apply again."
    who = (
        request.field("id")
        or users.named(tx, request.field("name").strip(), GraphType.USER, GraphType.GROUP).id
    )
    level = next((each for each in sharing.Level if each == request.field("level")), None)
    if level is None and request.field("level") != "none":
        raise BadRequestError("Choose what they can do.")
    sharing.share(tx, entry, who, level, with_contents=with_contents)
    return "Sharing is changed."


def _listing(request: PageRequest, context: str, **query: str) -> str:
    return request.url(f"/portfolios/{quote(context, safe='')}", **query)
