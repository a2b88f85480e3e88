"""Copying a whole registry from one database to another, of either kind."""

from __future__ import annotations

import re
import sqlite3
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing
from dataclasses import replace
from pathlib import Path
from typing import Any

from sqlalchemy import Connection, Table, delete, select, text

from registry_server.database.connections import Database
from registry_server.database.engines import FILE_NAME
from registry_server.database.fulltext import TEXT_INDEXES, stored_tokens
from registry_server.database.migrate import migrate
from registry_server.database.prepared import driver_of
from registry_server.database.tables import metadata
from registry_server.database.tables.store import entries
from registry_server.settings import Settings
from vocab.errors import ScartError
from vocab.limits import MEBIBYTE

Row = Sequence[Any]

_BATCH_BYTES = 8 * MEBIBYTE


def copy_registry(
    source: Database,
    target: Database,
    *,
    replace: bool = False,
    progress: Callable[[str, int], None] = lambda table, rows: None,
) -> dict[str, int]:
    """Copy one snapshot of `source` in one transaction of `target`, and return the rows of each table.

    Both are first brought up to this release's format. `progress` hears how many rows of a table are done.
    """
    migrate(source)
    migrate(target)
    tables = {table.name: table for table in metadata.sorted_tables}
    counts = dict.fromkeys([*tables, *TEXT_INDEXES], 0)
    with source.reading() as old, target.writing() as new:
        if not replace and new.scalar(select(entries.c.key).limit(1)) is not None:
            raise ScartError(f"{target.name} holds a registry already, and has been left untouched.")
        for name in reversed(counts):
            new.execute(delete(tables[name]) if name in tables else text(f"DELETE FROM {name}"))
        for name in counts:
            query = select(tables[name]) if name in tables else text(f"SELECT rowid, tokens FROM {name}")
            for batch in _batches(_rows(old, str(query.compile(old)))):
                if name in tables:
                    _add(new, tables[name], batch)
                else:
                    rows = {key: stored_tokens(source.dialect, stored) for key, stored in batch}
                    TEXT_INDEXES[name].add(new, rows)
                counts[name] += len(batch)
                progress(name, counts[name])
        for table in tables.values():
            _carry_numbering(old, new, table)
        if target.dialect == "postgresql":
            # Without statistics, its first queries would be planned for empty tables.
            new.execute(text(f"ANALYZE {', '.join(counts)}"))
    return counts


def _rows(connection: Connection, sql: str) -> Iterator[Row]:
    """Straight from the driver, since each takes the other's values as they are: 0 and 1 are Booleans."""
    driver = driver_of(connection)
    if connection.dialect.name == "sqlite":
        yield from driver.execute(sql)
        return
    # A named cursor leaves the rows in the database until they are asked for.
    with driver.cursor("copying") as cursor:
        cursor.itersize = 50
        yield from cursor.execute(sql)


def _batches(rows: Iterable[Row]) -> Iterator[list[Row]]:
    batch, size = [], 0
    for row in rows:
        batch.append(row)
        size += sum(64 + len(value) if isinstance(value, str | bytes) else 32 for value in row)
        if size >= _BATCH_BYTES:
            yield batch
            batch, size = [], 0
    if batch:
        yield batch


def _add(connection: Connection, table: Table, rows: Sequence[Row]) -> None:
    cursor = driver_of(connection).cursor()
    columns = ", ".join(f'"{column.name}"' for column in table.c)
    if connection.dialect.name == "sqlite":
        marks = ", ".join("?" * len(table.c))
        cursor.executemany(f"INSERT INTO {table.name} ({columns}) VALUES ({marks})", rows)
        return
    from psycopg import errors

    try:
        with cursor.copy(f"COPY {table.name} ({columns}) FROM STDIN") as copy:
            for row in rows:
                try:
                    copy.write_row(row)
                except errors.DataError:
                    raise _unfit(table, row, "it has a NUL character") from None
    except errors.ProgramLimitExceeded as error:
        line = re.search(r"COPY \w+\D+(\d+)", error.diag.context or "")
        row = rows[int(line[1]) - 1] if line else ()
        raise _unfit(table, row, "a value is too long to be indexed") from None


def _unfit(table: Table, row: Row, cause: str) -> ScartError:
    naming = ("context", "id") if table is entries else table.primary_key.columns.keys() or table.c.keys()[:1]
    values = dict(zip(table.c.keys(), row, strict=False))
    which = "".join(f", {name} {values[name]!r:.80}" for name in naming if name in values)
    return ScartError(
        f"PostgreSQL cannot hold a row of the table {table.name}{which}: {cause}. Nothing was copied."
    )


def _carry_numbering(old: Connection, new: Connection, table: Table) -> None:
    """The number of a deleted entry or token must not be given out again."""
    if (column := table.autoincrement_column) is None:
        return
    names: dict[str, object] = {"table": table.name, "column": column.name}
    sequence = "pg_get_serial_sequence(:table, :column)"
    if old.dialect.name == "sqlite":
        given = old.scalar(text("SELECT seq FROM sqlite_sequence WHERE name = :table"), names)
    else:
        given = old.scalar(text(f"SELECT pg_sequence_last_value({sequence})"), names)
    last = max(given or 0, new.scalar(select(column).order_by(column.desc()).limit(1)) or 0)
    if new.dialect.name == "postgresql":
        used = {"last": max(last, 1), "used": last > 0}
        new.execute(text(f"SELECT setval({sequence}, :last, :used)"), names | used)
    elif table.dialect_options["sqlite"]["autoincrement"]:
        new.execute(text("DELETE FROM sqlite_sequence WHERE name = :table"), names)
        new.execute(text("INSERT INTO sqlite_sequence VALUES (:table, :last)"), names | {"last": last})


def move_to_postgresql(settings: Settings, progress: Callable[[str, int], None]) -> dict[str, int]:
    """Copy from `settings.data` to `settings.database`, and return the rows of each table."""
    file = settings.data / FILE_NAME
    if not file.is_file():
        raise ScartError(f"There is no registry in {settings.data}. Name its folder with --data.")
    if _in_use(file):
        raise ScartError(
            f"The registry in {settings.data} is in use. Stop its server first, or what is written to it "
            "from now on would be left behind."
        )
    with closing(Database(replace(settings, database=""))) as source, closing(Database(settings)) as target:
        if target.dialect != "postgresql":
            raise ScartError("The database to move to must look like postgresql://user:password@host/name")
        return copy_registry(source, target, progress=progress)


def _in_use(file: Path) -> bool:
    """With a write-ahead log, even an idle connection keeps others from having the file to themselves."""
    try:
        with closing(sqlite3.connect(file, timeout=0, isolation_level=None)) as connection:
            connection.execute("PRAGMA locking_mode = EXCLUSIVE")
            connection.execute("BEGIN EXCLUSIVE")
    except sqlite3.Error as error:
        # Any other trouble is put into words when the file is opened.
        return error.sqlite_errorcode & 0xFF == sqlite3.SQLITE_BUSY
    return False
