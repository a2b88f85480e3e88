"""Chooses how a profile is written to a file with a table's ending."""

from __future__ import annotations

from dataclasses import replace
from pathlib import PurePath

from vocab.derivation import flatten
from vocab.errors import ScartError
from vocab.files import Source
from vocab.formats.dctap.losses import find_losses
from vocab.formats.dctap.reader import ProfileTable
from vocab.formats.dctap.write_back import WrittenTable, read_back, write_back
from vocab.formats.dctap.writer import shape_ids_for, write_csv, write_workbook
from vocab.model import Document, Profile
from vocab.tables.csv_writer import csv_bytes
from vocab.tables.reading import read_sheets, table_format
from vocab.tables.sheets import sheet_name


def own_suffix(origin: ProfileTable) -> str:
    """The usual ending for the format that the table is in."""
    source = origin.table.source
    kind = table_format(source)
    is_tabbed = (
        kind == "csv" and next(read_sheets(source, [], is_heading=origin.table.is_heading)).separator == "\t"
    )
    return ".tsv" if is_tabbed and not source.name.lower().endswith(".csv") else f".{kind}"


def write_table(document: Document, name: str, origin: ProfileTable | None) -> WrittenTable:
    """The table that `origin` is, with the document's edits; or, if it is in another format, a new one."""
    suffix = PurePath(name).suffix.lower()
    if origin and suffix in (own_suffix(origin), PurePath(origin.table.source.name).suffix.lower()):
        return write_back(origin, document)
    if suffix not in (".csv", ".xlsx"):
        raise ScartError(f"{name} cannot be written: a new table is a .csv or an .xlsx file.")
    if (
        origin
        and (written := write_back(origin, document))
        and (data := _copy_rows(origin, suffix, written.data))
    ):
        return written._replace(data=data)
    if not (profiles := document.own(Profile)):
        raise ScartError(f'"{document.title()}" has no application profile to write as a table.')
    data = (write_csv if suffix == ".csv" else write_workbook)(flatten(document), profiles, [])
    read = read_back(Source(origin.table.source.name if origin else name, data), {})
    losses = find_losses(document, shape_ids_for(document, profiles), read)
    return WrittenTable(data, [loss.what for loss in losses])


def convert_table(origin: ProfileTable, suffix: str, notes: list[str]) -> bytes | None:
    """A DCTAP table with all its rows and columns. None if it is not DCTAP yet, or does not fit."""
    table = origin.table
    data = _copy_rows(origin, suffix, table.source.data) if table.is_dctap else None
    if data and table.has_side_file and suffix != ".xlsx":
        notes.append("The table keeps its prefixes, so it needs the file that declares them beside it.")
    return data


def _copy_rows(origin: ProfileTable, suffix: str, data: bytes) -> bytes | None:
    """`data`, a state of the table, cell for cell in the format of `suffix`. None if it does not fit."""
    table = origin.table
    if suffix == own_suffix(origin):
        return data
    if suffix not in (".csv", ".xlsx"):
        return None
    sheets: dict[str, list[list[str]]] = {}
    for sheet in read_sheets(replace(table.source, data=data), [], is_heading=table.is_heading):
        rows: list[list[str]] = []
        for row in sheet.rows:
            rows += [*([] for _ in range(row.number - 1 - len(rows))), row.cells]
        if rows:
            width = max(map(len, rows))
            sheets[sheet_name(sheet.name or "Profile", sheets)] = [
                row + [""] * (width - len(row)) for row in rows
            ]
    if suffix == ".csv":
        return csv_bytes(*sheets.values()) if len(sheets) == 1 else None
    from vocab.tables.xlsx_writer import add_table, new_workbook, workbook_bytes

    if table.has_side_file:
        sheets[sheet_name("Prefixes", sheets)] = [
            ["prefix", "namespace"],
            *map(list, table.prefixes.declared.items()),
        ]
    book = new_workbook()
    for title, rows in sheets.items():
        add_table(book, title, rows)
    return workbook_bytes(book)
