"""Cutting RDF files of any size into the graphs of their records."""

from __future__ import annotations

import io
import sqlite3
from collections.abc import Iterable, Iterator
from contextlib import closing
from itertools import chain, groupby
from operator import attrgetter, itemgetter
from pathlib import Path
from typing import IO, NamedTuple

import pyoxigraph as ox

from registry_server.services.bulk.spool import Spool
from vocab.decoding import decode
from vocab.errors import InputError
from vocab.limits import DEFAULT_LIMITS, MEBIBYTE
from vocab.rdf import nquads
from vocab.rdf.graph import Graph
from vocab.rdf.nquads import DEFAULT, LineChunk, Skip
from vocab.rdf.reading import check_nesting, parse_error, stream_quads, triples_of
from vocab.rdf.syntaxes import Syntax
from vocab.rdf.terms import Triple
from vocab.records.archives import DECOMPRESSION_ERRORS, open_decompressed, suffix_within

_DATASETS = {".nq": Syntax.NQUADS, ".nquads": Syntax.NQUADS, ".trig": Syntax.TRIG}
_GRAPHS = {".nt": Syntax.NTRIPLES, ".ttl": Syntax.TURTLE}
#: Up to this size a file is read whole, which forgives more.
_SMALL = 4 * MEBIBYTE


class RecordGraph(NamedTuple):
    """A named graph, or with no name, one thing from the default graph."""

    name: str | None
    #: Lines are left for whoever takes the part to parse, which may be another process.
    content: Graph | list[LineChunk]

    @property
    def size(self) -> int:
        """Roughly in bytes."""
        if isinstance(self.content, Graph):
            return sum(
                100 + len(value if isinstance(value, str) else value.text) for *_, value in self.content
            )
        return sum(len(each.data) for each in self.content)

    def graph(self, skip: Skip) -> Graph:
        """Empty, with a word to `skip`, if it nests past the limit."""
        graph = self.content if isinstance(self.content, Graph) else Graph(_triples(self.content, skip))
        try:
            check_nesting(graph, self.name or "A record", DEFAULT_LIMITS)
        except InputError as error:
            skip(error)
            return Graph()
        return graph


def streams(path: Path) -> bool:
    if suffix_within(path) not in _DATASETS | _GRAPHS or not path.is_file():
        return False
    return path.suffix.lower() not in _GRAPHS or path.stat().st_size > _SMALL


def parts_of(
    path: Path, largest: int, skip: Skip, notes: list[str], encoding: str | None = None
) -> Iterator[RecordGraph]:
    """A graph of more than `largest` statements is no one record, and is cut up as the default graph is."""
    syntax = (_DATASETS | _GRAPHS)[suffix_within(path)]
    try:
        with closing(Spool(largest)) as spool:
            if syntax == Syntax.NQUADS:
                yield from _of_nquads(path, spool, skip, notes, encoding)
            elif syntax == Syntax.NTRIPLES:
                with _opened(path, notes, encoding) as file:
                    for block in nquads.blocks(str(path), file):
                        spool.add(DEFAULT, block.triples(skip, syntax))
            else:
                _spool_turtle(path, syntax, spool, notes, encoding)
            yield from (RecordGraph(_iri(name), graph) for name, graph in spool.graphs())
            yield from (RecordGraph(None, graph) for graph in spool.things())
    except (SyntaxError, MemoryError) as error:
        raise parse_error(str(path), error) from None
    except (*DECOMPRESSION_ERRORS, sqlite3.OperationalError) as error:
        raise InputError(str(path), f"it could not be read to the end: {error}") from None


def _of_nquads(
    path: Path, spool: Spool, skip: Skip, notes: list[str], encoding: str | None
) -> Iterator[RecordGraph]:
    with _opened(path, [], encoding) as file:
        runs = groupby(nquads.stretches(str(path), file, lambda error: None), itemgetter(0))
        spool.survey((name, sum(map(itemgetter(1), run))) for name, run in runs)
    with _opened(path, notes, encoding) as file:
        for name, run in groupby(nquads.stretches(str(path), file, skip), itemgetter(0)):
            if spool.is_whole(name):
                yield RecordGraph(_iri(name), [each for *_, each in run])
            else:
                spool.add(name, _triples((each for *_, each in run), skip))


def _spool_turtle(path: Path, syntax: Syntax, spool: Spool, notes: list[str], encoding: str | None) -> None:
    def runs(notes: list[str]) -> Iterator[tuple[str, Iterator[ox.Quad]]]:
        with _opened(path, notes, encoding) as file:
            quads = stream_quads(file, syntax, path.absolute().as_uri())
            yield from ((str(name), run) for name, run in groupby(quads, attrgetter("graph_name")))

    with _opened(path, [], encoding) as file:
        spellings = nquads.LanguageTagCase(nquads.chunks(file))
    if syntax == Syntax.TRIG:
        spool.survey((name, sum(1 for _ in run)) for name, run in runs([]))
    for name, run in runs(notes):
        spool.add(name, triples_of(run, spellings))


def _triples(stretches: Iterable[LineChunk], skip: Skip) -> Iterator[Triple]:
    return chain.from_iterable(each.triples(skip) for each in stretches)


def _opened(path: Path, notes: list[str], encoding: str | None) -> IO[bytes]:
    file = open_decompressed(path)
    try:
        head = file.read(_SMALL + 1)
    except BaseException:
        file.close()
        raise
    if len(head) <= _SMALL:
        file.close()
        text = decode(head, str(path), notes, chosen=encoding).rstrip("\x1a")
        return io.BytesIO((text if "\n" in text else text.replace("\r", "\n")).encode())
    file.seek(3 if head.startswith(b"\xef\xbb\xbf") else 0)
    return file


def _iri(graph_name: str) -> str | None:
    return graph_name[1:-1] if graph_name.startswith("<") else None
