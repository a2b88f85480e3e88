"""Keeps deleted entries for a while, with their history, files and comments, and restores them."""

from __future__ import annotations

import json
from collections import defaultdict
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from sqlalchemy import ColumnElement, delete, exists, func, insert, or_, select

from registry_server.addresses import CONTEXTS, PRINCIPALS
from registry_server.database import fulltext, snapshots
from registry_server.database.snapshots import Snapshot
from registry_server.database.tables.catalogue import in_batches
from registry_server.database.tables.store import (
    context_settings,
    entries,
    entry_values,
    links,
    members,
    reports,
    tombstones,
    trash,
)
from registry_server.errors import ConflictError, NotFoundError
from registry_server.store.access import AccessRules, Acl, Right
from registry_server.store.editing import lists, names, sharing, writing
from registry_server.store.entries import reading, relations, rows
from registry_server.store.entries.model import Entry, GraphType
from registry_server.store.entries.rows import ChangeKind
from registry_server.store.transaction import Store, Transaction
from vocab.wording import printable, quoted

#: These are worked out again from the entry, but for `members`, whose rows belong to two entries each.
_NOT_KEPT = (entry_values, links, reports, members)
_DAY = 24 * 3600 * 1000


@dataclass(frozen=True, slots=True)
class DeletedEntry:
    key: int
    id: str
    title: str
    graph_type: GraphType
    deleted: int
    deleted_by: str
    #: How many entries went with it.
    contents: int


def keep(tx: Transaction, which: ColumnElement[bool], deleted_with: Entry) -> None:
    """Before entries of one context are deleted. A user or group is not kept: its rights must stay ended."""
    tx = tx.elevated()
    for keys in in_batches(tx.connection.scalars(select(entries.c.key).where(which)).all()):
        doomed = reading.where(tx, entries.c.key.in_(keys))
        if doomed[0].context == PRINCIPALS:
            return
        taken, home = _snapshots(tx, doomed), reading.get_context(tx, doomed[0].context)
        kept = [
            {"key": entry.key, "deleted_with": deleted_with.key, "home": home.key, "blob": entry.blob}
            | {"title": printable(reading.title(tx, entry)[:200]), "snapshot": json.dumps(taken[entry.key])}
            for entry in doomed
        ]
        tx.connection.execute(insert(trash), kept)


def listed(tx: Transaction, context: str) -> list[DeletedEntry]:
    """What the principal may restore in a context, the latest deletion first."""
    return _restorable(tx, reading.get_context(tx, context), trash.c.deleted_with == trash.c.key)


def restore(tx: Transaction, context: str, id: str) -> Entry:
    """Bring an entry back with all that went with it, with its own rules and into its former lists."""
    deleted, tx = _get(tx, context, id), tx.elevated()
    going_back = select(trash.c.key).join(tombstones, tombstones.c.key == trash.c.key).where(_with(deleted))
    # A context is older than its entries, and so comes back first.
    keys = tx.connection.scalars(going_back.order_by(trash.c.key)).all()
    places: set[tuple[int, int, int]] = set()
    for key in keys:
        snapshot = json.loads(tx.connection.execute(select(trash.c.snapshot).filter_by(key=key)).scalar_one())
        _put_back(tx, key, snapshot)
        places.update(map(tuple, snapshot["members"]))
    tx.connection.execute(delete(trash).where(_with(deleted)))
    for parent, _, child in sorted(places):
        # Lists may have been deleted or moved meanwhile.
        if (holder := reading.by_key(tx, parent)) and (held := reading.by_key(tx, child)):
            with suppress(ConflictError):
                lists.add_child(tx, holder, held)
    for key in keys:
        entry = writing.recheck(tx, _entry(tx, key))
        if deleted.graph_type is not GraphType.CONTEXT:
            writing.recheck_linking(tx, [entry])
    return _entry(tx, deleted.key)


def purge(tx: Transaction, context: str, id: str) -> None:
    """Delete for good."""
    deleted = _get(tx, context, id)
    tx.connection.execute(delete(trash).where(_with(deleted) | (trash.c.home == deleted.key)))


def sweep(store: Store) -> None:
    """Delete for good what has been kept long enough, or has lost its id to another entry."""
    with store.read() as tx:
        since = tx.now - store.settings.trash_days * _DAY
        is_kept = exists().where(tombstones.c.key == trash.c.key, tombstones.c.stamped > since)
        expired = tx.connection.scalars(select(trash.c.key).where(~is_kept)).all()
    for keys in in_batches(expired):
        with store.write() as tx:
            tx.connection.execute(delete(trash).where(trash.c.key.in_(keys), ~is_kept))


def _snapshots(tx: Transaction, doomed: list[Entry]) -> dict[int, Snapshot]:
    run, keys = tx.connection.execute, [entry.key for entry in doomed]
    places = defaultdict(list)
    for parent, child, position in run(
        select(members).where(members.c.parent.in_(keys) | members.c.child.in_(keys))
    ):
        for key in (parent, child):
            places[key].append((parent, position, child))
    # Reading a file's text again could take longer than other writers can wait.
    texts, dialect = fulltext.RESOURCES.table, tx.connection.dialect.name
    words = {
        key: fulltext.stored_tokens(dialect, text)
        for key, text in run(select(texts).where(texts.c.rowid.in_(keys)))
    }
    taken = {
        key: each | {"members": places[key], "words": words.get(key, []), "settings": []}
        for each in snapshots.take(tx.connection, entries, entries.c.key.in_(keys), _NOT_KEPT)
        for key in [each["row"]["key"]]
    }
    for entry in doomed:
        if entry.context == CONTEXTS:
            of_context = context_settings.c.context == entry.id
            taken[entry.key]["settings"] = snapshots.take(tx.connection, context_settings, of_context, ())
    return taken


def _put_back(tx: Transaction, key: int, snapshot: Snapshot) -> None:
    row: dict[str, Any] = snapshot["row"]
    if row["context"] == CONTEXTS and reading.by_name(tx, CONTEXTS, row["id"]):
        raise ConflictError(f"Another context is now named {quoted(row['id'])}. Rename it first.")
    name, row["name"] = row["name"], None
    snapshots.put_back(tx.connection, entries, snapshot)
    for setting in snapshot["settings"]:
        snapshots.put_back(tx.connection, context_settings, setting)
    tx.connection.execute(delete(tombstones).filter_by(key=key))
    before = _entry(tx, key)
    # Its context may be shared differently by now.
    after = sharing.with_acl(tx, before, before.acl)
    after = after.but(
        name=names.checked_name(tx, after, name), modified=max(tx.now, before.modified + 1), stamped=tx.now
    )
    rows.store(tx, before, after)
    rows.log(tx, after, ChangeKind.CREATED)
    relations.record(tx, after, writing.descriptions(after), new=True)
    fulltext.RESOURCES.put(tx.connection, key, snapshot["words"], new=True)


def _entry(tx: Transaction, key: int) -> Entry:
    entry = reading.by_key(tx, key)
    assert entry is not None
    return entry


def _with(deleted: DeletedEntry) -> ColumnElement[bool]:
    return or_(trash.c.key == deleted.key, trash.c.deleted_with == deleted.key)


def _get(tx: Transaction, context: str, id: str) -> DeletedEntry:
    home = reading.get_context(tx, context)
    found = (
        _restorable(tx, home, tombstones.c.context == home.id, tombstones.c.id == id)
        if id.isprintable()
        else []
    )
    if not found:
        raise NotFoundError(f"There is no deleted entry {quoted(id)} that you may restore.")
    return found[0]


def _restorable(tx: Transaction, home: Entry, *conditions: ColumnElement[bool]) -> list[DeletedEntry]:
    others = trash.alias()
    contents = select(func.count()).where(others.c.deleted_with == trash.c.key, others.c.key != trash.c.key)
    query = (
        select(tombstones, trash.c.title, contents.scalar_subquery().label("contents"))
        .join_from(trash, tombstones, tombstones.c.key == trash.c.key)
        .where(trash.c.home == home.key, *conditions)
        .order_by(tombstones.c.stamped.desc(), trash.c.key.desc())
    )
    return [
        DeletedEntry(
            row.key, row.id, row.title, GraphType(row.graph_type), row.stamped, row.principal, row.contents
        )
        for row in tx.connection.execute(query)
        if tx.may(Right.ADMINISTER, AccessRules(home.id, row.id, Acl.from_stored(row.acl), home.acl))
    ]
