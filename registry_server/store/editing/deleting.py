"""Deleting entries into the trash, and leaving tombstones for those who harvest them."""

from __future__ import annotations

import sqlalchemy as sa

from registry_server.database.tables.catalogue import in_batches
from registry_server.database.tables.store import accounts, context_settings, entries, tombstones
from registry_server.errors import ForbiddenError
from registry_server.store.access import Right
from registry_server.store.editing import lists, names, sharing, trash, writing
from registry_server.store.entries import rows
from registry_server.store.entries.model import Entry, GraphType, Precondition
from registry_server.store.entries.rows import ChangeKind
from registry_server.store.search import indexing
from registry_server.store.transaction import Transaction


def delete(
    tx: Transaction, entry: Entry, *, recursive: bool = False, condition: Precondition | None = None
) -> None:
    """Delete an entry; of a context, all that it holds too.

    `recursive` also deletes what is below a list, except entries that another list holds as well.
    """
    entry = writing.opened(tx, entry, Right.ADMINISTER, condition)
    if names.is_builtin(entry):
        raise ForbiddenError("A built-in entry cannot be deleted.")
    doomed = [entry]
    if entry.holds(GraphType.LIST):
        doomed += _going_with(tx, entry, recursive=recursive)
    for batch in in_batches(each.key for each in doomed):
        trash.keep(tx, entries.c.key.in_(batch), entry)
    if entry.holds(GraphType.CONTEXT):
        _empty_context(tx, entry)
    for parent in lists.parents(tx.elevated(), entry):
        rows.save(tx, parent, parent, ChangeKind.RESOURCE)
    for each in doomed:
        _bury(tx, entries.c.key == each.key)
    writing.recheck_linking(tx, doomed)
    writing.recheck_sharing(tx, doomed)


def _going_with(tx: Transaction, parent: Entry, *, recursive: bool) -> list[Entry]:
    if not recursive:
        # Its children stay, so the rule on leaving entries unlisted applies.
        lists.check_emptying(tx, parent)
        return []
    below = lists.descendants(tx, parent)
    inside = {parent.key} | {child.key for child in below}
    return [
        writing.opened(tx, child, Right.ADMINISTER)
        for child in below
        if all(holder.key in inside for holder in lists.parents(tx.elevated(), child))
    ]


def _empty_context(tx: Transaction, context: Entry) -> None:
    inside = entries.c.context == context.id
    sealed = sa.select(entries.c.key).where(inside, entries.c.sealed).limit(1)
    if not tx.principal.trusted and tx.connection.scalar(sealed):
        raise ForbiddenError("This context holds published schemas, so it cannot be deleted.")
    trash.keep(tx, inside, context)
    _bury(tx, inside)
    tx.connection.execute(sa.delete(context_settings).filter_by(context=context.id))
    tx.connection.execute(sa.update(accounts).filter_by(home_context=context.id).values(home_context=None))


def _bury(tx: Transaction, which: sa.ColumnElement[bool]) -> None:
    kept = ["context", "id", "key", "graph_type", "external", "acl", "ever_public"]
    remains = sa.select(*(entries.c[name] for name in kept), sa.literal(tx.now), sa.literal(tx.principal.id))
    tx.connection.execute(
        sa.insert(tombstones).from_select([*kept, "stamped", "principal"], remains.where(which))
    )
    sharing.log_all(tx, ChangeKind.DELETED, which)
    indexing.forget(tx, sa.select(entries.c.key).where(which))
    tx.connection.execute(sa.delete(entries).where(which))
