"""Saving what the records window holds: the files themselves, a recipe, a report, or the records as RDF."""

from __future__ import annotations

from pathlib import Path, PurePosixPath
from urllib.parse import urlsplit

from PySide6.QtWidgets import QWidget

from scart_desktop.editor.records.grid_data import GridData
from scart_desktop.editor.records.grid_session import GridSession
from scart_desktop.editor.records.grid_state import OpenFile
from scart_desktop.editor.widgets.background import CancelledError
from scart_desktop.editor.widgets.dialogs import ask_destination, choose
from vocab.errors import ScartError
from vocab.wording import listing

#: By the ending of a file's name: what a dialog calls it, and the report's format.
_REPORTS = {
    ".html": ("Web page", "html"),
    ".xlsx": ("Excel workbook", "xlsx"),
    ".csv": ("Spreadsheet", "csv"),
    ".txt": ("Text", "text"),
    ".json": ("JSON", "json"),
    ".ttl": ("SHACL report", "shacl"),
}
_SYNTAXES = {"Turtle": ".ttl", "RDF/XML": ".rdf", "JSON-LD": ".jsonld"}
_TABLES = {"Spreadsheet": ".csv", "Excel workbook": ".xlsx"}


class Saver:
    """Each way of saving says what it did. It raises `CancelledError` if the user thinks better of it."""

    def __init__(self, window: QWidget, session: GridSession, folder: Path) -> None:
        self._window, self._session, self._folder = window, session, folder

    @property
    def folder(self) -> Path:
        return next((each.path.parent for each in self._files if each.path), self._folder)

    def save(self) -> str:
        """Every file that was edited goes back where it came from."""
        unsaved = {at: each for at, each in enumerate(self._files) if each.is_unsaved}
        writable = {at: each for at, each in unsaved.items() if not each.why_unwritten}
        if changed := self._session.wait("Saving…", GridData.changed_on_disk, list(writable)):
            names = listing((writable[at].name for at in changed), most=3)
            question = f"Something else has changed {names} since it was opened."
            self._confirm(question, "Saving would replace those changes with yours.", "Replace")
        said = []
        for number, file in writable.items():
            self._write(number, file.path or self._ask_where(file))
        if writable:
            said.append(f"Saved {listing((self._files[at].name for at in writable), most=3)}.")
        if others := [each for at, each in unsaved.items() if at not in writable]:
            said.append(self._save_corrections(others))
        return " ".join(said)

    def save_as(self, number: int) -> str:
        if (file := self._files[number]).why_unwritten:
            return self._save_corrections([file])
        self._write(number, path := self._ask_where(file))
        return f"Saved {path.name}."

    def save_recipe(self) -> str:
        path = self._ask("Save Recipe", "recipe", _TABLES)
        fault = self._session.wait("Saving…", GridData.save_recipe, path)
        said = f"The recipe is saved as {path.name}."
        if fault:
            raise ScartError(f"{said} Change it before you run it. {fault}")
        return f"{said} It has what you fixed everywhere, but not your edits of single cells."

    def save_report(self) -> str:
        path = self._ask("Save Report", "report", {name: ending for ending, (name, _) in _REPORTS.items()})
        self._session.wait("Saving…", GridData.save_report, path, _REPORTS[path.suffix.lower()][1])
        return f"The report is saved as {path.name}."

    def save_as_rdf(self) -> str:
        path = self._ask("Save Records as RDF", "records", _SYNTAXES)
        notes = self._session.wait("Saving…", GridData.save_as_rdf, path)
        return " ".join([f"The records are saved as {path.name}.", *notes])

    @property
    def _files(self) -> list[OpenFile]:
        return self._session.state.files if self._session.state else []

    def _write(self, number: int, path: Path) -> None:
        self._session.wait(f"Saving {path.name}…", GridData.save, number, path)

    def _save_corrections(self, files: list[OpenFile]) -> str:
        names = listing((each.name for each in files), most=3)
        detail = "You can save a list of the corrections, by record and source field, to make at the source."
        self._confirm(f"{names} cannot be saved, since {files[0].why_unwritten}.", detail, "Save List…")
        path = self._ask("Save Corrections", "corrections", _TABLES)
        self._session.wait("Saving…", GridData.save_corrections, path)
        return f"The corrections are listed in {path.name}. Nothing was changed in {names}."

    def _confirm(self, question: str, detail: str, accept: str) -> None:
        if not choose(self._window, question, detail, accept):
            raise CancelledError

    def _ask_where(self, file: OpenFile) -> Path:
        """A file keeps its format, and so its ending."""
        ending = _own_name(file).suffix
        proposal = self.folder / f"{_own_name(file).stem}-mended{ending}"
        if not (path := ask_destination(self._window, "Save As", proposal, {"The same format": ending})):
            raise CancelledError
        if ending and path.suffix.lower() != ending.lower():
            raise ScartError(f"Nothing was saved. The file keeps its format, so end its name in {ending}.")
        return self._unless_open(path, file)

    def _ask(self, title: str, what: str, endings: dict[str, str]) -> Path:
        stem = _own_name(self._files[0]).stem if self._files else "records"
        proposal = self.folder / f"{stem}-{what}{next(iter(endings.values()))}"
        if not (path := ask_destination(self._window, title, proposal, endings)):
            raise CancelledError
        if path.suffix.lower() not in endings.values():
            raise ScartError(f"Nothing was saved. End the name in {listing(endings.values(), 'or')}.")
        return self._unless_open(path)

    def _unless_open(self, path: Path, own: OpenFile | None = None) -> Path:
        if path.resolve() in {each.path.resolve() for each in self._files if each.path and each != own}:
            raise ScartError(f"{path.name} is one of the files that are open. Choose another name.")
        return path


def _own_name(file: OpenFile) -> PurePosixPath:
    return PurePosixPath(
        file.name if file.path else PurePosixPath(urlsplit(file.name).path).name or "records"
    )
