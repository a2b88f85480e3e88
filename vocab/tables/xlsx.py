"""Excel workbooks, read with openpyxl. A formula gives the value that was saved with it."""

from __future__ import annotations

import io
import math
import re
import warnings
import zipfile
from collections.abc import Iterator
from datetime import datetime, time, timedelta
from itertools import count
from typing import Any

from openpyxl import load_workbook
from openpyxl.utils.datetime import from_excel

from vocab.files import Source
from vocab.tables.number_formats import date_parts, format_moment, format_number
from vocab.tables.packages import UnpackBudget, damaged, find_in, merged_rows_note
from vocab.tables.sheets import DateCell, Number, Row, Sheet, filled_row

# An empty value is a saved result where the cell's type says that it is text.
_UNSAVED_RESULT = re.compile(rb'</f></c>|(?<!t="str")><f[^>]*+>[^<]*+</f>(?:<v ?/>|<v></v>)')
_MERGED_ROWS = re.compile(rb'mergeCell ref="[A-Z]+([0-9]+):[A-Z]+(?!\1")[0-9]+"')
# Built-in formats that each locale defines for itself (ECMA-376 part 1, 18.8.30). openpyxl takes the East
# Asian and Thai dates for numbers.
_SHORT_DATES = (14, 22)
_LOCAL_DATES = frozenset({*range(27, 37), *range(50, 59), *range(71, 82)})
_LAST_DAY = 2_958_465
_ESCAPE = re.compile(r"_x(00[01][0-9A-Fa-f])_")
_CELL_COST = 8


def read_xlsx(
    source: Source, package: zipfile.ZipFile, budget: UnpackBudget, notes: list[str]
) -> Iterator[Sheet]:
    try:
        with warnings.catch_warnings(action="ignore"):
            book = load_workbook(io.BytesIO(source.data), read_only=True, data_only=True, keep_links=False)
        sheets = [name for name in package.namelist() if re.fullmatch(r"xl/worksheets/.*\.xml", name)]
        if find_in(package, sheets, _MERGED_ROWS):
            notes.append(merged_rows_note(source))
        if find_in(package, sheets, _UNSAVED_RESULT):
            notes.append(
                f"{source.name} has formulas without a saved result, which were read as empty cells. "
                "If they should not be, open it in a spreadsheet program and save it again."
            )
    # openpyxl has no error of its own: a damaged part raises whatever its parser happens to.
    except Exception:
        raise damaged(source) from None
    for worksheet in book.worksheets:
        place = Sheet(worksheet.title, iter(())).place()
        yield Sheet(worksheet.title, _rows(worksheet, place, budget), worksheet.sheet_state != "visible")


def _rows(worksheet: Any, place: str, budget: UnpackBudget) -> Iterator[Row]:
    # Many programs state a wrong size, and openpyxl would stop there.
    worksheet.reset_dimensions()
    rows = worksheet.iter_rows()
    for number in count(1):
        try:
            with warnings.catch_warnings(action="ignore"):
                cells = ["" if cell.value is None else _text(cell) for cell in next(rows)]
        except StopIteration:
            return
        except Exception:
            raise damaged(budget.source, f"{place}, row {number}") from None
        budget.spend(place, number, len(cells), _CELL_COST * len(cells) + sum(map(len, cells)))
        if row := filled_row(number, cells):
            yield row


def _text(cell: Any) -> str:
    value = cell.value
    if isinstance(value, str):
        return _ESCAPE.sub(lambda match: chr(int(match[1], 16)), value) if "_x" in value else value
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, int | float):
        if not math.isfinite(value):
            return str(value)
        if cell.style_array.numFmtId in _LOCAL_DATES and 0 <= value <= _LAST_DAY:
            return DateCell.of(from_excel(value, cell.parent.parent.epoch).isoformat(), "", "ymd")
        number, number_format = Number.of(value), cell.number_format
        return number if number_format == "General" else number.shown_as(format_number(number, number_format))
    return _moment(value, cell.number_format, is_unknown=cell.style_array.numFmtId in _SHORT_DATES)


def _moment(value: datetime | time | timedelta, number_format: str, *, is_unknown: bool) -> DateCell:
    if isinstance(value, timedelta):
        minutes, seconds = divmod(round(abs(value.total_seconds())), 60)
        is_unknown = value < timedelta(0)
        iso = f"{'-' if value < timedelta(0) else ''}PT{minutes // 60}H{minutes % 60}M{seconds}S"
    else:
        iso = value.isoformat()
    return DateCell.of(
        iso, "" if is_unknown else format_moment(value, number_format), date_parts(number_format)
    )
