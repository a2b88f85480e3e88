"""Validates one entry as it is written, and stores the report."""

from __future__ import annotations

import json
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

from sqlalchemy import bindparam, delete, select, update

from registry_server.database.prepared import PreparedStatement, inserting
from registry_server.database.tables.catalogue import in_batches
from registry_server.database.tables.store import entries, reports
from registry_server.errors import BadRequestError, NonconformingError
from registry_server.store.access import Right
from registry_server.store.conformance import profiles
from registry_server.store.conformance.rules import EntryTraits, Policy, rules_of
from registry_server.store.entries import reading
from registry_server.store.entries.model import Conformance, Entry
from registry_server.store.transaction import Transaction
from vocab.findings import Finding, Report, Verdict
from vocab.model import Severity
from vocab.rdf.graph import Graph
from vocab.rdf.namespaces import RDF
from vocab.wording import count

_ADD = inserting(reports)
_DROP = PreparedStatement(delete(reports).where(reports.c.entry == bindparam("entry")))
_MOST_PROFILES = 8


def traits_of(entry: Entry, described: Graph) -> EntryTraits:
    types = [value for value in described.objects(entry.resource, RDF.type) if isinstance(value, str)]
    return EntryTraits(
        graph_type=entry.graph_type, resource=entry.resource, types=types, media_type=entry.media_type
    )


def choose(tx: Transaction, entry: Entry, references: Sequence[str], shape: str | None) -> Entry:
    """`entry` following these profiles, or with none, its context's rules. Nothing is stored."""
    if not references:
        return entry.but(profile=None, combined=(), shape=None, profile_chosen=False)
    if len(references) > _MOST_PROFILES:
        raise BadRequestError(f"An entry can follow at most {_MOST_PROFILES} profiles.")
    first = profiles.resolve(tx, references[0], shape)
    versions = list(dict.fromkeys([first, *(profiles.resolve(tx, other) for other in references[1:])]))
    rules = rules_of(tx, entry.context)
    allowed = {rule.profile for rule in rules.rules} | {entry.profile}
    escapes = rules.policy is Policy.ENFORCE and rules.rules and allowed.isdisjoint(versions)
    if escapes and not tx.may(Right.ADMINISTER, reading.get_context(tx, entry.context)):
        raise tx.refusal("leave the profiles that this context enforces")
    return entry.but(profile=first, combined=tuple(versions[1:]), shape=shape, profile_chosen=True)


def validate(
    tx: Transaction, entry: Entry, described: Graph, *, tolerate: bool
) -> tuple[Entry, Report | None]:
    """`entry` with its profile and conformance, and the report if it was checked. Nothing is stored."""
    if entry.sealed:
        return entry, None
    rules = rules_of(tx, entry.context)
    if not entry.profile_chosen and (rules.rules or entry.profile):
        rule = rules.rule_for(traits_of(entry, described))
        entry = entry.but(profile=rule.profile if rule else None, shape=rule.shape if rule else None)
    report = None
    if entry.profile and rules.policy is not Policy.OFF:
        report = profiles.check(
            tx, entry.profiles, described, entry.resource, entry.shape, entry.context, entry
        )
        if rules.policy is Policy.ENFORCE and not tolerate and report.verdict is not Verdict.VALID:
            raise NonconformingError(_refusal(report), report)
    conformance = _conformance(report)
    return entry if conformance is entry.conformance else entry.but(conformance=conformance), report


def save_report(tx: Transaction, entry: Entry, report: Report | None, *, replacing: bool) -> None:
    if replacing:
        _DROP.run(tx.connection, entry=entry.key)
    if report is not None:
        _ADD.run(tx.connection, entry=entry.key, report=tx.addresses.pack_json(as_json(report)))


def withdraw_verdicts(tx: Transaction, keys: Iterable[int]) -> None:
    """Make entries unchecked, since their verdicts may no longer hold."""
    for batch in in_batches(keys):
        unchecked = update(entries).values(conformance=Conformance.UNCHECKED.value)
        tx.connection.execute(unchecked.where(entries.c.key.in_(batch)))
        tx.connection.execute(delete(reports).where(reports.c.entry.in_(batch)))


def report_of(tx: Transaction, entry: Entry) -> Report | None:
    """What the last check found; None if the entry has not been checked."""
    tx.require(Right.READ_METADATA, entry)
    stored = tx.connection.scalar(select(reports.c.report).filter_by(entry=entry.key))
    return None if stored is None else from_json(json.loads(tx.addresses.expand(stored)))


def as_json(report: Report) -> dict[str, Any]:
    findings = [finding.as_json() | {"usage": finding.usage} for finding in report.findings]
    return report.as_json() | {"findings": findings, "coverage": report.coverage}


def from_json(data: dict[str, Any]) -> Report:
    findings = [replace(Finding.from_json(found), usage=found["usage"]) for found in data["findings"]]
    return replace(Report.from_json(data), findings=findings, coverage=Counter(data["coverage"]))


def _conformance(report: Report | None) -> Conformance:
    if report is None or report.verdict is Verdict.NOTHING_CHECKED:
        return Conformance.UNCHECKED
    if report.verdict is Verdict.INVALID:
        return Conformance.INVALID
    return Conformance.WARNINGS if report.count(Severity.WARNING) else Conformance.VALID


def _refusal(report: Report) -> str:
    if report.verdict is Verdict.NOTHING_CHECKED:
        return " ".join(["Nothing was saved, as this context's profile could not be applied.", *report.notes])
    errors = [finding.message for finding in report.findings if finding.severity is Severity.ERROR]
    return " ".join([f"Nothing was saved, as the metadata has {count(len(errors), 'error')}.", *errors[:3]])
