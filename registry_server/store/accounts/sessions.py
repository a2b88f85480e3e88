"""Signing in, and the tokens that stand for it. The database holds only a digest of each token."""

from __future__ import annotations

import hashlib
import secrets
from dataclasses import dataclass

from sqlalchemy import bindparam, delete, func, insert, or_, select

from registry_server.addresses import PRINCIPALS
from registry_server.database.prepared import PreparedStatement
from registry_server.database.tables.store import accounts, entries, members, sign_in_attempts, tokens
from registry_server.errors import (
    BadRequestError,
    CredentialsError,
    ForbiddenError,
    NotFoundError,
    ThrottledError,
)
from registry_server.store.access import ADMIN_ID, SYSTEM, Principal
from registry_server.store.accounts import passwords, users
from registry_server.store.editing import names
from registry_server.store.entries import reading
from registry_server.store.entries.model import Entry
from registry_server.store.transaction import Store, Transaction

_group = entries.alias()
#: A row for each of the holder's groups.
_HOLDER = PreparedStatement(
    select(entries.c.id, entries.c.name, accounts.c.disabled, tokens.c.expires, _group.c.id)
    .select_from(tokens)
    .join(entries, entries.c.key == tokens.c.account)
    .join(accounts, accounts.c.entry == tokens.c.account)
    .outerjoin(members, members.c.child == tokens.c.account)
    .outerjoin(_group, _group.c.key == members.c.parent)
    .where(tokens.c.digest == bindparam("digest"))
)
_LONGEST_LABEL = 200
_LONGEST_LIFE = 100 * 365 * 24 * 3600


@dataclass(frozen=True, slots=True)
class Token:
    id: int
    label: str
    #: True if it came from signing in, and false if it was made for a program.
    session: bool
    created: int
    expires: int | None


def verify(store: Store, name: str, password: str) -> Principal:
    """Check a password, within the limit on attempts. Call it outside a transaction."""
    name = "".join(filter(str.isprintable, names.principal_name(name[:500])))
    settings = store.settings
    with store.read() as tx:
        _check_attempts(tx, name)
    # The attempt is counted before it is judged, so that guesses sent all at once are limited too.
    with store.write() as tx:
        _check_attempts(tx, name)
        expired = sign_in_attempts.c.at < tx.now - settings.sign_in_lock_seconds * 1000
        tx.connection.execute(delete(sign_in_attempts).where(expired))
        tx.connection.execute(insert(sign_in_attempts).values(name=name, at=tx.now))
        query = select(entries.c.key, entries.c.id, accounts.c.password, accounts.c.disabled).join(accounts)
        user = tx.connection.execute(
            query.where(entries.c.context == PRINCIPALS, entries.c.name == name)
        ).first()
    if not passwords.matches(user.password if user else None, password) or user is None:
        raise CredentialsError("The user name or the password is wrong.")
    with store.write() as tx:
        tx.connection.execute(delete(sign_in_attempts).filter_by(name=name))
        principal = users.principal_of(tx, user.key, user.id, name)
    if user.disabled:
        raise ForbiddenError("This account has been disabled.")
    return principal


def sign_in(store: Store, name: str, password: str, seconds: int | None = None) -> str:
    """Begin a session, and return its token."""
    principal = verify(store, name, password)
    longest = store.settings.session_seconds
    with store.write(principal) as tx:
        tx.connection.execute(delete(tokens).where(tokens.c.expires < tx.now))
        return issue(tx, "", seconds=min(seconds or longest, longest), session=True)


def issue(tx: Transaction, label: str, *, seconds: int | None = None, session: bool = False) -> str:
    """A new token for the principal. It is shown this once, and lasts until revoked or for `seconds`."""
    if tx.principal.is_guest:
        raise tx.refusal("make a token")
    if len(label) > _LONGEST_LABEL or not label.isprintable():
        raise BadRequestError(f"A token's label is one line of at most {_LONGEST_LABEL} characters.")
    if seconds is not None and not 0 < seconds <= _LONGEST_LIFE:
        raise BadRequestError("A token's life is a positive number of seconds, up to a hundred years.")
    secret = "scart_" + secrets.token_urlsafe(32)
    tx.connection.execute(
        insert(tokens).values(
            digest=digest(secret),
            account=_own_entry(tx).key,
            session=session,
            label=label,
            created=tx.now,
            expires=None if seconds is None else tx.now + seconds * 1000,
        )
    )
    return secret


def identify(tx: Transaction, secret: str) -> Principal:
    if found := _HOLDER.run(tx.connection, digest=digest(secret)).fetchall():
        id, name, disabled, expires, _ = found[0]
        if not disabled and (expires is None or expires > tx.now):
            return Principal.of_user(id, name, *[row[4] for row in found if row[4]])
    raise CredentialsError("This sign-in or token has expired or been revoked. Sign in again.")


def expiry(tx: Transaction, secret: str) -> int | None:
    expires: int | None = tx.connection.scalar(select(tokens.c.expires).filter_by(digest=digest(secret)))
    return expires


def tokens_of(tx: Transaction) -> list[Token]:
    """The principal's tokens that still hold, the newest first."""
    query = (
        select(tokens.c.id, tokens.c.label, tokens.c.session, tokens.c.created, tokens.c.expires)
        .where(
            tokens.c.account == _own_entry(tx).key, or_(tokens.c.expires.is_(None), tokens.c.expires > tx.now)
        )
        .order_by(tokens.c.id.desc())
    )
    return [Token(*row) for row in tx.connection.execute(query)]


def revoke(tx: Transaction, id: int) -> None:
    """End one of the principal's own tokens."""
    own = delete(tokens).filter_by(id=id, account=_own_entry(tx).key)
    if not 0 < id < 2**63 or not tx.connection.execute(own).rowcount:
        raise NotFoundError("You have no such token.")


def sign_out(tx: Transaction, secret: str) -> None:
    tx.connection.execute(delete(tokens).filter_by(digest=digest(secret)))


def digest(secret: str) -> str:
    return hashlib.sha256(secret.encode(errors="surrogatepass")).hexdigest()


def ensure_admin_password(store: Store) -> str | None:
    """On the first start, give `admin` a password. Returns it if it was made up here."""
    with store.read(SYSTEM) as tx:
        if _admin_has_password(tx):
            return None
    chosen = store.settings.admin_password
    password = chosen or passwords.random_password()
    hashed = passwords.hash_password(password, check=False)
    with store.write() as tx:
        if _admin_has_password(tx):
            return None
        users.set_password(tx, reading.get(tx, PRINCIPALS, ADMIN_ID), hashed)
    return None if chosen else password


def _admin_has_password(tx: Transaction) -> bool:
    return users.account(tx, reading.get(tx, PRINCIPALS, ADMIN_ID)).has_password


def _own_entry(tx: Transaction) -> Entry:
    return reading.get(tx, PRINCIPALS, tx.principal.id)


def _check_attempts(tx: Transaction, name: str) -> None:
    settings = tx.store.settings
    recent = sign_in_attempts.c.at >= tx.now - settings.sign_in_lock_seconds * 1000
    attempts = tx.connection.execute(select(func.count()).where(sign_in_attempts.c.name == name, recent))
    if attempts.scalar_one() >= settings.sign_in_attempts:
        minutes = -(-settings.sign_in_lock_seconds // 60)
        raise ThrottledError(f"There have been too many wrong passwords. Try again in {minutes} min.")
