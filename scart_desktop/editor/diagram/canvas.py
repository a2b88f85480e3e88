"""Draws a diagram at any scale, and says what lies where."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from typing import NamedTuple

from PySide6.QtCore import QEvent, QPoint, QRect, QRectF, Qt
from PySide6.QtGui import QPainter, QPen, QResizeEvent, QTransform, QWheelEvent
from PySide6.QtSvg import QSvgRenderer
from PySide6.QtWidgets import QFrame, QGraphicsScene, QGraphicsView

from scart_desktop.editor.widgets.theme import GAP, colour, is_dark
from vocab.formats.specification.diagram import Diagram, DiagramStyle
from vocab.formats.specification.layout import BOX_WIDTH, LINE_HEIGHT, box_height, line_top

_ON_DARK = ("#9dbbe8", "#6fd0c2", "#e8b07a", "#c9a3e8", "#f09aa5", "#a5cf86", "#7fb0ff")
_SMALLEST, _SMALLEST_FITTED, _LARGEST = 0.25, 0.6, 2.5


class Spot(NamedTuple):
    """A box, or one of its lines."""

    shape: str
    usage: str = ""
    #: The line that stands for the fields left out.
    is_rest: bool = False


class Canvas(QGraphicsView):
    """It shows the very SVG that the pages have, so its scene has no items."""

    def __init__(self) -> None:
        super().__init__()
        self.diagram = Diagram([])
        #: The IRIs of the selected shapes and usages.
        self.selected: Collection[str] = ()
        self._picture = QSvgRenderer(self)
        self._zoom: float | None = None
        self.setScene(QGraphicsScene(self))
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setRenderHint(QPainter.RenderHint.Antialiasing)
        self.setCacheMode(QGraphicsView.CacheModeFlag.CacheBackground)
        self.setViewportUpdateMode(QGraphicsView.ViewportUpdateMode.FullViewportUpdate)
        # A bar that came and went would change the width that is being fitted.
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)

    def show_diagram(self, diagram: Diagram) -> None:
        self.diagram = diagram
        self.setSceneRect(self._bounds().adjusted(-GAP, -GAP, GAP, GAP))
        self._draw()
        self._rescale()

    def zoom(self, factor: float | None) -> None:
        """None fits the diagram to the width."""
        self._zoom = factor and min(max(self.transform().m11() * factor, _SMALLEST), _LARGEST)
        self._rescale()

    def spots(self) -> Iterator[tuple[Spot, QRectF]]:
        """In the scene's units. A box comes after its lines."""
        for iri, box in self.diagram.boxes.items():
            x, y = self.diagram.layout.corners[iri]
            lines = [Spot(iri, line.usage) for line in box.lines] + [Spot(iri, "", True)] * bool(box.left_out)
            for number, spot in enumerate(lines):
                yield spot, QRectF(x + 1, y + line_top(number), BOX_WIDTH - 2, LINE_HEIGHT)
            yield Spot(iri), QRectF(x, y, BOX_WIDTH, box_height(len(lines)))

    def spot_at(self, point: QPoint) -> Spot | None:
        place = self.mapToScene(point)
        return next((spot for spot, area in self.spots() if area.contains(place)), None)

    def area_of(self, spot: Spot) -> QRect:
        """In the viewport."""
        return next(
            (self.mapFromScene(area).boundingRect() for each, area in self.spots() if each == spot), QRect()
        )

    def scroll_to(self, iri: str) -> None:
        """Bring a usage's line, or the head of a shape's box, into view."""
        areas = [
            area for spot, area in self.spots() if iri == (spot.usage or spot.shape) and not spot.is_rest
        ]
        for area in areas:
            area.setHeight(min(area.height(), line_top(1)))
        seen = self.mapToScene(self.viewport().rect()).boundingRect()
        if areas and not any(seen.contains(area.center()) for area in areas):
            self.ensureVisible(areas[0], GAP, 5 * GAP)

    def drawBackground(self, painter: QPainter, rect: QRectF | QRect) -> None:
        painter.fillRect(rect, colour("stripe"))
        if self.diagram.boxes:
            self._picture.render(painter, self._bounds())

    def drawForeground(self, painter: QPainter, rect: QRectF | QRect) -> None:
        """Marks what is selected, and more faintly the other ends of its links."""
        selected, linked = self.selected, set[str]()
        for box in self.diagram.boxes.values():
            for line in box.lines:
                if line.usage in selected:
                    linked.update(line.targets)
                elif any(each in selected for each in line.targets):
                    linked.add(line.usage)
        tint = colour("accent")
        tint.setAlpha(40)
        painter.save()
        for spot, area in self.spots():
            iri = spot.usage or spot.shape
            if not spot.is_rest and (iri in selected or iri in linked):
                style = Qt.PenStyle.SolidLine if iri in selected else Qt.PenStyle.DashLine
                painter.setPen(QPen(colour("accent"), 1.2 if spot.usage else 2, style))
                painter.setBrush(tint if spot.usage and iri in selected else Qt.BrushStyle.NoBrush)
                painter.drawRoundedRect(
                    area.adjusted(2, 0, -2, 0) if spot.usage else area.adjusted(-4, -4, 4, 4), 5, 5
                )
        painter.restore()

    def wheelEvent(self, event: QWheelEvent) -> None:
        if event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            self.zoom(1.0015 ** event.angleDelta().y())
        else:
            super().wheelEvent(event)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._rescale()

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() in (QEvent.Type.PaletteChange, QEvent.Type.StyleChange) and self.isVisible():
            self._draw()

    def _bounds(self) -> QRectF:
        return QRectF(0, 0, self.diagram.layout.width, self.diagram.layout.height)

    def _draw(self) -> None:
        paper, ink, faint, rule, wash = (
            colour(each).name() for each in ("base", "text", "muted", "edge", "line")
        )
        style = DiagramStyle(paper, ink, faint, rule, wash, font=self.font().family())
        self._picture.load(
            self.diagram.svg(style._replace(colours=_ON_DARK) if is_dark() else style).encode()
        )
        self.resetCachedContent()
        self.viewport().update()

    def _rescale(self) -> None:
        fitted = (self.viewport().width() - 2) / max(self.sceneRect().width(), 1)
        scale = self._zoom or min(max(fitted, _SMALLEST_FITTED), 1)
        self.setTransform(QTransform.fromScale(scale, scale))
        self.resetCachedContent()
