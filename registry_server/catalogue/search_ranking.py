"""The order of the catalogue's search results, and the full-text queries that find them in that order.

A row's number is its rank, so the best matches of a query are simply the first ones. A search is a few such
queries, its *probes*, and no more is read of each than could reach the page.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

from sqlalchemy import BigInteger, Connection, bindparam, func, literal, literal_column, select, union_all

from registry_server.catalogue.keywords import ANYWHERE
from registry_server.database.fulltext import CATALOGUE, SYNTAXES
from registry_server.database.prepared import PreparedStatement
from vocab.registry import Match

#: The kinds that search finds, in the order that they take among equals.
SEARCHABLE = ("element", "scheme", "profile", "set", "class", "value", "agency")
#: After a token, it stands for any ending.
_PREFIX = "*"

#: A term must have one token out of each group.
Condition = tuple[tuple[str, ...], ...]

_ID_BITS, _KIND_BITS = 40, 3
_MOST_USES = (1 << 19) - 1


def rank_of(term_id: int, kind: str, used_by: int) -> int:
    """Lower is better: by reuse, then by kind, then by who was registered first."""
    disuse = _MOST_USES - min(used_by, _MOST_USES)
    return (disuse << _KIND_BITS | SEARCHABLE.index(kind)) << _ID_BITS | term_id


def beginning(word: str, sorts: str = ANYWHERE) -> tuple[str, ...]:
    """The group of tokens for the words that begin so."""
    return tuple(sort + word + _PREFIX for sort in sorts)


class Probe(NamedTuple):
    """One way in which terms can match a query."""

    #: Lower is better. Within a tier reuse decides, and then the order of the probes.
    tier: float
    condition: Condition
    match: Match
    #: The reason, where it is the same for every hit.
    why: str = ""
    #: The words of the query that it matches.
    words: tuple[str, ...] = ()


@cache
def _statement(dialect: str, probes: int) -> PreparedStatement:
    # Ordering by the bare key tempts PostgreSQL's planner to walk the whole table in search of a rare word.
    order = literal_column("rowid" if dialect == "sqlite" else "rowid + 0", BigInteger)
    most = bindparam("most", type_=BigInteger)
    best = (
        CATALOGUE.keys_for(dialect, bindparam(f"probe{place}")).order_by(order).limit(most).subquery()
        for place in range(probes)
    )
    return PreparedStatement(union_all(*(select(literal(place), each) for place, each in enumerate(best))))


@cache
def _counting(dialect: str) -> PreparedStatement:
    return PreparedStatement(
        CATALOGUE.keys_for(dialect, bindparam("any")).with_only_columns(
            func.count(), maintain_column_froms=True
        )
    )


def count(connection: Connection, probes: Sequence[Probe], filters: Condition) -> int:
    """How many terms match. Unlike `find`, this takes the longer the more there are."""
    dialect = connection.dialect.name
    syntax = SYNTAXES[dialect]
    any_probe = syntax.any_of(_expression(dialect, probe.condition) for probe in probes)
    expression = syntax.all_of([any_probe, _expression(dialect, filters)]) if filters else any_probe
    return int(_counting(dialect).run(connection, any=expression).fetchone()[0])


def find(connection: Connection, probes: Sequence[Probe], filters: Condition, most: int) -> dict[int, Probe]:
    """The ids of the best `most` terms, in order, each with the best probe that found it."""
    rows = _first(connection, [probe.condition + filters for probe in probes], most)
    rows.sort(key=lambda row: (probes[row[0]].tier, row[1] >> (_ID_BITS + _KIND_BITS), *row))
    found: dict[int, Probe] = {}
    for place, rank in rows:
        if len(found) < most:
            found.setdefault(rank & ((1 << _ID_BITS) - 1), probes[place])
    return found


def are_met(connection: Connection, conditions: Sequence[Condition]) -> list[bool]:
    """Whether any term meets each."""
    met = {place for place, _ in _first(connection, conditions, 1)} if conditions else set()
    return [place in met for place in range(len(conditions))]


def _first(connection: Connection, conditions: Sequence[Condition], most: int) -> list[tuple[int, int]]:
    """The best ranks that meet each condition, with the condition's place."""
    dialect = connection.dialect.name
    asked = {f"probe{place}": _expression(dialect, each) for place, each in enumerate(conditions)}
    return list(_statement(dialect, len(asked)).run(connection, most=most, **asked))


def _expression(dialect: str, condition: Condition) -> str:
    syntax = SYNTAXES[dialect]

    def phrase(token: str) -> str:
        return syntax.phrase([token.removesuffix(_PREFIX)], token.endswith(_PREFIX))

    return syntax.all_of(syntax.any_of(map(phrase, group)) for group in condition)
