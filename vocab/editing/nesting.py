"""Gives a usage's values fields of their own, in one step."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from vocab.editing.create import UsagePosition, new_shape, new_usages
from vocab.editing.fields import EditError, set_fields
from vocab.editing.ranges import takes_agents
from vocab.model import Change, Document, Element, NodeKind, Obligation, Shape, Text, Usage
from vocab.rdf.namespaces import FOAF, SCHEMA
from vocab.vocabularies import expand

_NAME = Element(iri=FOAF.name, label=Text.of("Name", "en"), borrowed=True)
_NAMES = {FOAF.name, SCHEMA.name, expand("vcard:fn")}
#: Elements that describe a person or organisation, and seldom the record in which one is named.
_OF_AGENTS = {
    *_NAMES,
    *(FOAF[name] for name in ("givenName", "familyName", "firstName", "lastName", "mbox", "phone")),
    *(SCHEMA[name] for name in ("givenName", "familyName", "email", "affiliation", "birthDate")),
    expand("vcard:hasEmail"),
}


def belong_inside(document: Document, usage: Usage, elements: Sequence[str]) -> bool:
    """As a name belongs inside an author, not beside it."""
    return _OF_AGENTS.issuperset(elements) and (len(usage.value_shapes) == 1 or takes_agents(document, usage))


def nest(
    document: Document, usage: Usage, elements: Sequence[Element], source: Document, language: str
) -> Change:
    """Add elements, as `source` describes them, to the shape of a usage's values. One is made if need be."""
    draft, change = document.copy(), Change()
    shape = document.get(Shape, usage.value_shapes[0]) if len(usage.value_shapes) == 1 else None
    if shape is None or shape.borrowed:
        if (profile := document.profile_of(usage)) is None:
            raise EditError("This element usage is in no profile.")
        label = usage.label or Text.of(document.label(usage, [language]), language)
        change = new_shape(document, profile.iri, label)
        assert isinstance(change.put[0], Shape)
        shape = change.put[0]
        kind = usage.node_kind if usage.node_kind is not NodeKind.LITERAL else None
        change += set_fields(usage, value_shapes=(shape.iri,), node_kind=kind, datatypes=())
        draft.apply(change)
    if not elements:
        return change
    fields = (
        replace(each, obligation=Obligation.MANDATORY, node_kind=NodeKind.LITERAL)
        if isinstance(each, Usage) and each.iri not in draft and not each.tightens and each.element in _NAMES
        else each
        for each in new_usages(draft, UsagePosition(shape.iri), elements, source).put
    )
    return Change(put=tuple(fields)) + change


def nest_with_name(document: Document, usage: Usage, language: str) -> Change:
    """Each value becomes a person or organisation, which must have a name."""
    if any(each.element in _NAMES for iri in usage.value_shapes for each in document.usages_of(iri)):
        raise EditError("Its values have a name already.")
    change = nest(document, usage, [_NAME], document, language)
    return change if document.get(Element, _NAME.iri) else change + Change(put=(_NAME,))
