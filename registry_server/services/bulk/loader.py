"""Runs a bulk load: a batch to a transaction, and only a few batches in memory."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial

from registry_server.errors import BadRequestError
from registry_server.services.bulk.matching import BY_ID, NO_KEY, Matcher
from registry_server.services.bulk.records import Batch, LoadRecord, batches_in, moved
from registry_server.services.bulk.updates import updated
from registry_server.services.bulk.workers import PreparedBatch, prepared
from registry_server.services.harvesting.tally import REFUSALS, Result, Tally
from registry_server.services.linked_data.dumps import ES
from registry_server.store.access import SYSTEM
from registry_server.store.editing import bulk_insert, creating, provenance, revalidate, writing
from registry_server.store.editing.bulk_insert import PreparedEntry
from registry_server.store.entries import reading
from registry_server.store.entries.model import Entry, EntryType, ResourceType
from registry_server.store.transaction import Store, Transaction
from vocab.rdf.graph import Graph
from vocab.rdf.namespaces import SCART
from vocab.rdf.terms import text_of
from vocab.records.crosswalks.unmapped import with_unmapped_added_up
from vocab.records.inputs import RecordReader

_HOW_TO_MATCH = (
    f"To match rows with entries, give --key with a column's heading, or --key {BY_ID}. "
    f"To add them as new, give --key {NO_KEY}."
)


def load(
    store: Store,
    context: str,
    locations: Iterable[str],
    reader: RecordReader,
    report: Callable[[Tally], object] = lambda tally: None,
    key: str = "",
) -> Tally:
    """Loading a file again makes no duplicates, so that is also how an interrupted load is finished.

    A table's rows update the entries that they match. `key` is as for `Matcher`.
    """
    tally, notes = Tally(), list[str]()
    batches = batches_in(locations, reader, store.settings.max_entry_triples, tally.skip, notes)
    with store.read(SYSTEM) as tx:
        matcher = Matcher(tx, context, key)
    for ready in prepared(store, context, (_with_updates(store, matcher, each, tally) for each in batches)):
        tally.extend(store.perform(SYSTEM, partial(_store, context, ready)))
        tally.note(with_unmapped_added_up(notes))
        notes.clear()
        report(tally)
    revalidate.recheck_answered_links(store, context)
    tally.note(with_unmapped_added_up(notes))
    return tally


def _with_updates(store: Store, matcher: Matcher, batch: Batch, tally: Tally) -> Batch:
    """The batch, with each row that matches an entry replaced by that entry as the row leaves it."""
    rows = [each for each in batch if isinstance(each, LoadRecord) and each.row]
    if not rows:
        return batch
    kept: Batch = []
    with store.read(SYSTEM) as tx:
        matches = iter(matcher.match(tx, rows))
        for piece in batch:
            if not (isinstance(piece, LoadRecord) and piece.row):
                kept.append(piece)
                continue
            match = next(matches)
            try:
                if match.doubt:
                    raise BadRequestError(f"{match.doubt} {_HOW_TO_MATCH}")
                if match.entry is None:
                    kept.append(replace(match.record, row=None))
                else:
                    graph = updated(tx, match.entry, match.record).graph
                    kept.append(LoadRecord(match.entry.id, match.entry.resource, graph))
            except BadRequestError as refusal:
                tally.skip(f"{piece.row.columns.table}, row {piece.row.cells.number}: {refusal}")
    tally.note(f"{note} {_HOW_TO_MATCH}" for note in matcher.notes)
    return kept


def _store(context: str, ready: PreparedBatch, tx: Transaction) -> Tally:
    tally, drafts = ready.tally.copy(), list[PreparedEntry]()
    is_current = bulk_insert.conditions(tx, reading.get_context(tx, context)) == ready.conditions
    taken = bulk_insert.taken(tx, context, [each.id for each in ready.records])
    for record in ready.records:
        if isinstance(record, PreparedEntry) and is_current and record.id not in taken:
            drafts.append(record)
            tally.add(Result.ADDED)
        else:
            bulk_insert.add(tx, context, drafts)
            drafts.clear()
            _store_singly(tx, context, record, tally)
        taken.add(record.id)
    bulk_insert.add(tx, context, drafts)
    return tally


def _store_singly(tx: Transaction, context: str, record: LoadRecord | PreparedEntry, tally: Tally) -> None:
    entry = reading.find(tx, context, record.id)
    if isinstance(record, PreparedEntry):
        if entry and entry.packed_metadata == record.packed_metadata:
            tally.add(Result.UNCHANGED)
            return
        record = LoadRecord(record.id, record.resource, tx.addresses.unpack(record.packed_metadata))
    try:
        if record.graph is None:
            tally.add(_restore(tx, context, entry, record))
        else:
            tally.add(_put(tx, context, entry, record, record.graph))
    except REFUSALS as refusal:
        tally.skip(record.problem(refusal))


def _put(tx: Transaction, context: str, entry: Entry | None, record: LoadRecord, graph: Graph) -> Result:
    if not record.is_named:
        graph = moved(graph, record.resource, tx.addresses.of(context, "resource", record.id))
    if entry is None:
        creating.create(
            tx,
            context,
            id=record.id,
            entry_type=EntryType.LINK if record.is_named else EntryType.LOCAL,
            resource_type=ResourceType.INFORMATION if record.is_named else ResourceType.NAMED,
            resource=record.resource if record.is_named else None,
            metadata=graph,
        )
        return Result.ADDED
    if tx.addresses.pack(graph) == entry.packed_metadata:
        return Result.UNCHANGED
    writing.put_metadata(tx, entry, graph, reason="Loaded again")
    return Result.UPDATED


def _restore(tx: Transaction, context: str, entry: Entry | None, record: LoadRecord) -> Result:
    """An entry of a dump, with its local and cached metadata apart and its annotation sets."""
    local_uri, cached_uri = record.link(ES.metadata), record.link(ES.cachedExternalMetadata)
    local, cached = (record.graphs.get(uri, Graph()) for uri in (local_uri, cached_uri))
    if entry is None:
        kind = EntryType.LINK_REFERENCE if local_uri else EntryType.REFERENCE
        after = creating.create(
            tx,
            context,
            id=record.id,
            entry_type=kind if cached_uri else EntryType.LINK,
            resource=record.resource,
            external=record.link(ES.externalMetadata) or None,
            metadata=local,
            cached=cached,
        )
    else:
        after = entry
        if local_uri and tx.addresses.pack(local) != entry.packed_metadata:
            after = writing.put_metadata(tx, after, local, reason="Loaded again")
        if cached_uri and tx.addresses.pack(cached) != entry.packed_cached:
            after = writing.put_cached(tx, after, cached)
    _restore_sets(tx, after, record, {local_uri: after.metadata_uri, cached_uri: after.cached_uri})
    return Result.ADDED if entry is None else Result.UNCHANGED if after is entry else Result.UPDATED


def _restore_sets(tx: Transaction, entry: Entry, record: LoadRecord, renamed: dict[str, str]) -> None:
    names = {
        uri: uri.rpartition("/")[2]
        for uri in map(text_of, record.information.objects(record.uri, SCART.descriptionSet))
    }
    renamed |= {uri: provenance.uri_of(entry, name) for uri, name in names.items()}
    held = {each.name: each.graph for each in provenance.sets_of(tx, entry)} if names else {}
    for uri, name in names.items():
        triples = record.graphs.get(uri, ())
        graph = Graph(
            (renamed.get(s, s), p, renamed.get(o, o) if isinstance(o, str) else o) for s, p, o in triples
        )
        if held.get(name) != graph:
            about = renamed.get(text_of(record.information.value(uri, SCART.annotates) or "-"))
            provenance.put(tx, entry, name, graph, about=about)
