"""Findings by rule, so that one systematic mistake reads as one."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

from vocab.findings import WITHOUT_IDENTIFIER, Finding, Report, Verdict
from vocab.model import Severity
from vocab.rdf.terms import is_blank
from vocab.wording import count, listing, printable, quoted

_COMPLAINTS = {
    "missing": "mandatory, and missing",
    "recommended": "recommended, and missing",
    "too-few": "too few values",
    "too-many": "too many values",
    "node-kind": "the wrong kind of value",
    "datatype": "the wrong type of value",
    "class": "a value of the wrong class",
    "scheme": "a value outside the encoding scheme",
    "allowed-values": "a value that is not allowed",
    "required-value": "a required value is missing",
    "language": "the wrong language",
    "unique-language": "several values in one language",
    "pattern": "a value that does not match the pattern",
    "length": "a value of the wrong length",
    "range": "a value out of range",
    "closed": "not allowed by the profile",
    "nested": "a value that is not as its shape requires",
    "either": "none of the alternatives fits",
    "excluded": "something that the profile excludes",
    "qualified": "too few or too many values of the required kind",
    "comparison": "at odds with another field",
    "query": "refused by a query in the profile",
    "empty": "empty text in a mandatory field",
    "undecided": "a pattern or query gave no answer",
    "ambiguous": "a value that can be read in two ways",
    "extra-cells": "cells beyond the last column",
    "damaged": "a value that a spreadsheet has spoiled",
    "repeated-id": "the identifier of an earlier row",
    "unreadable": "could not be read",
}


@dataclass(frozen=True, slots=True)
class RuleGroup:
    severity: Severity
    label: str
    rule: str
    findings: tuple[Finding, ...]

    @property
    def records(self) -> int:
        return _records_among(self.findings)

    @property
    def summary(self) -> str:
        complaint = _COMPLAINTS.get(self.rule, "a rule is broken")
        if self.rule == "unreadable":
            return f"{count(len(self.findings), 'file or record', 'files or records')} {complaint}."
        lead = f"{self.label}: {complaint}" if self.label else complaint.capitalize()
        return f"{lead}, in {count(self.records, 'record')}."

    def examples(self, most: int) -> list[tuple[Finding, int]]:
        """The commonest distinct mistakes, each with how often it was made."""
        first = {each.message: each for each in reversed(self.findings)}
        common = Counter(each.message for each in self.findings).most_common(most)
        return [(first[message], times) for message, times in common]


def by_rule(findings: Iterable[Finding]) -> list[RuleGroup]:
    """The gravest first, and then the commonest."""
    grouped = defaultdict(list)
    for finding in findings:
        grouped[finding.severity, finding.label, finding.rule].append(finding)
    groups = [RuleGroup(*key, tuple(members)) for key, members in grouped.items()]
    return sorted(groups, key=lambda group: (list(Severity).index(group.severity), -len(group.findings)))


def record_name(finding: Finding) -> str:
    """Where a finding's record is, and what it is called: `books.ttl: "Moby Dick" (https://…)`."""
    place = printable(finding.file) + (f", row {finding.row}" if finding.row else "")
    iri = "" if is_blank(finding.record) else printable(finding.record)
    label = finding.record_label
    if finding.row and label.endswith(WITHOUT_IDENTIFIER):
        label = ""
    name = " ".join(filter(None, [quoted(label) if label else "", f"({iri})" if iri and label else iri]))
    return ": ".join(filter(None, [place, name]))


def outcome(report: Report) -> str:
    """The verdict in a sentence."""
    if report.verdict is Verdict.NOTHING_CHECKED:
        return "Nothing was checked."
    if not report.checked and all(each.rule == "unreadable" for each in report.findings):
        return f"Nothing was checked: {by_rule(report.findings)[0].summary}"
    nouns = {Severity.ERROR: "error", Severity.WARNING: "warning", Severity.INFO: "remark"}
    found = [count(number, noun) for each, noun in nouns.items() if (number := report.count(each))]
    faulty = _records_among(each for each in report.findings if each.record)
    spread = f" in {count(faulty, 'record')}" if faulty else ""
    verdict = "Valid" if report.verdict is Verdict.VALID else "Not valid"
    sentence = (
        f"{verdict}: {listing(found) or 'no findings'}{spread}; {count(report.records, 'record')} checked."
    )
    return f"{sentence} {gap_summary(report)}".strip()


def gap_summary(report: Report) -> str:
    """How much was not checked, in a sentence; or nothing."""
    unreached = sum(each.count for each in report.not_reached)
    gaps = ["Some of the input not read"] if report.not_read else []
    gaps += [f"{count(len(report.not_run), 'rule')} not run"] if report.not_run else []
    gaps += [f"{count(unreached, 'thing')} not reached"] if unreached else []
    return f"{listing(gaps)}{', which a strict check does not allow' * report.strict}." if gaps else ""


def gap_lines(report: Report, most: int = 20) -> list[str]:
    """What was not checked, for people. A file may have things of hundreds of kinds."""
    lines = [f"Not read: {each}" for each in report.not_read]
    lines += [f"Not run: {each}" for each in report.not_run]
    kinds = sorted(report.not_reached, key=lambda each: (bool(each.classes), -each.count))
    lines += [f"Not reached: {each}" for each in kinds[:most]]
    if len(kinds) > most:
        lines.append(
            f"Not reached: {count(len(kinds) - most, 'more kind')} of thing. The JSON report lists them all."
        )
    return lines


def _records_among(findings: Iterable[Finding]) -> int:
    return len({(each.file, each.part_of or each.record, each.row) for each in findings})
