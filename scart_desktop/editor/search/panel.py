"""Search Registry: the dock from which terms are dragged."""

from __future__ import annotations

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtWidgets import (
    QComboBox,
    QFrame,
    QHBoxLayout,
    QMenu,
    QPushButton,
    QSplitter,
    QVBoxLayout,
    QWidget,
)

from scart_desktop.editor.search.hits import HitDetails, HitList, SearchField
from scart_desktop.editor.search.model import SearchModel
from scart_desktop.editor.search.sources import Sources
from scart_desktop.editor.session.session import Session
from scart_desktop.editor.widgets.icons import icon
from scart_desktop.editor.widgets.theme import GAP, plain_label

_KINDS = {
    "Everything": (),
    "Elements": ("element",),
    "Encoding schemes": ("scheme",),
    "Profiles": ("profile",),
    "Element sets": ("set",),
    "Classes": ("class",),
    "Values": ("value",),
}


class SearchPanel(QWidget):
    #: The `DragPayload` that the user wants put at the selected place, without dragging.
    add_asked = Signal(object)

    def __init__(self, session: Session, sources: Sources) -> None:
        super().__init__()
        self.search_model = SearchModel(session, lambda: sources.in_use, self)
        self.hits = HitList(self.search_model)
        self.hits.invitation = (
            "Search for what you want to record, such as title, audience or language.\n\n"
            "Then drag a result into your profile."
        )
        self.hits.setDragEnabled(True)
        self.hits.setFrameShape(QFrame.Shape.NoFrame)
        self.field = SearchField(self.hits, "Search elements and schemes")
        self.details = HitDetails(self.hits, session)
        self.kinds = QComboBox()
        self.kinds.setAccessibleName("Kind of result")
        self.kinds.addItems(list(_KINDS))
        self.failures = plain_label(tone="warning")
        self.correction = plain_label(tone="muted")
        self._status = plain_label(tone="muted", wrap=False)
        self._status.setMinimumWidth(1)
        self._add = QPushButton(icon("add"), "Add")
        self._add.setToolTip("Put it at the selected place (Enter)")
        self._sources = sources
        self._lay_out()
        self.setFocusProxy(self.field)

        for signal in (
            self.field.textChanged,
            self.kinds.currentIndexChanged,
            sources.changed,
            session.language_changed,
        ):
            signal.connect(self.refresh)
        for signal in (self.field.returnPressed, self.hits.chosen, self._add.clicked):
            signal.connect(self._ask_to_add)
        self.search_model.status_changed.connect(self._show_status)
        self.hits.selectionModel().selectionChanged.connect(self._show_status)
        self._show_status()

    def sizeHint(self) -> QSize:
        return QSize(300, 600)

    def refresh(self) -> None:
        self.search_model.search(self.field.text(), _KINDS[self.kinds.currentText()])

    def _lay_out(self) -> None:
        where = QPushButton("Search in")
        where.setToolTip("Choose registries and local files")
        menu = QMenu(where)
        menu.aboutToShow.connect(lambda: self._sources.fill_menu(menu, self))
        where.setMenu(menu)
        filters, foot, head = QHBoxLayout(), QHBoxLayout(), QVBoxLayout()
        filters.addWidget(self.kinds, 1)
        filters.addWidget(where)
        head.addWidget(self.field)
        head.addLayout(filters)
        head.addWidget(self.failures)
        head.addWidget(self.correction)
        foot.addWidget(self._status, 1)
        foot.addWidget(self._add)
        splitter = QSplitter(Qt.Orientation.Vertical, handleWidth=1, childrenCollapsible=False)
        splitter.addWidget(self.hits)
        splitter.addWidget(self.details)
        splitter.setSizes([440, 270])
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        for part in (head, foot):
            part.setContentsMargins(GAP, 0 if part is head else GAP - 2, GAP, GAP - 2)
            part.setSpacing(GAP - 2)
        layout.addLayout(head)
        layout.addWidget(splitter, 1)
        layout.addLayout(foot)

    def _show_status(self) -> None:
        self._status.setText(self.search_model.status if self.search_model.found else "")
        self.failures.setText(self.search_model.failures)
        self.failures.setVisible(bool(self.search_model.failures))
        self.correction.setText(self.search_model.advice if self.search_model.found else "")
        self.correction.setVisible(bool(self.correction.text()))
        self.details.setVisible(bool(self.search_model.found))
        self._add.setEnabled(bool(self.hits.selected()))

    def _ask_to_add(self) -> None:
        if payload := self.hits.payload():
            self.add_asked.emit(payload)
