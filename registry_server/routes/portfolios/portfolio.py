"""A context as its pages see it, and the links to those pages."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from registry_server.database.tables.store import entries
from registry_server.errors import AccessError, NotFoundError
from registry_server.routes.web.page_request import PageRequest
from registry_server.store.access import Right
from registry_server.store.entries import reading
from registry_server.store.entries.model import Entry, GraphType
from registry_server.store.transaction import Transaction


@dataclass(frozen=True, slots=True)
class Portfolio:
    request: PageRequest
    entry: Entry
    title: str
    is_owner: bool
    may_add: bool

    @classmethod
    def open(cls, request: PageRequest, tx: Transaction, context: str) -> Portfolio:
        """Someone who was given only a few of its entries may open it too, and sees just those."""
        entry = reading.get_context(tx, context)
        if not entry.holds(GraphType.CONTEXT):
            raise NotFoundError("This context is not a portfolio.")
        is_open = tx.may(Right.READ_METADATA, entry) or tx.may(Right.READ_RESOURCE, entry)
        if not (is_open or reading.where(tx, entries.c.context == entry.id, limit=1)):
            raise tx.refusal("see this portfolio")
        return cls(
            request,
            entry,
            reading.title(tx, entry, request.languages) or f"Portfolio {entry.id}",
            is_owner=tx.may(Right.ADMINISTER, entry),
            may_add=tx.may(Right.WRITE_RESOURCE, entry),
        )

    @property
    def id(self) -> str:
        return self.entry.id

    def url(self, path: str = "", /, **query: object) -> str:
        return self.request.url(f"/portfolios/{self.id}{path}", **query)

    def folder(self, tx: Transaction, id: str) -> Entry | None:
        """None for no id, which stands for the top of the portfolio."""
        folder = reading.get_known(tx, self.id, id) if id else None
        if folder and not folder.holds(GraphType.LIST):
            raise NotFoundError("This entry is not a folder.")
        return folder

    def require_adding(self, tx: Transaction, folder: str) -> None:
        """Refuse early, before a form is filled in or a file is taken."""
        tx.require(Right.WRITE_RESOURCE, self.folder(tx, folder) or self.entry)


def entry_url(request: PageRequest, entry: Entry, path: str = "", /, **query: object) -> str:
    return request.url(f"/portfolios/{entry.context}/entries/{entry.id}{path}", **query)


@contextmanager
def viewing(request: PageRequest, context: str) -> Iterator[tuple[Transaction, Portfolio]]:
    """A transaction for one of a portfolio's pages. A guest who may not see it is asked to sign in."""
    try:
        with request.store.read(request.principal) as tx:
            yield tx, Portfolio.open(request, tx, context)
    except AccessError:
        request.require_sign_in()
        raise
