"""Crosswalks, each as the file that was given: those published for a profile, and those of harvests."""

from __future__ import annotations

from sqlalchemy import BigInteger, Column, ForeignKey, LargeBinary, Table, Text

from registry_server.database.tables.store import Key, Ordinal, metadata

published = Table(
    "crosswalks",
    metadata,
    Column("profile", Ordinal, primary_key=True),
    Column("name", Ordinal, primary_key=True),
    Column("content", LargeBinary, nullable=False),
    Column("published", BigInteger, nullable=False),
)

of_harvests = Table(
    "harvest_crosswalks",
    metadata,
    Column(
        "harvest", Key, ForeignKey("harvests.id", ondelete="CASCADE"), primary_key=True, autoincrement=False
    ),
    Column("name", Text, nullable=False),
    Column("content", LargeBinary, nullable=False),
)
