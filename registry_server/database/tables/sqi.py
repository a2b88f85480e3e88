"""SQI's sessions, which every server on the database has to know."""

from __future__ import annotations

from sqlalchemy import BigInteger, Column, Integer, Table, Text

from registry_server.database.tables.store import metadata

sessions = Table(
    "sqi_sessions",
    metadata,
    Column("digest", Text, primary_key=True),
    Column("principal", Text, nullable=False),
    Column("set_size", Integer, nullable=False),
    Column("most", Integer, nullable=False),
    Column("expires", BigInteger, nullable=False, index=True),
)
