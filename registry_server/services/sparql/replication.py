"""Keeps a SPARQL replica in step with the change log.

A query is answered only once the copy has every change that was committed before it came. So it never shows
what has been made private, and writes never wait for the copy.
"""

from __future__ import annotations

import logging
import threading
import time
from collections.abc import Iterable
from concurrent.futures import Future

from sqlalchemy import select

from registry_server.database.tables.store import changes, entries
from registry_server.errors import UnavailableError
from registry_server.services.sparql import public_graphs
from registry_server.services.sparql.embedded import EmbeddedReplica
from registry_server.services.sparql.external import ExternalReplica
from registry_server.services.sparql.queries import SparqlRequest, SparqlResponse
from registry_server.services.sparql.replica import Replica, ReplicaWriter
from registry_server.store.entries import change_log, reading, rows
from registry_server.store.transaction import Store, Transaction

_log = logging.getLogger(__name__)
_BATCH = 500
_PATIENCE_SECONDS = 20
_BACKGROUND_SECONDS = 2
_PARTS = ("entry", "metadata", "cached-external-metadata", "resource")


class Replicator:
    """Follows for the whole store, or for one context."""

    def __init__(self, store: Store, copy: Replica, context: str | None = None) -> None:
        self._store = store
        self._copy = copy
        self._context = context
        self._lock = threading.Lock()
        self._working: Future[None] | None = None

    def ask(self, question: SparqlRequest) -> SparqlResponse:
        self.catch_up(_PATIENCE_SECONDS)
        return self._copy.ask(question)

    def catch_up(self, seconds: float | None = None) -> None:
        """Return once the copy has all that is committed now. After `seconds`, the work goes on alone."""
        with self._store.read() as tx:
            wanted = change_log.latest(tx)
        deadline = None if seconds is None else time.monotonic() + seconds
        while (self._reached() or 0) < wanted:
            try:
                self._work().result(None if deadline is None else max(0, deadline - time.monotonic()))
            except TimeoutError:
                raise UnavailableError("The SPARQL copy is catching up. Try again shortly.") from None

    def rebuild(self) -> None:
        with self._copy.editing() as editor:
            editor.clear()
        self.catch_up()

    def _work(self) -> Future[None]:
        def run(outcome: Future[None]) -> None:
            try:
                self._follow()
                outcome.set_result(None)
            except Exception as error:
                outcome.set_exception(error)

        with self._lock:
            if self._working is None or self._working.done():
                self._working = Future()
                threading.Thread(target=run, args=[self._working], name="sparql", daemon=True).start()
            return self._working

    def _reached(self) -> int | None:
        """The last change that the copy has; None if it is new, or of another database or base URL."""
        position = self._copy.position()
        number = position.partition(" ")[0]
        with self._store.read() as tx:
            return int(number) if number.isdecimal() and position == _position(tx, int(number)) else None

    def _follow(self) -> None:
        with self._copy.editing() as editor:
            reached = self._reached()
            with self._store.read() as tx:
                head = change_log.latest(tx)
                position = _position(tx, head)
            if reached is None:
                self._fill(editor)
            else:
                self._replay(editor, reached, head)
            if reached != head:
                editor.commit(position)

    def _fill(self, editor: ReplicaWriter) -> None:
        editor.clear()
        within = [] if self._context is None else [entries.c.context == self._context]
        last = 0
        while True:
            self._check_running()
            with self._store.read() as tx:
                query = rows.SELECT.where(entries.c.key > last, *within).order_by(entries.c.key).limit(_BATCH)
                batch = [rows.from_row(row, tx.addresses) for row in tx.connection.execute(query)]
                quads = [quad for entry in batch for quad in public_graphs.quads_of(tx, entry)]
            if not batch:
                return
            editor.replace([], quads)
            last = batch[-1].key

    def _replay(self, editor: ReplicaWriter, reached: int, head: int) -> None:
        while reached < head:
            self._check_running()
            with self._store.read() as tx:
                batch = change_log.after(tx, reached, _BATCH)
                touched = {(c.context, c.id) for c in batch if self._context in (None, c.context)}
                present = (entry for place in touched if (entry := reading.find(tx, *place)))
                quads = [quad for entry in present for quad in public_graphs.quads_of(tx, entry)]
            if touched:
                editor.replace(self._graphs_of(editor, touched), quads)
            reached = batch[-1].number

    def _graphs_of(self, editor: ReplicaWriter, places: Iterable[tuple[str, str]]) -> list[str]:
        of = self._store.addresses.of
        own = tuple(of(context, "annotations", id) + "/" for context, id in places)
        # An entry's owner can write that link too, and must not have other entries' graphs removed by it.
        sets = [
            uri for uri in editor.sets_of([of(c, "entry", id) for c, id in places]) if uri.startswith(own)
        ]
        return [*sets, *(of(context, part, id) for context, id in places for part in _PARTS)]

    def _check_running(self) -> None:
        if self._store.stopping.is_set():
            raise UnavailableError("The server is stopping.")


class Endpoints:
    """Get it with `store.shared(Endpoints)`.

    A context has an embedded copy of its own, made when it is first asked: no store takes a dataset of a
    million named graphs with each query.
    """

    def __init__(self, store: Store) -> None:
        self._store = store
        self._folder = store.settings.data.absolute() / "sparql"
        copy = (
            ExternalReplica(store) if store.settings.sparql else EmbeddedReplica(store, self._folder / "all")
        )
        self.whole = Replicator(store, copy)
        self._contexts: dict[int, Replicator] = {}

    def of_context(self, tx: Transaction, context: str) -> Replicator:
        home = reading.get_context(tx, context)
        copy = EmbeddedReplica(self._store, self._folder / f"context-{home.key}")
        return self._contexts.setdefault(home.key, Replicator(self._store, copy, home.id))

    def rebuild(self) -> None:
        """Safe beside a running server. A context's copy is made again when it is next asked."""
        for folder in self._folder.glob("context-*"):
            EmbeddedReplica(self._store, folder).discard()
        self.whole.rebuild()

    def keep_up(self) -> None:
        """Follow until the server stops. For an external store, which others may query directly."""
        while not self._store.stopping.wait(_BACKGROUND_SECONDS):
            try:
                self.whole.catch_up()
            except UnavailableError:
                continue
            except Exception:
                _log.exception("The SPARQL copy could not follow")


def _position(tx: Transaction, number: int) -> str:
    """A change's time tells it from one of the same number in a restored or different database."""
    at = tx.connection.scalar(select(changes.c.at).filter_by(number=number))
    return f"{number} {at} {tx.addresses.site}"
