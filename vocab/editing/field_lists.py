"""Chooses the list that a field takes its values from, in a profile's own fields and in inherited ones."""

from __future__ import annotations

from dataclasses import dataclass, replace

from vocab.derivation import inherited_usages, tighten
from vocab.model import Change, Document, Profile, Shape, Usage
from vocab.model.embedded_terms import borrow
from vocab.model.field_rules import by_field
from vocab.rdf.namespaces import RDF, RDFS, XSD

_TEXT = (XSD.string, RDF.langString, RDFS.Literal)


@dataclass(frozen=True, slots=True)
class ListedField:
    shape: Shape
    #: The usage that names the field's list, or that would.
    usage: Usage
    label: str
    schemes: tuple[str, ...]
    #: False if a parent profile, or the element itself, gives the list.
    is_open: bool


def listed_fields(document: Document, profile: Profile, languages: tuple[str, ...] = ()) -> list[ListedField]:
    """The fields that have a list or could have one: not those for descriptions, dates, numbers and so on."""
    found = []
    for shape in document.shapes_of(profile.iri):
        usages = [*inherited_usages(document, shape.iri), *document.usages_of(shape.iri)]
        usages.sort(key=lambda each: (each.order is None, each.order or 0))
        for field in by_field(usages):
            whole, holders = field.summary, [each for each in field.rules if document.schemes_for(each)]
            is_text = all(each in _TEXT for each in whole.datatypes)
            if whole.value_shapes or whole.allowed_values or whole.required_values or not is_text:
                continue
            usage = next(iter(holders), field.main)
            parent = document.get(Usage, usage.tightens)
            is_own = usage.schemes and not (usage.borrowed or (parent and parent.schemes))
            schemes = tuple(each.iri for each in document.schemes_for(usage))
            label = document.label(field.main, languages)
            found.append(ListedField(shape, usage, label, schemes, bool(is_own or not holders)))
    return found


def choose_list(document: Document, usage: Usage, scheme: str, excerpt: Document) -> Change:
    """`excerpt` has the scheme and its values. With no scheme, the field is left without a list."""
    own = tighten(usage) if usage.borrowed else usage
    return Change(put=(replace(own, schemes=(scheme,) if scheme else ()),)) + borrow(document, excerpt)
