"""The delegate that draws and edits the tree's cells."""

from __future__ import annotations

from PySide6.QtCore import QObject, QRect, QSize, Qt
from PySide6.QtGui import QFont, QFontMetrics, QPainter
from PySide6.QtWidgets import QLineEdit, QStyledItemDelegate, QStyleOptionViewItem, QTreeView, QWidget

from scart_desktop.editor.outline.model import Index, OutlineModel
from scart_desktop.editor.widgets.icons import icon
from scart_desktop.editor.widgets.theme import GAP, MARGIN, TIGHT, colour

_ICON = 16
_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter


class CellDelegate(QStyledItemDelegate):
    """Draws over the row's background, which the tree has filled."""

    def __init__(self, model: OutlineModel, tree: QTreeView) -> None:
        super().__init__(tree)
        self._model, self._tree = model, tree

    def sizeHint(self, option: QStyleOptionViewItem, index: Index) -> QSize:
        return QSize(100, option.fontMetrics.height() + MARGIN + 1)

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        row, cell = self._model.row_at(index), self._model.cell_at(index)
        if row is None:
            return
        area = option.rect.adjusted(TIGHT, 0, -TIGHT, 0)
        current = self._tree.currentIndex()
        is_current_row = current.row() == index.row() and current.parent() == index.parent()
        painter.save()
        if is_current_row and current.column() == index.column() > 0 and self._tree.hasFocus():
            painter.setPen(colour("accent"))
            painter.drawRoundedRect(option.rect.adjusted(0, 1, -1, -2), 3, 3)
        if problem := None if index.column() else self._model.problems.get(row.iri):
            _icon_at_end(painter, area, problem.severity.value)
        elif cell.has_choices and is_current_row:
            _icon_at_end(painter, area, "unfolded")
        if cell.icon:
            icon(cell.icon).paint(painter, QRect(area.left(), area.top(), _ICON, area.height()))
            area.setLeft(area.left() + _ICON + GAP - 2)
        font = QFont(option.font)
        font.setBold(row.kind in self._model.outline.headings)
        _write(painter, area, cell.text, font, cell.tone or "text")
        first, space, _ = cell.aside.partition(" ")
        if first and area.width() > option.fontMetrics.horizontalAdvance(first + " …" * bool(space)):
            _write(painter, area, cell.aside, option.font, "muted")
        painter.restore()

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        editor = QLineEdit(parent, maxLength=1 << 30)
        editor.setAccessibleName(self._model.outline.columns[index.column()].title)
        return editor

    def updateEditorGeometry(self, editor: QObject, option: QStyleOptionViewItem, index: Index) -> None:
        if isinstance(editor, QWidget):
            indent = _ICON + GAP - 2 if self._model.cell_at(index).icon else 0
            editor.setGeometry(option.rect.adjusted(indent, 1, 0, -1))


def _icon_at_end(painter: QPainter, area: QRect, name: str) -> None:
    icon(name).paint(painter, QRect(area.right() - _ICON + 1, area.top(), _ICON, area.height()))
    area.setRight(area.right() - _ICON)


def _write(painter: QPainter, area: QRect, text: str, font: QFont, tone: str) -> None:
    """Write at the start of `area`, and leave in it the room that remains."""
    metrics = QFontMetrics(font)
    shown = metrics.elidedText(text[:400], Qt.TextElideMode.ElideRight, area.width())
    painter.setFont(font)
    painter.setPen(colour(tone))
    painter.drawText(area, _LEFT | Qt.TextFlag.TextSingleLine, shown)
    area.setLeft(area.left() + metrics.horizontalAdvance(shown) + MARGIN)
