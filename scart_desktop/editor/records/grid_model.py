"""The grid's item model. It holds only the rows around those in sight, and fetches the others as needed."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt, QTimer

from scart_desktop.editor.records.grid_data import GridData
from scart_desktop.editor.records.grid_session import GridSession
from scart_desktop.editor.records.grid_state import Cell, GridColumn, GridRow
from scart_desktop.editor.widgets.background import BackgroundRunner
from scart_desktop.editor.widgets.icons import icon
from scart_desktop.editor.widgets.theme import colour, plain_tip
from vocab.findings import Finding

Index = QModelIndex | QPersistentModelIndex

_Role = Qt.ItemDataRole
# Qt asks for every role of every cell that it paints, and looking an enumeration's member up is slow.
_TEXT, _GROUND, _INK, _PICTURE, _TIP, _SPOKEN = map(
    int,
    (
        *(_Role.DisplayRole, _Role.BackgroundRole, _Role.ForegroundRole),
        *(_Role.DecorationRole, _Role.ToolTipRole, _Role.AccessibleDescriptionRole),
    ),
)
_FIXED = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
_EDITABLE = _FIXED | Qt.ItemFlag.ItemIsEditable
_ROOT = QModelIndex()
_LONGEST_SHOWN, _LONGEST_TIP, _MOST_MESSAGES = 200, 1000, 5


def one_line(text: str) -> str:
    """A value for a list or a cell, with its line breaks and the spaces at its ends made visible."""
    shown = text[:_LONGEST_SHOWN]
    start, end = len(shown) - len(shown.lstrip(" ")), len(text) - len(text.rstrip(" "))
    bare = shown.strip(" ").replace("  ", "··").replace("\r", "").replace("\n", " ↵ ")
    return "·" * start + bare + "·" * min(end, _LONGEST_SHOWN) * bool(bare)


def messages(findings: Sequence[Finding]) -> str:
    return "\n".join(each.message for each in findings[:_MOST_MESSAGES])


class GridModel(QAbstractTableModel):
    def __init__(self, session: GridSession) -> None:
        super().__init__(session)
        self.columns: list[GridColumn] = []
        self._session, self._runner = session, BackgroundRunner(self)
        self._rows: dict[int, GridRow] = {}
        self._view = self._count = 0
        self._is_stale = False
        self._unchecked: set[str] = set()
        self._soon = QTimer(self, singleShot=True, interval=0)
        self._soon.timeout.connect(self._fetch)
        session.changed.connect(self._follow)

    @property
    def busy(self) -> bool:
        return self._runner.busy or self._soon.isActive()

    def row(self, number: int) -> GridRow | None:
        return self._rows.get(number)

    def cell(self, index: Index) -> Cell | None:
        return row.cells[index.column()] if (row := self._rows.get(index.row())) else None

    def look_at(self, rows: range) -> None:
        """The view says which rows are in sight."""
        self._session.in_sight = range(max(0, rows.start - len(rows)), rows.stop + len(rows))
        if any(each not in self._rows for each in rows if each < self._count):
            self._soon.start()

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else self._count

    def columnCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.columns)

    def flags(self, index: Index) -> Qt.ItemFlag:
        cell = self.cell(index)
        is_own = cell and cell.values is not None and self.columns[index.column()].key.repeat >= 0
        return _EDITABLE if is_own else _FIXED

    def data(self, index: Index, role: int = _TEXT) -> Any:
        if role not in (_TEXT, _GROUND, _PICTURE, _TIP, _SPOKEN) or (cell := self.cell(index)) is None:
            return None
        if role == _TEXT:
            return one_line(cell.text)
        if role == _TIP:
            return plain_tip(messages(cell.findings) or cell.text[:_LONGEST_TIP])
        if not cell.findings:
            return colour("window") if role == _GROUND and cell.values is None else None
        if role == _SPOKEN:
            return messages(cell.findings)
        severity = cell.findings[0].severity.value
        return colour(f"{severity}_ground") if role == _GROUND else icon(severity)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _TEXT) -> Any:
        if role not in (_TEXT, _INK, _TIP):
            return None
        if orientation is Qt.Orientation.Vertical:
            if (row := self._rows.get(section)) is None or not (role == _TEXT or row.findings):
                return None
            if role == _INK:
                return colour(row.findings[0].severity.value)
            return (
                f"{'● ' * bool(row.findings)}{row.number}"
                if role == _TEXT
                else plain_tip(messages(row.findings))
            )
        if section >= len(self.columns):
            return None
        column = self.columns[section]
        if role == _TEXT:
            is_unchecked = column.key.heading in self._unchecked
            label = column.field.label if column.field else "not checked" * is_unchecked
            return f"{one_line(column.key.heading)}\n{one_line(label) * (label != column.key.heading)}"
        return plain_tip(column.field.help) if role == _TIP and column.field else None

    def _follow(self, rows: dict[int, GridRow] | None) -> None:
        state = self._session.state
        view, columns = (state.view, state.columns) if state else (0, [])
        self._unchecked = {each.heading for each in state.unmatched} if state else set()
        self._runner.cancel()
        if (view, columns) != (self._view, self.columns):
            self.beginResetModel()
            self._view, self._count, self.columns = view, state.shown if state else 0, columns
            self._rows = rows or {}
            self.endResetModel()
        elif rows is not None:
            self._take(self._session.in_sight, rows)
        self._is_stale = rows is None
        self._soon.start()

    def _fetch(self) -> None:
        wanted = self._session.in_sight
        is_lacking = any(each not in self._rows for each in wanted if each < self._count)
        if self._count and (is_lacking or self._is_stale) and not self._runner.busy:
            fetch = partial(self._session.worker.call, GridData.rows, wanted.start, wanted.stop)
            self._runner.start(fetch, lambda found: self._fetched(wanted, *found), lambda reason: None)

    def _fetched(self, wanted: range, view: int, rows: list[GridRow]) -> None:
        if view == self._view:
            self._is_stale = False
            self._take(wanted, dict(zip(wanted, rows, strict=False)))
            self._soon.start()

    def _take(self, wanted: range, rows: dict[int, GridRow]) -> None:
        self._rows = rows
        if (last := min(wanted.stop, self._count) - 1) >= wanted.start:
            self.dataChanged.emit(self.index(wanted.start, 0), self.index(last, len(self.columns) - 1))
            self.headerDataChanged.emit(Qt.Orientation.Vertical, wanted.start, last)
