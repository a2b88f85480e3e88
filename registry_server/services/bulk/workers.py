"""Parsing, checking and indexing a load's batches in other processes, while this one writes."""

from __future__ import annotations

import gc
import os
import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import partial
from itertools import islice

from registry_server.services.bulk.records import Batch, LoadRecord, records_of
from registry_server.services.harvesting.tally import REFUSALS, Tally
from registry_server.services.startup import open_store
from registry_server.settings import Settings
from registry_server.store.access import SYSTEM
from registry_server.store.editing import bulk_insert
from registry_server.store.editing.bulk_insert import PreparedEntry
from registry_server.store.entries import reading
from registry_server.store.transaction import Store
from vocab.errors import ScartError
from vocab.workers import WorkerEndedError, map_in_workers

#: A load of no more batches than this is over before other processes would have started.
_ALONE = 3
#: More could not be kept busy by the one writer.
_MOST_WORKERS = 3
#: A batch is a million small objects with no cycles, which the collector would search again and again.
RARE_COLLECTION = 200_000


@dataclass(slots=True)
class PreparedBatch:
    #: See `bulk.conditions`.
    conditions: str
    #: To be written, in this order.
    records: list[PreparedEntry | LoadRecord] = field(default_factory=list)
    #: Of the records that need not be, or cannot be.
    tally: Tally = field(default_factory=Tally)


def prepared(store: Store, context: str, batches: Iterator[Batch]) -> Iterator[PreparedBatch]:
    """In the order of the batches."""
    for batch in islice(batches, _ALONE):
        yield _prepare(store, context, batch)
    start = partial(_start_worker, store.settings, context)
    try:
        yield from map_in_workers(start, batches, min(os.cpu_count() or 1, _MOST_WORKERS))
    except WorkerEndedError:
        raise ScartError("One of the load's processes was ended. Run the load again to finish it.") from None


def _prepare(store: Store, context: str, batch: Batch) -> PreparedBatch:
    with store.read(SYSTEM) as tx:
        home = reading.get_context(tx, context)
        ready = PreparedBatch(bulk_insert.conditions(tx, home))
        # With some worker always in a snapshot, SQLite could never start its log again. None is needed from
        # here on, since the writer compares the conditions.
        tx.connection.exec_driver_sql("COMMIT")
        for record in records_of(batch, lambda error: ready.tally.skip(str(error))):
            if record.graph is None or not record.is_named:
                ready.records.append(record)
                continue
            try:
                draft = bulk_insert.draft(tx, home, record.id, record.resource, record.graph)
                ready.records.append(draft or record)
            except REFUSALS as refusal:
                ready.tally.skip(record.problem(refusal))
    return ready


def _start_worker(settings: Settings, context: str) -> Callable[[Batch], PreparedBatch]:
    gc.set_threshold(RARE_COLLECTION)
    if sys.platform != "win32":
        os.nice(3)
    return partial(_prepare, open_store(settings), context)
