"""The views and docks of a document's window, and what a window needs of the application."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Protocol

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QDockWidget, QMainWindow, QTabWidget, QVBoxLayout, QWidget

from scart_desktop.editor.actions.add import AddActions
from scart_desktop.editor.actions.file_actions import FileActions
from scart_desktop.editor.actions.selection import SelectionActions
from scart_desktop.editor.actions.services import Services
from scart_desktop.editor.actions.versions.commands import VersionActions
from scart_desktop.editor.inspector.panel import Inspector
from scart_desktop.editor.outline.workspace import Workspace
from scart_desktop.editor.problems.check_worker import CheckWorker
from scart_desktop.editor.problems.panel import ProblemList
from scart_desktop.editor.problems.watcher import ProblemWatcher
from scart_desktop.editor.search.panel import SearchPanel
from scart_desktop.editor.session.session import Session
from scart_desktop.editor.widgets.background import CancelledError, explain
from scart_desktop.editor.widgets.banner import Banner
from scart_desktop.editor.widgets.docks import Dock
from scart_desktop.editor.window.records_dock import RecordsDock
from scart_desktop.editor.window.records_launcher import RecordsLauncher
from vocab.model import Document

if TYPE_CHECKING:
    from scart_desktop.editor.diagram.pane import DiagramPane

_Area = Qt.DockWidgetArea


class WindowHost(Services, Protocol):
    """The application, as its windows see it."""

    check_worker: CheckWorker

    @property
    def windows(self) -> Sequence[DocumentFrame]: ...
    def forget(self, window: DocumentFrame) -> None: ...
    def reload(self, window: DocumentFrame) -> None: ...
    def open_or_raise(self, locations: Sequence[str | Path], check: Callable[[Document], None]) -> object: ...
    def open_soon(self, locations: Sequence[str | Path]) -> None: ...
    def offer_as_one(self, locations: Sequence[str | Path]) -> Sequence[str | Path]: ...
    def open_example(self) -> object: ...
    def show_welcome(self) -> None: ...
    def ask_new(self) -> None: ...
    def ask_open(self) -> None: ...
    def ask_import(self, kind: str = "") -> None: ...
    def ask_address(self) -> None: ...
    def set_appearance(self, appearance: str) -> None: ...
    def quit(self) -> None: ...


class DocumentFrame(QMainWindow):
    """The parts that menus and dropped files act on."""

    def __init__(self, application: WindowHost, session: Session) -> None:
        super().__init__()
        self.application, self.session = application, session
        session.setParent(self)
        self.watcher = ProblemWatcher(session, application.check_worker, self)
        self.file_actions = FileActions(self, session, application.preferences)
        self.workspace = Workspace(session)
        #: Made when it is first asked for.
        self.diagram: DiagramPane | None = None
        self.add_actions = AddActions(self.workspace, application.sources)
        self.selection_actions = SelectionActions(self.workspace, self.add_actions)
        self.version_actions = VersionActions(self.workspace, application)
        self.banner, self.file_banner = Banner(), Banner()
        self.search = SearchPanel(session, application.sources)
        self.inspector = Inspector(session, application.sources, self.watcher)
        self.problems = ProblemList(session, self.watcher)
        self.records_dock = RecordsDock(self.workspace, application.sources)
        self.records = RecordsLauncher(self.workspace, self.records_dock, application)
        self.search_dock = Dock("Search Registry", self.search)
        self.inspector_dock = Dock("Inspector", self.inspector)
        self.problems_dock = Dock("Problems", self.problems)
        self._lay_out()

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
        self.tabifyDockWidget(self.inspector_dock, self.records_dock)
        self.inspector_dock.raise_()
        room = self.screen().availableGeometry()
        self.resize(min(1400, room.width()), min(860, room.height() - 40))
        self._size_docks()

    def _size_docks(self) -> None:
        widths = [min(300, self.width() * 2 // 9), min(360, self.width() // 4)]
        self.resizeDocks([self.search_dock, self.inspector_dock], widths, Qt.Orientation.Horizontal)
        self.resizeDocks([self.problems_dock], [120], Qt.Orientation.Vertical)
