"""Finds the entries that link to one. Writes ask this, so the statement is prepared."""

from __future__ import annotations

from functools import cache

from sqlalchemy import Text, bindparam, literal_column, select

from registry_server.database import fulltext
from registry_server.database.prepared import PreparedStatement
from registry_server.database.tables.store import entries
from registry_server.store.entries.model import Entry
from registry_server.store.search import index_rows
from registry_server.store.transaction import Transaction


def linking_to(tx: Transaction, entry: Entry) -> list[int]:
    """The keys of those in its context that follow a profile, whoever may read them."""
    token = index_rows.value_token(
        index_rows.Kind.IRI, index_rows.exact(tx.addresses.relative(entry.resource))
    )
    dialect = tx.connection.dialect.name
    query = fulltext.SYNTAXES[dialect].phrase([token], prefix=True)
    found = _linking(dialect).run(tx.connection, query=query, context=entry.context, key=entry.key)
    return [key for (key,) in found.fetchall()]


@cache
def _linking(dialect: str) -> PreparedStatement:
    return PreparedStatement(
        select(entries.c.key).where(
            entries.c.key.in_(fulltext.METADATA.keys_for(dialect, bindparam("query", type_=Text))),
            entries.c.context.concat(literal_column("''")) == bindparam("context"),
            entries.c.key != bindparam("key"),
            entries.c.profile.is_not(None),
        )
    )
