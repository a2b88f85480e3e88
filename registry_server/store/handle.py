"""An open registry: its settings, its database, and the way to begin a transaction. There is no HTTP here."""

from __future__ import annotations

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, Self, TypeVar, cast

from registry_server.addresses import Addresses
from registry_server.database.connections import Database
from registry_server.database.migrate import migrate
from registry_server.settings import Settings
from registry_server.store.access import GUEST, SYSTEM, Principal
from registry_server.store.accounts.builtin import ensure_builtins
from registry_server.store.transaction import Postponed, Transaction, now

T = TypeVar("T")
_POSTPONEMENTS = 3


class Services:
    """Opening makes or upgrades the database. One instance serves any number of threads."""

    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.addresses = Addresses(settings.site)
        self.database = Database(settings)
        #: Set when the process is asked to stop, so that long-lived work can end.
        self.stopping = threading.Event()
        self._shared: dict[object, Any] = {}
        self._sharing = threading.RLock()
        try:
            migrate(self.database)
            ensure_builtins(self)
        except BaseException:
            self.database.close()
            raise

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

    def perform(self, principal: Principal, work: Callable[[Transaction], T]) -> T:
        """Like `write`, but a slow profile is checked between two runs of `work`, not while others wait."""
        postponements = 0
        while True:
            try:
                with self.write(principal) as tx:
                    tx.repeatable = postponements < _POSTPONEMENTS
                    return work(tx)
            except Postponed as postponed:
                postponements += 1
                postponed.prepare()

    def shared(self, factory: Callable[[Services], T]) -> T:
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
