"""Replaces values within a cell, and leaves the marks between the others as they were typed."""

from __future__ import annotations

import re
from collections.abc import Sequence

from vocab.records.tables.cells import CellReader
from vocab.tables.sheets import DateCell, TypedCell, as_shown, trimmed


class CellValues:
    """The cells of one column. `mark` is what the table has between values, where a cell shows no other."""

    def __init__(self, reader: CellReader, separator: str | None, mark: str) -> None:
        self._reader, self._separator, self._mark = reader, separator, separator or mark

    def split(self, cell: str) -> list[str]:
        """Only at bars, or at the separator that the user named. Other marks are for the user to confirm."""
        if isinstance(cell, TypedCell):
            return [str(cell) if isinstance(cell, DateCell) else as_shown(cell)]
        if not (cell := trimmed(cell)):
            return []
        return self._reader.parts(cell) if (self._separator or "|") in cell else [cell]

    def join(self, cell: str, old: Sequence[str], new: Sequence[Sequence[str]]) -> str:
        """The cell with each of its values, `old`, replaced by those at the same place in `new`."""
        values = [value for each in new for value in each]
        gaps = self._gaps(cell, old)
        usual = next(iter(gaps), self._mark)
        pieces = [(gap, usual.join(each)) for gap, each in zip(["", *gaps], new, strict=False) if each]
        kept = "".join((gap if place else "") + text for place, (gap, text) in enumerate(pieces))
        if self.split(kept) == values:
            return kept
        bar = self._separator or "|"
        return (self._separator or "||").join(each.replace(bar, f"\\{bar}") for each in values)

    @staticmethod
    def _gaps(cell: str, values: Sequence[str]) -> list[str]:
        gaps, end = [], 0
        for value in values:
            if (start := cell.find(value, end)) < 0:
                return []
            gaps.append(_tidy_gap(cell[end:start]))
            end = start + len(value)
        return gaps[1:]


def _tidy_gap(gap: str) -> str:
    """
    >>> [_tidy_gap(each) for each in ("  || ", " ||", "|| ", "; ", " ;")]
    [' || ', '||', '||', '; ', ';']
    """
    gap, mark = re.sub(" +", " ", gap), gap.strip(" ")
    is_style = gap == f" {mark} " or (gap == f"{mark} " and "|" not in mark)
    return gap if is_style or not mark else mark
