"""Driving servers with wrk, in turns, so that whatever else the machine does falls on all alike."""

import os
import random
import statistics
import subprocess
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from tests.benchmarks.server import processes
from tests.benchmarks.server.peers import program


@dataclass
class Traffic:
    server: object
    #: A file of targets, and for writes one of bodies: see requests.lua.
    targets: Path
    connections: int
    headers: dict = field(default_factory=dict)
    bodies: Path | None = None


class Figures(NamedTuple):
    rate: float
    #: In milliseconds, as is the server's processor time for one request.
    median: float
    p95: float
    cpu: float
    errors: int


def in_turns(traffics, seconds, rounds, *, settle=True):
    """For each traffic the medians of its rounds, after a second's warming up, and the sum of its errors."""
    # What was just loaded or copied must not be written out during a round.
    os.sync()
    for traffic in traffics if settle else ():
        processes.wait_until_idle(traffic.server.process.pid)
    turns = [[_drive(traffic, length) for traffic in traffics] for length in (1, *[seconds] * rounds)]
    return [
        Figures(*map(statistics.median, zip(*runs[1:], strict=True)))._replace(
            errors=sum(r.errors for r in runs)
        )
        for runs in zip(*turns, strict=True)
    ]


def _drive(traffic, seconds):
    command = [program("wrk"), "-t1", f"-c{traffic.connections}", f"-d{seconds}s", "--timeout", "30s"]
    command += [f"-H{name}: {value}" for name, value in traffic.headers.items()]
    command += ["-s", Path(__file__).with_name("requests.lua"), traffic.server.url, "--"]
    command.append(str(random.getrandbits(30)))
    command += ["PUT", traffic.targets, traffic.bodies] if traffic.bodies else ["GET", traffic.targets]
    before = processes.cpu_seconds(traffic.server.process.pid)
    output = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    cpu = processes.cpu_seconds(traffic.server.process.pid) - before
    requests, duration, median, p95, errors = map(float, output.splitlines()[-1].split())
    return Figures(
        requests / duration * 1e6, median / 1000, p95 / 1000, cpu * 1000 / max(requests, 1), int(errors)
    )


def at_least(ratio, aim):
    return f"{ratio:.2f}; the aim is at least {aim:.2f}: {'met' if ratio >= aim else 'MISSED'}"


def at_most(ratio, aim):
    return f"{ratio:.2f}; the aim is at most {aim:.2f}: {'met' if ratio <= aim else 'MISSED'}"
