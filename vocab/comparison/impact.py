"""Which records a new version of a profile would break."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from vocab.files import Source
from vocab.findings import Finding
from vocab.model import Document, Severity
from vocab.wording import count

if TYPE_CHECKING:
    from vocab.records.inputs import Records
    from vocab.validation.validator import Validator


@dataclass(slots=True)
class Impact:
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
        faulty = {(each.file, node) for each in _errors(before) for node in (each.record, each.node)}
        errors = _errors(after)
        self.checked += checked
        self.findings += [each for each in errors if (each.file, each.record) not in faulty]
        self.already_invalid += len({(each.file, each.record) for each in errors} & faulty)

    def extend(self, other: Impact) -> None:
        self.checked += other.checked
        self.findings += other.findings
        self.already_invalid += other.already_invalid
        self.unreadable += other.unreadable
        self.notes += other.notes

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


def _errors(findings: Iterable[Finding]) -> list[Finding]:
    return [finding for finding in findings if finding.severity is Severity.ERROR]


def impact_on_files(
    old: Document,
    new: Document,
    locations: Sequence[str | Source],
    *,
    languages: Sequence[str] = (),
    contexts: Mapping[str, Any] | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> Impact:
    """Check files, folders and addresses against both versions. `progress` may raise, to stop the work."""
    from vocab.records.inputs import UNREADABLE
    from vocab.records.rereading import each_location, read_at
    from vocab.validation.validator import NOTHING_CHECKED, Validator

    before, after = Validator(old), Validator(new, languages=languages)
    impact, notes = Impact(), dict[str, None]()
    files = each_location(locations, impact.notes)
    for done, location in enumerate(files):
        rows: list[Finding] = []
        for unit in read_at(location, after.document, contexts):
            impact.unreadable += [each.message for each in unit.findings if each.rule == UNREADABLE]
            notes.update(dict.fromkeys(unit.notes))
            if progress:
                progress(done, len(files))
            if not unit.is_empty:
                findings, checked, remarks = _check(after, unit)
                notes.update(dict.fromkeys(each for each in remarks if each.startswith(NOTHING_CHECKED)))
                rows += findings if unit.locate else ()
                own = [] if unit.locate else _errors(findings)
                impact.add(_check(before, unit)[0] if own else (), own, checked)
        if _errors(rows):
            # What a table's cells mean depends on the profile, so each version reads them for itself.
            impact.add(_row_findings(before, read_at(location, before.document, contexts)), rows, 0)
    impact.notes += notes
    return impact


def _check(validator: Validator, unit: Records) -> tuple[list[Finding], int, list[str]]:
    report = validator.validate(unit.graph, unit.file, resource=unit.resource, shape=unit.shape)
    return unit.locate(report.findings) if unit.locate else report.findings, report.checked, report.notes


def _row_findings(validator: Validator, units: Iterable[Records]) -> Iterator[Finding]:
    return (finding for unit in units if unit.locate for finding in _check(validator, unit)[0])
