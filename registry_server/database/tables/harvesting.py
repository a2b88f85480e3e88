"""What each context harvests, and how far it has got."""

from __future__ import annotations

from sqlalchemy import BigInteger, Boolean, Column, ForeignKey, Table, Text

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
    *(
        Column(name, Text, nullable=False, server_default="")
        for name in ("protocol", "every", "scheduled_by")
    ),
    *(Column(name, BigInteger, nullable=False, server_default="0") for name in ("turn", "listing")),
    Column("due", BigInteger),
    sqlite_autoincrement=True,
)

harvested_entries = Table(
    "harvested_entries",
    metadata,
    Column("harvest", Key, ForeignKey("harvests.id", ondelete="CASCADE"), primary_key=True),
    entry_key(primary_key=True, index=True),
    # The harvest's `listing` when the source last gave this record.
    Column("seen", BigInteger, nullable=False),
)

harvest_runs = Table(
    "harvest_runs",
    metadata,
    Column("id", Key, primary_key=True),
    Column("harvest", Key, ForeignKey("harvests.id", ondelete="CASCADE"), nullable=False, index=True),
    Column("ended", BigInteger, nullable=False),
    Column("is_full", Boolean, nullable=False),
    *(Column(name, Text, nullable=False) for name in ("outcome", "message", "tally", "verdicts")),
    sqlite_autoincrement=True,
)
