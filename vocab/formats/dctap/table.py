"""A profile's file as it is written: rows of named cells, with the prefixes and title that came with them."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain, islice

from vocab.errors import InputError, LimitError
from vocab.files import Source
from vocab.formats.dctap.columns import OF_SHAPE, Column, Key, column_of
from vocab.formats.dctap.headings import Heading, Layout, UnclearHeadingsError, is_profile, read_layout
from vocab.formats.obligations import is_nothing
from vocab.limits import DEFAULT_LIMITS, Limits
from vocab.model import Text
from vocab.rdf.terms import Literal
from vocab.tables.prefixes import Prefixes, read_prefix_sheet, read_side_file
from vocab.tables.reading import read_sheets
from vocab.tables.sheets import HEADER_WINDOW, Row, Sheet, column_letters, heading_key
from vocab.tables.warnings import Place, TableWarnings

MOST_STATEMENTS = 5_000
ABOUT_SHEET = "About"

_PROPERTY, _VOCABULARY = (Column.PROPERTY, ""), (Column.VOCABULARY, "")
_DUBLIN_CORE = frozenset(
    {"contributor", "coverage", "creator", "date", "description", "format", "identifier", "language"}
    | {"publisher", "relation", "rights", "source", "subject", "title", "type"}
)
#: Columns in which "none" or "-" may be a value or a text.
_AS_TYPED = frozenset({Column.CONSTRAINT, Column.PATTERN, Column.LABEL, Column.NOTE, Column["DEFAULT"]})

#: New headings for a table's own, which say what its columns hold.
Renamed = Mapping[str, str]


@dataclass(frozen=True, slots=True)
class Statement:
    """One row. `shape` is its own shapeID or the one above it, and empty for the default shape."""

    place: Place
    shape: str
    cells: dict[Key, str]
    #: The rows below it that only name more vocabularies, as where its other cells are merged over them.
    continued: tuple[int, ...] = ()

    def __getitem__(self, column: Column) -> str:
        return self.cells.get((column, ""), "")

    def text(self, column: Column) -> Text:
        return Text(Literal(str(cell), tag) for (each, tag), cell in self.cells.items() if each is column)

    @property
    def has_rules(self) -> bool:
        return any(column not in OF_SHAPE for column, _ in self.cells)


@dataclass(slots=True)
class Section:
    """A sheet of a workbook or a table of a Markdown page, with the rows below its headings."""

    layout: Layout
    rows: list[Row]
    statements: list[Statement]
    #: The shape of rows that name none.
    shape: str = ""


@dataclass(slots=True)
class Table:
    source: Source
    remarks: TableWarnings
    renamed: Renamed = field(default_factory=dict)
    sections: list[Section] = field(default_factory=list)
    prefixes: Prefixes = field(default_factory=Prefixes)
    #: Whether the prefixes came from a file beside it.
    has_side_file: bool = False
    #: What a workbook's "About" sheet, or the lines above the headings, say of the profile.
    about: dict[str, str] = field(default_factory=dict)
    #: The row and column in which each of those stands.
    about_cells: dict[str, tuple[Place, int]] = field(default_factory=dict)

    @property
    def statements(self) -> list[Statement]:
        return [statement for section in self.sections for statement in section.statements]

    @property
    def is_dctap(self) -> bool:
        return all(section.layout.is_dctap for section in self.sections)

    @property
    def doubtful(self) -> Sequence[Heading]:
        """The columns of the first sheet about which a user had better be asked."""
        return next(filter(None, (section.layout.doubtful for section in self.sections)), ())

    def is_heading(self, cell: str) -> bool:
        return cell in self.renamed or column_of(cell) is not None


def read_table(
    source: Source, notes: list[str], limits: Limits = DEFAULT_LIMITS, renamed: Renamed | None = None
) -> Table | None:
    """None if no sheet has a profile's headings."""
    table, own_notes = Table(source, TableWarnings(source.name), renamed or {}), list[str]()
    failure = None
    for sheet in read_sheets(source, own_notes, is_heading=table.is_heading, limits=limits):
        as_written = _rename_headings(sheet, table.renamed)
        if is_profile(sheet.peek()):
            try:
                table.sections.append(_read_section(sheet, table, as_written))
            except UnclearHeadingsError as error:
                failure = failure or error
                own_notes.append(f"{error}. That sheet was not read.")
        elif (declared := read_prefix_sheet(sheet)) is not None:
            table.prefixes.declared |= declared
        elif heading_key(sheet.name) == ABOUT_SHEET.lower():
            for row in sheet.peek():
                key = heading_key(row.cell(0))
                table.about[key], table.about_cells[key] = row.cell(1), (Place(sheet.name, row.number), 1)
        elif sheet.peek():
            own_notes.append(
                f"{source.name}, {sheet.place()}: it has no propertyID column, and was not read."
            )
    if not table.sections:
        if failure:
            raise failure
        return None
    if not any(statement[Column.PROPERTY] for statement in table.statements):
        layout = table.sections[0].layout
        place = Sheet(layout.sheet, iter(())).place(layout.header.number)
        raise InputError(source.name, "no row below these column headings gives a propertyID", place=place)
    _name_shapes_after_sheets(table)
    notes += own_notes
    if not table.prefixes.declared:
        table.prefixes.declared = read_side_file(source, notes)
        table.has_side_file = bool(table.prefixes.declared)
    return table


def _rename_headings(sheet: Sheet, renamed: Renamed) -> Row | None:
    """Give the sheet its new headings, and return the row that had the old ones."""
    first = list(islice(sheet.rows, HEADER_WINDOW if renamed else 0))
    old = max(first, key=lambda row: len(renamed.keys() & row.cells), default=None)
    new = old and Row(old.number, [renamed.get(cell, cell) for cell in old.cells])
    sheet.rows = chain([new if new and row is old else row for row in first], sheet.rows)
    return old


def _read_section(sheet: Sheet, table: Table, as_written: Row | None) -> Section:
    found = sheet.take_header(table.is_heading)
    assert found is not None
    above, header = found
    room = MOST_STATEMENTS - sum(len(section.rows) for section in table.sections)
    rows = list(islice(sheet.rows, room + 1))
    if len(rows) > room:
        cause = f"a profile can have at most {MOST_STATEMENTS:,} rows"
        raise LimitError(table.source.name, cause, place=sheet.place(rows[-1].number))
    layout = read_layout(sheet, header, rows, table.source.name, table.remarks)
    if as_written and as_written.number == header.number:
        layout.renamed = {at: cell for at, cell in enumerate(header.cells) if cell != as_written.cells[at]}
    for key, row in zip(("title", "description"), (row for row in above if _is_one_cell(row)), strict=False):
        table.about.setdefault(key, row.cells[-1].lstrip("# "))
        table.about_cells.setdefault(key, (Place(sheet.name, row.number), len(row.cells) - 1))
    return Section(layout, rows, _statements(rows, layout, table.remarks))


def _statements(rows: Sequence[Row], layout: Layout, remarks: TableWarnings) -> list[Statement]:
    statements: list[Statement] = []
    shape, header = "", layout.header
    for row in rows:
        place = Place(layout.sheet, row.number)
        if row.cells == header.cells or (_is_one_cell(row) and row.cells[0].startswith("# ")):
            continue
        cells = _cells(row, layout, place, remarks)
        shape = cells.get((Column.SHAPE, "")) or shape
        if any(not header.cell(index) for index, cell in enumerate(row.cells) if cell):
            remarks.add(place, "there is text in a column without a heading, which was not read.")
        if cells.keys() == {_VOCABULARY} and statements and (last := statements[-1])[Column.PROPERTY]:
            more = {_VOCABULARY: f"{last[Column.VOCABULARY]}\n{cells[_VOCABULARY]}".strip()}
            statements[-1] = replace(last, cells=last.cells | more, continued=(*last.continued, row.number))
        else:
            statements.append(Statement(place, shape, cells))
    return statements


def _name_shapes_after_sheets(table: Table) -> None:
    """Of several sheets, each that gives no shapeID is a shape of its own."""
    filled = [each for each in table.sections if any(row.cells for row in each.statements)]
    if len({section.layout.sheet for section in filled}) > 1:
        for section in filled:
            if not section.statements[0].shape:
                section.shape = section.layout.sheet
                section.statements = [
                    replace(row, shape=row.shape or section.shape) for row in section.statements
                ]


def _is_one_cell(row: Row) -> bool:
    return sum(map(bool, row.cells)) == 1


def _cells(row: Row, layout: Layout, place: Place, remarks: TableWarnings) -> dict[Key, str]:
    cells: dict[Key, str] = {}
    for index, key in sorted(layout.columns.items()):
        cell = row.cell(index)
        may_say_none = key == _VOCABULARY or not (layout.is_dctap or key[0] in _AS_TYPED)
        if not cell or (may_say_none and is_nothing(cell)):
            continue
        if cells.setdefault(key, cell).casefold() != cell.casefold():
            remarks.add(place, f"{key[0]} is given twice, and column {column_letters(index)} was not read.")
    if not layout.is_dctap:
        if _is_one_cell(row) and layout.has_iris and ":" not in cells.get(_PROPERTY, ":"):
            remarks.add(place, "a name alone on its row was taken for a subheading, and not read.")
            return {}
        if name := _element_name(cells, layout):
            cells[_PROPERTY] = name
    return cells


def _element_name(cells: Mapping[Key, str], layout: Layout) -> str:
    """Libraries write dc.title, or Title under "Dublin Core", and leave the cell blank for a local field."""
    name = cells.get(_PROPERTY, "")
    if layout.names_dublin_core and name.lower() in _DUBLIN_CORE:
        return f"dc:{name.lower()}"
    if not name and len(cells) > 1:
        return cells.get((Column.LABEL, ""), "")
    return re.sub(r"\A(dc|dcterms)\.(?=\w+\Z)", r"\1:", name)
