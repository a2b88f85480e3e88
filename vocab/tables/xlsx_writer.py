"""XLSX in which users' text stays text, and the same content gives the same bytes."""

from __future__ import annotations

import io
import zipfile
from collections.abc import Iterable, Sequence
from datetime import datetime

from openpyxl import Workbook
from openpyxl.cell.cell import Cell
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.worksheet.worksheet import Worksheet
from openpyxl.writer.excel import ExcelWriter

from vocab.tables.sheets import column_letters, writable

LONGEST_CELL = 32_767
TEXT_FORMAT = "@"

_NO_TIME = datetime(2000, 1, 1)
_WRAPPED = Alignment(vertical="top", wrap_text=True)


def new_workbook() -> Workbook:
    book = Workbook()
    book.remove(book.worksheets[0])
    return book


def put_text(sheet: Worksheet, row: int, column: int, text: str) -> Cell:
    """Rows and columns count from 1."""
    cell = sheet.cell(row, column, writable(text)[:LONGEST_CELL])
    assert isinstance(cell, Cell)
    # openpyxl would make a formula of "=…" and an error of "#N/A".
    cell.data_type = "s"
    cell.number_format = TEXT_FORMAT if text[:1] in "=+-@" else "General"
    return cell


def put_heading(sheet: Worksheet, column: int, text: str, *, is_strong: bool = True) -> Cell:
    cell = put_text(sheet, 1, column, text)
    cell.font = Font(name="Calibri", size=11, bold=True, color="FFFFFF" if is_strong else "1F3A5F")
    cell.fill = PatternFill("solid", start_color="1F3A5F" if is_strong else "DCE6F1")
    cell.alignment = Alignment(vertical="center", wrap_text=True)
    return cell


def add_table(book: Workbook, name: str, rows: Sequence[Sequence[str]]) -> Worksheet:
    """A sheet whose first row is its headings, with columns wide enough to read."""
    sheet: Worksheet = book.create_sheet(name)
    for column, heading in enumerate(rows[0], 1):
        put_heading(sheet, column, heading)
        width = _widest(row[column - 1] for row in rows)
        sheet.column_dimensions[column_letters(column - 1)].width = min(width + 3, 60)
    for number, row in enumerate(rows[1:], 2):
        for column, text in enumerate(row, 1):
            if text:
                put_text(sheet, number, column, text).alignment = _WRAPPED
    sheet.freeze_panes = "A2"
    return sheet


def _widest(cells: Iterable[str]) -> int:
    return max((len(line) for cell in cells for line in cell.splitlines()), default=0)


def workbook_bytes(book: Workbook) -> bytes:
    book.properties.creator = "SCART"
    book.properties.created = book.properties.modified = _NO_TIME
    draft, out = io.BytesIO(), io.BytesIO()
    ExcelWriter(book, zipfile.ZipFile(draft, "w")).save()
    with zipfile.ZipFile(draft) as parts, zipfile.ZipFile(out, "w") as package:
        for name in parts.namelist():
            package.writestr(zipfile.ZipInfo(name), parts.read(name), zipfile.ZIP_DEFLATED)
    return out.getvalue()
