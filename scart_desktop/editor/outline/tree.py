"""The tree widget: selection that survives edits, editing in place, and menus in cells."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import QEvent, QItemSelection, QItemSelectionModel, QModelIndex, Qt, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent, QPainter, QResizeEvent
from PySide6.QtWidgets import QAbstractItemView, QFrame, QMenu, QStyleOptionViewItem, QTreeView

from scart_desktop.editor.outline.cells import CellDelegate
from scart_desktop.editor.outline.model import Index, OutlineModel
from scart_desktop.editor.outline.rows import Choice, Outline, Row
from scart_desktop.editor.widgets.icons import icon
from scart_desktop.editor.widgets.theme import colour, menu_text
from vocab.model import Item, Obligation, Usage

_Trigger = QAbstractItemView.EditTrigger
_Select = QItemSelectionModel.SelectionFlag
_MOST_TO_RESELECT = 200


class OutlineTree(QTreeView):
    #: Another row has become the current one, or the selection has changed.
    moved = Signal()
    #: Some items, and the field of them for which the user wants to pick a term.
    pick_asked = Signal(object, str)

    def __init__(self, outline: Outline) -> None:
        super().__init__()
        self.outline, self.session = outline, outline.session
        self.rows = OutlineModel(outline, self, self._edited_with)
        self.menu = QMenu(self)
        self._toggled: dict[Row, bool] = {}
        self._is_syncing = False
        self._was_current = False
        self._shares = [float(column.share) for column in outline.columns]
        self.setModel(self.rows)
        self.setItemDelegate(CellDelegate(self.rows, self))
        self.setAccessibleName(outline.title)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setUniformRowHeights(True)
        self.setIndentation(16)
        self.setExpandsOnDoubleClick(False)
        self.setSelectionMode(QAbstractItemView.SelectionMode.ExtendedSelection)
        self.setEditTriggers(_Trigger.DoubleClicked | _Trigger.EditKeyPressed | _Trigger.AnyKeyPressed)
        self.header().setSectionsMovable(False)
        self.header().setTextElideMode(Qt.TextElideMode.ElideRight)
        self.header().sectionResized.connect(self._remember_shares)
        self.expanded.connect(self._on_expanded)
        self.collapsed.connect(self._on_collapsed)
        self.selectionModel().selectionChanged.connect(self._on_moved)
        self.selectionModel().currentChanged.connect(self._on_moved)

    def current_item(self) -> Item | None:
        return self.rows.item_at(self.currentIndex())

    def selection_size(self) -> int:
        return sum(part.height() for part in self.selectionModel().selection())  # type: ignore[attr-defined]

    def selected_rows(self) -> list[Row]:
        """In the order that they are shown."""
        placed: dict[tuple[int, ...], Row] = {}
        for part in self.selectionModel().selection():  # type: ignore[attr-defined]
            trail, above = list[int](), part.parent()
            while above.isValid():
                trail.insert(0, above.row())
                above = above.parent()
            rows = self.rows.rows_under(part.parent())
            placed |= {(*trail, number): rows[number] for number in range(part.top(), part.bottom() + 1)}
        return list(dict.fromkeys(placed[key] for key in sorted(placed)))

    def selected_items(self) -> list[Item]:
        return [item for row in self.selected_rows() if row.iri and (item := self.outline.item(row))]

    def select_rows(self, rows: Sequence[Row], column: int = 0) -> bool:
        indexes = [index for row in rows if (index := self.rows.index_of(row)).isValid()]
        if indexes:
            selection = QItemSelection()
            for index in indexes:
                selection.select(index, index)
            self.selectionModel().select(selection, _Select.ClearAndSelect | _Select.Rows)
            self.selectionModel().setCurrentIndex(indexes[0].siblingAtColumn(column), _Select.NoUpdate)
            self.scrollTo(indexes[0])
        return bool(indexes)

    def sync(self) -> None:
        """Show the outline as it now is, with the same rows open and selected."""
        size = self.selection_size()
        selected = self.selected_rows() if size <= _MOST_TO_RESELECT else []
        column = max(self.currentIndex().column(), 0)
        # A new label can move a row, which closes the editor that it was typed in.
        had_focus = self.state() == QAbstractItemView.State.EditingState and self.isAncestorOf(
            self.window().focusWidget()
        )
        self._is_syncing = True
        try:
            self.rows.sync()
            self._prepare_rows(QModelIndex())
            if selected and self.selected_rows() != selected and not self.select_rows(selected, column):
                self.selectionModel().select(self.currentIndex(), _Select.ClearAndSelect | _Select.Rows)
        finally:
            self._is_syncing = False
        if had_focus and not self.isAncestorOf(self.window().focusWidget()):
            self.setFocus()
        self.viewport().update()
        self.moved.emit()

    def fold_headings(self, is_open: bool) -> None:
        """Open every heading, or close all but a sole top one, which leaves a table of contents."""
        tops = self.outline.tree.get(None, ())
        headings = (row for row in self.outline.tree if row and row.kind in self.outline.headings)
        for row in [row for row in headings if [row] != tops]:
            self.setExpanded(self.rows.index_of(row), is_open)
        if len(tops) == 1:
            self.expand(self.rows.index(0, 0))

    def rename_current(self) -> None:
        self.setFocus()
        self.edit(self.currentIndex().siblingAtColumn(0))

    def edit(  # type: ignore[override]
        self, index: Index, trigger: _Trigger = _Trigger.AllEditTriggers, event: QEvent | None = None
    ) -> bool:
        cell = self.rows.cell_at(index)
        is_asked = trigger in (_Trigger.AllEditTriggers, _Trigger.DoubleClicked, _Trigger.EditKeyPressed)
        if cell.has_choices and (is_asked or (trigger == _Trigger.AnyKeyPressed and cell.typed is None)):
            self._offer_choices(index)
            return True
        return cell.typed is not None and super().edit(index, trigger, event)  # type: ignore[arg-type]

    def keyPressEvent(self, event: QKeyEvent) -> None:
        index, key = self.currentIndex(), event.key()
        is_plain = not event.modifiers() & ~Qt.KeyboardModifier.KeypadModifier
        if self.state() == QAbstractItemView.State.EditingState or not index.isValid() or not is_plain:
            super().keyPressEvent(event)
        elif key in (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Space):
            self.edit(index)
        elif not self._step_sideways(index, key):
            super().keyPressEvent(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        index = self.indexAt(event.position().toPoint())
        self._was_current = index.siblingAtColumn(0) == self.currentIndex().siblingAtColumn(0)
        self._was_current |= self._is_among_several(index)
        super().mousePressEvent(event)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        index = self.indexAt(event.position().toPoint())
        super().mouseReleaseEvent(event)
        is_click = event.button() == Qt.MouseButton.LeftButton and not event.modifiers()
        if (
            is_click
            and self._was_current
            and index == self.currentIndex()
            and self.rows.cell_at(index).has_choices
        ):
            self._offer_choices(index)

    def selectionCommand(self, index: Index, event: QEvent | None = None) -> _Select:
        """A click in a cell that edits all the selected rows leaves them selected."""
        if isinstance(event, QMouseEvent) and not event.modifiers() and self._is_among_several(index):
            return _Select.NoUpdate
        return super().selectionCommand(index, event)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        shares, width = list(self._shares), self.viewport().width()
        for column, share in enumerate(shares):
            self.setColumnWidth(column, int(width * share / sum(shares)))
        self._shares = shares

    def drawRow(self, painter: QPainter, options: QStyleOptionViewItem, index: Index) -> None:
        area, row = options.rect.adjusted(0, 0, self.viewport().width(), 0), self.rows.row_at(index)
        if self.selectionModel().isSelected(index):
            painter.fillRect(area, colour("selection"))
        elif row and row.kind in self.outline.headings:
            painter.fillRect(area, colour("stripe" if index.parent().isValid() else "window"))
        super().drawRow(painter, options, index)
        painter.fillRect(area.left(), area.bottom(), area.width(), 1, colour("window"))

    def _step_sideways(self, index: QModelIndex, key: int) -> bool:
        """Left and Right go from cell to cell, except where they would close or open a row."""
        column = index.column() + {Qt.Key.Key_Left: -1, Qt.Key.Key_Right: 1}.get(Qt.Key(key), 0)
        is_heading = self.isFirstColumnSpanned(index.row(), index.parent())
        would_open = (
            column == 1 and not index.column() and self.rows.hasChildren(index) and not self.isExpanded(index)
        )
        if is_heading or would_open or column == index.column() or not 0 <= column < self.rows.columnCount():
            return False
        self.selectionModel().setCurrentIndex(index.siblingAtColumn(column), _Select.NoUpdate)
        return True

    def _is_among_several(self, index: Index) -> bool:
        return (
            self.selectionModel().isSelected(index)
            and self.selection_size() > 1
            and self.outline.columns[index.column()].is_shared
            and self.rows.cell_at(index).has_choices
        )

    def _edited_with(self, index: Index) -> list[Item]:
        """A cell's item; then, where its column is shared, the other selected ones of that kind."""
        if (item := self.rows.item_at(index)) is None:
            return []
        others = self.selected_items() if self._is_among_several(index) else []
        return [item, *(each for each in others if each.kind == item.kind and each != item)]

    def _offer_choices(self, index: Index) -> None:
        if not (items := self._edited_with(index)):
            return
        self.menu.clear()
        for old in self.menu.findChildren(QMenu):
            old.deleteLater()
        menus = {"": self.menu}
        for choice in self.outline.choices(items, index.column()):
            if choice.starts_section:
                self.menu.addSeparator()
            if choice.submenu not in menus:
                menus[choice.submenu] = self.menu.addMenu(icon(choice.icon), choice.submenu)
            action = menus[choice.submenu].addAction(menu_text(choice.label))
            action.setCheckable(choice.is_current)
            action.setChecked(choice.is_current)
            action.triggered.connect(partial(self._choose, items, index.column(), choice))
            if choice.is_current and not choice.submenu:
                self.menu.setActiveAction(action)
            elif choice.icon and not choice.is_current:
                action.setIcon(icon(choice.icon))
        self.menu.popup(self.viewport().mapToGlobal(self.visualRect(index).bottomLeft()))

    def _choose(self, items: list[Item], column: int, choice: Choice, _checked: bool = False) -> None:
        if choice.pick:
            self.pick_asked.emit(items, choice.pick)
        elif choice.make is None:
            super().edit(self.currentIndex().siblingAtColumn(column), _Trigger.AllEditTriggers, None)  # type: ignore[call-overload]
        else:
            self.rows.edit_items(items, column, choice.make)
            now = self.current_item()
            if isinstance(now, Usage) and now.value_shapes and now != items[0]:
                self.expand(self.currentIndex().siblingAtColumn(0))
            is_conditional = isinstance(now, Usage) and now.obligation is Obligation.CONDITIONAL
            if isinstance(now, Usage) and is_conditional and not (now.condition or now.required_if):
                self.session.reveal(now, "condition")

    def _prepare_rows(self, parent: Index) -> None:
        """Span the headings under `parent`, and open the rows that should be."""
        headings, is_filtered = self.outline.headings, self.outline.is_filtered
        for number, row in self.rows.notable_rows(parent):
            is_heading = row.kind in headings
            is_open = is_filtered or self._toggled.get(row, is_heading and self.outline.starts_open(row))
            if is_heading and not self.isFirstColumnSpanned(number, parent):
                self.setFirstColumnSpanned(number, parent, True)
            if is_open and self.isExpanded(index := self.rows.index(number, 0, parent)):
                self.rows.open(index)
                self._prepare_rows(index)
            elif is_open:
                self.expand(index)

    def _on_expanded(self, index: QModelIndex) -> None:
        if (row := self.rows.row_at(index)) and not self.outline.is_filtered:
            self._toggled[row] = True
        self.rows.open(index)
        self._prepare_rows(index)

    def _on_collapsed(self, index: QModelIndex) -> None:
        if row := self.rows.row_at(index):
            self._toggled[row] = False

    def _on_moved(self) -> None:
        if not self._is_syncing:
            self.viewport().update()
            self.moved.emit()

    def _remember_shares(self) -> None:
        if self.header().underMouse():
            self._shares = [float(self.columnWidth(column)) for column in range(len(self._shares))]
