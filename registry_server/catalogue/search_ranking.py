"""The order of the catalogue's search results, and the full-text queries that find them in that order.

A row's number is its rank, so the best matches are simply the first ones and nothing is scored or sorted.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache

from sqlalchemy import BigInteger, Connection, bindparam, func, literal, literal_column, select, union_all

from registry_server.catalogue.keywords import LABEL_WORD, WORD
from registry_server.database.fulltext import CATALOGUE, SYNTAXES
from registry_server.database.prepared import PreparedStatement

#: The kinds that search finds, in the order that they take among equals.
SEARCHABLE = ("element", "scheme", "profile", "set", "class", "value", "agency")

_ID_BITS, _KIND_BITS = 40, 3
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


@cache
def _statement(dialect: str, tiers: tuple[str, ...]) -> PreparedStatement:
    # Ordering by the bare key tempts PostgreSQL's planner to walk the whole table in search of a rare word.
    order = literal_column("rowid" if dialect == "sqlite" else "rowid + 0", BigInteger)
    most = bindparam("most", type_=BigInteger)
    best = {tier: CATALOGUE.keys_for(dialect, bindparam(tier)).order_by(order).limit(most) for tier in tiers}
    return PreparedStatement(union_all(*(select(literal(tier), best[tier].subquery()) for tier in tiers)))


@cache
def _counting(dialect: str) -> PreparedStatement:
    return PreparedStatement(
        CATALOGUE.keys_for(dialect, bindparam("any")).with_only_columns(
            func.count(), maintain_column_froms=True
        )
    )


def count(connection: Connection, query: Query) -> int:
    """How many terms match. Unlike `find`, this takes the longer the more there are."""
    dialect = connection.dialect.name
    return int(_counting(dialect).run(connection, any=_expressions(dialect, query)["any"]).fetchone()[0])


def find(connection: Connection, query: Query, most: int) -> list[int]:
    """The ids of the best `most` terms.

    The order is: an exact name, then reuse, then a match in a label before one in a definition. Whatever
    is among the best by that order is among the first `most` of its own tier, so no more are read.
    """
    dialect = connection.dialect.name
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


def _expressions(dialect: str, query: Query) -> dict[str, str]:
    """The full-text query of each tier."""
    syntax = SYNTAXES[dialect]
    filters = [syntax.any_of(syntax.phrase([token]) for token in group) for group in query.filters]

    def filtered(*parts: str) -> str:
        return syntax.all_of([*parts, *filters])

    def beginning(sort: str) -> str:
        return syntax.all_of(syntax.phrase([sort + word], prefix=True) for word in query.words)

    if query.name is None:
        return {"any": filtered()}
    name = syntax.phrase([query.name])
    if not query.words:
        return {"any": filtered(name)}
    return {
        "any": filtered(syntax.any_of([beginning(WORD), name])),
        "name": filtered(name),
        "label": filtered(beginning(LABEL_WORD)),
    }
