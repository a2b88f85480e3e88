"""`Store`, an open registry, and its transactions, each on behalf of one principal."""

from __future__ import annotations

import math
import threading
import time
from collections.abc import Callable, Collection, Hashable, Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass, replace
from datetime import UTC, datetime, timedelta
from typing import Any, Protocol, Self, TypeVar, cast

from sqlalchemy import Connection
from sqlalchemy.exc import OperationalError

from registry_server.addresses import Addresses
from registry_server.database.connections import Database, savepoint
from registry_server.database.group_commit import GroupCommit
from registry_server.database.prepared import driver_of
from registry_server.errors import AccessError, UnavailableError
from registry_server.settings import Settings
from registry_server.store.access import GUEST, SYSTEM, AccessControlled, Principal, Right, rights
from vocab.errors import ScartError
from vocab.model import Document
from vocab.schemes.lookup import PublishedValues, SchemeLookup

T = TypeVar("T")
Rehearsal = dict[Hashable, tuple[object, object]]
_POSTPONEMENTS = 3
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


class ProfileLookup(Protocol):
    """How the store finds published profiles. Its methods may raise `NotFoundError`."""

    #: For the values of the schemes that profiles refer to.
    schemes: SchemeLookup

    @property
    def is_prepared(self) -> bool:
        """Whether the starter profiles are known to be there."""

    def prepare(self) -> None:
        """Add them if they are not. This writes, and so cannot be done within a write."""

    def address(self, reference: str) -> str:
        """The URL of the version that a reference names now."""

    def load(self, version: str) -> tuple[Document, list[str]]:
        """That version's flattened document, and the IRIs of the profiles in it that are meant."""

    def edition(self, version: str) -> Hashable:
        """It changes whenever `load` would give another document, since a list has been published."""

    def published_values(self, links: Collection[str]) -> PublishedValues:
        """What the published schemes say of these links."""


class Store:
    """A registry's settings and database, for any number of threads. `open_store` makes one."""

    def __init__(self, settings: Settings, profiles: Callable[[Store], ProfileLookup]) -> None:
        self.settings = settings
        self.addresses = Addresses(settings.site)
        self.database = Database(settings)
        #: Set when the process is asked to stop, so that long-lived work can end.
        self.stopping = threading.Event()
        self._group = GroupCommit(self.database, (ScartError, Postponed))
        self._shared: dict[object, Any] = {}
        self._sharing = threading.RLock()
        self.profiles = profiles(self)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    @contextmanager
    def read(self, principal: Principal = GUEST) -> Iterator[Transaction]:
        with self.database.reading() as connection:
            yield Transaction(self, connection, principal, self.addresses, now(), writable=False)

    @contextmanager
    def write(self, principal: Principal = SYSTEM) -> Iterator[Transaction]:
        """All other writers wait until the block ends, so parse, fetch and hash before it."""
        with self.database.writing() as connection:
            yield Transaction(self, connection, principal, self.addresses, now(), writable=True)

    def perform(self, principal: Principal, work: Callable[[Transaction], T], *, brief: bool = False) -> T:
        """Like `write`, but a slow profile is checked between two runs of `work`, not while others wait.

        `brief` work is committed together with other such work that is waiting, perhaps in another thread.
        """
        postponements = 0

        def run(connection: Connection) -> T:
            repeatable = postponements < _POSTPONEMENTS
            return work(Transaction(self, connection, principal, self.addresses, now(), True, repeatable))

        while True:
            try:
                if brief:
                    return self._group.run(run)
                with self.database.writing() as connection:
                    return run(connection)
            except Postponed as postponed:
                postponements += 1
                postponed.prepare()

    def shared(self, factory: Callable[[Store], T]) -> T:
        """The one `factory(self)` of this registry, such as a cache. If it has `close`, that is called."""
        if factory not in self._shared:
            with self._sharing:
                if factory not in self._shared:
                    self._shared[factory] = factory(self)
        return cast(T, self._shared[factory])

    def close(self) -> None:
        self.stopping.set()
        for thing in reversed(list(self._shared.values())):
            if hasattr(thing, "close"):
                thing.close()
        self._shared.clear()
        self.database.close()


@dataclass(slots=True)
class Transaction:
    store: Store
    #: For the caller's own statements, which commit together with the store's.
    connection: Connection
    principal: Principal
    addresses: Addresses
    now: int
    writable: bool
    #: Set by `Store.perform`, which can start the work again. See `Postponed`.
    repeatable: bool = False
    #: What `once` has worked out, perhaps in an earlier transaction that kept no writer waiting.
    rehearsal: Rehearsal | None = None

    def elevated(self) -> Transaction:
        """This transaction with every right, sealed entries included. Changes keep the same author."""
        return self.acting_as(replace(self.principal, trusted=True))

    def acting_as(self, principal: Principal) -> Transaction:
        return replace(self, principal=principal)

    def may(self, right: Right, entry: AccessControlled) -> bool:
        return right in rights(self.principal, entry)

    def knows(self, entry: AccessControlled) -> bool:
        """Whether the principal has any right to the entry. Whoever has none is told nothing of it."""
        return bool(rights(self.principal, entry))

    def require(self, right: Right, entry: AccessControlled) -> None:
        if right not in rights(self.principal, entry):
            raise self.refusal(_DOING[right])

    def require_admin(self, doing: str) -> None:
        if not self.principal.is_admin:
            raise AccessError(f"Only an administrator may {doing}.")

    def refusal(self, doing: str) -> AccessError:
        return AccessError(f"Sign in to {doing}." if self.principal.is_guest else f"You may not {doing}.")

    def attempt(self) -> AbstractContextManager[None]:
        """Undo just this block if it raises, so that a batch can skip one bad record and go on."""
        return savepoint(self.connection)

    def once(self, source: object, key: Hashable, make: Callable[[], T]) -> T:
        """What `make` gives, or gave in the `rehearsal`. It may depend on nothing but `source` and `key`."""
        if self.rehearsal is None:
            return make()
        if (id(source), key) not in self.rehearsal:
            # `source` is kept, so that nothing else can get its id.
            self.rehearsal[id(source), key] = make(), source
        return cast(T, self.rehearsal[id(source), key][0])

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
