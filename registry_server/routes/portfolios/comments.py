"""Comments on an entry. Whoever may read its metadata may read them and, if signed in, add one."""

from __future__ import annotations

from typing import NamedTuple

import sqlalchemy as sa

from registry_server.database.tables.portfolios import comments
from registry_server.errors import BadRequestError, NotFoundError
from registry_server.store.access import Right
from registry_server.store.entries.model import Entry
from registry_server.store.transaction import Transaction

LONGEST = 5000


class Comment(NamedTuple):
    id: int
    author: str
    at: int
    text: str


def on(tx: Transaction, entry: Entry) -> list[Comment]:
    """The oldest first."""
    tx.require(Right.READ_METADATA, entry)
    query = sa.select(*comments.c[Comment._fields]).filter_by(entry=entry.key).order_by(comments.c.id)
    return [Comment(*row) for row in tx.connection.execute(query)]


def counts(tx: Transaction, readable: list[Entry]) -> dict[int, int]:
    """By the entries' keys."""
    query = sa.select(comments.c.entry, sa.func.count()).where(
        comments.c.entry.in_([each.key for each in readable])
    )
    return dict(tx.connection.execute(query.group_by(comments.c.entry)).tuples().all())


def add(tx: Transaction, entry: Entry, text: str) -> None:
    tx.require(Right.READ_METADATA, entry)
    if tx.principal.is_guest:
        raise tx.refusal("comment")
    text = text.replace("\r\n", "\n").replace("\0", "").strip()
    if not 0 < len(text) <= LONGEST:
        raise BadRequestError(f"A comment has between 1 and {LONGEST:,} characters.")
    tx.connection.execute(
        sa.insert(comments).values(entry=entry.key, author=tx.principal.id, at=tx.now, text=text)
    )


def may_delete(tx: Transaction, entry: Entry, comment: Comment) -> bool:
    return comment.author == tx.principal.id or tx.may(Right.ADMINISTER, entry)


def delete(tx: Transaction, entry: Entry, id: str) -> None:
    comment = next((each for each in on(tx, entry) if str(each.id) == id), None)
    if comment is None:
        raise NotFoundError("That comment is gone already.")
    if not may_delete(tx, entry, comment):
        raise tx.refusal("delete someone else's comment")
    tx.connection.execute(sa.delete(comments).filter_by(id=comment.id))
