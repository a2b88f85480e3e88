"""Moving a registry from the SQLite file in its data folder to PostgreSQL."""

from __future__ import annotations

import sqlite3
from collections.abc import Callable
from contextlib import closing
from dataclasses import replace
from pathlib import Path

from registry_server.database.connections import Database
from registry_server.database.copy import copy_registry
from registry_server.database.engines import FILE_NAME
from registry_server.settings import Settings
from vocab.errors import ScartError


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
