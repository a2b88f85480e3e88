"""A unit of work: one database transaction, on behalf of one principal."""

from __future__ import annotations

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from datetime import UTC, datetime, timedelta
from typing import TYPE_CHECKING

from sqlalchemy import Connection
from sqlalchemy.exc import OperationalError

from registry_server.addresses import Addresses
from registry_server.database.prepared import driver_of
from registry_server.errors import AccessError, UnavailableError
from registry_server.store.access import AccessControlled, Principal, Right, rights

if TYPE_CHECKING:
    from registry_server.store.handle import Services

_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
#: SQLite asks whether to go on after this many steps, some milliseconds' worth.
_STEPS = 100_000
_DOING = {
    Right.ADMINISTER: "manage this entry",
    Right.READ_METADATA: "read this metadata",
    Right.WRITE_METADATA: "change this metadata",
    Right.READ_RESOURCE: "see what this holds",
    Right.WRITE_RESOURCE: "change what this holds",
}


def now() -> int:
    """Milliseconds since 1970, as all times are stored."""
    return time.time_ns() // 1_000_000


def as_datetime(moment: int) -> datetime:
    return _EPOCH + timedelta(milliseconds=moment)


def as_iso(moment: int) -> str:
    """
    >>> as_iso(1500)
    '1970-01-01T00:00:01.500Z'
    """
    return f"{time.strftime('%Y-%m-%dT%H:%M:%S', time.gmtime(moment // 1000))}.{moment % 1000:03}Z"


@dataclass(slots=True)
class Transaction:
    services: Services
    #: For the caller's own statements, which commit together with the store's.
    connection: Connection
    principal: Principal
    addresses: Addresses
    now: int
    writable: bool
    #: Set by `Services.perform`, which can start the work again. See `Postponed`.
    repeatable: bool = False

    def elevated(self) -> Transaction:
        """This transaction with every right, sealed entries included. Changes keep the same author."""
        return self.acting_as(replace(self.principal, trusted=True))

    def acting_as(self, principal: Principal) -> Transaction:
        return replace(self, principal=principal)

    def may(self, right: Right, entry: AccessControlled) -> bool:
        return right in rights(self.principal, entry)

    def require(self, right: Right, entry: AccessControlled) -> None:
        if right not in rights(self.principal, entry):
            raise self.refusal(_DOING[right])

    def require_admin(self, doing: str) -> None:
        if not self.principal.is_admin:
            raise AccessError(f"Only an administrator may {doing}.")

    def refusal(self, doing: str) -> AccessError:
        return AccessError(f"Sign in to {doing}." if self.principal.is_guest else f"You may not {doing}.")

    @contextmanager
    def attempt(self) -> Iterator[None]:
        """Undo just this block if it raises, so that a batch can skip one bad record and go on."""
        driver = driver_of(self.connection)
        driver.execute("SAVEPOINT attempt")
        try:
            yield
        except Exception:
            # After a full disk, SQLite has rolled back everything by itself.
            if getattr(driver, "in_transaction", True):
                driver.execute("ROLLBACK TO SAVEPOINT attempt")
                driver.execute("RELEASE SAVEPOINT attempt")
            raise
        driver.execute("RELEASE SAVEPOINT attempt")

    @contextmanager
    def within(self, seconds: float) -> Iterator[None]:
        """Have the database give up on this block after so long; PostgreSQL, on any one statement."""
        driver, deadline = driver_of(self.connection), time.monotonic() + seconds
        on_sqlite = self.connection.dialect.name == "sqlite"
        if on_sqlite:
            driver.set_progress_handler(lambda: time.monotonic() > deadline, _STEPS)
        else:
            driver.execute(f"SET LOCAL statement_timeout = {math.ceil(seconds * 1000)}")
        try:
            yield
        except (OperationalError, self.connection.dialect.loaded_dbapi.OperationalError):
            if time.monotonic() < deadline:
                raise
            raise UnavailableError(
                f"This took longer than the limit of {seconds:g} seconds. Narrow it down."
            ) from None
        finally:
            if on_sqlite:
                driver.set_progress_handler(None, 0)


class Postponed(Exception):
    """Raised in a repeatable transaction to have something slow done first, while others can write."""

    def prepare(self) -> None:
        raise NotImplementedError
