"""Running a function in another process, which is ended if it takes too long.

Threads cannot be stopped, and neither Oxigraph nor a regular expression gives up by itself.
"""

from __future__ import annotations

import contextlib
import math
import os
import pickle
import signal
import subprocess
import sys
import threading
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, TypeVar, cast

from registry_server.errors import UnavailableError
from vocab.errors import ScartError

if TYPE_CHECKING:
    from registry_server.store.handle import Services

T = TypeVar("T")
_AT_ONCE = 8
_KEPT_IDLE = 2
_MEMORY_BYTES = 4 << 30
_START_SECONDS = 60


class EndedError(UnavailableError):
    """The work went past its time or its memory."""


class Sandbox:
    """Get it with `services.shared(Sandbox)`. Processes are reused, so a function may keep a cache."""

    def __init__(self, _: Services) -> None:
        self._idle: list[subprocess.Popen[bytes]] = []
        self._all: set[subprocess.Popen[bytes]] = set()
        self._places: dict[object, threading.BoundedSemaphore] = {}

    def run(self, seconds: float, function: Callable[..., T], *arguments: object) -> T:
        """Call a module-level function. Its `ScartError`s are raised here."""
        # Each function has its own, so that a flood of queries keeps no entry from being checked.
        places = self._places.setdefault(function, threading.BoundedSemaphore(_AT_ONCE))
        if not places.acquire(timeout=1):
            raise UnavailableError("The server is busy with other long tasks. Try again shortly.")
        try:
            succeeded, outcome = self._call(seconds, function, arguments)
        finally:
            places.release()
        if not succeeded:
            raise outcome
        return cast(T, outcome)

    def close(self) -> None:
        for process in list(self._all):
            process.kill()
        while self._idle:
            self._end(self._idle.pop())

    def _call(self, seconds: float, function: object, arguments: object) -> tuple[bool, Any]:
        process = self._take()
        late = threading.Event()
        try:
            # Starting and importing do not count against the limit.
            _exchange(process, function, _START_SECONDS, late)
            answer = _exchange(process, (seconds, arguments), seconds, late)
        except (EOFError, OSError, pickle.UnpicklingError):
            self._end(process)
            limit = f"the limit of {seconds:g} seconds" if late.is_set() else "its memory"
            raise EndedError(f"The work was ended because it went past {limit}.") from None
        if len(self._idle) < _KEPT_IDLE and not late.is_set():
            self._idle.append(process)
        else:
            self._end(process)
        return cast(tuple[bool, Any], answer)

    def _take(self) -> subprocess.Popen[bytes]:
        with contextlib.suppress(IndexError):
            while (process := self._idle.pop()).poll() is not None:
                self._end(process)
            return process
        command = [sys.executable, "-P", "-c", f"from {__name__} import _serve; _serve()"]
        environment = {name: value for name, value in os.environ.items() if not name.startswith("SCART_")}
        process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, env=environment)
        self._all.add(process)
        return process

    def _end(self, process: subprocess.Popen[bytes]) -> None:
        self._all.discard(process)
        with contextlib.suppress(OSError), process:
            process.kill()


def _exchange(
    process: subprocess.Popen[bytes], message: object, seconds: float, late: threading.Event
) -> Any:
    assert process.stdin
    assert process.stdout

    def end() -> None:
        late.set()
        process.kill()

    timer = threading.Timer(seconds, end)
    timer.start()
    try:
        pickle.dump(message, process.stdin)
        process.stdin.flush()
        return pickle.load(process.stdout)
    finally:
        timer.cancel()
        timer.join()


def _serve() -> None:
    questions, answers = sys.stdin.buffer, os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if sys.platform != "win32":
        import resource

        os.nice(5)
        with contextlib.suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_DATA, (_MEMORY_BYTES, _MEMORY_BYTES))

    def answer(message: object) -> None:
        answers.write(pickle.dumps(message))
        answers.flush()

    with contextlib.suppress(EOFError, BrokenPipeError, MemoryError):
        while True:
            function = pickle.load(questions)
            answer(None)
            seconds, arguments = pickle.load(questions)
            # The server may be killed before it can end this process.
            _set_alarm(math.ceil(seconds) + 2)
            try:
                answer((True, function(*arguments)))
            except ScartError as error:
                answer((False, error))
            except (MemoryError, BrokenPipeError):
                raise
            except Exception as error:
                sys.excepthook(type(error), error, error.__traceback__)
                answer((False, RuntimeError(f"{type(error).__name__}: {error}")))
            _set_alarm(0)


def _set_alarm(seconds: int) -> None:
    if sys.platform != "win32":
        signal.alarm(seconds)
