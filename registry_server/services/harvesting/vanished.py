"""Which entries a harvest has brought, so that a full list shows those that the source no longer has."""

from __future__ import annotations

from sqlalchemy import bindparam, delete, select

from registry_server.database.prepared import PreparedStatement, inserting
from registry_server.database.tables.harvesting import harvested_entries as brought
from registry_server.services.harvesting import references
from registry_server.services.harvesting.references import HarvestedRecord
from registry_server.services.harvesting.sources import Harvest
from registry_server.services.harvesting.tally import REFUSALS, Result, Tally
from registry_server.store.entries import reading
from registry_server.store.entries.model import Entry
from registry_server.store.transaction import Transaction, as_iso
from vocab.wording import printable
from vocab.xml.oai.responses import Item

_BATCH = 100
_ADD = inserting(brought)
_RELEASE = PreparedStatement(
    delete(brought)
    .where(brought.c.harvest == bindparam("harvest"), brought.c.entry == bindparam("entry"))
    .returning(brought.c.seen)
)


def mark_seen(tx: Transaction, harvest: Harvest, entry: Entry) -> bool:
    """Note that the present list has this entry's record. True if it has had it before."""
    before = release(tx, harvest, entry)
    _ADD.run(tx.connection, harvest=harvest.id, entry=entry.key, seen=harvest.listing)
    return before == harvest.listing


def release(tx: Transaction, harvest: Harvest, entry: Entry) -> int | None:
    """Count the entry as this harvest's no more. Returns the list that last had it."""
    rows = _RELEASE.run(tx.connection, harvest=harvest.id, entry=entry.key).fetchall()
    return rows[0][0] if rows else None


def unseen(tx: Transaction, harvest: Harvest, after: int) -> list[int]:
    """The keys of the next few entries that the present list has not had."""
    query = select(brought.c.entry).filter_by(harvest=harvest.id).order_by(brought.c.entry).limit(_BATCH)
    return list(
        tx.connection.scalars(query.where(brought.c.seen != harvest.listing, brought.c.entry > after))
    )


def withdraw(tx: Transaction, harvest: Harvest, keys: list[int], tally: Tally) -> None:
    """Treat these entries' records as deleted, unless another harvest still brings them."""
    for entry in filter(None, (reading.by_key(tx, key) for key in keys)):
        others = select(brought.c.harvest).where(
            brought.c.entry == entry.key, brought.c.harvest != harvest.id
        )
        if tx.connection.scalar(others.limit(1)) is None:
            record = HarvestedRecord(
                harvest.base_url, harvest.prefix, as_iso(tx.now), Item(identifier=entry.resource)
            )
            try:
                result = references.withdraw(tx, entry, record)
            except REFUSALS as refusal:
                tally.add_vanished(Result.SKIPPED, printable(f"{entry.resource[:300]}: {refusal}"))
                continue
            if result is not Result.UNCHANGED:
                tally.add_vanished(result, printable(entry.resource[:300]))
        release(tx, harvest, entry)
