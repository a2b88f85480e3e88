"""A window's document and its file: saving, exporting, and noticing when the file changes on disk."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from functools import partial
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
_SAVE_AS, _LEAVE_OUT = "Save As…", "Save Without Them"
_EXPORT_ENDINGS = (".csv", ".tsv", ".xlsx", ".ods", ".md", ".html")
_MOST_LOSSES_SHOWN = 12


class FileActions(QObject):
    changed_on_disk = Signal()
    saved = Signal()

    def __init__(self, window: QWidget, session: Session, preferences: Preferences) -> None:
        super().__init__(window)
        self._window, self._session, self._preferences = window, session, preferences
        self._warned_of = session.stamp
        self._is_saving = False
        self._accepted_losses: set[str] = set()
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
                self._window, question, "Overwriting it loses those changes.", _SAVE_AS, _OVERWRITE
            )
            if answer != _OVERWRITE:
                return bool(answer) and self.save_as()
        if session.table and not session.syntax:
            return self._save_table(session.path)
        return self.save_to(session.path, session.syntax)

    def save_as(self, *, whole: bool = False) -> bool:
        """`whole` offers only the formats that hold everything."""
        session, table = self._session, None if whole else self._session.table
        endings = {syntax.title: syntax.suffixes[0] for syntax in _SYNTAXES}
        if table:
            from vocab.formats.dctap.saving import own_suffix

            endings["The table that it was read from"] = own_suffix(table)
        proposal = (None if whole else session.path) or self._proposal(Syntax.TURTLE.suffixes[0])
        path = ask_destination(self._window, "Save As", proposal, endings)
        if path and session.table and path.suffix.lower() in _EXPORT_ENDINGS:
            return self._save_table(path)
        if path and path.suffix.lower() in _EXPORT_ENDINGS:
            advice = f"A {path.suffix} file cannot hold all of it. To write one, choose File > Export."
            inform(self._window, "The document was not saved.", advice, is_failure=True)
            return False
        return path is not None and self.save_to(path)

    def save_to(self, path: Path, syntax: Syntax | None = None) -> bool:
        syntax = syntax or Syntax.for_name(path.name)
        chosen = syntax if syntax in (*_SYNTAXES, Syntax.NTRIPLES) else Syntax.TURTLE
        document = self._session.document
        return self._write(path, chosen, lambda: _save(document, path, chosen))

    def _save_table(self, path: Path) -> bool:
        try:
            data, losses = self._as_table(path.name)
        except ScartError as error:
            advice = f"{error}\n\nFile > Save As keeps all of your work as Turtle."
            inform(self._window, "The document was not saved.", advice, is_failure=True)
            return False
        if not self._accepted_losses.issuperset(losses):
            lines = [f"• {loss}" for loss in losses[:_MOST_LOSSES_SHOWN]]
            lines += [f"and {len(losses) - len(lines)} more"] if losses[len(lines) :] else []
            detail = "\n".join([*lines, "", "Save As keeps everything, in a SCART document."])
            answer = choose(self._window, f"{path.name} cannot hold these:", detail, _SAVE_AS, _LEAVE_OUT)
            if answer != _LEAVE_OUT:
                return bool(answer) and self.save_as(whole=True)
            self._accepted_losses.update(losses)
        is_saved = self._write(path, None, lambda: write_atomically(path, data))
        if is_saved and losses:
            self._session.tell("\n".join([f"{path.name} was saved without these:", *losses]), "warning")
        return is_saved

    def _as_table(self, name: str) -> tuple[bytes, list[str]]:
        from vocab.formats.dctap.saving import write_table

        work = partial(write_table, self._session.document.copy(), name, self._session.table)
        return wait_for(self._window, f"Writing {name}…", work, can_cancel=False)

    def _write(self, path: Path, syntax: Syntax | None, write: Callable[[], None]) -> bool:
        self._is_saving = True
        try:
            wait_for(self._window, f"Saving {path.name}…", write, can_cancel=False)
        except ScartError as error:
            inform(self._window, "The document was not saved.", str(error), is_failure=True)
            return False
        finally:
            self._is_saving = False
        self._session.mark_saved(path.resolve(), syntax)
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
        data = self._own_rows(export) or wait_for(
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

    def _own_rows(self, export: Export) -> bytes | None:
        """A DCTAP table is exported as DCTAP with the rows that it has, unless that would lose something."""
        table = self._session.table
        if table and table.table.is_dctap and export.suffix in (".csv", ".xlsx"):
            with suppress(ScartError):
                data, losses = self._as_table(f"export{export.suffix}")
                return None if losses else data
        return None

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
