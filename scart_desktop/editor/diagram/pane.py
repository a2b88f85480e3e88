"""The diagram's place above the table, which keeps it in step with the document and the selection."""

from __future__ import annotations

from functools import partial

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QHBoxLayout, QVBoxLayout, QWidget

from scart_desktop.editor.diagram.view import DiagramView
from scart_desktop.editor.outline.workspace import Workspace
from scart_desktop.editor.widgets.background import BackgroundRunner
from scart_desktop.editor.widgets.icons import small_button
from scart_desktop.editor.widgets.theme import TIGHT
from vocab.formats.specification.boxes import Box, boxes_of
from vocab.formats.specification.diagram import Diagram
from vocab.model import Profile

_ZOOMS = (("add", "Zoom in", 1.25), ("subtract", "Zoom out", 0.8), ("fit", "Fit to the width", None))


class DiagramPane(QWidget):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace, self._session, self._page = workspace, workspace.session, workspace.profiles
        self.view = DiagramView(self._page)
        self._boxes: list[Box] = []
        self._is_stale = True
        self._unfolded: set[str] = set()
        #: The usages that have a line only because they are, or lately were, selected.
        self._summoned: set[str] = set()
        self._reader = BackgroundRunner(self)
        row, tools = QHBoxLayout(self), QVBoxLayout()
        row.setContentsMargins(0, 0, 0, 0)
        row.setSpacing(0)
        row.addLayout(tools)
        row.addWidget(self.view, 1)
        tools.setContentsMargins(*[TIGHT] * 4)
        for picture, purpose, factor in _ZOOMS:
            tools.addWidget(button := small_button(picture, purpose))
            button.clicked.connect(partial(self._zoom, factor))
        tools.addStretch()
        self._page.splitter.insertWidget(0, self)
        self._page.splitter.setSizes([2000, 1000])
        self.view.fold_asked.connect(self._fold)
        self._page.tree.moved.connect(self._follow)
        self._session.changed.connect(self._mark_stale)
        self._session.language_changed.connect(self._mark_stale)

    @property
    def busy(self) -> bool:
        return self._reader.busy

    def showEvent(self, event: QShowEvent) -> None:
        self._follow()

    def _zoom(self, factor: float | None, _checked: bool = False) -> None:
        self.view.zoom(factor)

    def _mark_stale(self) -> None:
        self._is_stale = True
        self._follow()

    def _follow(self) -> None:
        """The profile is read off the UI thread, one state at a time."""
        if not self.isVisible() or self.busy:
            return
        profile = self._workspace.current_top(Profile)
        if self._is_stale or profile != self.view.profile:
            self._is_stale, self.view.profile = False, profile
            read = partial(
                boxes_of,
                self._session.document.copy(),
                [profile] if profile else [],
                [self._session.language],
            )
            self._reader.start(read, self._show, partial(self._session.tell, severity="warning"))
        else:
            self._show_selection()

    def _show(self, boxes: list[Box]) -> None:
        if boxes != self._boxes:
            self._boxes = boxes
            self._arrange()
        self._follow()

    def _show_selection(self) -> None:
        iris = [row.iri for row in self._page.tree.selected_rows()]
        if iris == self.view.selected and not self._lacking(iris):
            return
        self.view.selected = iris
        # Lines stay while only what is on view is selected, so that nothing moves under the pointer.
        if self._lacking(iris):
            self._summoned = set(iris)
            self._arrange()
        if iris:
            self.view.scroll_to(iris[0])
        self.view.viewport().update()

    def _lacking(self, iris: list[str]) -> set[str]:
        """The usages among them that could have a line, and have none."""
        shown = {line.usage for box in self.view.diagram.boxes.values() for line in box.lines}
        return {line.usage for box in self._boxes for line in box.lines}.intersection(iris) - shown

    def _fold(self, shape: str) -> None:
        self._unfolded ^= {shape}
        self._arrange()

    def _arrange(self) -> None:
        self.view.show_diagram(Diagram(self._boxes, self._unfolded | self._summoned))
