"""Making and changing users and groups. A group's members are changed as a list's children are."""

from __future__ import annotations

import json
from collections.abc import Mapping
from dataclasses import dataclass

from sqlalchemy import bindparam, delete, select, update

from registry_server.addresses import PRINCIPALS
from registry_server.database.prepared import PreparedStatement
from registry_server.database.tables.store import (
    accounts,
    entries,
    members,
    password_links,
    sign_in_attempts,
    tokens,
)
from registry_server.errors import BadRequestError, ForbiddenError, NotFoundError
from registry_server.store.access import ADMIN_ID, GUEST, GUEST_ID, Acl, Principal, Right
from registry_server.store.accounts.passwords import PasswordHash
from registry_server.store.editing import creating, lists, names, sharing, writing
from registry_server.store.entries import reading, rows
from registry_server.store.entries.model import Entry, GraphType
from registry_server.store.entries.rows import ChangeKind
from registry_server.store.transaction import Transaction
from vocab.rdf.graph import Graph
from vocab.rdf.namespaces import FOAF
from vocab.rdf.terms import Literal, is_language_tag
from vocab.wording import quoted

_GROUPS = PreparedStatement(
    select(entries.c.id)
    .join(members, members.c.parent == entries.c.key)
    .where(members.c.child == bindparam("user"))
)


@dataclass(frozen=True, slots=True)
class Account:
    disabled: bool
    has_password: bool
    language: str | None
    home_context: str | None
    custom: dict[str, str]


def create_user(tx: Transaction, name: str, password: PasswordHash | None, *, full_name: str = "") -> Entry:
    if not names.principal_name(name):
        raise BadRequestError("A user needs a name.")
    user = _create(tx, GraphType.USER, name, full_name)
    _set(tx, user, password=password)
    return user


def create_group(tx: Transaction, name: str | None, *, title: str = "", acl: Acl | None = None) -> Entry:
    return _create(tx, GraphType.GROUP, name, title, acl)


def create_group_with_context(tx: Transaction, name: str | None, context_id: str | None = None) -> Entry:
    """A group that can write in a home context of its own. The principal is a member, and owns both."""
    me = tx.principal.id
    group = create_group(tx, name)
    acl = Acl(admin=[me], mread=[group.id], rwrite=[group.id])
    home = creating.create_context(tx, id=context_id, name=name, acl=acl)
    sharing.set_acl(tx, group, group.acl.granting("admin", me))
    lists.add_child(tx, group, reading.get(tx, PRINCIPALS, me))
    return set_home_context(tx, group, home.id)


def named(tx: Transaction, name: str, *graph_types: GraphType) -> Entry:
    """The user, or the principal of one of `graph_types`, with this name."""
    graph_types = graph_types or (GraphType.USER,)
    entry = reading.by_name(tx, PRINCIPALS, names.principal_name(name))
    if entry is None or not entry.holds(*graph_types):
        raise NotFoundError(f"There is no {' or '.join(graph_types).lower()} named {quoted(name)}.")
    return entry


def all_of(tx: Transaction, graph_type: GraphType) -> list[Entry]:
    """The users or the groups that the principal may see, by name."""
    kind = (entries.c.context == PRINCIPALS, entries.c.graph_type == graph_type.value)
    return reading.where(tx, *kind, order_by=[entries.c.name])


def principal_for(tx: Transaction, id: str) -> Principal:
    """The principal that a user is now, for work that is done on their behalf."""
    user = reading.get(tx, PRINCIPALS, id)
    return GUEST if id == GUEST_ID else principal_of(tx, user.key, id, user.name or id)


def principal_of(tx: Transaction, key: int, id: str, name: str) -> Principal:
    groups = (row[0] for row in _GROUPS.run(tx.connection, user=key).fetchall())
    return Principal.of_user(id, name, *groups)


def account(tx: Transaction, entry: Entry) -> Account:
    tx.require(Right.READ_RESOURCE, entry)
    row = tx.connection.execute(select(accounts).filter_by(entry=entry.key)).first()
    if row is None:
        raise NotFoundError("This entry is neither a user nor a group.")
    return Account(row.disabled, bool(row.password), row.language, row.home_context, json.loads(row.custom))


def set_password(tx: Transaction, user: Entry, password: PasswordHash, *, keep: str | None = None) -> Entry:
    """Ends the user's sessions, except the one whose token has the digest `keep`, and lifts a lock.

    Where users change their own, ask for the old one first, with `sessions.verify`.
    """
    user = _opened(tx, user)
    if not tx.principal.is_admin and tx.principal.id != user.id:
        raise tx.refusal("change another user's password")
    if user.id == GUEST_ID or not user.holds(GraphType.USER):
        raise ForbiddenError("Only a user who can sign in has a password.")
    ended = delete(tokens).filter_by(account=user.key, session=True).where(tokens.c.digest != (keep or ""))
    tx.connection.execute(ended)
    tx.connection.execute(delete(password_links).filter_by(account=user.key))
    tx.connection.execute(delete(sign_in_attempts).filter_by(name=user.name))
    return _save(tx, user, password=password)


def set_disabled(tx: Transaction, user: Entry, disabled: bool) -> Entry:
    """A disabled user cannot sign in, and their tokens stop working at once."""
    user = _opened(tx, user)
    if user.id in (tx.principal.id, ADMIN_ID, GUEST_ID):
        raise BadRequestError("You cannot disable or enable yourself, or a built-in user.")
    tx.require(Right.ADMINISTER, user)
    return _save(tx, user, disabled=disabled)


def set_language(tx: Transaction, user: Entry, language: str | None) -> Entry:
    if language and not is_language_tag(language):
        raise BadRequestError(f"{quoted(language)} is not a language tag, such as en or pt-BR.")
    return _save(tx, _opened(tx, user), language=language or None)


def set_home_context(tx: Transaction, entry: Entry, context: str | None) -> Entry:
    home = reading.get_context(tx, context).id if context else None
    return _save(tx, _opened(tx, entry), home_context=home)


def set_custom(tx: Transaction, user: Entry, properties: Mapping[str, str]) -> Entry:
    return _save(tx, _opened(tx, user), custom=json.dumps(dict(properties)))


def _create(
    tx: Transaction, graph_type: GraphType, name: str | None, title: str, acl: Acl | None = None
) -> Entry:
    id = creating.next_id(tx, PRINCIPALS)
    described = Graph([(tx.addresses.principal(id), FOAF.name, Literal(title))]) if title else None
    return creating.create(
        tx, PRINCIPALS, id=id, graph_type=graph_type, name=name, metadata=described, acl=acl
    )


def _opened(tx: Transaction, entry: Entry) -> Entry:
    entry = writing.opened(tx, entry, Right.WRITE_RESOURCE)
    if not entry.holds(GraphType.USER, GraphType.GROUP):
        raise BadRequestError("This entry is neither a user nor a group.")
    return entry


def _set(tx: Transaction, entry: Entry, **columns: object) -> None:
    tx.connection.execute(update(accounts).filter_by(entry=entry.key).values(columns))


def _save(tx: Transaction, entry: Entry, **columns: object) -> Entry:
    _set(tx, entry, **columns)
    return rows.save(tx, entry, entry, ChangeKind.RESOURCE)
