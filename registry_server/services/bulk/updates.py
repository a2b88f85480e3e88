"""What an entry's metadata would be after an incoming record has updated it. Nothing is stored."""

from __future__ import annotations

from registry_server.errors import BadRequestError
from registry_server.services.bulk.records import LoadRecord, moved
from registry_server.store.editing import history
from registry_server.store.entries import reading
from registry_server.store.entries.model import Entry
from registry_server.store.transaction import Transaction
from vocab.rdf.graph import Graph
from vocab.rdf.terms import text_of
from vocab.records.tables.round_trip import History, Update
from vocab.records.updating import with_stated
from vocab.wording import listing, quoted

_MOST_LOOKED_BACK = 20


def updated(
    tx: Transaction, entry: Entry, record: LoadRecord, *, heeds_history: bool = True, overwrites: bool = False
) -> Update:
    """Its graph is the local metadata. Raises `BadRequestError` for a row that is at odds with a later edit.

    A row that names its revision is compared with that one. With `heeds_history`, any other is compared
    with the entry's earlier revisions. With `overwrites`, the row has the last word.
    """
    local, row = reading.metadata(tx, entry), record.row
    shown = reading.merged(tx, entry)
    if row is None:
        update = Update(with_stated(shown, moved(record.graph or Graph(), record.resource, entry.resource)))
    else:
        row = row.renamed({record.resource: entry.resource})
        is_certain = not overwrites and row.revision is not None and row.revision <= entry.revision
        numbers = range(max(entry.revision - _MOST_LOOKED_BACK, 1), entry.revision)
        earlier = [
            _with_cached(tx, entry, history.metadata_at(tx, entry, number))
            for number in ([row.revision or 0] if is_certain else numbers if heeds_history else [])
            if not overwrites
        ]
        update = row.columns.update(row, shown, entry.resource, History(earlier, is_certain))
    if update.conflicts:
        columns = listing(map(quoted, update.conflicts))
        raise BadRequestError(f"{columns} has been edited both in the sheet and, since the export, here.")
    update.graph = local if update.graph is shown else local_part(local, shown, update.graph)
    return update


def local_part(local: Graph, shown: Graph, edited: Graph) -> Graph:
    """What is left of `edited`, which was `shown`, without the harvested metadata. That cannot be edited."""
    harvested = {each for each in shown if each not in local}
    if lost := sorted(text_of(each[2]) for each in harvested if each not in edited):
        raise BadRequestError(f"{quoted(lost[0])} was harvested, and can only be changed at its source.")
    return Graph(each for each in edited if each not in harvested)


def _with_cached(tx: Transaction, entry: Entry, graph: Graph) -> Graph:
    graph.merge(reading.cached(tx, entry))
    return graph
