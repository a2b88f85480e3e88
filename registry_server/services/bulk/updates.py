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
from vocab.records.tables.round_trip import NO_HISTORY, History, Update
from vocab.records.updating import with_stated
from vocab.wording import listing, quoted

_MOST_LOOKED_BACK = 20


def updated(
    tx: Transaction,
    entry: Entry,
    record: LoadRecord,
    *,
    exported: int | None = None,
    overwrites: bool = False,
) -> Update:
    """Its graph is the local metadata. Raises `BadRequestError` for a row that is at odds with a later edit.

    A row that names its revision is compared with that one. Any other is compared with the entry's history,
    if `exported` is given: the time of the principal's last export, or 0. With `overwrites` the row wins.
    """
    local, shown, row = reading.metadata(tx, entry), reading.merged(tx, entry), record.row
    if row is None:
        update = Update(with_stated(shown, moved(record.graph or Graph(), record.resource, entry.resource)))
    else:
        past = NO_HISTORY if overwrites else _history(tx, entry, row.revision, exported)
        row = row.renamed({record.resource: entry.resource})
        update = row.columns.update(row, shown, entry.resource, past)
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


def _history(tx: Transaction, entry: Entry, revision: int | None, exported: int | None) -> History:
    def shown(number: int) -> Graph:
        graph = history.metadata_at(tx, entry, number)
        graph.merge(reading.cached(tx, entry))
        return graph

    if revision is not None and revision <= entry.revision:
        return History([shown(revision)], is_certain=True)
    if exported is None or entry.revision < 2:
        return NO_HISTORY
    revisions = history.revisions(tx, entry, _MOST_LOOKED_BACK + 1)
    later = [each for each in revisions if each.at > exported]
    has_base = later != revisions and any(each.principal != tx.principal.id for each in later)
    base = [later[-1].number - 1] if has_base else []
    return History([shown(each) for each in (*base, *(e.number for e in revisions[1:]))], has_base)
