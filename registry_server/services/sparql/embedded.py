"""The copy in an Oxigraph store in the data folder, shared by all workers.

Oxigraph has one writer and no readers beside it. So each commit leaves a snapshot, made of hard links, which
queries open in processes of their own.

The default graph holds each statement of the named graphs once. Oxigraph's own union of them would give a
statement once for each graph that has it.
"""

from __future__ import annotations

import json
import secrets
import shutil
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import pyoxigraph as ox
from filelock import FileLock

from registry_server.errors import UnavailableError
from registry_server.sandbox import Sandbox
from registry_server.services.sparql import queries
from registry_server.services.sparql.public_graphs import HAS_SET
from registry_server.services.sparql.queries import SparqlRequest, SparqlResponse
from registry_server.store.transaction import Store
from vocab.files import write_atomically

_BULK_FROM = 20_000
#: A copy of any other layout is made afresh.
_LAYOUT = 2


class EmbeddedReplica:
    def __init__(self, store: Store, folder: Path) -> None:
        self._store = store
        self._folder = folder

    def position(self) -> str:
        return _state(self._folder)[0]

    @contextmanager
    def editing(self) -> Iterator[_Writer]:
        editor = _Writer(self._folder, 2 * self._store.settings.sparql_seconds + 10)
        try:
            self._folder.mkdir(parents=True, exist_ok=True)
            with FileLock(self._folder / "lock"):
                try:
                    yield editor
                finally:
                    editor.close()
        except (OSError, RuntimeError) as error:
            # Whatever is wrong with it, starting afresh is safe.
            (self._folder / "state.json").unlink(missing_ok=True)
            raise UnavailableError("The SPARQL copy could not be written. The disk may be full.") from error

    def discard(self) -> None:
        """The folder stays, since its lock may be waited for."""
        with self.editing() as editor:
            editor.clear()
            for snapshot in self._folder.glob("snapshot-*"):
                shutil.rmtree(snapshot, ignore_errors=True)

    def ask(self, question: SparqlRequest) -> SparqlResponse:
        if not (snapshot := _state(self._folder)[1]):
            raise UnavailableError("The SPARQL copy is being rebuilt. Try again shortly.")
        sandbox, seconds = self._store.shared(Sandbox), self._store.settings.sparql_seconds
        return sandbox.run(seconds, queries.answer, str(self._folder / snapshot), question)


class _Writer:
    def __init__(self, folder: Path, grace_seconds: float) -> None:
        self._folder = folder
        self._grace_seconds = grace_seconds
        self._opened: ox.Store | None = None

    @property
    def _oxigraph(self) -> ox.Store:
        if self._opened is None:
            self._opened = ox.Store(self._folder / "store")
        return self._opened

    def clear(self) -> None:
        self.close()
        (self._folder / "state.json").unlink(missing_ok=True)
        shutil.rmtree(self._folder / "store", ignore_errors=True)

    def sets_of(self, entry_uris: Sequence[str]) -> list[str]:
        leads_to = ox.NamedNode(HAS_SET)
        return [
            quad.object.value
            for entry in map(ox.NamedNode, entry_uris)
            for quad in self._oxigraph.quads_for_pattern(entry, leads_to, None, entry)
            if isinstance(quad.object, ox.NamedNode)
        ]

    def replace(self, graphs: Sequence[str], quads: Sequence[ox.Quad]) -> None:
        """In this order, a crash leaves nothing in the default graph that no named graph leads to."""
        store = self._oxigraph
        emptied = {graph for graph in map(ox.NamedNode, graphs) if store.contains_named_graph(graph)}
        leaving = {
            quad.triple for graph in emptied for quad in store.quads_for_pattern(None, None, None, graph)
        }
        others = {*emptied, ox.DefaultGraph()}
        for triple in leaving:
            if all(
                quad.graph_name in others
                for quad in store.quads_for_pattern(triple.subject, triple.predicate, triple.object)
            ):
                store.remove(ox.Quad(*triple))
        for graph in emptied:
            store.remove_graph(graph)
        extend = store.bulk_extend if len(quads) >= _BULK_FROM else store.extend
        extend(quads)
        extend(ox.Quad(quad.subject, quad.predicate, quad.object) for quad in quads)

    def commit(self, position: str) -> None:
        snapshot = previous = _state(self._folder)[1]
        if self._opened is not None or not snapshot:
            snapshot = "snapshot-" + secrets.token_hex(8)
            self._oxigraph.flush()
            self._oxigraph.backup(self._folder / snapshot)
        write_atomically(self._folder / "state.json", json.dumps([position, snapshot, _LAYOUT]).encode())
        if previous:
            # A query may have begun on it a moment ago.
            (self._folder / previous).touch()
        for old in self._folder.glob("snapshot-*"):
            if old.name != snapshot and old.stat().st_mtime < time.time() - self._grace_seconds:
                shutil.rmtree(old, ignore_errors=True)

    def close(self) -> None:
        self._opened = None


def _state(folder: Path) -> tuple[str, str]:
    try:
        position, snapshot, layout = json.loads((folder / "state.json").read_bytes())
    except (OSError, ValueError):
        return "", ""
    is_usable = layout == _LAYOUT and (folder / snapshot).is_dir() and (folder / "store").is_dir()
    return (position, snapshot) if is_usable else ("", "")
