"""Line icons on a 16-unit grid, in colours that read on both the light and the dark palette."""

from __future__ import annotations

from functools import cache

from PySide6.QtCore import Qt
from PySide6.QtGui import QIcon, QPainter, QPixmap
from PySide6.QtSvg import QSvgRenderer
from PySide6.QtWidgets import QToolButton

_GREY, _BLUE, _GREEN, _PURPLE, _ORANGE = "#788190", "#3f82e8", "#2a9d68", "#9a6ee0", "#cf8420"
_RING = "M8 1.8a6.2 6.2 0 1 0 0 12.4A6.2 6.2 0 0 0 8 1.8"
_PAGE = "M3.5 1.5h6l3 3v10h-9zM9.5 1.5v3h3"
_TAG = "M2 2h5.5l6.5 6.5L8.5 14 2 7.5zM5 5h.1"
_TRAY = "M2.5 10.5v3h11v-3"
_TABLE = "M1.5 2.5h13v11h-13zM1.5 6h13M1.5 9.8h13M6 6v7.5"

_DRAWINGS = {
    "agency": (_GREY, "M2 6l6-4 6 4zM4 8v4M8 8v4M12 8v4M2 14h12"),
    "profile": (_PURPLE, _TABLE),
    "shape": (_PURPLE, "M8 1.5l5.5 3v7l-5.5 3-5.5-3v-7zM2.5 4.5L8 7.5l5.5-3M8 7.5v7"),
    "group": (_GREY, "M1.5 3.5h4.5l1.5 2h7v7.5h-13z"),
    "usage": (_BLUE, "M1.5 4.5h13v7h-13zM4.5 6.8v2.4"),
    "inherited": (_GREY, "M4 2v5.5a2 2 0 0 0 2 2h7M10 6.5l3 3-3 3"),
    "tightened": (_BLUE, "M4 2v5.5a2 2 0 0 0 2 2h5M8 6.5l3 3-3 3M14 5.5v8"),
    "set": (_BLUE, "M8 2l6 3-6 3-6-3zM2 8l6 3 6-3M2 11l6 3 6-3"),
    "element": (_BLUE, _TAG),
    "class": (_ORANGE, "M8 1.8L14.2 8 8 14.2 1.8 8z"),
    "scheme": (_GREEN, "M2.5 4h.1M2.5 8h.1M2.5 12h.1M5.5 4h8M5.5 8h8M5.5 12h8"),
    "value": (_GREEN, "M8 5.5a2.5 2.5 0 1 0 0 5 2.5 2.5 0 0 0 0-5"),
    "error": ("#e0524d", f"{_RING}M5.8 5.8l4.4 4.4M10.2 5.8l-4.4 4.4"),
    "warning": (_ORANGE, "M8 2l6.5 11.5h-13zM8 6.5v3M8 11.5v.1"),
    "info": (_BLUE, f"{_RING}M8 7.5v3.5M8 5v.1"),
    "good": (_GREEN, f"{_RING}M5.2 8.2l2 2 3.6-4"),
    "new": (_GREY, f"{_PAGE}M8 7.5v4M6 9.5h4"),
    "file": (_GREY, _PAGE),
    "open": (_GREY, "M1.5 13V3h4.5l1.5 2h5v2.5M1.5 13l2-5.5h11.3L12.8 13z"),
    "save": (_GREY, "M2.5 2.5h9l2 2v9h-11zM5 2.5v3h5v-3M5 13.5V9h6v4.5"),
    "import": (_GREY, f"{_TRAY}M8 2v8M5 7l3 3 3-3"),
    "export": (_GREY, f"{_TRAY}M8 10V2M5 5l3-3 3 3"),
    "undo": (_GREY, "M5.5 3l-3 3 3 3M2.5 6h7.5a3.5 3.5 0 0 1 0 7H7"),
    "redo": (_GREY, "M10.5 3l3 3-3 3M13.5 6H6a3.5 3.5 0 0 0 0 7h3"),
    "add": (_GREY, "M8 3v10M3 8h10"),
    "remove": (_GREY, "M4.5 4.5l7 7M11.5 4.5l-7 7"),
    "delete": (_GREY, "M2.5 4.5h11M6 4.5v-2h4v2M4 4.5l.6 9h6.8l.6-9"),
    "up": (_GREY, "M8 13V3M4 7l4-4 4 4"),
    "down": (_GREY, "M8 3v10M4 9l4 4 4-4"),
    "search": (_GREY, "M7 2.5a4.5 4.5 0 1 0 0 9 4.5 4.5 0 0 0 0-9M10.3 10.3L14 14"),
    "sources": (_GREY, "M2 4.5h12M2 11.5h12M5.5 2.5v4M10.5 9.5v4"),
    "language": (_GREY, f"{_RING}M1.8 8h12.4M8 1.8c-3.3 3.2-3.3 9.2 0 12.4 3.3-3.2 3.3-9.2 0-12.4"),
    "calendar": (_GREY, "M2.5 3.5h11v10h-11zM2.5 6.5h11M5.5 2v3M10.5 2v3"),
    "copy": (_GREY, "M5.5 5.5h8v8h-8zM10.5 3.5v-1h-8v8h1"),
    "float": (_GREY, "M9 3h4v4M13 3L8 8M11.5 10v3H3V4.5h3"),
    "try": (_GREY, "M4.5 2.5l8.5 5.5-8.5 5.5z"),
    "inspect": (_GREY, "M1.5 2.5h13v11h-13zM10 2.5v11"),
    "example": (
        _GREY,
        "M8 4C6.5 2.7 4 2.5 1.5 3v10c2.5-.5 5-.3 6.5 1 1.5-1.3 4-1.5 6.5-1V3C12 2.5 9.5 2.7 8 4v10",
    ),
    "diagram": (_PURPLE, "M1.5 5.5h4.5v5H1.5zM10 1.5h4.5v4.5H10zM10 10h4.5v4.5H10zM6 8h2M10 3.8H8v8.4h2"),
    "subtract": (_GREY, "M3 8h10"),
    "fit": (_GREY, "M2 3v10M14 3v10M4.5 8h7M6.5 6l-2 2 2 2M9.5 6l2 2-2 2"),
    "unfolded": (_GREY, "M4.5 6.5L8 10l3.5-3.5"),
    "folded": (_GREY, "M6.5 4.5L10 8l-3.5 3.5"),
    "scart": (_BLUE, _TABLE),
}


@cache
def icon(name: str) -> QIcon:
    """The icon for a kind of item, a severity, or a command such as add, remove, open or save."""
    stroke, path = _DRAWINGS[name]
    drawing = (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 16 16"><path d="{path}" fill="none" '
        f'stroke="{stroke}" stroke-width="1.3" stroke-linecap="round" stroke-linejoin="round"/></svg>'
    )
    renderer, result = QSvgRenderer(drawing.encode()), QIcon()
    for size in (16, 20, 32, 72):
        full, faint = QPixmap(size, size), QPixmap(size, size)
        full.fill(Qt.GlobalColor.transparent)
        faint.fill(Qt.GlobalColor.transparent)
        with QPainter(full) as painter:
            renderer.render(painter)
        with QPainter(faint) as painter:
            painter.setOpacity(0.35)
            painter.drawPixmap(0, 0, full)
        result.addPixmap(full)
        result.addPixmap(full, QIcon.Mode.Selected)
        result.addPixmap(faint, QIcon.Mode.Disabled)
    return result


def small_button(picture: str, purpose: str) -> QToolButton:
    button = QToolButton(autoRaise=True)
    button.setToolTip(purpose)
    button.setAccessibleName(purpose)
    button.setIcon(icon(picture))
    button.setFixedSize(22, 20)
    return button
