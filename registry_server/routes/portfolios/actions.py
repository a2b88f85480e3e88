"""What the buttons of the work view do. Each answers by going back to it, with a word on what happened."""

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


def perform(visit: PageRequest, context: str, work: Work, then: Callable[[], str] | None = None) -> Response:
    """Go on to where `then` says, or else back to the page that the form names, as a refusal does."""
    back = visit.local(visit.field("back"), "/portfolios")
    try:
        said = visit.services.perform(
            visit.principal, lambda tx: work(tx, Portfolio.open(visit, tx, context))
        )
    except ServiceError as error:
        return visit.redirect(back, str(error), "error")
    return visit.redirect(then() if then else back, said)


@router.post("/folders")
def add_folder(visit: CurrentPage, context: str) -> Response:
    def work(tx: Transaction, portfolio: Portfolio) -> str:
        id, parent = creating.next_id(tx, portfolio.id), portfolio.folder(tx, visit.field("folder"))
        metadata = titled(tx.addresses.of(portfolio.id, "resource", id), visit.field("title"))
        creating.create(tx, portfolio.id, id=id, graph_type=GraphType.LIST, metadata=metadata, parent=parent)
        return f"The folder {quoted(visit.field('title').strip())} is made."

    return perform(visit, context, work)


@router.post("/uploads")
def upload(visit: CurrentPage, context: str) -> Response:
    """Each file becomes an entry that has only its profile's class and defaults, to be described next."""
    with viewing(visit, context) as (tx, portfolio):
        portfolio.require_adding(tx, visit.field("folder"))
    uploads = [files.receive(visit.services, f.file, f.content_type, f.filename) for f in visit.files("file")]

    def work(tx: Transaction, portfolio: Portfolio) -> str:
        if not uploads:
            raise BadRequestError("Choose a file first.")
        for each in uploads:
            id = creating.next_id(tx, portfolio.id)
            resource = tx.addresses.of(portfolio.id, "resource", id)
            signature = EntryTraits(resource=resource, media_type=each.media_type)
            following = for_new_entry(tx, portfolio.id, signature)
            forms = FormCache.of(visit.services)
            _, (shape, *_) = forms.combined(following, Graph(), resource, ())
            is_open = forms.open_kinds(following, Graph(), resource)
            entry = creating.create(
                tx,
                portfolio.id,
                id=id,
                metadata=None if is_open else RecordDraft.new(shape, resource).graph or None,
                parent=portfolio.folder(tx, visit.field("folder")),
                media_type=each.media_type,
                filename=each.filename,
            )
            files.attach(tx, entry, each)
            made.append(entry.id)
        return f"{count(len(uploads), 'file')} uploaded, and ready to be described."

    made: list[str] = []
    folder = visit.field("folder")
    return perform(visit, context, work, lambda: _listing(visit, context, folder=folder, entry=made[-1]))


@router.post("/entries/{id}/file")
def replace_file(visit: CurrentPage, context: str, id: str) -> Response:
    with viewing(visit, context) as (tx, portfolio):
        entry = reading.get(tx, portfolio.id, id)
        tx.require(Right.WRITE_RESOURCE, entry)
    uploads = [
        files.receive(visit.services, f.file, f.content_type, f.filename) for f in visit.files("file")[:1]
    ]

    def work(tx: Transaction, _: Portfolio) -> str:
        if not uploads:
            raise BadRequestError("Choose a file first.")
        files.attach(tx, entry, uploads[0])
        return "The file is replaced."

    return perform(visit, context, work)


@router.post("/entries/{id}/move")
def move(visit: CurrentPage, context: str, id: str) -> Response:
    def work(tx: Transaction, portfolio: Portfolio) -> str:
        entry = reading.get(tx, portfolio.id, id)
        source, target = (portfolio.folder(tx, visit.field(name)) for name in ("from", "to"))
        lists.move(tx, entry, source, target)
        said = f"Moved to {quoted(Labels(visit, tx, None).title(target) if target else portfolio.title)}."
        if target and target.acl != entry.acl:
            return f"{said} It is still shared as before, which is not how that folder is shared."
        return said

    return perform(visit, context, work, lambda: _listing(visit, context, folder=visit.field("to"), entry=id))


@router.post("/entries/{id}/delete")
def delete(visit: CurrentPage, context: str, id: str) -> Response:
    def work(tx: Transaction, portfolio: Portfolio) -> str:
        entry = reading.get(tx, portfolio.id, id)
        title = Labels(visit, tx, None).title(entry)
        deleting.delete(tx, entry, recursive=bool(visit.field("contents")))
        return f"{quoted(title)} is deleted."

    return perform(visit, context, work, lambda: _listing(visit, context, folder=visit.field("from")))


@router.post("/entries/{id}/restore")
def restore(visit: CurrentPage, context: str, id: str) -> Response:
    def work(tx: Transaction, portfolio: Portfolio) -> str:
        entry, number = reading.get(tx, portfolio.id, id), visit.field("revision")
        tx.require(Right.WRITE_METADATA, entry)
        if visit.field("newest") != str(entry.revision):
            raise StaleError(
                "Someone has changed this entry meanwhile. Look at their change before you restore."
            )
        history.restore(tx, entry, int(number) if number.isdecimal() and len(number) < 10 else 0)
        return f"Revision {number} is restored."

    return perform(visit, context, work)


@router.post("/entries/{id}/comments")
def comment(visit: CurrentPage, context: str, id: str) -> Response:
    def work(tx: Transaction, portfolio: Portfolio) -> str:
        entry = reading.get(tx, portfolio.id, id)
        if unwanted := visit.field("delete"):
            comments.delete(tx, entry, unwanted)
            return "The comment is deleted."
        comments.add(tx, entry, visit.field("text"))
        return "Your comment is added."

    return perform(visit, context, work)


@router.post("/entries/{id}/sharing")
def share_entry(visit: CurrentPage, context: str, id: str) -> Response:
    return perform(visit, context, lambda tx, portfolio: _share(visit, tx, reading.get(tx, portfolio.id, id)))


@router.post("/sharing")
def share_portfolio(visit: CurrentPage, context: str) -> Response:
    return perform(
        visit, context, lambda tx, portfolio: _share(visit, tx, reading.get(tx, CONTEXTS, portfolio.id))
    )


def _share(visit: PageRequest, tx: Transaction, entry: Entry) -> str:
    tx.require(Right.ADMINISTER, entry)
    with_contents = bool(visit.field("contents"))
    if visit.field("inherit"):
        sharing.inherit(tx, entry, with_contents=with_contents)
        return "The portfolio's rules apply again."
    who = (
        visit.field("id") or users.named(tx, visit.field("name").strip(), GraphType.USER, GraphType.GROUP).id
    )
    level = next((each for each in sharing.Level if each == visit.field("level")), None)
    if level is None and visit.field("level") != "none":
        raise BadRequestError("Choose what they can do.")
    sharing.share(tx, entry, who, level, with_contents=with_contents)
    return "Sharing is changed."


def _listing(visit: PageRequest, context: str, **query: str) -> str:
    return visit.url(f"/portfolios/{quote(context, safe='')}", **query)
