"""The Try It pane: the entry form of the profile that is being edited."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import QLocale, Qt
from PySide6.QtWidgets import QWidget

from scart_desktop.editor.records.fields import column
from scart_desktop.editor.records.form_page import FormPage
from scart_desktop.editor.records.record_session import RecordSession
from vocab.model import Document, Profile
from vocab.records.options import ReadOptions


class TryItPane(QWidget):
    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.session = RecordSession(self)
        self.form_page = FormPage(self.session)
        column(self, 0).addWidget(self.form_page)
        self._asked_for: tuple[Path, str, ReadOptions] | None = None
        self.session.reshaped.connect(self._open_if_ready, Qt.ConnectionType.QueuedConnection)

    def set_document(
        self, document: Document, profile_iri: str | None, languages: Sequence[str] = ()
    ) -> None:
        """Follow a profile's new state, keeping what was typed. Threads read `document`: pass a copy."""
        self.session.follow(
            document, document.get(Profile, profile_iri), languages or QLocale().uiLanguages()
        )

    def show_shape(self, iri: str) -> None:
        """Show this shape's form, unless a record has been edited or opened."""
        self.session.prefer_shape(iri)

    def open_record(self, path: Path, resource: str, options: ReadOptions) -> None:
        """Now, or as soon as there is a form."""
        self._asked_for = path, resource, options
        self._open_if_ready()

    def maybe_close(self) -> bool:
        """Offer to save a record that was edited. False if the user would rather stay."""
        return self.form_page.maybe_leave()

    def _open_if_ready(self) -> None:
        if self.session.snapshot and (asked := self._asked_for):
            self._asked_for = None
            self.form_page.open(*asked)
