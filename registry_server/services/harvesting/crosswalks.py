"""How a harvest's records become RDF: by its crosswalk, if it has one, and its context's profile."""

from __future__ import annotations

from sqlalchemy import delete, insert, select, update

from registry_server.database.tables.crosswalks import of_harvests
from registry_server.database.tables.harvesting import harvests
from registry_server.store.conformance import profiles, rules
from registry_server.store.entries import reading
from registry_server.store.transaction import Store, Transaction
from vocab.files import Source
from vocab.records.crosswalks.reading import CrosswalkReader, Crosswalks
from vocab.records.crosswalks.table import Crosswalk, read_crosswalk


def put_crosswalk(tx: Transaction, harvest: int, crosswalk: Crosswalk) -> None:
    """Later runs keep to it. If it is new to the harvest, the next one asks for every record again."""
    if tx.connection.scalar(select(of_harvests.c.content).filter_by(harvest=harvest)) != crosswalk.data:
        tx.connection.execute(delete(of_harvests).filter_by(harvest=harvest))
        row = {"harvest": harvest, "name": crosswalk.name, "content": crosswalk.data}
        tx.connection.execute(insert(of_harvests).values(row))
        tx.connection.execute(update(harvests).filter_by(id=harvest).values(since="", token=""))


def reader_for(
    store: Store, context: str, base_url: str, prefix: str, harvest: int | None = None
) -> CrosswalkReader:
    """With no `harvest`, the crosswalk is that of any which the context has of this address and format."""
    with store.read() as tx:
        key = {"context": reading.get_context(tx, context).key, "base_url": base_url, "prefix": prefix}
        meant = select(harvests.c.id).filter_by(**key, **({} if harvest is None else {"id": harvest}))
        row = tx.connection.execute(select(of_harvests).where(of_harvests.c.harvest.in_(meant))).first()
        rule = rules.rules_of(tx, context).rule_for(rules.EntryTraits())
    chosen = read_crosswalk(Source(row.name, bytes(row.content))) if row else None
    if rule is None:
        return CrosswalkReader(Crosswalks(chosen), Source(base_url, b""))
    loaded = profiles.load(store, rule.profile)
    profile = None if loaded.profiles[1:] else loaded.profiles[0]
    return CrosswalkReader(Crosswalks(chosen, loaded.document, profile), Source(base_url, b""))
