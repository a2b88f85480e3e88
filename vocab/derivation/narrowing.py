"""Supplies the statements about classes that a narrowed usage rests on."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator
from dataclasses import replace

from vocab.derivation.inheritance import Inheritance
from vocab.model import Change, Class, Document, Profile
from vocab.rdf.namespaces import RDF
from vocab.rdf.terms import Triple
from vocab.vocabularies import known_parents, known_superclasses


def known_subclassing(document: Document, narrower: Iterable[str], broader: Collection[str]) -> Change:
    """The change that states each known step from one of `narrower` up to one of `broader`."""
    lacking = []
    for iri in sorted({above for each in narrower for above in (each, *known_superclasses(each))}):
        held = document.get(Class, iri) or Class(iri=iri, borrowed=True)
        steps = {up for up in known_parents(iri) if {up, *known_superclasses(up)}.intersection(broader)}
        if not steps.issubset(held.parents):
            lacking.append(replace(held, parents=tuple(sorted({*held.parents, *steps}))))
    return Change(put=tuple(lacking))


def with_known_subclasses(document: Document) -> Document:
    """A profile may narrow foaf:Agent to foaf:Organization, though no file of its own relates the two.

    Only what a narrowing needs is added, since a subclass statement bears on verdicts.
    """
    inheritances = (Inheritance.of(document, profile) for profile in document.all(Profile).values())
    narrowed = [
        (set(ours.classes) - set(theirs.classes), theirs.classes)
        for inheritance in filter(None, inheritances)
        for _, shape in inheritance.shapes()
        if any(usage.classes for usage in document.usages_of(shape.iri))
        for theirs, ours in inheritance.usages(shape)
        if ours and ours.classes != theirs.classes
    ]
    document = document.copy() if narrowed else document
    for narrower, broader in narrowed:
        document.apply(known_subclassing(document, narrower, broader))
    return document


def classes_of_listed_values(inheritance: Inheritance) -> Iterator[Triple]:
    """Whoever gives an inherited field a list says that its values are of the class that the field takes.

    The class cannot be given up, and no record describes a listed value, so every one would else be refused.
    """
    document = inheritance.document
    for _, shape in inheritance.shapes():
        if any(usage.classes and usage.schemes for usage in document.usages_of(shape.iri)):
            for theirs, ours in inheritance.usages(shape):
                if ours and ours.classes and theirs.classes:
                    for scheme in set(ours.schemes) - set(theirs.schemes):
                        yield from (
                            (each.iri, RDF.type, ours.classes[0]) for each in document.values_of(scheme)
                        )
