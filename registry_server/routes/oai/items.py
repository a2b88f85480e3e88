"""The items on offer: what guests may read, and what they once could, which is reported as deleted."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

from sqlalchemy import ColumnElement, Table, func, select

from registry_server.addresses import CONTEXTS, PRINCIPALS
from registry_server.database.tables.catalogue import versions
from registry_server.database.tables.store import changes, entries, tombstones
from registry_server.routes.oai.arguments import Selection
from registry_server.services.harvesting.sources import SCHEMAS
from registry_server.store.entries import reading, rows
from registry_server.store.entries.model import RECORD_TYPES, Entry
from registry_server.store.transaction import Transaction

_SYSTEM = (CONTEXTS, PRINCIPALS)
#: A list up to this long is quicker to find by its dates and sort than to pick out of all entries in order.
_SHORT = 20_000


@dataclass(frozen=True, slots=True)
class Item:
    key: int
    context: str
    id: str
    stamped: int
    #: None if it is deleted or private.
    entry: Entry | None

    @property
    def is_schema(self) -> bool:
        return bool(self.entry and self.entry.sealed)


def find(tx: Transaction, identifier: str) -> Item | None:
    place = tx.addresses.locate(identifier)
    if place is None or place.part != "entry":
        return None
    found = _items(
        tx, *([table.c.context == place.context, table.c.id == place.id] for table in (entries, tombstones))
    )
    return next(iter(found), None)


def begin(tx: Transaction, selection: Selection) -> Selection:
    """The selection with its size, and where it ends."""
    size = last = 0
    for table in (entries, tombstones):
        counted = select(func.count(), func.max(table.c.key + 0)).where(
            *_offered(table), *_selected(table, selection)
        )
        number, highest = tx.connection.execute(counted).one()
        size, last = size + number, max(last, highest or 0)
    return replace(selection, size=size, last=last)


def following(tx: Transaction, selection: Selection, limit: int) -> list[Item]:
    by_date = selection.since > 0 and selection.size <= _SHORT
    conditions = (
        [
            *_selected(table, selection, by_date=by_date),
            _key(table, by_date).between(selection.after + 1, selection.last),
        ]
        for table in (entries, tombstones)
    )
    return _items(tx, *conditions, limit=limit, by_date=by_date)


def earliest(tx: Transaction) -> int:
    """No datestamp is, or will be, before the registry's first change."""
    first = tx.connection.scalar(select(changes.c.at).order_by(changes.c.number).limit(1))
    return min(
        each for each in (first, tx.connection.scalar(select(func.min(entries.c.stamped))), tx.now) if each
    )


def sets(tx: Transaction) -> list[Entry]:
    """The contexts that have, or have had, something on offer, and the empty ones that are public."""
    inside = entries.alias()
    filled = select(inside.c.key).where(inside.c.context == entries.c.id, inside.c.ever_public).exists()
    buried = (
        select(tombstones.c.key)
        .where(tombstones.c.context == entries.c.id, tombstones.c.ever_public)
        .exists()
    )
    offered = entries.c.context == CONTEXTS, entries.c.id.not_in(_SYSTEM), entries.c.public | filled | buried
    return reading.where(tx.elevated(), *offered)


def _offered(table: Table) -> list[ColumnElement[bool]]:
    return [table.c.ever_public, table.c.graph_type.in_(RECORD_TYPES)]


def _selected(table: Table, selection: Selection, *, by_date: bool = True) -> list[ColumnElement[bool]]:
    # Adding nothing to a column keeps the planner from its index.
    stamped = table.c.stamped if by_date and selection.since > 0 else table.c.stamped + 0
    conditions: list[ColumnElement[bool]] = [stamped.between(selection.since, selection.until)]
    if selection.set:
        conditions.append(
            (table.c.context + "" if by_date and selection.since > 0 else table.c.context) == selection.set
        )
    if selection.prefix == SCHEMAS:
        conditions.append(table.c.key.in_(select(versions.c.entry)))
    return conditions


def _key(table: Table, by_date: bool) -> ColumnElement[Any]:
    return table.c.key + 0 if by_date else table.c.key


def _items(
    tx: Transaction,
    living: list[ColumnElement[bool]],
    buried: list[ColumnElement[bool]],
    *,
    limit: int = 1,
    by_date: bool = False,
) -> list[Item]:
    query = rows.SELECT.where(*_offered(entries), *living).order_by(_key(entries, by_date)).limit(limit)
    found = (rows.from_row(row, tx.addresses) for row in tx.connection.execute(query))
    items = [
        Item(each.key, each.context, each.id, each.stamped, each if each.public else None) for each in found
    ]
    remains = select(*tombstones.c["key", "context", "id", "stamped"]).where(*_offered(tombstones), *buried)
    for key, context, id, stamped in tx.connection.execute(
        remains.order_by(_key(tombstones, by_date)).limit(limit)
    ):
        items.append(Item(key, context, id, stamped, None))
    return sorted(items, key=lambda item: item.key)[:limit]
