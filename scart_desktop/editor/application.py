"""The running editor: its windows and shared services, and opening, importing and recovering documents."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from importlib.resources import files
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, QPoint, QSize, QTimer, Signal
from PySide6.QtWidgets import QApplication, QWidget

from scart_desktop.editor.actions.agency import NewDocumentDialog
from scart_desktop.editor.problems.check_worker import CheckWorker
from scart_desktop.editor.problems.recovery import abandoned_work
from scart_desktop.editor.search.sources import Sources
from scart_desktop.editor.session.credentials import TokenStore
from scart_desktop.editor.session.mime_data import leave_plain_text
from scart_desktop.editor.session.preferences import Preferences
from scart_desktop.editor.session.session import Session, file_stamp
from scart_desktop.editor.widgets.background import CancelledError, explain, wait_for
from scart_desktop.editor.widgets.dialogs import (
    SPREADSHEETS,
    TABLE_PATTERNS,
    ask_files,
    ask_url,
    choose,
    inform,
)
from scart_desktop.editor.widgets.theme import apply_theme
from scart_desktop.editor.window.frame import DocumentFrame
from scart_desktop.editor.window.main_window import DocumentWindow
from scart_desktop.editor.window.welcome import Welcome
from vocab.errors import ScartError
from vocab.files import Source, is_url
from vocab.model import Document
from vocab.wording import listing

if TYPE_CHECKING:
    from vocab.formats.schemas import LoadedSchema

_DocumentCheck = Callable[[Document], None]

_CASCADE = QPoint(28, 28)
_RDF = "*.ttl *.rdf *.xml *.owl *.rdfs *.jsonld *.json *.nt *.n3 *.trig *.nq"
_IMPORTS = {
    "": f"Spreadsheets, SHACL and vocabularies ({TABLE_PATTERNS} {_RDF})",
    "table": SPREADSHEETS,
    "rdf": f"RDF files ({_RDF})",
}


class Application(QObject):
    window_closed = Signal()

    def __init__(self, check_worker: CheckWorker | None = None) -> None:
        super().__init__()
        self.preferences = Preferences()
        self.sources = Sources(self.preferences, self)
        self.tokens = TokenStore()
        self.check_worker = check_worker or CheckWorker()
        self.windows: list[DocumentWindow] = []
        self.welcome: Welcome | None = None

    def start(self, locations: Sequence[str | Path] = ()) -> None:
        self._recover()
        for location in locations:
            self.open(location)
        if not self.windows:
            self.show_welcome()

    def show_welcome(self) -> None:
        self.welcome = self.welcome or Welcome(self)
        self.welcome.show()
        self.welcome.activateWindow()

    def show_document(self, document: Document) -> DocumentWindow:
        return self.show_session(Session(document))

    def show_session(self, session: Session, notes: Sequence[str] = ()) -> DocumentWindow:
        window = DocumentWindow(self, session)
        if self.windows:
            _cascade(window, self.windows[-1])
        self.windows.append(window)
        window.destroyed.connect(self.window_closed)
        window.show()
        if notes:
            session.tell("\n".join(notes))
        if self.welcome:
            self.welcome.close()
            self.welcome.deleteLater()
            self.welcome = None
        return window

    def open(self, location: str | Path) -> DocumentWindow | None:
        """Open a file or URL, or say why not."""
        try:
            return self.open_or_raise([location])
        except CancelledError:
            return None
        except ScartError as error:
            inform(self._front(), f"{Path(location).name} could not be opened.", str(error), is_failure=True)
            return None

    def open_or_raise(
        self, locations: Sequence[str | Path], check: _DocumentCheck | None = None, *, is_import: bool = False
    ) -> DocumentWindow:
        """Several locations become one document. A file in SCART's own format is saved where it was.

        So is a profile's table, unless it is imported. `check` may refuse what was read, by raising.
        """
        path = None if locations[1:] or is_url(locations[0]) else Path(locations[0]).resolve()
        for window in self.windows:
            if path and window.session.path == path:
                window.bring_forward()
                return window
        return self.show_session(*self._read(locations, path, check, is_import))

    def open_soon(self, locations: Sequence[str | Path]) -> None:
        """From an event handler of a window that opening may close."""
        QTimer.singleShot(0, self, partial(self._open_each, locations))

    def _open_each(self, locations: Sequence[str | Path]) -> None:
        for location in self.offer_as_one(locations):
            self.open(location)

    def offer_as_one(self, locations: Sequence[str | Path]) -> Sequence[str | Path]:
        """Several files of SHACL are likely the parts of one profile. Gives what is still to be opened."""
        parts = [each for each in locations if isinstance(each, Path) and _may_be_shacl(each)]
        if len(parts) < 2:
            return locations
        names = listing(each.name for each in parts)
        detail = (
            f"{names} hold SHACL. Together they give one shape for each class, and one row for each field."
        )
        question = f"Open these {len(parts)} files as one profile?"
        answer = choose(self._front(), question, detail, "Open as One", "Open Separately")
        if answer != "Open as One":
            return locations if answer else []
        self._import(parts)
        return [each for each in locations if each not in parts]

    def forget(self, window: DocumentFrame) -> None:
        self.windows[:] = [each for each in self.windows if each is not window]

    def reload(self, window: DocumentFrame) -> None:
        """Show the file as it now is, in place of the window."""
        path = window.session.path
        question = f"Reload {window.session.name}?"
        if path and (
            not window.session.is_modified
            or choose(window, question, "Your unsaved changes are lost.", "Reload")
        ):
            fresh = self.show_session(*self._read([path], path))
            fresh.restoreGeometry(window.saveGeometry())
            window.session.history.setClean()
            window.close()

    def ask_new(self) -> None:
        if document := NewDocumentDialog(self._front(), self.preferences).create_document():
            self.show_document(document).focus_search()

    def ask_open(self) -> None:
        filters = [f"SCART documents and profile tables ({_RDF} {TABLE_PATTERNS})", _IMPORTS[""]]
        self.open_soon(ask_files(self._front(), "Open", self.preferences.folder(), filters))

    def ask_import(self, kind: str = "") -> None:
        """Files that are chosen together, such as a profile's several SHACL files, become one document."""
        if paths := ask_files(self._front(), "Import", self.preferences.folder(), [_IMPORTS[kind]]):
            self._import(paths)

    def _import(self, paths: Sequence[Path]) -> None:
        try:
            self.open_or_raise(paths, is_import=True)
        except CancelledError:
            pass
        except ScartError as error:
            inform(self._front(), "This could not be imported.", str(error), is_failure=True)

    def ask_address(self) -> None:
        question = "The address of a published profile or vocabulary:"
        if url := ask_url(self._front(), "Import from the Web", question, "Import"):
            self.open(url)

    def open_example(self) -> DocumentWindow:
        from vocab.formats.schemas import read_schema

        data = files(__package__).joinpath("example.ttl").read_bytes()
        advice = "This is a copy to play with. Edit a row, drag in a search result, or open Try It."
        return self.show_session(Session(read_schema(Source("example.ttl", data)).document), [advice])

    def set_appearance(self, appearance: str) -> None:
        self.preferences.keep("appearance", appearance)
        self.apply_appearance()

    def apply_appearance(self) -> None:
        if isinstance(application := QApplication.instance(), QApplication):
            apply_theme(application, self.preferences.text("appearance", "system"))

    def quit(self) -> None:
        if all(window.close() for window in self.windows[::-1]) and self.welcome:
            self.welcome.close()

    def end(self) -> None:
        self.check_worker.stop()
        leave_plain_text()

    def report_fault(self, error: BaseException) -> None:
        """Qt carries on after an exception in an event handler, which would otherwise pass unseen."""
        message = explain(error)
        for window in sorted(self.windows, key=QWidget.isActiveWindow)[-1:]:
            window.session.tell(message, "error")

    def _front(self) -> QWidget | None:
        return QApplication.activeWindow() or self.welcome or next(reversed(self.windows), None)

    def _read(
        self,
        locations: Sequence[str | Path],
        path: Path | None,
        check: _DocumentCheck | None = None,
        is_import: bool = False,
    ) -> tuple[Session, list[str]]:
        name, stamp = Path(locations[0]).name, file_stamp(path)
        loaded = self._load_asking(locations, name)
        if check:
            check(loaded.document)
        if path:
            self.preferences.note_recent(path)
        if path and (loaded.syntax or (loaded.table and not is_import)):
            session, notes = Session(loaded.document, path, loaded.syntax), loaded.notes
            session.stamp = stamp
        else:
            session = Session(loaded.document)
            notes = [f"Imported {name}. Saving makes a new file.", *loaded.notes]
        session.table = loaded.table
        return session, notes

    def _load_asking(self, locations: Sequence[str | Path], name: str) -> LoadedSchema:
        """Where a table's headings are unclear, the user says what its columns hold."""
        from scart_desktop.editor.actions.table_headings import HeadingsDialog
        from vocab.formats.dctap.headings import UnclearHeadingsError

        try:
            loaded = wait_for(self._front(), f"Reading {name}…", partial(_load, locations))
            if not (headings := loaded.table.table.doubtful if loaded.table else ()):
                return loaded
        except UnclearHeadingsError as error:
            headings, name = error.headings, Path(error.source).name
        if (renamed := HeadingsDialog(self._front(), name, headings).ask()) is None:
            raise CancelledError
        return wait_for(self._front(), f"Reading {name}…", partial(_load, locations, renamed))

    def _recover(self) -> None:
        for recovery, origin in abandoned_work():
            try:
                loaded = wait_for(
                    None, f"Recovering {origin.name}…", partial(_load, [recovery.copy]), can_cancel=False
                )
            except ScartError as error:
                inform(
                    None,
                    f"The unsaved work on {origin.name} could not be recovered.",
                    str(error),
                    is_failure=True,
                )
                recovery.copy.rename(recovery.copy.with_suffix(".unreadable"))
                recovery.discard()
                continue
            finally:
                recovery.release()
            # Under the same key, the old copy stays until the session saves, replaces or discards it.
            session = Session(loaded.document, origin.path, origin.syntax)
            if origin.path and not origin.syntax:
                from vocab.formats.schemas import table_at

                session.table = table_at(origin.path)
                session.path = origin.path if session.table else None
            session.key = recovery.key
            session.mark_recovered(origin.stamp)
            recovered = (
                "SCART ended before this was saved, and your edits have been recovered.\nSave to keep them."
            )
            self.show_session(session, [recovered]).watcher.recovery.claim()


def _cascade(window: QWidget, behind: QWidget) -> None:
    """A step down and to the right of the window behind, and wholly on its screen."""
    room, frame = behind.screen().availableGeometry(), behind.frameGeometry()
    corner = frame.topLeft() + _CASCADE
    free = QSize(room.right() - corner.x(), room.bottom() - corner.y()) - (frame.size() - behind.size())
    if free.width() < 0.8 * window.width() or free.height() < 0.8 * window.height():
        corner = room.topLeft()
    else:
        window.resize(window.size().boundedTo(free))
    window.move(corner)


def _may_be_shacl(path: Path) -> bool:
    """Without parsing, so that the question comes at once. SCART's own documents use SHACL's terms too."""
    try:
        with path.open("rb") as file:
            start = file.read(4 << 20)
    except OSError:
        return False
    return b"w3.org/ns/shacl#" in start and b"formatVersion" not in start


def _load(locations: Sequence[str | Path], renamed: dict[str, str] | None = None) -> LoadedSchema:
    from vocab.formats.schemas import load_schemas

    return load_schemas(locations, renamed)
