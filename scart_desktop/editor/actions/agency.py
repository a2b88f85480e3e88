"""Dialogs that ask for the agency of a new or an open document."""

from __future__ import annotations

from dataclasses import replace

from PySide6.QtWidgets import QComboBox, QFormLayout, QLineEdit, QWidget

from scart_desktop.editor.session.preferences import Preferences
from scart_desktop.editor.session.session import Session, system_language
from scart_desktop.editor.widgets.dialogs import Dialog
from scart_desktop.editor.widgets.icons import icon
from scart_desktop.editor.widgets.theme import GAP, MARGIN, plain_label, set_tone
from vocab.editing import create
from vocab.editing.drop_plan import NOUNS
from vocab.editing.field_input import read_iri
from vocab.editing.fields import EditError
from vocab.editing.links import hand_over
from vocab.editing.translations import reworded
from vocab.model import Agency, Document, Text
from vocab.model.minting import new_document

_FIRST_ITEMS = {
    "profile": create.new_profile,
    "set": create.new_element_set,
    "scheme": create.new_scheme,
}
_ABOUT_ADDRESS = "Your agency's home page will do. SCART makes every other identifier from it."


class AgencyDialog(Dialog):
    def __init__(self, parent: QWidget | None, preferences: Preferences, title: str, accept: str) -> None:
        super().__init__(parent, title, accept, 520)
        self._preferences = preferences
        self.name = QLineEdit(preferences.text("agency-name"), placeholderText="Riverside College Library")
        self.address = QLineEdit(
            preferences.text("agency-iri"), placeholderText="https://library.example.org/"
        )
        self.note = plain_label(_ABOUT_ADDRESS, "muted")
        self.form = QFormLayout(horizontalSpacing=MARGIN, verticalSpacing=GAP)
        self.form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        self.form.addRow("&Agency:", self.name)
        self.form.addRow("Its &web address:", self.address)
        self.form.addRow("", self.note)
        self.body.addLayout(self.form)
        self.required = [self.name, self.address]
        self.iri = ""

    def run(self) -> bool:
        for field in self.required:
            field.textChanged.connect(self._enable)
        self._enable()
        next((field for field in self.required if not field.text()), self.name).setFocus()
        return super().run()

    def accept(self) -> None:
        try:
            self.iri = read_iri(self.address.text()) or ""
        except EditError as error:
            self.note.setText(str(error))
            set_tone(self.note, "error")
            self.address.setFocus()
        else:
            self._preferences.keep("agency-name", self.name.text().strip())
            self._preferences.keep("agency-iri", self.iri)
            super().accept()

    def _enable(self) -> None:
        self.accept_button.setEnabled(all(field.text().strip() for field in self.required))


class NewDocumentDialog(AgencyDialog):
    def __init__(self, parent: QWidget | None, preferences: Preferences) -> None:
        super().__init__(parent, preferences, "New Document", "Create")
        self.kind, self.title = QComboBox(), QLineEdit(placeholderText="Learning resources")
        for kind in _FIRST_ITEMS:
            self.kind.addItem(icon(kind), NOUNS[kind].capitalize(), kind)
        self.form.addRow("&Start with:", self.kind)
        self.form.addRow("&Title:", self.title)
        self.description = QLineEdit(placeholderText="What it is for, in a sentence. Needed to publish.")
        self.form.addRow("&Description:", self.description)
        self.required.append(self.title)

    def create_document(self) -> Document | None:
        if not self.run():
            return None
        language = system_language()
        document = new_document(self.iri, Text.of(self.name.text().strip(), language))
        change = _FIRST_ITEMS[self.kind.currentData()](document, Text.of(self.title.text().strip(), language))
        document.apply(change)
        document.put(replace(change.put[0], definition=Text.of(self.description.text().strip(), language)))
        return document


def change_agency(parent: QWidget, session: Session, preferences: Preferences) -> None:
    """For a document that came from elsewhere, and is to be published as one's own."""
    dialog = AgencyDialog(parent, preferences, "Change Agency", "Change")
    dialog.note.setText(
        "This agency becomes responsible for all that the document defines. Identifiers stay."
    )
    if dialog.run():
        held = session.document.get(Agency, dialog.iri) or Agency(iri=dialog.iri)
        label = reworded(held.label, dialog.name.text().strip(), session.language, session.home_language)
        agency = Agency(iri=held.iri, label=label, definition=held.definition, homepage=held.homepage)
        session.edit("Change the agency", hand_over(session.document, agency), agency=agency.iri)
        session.reveal(agency)
