"""Sharing in three levels, on top of the store's six permissions."""

from __future__ import annotations

from enum import StrEnum
from typing import NamedTuple

from sqlalchemy import select

from registry_server.database.tables import store
from registry_server.errors import BadRequestError
from registry_server.routes.portfolios.labels import EVERYONE, Labels
from registry_server.store.access import GUEST_ID, Acl, Right
from registry_server.store.accounts import users
from registry_server.store.editing import lists, sharing
from registry_server.store.entries import reading
from registry_server.store.entries.model import Entry, GraphType
from registry_server.store.transaction import Transaction


class Level(StrEnum):
    VIEW = "view"
    EDIT = "edit"
    MANAGE = "manage"


class Grant(NamedTuple):
    id: str
    name: str
    #: None for a mix of permissions that a program has set.
    level: Level | None
    permissions: list[str]


_ON_ENTRY = {Level.VIEW: ["read"], Level.EDIT: ["mwrite", "rwrite"], Level.MANAGE: ["admin"]}
_ON_PORTFOLIO = {Level.VIEW: ["read"], Level.EDIT: ["read", "rwrite"], Level.MANAGE: ["admin"]}


def grants(tx: Transaction, entry: Entry, names: Labels) -> list[Grant]:
    """The rules that hold for an entry: its own, or else those that it inherits."""
    tx.require(Right.ADMINISTER, entry)
    held: dict[str, list[str]] = {}
    for permission, id in _effective(entry):
        held.setdefault(id, []).append(permission)
    levels = _levels(entry)
    return [
        Grant(
            id,
            EVERYONE.get(id) or names.person(id),
            Level.MANAGE
            if "admin" in given
            else next((each for each in levels if levels[each] == given), None),
            given,
        )
        for id, given in held.items()
    ]


def candidates(tx: Transaction) -> list[str]:
    """The names of the users and groups that the principal may see."""
    everyone = [*users.all_of(tx, GraphType.USER), *users.all_of(tx, GraphType.GROUP)]
    return [each.name for each in everyone if each.name and each.id not in EVERYONE]


def share(tx: Transaction, entry: Entry, principal: str, level: Level | None, *, with_contents: bool) -> None:
    """Change one principal's level, or with None take it away. Everyone else keeps what they have.

    What is taken away on a portfolio is taken from its entries too, whose rules began as a copy of its.
    """
    if principal == GUEST_ID and level not in (None, Level.VIEW):
        raise BadRequestError("People who are not signed in can only be allowed to view.")
    tx.require(Right.ADMINISTER, entry)
    for each in _reached(tx, entry, with_contents):
        acl = _with_level(each, principal, level)
        if each.holds(GraphType.CONTEXT):
            if not acl.admin:
                raise BadRequestError("A portfolio needs someone who manages it. Add another owner first.")
            could_edit = principal in (*each.acl.admin, *each.acl.rwrite)
            if level is None or (level is Level.VIEW and could_edit):
                for inner in _naming(tx, each, principal):
                    sharing.set_acl(tx, inner, _with_level(inner, principal, level) or Acl(admin=acl.admin))
        # No rules at all would mean the portfolio's, and so undo this.
        sharing.set_acl(tx, each, acl or Acl(admin=each.context_acl.admin or [tx.principal.id]))


def inherit(tx: Transaction, entry: Entry, *, with_contents: bool) -> None:
    tx.require(Right.ADMINISTER, entry)
    if entry.holds(GraphType.CONTEXT):
        raise BadRequestError("A portfolio has nothing to inherit from.")
    for each in _reached(tx, entry, with_contents):
        sharing.set_acl(tx, each, Acl())


def _with_level(entry: Entry, principal: str, level: Level | None) -> Acl:
    acl = _effective(entry).without(principal)
    for permission in _levels(entry)[level] if level else ():
        acl = acl.granting(permission, principal)
    return acl


def _naming(tx: Transaction, portfolio: Entry, principal: str) -> list[Entry]:
    """The entries whose own rules give the principal anything."""
    granted = select(store.grants.c.entry).filter_by(principal=principal)
    found = reading.where(tx, store.entries.c.context == portfolio.id, store.entries.c.key.in_(granted))
    return [each for each in found if not each.sealed]


def _reached(tx: Transaction, entry: Entry, with_contents: bool) -> list[Entry]:
    below = lists.descendants(tx, entry) if with_contents else []
    return [entry, *(each for each in below if tx.may(Right.ADMINISTER, each) and not each.sealed)]


def _levels(entry: Entry) -> dict[Level, list[str]]:
    return _ON_PORTFOLIO if entry.holds(GraphType.CONTEXT) else _ON_ENTRY


def _effective(entry: Entry) -> Acl:
    """Its own rules, or rules that give what it inherits. A portfolio's owners need none."""
    if entry.acl or entry.holds(GraphType.CONTEXT):
        return entry.acl
    above = entry.context_acl
    return Acl(admin=above.rwrite, read={*above.read, *above.rread} - set(above.rwrite))
