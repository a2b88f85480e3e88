"""The three views, and what is selected in them."""

from __future__ import annotations

from typing import TypeVar

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QTabWidget

from scart_desktop.editor.outline.drop_tree import DropTree
from scart_desktop.editor.outline.page import Page
from scart_desktop.editor.outline.profiles import ProfilesOutline
from scart_desktop.editor.outline.schemes import SchemesOutline
from scart_desktop.editor.outline.terms import TermsOutline
from scart_desktop.editor.session.mime_data import DragPayload
from scart_desktop.editor.session.session import Session
from scart_desktop.editor.widgets.icons import icon
from vocab.editing.profile_drops import profile_around
from vocab.model import ElementSet, Item, Profile, Scheme

Top = TypeVar("Top", Profile, ElementSet, Scheme)


class Workspace(QTabWidget):
    #: The view or its current row.
    moved = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.setAccessibleName("Views")
        self.session = session
        self.profiles = Page(
            ProfilesOutline(session),
            "An application profile says which elements your records use, and how.\n\n"
            "Drag elements here from Search Registry, or choose Add Element.",
        )
        self.terms = Page(
            TermsOutline(session),
            "An element set holds the elements that you define yourself.\n\n"
            "Most profiles need none, so search the registry first.",
        )
        self.schemes = Page(
            SchemesOutline(session),
            "An encoding scheme lists the values that an element may take, or gives a rule for them.\n\n"
            "Add values one by one, or paste them from a spreadsheet.",
        )
        self.pages = (self.profiles, self.terms, self.schemes)
        for page in self.pages:
            self.addTab(page, icon(page.outline.kinds[0].kind), page.outline.title)
            page.tree.moved.connect(self.moved)
        self.setElideMode(Qt.TextElideMode.ElideRight)
        # Holding a drag over a tab opens its view.
        self.tabBar().setAcceptDrops(True)
        self.tabBar().setChangeCurrentOnDrag(True)
        self.setCurrentWidget(
            next((p for p in self.pages if session.document.own(p.outline.kinds[0])), self.profiles)
        )
        self.currentChanged.connect(self.moved)

    @property
    def page(self) -> Page:
        return self.pages[self.currentIndex()]

    @property
    def tree(self) -> DropTree:
        return self.page.tree

    def current_item(self) -> Item | None:
        return self.tree.current_item() if self.tree.selection_size() else None

    def current_top(self, kind: type[Top]) -> Top | None:
        """The document's own profile, set or scheme in which the user last was; or else its first."""
        tree = next(page.tree for page in self.pages if page.outline.kinds[0] is kind)
        index = tree.currentIndex()
        while index.parent().isValid():
            index = index.parent()
        top = tree.rows.item_at(index)
        return (
            top
            if isinstance(top, kind) and not top.borrowed
            else next(iter(self.session.document.own(kind)), None)
        )

    def open_view(self, page: Page) -> None:
        self.setCurrentWidget(page)
        page.catch_up()
        page.setFocus()

    def reveal(self, item: Item) -> None:
        for page in self.pages:
            if isinstance(item, page.outline.kinds):
                self.setCurrentWidget(page)
                # A flat profile's one shape has no row of its own.
                if not page.reveal(item) and (profile := profile_around(self.session.document, item)):
                    page.reveal(profile)

    def take(self, payload: DragPayload) -> None:
        """Put the payload at the selected place, as a drop there would."""
        self.page.catch_up()
        self.tree.take(payload, self.tree.current_places())
