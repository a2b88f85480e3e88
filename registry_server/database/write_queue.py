"""A queue for the workers that write to one SQLite file.

SQLite keeps none. A process that finds the file locked sleeps for up to 100 ms and looks again, so a worker
with a run of writes would keep the others out, and the file would stand idle between them.
"""

from __future__ import annotations

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path


@contextmanager
def in_queue(lock: Path) -> Iterator[None]:
    """The system wakes the next in line at once, which `filelock` cannot: it polls too."""
    if sys.platform == "win32":
        yield
    else:
        import fcntl

        with lock.open("ab", buffering=0) as file:
            fcntl.flock(file, fcntl.LOCK_EX)
            yield
