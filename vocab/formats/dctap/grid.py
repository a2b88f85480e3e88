"""A profile's sheet while it is edited: its rows, addressed by DCTAP column whatever the heading."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from difflib import SequenceMatcher

from vocab.formats.dctap.columns import Column, Key, heading_of
from vocab.formats.dctap.table import Section
from vocab.tables.rewriting import SheetEdit


@dataclass(slots=True, eq=False)
class Line:
    """A row. A new one has the number 0, and one that says nothing of any shape has no `shape`."""

    grid: Grid
    shape: str | None
    number: int = 0
    continued: tuple[int, ...] = ()
    cells: dict[int, str] = field(default_factory=dict)
    changes: dict[int, str] = field(default_factory=dict)

    def __getitem__(self, key: Key | Column) -> str:
        texts = (self.changes.get(at, self.cells.get(at, "")) for at in self.grid.indexes(key))
        return next(filter(None, texts), "")

    def __setitem__(self, key: Key | Column, text: str) -> None:
        """Text for which the sheet has no column gets a new one."""
        if text != self[key]:
            self.changes |= dict.fromkeys(self.grid.indexes(key) or [self.grid.add_column(key)], text)

    def copy_to(self, grid: Grid) -> Line:
        """The same row for another sheet, in which any column that is lacking is added."""
        line = Line(grid, self.shape)
        for index, text in (self.cells | self.changes).items():
            if key := self.grid.columns.get(index):
                line[key] = text
            elif text and (heading := self.grid.headings.get(index)):
                same = (at for at, each in grid.headings.items() if each == heading)
                line.changes[next(same, None) or grid.add_heading(heading)] = text
        return line


class Grid:
    def __init__(self, section: Section) -> None:
        self.section, self.columns = section, dict(section.layout.columns)
        self.headings = dict(enumerate(section.layout.header.cells))
        self._new_headings = dict(section.layout.renamed)
        self._width = max(len(row.cells) for row in (section.layout.header, *section.rows))
        statements = {each.place.row: each for each in section.statements}
        continuing = {number for each in section.statements for number in each.continued}
        self.lines: list[Line] = []
        for row in section.rows:
            if row.number not in continuing:
                line = Line(self, None, row.number, cells=dict(enumerate(row.cells)))
                if (statement := statements.get(row.number)) and statement.cells:
                    line.shape, line.continued = statement.shape, statement.continued
                self.lines.append(line)
        self.original = tuple(self.lines)

    def indexes(self, key: Key | Column) -> list[int]:
        wanted = (key, "") if isinstance(key, Column) else key
        return [index for index, each in self.columns.items() if each == wanted]

    def has(self, *keys: Key | Column) -> bool:
        return any(map(self.indexes, keys))

    def add_column(self, key: Key | Column) -> int:
        key = (key, "") if isinstance(key, Column) else key
        index = self.add_heading(heading_of(key))
        self.columns[index] = key
        return index

    def add_heading(self, heading: str) -> int:
        index, self._width = self._width, self._width + 1
        self.headings[index] = self._new_headings[index] = heading
        return index

    def words(self, column: Column) -> list[str]:
        """What the file has in a column, the commonest first."""
        found = Counter(line.cells.get(at, "") for line in self.original for at in self.indexes(column))
        return [word for word, _ in found.most_common() if word]

    def put_after(self, above: Line | None, lines: Iterable[Line]) -> None:
        position = self.lines.index(above) + 1 if above else 0
        self.lines[position:position] = lines

    def write_into(self, edit: SheetEdit) -> None:
        if self._new_headings:
            edit.cells[self.section.layout.header.number] = self._new_headings
        if not self.original:
            return
        before, after = ([line.number for line in lines] for lines in (self.original, self.lines))
        blocks = SequenceMatcher(None, before, after, autojunk=False).get_matching_blocks()
        staying = {number for block in blocks for number in before[block.a : block.a + block.size]}
        anchor = before[0] - 1
        edit.model = next((line.number for line in self.original if line[Column.PROPERTY]), None)
        for line in self.lines:
            if line.number in staying:
                anchor = max((line.number, *line.continued))
            else:
                rows = [line.number, *line.continued] if line.number else [line.changes]
                edit.below.setdefault(anchor, []).extend(rows)
            if line.number and line.changes:
                edit.cells[line.number] = line.changes
                cleared = {at: "" for at in self.indexes(Column.VOCABULARY) if at in line.changes}
                edit.cells |= dict.fromkeys(line.continued, cleared)
        for line in set(self.original) - set(self.lines):
            edit.removed |= {line.number, *line.continued}
