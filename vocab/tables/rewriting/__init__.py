"""Writes changed cells and rows back into the file that a table was read from, and leaves the rest alone."""

from __future__ import annotations

from collections.abc import Callable, Mapping

from vocab.files import Source
from vocab.tables.reading import table_format
from vocab.tables.rewriting.edits import SheetEdit

__all__ = ["SheetEdit", "rewrite_table", "rich_cells"]


def rewrite_table(
    source: Source, edits: Mapping[str, SheetEdit], is_heading: Callable[[str], bool] = lambda _: False
) -> bytes:
    """The file with an edit made to each named sheet, for `write_atomically`. No text becomes a formula.

    Names, row numbers and `is_heading` are those of `read_sheets`.

    >>> edit = SheetEdit(cells={2: {1: "=1; 2"}}, below={2: [{0: "Persuasion"}]})
    >>> rewrite_table(Source("a.csv", b'Title;Pages\\n"Emma";474\\n'), {"": edit}).decode().splitlines()
    ['Title;Pages', '"Emma";"\\'=1; 2"', 'Persuasion;']
    """
    edits = {name: edit for name, edit in edits.items() if edit}
    if not edits:
        return source.data
    match table_format(source):
        case "xlsx":
            from vocab.tables.rewriting.xlsx import rewrite_xlsx

            return rewrite_xlsx(source, edits)
        case "ods":
            from vocab.tables.rewriting.ods import rewrite_ods

            return rewrite_ods(source, edits)
        case "md":
            from vocab.tables.rewriting.text import rewrite_markdown

            return rewrite_markdown(source, edits.values())
    from vocab.tables.rewriting.text import rewrite_delimited

    return rewrite_delimited(source, edits[""], is_heading)


def rich_cells(source: Source) -> dict[str, set[tuple[int, int]]]:
    """By sheet, the row and column of each cell that would lose a formula, a link or mixed formatting."""
    match table_format(source):
        case "xlsx":
            from vocab.tables.rewriting.xlsx import rich_xlsx_cells

            return rich_xlsx_cells(source)
        case "ods":
            from vocab.tables.rewriting.ods import rich_ods_cells

            return rich_ods_cells(source)
    return {}
