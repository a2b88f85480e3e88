"""The interface of a triple store that holds the replica of the public graphs."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import AbstractContextManager
from typing import Protocol

import pyoxigraph as ox

from registry_server.services.sparql.queries import SparqlRequest, SparqlResponse


class ReplicaWriter(Protocol):
    """The one writer of a copy. Work that no `commit` follows will be done again."""

    def clear(self) -> None: ...

    def sets_of(self, entry_uris: Sequence[str]) -> list[str]:
        """The graphs that these entries' own graphs lead to by `public.HAS_SET`."""

    def replace(self, graphs: Sequence[str], quads: Sequence[ox.Quad]) -> None:
        """Empty `graphs`, then add `quads`."""

    def commit(self, position: str) -> None: ...


class Replica(Protocol):
    """Any method may raise `UnavailableError`."""

    def position(self) -> str:
        """What was last committed; empty for a new copy."""

    def editing(self) -> AbstractContextManager[ReplicaWriter]:
        """Waits until no other process edits."""

    def ask(self, question: SparqlRequest) -> SparqlResponse: ...
