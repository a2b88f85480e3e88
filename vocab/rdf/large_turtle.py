"""Reads a large, faultless file of Turtle or N-Triples faster, and with less memory.

Oxigraph rewrites the file, on a second core if there is one, as Turtle with no prefixes and no nesting:

    <subject> <predicate> "value" , "value" ;
        <predicate> <value> .

Splitting those lines costs less than an object for each term, and what recurs is made only once.
"""

from __future__ import annotations

import json
import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import closing
from functools import partial
from itertools import count, islice
from typing import Any

import pyoxigraph as ox

from vocab.limits import MEBIBYTE
from vocab.rdf.graph import Graph, PredicateObjects
from vocab.rdf.namespaces import RDF, XSD
from vocab.rdf.terms import Literal, Term
from vocab.workers import map_in_workers

#: The sizes from which a file is read this way, and from which a second process pays for its start.
LARGE, WORTH_A_PROCESS = MEBIBYTE, 8 * MEBIBYTE
_STATEMENTS_AT_ONCE = 20_000
_KEYWORDS = {"a": RDF.type, **{each: Literal(each, "", XSD.boolean) for each in ("true", "false")}}
_OBJECT = re.compile(r'("(?:[^"\\]++|\\.)*+"[^ ]*+|[^ ]++)(?: , )?')

#: Some statements, or what stopped the parser; and the prefixes so far.
_Chunk = tuple[bytes | Exception, dict[str, str]]


class TooManyStatementsError(Exception):
    pass


def read_into(
    graph: Graph,
    text: str,
    base: str | None,
    spellings: Mapping[str, str],
    blank: Callable[[str], str],
    most: int,
    cores: int,
) -> None:
    """Add the prefixes, and the triples that `triples_of` gives. A fault is raised as a `SyntaxError`."""
    start = partial(_chunker, text, base, most)
    is_shared = cores > 1 and len(text) >= WORTH_A_PROCESS
    chunks = (each for each in (map_in_workers(start, count(), 1) if is_shared else map(start(), count())))
    with closing(chunks):
        for written, prefixes in chunks:
            if isinstance(written, Exception):
                raise written
            graph.prefixes.update(prefixes)
            if not written:
                return
            graph.update_grouped(_ChunkReader(spellings, blank).by_subject(written.decode()))


def _chunker(text: str, base: str | None, most: int) -> Callable[[object], _Chunk]:
    parser = ox.parse(text, ox.RdfFormat.TURTLE, base_iri=base)
    allowed = islice(parser, most)

    def next_chunk(_: object) -> _Chunk:
        try:
            written = ox.serialize(islice(allowed, _STATEMENTS_AT_ONCE), format=ox.RdfFormat.TURTLE) or b""
            if not written and next(parser, None):
                return TooManyStatementsError(), {}
        except (SyntaxError, MemoryError):
            return SyntaxError(), {}
        return written, parser.prefixes

    return next_chunk


class _ChunkReader:
    """Remembers the lines and terms of one chunk. `get` and a call are quicker than `__missing__`."""

    def __init__(self, spellings: Mapping[str, str], blank: Callable[[str], str]) -> None:
        self._spellings, self._blank = spellings, blank
        self._lines: dict[str, PredicateObjects] = {}
        # The place of a term says whether it is a node.
        self._terms: dict[str, Any] = dict(_KEYWORDS)

    def by_subject(self, written: str) -> Iterator[tuple[str, list[PredicateObjects]]]:
        """A line break within a literal is always escaped, so the others can be split at."""
        known = self._lines
        for block in written.split(" .\n")[:-1]:
            subject, _, lines = block.partition(" ")
            node = self._terms.get(subject) or self._term(subject)
            yield node, [known.get(line) or self._line(line) for line in lines.split(" ;\n\t")]

    def _line(self, line: str) -> PredicateObjects:
        terms = self._terms
        predicate, _, written = line.partition(" ")
        if " , " in written:
            objects = [terms.get(each) or self._term(each) for each in _OBJECT.findall(written)]
            values = tuple(dict.fromkeys(objects))
        else:
            values = (terms.get(written) or self._term(written),)
        self._lines[line] = found = terms.get(predicate) or self._term(predicate), values
        return found

    def _term(self, written: str) -> Any:
        term: Term
        if (first := written[0]) == "<":
            if written[1] == "<":
                raise SyntaxError
            term = written[1:-1]
        elif first == '"':
            text, _, tail = written[1:].rpartition('"')
            # The escapes that Oxigraph writes are all JSON's too.
            text = json.loads(f'"{text}"', strict=False) if "\\" in text else text
            if tail[:1] == "@":
                term = tuple.__new__(Literal, (text, self._spellings[tail[1:].partition("--")[0]], ""))
            else:
                datatype = tail and (self._terms.get(tail[2:]) or self._term(tail[2:]))
                term = tuple.__new__(Literal, (text, "", datatype))
        elif first == "_":
            term = self._blank(written[2:])
        else:
            kind = XSD.double if "e" in written.lower() else XSD.decimal if "." in written else XSD.integer
            term = Literal(written, "", kind)
        self._terms[written] = term
        return term
