"""Works out what each column of a profile's sheet holds, from its heading and from the cells below it."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from vocab.errors import InputError
from vocab.formats.dctap.columns import (
    CLASS_HEADINGS,
    DUBLIN_CORE_HEADINGS,
    LOOSE_HEADINGS,
    NAME_HEADINGS,
    Column,
    Key,
    column_of,
    is_standard_heading,
)
from vocab.formats.obligations import cardinality_in, is_nothing, obligation_in, repeatability_in
from vocab.tables.booleans import yes_or_no
from vocab.tables.sheets import Row, Sheet, heading_key
from vocab.tables.warnings import Place, TableWarnings
from vocab.wording import listing, quoted

#: Ends the heading of a column that is to be left alone, whatever it seems to hold.
NOT_READ = " (not read)"
_IDENTIFIER = re.compile(r"<?[A-Za-z][\w.-]*:[^\s:]|(dc|dcterms)\.\w")
_PROPERTY = (Column.PROPERTY, "")

Fits = Callable[[str], object]
#: What the cells of a column of rules look like.
_RULES: dict[Column, Fits] = {
    Column.OBLIGATION: lambda cell: obligation_in(cell) or yes_or_no(cell) is not None,
    Column.MANDATORY: lambda cell: obligation_in(cell) or yes_or_no(cell) is not None,
    Column.REPEATABLE: lambda cell: repeatability_in(cell) is not None,
    Column.CARDINALITY: cardinality_in,
}
#: Cells that can mean nothing else, under any heading.
_UNMISTAKABLE: dict[Column, Fits] = {
    Column.OBLIGATION: lambda cell: len(cell) > 3 and obligation_in(cell),
    Column.CARDINALITY: lambda cell: cell == "1" or (".." in cell and cardinality_in(cell)),
}


class Heading(NamedTuple):
    """A column as it is put to a user who is asked what it holds."""

    text: str
    examples: list[str]
    #: What it is read as, and what it looks as though it should be.
    read_as: Column | None
    guess: Column | None


class UnclearHeadingsError(InputError):
    """The table can be read once someone says what its columns hold."""

    headings: Sequence[Heading] = ()


@dataclass(slots=True)
class Layout:
    """One sheet's columns."""

    sheet: str
    header: Row
    columns: dict[int, Key]
    #: Whether it has DCTAP's own heading propertyID, rather than headings in a library's words.
    is_dctap: bool = False
    #: Whether most elements are named by IRI or with a prefix.
    has_iris: bool = False
    #: The headings that a user gave in place of the file's, by column.
    renamed: dict[int, str] = field(default_factory=dict)
    #: Its columns, if one that was not read may say what is mandatory.
    doubtful: Sequence[Heading] = ()

    def index(self, key: Key) -> int | None:
        return next((index for index, each in self.columns.items() if each == key), None)

    @property
    def names_dublin_core(self) -> bool:
        return heading_key(self.header.cell(self.index(_PROPERTY))) in DUBLIN_CORE_HEADINGS


def is_profile(first: Sequence[Row]) -> bool:
    """Whether a sheet begins as a profile does. A code list may have "Term", "URI" and "Label" too."""
    for position, row in enumerate(first):
        known = {index: key[0] for index, cell in enumerate(row.cells) if (key := column_of(cell))}
        names = [index for index in known if known[index] is Column.PROPERTY]
        telling = [index for index in names if heading_key(row.cells[index]) not in LOOSE_HEADINGS]
        below = first[position + 1 :]
        has_rules = any(_most(below, index, _RULES[each]) for index, each in known.items() if each in _RULES)
        if (
            any(map(is_standard_heading, row.cells))
            or (telling and len(set(known.values())) > 2)
            or any(_most(below, index, _IDENTIFIER.match) for index in telling)
            or (has_rules and (names or Column.LABEL in known.values()))
        ):
            return True
    return False


def _values(rows: Sequence[Row], index: int) -> list[str]:
    return [cell for row in rows if not is_nothing(cell := row.cell(index))]


def _most(rows: Sequence[Row], index: int, fits: Fits) -> bool:
    values = _values(rows, index)
    return sum(bool(fits(value)) for value in values) * 2 > len(values)


def read_layout(
    sheet: Sheet, header: Row, rows: Sequence[Row], source: str, remarks: TableWarnings
) -> Layout:
    """`rows` are those below the headings."""
    keys = [heading_key(cell) for cell in header.cells]
    columns = {index: key for index, cell in enumerate(header.cells) if (key := column_of(cell))}
    naming = [index for index, key in columns.items() if key == _PROPERTY]
    # A column under DCTAP's own name displaces one under another name: "label" beside "propertyLabel".
    exact = {key for index, key in columns.items() if keys[index] == key[0].lower()}
    columns = {at: key for at, key in columns.items() if key not in exact or keys[at] == key[0].lower()}
    layout = Layout(sheet.name, header, columns, _PROPERTY in exact)
    if not layout.is_dctap:
        _choose_property(layout, naming, rows, source, sheet.place(header.number))
    for index in naming:
        is_name = keys[index] in NAME_HEADINGS and not _most(rows, index, _IDENTIFIER.match)
        if is_name and index not in columns and layout.index((Column.LABEL, "")) is None:
            columns[index] = (Column.LABEL, "")
    _read_by_content(layout, rows, lambda remark: remarks.add(Place(sheet.name, header.number), remark))
    return layout


def _choose_property(layout: Layout, naming: list[int], rows: Sequence[Row], source: str, place: str) -> None:
    """Of "Property" and "URI", or "Field" and "Element", it is the one that holds IRIs."""
    header, columns = layout.header, layout.columns
    keys = [heading_key(cell) for cell in header.cells]
    for index in naming:
        del columns[index]
    identifying = [index for index in naming if _most(rows, index, _IDENTIFIER.match)]
    mapped = [index for index in naming if keys[index] in DUBLIN_CORE_HEADINGS and _values(rows, index)]
    plain = sorted(
        (index for index in naming if keys[index] in NAME_HEADINGS), key=lambda at: keys[at] in LOOSE_HEADINGS
    )
    unknown = [at for at in range(len(keys)) if at not in columns and _most(rows, at, _IDENTIFIER.match)]
    chosen = identifying or mapped or ([] if unknown else plain[:1])
    if len(chosen) != 1:
        raise unclear_headings(header, rows, source, place, chosen or unknown)
    columns[chosen[0]], layout.has_iris = _PROPERTY, bool(identifying)
    if layout.index((Column.SHAPE, "")) is None:
        for index in [at for at in range(chosen[0]) if keys[at] in CLASS_HEADINGS][:1]:
            columns[index] = (Column.SHAPE, "")


def _read_by_content(layout: Layout, rows: Sequence[Row], warn: Callable[[str], None]) -> None:
    header, columns = layout.header, layout.columns
    unknown = [at for at, cell in enumerate(header.cells) if cell and at not in columns]
    open_to_guess = [at for at in unknown if not header.cells[at].endswith(NOT_READ)]
    for column, fits in _UNMISTAKABLE.items():
        for index in open_to_guess:
            values = set(_values(rows, index))
            if values - {"1"} and all(map(fits, values)) and layout.index((column, "")) is None:
                columns[index] = (column, "")
                warn(f"{quoted(header.cells[index], 40)} was read as the {column}, going by its cells.")
    if unread := [quoted(header.cells[index], 40) for index in unknown if index not in columns]:
        what = "is not a DCTAP column and was" if len(unread) == 1 else "are not DCTAP columns and were"
        warn(f"{listing(unread)} {what} not read.")
    held = {column for column, _ in columns.values()}
    flags = [at for at in open_to_guess if at not in columns and _most(rows, at, _RULES[Column.MANDATORY])]
    if flags and held.isdisjoint(
        {Column.MANDATORY, Column.OBLIGATION, Column.CARDINALITY, Column.MIN_OCCURS}
    ):
        names = listing((quoted(header.cells[index], 40) for index in flags), "or")
        warn(f"no column says what is mandatory. If {names} does, rename it to mandatory.")
        layout.doubtful = _headings(header, rows, columns, {})


def unclear_headings(
    header: Row, rows: Sequence[Row], source: str, place: str, candidates: Sequence[int] = ()
) -> UnclearHeadingsError:
    """The error for a table in which it is not known which column names the elements."""
    columns = {
        index: key for index, cell in enumerate(header.cells) if (key := column_of(cell)) and key != _PROPERTY
    }
    candidates = candidates or [
        at for at, cell in enumerate(header.cells) if cell and _most(rows, at, _IDENTIFIER.match)
    ]
    names = [quoted(header.cell(index), 40) for index in candidates]
    if len(names) > 1:
        cause = f"{listing(names)} could each name the elements. Rename the one that does to propertyID"
    elif names:
        cause = f"there is no propertyID column. If {names[0]} names the elements, rename it to propertyID"
    else:
        cause = (
            "there is no propertyID column. For a profile, rename the column that names the elements to "
            "propertyID; a code list needs a code or label column. Here the columns are "
            + listing(quoted(cell, 40) for cell in header.cells if cell)
        )
    error = UnclearHeadingsError(source, cause, place=place)
    error.headings = _headings(header, rows, columns, dict.fromkeys(candidates[:1], Column.PROPERTY))
    return error


def _headings(
    header: Row, rows: Sequence[Row], columns: dict[int, Key], guesses: dict[int, Column]
) -> list[Heading]:
    read_as = {index: column for index, (column, _) in columns.items()}
    return [
        Heading(
            cell, list(dict.fromkeys(_values(rows, at)))[:3], read_as.get(at), (read_as | guesses).get(at)
        )
        for at, cell in enumerate(header.cells)
        if cell
    ]
