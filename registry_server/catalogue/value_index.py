"""The index of large schemes' values, which are too many to be terms.

A scheme's values have consecutive ids in the order of their labels, so that a page of them is a range, and
the first matches of a search are in alphabetical order.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Any

from sqlalchemy import BigInteger, Connection, and_, bindparam, literal_column, select

from registry_server.catalogue import keywords
from registry_server.catalogue.json_columns import decode_item, decode_value
from registry_server.database.fulltext import SYNTAXES, VALUES
from registry_server.database.prepared import PreparedStatement
from registry_server.database.tables.catalogue import is_storable, terms, value_lists, values
from vocab.matching.word_forms import words
from vocab.model import Scheme, Value

#: Of the token for all of a label's words run together, whose prefixes find the labels that begin so.
_START = "s"
_LONGEST_START = 40
_LONGEST_QUERY, _MOST_WORDS, _MOST_NAMES = 500, 32, 500
_NAMES_AT_ONCE = 200
#: A multiple of the names asked for. No real scheme has so many values of one name.
_MOST_NAMESAKES = 100

_LISTS = (
    select(*value_lists.c["first_id", "last_id", "digest"], *terms.c["statements", "agency", "schema_id"])
    .join_from(value_lists, terms, and_(terms.c.iri == value_lists.c.scheme, terms.c.kind == Scheme.kind))
    .where(value_lists.c.digest.is_not(None))
)
_EVERY_LIST = PreparedStatement(_LISTS)
_LISTS_OF = PreparedStatement(_LISTS.where(value_lists.c.scheme == bindparam("scheme")))
_decoded = lru_cache(maxsize=64)(decode_item)


@dataclass(frozen=True, slots=True)
class ValueList:
    """The values of the latest version of one large scheme."""

    scheme: Scheme
    agency: str
    schema_id: int
    ids: range

    def page(self, connection: Connection, limit: int | None, offset: int) -> list[Value]:
        ids = self.ids[offset:][:limit]
        chosen = select(values.c.value).where(values.c.id >= ids.start, values.c.id < ids.stop)
        return [self._value(each) for each in connection.scalars(chosen.order_by(values.c.id))]

    def named(self, connection: Connection, names: Iterable[str]) -> list[Value]:
        syntax = SYNTAXES[connection.dialect.name]
        phrases = sorted({syntax.phrase([keywords.name_token(name)]) for name in names})
        found: list[Value] = []
        for start in range(0, len(phrases), _NAMES_AT_ONCE):
            some = phrases[start : start + _NAMES_AT_ONCE]
            found += self._matches(connection, syntax.any_of(some), len(some) * _MOST_NAMESAKES)
        return list(dict.fromkeys(found))

    def matching(self, connection: Connection, typed: str, limit: int) -> list[Value]:
        """A whole name first, then the labels that begin so, then the values that have all the words."""
        typed = typed[:_LONGEST_QUERY].strip()
        if not typed:
            return self.page(connection, limit, 0)
        syntax, parts = SYNTAXES[connection.dialect.name], words(typed)[:_MOST_WORDS]
        tiers = [syntax.phrase([keywords.name_token(typed)])]
        if parts:
            tiers.append(syntax.phrase([_start(parts)], prefix=True))
            tiers.append(syntax.all_of(syntax.phrase([keywords.WORD + each], prefix=True) for each in parts))
        found: dict[Value, None] = {}
        for tier in tiers:
            if len(found) < limit:
                found |= dict.fromkeys(self._matches(connection, tier, limit))
        return list(found)[:limit]

    def _matches(self, connection: Connection, query: str, most: int) -> list[Value]:
        asked = {"query": query, "first": self.ids[0], "last": self.ids[-1], "most": most}
        rows = _finding(connection.dialect.name).run(connection, **asked).fetchall()
        return [self._value(encoded) for (encoded,) in rows]

    def _value(self, encoded: str) -> Value:
        return decode_value(encoded, self.scheme.iri)


def current(connection: Connection, scheme: str | None = None) -> list[ValueList]:
    """The list of one scheme, if it is large and its values are here; or of every such scheme."""
    if scheme is not None and not is_storable(scheme):
        return []
    rows = _EVERY_LIST.run(connection) if scheme is None else _LISTS_OF.run(connection, scheme=scheme)
    return [
        ValueList(item, agency, schema_id, range(first, last + 1))
        for first, last, digest, statements, agency, schema_id in rows.fetchall()
        if isinstance(item := _decoded(Scheme.kind, statements), Scheme) and item.index_digest == digest
    ]


def tokens_of(value: Value) -> tuple[str, set[str]]:
    """What a value is sorted by, and its tokens."""
    names = [each.text for each in (*value.label, *value.codes, *value.synonyms)][:_MOST_NAMES]
    split = {name: words(name)[:_MOST_WORDS] for name in names}
    tokens = {keywords.WORD + word for parts in split.values() for word in parts}
    tokens.update(map(keywords.name_token, (value.iri, *split)))
    tokens.update(_start(split[each.text]) for each in value.label if each.text in split)
    label = value.label.choose()
    return " ".join(split.get(label.text, ()) if label else ()), tokens


def _start(parts: Sequence[str]) -> str:
    # A digit sorts before letters, and keeps "art in" from finding "artin".
    return _START + "0".join(parts)[:_LONGEST_START]


@cache
def _finding(dialect: str) -> PreparedStatement:
    first, last, most = (bindparam(name, type_=BigInteger) for name in ("first", "last", "most"))
    # The bare key tempts PostgreSQL's planner to walk the whole table in search of a rare word.
    key: Any = literal_column("rowid" if dialect == "sqlite" else "rowid + 0", BigInteger)
    ids = VALUES.keys_for(dialect, bindparam("query")).where(key.between(first, last)).order_by(key)
    return PreparedStatement(
        select(values.c.value).where(values.c.id.in_(ids.limit(most))).order_by(values.c.id)
    )
