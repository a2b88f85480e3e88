"""A new table, in the format that its name asks for."""

from __future__ import annotations

from collections.abc import Sequence

from vocab.tables.csv_writer import csv_bytes


def table_bytes(rows: Sequence[Sequence[object]], name: str, title: str) -> bytes:
    """A workbook with the sheet `title` if `name` ends in .xlsx, and otherwise CSV. None is an empty cell."""
    if not name.lower().endswith(".xlsx"):
        return csv_bytes(rows)
    from vocab.tables.xlsx_writer import add_table, new_workbook, workbook_bytes

    book = new_workbook()
    add_table(book, title, [["" if cell is None else str(cell) for cell in row] for row in rows])
    return workbook_bytes(book)
