"""The statements that point at an entry from other entries."""

from __future__ import annotations

from dataclasses import dataclass

from sqlalchemy import and_, bindparam, delete, select, union_all

from registry_server.addresses import CONTEXTS
from registry_server.database.prepared import PreparedStatement, inserting
from registry_server.database.tables.store import entries, links, members
from registry_server.store.access import AccessRules, Acl, Right
from registry_server.store.entries.model import EMPTY_GRAPH, Entry
from registry_server.store.transaction import Transaction
from vocab.rdf.graph import Graph
from vocab.rdf.terms import is_blank

_ADD = inserting(links)
_DROP = PreparedStatement(delete(links).where(links.c.source == bindparam("source")))
_context = entries.alias()
_INCOMING = PreparedStatement(
    select(entries.c.context, entries.c.id, entries.c.acl, _context.c.acl, links.c.in_metadata)
    .add_columns(links.c.subject, links.c.predicate, links.c.object)
    .select_from(links)
    .join(entries, entries.c.key == links.c.source)
    .join(_context, and_(_context.c.context == CONTEXTS, _context.c.id == entries.c.context))
    .where(links.c.target_context == bindparam("context"), links.c.target_id == bindparam("id"))
)
_MENTIONS = PreparedStatement(
    union_all(
        select(links.c.source).filter_by(target_context=bindparam("context"), target_id=bindparam("id")),
        select(members.c.parent).filter_by(child=bindparam("key")),
    ).limit(bindparam("most"))
)


@dataclass(frozen=True, slots=True)
class Relation:
    #: Of the entry that makes the statement.
    context: str
    id: str
    subject: str
    predicate: str
    object: str


def incoming(tx: Transaction, entry: Entry) -> list[Relation]:
    """The statements about `entry` in what the principal may read of other entries."""
    found = _INCOMING.run(tx.connection, context=entry.context, id=entry.id).fetchall()
    return [
        Relation(context, id, *map(tx.addresses.absolute, triple))
        for context, id, acl, context_acl, in_metadata, *triple in found
        for source in [AccessRules(context, id, Acl.from_stored(acl), Acl.from_stored(context_acl))]
        if (tx.may(Right.READ_METADATA, source) if in_metadata else tx.knows(source))
    ]


def mentions(tx: Transaction, entry: Entry, most: int) -> int:
    """How many statements point at `entry` and how many lists hold it, readable or not, up to `most`."""
    found = _MENTIONS.run(tx.connection, context=entry.context, id=entry.id, key=entry.key, most=most)
    return len(found.fetchall())


def record(tx: Transaction, entry: Entry, described: Graph, *, new: bool = False) -> None:
    if not new:
        _DROP.run(tx.connection, source=entry.key)
    addresses, graphs = tx.addresses, {True: described}
    if entry.packed_info != EMPTY_GRAPH:
        graphs[False] = addresses.unpack(entry.packed_info)
    found = [
        {
            "source": entry.key,
            "in_metadata": in_metadata,
            "target_context": place.context,
            "target_id": place.id,
            "subject": addresses.relative(subject),
            "predicate": addresses.relative(predicate),
            "object": addresses.relative(value),
        }
        for in_metadata, graph in graphs.items()
        for subject, predicate, value in graph
        if isinstance(value, str)
        and value.startswith(addresses.store)
        and (place := addresses.locate(value))
        and (place.context, place.id) != (entry.context, entry.id)
        and not is_blank(subject)
    ]
    if found:
        _ADD.run_many(tx.connection, found)
