"""Finds the entries that link to one, or share a value. Writes ask this, so the statement is prepared."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cache

from sqlalchemy import Text, bindparam, literal_column, select

from registry_server.database import fulltext
from registry_server.database.prepared import PreparedStatement
from registry_server.database.tables.store import entries
from registry_server.store.entries.model import Entry
from registry_server.store.search import index_rows
from registry_server.store.transaction import Transaction
from vocab.rdf.terms import Term


def linking_to(tx: Transaction, entry: Entry) -> list[int]:
    """The keys of those in its context that follow a profile, whoever may read them."""
    token = index_rows.value_token(
        index_rows.Kind.IRI, index_rows.exact(tx.addresses.relative(entry.resource))
    )
    return _with_token(tx, entry.context, token, prefix=True, besides=entry.key)


def having_value(tx: Transaction, context: str, properties: Iterable[str], value: Term) -> list[int]:
    """Likewise, of those in which anything has this link or text for one of the properties."""
    kind = index_rows.Kind.IRI if isinstance(value, str) else index_rows.Kind.LITERAL
    text = index_rows.exact(tx.addresses.relative(value) if isinstance(value, str) else value.text)
    tokens = (index_rows.value_token(kind + index_rows.predicate_hash(each), text) for each in properties)
    return sorted({key for token in tokens for key in _with_token(tx, context, token, prefix=False)})


def _with_token(tx: Transaction, context: str, token: str, *, prefix: bool, besides: int = -1) -> list[int]:
    dialect = tx.connection.dialect.name
    query = fulltext.SYNTAXES[dialect].phrase([token], prefix=prefix)
    found = _linking(dialect).run(tx.connection, query=query, context=context, key=besides)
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
