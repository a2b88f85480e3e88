"""Detects rows that are not records: units below the headings, totals, footnotes and repeated headings.

A book may be called "Total" or "[Untitled]", so a row is left out only where the numbers bear that out.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from math import isclose

from vocab.tables.lexical_forms import AmbiguousError, plain_number
from vocab.tables.sheets import Row, Sheet
from vocab.wording import quoted

_TOTAL = re.compile(
    r"(?:(?:grand|sub)[ -]?)?"
    r"(?:totals?|totaal|totalt|totale|sum|summe|summa|suma|somme|gesamt(?:summe)?|insgesamt|合計|合计|итого)"
    r"\s*:?",
    re.IGNORECASE,
)
_UNIT = re.compile(
    r"(?:in )?(?:[mck]?m[²³23]?|in|inch(?:es)?|ft|[mk]?g|lbs?|oz|m?l|[kmgt]i?b|bytes|px|dpi|ms|s|sec|min|h"
    r"|seconds|minutes|hours|days|years?|pages|pp?\.?|count|number|no\.|pcs|%|°[cf]?|[€$£¥]|eur|usd|gbp|chf"
    r"|sek|nok|dkk|jpy|cad|aud|(?:yyyy|jjjj|mm|dd|tt|hh|ss|[-./: ])*(?:yyyy|jjjj|mm|dd|ss))",
    re.IGNORECASE,
)
_BESIDE_UNITS = re.compile(r"units?:?|einheit:?|text|-|\([^0-9]+\)", re.IGNORECASE)
_FOOTNOTE = re.compile(
    r"[*†©]|(?:sources?|notes?|key|legend|quelle|hinweis|anmerkung|fuente|bron|källa|n\.?b\.?) ?:"
    r"|(?:last updated|(?:exported|generated|compiled|printed) (?:on|by|from))\b",
    re.IGNORECASE,
)
_AMOUNT = re.compile(r"[€$£¥]?\s*(-?[0-9][0-9.,' \u00a0]{0,30}?)\s*[€$£¥]?")


def record_rows(sheet: Sheet, header: Row, file: str, notes: list[str]) -> Iterator[Row]:
    """The rest of a sheet's rows, less those that are not records. `notes` names what is left out."""
    first = sheet.peek()
    units = first[0] if first and _gives_units(first[0], first[1:]) else None
    sums = _Sums(first, comma_is_decimal=sheet.separator == ";")
    for row in _without_footnotes(sheet.rows, header, file, notes):
        if row is units:
            notes.append(f"{file}, row {row.number}: it gives units, and was not read as a record.")
        elif not (is_total := _reads_as_total(row)) or not sums.are_in(row):
            if is_total:
                notes.append(
                    f"{file}, row {row.number}: it looks like a total, but does not add up, "
                    "so it was read as a record. If it is none, delete it."
                )
            if row.cells != header.cells:
                sums.add(row)
                yield row
        else:
            notes.append(f"{file}, row {row.number}: it is a total, and was not read as a record.")
            sums.start_group()


def _without_footnotes(rows: Iterator[Row], header: Row, file: str, notes: list[str]) -> Iterator[Row]:
    """A lone cell below a blank row is a footnote if it is worded like one, and otherwise in doubt."""
    last, is_doubted = header, False
    for row in rows:
        is_apart = row.number > last.number + 1 and last is not header and len(header.cells) > 1
        if is_apart and len(filled := list(filter(None, row.cells))) == 1:
            place = f"{file}, row {row.number}: {quoted(filled[0], 40)}"
            if _FOOTNOTE.match(filled[0]):
                notes.append(f"{place} is a footnote, and was not read as a record.")
                continue
            if not is_doubted and sum(map(bool, last.cells)) > 1:
                is_doubted = True
                notes.append(f"{place} stands apart, but was read as a record. If it is none, delete it.")
        last = row
        yield row


def _gives_units(row: Row, below: Sequence[Row]) -> bool:
    filled = {position: cell for position, cell in enumerate(row.cells) if cell}
    units = [position for position, cell in filled.items() if _UNIT.fullmatch(cell.strip("()[] ")[:40])]
    return all(
        position in units or _BESIDE_UNITS.fullmatch(cell) for position, cell in filled.items()
    ) and any(each.cell(position)[:1].isdigit() for position in units for each in below)


def _reads_as_total(row: Row) -> bool:
    label, *others = filter(None, row.cells)
    return bool(_TOTAL.fullmatch(label) and others) and all(map(_AMOUNT.fullmatch, others))


class _Sums:
    """The running sums of the columns that begin with numbers, and the count of rows."""

    def __init__(self, first: Sequence[Row], *, comma_is_decimal: bool) -> None:
        self._comma_is_decimal = comma_is_decimal
        numeric = {place for row in first for place, cell in enumerate(row.cells) if _AMOUNT.fullmatch(cell)}
        self._sums, self._rows = dict.fromkeys(numeric, 0.0), 0
        self.start_group()

    def start_group(self) -> None:
        self._sums_before, self._rows_before = dict(self._sums), self._rows

    def add(self, row: Row) -> None:
        self._rows += 1
        for position in self._sums:
            self._sums[position] += self._amount(row.cell(position))

    def are_in(self, row: Row) -> bool:
        """Whether each number in the row is a sum or count, of all rows or of those since the last total."""
        _, *positions = (position for position, cell in enumerate(row.cells) if cell)
        return self._rows > 0 and all(
            any(
                isclose(self._amount(row.cells[position]), each, abs_tol=0.011)
                for each in self._totals(position)
            )
            for position in positions
        )

    def _totals(self, position: int) -> tuple[float, ...]:
        whole, before = self._sums.get(position, 0), self._sums_before.get(position, 0)
        return whole, whole - before, self._rows, self._rows - self._rows_before

    def _amount(self, cell: str) -> float:
        # Most cells are plain, and this runs for every row.
        if (cell if self._comma_is_decimal else cell.replace(".", "", 1)).isdecimal():
            return float(cell)
        if not (match := _AMOUNT.fullmatch(cell)):
            return 0
        text = cell if match[1] == cell else match[1]  # A workbook's own number is never in doubt.
        try:
            return float(plain_number(text, is_whole=False, comma_is_decimal=self._comma_is_decimal) or 0)
        except AmbiguousError:
            return float(re.sub("[^-0-9]", "", text))
