"""Dragging from the tree and dropping on it."""

from __future__ import annotations

from PySide6.QtCore import QModelIndex, QPersistentModelIndex, QPoint, QRect, Qt, QTimer
from PySide6.QtGui import QDragMoveEvent, QPainter, QPaintEvent, QPen

from scart_desktop.editor.outline.drop_surface import DropSurface, sides_at
from scart_desktop.editor.outline.rows import Outline
from scart_desktop.editor.outline.tree import OutlineTree
from scart_desktop.editor.session.mime_data import payload_of, start_drag
from scart_desktop.editor.widgets.theme import GAP, WIDE, colour
from vocab.editing.drop_plan import NOUNS, DropTarget, Side

_OPEN_AFTER_MS = 700
_CENTRED = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap


class DropTree(DropSurface, OutlineTree):
    def __init__(self, outline: Outline, invitation: str) -> None:
        """`invitation` is shown while there is nothing but headings."""
        super().__init__(outline)
        self._invitation = invitation
        self._hovered = QPersistentModelIndex()
        self._opener = QTimer(self, singleShot=True, interval=_OPEN_AFTER_MS)
        self._opener.timeout.connect(self._open_hovered)
        self.setDragEnabled(True)
        self.accept_drops(scroll_step=1)
        self.setDropIndicatorShown(False)

    def places_at(self, index: QModelIndex, sides: tuple[Side, ...]) -> list[DropTarget]:
        """The places to try, best first. Off any row, that is the last of the document's own top rows."""
        if (row := self.rows.row_at(index)) and (item := self.outline.item(row)):
            return [DropTarget(item, side, row.within) for side in sides]
        tops = (self.outline.item(row) for row in self.outline.tree.get(None, ()))
        return [DropTarget(top) for top in tops if top and not top.borrowed][-1:]

    def current_places(self) -> list[DropTarget]:
        return self.places_at(self.currentIndex(), (Side.ON, Side.AFTER))

    def startDrag(self, _actions: Qt.DropAction) -> None:
        if items := self.selected_items():
            start_drag(self, payload_of(self.session, items))

    def places_under(self, point: QPoint) -> list[DropTarget]:
        index = self.indexAt(point).siblingAtColumn(0)
        return self.places_at(index, sides_at(point, self.visualRect(index)))

    def area_under(self, point: QPoint, chosen: DropTarget | None) -> QRect:
        if (index := self.indexAt(point).siblingAtColumn(0)).isValid():
            return self._row_area(index)
        if chosen is None:
            return QRect(point, point)
        last = self.rows.index_of(self.outline.row_for(chosen.item))
        area = self._row_area(last)
        while self.isExpanded(last) and (rows := self.rows.rowCount(last)):
            last = self.rows.index(rows - 1, 0, last)
        return area.united(self._row_area(last)).intersected(self.viewport().rect())

    def no_target_reason(self) -> str:
        return f"There is no {NOUNS[self.outline.kinds[0].kind]} of your own to put this in. Add one first."

    def dragMoveEvent(self, event: QDragMoveEvent) -> None:
        super().dragMoveEvent(event)
        if self._hovered != (index := self.indexAt(event.position().toPoint()).siblingAtColumn(0)):
            self._hovered = QPersistentModelIndex(index)
            self._opener.start()

    def end_drag(self) -> None:
        super().end_drag()
        self._hovered = QPersistentModelIndex()
        self._opener.stop()

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        with QPainter(self.viewport()) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            tops = self.outline.tree.get(None, ())
            if not any(top in self.outline.tree for top in tops):
                self._invite(painter, len(tops))
            self.draw_hint(painter)

    def _row_area(self, index: QModelIndex) -> QRect:
        area = self.visualRect(index)
        area.setRight(self.viewport().width() - 2)
        return area

    def _open_hovered(self) -> None:
        if self._hovered.isValid():
            self.expand(self._hovered)

    def _invite(self, painter: QPainter, tops: int) -> None:
        top = tops * self.rowHeight(self.rows.index(0, 0))
        area = self.viewport().rect().adjusted(WIDE, top + WIDE, -WIDE, -WIDE)
        area.setHeight(min(area.height(), 180))
        if not self.outline.is_filtered:
            painter.setPen(QPen(colour("line"), 1.5, Qt.PenStyle.DashLine))
            painter.drawRoundedRect(area, GAP, GAP)
        painter.setPen(colour("muted"))
        text = "Nothing here matches the filter." if self.outline.is_filtered else self._invitation
        painter.drawText(area.adjusted(WIDE, 0, -WIDE, 0), _CENTRED, text)
