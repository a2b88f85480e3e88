"""A window's document and its file: saving, exporting, and noticing when the file changes on disk."""

from __future__ import annotations

from pathlib import Path

from PySide6.QtCore import QFileSystemWatcher, QObject, QTimer, Signal
from PySide6.QtWidgets import QWidget

from scart_desktop.editor.session.preferences import Preferences
from scart_desktop.editor.session.session import Session, file_stamp
from scart_desktop.editor.widgets.background import wait_for
from scart_desktop.editor.widgets.dialogs import ask_destination, choose, inform
from vocab.errors import ScartError
from vocab.files import write_atomically
from vocab.formats.exports import Export
from vocab.model import Document, Profile
from vocab.model.minting import slug
from vocab.rdf.syntaxes import Syntax
from vocab.wording import quoted

_SYNTAXES = (Syntax.TURTLE, Syntax.RDFXML, Syntax.JSONLD)
_SAVE, _OVERWRITE = "Save", "Overwrite"
_EXPORT_ENDINGS = (".csv", ".tsv", ".xlsx", ".ods", ".html")


class FileActions(QObject):
    changed_on_disk = Signal()
    saved = Signal()

    def __init__(self, window: QWidget, session: Session, preferences: Preferences) -> None:
        super().__init__(window)
        self._window, self._session, self._preferences = window, session, preferences
        self._warned_of = session.stamp
        self._is_saving = False
        self._watcher = QFileSystemWatcher(self)
        # Another program's save may be a removal and then a new file.
        self._settling = QTimer(self, singleShot=True, interval=200)
        self._settling.timeout.connect(self.check_file_on_disk)
        self._watcher.fileChanged.connect(lambda: self._settling.start())
        self._settling.start()

    def save(self) -> bool:
        session = self._session
        if session.path is None:
            return self.save_as()
        if session.changed_on_disk and session.path.exists():
            question = f"{session.path.name} has been changed by something else since you opened or saved it."
            answer = choose(
                self._window, question, "Overwriting it loses those changes.", "Save As…", _OVERWRITE
            )
            if answer != _OVERWRITE:
                return bool(answer) and self.save_as()
        return self.save_to(session.path, session.syntax)

    def save_as(self) -> bool:
        endings = {syntax.title: syntax.suffixes[0] for syntax in _SYNTAXES}
        proposal = self._session.path or self._proposal(Syntax.TURTLE.suffixes[0])
        path = ask_destination(self._window, "Save As", proposal, endings)
        if path and path.suffix.lower() in _EXPORT_ENDINGS:
            advice = f"A {path.suffix} file cannot hold all of it. To write one, choose File > Export."
            inform(self._window, "The document was not saved.", advice, is_failure=True)
            return False
        return path is not None and self.save_to(path)

    def save_to(self, path: Path, syntax: Syntax | None = None) -> bool:
        syntax = syntax or Syntax.for_name(path.name)
        chosen = syntax if syntax in (*_SYNTAXES, Syntax.NTRIPLES) else Syntax.TURTLE
        self._is_saving = True
        try:
            document = self._session.document
            wait_for(
                self._window, f"Saving {path.name}…", lambda: _save(document, path, chosen), can_cancel=False
            )
        except ScartError as error:
            inform(self._window, "The document was not saved.", str(error), is_failure=True)
            return False
        finally:
            self._is_saving = False
        self._session.mark_saved(path.resolve(), chosen)
        self._warned_of = self._session.stamp
        self._preferences.note_recent(path.resolve())
        self.check_file_on_disk()
        self.saved.emit()
        return True

    def confirm_close(self) -> bool:
        if not self._session.is_modified:
            return True
        question = f"Save the changes to {quoted(self._session.name, 60)}?"
        answer = choose(self._window, question, "They are lost if you do not.", _SAVE, "Don't Save")
        return self.save() if answer == _SAVE else bool(answer)

    def export(self, export: Export, profile: Profile | None) -> None:
        """Of several profiles, the one that the user is in."""
        document, notes = self._session.document.copy(), list[str]()
        only = profile.iri if profile and export.needs_profile and len(document.own(Profile)) > 1 else None
        data = wait_for(
            self._window, f"Writing the {export.title}…", lambda: export.write(document, notes, only)
        )
        ending = Path(f"name{export.suffix}").suffix
        path = ask_destination(self._window, "Export", self._proposal(export.suffix), {export.title: ending})
        if path is None:
            return
        if path.resolve() == self._session.path:
            raise ScartError(f"{path.name} is this document's own file. Export under another name.")
        wait_for(self._window, f"Saving {path.name}…", lambda: write_atomically(path, data), can_cancel=False)
        what = quoted(self._session.label(only), 60) if only else "the document"
        self._session.tell("\n".join([f"Exported {what} to {path}", *notes]))

    def check_file_on_disk(self) -> None:
        path = self._session.path
        if path is None or self._is_saving:
            return
        if self._watcher.files() != [str(path)]:
            for stale in self._watcher.files():
                self._watcher.removePath(stale)
            self._watcher.addPath(str(path))
        if self._session.changed_on_disk and (stamp := file_stamp(path)) != self._warned_of:
            self._warned_of = stamp
            self.changed_on_disk.emit()

    def _proposal(self, suffix: str) -> Path:
        path = self._session.path
        stem = path.stem if path else slug(self._session.name) or "profile"
        return (path.parent if path else self._preferences.folder()) / f"{stem}{suffix}"


def _save(document: Document, path: Path, syntax: Syntax) -> None:
    from vocab.formats.schemas import save_schema

    save_schema(document, path, syntax)
