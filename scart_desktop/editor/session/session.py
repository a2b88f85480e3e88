"""One open document: its undo history, its file, and the signals that keep its views in step."""

from __future__ import annotations

import secrets
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QLocale, QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from vocab.editing.translations import home_language, set_text
from vocab.model import Change, Document, Item, Text
from vocab.rdf.syntaxes import Syntax

if TYPE_CHECKING:
    from vocab.formats.dctap.reader import ProfileTable

_FEW = 100


def system_language() -> str:
    language = QLocale.system().name().partition("_")[0]
    return "en" if language == "C" else language


class Session(QObject):
    """Every edit goes through `edit`, and so can be undone."""

    #: The `Change` that was just applied, and its inverse, which holds the items as they were.
    changed = Signal(object, object)
    #: The path, or whether there are unsaved edits.
    state_changed = Signal()
    language_changed = Signal()
    #: An item to select, and the name of a field to go to or "".
    reveal_asked = Signal(object, str)
    #: A sentence for the user, and its severity's name.
    told = Signal(str, str)

    def __init__(self, document: Document, path: Path | None = None, syntax: Syntax | None = None) -> None:
        super().__init__()
        self.key = secrets.token_hex(8)
        self.document = document
        self.path = path
        #: None, beside a path, where the file is a table.
        self.syntax = syntax
        #: The table that the document was read from, as it then was. Saving makes the edits to it.
        self.table: ProfileTable | None = None
        #: The language that labels are shown and typed in.
        self.language = system_language()
        self.history = QUndoStack(self)
        self.history.cleanChanged.connect(self.state_changed)
        #: The file as it was when it was last read or saved.
        self.stamp = file_stamp(path)

    @property
    def name(self) -> str:
        return self.path.name if self.path else self.document.title([self.language])

    @property
    def is_modified(self) -> bool:
        return not self.history.isClean()

    @property
    def changed_on_disk(self) -> bool:
        return file_stamp(self.path) != self.stamp

    @property
    def home_language(self) -> str:
        return home_language(self.document, system_language())

    def retext(self, item: Item, field: str, text: Text) -> Change:
        """The change that gives an item's label, or another of its texts, these translations."""
        return set_text(self.document, item, field, text, self.home_language)

    def label(self, item: Item | str) -> str:
        return self.document.label(item, [self.language])

    def edit(self, description: str, change: Change, *, agency: str | None = None) -> None:
        """Make a change as one step of the history. `description` is a command: 'Delete "Title"'."""
        if agency or not self._holds_already(change):
            self.history.push(_UndoStep(self, description, change, agency or self.document.agency))

    def reveal(self, item: Item, field: str = "") -> None:
        self.reveal_asked.emit(item, field)

    def tell(self, message: str, severity: str = "info") -> None:
        self.told.emit(message, severity)

    def set_language(self, language: str) -> None:
        if language != self.language:
            self.language = language
            self.language_changed.emit()

    def mark_saved(self, path: Path, syntax: Syntax | None) -> None:
        self.path, self.syntax, self.stamp = path, syntax, file_stamp(path)
        self.history.setClean()
        self.state_changed.emit()

    def mark_recovered(self, stamp: list[int] | None) -> None:
        """The document holds unsaved edits, made when its file had this stamp."""
        self.stamp = stamp
        self.history.resetClean()

    def _holds_already(self, change: Change) -> bool:
        """As when a row is dropped where it was."""
        return change == Change(put=change.put[:_FEW]) and all(
            self.document.get(type(item), item.iri) == item for item in change.put
        )


def file_stamp(path: Path | None) -> list[int] | None:
    """What differs once a file has been written, replaced or removed."""
    try:
        status = path.stat() if path else None
    except OSError:
        return None
    return [status.st_mtime_ns, status.st_size] if status else None


class _UndoStep(QUndoCommand):
    """Applying a change gives its inverse, so undoing and redoing are the same act."""

    def __init__(self, session: Session, description: str, change: Change, agency: str | None) -> None:
        super().__init__(description.replace("&", "&&"))
        self._session, self._change, self._agency = session, change, agency

    def redo(self) -> None:
        document, applied = self._session.document, self._change
        self._change = document.apply(applied)
        self._agency, document.agency = document.agency, self._agency
        self._session.changed.emit(applied, self._change)

    def undo(self) -> None:
        self.redo()
