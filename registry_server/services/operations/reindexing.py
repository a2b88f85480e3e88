"""Rebuilds every index from the stored entries. Servers may go on answering meanwhile."""

from __future__ import annotations

import io
import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

from sqlalchemy import select

from registry_server.catalogue import Catalogue
from registry_server.database import fulltext
from registry_server.database.tables.store import entries
from registry_server.services.sparql.replication import Endpoints
from registry_server.store.access import SYSTEM
from registry_server.store.conformance import validate_entry
from registry_server.store.editing import files, writing
from registry_server.store.entries import reading, relations, rows
from registry_server.store.entries.model import Entry, GraphType
from registry_server.store.search import indexing, text_extraction
from registry_server.store.transaction import Store, Transaction

_BATCH = 100
#: SQLite keeps no queue, so another process gets the write lock only if it looks while that is free.
_PAUSE_SECONDS = 0.02


def reindex(store: Store, progress: Callable[[str], None]) -> int:
    """Returns the number of entries. None of them changes, nor does its date or its conformance."""
    done = 0
    for batch in _batches(store):
        texts = {entry.blob: _text_of_file(store, entry) for entry in batch if entry.blob}
        with store.write() as tx:
            # They are read again, as they may have changed while their files were read.
            for entry in reading.where(tx, entries.c.key.between(batch[0].key, batch[-1].key)):
                _index(tx, entry, texts)
        done += len(batch)
        progress(f"{done:,} entries")
        time.sleep(_PAUSE_SECONDS)
    with store.write() as tx:
        for index in (fulltext.METADATA, fulltext.RESOURCES):
            key = index.table.c.rowid
            index.forget(tx.connection, select(key).where(~select(entries).filter_by(key=key).exists()))
    progress("the registry's terms")
    Catalogue.of(store).reindex()
    progress("the SPARQL copy")
    store.shared(Endpoints).rebuild()
    return done


def _batches(store: Store) -> Iterator[list[Entry]]:
    last = 0
    while True:
        with store.read(SYSTEM) as tx:
            batch = reading.where(tx, entries.c.key > last, order_by=[entries.c.key], limit=_BATCH)
        if not batch:
            return
        yield batch
        last = batch[-1].key


def _index(tx: Transaction, entry: Entry, texts: dict[str, str]) -> None:
    described = writing.descriptions(entry)
    rows.store(tx, entry, replace(entry, sort_title=indexing.sort_title(entry, described)))
    indexing.index(tx, entry, described, validate_entry.report_of(tx, entry))
    relations.record(tx, entry, described)
    if entry.blob is None:
        is_text = entry.holds(GraphType.STRING) and not entry.sealed
        indexing.index_resource(tx, entry, reading.string(tx, entry) if is_text else "")
    elif entry.blob in texts:
        indexing.index_resource(tx, entry, texts[entry.blob])


def _text_of_file(store: Store, entry: Entry) -> str:
    with store.read(SYSTEM) as tx:
        file = io.BufferedReader(_Stream(files.stream(tx, entry)))
    return text_extraction.text_of(store, file, entry.size or 0, entry.media_type or "")


class _Stream(io.RawIOBase):
    """Chunks as a file, so that no more is fetched of one than is indexed: of a film, nothing."""

    def __init__(self, chunks: Iterator[bytes]) -> None:
        self._chunks, self._chunk = chunks, io.BytesIO()

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        if size := self._chunk.readinto(buffer):
            return size
        self._chunk = io.BytesIO(next(self._chunks, b""))
        return self._chunk.readinto(buffer)
