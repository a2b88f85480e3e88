"""Corrects the words of a query that no term and no synonym has."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from string import ascii_lowercase

from rapidfuzz import process
from rapidfuzz.distance import OSA
from sqlalchemy import Connection, Text, bindparam, cast

from registry_server.catalogue.keywords import LABEL_WORD, STEM
from registry_server.catalogue.search_ranking import are_met, beginning
from registry_server.database.fulltext import CATALOGUE, SYNTAXES, stored_tokens
from registry_server.database.prepared import PreparedStatement
from vocab.matching import synonyms
from vocab.matching.word_forms import content_words, stem

_SHORTEST, _LONGEST = 4, 20
#: A word of this length may have two slips.
_LONG = 8
_MOST_CORRECTED = 2


def corrected(connection: Connection, typed: Sequence[str]) -> list[str]:
    doubtful = [
        word
        for word in dict.fromkeys(content_words(typed))
        if word.isalpha() and _SHORTEST <= len(word) <= _LONGEST and word not in synonyms.known_words()
    ]
    is_held = are_met(connection, [(beginning(word),) for word in doubtful])
    unknown = [word for word, held in zip(doubtful, is_held, strict=True) if not held][:_MOST_CORRECTED]
    meant = {word: _meant(connection, word) for word in unknown}
    return [meant.get(word) or word for word in typed]


def _meant(connection: Connection, word: str) -> str | None:
    if are_met(connection, [((STEM + stem(word),),)])[0]:
        # It is another form or spelling of a known word.
        return None
    near = _near_synonym(word, 1) or _near_label(connection, word)
    return near or (_near_synonym(word, 2) if len(word) >= _LONG else None)


def _near_synonym(word: str, slips: int) -> str | None:
    found = process.extractOne(word, list(synonyms.known_words()), scorer=OSA.distance, score_cutoff=slips)
    return found[0] if found else None


def _near_label(connection: Connection, word: str) -> str | None:
    """A word of some label that is one slip away. Asking the index for each spares keeping a dictionary."""
    letters = set(ascii_lowercase if word.isascii() else word)
    splits = [(word[:place], word[place:]) for place in range(len(word) + 1)]
    slips = {head + tail[1::-1] + tail[2:] for head, tail in splits}
    for head, tail in splits[1:]:
        slips.add(head + tail[1:])
        slips.update(head + letter + rest for letter in letters for rest in (tail, tail[1:]))
    tokens, dialect = {LABEL_WORD + each for each in slips}, connection.dialect.name
    syntax = SYNTAXES[dialect]
    row = _holder(dialect).run(connection, any=syntax.any_of(syntax.phrase([each]) for each in tokens))
    held = [token for (stored,) in row.fetchall() for token in stored_tokens(dialect, stored)]
    return min(tokens.intersection(held), default="").removeprefix(LABEL_WORD) or None


@cache
def _holder(dialect: str) -> PreparedStatement:
    """The tokens of the best term that matches."""
    rank, tokens = CATALOGUE.table.c
    matching = CATALOGUE.keys_for(dialect, bindparam("any")).with_only_columns(cast(tokens, Text))
    return PreparedStatement(matching.order_by(rank if dialect == "sqlite" else rank + 0).limit(1))
