"""Orders the hits of a search for entries: by their score for its words, or by a field."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from sqlalchemy import ColumnElement, case, func, select

from registry_server.database.tables.store import entries, entry_values
from registry_server.errors import BadRequestError
from registry_server.store.search import index_rows, schema
from registry_server.store.search.field_types import (
    Condition,
    Exact,
    Words,
)
from registry_server.store.search.solr_syntax import All, Query, Some, Term
from registry_server.store.transaction import Transaction
from vocab.matching.word_forms import english_stems
from vocab.wording import quoted

MOST_TYPED_WORDS = 12


def required_parts(query: Query) -> Iterator[Query]:
    if isinstance(query, All):
        for part in query.parts:
            yield from required_parts(part)
    else:
        yield query


def _free_text(query: Query) -> Iterator[Term]:
    if isinstance(query, All | Some):
        for part in query.parts:
            yield from _free_text(part)
    elif isinstance(query, Term) and query.field == "all" and query.text:
        yield query


def order_by_keys(tx: Transaction, part: str, query: Query) -> list[ColumnElement[Any]]:
    name, _, direction = part.replace("+", " ").strip().partition(" ")
    if (direction := direction.strip().lower()) not in ("", "asc", "desc"):
        raise BadRequestError(f"The order is asc or desc, not {quoted(direction)}.")
    key = score_of(tx, query) if name == "score" else _sort_key(tx, name)
    if key is None:
        return []
    return [(key.desc() if direction == "desc" else key.asc()).nulls_last()]


def score_of(tx: Transaction, query: Query) -> ColumnElement[Any] | None:
    """How many of the words an entry has, counting double those in its title.

    Word frequencies are left out on purpose: they would tell of entries that the caller may not read.
    """
    terms, required = list(_free_text(query))[:MOST_TYPED_WORDS], set(required_parts(query))
    merits = [*map(_in_title, terms), *(Words().term(tx, term) for term in terms if term not in required)]
    points = [case((merit, 1), else_=0) for merit in merits]
    return sum(points[1:], points[0]) if points else None


def _in_title(term: Term) -> Condition:
    """Read from each hit, where the index would first list every entry that has the word."""
    text = index_rows.exact(index_rows.fold(term.text))
    [stem] = english_stems([text])
    text = stem if text.startswith(stem) else stem[:-1]
    translated = select(entry_values.c.entry).where(
        entry_values.c.entry == entries.c.key,
        entry_values.c.field.between("title.", "title/"),
        entry_values.c.value.contains(text, autoescape=True),
    )
    return entries.c.sort_title.contains(text, autoescape=True) | translated.exists()


def _sort_key(tx: Transaction, name: str) -> ColumnElement[Any]:
    if name == "title":
        return entries.c.sort_title
    if name == "uri":
        return entries.c.context + "/" + entries.c.id
    if name.startswith("title.") and name.isprintable():
        titles = select(func.min(entry_values.c.value)).filter_by(entry=entries.c.key, field=name.lower())
        return func.coalesce(titles.scalar_subquery(), entries.c.sort_title)
    field = schema.field_named(tx, name)
    if isinstance(field, Exact) and field.source is None:
        return field.column
    if (source := field.values(tx)) is None:
        raise BadRequestError(f"A search cannot be sorted by {quoted(name)}.")
    values = source.subquery()
    return select(func.min(values.c.value)).where(values.c.key == entries.c.key).scalar_subquery()
