"""Commits the writes that are waiting in one transaction, so that they share its sync to disk.

Nobody is answered before that commit has ended, and a write that is refused is undone by itself.
"""

from __future__ import annotations

import threading
import time
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum, auto
from typing import Any, TypeVar, cast

from sqlalchemy import Connection

from registry_server.database.connections import Database, is_in_transaction, savepoint

T = TypeVar("T")
#: No further write joins a transaction that has run for so long, since all in it wait for its end.
_OPEN_SECONDS = 0.05


class _State(Enum):
    WAITING = auto()
    SETTLED = auto()
    #: Its group was rolled back, for a fault that may have been another's.
    UNDONE = auto()


@dataclass(eq=False, slots=True)
class _Write:
    work: Callable[[Connection], Any]
    state: _State = _State.WAITING
    result: Any = None
    error: BaseException | None = None


class GroupCommit:
    """The first thread to come runs the others' work too. `refusals` are errors that concern one write."""

    def __init__(self, database: Database, refusals: tuple[type[Exception], ...]) -> None:
        self._database, self._refusals = database, refusals
        self._waiting: deque[_Write] = deque()
        self._changed = threading.Condition()
        self._is_led = False

    def run(self, work: Callable[[Connection], T]) -> T:
        """`work` may be run again, and in another thread."""
        write = _Write(work)
        if not self._database.is_writing:
            if self._wait(write):
                self._lead(write)
            if write.state is _State.SETTLED:
                if write.error:
                    raise write.error
                return cast(T, write.result)
        with self._database.writing() as connection:
            return work(connection)

    def _wait(self, write: _Write) -> bool:
        """Until it has been dealt with; or, giving True, until it is to lead."""
        with self._changed:
            self._waiting.append(write)
            self._changed.wait_for(lambda: write.state is not _State.WAITING or not self._is_led)
            if write.state is not _State.WAITING:
                return False
            self._waiting.remove(write)
            self._is_led = True
            return True

    def _lead(self, first: _Write) -> None:
        group, state, has_begun, is_working = [first], _State.UNDONE, False, False
        try:
            with self._database.writing() as connection:
                has_begun = is_working = True
                closing = time.monotonic() + _OPEN_SECONDS
                # Its savepoint is the transaction itself.
                first.result = first.work(connection)
                while self._waiting and time.monotonic() < closing:
                    group.append(write := self._waiting.popleft())
                    try:
                        with savepoint(connection):
                            write.result = write.work(connection)
                    except self._refusals as refusal:
                        write.error = refusal
                        # Had the database ended the transaction, what follows would be outside it.
                        if not is_in_transaction(connection):
                            raise
                is_working = False
            state = _State.SETTLED
        except Exception as error:
            # Those that wait would fail to begin as well, one after the other.
            while not has_begun and self._waiting:
                group.append(self._waiting.popleft())
            # A commit that failed may yet have taken effect, so it is not tried again.
            if not (is_working and group[1:]):
                state = _State.SETTLED
                for write in group:
                    write.error = error
        finally:
            with self._changed:
                for write in group:
                    write.state = state
                self._is_led = False
                self._changed.notify_all()
