"""Selecting, dragging and dropping in the diagram. The selection is the table's own."""

from __future__ import annotations

from PySide6.QtCore import QEvent, QPoint, QRect, Qt, Signal
from PySide6.QtGui import QHelpEvent, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QApplication, QToolTip

from scart_desktop.editor.diagram.canvas import Canvas, Spot
from scart_desktop.editor.outline.drop_surface import DropSurface, sides_at
from scart_desktop.editor.outline.page import Page
from scart_desktop.editor.outline.rows import Row
from scart_desktop.editor.session.mime_data import payload_of, start_drag
from scart_desktop.editor.widgets.theme import plain_tip
from vocab.editing.drop_plan import DropTarget, Side
from vocab.editing.profile_drops import profile_around
from vocab.model import Item, Shape, Usage

_ADDING = Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.ShiftModifier


class DiagramView(DropSurface, Canvas):
    #: The shape whose box is to show all its fields, or no longer.
    fold_asked = Signal(str)

    def __init__(self, page: Page) -> None:
        super().__init__()
        self._page, self.session = page, page.outline.session
        #: What a drop beside the boxes goes to.
        self.profile: Item | None = None
        self._press: tuple[QPoint, Item | None] | None = None
        self.setAccessibleName("Diagram of the profile")
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        # The keys work on the table, which the diagram follows.
        self.setFocusProxy(page.tree)
        self.accept_drops(scroll_step=24)

    def item_at(self, point: QPoint) -> Item | None:
        if (spot := self.spot_at(point)) is None:
            return None
        outline = self._page.outline
        item = outline.item(Row(Usage, spot.usage)) or outline.item(Row(Shape, spot.shape))
        # A flat profile's one shape has no row of its own.
        if isinstance(item, Shape) and not outline.has_row(Row(Shape, item.iri)):
            return profile_around(self.session.document, item)
        return item

    def places_under(self, point: QPoint) -> list[DropTarget]:
        spot, item = self.spot_at(point), self.item_at(point)
        if spot and isinstance(item, Usage):
            return [DropTarget(item, side) for side in sides_at(point, self.area_of(spot))]
        return [DropTarget(each, Side.ON) for each in [item or self.profile] if each]

    def area_under(self, point: QPoint, chosen: DropTarget | None) -> QRect:
        spot = self.spot_at(point)
        return self.area_of(spot._replace(is_rest=False)) if spot else QRect(point, point)

    def no_target_reason(self) -> str:
        return self._page.tree.no_target_reason()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        point, tree = event.position().toPoint(), self._page.tree
        spot, item = self.spot_at(point), self.item_at(point)
        is_left = event.button() == Qt.MouseButton.LeftButton
        self._press = (point, item) if is_left else None
        if spot and spot.is_rest and is_left:
            self._press = None
            self.fold_asked.emit(spot.shape)
        elif item and is_left and event.modifiers() & _ADDING:
            self._press, row, rows = None, self._page.outline.row_for(item), tree.selected_rows()
            if not tree.select_rows([each for each in rows if each != row] if row in rows else [row, *rows]):
                tree.clearSelection()
        elif item:
            self._page.reveal(item)
            if isinstance(item, Shape):
                tree.scrollTo(tree.currentIndex(), tree.ScrollHint.PositionAtTop)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._press is None or not event.buttons() & Qt.MouseButton.LeftButton:
            return
        (start, item), point = self._press, event.position().toPoint()
        if item is None:
            self._press = point, None
            for bar, step in (
                (self.horizontalScrollBar(), (start - point).x()),
                (self.verticalScrollBar(), (start - point).y()),
            ):
                bar.setValue(bar.value() + step)
        elif (point - start).manhattanLength() >= QApplication.startDragDistance():
            self._press = None
            start_drag(self, payload_of(self.session, self._page.tree.selected_items() or [item]))

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        """A click on one of several selected items leaves only that one selected."""
        if self._press and (item := self._press[1]):
            self._page.tree.select_rows([self._page.outline.row_for(item)])
        self._press = None

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        point = event.position().toPoint()
        if isinstance(item := self.item_at(point), Usage):
            self.session.reveal(item, "label")
        elif spot := self.spot_at(point):
            self.fold_asked.emit(spot.shape)

    def viewportEvent(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent):
            QToolTip.showText(event.globalPos(), plain_tip(self._tip(event.pos())), self)
            return True
        return super().viewportEvent(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        with QPainter(self.viewport()) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            self.draw_hint(painter)

    def _tip(self, point: QPoint) -> str:
        spot, item = self.spot_at(point) or Spot(""), self.item_at(point)
        if spot.is_rest:
            return "Click to show all its fields. A double click on the heading folds them away again."
        if item is None:
            return ""
        definition = self.session.document.definition(item, [self.session.language])
        return f"{self.session.label(item)}\n{definition[:400]}".strip()
