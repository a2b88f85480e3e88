"""Links by which users set a new password, which nobody else need ever know."""

from __future__ import annotations

import secrets
from typing import NamedTuple

from sqlalchemy import delete, insert, select

from registry_server.database.tables.store import password_links
from registry_server.errors import BadRequestError, NotFoundError
from registry_server.store.access import GUEST_ID
from registry_server.store.accounts import passwords, sessions, users
from registry_server.store.entries import reading
from registry_server.store.entries.model import Entry
from registry_server.store.transaction import Store, Transaction

HOURS = 72


class PasswordLink(NamedTuple):
    url: str
    expires: int


def issue(tx: Transaction, name: str) -> PasswordLink:
    """It works once, and ends any earlier link. The old password holds until then."""
    tx.require_admin("issue a link for setting a password")
    user = users.named(tx, name)
    if user.id == GUEST_ID or users.account(tx, user).disabled:
        raise BadRequestError(f"{user.name} cannot sign in, and so has no use for a password.")
    secret, expires = secrets.token_urlsafe(32), tx.now + HOURS * 3600 * 1000
    tx.connection.execute(delete(password_links).filter_by(account=user.key))
    row = {"account": user.key, "digest": sessions.digest(secret), "expires": expires}
    tx.connection.execute(insert(password_links).values(row))
    # In the query, which the request log leaves out.
    return PasswordLink(f"{tx.addresses.site}set-password?token={secret}", expires)


def holder(tx: Transaction, secret: str) -> Entry:
    valid = select(password_links.c.account).filter_by(digest=sessions.digest(secret))
    key = tx.connection.scalar(valid.where(password_links.c.expires > tx.now))
    user = reading.by_key(tx, key) if key else None
    if user is None or users.account(tx.elevated(), user).disabled:
        raise NotFoundError("This link has expired or been used. Ask an administrator for a new one.")
    return user


def redeem(store: Store, secret: str, password: str) -> Entry:
    """Set the password of the link's user, and return their entry. Call it outside a transaction."""
    with store.read() as tx:
        holder(tx, secret)
    hashed = passwords.hash_password(password)
    with store.write() as tx:
        user = holder(tx, secret)
        return users.set_password(tx.acting_as(users.principal_for(tx, user.id)).elevated(), user, hashed)
