"""Dragging from the tree and dropping on it, with the place and the outcome shown beforehand."""

from __future__ import annotations

from functools import partial
from typing import NamedTuple

from PySide6.QtCore import QModelIndex, QPersistentModelIndex, QPoint, QRect, QRectF, Qt, QTimer
from PySide6.QtGui import (
    QColor,
    QDragEnterEvent,
    QDragLeaveEvent,
    QDragMoveEvent,
    QDropEvent,
    QPainter,
    QPaintEvent,
    QPen,
)

from scart_desktop.editor.outline.rows import Outline
from scart_desktop.editor.outline.tree import OutlineTree
from scart_desktop.editor.session.drops import first_plan, place
from scart_desktop.editor.session.mime_data import DragPayload, payload_in, payload_of, start_drag
from scart_desktop.editor.widgets.theme import GAP, MARGIN, WIDE, colour
from vocab.editing.drop_plan import NOUNS, DropTarget, Side
from vocab.editing.fields import EditError

_EDGE = 0.27
_SCROLL_MARGIN = 14
_OPEN_AFTER_MS = 700
_WRAPPED = Qt.AlignmentFlag.AlignLeft | Qt.TextFlag.TextWordWrap
_CENTRED = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap


class Hint(NamedTuple):
    """What a drop here would do, or why it is refused."""

    text: str
    row: QRect
    #: None for a refusal.
    side: Side | None


class DropTree(OutlineTree):
    def __init__(self, outline: Outline, invitation: str) -> None:
        """`invitation` is shown while there is nothing but headings."""
        super().__init__(outline)
        self.hint: Hint | None = None
        self._invitation = invitation
        self._hovered = QPersistentModelIndex()
        self._opener = QTimer(self, singleShot=True, interval=_OPEN_AFTER_MS)
        self._opener.timeout.connect(self._open_hovered)
        self._scroll_step = 0
        self._scroller = QTimer(self, interval=60)
        self._scroller.timeout.connect(self._scroll)
        self.setDragEnabled(True)
        self.setAcceptDrops(True)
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

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        # Anything else, such as a file, is left to the window.
        event.setAccepted(payload_in(event.mimeData()) is not None)

    def dragMoveEvent(self, event: QDragMoveEvent) -> None:
        if (payload := self._payload(event)) is None:
            event.ignore()
            return
        point = event.position().toPoint()
        index, places = self._aim(point)
        try:
            chosen, plan = first_plan(self.session, payload, places, self._no_target_reason())
            self.hint = Hint(plan.description, self._area_of(chosen, index), chosen.side)
            event.setDropAction(Qt.DropAction.MoveAction if plan.is_move else Qt.DropAction.CopyAction)
            event.accept()
        except EditError as error:
            area = self._row_area(index) if index.isValid() else QRect(point, point)
            self.hint = Hint(str(error), area, None)
            event.ignore()
        self._follow_pointer(point, index)
        self.viewport().update()

    def dragLeaveEvent(self, event: QDragLeaveEvent) -> None:
        # Letting go where a drop is refused ends the drag this way, and the reason should outlast it.
        if (
            self.hint
            and self.hint.side is None
            and self.rect().contains(self.mapFromGlobal(self.cursor().pos()))
        ):
            self.session.tell(self.hint.text, "warning")
        self._end_drag()

    def dropEvent(self, event: QDropEvent) -> None:
        self._end_drag()
        if (payload := self._payload(event)) is None:
            event.ignore()
            return
        event.setDropAction(Qt.DropAction.CopyAction)
        event.accept()
        self.setFocus()
        # The drag's source waits until this returns, and placing may have to ask a registry.
        QTimer.singleShot(0, self, partial(self.take, payload, self._aim(event.position().toPoint())[1]))

    def take(self, payload: DragPayload, places: list[DropTarget]) -> None:
        place(self, self.session, payload, places, self._no_target_reason())

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        with QPainter(self.viewport()) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            tops = self.outline.tree.get(None, ())
            if not any(top in self.outline.tree for top in tops):
                self._invite(painter, len(tops))
            if self.hint:
                _draw_place(painter, self.hint)
                _draw_words(painter, self.hint, self.viewport().rect())

    def _no_target_reason(self) -> str:
        return f"There is no {NOUNS[self.outline.kinds[0].kind]} of your own to put this in. Add one first."

    def _payload(self, event: QDropEvent) -> DragPayload | None:
        payload = payload_in(event.mimeData())
        copy_keys = Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.AltModifier
        return payload._replace(is_copy=True) if payload and event.modifiers() & copy_keys else payload

    def _aim(self, point: QPoint) -> tuple[QModelIndex, list[DropTarget]]:
        index = self.indexAt(point).siblingAtColumn(0)
        area = self.visualRect(index)
        depth = (point.y() - area.top()) / max(area.height(), 1)
        nearest = Side.BEFORE if depth < 0.5 else Side.AFTER
        return index, self.places_at(
            index, (Side.ON, nearest) if _EDGE < depth < 1 - _EDGE else (nearest, Side.ON)
        )

    def _row_area(self, index: QModelIndex) -> QRect:
        area = self.visualRect(index)
        area.setRight(self.viewport().width() - 2)
        return area

    def _area_of(self, chosen: DropTarget, index: QModelIndex) -> QRect:
        if index.isValid():
            return self._row_area(index)
        last = self.rows.index_of(self.outline.row_for(chosen.item))
        area = self._row_area(last)
        while self.isExpanded(last) and (rows := self.rows.rowCount(last)):
            last = self.rows.index(rows - 1, 0, last)
        return area.united(self._row_area(last)).intersected(self.viewport().rect())

    def _follow_pointer(self, point: QPoint, index: QModelIndex) -> None:
        if self._hovered != index:
            self._hovered = QPersistentModelIndex(index)
            self._opener.start()
        self._scroll_step = (point.y() > self.viewport().height() - _SCROLL_MARGIN) - (
            point.y() < _SCROLL_MARGIN
        )
        if not self._scroller.isActive():
            self._scroller.start()

    def _scroll(self) -> None:
        self.verticalScrollBar().setValue(self.verticalScrollBar().value() + self._scroll_step)

    def _open_hovered(self) -> None:
        if self._hovered.isValid():
            self.expand(self._hovered)

    def _end_drag(self) -> None:
        self.hint = None
        self._hovered = QPersistentModelIndex()
        self._opener.stop()
        self._scroller.stop()
        self.viewport().update()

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


def _draw_place(painter: QPainter, hint: Hint) -> None:
    area = QRectF(hint.row)
    painter.setPen(QPen(colour("accent"), 2))
    if hint.side is Side.ON:
        painter.drawRoundedRect(area.adjusted(1, 1, -1, -1), 4, 4)
    elif hint.side:
        level = area.top() if hint.side is Side.BEFORE else area.bottom()
        painter.drawLine(int(area.left()) + 4, int(level), int(area.right()), int(level))
        painter.setBrush(colour("base"))
        painter.drawEllipse(QRectF(area.left() - 3, level - 3, 6, 6))


def _draw_words(painter: QPainter, hint: Hint, bounds: QRect) -> None:
    """Above the row where there is room, since the pointer and what it carries hang below."""
    room = QRect(0, 0, min(bounds.width() - 2 * WIDE, 480), 0)
    words = painter.fontMetrics().boundingRect(room, _WRAPPED, hint.text)
    bubble = words.adjusted(-GAP, -GAP + 2, GAP, GAP - 2)
    bubble.moveRight(bounds.right() - MARGIN)
    bubble.moveBottom(hint.row.top() - GAP)
    if bubble.top() < 0:
        bubble.moveTop(min(hint.row.bottom() + GAP, bounds.bottom() - bubble.height()))
    painter.setPen(QPen(colour("primary" if hint.side else "warning"), 1))
    painter.setBrush(colour("primary" if hint.side else "warning_ground"))
    painter.drawRoundedRect(bubble, 5, 5)
    painter.setPen(QColor("white") if hint.side else colour("text"))
    words.moveCenter(bubble.center())
    painter.drawText(words, _WRAPPED, hint.text)
