"""The entries that a batch or an export is about."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from sqlalchemy import ColumnElement, select

from registry_server.database.tables.catalogue import in_batches
from registry_server.database.tables.store import entries
from registry_server.errors import BadRequestError, TooLargeError
from registry_server.services.batches.ledger import MOST_ITEMS
from registry_server.store.access import Right, permitted
from registry_server.store.editing import lists
from registry_server.store.entries import reading
from registry_server.store.entries.model import RECORD_TYPES, Entry, GraphType
from registry_server.store.transaction import Transaction


def keys_where(tx: Transaction, context: str, *conditions: ColumnElement[bool]) -> list[int]:
    """Of the entries that the principal may read, in the order that they were added."""
    query = select(entries.c.key).where(entries.c.context == context, permitted(tx.principal), *conditions)
    keys = list(tx.connection.scalars(query.order_by(entries.c.key).limit(MOST_ITEMS + 1)))
    if not keys:
        raise BadRequestError("Select some entries first.")
    return _within_limit(keys)


def selected(tx: Transaction, keys: Iterable[int]) -> list[Entry]:
    """Those that are still there, and may still be read."""
    return [entry for some in in_batches(keys) for entry in reading.where(tx, entries.c.key.in_(some))]


def with_contents(tx: Transaction, chosen: Sequence[Entry]) -> list[Entry]:
    """With all that the principal sees in the folders among them, each folder before what it holds."""
    found = {each.key: each for each in chosen}
    for folder in chosen:
        if folder.holds(GraphType.LIST) and tx.may(Right.READ_RESOURCE, folder):
            for each in lists.descendants(tx, folder):
                if tx.may(Right.READ_METADATA, each):
                    found.pop(each.key, None)
                    found[each.key] = each
    return [found[key] for key in _within_limit(list(found))]


def records(tx: Transaction, keys: Iterable[int]) -> list[Entry]:
    """A folder stands for the records in it."""
    found = [each for each in with_contents(tx, selected(tx, keys)) if each.graph_type in RECORD_TYPES]
    if not found:
        raise BadRequestError("There are no records among the selected entries.")
    return sorted(found, key=lambda each: each.key)


def _within_limit(keys: list[int]) -> list[int]:
    if len(keys) > MOST_ITEMS:
        raise TooLargeError(
            f"At most {MOST_ITEMS:,} entries can be selected at a time. Narrow the list down."
        )
    return keys
