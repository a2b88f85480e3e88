"""Backups. Whatever the database, a backup is one SQLite file, so the migrations can upgrade an old one.

Its SHA-256 follows its last page, where SQLite does not look: SQLite cannot tell a changed value by itself.
"""

from __future__ import annotations

import hashlib
import os
import sqlite3
import sys
import tempfile
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from pathlib import Path

from sqlalchemy import func, select

from registry_server.database.connections import Database
from registry_server.database.copy import copy_registry
from registry_server.database.engines import FILE_NAME
from registry_server.database.migrate import is_current, migrate
from registry_server.database.tables.store import entries
from registry_server.errors import UnavailableError
from registry_server.settings import Settings
from vocab.errors import InputError, ScartError
from vocab.limits import MEBIBYTE

#: In a SQLite file's header, this tells a backup from a database that may be in use.
_BACKUP_MARK = b"SCbk"
_MARK_AT = slice(68, 72)
_DIGEST_BYTES = 32


@dataclass(frozen=True, slots=True)
class BackupContents:
    entries: int
    files: int


def back_up(settings: Settings, file: Path) -> BackupContents:
    """Write the registry as it is at one moment, while others go on writing. It is not upgraded."""
    if file.exists() and not _is_backup(file):
        raise ScartError(f"{file} exists and is no backup, so it is not replaced. Choose another name.")
    file = file.resolve()
    with closing(Database(settings)) as live, _failing_as(f"{file} could not be written"):
        current = is_current(live)
        with _draft_in(file.parent) as draft:
            if live.dialect == "sqlite":
                _copy_file(Path(str(live.engine.url.database)), draft)
            elif current:
                with _opened(draft) as copy:
                    copy_registry(live, copy)
            else:
                raise ScartError(
                    f"{live.name} holds no registry of this release. Back up an older one with the release "
                    "that last served it, or with pg_dump."
                )
            if damage := _damage(draft):
                raise ScartError(f"{live.name} is damaged ({damage}). No backup was made.")
            with _opened(draft) as copy:
                contents = _contents(copy)
            _label(draft, journal="DELETE", mark=_BACKUP_MARK)
            digest = _digest(draft, draft.stat().st_size)
            with draft.open("ab") as opened:
                opened.write(digest)
            _put_in_place(draft, file)
    return contents


def restore(file: Path, settings: Settings) -> BackupContents:
    """Make a registry from a backup, in a folder or database that has none. All of it is done, or nothing."""
    if not _is_backup(file):
        raise InputError(str(file), "this is no backup that scart-registry made")
    target = settings.data / FILE_NAME
    # SQLite would play an old log into the new file.
    if not settings.database and (held := min(settings.data.glob(FILE_NAME + "*"), default=None)):
        raise ScartError(f"{held} exists, and has been left untouched. Restore into a new data folder.")
    with _failing_as(f"{file} could not be unpacked in {settings.data}"):
        if not _is_whole(file):
            raise InputError(str(file), "this backup is damaged or cut short. Nothing was restored")
        settings.data.mkdir(mode=0o700, parents=True, exist_ok=True)
        with _draft_in(settings.data) as draft:
            _copy_file(file, draft)
            with _opened(draft) as copy:
                migrate(copy)
                contents = _contents(copy)
                if settings.database:
                    with closing(Database(settings)) as live:
                        copy_registry(copy, live)
                    return contents
            _label(draft, journal="WAL", mark=b"")
            _put_in_place(draft, target)
    return contents


def _is_backup(file: Path) -> bool:
    try:
        with file.open("rb") as opened:
            return opened.read(_MARK_AT.stop)[_MARK_AT] == _BACKUP_MARK
    except OSError as error:
        raise InputError(str(file), str(error.strerror).lower()) from None


def _is_whole(file: Path) -> bool:
    with file.open("rb") as opened:
        size = opened.seek(-_DIGEST_BYTES, os.SEEK_END)
        return opened.read() == _digest(file, size)


def _digest(file: Path, size: int) -> bytes:
    digest = hashlib.sha256()
    with file.open("rb") as opened:
        while block := opened.read(min(MEBIBYTE, size - opened.tell())):
            digest.update(block)
    return digest.digest()


def _damage(file: Path) -> str | None:
    with _read_only(file) as connection:
        [[verdict]] = connection.execute("PRAGMA quick_check(1)")
    return None if verdict == "ok" else verdict.splitlines()[-1]


def _contents(database: Database) -> BackupContents:
    with database.reading() as connection:
        counting = select(func.count()).select_from(entries)
        files = counting.where(entries.c.blob.is_not(None))
        return BackupContents(
            connection.execute(counting).scalar_one(), connection.execute(files).scalar_one()
        )


@contextmanager
def _draft_in(folder: Path) -> Iterator[Path]:
    """A file that only this user can read, on the disk that it will stay on."""
    with tempfile.TemporaryDirectory(prefix=".scart-", suffix=".part", dir=folder) as scratch:
        draft = Path(scratch, FILE_NAME)
        draft.touch(mode=0o600)
        yield draft


def _opened(draft: Path) -> closing[Database]:
    return closing(Database(Settings(data=draft.parent)))


def _read_only(file: Path) -> closing[sqlite3.Connection]:
    return closing(sqlite3.connect(file.absolute().as_uri() + "?mode=ro", uri=True, timeout=60))


def _copy_file(source: Path, draft: Path) -> None:
    """In one step, which reads one snapshot and holds up no writer."""
    with _read_only(source) as old, closing(sqlite3.connect(draft)) as new:
        old.backup(new)


def _label(draft: Path, *, journal: str, mark: bytes) -> None:
    with closing(sqlite3.connect(draft, isolation_level=None)) as connection:
        connection.execute("PRAGMA journal_mode = DELETE")
        connection.execute(f"PRAGMA application_id = {int.from_bytes(mark)}")
        connection.execute(f"PRAGMA journal_mode = {journal}")


def _put_in_place(draft: Path, file: Path) -> None:
    with draft.open("r+b") as opened:
        os.fsync(opened.fileno())
    draft.replace(file)
    if sys.platform != "win32":
        folder = os.open(file.parent, os.O_RDONLY)
        try:
            os.fsync(folder)
        finally:
            os.close(folder)


@contextmanager
def _failing_as(failure: str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise ScartError(f"{failure}: {str(error.strerror).lower()}") from None
    except sqlite3.Error as error:
        raise ScartError(f"{failure}: {error}") from None
    except UnavailableError as error:
        raise ScartError(f"{failure}. {error}") from None
