"""N-Quads and N-Triples, where each line stands alone: a bad one costs only itself, and a file can be cut
into graphs before it is parsed."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator
from typing import IO, NamedTuple

import pyoxigraph as ox

from vocab.errors import InputError
from vocab.limits import MEBIBYTE
from vocab.rdf.reading import parse_error, stream_quads, triples_of
from vocab.rdf.syntaxes import Syntax
from vocab.rdf.terms import Triple

Skip = Callable[[InputError], object]
#: The name of the default graph. Others are spelled as in N-Quads.
DEFAULT = str(ox.DefaultGraph())

_LONGEST_LINE = 15 * MEBIBYTE
_CASED_TAG = re.compile(rb"""@(?<=["']@)((?=[a-z0-9-]{0,40}[A-Z])[A-Za-z]{1,8}(?:-[A-Za-z0-9]{1,8})*)""")
_TERMS = rb"[<_][^ \n]*+ [^ \n]++ [^\n]+ "
#: Lines in the usual spacing that end in the same graph's name; or else any one line.
_STRETCH = re.compile(rb'%b(<[^ <>"\\\n]++>) \.\r?\n(?:%b\1 \.\r?\n)*+|[^\n]++\n?' % (_TERMS, _TERMS))


class LanguageTagCase(dict[str, str]):
    """Oxigraph lower-cases language tags, so these are the ones that were typed otherwise."""

    def __init__(self, pieces: Iterable[bytes]) -> None:
        for piece in pieces:
            for tag in dict.fromkeys(_CASED_TAG.findall(piece)):
                self.setdefault(tag.decode().lower(), tag.decode())

    def __missing__(self, tag: str) -> str:
        self[tag] = tag
        return tag


class LineChunk(NamedTuple):
    file: str
    #: The number of the first.
    first: int
    data: bytes

    def triples(self, skip: Skip, syntax: Syntax = Syntax.NQUADS) -> list[Triple]:
        spellings = LanguageTagCase([self.data])
        try:
            return list(triples_of(stream_quads(self.data, syntax), spellings))
        except SyntaxError:
            triples: list[Triple] = []
            for number, line in enumerate(self.data.split(b"\n"), self.first):
                try:
                    triples += triples_of(_parsed(line, syntax), spellings)
                except SyntaxError as error:
                    skip(parse_error(self.file, error, number))
            return triples


def chunks(file: IO[bytes]) -> Iterator[bytes]:
    while chunk := file.read(MEBIBYTE) + file.readline(_LONGEST_LINE):
        yield chunk


def blocks(name: str, file: IO[bytes]) -> Iterator[LineChunk]:
    first = 1
    for chunk in chunks(file):
        yield LineChunk(name, first, chunk)
        first += chunk.count(b"\n")


def stretches(name: str, file: IO[bytes], skip: Skip) -> Iterator[tuple[str, int, LineChunk]]:
    """Lines of N-Quads that are in one graph, after that graph's name and their number."""
    first = 1
    for chunk in chunks(file):
        end = 0
        for match in _STRETCH.finditer(chunk):
            first += match.start() - end
            lines, end = LineChunk(name, first, match[0]), match.end()
            count = lines.data.count(b"\n")
            first += count
            if match[1]:
                yield match[1].decode(errors="replace"), count, lines
                continue
            try:
                for quad in _parsed(lines.data, Syntax.NQUADS)[:1]:
                    yield str(quad.graph_name), 1, lines
            except SyntaxError as error:
                skip(parse_error(name, error, lines.first))
        first += len(chunk) - end


def _parsed(line: bytes, syntax: Syntax) -> list[ox.Quad]:
    try:
        return list(stream_quads(line, syntax))
    except SyntaxError as error:
        # Real records have spaces in their IRIs, which `read_rdf` forgives too.
        if "Invalid IRI code point ' '" not in error.msg:
            raise
        return list(stream_quads(line, syntax, lenient=True))
