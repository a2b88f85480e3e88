"""Calling functions in worker processes, one at a time or as a pool.

A worker is a fresh interpreter on every platform. `multiprocessing` does not serve here: it runs the caller's
main script again, imports from the current folder, and cannot end one task that has run past its time.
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
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Mapping, Sized
from concurrent.futures import Future, ThreadPoolExecutor
from queue import SimpleQueue
from typing import Any, TypeVar, cast

from vocab.errors import ScartError

T = TypeVar("T")
R = TypeVar("R")
_FROZEN_FLAG = "--worker-process"


class WorkerEndedError(ScartError):
    """The process crashed, was killed, or ran out of time or memory."""


class Worker:
    """One process, for one caller at a time. What a function keeps in its module lasts between calls."""

    def __init__(self, environment: Mapping[str, str] = os.environ) -> None:
        #: Whether it was ended for running past a time limit.
        self.timed_out = False
        # -P keeps the current folder off the import path.
        arguments = ["-P", "-c", f"from {__name__} import _serve; _serve()"]
        self._process = subprocess.Popen(
            [sys.executable, *([_FROZEN_FLAG] if getattr(sys, "frozen", False) else arguments)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env={**environment, "PYTHONPATH": os.pathsep.join(filter(None, sys.path))},
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )

    @property
    def is_alive(self) -> bool:
        return not self.timed_out and self._process.poll() is None

    def call(self, function: Callable[..., T], *arguments: object, seconds: float | None = None) -> T:
        """Call a module-level function. Its `ScartError` is raised here; any other as a `RuntimeError`."""
        assert self._process.stdin
        assert self._process.stdout
        request = pickle.dumps((function, arguments, seconds))
        timer = None if seconds is None else threading.Timer(seconds, self._time_out)
        if timer:
            timer.start()
        try:
            self._process.stdin.write(request)
            self._process.stdin.flush()
            error, result = pickle.load(self._process.stdout)
        except (EOFError, OSError, ValueError, pickle.UnpicklingError):
            self.close()
            cause = f"took more than {seconds:g} seconds" if self.timed_out else "crashed or was ended"
            raise WorkerEndedError(f"A worker process {cause} before it had finished.") from None
        finally:
            if timer:
                timer.cancel()
                timer.join()
        if error:
            raise error
        return cast(T, result)

    def close(self) -> None:
        """End the process at once. A call that another thread is waiting for raises `WorkerEndedError`."""
        with contextlib.suppress(OSError), self._process:
            self._process.kill()
        self._process.wait()

    def _time_out(self) -> None:
        self.timed_out = True
        self._process.kill()


def map_in_workers(start: Callable[[], Callable[[T], R]], tasks: Iterable[T], processes: int) -> Iterator[R]:
    """The tasks' results, in order. Each process calls `start` once, for the function that does a task.

    Tasks that come from an iterator are read only a little ahead of the results.
    """
    ahead = len(tasks) if isinstance(tasks, Sized) else processes + 1
    workers, idle, waiting = list[Worker](), SimpleQueue[Worker](), deque[Future[R]]()
    started = set[Worker]()

    def run(task: T) -> R:
        worker = idle.get()
        try:
            if worker not in started:
                worker.call(_start_pool_worker, start)
                started.add(worker)
            return cast(R, worker.call(_do_task, task))
        finally:
            idle.put(worker)

    threads = ThreadPoolExecutor(processes)
    try:
        for task in tasks:
            if len(workers) < processes:
                workers.append(Worker())
                idle.put(workers[-1])
            waiting.append(threads.submit(run, task))
            if len(waiting) > ahead:
                yield waiting.popleft().result()
        while waiting:
            yield waiting.popleft().result()
    finally:
        threads.shutdown(wait=False, cancel_futures=True)
        for worker in workers:
            worker.close()


def freeze_support() -> None:
    """Call this first in the main script of a frozen application, which is also run as its own workers."""
    if sys.argv[1:] == [_FROZEN_FLAG]:
        _serve()


_pool_state: dict[str, Callable[[Any], Any]] = {}


def _start_pool_worker(start: Callable[[], Callable[[Any], Any]]) -> None:
    _pool_state["function"] = start()


def _do_task(task: object) -> Any:
    return _pool_state["function"](task)


def _serve() -> None:
    """Answer calls until the parent's end of the pipe closes, as it does even if the parent is killed."""
    requests, answers = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    # What a function prints must not get among the answers. A windowed application has no standard error.
    os.dup2(2 if sys.stderr else os.open(os.devnull, os.O_WRONLY), 1)
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    with contextlib.suppress(EOFError, OSError, pickle.UnpicklingError, MemoryError):
        while True:
            answers.write(_answer(*pickle.load(requests)))
            answers.flush()
    os._exit(0)


def _answer(function: Callable[..., object], arguments: tuple[object, ...], seconds: float | None) -> bytes:
    # The parent may be killed before it can end this process.
    alarm = getattr(signal, "alarm", lambda seconds: None)
    alarm(0 if seconds is None else math.ceil(seconds) + 2)
    try:
        return pickle.dumps((None, function(*arguments)))
    except ScartError as error:
        return pickle.dumps((error, None))
    except MemoryError:
        raise
    except Exception as error:
        sys.excepthook(type(error), error, error.__traceback__)
        return pickle.dumps((RuntimeError(f"{type(error).__name__}: {error}"), None))
    finally:
        alarm(0)
