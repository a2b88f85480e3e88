"""The store's tables. Times are milliseconds since 1970, and IRIs are `Addresses.relative`."""

from __future__ import annotations

from typing import Any

from sqlalchemy import (
    BigInteger,
    Boolean,
    Column,
    ForeignKey,
    Index,
    Integer,
    LargeBinary,
    MetaData,
    Table,
    Text,
    text,
)
from sqlalchemy.ext.compiler import compiles

metadata = MetaData(
    naming_convention={
        "ix": "ix_%(table_name)s_%(column_0_N_name)s",
        "uq": "uq_%(table_name)s_%(column_0_N_name)s",
        "fk": "fk_%(table_name)s_%(column_0_name)s",
        "pk": "pk_%(table_name)s",
    }
)

#: SQLite only numbers a key by itself if its type is spelled INTEGER.
Key = BigInteger().with_variant(Integer(), "sqlite")


class Ordinal(Text):
    """Text that sorts by code point in both databases.

    `Text(collation="C")` would put the collation on parameters too, which PostgreSQL refuses after BETWEEN.
    """


@compiles(Ordinal, "postgresql")
def _ordinal_in_postgresql(*_: object, **__: object) -> str:
    return 'TEXT COLLATE "C"'


def entry_key(name: str = "entry", **options: Any) -> Column[int]:
    """A column whose rows go when their entry does. It needs an index that starts with it."""
    return Column(name, Key, ForeignKey("entries.key", ondelete="CASCADE"), nullable=False, **options)


def _required(name: str, kind: Any = Text) -> Column[Any]:
    return Column(name, kind, nullable=False)


def _where_set(name: str, *columns: str, unique: bool = False) -> Index:
    condition = text(f"{columns[0]} IS NOT NULL")
    return Index(name, *columns, unique=unique, sqlite_where=condition, postgresql_where=condition)


properties = Table("properties", metadata, Column("name", Text, primary_key=True), _required("value"))

entries = Table(
    "entries",
    metadata,
    Column("key", Key, primary_key=True),
    _required("context", Ordinal),
    _required("id", Ordinal),
    _required("entry_type"),
    _required("graph_type"),
    _required("resource_type"),
    _required("resource", Ordinal),
    Column("external", Ordinal),
    Column("name", Ordinal),
    _required("created", BigInteger),
    _required("modified", BigInteger),
    # The last change of content or of `public`: what an incremental harvest goes by.
    _required("stamped", BigInteger),
    Column("cached_at", BigInteger),
    _required("creator"),
    _required("contributors"),
    _required("revision", Integer),
    # Empty when the entry inherits. `grants` holds the same for SQL to filter by.
    _required("acl"),
    _required("public", Boolean),
    _required("ever_public", Boolean),
    _required("sealed", Boolean),
    Column("media_type", Text),
    Column("filename", Text),
    Column("size", BigInteger),
    Column("digest", Text),
    Column("blob", Text),
    Column("profile", Ordinal),
    # Further profile versions that it follows, with spaces between.
    _required("combined"),
    Column("shape", Text),
    _required("profile_chosen", Boolean),
    _required("conformance"),
    _required("sort_title", Ordinal),
    # Graphs come last, so that SQLite need not page through them to reach the other columns.
    _required("info"),
    _required("metadata"),
    _required("cached"),
    Index("uq_entries_context_id", "context", "id", unique=True),
    Index("ix_entries_context_key", "context", "key"),
    Index("ix_entries_resource", "resource"),
    Index("ix_entries_modified", "modified"),
    Index("ix_entries_stamped", "stamped"),
    _where_set("uq_entries_name", "name", "context", unique=True),
    _where_set("ix_entries_external", "external"),
    _where_set("ix_entries_profile", "profile"),
    _where_set("ix_entries_blob", "blob"),
    sqlite_autoincrement=True,
)

#: The resource of a String or Graph entry.
contents = Table("contents", metadata, entry_key(primary_key=True), _required("content"))

counters = Table(
    "counters", metadata, Column("context", Text, primary_key=True), _required("last", BigInteger)
)

context_settings = Table(
    "context_settings",
    metadata,
    Column("context", Text, primary_key=True),
    Column("name", Text, primary_key=True),
    _required("value"),
)

grants = Table(
    "grants",
    metadata,
    entry_key(primary_key=True),
    Column("principal", Text, primary_key=True),
    Column("permission", Text, primary_key=True),
    Index(None, "principal", "permission"),
    sqlite_with_rowid=False,
)

#: The children of lists and the members of groups.
members = Table(
    "members",
    metadata,
    entry_key("parent", primary_key=True),
    entry_key("child", primary_key=True),
    _required("position", Integer),
    Index(None, "child"),
    Index(None, "parent", "position"),
    sqlite_with_rowid=False,
)

#: Statements that point at one of the store's entries, which need not exist.
links = Table(
    "links",
    metadata,
    entry_key("source", index=True),
    _required("in_metadata", Boolean),
    _required("target_context"),
    _required("target_id"),
    _required("subject"),
    _required("predicate"),
    _required("object"),
    Index(None, "target_context", "target_id"),
)

revisions = Table(
    "revisions",
    metadata,
    entry_key(primary_key=True),
    Column("number", Integer, primary_key=True),
    _required("at", BigInteger),
    _required("principal"),
    _required("reason"),
    _required("graph"),
)

changes = Table(
    "changes",
    metadata,
    Column("number", Key, primary_key=True),
    _required("entry", BigInteger),
    _required("context"),
    _required("id"),
    _required("kind"),
    _required("at", BigInteger),
    _required("principal"),
    sqlite_autoincrement=True,
)

#: What is left of a deleted entry, until another takes its id.
tombstones = Table(
    "tombstones",
    metadata,
    Column("context", Ordinal, primary_key=True),
    Column("id", Ordinal, primary_key=True),
    _required("key", BigInteger),
    _required("graph_type"),
    Column("external", Text),
    _required("acl"),
    _required("ever_public", Boolean),
    _required("stamped", BigInteger),
    _required("principal"),
    Index(None, "stamped"),
    Index(None, "key"),
)

#: What it takes to restore a deleted entry. It is of use only while the entry's tombstone stands.
trash = Table(
    "trash",
    metadata,
    Column("key", BigInteger, primary_key=True, autoincrement=False),
    # The key of the folder or context that it went with, or else its own.
    Column("deleted_with", BigInteger, nullable=False, index=True),
    # The key of its context's entry, since a later context may have the same id.
    Column("home", BigInteger, nullable=False, index=True),
    Column("blob", Text, index=True),
    _required("title"),
    _required("snapshot"),
)

#: The outcome of an entry's last check against its profile.
reports = Table("reports", metadata, entry_key(primary_key=True), _required("report"))

description_sets = Table(
    "description_sets",
    metadata,
    Column("key", Key, primary_key=True),
    entry_key(),
    _required("name", Ordinal),
    Column("about", Text),
    _required("creator"),
    _required("created", BigInteger),
    _required("modified", BigInteger),
    _required("graph"),
    Index("uq_description_sets_entry_name", "entry", "name", unique=True),
)

described_statements = Table(
    "described_statements",
    metadata,
    Column("description_set", Key, ForeignKey("description_sets.key", ondelete="CASCADE"), primary_key=True),
    Column("digest", Text, primary_key=True, index=True),
    sqlite_with_rowid=False,
)

#: The rows of `entry_values` that hold dates and integers. A query must spell it so, to get their index.
IS_ORDERED = text("substr(field, 1, 1) IN ('d', 'i')")

#: The whole values that entries are faceted and sorted by. Look one up in the index of `fulltext.py`.
entry_values = Table(
    "entry_values",
    metadata,
    entry_key(primary_key=True),
    Column("field", Ordinal, primary_key=True),
    Column("value", Ordinal, primary_key=True),
    Index("ix_entry_values_ordered", "field", "value", sqlite_where=IS_ORDERED, postgresql_where=IS_ORDERED),
    sqlite_with_rowid=False,
)

blobs = Table("blobs", metadata, Column("id", Text, primary_key=True), _required("touched", BigInteger))

blob_chunks = Table(
    "blob_chunks",
    metadata,
    Column("blob", Text, ForeignKey("blobs.id", ondelete="CASCADE"), primary_key=True),
    Column("number", Integer, primary_key=True),
    _required("data", LargeBinary),
)

#: What users and groups have beyond their entries.
accounts = Table(
    "accounts",
    metadata,
    entry_key(primary_key=True),
    Column("password", Text),
    _required("disabled", Boolean),
    Column("language", Text),
    Column("home_context", Text),
    _required("custom"),
)

tokens = Table(
    "tokens",
    metadata,
    Column("id", Key, primary_key=True),
    Column("digest", Text, nullable=False, unique=True),
    entry_key("account", index=True),
    _required("session", Boolean),
    _required("label"),
    _required("created", BigInteger),
    Column("expires", BigInteger),
    sqlite_autoincrement=True,
)

#: The links by which users set a new password, one for each at most.
password_links = Table(
    "password_links",
    metadata,
    entry_key("account", primary_key=True),
    Column("digest", Text, nullable=False, unique=True),
    _required("expires", BigInteger),
)

sign_in_attempts = Table(
    "sign_in_attempts",
    metadata,
    Column("name", Text, nullable=False, index=True),
    _required("at", BigInteger),
)

jobs = Table(
    "jobs",
    metadata,
    Column("id", Key, primary_key=True),
    _required("kind"),
    Column("context", Text, index=True),
    _required("principal"),
    Column("state", Text, nullable=False, index=True),
    _required("arguments"),
    _required("progress"),
    _required("error"),
    _required("attempts", Integer),
    _required("created", BigInteger),
    Column("finished", BigInteger),
    Column("leased_until", BigInteger),
    sqlite_autoincrement=True,
)
