"""Reads the values of a starter list from its source, since the index holds only the short lists.

This also keeps a list whole when an agency defines one of its values, such as a licence, in its own.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import cache

from sqlalchemy import Connection, select

from registry_server.catalogue.starter.schemes import UNINDEXED, document_iri
from registry_server.database.tables.catalogue import definitions, schemas
from vocab.matching import reasons
from vocab.matching.word_forms import words
from vocab.model import Value
from vocab.registry import Hit, Match
from vocab.schemes.builtin import BY_IRI, BuiltIn


def schema_of(connection: Connection, scheme: str) -> int | None:
    """The starter schema that lists a scheme's values, unless its agency's own file has replaced it."""
    if scheme not in BY_IRI:
        return None
    defining = (
        select(definitions.c.schema_id).join(schemas).where(schemas.c.iri == document_iri(BY_IRI[scheme]))
    )
    schema_id: int | None = connection.scalar(defining.limit(1))
    return schema_id


@cache
def values(scheme: str) -> list[Value]:
    """By their English labels."""
    return sorted(BY_IRI[scheme].values, key=lambda value: words(value.label.best()))


def unindexed(iris: Iterable[str]) -> Iterator[tuple[BuiltIn, Value]]:
    wanted = set(iris)
    for stem, listed in UNINDEXED.items():
        if any(iri.startswith(stem) for iri in wanted):
            yield from ((listed, value) for value in listed.values if value.iri in wanted)


def search(
    connection: Connection, scheme: str, query: str, kinds: Sequence[str], languages: Sequence[str]
) -> list[Hit]:
    """The values of an unindexed list that have the query's words: those that it names in full first."""
    listed = BY_IRI.get(scheme)
    is_asked_for = not kinds or Value.kind in kinds
    if not (listed and listed in UNINDEXED.values() and is_asked_for and schema_of(connection, scheme)):
        return []
    typed, found = words(query), _names(scheme)
    for word in set(typed):
        found = [(names, value) for names, value in found if f" {word}" in names]
    phrase = f" {' '.join(typed)} |"
    return [
        Hit(
            iri=value.iri,
            kind=value.kind,
            label=value.label.best(languages),
            agency=listed.agency.iri,
            agency_name=listed.agency.label.best(languages),
            part_of=listed.label,
            starter=True,
            match=Match.WORDS if typed else Match.NONE,
            why=reasons.by_words(typed, reasons.sources_of(value)) if typed else "",
        )
        for _, value in sorted(found, key=lambda each: f"|{phrase}" not in each[0])
    ]


@cache
def _names(scheme: str) -> list[tuple[str, Value]]:
    """Each value's folded names, such as "| deu | german |"."""
    return [
        (f"| {' | '.join(' '.join(words(each.text)) for each in names)} |", value)
        for value in values(scheme)
        for names in [(*value.codes, *value.label, *value.synonyms)]
    ]
