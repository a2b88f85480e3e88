"""The database's own full-text index, FTS5 or tsvector. We make the tokens, so that both behave alike."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from sqlalchemy import (
    BigInteger,
    ColumnElement,
    Connection,
    Select,
    Text,
    bindparam,
    cast,
    column,
    delete,
    insert,
    literal_column,
    select,
    table,
    text,
)
from sqlalchemy.dialects.postgresql import TSQUERY, TSVECTOR

from registry_server.database.prepared import PreparedStatement

# PostgreSQL counts positions no further than this, and takes no more than a megabyte of distinct tokens.
_LAST_POSITION = 16383
_MOST_BYTES = 900_000
# About half a second's work, for which other writers wait.
_MOST_PAGES_MERGED = 8000
_LEXEME = re.compile(r"'([^']+)'(?::([\d,]+))?")


@dataclass(frozen=True, slots=True)
class Phrase:
    """Tokens that follow each other. With `prefix`, the last may go on."""

    tokens: Sequence[str]
    prefix: bool = False


class QuerySyntax(NamedTuple):
    """How one database spells a full-text query."""

    both: str
    either: str
    next_token: str
    quote: str
    prefix: str

    def phrase(self, tokens: Iterable[str], prefix: bool = False) -> str:
        return self.quote + self.next_token.join(tokens) + self.quote + self.prefix * prefix

    def all_of(self, queries: Iterable[str]) -> str:
        return f"({self.both.join(queries)})"

    def any_of(self, queries: Iterable[str]) -> str:
        return f"({self.either.join(queries)})"


SYNTAXES = {
    "sqlite": QuerySyntax(" AND ", " OR ", " ", '"', "*"),
    "postgresql": QuerySyntax(" & ", " | ", "' <-> '", "'", ":*"),
}


class TextIndex:
    """One row of tokens for each key. Migrations make the tables, which Core cannot describe.

    Without `positions` it cannot find a phrase of several tokens.
    """

    def __init__(self, name: str, *, positions: bool = True) -> None:
        self.table = table(name, column("rowid"), column("tokens"))
        self._positions = positions
        row, tokens = self.table.c
        key, words = bindparam("key", type_=BigInteger), bindparam("text", type_=Text)
        adding = insert(self.table)
        self._remove = PreparedStatement(delete(self.table).where(row == key))
        self._add = {
            "sqlite": PreparedStatement(adding.prefix_with("OR REPLACE").values({row: key, tokens: words})),
            "postgresql": PreparedStatement(adding.values({row: key, tokens: cast(words, TSVECTOR)})),
        }

    def put(self, connection: Connection, key: int, tokens: Sequence[str], *, new: bool = False) -> None:
        """Set one key's tokens, in place of any that it has."""
        dialect = connection.dialect.name
        # SQLite writes a segment of the index for each statement, so replacing a row takes just one.
        if not new and not (tokens and dialect == "sqlite"):
            self._remove.run(connection, key=key)
        if tokens:
            self._add[dialect].run(connection, key=key, text=self._stored(dialect, tokens))

    def add(self, connection: Connection, rows: Mapping[int, Collection[str]]) -> None:
        """Index the tokens of keys that have none yet."""
        dialect = connection.dialect.name
        values = ({"key": key, "text": self._stored(dialect, rows[key])} for key in sorted(rows) if rows[key])
        self._add[dialect].run_many(connection, values)

    def remove(self, connection: Connection, keys: Iterable[int]) -> None:
        self._remove.run_many(connection, ({"key": key} for key in sorted(keys)))

    def forget(self, connection: Connection, keys: Select[int]) -> None:
        """Remove the keys that a query selects."""
        connection.execute(delete(self.table).where(self.table.c.rowid.in_(keys)))

    def clear(self, connection: Connection) -> None:
        connection.execute(delete(self.table))

    def merge_segments(self, connection: Connection) -> None:
        """Merge the pieces that a large addition leaves in FTS5, which halves the time of a search."""
        if connection.dialect.name == "sqlite":
            name = self.table.name
            connection.execute(
                text(f"INSERT INTO {name} ({name}, rank) VALUES ('merge', {-_MOST_PAGES_MERGED})")
            )

    def keys_for(self, dialect: str, query: str | ColumnElement[str]) -> Select[int]:
        """The keys of the rows that match a query in the database's `QuerySyntax`."""
        keys = select(self.table.c.rowid)
        if dialect == "sqlite":
            return keys.where(literal_column(self.table.name).bool_op("MATCH")(query))
        return keys.where(self.table.c.tokens.bool_op("@@")(cast(query, TSQUERY)))

    def matching(self, dialect: str, wanted: Sequence[Sequence[Phrase]]) -> Select[int]:
        """The keys of the rows that have, of each group of phrases, at least one."""
        syntax = SYNTAXES[dialect]
        groups = (
            syntax.any_of(syntax.phrase(each.tokens, each.prefix) for each in group) for group in wanted
        )
        return self.keys_for(dialect, syntax.all_of(groups))

    def _stored(self, dialect: str, tokens: Collection[str]) -> str:
        if dialect == "sqlite":
            return " ".join(tokens)
        return _as_tsvector(list(tokens)) if self._positions else " ".join(f"'{token}'" for token in tokens)


METADATA = TextIndex("metadata_words")
#: Kept apart because reading a resource is another right than reading its metadata.
RESOURCES = TextIndex("resource_words")
#: The catalogue's terms, each under its rank.
CATALOGUE = TextIndex("catalogue_search", positions=False)
#: The values of large schemes.
VALUES = TextIndex("catalogue_value_search", positions=False)
TEXT_INDEXES = {index.table.name: index for index in (METADATA, RESOURCES, CATALOGUE, VALUES)}


def stored_tokens(dialect: str, stored: str) -> list[str]:
    """A row's tokens, from the text that the database gives for it."""
    if dialect == "sqlite":
        return stored.split()
    places: dict[int, list[str]] = {}
    for token, positions in _LEXEME.findall(stored):
        for position in (positions or "1").split(","):
            places.setdefault(int(position), []).append(token)
    # A tsvector keeps only the first 255 places of a token. "0" matches nothing, and keeps phrases apart.
    return [token for place in range(1, max(places, default=0) + 1) for token in places.get(place, ["0"])]


def _as_tsvector(tokens: Sequence[str]) -> str:
    lexemes, size = [], 0
    for position, token in [*enumerate(tokens[:_LAST_POSITION], 1), *_unplaced(tokens)]:
        if (size := size + len(token.encode()) + 8) > _MOST_BYTES:
            break
        lexemes.append(f"'{token}':{position}")
    return " ".join(lexemes)


def _unplaced(tokens: Sequence[str]) -> list[tuple[int, str]]:
    return [(_LAST_POSITION, token) for token in dict.fromkeys(tokens[_LAST_POSITION:])]
