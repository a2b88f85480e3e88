"""Findings, for records and schema documents alike, and the reports that collect them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass, field, replace
from enum import StrEnum
from typing import Any

from vocab.model import Severity
from vocab.rdf.terms import Literal, Term, text_of
from vocab.wording import NotRead, count

#: Ends the label of a record that has neither title nor IRI.
WITHOUT_IDENTIFIER = "without an identifier"
MOST_EXAMPLES = 3


def missing_message(label: str, obligation: str) -> str:
    return f"{label} is {obligation}, and missing."


class Verdict(StrEnum):
    VALID = "valid"
    INVALID = "invalid"
    NOTHING_CHECKED = "nothing-checked"


@dataclass(frozen=True, slots=True, kw_only=True)
class Finding:
    """One thing that is wrong."""

    file: str = ""
    #: The IRI or blank node of the record, and what to call it.
    record: str
    record_label: str = ""
    #: What the finding is about: the record, or something nested in it.
    node: Term | None = None
    property: str | None = None
    #: The field in the profile's words, with the fields that lead to it: "Author > Family name".
    label: str = ""
    value: Term | None = None
    severity: Severity
    #: A short, stable name for what was broken; docs/validation.md lists them.
    rule: str
    #: A whole sentence that names the field and the value.
    message: str
    #: The usage whose rule was broken, if there is one.
    usage: str | None = None
    #: The allowed value that is nearest to the one given.
    suggestion: str | None = None
    #: Where the value stands, for a record that came from a table.
    row: int | None = None
    column: str | None = None
    #: For a record that a crosswalk read: the source field that the value came from, or was looked for in.
    place: str | None = None
    #: For a W3C report: the SHACL shape, and the constraint component.
    source_shape: str | None = None
    component: str | None = None
    #: The record that this one counts as a part of, as a distribution does of a dataset.
    part_of: str | None = None

    def as_json(self) -> dict[str, Any]:
        optional = {
            "suggestion": self.suggestion,
            "row": self.row,
            "column": self.column,
            "place": self.place,
        }
        return {
            "file": self.file,
            "record": self.record,
            "record_label": self.record_label,
            "property": self.property,
            "label": self.label,
            "value": None if self.value is None else text_of(self.value),
            "severity": self.severity.value,
            "rule": self.rule,
            "message": self.message,
        } | {key: value for key, value in optional.items() if value is not None}

    @classmethod
    def from_json(cls, data: Mapping[str, Any]) -> Finding:
        """The inverse of `as_json`, as far as that goes: the value comes back as plain text."""
        plain = ("file", "record", "record_label", "property", "label", "rule", "message")
        return cls(
            **{key: data[key] for key in (*plain, "suggestion", "row", "column", "place") if key in data},
            value=None if data.get("value") is None else Literal(data["value"]),
            severity=Severity(data["severity"]),
        )


@dataclass(frozen=True, slots=True)
class Unreached:
    """Things of one kind that the records describe and no shape applied to."""

    #: Their classes, and the property that leads to them. Either may be empty.
    classes: str
    property: str
    count: int
    examples: tuple[str, ...]

    def __str__(self) -> str:
        things = (
            f"{count(self.count, 'value')} of {self.property}"
            if self.property
            else count(self.count, "thing")
        )
        kind = f"of the class {self.classes}" if self.classes else "with no class"
        more = ", and others" if self.count > len(self.examples) else ""
        return f"No shape applies to {things} {kind}: {', '.join(self.examples)}{more}."


@dataclass(slots=True)
class Report:
    """The outcome of checking any number of records."""

    #: How many things the profile applied to.
    checked: int = 0
    findings: list[Finding] = field(default_factory=list)
    #: What else a reader should know. It includes `not_run` and `not_read`.
    notes: list[str] = field(default_factory=list)
    #: For each shape's IRI, how many things it applied to; for each usage's, how many of those had a value.
    coverage: Counter[str] = field(default_factory=Counter)
    #: The mildest severity that makes the records invalid.
    threshold: Severity = Severity.ERROR
    #: How many records those things make up: a row is one, and so is a dataset with its distributions.
    records: int = 0
    #: A sentence for each rule of the profile that was not run.
    not_run: list[str] = field(default_factory=list)
    not_reached: list[Unreached] = field(default_factory=list)
    #: Whether any of the `gaps` makes the records invalid.
    strict: bool = False

    @property
    def verdict(self) -> Verdict:
        if any(finding.severity.at_least(self.threshold) for finding in self.findings):
            return Verdict.INVALID
        if not self.checked:
            return Verdict.NOTHING_CHECKED
        return Verdict.INVALID if self.strict and self.gaps else Verdict.VALID

    @property
    def not_read(self) -> list[str]:
        """A sentence for each part of the input that was left out in reading."""
        return [note for note in self.notes if isinstance(note, NotRead)]

    @property
    def gaps(self) -> list[tuple[str, str]]:
        """What was not checked, each as `not-read`, `not-run` or `not-reached` and a sentence."""
        kinds: dict[str, Iterable[object]] = {
            "not-read": self.not_read,
            "not-run": self.not_run,
            "not-reached": self.not_reached,
        }
        return [(kind, str(each)) for kind, gaps in kinds.items() for each in gaps]

    @property
    def other_notes(self) -> list[str]:
        return [note for note in self.notes if note not in self.not_run and not isinstance(note, NotRead)]

    def count(self, severity: Severity) -> int:
        return sum(finding.severity is severity for finding in self.findings)

    def extend(self, other: Report) -> None:
        self.checked += other.checked
        self.records += other.records
        self.findings += other.findings
        self.coverage.update(other.coverage)
        for ours, theirs in ((self.notes, other.notes), (self.not_run, other.not_run)):
            ours += [each for each in theirs if each not in ours]
        if other.not_reached:
            kinds = {(each.classes, each.property): each for each in self.not_reached}
            for each in other.not_reached:
                held = kinds.get((each.classes, each.property), replace(each, count=0, examples=()))
                examples = tuple(dict.fromkeys(held.examples + each.examples))[:MOST_EXAMPLES]
                kinds[each.classes, each.property] = replace(
                    each, count=held.count + each.count, examples=examples
                )
            self.not_reached = list(kinds.values())

    def as_json(self) -> dict[str, Any]:
        return {
            "verdict": self.verdict.value,
            "checked": self.checked,
            "findings": [finding.as_json() for finding in self.findings],
            "notes": self.notes,
            "records": self.records,
            "not_read": self.not_read,
            "not_run": self.not_run,
            "not_reached": [
                asdict(each) | {"examples": list(each.examples), "message": str(each)}
                for each in self.not_reached
            ],
        }

    @classmethod
    def from_json(cls, data: Mapping[str, Any]) -> Report:
        """The inverse of `as_json`, for a report of any release."""
        return cls(
            data["checked"],
            [Finding.from_json(each) for each in data["findings"]],
            [NotRead(each) if each in data.get("not_read", ()) else each for each in data["notes"]],
            records=data.get("records", data["checked"]),
            not_run=list(data.get("not_run", ())),
            not_reached=[
                Unreached(each["classes"], each["property"], each["count"], tuple(each["examples"]))
                for each in data.get("not_reached", ())
            ],
        )


@dataclass(slots=True)
class Impact:
    """The records that a new version of a profile would break."""

    #: How many records the new version applied to.
    checked: int = 0
    #: The errors of the records that had none.
    findings: list[Finding] = field(default_factory=list)
    #: How many records have errors under both versions.
    already_invalid: int = 0
    #: What could not be read, and what was left out.
    unreadable: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    @property
    def by_record(self) -> list[list[Finding]]:
        records: dict[object, list[Finding]] = {}
        for finding in self.findings:
            records.setdefault((finding.file, finding.record), []).append(finding)
        return list(records.values())

    @property
    def summary(self) -> str:
        if not self.checked:
            return "No records were checked."
        broken, total = len(self.by_record), count(self.checked, "record")
        verdict = f"{broken:,} of {total} would break." if broken else f"None of {total} would break."
        others = count(self.already_invalid, "other has", "others have")
        faulty = others if broken else count(self.already_invalid, "has", "have")
        return f"{verdict} {faulty} errors already." if self.already_invalid else verdict

    def add(self, before: Iterable[Finding], after: Iterable[Finding], checked: int) -> None:
        """Count in what the two versions found in the same records."""
        # A nested thing can become a record of its own, and is not broken by that alone.
        faulty = {(each.file, node) for each in errors_among(before) for node in (each.record, each.node)}
        errors = errors_among(after)
        self.checked += checked
        self.findings += [each for each in errors if (each.file, each.record) not in faulty]
        self.already_invalid += len({(each.file, each.record) for each in errors} & faulty)

    def extend(self, other: Impact) -> None:
        self.checked += other.checked
        self.findings += other.findings
        self.already_invalid += other.already_invalid
        self.unreadable += other.unreadable
        self.notes += [each for each in other.notes if each not in self.notes]

    def as_json(self) -> dict[str, Any]:
        return {
            "broken_records": list(dict.fromkeys(finding.record for finding in self.findings)),
            "checked": self.checked,
            "already_invalid": self.already_invalid,
            "findings": [finding.as_json() for finding in self.findings],
            "notes": [*self.unreadable, *self.notes],
        }

    @classmethod
    def from_json(cls, data: Mapping[str, Any]) -> Impact:
        findings = [Finding.from_json(each) for each in data["findings"]]
        return cls(data["checked"], findings, data["already_invalid"], notes=list(data["notes"]))


def errors_among(findings: Iterable[Finding]) -> list[Finding]:
    return [finding for finding in findings if finding.severity is Severity.ERROR]
