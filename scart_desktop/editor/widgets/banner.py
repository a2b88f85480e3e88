"""A message below the views, which stays in sight without stopping the work."""

from __future__ import annotations

from collections.abc import Callable

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QAccessible, QAccessibleEvent
from PySide6.QtWidgets import QFrame, QHBoxLayout, QLabel, QPushButton, QSizePolicy

from scart_desktop.editor.widgets.dialogs import show_notes
from scart_desktop.editor.widgets.icons import icon, small_button
from scart_desktop.editor.widgets.theme import GAP, MARGIN, plain_label

_MOST_LINES = 3
_LONGEST = 420
_PASSING_MS = 12_000


class Banner(QFrame):
    def __init__(self) -> None:
        super().__init__()
        self.setVisible(False)
        self.setAccessibleName("Message")
        self.message = ""
        self.button = QPushButton()
        self._act: Callable[[], object] | None = None
        self._picture, self._words = QLabel(), plain_label()
        self._words.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self._words.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self._timer = QTimer(self, singleShot=True, interval=_PASSING_MS)
        self._timer.timeout.connect(self.hide)
        dismiss = small_button("remove", "Dismiss")
        dismiss.clicked.connect(self.hide)
        self.button.clicked.connect(self._on_clicked)
        row = QHBoxLayout(self)
        row.setContentsMargins(MARGIN, GAP, GAP, GAP)
        row.setSpacing(GAP)
        row.addWidget(self._picture)
        row.addWidget(self._words, 1)
        row.addWidget(self.button)
        row.addWidget(dismiss)

    def say(
        self, message: str, severity: str = "info", offer: str = "", act: Callable[[], object] | None = None
    ) -> None:
        """A short message that is no error and offers nothing goes away by itself."""
        lines = message.splitlines()
        shown = "\n".join(lines[:_MOST_LINES])[:_LONGEST]
        if shown != "\n".join(lines):
            shown += "…" if len(shown) == _LONGEST else ""
            offer, act = (offer, act) if act else ("Show All", lambda: show_notes(self.window(), message))
        self.message, self._act = message, act
        self._words.setText(shown)
        self._picture.setPixmap(icon(severity).pixmap(16))
        self.button.setText(offer)
        self.button.setVisible(act is not None)
        self.setProperty("notice", severity)
        self.style().unpolish(self)
        self.style().polish(self)
        self.show()
        self.setAccessibleDescription(shown)
        QAccessible.updateAccessibility(QAccessibleEvent(self, QAccessible.Event.Alert))
        self._timer.stop()
        if act is None and severity != "error" and len(lines) == 1:
            self._timer.start()

    def dismiss_if_passing(self) -> None:
        if self._timer.isActive():
            self.hide()

    def _on_clicked(self) -> None:
        if self._act:
            self._act()
