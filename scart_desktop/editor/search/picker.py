"""Choosing terms with the keyboard, and seeing what exists before defining an element of one's own."""

from __future__ import annotations

from typing import NamedTuple

from PySide6.QtWidgets import (
    QAbstractItemView,
    QDialogButtonBox,
    QHBoxLayout,
    QLineEdit,
    QPushButton,
    QWidget,
)

from scart_desktop.editor.search.catalogues import document_source
from scart_desktop.editor.search.hits import HitDetails, HitList, SearchField
from scart_desktop.editor.search.model import SearchModel
from scart_desktop.editor.search.sources import Sources
from scart_desktop.editor.session.mime_data import DragPayload
from scart_desktop.editor.session.session import Session
from scart_desktop.editor.widgets.dialogs import Dialog
from scart_desktop.editor.widgets.theme import GAP, menu_text, plain_label, set_primary
from vocab.editing.drop_plan import NOUNS, DraggedItem
from vocab.editing.field_input import read_iri
from vocab.editing.fields import EditError
from vocab.model import KINDS, Document
from vocab.rdf.terms import label_from_iri
from vocab.wording import quoted


class Picker(Dialog):
    """Finds terms of one kind in the document and, given `sources`, in those too."""

    def __init__(
        self,
        parent: QWidget | None,
        session: Session,
        sources: Sources | None,
        kind: str,
        title: str,
        *,
        many: bool = True,
    ) -> None:
        super().__init__(parent, title, "Use Selected", 720)
        self._session, self._kind = session, kind
        searched = [document_source(session.document), *(sources.in_use if sources else ())]
        self.search_model = SearchModel(session, lambda: searched, self)
        self.hits = HitList(self.search_model)
        self.hits.invitation = "Type a word or two."
        if not many:
            self.hits.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.field = SearchField(
            self.hits, f"Search for {'an' if kind != 'class' and kind != 'value' else 'a'} {NOUNS[kind]}"
        )
        self._note = plain_label(tone="muted")
        self._takes_addresses = sources is not None
        results = QHBoxLayout()
        results.setSpacing(GAP)
        results.addWidget(self.hits, 5)
        results.addWidget(details := HitDetails(self.hits, session), 4)
        details.setFrameShape(self.hits.frameShape())
        self.body.addWidget(self.field)
        self.body.addLayout(results, 1)
        self.body.addWidget(self._note)
        self.resize(760, 520)
        self.field.textChanged.connect(self._search)
        self.search_model.status_changed.connect(self._show_status)
        self.hits.selectionModel().selectionChanged.connect(self._show_status)
        self.hits.chosen.connect(self.accept_button.click)
        self.accept_button.setEnabled(False)
        self.field.setFocus()
        self._search()

    def pick(self) -> DragPayload | None:
        return self._payload() if self.run() else None

    def _search(self) -> None:
        self.search_model.search(self.field.text(), [self._kind])

    def _payload(self) -> DragPayload | None:
        """The selected hits; failing those, an address that was typed in full."""
        if payload := self.hits.payload():
            return payload
        typed = self.field.text()
        try:
            iri = read_iri(typed, self._session.document.prefixes()) if ":" in typed else None
        except EditError:
            return None
        if not iri or not self._takes_addresses or self.search_model.busy:
            return None
        bare = Document(iri, items=[KINDS[self._kind](iri=iri)])
        return DragPayload((DraggedItem(self._kind, iri, label_from_iri(iri)),), lambda: bare)

    def _show_status(self) -> None:
        payload = self._payload()
        is_bare = payload is not None and not self.hits.selected()
        self.accept_button.setEnabled(payload is not None)
        self.accept_button.setText("Use This Address" if is_bare else "Use Selected")
        model = self.search_model
        self._note.setText(model.failures or (model.advice if model.found else "") or model.status)


class NewElement(NamedTuple):
    label: str
    definition: str


class ElementPicker(Picker):
    """Shows the elements that are like the one wanted. Defining a new one takes a further step."""

    def __init__(self, parent: QWidget, session: Session, sources: Sources, title: str) -> None:
        super().__init__(parent, session, sources, "element", title)
        self.search_model.is_loose = True
        advice = "What do you want to record? An element that others use makes records easier to share."
        self.body.insertWidget(0, plain_label(advice))
        self.field.setPlaceholderText("Its label, such as Audience")
        self.definition = QLineEdit(placeholderText="Definition of the new element, in a sentence")
        self.definition.setVisible(False)
        self.definition.setAccessibleName("Definition of the new element")
        self.define_button = QPushButton("Define a New Element…", autoDefault=False)
        self.define_button.setEnabled(False)
        self._is_new = False
        self.body.addWidget(self.definition)
        self.buttons.addButton(self.define_button, QDialogButtonBox.ButtonRole.ResetRole)
        self.define_button.clicked.connect(self._define)
        self.field.textChanged.connect(self._name_button)

    def pick_or_define(self) -> DragPayload | NewElement | None:
        payload = self.pick()
        return (
            NewElement(self.field.text().strip(), self.definition.text().strip()) if self._is_new else payload
        )

    def _name_button(self) -> None:
        label = self.field.text().strip()
        self.define_button.setEnabled(bool(label))
        if self.definition.isVisible():
            self.define_button.setText(menu_text(f"Create {quoted(label, 30)}"))

    def _define(self) -> None:
        if self.definition.isVisible():
            self._is_new = True
            self.accept()
        else:
            self.definition.show()
            self.definition.setFocus()
            self.define_button.setDefault(True)
            set_primary(self.define_button, True)
            set_primary(self.accept_button, False)
            self._name_button()
