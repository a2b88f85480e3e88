"""What the records window shows of a `RecordSet`. It lives in a worker process, and uses no Qt."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import count as serials
from pathlib import Path

from scart_desktop.editor.records.grid_state import (
    Cell,
    CellRange,
    ChangeGroup,
    Filter,
    GridColumn,
    GridRow,
    GridState,
    OpenFile,
    Preview,
    Reading,
    RepairRequest,
    RowId,
    Rule,
    ValueCount,
)
from vocab.errors import ScartError
from vocab.files import open_source, write_atomically
from vocab.findings import Finding, Verdict
from vocab.model import Severity
from vocab.rdf.terms import text_of
from vocab.records.crosswalks.assignments import UnmatchedColumn, unmatched_columns
from vocab.records.form_files import save_records
from vocab.records.merging import MergedRecords
from vocab.repair.editable import FILE, Column, EditableTable
from vocab.repair.plans import Correction
from vocab.repair.recipes import Proposal, Step, read_recipe, write_recipe
from vocab.repair.record_set import RecordSet, Revision, Rows
from vocab.repair.repairer import Repairer
from vocab.reports import write_report
from vocab.reports.grouping import by_rule, gap_lines, outcome
from vocab.text import fold
from vocab.validation.validator import Validator
from vocab.wording import count

# What is sent to the UI thread is bounded, so that showing it takes no noticeable time.
_MOST_RULES, _MOST_VALUES, _MOST_EXAMPLES, _MOST_PROPOSALS, _MOST_TABLES = 200, 200, 100, 200, 20
_MOST_COPIED = 200_000
_SAMPLED_ROWS = 40
_GRAVITY = list(Severity).index
_TONES = {Verdict.VALID: "good", Verdict.INVALID: "error", Verdict.NOTHING_CHECKED: "warning"}


class GridData:
    """Its methods are called on several threads at once."""

    def __init__(self) -> None:
        #: How many records the running check has come to.
        self.progress = 0
        self._serials = serials(1)
        self._shown: list[RowId] = []
        self._previewed: tuple[RepairRequest, int, Revision] | None = None

    def open(self, locations: Sequence[str], reading: Reading) -> GridState:
        self._set = RecordSet(locations, _repairer(reading), reading.options)
        self._filter, self._previewed = Filter(), None
        return self._lay_out()

    def read_again(self, reading: Reading) -> GridState:
        with self._set.lock:
            self._set.read_again(_repairer(reading), reading.options)
            self._filter = Filter()
            return self._lay_out()

    def check(self) -> GridState:
        self._set.check(lambda records: setattr(self, "progress", records))
        return self.state()

    def show(self, wanted: Filter) -> GridState:
        with self._set.lock:
            self._filter = wanted
            self._apply_filter()
            return self.state()

    def state(self) -> GridState:
        records = self._set
        with records.lock:
            report, unsaved = records.report, set(records.unsaved)
            placed = (each for file in records.files for found in file.findings.values() for each in found)
            groups, elsewhere = by_rule([*records.elsewhere, *placed]), by_rule(records.elsewhere)
            messages = {(e.severity, e.label, e.rule): e.findings[:_MOST_EXAMPLES] for e in elsewhere}
            keys = [(each.severity, each.label, each.rule) for each in groups[:_MOST_RULES]]
            return GridState(
                serial=next(self._serials),
                view=self._view,
                version=records.version,
                files=[
                    OpenFile(path.name if path else file.name, path, at in unsaved, file.why_unwritten)
                    for at, (file, path) in enumerate(zip(records.files, records.paths, strict=True))
                ],
                columns=self._columns,
                filter=self._filter,
                shown=len(self._shown),
                total=self._total,
                rules=[
                    Rule(key, group.summary, [each.message for each in messages.get(key, ())])
                    for key, group in zip(keys, groups, strict=False)
                ],
                verdict=outcome(report) if report else "",
                tone=_TONES[report.verdict] if report else "muted",
                gaps=gap_lines(report) if report else [],
                notes=report.other_notes if report else [],
                unmatched=self._unmatched,
                undo=records.done[-1].label if records.done else "",
                redo=records.undone[-1].label if records.undone else "",
                steps=len(records.recipe),
            )

    def rows(self, first: int, last: int) -> tuple[int, list[GridRow]]:
        """Some of the rows that are shown, after the number of the view that they are from."""
        with self._set.lock:
            return self._view, [self._row(each) for each in self._shown[first:last]]

    def values(self, column: Column, containing: str) -> tuple[list[ValueCount], int]:
        """The faulty values and then the commonest, with how many different ones there are."""
        with self._set.lock:
            counts, faults = self._counts(column, self._set.version), dict[str, Severity]()
            for file in self._set.files:
                for row, findings in file.findings.items():
                    for each in (each for each in findings if file.column_of(row, each) == column):
                        if (value := _value_meant(file.values(row, column) or [], each)) is not None:
                            faults[value] = min(each.severity, faults.get(value, each.severity), key=_GRAVITY)
        wanted = fold(containing)
        texts = [each for each in counts if wanted in fold(each)] if wanted else list(counts)
        texts.sort(key=lambda each: (each not in faults, -counts[each]))
        return [ValueCount(each, counts[each], faults.get(each)) for each in texts[:_MOST_VALUES]], len(texts)

    def times(self, column: Column, value: str) -> int:
        with self._set.lock:
            return self._counts(column, self._set.version)[value]

    def copy(self, cells: CellRange) -> list[list[str]]:
        with self._set.lock:
            rows, files = self._rows_in(cells), self._set.files
            if len(rows) * len(cells.columns) > _MOST_COPIED:
                raise ScartError(f"Nothing was copied, as the limit is {_MOST_COPIED:,} cells.")
            return [[files[at].text(row, each) or "" for each in cells.columns] for at, row in rows]

    def resource(self, row: RowId) -> str:
        return self._set.files[row[0]].resource(row[1])

    def set_values(self, cells: CellRange, values: Sequence[str], label: str) -> GridState:
        """The rows stay in view, even if they no longer pass the filter."""
        with self._set.lock:
            rows = _by_file(self._rows_in(cells))
            self._set.apply(revision := self._set.set_values(rows, cells.columns, values), label)
            if not all(isinstance(self._set.files[at], EditableTable) for at in revision.edits):
                self._refresh()
            return replace(self.state(), remarks=revision.notes)

    def remove(self, cells: CellRange) -> GridState:
        with self._set.lock:
            rows = self._rows_in(cells)
            self._set.apply(self._set.remove(_by_file(rows)), f"Remove {count(len(rows), 'Record')}")
            return self._refresh()

    def undo(self) -> GridState:
        with self._set.lock:
            self._set.undo()
            return self._refresh()

    def redo(self) -> GridState:
        with self._set.lock:
            self._set.redo()
            return self._refresh()

    def proposals(self, usage: str = "") -> tuple[list[Proposal], int]:
        """For one field or for all, with how many more there are."""
        field = self._set.repairer.fields.get(usage)
        found = [each for each in self._set.proposals() if field is None or each.step.field == field.name]
        return found[:_MOST_PROPOSALS], len(found[_MOST_PROPOSALS:])

    def preview(self, request: RepairRequest) -> Preview:
        revision, groups = self._revision(request), defaultdict[Step | str, list[Correction]](list)
        for each in revision.corrections:
            groups[each.step or each.reason.value].append(each)
        rows = {(each.file, each.row, each.record) for own in groups.values() for each in own}
        share = max(5, min(_MOST_EXAMPLES, 20 * _MOST_EXAMPLES // (len(groups) or 1)))
        largest = sorted(groups, key=lambda key: -len(groups[key]))[: 2 * _MOST_PROPOSALS]
        return Preview(
            {key: ChangeGroup(len(groups[key]), groups[key][:share]) for key in largest},
            sum(map(len, groups.values())),
            len(rows),
            revision.notes,
        )

    def repair(self, request: RepairRequest, label: str) -> GridState:
        with self._set.lock:
            self._set.apply(self._revision(request), label)
            return self._refresh()

    def read_recipe(self, path: Path) -> list[Step]:
        return read_recipe(open_source(path), [])

    def save_recipe(self, path: Path) -> str:
        """Returns what has to be put right before it can be run, if anything."""
        write_atomically(path, write_recipe(self._set.recipe, path.name))
        try:
            self._set.plan(self.read_recipe(path))
        except ScartError as error:
            return str(error)
        return ""

    def changed_on_disk(self, numbers: Iterable[int]) -> list[int]:
        with self._set.lock:
            return list(filter(self._set.is_changed_on_disk, numbers))

    def save(self, number: int, path: Path) -> GridState:
        with self._set.lock:
            self._set.save(number, path)
            return self.state()

    def save_corrections(self, path: Path) -> GridState:
        with self._set.lock:
            self._set.save_corrections(path)
            return self.state()

    def save_report(self, path: Path, format: str) -> None:
        if self._set.report is None:
            self._set.check()
        assert self._set.report
        write_atomically(
            path, write_report(self._set.report, format, self._set.repairer.document, in_full=True)
        )

    def save_as_rdf(self, path: Path) -> list[str]:
        """Returns what else the user should know."""
        merged, faults = MergedRecords(), list[str]()
        with self._set.lock:
            units = [each.units() for each in self._set.files]
        for records, _ in (unit for own in units for unit in own):
            merged.add(records)
            faults += (each.message for each in records.findings if each.severity is Severity.ERROR)
        if not merged.graph:
            raise ScartError(" ".join(["Nothing was saved, as no record could be read.", *faults[:1]]))
        save_records(merged.graph, path)
        unread = [f"{count(len(faults), 'part')} could not be read. {faults[0]}"] if faults else []
        return [*merged.warnings[:1], *unread]

    def _lay_out(self) -> GridState:
        records, repairer = self._set, self._set.repairer
        self._counts = lru_cache(8)(self._count)
        self._apply_filter()
        files, sample = records.files, self._shown[:: len(self._shown) // _SAMPLED_ROWS + 1]
        names = {files[at].text(row, FILE) for at, row in (*sample, *self._shown[-1:])}
        columns = [FILE] * (len(names) > 1) + list(dict.fromkeys(c for each in files for c in each.columns))
        places = Counter(column.usage for column in columns)
        unmatched: dict[str, UnmatchedColumn] = {}
        for source in [each.source for each in files if each.source][:_MOST_TABLES]:
            found = unmatched_columns(source, repairer.document, repairer.profile, records.options)
            unmatched |= {each.heading: each for each in found}
        self._unmatched, self._columns = list(unmatched.values()), []
        for column in columns:
            field = repairer.fields.get(column.usage)
            lengths = sorted(len(self._text(row, column)) for row in sample) or [0]
            # A step that names the field suits any export, but would reach the field's other columns too.
            name = field.name if field and places[column.usage] == 1 else column.heading
            self._columns.append(
                GridColumn(column, field.field if field else None, name, lengths[len(lengths) * 9 // 10])
            )
        return self.state()

    def _text(self, row: RowId, column: Column) -> str:
        text = self._set.files[row[0]].text(row[1], column) or ""
        return Path(text).name if column == FILE else text

    def _row(self, row: RowId) -> GridRow:
        file, by_column = self._set.files[row[0]], defaultdict[Column | None, list[Finding]](list)
        findings = sorted(file.findings.get(row[1], ()), key=lambda each: _GRAVITY(each.severity))
        for finding in findings:
            by_column[file.column_of(row[1], finding)].append(finding)
        cells = []
        for column in (each.key for each in self._columns):
            values, found = file.values(row[1], column), by_column.get(column, [])
            meant = _value_meant(values or [], found[0]) if found else None
            cells.append(Cell(self._text(row, column), values, found, meant))
        return GridRow(row, file.number(row[1]), cells, findings)

    def _count(self, column: Column, version: int) -> Counter[str]:
        """In how many records each value is. The empty text stands for none."""
        counts = Counter[str]()
        for file in (each for each in self._set.files if column == FILE or column in each.columns):
            for row in file.rows():
                if (values := file.values(row, column)) is not None:
                    counts.update(dict.fromkeys(values or [""], 1))
        return counts

    def _matching(self, wanted: Filter) -> list[RowId]:
        files, words = self._set.files, fold(wanted.text)
        rows = [(at, row) for at, file in enumerate(files) for row in file.rows()]
        self._total = len(rows)
        if wanted.rule:
            rows = [
                (at, row)
                for at, row in rows
                if any((e.severity, e.label, e.rule) == wanted.rule for e in files[at].findings.get(row, ()))
            ]
        if wanted.value:
            column, text = wanted.value
            held = ((row, files[row[0]].values(row[1], column)) for row in rows)
            rows = [row for row, values in held if values is not None and text in (values or [""])]
        if words:
            rows = [
                (at, row)
                for at, row in rows
                if words in fold("\n".join(files[at].text(row, each) or "" for each in files[at].columns))
            ]
        if wanted.order:
            column, is_descending = wanted.order
            rows.sort(key=lambda row: _sort_key(self._text(row, column)), reverse=is_descending)
        return rows

    def _apply_filter(self) -> None:
        self._shown, self._view = self._matching(self._filter), next(self._serials)

    def _refresh(self) -> GridState:
        """Once nothing passes the filter, its work is done."""
        before = self._shown, self._view
        self._apply_filter()
        if not self._shown:
            self._filter = Filter(order=self._filter.order)
            self._apply_filter()
        if self._shown == before[0]:
            self._view = before[1]
        return self.state()

    def _rows_in(self, cells: CellRange) -> list[RowId]:
        if cells.row:
            return [cells.row]
        if cells.view != self._view:
            raise ScartError("Nothing was done, as the rows changed meanwhile. Select them again.")
        return self._shown[cells.first : cells.last + 1]

    def _revision(self, request: RepairRequest) -> Revision:
        """What is applied is what was previewed."""
        version, held = self._set.version, self._previewed
        if held and held[:2] == (request, version):
            return held[2]
        rows = _by_file(self._matching(Filter(value=request.only))) if request.only else None
        revision = self._set.repair(request.steps, certain=request.is_certain_too, rows=rows)
        self._previewed = request, version, revision
        return revision


def _repairer(reading: Reading) -> Repairer:
    validator = Validator(
        reading.document, [reading.profile], languages=reading.languages, lookup=reading.lookup
    )
    return Repairer(reading.document, reading.profile, validator)


def _by_file(rows: Iterable[RowId]) -> Rows:
    grouped = defaultdict(list)
    for number, row in rows:
        grouped[number].append(row)
    return grouped


def _value_meant(values: Sequence[str], finding: Finding) -> str | None:
    """Which of a cell's values a finding is about: the empty text for a missing one, None for them all."""
    if finding.value is None:
        return None if values else ""
    text = text_of(finding.value)
    return text if text in values else values[0] if len(values) == 1 else None


def _sort_key(text: str) -> tuple[int, str]:
    """Whole numbers come first, by their size."""
    return (len(text) - (1 << 30) if text.isdecimal() else 0), fold(text)
