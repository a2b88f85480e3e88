"""Rows as JSON, together with all the rows that deleting them would cascade to, and back again."""

from __future__ import annotations

from base64 import b64decode, b64encode
from collections.abc import Collection, Iterator
from typing import Any

from sqlalchemy import Column, ColumnElement, Connection, Table, insert, select

#: `row` has the values by column, and `below` the snapshots of dependent rows by their foreign key's column.
Snapshot = dict[str, Any]


def take(
    connection: Connection, table: Table, which: ColumnElement[bool], without: Collection[Table]
) -> list[Snapshot]:
    found = connection.execute(select(table).where(which).order_by(*table.primary_key)).mappings()
    snapshots: list[Snapshot] = [
        {"row": {name: _encoded(v) for name, v in row.items()}, "below": {}} for row in found
    ]
    for column, target in _dependants(table) if snapshots else ():
        if column.table not in without:
            owners = {each["row"][target.name]: each["below"] for each in snapshots}
            for child in take(connection, column.table, column.in_(select(target).where(which)), without):
                owners[child["row"][column.name]].setdefault(str(column), []).append(child)
    return snapshots


def put_back(connection: Connection, table: Table, snapshot: Snapshot) -> None:
    """Dependent rows that the database numbers get new numbers, as theirs may be in use again."""
    row = {name: _decoded(value) for name, value in snapshot["row"].items() if name in table.c}
    stored = connection.execute(insert(table).returning(table), row).one()._mapping
    for column, target in _dependants(table):
        numbered = column.table.autoincrement_column
        for child in snapshot["below"].get(str(column), ()):
            values = {
                name: v for name, v in child["row"].items() if numbered is None or name != numbered.name
            }
            put_back(connection, column.table, child | {"row": values | {column.name: stored[target]}})


def _encoded(value: object) -> object:
    return {"base64": b64encode(value).decode()} if isinstance(value, bytes) else value


def _decoded(value: object) -> object:
    return b64decode(value["base64"]) if isinstance(value, dict) else value


def _dependants(table: Table) -> Iterator[tuple[Column[Any], Column[Any]]]:
    for other in table.metadata.tables.values():
        for key in other.foreign_keys:
            if key.ondelete == "CASCADE" and key.column.table is table:
                yield key.parent, key.column
