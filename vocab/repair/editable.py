"""A file of records as rows and columns that can be edited, whether it is a table or holds graphs."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import zip_longest
from pathlib import Path
from typing import Any, NamedTuple

from vocab.errors import ScartError
from vocab.files import Source, is_url
from vocab.findings import Finding
from vocab.model import Obligation
from vocab.rdf.terms import is_blank, text_of
from vocab.records.inputs import RecordReader, Records
from vocab.records.options import ReadOptions
from vocab.repair.fields import FieldRepairer
from vocab.repair.files import GraphFile, TableFile, open_record_file
from vocab.repair.plans import Correction, Plan
from vocab.repair.recipes import Step, several
from vocab.repair.repairer import Repairer
from vocab.repair.survey import RecordValues
from vocab.repair.tables import RecordTable, RowKey, TableEdit
from vocab.tables.rewriting.edits import Renumbering, SheetEdit
from vocab.tables.sheets import as_shown, column_letters

# The findings of so many changed rows are worked out at once. More wait for the next whole check.
_CHECKED_AT_ONCE = 200
_FEW_FIELDS = 25

#: Something to validate, with the way to find the row of each of its findings.
Unit = tuple[Records, Callable[[Finding], int | None]]


class Column(NamedTuple):
    heading: str
    #: The usage of the field that it holds, if it holds one.
    usage: str = ""
    #: How many columns before it are the same. It is -1 for what is said about a record, and not in it.
    repeat: int = 0


FILE, RECORD = Column("File", repeat=-1), Column("Record", repeat=-1)


class EditsInTheWayError(ScartError):
    """The file would now be read differently, so the edits made to it would not fit."""


@dataclass(slots=True)
class FileEdit:
    #: What the file's `apply` takes.
    change: Any
    corrections: list[Correction] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


class EditableFile(ABC):
    """Rows are numbered from 0. Only `apply` changes anything."""

    def __init__(
        self, location: str, source: Source | None, repairer: Repairer, options: ReadOptions
    ) -> None:
        self.location, self.source, self._repairer, self._options = location, source, repairer, options
        self.columns: list[Column] = []
        self.findings: dict[int, list[Finding]] = {}
        #: Why it cannot be written in its own format, if it cannot. It completes "… since".
        self.why_unwritten = ""

    @property
    def name(self) -> str:
        return self.location if is_url(self.location) else Path(self.location).name

    @abstractmethod
    def rows(self) -> Sequence[int]: ...

    @abstractmethod
    def number(self, row: int) -> int:
        """What a spreadsheet shows beside the row; or the record's position in its file."""

    @abstractmethod
    def text(self, row: int, column: Column) -> str | None:
        """None where the row has no such cell."""

    @abstractmethod
    def values(self, row: int, column: Column) -> list[str] | None: ...

    @abstractmethod
    def resource(self, row: int) -> str: ...

    @abstractmethod
    def column_of(self, row: int, finding: Finding) -> Column | None: ...

    @abstractmethod
    def records(self) -> Iterator[RecordValues]:
        """For a `Survey`."""

    @abstractmethod
    def units(self) -> Iterator[Unit]:
        """The records as they would be saved. Edits made after the call do not show in them."""

    @abstractmethod
    def repair(self, plan: Plan, rows: Collection[int] | None = None) -> FileEdit: ...

    @abstractmethod
    def set_values(
        self, rows: Collection[int], columns: Sequence[Column], values: Sequence[str]
    ) -> FileEdit: ...

    @abstractmethod
    def remove(self, rows: Collection[int]) -> FileEdit: ...

    @abstractmethod
    def apply(self, change: Any) -> Any:
        """Returns the change that undoes it."""

    @abstractmethod
    def to_bytes(self) -> bytes: ...

    @abstractmethod
    def read_again(self, repairer: Repairer, options: ReadOptions) -> EditableFile:
        """With its edits, and so that their inverses still apply. Raises `EditsInTheWayError`."""

    def _in_the_way(self) -> EditsInTheWayError:
        return EditsInTheWayError(f"{self.name} has to be read afresh, which its edits would not survive.")


def open_editable(location: str, repairer: Repairer, options: ReadOptions) -> EditableFile:
    """What cannot be read becomes a finding."""
    opened = open_record_file(location, repairer, options)
    if isinstance(opened, TableFile):
        return EditableTable(location, opened.table, options)
    return EditableGraphs(location, _Graphs(opened.source, opened.units), repairer, options)


class EditableTable(EditableFile):
    def __init__(self, location: str, table: RecordTable, options: ReadOptions) -> None:
        super().__init__(location, table.source, table.repairer, options)
        self._table, self._keys = table, list(table.keys())
        self._rows = {key: row for row, key in enumerate(self._keys)}
        self._edited = TableEdit()
        #: For each sheet, the position of each of its columns.
        self._positions: list[dict[Column, int]] = []
        for sheet in table.sheets:
            header, positions, seen = sheet.layout.header, dict[Column, int](), Counter[Column]()
            for at in range(max(len(row.cells) for row in (header, *sheet.rows))):
                usage = sheet.columns[at].target.field.usage if at in sheet.columns else ""
                column = Column(as_shown(header.cell(at)) or column_letters(at), usage)
                positions[column._replace(repeat=seen[column])] = at
                seen[column] += 1
            self._positions.append(positions)
        self.columns = list(dict.fromkeys(column for each in self._positions for column in each))

    def rows(self) -> Sequence[int]:
        removed = self._table.removed
        return [row for row, key in enumerate(self._keys) if key not in removed]

    def number(self, row: int) -> int:
        return self._table.row(self._keys[row]).number

    def text(self, row: int, column: Column) -> str | None:
        key = self._keys[row]
        if column == FILE:
            return self._table.sheets[key.sheet].layout.file
        at = self._positions[key.sheet].get(column)
        return None if at is None else as_shown(self._table.row(key).cell(at))

    def values(self, row: int, column: Column) -> list[str] | None:
        key = self._keys[row]
        if not column.usage or (at := self._positions[key.sheet].get(column)) is None:
            return None if (text := self.text(row, column)) is None else [text] * bool(text)
        return self._table.sheets[key.sheet].values[at].split(self._table.row(key).cell(at))

    def resource(self, row: int) -> str:
        key = self._keys[row]
        return self._table.sheets[key.sheet].layout.read(self._table.row(key), {}).resource

    def column_of(self, row: int, finding: Finding) -> Column | None:
        named = [each for each in self._positions[self._keys[row].sheet] if each.heading == finding.column]
        value = text_of(finding.value or "")
        return max(named, key=lambda each: value in (self.text(row, each) or ""), default=None)

    def records(self) -> Iterator[RecordValues]:
        name = self.location
        return (each._replace(key=(name, each.key), file=name) for each in self._table.records())

    def units(self) -> Iterator[Unit]:
        table, rows = self._table, dict[tuple[str, int | None], int]()
        source, edits = replace(table.source, data=table.to_bytes()), [SheetEdit() for _ in table.sheets]
        for key in table.removed:
            edits[key.sheet].removed.add(table.row(key).number)
        moves = list(map(Renumbering, edits))
        for row, key in enumerate(self._keys):
            if span := moves[key.sheet].span(number := table.row(key).number, number):
                rows[table.sheets[key.sheet].layout.file, span[0]] = row
        reader = RecordReader(self._repairer.document, self._repairer.profile, self._options)
        return ((unit, lambda found: rows.get((found.file, found.row))) for unit in reader.read(source))

    def repair(self, plan: Plan, rows: Collection[int] | None = None) -> FileEdit:
        edit = self._table.preview(plan, None if rows is None else (self._keys[row] for row in rows))
        return FileEdit(edit, edit.corrections, edit.notes)

    def set_values(self, rows: Collection[int], columns: Sequence[Column], values: Sequence[str]) -> FileEdit:
        edit = TableEdit()
        for key in (self._keys[row] for row in rows):
            for at in (self._positions[key.sheet].get(each) for each in columns):
                if at is not None and (cell := self._table.cell_with(key, at, values)) is not None:
                    edit.cells.setdefault(key, {})[at] = cell
        return FileEdit(edit)

    def remove(self, rows: Collection[int]) -> FileEdit:
        return FileEdit(TableEdit(removed={self._keys[row]: True for row in rows}))

    def apply(self, change: TableEdit) -> TableEdit:
        inverse = self._table.apply(change)
        self._edited.removed |= change.removed
        for key, cells in change.cells.items():
            self._edited.cells.setdefault(key, {}).update(cells)
        changed: set[RowKey] = {*change.cells, *change.removed}
        for key in changed:
            is_checked = len(changed) <= _CHECKED_AT_ONCE and key not in self._table.removed
            if is_checked and (found := self._table.findings(key)):
                self.findings[self._rows[key]] = found
            else:
                self.findings.pop(self._rows[key], None)
        return inverse

    def to_bytes(self) -> bytes:
        return self._table.to_bytes()

    def read_again(self, repairer: Repairer, options: ReadOptions) -> EditableFile:
        def numbers(table: RecordTable) -> list[tuple[str, list[int]]]:
            return [(each.layout.sheet, [row.number for row in each.rows]) for each in table.sheets]

        try:
            table = RecordTable(self._table.source, repairer, options)
        except ScartError:
            raise self._in_the_way() from None
        if options.encoding != self._options.encoding or numbers(table) != numbers(self._table):
            raise self._in_the_way()
        again = EditableTable(self.location, table, options)
        again.apply(self._edited)
        return again


class _Graphs(NamedTuple):
    """One state of a file that is no table. It has a source as long as it can be written back."""

    source: Source | None
    units: Sequence[Records]
    why_unwritten: str = ""


class EditableGraphs(EditableFile):
    """A row for each record, with the fields of what is nested in it."""

    def __init__(self, location: str, state: _Graphs, repairer: Repairer, options: ReadOptions) -> None:
        super().__init__(location, state.source, repairer, options)
        self._show(state)
        filled = {usage for each, _, _ in self._records for usage, texts in each.values.items() if texts}
        lacking = {usage for each, _, _ in self._records for usage in each.missing}
        is_small = len(filled | lacking) <= _FEW_FIELDS
        self.columns = [RECORD] * bool(self._records) + [
            Column(each.name, usage)
            for usage, each in repairer.fields.items()
            if usage in filled
            or (usage in lacking and (is_small or each.field.obligation is not Obligation.OPTIONAL))
        ]

    def _show(self, state: _Graphs) -> None:
        file = GraphFile(self.location, state.source, state.units, self._repairer, self._options)
        keyed: Iterator[tuple[RecordValues, Any]] = ((each, each.key) for each in file.records())
        #: Each with the number of its unit, and its node.
        self._records: list[tuple[RecordValues, int, str]] = [(each, key[1], key[2]) for each, key in keyed]
        self._state, self._file, self.why_unwritten = state, file, state.why_unwritten

    def rows(self) -> Sequence[int]:
        return range(len(self._records))

    def number(self, row: int) -> int:
        return row + 1

    def text(self, row: int, column: Column) -> str | None:
        return None if (values := self.values(row, column)) is None else " | ".join(values)

    def values(self, row: int, column: Column) -> list[str] | None:
        record, number, node = self._records[row]
        if column == FILE:
            return [self._state.units[number].file]
        if column == RECORD:
            return [name] if (name := self._state.units[number].name or node * (not is_blank(node))) else []
        if column not in self.columns:
            return None
        return list(record.values.get(column.usage, ())) or ([] if column.usage in record.missing else None)

    def resource(self, row: int) -> str:
        return self._records[row][2]

    def column_of(self, row: int, finding: Finding) -> Column | None:
        return next((each for each in self.columns if each.usage == finding.usage), None)

    def records(self) -> Iterator[RecordValues]:
        return (each for each, _, _ in self._records)

    def units(self) -> Iterator[Unit]:
        rows = {(number, node): row for row, (_, number, node) in enumerate(self._records)}

        def row_of(number: int, unit: Records, finding: Finding) -> int | None:
            return rows.get((number, unit.resource or finding.record))

        return ((unit, partial(row_of, number, unit)) for number, unit in enumerate(self._state.units))

    def repair(self, plan: Plan, rows: Collection[int] | None = None) -> FileEdit:
        only = defaultdict(set)
        for _, number, node in (self._records[row] for row in rows or ()):
            only[number].add(node)
        done = self._file.correct(plan, None if rows is None else only)
        if not done.corrections:
            return FileEdit(None, notes=done.notes)
        if done.data is None or self._state.source is None:
            state = _Graphs(None, done.units, self.why_unwritten or done.why_unwritten)
        else:
            source = replace(self._state.source, data=done.data)
            reader = RecordReader(self._repairer.document, self._repairer.profile, self._options)
            state = _Graphs(source, list(reader.read(source)))
        return FileEdit(state, done.corrections, done.notes)

    def set_values(self, rows: Collection[int], columns: Sequence[Column], values: Sequence[str]) -> FileEdit:
        """As a recipe for those records alone, so that a value keeps its language and its place."""
        steps: dict[tuple[Step, ...], list[int]] = defaultdict(list)
        fields = self._repairer.fields
        for row in rows:
            cells = ((each, self.values(row, each)) for each in columns if each.usage)
            own = (
                s for each, old in cells if old is not None for s in _steps(fields[each.usage], old, values)
            )
            steps[tuple(own)].append(row)
        if values and len(steps) > 1:
            raise ScartError(f"In {self.name}, only cells that have the same values can be set together.")
        plan = Plan(self._repairer, dict.fromkeys(step for each in steps for step in each), certain=False)
        return self.repair(plan, rows)

    def remove(self, rows: Collection[int]) -> FileEdit:
        raise ScartError(f"{self.name} is not a table, so its records cannot be removed here.")

    def apply(self, change: _Graphs) -> _Graphs:
        before, records, findings = self._state, self._records, self.findings
        self._show(change)
        self.findings = {
            row: found for row, found in findings.items() if self._records[row : row + 1] == [records[row]]
        }
        return before

    def to_bytes(self) -> bytes:
        if self._state.source is None:
            raise ScartError(f"{self.name} cannot be saved, since {self.why_unwritten}.")
        return self._state.source.data

    def read_again(self, repairer: Repairer, options: ReadOptions) -> EditableFile:
        if options != self._options:
            raise self._in_the_way()
        return EditableGraphs(self.location, self._state, repairer, options)


def _steps(of: FieldRepairer, old: Sequence[str], typed: Sequence[str]) -> Iterator[Step]:
    """What turns one list of a field's values into another."""
    new = [
        v for each in typed for v in ([each] if each in old or "||" not in each else of.reader.parts(each))
    ]
    gone = [each for each in dict.fromkeys(old) if each not in new]
    come = [each for each in new if each not in old]
    if not gone and come:
        gone, come = [old[-1] if old else ""], [*old[-1:], *come]
    groups = [[each] for each in come[: len(gone) - 1]] + [come[len(gone) - 1 :]]
    for text, values in zip_longest(gone, groups if gone else []):
        yield Step(of.name, text, several(values or ()))
