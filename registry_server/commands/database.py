"""`scart-registry move`."""

from __future__ import annotations

import sys
from typing import Annotated

import typer

from registry_server.commands.options import Data
from vocab.errors import ScartError

_Target = Annotated[
    str | None, typer.Option("--database", metavar="URL", help="The empty PostgreSQL database to move to.")
]


def move(data: Data = None, database: _Target = None) -> None:
    """Move a registry from SQLite to PostgreSQL, whole. The SQLite file is left as it is."""
    from rich.console import Console

    from registry_server.database.move import move_to_postgresql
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
