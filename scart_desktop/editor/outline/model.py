"""An outline as a Qt item model.

A tree view asks about every row whenever one is added, and 50,000 calls into Python would be felt. So the
shape of the tree is kept in a `QStandardItemModel` of empty cells, which answers in C++, and only what is
on screen is asked of the outline.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence, Set
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import compress, count
from operator import ne
from typing import Any, TypeVar

from PySide6.QtCore import QModelIndex, QObject, QPersistentModelIndex, Qt
from PySide6.QtGui import QStandardItemModel

from scart_desktop.editor.outline.rows import Cell, Outline, Row
from scart_desktop.editor.widgets.icons import icon
from scart_desktop.editor.widgets.theme import colour, plain_tip
from vocab.editing.drop_plan import NOUNS, count_of
from vocab.editing.fields import EditError
from vocab.findings import Finding
from vocab.model import Change, Item
from vocab.wording import quoted

_Member = TypeVar("_Member")
Index = QModelIndex | QPersistentModelIndex

_Role = Qt.ItemDataRole
_TEXT, _EDIT, _ICON = int(_Role.DisplayRole), int(_Role.EditRole), int(_Role.DecorationRole)
_COLOUR, _TIP, _SPOKEN = int(_Role.ForegroundRole), int(_Role.ToolTipRole), int(_Role.AccessibleTextRole)
_ANSWERED = frozenset({_TEXT, _EDIT, _ICON, _COLOUR, _TIP, _SPOKEN})
_ROOT = QModelIndex()
_FEW = 3


@dataclass(slots=True)
class _Branch:
    """A row that has rows under it. They get branches of their own only once it is opened."""

    trail: tuple[Row, ...]
    #: Its place among its siblings.
    number: int = 0
    rows: list[Row] = field(default_factory=list)
    branches: dict[Row, _Branch] = field(default_factory=dict)
    is_open: bool = False


class OutlineModel(QStandardItemModel):
    def __init__(self, outline: Outline, parent: QObject, edited_with: Callable[[Index], list[Item]]) -> None:
        """`edited_with` gives the items that an edit in a cell is for."""
        super().__init__(0, len(outline.columns), parent)
        self.setHorizontalHeaderLabels([column.title for column in outline.columns])
        self.outline, self._edited_with = outline, edited_with
        #: The gravest problem of each item that has one.
        self.problems: Mapping[str, Finding] = {}
        self._root = _Branch((), is_open=True)
        self._parents: set[Row] = set()
        self._cells: dict[tuple[Row, int], Cell] = {}

    def row_at(self, index: Index) -> Row | None:
        branch = self._branch(index.parent()) if index.isValid() else None
        return branch.rows[index.row()] if branch and index.row() < len(branch.rows) else None

    def item_at(self, index: Index) -> Item | None:
        row = self.row_at(index)
        return self.outline.item(row) if row else None

    def cell_at(self, index: Index) -> Cell:
        if (row := self.row_at(index)) is None:
            return Cell()
        key = row, index.column()
        if key not in self._cells:
            item = self.outline.item(row)
            self._cells[key] = self.outline.cell(row, item, key[1]) if item else Cell()
        return self._cells[key]

    def index_of(self, row: Row) -> QModelIndex:
        index, branch = QModelIndex(), self._root
        for step in self.outline.path_to(row):
            self.open(index)
            try:
                below = branch.branches.get(step) or _Branch((), branch.rows.index(step))
            except ValueError:
                return QModelIndex()
            index, branch = self.index(below.number, 0, index), below
        return index

    def data(self, index: Index, role: int = _TEXT) -> Any:
        if role not in _ANSWERED:
            return None
        cell = self.cell_at(index)
        if role == _ICON:
            return icon(cell.icon) if cell.icon else None
        if role == _COLOUR:
            return colour(cell.tone) if cell.tone else None
        if role == _TIP:
            return plain_tip(self._tip(index, cell))
        if role == _SPOKEN:
            return f"{cell.text} {cell.aside}".strip()
        return cell.typed if role == _EDIT else cell.text

    def setData(self, index: Index, value: Any, role: int = _EDIT) -> bool:
        items, text, column = self._edited_with(index), str(value).strip(), index.column()
        typed = self.cell_at(index).typed
        if role != _EDIT or typed is None or not items or (typed == text and not items[1:]):
            return False
        return self.edit_items(items, column, lambda item: self.outline.typed(item, column, text))

    def edit_items(self, items: Sequence[Item], column: int, edit: Callable[[Item], Change]) -> bool:
        """Change a column of them all in one step, or tell why not."""
        session = self.outline.session
        try:
            change = sum(map(edit, items), Change())
        except EditError as error:
            session.tell(str(error), "warning")
            return False
        name = count_of(len(items), items[0].kind) if items[1:] else quoted(session.label(items[0]), 40)
        session.edit(f"Change the {self.outline.columns[column].title.lower()} of {name}", change)
        return True

    def sync(self) -> None:
        """Make the rows those of the outline."""
        self._cells.clear()
        known, self._parents = self._parents, {row for row in self.outline.tree if row}
        self._sync(self._root, _ROOT, self._parents - known)

    def open(self, index: Index) -> None:
        branch = self._branch(index)
        if branch and not branch.is_open:
            branch.is_open = True
            self._grow(branch, 0, branch.rows)
            self._sync(branch, index)

    def rows_under(self, parent: Index) -> list[Row]:
        branch = self._branch(parent)
        return branch.rows if branch else []

    def notable_rows(self, parent: Index) -> list[tuple[int, Row]]:
        """The rows under `parent` that are headings or have rows of their own, with their numbers."""
        branch, headings = self._branch(parent) or _Branch(()), self.outline.headings
        notable = {below.number: row for row, below in branch.branches.items()}
        # Headings stand together, at the end of any list.
        for number in reversed(range(len(branch.rows))):
            if branch.rows[number].kind not in headings:
                break
            notable[number] = branch.rows[number]
        return list(notable.items())

    def _tip(self, index: Index, cell: Cell) -> str:
        item, session = self.item_at(index), self.outline.session
        if item is None or index.column():
            return "\n".join(filter(None, (cell.text, cell.aside, cell.details)))[:1000]
        problem = self.problems.get(item.iri)
        definition = session.document.definition(item, [session.language])
        lines = (
            f"{cell.text} ({NOUNS[item.kind]})",
            cell.aside,
            definition[:400],
            problem.message if problem else "",
        )
        return "\n".join(filter(None, lines))

    def _branch(self, index: Index) -> _Branch | None:
        if not index.isValid():
            return self._root
        above = self._branch(index.parent())
        return (
            above.branches.get(above.rows[index.row()]) if above and index.row() < len(above.rows) else None
        )

    def _sync(self, branch: _Branch, index: Index, new_parents: Set[Row] = frozenset()) -> None:
        """`new_parents` had no rows under them until now. Other rows that stay are not looked at again."""
        tree = self.outline.tree
        rows = tree.get(branch.trail[-1] if branch.trail else None, [])
        for start, gone, new in _splices(branch.rows, rows):
            self._splice(branch, index, start, gone, new)
        if not branch.is_open:
            return
        if len(new_parents) > _FEW:
            self._grow(branch, 0, branch.rows)
        for row in new_parents - branch.branches.keys() if len(new_parents) <= _FEW else ():
            with suppress(ValueError):
                self._grow(branch, branch.rows.index(row), [row])
        for row, below in list(branch.branches.items()):
            if below.is_open or below.rows != tree.get(row, []):
                self._sync(below, self.index(below.number, 0, index), new_parents)

    def _splice(self, branch: _Branch, index: Index, start: int, gone: int, new: list[Row]) -> None:
        if gone:
            self.removeRows(start, gone, index)
        branch.rows[start : start + gone] = new
        for row, below in list(branch.branches.items()):
            if below.number >= start + gone:
                below.number += len(new) - gone
            elif below.number >= start:
                del branch.branches[row]
        if new:
            if not self.columnCount(index):
                self.insertColumns(0, len(self.outline.columns), index)
            self.insertRows(start, len(new), index)
            if branch.is_open:
                self._grow(branch, start, new)

    def _grow(self, branch: _Branch, start: int, rows: list[Row]) -> None:
        """Give a branch to each of `rows`, which stand at `start`, that has rows under it."""
        for number in compress(count(start), map(self.outline.tree.__contains__, rows)):
            row = branch.rows[number]
            # A shape may be nested in itself; the tree stops where it would repeat.
            if row not in branch.branches and row not in branch.trail:
                branch.branches[row] = _Branch((*branch.trail, row), number)


def _splices(old: Sequence[_Member], new: Sequence[_Member]) -> list[tuple[int, int, list[_Member]]]:
    """Steps of (where, how many to remove, what to insert). One member that moves leaves the rest alone.

    >>> _splices("abcd", "axyd"), _splices("abcd", "bcda")
    ([(1, 2, ['x', 'y'])], [(0, 1, []), (3, 0, ['a'])])
    """
    if old == new:
        return []
    shorter = min(len(old), len(new))
    start = _common_prefix(old, new, shorter)
    tail = min(_common_prefix(reversed(old), reversed(new), shorter), shorter - start)
    gone, come = old[start : len(old) - tail], new[start : len(new) - tail]
    if len(gone) == len(come) > 1:
        last = start + len(gone) - 1
        if gone[1:] == come[:-1]:
            return [(start, 1, []), (last, 0, [come[-1]])]
        if gone[:-1] == come[1:]:
            return [(last, 1, []), (start, 0, [come[0]])]
    return [(start, len(gone), list(come))]


def _common_prefix(some: Iterable[_Member], others: Iterable[_Member], most: int) -> int:
    """How many members the two begin with in common."""
    return next(compress(count(), map(ne, some, others)), most)
