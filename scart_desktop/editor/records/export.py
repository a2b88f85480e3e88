"""Saving what a check of record files gives: its report, or the records as RDF."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtWidgets import QFileDialog, QWidget

from scart_desktop.editor.widgets.background import wait_for
from vocab.errors import ScartError
from vocab.files import write_atomically
from vocab.findings import Report
from vocab.model import Document, Severity
from vocab.rdf.graph import Graph
from vocab.records.options import ReadOptions
from vocab.wording import count

#: By the ending of a file's name: what a dialog calls it, and the report's format.
_REPORTS = {
    ".html": ("Web page", "html"),
    ".xlsx": ("Excel workbook", "xlsx"),
    ".csv": ("Spreadsheet", "csv"),
    ".txt": ("Text", "text"),
    ".json": ("JSON", "json"),
    ".ttl": ("SHACL report", "shacl"),
}
_SYNTAXES = {".ttl": "Turtle", ".rdf": "RDF/XML", ".jsonld": "JSON-LD"}


def save_report(parent: QWidget, report: Report, document: Document, sources: Sequence[Path]) -> str:
    """Ask where, save it, and say what was done. Empty if the user thought better of it."""
    from vocab.reports import write_report

    kinds = {ending: name for ending, (name, _) in _REPORTS.items()}
    if not (path := _ask(parent, "Save Report", sources, "report", kinds)):
        return ""
    _, format = _REPORTS[path.suffix.lower()]
    wait_for(
        parent,
        "Saving…",
        lambda: write_atomically(path, write_report(report, format, document, in_full=True)),
        can_cancel=False,
    )
    return f"The report is saved as {path.name}."


def save_as_rdf(parent: QWidget, document: Document, sources: Sequence[Path], options: ReadOptions) -> str:
    """The same for the records themselves, all in one file."""
    from vocab.records.form_files import save_records

    if not (path := _ask(parent, "Save Records as RDF", sources, "records", _SYNTAXES)):
        return ""
    graph, faults, warnings = wait_for(
        parent, "Reading the records…", lambda: _read(document, sources, options)
    )
    if not graph:
        raise ScartError(" ".join(["Nothing was saved, as no record could be read.", *faults[:1]]))
    wait_for(parent, "Saving…", lambda: save_records(graph, path), can_cancel=False)
    said = " ".join([f"The records are saved as {path.name}.", *warnings[:1]])
    return f"{said} {count(len(faults), 'part')} could not be read. {faults[0]}" if faults else said


def _read(
    document: Document, sources: Sequence[Path], options: ReadOptions
) -> tuple[Graph, list[str], list[str]]:
    from vocab.derivation import flatten
    from vocab.records.inputs import RecordReader, expand
    from vocab.records.merging import MergedRecords

    reader, merged, faults = RecordReader(flatten(document), options=options), MergedRecords(), list[str]()
    for location in expand(sources, []):
        for records in reader.open(location):
            merged.add(records)
            faults += (each.message for each in records.findings if each.severity is Severity.ERROR)
    return merged.graph, faults, merged.warnings


def _ask(
    parent: QWidget, title: str, sources: Sequence[Path], what: str, kinds: dict[str, str]
) -> Path | None:
    """A path with one of the endings of `kinds`."""
    filters = {f"{name} (*{ending})": ending for ending, name in kinds.items()}
    suggestion = sources[0].parent / f"{sources[0].stem}-{what}{next(iter(kinds))}"
    name, chosen = QFileDialog.getSaveFileName(parent, title, str(suggestion), ";;".join(filters))
    if not name:
        return None
    path = Path(name)
    if path.suffix.lower() not in kinds:
        path = Path(name + filters.get(chosen, next(iter(kinds))))
        # The dialog has asked about replacing another name than this.
        if path.exists():
            raise ScartError(f"{path.name} is there already. Choose it by its whole name to replace it.")
    if path.resolve() in {each.resolve() for each in sources}:
        raise ScartError(f"{path.name} is one of the files that were checked. Choose another name.")
    return path
