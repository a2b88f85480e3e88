"""Prometheus metrics: requests are counted by each worker, and the rest is looked up when it is asked for."""

from __future__ import annotations

import os
import re
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from importlib.metadata import version

from prometheus_client import CollectorRegistry, Counter, Histogram, Metric, generate_latest
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, InfoMetricFamily
from prometheus_client.multiprocess import MultiProcessCollector
from prometheus_client.registry import Collector
from sqlalchemy import func, select, text

from registry_server.database.tables.store import jobs
from registry_server.errors import UnavailableError
from registry_server.store.entries import change_log
from registry_server.store.jobs import JobState
from registry_server.store.transaction import Store

_FOLDER = "PROMETHEUS_MULTIPROC_DIR"
#: The first that fits is taken. A label never holds any part of a path, so there are few series.
_AREAS = {
    "search": r"/(?:store/|api/)?search\b",
    "sparql": r"/store/(?:[^/]+/)?sparql\b",
    "events": r"/store/events\b",
    "store": "/store/",
    "api": "/api/",
    "oai": r"/oai\b",
    "monitoring": r"/(?:health|metrics)\b",
    "pages": "",
}
_AREA = re.compile("|".join(f"(?P<{name}>{pattern})" for name, pattern in _AREAS.items()))
_BUCKETS = (0.001, 0.005, 0.025, 0.1, 0.5, 2.5, 10, 60)
_READING = frozenset(("GET", "HEAD", "OPTIONS"))
_SIZE = {
    "sqlite": "SELECT page_count * page_size FROM pragma_page_count, pragma_page_size",
    "postgresql": "SELECT pg_database_size(current_database())",
}


@contextmanager
def shared_by_workers() -> Iterator[None]:
    """Workers that are started in this block count in files, which any of them can add up."""
    # The files are mapped into memory. On a disk that is full, writing to one would end the worker.
    memory = "/dev/shm" if os.access("/dev/shm", os.W_OK) else None
    with tempfile.TemporaryDirectory(prefix="scart-metrics-", dir=memory) as folder:
        os.environ[_FOLDER] = folder
        yield


class Metrics:
    """Get it with `store.shared(Metrics)`."""

    def __init__(self, store: Store) -> None:
        self._registry = CollectorRegistry()
        self._registry.register(_StateCollector(store))
        own: CollectorRegistry | None = self._registry
        if _FOLDER in os.environ:
            MultiProcessCollector(self._registry)  # type: ignore[no-untyped-call]
            own = None
        labels = ["area", "kind"]
        answered = Counter("scart_requests", "Requests answered.", [*labels, "status"], registry=own)
        took = Histogram(
            "scart_request_seconds", "How long they took.", labels, registry=own, buckets=_BUCKETS
        )
        # Every series is there from the start, or a rate would miss its first rise.
        self._series = {
            (area, kind == "read", hundreds): (
                answered.labels(area, kind, f"{hundreds}xx").inc,
                took.labels(area, kind).observe,
            )
            for area in _AREAS
            for kind in ("read", "write")
            for hundreds in (2, 3, 4, 5)
        }

    def count(self, method: str, path: str, status: int, seconds: float) -> None:
        area = _AREA.match(path).lastgroup or ""  # type: ignore[union-attr]
        add_one, observe = self._series[area, method in _READING, status // 100]
        add_one()
        observe(seconds)

    def exposition(self) -> bytes:
        return generate_latest(self._registry)


class _StateCollector(Collector):
    """How the registry stands, which is the same whichever worker or server is asked."""

    def __init__(self, store: Store) -> None:
        self._store = store

    def collect(self) -> Iterator[Metric]:
        yield InfoMetricFamily("scart", "The release that is running.", {"version": version("scart")})
        try:
            of_database = self._of_database()
        except UnavailableError:
            of_database = []
        yield GaugeMetricFamily("scart_database_up", "Whether the database answers.", bool(of_database))
        yield from of_database
        with suppress(OSError):
            free = shutil.disk_usage(self._store.settings.data).free
            yield GaugeMetricFamily("scart_disk_free_bytes", "Free space at the data folder.", free)

    def _of_database(self) -> list[Metric]:
        with self._store.read() as tx:
            size = tx.connection.scalar(text(_SIZE[self._store.database.dialect]))
            by_state = select(jobs.c.state, func.count()).group_by(jobs.c.state)
            counts = dict(tx.connection.execute(by_state).all())
            latest = change_log.latest(tx)
        of_jobs = GaugeMetricFamily("scart_jobs", "Background jobs.", labels=["state"])
        for state in JobState:
            of_jobs.add_metric([state.value], counts.get(state.value, 0))
        return [
            GaugeMetricFamily("scart_database_bytes", "The size of the database.", size),
            CounterMetricFamily("scart_changes", "Changes to entries, ever.", latest),
            of_jobs,
        ]
