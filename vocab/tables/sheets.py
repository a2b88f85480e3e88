"""What every kind of table is read into: sheets of numbered rows of text."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import dataclass
from decimal import Decimal
from itertools import chain, islice
from typing import NamedTuple

#: How many filled rows may stand above the column headings, those included.
HEADER_WINDOW = 20
#: The size of a sheet in today's spreadsheet programs.
MOST_ROWS = 1_048_576
MOST_COLUMNS = 16_384

_LONGEST_NAME = 31
_NOT_IN_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_INVISIBLE = "\u200b\u2060\ufeff"
_WIDE_MARKS = str.maketrans("（）［］＠", "()[]@")
_SUBTAGS = r"(?:-[A-Za-z0-9]{2,8})*"
_TAGGED = re.compile(rf"@([A-Za-z]{{2,3}}{_SUBTAGS})\Z|[(\[]([A-Za-z]{{2}}{_SUBTAGS})[)\]]\Z")
_NOT_A_DIGIT = re.compile("[^0-9]")
_EXPONENT = re.compile("[0-9]E[+-][0-9]")
_SECONDS = re.compile(r":[0-9]{2}:(?!00)|M(?!0+S)[0-9]")
_CONTROL = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f]")


class Padded(str):
    """A text that its cell holds with space around it."""

    untrimmed = ""


class TypedCell(str):
    """A cell that a workbook holds as something other than text."""

    #: What the sheet shows, where that is known and hides nothing of the value.
    shown = ""


class Number(TypedCell):
    """A number. Its decimal mark is a point, whatever the sheet showed."""

    @classmethod
    def of(cls, value: float) -> Number:
        # Spreadsheets keep 15 digits; the rest is binary noise.
        return cls(value if isinstance(value, int) else f"{Decimal(f'{value:.15g}'):f}")

    def shown_as(self, text: str) -> Number:
        digits = _NOT_A_DIGIT.sub("", text)
        if digits and _NOT_A_DIGIT.sub("", self).strip("0") in digits and not _EXPONENT.search(text):
            self.shown = text
        return self


class DateCell(TypedCell):
    """A date, a time or a duration, in ISO 8601."""

    @classmethod
    def of(cls, iso: str, shown: str, parts: Collection[str]) -> DateCell:
        """`parts` has those of y, m, d, h and s that the cell's format shows.

        Typing 2024-03 gives the first of the month in a format that shows no day, and so means the month.

        >>> [DateCell.of("1931-01-01T00:00:00", "", parts) for parts in ("y", "ym", "ymd", "ymdh")]
        ['1931', '1931-01', '1931-01-01', '1931-01-01T00:00:00']
        """
        is_whole = "s" in parts or not _SECONDS.search(iso)
        if iso[4:5] == "-":
            iso = iso if "h" in parts else iso.removesuffix("T00:00:00")
            if "y" in parts and "d" not in parts and iso[7:] == "-01":
                iso = iso[:4] if "m" not in parts and iso[4:] == "-01-01" else iso[:7]
            needed = {4: "y", 7: "ym", 10: "ymd"}.get(len(iso), "ymdh")
            is_whole = is_whole and iso[:4] in shown and all(each in parts for each in needed)
        moment = cls(iso)
        moment.shown = shown if is_whole else ""
        return moment


def as_shown(cell: str) -> str:
    """A cell as text: 020.10 or HB-0041, where the workbook holds 20.1 or 41."""
    return (cell.shown if isinstance(cell, TypedCell) else "") or str(cell)


class Row(NamedTuple):
    """A row that has something in it. `number` is what a spreadsheet shows beside it."""

    number: int
    cells: list[str]

    def cell(self, index: int | None) -> str:
        return self.cells[index] if index is not None and index < len(self.cells) else ""


@dataclass(slots=True)
class Sheet:
    """`rows` can be read once, and only until the next sheet is asked for. Delimited text has no name."""

    name: str
    rows: Iterator[Row]
    hidden: bool = False
    #: What parts the cells of delimited text. A semicolon suggests that a comma is the decimal mark.
    separator: str = ""

    def place(self, row: int | None = None) -> str:
        """
        >>> Sheet("Books", iter([])).place(3), Sheet("", iter([])).place(3)
        ('sheet "Books", row 3', 'row 3')
        """
        return ", ".join(filter(None, [self.name and f'sheet "{self.name}"', f"row {row}" if row else ""]))

    def peek(self) -> list[Row]:
        """The first rows, which stay to be read."""
        first = list(islice(self.rows, HEADER_WINDOW))
        self.rows = chain(first, self.rows)
        return first

    def take_header(self, is_heading: Callable[[str], bool]) -> tuple[list[Row], Row] | None:
        """Read up to the row with the most known headings, and return what stood above it with that row."""
        first = self.peek()
        scores = [known_headings(row.cells, is_heading) for row in first]
        if not any(scores):
            return None
        *above, header = islice(self.rows, scores.index(max(scores)) + 1)
        return above, header


def known_headings(cells: Iterable[str], is_heading: Callable[[str], bool]) -> int:
    return sum(is_heading(cell) for cell in set(cells) if cell)


def filled_row(number: int, cells: Iterable[str]) -> Row | None:
    """The row with its cells trimmed and its empty end cut off, or None if nothing is left."""
    kept = [cell if type(cell) is not str else _trim(cell) for cell in cells]
    while kept and not kept[-1]:
        kept.pop()
    return Row(number, kept) if kept else None


def _trim(cell: str) -> str:
    if not cell.isprintable():
        cell = _CONTROL.sub(" ", cell.replace("\r\n", "\n").replace("\r", "\n"))
    if (bare := trimmed(cell)) == cell or not bare:
        return bare
    padded = Padded(bare)
    padded.untrimmed = cell
    return padded


def trimmed(text: str) -> str:
    """Without the spaces and invisible characters at its ends."""
    return text.strip() if text.isascii() else text.strip().strip(_INVISIBLE).strip()


def heading_key(text: str) -> str:
    """What is left of a heading without its case, spacing and punctuation.

    >>> heading_key("Value data-type *")
    'valuedatatype'
    """
    folded = unicodedata.normalize("NFKC", text).casefold()
    return "".join(letter for letter in folded if unicodedata.category(letter)[0] in "LMN")


def split_language(heading: str) -> tuple[str, str]:
    """A heading and the language tag at its end, if it has one.

    >>> [split_language(each) for each in ("Title@de-CH", "Title (fr)", "Size (cm)")]
    [('Title', 'de-CH'), ('Title', 'fr'), ('Size (cm)', '')]
    """
    match = _TAGGED.search(heading.translate(_WIDE_MARKS))
    if match is None or match.start() == 0 or (match[2] and not is_language(match[2])):
        return heading, ""
    language, hyphen, rest = (match[1] or match[2]).partition("-")
    return heading[: match.start()].strip(), language.lower() + hyphen + rest


def is_language(tag: str) -> bool:
    import pycountry

    return pycountry.languages.get(alpha_2=tag[:2].lower()) is not None


def sheet_name(label: str, taken: Collection[str] = ()) -> str:
    """
    >>> sheet_name("Work/Instance?"), sheet_name("Guide", ["guide"])
    ('Work Instance', 'Guide 2')
    """
    base = " ".join(re.sub(r"[\\/?*\[\]:']", " ", writable(label)).split()) or "Sheet"
    name, number, folded = base[:_LONGEST_NAME].strip(), 1, {each.casefold() for each in taken}
    while name.casefold() in folded:
        number += 1
        name = f"{base[: _LONGEST_NAME - 1 - len(str(number))].strip()} {number}"
    return name


def writable(text: str) -> str:
    return _NOT_IN_XML.sub(" ", text)


def column_letters(index: int) -> str:
    """
    >>> column_letters(0), column_letters(27)
    ('A', 'AB')
    """
    before, last = divmod(index, 26)
    return (column_letters(before - 1) if before else "") + chr(ord("A") + last)
