"""Changes to many entries at once: what each would do, what it did, and what it takes to undo it."""

from __future__ import annotations

from sqlalchemy import BigInteger, Column, ForeignKey, Integer, LargeBinary, Table, Text

from registry_server.database.tables.store import Key, metadata

batches = Table(
    "batches",
    metadata,
    Column("id", Key, primary_key=True),
    # The key of its context's entry, since a later context may have the same id.
    Column("home", BigInteger, nullable=False, index=True),
    Column("principal", Text, nullable=False),
    Column("kind", Text, nullable=False),
    Column("stage", Text, nullable=False),
    Column("job", BigInteger, nullable=False),
    Column("created", BigInteger, nullable=False),
    Column("reason", Text, nullable=False),
    Column("settings", Text, nullable=False),
    Column("outcome", Text, nullable=False),
    # The file to import, or the keys of the selected entries. It goes once the batch is applied.
    Column("input", LargeBinary, nullable=False),
    sqlite_autoincrement=True,
)

items = Table(
    "batch_items",
    metadata,
    Column("batch", Key, ForeignKey("batches.id", ondelete="CASCADE"), primary_key=True, autoincrement=False),
    Column("number", Integer, primary_key=True, autoincrement=False),
    Column("action", Text, nullable=False),
    Column("state", Text, nullable=False),
    Column("conformance", Text, nullable=False),
    Column("details", Text, nullable=False),
    Column("graph", Text, nullable=False),
)
