"""Which records a new version of a profile would break."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import TYPE_CHECKING

from vocab.files import Source
from vocab.findings import Finding, Impact, errors_among
from vocab.model import Document
from vocab.records.options import DEFAULT_OPTIONS, ReadOptions

if TYPE_CHECKING:
    from vocab.records.inputs import Records
    from vocab.validation.validator import Validator


def impact_on_files(
    old: Document,
    new: Document,
    locations: Sequence[str | Source],
    *,
    languages: Sequence[str] = (),
    options: ReadOptions = DEFAULT_OPTIONS,
    progress: Callable[[int, int], None] | None = None,
) -> Impact:
    """Check files, folders and addresses against both versions. `progress` may raise, to stop the work."""
    from vocab.records.inputs import UNREADABLE
    from vocab.records.rereading import each_location, read_at
    from vocab.validation.validator import NOTHING_CHECKED, Validator

    before, after = Validator(old), Validator(new, languages=languages)
    was, now = _Checker(before), _Checker(after)
    impact, notes = Impact(), dict.fromkeys(after.not_run)
    files = each_location(locations, impact.notes)
    for done, location in enumerate(files):
        rows: list[Finding] = []
        for unit in read_at(location, after.document, options):
            impact.unreadable += [each.message for each in unit.findings if each.rule == UNREADABLE]
            notes.update(dict.fromkeys(unit.notes))
            if progress:
                progress(done, len(files))
            if not unit.is_empty:
                findings, checked, remarks = now.check(unit)
                notes.update(dict.fromkeys(each for each in remarks if each.startswith(NOTHING_CHECKED)))
                rows += findings if unit.locate else ()
                own = [] if unit.locate else errors_among(findings)
                # Whether a value is shared depends on the records before, so then all must be seen.
                is_needed = own or (before.unique and not unit.locate)
                earlier = was.check(unit)[0] if is_needed else []
                impact.add(earlier if own else (), own, checked)
        if errors_among(rows) or before.unique:
            # What a table's cells mean depends on the profile, so each version reads them for itself.
            impact.add(was.row_findings(read_at(location, before.document, options)), rows, 0)
    impact.notes += notes
    return impact


class _Checker:
    def __init__(self, validator: Validator) -> None:
        from vocab.validation.uniqueness import SeenValues

        self._validator, self._seen = validator, SeenValues()

    def check(self, unit: Records) -> tuple[list[Finding], int, list[str]]:
        report = self._validator.validate(
            unit.graph, unit.file, resource=unit.resource, shape=unit.shape, among_others=True
        )
        findings = unit.locate(report.findings) if unit.locate else report.findings
        return self._seen.settle(findings), report.checked, report.notes

    def row_findings(self, units: Iterable[Records]) -> Iterator[Finding]:
        return (finding for unit in units if unit.locate for finding in self.check(unit)[0])
