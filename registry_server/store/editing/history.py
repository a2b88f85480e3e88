"""The revisions of an entry's local metadata."""

from __future__ import annotations

from typing import NamedTuple

from sqlalchemy import bindparam, select

from registry_server.database.prepared import PreparedStatement
from registry_server.database.tables.store import revisions as table
from registry_server.errors import NotFoundError
from registry_server.store.access import Right
from registry_server.store.editing import writing
from registry_server.store.entries.model import Entry, Precondition
from registry_server.store.transaction import Transaction
from vocab.rdf.graph import Graph
from vocab.rdf.terms import Triple
from vocab.rdf.writing import canonical_triples

_AFTER = PreparedStatement(
    select(table.c.number, table.c.at, table.c.principal, table.c.reason)
    .where(table.c.entry == bindparam("entry"), table.c.number > bindparam("after"))
    .order_by(table.c.number.desc())
)


class Revision(NamedTuple):
    number: int
    at: int
    principal: str
    reason: str


class Difference(NamedTuple):
    added: list[Triple]
    removed: list[Triple]


def revisions(tx: Transaction, entry: Entry, newest: int | None = None) -> list[Revision]:
    """All of them or the `newest` so many, the newest first."""
    tx.require(Right.READ_METADATA, entry)
    after = 0 if newest is None else entry.revision - newest
    return [Revision(*row) for row in _AFTER.run(tx.connection, entry=entry.key, after=after).fetchall()]


def revision(tx: Transaction, entry: Entry, number: int) -> Graph:
    tx.require(Right.READ_METADATA, entry)
    if not 1 <= number <= entry.revision:
        raise NotFoundError(f"This entry has no revision {number}.")
    query = select(table.c.graph).filter_by(entry=entry.key, number=number)
    return tx.addresses.unpack(tx.connection.execute(query).scalar_one())


def metadata_at(tx: Transaction, entry: Entry, number: int) -> Graph:
    """As `revision`, where 0 stands for the time before the first."""
    return revision(tx, entry, number) if number else Graph()


def difference(tx: Transaction, entry: Entry, number: int) -> Difference:
    """What a revision changed. Blank nodes are matched by their surroundings, not by their labels."""
    new = dict.fromkeys(canonical_triples(revision(tx, entry, number)))
    old = dict.fromkeys(canonical_triples(metadata_at(tx, entry, number - 1)))
    return Difference([t for t in new if t not in old], [t for t in old if t not in new])


def restore(
    tx: Transaction, entry: Entry, number: int, *, reason: str = "", condition: Precondition | None = None
) -> Entry:
    """Make an old revision's metadata the newest. Nothing leaves the history."""
    entry = writing.opened(tx, entry, Right.WRITE_METADATA, condition)
    graph = revision(tx, entry, number)
    return writing.put_metadata(
        tx, entry, graph, reason=reason or f"Restored revision {number}", condition=condition
    )
