"""Opening a file of records for a form, and saving it again."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

from vocab.errors import InputError, LimitError, ScartError
from vocab.files import Source, open_source, write_atomically
from vocab.limits import MEBIBYTE, Limits
from vocab.model import Document
from vocab.rdf.graph import Graph
from vocab.rdf.namespaces import PREFIXES
from vocab.rdf.reading import read_rdf
from vocab.rdf.syntaxes import Syntax
from vocab.rdf.writing import write_rdf
from vocab.records.options import DEFAULT_OPTIONS, ReadOptions

#: A form copies and checks its whole graph after each edit. Larger files can be checked, but not edited.
FORM_LIMITS = Limits(size=16 * MEBIBYTE, triples=20_000)


@dataclass(frozen=True, slots=True)
class RecordFile:
    graph: Graph
    #: The syntax to save it back in. None if that would lose something, such as a table's layout.
    syntax: Syntax | None


def open_records(path: Path, document: Document, options: ReadOptions = DEFAULT_OPTIONS) -> RecordFile:
    """Read RDF, or else any other format that records come in."""
    source = open_source(path, FORM_LIMITS)
    try:
        parsed = read_rdf(source, limits=FORM_LIMITS)
    except LimitError:
        raise
    except InputError:
        return RecordFile(_converted(source, document, options), None)
    # Named graphs are read as one.
    may_lose = (
        parsed.syntax in (Syntax.TRIG, Syntax.NQUADS) or b'"@graph"' in source.data.partition(b'"@graph"')[2]
    )
    return RecordFile(parsed.graph, None if may_lose else parsed.syntax)


def _converted(source: Source, document: Document, options: ReadOptions) -> Graph:
    from vocab.records.inputs import RecordReader

    graph, size, faults = Graph(), 0, []
    for records in RecordReader(document, options=options).read(source):
        graph.merge(records.graph)
        faults += records.findings
        if (size := size + len(records.graph)) > FORM_LIMITS.triples:
            raise LimitError(source.name, f"it has more than the limit of {FORM_LIMITS.triples:,} statements")
    if faults and not graph:
        raise ScartError(faults[0].message)
    return graph


def save_records(graph: Graph, path: Path, syntax: Syntax | None = None) -> None:
    """Save atomically, by default in the syntax that the file's ending names, or else in Turtle."""
    prefixes = graph.prefixes | {name: iri for name, iri in PREFIXES.items() if name not in graph.prefixes}
    write_atomically(path, write_rdf(graph, syntax or Syntax.for_name(path.name) or Syntax.TURTLE, prefixes))
