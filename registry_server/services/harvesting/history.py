"""The runs of a harvest that have ended, each with how many of its entries then conformed."""

from __future__ import annotations

import json
from collections import Counter
from dataclasses import asdict, dataclass, replace
from typing import Any

from sqlalchemy import func, insert, select

from registry_server.database.tables.harvesting import harvest_runs, harvested_entries
from registry_server.database.tables.store import entries
from registry_server.services.harvesting.sources import Harvest, Outcome
from registry_server.services.harvesting.tally import Tally
from registry_server.store.entries.model import Conformance
from registry_server.store.transaction import Transaction, as_iso


@dataclass(frozen=True, slots=True)
class Run:
    ended: int
    #: Whether it asked for every record.
    is_full: bool
    outcome: Outcome
    message: str
    tally: Tally
    #: Of all the entries that the harvest has brought, in this run or an earlier one.
    conformance: Counter[Conformance]

    @property
    def checked(self) -> int:
        return self.conformance.total() - self.conformance[Conformance.UNCHECKED]

    @property
    def conforming(self) -> int:
        """Warnings do not keep an entry from conforming."""
        return self.checked - self.conformance[Conformance.INVALID]

    def as_json(self) -> dict[str, Any]:
        return {
            "ended": as_iso(self.ended),
            "full": self.is_full,
            "outcome": self.outcome,
            "message": self.message,
            "counts": self.tally.counts,
            "vanished": self.tally.vanished,
            "vanished_names": self.tally.vanished_names,
            "conformance": {each.value: self.conformance[each] for each in Conformance},
        }


def record(tx: Transaction, harvest: Harvest, *, is_full: bool) -> None:
    verdicts = (
        select(entries.c.conformance, func.count())
        .join(harvested_entries)
        .where(harvested_entries.c.harvest == harvest.id)
        .group_by(entries.c.conformance)
    )
    run = insert(harvest_runs).values(
        harvest=harvest.id,
        ended=tx.now,
        is_full=is_full,
        outcome=harvest.outcome.value,
        message=harvest.message,
        tally=json.dumps(asdict(replace(harvest.tally, problems=[], notes=[]))),
        verdicts=json.dumps({row[0]: row[1] for row in tx.connection.execute(verdicts)}),
    )
    tx.connection.execute(run)


def runs_of(tx: Transaction, harvest: Harvest, limit: int | None = None) -> list[Run]:
    """The latest first."""
    query = select(harvest_runs).filter_by(harvest=harvest.id).order_by(harvest_runs.c.id.desc())
    return [
        Run(
            row.ended,
            row.is_full,
            Outcome(row.outcome),
            row.message,
            Tally(**json.loads(row.tally)),
            Counter({Conformance(each): number for each, number in json.loads(row.verdicts).items()}),
        )
        for row in tx.connection.execute(query.limit(limit))
    ]


def last_full(tx: Transaction, harvest: Harvest) -> int:
    """When the source last gave a complete list of all its records; 0 if it never has."""
    complete = {"harvest": harvest.id, "is_full": True, "outcome": Outcome.COMPLETE.value}
    return tx.connection.scalar(select(func.max(harvest_runs.c.ended)).filter_by(**complete)) or 0
