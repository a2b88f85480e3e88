"""Tells from its headings whether a table is a profile or a code list, and reads it."""

from __future__ import annotations

from collections.abc import Sequence

from vocab.errors import InputError
from vocab.files import Source
from vocab.formats.code_lists import read_code_list
from vocab.formats.dctap.headings import unclear_headings
from vocab.formats.dctap.reader import ProfileTable, read_dctap
from vocab.formats.dctap.table import Renamed, read_table
from vocab.limits import Limits
from vocab.model import Document
from vocab.tables.prefixes import read_prefix_tables
from vocab.tables.reading import read_sheets, table_format


def read_tables(
    sources: Sequence[Source], notes: list[str], limits: Limits, renamed: Renamed | None = None
) -> tuple[list[ProfileTable], list[Document]]:
    """The profiles and the code lists. A table of prefixes serves the profiles."""
    profiles, lists = [], []
    prefixes: dict[str, str] = {}
    for source in sources:
        if table := read_table(source, notes, limits, renamed):
            profiles.append(table)
        elif declared := read_prefix_tables(source, notes, limits):
            prefixes |= declared
        elif document := read_code_list(source, notes, limits):
            lists.append(document)
        else:
            raise _neither(source, limits)
    if not profiles and not lists:
        cause = "this is a table of prefixes; open the profile's table, which finds it if it lies beside it"
        raise InputError(sources[0].name, cause, place="row 1")
    for table in profiles:
        table.prefixes.declared |= prefixes
    return read_dctap(profiles, notes), lists


def _neither(source: Source, limits: Limits) -> InputError:
    for sheet in read_sheets(source, [], limits=limits):
        if rows := sheet.peek():
            header = next((row for row in rows if len(row.cells) > 1), rows[0])
            below = rows[rows.index(header) + 1 :]
            return unclear_headings(header, below, source.name, sheet.place(header.number))
    return InputError(source.name, "it has no table" if table_format(source) == "md" else "it is empty")
