"""The children of lists, and the members of groups."""

from __future__ import annotations

from collections.abc import Sequence

from sqlalchemy import ColumnElement, bindparam, delete, exists, func, insert, select

from registry_server.database.prepared import PreparedStatement, inserting
from registry_server.database.tables.store import entries, members
from registry_server.errors import (
    BadRequestError,
    ConflictError,
    ForbiddenError,
    NotApplicableError,
    NotFoundError,
)
from registry_server.store.access import GUEST_ID, USERS_ID, Right, known_to
from registry_server.store.editing import writing
from registry_server.store.entries import reading, rows
from registry_server.store.entries.model import Entry, GraphType, Precondition
from registry_server.store.entries.rows import ChangeKind
from registry_server.store.transaction import Transaction
from vocab.wording import quoted

_ADD = inserting(members)
_PARENTS = PreparedStatement(
    rows.SELECT.join(members, members.c.parent == entries.c.key)
    .where(members.c.child == bindparam("child"))
    .order_by(members.c.parent)
)


def in_list(parent: Entry) -> ColumnElement[bool]:
    """A condition for `entries.where`."""
    return entries.c.key.in_(select(members.c.child).where(members.c.parent == parent.key))


def unlisted() -> ColumnElement[bool]:
    """A condition for `entries.where`: the entries that no list holds."""
    return ~exists().where(members.c.child == entries.c.key)


def child_ids(tx: Transaction, parent: Entry) -> list[str]:
    tx.require(Right.READ_RESOURCE, parent)
    query = select(entries.c.id).join(members, members.c.child == entries.c.key).where(known_to(tx.principal))
    return list(
        tx.connection.scalars(query.where(members.c.parent == parent.key).order_by(members.c.position))
    )


def children(tx: Transaction, parent: Entry, limit: int | None = None, offset: int = 0) -> list[Entry]:
    """In the list's own order, without those that the principal has no right to."""
    tx.require(Right.READ_RESOURCE, parent)
    query = rows.SELECT.join(members, members.c.child == entries.c.key).where(members.c.parent == parent.key)
    query = query.where(known_to(tx.principal))
    found = tx.connection.execute(query.order_by(members.c.position).limit(limit).offset(offset or None))
    return [rows.from_row(row, tx.addresses) for row in found]


def parents(tx: Transaction, child: Entry) -> list[Entry]:
    """The lists or groups that hold an entry, as far as the principal may see what they hold."""
    found = (
        rows.from_row(row, tx.addresses) for row in _PARENTS.run(tx.connection, child=child.key).fetchall()
    )
    return [parent for parent in found if tx.may(Right.READ_RESOURCE, parent)]


def descendants(tx: Transaction, parent: Entry) -> list[Entry]:
    """Everything below a list, each list before what it holds."""
    found = {parent.key: parent}
    waiting = [parent]
    for entry in waiting:
        if entry.holds(GraphType.LIST):
            new = [child for child in children(tx.elevated(), entry) if child.key not in found]
            found.update((child.key, child) for child in new)
            waiting += new
    return waiting[1:]


def set_children(
    tx: Transaction, parent: Entry, ids: Sequence[str], *, condition: Precondition | None = None
) -> Entry:
    """Replace the children of a list or the members of a group, by their ids in its context.

    Those that the principal has no right to, and so was not shown, keep their places.
    """
    parent = _opened(tx, parent, condition)
    if len(set(ids)) < len(ids):
        raise ConflictError("An entry can be in the same list only once.")
    held = children(tx.elevated(), parent)
    old = {child.id: child for child in held if tx.knows(child)}
    new = [old.get(id) or _checked_child(tx, parent, id) for id in ids]
    for id in old.keys() - set(ids):
        _check_removal(tx, parent, old[id])
    for position, child in enumerate(held):
        if child.id not in old:
            new.insert(position, child)
    tx.connection.execute(delete(members).where(members.c.parent == parent.key))
    placed = [{"parent": parent.key, "child": child.key, "position": at} for at, child in enumerate(new)]
    _ADD.run_many(tx.connection, placed)
    return rows.save(tx, parent, parent, ChangeKind.RESOURCE, condition)


def add_child(tx: Transaction, parent: Entry, child: Entry) -> Entry:
    """Returns the parent. Adding what is there already changes nothing."""
    parent = _opened(tx, parent)
    if child.context != parent.context:
        raise BadRequestError("A list can hold only entries of its own context.")
    return parent if _holds(tx, parent, child) else append(tx, parent, _checked_child(tx, parent, child.id))


def remove_child(tx: Transaction, parent: Entry, child: Entry) -> Entry:
    parent = _opened(tx, parent)
    if not _holds(tx, parent, child):
        return parent
    _check_removal(tx, parent, child)
    return _drop(tx, parent, child)


def move(tx: Transaction, child: Entry, source: Entry | None, target: Entry | None) -> None:
    """Move an entry between lists of its context. None stands for no list."""
    if source is not None and not _holds(tx, source, child):
        raise BadRequestError("The entry is not in the list that it is to be moved from.")
    if target is None:
        if source is not None:
            remove_child(tx, source, child)
        return
    # Otherwise a list of one's own would be a way around the rule on leaving entries unlisted.
    if not _writes_in_context(tx, child):
        tx.require(Right.ADMINISTER, rows.current(tx, child))
    with tx.attempt():
        if source is not None:
            _drop(tx, _opened(tx, source), child)
        add_child(tx, target, child)


def check_emptying(tx: Transaction, parent: Entry) -> None:
    """Raise unless the principal may take everything out of this list."""
    for child in children(tx.elevated(), parent):
        _check_removal(tx, parent, child)


def append(tx: Transaction, parent: Entry, child: Entry) -> Entry:
    """Add a child, after the caller has made the checks."""
    last = tx.connection.scalar(select(func.max(members.c.position)).where(members.c.parent == parent.key))
    position = 0 if last is None else last + 1
    tx.connection.execute(insert(members).values(parent=parent.key, child=child.key, position=position))
    return rows.save(tx, parent, parent, ChangeKind.RESOURCE)


def _opened(tx: Transaction, parent: Entry, condition: Precondition | None = None) -> Entry:
    parent = writing.opened(tx, parent, Right.WRITE_RESOURCE, condition)
    if not parent.holds(GraphType.LIST, GraphType.GROUP):
        raise NotApplicableError("This entry is neither a list nor a group.")
    if parent.holds(GraphType.GROUP) and parent.id == USERS_ID:
        raise ForbiddenError("Every user is in this group, so its members cannot be changed.")
    return parent


def _drop(tx: Transaction, parent: Entry, child: Entry) -> Entry:
    tx.connection.execute(delete(members).filter_by(parent=parent.key, child=child.key))
    return rows.save(tx, parent, parent, ChangeKind.RESOURCE)


def _holds(tx: Transaction, parent: Entry, child: Entry) -> bool:
    query = select(members.c.position).filter_by(parent=parent.key, child=child.key)
    return tx.connection.scalar(query) is not None


def _checked_child(tx: Transaction, parent: Entry, id: str) -> Entry:
    try:
        child = reading.get_known(tx, parent.context, id)
    except NotFoundError:
        raise BadRequestError(f"There is no entry {quoted(id)} in this context.") from None
    if parent.holds(GraphType.GROUP) and (not child.holds(GraphType.USER) or id == GUEST_ID):
        raise BadRequestError(f"Only users can be members of a group, and {quoted(id)} is not one.")
    if parent.holds(GraphType.LIST):
        # It would be shared or deleted along with the list.
        tx.require(Right.READ_METADATA, child)
    if child.holds(GraphType.LIST):
        if parents(tx.elevated(), child):
            raise ConflictError(f"The list {quoted(id)} is in another list already. Move it instead.")
        above = [parent]
        while above:
            if above[0].key == child.key:
                raise ConflictError("A list cannot be put inside itself.")
            above = parents(tx.elevated(), above[0])
    return child


def _writes_in_context(tx: Transaction, entry: Entry) -> bool:
    return tx.may(Right.WRITE_RESOURCE, reading.get_context(tx, entry.context))


def _check_removal(tx: Transaction, parent: Entry, child: Entry) -> None:
    only_list = parent.holds(GraphType.LIST) and len(parents(tx.elevated(), child)) == 1
    if only_list and not _writes_in_context(tx, parent):
        raise tx.refusal("take an entry out of its only list without deleting it")
