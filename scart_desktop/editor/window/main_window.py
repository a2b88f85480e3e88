"""A document's window: adds the menus and status bar to its frame, and connects the parts."""

from __future__ import annotations

from functools import partial

from PySide6.QtCore import QEvent, Qt, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent

from scart_desktop.editor.inspector.links import pick_for
from scart_desktop.editor.session.mime_data import locations_in
from scart_desktop.editor.session.session import Session
from scart_desktop.editor.window.dropped_files import take_files
from scart_desktop.editor.window.frame import DocumentFrame, WindowHost
from scart_desktop.editor.window.menus import Menus
from scart_desktop.editor.window.status_bar import StatusBar
from vocab.model import Agency, Item
from vocab.rdf.namespaces import SCART


class DocumentWindow(DocumentFrame):
    def __init__(self, application: WindowHost, session: Session) -> None:
        super().__init__(application, session)
        self.setAcceptDrops(True)
        self.menus = Menus(self, self.reset_layout, lambda: self.status.offer_languages())
        self.status: StatusBar = StatusBar(session, self.watcher, self.menus.actions)
        self.setStatusBar(self.status)
        self._default_layout = self.saveState()
        self.restoreGeometry(application.preferences.blob("geometry"))
        self.restoreState(application.preferences.blob("layout"))
        self.inspector_dock.raise_()
        self._connect()
        self._show_title()
        self._inspect()
        self._ask_for_agency()
        self.workspace.page.setFocus()
        self.version_actions.watch_parents(self.banner, self.attempt)

    def reset_layout(self) -> None:
        self.restoreState(self._default_layout)
        self._size_docks()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if locations_in(event.mimeData()):
            event.setDropAction(Qt.DropAction.CopyAction)
            event.accept()
            self.statusBar().showMessage(
                "Drop a profile or vocabulary to open it, or records to check them.", 5000
            )

    def dropEvent(self, event: QDropEvent) -> None:
        event.setDropAction(Qt.DropAction.CopyAction)
        event.accept()
        command = partial(take_files, self, locations_in(event.mimeData()))
        QTimer.singleShot(0, self, partial(self.attempt, command))

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        # Not every file system reports changes.
        if event.type() == QEvent.Type.ActivationChange and self.isActiveWindow():
            self.file_actions.check_file_on_disk()

    def closeEvent(self, event: QCloseEvent) -> None:
        self.commit_typing()
        if not (
            self.records.maybe_close()
            and self.records_dock.maybe_close()
            and self.file_actions.confirm_close()
        ):
            event.ignore()
        elif self in self.application.windows:
            self.application.forget(self)
            self.application.preferences.keep("geometry", self.saveGeometry())
            self.application.preferences.keep("layout", self.saveState())
            self.watcher.stop()
            # Both still signal while they are destroyed, when the views are already gone.
            self.session.blockSignals(True)
            self.session.history.blockSignals(True)
            self.deleteLater()

    def _connect(self) -> None:
        session = self.session
        session.told.connect(self.banner.say)
        session.changed.connect(self.banner.dismiss_if_passing)
        session.reveal_asked.connect(self._reveal)
        for signal in (session.changed, session.state_changed, session.language_changed):
            signal.connect(self._show_title)
        self.workspace.moved.connect(self._inspect)
        self.search.add_asked.connect(self.workspace.take)
        self.watcher.changed.connect(self._mark_problems)
        self.file_actions.changed_on_disk.connect(self._warn_of_file)
        self.file_actions.saved.connect(self.file_banner.hide)
        for page in self.workspace.pages:
            page.tree.pick_asked.connect(partial(pick_for, self, session, self.application.sources))

    def _show_title(self) -> None:
        name = self.session.name.replace("[*]", "[*][*]")
        self.setWindowTitle(f"{name}[*] – SCART")
        self.setWindowModified(self.session.is_modified)
        self.setWindowFilePath(str(self.session.path or ""))

    def _inspect(self) -> None:
        """With nothing selected, the inspector shows the agency."""
        document = self.session.document
        agency = document.get(Agency, document.agency) or Agency(
            iri=document.agency or "", borrowed=not document.agency
        )
        self.inspector.inspect(self.workspace.current_item() or agency)

    def _reveal(self, item: Item, field: str) -> None:
        if isinstance(item, Agency):
            self.workspace.tree.clearSelection()
        self.workspace.reveal(item)
        if field:
            self.open_dock(self.inspector_dock)
            self.inspector.go_to(field)

    def _mark_problems(self) -> None:
        gravest = {iri: found[0] for iri, found in self.watcher.problems.items()}
        for page in self.workspace.pages:
            if page.tree.rows.problems != gravest:
                page.tree.rows.problems = gravest
                page.tree.viewport().update()

    def _ask_for_agency(self) -> None:
        if self._lacks_agency:
            message = "This document names no real agency yet. Say whose it is before you publish it."
            self.file_banner.say(
                message, "info", "Change Agency…", self.menus.actions["change-agency"].trigger
            )
            self.session.changed.connect(self._stop_asking_for_agency)

    def _stop_asking_for_agency(self) -> None:
        if not self._lacks_agency:
            self.file_banner.hide()
            self.session.changed.disconnect(self._stop_asking_for_agency)

    @property
    def _lacks_agency(self) -> bool:
        """An import that names none is given a stand-in."""
        return not self.session.document.agency or self.session.document.agency in SCART

    def _warn_of_file(self) -> None:
        name = self.session.name
        if self.session.path and self.session.path.exists():
            reload = partial(self.attempt, partial(self.application.reload, self))
            self.file_banner.say(f"{name} has been changed by something else.", "warning", "Reload", reload)
        else:
            self.session.history.resetClean()
            self.file_banner.say(
                f"{name} has been moved or deleted.", "warning", "Save", self.file_actions.save
            )
