"""Changing who may do what, and keeping track of what that makes public."""

from __future__ import annotations

from sqlalchemy import ColumnElement, insert, literal, or_, select, update

from registry_server.addresses import CONTEXTS, PRINCIPALS
from registry_server.database.tables.store import changes, entries
from registry_server.errors import BadRequestError
from registry_server.store.access import GUEST, GUEST_ID, Acl, Right, permitted, rights
from registry_server.store.editing import lists, writing
from registry_server.store.entries import reading, rows
from registry_server.store.entries.model import Entry, GraphType, Precondition
from registry_server.store.entries.rows import ChangeKind
from registry_server.store.transaction import Transaction
from vocab.wording import quoted


def set_acl(
    tx: Transaction, entry: Entry, acl: Acl, *, recursive: bool = False, condition: Precondition | None = None
) -> Entry:
    """Replace an entry's own rules. `recursive` does so for all that the principal owns below a list too."""
    before = writing.opened(tx, entry, Right.ADMINISTER, condition)
    after = before
    if acl != before.acl:
        after = rows.save(tx, before, with_acl(tx, before, acl), ChangeKind.ACCESS, condition)
        hand_down(tx, before, after)
        writing.recheck_naming(tx, before, after)
    if recursive:
        copy_downwards(tx, after)
    return after


def copy_downwards(tx: Transaction, parent: Entry) -> None:
    for child in lists.descendants(tx, parent):
        if tx.may(Right.ADMINISTER, child) and not child.sealed:
            set_acl(tx, child, parent.acl)


def with_acl(tx: Transaction, entry: Entry, acl: Acl) -> Entry:
    check_principals(tx, acl, already=entry.acl)
    after = entry.but(acl=acl)
    if (entry.context, entry.id) == (CONTEXTS, CONTEXTS):
        after.context_acl = acl
    after.public = Right.READ_METADATA in rights(GUEST, after)
    after.ever_public |= after.public
    return after


def check_principals(
    tx: Transaction, acl: Acl, already: Acl | None = None, besides: str | None = None
) -> None:
    for id in {id for _, id in acl} - {id for _, id in already or ()} - {besides}:
        if reading.find(tx, PRINCIPALS, id) is None:
            raise BadRequestError(f"There is no user or group with the id {quoted(id)}.")


def hand_down(tx: Transaction, before: Entry, after: Entry) -> None:
    """After a context's rules have changed, log every entry that guests now see more or less of."""
    if not after.holds(GraphType.CONTEXT, GraphType.SYSTEM_CONTEXT):
        return
    affected: list[ColumnElement[bool]] = [entries.c.context == after.id]
    if (GUEST_ID in before.acl.admin) == (GUEST_ID in after.acl.admin):
        if (Right.READ_RESOURCE in _for_guests(before)) == (Right.READ_RESOURCE in _for_guests(after)):
            return
        affected.append(entries.c.acl == "")
    public = permitted(GUEST)
    tx.connection.execute(
        update(entries)
        .where(*affected)
        .values(public=public, ever_public=or_(entries.c.ever_public, public), stamped=tx.now)
    )
    log_all(tx, ChangeKind.ACCESS, *affected)


def log_all(tx: Transaction, kind: ChangeKind, *conditions: ColumnElement[bool]) -> None:
    constants = (literal(value) for value in (kind.value, tx.now, tx.principal.id))
    logged = select(entries.c.key, entries.c.context, entries.c.id, *constants).where(*conditions)
    columns = ["entry", "context", "id", "kind", "at", "principal"]
    tx.connection.execute(insert(changes).from_select(columns, logged))


def _for_guests(context: Entry) -> frozenset[Right]:
    """What guests may do to an entry that inherits from this context."""
    return rights(GUEST, context.but(acl=Acl(), context_acl=context.acl))
