"""Statements that run for every request, compiled once and handed straight to the driver.

Core takes 72 µs to read a row that the driver reads in 11 µs, and a write runs a dozen statements.
Values are not converted, so this suits text, numbers and bytes; SQLite returns a Boolean as 0 or 1.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

from sqlalchemy import (
    JSON,
    ClauseElement,
    Connection,
    Select,
    Table,
    Text,
    bindparam,
    cast,
    func,
    insert,
    literal_column,
    select,
)
from sqlalchemy.sql.compiler import SQLCompiler


class PreparedStatement:
    """A Core statement whose variable parts are `bindparam`s."""

    def __init__(self, statement: ClauseElement) -> None:
        self._statement = statement
        self._compiled: dict[str, tuple[str, dict[str, Any]]] = {}

    def run(self, connection: Connection, /, **values: Any) -> Any:
        """Returns the driver's cursor."""
        sql, constants = self._compiled.get(connection.dialect.name) or self._for(connection)
        return driver_of(connection).execute(sql, constants | values)

    def run_many(self, connection: Connection, rows: Iterable[Mapping[str, Any]]) -> None:
        sql, _ = self._for(connection)
        driver_of(connection).cursor().executemany(sql, rows)

    def _for(self, connection: Connection) -> tuple[str, dict[str, Any]]:
        dialect = connection.dialect
        if dialect.name not in self._compiled:
            compiled = self._statement.compile(dialect=dialect)
            assert isinstance(compiled, SQLCompiler)
            constants = {name: bind.value for bind, name in compiled.bind_names.items() if not bind.required}
            self._compiled[dialect.name] = compiled.string, constants
        return self._compiled[dialect.name]


def inserting(table: Table, *, generated: str | None = None) -> PreparedStatement:
    """An insertion of every column, except one that the database numbers and returns."""
    statement = insert(table).values({c.name: bindparam(c.name) for c in table.c if c.name != generated})
    return PreparedStatement(statement.returning(table.c[generated]) if generated else statement.inline())


def rows_given(dialect: str, parameter: str, *columns: str) -> Select[Any]:
    """Rows of text from one parameter, a JSON array of arrays.

    `run_many` gives up the interpreter's lock for each row, and must then wait for it while others parse.
    """
    given = bindparam(parameter, type_=Text)
    if dialect == "sqlite":
        row = func.json_each(given).table_valued("value").c.value
        parts = [func.json_extract(row, literal_column(f"'$[{place}]'")) for place in range(len(columns))]
    else:
        row = func.json_array_elements(cast(given, JSON)).table_valued("value").c.value
        parts = [func.json_array_element_text(row, literal_column(str(n))) for n in range(len(columns))]
    return select(*(part.label(name) for part, name in zip(parts, columns, strict=True)))


def driver_of(connection: Connection) -> Any:
    return connection.connection.dbapi_connection
