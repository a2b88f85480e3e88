"""Checking many files of records, on several cores if asked."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import chain, islice
from pathlib import Path
from typing import Any

from vocab.errors import InputError
from vocab.files import Source, is_url
from vocab.findings import Finding, Report
from vocab.model import Document
from vocab.rdf.graph import Graph
from vocab.records.crosswalks.unmapped import with_unmapped_added_up
from vocab.records.inputs import STANDARD_INPUT, RecordReader, Records, expand, unreadable
from vocab.records.options import DEFAULT_OPTIONS, ReadOptions
from vocab.schemes.lookup import SchemeLookup
from vocab.validation.engine import EngineName
from vocab.validation.results import EngineError, Progress
from vocab.validation.uniqueness import SeenValues
from vocab.validation.validator import NOTHING_CHECKED, Validator
from vocab.wording import NotRead, count
from vocab.workers import map_in_workers

# Starting a process costs about as much as checking this many small files.
_WORTH_PROCESSES = 2000
_WORTH_PROCESSES_BYTES = 4 << 20
_MOST_FILES_PER_TASK = 100
_MOST_NOTES = 50
_MOST_UNCHECKED = 5
_WORTH_HELPERS = 3000
_RECORDS_PER_TASK = 250
# Reading a record takes about as long as checking it, so more would only wait.
_MOST_HELPERS = 2

#: A report on some records with its findings taken out, and the findings on each.
_Outcome = tuple[Report, list[list[Finding]]]
_Helpers = Callable[[Iterable[list[Records]]], Iterable[_Outcome]]


@dataclass(frozen=True, slots=True)
class _Setup:
    """All that another process needs to check files as this one would."""

    document: Document
    profiles: Sequence[str] | None
    background: Sequence[Graph]
    engine: str
    languages: Sequence[str]
    options: ReadOptions
    background_names: Sequence[str]
    lookup: SchemeLookup | None

    def build(self) -> tuple[Validator, RecordReader]:
        validator = Validator(
            self.document,
            self.profiles,
            background=self.background,
            engine=self.engine,
            languages=self.languages,
            background_names=self.background_names,
            lookup=self.lookup,
        )
        return validator, _reader_for(validator, self.options)


@dataclass(slots=True)
class _Tally:
    """Adds reports up, without letting the notes on thousands of files bury each other."""

    total: Report = field(default_factory=Report)
    _notes: dict[str, None] = field(default_factory=dict)
    _unchecked: list[str] = field(default_factory=list)
    seen: SeenValues = field(default_factory=SeenValues)

    def add(self, report: Report) -> None:
        self.total.extend(replace(report, notes=[], findings=self.seen.settle(report.findings)))
        for note in report.notes:
            if note not in self._notes and note.startswith(NOTHING_CHECKED):
                self._unchecked.append(note)
            self._notes[note] = None

    def close(self) -> Report:
        others = with_unmapped_added_up(note for note in self._notes if not note.startswith(NOTHING_CHECKED))
        unread = [note for note in others if isinstance(note, NotRead)]
        others = [note for note in others if not isinstance(note, NotRead)]
        notes = self.total.notes = list[str](unread[:_MOST_NOTES])
        if (more := len(unread) - _MOST_NOTES) > 0:
            notes.append(NotRead(f"The same goes for {count(more, 'more part')} of the input."))
        notes += others[:_MOST_NOTES] + self._unchecked[:_MOST_UNCHECKED]
        if (more := len(self._unchecked) - _MOST_UNCHECKED) > 0:
            notes.append(f"{NOTHING_CHECKED} in {count(more, 'more file')}.")
        if (more := len(others) - _MOST_NOTES) > 0:
            notes.append(f"{count(more, 'more note')} like these are left out.")
        return self.total


def validate_files(
    document: Document,
    locations: Iterable[str | Path],
    *,
    profiles: Sequence[str] | None = None,
    background: Sequence[Graph] = (),
    background_names: Sequence[str] = (),
    lookup: SchemeLookup | None = None,
    engine: str = EngineName.FAST,
    languages: Sequence[str] = (),
    contexts: Mapping[str, Any] | None = None,
    options: ReadOptions = DEFAULT_OPTIONS,
    cores: int = 1,
    progress: Progress | None = None,
    cancelled: Callable[[], bool] | None = None,
) -> Report:
    """Check files, folders, archives and addresses. One that cannot be read is a finding, not the end.

    `progress` hears of files; or, of a single file, of its records, with 0 for a total that is not known.
    """
    options = replace(options, contexts=contexts) if contexts else options
    setup = _Setup(document, profiles, background, engine, languages, options, background_names, lookup)
    tally, notes = _Tally(), list[str]()
    files = expand(locations, notes)
    tally.add(Report(notes=notes))
    if cores > 1 and _is_worth_processes(files):
        reports = _in_processes(setup, files, cores)
    else:
        validator, reader = replace(setup, options=replace(options, cores=cores)).build()
        within = progress if len(files) == 1 else None
        helpers = partial(
            map_in_workers, partial(_start_helper, setup), processes=min(cores - 1, _MOST_HELPERS)
        )
        reports = (
            (
                len(task),
                _check(
                    validator,
                    chain.from_iterable(map(reader.open, task)),
                    within,
                    cancelled,
                    helpers if cores > 1 else None,
                    seen=tally.seen,
                ),
            )
            for task in _tasks(files, 1)
        )
    done = 0
    for finished, report in reports:
        tally.add(report)
        done += finished
        if progress and len(files) > 1:
            progress(done, len(files))
        if cancelled and cancelled():
            break
    return tally.close()


def validate_source(validator: Validator, source: Source, options: ReadOptions = DEFAULT_OPTIONS) -> Report:
    """Check the records in some bytes, such as an upload. Nothing is fetched."""
    return validate_records(validator, _reader_for(validator, options).read(source))


def validate_records(validator: Validator, units: Iterable[Records]) -> Report:
    tally = _Tally()
    tally.add(_check(validator, units, seen=tally.seen))
    return tally.close()


def _reader_for(validator: Validator, options: ReadOptions) -> RecordReader:
    only = validator.profiles[0] if len(validator.profiles) == 1 else None
    return RecordReader(validator.document, only, options)


def _check(
    validator: Validator,
    units: Iterable[Records],
    progress: Progress | None = None,
    cancelled: Callable[[], bool] | None = None,
    helpers: _Helpers | None = None,
    *,
    seen: SeenValues | None = None,
) -> Report:
    """Without `seen`, as in a worker process, the findings on unique values stay provisional."""
    total, notes = Report(), dict[str, None]()
    for batch, (report, found) in _outcomes(validator, iter(units), progress, helpers):
        for unit, findings in zip(batch, found, strict=True):
            located = unit.locate(findings) if unit.locate else unit.findings + findings
            report.findings += seen.settle(located) if seen else located
            notes.update(dict.fromkeys(unit.notes))
        notes.update(dict.fromkeys(report.notes))
        report.notes = []
        total.extend(report)
        if progress and batch[-1].resource:
            progress(total.records, 0)
        if cancelled and cancelled():
            break
    total.notes = list(notes)
    return total


def _outcomes(
    validator: Validator, units: Iterator[Records], progress: Progress | None, helpers: _Helpers | None
) -> Iterator[tuple[list[Records], _Outcome]]:
    """Once a file proves to have many records, this process only reads them, and `helpers` check them."""
    for unit in islice(units, _WORTH_HELPERS if helpers else None):
        yield [unit], _validate(validator, [unit], None if unit.resource else progress)
    sent = deque[list[Records]]()

    def tasks() -> Iterator[list[Records]]:
        while batch := list(islice(units, _RECORDS_PER_TASK)):
            sent.append(batch)
            yield [Records(each.file, each.graph, each.resource, each.shape) for each in batch]

    yield from ((sent.popleft(), outcome) for outcome in (helpers(tasks()) if helpers else ()))


def _validate(validator: Validator, units: Sequence[Records], progress: Progress | None = None) -> _Outcome:
    reports = [_report_on(validator, unit, progress) for unit in units]
    found = [report.findings for report in reports]
    for report in reports:
        report.findings = []
    for report in reports[1:]:
        reports[0].extend(report)
    return reports[0], found


def _report_on(validator: Validator, unit: Records, progress: Progress | None) -> Report:
    if unit.is_empty:
        return Report()
    try:
        return validator.validate(
            unit.graph,
            unit.file,
            resource=unit.resource,
            shape=unit.shape,
            progress=progress,
            among_others=True,
        )
    except EngineError as error:
        return Report(
            findings=unreadable(InputError(unit.file, f"it could not be checked. {error}")).findings
        )


def _start_helper(setup: _Setup) -> Callable[[list[Records]], _Outcome]:
    return partial(_validate, setup.build()[0])


def _is_worth_processes(files: Sequence[str]) -> bool:
    if len(files) < 2 or any(each == STANDARD_INPUT or is_url(each) for each in files):
        return False
    try:
        return len(files) >= _WORTH_PROCESSES or (
            sum(Path(each).stat().st_size for each in files) >= _WORTH_PROCESSES_BYTES
        )
    except OSError:
        return False


def _tasks(files: Sequence[str], cores: int) -> list[Sequence[str]]:
    """Short enough to keep every core busy to the end, and to show progress."""
    size = max(1, min(_MOST_FILES_PER_TASK, len(files) // (20 * cores)))
    return [files[start : start + size] for start in range(0, len(files), size)]


def _in_processes(setup: _Setup, files: Sequence[str], cores: int) -> Iterator[tuple[int, Report]]:
    tasks = _tasks(files, cores)
    yield from zip(map(len, tasks), map_in_workers(partial(_start_worker, setup), tasks, cores), strict=True)


def _start_worker(setup: _Setup) -> Callable[[Sequence[str]], Report]:
    validator, reader = setup.build()
    return lambda files: _check(validator, chain.from_iterable(map(reader.open, files)))
