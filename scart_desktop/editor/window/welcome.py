"""The first window: new, open, import, the worked example, and recent documents."""

from __future__ import annotations

from functools import partial

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QDragEnterEvent, QDropEvent, QKeySequence, QShortcut
from PySide6.QtWidgets import (
    QCommandLinkButton,
    QFrame,
    QHBoxLayout,
    QLabel,
    QListWidget,
    QListWidgetItem,
    QVBoxLayout,
    QWidget,
)

from scart_desktop.editor.actions.versions.commands import new_from_profile, new_from_records
from scart_desktop.editor.session.mime_data import locations_in
from scart_desktop.editor.widgets.icons import icon
from scart_desktop.editor.widgets.theme import GAP, MARGIN, TIGHT, WIDE, heading, plain_label, plain_tip
from scart_desktop.editor.window.frame import WindowHost


class Welcome(QWidget):
    def __init__(self, application: WindowHost) -> None:
        super().__init__(windowTitle="SCART")
        self.setAcceptDrops(True)
        self._application = application
        self._paths = application.preferences.recent_files()
        self.buttons: dict[str, QCommandLinkButton] = {}
        self.recent = QListWidget()
        self.recent.setAccessibleName("Recent documents")
        self.recent.setIconSize(QSize(20, 20))
        self.recent.setSpacing(TIGHT - 1)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addLayout(self._commands(), 6)
        layout.addWidget(self._recent(), 5)
        self.resize(820, 520)
        QShortcut(QKeySequence.StandardKey.Quit, self, self.close)
        QShortcut(QKeySequence.StandardKey.New, self, self.buttons["new"].click)
        QShortcut(QKeySequence.StandardKey.Open, self, self.buttons["open"].click)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        event.setAccepted(bool(locations_in(event.mimeData())))

    def dropEvent(self, event: QDropEvent) -> None:
        self._application.open_soon(locations_in(event.mimeData()))

    def _commands(self) -> QVBoxLayout:
        application, column, title, logo = self._application, QVBoxLayout(), QHBoxLayout(), QLabel()
        column.setContentsMargins(WIDE + GAP, WIDE + GAP, WIDE + GAP, WIDE)
        column.setSpacing(TIGHT)
        logo.setPixmap(icon("scart").pixmap(36))
        title.setSpacing(MARGIN)
        title.addWidget(logo)
        title.addWidget(heading("SCART", 2.1), 1)
        column.addLayout(title)
        column.addWidget(
            plain_label("Build an application profile from elements that already exist.", "muted")
        )
        column.addSpacing(WIDE)
        for name, text, about, command in (
            ("new", "New", "Start a profile, an element set or a scheme", application.ask_new),
            ("open", "Open", "Go on with a saved document", application.ask_open),
            ("import", "Import", "A spreadsheet, SHACL shapes or a vocabulary", application.ask_import),
            (
                "profile",
                "Build on a profile",
                "Start from a published one, and tighten it",
                partial(new_from_profile, self, application),
            ),
            (
                "file",
                "Draft from records",
                "See which elements your records already use",
                partial(new_from_records, self, application),
            ),
            (
                "example",
                "Worked example",
                "See a finished profile, and try its form",
                application.open_example,
            ),
        ):
            button = self.buttons[name] = QCommandLinkButton(text, about)
            button.setIcon(icon(name))
            button.clicked.connect(lambda _=False, command=command: command())
            column.addWidget(button)
        column.addStretch(1)
        return column

    def _recent(self) -> QWidget:
        panel = QFrame()
        panel.setObjectName("sheet")
        column = QVBoxLayout(panel)
        column.setContentsMargins(WIDE, WIDE + MARGIN, WIDE, WIDE)
        column.setSpacing(GAP)
        column.addWidget(heading("Recent"))
        for path in self._paths:
            QListWidgetItem(icon("file"), f"{path.name}\n{path.parent}", self.recent).setToolTip(
                plain_tip(str(path))
            )
        self.recent.setFrameShape(QFrame.Shape.NoFrame)
        self.recent.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.recent.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self.recent.itemClicked.connect(self._open_recent)
        self.recent.itemActivated.connect(self._open_recent)
        if self._paths:
            column.addWidget(self.recent, 1)
        else:
            column.addWidget(plain_label("Documents that you open or save are listed here.", "muted"))
            column.addStretch(1)
        column.addWidget(plain_label("You can also drop a file on this window.", "muted"))
        return panel

    def _open_recent(self, entry: QListWidgetItem) -> None:
        self._application.open_soon([self._paths[self.recent.row(entry)]])
