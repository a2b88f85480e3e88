"""The registry's own `SchemeLookup`, for its checks, its forms and its API."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cache
from pathlib import Path

from sqlalchemy import Connection

from registry_server.catalogue import value_index
from registry_server.catalogue.value_index import ValueList
from registry_server.database.connections import Database
from registry_server.settings import Settings
from vocab.model import Value


class CatalogueLookup:
    """Answers from the latest version of a scheme. In a worker process it opens the database for itself."""

    name = "this registry"

    def __init__(self, database: Database, settings: Settings) -> None:
        self._database, self._location = database, (settings.data.absolute(), settings.database)

    def __reduce__(self) -> tuple[object, ...]:
        return _opened, self._location

    def values_named(self, scheme: str, names: Sequence[str]) -> list[Value] | None:
        return self._ask(scheme, lambda listed, connection: listed.named(connection, names))

    def values_matching(self, scheme: str, typed: str, limit: int) -> list[Value] | None:
        return self._ask(scheme, lambda listed, connection: listed.matching(connection, typed, limit))

    def _ask(self, scheme: str, ask: Callable[[ValueList, Connection], list[Value]]) -> list[Value] | None:
        with self._database.reading() as connection:
            return next((ask(listed, connection) for listed in value_index.current(connection, scheme)), None)


@cache
def _opened(data: Path, database: str) -> CatalogueLookup:
    settings = Settings(data=data, database=database)
    return CatalogueLookup(Database(settings), settings)
