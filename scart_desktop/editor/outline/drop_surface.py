"""Takes drops on a view, with the place and the outcome shown beforehand."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING, NamedTuple

from PySide6.QtCore import QPoint, QRect, QRectF, Qt, QTimer
from PySide6.QtGui import QColor, QDragEnterEvent, QDragLeaveEvent, QDragMoveEvent, QDropEvent, QPainter, QPen

from scart_desktop.editor.session.drops import first_plan, place
from scart_desktop.editor.session.mime_data import DragPayload, payload_in
from scart_desktop.editor.session.session import Session
from scart_desktop.editor.widgets.theme import GAP, MARGIN, WIDE, colour
from vocab.editing.drop_plan import DropTarget, Side
from vocab.editing.fields import EditError

if TYPE_CHECKING:
    from PySide6.QtWidgets import QAbstractScrollArea as _View
else:
    _View = object

_EDGE = 0.27
_SCROLL_MARGIN = 14
_WRAPPED = Qt.AlignmentFlag.AlignLeft | Qt.TextFlag.TextWordWrap


class Hint(NamedTuple):
    """What a drop here would do, or why it is refused."""

    text: str
    row: QRect
    #: None for a refusal.
    side: Side | None


class DropSurface(_View):
    """To be named before a scrolling view's Qt class. The view says what lies at a point."""

    session: Session
    hint: Hint | None = None

    def accept_drops(self, scroll_step: int) -> None:
        self._scroll_step, self._scroll_direction = scroll_step, 0
        self._scroller = QTimer(self, interval=60)
        self._scroller.timeout.connect(self._scroll)
        self.setAcceptDrops(True)

    def places_under(self, point: QPoint) -> list[DropTarget]:
        """The places to try, best first."""
        raise NotImplementedError

    def area_under(self, point: QPoint, chosen: DropTarget | None) -> QRect:
        """What to mark for a drop at `chosen`, or for a refusal."""
        raise NotImplementedError

    def no_target_reason(self) -> str:
        raise NotImplementedError

    def take(self, payload: DragPayload, places: list[DropTarget]) -> None:
        place(self, self.session, payload, places, self.no_target_reason())

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        # Anything else, such as a file, is left to the window.
        event.setAccepted(payload_in(event.mimeData()) is not None)

    def dragMoveEvent(self, event: QDragMoveEvent) -> None:
        if (payload := _payload(event)) is None:
            event.ignore()
            return
        point = event.position().toPoint()
        try:
            chosen, plan = first_plan(
                self.session, payload, self.places_under(point), self.no_target_reason()
            )
            self.hint = Hint(plan.description, self.area_under(point, chosen), chosen.side)
            event.setDropAction(Qt.DropAction.MoveAction if plan.is_move else Qt.DropAction.CopyAction)
            event.accept()
        except EditError as error:
            self.hint = Hint(str(error), self.area_under(point, None), None)
            event.ignore()
        is_low = point.y() > self.viewport().height() - _SCROLL_MARGIN
        self._scroll_direction = is_low - (point.y() < _SCROLL_MARGIN)
        if not self._scroller.isActive():
            self._scroller.start()
        self.viewport().update()

    def dragLeaveEvent(self, event: QDragLeaveEvent) -> None:
        # Letting go where a drop is refused ends the drag this way, and the reason should outlast it.
        if (
            self.hint
            and self.hint.side is None
            and self.rect().contains(self.mapFromGlobal(self.cursor().pos()))
        ):
            self.session.tell(self.hint.text, "warning")
        self.end_drag()

    def dropEvent(self, event: QDropEvent) -> None:
        self.end_drag()
        if (payload := _payload(event)) is None:
            event.ignore()
            return
        event.setDropAction(Qt.DropAction.CopyAction)
        event.accept()
        self.setFocus()
        # The drag's source waits until this returns, and placing may have to ask a registry.
        QTimer.singleShot(0, self, partial(self.take, payload, self.places_under(event.position().toPoint())))

    def end_drag(self) -> None:
        self.hint = None
        self._scroller.stop()
        self.viewport().update()

    def draw_hint(self, painter: QPainter) -> None:
        if self.hint:
            _draw_place(painter, self.hint)
            _draw_words(painter, self.hint, self.viewport().rect())

    def _scroll(self) -> None:
        bar = self.verticalScrollBar()
        bar.setValue(bar.value() + self._scroll_step * self._scroll_direction)


def sides_at(point: QPoint, row: QRect) -> tuple[Side, Side]:
    """In the middle of a row a drop is first tried on it, and near an edge beside it."""
    depth = (point.y() - row.top()) / max(row.height(), 1)
    nearest = Side.BEFORE if depth < 0.5 else Side.AFTER
    return (Side.ON, nearest) if _EDGE < depth < 1 - _EDGE else (nearest, Side.ON)


def _payload(event: QDropEvent) -> DragPayload | None:
    payload = payload_in(event.mimeData())
    copy_keys = Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.AltModifier
    return payload._replace(is_copy=True) if payload and event.modifiers() & copy_keys else payload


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
