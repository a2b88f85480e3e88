"""Warnings about a table. The same one on many rows is said once."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from vocab.wording import listing, printable

_MOST_REMARKS = 200


class Place(NamedTuple):
    sheet: str
    row: int


class TableWarnings:
    """
    >>> remarks = TableWarnings("a.csv")
    >>> for row in (2, 5): remarks.add(Place("", row), "it is odd.")
    >>> list(remarks)
    ['a.csv, rows 2 and 5: it is odd.']
    """

    def __init__(self, source: str) -> None:
        self._source = source
        self._rows: dict[tuple[str, str], dict[int, None]] = {}

    def add(self, place: Place, remark: str) -> None:
        self._rows.setdefault((place.sheet, remark), {})[place.row] = None

    def __iter__(self) -> Iterator[str]:
        said = sorted(self._rows.items(), key=lambda each: (each[0][0], min(each[1])))
        for (sheet, remark), rows in said[:_MOST_REMARKS]:
            numbers = f"{'row' if len(rows) == 1 else 'rows'} {listing(map(str, sorted(rows)))}"
            where = [self._source, sheet and f'sheet "{printable(sheet)}"', numbers]
            yield f"{', '.join(filter(None, where))}: {remark}"
        if len(said) > _MOST_REMARKS:
            yield f"{self._source}: {len(said) - _MOST_REMARKS:,} more warnings are not shown."
