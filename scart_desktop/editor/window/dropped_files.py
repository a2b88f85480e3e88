"""Files dropped on a document's window: schemas are opened, and records are checked."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from scart_desktop.editor.window.frame import DocumentFrame
from vocab.errors import InputError
from vocab.model import Class, Document, Element, Shape, Usage
from vocab.rdf.namespaces import RDF


def take_files(window: DocumentFrame, locations: Sequence[str | Path]) -> None:
    """From the first file that is no schema, all are records, if there is a profile to check them by."""
    session = window.session
    has_profile = bool(session.document.all(Usage))
    locations = window.application.offer_as_one(locations)
    for number, location in enumerate(locations):
        try:
            window.application.open_or_raise([location], partial(_refuse_records, session.document, location))
        except InputError as error:
            if not has_profile:
                session.tell(f"Not opened. {error}", "error")
                continue
            window.records.open(records := locations[number:])
            if records[1:] or Path(location).is_dir():
                session.tell("Checked as records, in a window of their own.")
            else:
                session.tell(f"Checked as records, since it could not be opened as a schema. {error}")
            return


def _refuse_records(profile: Document, location: str | Path, read: Document) -> None:
    """Records that describe their own subjects and places would otherwise open as a scheme of those."""
    if any(read.own(kind) for kind in (Usage, Element, Class)):
        return
    for target in (target for shape in profile.own(Shape) for target in shape.target_classes):
        if any(not read.find(thing) for thing in read.extra.subjects(RDF.type, target)):
            raise InputError(str(location), f"it holds records of the class {profile.label(target)}")
