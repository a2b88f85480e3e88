"""Opening a schema in any format that we read, and saving it in our own or in the table that it came from."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING
from weakref import WeakKeyDictionary

from vocab.errors import InputError, LimitError, ScartError
from vocab.files import Source, open_source, write_atomically
from vocab.formats import native
from vocab.formats.meg import is_historic, read_historic
from vocab.formats.merge import merge_documents
from vocab.formats.shacl import has_shapes, read_shacl, stated_version
from vocab.formats.vocabulary import read_vocabulary
from vocab.limits import DEFAULT_LIMITS, Limits
from vocab.model import Document, Profile
from vocab.rdf.graph import Graph
from vocab.rdf.namespaces import SH
from vocab.rdf.reading import ParsedRdf, read_rdf
from vocab.rdf.syntaxes import Syntax
from vocab.rdf.writing import write_rdf
from vocab.records.crosswalks.table import is_crosswalk
from vocab.tables.reading import is_table
from vocab.wording import listing, quoted

if TYPE_CHECKING:
    from vocab.formats.dctap.reader import ProfileTable

#: The endings of the files that a profile is saved in as a table.
TABLE_SUFFIXES = (".csv", ".tsv", ".xlsx", ".ods", ".md")
# So that `save_schema(load_schema("a.csv").document, "b.csv")` writes that table, and not a new one.
_LOADED_FROM: WeakKeyDictionary[Document, ProfileTable] = WeakKeyDictionary()


@dataclass(frozen=True, slots=True)
class LoadedSchema:
    """A document, and what its reader should be told about how it was read."""

    document: Document
    notes: list[str]
    #: The syntax of a file in our own format. None for an import.
    syntax: Syntax | None = None
    #: The table that was read, if that is all there was. No other import may be saved over its source.
    table: ProfileTable | None = None


def load_schema(location: str | Path) -> LoadedSchema:
    """Open a file or URL."""
    loaded = read_schema(open_source(location))
    if loaded.table:
        _LOADED_FROM[loaded.document] = loaded.table
    return loaded


def load_schemas(locations: Sequence[str | Path], renamed: Mapping[str, str] | None = None) -> LoadedSchema:
    """Open a profile that comes in several files, as one document."""
    return read_schemas([open_source(location) for location in dict.fromkeys(locations)], renamed=renamed)


def read_schema(source: Source, limits: Limits = DEFAULT_LIMITS) -> LoadedSchema:
    """Read any format, known by its content."""
    return read_schemas([source], limits)


def read_schemas(
    sources: Sequence[Source], limits: Limits = DEFAULT_LIMITS, renamed: Mapping[str, str] | None = None
) -> LoadedSchema:
    """Files of plain RDF are imported as one graph, since one may continue the shapes of another.

    `renamed` gives new headings for those of a table, in answer to an `UnclearHeadingsError`.
    """
    if not sources:
        raise ScartError("No schema was named.")
    notes: list[str] = []
    documents: list[Document] = []
    plain: dict[str, Graph] = {}
    syntax = table = None
    for source in (each for each in sources if not is_table(each)):
        source, parsed = _parse(source, limits)
        notes += parsed.notes
        if native.is_native(parsed.graph):
            documents.append(native.from_graph(parsed.graph, source.name))
            syntax = parsed.syntax
        elif is_historic(parsed.graph) and not has_shapes(parsed.graph):
            documents.append(read_historic(parsed.graph, source, notes))
        else:
            plain[source.name] = parsed.graph
    if tables := list(filter(is_table, sources)):
        if crosswalk := next(filter(is_crosswalk, tables), None):
            cause = "this is a crosswalk, not a profile. Choose it as the crosswalk (--crosswalk)"
            raise InputError(crosswalk.name, cause)
        from vocab.formats.tabular import read_tables

        profiles, lists = read_tables(tables, notes, limits, renamed)
        documents += [*(each.document.copy() for each in profiles), *lists]
        table = profiles[0] if profiles and len(sources) == 1 else None
    if plain:
        documents.append(_import_rdf(plain, notes))
    documents.sort(key=lambda document: not document.all(Profile))
    document = merge_documents(documents, notes) if len(documents) > 1 else documents[0]
    return LoadedSchema(document, list(dict.fromkeys(notes)), syntax if len(sources) == 1 else None, table)


def _parse(source: Source, limits: Limits) -> tuple[Source, ParsedRdf]:
    """Historic schemas describe themselves as rdf:about="", which an upload has no address to resolve."""
    try:
        return source, read_rdf(source, limits=limits)
    except InputError:
        if not source.base and b'about=""' in source.data:
            placed = replace(source, base="file:///upload")
            if is_historic((parsed := read_rdf(placed, limits=limits)).graph):
                return placed, parsed
        raise


def _import_rdf(graphs: Mapping[str, Graph], notes: list[str]) -> Document:
    versions = {name: stated_version(graph) for name, graph in graphs.items()}
    graph, *others = graphs.values()
    for other in others:
        graph.merge(other)
        graph.prefixes = other.prefixes | graph.prefixes
    name = next(iter(graphs))
    if has_shapes(graph):
        try:
            document = read_shacl(graph, name, notes)
        except RecursionError:
            # The parser's limit on nesting cannot see a chain of shapes that each have a name.
            raise LimitError(name, "its shapes are built from one another too deeply to be read") from None
        _settle_version(document, versions, notes)
        return document
    for namespace in graph.prefixes.values():
        if "w3.org/ns/shacl" in namespace and namespace != str(SH) and graph.subjects(namespace + "path"):
            raise InputError(name, f"it gives SHACL's namespace as <{namespace}>. Write <{SH}>")
    return read_vocabulary(graph, name, notes)


def _settle_version(document: Document, versions: Mapping[str, str | None], notes: list[str]) -> None:
    """The header of a lesser file is often left over from an earlier release."""
    (first, version), *others = versions.items()
    if differing := [f"{name} says {quoted(each)}" for name, each in others if each and each != version]:
        document.put(*(replace(each, version=version) for each in document.own(Profile)))
        taken = (
            f"{first} says {quoted(version)}, which was taken"
            if version
            else f"{first} gives none, so the profile has none"
        )
        notes.append(
            f"The files disagree on the version: {listing(differing)}. The first file decides: {taken}."
        )


def write_schema(document: Document, syntax: Syntax = Syntax.TURTLE) -> bytes:
    """The same content always gives the same bytes."""
    return write_rdf(native.to_graph(document), syntax, document.prefixes())


def save_schema(
    document: Document, path: str | Path, syntax: Syntax | None = None, *, allow_loss: bool = False
) -> None:
    """Save atomically, by default in the format that the file's ending names, or else in Turtle.

    A table that `load_schema` opened is written as that table, with the edits made. If a table cannot hold
    all of the document, nothing is saved unless `allow_loss` is set, and the error lists what it lacks.
    """
    path = Path(path)
    if syntax or path.suffix.lower() not in TABLE_SUFFIXES:
        data = write_schema(document, syntax or Syntax.for_name(str(path)) or Syntax.TURTLE)
    else:
        from vocab.formats.dctap.saving import write_table

        data, losses = write_table(document, path.name, _LOADED_FROM.get(document) or table_at(path))
        if losses and not allow_loss:
            raise ScartError(f"{path} was not saved, since a table cannot hold this. {'. '.join(losses)}.")
    write_atomically(path, data)


def table_at(path: Path) -> ProfileTable | None:
    """The profile table that a file holds, if it can be read as one."""
    try:
        return read_schema(open_source(path)).table
    except InputError:
        return None
