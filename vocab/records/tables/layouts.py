"""Finding a sheet's headings, the shape that they fit best, and the field of each column."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Protocol

from vocab.errors import InputError
from vocab.files import Source
from vocab.forms.fields import ShapeForm
from vocab.limits import Limits
from vocab.model import Document, Shape
from vocab.rdf.namespaces import compact
from vocab.records.tables.cells import CellReader
from vocab.records.tables.headings import REVISION_HEADING, HeadingMatcher, Target, names_record
from vocab.records.tables.inferred_fields import guess_target
from vocab.records.tables.non_data_rows import record_rows
from vocab.records.tables.rows import AssignedColumns, Column, Layout
from vocab.records.tables.shapes import GUIDE_SHEET, distinct, sheet_names
from vocab.tables.reading import read_sheets
from vocab.tables.sheets import Row, Sheet, as_shown, column_letters, heading_key
from vocab.wording import NotRead, did_you_mean, listing, printable, quoted

_LOOK_UP_SHEET = re.compile(r"lists?|look.?ups?|vocab\w*|values|codes|terms|drop.?downs?|pick.?lists?", re.I)


class ColumnRules(Protocol):
    """A crosswalk, which has the first say on the columns that it names."""

    def names(self, heading: str) -> bool: ...

    def apply(self, headings: Sequence[str], shape: ShapeForm | None) -> AssignedColumns: ...


class LayoutFinder:
    """With no shapes, every column is taken as a field of its own."""

    def __init__(
        self,
        source: Source,
        document: Document,
        shapes: Mapping[str, ShapeForm],
        separator: str | None,
        limits: Limits,
        rules: ColumnRules | None = None,
    ) -> None:
        self._separator, self._rules = separator, rules
        self._source, self._document, self._shapes, self._limits = source, document, shapes, limits
        self._headings, self._sheet_names = HeadingMatcher(document, shapes), sheet_names(shapes.values())

    def sheets(self, notes: list[str]) -> Iterator[tuple[Layout, Iterator[Row]]]:
        """Each sheet of records, with the rows below its headings."""
        failures, left, found = [], list[str](), 0
        for sheet in read_sheets(self._source, notes, is_heading=self.is_heading, limits=self._limits):
            if sheet.name == GUIDE_SHEET or not sheet.peek():
                continue
            if sheet.hidden:
                if self._holds_records(sheet):
                    notes.append(
                        NotRead(f"{self._source.name}, {sheet.place()}: it is hidden, and was not read.")
                    )
                continue
            first, header = sheet.peek(), self._take_header(sheet)
            if header is None:
                failures.append(self._unmatched(sheet))
                # A sheet of one column is a read-me or a list. A wider one may be records, oddly headed.
                kind = NotRead if max(map(_width, first)) > 1 else str
                left.append(kind(f"{failures[-1]}. That sheet was not read."))
                continue
            remarks: list[str] = []
            layout = self._layout(sheet, header, f"sheet{found + 1}-" if found else "", remarks)
            if _is_look_up(sheet, layout, is_first=not found):
                cause = "it looks like a list of values to choose from, rather than records"
                failures.append(InputError(self._source.name, cause, place=sheet.place()))
                left.append(f"{failures[-1]}. That sheet was not read.")
                continue
            notes += remarks
            found += 1
            if any(row.number < header.number and _width(row) > max(2, _width(header) / 2) for row in first):
                notes.append(
                    NotRead(
                        f"{layout.file}: row {header.number} was taken as the headings, "
                        "and the rows above it were not read."
                    )
                )
            yield layout, record_rows(sheet, header, layout.file, notes)
        if not found:
            raise failures[0] if failures else InputError(self._source.name, "it is empty")
        notes += left

    def _holds_records(self, sheet: Sheet) -> bool:
        header = None if _LOOK_UP_SHEET.fullmatch(sheet.name) else self._take_header(sheet)
        return header is not None and not _is_look_up(
            sheet, self._layout(sheet, header, "", []), is_first=False
        )

    def unmatched(self) -> Iterator[tuple[ShapeForm, dict[str, str]]]:
        """For each sheet, its shape and the headings that match no field, each with one of its values."""
        for sheet in read_sheets(self._source, [], is_heading=self.is_heading, limits=self._limits):
            if sheet.hidden or sheet.name == GUIDE_SHEET or not sheet.peek():
                continue
            header = self._take_header(sheet) or _take_wide_row(sheet)
            layout, samples = self._layout(sheet, header, "", []), sheet.peek()
            examples = {
                str(as_shown(header.cells[at])): next(
                    (str(as_shown(r.cell(at))) for r in samples if r.cell(at)), ""
                )
                for at in layout.unmatched
                if header.cells[at]
            }
            if layout.shape and not _LOOK_UP_SHEET.fullmatch(sheet.name):
                yield layout.shape, examples

    def is_heading(self, cell: str) -> bool:
        if self._rules and self._rules.names(cell):
            return True
        return any(self._headings.resolve(cell, shape) for shape in self._shapes.values())

    def _take_header(self, sheet: Sheet) -> Row | None:
        if self._shapes:
            if not any(self.is_heading(cell) for row in sheet.peek() for cell in row.cells):
                return None
            found = sheet.take_header(lambda cell: self.is_heading(cell) or names_record(cell))
            return found[1] if found else None
        return _take_wide_row(sheet)

    def _unmatched(self, sheet: Sheet) -> InputError:
        rows, shape = sheet.peek(), next(each for each in self._shapes.values() if each.fields)
        header = next((row for row in rows if len(row.cells) > 1), rows[0])
        given = listing((quoted(cell, 30) for cell in header.cells if cell), most=4)
        wanted = listing((quoted(each.label) for each in shape.fields[:3]), "or")
        return InputError(
            self._source.name,
            f"none of its columns ({given}) is a field of the profile, such as {wanted}",
            place=sheet.place(header.number),
        )

    def _best_shape(self, sheet: Sheet, header: Row, file: str, notes: list[str]) -> ShapeForm | None:
        """The one with the most of the columns; of several, the one that the sheet or file is named after."""
        names = [heading_key(name).removesuffix("s") for name in (sheet.name, self._source.stem)]

        def fit(shape: ShapeForm) -> tuple[int, ...]:
            targets = [target for cell in header.cells if (target := self._headings.resolve(cell, shape))]
            label = heading_key(self._sheet_names[shape.iri]).removesuffix("s")
            assigned = self._rules.apply(header.cells, shape).fit if self._rules else 0
            return (
                assigned + sum(not each.is_near for each in targets),
                *(name == label for name in names),
                -sum(bool(each.rivals) for each in targets),
            )

        shapes = distinct(self._shapes.values())
        best = max(shapes, key=fit, default=None)
        if best and (
            others := [quoted(each.label) for each in shapes if each is not best and fit(each) == fit(best)]
        ):
            notes.append(
                f"{file}: its rows were read as {quoted(best.label)}, but fit {listing(others, most=3)} "
                "as well. To choose, name the file or sheet after the one that you mean."
            )
        return best

    def _layout(self, sheet: Sheet, header: Row, blank_prefix: str, notes: list[str]) -> Layout:
        file = f"{self._source.name}, {printable(sheet.place())}" if blank_prefix else self._source.name
        shape, samples = self._best_shape(sheet, header, file, notes), sheet.peek()
        columns: list[Column] = []
        unmatched: list[int] = []
        id_position = None
        headings = list(map(as_shown, header.cells))
        targets = _without_crowding(
            [self._headings.resolve(each, shape) if shape else None for each in headings]
        )
        assigned = self._rules.apply(headings, shape) if self._rules else None
        columns += (
            self._column(file, sheet, at, headings[at], target, notes)
            for at, target in (assigned.targets if assigned else ())
        )
        for position, (heading, target) in enumerate(zip(headings, targets, strict=True)):
            if heading == REVISION_HEADING or (assigned and position in assigned.claimed):
                continue
            if target is None and id_position is None and names_record(heading):
                id_position = position
            elif shape is None and heading:
                target = guess_target(heading, [row.cell(position) for row in samples], self._separator)
            elif target is None and (heading or any(row.cell(position) for row in samples)):
                unmatched.append(position)
            if target:
                columns.append(self._column(file, sheet, position, heading, target, notes))
        if near := [
            f"{quoted(c.heading)} as {quoted(c.target.field.label)}" for c in columns if c.target.is_near
        ]:
            notes.append(f"{file}: columns were read as the nearest field: {listing(near, most=20)}.")
        notes += (self._unread(file, header, position, shape) for position in unmatched)
        item = self._document.get(Shape, shape.iri) if shape else None
        forbidden = [position for position in unmatched if header.cells[position] and item and item.closed]
        columns.sort(key=lambda column: len(column.target.path))
        return Layout(
            file,
            blank_prefix,
            self._source.stem,
            shape,
            header,
            columns,
            id_position,
            forbidden,
            unmatched,
            assigned,
            sheet.name,
        )

    def _column(
        self, file: str, sheet: Sheet, position: int, heading: str, target: Target, notes: list[str]
    ) -> Column:
        if target.rivals:
            fields, prefixes = (target.field, *target.rivals), self._document.prefixes()
            names = [quoted(f"{heading} [{compact(each.properties[0], prefixes)}]") for each in fields]
            cause = f"the heading {quoted(heading)} fits several fields. Write {listing(names, 'or')}"
            raise InputError(file, cause, place=f"column {column_letters(position)}")
        reader = CellReader(
            self._document,
            target.field,
            target.language,
            comma_is_decimal=sheet.separator == ";",
            separator=self._separator,
        )
        if reader.lacks_language:
            notes.append(
                f"{file}: {quoted(heading)} needs a language, so text without one was tagged "
                "as undetermined (und). "
                f"State it in the heading, as in {quoted(heading + ' (en)')}."
            )
        inner = [
            each for iri in target.field.shapes for each in self._shapes[iri].fields if each.takes_literals
        ]
        nested_heading = f"{heading.rstrip(' *')} > {inner[0].label}" if inner else ""
        return Column(position, heading, target, reader, nested_heading)

    def _unread(self, file: str, header: Row, position: int, shape: ShapeForm | None) -> str:
        heading, letters = header.cells[position], column_letters(position)
        if not heading or shape is None:
            return NotRead(f"{file}: column {letters} has no heading, and was not read.")
        hint = did_you_mean(self._headings.nearest(heading, shape))
        cause = f"{quoted(heading)} is no field of {printable(shape.label)}"
        return NotRead(f"{file}, column {letters}: {cause}, and was not read.{hint}")


def _without_crowding(targets: list[Target | None]) -> list[Target | None]:
    """A column that is only near a field for one value leaves it to any column that names it."""
    named = {each.field.usage for each in targets if each and not each.is_near}
    return [
        None if each and each.is_near and each.field.most == 1 and each.field.usage in named else each
        for each in targets
    ]


def _is_look_up(sheet: Sheet, layout: Layout, *, is_first: bool) -> bool:
    """Whether a sheet only feeds the drop-down lists of another. Of a first sheet, every sign must say so."""
    given = {
        (each.target.path[0] if each.target.path else each.target).field.usage for each in layout.columns
    }
    needed = {each.usage for each in layout.shape.fields if each.least} if layout.shape else set()
    is_named = _LOOK_UP_SHEET.fullmatch(sheet.name) is not None
    is_narrow, is_lacking = _width(layout.header) == 1, not needed <= given
    return is_named and is_narrow and is_lacking if is_first else is_named + is_narrow + is_lacking > 1


def _take_wide_row(sheet: Sheet) -> Row:
    widest = max(map(_width, sheet.peek()))
    return next(row for row in sheet.rows if _width(row) * 2 > widest)


def _width(row: Row) -> int:
    return sum(map(bool, row.cells))
