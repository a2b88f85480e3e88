"""The database's own text index over the terms: FTS5 in SQLite, a `tsvector` in PostgreSQL.

A row's number is its rank, so the best matches are simply the first ones and nothing is scored or sorted.
"""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

from sqlalchemy import Connection, text

from registry_server.catalogue.keywords import LABEL_WORD, WORD
from registry_server.database.prepared import PreparedStatement

#: The kinds that search finds, in the order that they take among equals.
SEARCHABLE = ("element", "scheme", "profile", "set", "class", "value", "agency")

_ID_BITS, _KIND_BITS = 40, 3
# About half a second's work, for which other writers wait.
_MOST_PAGES_MERGED = 8000
_MOST_USES = (1 << 19) - 1


def rank_of(term_id: int, kind: str, used_by: int) -> int:
    """Lower is better: by reuse, then by kind, then by who was registered first."""
    disuse = _MOST_USES - min(used_by, _MOST_USES)
    return (disuse << _KIND_BITS | SEARCHABLE.index(kind)) << _ID_BITS | term_id


@dataclass(frozen=True, slots=True)
class Query:
    #: Each must begin some word of the term.
    words: tuple[str, ...]
    #: The token of the whole text. A term with this name matches whatever its words. None matches all.
    name: str | None
    #: A term must have one token out of each group. There is at least one group if `name` is None.
    filters: tuple[tuple[str, ...], ...]


class _Dialect(NamedTuple):
    both: str
    either: str
    token: str
    prefix: str
    matches: str
    order: str
    tokens: str


_DIALECTS = {
    "sqlite": _Dialect(" AND ", " OR ", '"{}"', '"{}"*', "catalogue_search MATCH :{}", "rowid", ":tokens"),
    # Ordering by the bare key tempts the planner to walk the whole table in search of a rare word.
    "postgresql": _Dialect(
        " & ",
        " | ",
        "'{}'",
        "'{}':*",
        "tokens @@ CAST(:{} AS tsquery)",
        "rowid + 0",
        "array_to_tsvector(string_to_array(:tokens, ' '))",
    ),
}


@cache
def _statement(dialect: _Dialect, tiers: tuple[str, ...]) -> PreparedStatement:
    parts = [
        f"SELECT '{tier}', rank FROM (SELECT rowid AS rank FROM catalogue_search "
        f"WHERE {dialect.matches.format(tier)} ORDER BY {dialect.order} LIMIT :most) AS best"
        for tier in tiers
    ]
    return PreparedStatement(text(" UNION ALL ".join(parts)))


@cache
def _counting(dialect: _Dialect) -> PreparedStatement:
    return PreparedStatement(
        text(f"SELECT count(*) FROM catalogue_search WHERE {dialect.matches.format('any')}")
    )


def count(connection: Connection, query: Query) -> int:
    """How many terms match. Unlike `find`, this takes the longer the more there are."""
    dialect = _DIALECTS[connection.dialect.name]
    return int(_counting(dialect).run(connection, any=_expressions(dialect, query)["any"]).fetchone()[0])


def find(connection: Connection, query: Query, most: int) -> list[int]:
    """The ids of the best `most` terms.

    The order is: an exact name, then reuse, then a match in a label before one in a definition. Whatever
    is among the best by that order is among the first `most` of its own tier, so no more are read.
    """
    dialect = _DIALECTS[connection.dialect.name]
    expressions = _expressions(dialect, query)
    found: dict[str, list[int]] = {"any": [], "name": [], "label": []}
    for tier, number in _statement(dialect, tuple(expressions)).run(connection, most=most, **expressions):
        found[tier].append(number)
    exact, labelled = set(found["name"]), set(found["label"])
    ranks = sorted(
        exact.union(labelled, found["any"]),
        key=lambda rank: (
            rank not in exact,
            rank >> (_ID_BITS + _KIND_BITS),
            rank not in exact and rank not in labelled,
            rank,
        ),
    )
    return [rank & ((1 << _ID_BITS) - 1) for rank in ranks[:most]]


def _expressions(dialect: _Dialect, query: Query) -> dict[str, str]:
    filters = [dialect.either.join(map(dialect.token.format, group)) for group in query.filters]

    def filtered(*parts: str) -> str:
        return dialect.both.join(f"({part})" for part in (*parts, *filters))

    def beginning(sort: str) -> str:
        return dialect.both.join(dialect.prefix.format(sort + word) for word in query.words)

    if query.name is None:
        return {"any": filtered()}
    name = dialect.token.format(query.name)
    if not query.words:
        return {"any": filtered(name)}
    return {
        "any": filtered(f"({beginning(WORD)}){dialect.either}{name}"),
        "name": filtered(name),
        "label": filtered(beginning(LABEL_WORD)),
    }


def add(connection: Connection, tokens: Mapping[int, Collection[str]]) -> None:
    """Index each rank's tokens."""
    if tokens:
        value = _DIALECTS[connection.dialect.name].tokens
        connection.execute(
            text(f"INSERT INTO catalogue_search (rowid, tokens) VALUES (:rank, {value})"),
            [{"rank": rank, "tokens": " ".join(tokens[rank])} for rank in sorted(tokens)],
        )


def tidy(connection: Connection) -> None:
    """Merge the pieces that a large addition leaves in FTS5, which halves the time of a search."""
    if connection.dialect.name == "sqlite":
        connection.execute(
            text("INSERT INTO catalogue_search (catalogue_search, rank) VALUES ('merge', :pages)"),
            {"pages": -_MOST_PAGES_MERGED},
        )


def move(connection: Connection, ranks: Mapping[int, int]) -> None:
    if ranks:
        connection.execute(
            text("UPDATE catalogue_search SET rowid = :new WHERE rowid = :old"),
            [{"old": old, "new": new} for old, new in ranks.items()],
        )


def remove(connection: Connection, ranks: Collection[int]) -> None:
    if ranks:
        connection.execute(
            text("DELETE FROM catalogue_search WHERE rowid = :rank"),
            [{"rank": rank} for rank in sorted(ranks)],
        )


def clear(connection: Connection) -> None:
    connection.execute(text("DELETE FROM catalogue_search"))
