"""A context's settings: JSON values by name. Any code may read them; only an owner changes them."""

from __future__ import annotations

import json
from typing import Any

from sqlalchemy import bindparam, delete, insert, select

from registry_server.database.prepared import PreparedStatement
from registry_server.database.tables.store import context_settings as table
from registry_server.store.access import Right
from registry_server.store.entries import reading
from registry_server.store.transaction import Transaction

_VALUE = PreparedStatement(
    select(table.c.value).where(table.c.context == bindparam("context"), table.c.name == bindparam("name"))
)


def setting(tx: Transaction, context: str, name: str) -> Any:
    """None if it is not set."""
    row = _VALUE.run(tx.connection, context=context, name=name).fetchone()
    return None if row is None else json.loads(tx.addresses.expand(row[0]))


def settings_named(tx: Transaction, name: str) -> dict[str, Any]:
    """One setting of every context that has it, by the context's id."""
    found = tx.connection.execute(select(table.c.context, table.c.value).filter_by(name=name))
    return {context: json.loads(tx.addresses.expand(value)) for context, value in found}


def put_setting(tx: Transaction, context: str, name: str, value: object) -> None:
    """None removes it. URLs under the base URL move with it."""
    home = reading.get_context(tx, context)
    tx.require(Right.ADMINISTER, home)
    tx.connection.execute(delete(table).filter_by(context=home.id, name=name))
    if value is not None:
        stored = tx.addresses.pack_json(value)
        tx.connection.execute(insert(table).values(context=home.id, name=name, value=stored))
