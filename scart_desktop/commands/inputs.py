"""Opens what a command line names: schemas, records, JSON-LD contexts and registries."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import typer

from scart_desktop.commands.console import tell
from scart_desktop.registries import open_registry
from vocab.decoding import known_encoding
from vocab.errors import InputError, ScartError
from vocab.files import Source, is_url, open_source
from vocab.model import Document, Scheme, Text
from vocab.rdf.graph import Graph
from vocab.rdf.terms import is_absolute_iri
from vocab.registry import Registry
from vocab.wording import DefaultNote, quoted

if TYPE_CHECKING:
    from vocab.formats.schemas import LoadedSchema

if TYPE_CHECKING:
    from vocab.formats.schemas import LoadedSchema

_PERSONAL = "http://127.0.0.1:8000/schemas/"


def protect(inputs: Iterable[str], *outputs: Path | None) -> None:
    """Refuse to write over a file that is being read, by its own name or as part of a folder."""
    existing = {_identity(each): each for each in outputs if each and each.is_file()}
    if not existing:
        return
    from vocab.records.inputs import expand

    for name in expand(inputs, []):
        if not is_url(name) and Path(name).exists() and (output := existing.get(_identity(Path(name)))):
            raise ScartError(f"{output} is an input too, and would be lost. Name another file to write.")


def _identity(path: Path) -> tuple[int, int]:
    status = path.stat()
    return status.st_dev, status.st_ino


def load(
    locations: str | Sequence[str], encoding: str | None = None, *, name_in_notes: bool = False
) -> Document:
    """Open a schema from one or more files, and print the notes on its reading."""
    return load_whole(locations, encoding, name_in_notes=name_in_notes).document


def load_whole(
    locations: str | Sequence[str], encoding: str | None = None, *, name_in_notes: bool = False
) -> LoadedSchema:
    """As `load`, with what the document was read from."""
    names = [locations] if isinstance(locations, str) else locations
    loaded = _read(names, encoding)
    tell(f"{names[0]}: {note}" if name_in_notes and names[0] not in note else note for note in loaded.notes)
    return loaded


def load_for_checking(names: Sequence[str], encoding: str | None = None) -> tuple[Document, list[str]]:
    """A schema and the notes on its reading, less those that only its publisher needs."""
    loaded = _read(names, encoding)
    return loaded.document, [note for note in loaded.notes if not isinstance(note, DefaultNote)]


def load_vocabulary(location: str) -> Graph:
    """RDF is taken as it stands, so that a file of nothing but subclass statements will do."""
    from vocab.formats.native import to_graph
    from vocab.formats.schemas import read_schema
    from vocab.rdf.reading import read_rdf
    from vocab.tables.reading import is_table

    source = open_source(location)
    return to_graph(read_schema(source).document) if is_table(source) else read_rdf(source).graph


def lookup_for(document: Document, address: str | None) -> Registry | None:
    """The registry, if the profile has a scheme whose values are looked up in one."""
    from vocab.schemes.lookup import is_looked_up

    return open_registry(address) if any(map(is_looked_up, document.all(Scheme).values())) else None


def untold(notes: Sequence[str], told: Sequence[str]) -> list[str]:
    """The notes whose substance, after the name of a file, is in nothing that is `told` anyway."""
    return [note for note in notes if not any(note.split(": ", 1)[-1] in each for each in told)]


def _read(names: Sequence[str], encoding: str | None) -> LoadedSchema:
    from vocab.formats.schemas import read_schemas

    encoding = encoding and known_encoding(encoding)
    return read_schemas([replace(_open_schema(name), encoding=encoding) for name in dict.fromkeys(names)])


def _open_schema(location: str) -> Source:
    """The personal registry gives URLs on this computer, which work here even with no server running."""
    try:
        return open_source(location)
    except InputError:
        if not location.startswith(_PERSONAL) or (document := open_registry().latest(location)) is None:
            raise
    from vocab.formats.schemas import write_schema

    tell([f"{location} was read from your personal registry."])
    return Source(location, write_schema(document), location)


def start_document(title: str, agency: str | None, agency_name: str | None) -> Document:
    """An empty document whose IRIs depend only on the title and the agency."""
    from vocab.formats.import_defaults import document_for
    from vocab.formats.publishers import agency_from_address

    if agency and not is_absolute_iri(agency):
        raise ScartError(f"{quoted(agency)} is not an IRI. Give one such as https://library.example/.")
    derived = agency_from_address(agency or agency_name or title)
    label = Text.of(agency_name) if agency_name else derived.label
    return document_for(replace(derived, iri=agency or derived.iri, label=label), title)


def rereadable(locations: Sequence[str]) -> list[str | Source]:
    """The locations, with standard input read into memory."""
    from vocab.records.inputs import STANDARD_INPUT, standard_input

    return [standard_input() if each == STANDARD_INPUT else each for each in dict.fromkeys(locations)]


def signed_in(address: str | None) -> Registry:
    from scart_desktop.registries.remote import RemoteRegistry

    token = os.environ.get("SCART_TOKEN", "").strip()
    if not address or token:
        return open_registry(address, token=token or None)
    user, password = os.environ.get("SCART_USER"), os.environ.get("SCART_PASSWORD")
    if not (user and password) and not sys.stdin.isatty():
        raise ScartError(f"To publish at {address}, set SCART_TOKEN, or SCART_USER and SCART_PASSWORD.")
    registry = RemoteRegistry(address)
    registry.sign_in(
        user or typer.prompt("User", err=True),
        password or typer.prompt("Password", hide_input=True, err=True),
    )
    return registry
