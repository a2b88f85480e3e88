"""One view of a document: its buttons, a filter, and the tree, kept in step with the session."""

from __future__ import annotations

from PySide6.QtCore import QSize, Qt, QTimer
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QHBoxLayout, QLineEdit, QSplitter, QToolBar, QVBoxLayout, QWidget

from scart_desktop.editor.outline.drop_tree import DropTree
from scart_desktop.editor.outline.rows import Outline, Row
from scart_desktop.editor.widgets.background import wait_for
from scart_desktop.editor.widgets.theme import GAP
from vocab.model import Change, Item


class Page(QWidget):
    """The outline is built when the page is first shown, and off the UI thread if it is large."""

    def __init__(self, outline: Outline, invitation: str) -> None:
        super().__init__()
        self.outline = outline
        self.tree = DropTree(outline, invitation)
        self.tools = QToolBar(
            toolButtonStyle=Qt.ToolButtonStyle.ToolButtonTextBesideIcon, iconSize=QSize(16, 16)
        )
        self.filter = QLineEdit(placeholderText="Filter", clearButtonEnabled=True)
        self.filter.setMaximumWidth(170)
        self.filter.setAccessibleName(f"Filter {outline.title.lower()}")
        self.is_stale = True
        self._is_building = False
        #: Holds the tree, and whatever other view of the same items is put above it.
        self.splitter = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        self.splitter.addWidget(self.tree)
        head, layout = QHBoxLayout(), QVBoxLayout(self)
        head.setContentsMargins(0, 0, GAP, 0)
        head.addWidget(self.tools, 1)
        head.addWidget(self.filter)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addLayout(head)
        layout.addWidget(self.splitter, 1)
        self.setFocusProxy(self.tree)
        self.setTabOrder(self.tree, self.filter)
        self.filter.textChanged.connect(self._apply_filter)
        self.filter.returnPressed.connect(self.tree.setFocus)
        outline.session.changed.connect(self._follow)
        outline.session.language_changed.connect(self._mark_stale)

    def showEvent(self, event: QShowEvent) -> None:
        self._catch_up_soon()

    def catch_up(self) -> None:
        if not self.is_stale or self._is_building:
            return
        self._is_building = True
        try:
            if self.outline.is_large:
                # The outline is half built meanwhile, so nothing may draw it or ask it for rows.
                self.tree.setUpdatesEnabled(False)
                wait_for(self, "Putting the list in order…", self.outline.rebuild, can_cancel=False)
            else:
                self.outline.rebuild()
        finally:
            self._is_building = self.is_stale = False
            self.tree.setUpdatesEnabled(True)
        self.tree.sync()
        if not self.tree.currentIndex().isValid():
            self.tree.select_rows(self.outline.tree[None][:1])

    def reveal(self, item: Item) -> bool:
        """Select an item. False if it has no row."""
        self.catch_up()
        if self.tree.selection_size() > 1 and item in self.tree.selected_items():
            return True
        if self.tree.current_item() == item and self.tree.selection_size():
            self.tree.scrollTo(self.tree.currentIndex())
            return True
        rows: list[Row] = [self.outline.row_for(item)]
        if self.tree.select_rows(rows):
            return True
        self.filter.clear()
        return self.tree.select_rows(rows)

    def _follow(self, change: Change) -> None:
        if self.is_stale or not self.outline.follow(change):
            self._mark_stale()
        else:
            self.tree.sync()

    def _mark_stale(self) -> None:
        self.is_stale = True
        if self.isVisible():
            self._catch_up_soon()

    def _catch_up_soon(self) -> None:
        if self.outline.is_large:
            QTimer.singleShot(10, self, self.catch_up)
        else:
            self.catch_up()

    def _apply_filter(self, text: str) -> None:
        self.catch_up()
        self.outline.set_filter(text)
        self.tree.sync()
