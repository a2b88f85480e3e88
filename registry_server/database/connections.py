"""Connections and transactions, with the same guarantees on SQLite and PostgreSQL.

A reader sees one snapshot and never waits for a writer. Writers take turns, across all servers, so that what
one has read stays true until it commits and the change log is numbered in the order of commits.
"""

from __future__ import annotations

import logging
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from pathlib import Path

from filelock import FileLock
from sqlalchemy import Connection

from registry_server.database import errors
from registry_server.database.engines import WAIT_SECONDS, engine_for, name_of
from registry_server.database.errors import DatabaseError
from registry_server.database.prepared import driver_of
from registry_server.settings import Settings

_log = logging.getLogger(__name__)
#: PostgreSQL starts a process for each connection, and by default allows 100 for all servers together.
_READERS = 10
_KEPT_OPEN = 8
_BEGIN_READ = {"sqlite": "BEGIN", "postgresql": "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY"}
_BEGIN_WRITE = {
    "sqlite": "BEGIN IMMEDIATE",
    "postgresql": f"BEGIN; SET LOCAL lock_timeout = '{WAIT_SECONDS}s'; "
    "SELECT pg_advisory_xact_lock(hashtext('scart ' || current_schema()))",
}


class Database:
    def __init__(self, settings: Settings) -> None:
        self.engine = engine_for(settings)
        #: "sqlite" or "postgresql".
        self.dialect = self.engine.dialect.name
        self.name = name_of(self.engine)
        #: Until `migrate` has opened it, trouble is for whoever gave the command, and not for the log.
        self.in_service = False
        self._turn = threading.Lock()
        self._writer: int | None = None
        self._places = threading.BoundedSemaphore(_READERS)
        self._readers: set[int] = set()
        self._idle: list[Connection] = []
        is_shared = self.dialect == "sqlite" and settings.workers > 1
        self._queue = Path(f"{self.engine.url.database}.queue.lock") if is_shared else None

    @contextmanager
    def reading(self) -> Iterator[Connection]:
        try:
            if self.dialect == "sqlite":
                connection = self._take()
                try:
                    driver_of(connection).execute(_BEGIN_READ["sqlite"])
                    yield connection
                finally:
                    self._give_back(connection)
            else:
                with self._place(), self._begun(_BEGIN_READ["postgresql"]) as connection:
                    yield connection
                    # At a rollback, psycopg would forget the statements that it has prepared.
                    driver_of(connection).commit()
        except Exception as error:
            self._explain(error)
            raise

    @property
    def is_writing(self) -> bool:
        """Whether this thread is in a write transaction."""
        return self._writer == threading.get_ident()

    @contextmanager
    def writing(self) -> Iterator[Connection]:
        """Commits durably when the block ends, or keeps nothing if it raises."""
        if self.is_writing:
            raise RuntimeError("This thread is in a write transaction already, and would wait for itself")
        if not self._turn.acquire(timeout=WAIT_SECONDS):
            raise DatabaseError(errors.BUSY)
        committing = False
        try:
            self._writer = threading.get_ident()
            queue = in_queue(self._queue) if self._queue else nullcontext()
            with queue, self._begun(_BEGIN_WRITE[self.dialect]) as connection:
                yield connection
                committing = True
                outcome = driver_of(connection).execute("COMMIT")
                if getattr(outcome, "statusmessage", None) == "ROLLBACK":
                    raise RuntimeError("A statement failed outside `attempt`, so PostgreSQL has kept nothing")
        except Exception as error:
            self._explain(error, committing=committing)
            raise
        finally:
            self._writer = None
            self._turn.release()

    @contextmanager
    def alone(self, name: str) -> Iterator[None]:
        """Wait until no other process on this database is in a block of this name. Writers go on.

        A restart of PostgreSQL frees the lock without ending the block.
        """
        if self.dialect == "sqlite":
            with FileLock(f"{self.engine.url.database}.{name}.lock"):
                yield
            return
        key = "hashtext(%(name)s || current_schema())"
        try:
            with self._begun(f"SELECT pg_advisory_lock({key})", name=name) as connection:
                try:
                    yield
                finally:
                    # Ending the session frees the lock, whatever state the connection is in.
                    connection.invalidate()
        except Exception as error:
            self._explain(error)
            raise

    def close(self) -> None:
        while self._idle:
            self._idle.pop().close()
        self.engine.dispose()

    def _take(self) -> Connection:
        """SQLite's connections are kept out of the pool, since going through it is a sixth of a read."""
        try:
            return self._idle.pop()
        except IndexError:
            return self.engine.connect()

    def _give_back(self, connection: Connection) -> None:
        if connection.invalidated or connection.closed or len(self._idle) >= _KEPT_OPEN:
            connection.close()
        else:
            driver_of(connection).rollback()
            self._idle.append(connection)

    @contextmanager
    def _begun(self, sql: str, **values: str) -> Iterator[Connection]:
        """A connection that has run `sql`. Those that a restart has cut are dropped on the way to it."""
        while True:
            with self.engine.connect() as connection:
                driver, begun = driver_of(connection), False
                has_worked = connection.info.get("has worked")
                try:
                    driver.execute(sql, *([values] if values else []))
                    begun = connection.info["has worked"] = True
                    yield connection
                    return
                except Exception:
                    if begun or not has_worked or not getattr(driver, "broken", False):
                        raise
                finally:
                    if getattr(driver, "broken", False):
                        connection.invalidate()

    @contextmanager
    def _place(self) -> Iterator[None]:
        """A thread that is in a transaction already needs none: all could end up waiting for each other."""
        thread = threading.get_ident()
        if thread in self._readers or thread == self._writer:
            yield
            return
        if not self._places.acquire(timeout=WAIT_SECONDS):
            raise DatabaseError(errors.BUSY)
        self._readers.add(thread)
        try:
            yield
        finally:
            self._readers.discard(thread)
            self._places.release()

    def _explain(self, error: Exception, *, committing: bool = False) -> None:
        try:
            errors.explain(self.engine, error, committing=committing)
        except DatabaseError as explained:
            if self.in_service:
                _log.error("%s (%s)", explained, explained.detail)
            raise


def is_in_transaction(connection: Connection) -> bool:
    """After a full disk, SQLite has rolled back everything by itself."""
    return bool(getattr(driver_of(connection), "in_transaction", True))


@contextmanager
def savepoint(connection: Connection) -> Iterator[None]:
    """Undoes just this block if it raises."""
    driver = driver_of(connection)
    driver.execute("SAVEPOINT attempt")
    try:
        yield
    except Exception:
        if is_in_transaction(connection):
            driver.execute("ROLLBACK TO SAVEPOINT attempt")
            driver.execute("RELEASE SAVEPOINT attempt")
        raise
    driver.execute("RELEASE SAVEPOINT attempt")


@contextmanager
def in_queue(lock: Path) -> Iterator[None]:
    """Queues the workers that write to one SQLite file.

    SQLite keeps no queue: a process that finds the file locked sleeps for up to 100 ms, so one with a run of
    writes would keep the others out. The system wakes the next in line at once, where `filelock` would poll.
    """
    if sys.platform == "win32":
        yield
    else:
        import fcntl

        with lock.open("ab", buffering=0) as file:
            fcntl.flock(file, fcntl.LOCK_EX)
            yield
