"""A document's window: the views in the middle, and the docks around them."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QEvent, Qt, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QApplication, QDockWidget, QMainWindow, QTabWidget, QVBoxLayout, QWidget

from scart_desktop.editor.actions.add import AddActions
from scart_desktop.editor.actions.file_actions import FileActions
from scart_desktop.editor.actions.selection import SelectionActions
from scart_desktop.editor.actions.versions.commands import watch_parents
from scart_desktop.editor.inspector.links import pick_for
from scart_desktop.editor.inspector.panel import Inspector
from scart_desktop.editor.outline.workspace import Workspace
from scart_desktop.editor.problems.panel import ProblemList
from scart_desktop.editor.problems.watcher import ProblemWatcher
from scart_desktop.editor.search.panel import SearchPanel
from scart_desktop.editor.session.mime_data import locations_in
from scart_desktop.editor.session.session import Session
from scart_desktop.editor.widgets.background import CancelledError, explain
from scart_desktop.editor.widgets.banner import Banner
from scart_desktop.editor.widgets.docks import Dock
from scart_desktop.editor.window.dropped_files import take_files
from scart_desktop.editor.window.menus import Menus
from scart_desktop.editor.window.records_dock import TrialDock
from scart_desktop.editor.window.status_bar import StatusBar
from vocab.model import Agency, Item
from vocab.rdf.namespaces import SCART

if TYPE_CHECKING:
    from scart_desktop.editor.application import Application

_Area = Qt.DockWidgetArea


class DocumentWindow(QMainWindow):
    def __init__(self, application: Application, session: Session) -> None:
        super().__init__()
        self.setAcceptDrops(True)
        self.application, self.session = application, session
        session.setParent(self)
        self.watcher = ProblemWatcher(session, application.mirror, self)
        self.filing = FileActions(self, session, application.preferences)
        self.workspace = Workspace(session)
        self.adding = AddActions(self.workspace, application.sources)
        self.arranging = SelectionActions(self.workspace, self.adding)
        self.banner, self.file_banner = Banner(), Banner()
        self.search = SearchPanel(session, application.sources)
        self.inspector = Inspector(session, application.sources, self.watcher)
        self.problems = ProblemList(session, self.watcher)
        self.trial = TrialDock(self.workspace)
        self.search_dock = Dock("Search Registry", self.search)
        self.inspector_dock = Dock("Inspector", self.inspector)
        self.problems_dock = Dock("Problems", self.problems)
        self._lay_out()
        self.menus = Menus(self)
        self.status = StatusBar(session, self.watcher, self.menus.actions)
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
        watch_parents(self)

    def attempt(self, command: Callable[[], object]) -> None:
        """Run a command on what the user sees, typing included, and show any failure."""
        self.commit_typing()
        try:
            command()
        except CancelledError:
            pass
        except Exception as error:
            self.session.tell(explain(error), "warning")

    def commit_typing(self) -> None:
        if focused := QApplication.focusWidget():
            focused.clearFocus()
            if QApplication.focusWidget() is None:
                (focused if focused.isVisible() else self.workspace.page).setFocus()

    def bring_forward(self) -> None:
        self.setWindowState(self.windowState() & ~Qt.WindowState.WindowMinimized)
        self.raise_()
        self.activateWindow()

    def focus_search(self) -> None:
        self.open_dock(self.search_dock)
        self.search.field.selectAll()

    def open_dock(self, dock: QDockWidget) -> None:
        dock.show()
        dock.raise_()
        dock.activateWindow()
        if content := dock.widget():
            content.setFocus()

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
            self.filing.look_at_file()

    def closeEvent(self, event: QCloseEvent) -> None:
        self.commit_typing()
        if not (self.trial.maybe_close() and self.filing.confirm_close()):
            event.ignore()
        elif self in self.application.windows:
            self.application.windows.remove(self)
            self.application.preferences.keep("geometry", self.saveGeometry())
            self.application.preferences.keep("layout", self.saveState())
            self.watcher.stop()
            # Both still signal while they are destroyed, when the views are already gone.
            self.session.blockSignals(True)
            self.session.history.blockSignals(True)
            self.deleteLater()

    def _lay_out(self) -> None:
        centre = QWidget()
        column = QVBoxLayout(centre)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        column.addWidget(self.file_banner)
        column.addWidget(self.workspace, 1)
        column.addWidget(self.banner)
        self.setCentralWidget(centre)
        self.setCorner(Qt.Corner.BottomLeftCorner, _Area.LeftDockWidgetArea)
        self.setCorner(Qt.Corner.BottomRightCorner, _Area.RightDockWidgetArea)
        self.setTabPosition(_Area.AllDockWidgetAreas, QTabWidget.TabPosition.North)
        self.addDockWidget(_Area.LeftDockWidgetArea, self.search_dock)
        self.addDockWidget(_Area.RightDockWidgetArea, self.inspector_dock)
        self.addDockWidget(_Area.BottomDockWidgetArea, self.problems_dock)
        self.tabifyDockWidget(self.inspector_dock, self.trial)
        self.inspector_dock.raise_()
        room = self.screen().availableGeometry()
        self.resize(min(1400, room.width()), min(860, room.height() - 40))
        self._size_docks()

    def _size_docks(self) -> None:
        widths = [min(300, self.width() * 2 // 9), min(360, self.width() // 4)]
        self.resizeDocks([self.search_dock, self.inspector_dock], widths, Qt.Orientation.Horizontal)
        self.resizeDocks([self.problems_dock], [120], Qt.Orientation.Vertical)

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
        self.filing.changed_on_disk.connect(self._warn_of_file)
        self.filing.saved.connect(self.file_banner.hide)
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
            self.file_banner.say(f"{name} has been moved or deleted.", "warning", "Save", self.filing.save)
