"""The classes that a scheme's values count as being of, though no record says so."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping

from vocab.model.document import Document
from vocab.model.field_rules import elements_of
from vocab.model.items import Usage, Value
from vocab.rdf.namespaces import RDF, SKOS
from vocab.rdf.terms import Term


def classes_by_scheme(document: Document) -> Mapping[str, set[str]]:
    """For each scheme, the classes that are asked for by the fields whose list it is."""
    asked: dict[object, set[str]] = defaultdict(set)
    usages = document.all(Usage).values()
    for usage in usages:
        if usage.classes and not usage.is_qualified:
            asked[usage.shape, elements_of(usage)].update(usage.classes)
    found: dict[str, set[str]] = defaultdict(set)
    for usage in usages if asked else ():
        if classes := asked.get((usage.shape, elements_of(usage))):
            for scheme in document.schemes_for(usage):
                found[scheme.iri] |= classes
    return dict(found)


def value_classes(document: Document) -> dict[str, set[Term]]:
    """Each value is a concept, of the classes that its file states, and of those that its fields ask for."""
    asked = classes_by_scheme(document)
    return {
        iri: {SKOS.Concept, *document.extra.objects(iri, RDF.type)}.union(
            *(asked.get(scheme, ()) for scheme in value.schemes)
        )
        for iri, value in document.all(Value).items()
    }
