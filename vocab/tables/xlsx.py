"""Excel workbooks, read with openpyxl. A formula gives the value that was saved with it."""

from __future__ import annotations

import io
import math
import re
import warnings
import zipfile
from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from functools import lru_cache
from itertools import count
from typing import Any

from openpyxl import load_workbook

from vocab.files import Source
from vocab.tables.packages import UnpackBudget, damaged, find_in, merged_rows_note
from vocab.tables.sheets import DateCell, Number, Row, Sheet, filled_row

_UNSAVED_RESULT = re.compile(rb"</f>(<v ?/>|<v></v>)?</c>")
_MERGED_ROWS = re.compile(rb'mergeCell ref="[A-Z]+([0-9]+):[A-Z]+(?!\1")[0-9]+"')
_FORMAT_TEXT = re.compile(r'"[^"]*"|\[[^\]]*\]|\\.')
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
        shown = cell.number_format
        # A code with leading zeros is often a number in the format 00000.
        return Number(Number.of(value).zfill(len(shown))) if set(shown) == {"0"} else Number.of(value)
    return DateCell(_moment(value, _letters(cell.number_format)))


@lru_cache(maxsize=256)
def _letters(number_format: str) -> frozenset[str]:
    return frozenset(_FORMAT_TEXT.sub("", number_format).lower())


def _moment(value: date | time | timedelta, shown: frozenset[str]) -> str:
    if isinstance(value, timedelta):
        minutes, seconds = divmod(round(abs(value.total_seconds())), 60)
        return f"{'-' if value < timedelta(0) else ''}PT{minutes // 60}H{minutes % 60}M{seconds}S"
    if isinstance(value, time) or (isinstance(value, datetime) and ("h" in shown or value.time() != time())):
        return value.isoformat()
    day = value.isoformat()[:10]
    # Typing 2024-03 gives the first of the month, in a format that shows no day.
    if "y" in shown and "d" not in shown and day.endswith("-01"):
        return day[:4] if "m" not in shown and day.endswith("-01-01") else day[:7]
    return day
