"""The dock for "Try it", which is filled when first shown and follows the profile being edited."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QWidget

from scart_desktop.editor.outline.workspace import Workspace
from scart_desktop.editor.search.sources import Sources
from scart_desktop.editor.widgets.docks import Dock
from vocab.model import Profile, Shape, Usage

if TYPE_CHECKING:
    from scart_desktop.editor.records.pane import TryItPane
    from vocab.records.options import ReadOptions

_PAUSE_MS = 300


class RecordsDock(Dock):
    def __init__(self, workspace: Workspace, sources: Sources) -> None:
        super().__init__("Try It", QWidget())
        self.pane: TryItPane | None = None
        self._workspace, self._session = workspace, workspace.session
        self._sources = sources
        self._is_seen = False
        self._is_stale = True
        self._profile: str | None = None
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self._pause.timeout.connect(self._refresh_if_seen)
        self.visibilityChanged.connect(self._on_visibility)
        self._session.changed.connect(self._mark_stale)
        self._session.language_changed.connect(self._mark_stale)
        sources.changed.connect(self._mark_stale)
        workspace.moved.connect(self._pause.start)

    def open_record(self, path: Path, resource: str, options: ReadOptions) -> None:
        self.show()
        self.raise_()
        self.window().raise_()
        self.activateWindow()
        self._refresh().open_record(path, resource, options)

    def maybe_close(self) -> bool:
        return self.pane is None or self.pane.maybe_close()

    def _mark_stale(self) -> None:
        self._is_stale = True
        self._pause.start()

    def _on_visibility(self, is_seen: bool) -> None:
        self._is_seen = is_seen
        QTimer.singleShot(0, self, self._refresh_if_seen)

    def _refresh_if_seen(self) -> None:
        if self._is_seen:
            self._refresh()

    def _refresh(self) -> TryItPane:
        if self.pane is None:
            from scart_desktop.editor.records.pane import TryItPane

            self.pane = TryItPane()
            self.setWidget(self.pane)
        profile = self._workspace.current_top(Profile)
        iri = profile.iri if profile else None
        if self._is_stale or iri != self._profile:
            self._is_stale, self._profile = False, iri
            self.pane.session.lookup = self._sources.lookup
            self.pane.set_document(self._session.document.copy(), iri, [self._session.language])
        item = self._workspace.profiles.tree.current_item()
        if isinstance(item, Shape):
            self.pane.show_shape(item.iri)
        elif isinstance(item, Usage) and item.shape:
            self.pane.show_shape(item.shape)
        return self.pane
