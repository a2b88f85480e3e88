"""Files of records that are open together: checked as they would be saved, edited, and undone."""

from __future__ import annotations

import threading
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import chain
from pathlib import Path

from vocab.files import is_url, write_atomically
from vocab.findings import Finding, Report
from vocab.records.inputs import Records, expand
from vocab.records.options import DEFAULT_OPTIONS, ReadOptions
from vocab.repair.editable import Column, EditableTable, FileEdit, Unit, open_editable
from vocab.repair.plans import Correction, Plan
from vocab.repair.proposals import propose
from vocab.repair.recipes import Proposal, Step
from vocab.repair.repairer import Repairer
from vocab.repair.reports import write_corrections
from vocab.repair.survey import Survey
from vocab.validation.batch import validate_records

#: Rows, by the number of their file.
Rows = Mapping[int, Collection[int]]


@dataclass(slots=True, eq=False)
class Revision:
    """What one undo takes back."""

    #: By the number of their file. Once one is applied, it holds its inverse.
    edits: dict[int, FileEdit]
    steps: Sequence[Step] = ()
    label: str = ""
    notes: list[str] = field(default_factory=list)

    @property
    def corrections(self) -> list[Correction]:
        return [each for edit in self.edits.values() for each in edit.corrections]


class RecordSet:
    """One thread may `check` or work out a revision while another, holding `lock`, does anything else."""

    def __init__(
        self, locations: Iterable[str], repairer: Repairer, options: ReadOptions = DEFAULT_OPTIONS
    ) -> None:
        self.repairer, self.options, self.lock = repairer, options, threading.RLock()
        self._notes: list[str] = []
        self.files = [open_editable(each, repairer, options) for each in expand(locations, self._notes)]
        #: Where each file is saved. An address has no such place to begin with.
        self.paths = [None if is_url(each.location) else Path(each.location) for each in self.files]
        self.done: list[Revision] = []
        self.undone: list[Revision] = []
        #: Goes up with every change.
        self.version = 0
        #: None from a change until the next check has ended.
        self.report: Report | None = None
        #: The findings that belong to no row.
        self.elsewhere: list[Finding] = []
        #: For each file, its latest revision when it was saved, and when its corrections were.
        self._saved: dict[int, Revision | None] = {}
        self._listed: dict[int, Revision] = {}
        self._on_disk = [each.source and hash(each.source.data) for each in self.files]

    def read_again(self, repairer: Repairer, options: ReadOptions) -> None:
        """By another profile, or with other options. On an `EditsInTheWayError`, nothing has changed."""
        edited = {*self._saved, *(number for each in (*self.done, *self.undone) for number in each.edits)}
        files, on_disk = list(self.files), list(self._on_disk)
        for number, file in enumerate(self.files):
            if number in edited or (is_url(file.location) and options == self.options):
                files[number] = file.read_again(repairer, options)
            else:
                file = files[number] = open_editable(file.location, repairer, options)
                on_disk[number] = file.source and hash(file.source.data)
        self.files, self._on_disk, self.repairer, self.options = files, on_disk, repairer, options
        self._changed()

    def check(self, progress: Callable[[int], object] = lambda records: None) -> None:
        """Finds what `validate_files` would, were the files saved. A change meanwhile ends it early."""
        with self.lock:
            version, files = self.version, self.files
            units = [each.units() for each in files]
        found: list[dict[int | None, list[Finding]]] = [defaultdict(list) for _ in files]

        def locate(number: int, unit: Unit, findings: list[Finding]) -> list[Finding]:
            records, row_of = unit
            located = records.locate(findings) if records.locate else records.findings + findings
            for finding in located:
                found[number][row_of(finding)].append(finding)
            return located

        def watched() -> Iterator[Records]:
            numbered = ((number, unit) for number, own in enumerate(units) for unit in own)
            for done, (number, unit) in enumerate(numbered):
                if version != self.version:
                    return
                progress(done)
                yield replace(unit[0], locate=partial(locate, number, unit))

        report = validate_records(self.repairer.validator, chain([Records("", notes=self._notes)], watched()))
        with self.lock:
            if version == self.version:
                self.report, self.elsewhere = report, [each for own in found for each in own.get(None, ())]
                for file, own in zip(files, found, strict=True):
                    file.findings = {row: findings for row, findings in own.items() if row is not None}

    def plan(self, steps: Iterable[Step] = (), *, certain: bool = True) -> Plan:
        tables = (each for each in self.files if isinstance(each, EditableTable))
        headings = {column.heading for each in tables for column in each.columns if column.usage}
        return Plan(self.repairer, steps, certain=certain, headings=headings)

    def proposals(self) -> list[Proposal]:
        return propose(self.plan(), Survey(record for each in self.files for record in each.records()))

    def repair(self, steps: Sequence[Step], *, certain: bool, rows: Rows | None = None) -> Revision:
        """Like the next two, it changes nothing until it is given to `apply`."""
        plan = self.plan(steps, certain=certain)
        chosen = dict.fromkeys(range(len(self.files))) if rows is None else rows
        return _revision({at: self.files[at].repair(plan, own) for at, own in chosen.items()}, steps)

    def set_values(self, rows: Rows, columns: Sequence[Column], values: Sequence[str]) -> Revision:
        return _revision({at: self.files[at].set_values(own, columns, values) for at, own in rows.items()})

    def remove(self, rows: Rows) -> Revision:
        return _revision({at: self.files[at].remove(own) for at, own in rows.items()})

    def apply(self, revision: Revision, label: str) -> None:
        if revision.edits:
            self.undone, revision.label = [revision], label
            self.redo()

    def undo(self) -> None:
        self._step(self.done, self.undone)

    def redo(self) -> None:
        self._step(self.undone, self.done)

    @property
    def recipe(self) -> list[Step]:
        """The steps behind the repairs so far. An edit of particular cells is none."""
        return list(dict.fromkeys(step for each in self.done for step in each.steps))

    @property
    def unsaved(self) -> list[int]:
        latest = self._latest()
        listed = {at for at, each in self._listed.items() if latest.get(at) is each}
        edited = {*latest, *self._saved} - listed
        return sorted(at for at in edited if latest.get(at) is not self._saved.get(at))

    def is_changed_on_disk(self, number: int) -> bool:
        """Whether something else has written the file since it was read or saved."""
        if (path := self.paths[number]) and self._on_disk[number] is not None:
            with suppress(OSError):
                return hash(path.read_bytes()) != self._on_disk[number]
        return False

    def save(self, number: int, path: Path) -> None:
        write_atomically(path, data := self.files[number].to_bytes())
        self.paths[number], self._on_disk[number] = path, hash(data)
        self._saved[number] = self._latest().get(number)

    def save_corrections(self, path: Path) -> None:
        """Those of the files that cannot be written in their own format, which then count as saved."""
        numbers = {at for at, file in enumerate(self.files) if file.why_unwritten}
        edits = (edit for each in self.done for at, edit in each.edits.items() if at in numbers)
        write_atomically(path, write_corrections([c for edit in edits for c in edit.corrections], path.name))
        self._listed = {at: each for at, each in self._latest().items() if at in numbers}

    def _latest(self) -> dict[int, Revision]:
        return {number: each for each in self.done for number in each.edits}

    def _step(self, origin: list[Revision], goal: list[Revision]) -> None:
        if origin:
            goal.append(origin.pop())
            self._changed()
            for number, edit in goal[-1].edits.items():
                edit.change = self.files[number].apply(edit.change)

    def _changed(self) -> None:
        self.version, self.report = self.version + 1, None


def _revision(edits: Mapping[int, FileEdit], steps: Sequence[Step] = ()) -> Revision:
    notes = [note for edit in edits.values() for note in edit.notes]
    return Revision({at: edit for at, edit in edits.items() if edit.change}, steps, notes=notes)
