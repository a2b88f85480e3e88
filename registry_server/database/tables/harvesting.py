"""What each context harvests, and how far it has got."""

from __future__ import annotations

from sqlalchemy import BigInteger, Boolean, Column, Table, Text

from registry_server.database.tables.store import Key, entry_key, metadata

harvests = Table(
    "harvests",
    metadata,
    Column("id", Key, primary_key=True),
    entry_key("context", index=True),
    *(Column(name, Text, nullable=False) for name in ("base_url", "prefix", "set_spec", "name")),
    *(
        Column(name, Text, nullable=False)
        for name in ("since", "began", "token", "outcome", "message", "tally")
    ),
    Column("by_operator", Boolean, nullable=False),
    Column("updated", BigInteger, nullable=False),
    sqlite_autoincrement=True,
)
