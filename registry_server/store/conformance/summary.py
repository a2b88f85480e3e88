"""How well a context's entries conform, counting only those that the principal may read."""

from __future__ import annotations

import json
from collections import Counter
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from sqlalchemy import func, select

from registry_server.database.tables.store import entries, reports
from registry_server.store.access import permitted
from registry_server.store.entries.model import Conformance
from registry_server.store.transaction import Transaction


class RuleViolation(NamedTuple):
    """One rule of one field."""

    severity: str
    label: str
    rule: str
    property: str | None
    usage: str | None


@dataclass(slots=True)
class Summary:
    #: How many entries have each outcome, and follow each profile version.
    conformance: Counter[Conformance] = field(default_factory=Counter)
    profiles: Counter[str] = field(default_factory=Counter)
    #: How many entries break each rule, and the message of one of them.
    breaches: Counter[RuleViolation] = field(default_factory=Counter)
    examples: dict[RuleViolation, str] = field(default_factory=dict)
    #: The sum of the entries' `Report.coverage`.
    coverage: Counter[str] = field(default_factory=Counter)

    def as_json(self) -> dict[str, Any]:
        return {
            "entries": self.conformance.total(),
            "conformance": {outcome.value: self.conformance[outcome] for outcome in Conformance},
            "profiles": self.profiles,
            "findings": [
                breach._asdict() | {"entries": number, "example": self.examples[breach]}
                for breach, number in self.breaches.most_common()
            ],
            "coverage": self.coverage,
        }


def summarise(tx: Transaction, context: str) -> Summary:
    summary = Summary()
    readable = (entries.c.context == context, permitted(tx.principal))
    kinds = (entries.c.conformance, entries.c.profile, entries.c.combined)
    for conformance, profile, combined, number in tx.connection.execute(
        select(*kinds, func.count()).where(*readable).group_by(*kinds)
    ):
        summary.conformance[Conformance(conformance)] += number
        for version in f"{profile or ''} {combined}".split():
            summary.profiles[tx.addresses.absolute(version)] += number
    # Most conforming entries have the very same report, so each is read once.
    alike = select(reports.c.report, func.count()).join(entries).where(*readable).group_by(reports.c.report)
    for stored, number in tx.connection.execute(alike):
        report = json.loads(tx.addresses.expand(stored))
        broken = {
            RuleViolation(*(found[key] for key in RuleViolation._fields)): found["message"]
            for found in report["findings"]
        }
        summary.breaches.update(dict.fromkeys(broken, number))
        summary.examples.update(broken)
        summary.coverage.update({iri: times * number for iri, times in report["coverage"].items()})
    return summary
