"""The dialog that adds a standard, such as DCAT-AP, to the personal registry."""

from __future__ import annotations

import threading
from functools import partial

from PySide6.QtCore import QSize, Qt, QTimer
from PySide6.QtWidgets import QFileDialog, QProgressBar, QTreeWidget, QTreeWidgetItem, QWidget

from scart_desktop.editor.actions.services import Services
from scart_desktop.editor.widgets.background import BackgroundRunner, CancelledError
from scart_desktop.editor.widgets.dialogs import Dialog
from scart_desktop.editor.widgets.theme import GAP, WIDE, heading, plain_label, set_tone
from scart_desktop.registries import open_registry
from vocab.standards.definitions import Standard, all_standards
from vocab.standards.installing import install, is_installed
from vocab.standards.origin import Origin

_NAME = Qt.ItemDataRole.UserRole
_WATCH_MS = 100


def add_standard(parent: QWidget, services: Services) -> None:
    StandardsDialog(parent, services).run()


class StandardsDialog(Dialog):
    def __init__(self, parent: QWidget, services: Services) -> None:
        super().__init__(parent, "Add a Standard", "Add", 600)
        self._services, self._registry = services, open_registry()
        self._runner, self._stop = BackgroundRunner(self), threading.Event()
        self._added: set[str] = set()
        #: Written by the worker, and shown by a timer.
        self._step = (0, 0, "")
        self.table = QTreeWidget()
        self.table.setObjectName("standards")
        self.table.setRootIsDecorated(False)
        self.table.setMinimumHeight(290)
        self.table.setAccessibleName("Standards")
        self.table.setHeaderLabels(["Standard", "From", ""])
        for each in all_standards().values():
            row = QTreeWidgetItem(self.table, [each.title, each.agency.label.best()])
            row.setData(0, _NAME, each.name)
            row.setSizeHint(2, QSize(0, self.fontMetrics().height() + GAP))
        self.about, self.message = plain_label(), plain_label()
        self.about.setMinimumHeight(3 * self.fontMetrics().lineSpacing())
        self.about.setAlignment(Qt.AlignmentFlag.AlignTop)
        self._progress = QProgressBar(textVisible=False)
        self._progress.setMaximumHeight(6)
        self.from_folder = self.buttons.addButton("Add from a Folder…", self.buttons.ButtonRole.ResetRole)
        self.from_folder.setToolTip("Use copies of the publisher's files, on a machine with no network")
        self.cancel_button.setText("Close")
        for widget in (heading("Add a standard to your personal registry"), self.table, self.about):
            self.body.addWidget(widget)
        self.body.addWidget(self._progress)
        self.body.addWidget(self.message)
        self._watch = QTimer(self, interval=_WATCH_MS)
        self._watch.timeout.connect(self._show_step)
        self.from_folder.clicked.connect(self._ask_folder)
        self.table.currentItemChanged.connect(self._refresh)
        self._runner.busy_changed.connect(self._refresh)
        for column in (0, 1):
            self.table.setColumnWidth(column, self.table.sizeHintForColumn(column) + WIDE)
        self.table.setCurrentItem(self._rows()[0])
        self._runner.start(self._installed, self._show_added, self._fail)

    @property
    def chosen(self) -> Standard:
        return all_standards()[self.table.currentIndex().siblingAtColumn(0).data(_NAME)]

    def accept(self) -> None:
        self.add(Origin())

    def reject(self) -> None:
        self._stop.set()
        super().reject()

    def add(self, origin: Origin) -> None:
        standard = self.chosen

        def work() -> set[str]:
            install(standard, self._registry, origin, self._note_step)
            return self._installed()

        self._step = (0, 0, "Starting")
        self._watch.start()
        self._runner.start(work, partial(self._finish, standard), self._fail)

    def _ask_folder(self) -> None:
        start = str(self._services.preferences.folder())
        if folder := QFileDialog.getExistingDirectory(self, "The Folder with the Copies", start):
            self.add(Origin(folder))

    def _rows(self) -> list[QTreeWidgetItem]:
        return self.table.findItems("", Qt.MatchFlag.MatchContains)

    def _installed(self) -> set[str]:
        return {name for name, each in all_standards().items() if is_installed(each, self._registry)}

    def _note_step(self, done: int, total: int, doing: str) -> None:
        if self._stop.is_set():
            raise CancelledError("Cancelled.")
        self._step = done, total, doing

    def _show_step(self) -> None:
        done, total, doing = self._step
        self._progress.setRange(0, total)
        self._progress.setValue(done)
        self._say(f"{doing}…", "muted")

    def _finish(self, standard: Standard, added: set[str]) -> None:
        self._watch.stop()
        self._show_added(added)
        use = "To build on it, choose File > New Based on a Profile." * (standard.kind == "profile")
        self._say(f"{standard.title} is added. {use or 'Search now finds its terms.'}", "")
        self._services.sources.changed.emit()

    def _fail(self, reason: str) -> None:
        self._watch.stop()
        self._say(reason, "error")

    def _say(self, text: str, tone: str) -> None:
        self.message.setText(text)
        set_tone(self.message, tone)

    def _show_added(self, added: set[str]) -> None:
        self._added = added
        for row in self._rows():
            row.setText(2, "Added" if row.data(0, _NAME) in added else "")
        self._refresh()

    def _refresh(self) -> None:
        standard, busy = self.chosen, self._runner.busy
        lists = ", ".join(each.title for each in standard.needs)
        self.about.setText(
            f"{standard.description}{f' Comes with {lists}.' * bool(lists)} Licence: {standard.licence}."
        )
        self._progress.setVisible(busy and self._watch.isActive())
        for button in (self.accept_button, self.from_folder):
            button.setEnabled(not busy and standard.name not in self._added)
