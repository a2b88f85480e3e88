"""Properties that look like a profile's and are not: `dc:title` or `dct:Title` for `dct:title`."""

from __future__ import annotations

from collections.abc import Collection, Iterator

from vocab.rdf.namespaces import RDF, compact
from vocab.rdf.terms import split_iri
from vocab.text import closest
from vocab.wording import printable

_ALIKE = 0.9


def near_misses(held: Collection[str], lacking: Collection[str], known: Collection[str]) -> Iterator[str]:
    """A note for each property of a thing that is not `known`, and resembles one that the thing lacks."""
    parts = {iri: split_iri(iri) for iri in lacking if iri != RDF.type}
    for stray in (each for each in held if each not in known and each != RDF.type):
        namespace, name = split_iri(stray)
        namesakes = [iri for iri, (_, other) in parts.items() if other.casefold() == name.casefold()]
        siblings = [other for space, other in parts.values() if space == namespace]
        if not namesakes and (alike := closest(name, siblings, _ALIKE)):
            namesakes = [namespace + alike]
        if namesakes:
            yield (
                f"The records use {printable(compact(stray))}, which is not in the profile and was not "
                f"checked. The profile has {printable(compact(namesakes[0]))}."
            )
