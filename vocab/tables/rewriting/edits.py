"""The changes to one sheet, and where they leave its rows."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from vocab.tables.sheets import MOST_ROWS

#: Text by column index. Empty text clears a cell, and a `Number` stays a number in a workbook.
Cells = dict[int, str]


class Slot(NamedTuple):
    """A row of the result: the old row `number`, or a new one that looks like it."""

    number: int
    is_new: bool
    cells: Cells


@dataclass(slots=True)
class SheetEdit:
    """Every row number is that of the file as it was read."""

    cells: dict[int, Cells] = field(default_factory=dict)
    removed: set[int] = field(default_factory=set)
    #: What to put below a row: new rows, and the numbers of rows that move there.
    below: dict[int, list[Cells | int]] = field(default_factory=dict)
    #: The row whose formatting new rows take. By default each takes that of the row above it.
    model: int | None = None

    def __bool__(self) -> bool:
        return bool(any(self.cells.values()) or self.shifts_rows)

    @property
    def shifts_rows(self) -> bool:
        return bool(self.removed or any(self.below.values()))

    @property
    def last(self) -> int:
        """The last row that it names."""
        return max([0, self.model or 0, *self.cells, *self.removed, *self.below, *self._moved()])

    def _moved(self) -> set[int]:
        return {each for rows in self.below.values() for each in rows if isinstance(each, int)}

    def slots(self, last: int = 0) -> Iterator[Slot]:
        """What becomes of the rows up to `last`, and of all that it names, in the new order."""
        gone = self.removed | self._moved()
        for number in range(1, max(last, self.last) + 1):
            if number not in gone:
                yield Slot(number, False, self.cells.get(number, {}))
            for each in self.below.get(number, ()):
                if isinstance(each, int):
                    yield Slot(each, False, self.cells.get(each, {}))
                else:
                    yield Slot(self.model or number, True, each)


class Renumbering:
    """Where references to rows point after an edit.

    >>> rows = Renumbering(SheetEdit(removed={2}, below={3: [{}, {}]}))
    >>> rows.span(2, 2), rows.span(2, 3), rows.span(9, 9)
    (None, (2, 2), (10, 10))
    """

    def __init__(self, edit: SheetEdit) -> None:
        slots = list(edit.slots())
        self._new = {slot.number: number for number, slot in enumerate(slots, 1) if not slot.is_new}
        self._last, self._shift = edit.last, len(slots) - edit.last

    def span(self, first: int, last: int) -> tuple[int, int] | None:
        """The first and last of what is left of a range of rows."""
        found = [self._new[each] for each in range(first, min(last, self._last) + 1) if each in self._new]
        if last > self._last:
            ends = (max(first, self._last + 1), last)
            found += (end if end == MOST_ROWS else min(end + self._shift, MOST_ROWS) for end in ends)
        return (min(found), max(found)) if found else None

    def stays_together(self, first: int, last: int) -> bool:
        """Whether a range of rows is still whole, with nothing put between them."""
        spans = [self.span(each, each) for each in (first, last)]
        whole = self.span(first, last)
        return bool(whole and whole[1] - whole[0] == last - first and spans == [(end, end) for end in whole])
