"""A dock with a quiet title bar, and with none while a tab already gives its name."""

from __future__ import annotations

from PySide6.QtCore import QPoint, QRect, QSize, QTimer
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QDockWidget, QHBoxLayout, QMainWindow, QWidget

from scart_desktop.editor.widgets.icons import small_button
from scart_desktop.editor.widgets.theme import GAP, MARGIN, TIGHT, colour, plain_label

_LEAST_FLOATING = QSize(340, 260)


class Dock(QDockWidget):
    def __init__(self, title: str, content: QWidget) -> None:
        super().__init__(title)
        self.setObjectName(title)
        self.setWidget(content)
        self._bar, self._no_bar = QWidget(), QWidget()
        self._float, close = (
            small_button("float", f"Float or dock {title}"),
            small_button("remove", f"Close {title}"),
        )
        self._float.clicked.connect(self.toggle_floating)
        close.clicked.connect(self.close)
        row = QHBoxLayout(self._bar)
        row.setContentsMargins(MARGIN, GAP - 1, TIGHT, GAP - 1)
        row.setSpacing(0)
        row.addWidget(plain_label(title, wrap=False), 1)
        row.addWidget(self._float)
        row.addWidget(close)
        QHBoxLayout(self._no_bar).setContentsMargins(0, TIGHT, 0, 0)
        self.setTitleBarWidget(self._bar)
        for signal in (self.dockLocationChanged, self.topLevelChanged, self.visibilityChanged):
            signal.connect(self._choose_bar_soon)

    def toggle_floating(self) -> None:
        self.setFloating(not self.isFloating())
        window = self.parentWidget()
        if self.isFloating() and isinstance(window, QMainWindow):
            # Left where it was, it would hide the labels that now spread into its place.
            area = QRect(QPoint(), self.size().boundedTo(window.size() * 0.7).expandedTo(_LEAST_FLOATING))
            area.moveCenter(window.geometry().center() + QPoint(window.width() // 8, 0))
            self.setGeometry(area)
        self.show()
        self.raise_()

    def paintEvent(self, event: QPaintEvent) -> None:
        if self.isFloating():
            with QPainter(self) as painter:
                painter.setPen(colour("muted"))
                painter.drawRect(self.rect().adjusted(0, 0, -1, -1))

    def _choose_bar_soon(self) -> None:
        QTimer.singleShot(0, self, self._choose_bar)

    def _choose_bar(self) -> None:
        window = self.parentWidget()
        others = window.tabifiedDockWidgets(self) if isinstance(window, QMainWindow) else []
        is_tab = not self.isFloating() and any(not other.isHidden() for other in others)
        # A floating dock is resized by this rim.
        self.setContentsMargins(*[TIGHT if self.isFloating() else 0] * 4)
        wanted = self._no_bar if is_tab else self._bar
        if self.titleBarWidget() is not wanted:
            self.setTitleBarWidget(wanted)
            wanted.show()
