"""Running a function in another process, which is ended if it takes too long.

Threads cannot be stopped, and neither Oxigraph nor a regular expression gives up by itself.
"""

from __future__ import annotations

import contextlib
import os
import sys
import threading
from collections.abc import Callable
from functools import cache
from typing import TypeVar

from registry_server.errors import UnavailableError
from vocab.workers import Worker, WorkerEndedError

T = TypeVar("T")
_AT_ONCE = 8
_KEPT_IDLE = 2
_MEMORY_BYTES = 4 << 30
_START_SECONDS = 60


class EndedError(UnavailableError):
    """The work went past its time or its memory."""


class Sandbox:
    """Get it with `store.shared(Sandbox)`. Processes are reused, so a function may keep a cache."""

    def __init__(self, _: object) -> None:
        self._idle: list[Worker] = []
        self._all: set[Worker] = set()
        self._places: dict[object, threading.BoundedSemaphore] = {}

    def run(self, seconds: float, function: Callable[..., T], *arguments: object) -> T:
        """Call a module-level function. Its `ScartError`s are raised here."""
        # Each function has its own, so that a flood of queries keeps no entry from being checked.
        places = self._places.setdefault(function, threading.BoundedSemaphore(_AT_ONCE))
        if not places.acquire(timeout=1):
            raise UnavailableError("The server is busy with other long tasks. Try again shortly.")
        try:
            return self._call(seconds, function, arguments)
        finally:
            places.release()

    def close(self) -> None:
        for worker in list(self._all):
            self._end(worker)

    def _call(self, seconds: float, function: Callable[..., T], arguments: tuple[object, ...]) -> T:
        worker = self._take()
        try:
            # Starting and importing do not count against the limit.
            worker.call(_prepare, function, seconds=_START_SECONDS)
            return worker.call(function, *arguments, seconds=seconds)
        except WorkerEndedError:
            limit = (
                f"the limit of {seconds:g} seconds" if worker.timed_out else "its memory or nested too deeply"
            )
            raise EndedError(f"The work was ended because it went past {limit}.") from None
        finally:
            if worker.is_alive and len(self._idle) < _KEPT_IDLE:
                self._idle.append(worker)
            else:
                self._end(worker)

    def _take(self) -> Worker:
        with contextlib.suppress(IndexError):
            while not (worker := self._idle.pop()).is_alive:
                self._end(worker)
            return worker
        worker = Worker({name: value for name, value in os.environ.items() if not name.startswith("SCART_")})
        self._all.add(worker)
        return worker

    def _end(self, worker: Worker) -> None:
        self._all.discard(worker)
        worker.close()


def _prepare(function: object) -> None:
    """Runs in the worker, where receiving `function` has imported its module."""
    _limit_resources()


@cache
def _limit_resources() -> None:
    if sys.platform != "win32":
        import resource

        os.nice(5)
        with contextlib.suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_DATA, (_MEMORY_BYTES, _MEMORY_BYTES))
