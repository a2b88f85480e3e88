"""Prefixed names for writers, declaring only the prefixes that a file uses."""

from __future__ import annotations

import re
from collections.abc import Mapping

from vocab.rdf.terms import split_iri

_NAME = re.compile(r"[A-Za-z][A-Za-z0-9_-]*")


class Prefixer:
    """Shortens IRIs to names that Turtle, XML and JSON-LD all accept. A namespace takes its first prefix."""

    def __init__(self, prefixes: Mapping[str, str]) -> None:
        self._prefixes = {
            namespace: prefix
            for prefix, namespace in reversed(list(prefixes.items()))
            if _NAME.fullmatch(prefix) and not prefix.lower().startswith("xml")
        }
        self._used: dict[str, str] = {}

    def shorten(self, iri: str) -> str | None:
        namespace, local = split_iri(iri)
        prefix = self._prefixes.get(namespace)
        if prefix is None or not _NAME.fullmatch(local):
            return None
        self._used[prefix] = namespace
        return f"{prefix}:{local}"

    def declare(self, namespace: str) -> str:
        """The prefix of `namespace`, made up if it has none."""
        number = 0
        while namespace not in self._prefixes:
            number += 1
            if f"ns{number}" not in self._prefixes.values():
                self._prefixes[namespace] = f"ns{number}"
        self._used[self._prefixes[namespace]] = namespace
        return self._prefixes[namespace]

    def used(self) -> list[tuple[str, str]]:
        return sorted(self._used.items())
