"""A DCTAP file as it is written: rows of named cells, with the prefixes and title that came with them."""

from __future__ import annotations

from dataclasses import dataclass, field

from vocab.errors import InputError, LimitError
from vocab.files import Source
from vocab.formats.dctap.columns import OF_SHAPE, Column, column_of, is_standard_heading
from vocab.limits import DEFAULT_LIMITS, Limits
from vocab.model import Text
from vocab.rdf.terms import Literal
from vocab.tables.prefixes import Prefixes, read_prefix_sheet, read_side_file
from vocab.tables.reading import read_sheets
from vocab.tables.sheets import Row, Sheet, column_letters, heading_key
from vocab.tables.warnings import Place, TableWarnings
from vocab.wording import listing, quoted

MOST_STATEMENTS = 5_000
ABOUT_SHEET = "About"

Key = tuple[Column, str]


@dataclass(frozen=True, slots=True)
class Statement:
    """One row. `shape` is its own shapeID or the one above it, and empty for the default shape."""

    place: Place
    shape: str
    cells: dict[Key, str]

    def __getitem__(self, column: Column) -> str:
        return self.cells.get((column, ""), "")

    def text(self, column: Column) -> Text:
        return Text(Literal(str(cell), tag) for (each, tag), cell in self.cells.items() if each is column)

    @property
    def has_rules(self) -> bool:
        return any(column not in OF_SHAPE for column, _ in self.cells)


@dataclass(slots=True)
class Table:
    source: Source
    remarks: TableWarnings
    statements: list[Statement] = field(default_factory=list)
    prefixes: Prefixes = field(default_factory=Prefixes)
    #: What a workbook's "About" sheet, or the lines above the headings, say of the profile.
    about: dict[str, str] = field(default_factory=dict)


def read_table(source: Source, notes: list[str], limits: Limits = DEFAULT_LIMITS) -> Table | None:
    """None if no sheet has any of DCTAP's own headings."""
    table, own_notes = Table(source, TableWarnings(source.name)), list[str]()
    headers: list[str] = []
    failure = None
    for sheet in read_sheets(source, own_notes, is_heading=_is_heading, limits=limits):
        if _is_profile(sheet):
            try:
                headers.append(_read_statements(sheet, table))
            except _NoPropertyColumnError as error:
                failure = failure or error
                own_notes.append(f"{error}. That sheet was not read.")
        elif (declared := read_prefix_sheet(sheet)) is not None:
            table.prefixes.declared |= declared
        elif heading_key(sheet.name) == ABOUT_SHEET.lower():
            table.about |= {heading_key(row.cell(0)): row.cell(1) for row in sheet.peek()}
        elif sheet.peek():
            own_notes.append(
                f"{source.name}, {sheet.place()}: it has no propertyID column, and was not read."
            )
    if not headers:
        if failure:
            raise InputError(failure.source, failure.cause, place=failure.place)
        return None
    if not any(statement[Column.PROPERTY] for statement in table.statements):
        raise InputError(
            source.name, "no row below these column headings gives a propertyID", place=headers[0]
        )
    notes += own_notes
    if not table.prefixes.declared:
        table.prefixes.declared = read_side_file(source, notes)
    return table


class _NoPropertyColumnError(InputError):
    pass


def _is_heading(heading: str) -> bool:
    return column_of(heading) is not None


def _is_profile(sheet: Sheet) -> bool:
    for row in sheet.peek():
        known = {key[0] for cell in row.cells if (key := column_of(cell))}
        if any(map(is_standard_heading, row.cells)) or (Column.PROPERTY in known and len(known) > 2):
            return True
    return False


def _read_statements(sheet: Sheet, table: Table) -> str:
    """Add the sheet's rows to the table, and return the place of its headings."""
    found = sheet.take_header(_is_heading)
    assert found is not None
    above, header = found
    columns = _columns(sheet, header, table)
    for key, row in zip(("title", "description"), (row for row in above if _is_one_cell(row)), strict=False):
        table.about.setdefault(key, row.cells[-1].lstrip("# "))
    shape = ""
    for row in sheet.rows:
        place = Place(sheet.name, row.number)
        if row.cells == header.cells or (_is_one_cell(row) and row.cells[0].startswith("# ")):
            continue
        statement = Statement(place, shape, _cells(row, columns, place, table.remarks))
        shape = statement[Column.SHAPE] or shape
        if any(not header.cell(index) for index, cell in enumerate(row.cells) if cell):
            table.remarks.add(place, "there is text in a column without a heading, which was not read.")
        table.statements.append(Statement(place, shape, statement.cells))
        if len(table.statements) > MOST_STATEMENTS:
            cause = f"a profile can have at most {MOST_STATEMENTS:,} rows"
            raise LimitError(table.source.name, cause, place=sheet.place(row.number))
    return sheet.place(header.number)


def _is_one_cell(row: Row) -> bool:
    return sum(map(bool, row.cells)) == 1


def _columns(sheet: Sheet, header: Row, table: Table) -> dict[int, Key]:
    columns = {index: key for index, cell in enumerate(header.cells) if (key := column_of(cell))}
    if (Column.PROPERTY, "") not in columns.values():
        raise _NoPropertyColumnError(
            table.source.name,
            "there is no propertyID column, which a DCTAP table must have; its columns are "
            + listing(quoted(cell, 40) for cell in header.cells if cell),
            place=sheet.place(header.number),
        )
    # A column under DCTAP's own name displaces one under another name: "label" beside "propertyLabel".
    exact = {key for index, key in columns.items() if heading_key(header.cells[index]) == key[0].lower()}
    columns = {
        index: key
        for index, key in columns.items()
        if key not in exact or heading_key(header.cells[index]) == key[0].lower()
    }
    if unknown := [cell for index, cell in enumerate(header.cells) if cell and index not in columns]:
        what = "is not a DCTAP column and was" if len(unknown) == 1 else "are not DCTAP columns and were"
        names = listing(quoted(cell, 40) for cell in unknown)
        table.remarks.add(Place(sheet.name, header.number), f"{names} {what} not read.")
    return columns


def _cells(row: Row, columns: dict[int, Key], place: Place, remarks: TableWarnings) -> dict[Key, str]:
    cells: dict[Key, str] = {}
    for index, key in columns.items():
        if (cell := row.cell(index)) and cells.setdefault(key, cell).casefold() != cell.casefold():
            remarks.add(place, f"{key[0]} is given twice, and column {column_letters(index)} was not read.")
    return cells
