"""Starting a profile from records."""

from __future__ import annotations

import threading
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QHBoxLayout, QLineEdit, QPushButton, QWidget

from scart_desktop.editor.actions.agency import AgencyDialog
from scart_desktop.editor.actions.services import Services
from scart_desktop.editor.actions.versions.changes import ChangeList
from scart_desktop.editor.actions.versions.choose import record_buttons, registries_in
from scart_desktop.editor.session.preferences import Preferences
from scart_desktop.editor.session.session import system_language
from scart_desktop.editor.widgets.background import cancel_when, wait_for
from scart_desktop.editor.widgets.dialogs import Dialog, ask_url
from scart_desktop.editor.widgets.theme import GAP, heading, plain_label
from vocab.derivation.strictness import SchemaIndex
from vocab.drafting import DraftProfile, draft_profile
from vocab.files import is_url
from vocab.model import Document, Text
from vocab.model.minting import new_document
from vocab.rdf.terms import label_from_iri
from vocab.reports.grouping import record_name
from vocab.wording import listing


class NewProfileDialog(AgencyDialog):
    """Asks for the agency and the title of a profile that starts from something."""

    def __init__(self, parent: QWidget | None, preferences: Preferences, title: str, accept: str) -> None:
        super().__init__(parent, preferences, title, accept)
        self.title = QLineEdit(placeholderText="Learning resources")
        self.form.addRow("&Title:", self.title)
        self.required.append(self.title)

    def start(self) -> tuple[Document, Text] | None:
        """An empty document, and the title."""
        if not self.run():
            return None
        agency, title = (
            Text.of(field.text().strip(), system_language()) for field in (self.name, self.title)
        )
        return new_document(self.iri, agency), title


class DraftDialog(NewProfileDialog):
    def __init__(self, parent: QWidget | None, preferences: Preferences) -> None:
        super().__init__(parent, preferences, "New Profile from Records", "Draft")
        self.locations: list[str] = []
        self.records = QLineEdit(readOnly=True, placeholderText="RDF, XML or spreadsheets")
        self.records.setAccessibleName("Records")
        row, address = QHBoxLayout(), QPushButton("We&b…", autoDefault=False)
        address.clicked.connect(self._ask_address)
        row.setSpacing(GAP)
        row.addWidget(self.records, 1)
        for button in (*record_buttons(self, preferences, self.take), address):
            row.addWidget(button)
        self.form.insertRow(0, "Records:", row)
        self.required.append(self.records)
        advice = "SCART reads your records and proposes a profile that they meet, for you to refine."
        self.body.insertWidget(0, plain_label(advice))
        self.setMinimumWidth(660)

    def take(self, locations: list[str]) -> None:
        self.locations = locations
        self.records.setText(
            listing((each if is_url(each) else Path(each).name for each in locations), most=2)
        )
        if not self.title.text():
            self.title.setText(label_from_iri(f"x:{Path(locations[0]).stem}"))

    def _ask_address(self) -> None:
        question = "The address of a file of records, or of an OAI-PMH repository:"
        if url := ask_url(self, "Records from the Web", question, "Use"):
            self.take([url])


class EvidenceDialog(Dialog):
    def __init__(self, parent: QWidget | None, draft: DraftProfile) -> None:
        super().__init__(parent, "Draft", "Open the Draft", 720)
        document, index = draft.document, SchemaIndex(draft.document, [system_language()])
        self.lines = lines = ChangeList("What the records show")
        for message in draft.unreadable:
            lines.add(message, "warning")
        if draft.faults:
            lines.add("Ill-formed values, to mend in the records")
        for fault in draft.faults:
            lines.add(fault.message, "error", record_name(fault))
        for shape in document.shapes_of(draft.profile.iri):
            lines.add(f"{index.label(shape)}. {document.definition(shape)}")
            for usage in document.usages_of(shape.iri):
                lines.add(draft.describe(usage), "usage", usage.comment.best())
        if draft.notes:
            lines.add("Notes")
        for note in draft.notes:
            lines.add(note, "info")
        advice = "The evidence is kept as guidance, which forms show, so replace it before you publish."
        for part in (heading(index.label(draft.profile)), plain_label(f"{draft.summary} {advice}"), lines):
            self.body.addWidget(part)
        self.resize(800, 620)


def draft_from_records(parent: QWidget | None, services: Services) -> Document | None:
    dialog, stop = DraftDialog(parent, services.preferences), threading.Event()
    started = dialog.start()
    if started is None:
        return None
    registry = next(iter(registries_in(services.sources)), None)
    work = partial(draft_profile, *started, dialog.locations, registry=registry, progress=cancel_when(stop))
    try:
        draft = wait_for(parent, "Reading the records…", work)
    finally:
        stop.set()
    return draft.document if EvidenceDialog(parent, draft).run() else None
