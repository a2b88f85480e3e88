"""Edits to cross-field rules, and what other edits must do so that no rule names a field that is gone."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from vocab.editing.fields import EditError, set_fields
from vocab.editing.ordering import usages_in
from vocab.model import Change, CrossFieldRule, Document, Obligation, Shape, Usage
from vocab.model.cross_field import CHOICES, HeldRule, ShapeRules, rules_in, with_rule, without_rule
from vocab.model.field_rules import included_shapes
from vocab.rdf.namespaces import RDF


def rules_of_shape(document: Document, shape: str | None, language: str = "") -> ShapeRules:
    """As an author sees them, with the usages that the shape inherits and includes."""
    extends = (document.get(Shape, shape) or Shape(iri="")).extends
    included = (each for iri in (shape, extends) if iri for each in included_shapes(document, iri))
    usages = [usage for each in included for usage in document.usages_of(each.iri)]
    return ShapeRules(document, [*usages, *usages_in(document, shape or "")], [language])


def set_rule(new: HeldRule | None, old: HeldRule | None = None) -> Change:
    """Add a rule to its usage, take one from its usage, or both."""
    edited: dict[str, Usage] = {}
    if old:
        edited[old.usage.iri] = without_rule(old.usage, old.kind, old.rule)
    if new:
        usage, kind, rule = new
        if not rule.elements or usage.element in rule.elements:
            raise EditError("Choose another field for the rule.")
        usage = with_rule(edited.get(usage.iri, usage), kind, rule)
        # Whoever says when a field is mandatory means that it is not always so.
        if kind == "required_if" and usage.least and not usage.tightens:
            usage = replace(usage, obligation=Obligation.OPTIONAL, min_occurs=None)
        edited[usage.iri] = usage
    for usage in edited.values():
        set_fields(usage)
    return Change(put=tuple(map(_without_empty_condition, edited.values())))


def _without_empty_condition(usage: Usage) -> Usage:
    is_empty = usage.obligation is Obligation.CONDITIONAL and not (usage.condition or usage.required_if)
    return replace(usage, obligation=Obligation.OPTIONAL) if is_empty else usage


def rule_repairs(document: Document, change: Change) -> Change:
    """What must follow a change that deletes, moves or copies usages, or gives them other elements.

    A rule follows a field to its new element, and loses one that is no longer beside it. A choice stays with
    those of its fields that stay, while there are two.
    """
    touched = [each for each in (*change.put, *change.remove) if isinstance(each, Usage)]
    if not touched or not rules_in([*touched, *document.all(Usage).values()]):
        return Change()
    after = document.copy()
    after.apply(change)
    earlier = filter(None, (document.get(Usage, each.iri) for each in touched))
    shapes = dict.fromkeys(each.shape for each in (*touched, *earlier) if after.get(Shape, each.shape))
    return Change(put=tuple(each for shape in shapes for each in _repaired(document, after, shape or "")))


def rules_left_behind(
    document: Document, change: Change, shape: str, source: Document, usages: Sequence[Usage], language: str
) -> list[str]:
    """In words, the rules of `usages` in `source` that `change` does not copy whole to `shape`."""
    after = document.copy()
    after.apply(change)
    kept = {(each.kind, each.members) for each in rules_of_shape(after, shape).held}
    before = {iri: rules_of_shape(source, iri, language) for iri in {each.shape for each in usages}}
    lost = (
        f"{source.label(usage, [language])}: {before[usage.shape].sentence(held)}"
        for usage in usages
        for held in before[usage.shape].about(usage)
        if (held.kind, held.members) not in kept
    )
    return list(dict.fromkeys(lost))


def _repaired(before: Document, after: Document, shape: str) -> Iterator[Usage]:
    was, now = ({each.iri: each for each in usages_in(document, shape)} for document in (before, after))
    fields = rules_of_shape(after, shape).fields
    gone = {each.element or "": now.get(iri) for iri, each in was.items() if each.element not in fields}
    names = {element: usage.element if usage else None for element, usage in gone.items()}
    edited = dict(now)
    for usage, kind, rule in rules_in(now.values()):
        # A usage that has just come may name fields that it left behind.
        strangers = () if usage.iri in was else set(rule.elements) - {*fields, RDF.type}
        kept = _renamed(rule, {**names, **dict.fromkeys(strangers)}, usage)
        if kept != rule:
            edited[usage.iri] = without_rule(edited[usage.iri], kind, rule)
            if kept.elements:
                edited[usage.iri] = with_rule(edited[usage.iri], kind, kept)
    for usage, kind, rule in rules_in(was.values()):
        if kind in CHOICES and usage.iri not in now and usage.element in gone:
            members = _renamed(rule, names, usage).elements
            heir = next((each for each in edited.values() if each.element in members), None)
            if heir and (rest := _renamed(rule, names, heir)).elements:
                edited[heir.iri] = with_rule(heir, kind, rest)
    return (_without_empty_condition(each) for iri, each in edited.items() if each != now[iri])


def _renamed(rule: CrossFieldRule, names: Mapping[str, str | None], holder: Usage) -> CrossFieldRule:
    elements = (names.get(each, each) for each in rule.elements)
    return CrossFieldRule.of((each for each in elements if each and each != holder.element), *rule[1:])
