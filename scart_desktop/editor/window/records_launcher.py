"""Opens a document's records window, and hands it the profile whenever the user turns to it."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Qt

from scart_desktop.editor.actions.services import Services
from scart_desktop.editor.outline.workspace import Workspace
from scart_desktop.editor.window.records_dock import RecordsDock
from vocab.errors import ScartError
from vocab.model import Profile

if TYPE_CHECKING:
    from scart_desktop.editor.records.records_window import RecordsWindow


class RecordsLauncher(QObject):
    def __init__(self, workspace: Workspace, dock: RecordsDock, services: Services) -> None:
        super().__init__(workspace)
        self.window: RecordsWindow | None = None
        self._workspace, self._dock, self._services = workspace, dock, services
        #: The profile that the window has, unless it has been edited since.
        self._given: str | None = None
        services.sources.changed.connect(self._mark_stale)
        workspace.session.changed.connect(self._mark_stale)
        workspace.session.language_changed.connect(self._mark_stale)

    def open(self, locations: Sequence[str | Path] = ()) -> RecordsWindow:
        from scart_desktop.editor.records.records_window import RecordsWindow

        if self._workspace.current_top(Profile) is None:
            raise ScartError("Records are checked against a profile, and this document has none yet.")
        if (window := self.window) is None:
            window = self.window = RecordsWindow(self._services.preferences.folder())
            window.restoreGeometry(self._services.preferences.blob("records-geometry"))
            window.activated.connect(self._catch_up, Qt.ConnectionType.QueuedConnection)
            window.closed.connect(self._forget)
            window.form_asked.connect(self._dock.open_record)
        self._catch_up()
        window.setWindowState(window.windowState() & ~Qt.WindowState.WindowMinimized)
        window.show()
        window.raise_()
        window.activateWindow()
        window.open(locations)
        return window

    def maybe_close(self) -> bool:
        return self.window is None or self.window.close()

    def _mark_stale(self) -> None:
        self._given = None

    def _catch_up(self) -> None:
        from scart_desktop.editor.records.grid_state import Reading

        session, profile = self._workspace.session, self._workspace.current_top(Profile)
        if self.window and profile and profile.iri != self._given:
            self._given, lookup = profile.iri, self._services.sources.lookup
            self.window.set_profile(Reading(session.document.copy(), profile.iri, [session.language], lookup))

    def _forget(self) -> None:
        if self.window:
            self._services.preferences.keep("records-geometry", self.window.saveGeometry())
            # With a parent, it is Qt that destroys it, and only once its last event has been handled.
            self.window.setParent(self._workspace)
            self.window.deleteLater()
        self.window = self._given = None
