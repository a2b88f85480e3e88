"""The registries and files that the user has chosen to search, shared by all windows."""

from __future__ import annotations

import os
from functools import cache, partial
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QMenu, QWidget

from scart_desktop.editor.search.catalogues import SearchSource, file_source, registry_source
from scart_desktop.editor.session.preferences import Preferences
from scart_desktop.editor.widgets.background import BackgroundRunner, CancelledError, wait_for
from scart_desktop.editor.widgets.dialogs import ask_files, ask_text, inform
from scart_desktop.editor.widgets.icons import icon
from scart_desktop.editor.widgets.theme import menu_text
from scart_desktop.registries import open_registry
from vocab.errors import ScartError
from vocab.schemes.lookup import ChainedLookup, SchemeLookup


class Sources(QObject):
    changed = Signal()

    def __init__(self, preferences: Preferences, parent: QObject) -> None:
        super().__init__(parent)
        self._preferences, self._lookup_at = preferences, cache(open_registry)
        urls = dict.fromkeys(["", *preferences.texts("registries"), os.environ.get("SCART_REGISTRY", "")])
        self.all = [
            *map(registry_source, urls),
            *(file_source(Path(each)) for each in preferences.texts("files")),
        ]
        self._unused = set(preferences.texts("unused-sources"))

    @property
    def in_use(self) -> list[SearchSource]:
        return [source for source in self.all if source.address not in self._unused]

    @property
    def registries(self) -> list[SearchSource]:
        return [source for source in self.all if source.path is None]

    @property
    def lookup(self) -> SchemeLookup:
        """The registries in use, for the values of large schemes."""
        return ChainedLookup([self._lookup_at(each.address) for each in self.in_use if each.path is None])

    def prepare(self) -> None:
        """Open the personal registry ahead of the first search. On first use, that fills it."""
        personal = self.all[0]
        if personal in self.in_use:
            # A failure shows itself at the first search.
            BackgroundRunner(self).start(personal.probe, lambda _: None, lambda _: None)

    def add(self, source: SearchSource) -> None:
        self.all = [*(each for each in self.all if each.address != source.address), source]
        self.set_in_use(source, True)

    def remove(self, source: SearchSource) -> None:
        self.all.remove(source)
        self.set_in_use(source, True)

    def set_in_use(self, source: SearchSource, is_used: bool) -> None:
        (self._unused.discard if is_used else self._unused.add)(source.address)
        self._preferences.keep("registries", [each.address for each in self.registries if each.address])
        self._preferences.keep("files", [each.address for each in self.all if each.path])
        self._preferences.keep("unused-sources", sorted(self._unused))
        self.changed.emit()

    def ask_registry(self, parent: QWidget) -> SearchSource | None:
        from scart_desktop.registries.remote import RemoteRegistry

        question = "The address of the registry's home page:"
        typed = ask_text(parent, "Add a Registry", question, example="https://registry.example.org")
        return self._add_if_it_answers(parent, registry_source(RemoteRegistry(typed).url)) if typed else None

    def ask_files(self, parent: QWidget) -> None:
        for path in ask_files(parent, "Search in Local Files", self._preferences.folder(), []):
            self._add_if_it_answers(parent, file_source(path))

    def fill_menu(self, menu: QMenu, parent: QWidget) -> None:
        menu.clear()
        for source in self.all:
            action = menu.addAction(menu_text(source.name))
            action.setCheckable(True)
            action.setChecked(source in self.in_use)
            action.toggled.connect(partial(self.set_in_use, source))
        menu.addSeparator()
        menu.addAction(icon("language"), "Add a &Registry…", lambda: self.ask_registry(parent))
        menu.addAction(icon("file"), "Add a Local &File…", lambda: self.ask_files(parent))
        if removable := [source for source in self.all if source.address]:
            removals = menu.addMenu("Re&move")
            for source in removable:
                removals.addAction(menu_text(source.name), partial(self.remove, source))

    def _add_if_it_answers(self, parent: QWidget, source: SearchSource) -> SearchSource | None:
        try:
            wait_for(parent, f"Opening {source.name}…", source.probe)
        except CancelledError:
            return None
        except ScartError as error:
            inform(parent, f"{source.name} was not added.", str(error), is_failure=True)
            return None
        self.add(source)
        return source
