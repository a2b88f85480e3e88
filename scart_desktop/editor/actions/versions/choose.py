"""Dialogs and buttons for choosing another schema or record files."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from PySide6.QtWidgets import QDialogButtonBox, QFileDialog, QPushButton, QWidget

from scart_desktop.editor.actions.services import Services
from scart_desktop.editor.search.picker import Picker
from scart_desktop.editor.search.sources import Sources
from scart_desktop.editor.session.preferences import Preferences
from scart_desktop.editor.session.session import Session
from scart_desktop.editor.widgets.background import wait_for
from scart_desktop.editor.widgets.dialogs import ask_files, ask_url
from scart_desktop.registries import open_registry
from vocab.model import Document
from vocab.registry import Registry


class ChosenSchema(NamedTuple):
    document: Document
    #: The profile that was picked in it, if one was.
    profile: str | None
    #: Its file or address.
    source: str


def registries_in(sources: Sources) -> list[Registry]:
    """Those that are searched, the remote ones first."""
    return [open_registry(each.address or None) for each in reversed(sources.in_use) if each.path is None]


class SchemaPicker(Picker):
    """Finds a profile in the registries, or takes a schema from files or the web."""

    def __init__(self, parent: QWidget | None, session: Session, services: Services, title: str) -> None:
        super().__init__(parent, session, services.sources, "profile", title, many=False)
        self._owner, self._folder = parent, services.preferences.folder()
        self._takes_addresses = False
        self.locations: list[str] = []
        for text, ask in (("From a &File…", self._ask_files), ("From the &Web…", self._ask_address)):
            button = QPushButton(text, autoDefault=False)
            button.clicked.connect(ask)
            self.buttons.addButton(button, QDialogButtonBox.ButtonRole.ResetRole)

    def choose(self) -> ChosenSchema | None:
        payload = self.pick()
        if self.locations:
            return wait_for(self._owner, "Reading the schema…", partial(_load, self.locations))
        if payload is None:
            return None
        iri = payload.items[0].iri
        return wait_for(self._owner, "Fetching the profile…", lambda: ChosenSchema(payload.fetch(), iri, ""))

    def _ask_files(self) -> None:
        self._take([str(path) for path in ask_files(self, "Choose a Schema", self._folder, [])])

    def _ask_address(self) -> None:
        url = ask_url(self, "From the Web", "The address of the schema:", "Fetch")
        self._take([url] if url else [])

    def _take(self, locations: list[str]) -> None:
        self.locations = locations
        if locations:
            self.accept()


def _load(locations: list[str]) -> ChosenSchema:
    from vocab.formats.schemas import load_schemas

    return ChosenSchema(load_schemas(locations).document, None, locations[0] if len(locations) == 1 else "")


def record_buttons(
    parent: QWidget, preferences: Preferences, take: Callable[[list[str]], object]
) -> list[QPushButton]:
    """One button for files of records, and one for a folder of them."""

    def files() -> None:
        if paths := ask_files(parent, "Choose Records", preferences.folder(), []):
            take([str(path) for path in paths])

    def folder() -> None:
        if name := QFileDialog.getExistingDirectory(
            parent, "Choose a Folder of Records", str(preferences.folder())
        ):
            take([name])

    buttons = [QPushButton(text, autoDefault=False) for text in ("&Files…", "F&older…")]
    buttons[0].clicked.connect(files)
    buttons[1].clicked.connect(folder)
    return buttons
