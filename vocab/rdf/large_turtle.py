"""Reads a large, faultless file of Turtle or N-Triples in three quarters of the time, and with less memory.

Oxigraph rewrites the file as N-Triples, on a second core if there is one. Splitting those lines costs less
than an object for each term, and terms that recur are made only once.
"""

from __future__ import annotations

import json
from collections.abc import Callable, Iterator, Mapping
from contextlib import closing
from functools import partial
from itertools import chain, count, islice, repeat
from typing import cast

import pyoxigraph as ox

from vocab.limits import MEBIBYTE
from vocab.rdf.terms import Literal, Term, Triple
from vocab.workers import map_in_workers

#: The sizes from which a file is read this way, and from which a second process pays for its start.
LARGE, WORTH_A_PROCESS = MEBIBYTE, 8 * MEBIBYTE
_STATEMENTS_AT_ONCE = 20_000

#: Some lines of N-Triples, or None for a fault in the file; and the prefixes so far.
_Chunk = tuple[bytes | None, dict[str, str]]


def triples(
    text: str,
    base: str | None,
    spellings: Mapping[str, str],
    blank: Callable[[str], str],
    prefixes: dict[str, str],
    cores: int,
) -> Iterator[Triple]:
    """The same triples as `triples_of` gives. It fills `prefixes`, and raises `SyntaxError` at a fault."""

    def batches() -> Iterator[Iterator[Triple]]:
        start = partial(_chunker, text, base)
        is_shared = cores > 1 and len(text) >= WORTH_A_PROCESS
        chunks = (
            each for each in (map_in_workers(start, count(), 1) if is_shared else map(start(), count()))
        )
        with closing(chunks):
            for lines, declared in chunks:
                if lines is None:
                    raise SyntaxError
                prefixes.update(declared)
                if not lines:
                    return
                parts = map(str.split, lines.decode().split(" .\n")[:-1], repeat(" "), repeat(2))
                terms = map(_Terms(spellings, blank).__getitem__, chain.from_iterable(parts))
                yield cast("Iterator[Triple]", zip(terms, terms, terms, strict=True))

    return chain.from_iterable(batches())


def _chunker(text: str, base: str | None) -> Callable[[object], _Chunk]:
    parser = ox.parse(text, ox.RdfFormat.TURTLE, base_iri=base)

    def next_chunk(_: object) -> _Chunk:
        try:
            return ox.serialize(
                islice(parser, _STATEMENTS_AT_ONCE), format=ox.RdfFormat.N_QUADS
            ), parser.prefixes
        except (SyntaxError, MemoryError):
            return None, {}

    return next_chunk


class _Terms(dict[str, Term]):
    def __init__(self, spellings: Mapping[str, str], blank: Callable[[str], str]) -> None:
        self._spellings, self._blank = spellings, blank

    def __missing__(self, written: str) -> Term:
        term: Term
        if written[0] == '"':
            text, _, tail = written[1:].rpartition('"')
            # The escapes that Oxigraph writes are all JSON's too.
            text = json.loads(f'"{text}"', strict=False) if "\\" in text else text
            if tail[:1] == "@":
                term = tuple.__new__(Literal, (text, self._spellings[tail[1:].partition("--")[0]], ""))
            else:
                term = tuple.__new__(Literal, (text, "", tail and self[tail[2:]]))
        elif written[0] == "_":
            term = self._blank(written[2:])
        elif written[1] == "<":
            raise SyntaxError
        else:
            term = written[1:-1]
        self[written] = term
        return term
