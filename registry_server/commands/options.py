"""The options by which every command finds the registry."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from registry_server.settings import Settings
from vocab.errors import ScartError

if TYPE_CHECKING:
    from registry_server.store.transaction import Store

Data = Annotated[Path | None, typer.Option("--data", help="The data folder; ./scart-data if not given.")]
DatabaseUrl = Annotated[
    str | None, typer.Option("--database", metavar="URL", help="A PostgreSQL database, in place of SQLite.")
]
BaseUrl = Annotated[
    str | None,
    typer.Option("--base-url", metavar="URL", help="The server's address; by default, the one it last had."),
]


def open_registry(
    data: Path | None, database: str | None, base_url: str | None = None, *, create: bool = True, **more: Any
) -> Store:
    """Use it in a `with` block. Without `create`, a mistyped folder is an error and not a new registry."""
    from registry_server.services.startup import last_base_url, open_store

    settings = Settings.load(data=data, database=database, base_url=base_url, **more)
    store = open_store(settings if create else existing_registry(settings))
    if settings.base_url or not (served := last_base_url(store)):
        return store
    store.close()
    return open_store(replace(settings, base_url=served))


def existing_registry(settings: Settings) -> Settings:
    from registry_server.database.engines import FILE_NAME

    if not (settings.database or (settings.data / FILE_NAME).exists()):
        raise ScartError(f"There is no registry in {settings.data}. Name its folder with --data.")
    return settings
