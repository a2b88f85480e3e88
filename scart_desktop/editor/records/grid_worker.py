"""The process that holds the open records, so that no work on them competes with the UI thread.

Each call runs on a thread of its own there. That way rows can be fetched while a long check is under way.
"""

from __future__ import annotations

from collections.abc import Callable
from concurrent import futures
from functools import cache
from itertools import count
from typing import Any, Concatenate, ParamSpec, TypeVar, cast

from scart_desktop.editor.records.grid_data import GridData
from vocab.workers import Worker, WorkerEndedError

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

# How long one call may keep the others waiting for the pipe.
_TURN_SECONDS = 0.03


class GridWorker:
    def __init__(self) -> None:
        self.progress = 0
        self._process, self._numbers = Worker(), count()
        # One thread, so that callers take turns in the order in which they came.
        self._pipe = futures.ThreadPoolExecutor(1)

    @property
    def is_alive(self) -> bool:
        return self._process.is_alive

    def call(
        self,
        method: Callable[Concatenate[GridData, Arguments], Result],
        *arguments: Arguments.args,
        **named: Arguments.kwargs,
    ) -> Result:
        """Waits for the answer, so it is for any thread but the UI's."""
        number = next(self._numbers)
        self._send(_begin, number, method, arguments, named)
        while True:
            is_done, result, self.progress = self._send(_await, number)
            if is_done:
                return cast(Result, result)

    def close(self) -> None:
        self._process.close()
        self._pipe.shutdown(wait=False)

    def _send(self, function: Callable[..., Result], *arguments: object) -> Result:
        try:
            turn = self._pipe.submit(self._process.call, function, *arguments)
        except RuntimeError:
            raise WorkerEndedError("The records have been closed.") from None
        return turn.result()


_calls: dict[int, futures.Future[Any]] = {}


@cache
def _held() -> tuple[GridData, futures.Executor]:
    return GridData(), futures.ThreadPoolExecutor(16)


def _begin(
    number: int, method: Callable[..., Any], arguments: tuple[Any, ...], named: dict[str, Any]
) -> None:
    data, threads = _held()
    _calls[number] = threads.submit(method, data, *arguments, **named)


def _await(number: int) -> tuple[bool, Any, int]:
    futures.wait(_calls.values(), _TURN_SECONDS, futures.FIRST_COMPLETED)
    is_done = _calls[number].done()
    return is_done, _calls.pop(number).result() if is_done else None, _held()[0].progress
