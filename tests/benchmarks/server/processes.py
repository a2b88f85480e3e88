"""What a process and all that it has started use, from Linux's /proc."""

import contextlib
import os
import resource
import subprocess
import sys
import time
from pathlib import Path
from typing import NamedTuple


class Usage(NamedTuple):
    seconds: float
    cpu: float
    #: The peak of all its processes together, in bytes.
    memory: int


def run_measured(command):
    start, before, peak = time.monotonic(), _children_seconds(), 0
    with subprocess.Popen(command, stdout=sys.stderr, start_new_session=True) as process:
        try:
            while process.poll() is None:
                peak = max(peak, resident_bytes(process.pid))
                time.sleep(0.1)
        finally:
            process.terminate()
    assert process.returncode == 0, f"{command} failed"
    return Usage(time.monotonic() - start, _children_seconds() - before, peak)


def _children_seconds():
    return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])


def _statistics(leader):
    for path in Path("/proc").glob("[0-9]*/stat"):
        with contextlib.suppress(OSError):
            fields = path.read_text().rpartition(")")[2].split()
            if int(fields[3]) == leader:
                yield fields


def cpu_seconds(leader):
    """`leader` is the id of a process that was started in a session of its own."""
    ticks = sum(int(field) for fields in _statistics(leader) for field in fields[11:15])
    return ticks / os.sysconf("SC_CLK_TCK")


def wait_until_idle(leader):
    """A server that has just started may still be busy in the background."""
    before = -1
    while (used := cpu_seconds(leader)) - before > 0.015:
        before = used
        time.sleep(0.5)


def resident_bytes(leader):
    return sum(int(fields[21]) for fields in _statistics(leader)) * os.sysconf("SC_PAGE_SIZE")
