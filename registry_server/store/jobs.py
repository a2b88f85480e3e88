"""Background work that any server on the database may take, and that outlives the one that took it.

A server holds a job by a lease, which it renews. If the server dies, the lease runs out and the job's
function is called again with the progress that it last reported.
"""

from __future__ import annotations

import json
import logging
import threading
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from enum import StrEnum
from typing import Any

from sqlalchemy import ColumnElement, and_, insert, or_, select, update

from registry_server.database.tables.store import jobs
from registry_server.errors import NotFoundError, UnavailableError
from registry_server.store.access import SYSTEM
from registry_server.store.transaction import Store, Transaction
from vocab.errors import ScartError, exhausted_resource

_log = logging.getLogger(__name__)
_POLL_SECONDS = 0.25
_AT_ONCE = 3


class JobState(StrEnum):
    WAITING = "waiting"
    RUNNING = "running"
    DONE = "done"
    FAILED = "failed"
    CANCELLED = "cancelled"


@dataclass(frozen=True, slots=True)
class Job:
    id: int
    kind: str
    context: str | None
    #: The id of who asked for it.
    principal: str
    state: JobState
    arguments: dict[str, Any]
    progress: dict[str, Any]
    error: str
    attempts: int
    created: int
    finished: int | None

    @property
    def active(self) -> bool:
        return self.state in (JobState.WAITING, JobState.RUNNING)


class Interrupted(Exception):
    """The job has been cancelled or taken over, or the server is stopping. Let it pass."""


class JobRun:
    """What a job's function is given."""

    def __init__(self, store: Store, job: Job) -> None:
        self.store = store
        self.job = job
        self.progress = job.progress

    def report(self, progress: Mapping[str, Any], tx: Transaction | None = None) -> None:
        """Record progress; within `tx`, together with the work that it tells of. May raise `Interrupted`."""
        if tx is None:
            with self.store.write() as own:
                return self.report(progress, own)
        if self.store.stopping.is_set() or not self.set(tx, progress=tx.addresses.pack_json(progress)):
            raise Interrupted
        self.progress = dict(progress)
        return None

    def set(self, tx: Transaction, **columns: object) -> bool:
        """False if the job is no longer this run's."""
        ours = update(jobs).filter_by(
            id=self.job.id, attempts=self.job.attempts, state=JobState.RUNNING.value
        )
        return tx.connection.execute(ours.values({"leased_until": _lease(tx), **columns})).rowcount == 1


Handler = Callable[[JobRun], None]


def submit(tx: Transaction, kind: str, arguments: Mapping[str, Any], *, context: str | None = None) -> int:
    """The job starts once `tx` commits. The caller checks that the principal may ask for it."""
    statement = insert(jobs).values(
        kind=kind,
        context=context,
        principal=tx.principal.id,
        state=JobState.WAITING.value,
        arguments=tx.addresses.pack_json(arguments),
        progress="{}",
        error="",
        attempts=0,
        created=tx.now,
    )
    return int(tx.connection.execute(statement.returning(jobs.c.id)).scalar_one())


def get(tx: Transaction, id: int) -> Job:
    found = _where(tx, jobs.c.id == id) if 0 < id < 2**63 else []
    if not found:
        raise NotFoundError(f"There is no job {id}.")
    return found[0]


def of_context(tx: Transaction, context: str, kind: str | None = None, limit: int = 20) -> list[Job]:
    """The newest first."""
    return _where(tx, jobs.c.context == context, *([jobs.c.kind == kind] if kind else []), limit=limit)


def cancel(tx: Transaction, id: int) -> None:
    active = update(jobs).where(
        jobs.c.id == id, jobs.c.state.in_([JobState.WAITING.value, JobState.RUNNING.value])
    )
    tx.connection.execute(active.values(state=JobState.CANCELLED.value, finished=tx.now))


class JobRunner:
    """Takes jobs and runs each in a thread. `serve` starts one; tests can call `drain`."""

    def __init__(self, store: Store, handlers: Mapping[str, Handler]) -> None:
        self._store = store
        self._handlers = handlers
        self._running: dict[JobRun, threading.Thread] = {}
        self._watcher = threading.Thread(target=self._watch, name="jobs", daemon=True)

    def start(self) -> None:
        self._watcher.start()

    def drain(self) -> None:
        """Run all waiting jobs in this thread."""
        while run := self._take():
            self._perform(run)

    def close(self) -> None:
        self._store.stopping.set()
        for thread in (self._watcher, *self._running.values()):
            if thread.is_alive():
                thread.join(timeout=3)

    def _watch(self) -> None:
        renewed, lease = time.monotonic(), self._store.settings.job_lease_seconds
        while not self._store.stopping.wait(_POLL_SECONDS):
            self._running = {run: thread for run, thread in self._running.items() if thread.is_alive()}
            try:
                if self._running and time.monotonic() - renewed > lease / 3:
                    with self._store.write() as tx:
                        for held in self._running:
                            held.set(tx)
                    renewed = time.monotonic()
                if len(self._running) < _AT_ONCE and (run := self._take()):
                    self._running[run] = threading.Thread(target=self._perform, args=[run], daemon=True)
                    self._running[run].start()
            except UnavailableError:
                self._store.stopping.wait(2)
            except Exception:
                _log.exception("Jobs could not be taken or renewed")

    def _take(self) -> JobRun | None:
        # Looking first keeps an idle server from taking the write lock four times a second.
        with self._store.read(SYSTEM) as tx:
            if self._next(tx) is None:
                return None
        with self._store.write() as tx:
            if (id := self._next(tx)) is None:
                return None
            taken = {
                "state": JobState.RUNNING.value,
                "attempts": jobs.c.attempts + 1,
                "leased_until": _lease(tx),
            }
            tx.connection.execute(update(jobs).filter_by(id=id).values(taken))
            return JobRun(self._store, get(tx, id))

    def _next(self, tx: Transaction) -> int | None:
        abandoned = and_(jobs.c.state == JobState.RUNNING.value, jobs.c.leased_until < tx.now)
        free = or_(jobs.c.state == JobState.WAITING.value, abandoned)
        query = select(jobs.c.id).where(free, jobs.c.kind.in_(self._handlers)).order_by(jobs.c.id).limit(1)
        id: int | None = tx.connection.scalar(query)
        return id

    def _perform(self, run: JobRun) -> None:
        state, error = JobState.DONE, ""
        try:
            self._handlers[run.job.kind](run)
        except Interrupted:
            state = JobState.WAITING
        except UnavailableError:
            # The lease runs out, and the job is tried again then.
            return
        except ScartError as refusal:
            state, error = JobState.FAILED, str(refusal)
        except Exception as fault:
            _log.exception("Job %s failed", run.job.id)
            state, error = JobState.FAILED, "The server failed. Its log has the details."
            if resource := exhausted_resource(fault):
                error = f"The server ran out of {resource}. What had been done until then is kept."
        try:
            with self._store.write() as tx:
                run.set(
                    tx, state=state.value, error=error, finished=None if state is JobState.WAITING else tx.now
                )
        except UnavailableError:
            _log.warning("The end of job %s could not be recorded, so it will run again", run.job.id)


def _lease(tx: Transaction) -> int:
    return tx.now + int(tx.store.settings.job_lease_seconds * 1000)


def _where(tx: Transaction, *conditions: ColumnElement[bool], limit: int = 1) -> list[Job]:
    query = select(jobs).where(*conditions).order_by(jobs.c.id.desc()).limit(limit)
    return [
        Job(
            row.id,
            row.kind,
            row.context,
            row.principal,
            JobState(row.state),
            json.loads(tx.addresses.expand(row.arguments)),
            json.loads(tx.addresses.expand(row.progress)),
            row.error,
            row.attempts,
            row.created,
            row.finished,
        )
        for row in tx.connection.execute(query)
    ]
