"""The grid of records, whose cells are edited in place."""

from __future__ import annotations

from PySide6.QtCore import QAbstractItemModel, QItemSelectionModel, QRect, Qt, Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import (
    QApplication,
    QFrame,
    QHeaderView,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableView,
    QWidget,
)

from scart_desktop.editor.records.cell_editor import CellEditor
from scart_desktop.editor.records.grid_model import GridModel, Index
from scart_desktop.editor.records.grid_session import GridSession
from scart_desktop.editor.records.grid_state import CellRange, GridColumn
from scart_desktop.editor.widgets.theme import GAP, WIDE
from vocab.repair.editable import Column

_NARROWEST, _WIDEST, _WIDEST_UNCHECKED, _EDITOR_WIDTH = 90, 280, 130, 280
_STYLE = """
QTableView { gridline-color: palette(mid); }
QHeaderView, QTableCornerButton::section { background: palette(base); border: none; }
QHeaderView::section:vertical { padding: 0 4px; border-top: none; border-right: 1px solid palette(mid); }
"""


class GridView(QTableView):
    #: A cell, its column, and its values before and after.
    edited = Signal(object, object, object, object)
    #: The current cell, or what is known of it.
    moved = Signal()

    def __init__(self, session: GridSession) -> None:
        super().__init__()
        self.rows, self.session = GridModel(session), session
        self.editor: CellEditor | None = None
        self._widths: dict[Column, int] = {}
        self._place = 0, 0
        self._seeks_fault = False
        self.setModel(self.rows)
        self.setItemDelegate(_Delegate(self))
        self.setAccessibleName("Records")
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setWordWrap(False)
        self.setStyleSheet(_STYLE)
        self.setCornerButtonEnabled(False)
        self.setSelectionMode(QTableView.SelectionMode.ContiguousSelection)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        across, down = self.horizontalHeader(), self.verticalHeader()
        for header in (across, down):
            # To paint itself, a header would ask about every row of a selected column.
            header.setSelectionModel(QItemSelectionModel(self.rows, header))
        across.setDefaultAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignTop)
        across.setTextElideMode(Qt.TextElideMode.ElideNone)
        across.setStretchLastSection(True)
        across.sectionResized.connect(self._keep_width)
        down.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        down.setDefaultSectionSize(self.fontMetrics().height() + GAP)
        down.setDefaultAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        self.verticalScrollBar().valueChanged.connect(self._look)
        self.rows.modelReset.connect(self._restore)
        self.rows.dataChanged.connect(self._on_rows)
        self.selectionModel().currentChanged.connect(self._on_current)
        if isinstance(application := QApplication.instance(), QApplication):
            application.focusChanged.connect(self._on_focus)

    @property
    def current_column(self) -> GridColumn | None:
        index = self.currentIndex()
        return self.rows.columns[index.column()] if index.isValid() else None

    def selected(self) -> CellRange | None:
        ranges, state = list(self.selectionModel().selection().toList()), self.session.state
        if not (ranges and state):
            return None
        left, right = min(each.left() for each in ranges), max(each.right() for each in ranges)
        first, last = min(each.top() for each in ranges), max(each.bottom() for each in ranges)
        return CellRange(
            [each.key for each in self.rows.columns[left : right + 1]], None, state.view, first, last
        )

    def start_at_top(self, *, seeks_fault: bool) -> None:
        """For the next view. With `seeks_fault`, go to the cell that its rule is about."""
        self._place, self._seeks_fault = (0, self._place[1]), seeks_fault

    def commit(self) -> None:
        if editor := self.editor:
            self.commitData(editor)
            self.closeEditor(editor, QStyledItemDelegate.EndEditHint.NoHint)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._look()

    def _look(self) -> None:
        first = self.verticalScrollBar().value()
        self.rows.look_at(
            range(first, first + self.height() // self.verticalHeader().defaultSectionSize() + 2)
        )

    def _keep_width(self, section: int, before: int, width: int) -> None:
        if section < len(self.rows.columns) - 1:
            self._widths[self.rows.columns[section].key] = width

    def _restore(self) -> None:
        metrics, state, widths = self.fontMetrics(), self.session.state, dict(self._widths)
        for section, column in enumerate(self.rows.columns):
            heading = max(map(metrics.horizontalAdvance, (column.key.heading, column.name)))
            needed = column.width * metrics.averageCharWidth() + WIDE + GAP
            usual = max(
                _NARROWEST,
                min(needed, _WIDEST if column.key.usage or column.key.repeat else _WIDEST_UNCHECKED),
            )
            self.setColumnWidth(section, widths.get(column.key, max(usual, min(heading + 2 * GAP, _WIDEST))))
        self.verticalHeader().setFixedWidth(
            metrics.horizontalAdvance(f"● {state.total if state else 0}0") + GAP
        )
        row, section = self._place if state else (0, 0)
        if section == 0 and not widths:
            section = next((at for at, each in enumerate(self.rows.columns) if each.field), 0)
        self.setCurrentIndex(
            self.rows.index(min(row, self.rows.rowCount() - 1), min(section, len(self.rows.columns) - 1))
        )
        self.updateGeometries()
        self.scrollTo(self.currentIndex())
        self._look()
        self.moved.emit()

    def _on_rows(self) -> None:
        rule = self.session.state and self.session.state.filter.rule
        if self._seeks_fault and rule and rule == self.session.wanted.rule and (row := self.rows.row(0)):
            self._seeks_fault = False
            for section, cell in enumerate(row.cells):
                if any((each.severity, each.label, each.rule) == rule for each in cell.findings):
                    self.setCurrentIndex(self.rows.index(0, section))
                    self.scrollTo(self.currentIndex(), QTableView.ScrollHint.PositionAtCenter)
                    break
        self.moved.emit()

    def _on_current(self, index: Index) -> None:
        if index.isValid():
            self._place = index.row(), index.column()
        self.moved.emit()

    def _on_focus(self, old: QWidget | None, new: QWidget | None) -> None:
        """Qt notices only an editor that holds the focus itself, and ours leaves that to its controls."""
        if self.editor and new and new.window() is self.window() and not self.isAncestorOf(new):
            self.commit()


class _Delegate(QStyledItemDelegate):
    def __init__(self, view: GridView) -> None:
        super().__init__(view)
        self._view = view
        self._opened: tuple[CellRange, GridColumn, list[str]] | None = None

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        view, row = self._view, self._view.rows.row(index.row())
        assert row
        column, cell = view.rows.columns[index.column()], row.cells[index.column()]
        editor = view.editor = CellEditor(parent, view.session.form, column, cell.values or [])
        editor.setObjectName("chip")
        editor.setAutoFillBackground(True)
        editor.select(cell.faulty)
        editor.changed.connect(lambda: self._place(editor, view.visualRect(view.currentIndex())))
        self._opened = CellRange([column.key], row.id), column, cell.values or []
        return editor

    def destroyEditor(self, editor: QWidget, index: Index) -> None:
        if editor is self._view.editor:
            self._view.editor = None
        super().destroyEditor(editor, index)

    def setEditorData(self, editor: QWidget, index: Index) -> None:
        """What is being typed stays when a check ends."""

    def setModelData(self, editor: QWidget, model: QAbstractItemModel, index: Index) -> None:
        opened, self._opened = self._opened, None
        if opened and isinstance(editor, CellEditor) and (values := editor.values()) != opened[2]:
            self._view.edited.emit(*opened, values)

    def updateEditorGeometry(self, editor: QWidget, option: QStyleOptionViewItem, index: Index) -> None:
        self._place(editor, self._view.visualRect(index))

    def _place(self, editor: QWidget, cell: QRect) -> None:
        """Over its cell, and wholly in sight."""
        room, height = self._view.viewport().rect(), max(cell.height(), editor.sizeHint().height())
        width = min(max(cell.width(), _EDITOR_WIDTH), room.width())
        left, top = min(cell.left(), room.width() - width), min(cell.top(), room.height() - height)
        editor.setGeometry(max(0, left), max(0, top), width, height)
