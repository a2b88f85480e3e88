"""Finding entries, and reading their parts as far as the principal may."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from sqlalchemy import ColumnElement, bindparam, func, select

from registry_server.addresses import CONTEXTS, ID, PRINCIPALS
from registry_server.database.prepared import PreparedStatement
from registry_server.database.tables.store import contents, entries, tombstones
from registry_server.errors import NotFoundError
from registry_server.store.access import AccessRules, Acl, Right, permitted
from registry_server.store.entries import rows
from registry_server.store.entries.model import EMPTY_GRAPH, HOLDS_GRAPH, Entry, GraphType
from registry_server.store.entries.titles import title_in
from registry_server.store.transaction import Transaction
from vocab.rdf.graph import Graph
from vocab.wording import quoted

_BY_NAME = PreparedStatement(
    rows.SELECT.where(entries.c.context == bindparam("context"), entries.c.name == bindparam("name"))
)
_CONTENT = PreparedStatement(select(contents.c.content).where(contents.c.entry == bindparam("entry")))


def find(tx: Transaction, context: str, id: str) -> Entry | None:
    if not (ID.match(context) and ID.match(id)):
        return None
    row = rows.BY_ID.run(tx.connection, context=context, id=id).fetchone()
    return None if row is None else rows.from_row(row, tx.addresses)


def get(tx: Transaction, context: str, id: str) -> Entry:
    """The entry with this id, in the context with this id or name."""
    entry = find(tx, context, id) or find(tx, get_context(tx, context).id, id)
    if entry is None:
        raise NotFoundError(f"There is no entry {quoted(id)} in the context {quoted(context)}.")
    return entry


def get_known(tx: Transaction, context: str, id: str) -> Entry:
    """As `get`, for an id that the principal gave: `AccessError` if they have no right to the entry.

    In a context that is closed to them an unused id gets the same, so that guessing ids tells them nothing.
    """
    entry = find(tx, context, id)
    if entry is None:
        home = get_context(tx, context)
        entry = find(tx, home.id, id)
        if entry is None and _may_know_missing(tx, home, id):
            return get(tx, context, id)
    if entry is None or not tx.knows(entry):
        raise tx.refusal("see this entry")
    return entry


def known_by_uri(tx: Transaction, uri: str) -> Entry | None:
    """`by_uri`, with the refusals of `get_known`."""
    place = tx.addresses.locate(uri)
    try:
        return place and get_known(tx, place.context, place.id)
    except NotFoundError:
        return None


def _may_know_missing(tx: Transaction, home: Entry, id: str) -> bool:
    """Whether the principal could read the context's entries, or could read this one until it was deleted."""
    if not ID.match(id) or home.id in (CONTEXTS, PRINCIPALS) or tx.may(Right.READ_RESOURCE, home):
        return True
    acl = tx.connection.scalar(select(tombstones.c.acl).filter_by(context=home.id, id=id))
    return tx.knows(AccessRules(home.id, id, Acl.from_stored(acl), home.acl))


def get_context(tx: Transaction, id_or_name: str) -> Entry:
    """The entry of a context."""
    entry = find(tx, CONTEXTS, id_or_name) or by_name(tx, CONTEXTS, id_or_name)
    if entry is None or not entry.holds(GraphType.CONTEXT, GraphType.SYSTEM_CONTEXT):
        raise NotFoundError(f"There is no context {quoted(id_or_name)}.")
    return entry


def by_name(tx: Transaction, context: str, name: str) -> Entry | None:
    if not name.isprintable():
        return None
    row = _BY_NAME.run(tx.connection, context=context, name=name).fetchone()
    return None if row is None else rows.from_row(row, tx.addresses)


def by_key(tx: Transaction, key: int) -> Entry | None:
    row = rows.BY_KEY.run(tx.connection, key=key).fetchone()
    return None if row is None else rows.from_row(row, tx.addresses)


def by_uri(tx: Transaction, uri: str) -> Entry | None:
    """The entry that has this as its own URI, or as that of its metadata or its local resource."""
    place = tx.addresses.locate(uri)
    return None if place is None else find(tx, place.context, place.id)


def by_resource(tx: Transaction, resource: str, context: str | None = None) -> list[Entry]:
    within = [] if context is None else [entries.c.context + "" == context]
    return where(tx, entries.c.resource == tx.addresses.relative(resource), *within)


def where(
    tx: Transaction,
    *conditions: ColumnElement[bool],
    order_by: Sequence[ColumnElement[Any]] = (),
    limit: int | None = None,
    offset: int = 0,
) -> list[Entry]:
    """The entries whose metadata the principal may read, and that meet conditions on `tables.entries`."""
    query = rows.SELECT.where(permitted(tx.principal), *conditions).order_by(*order_by, entries.c.key)
    found = tx.connection.execute(query.limit(limit).offset(offset or None))
    return [rows.from_row(row, tx.addresses) for row in found]


def count(tx: Transaction, *conditions: ColumnElement[bool]) -> int:
    query = select(func.count()).select_from(entries).where(permitted(tx.principal), *conditions)
    return tx.connection.execute(query).scalar_one()


def metadata(tx: Transaction, entry: Entry) -> Graph:
    """The local metadata, which is empty for a Reference."""
    tx.require(Right.READ_METADATA, entry)
    return tx.addresses.unpack(entry.packed_metadata)


def cached(tx: Transaction, entry: Entry) -> Graph:
    """The cached external metadata, which is empty for a Local entry or a Link."""
    return tx.addresses.unpack(packed_cached(tx, entry))


def packed_cached(tx: Transaction, entry: Entry) -> str:
    tx.require(Right.READ_METADATA, entry)
    place = tx.addresses.locate(entry.external or "")
    if place is None or place.part != "metadata":
        return entry.packed_cached
    # Metadata in this same store is shown live, and only to those who may read it there.
    source = find(tx, place.context, place.id)
    return source.packed_metadata if source and tx.may(Right.READ_METADATA, source) else EMPTY_GRAPH


def merged(tx: Transaction, entry: Entry) -> Graph:
    """Local and cached metadata together."""
    graph = metadata(tx, entry)
    if entry.has_cached:
        graph.merge(cached(tx, entry))
    return graph


def title(tx: Transaction, entry: Entry, languages: Sequence[str] = ()) -> str:
    """What to call the entry; empty if it has no title or name that the principal may read."""
    if not tx.may(Right.READ_METADATA, entry):
        return entry.name or "" if tx.knows(entry) else ""
    return (
        title_in(metadata(tx, entry), entry.resource, languages)
        or title_in(cached(tx, entry), entry.resource, languages)
        or entry.name
        or entry.filename
        or ""
    )


def string(tx: Transaction, entry: Entry) -> str:
    """The resource of a String entry."""
    if not entry.holds(GraphType.STRING):
        raise NotFoundError("This entry does not hold a string.")
    return packed_content(tx, entry) or ""


def graph(tx: Transaction, entry: Entry) -> Graph:
    """The resource of a Graph entry."""
    if not entry.holds(*HOLDS_GRAPH):
        raise NotFoundError("This entry does not hold a graph.")
    return tx.addresses.unpack(packed_content(tx, entry) or EMPTY_GRAPH)


def packed_content(tx: Transaction, entry: Entry) -> str | None:
    tx.require(Right.READ_RESOURCE, entry)
    row = _CONTENT.run(tx.connection, entry=entry.key).fetchone()
    return None if row is None else str(row[0])
