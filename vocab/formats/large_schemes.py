"""Tells a SKOS file that is too large to hold in memory, which a registry then reads as a stream."""

from __future__ import annotations

import gzip
import io
import re
import shutil
import tempfile
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from pathlib import Path

import pyoxigraph as ox

from vocab.errors import LimitError
from vocab.limits import MEBIBYTE
from vocab.rdf.namespaces import RDF, REG, SCART, SH, SKOS
from vocab.rdf.reading import stream_quads, triples_of
from vocab.rdf.syntaxes import Syntax
from vocab.rdf.xml import BoundedRdfXml
from vocab.records.archives import DECOMPRESSION_ERRORS, open_decompressed, suffix_within

#: A file with more concepts than this is a large scheme.
MOST_COPIED = 50_000

STREAMED = {
    ".nt": Syntax.NTRIPLES,
    ".ttl": Syntax.TURTLE,
    ".nq": Syntax.NQUADS,
    ".trig": Syntax.TRIG,
    **dict.fromkeys((".rdf", ".xml", ".owl"), Syntax.RDFXML),
}
#: No file of fewer bytes can be one.
SMALLEST = MEBIBYTE // 8
_NESTED_ENTITY = re.compile(rb"<!ENTITY[^>]*&")
PROFILE_TYPES = {SCART.SchemaDocument, SH.NodeShape, REG.AppProfile}


def is_large_scheme(path: Path) -> bool:
    """Whether this is RDF with more than `MOST_COPIED` concepts. It reads no further than it needs to."""
    try:
        if suffix_within(path) not in STREAMED or not path.is_file() or path.stat().st_size < SMALLEST:
            return False
        concepts = set()
        for subject, _, kind in triples_of(statements_in(path, path.name, [RDF.type])):
            if kind == SKOS.Concept:
                concepts.add(subject)
            if kind in PROFILE_TYPES or len(concepts) > MOST_COPIED:
                return kind == SKOS.Concept
    except (SyntaxError, MemoryError, LimitError, *DECOMPRESSION_ERRORS):
        # The ordinary reader knows what to forgive, and how to say what is wrong.
        pass
    return False


@contextmanager
def compressed(path: Path) -> Iterator[Path]:
    """The file itself if it is compressed, or else a temporary copy that is."""
    if suffix_within(path) != path.suffix.lower():
        yield path
        return
    with tempfile.TemporaryDirectory(prefix="scart-") as folder:
        copy = Path(folder, f"{path.name}.gz")
        with path.open("rb") as file, gzip.open(copy, "wb", compresslevel=1) as packed:
            shutil.copyfileobj(file, packed, MEBIBYTE)
        yield copy


def statements_in(path: Path, name: str, properties: Collection[str]) -> Iterator[ox.Quad]:
    """Those with one of these properties, as they are read."""
    wanted, syntax = set(map(ox.NamedNode, properties)), STREAMED[suffix_within(path)]
    with open_decompressed(path) as file:
        start = file.read(MEBIBYTE)
        if syntax is Syntax.RDFXML and _NESTED_ENTITY.search(start):
            raise LimitError(name, "an entity refers to another, which is past the limit for a large scheme")
        file.seek(3 if start.startswith(b"\xef\xbb\xbf") else 0)
        data = (
            io.BufferedReader(BoundedRdfXml(file, name), MEBIBYTE // 16) if syntax is Syntax.RDFXML else file
        )
        # A dump of millions of statements has a few links with a space in them, which no value depends on.
        for quad in stream_quads(data, syntax, lenient=True):
            if quad.predicate in wanted:
                yield quad
