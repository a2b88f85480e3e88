"""What a database's errors mean, in plain words."""

from __future__ import annotations

import sqlite3

from sqlalchemy import Engine
from sqlalchemy.exc import DBAPIError

from registry_server.errors import BadRequestError, UnavailableError

BUSY = "The database is busy. Nothing was changed; try again."
UNREACHABLE = "The database cannot be reached. Try again shortly."
UNCONFIRMED = (
    "The database was lost before it confirmed the change, which may or may not have been saved. "
    "Look before you send it again."
)
_READ_ONLY = "The database is read-only. Nothing was changed."
_SQLITE = {
    sqlite3.SQLITE_FULL: "The server's disk is full. Nothing was changed.",
    sqlite3.SQLITE_IOERR: "The server could not use its disk, which may be full. Nothing was changed.",
    sqlite3.SQLITE_BUSY: BUSY,
    sqlite3.SQLITE_READONLY: _READ_ONLY,
    sqlite3.SQLITE_CANTOPEN: "The database file cannot be opened.",
    sqlite3.SQLITE_NOTADB: "The database file is not a SQLite database.",
    sqlite3.SQLITE_CORRUPT: "The database file is damaged. Restore it from a backup.",
}
#: By https://www.postgresql.org/docs/current/errcodes-appendix.html
_POSTGRESQL = {
    "25006": _READ_ONLY,
    "3F000": "The database has no schema that this user may make tables in.",
    "42501": "This user lacks a right in the database. Make the user its owner.",
    "42P07": "The database has tables of another program. Give the registry one of its own.",
    "53100": "The database's disk is full. Nothing was changed.",
    "53200": "The database has run out of memory. Nothing was changed.",
    "55P03": BUSY,
    "57014": "The database took too long over this, and gave up. Nothing was changed.",
}
_TOO_COMPLEX = ("54001", "54011", "54023")


class DatabaseError(UnavailableError):
    def __init__(self, message: str, detail: str = "") -> None:
        super().__init__(message)
        #: The driver's own words, which are for the operator: they can name hosts and users.
        self.detail = detail


def explain(engine: Engine, error: Exception, *, committing: bool = False) -> None:
    """Raise in plain words if the database is in trouble. A fault of ours is left as it is."""
    cause = error.orig if isinstance(error, DBAPIError) else error
    driver, state = engine.dialect.loaded_dbapi, getattr(cause, "sqlstate", None) or ""
    message = None
    if isinstance(cause, sqlite3.Error):
        message = _SQLITE.get(getattr(cause, "sqlite_errorcode", 0) & 0xFF)
    elif isinstance(cause, driver.DataError) or state == "54000":
        raise BadRequestError("A value is too long, or has characters that cannot be stored.") from error
    elif state in _TOO_COMPLEX:
        raise BadRequestError("This asks for too much at once. Split it up.") from error
    elif state in _POSTGRESQL:
        message = _POSTGRESQL[state]
    elif isinstance(cause, driver.OperationalError):
        message = UNCONFIRMED if committing else UNREACHABLE
    if message:
        raise DatabaseError(message, str(cause).strip().partition("\n")[0]) from error
