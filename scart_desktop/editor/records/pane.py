"""The Try It pane: tabs for the entry form and for checking files."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from pathlib import Path

from PySide6.QtCore import QLocale, QMimeData
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QTabWidget, QWidget

from scart_desktop.editor.records.fields import column
from scart_desktop.editor.records.files_page import FilesPage
from scart_desktop.editor.records.form_page import FormPage
from scart_desktop.editor.records.record_session import RecordSession
from vocab.findings import Finding
from vocab.model import Document, Profile


class TryItPane(QWidget):
    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.session = RecordSession(self)
        self.form_page, self.files_page = FormPage(self.session), FilesPage()
        self.tabs = QTabWidget(documentMode=True)
        self.tabs.addTab(self.form_page, "Entry Form")
        self.tabs.addTab(self.files_page, "Check Files")
        column(self, 0).addWidget(self.tabs)
        self.setAcceptDrops(True)
        self.session.reshaped.connect(self._pass_on_profile)
        self.files_page.chosen.connect(self._open_record)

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

    def check_files(self, paths: Iterable[str | Path]) -> None:
        self.tabs.setCurrentWidget(self.files_page)
        self.files_page.check([Path(path) for path in paths])

    def maybe_close(self) -> bool:
        """Offer to save a record that was edited. False if the user would rather stay."""
        if not self.form_page.maybe_leave():
            return False
        self.files_page.stop()
        return True

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if _files(event.mimeData()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        if files := _files(event.mimeData()):
            event.acceptProposedAction()
            self.check_files(files)

    def _pass_on_profile(self) -> None:
        self.files_page.follow(self.session.snapshot)

    def _open_record(self, finding: Finding) -> None:
        self.tabs.setCurrentWidget(self.form_page)
        self.form_page.open(Path(finding.file), finding.record, self.files_page.reading.options())


def _files(data: QMimeData) -> list[str]:
    return [url.toLocalFile() for url in data.urls() if url.isLocalFile()]
