"""Reading the change log, which is numbered in the order of commits."""

from __future__ import annotations

from dataclasses import dataclass

from sqlalchemy import func, select

from registry_server.addresses import CONTEXTS
from registry_server.database.tables.store import changes, tombstones
from registry_server.store.access import AccessRules, Acl, Right
from registry_server.store.entries import reading
from registry_server.store.entries.rows import ChangeKind
from registry_server.store.transaction import Transaction


@dataclass(frozen=True, slots=True)
class Change:
    number: int
    #: The entry's key.
    entry: int
    context: str
    id: str
    kind: ChangeKind
    at: int
    principal: str


def latest(tx: Transaction) -> int:
    return tx.connection.scalar(select(func.max(changes.c.number))) or 0


def after(tx: Transaction, number: int, limit: int = 1000) -> list[Change]:
    """The next changes, whoever may know of them: see `is_visible`."""
    query = select(changes).where(changes.c.number > number).order_by(changes.c.number).limit(limit)
    return [
        Change(number, entry, context, id, ChangeKind(kind), at, principal)
        for number, entry, context, id, kind, at, principal in tx.connection.execute(query)
    ]


def is_visible(tx: Transaction, change: Change) -> bool:
    """Whether the principal may read the entry's metadata now, or could if it were still there."""
    if entry := reading.by_key(tx, change.entry):
        return tx.may(Right.READ_METADATA, entry)
    acl = tx.connection.scalar(select(tombstones.c.acl).filter_by(key=change.entry))
    if acl is None:
        return tx.principal.is_admin
    if home := reading.find(tx, CONTEXTS, change.context):
        context_acl = home.acl
    else:
        buried = select(tombstones.c.acl).filter_by(context=CONTEXTS, id=change.context)
        context_acl = Acl.from_stored(tx.connection.scalar(buried))
    return tx.may(
        Right.READ_METADATA, AccessRules(change.context, change.id, Acl.from_stored(acl), context_acl)
    )
