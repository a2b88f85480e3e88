"""Starts harvests when they are due. Writers take turns, so of several servers only one starts each."""

from __future__ import annotations

import logging

from sqlalchemy import select, update

from registry_server.database.tables.harvesting import harvests
from registry_server.database.tables.store import entries
from registry_server.errors import BadRequestError, UnavailableError
from registry_server.services.harvesting import jobs, sources
from registry_server.services.harvesting.sources import Harvest
from registry_server.store.access import SYSTEM
from registry_server.store.transaction import Store, Transaction
from vocab.wording import listing, quoted

_HOUR = 3_600_000
#: In milliseconds.
INTERVALS = {"hour": _HOUR, "day": 24 * _HOUR, "week": 7 * 24 * _HOUR}
NEVER = "never"
_POLL_SECONDS = 2


def put(tx: Transaction, harvest: Harvest, every: str) -> Harvest:
    """Have the harvest run with the principal's rights, first one interval from now."""
    every = every.strip().lower()
    if every not in (*INTERVALS, NEVER):
        raise BadRequestError(
            f"A harvest runs every {listing(INTERVALS, 'or')}, or {NEVER}; not every {quoted(every)}."
        )
    if harvest.prefix == sources.SCHEMAS:
        tx.require_admin("mirror another registry's schemas")
    values: dict[str, object] = {"every": "", "scheduled_by": "", "due": None}
    if every != NEVER:
        due = harvest.due if every == harvest.every else tx.now + INTERVALS[every]
        values = {"every": every, "scheduled_by": tx.principal.id, "due": due}
    tx.connection.execute(update(harvests).filter_by(id=harvest.id).values(values))
    return sources.get(tx, harvest.context, harvest.id)


def start_due(store: Store) -> None:
    """Runs that were missed while no server was up are made up for by one."""
    # Looking first keeps an idle server from taking the write lock.
    with store.read(SYSTEM) as tx:
        if not _due(tx):
            return
    with store.write() as tx:
        for harvest in _due(tx):
            interval = INTERVALS[harvest.every]
            following = tx.now + interval - (tx.now - (harvest.due or 0)) % interval
            tx.connection.execute(update(harvests).filter_by(id=harvest.id).values(due=following))
            jobs.start(tx, harvest, scheduled=True)


def keep(store: Store) -> None:
    """Start what is due, until the server stops."""
    while not store.stopping.wait(_POLL_SECONDS):
        try:
            start_due(store)
        except UnavailableError:
            continue
        except Exception:
            logging.getLogger(__name__).exception("Scheduled harvests could not be started")


def _due(tx: Transaction) -> list[Harvest]:
    query = select(entries.c.id, harvests.c.id).join(entries).where(harvests.c.due <= tx.now)
    return [sources.get(tx, context, id) for context, id in tx.connection.execute(query).all()]
