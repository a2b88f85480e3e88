"""The catalogue's tables.

`agencies`, `schemas` and `versions` say which of the store's entries are what. But for `drafts`, the others
are an index over those entries and can be rebuilt from them, as can `catalogue_search` (see `fulltext.py`).
The values of a large scheme are indexed when its file is published, and a rebuild leaves them as they are.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Any, TypeVar

from sqlalchemy import BigInteger, Boolean, Column, ForeignKey, Index, Integer, LargeBinary, Table, Text

from registry_server.database.tables.store import Key, Ordinal, metadata

T = TypeVar("T")

#: In bytes. PostgreSQL cannot index a much longer value.
LONGEST_IRI = 2000
# The time that SQLite takes to read named parameters grows with the square of their number.
_BATCH = 200


def _required(name: str, kind: Any = Text, *constraints: Any, **options: Any) -> Column[Any]:
    return Column(name, kind, *constraints, nullable=False, **options)


def _schema_id(**options: Any) -> Column[Any]:
    return _required("schema_id", Key, ForeignKey("catalogue_schemas.id"), **options)


#: An agency's members are those who may write in its context.
agencies = Table(
    "catalogue_agencies",
    metadata,
    _required("iri", Ordinal, primary_key=True),
    _required("context"),
    # Its description, if it has one that is part of no schema.
    Column("statements", Text),
)

schemas = Table(
    "catalogue_schemas",
    metadata,
    _required("id", Key, primary_key=True, autoincrement=False),
    _required("iri", Ordinal, unique=True),
    _required("slug", Ordinal, unique=True),
    _required("agency", Ordinal, index=True),
    # The list that holds its versions. A starter copy has neither.
    Column("entry", BigInteger),
    _required("latest", Integer),
    _required("is_starter", Boolean),
    # Of several schemas that define one term, the one with the highest standing has the last word.
    _required("standing", BigInteger),
    # A `versions.Status`, with the id of the schema to use instead and its agency's reason.
    _required("status", server_default="published"),
    Column("successor", BigInteger),
    _required("reason", server_default=""),
)

versions = Table(
    "catalogue_versions",
    metadata,
    _schema_id(primary_key=True),
    _required("number", Integer, primary_key=True),
    _required("entry", Key, ForeignKey("entries.key"), unique=True),
    _required("digest"),
    _required("title"),
    # The version as its agency calls it, such as "2.1".
    _required("edition"),
)

#: Documents that only their agency's members can see. They are in no index.
drafts = Table(
    "catalogue_drafts",
    metadata,
    Column("id", Key, primary_key=True),
    _required("iri", Ordinal),
    _required("agency", Ordinal, index=True),
    _required("title"),
    _required("author"),
    _required("saved", BigInteger),
    _required("digest"),
    _required("document", LargeBinary),
    sqlite_autoincrement=True,
)

definitions = Table(
    "catalogue_definitions",
    metadata,
    _required("iri", Ordinal, primary_key=True),
    _required("kind", primary_key=True),
    _schema_id(primary_key=True, index=True),
    Column("withdrawn_in", Integer),
    _required("short_name"),
    _required("keywords"),
    _required("statements"),
)

terms = Table(
    "catalogue_terms",
    metadata,
    _required("id", Key, primary_key=True, autoincrement=False),
    _required("iri", Ordinal),
    _required("kind"),
    _required("agency", Ordinal),
    _schema_id(),
    Column("withdrawn_in", Integer),
    _required("is_starter", Boolean),
    _required("used_by", Integer),
    # The set, scheme, profile or shape that it is a part of.
    Column("whole", Ordinal),
    Column("whole_kind", Text),
    _required("short_name"),
    _required("sort_key", Ordinal),
    _required("version"),
    _required("label"),
    _required("definition"),
    _required("statements"),
    Index(None, "iri", "kind", unique=True),
    Index(None, "kind", "withdrawn_in"),
)

#: Each field of a term that names another, for finding members, refinements and narrower values.
links = Table(
    "catalogue_links",
    metadata,
    _required("target", Ordinal, primary_key=True),
    _required("field", primary_key=True),
    _required("term_id", BigInteger, primary_key=True, index=True),
    sqlite_with_rowid=False,
)

#: Each term that a part of a published profile names.
uses = Table(
    "catalogue_uses",
    metadata,
    _required("term", Ordinal, index=True),
    _required("kind"),
    _schema_id(index=True),
    _required("profile", Ordinal),
    _required("part"),
    _required("details"),
)

#: The entry that keeps each large scheme's file, by the digest of its content.
scheme_files = Table(
    "catalogue_scheme_files", metadata, _required("digest", primary_key=True), _required("entry", BigInteger)
)

#: Which of `values` are of which large scheme.
value_lists = Table(
    "catalogue_value_lists",
    metadata,
    _required("first_id", Key, primary_key=True, autoincrement=False),
    _required("last_id", BigInteger),
    _required("scheme", Ordinal),
    # Of their file. It is set only while all of them are there.
    Column("digest", Text),
)

values = Table(
    "catalogue_values",
    metadata,
    _required("id", Key, primary_key=True, autoincrement=False),
    _required("value"),
)


def is_storable(iri: str) -> bool:
    """Whether both databases can hold and index this text. What they cannot is not worth asking for."""
    try:
        return len(iri.encode()) <= LONGEST_IRI and "\x00" not in iri
    except UnicodeEncodeError:
        return False


def in_batches(values: Iterable[T]) -> Iterator[list[T]]:
    """As many at a time as suit one statement."""
    remaining = iter(values)
    while batch := list(islice(remaining, _BATCH)):
        yield batch
