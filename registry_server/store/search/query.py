"""Searching. Hits, counts and facets come only from entries whose metadata the principal may read."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from sqlalchemy import ColumnElement, Select, and_, false, func, not_, or_, select, true

from registry_server.database.tables.store import entries
from registry_server.errors import BadRequestError
from registry_server.store.access import permitted
from registry_server.store.entries import reading
from registry_server.store.entries.model import Entry
from registry_server.store.search import index_rows, schema
from registry_server.store.search.field_types import (
    FROM_KEY,
    Condition,
    Substring,
    Ways,
    Words,
    together,
)
from registry_server.store.search.index_rows import Zone
from registry_server.store.search.ranking import MOST_TYPED_WORDS, order_by_keys, required_parts, score_of
from registry_server.store.search.solr_syntax import All, Not, Query, Range, Some, Term, parse
from registry_server.store.transaction import Transaction
from vocab.wording import quoted

_MOST_SORT_KEYS = 8


@dataclass(frozen=True, slots=True)
class Results:
    total: int
    entries: list[Entry]


def search(
    tx: Transaction,
    query: str,
    *,
    filters: Sequence[str] = (),
    limit: int = 50,
    offset: int = 0,
    sort: str = "",
    most: int | None = None,
) -> Results:
    """`query` and `filters` are in Solr's syntax, and `sort` like "title asc,modified desc".

    With `most`, only so many hits are counted and sorted: those that were created last.
    """
    parsed = parse(query)
    matching = _condition(tx, All((parsed, *map(parse, filters))))
    order = [
        key
        for part in (sort or "score desc,modified desc").split(",")
        for key in order_by_keys(tx, part, parsed)
    ]
    if len(order) > _MOST_SORT_KEYS:
        raise BadRequestError(f"A search can be sorted by at most {_MOST_SORT_KEYS} fields.")
    if most is not None:
        total, from_key = _newest(tx, matching, most)
        return Results(total, _page(tx, matching, order, limit if total else 0, offset, from_key))
    page = _page(tx, matching, order, limit, offset)
    is_last = len(page) < limit and (page or not offset)
    return Results(offset + len(page) if is_last else reading.count(tx, matching), page)


def search_words(
    tx: Transaction, typed: str, *conditions: Condition, limit: int, offset: int, most: int
) -> Results:
    """Whatever a person types. Only the newest `most` hits are counted, and ranked by their titles."""
    # The index must list every entry for the start of a word, so whole words are tried first.
    for starts in (False, True):
        matching = and_(text_condition(tx, typed, starts=starts), *conditions)
        total, from_key = _newest(tx, matching, most)
        if total == most:
            break
    score = score_of(tx, All(tuple(Term("all", word) for word in typed.split() if index_rows.words(word))))
    order = [*([] if score is None else [score.desc()]), entries.c.sort_title]
    return Results(total, _page(tx, matching, order, limit if total else 0, offset, from_key))


def _newest(tx: Transaction, matching: Condition, most: int) -> tuple[int, int]:
    """How many hits there are, up to `most`, and the key of the oldest of those.

    The newest entries are looked at first, and as many more as the share of hits among them calls for.
    """
    hits = _hits(tx, matching).order_by(entries.c.key.desc()).limit(most).subquery()
    counting = select(func.count(), func.min(hits.c.key))
    last, span = tx.connection.scalar(select(func.max(entries.c.key))) or 0, 2 * most
    while True:
        found, oldest = tx.connection.execute(counting, {FROM_KEY.key: max(last - span, 0)}).one()
        if found == most or span >= last:
            return found, oldest or 0
        span = 2 * span * most // found if found else last


def _hits(tx: Transaction, matching: Condition) -> Select[int]:
    # As a sum it does not tempt the planner to walk the table in search of a rare word.
    return select(entries.c.key).where(permitted(tx.principal), matching, entries.c.key + 0 >= FROM_KEY)


def _page(
    tx: Transaction,
    matching: Condition,
    order: Sequence[ColumnElement[Any]],
    limit: int,
    offset: int,
    from_key: int = 0,
) -> list[Entry]:
    # Only keys are sorted, since whole rows hold whole graphs.
    keys = _hits(tx, matching).order_by(*order, entries.c.key).limit(limit).offset(offset)
    page = tx.connection.scalars(keys, {FROM_KEY.key: from_key}).all() if limit else []
    return [entry for key in page if (entry := reading.by_key(tx, key))]


def query_condition(tx: Transaction, *queries: str) -> Condition:
    """Queries in Solr's syntax that must all hold, as a condition for `reading.where`."""
    return _condition(tx, All(tuple(map(parse, queries))))


def text_condition(tx: Transaction, typed: str, *, starts: bool = True) -> Condition:
    """Whatever a person types, as a condition for `reading.where`: each word, or with `starts` a part."""
    words = [word for word in typed.split() if index_rows.words(word)][:MOST_TYPED_WORDS]
    if not words:
        return false() if typed.strip() else true()
    if not starts:
        return together(tx, [], [Words().ways(Term("all", word)) or [] for word in words])
    terms = [Term("all", word, prefix=True) for word in words]
    return together(tx, [], [[*(Words().ways(t) or ()), *Substring(Zone.TITLE).ways(t)] for t in terms])


def facet(
    tx: Transaction,
    name: str,
    *conditions: Condition,
    limit: int = 100,
    least: int = 1,
    missing: bool = False,
) -> list[tuple[str | None, int]]:
    """A field's values among the hits, the commonest first. With `missing`, None counts those without one."""
    field = schema.field_named(tx, name)
    if (source := field.values(tx)) is None:
        raise BadRequestError(f"The field {quoted(name)} cannot be a facet.")
    values = source.subquery()
    hits = select(entries.c.key).where(permitted(tx.principal), *conditions)
    number = func.count(values.c.key.distinct())
    counted = select(values.c.value, number).where(values.c.key.in_(hits)).group_by(values.c.value)
    found = tx.connection.execute(
        counted.having(number >= least).order_by(number.desc(), values.c.value).limit(limit)
    )
    counts: list[tuple[str | None, int]] = [(field.shown(value), times) for value, times in found]
    if missing:
        having = tx.connection.execute(select(number).where(values.c.key.in_(hits))).scalar_one()
        counts.append((None, reading.count(tx, *conditions) - having))
    return counts


def _condition(tx: Transaction, query: Query) -> Condition:
    match query:
        case All():
            return _conjunction(tx, query)
        case Some(parts):
            return or_(*(_condition(tx, part) for part in parts))
        case Not(part):
            return not_(_condition(tx, part))
        case Range():
            return schema.field_named(tx, query.field).range(tx, query)
    return schema.field_named(tx, query.field).term(tx, query)


def _conjunction(tx: Transaction, query: All) -> Condition:
    in_metadata: list[Ways] = []
    anywhere: list[Ways] = []
    others: list[Condition] = []
    for part in required_parts(query):
        if isinstance(part, Term):
            field = schema.field_named(tx, part.field)
            if (ways := field.ways(part)) is not None:
                (anywhere if field.resources else in_metadata).append(ways)
                continue
        others.append(_condition(tx, part))
    return and_(together(tx, in_metadata, anywhere) if in_metadata or anywhere else true(), *others)
