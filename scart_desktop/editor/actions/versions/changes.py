"""A list widget that shows a comparison, or its impact on records."""

from __future__ import annotations

from PySide6.QtCore import QModelIndex, QPersistentModelIndex, QRect, QSize, Qt
from PySide6.QtGui import QFont, QFontMetrics, QPainter, QStandardItem, QStandardItemModel
from PySide6.QtWidgets import QListView, QStyle, QStyledItemDelegate, QStyleOptionViewItem, QWidget

from scart_desktop.editor.widgets.icons import icon
from scart_desktop.editor.widgets.theme import GAP, TIGHT, colour
from vocab.comparison import Comparison, Risk
from vocab.findings import Impact
from vocab.reports.grouping import by_rule, record_name
from vocab.wording import count

_PICTURES = {Risk.SAFE: "good", Risk.MAY_BREAK: "warning", Risk.BREAKS: "error"}
_DETAIL, _PICTURE = Qt.ItemDataRole.UserRole, Qt.ItemDataRole.UserRole + 1
_WRAPPED = Qt.TextFlag.TextWordWrap | Qt.AlignmentFlag.AlignTop
_ICON = 16
_MOST_LINES = 600

Index = QModelIndex | QPersistentModelIndex


class ChangeList(QListView):
    """Lines under headings. Each has a picture, its text, and a quieter detail."""

    def __init__(self, name: str, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setAccessibleName(name)
        self._lines = QStandardItemModel(self)
        self._left_out = 0
        self.setModel(self._lines)
        self.setItemDelegate(_Delegate(self))
        self.setEditTriggers(QListView.EditTrigger.NoEditTriggers)
        self.setResizeMode(QListView.ResizeMode.Adjust)
        self.setLayoutMode(QListView.LayoutMode.Batched)
        self.setVerticalScrollMode(QListView.ScrollMode.ScrollPerPixel)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setWordWrap(True)

    @property
    def texts(self) -> list[str]:
        return [self._lines.item(row).text() for row in range(self._lines.rowCount())]

    def clear(self) -> None:
        self._lines.clear()
        self._left_out = 0

    def add(self, text: str, picture: str = "", detail: str = "") -> None:
        """A line with no picture is a heading."""
        if self._lines.rowCount() >= _MOST_LINES:
            self._left_out += 1
            self._lines.item(_MOST_LINES - 1).setData(f"And {count(self._left_out, 'more line')}.", _DETAIL)
            return
        line = QStandardItem(text)
        line.setData(detail, _DETAIL)
        line.setData(picture, _PICTURE)
        line.setAccessibleText(" ".join(filter(None, (text, detail))))
        self._lines.appendRow(line)

    def add_comparison(self, comparison: Comparison) -> None:
        for section, rows in comparison.by_section().items():
            if section:
                self.add(section)
            for row in rows:
                self.add(f"{row.label}: {row.change}", _PICTURES[row.risk], row.detail)

    def add_impact(self, impact: Impact) -> None:
        for message in impact.unreadable:
            self.add(message, "warning")
        if impact.findings:
            self.add("Causes")
            for cause in by_rule(impact.findings):
                self.add(cause.summary, "error")
            self.add("Records")
        for findings in impact.by_record:
            self.add(record_name(findings[0]), "file", "\n".join(each.message for each in findings))
        if impact.notes:
            self.add("Notes")
        for note in impact.notes:
            self.add(note, "info")


class _Delegate(QStyledItemDelegate):
    def __init__(self, view: ChangeList) -> None:
        super().__init__(view)
        self._view = view

    def sizeHint(self, option: QStyleOptionViewItem, index: Index) -> QSize:
        width = self._view.viewport().width()
        return QSize(width, self._areas(QRect(0, 0, width, 0), index)[1].bottom() + TIGHT + 1)

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        painter.save()
        if option.state & QStyle.StateFlag.State_Selected:
            painter.fillRect(option.rect, colour("selection"))
        text, detail = self._areas(option.rect, index)
        if picture := index.data(_PICTURE):
            icon(picture).paint(painter, QRect(option.rect.left() + GAP, text.top(), _ICON, _ICON))
        painter.setFont(self._font(index))
        painter.setPen(colour("text"))
        painter.drawText(text, _WRAPPED, index.data())
        painter.setFont(self._view.font())
        painter.setPen(colour("muted"))
        painter.drawText(detail, _WRAPPED, index.data(_DETAIL))
        painter.restore()

    def _font(self, index: Index) -> QFont:
        font = self._view.font()
        font.setBold(not index.data(_PICTURE))
        return font

    def _areas(self, row: QRect, index: Index) -> tuple[QRect, QRect]:
        indent, above = (2 * GAP + _ICON, TIGHT) if index.data(_PICTURE) else (GAP, GAP + TIGHT)
        room = QRect(row.left() + indent, row.top() + above, max(row.width() - indent - GAP, 100), 0)

        def area(top: int, font: QFont, words: str) -> QRect:
            height = QFontMetrics(font).boundingRect(room, _WRAPPED, words).height() if words else 0
            return QRect(room.left(), top, room.width(), height)

        text = area(room.top(), self._font(index), index.data())
        return text, area(text.bottom() + 1, self._view.font(), index.data(_DETAIL))
