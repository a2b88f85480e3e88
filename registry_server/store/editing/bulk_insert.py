"""Adding many Link entries at once, with the same rows that `creating.create` would write for each.

Most of the work is in making the rows. Making a `PreparedEntry` only reads, so other processes can
prepare entries while one writes them.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from sqlalchemy import Table, delete, func, select

from registry_server.database import fulltext
from registry_server.database.prepared import driver_of
from registry_server.database.tables.store import (
    changes,
    entries,
    entry_values,
    reports,
    revisions,
    tombstones,
)
from registry_server.store.access import GUEST, Right, rights
from registry_server.store.conformance import profiles, validate_entry
from registry_server.store.conformance.rules import rules_of
from registry_server.store.editing import creating, writing
from registry_server.store.entries import rows
from registry_server.store.entries.model import Entry, EntryType, GraphType
from registry_server.store.search import indexing
from registry_server.store.transaction import Transaction
from vocab.rdf.graph import Graph

_TIMES = ("created", "modified", "stamped")
_OTHERS = tuple(name for name in entries.c.keys() if name not in ("key", *_TIMES))  # noqa: SIM118


@dataclass(slots=True)
class PreparedEntry:
    id: str
    resource: str
    packed_metadata: str
    row: tuple[object, ...]
    values: list[tuple[str, str]]
    tokens: str
    report: str | None


def conditions(tx: Transaction, home: Entry) -> str:
    """What a draft depends on. If this has changed since it was made, it must not be added."""
    return repr((home.key, home.acl.stored(), rules_of(tx, home.id), tx.principal.id))


def draft(tx: Transaction, home: Entry, id: str, resource: str, metadata: Graph) -> PreparedEntry | None:
    """Refuses what `create` would. None if it mentions this registry, and so may be related to entries.

    None too if it must be compared with the entries before it, which may not be stored yet.
    """
    tx.require(Right.WRITE_RESOURCE, home)
    entry = creating.blank(tx, home.id, id, GraphType.NONE)
    entry.entry_type, entry.context_acl, entry.revision = EntryType.LINK, home.acl, 1
    entry.resource = creating.checked_iri(resource, "resource")
    entry.packed_metadata = writing.packed(tx, metadata)
    if tx.addresses.store in tx.addresses.expand(entry.packed_metadata):
        return None
    entry.public = entry.ever_public = Right.READ_METADATA in rights(GUEST, entry)
    entry, report = validate_entry.validate(tx, entry, metadata, tolerate=False)
    if report and profiles.unique_validators(tx.store, entry):
        return None
    entry.sort_title = indexing.sort_title(entry, metadata)
    values = sorted(indexing.values_of(entry, metadata, report))
    return PreparedEntry(
        id,
        entry.resource,
        entry.packed_metadata,
        tuple(map(rows.as_row(entry).__getitem__, _OTHERS)),
        values,
        " ".join(indexing.tokens_of(entry, metadata, values)),
        None if report is None else tx.addresses.pack_json(validate_entry.as_json(report)),
    )


def taken(tx: Transaction, context: str, ids: Sequence[str]) -> set[str]:
    query = select(entries.c.id).where(entries.c.context == context, entries.c.id.in_(ids))
    return set(tx.connection.scalars(query))


def add(tx: Transaction, context: str, drafts: Sequence[PreparedEntry]) -> None:
    """Their ids must differ, and none may be `taken`."""
    if not drafts:
        return
    run, now, author, kind = tx.connection.execute, tx.now, tx.principal.id, rows.ChangeKind.CREATED.value
    ids = [each.id for each in drafts]
    run(delete(tombstones).where(tombstones.c.context == context, tombstones.c.id.in_(ids)))
    newest = run(select(func.max(entries.c.key))).scalar_one()
    _insert(tx, entries, ((now, now, now, *each.row) for each in drafts), (*_TIMES, *_OTHERS))
    keys = run(select(entries.c.key).where(entries.c.key > newest).order_by(entries.c.key)).scalars()
    added = list(zip(keys, drafts, strict=True))
    logged = ((key, context, each.id, kind, now, author) for key, each in added)
    _insert(tx, changes, logged, changes.c.keys()[1:])
    _insert(tx, revisions, ((key, 1, now, author, "", each.packed_metadata) for key, each in added))
    _insert(tx, reports, ((key, each.report) for key, each in added if each.report))
    _insert(tx, entry_values, [(key, field, value) for key, each in added for field, value in each.values])
    # These come last, since SQLite writes out its pending words before most other statements.
    for key, each in added:
        fulltext.METADATA.put(tx.connection, key, each.tokens.split(), new=True)


def _insert(
    tx: Transaction, table: Table, values: Iterable[Sequence[Any]], columns: Sequence[str] = ()
) -> None:
    names = [f'"{name}"' for name in columns or table.c.keys()]
    into, cursor = f"{table.name} ({', '.join(names)})", driver_of(tx.connection).cursor()
    if tx.connection.dialect.name == "sqlite":
        cursor.executemany(f"INSERT INTO {into} VALUES ({', '.join('?' * len(names))})", values)
        return
    with cursor.copy(f"COPY {into} FROM STDIN") as copy:
        for row in values:
            copy.write_row(row)
