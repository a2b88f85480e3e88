"""Comments. They are not entries, so that they stay exactly as private as what they are on."""

from __future__ import annotations

from sqlalchemy import BigInteger, Column, Table, Text

from registry_server.database.tables.store import Key, entry_key, metadata

comments = Table(
    "portfolio_comments",
    metadata,
    Column("id", Key, primary_key=True),
    entry_key(index=True),
    Column("author", Text, nullable=False),
    Column("at", BigInteger, nullable=False),
    Column("text", Text, nullable=False),
)
