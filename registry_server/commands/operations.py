"""`scart-registry backup`, `restore`, `undelete`, `move` and `reindex`."""

from __future__ import annotations

import signal
import sys
import time
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from registry_server.commands.options import BaseUrl, Data, DatabaseUrl, existing_registry, open_registry
from registry_server.settings import Settings
from vocab.errors import ScartError
from vocab.wording import count

if TYPE_CHECKING:
    from rich.status import Status

    from registry_server.services.operations.backups import BackupContents


def backup(
    file: Annotated[Path, typer.Argument(help="The file to write, or a folder to write a dated one in.")],
    data: Data = None,
    database: DatabaseUrl = None,
) -> None:
    """Write the whole registry, uploaded files included, to one file. The server may be running."""
    from registry_server.services.operations.backups import back_up

    settings = existing_registry(Settings.load(data=data, database=database))
    if file.is_dir():
        file /= time.strftime("scart-%Y%m%dT%H%M%SZ.backup", time.gmtime())
    with _working("Backing up"):
        contents = back_up(settings, file)
    print(f"Backed up {_in_words(contents)} to {file}.")


def restore(
    file: Annotated[Path, typer.Argument(help="A file that backup wrote.")],
    data: Data = None,
    database: DatabaseUrl = None,
    base_url: BaseUrl = None,
) -> None:
    """Make a registry from a backup, in a new data folder or an empty database."""
    from registry_server.services.operations import backups

    settings = Settings.load(data=data, database=database, base_url=base_url)
    with _working("Restoring"):
        contents = backups.restore(file, settings)
    print(f"Restored {_in_words(contents)} to {'the database' if settings.database else settings.data}.")
    if base_url:
        print(
            f"The server takes its base URL from its own settings: give serve --base-url {base_url} too.",
            file=sys.stderr,
        )


def reindex(data: Data = None, database: DatabaseUrl = None, base_url: BaseUrl = None) -> None:
    """Rebuild the search indexes and the SPARQL copy. The server may be running: use its settings."""
    from registry_server.services.operations import reindexing

    with open_registry(data, database, base_url, create=False) as store, _working("Indexing") as status:
        done = reindexing.reindex(store, lambda what: status.update(f"Indexing {what}"))
    print(f"Indexed {count(done, 'entry', 'entries')} and the registry's terms, and rebuilt the SPARQL copy.")


def undelete(
    context: Annotated[str, typer.Argument(help="A context's name or id; _contexts for deleted contexts.")],
    ids: Annotated[list[str] | None, typer.Argument(help="The entries to restore.")] = None,
    data: Data = None,
    database: DatabaseUrl = None,
) -> None:
    """Restore deleted entries or, with no ids, list those that can be restored."""
    from registry_server.store.editing import trash
    from registry_server.store.transaction import as_iso

    with open_registry(data, database, create=False) as store, store.write() as tx:
        lines = [f"Restored {trash.restore(tx, context, id).uri}" for id in ids or ()] or [
            f"{each.id}\t{as_iso(each.deleted)}\t{each.title}" for each in trash.listed(tx, context)
        ]
    print("\n".join(lines) or "There is nothing to restore.")


def _working(doing: str) -> Status:
    """A spinner, for a terminal."""
    from rich.console import Console

    # So that a scheduler's time-out leaves no half-written file lying about.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    return Console(stderr=True).status(doing)


def _in_words(contents: BackupContents) -> str:
    return f"{count(contents.entries, 'entry', 'entries')} and {count(contents.files, 'file')}"


_Target = Annotated[
    str | None, typer.Option("--database", metavar="URL", help="The empty PostgreSQL database to move to.")
]


def move(data: Data = None, database: _Target = None) -> None:
    """Move a registry from SQLite to PostgreSQL, whole. The SQLite file is left as it is."""
    from rich.console import Console

    from registry_server.database.copy import move_to_postgresql
    from registry_server.settings import Settings

    settings = Settings.load(data=data, database=database)
    if not settings.database:
        raise ScartError("Name the PostgreSQL database to move to, with --database or SCART_DATABASE.")
    with Console(stderr=True).status("Copying") as status:
        counts = move_to_postgresql(settings, lambda table, rows: status.update(f"Copying {table}: {rows:,}"))
    print(f"Moved {counts['entries']:,} entries, {sum(counts.values()):,} rows in all.")
    print(
        "From now on, give every scart-registry command this database, with --database or SCART_DATABASE.",
        file=sys.stderr,
    )
