"""Lists what a derived profile asks beyond its parent, for readers who know the parent."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from vocab.derivation.inheritance import Inheritance
from vocab.derivation.strictness import FACETS, OBLIGATION, ResolvedUsage, SchemaIndex, summarise
from vocab.model import Document, Profile, Usage


class Addition(NamedTuple):
    usage: Usage
    #: What the profile asks, and what the parent asked instead. The latter is None for a new field.
    now: str
    before: str | None


def additions(document: Document, profile: Profile) -> Iterator[Addition]:
    """`document` is not flattened. A usage that only rewords the inherited one is left out."""
    if (inheritance := Inheritance.of(document, profile)) is None:
        return
    schema = SchemaIndex(document)
    for shape in document.shapes_of(profile.iri):
        inherited = {own.iri: theirs for theirs, own in inheritance.usages(shape) if own}
        for usage in document.usages_of(shape.iri):
            ours = ResolvedUsage(usage, schema)
            if usage.iri not in inherited:
                yield Addition(usage, summarise(ours), None)
                continue
            theirs = ResolvedUsage(inherited[usage.iri], schema)
            if changed := [each for each in FACETS if each.words(ours) != each.words(theirs)]:
                before = (
                    each.describe(theirs) for each in changed if each.words(theirs) or each is OBLIGATION
                )
                yield Addition(usage, ", ".join(each.describe(ours) for each in changed), ", ".join(before))
