"""Tells from its headings whether a table is a DCTAP profile or a code list, and reads it."""

from __future__ import annotations

from collections.abc import Sequence

from vocab.errors import InputError
from vocab.files import Source
from vocab.formats.code_lists import read_code_list
from vocab.formats.dctap.reader import read_dctap
from vocab.formats.dctap.table import read_table
from vocab.limits import Limits
from vocab.model import Document
from vocab.tables.prefixes import read_prefix_tables
from vocab.tables.reading import read_sheets
from vocab.wording import listing, quoted


def read_tables(sources: Sequence[Source], notes: list[str], limits: Limits) -> list[Document]:
    """A document for each DCTAP table and code list. A table of prefixes serves the DCTAP tables."""
    profiles, lists = [], []
    prefixes: dict[str, str] = {}
    for source in sources:
        if table := read_table(source, notes, limits):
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
    return read_dctap(profiles, notes) + lists


def _neither(source: Source, limits: Limits) -> InputError:
    for sheet in read_sheets(source, [], limits=limits):
        if rows := sheet.peek():
            header = next((row for row in rows if len(row.cells) > 1), rows[0])
            return InputError(
                source.name,
                "a DCTAP profile needs a propertyID column, and a code list a code or label column; here the "
                f"columns are {listing(quoted(cell, 40) for cell in header.cells if cell)}",
                place=sheet.place(header.number),
            )
    return InputError(source.name, "it is empty")
