"""A table of records held in memory, to be repaired or edited and then saved in its own format."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

from vocab.files import Source
from vocab.findings import Finding
from vocab.limits import DEFAULT_LIMITS, Limits
from vocab.records.crosswalks.columns import ColumnCrosswalk
from vocab.records.options import DEFAULT_OPTIONS, ReadOptions
from vocab.records.tables.layouts import LayoutFinder
from vocab.records.tables.reading import LinkedRows
from vocab.records.tables.rows import Column, Layout
from vocab.repair.cells import CellValues
from vocab.repair.fields import Reason
from vocab.repair.plans import Correction, FieldPlan, Outcome, Plan
from vocab.repair.recipes import Step
from vocab.repair.repairer import Repairer, added_findings
from vocab.repair.survey import RecordValues, removed_records
from vocab.tables.csv_writer import guarded
from vocab.tables.reading import table_format
from vocab.tables.rewriting import SheetEdit, rewrite_table, rich_cells
from vocab.tables.rewriting.text import indented_cells
from vocab.tables.sheets import Number, Padded, Row, TypedCell, as_shown, column_letters, filled_row, trimmed
from vocab.wording import count, listing, quoted

_NUMBER = re.compile(r"-?(0|[1-9][0-9]{0,14})(\.[0-9]*[1-9])?")
_DSPACE_HEADING = re.compile(r"dc(terms)?\.\w+")


class RowKey(NamedTuple):
    """Indexes into `RecordTable.sheets` and that sheet's `rows`. They never shift."""

    sheet: int
    row: int


@dataclass(slots=True)
class TableEdit:
    #: For each row, the new text by column position.
    cells: dict[RowKey, dict[int, str]] = field(default_factory=dict)
    #: Rows to remove (True) or to bring back (False).
    removed: dict[RowKey, bool] = field(default_factory=dict)
    corrections: list[Correction] = field(default_factory=list)
    #: What the plan would have changed, and could not.
    notes: list[str] = field(default_factory=list)

    def __bool__(self) -> bool:
        return bool(self.cells or self.removed)


class RecordSheet:
    """Its rows have their cells as the file has them, stray spaces included."""

    def __init__(self, layout: Layout, rows: list[Row], repairer: Repairer, separator: str | None) -> None:
        self.layout, self.rows = layout, rows
        times = Counter(each.position for each in layout.columns)
        #: The columns that hold one field of the profile, by position.
        self.columns = {
            each.position: each
            for each in sorted(layout.columns, key=lambda each: each.position)
            if times[each.position] == 1 and each.target.field.usage in repairer.fields
        }
        mark = self._usual_mark()
        self.values = {at: CellValues(each.reader, separator, mark) for at, each in self.columns.items()}
        #: The columns that hold the same field of the same thing.
        self.groups: dict[tuple[tuple[tuple[str, int], ...], str], list[Column]] = defaultdict(list)
        for column in self.columns.values():
            self.groups[_path(column), column.target.field.usage].append(column)

    def describes(self, row: Row, path: tuple[tuple[str, int], ...]) -> bool:
        """Whether a row says anything of the nested thing at `path`."""
        within = (
            each for (other, _), group in self.groups.items() if other[: len(path)] == path for each in group
        )
        return not path or any(trimmed(row.cell(each.position)) for each in within)

    def _usual_mark(self) -> str:
        if any(_DSPACE_HEADING.match(each.heading) for each in self.columns.values()):
            return "||"
        barred = (cell for row in self.rows for at in self.columns if "|" in (cell := row.cell(at)))
        return "||" if "||" in next(barred, "") else "|"


class RecordTable:
    """`preview` changes nothing, and `apply` returns the edit that undoes it."""

    def __init__(
        self,
        source: Source,
        repairer: Repairer,
        options: ReadOptions = DEFAULT_OPTIONS,
        limits: Limits = DEFAULT_LIMITS,
    ) -> None:
        self.source, self.repairer = replace(source, encoding=options.encoding), repairer
        self.notes: list[str] = []
        document, shapes, separator = repairer.document, repairer.shapes, options.separator
        rules = ColumnCrosswalk(options.crosswalk, document, shapes, separator) if options.crosswalk else None
        self._finder = LayoutFinder(self.source, document, shapes, separator, limits, rules)
        self._format = table_format(self.source)
        self.sheets = [
            RecordSheet(layout, self._as_stored(layout, rows), repairer, separator)
            for layout, rows in self._finder.sheets(self.notes)
        ]
        self.headings = [column.heading for sheet in self.sheets for column in sheet.columns.values()]
        self.removed: set[RowKey] = set()
        self._original: dict[RowKey, Row] = {}
        self._linked = LinkedRows(self._read_sheets, shapes)

    def row(self, key: RowKey) -> Row:
        return self.sheets[key.sheet].rows[key.row]

    def keys(self) -> Iterator[RowKey]:
        """Those of the rows that have not been removed."""
        for number, sheet in enumerate(self.sheets):
            yield from (
                key for at in range(len(sheet.rows)) if (key := RowKey(number, at)) not in self.removed
            )

    def plan(self, recipe: Iterable[Step] = (), *, certain: bool = True) -> Plan:
        """One whose steps may name this table's headings."""
        return Plan(self.repairer, recipe, certain=certain, headings=self.headings)

    def records(self, keys: Iterable[RowKey] | None = None) -> Iterator[RecordValues]:
        """For a `Survey`."""
        for key in self.keys() if keys is None else keys:
            sheet, row = self.sheets[key.sheet], self.row(key)
            values: dict[str, list[str]] = {}
            missing = []
            for (path, usage), columns in sheet.groups.items():
                if texts := [
                    t for c in columns for t in sheet.values[c.position].split(row.cell(c.position))
                ]:
                    values[usage] = values[usage] + texts if usage in values else texts
                elif sheet.describes(row, path):
                    missing.append(usage)
            yield RecordValues(key, values, missing)

    def findings(self, key: RowKey, cells: dict[int, str] | None = None) -> list[Finding]:
        """Those of one row, as it is or with other `cells`. They leave out an identifier that rows share."""
        row = _changed(self.row(key), cells or {})
        if (read := filled_row(*row)) is None:
            return []
        record = self._linked.read(self.sheets[key.sheet].layout, read, [])
        validate = self.repairer.validator.validate
        report = validate(record.graph, record.file, resource=record.resource, shape=record.shape)
        return record.locate(report.findings)

    def cell_with(self, key: RowKey, position: int, typed: Sequence[str]) -> str | None:
        """The cell with these values in place of its own. None if that changes nothing."""
        cell, cells = self.row(key).cell(position), self.sheets[key.sheet].values.get(position)
        if cells is None:
            text = "||".join(typed)
        else:
            old = cells.split(cell)
            new = [value for each in typed for value in ([each] if each in old else cells.split(each))]
            text = cells.join(cell, old, [[each] for each in new] if len(new) == len(old) else [new])
        return None if text == cell else _typed_like(cell, text)

    def preview(self, plan: Plan, keys: Iterable[RowKey] | None = None) -> TableEdit:
        """What a plan would do to all rows, or to some."""
        edit, chosen = TableEdit(), list(self.keys() if keys is None else keys)
        removed = removed_records(plan, self.records(chosen))
        repairs = [_SheetRepair(sheet, plan) for sheet in self.sheets]
        fallbacks = [_SheetRepair(sheet, plan.recipe_alone) for sheet in self.sheets]
        left: dict[str, list[str]] = defaultdict(list)
        for key in chosen:
            row, repair = self.row(key), repairs[key.sheet]
            if key in removed:
                step, text = removed[key]
                edit.removed[key] = True
                edit.corrections.append(
                    repair.placed(row, "", step.field, text, Outcome((), Reason.RECIPE, step))
                )
                continue
            changes = repair.row(row)
            if changes and plan.is_certain_too and self.repairer.relates_values:
                changes = self._no_worse(key, changes, fallbacks[key.sheet].row(row))
            for position, (text, corrections) in changes.items():
                if why := self._why_left(key, position, text, corrections):
                    left[why].append(f"{column_letters(position)}{row.number}")
                else:
                    edit.cells.setdefault(key, {})[position] = text
                    edit.corrections += corrections
        edit.notes += (
            f"{self.source.name}: {count(len(cells), 'cell was', 'cells were')} not repaired, "
            f"since {why}: {listing(cells)}."
            for why, cells in left.items()
        )
        edit.notes += self._columns_lacking(plan)
        return edit

    def apply(self, edit: TableEdit) -> TableEdit:
        inverse = TableEdit(removed={key: key in self.removed for key in edit.removed})
        for key, cells in edit.cells.items():
            row = self.row(key)
            self._original.setdefault(key, row)
            inverse.cells[key] = {position: row.cell(position) for position in cells}
            self.sheets[key.sheet].rows[key.row] = _changed(row, cells)
        for key, is_removed in edit.removed.items():
            (self.removed.add if is_removed else self.removed.discard)(key)
        self._linked = LinkedRows(self._read_sheets, self.repairer.shapes)
        return inverse

    def to_bytes(self) -> bytes:
        """The file that it was read from, with every edit so far, for `write_atomically`."""
        edits = [SheetEdit() for _ in self.sheets]
        for key, original in self._original.items():
            cells = enumerate(self.row(key).cells)
            edits[key.sheet].cells[original.number] = {
                at: each for at, each in cells if each != original.cell(at)
            }
        for key in self.removed:
            edits[key.sheet].removed.add(self.row(key).number)
        by_name = {sheet.layout.sheet: edit for sheet, edit in zip(self.sheets, edits, strict=True)}
        return rewrite_table(self.source, by_name, self._finder.is_heading)

    def _as_stored(self, layout: Layout, rows: Iterable[Row]) -> list[Row]:
        stored = {
            row.number: row for row in (filter(layout.assigned.is_wanted, rows) if layout.assigned else rows)
        }
        for row in stored.values():
            if Padded in map(type, row.cells):
                is_data = self._format != "md"
                row.cells[:] = [
                    (c.untrimmed if is_data else str(c)) if type(c) is Padded else c for c in row.cells
                ]
        if self._format == "csv":
            indented = list(indented_cells(self.source, self._finder.is_heading))
            # Where the headings too have a space after each comma, that is how the file is laid out.
            is_layout = sum(number == layout.header.number for number, _, _ in indented) * 2 >= len(
                layout.header.cells
            )
            for number, position, text in () if is_layout else indented:
                if number in stored and trimmed(text) == trimmed(stored[number].cell(position)):
                    stored[number] = _changed(stored[number], {position: text})
        return list(stored.values())

    def _read_sheets(self) -> Iterator[tuple[Layout, Iterator[Row]]]:
        for number, sheet in enumerate(self.sheets):
            rows = (row for at, row in enumerate(sheet.rows) if (number, at) not in self.removed)
            yield sheet.layout, filter(None, (filled_row(*row) for row in rows))

    def _no_worse(self, key: RowKey, changes: _Changes, by_recipe: _Changes) -> _Changes:
        """A row forgoes its certain repairs if they would break a rule on several values together."""

        def findings(of: _Changes) -> list[Finding]:
            return self.findings(key, {position: text for position, (text, _) in of.items()})

        return (
            by_recipe
            if (after := findings(changes)) and added_findings(findings(by_recipe), after)
            else changes
        )

    @cached_property
    def _rich_cells(self) -> dict[str, set[tuple[int, int]]]:
        return rich_cells(self.source)

    def _why_left(self, key: RowKey, position: int, text: str, corrections: list[Correction]) -> str:
        row, layout = self.row(key), self.sheets[key.sheet].layout
        if any(map(trimmed, row.cells[len(layout.header.cells) :])):
            return "the row has more cells than there are headings"
        if (row.number, position) in self._rich_cells.get(layout.sheet, ()):
            return "a formula, a link or mixed formatting would be lost"
        if self._format == "csv" and guarded(text) != text and not any(each.step for each in corrections):
            return "a spreadsheet would take the text for a formula"
        return ""

    def _columns_lacking(self, plan: Plan) -> Iterator[str]:
        held = {usage for sheet in self.sheets for _, usage in sheet.groups}
        for name in dict.fromkeys(each.field for each in plan.recipe if each.new and not each.old):
            if (usages := self.repairer.named(name)) and held.isdisjoint(usages):
                yield f"{self.source.name} has no column for {quoted(name)}. To have it filled in, add one."


#: The new text of each changed cell of a row, with what was changed in it.
_Changes = dict[int, tuple[str, list[Correction]]]


class _SheetRepair:
    def __init__(self, sheet: RecordSheet, plan: Plan) -> None:
        self._sheet = sheet
        self._plans: dict[int, FieldPlan] = {
            position: plan.for_field(each.target.field.usage, each.target.language, each.heading)
            for position, each in sheet.columns.items()
        }
        # An author may be the editor too, so only numbered columns of one name can repeat each other.
        self._series = {
            at: (each.target.language, re.sub(r"[\W\d_]", "", each.heading))
            for at, each in sheet.columns.items()
        }
        self._titles = [position for position, each in self._plans.items() if each.field.is_title]

    def row(self, row: Row) -> _Changes:
        changes: _Changes = {}
        for (path, _), columns in self._sheet.groups.items():
            seen: dict[object, set[str]] = {}
            for column in columns:
                if cell := row.cell(column.position):
                    self._cell(
                        row, column, cell, seen.setdefault(self._series[column.position], set()), changes
                    )
            if not any(seen.values()) and self._sheet.describes(row, path):
                self._fill(row, columns, changes)
        return changes

    def placed(self, row: Row, heading: str, name: str, old: str, outcome: Outcome) -> Correction:
        layout = self._sheet.layout
        title = next(filter(None, map(row.cell, self._titles)), "")
        where = layout.file, trimmed(layout.identifier(row)), trimmed(as_shown(title)), row.number, heading
        return Correction(name, old, outcome.values, outcome.reason or Reason.SPACES, outcome.step, *where)

    def _cell(self, row: Row, column: Column, cell: str, seen: set[str], changes: _Changes) -> None:
        plan, values = self._plans[column.position], self._sheet.values[column.position]
        old = values.split(cell)
        outcomes = plan.outcomes(old, seen)
        changed = [(text, outcome) for text, outcome in zip(old, outcomes, strict=True) if outcome.reason]
        if isinstance(cell, TypedCell):
            # How a date or a number looks is a matter of the cell's format.
            if not any(outcome.step for outcome in outcomes):
                return
        elif not changed and (not plan.is_certain_too or old == [cell]):
            return
        text = values.join(cell, old, [outcome.values for outcome in outcomes])
        if not changed:
            if text == cell or "".join(text.split()) != "".join(trimmed(cell).split()):
                return
            changed = [(cell, Outcome((text,) if text else ()))]
        changes[column.position] = (
            _typed_like(cell, text),
            [self.placed(row, column.heading, plan.field.name, *e) for e in changed],
        )

    def _fill(self, row: Row, columns: list[Column], changes: _Changes) -> None:
        for column in sorted(columns, key=lambda each: each.target.is_near):
            plan = self._plans[column.position]
            if plan.default and plan.default.values:
                _, earlier = changes.get(column.position, ("", []))
                text = self._sheet.values[column.position].join("", [""], [plan.default.values])
                added = self.placed(row, column.heading, plan.field.name, "", plan.default)
                changes[column.position] = text, [*earlier, added]
                return


def _typed_like(cell: str, text: str) -> str:
    return Number(text) if isinstance(cell, Number) and _NUMBER.fullmatch(text) else text


def _path(column: Column) -> tuple[tuple[str, int], ...]:
    return tuple((step.field.usage, step.number) for step in column.target.path)


def _changed(row: Row, cells: dict[int, str]) -> Row:
    width = max(len(row.cells), max(cells, default=0) + 1)
    return Row(row.number, [cells.get(position, row.cell(position)) for position in range(width)])
