import os
import sys
import time
from functools import partial
from pathlib import Path

import pytest

from vocab.errors import InputError
from vocab.files import open_source
from vocab.workers import Worker, WorkerEndedError, map_in_workers


@pytest.fixture
def worker():
    started = Worker()
    yield started
    started.close()


def test_errors_and_printing_leave_the_worker_usable(worker, tmp_path):
    with pytest.raises(InputError, match="no such file"):
        worker.call(open_source, tmp_path / "missing")
    with pytest.raises(RuntimeError, match="ValueError"):
        worker.call(int, "x")
    assert worker.call(os.write, 1, b"noise") == 5
    assert worker.call(os.getpid) != os.getpid()


def test_a_crash_is_a_clear_error(worker):
    with pytest.raises(WorkerEndedError, match="crashed"):
        worker.call(os._exit, 3)
    assert not worker.is_alive


def test_a_call_is_ended_at_its_time_limit(worker):
    with pytest.raises(WorkerEndedError, match=r"more than 0\.2 seconds"):
        worker.call(time.sleep, 60, seconds=0.2)


def test_a_pool_keeps_the_order_and_reports_a_crash():
    assert list(map_in_workers(partial(partial, pow, 2), iter(range(9)), 2)) == [2**n for n in range(9)]
    with pytest.raises(WorkerEndedError):
        list(map_in_workers(partial(partial, os._exit), [1, 1, 1], 2))


@pytest.mark.skipif(sys.platform == "win32", reason="A shell script stands in for the application.")
def test_a_frozen_application_is_its_own_worker(tmp_path, monkeypatch):
    application = Path(tmp_path, "scart")
    application.write_text(f'#!/bin/sh\nexec "{sys.executable}" -m scart_desktop "$@"\n')
    application.chmod(0o700)
    monkeypatch.setattr(sys, "executable", str(application))
    monkeypatch.setattr(sys, "frozen", True, raising=False)
    assert list(map_in_workers(partial(partial, abs), [-1], 1)) == [1]
