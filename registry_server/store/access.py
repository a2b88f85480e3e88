"""The one access decision (Ebner and Palmér, section 3.4), and the same decision as a SQL condition."""

from __future__ import annotations

import json
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, replace
from enum import StrEnum
from functools import cached_property, lru_cache
from typing import Protocol

from sqlalchemy import ColumnElement, FromClause, Select, and_, exists, or_, select, true

from registry_server.addresses import CONTEXTS, PRINCIPALS
from registry_server.database.tables.store import entries, grants

GUEST_ID, ADMIN_ID, USERS_ID, ADMINS_ID = "_guest", "_admin", "_users", "_admins"


@dataclass(frozen=True, slots=True)
class Principal:
    """Who is asking."""

    id: str
    name: str
    #: The ids whose grants hold for this principal: its own, its groups', `_users` and `_guest`.
    identities: frozenset[str]
    #: True for the server's own code, which has made its own checks. See `Transaction.elevated`.
    trusted: bool = False

    @staticmethod
    @lru_cache(maxsize=1024)
    def of_user(id: str, name: str, *groups: str) -> Principal:
        return Principal(id, name, frozenset({id, GUEST_ID, USERS_ID, *groups}))

    @property
    def is_guest(self) -> bool:
        return self.id == GUEST_ID

    @property
    def is_admin(self) -> bool:
        return self.trusted or self.id == ADMIN_ID or ADMINS_ID in self.identities


GUEST = Principal(GUEST_ID, "guest", frozenset({GUEST_ID}))
ADMIN = Principal(ADMIN_ID, "admin", frozenset({ADMIN_ID, USERS_ID, GUEST_ID}))
SYSTEM = replace(ADMIN, trusted=True)


class Right(StrEnum):
    ADMINISTER = "administer"
    READ_METADATA = "readmetadata"
    WRITE_METADATA = "writemetadata"
    READ_RESOURCE = "readresource"
    WRITE_RESOURCE = "writeresource"


ALL_RIGHTS = frozenset(Right)
_NOTHING = frozenset[Right]()
_READING = frozenset({Right.READ_METADATA, Right.READ_RESOURCE})
_GIVES = {
    "admin": ALL_RIGHTS,
    "read": _READING,
    "mread": frozenset({Right.READ_METADATA}),
    "mwrite": frozenset({Right.READ_METADATA, Right.WRITE_METADATA}),
    "rread": frozenset({Right.READ_RESOURCE}),
    "rwrite": frozenset({Right.READ_RESOURCE, Right.WRITE_RESOURCE}),
}
#: What a permission on a context gives on those of its entries that have no rules of their own.
_HANDS_DOWN = {"read": _READING, "rread": _READING, "rwrite": ALL_RIGHTS}
_ON_ONESELF = _READING


@dataclass(frozen=True, kw_only=True)
class Acl:
    """The ids of the principals that have each permission. An empty one inherits from the context.

    `admin` and `read` are on the entry as a whole, `m…` on its metadata and `r…` on its resource.
    """

    admin: Collection[str] = ()
    read: Collection[str] = ()
    mread: Collection[str] = ()
    mwrite: Collection[str] = ()
    rread: Collection[str] = ()
    rwrite: Collection[str] = ()

    def __post_init__(self) -> None:
        for permission in _GIVES:
            object.__setattr__(self, permission, tuple(sorted(set(getattr(self, permission)))))

    @cached_property
    def given(self) -> dict[str, frozenset[Right]]:
        """Each principal's rights on the entry that has these rules."""
        return self._meaning(_GIVES)

    @cached_property
    def handed_down(self) -> dict[str, frozenset[Right]]:
        """Each principal's rights on the entries that inherit from a context with these rules."""
        return self._meaning(_HANDS_DOWN)

    def _meaning(self, meanings: Mapping[str, frozenset[Right]]) -> dict[str, frozenset[Right]]:
        held: dict[str, frozenset[Right]] = {}
        for permission, id in self:
            held[id] = meanings.get(permission, _NOTHING).union(held.get(id, ()))
        return held

    def __iter__(self) -> Iterator[tuple[str, str]]:
        """Pairs of a permission and a principal's id."""
        return ((permission, id) for permission in _GIVES for id in getattr(self, permission))

    def __bool__(self) -> bool:
        return bool(self.admin or self.read or self.mread or self.mwrite or self.rread or self.rwrite)

    def granting(self, permission: str, *ids: str) -> Acl:
        return replace(self, **{permission: (*getattr(self, permission), *ids)})

    def without(self, id: str) -> Acl:
        return Acl(**{permission: set(getattr(self, permission)) - {id} for permission in _GIVES})

    def stored(self) -> str:
        return json.dumps({name: ids for name in _GIVES if (ids := getattr(self, name))}) if self else ""

    @staticmethod
    @lru_cache(maxsize=4096)
    def from_stored(text: str | None) -> Acl:
        return Acl(**json.loads(text or "{}"))


class AccessControlled(Protocol):
    @property
    def context(self) -> str: ...
    @property
    def id(self) -> str: ...
    @property
    def acl(self) -> Acl: ...
    @property
    def context_acl(self) -> Acl: ...


@dataclass(frozen=True, slots=True)
class AccessRules:
    """All that the decision needs, for an entry that is deleted or not at hand."""

    context: str
    id: str
    acl: Acl
    context_acl: Acl


def rights(principal: Principal, entry: AccessControlled) -> frozenset[Right]:
    """Everything that `principal` may do to `entry`, implied rights included."""
    identities = principal.identities
    if principal.is_admin or not identities.isdisjoint(entry.context_acl.admin):
        return ALL_RIGHTS
    held = _ON_ONESELF if entry.context == PRINCIPALS and entry.id == principal.id else _NOTHING
    granted = entry.acl.given or entry.context_acl.handed_down
    for id in granted.keys() & identities:
        held |= granted[id]
    return held


def permitted(
    principal: Principal, right: Right = Right.READ_METADATA, table: FromClause = entries
) -> ColumnElement[bool]:
    """The condition on `entries`, or an alias of it, that holds where `rights` includes `right`."""
    if principal.is_admin:
        return true()
    return _permitted(principal, right, table)


def known_to(principal: Principal) -> ColumnElement[bool]:
    """The condition on `entries` that holds where `rights` gives any right at all."""
    return or_(permitted(principal, Right.READ_METADATA), permitted(principal, Right.READ_RESOURCE))


@lru_cache(maxsize=256)
def _permitted(principal: Principal, right: Right, table: FromClause) -> ColumnElement[bool]:
    """Remembered, since building it takes longer than a selective search does."""
    identities = sorted(principal.identities)

    def contexts_with(permissions: list[str]) -> Select[str]:
        context, grant = entries.alias(), grants.alias()
        return (
            select(context.c.id)
            .join(grant, grant.c.entry == context.c.key)
            .where(context.c.context == CONTEXTS, grant.c.principal.in_(identities))
            .where(grant.c.permission.in_(permissions))
        )

    own = grants.alias()
    handed_down = [permission for permission, given in _HANDS_DOWN.items() if right in given]
    # Joined to nothing, so that the planner does not prefer the index on contexts to a selective one.
    context = table.c.context + ""
    ways = [
        and_(table.c.acl == "", context.in_(contexts_with(handed_down))),
        context.in_(contexts_with(["admin"])),
        exists().where(
            own.c.entry == table.c.key,
            own.c.principal.in_(identities),
            own.c.permission.in_([permission for permission, given in _GIVES.items() if right in given]),
        ),
    ]
    if right in _ON_ONESELF:
        ways.append(and_(context == PRINCIPALS, table.c.id == principal.id))
    return or_(*ways)
