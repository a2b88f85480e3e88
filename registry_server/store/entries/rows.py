"""Entries to and from their rows, and the change log that every write adds to. Nothing here checks rights."""

from __future__ import annotations

from collections.abc import Sequence
from enum import StrEnum
from functools import cache
from itertools import compress
from operator import attrgetter, ne
from typing import Any

from sqlalchemy import and_, bindparam, delete, select, update
from sqlalchemy import insert as insert_into

from registry_server.addresses import CONTEXTS, Addresses
from registry_server.database.prepared import PreparedStatement, inserting
from registry_server.database.tables.store import changes, entries, grants
from registry_server.errors import NotFoundError
from registry_server.store.access import Acl
from registry_server.store.entries.model import (
    Conformance,
    Entry,
    EntryType,
    GraphType,
    Precondition,
    ResourceType,
)
from registry_server.store.transaction import Transaction


class ChangeKind(StrEnum):
    CREATED = "created"
    METADATA = "metadata"
    CACHED = "cached-external-metadata"
    RESOURCE = "resource"
    INFORMATION = "information"
    #: Its own rules changed, or its context's changed what guests may read of it.
    ACCESS = "access"
    ANNOTATIONS = "annotations"
    DELETED = "deleted"


_context = entries.alias("context_entry")
#: Every row that this selects is one for `from_row`.
SELECT = select(entries, _context.c.acl.label("context_acl")).outerjoin(
    _context, and_(_context.c.context == CONTEXTS, _context.c.id == entries.c.context)
)
BY_ID = PreparedStatement(
    SELECT.where(entries.c.context == bindparam("context"), entries.c.id == bindparam("id"))
)
BY_KEY = PreparedStatement(SELECT.where(entries.c.key == bindparam("key")))

_INSERT = inserting(entries, generated="key")
_LOG = PreparedStatement(
    insert_into(changes).values({c.name: bindparam(c.name) for c in changes.c[1:]}).inline()
)
_GRANT = inserting(grants)
_REVOKE_ALL = PreparedStatement(delete(grants).where(grants.c.entry == bindparam("entry")))
_ENTRY_TYPES, _GRAPH_TYPES, _RESOURCE_TYPES = (
    {member.value: member for member in kind} for kind in (EntryType, GraphType, ResourceType)
)
_CONFORMANCES = {member.value: member for member in Conformance}
_FIELDS = {
    c.name: f"packed_{c.name}" if c.name in ("info", "metadata", "cached") else c.name for c in entries.c
}
_COLUMNS = {field: column for column, field in _FIELDS.items()}
_values_of = attrgetter(*_COLUMNS)


def from_row(row: Sequence[Any], addresses: Addresses) -> Entry:
    values: list[Any] = list(row)
    values[3:6] = _ENTRY_TYPES[row[3]], _GRAPH_TYPES[row[4]], _RESOURCE_TYPES[row[5]]
    entry = Entry(*values, addresses)  # type: ignore[call-arg]
    entry.resource = addresses.absolute(entry.resource)
    entry.external = entry.external and addresses.absolute(entry.external)
    entry.profile = entry.profile and addresses.absolute(entry.profile)
    entry.combined = tuple(map(addresses.absolute, str(entry.combined).split()))
    entry.shape = entry.shape and addresses.absolute(entry.shape)
    entry.contributors = tuple(str(entry.contributors).split())
    entry.acl, entry.context_acl = Acl.from_stored(entry.acl), Acl.from_stored(entry.context_acl)
    entry.public, entry.ever_public = bool(entry.public), bool(entry.ever_public)
    entry.sealed, entry.profile_chosen = bool(entry.sealed), bool(entry.profile_chosen)
    entry.conformance = _CONFORMANCES[entry.conformance]
    return entry


def current(tx: Transaction, entry: Entry) -> Entry:
    """The entry as it is now, since the caller's copy may be from before another write."""
    row = BY_KEY.run(tx.connection, key=entry.key).fetchone()
    if row is None:
        raise NotFoundError("This entry has been deleted.")
    return from_row(row, tx.addresses)


def as_row(entry: Entry) -> dict[str, object]:
    """By column, without the key."""
    return {column: _stored(entry, field) for column, field in _FIELDS.items() if column != "key"}


def insert(tx: Transaction, entry: Entry) -> Entry:
    entry.key = _INSERT.run(tx.connection, **as_row(entry)).fetchall()[0][0]
    _grant(tx, entry)
    log(tx, entry, ChangeKind.CREATED)
    return entry


def store(tx: Transaction, before: Entry, after: Entry) -> None:
    """Write the fields that differ, as they are."""
    changed = tuple(compress(_COLUMNS, map(ne, _values_of(before), _values_of(after))))
    if changed:
        values = {f"new_{field}": _stored(after, field) for field in changed}
        _updating(changed).run(tx.connection, key=before.key, **values)
    if "acl" in changed:
        _REVOKE_ALL.run(tx.connection, entry=after.key)
        _grant(tx, after)


def save(
    tx: Transaction, before: Entry, after: Entry, kind: ChangeKind, condition: Precondition | None = None
) -> Entry:
    """Store a change as the principal's, and log it."""
    earliest = before.modified + 1
    if condition is not None and condition.since is not None:
        # HTTP dates have whole seconds, and EntryStore's client adds one to them. Moving this far on
        # makes every date that was given out for the old version fail, however soon this write came.
        earliest = before.modified // 1000 * 1000 + 2000
    contributors = with_contributor(tx, before).contributors
    after = after.but(modified=max(tx.now, earliest), stamped=tx.now, contributors=contributors)
    store(tx, before, after)
    log(tx, after, kind)
    return after


def with_contributor(tx: Transaction, entry: Entry) -> Entry:
    """With the principal among those who have changed it."""
    is_known = tx.principal.id in (entry.creator, *entry.contributors)
    return entry if is_known else entry.but(contributors=(*entry.contributors, tx.principal.id))


def log(tx: Transaction, entry: Entry, kind: ChangeKind) -> None:
    _LOG.run(
        tx.connection,
        entry=entry.key,
        context=entry.context,
        id=entry.id,
        kind=kind.value,
        at=tx.now,
        principal=tx.principal.id,
    )


def _grant(tx: Transaction, entry: Entry) -> None:
    if entry.acl:
        rows = [{"entry": entry.key, "principal": id, "permission": name} for name, id in entry.acl]
        _GRANT.run_many(tx.connection, rows)


@cache
def _updating(fields: tuple[str, ...]) -> PreparedStatement:
    values: dict[str, Any] = {_COLUMNS[field]: bindparam(f"new_{field}") for field in fields}
    return PreparedStatement(update(entries).where(entries.c.key == bindparam("key")).values(values))


def _stored(entry: Entry, field: str) -> object:
    value = getattr(entry, field)
    if field in ("resource", "external", "profile", "shape"):
        return value and entry.addresses.relative(value)
    if field in ("contributors", "combined"):
        return " ".join(map(entry.addresses.relative, value))
    if field == "acl":
        return value.stored()
    return value.value if isinstance(value, StrEnum) else value
