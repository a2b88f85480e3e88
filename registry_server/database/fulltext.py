"""The database's own full-text index, FTS5 or tsvector. We make the tokens, so that both behave alike."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from sqlalchemy import (
    ColumnElement,
    Connection,
    Select,
    bindparam,
    cast,
    column,
    delete,
    insert,
    select,
    table,
)
from sqlalchemy.dialects.postgresql import TSQUERY, TSVECTOR

from registry_server.database.prepared import PreparedStatement

# PostgreSQL counts positions no further than this, and takes no more than a megabyte of distinct tokens.
_LAST_POSITION = 16383
_MOST_BYTES = 900_000


@dataclass(frozen=True, slots=True)
class Phrase:
    """Tokens that follow each other. With `prefix`, the last may go on."""

    tokens: Sequence[str]
    prefix: bool = False


class TextIndex:
    """One row of tokens for each entry. The first migration makes the tables, which Core cannot describe."""

    def __init__(self, name: str) -> None:
        self.table = table(name, column("rowid"), column("tokens"))
        row, tokens = self.table.c
        self._drop = PreparedStatement(delete(self.table).where(row == bindparam("key")))
        # SQLite writes a segment of the index for each statement, so replacing a row takes just one.
        self._replace = PreparedStatement(
            insert(self.table)
            .prefix_with("OR REPLACE")
            .values({row: bindparam("key"), tokens: bindparam("text")})
        )
        self._add = PreparedStatement(
            insert(self.table).values({row: bindparam("key"), tokens: cast(bindparam("text"), TSVECTOR)})
        )

    def put(self, connection: Connection, key: int, tokens: Sequence[str], *, new: bool = False) -> None:
        if tokens and connection.dialect.name == "sqlite":
            self._replace.run(connection, key=key, text=" ".join(tokens))
            return
        if not new:
            self._drop.run(connection, key=key)
        if tokens:
            self._add.run(connection, key=key, text=_as_tsvector(tokens))

    def forget(self, connection: Connection, keys: Select[int]) -> None:
        connection.execute(delete(self.table).where(self.table.c.rowid.in_(keys)))

    def matching(self, dialect: str, wanted: Sequence[Sequence[Phrase]]) -> Select[int]:
        """The keys of the rows that have, of each group of phrases, at least one."""
        condition: ColumnElement[bool]
        if dialect == "sqlite":
            query = " AND ".join("(" + " OR ".join(map(_for_fts5, group)) + ")" for group in wanted)
            condition = self.table.c.tokens.bool_op("MATCH")(query)
        else:
            query = " & ".join("(" + " | ".join(map(_for_tsquery, group)) + ")" for group in wanted)
            condition = self.table.c.tokens.bool_op("@@")(cast(query, TSQUERY))
        return select(self.table.c.rowid).where(condition)


METADATA = TextIndex("metadata_words")
#: Kept apart because reading a resource is another right than reading its metadata.
RESOURCES = TextIndex("resource_words")


def _for_fts5(phrase: Phrase) -> str:
    return f'"{" ".join(phrase.tokens)}"{"*" * phrase.prefix}'


def _for_tsquery(phrase: Phrase) -> str:
    return " <-> ".join(f"'{token}'" for token in phrase.tokens) + ":*" * phrase.prefix


def _as_tsvector(tokens: Sequence[str]) -> str:
    lexemes, size = [], 0
    for position, token in [*enumerate(tokens[:_LAST_POSITION], 1), *_unplaced(tokens)]:
        if (size := size + len(token.encode()) + 8) > _MOST_BYTES:
            break
        lexemes.append(f"'{token}':{position}")
    return " ".join(lexemes)


def _unplaced(tokens: Sequence[str]) -> list[tuple[int, str]]:
    return [(_LAST_POSITION, token) for token in dict.fromkeys(tokens[_LAST_POSITION:])]
