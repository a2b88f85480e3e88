"""Asks a registry for a scheme's values, where a document names the scheme and does not hold them."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Protocol

from vocab.errors import ScartError
from vocab.model import Scheme, Text, Value
from vocab.rdf.graph import Graph
from vocab.rdf.terms import Literal
from vocab.wording import listing

#: How many names a registry is asked about in one request.
MOST_NAMES = 5000


class SchemeLookup(Protocol):
    """Both methods give None if it has no values of that scheme, and raise `ScartError` if it cannot answer.

    They may be called from any thread, and a look-up can be pickled for a worker process.
    """

    @property
    def name(self) -> str: ...

    def values_named(self, scheme: str, names: Sequence[str]) -> list[Value] | None:
        """The values with one of these as IRI, code, label or synonym, in any case and with any accents."""

    def values_matching(self, scheme: str, typed: str, limit: int) -> list[Value] | None:
        """The values to offer for what has been typed so far, the best first."""


@dataclass(frozen=True, slots=True)
class PublishedValues:
    """What a registry's schemes say of some links, whichever fields those are in."""

    #: The class and the scheme of each value.
    graph: Graph
    #: For a namespace in which a link was not found, the name of the scheme whose values are there.
    names: Mapping[str, str]


def is_looked_up(scheme: Scheme) -> bool:
    """Whether checks and forms ask a `SchemeLookup` for this scheme's values."""
    return scheme.indexed_values is not None


@dataclass(frozen=True, slots=True)
class ChainedLookup:
    """Several look-ups as one. The first that has a scheme answers for it."""

    lookups: Sequence[SchemeLookup]

    @property
    def name(self) -> str:
        return listing((each.name for each in self.lookups), "or") or "any registry"

    def values_named(self, scheme: str, names: Sequence[str]) -> list[Value] | None:
        return self._first(lambda each: each.values_named(scheme, names))

    def values_matching(self, scheme: str, typed: str, limit: int) -> list[Value] | None:
        return self._first(lambda each: each.values_matching(scheme, typed, limit))

    def _first(self, ask: Callable[[SchemeLookup], list[Value] | None]) -> list[Value] | None:
        failure = None
        for lookup in self.lookups:
            try:
                if (found := ask(lookup)) is not None:
                    return found
            except ScartError as error:
                failure = failure or error
        if failure:
            raise failure
        return None


def value_as_json(value: Value) -> dict[str, Any]:
    """Each text is a list of itself, its language and its datatype. What is empty is left out."""
    texts = {"label": value.label, "definition": value.definition, "synonyms": value.synonyms}
    parts = {"iri": value.iri, "codes": value.codes, "broader": value.broader}
    return {
        key: part for key, part in (parts | {k: text.literals for k, text in texts.items()}).items() if part
    }


def value_from_json(data: Mapping[str, Any], scheme: str) -> Value:
    def literals(key: str) -> list[Literal]:
        return [Literal(*each) for each in data.get(key, ())]

    return Value(
        iri=data["iri"],
        label=Text(literals("label")),
        definition=Text(literals("definition")),
        synonyms=Text(literals("synonyms")),
        codes=tuple(literals("codes")),
        broader=tuple(data.get("broader", ())),
        schemes=(scheme,),
    )
