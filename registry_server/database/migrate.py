"""Bringing a database up to this release's format, with Alembic.

Each module of `tables` has its own branch of migrations. A migration's revision id is its file's name.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from sqlalchemy import Connection, delete, insert, inspect, select

from registry_server.database.connections import Database
from registry_server.database.errors import UNREACHABLE, DatabaseError
from registry_server.database.tables.store import properties
from vocab.errors import ScartError

MIGRATIONS = Path(__file__).with_name("migrations")
_APPLIED = "migrations"


def known_migrations() -> set[str]:
    return {path.stem for path in MIGRATIONS.glob("[a-z]*.py")}


def is_current(database: Database) -> bool:
    """Changes nothing. A database from a newer release is refused."""
    known = known_migrations()
    with _opening(database), database.reading() as connection:
        return _applied(connection, known) == known


def migrate(database: Database) -> None:
    if not is_current(database):
        with _opening(database):
            _bring_up(database, known_migrations())
    database.in_service = True


@contextmanager
def _opening(database: Database) -> Iterator[None]:
    """Whoever opens a registry is its operator, and is told what the driver said."""
    try:
        yield
    except DatabaseError as error:
        if str(error) == UNREACHABLE:
            cause = error.detail.rpartition("failed: ")[2].removeprefix("FATAL:").strip()
            raise DatabaseError(f"{database.name} cannot be opened: {cause}") from error
        raise DatabaseError(f"{database.name} cannot be opened. {error}") from error


def _bring_up(database: Database, known: set[str]) -> None:
    if database.dialect == "sqlite":
        with database.reading() as connection:
            # The mode cannot be changed inside a transaction.
            connection.exec_driver_sql("COMMIT")
            connection.exec_driver_sql("PRAGMA journal_mode = WAL")
    with database.writing() as connection:
        if _applied(connection, known) != known:
            _upgrade(connection)
            connection.execute(delete(properties).where(properties.c.name == _APPLIED))
            connection.execute(insert(properties).values(name=_APPLIED, value=" ".join(sorted(known))))


def _applied(connection: Connection, known: set[str]) -> set[str]:
    """Read from a row of our own, which spares a normal start the import of Alembic."""
    if not inspect(connection).has_table(properties.name):
        return set()
    applied = set((connection.scalar(select(properties.c.value).filter_by(name=_APPLIED)) or "").split())
    if applied - known:
        raise ScartError(
            "This database was written by a newer release of SCART, and has been left untouched. "
            "Upgrade SCART to use it."
        )
    return applied


def _upgrade(connection: Connection) -> None:
    from alembic import command
    from alembic.config import Config

    config = Config(attributes={"connection": connection})
    options = {
        "script_location": str(Path(__file__).parent),
        "path_separator": "os",
        "version_locations": str(MIGRATIONS),
    }
    for name, value in options.items():
        config.set_main_option(name, value.replace("%", "%%"))
    command.upgrade(config, "heads")
