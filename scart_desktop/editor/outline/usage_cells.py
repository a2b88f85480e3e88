"""A usage's rules in a few words, and the common ones as menus."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from scart_desktop.editor.outline.rows import Cell, Choice
from scart_desktop.editor.session.session import Session
from vocab.derivation.strictness import SEVERITY_WORDS
from vocab.editing.drop_plan import link_to
from vocab.editing.fields import occurrence_of, set_fields
from vocab.editing.nesting import nest, nest_with_name
from vocab.editing.ranges import ANY_DATE, expected_classes
from vocab.model import Change, Class, Document, Item, NodeKind, Obligation, Scheme, Severity, Usage
from vocab.model.cross_field import ShapeRules, condition_text
from vocab.model.field_rules import FieldRules, has_shacl
from vocab.rdf.namespaces import RDF, XSD, compact
from vocab.rdf.terms import Term, text_of
from vocab.rdf.xsd import DATATYPES
from vocab.vocabularies import known_subclasses
from vocab.wording import count, listing

NODE_KINDS = {
    NodeKind.LITERAL: "Text",
    NodeKind.IRI: "Link",
    NodeKind.IRI_OR_LITERAL: "Link or text",
    NodeKind.BLANK_OR_IRI: "Link or description",
    NodeKind.BLANK: "Description only",
    NodeKind.BLANK_OR_LITERAL: "Description or text",
}
_COMMON_DATATYPES = (RDF.langString, XSD.date, XSD.gYear, XSD.dateTime, XSD.integer, XSD.decimal, XSD.boolean)
_ANYTHING: dict[str, Any] = {
    "node_kind": None,
    "datatypes": (),
    "schemes": (),
    "classes": (),
    "classless_kind": None,
    "value_shapes": (),
    "allowed_values": (),
}
_OCCURRENCES = {"1": "Exactly one", "0–1": "At most one", "1–n": "One or more", "0–n": "Any number"}
_ANY_DATE = "Date or year"
_OBLIGATION_TONES = {Obligation.MANDATORY: "accent", Obligation.OPTIONAL: "muted"}
_MOST_SCHEMES, _MOST_SHAPES = 12, 4
_ANY = Cell("Anything", tone="muted")


def datatype_name(iri: str) -> str:
    if iri not in DATATYPES:
        return compact(iri)
    name = DATATYPES[iri].name.removeprefix("a ").removeprefix("an ")
    return name[0].upper() + name[1:]


def values_cell(session: Session, usage: Usage) -> Cell:
    bounds = (
        ("≥", usage.min_inclusive),
        (">", usage.min_exclusive),
        ("≤", usage.max_inclusive),
        ("<", usage.max_exclusive),
    )
    others = [
        name
        for name, stated in (
            ("pattern", usage.pattern or usage.search_pattern or usage.excluded_pattern),
            ("exclusions", usage.excluded_values),
            ("one per language", usage.unique_languages),
            ("for some values", usage.is_qualified),
            (", ".join(usage.languages), usage.languages),
            ("length", usage.min_length or usage.max_length),
            *((f"{sign} {bound.text}", True) for sign, bound in bounds if bound),
        )
        if stated
    ]
    cell = _kind_of_values(session, usage)
    if rules := kept_rules(session.document, usage):
        cell, others = (Cell("Imported rule"), others) if cell == _ANY else (cell, [*others, "imported rule"])
    if cell == _ANY and not others and (expected := expected_classes(session.document, usage.element or "")):
        others = [f"usually {listing(map(session.label, expected[:3]), 'or')}"]
    return cell._replace(aside=", ".join(others), details="\n".join(rules))


def field_values_cell(session: Session, field: FieldRules) -> Cell:
    """A list says more than a class does, whichever of the field's rules has it."""
    listed = (each for each in field.rules if each.schemes and not each.is_qualified)
    rule = next(listed, None) or rule_on_values(session, field)
    cell = values_cell(session, rule)
    if rule.severity is field.main.severity:
        return cell
    return cell._replace(
        aside=", ".join(filter(None, (rule.severity.value, cell.aside))),
        details=f"Any other value is {SEVERITY_WORDS[rule.severity]}.\n{cell.details}".strip(),
    )


def obligation_cell(usage: Usage, rules: ShapeRules, language: str) -> Cell:
    cell = _obligation_cell(replace(usage, obligation=usage.shown_obligation))
    sentences, words = rules.sentences(usage), condition_text(usage, [language])
    if usage.obligation is Obligation.CONDITIONAL and not usage.required_if:
        cell = cell._replace(text="Conditional (unchecked)")
    asides = (cell.aside, count(len(sentences), "rule") * bool(sentences))
    details = filter(None, (cell.details, words, *sentences))
    return cell._replace(aside=", ".join(filter(None, asides)), details="\n".join(details))


def _obligation_cell(usage: Usage) -> Cell:
    """A row whose breach is no error says so, since it would otherwise read as binding."""
    if usage.severity is Severity.ERROR:
        return Cell(usage.obligation.title(), tone=_OBLIGATION_TONES.get(usage.obligation, ""))
    tone = "muted" if usage.obligation is Obligation.OPTIONAL else ""
    details = f"A breach is only {SEVERITY_WORDS[usage.severity]}."
    if usage.least:
        # An aside is left out of a narrow column.
        return Cell(f"Mandatory ({usage.severity})", details=details)
    return Cell(usage.obligation.title(), tone=tone, aside=usage.severity.value, details=details)


def rule_on_values(session: Session, field: FieldRules) -> Usage:
    """The first of a field's rules that says what kind of value it takes."""
    telling = (
        each for each in field.rules if not each.is_qualified and values_cell(session, each).text != _ANY.text
    )
    return next(telling, field.main)


def kept_rules(document: Document, item: Item) -> list[str]:
    """In plain words, the SHACL on a shape or usage that the model has no field for but enforces."""
    iris = filter(None, (item.tightens if isinstance(item, Usage) else None, item.iri))
    if not (holders := [iri for iri in iris if has_shacl(document, iri)]):
        return []
    from vocab.shacl.constraint_text import describe_kept

    return [rule for iri in holders for rule in describe_kept(document, iri)]


def _name_of(session: Session, term: Term) -> str:
    """The last part of an address that nothing labels, such as a licence's "4.0", would say too little."""
    if not isinstance(term, str):
        return text_of(term)
    if any(item.label for item in session.document.find(term)):
        return session.label(term)
    return compact(term).split("://")[-1]


def _kind_of_values(session: Session, usage: Usage) -> Cell:
    if terms := usage.allowed_values or usage.required_values:
        words = [_name_of(session, term) for term in terms[:9]]
        return Cell(listing(words, "or" if usage.allowed_values else "and", 8) + ("…" if terms[9:] else ""))
    if usage.value_shapes:
        return Cell(listing(map(session.label, usage.value_shapes), "or"), "shape")
    if schemes := session.document.schemes_for(usage):
        return Cell(listing(map(session.label, schemes), "or"), "scheme", "" if usage.schemes else "muted")
    if usage.classes:
        return Cell(listing(map(session.label, usage.classes), "or"), "class")
    if usage.datatypes == ANY_DATE:
        return Cell(_ANY_DATE)
    if usage.datatypes:
        return Cell(listing(map(datatype_name, usage.datatypes), "or"))
    return Cell(NODE_KINDS[usage.node_kind]) if usage.node_kind else _ANY


def obligations(usages: Sequence[Usage]) -> list[Choice]:
    now = {usage.obligation for usage in usages}
    return [
        Choice(each.title(), partial(set_fields, obligation=each), is_current=now == {each})
        for each in Obligation
    ]


def occurrences(usages: Sequence[Usage], make: Callable[..., Change]) -> list[Choice]:
    now = set(map(occurrence_of, usages))
    return [
        *(
            Choice(f"{words} ({short})", partial(make, text=short), is_current=now == {short})
            for short, words in _OCCURRENCES.items()
        ),
        Choice("Other…", is_current=now.isdisjoint(_OCCURRENCES), starts_section=True),
    ]


def values(session: Session, usages: Sequence[Usage]) -> list[Choice]:
    """Each choice replaces what the usages say of the kind of their values."""

    def choice(label: str, icon: str = "", *, first: bool = False, **stated: Any) -> Choice:
        fields = _ANYTHING | stated
        is_current = all(getattr(usage, name) == value for usage in usages for name, value in fields.items())
        return Choice(label, partial(_restate, session.document, stated), "", is_current, icon, first)

    document, profile = session.document, session.document.profile_of(usages[0])
    schemes = sorted(document.all(Scheme).values(), key=lambda each: (each.borrowed, session.label(each)))
    shapes = [shape for shape in document.shapes_of(profile.iri) if shape.label] if profile else []
    described = [
        choice(f"Described as {session.label(each)}", "shape", first=not place, value_shapes=(each.iri,))
        for place, each in enumerate(shapes)
    ]
    if shapes[_MOST_SHAPES:]:
        described = [
            each._replace(label=session.label(shape), submenu="Described as")
            for each, shape in zip(described, shapes, strict=True)
        ]
    return [
        *_narrower_classes(session, usages),
        choice("Anything", first=True),
        *(choice(NODE_KINDS[kind], node_kind=kind) for kind in (NodeKind.LITERAL, NodeKind.IRI)),
        choice(_ANY_DATE, datatypes=ANY_DATE),
        *(choice(datatype_name(iri), datatypes=(iri,)) for iri in _COMMON_DATATYPES),
        Choice("Find an encoding scheme…", pick="schemes", icon="search", starts_section=True),
        *(choice(session.label(each), "scheme", schemes=(each.iri,)) for each in schemes[:_MOST_SCHEMES]),
        *described,
        *(_new_shapes(session, usages[0], is_first=not shapes) if len(usages) == 1 else ()),
        Choice("Of a class…", pick="classes", icon="class"),
    ]


def _restate(document: Document, stated: dict[str, Any], usage: Usage) -> Change:
    """A scheme or shape adds to what an inherited usage demands, since that cannot be given up."""
    inherited = document.get(Usage, usage.tightens) and not {"schemes", "value_shapes"}.isdisjoint(stated)
    return set_fields(usage, **(stated if inherited else _ANYTHING | stated))


def _narrower_classes(session: Session, usages: Sequence[Usage]) -> list[Choice]:
    document, shared = session.document, set.intersection(*(set(usage.classes) for usage in usages))
    below = {each.iri for each in document.all(Class).values() if shared.intersection(each.parents)}
    below.update(each for iri in shared for each in known_subclasses(iri))
    return [
        Choice(
            f"Only {session.label(iri)}",
            partial(link_to, document, field="classes", iris=[iri]),
            icon="class",
        )
        for iri in sorted(below, key=session.label)[:_MOST_SCHEMES]
    ]


def _new_shapes(session: Session, usage: Usage, *, is_first: bool) -> list[Choice]:
    document, language = session.document, session.language
    named = partial(nest_with_name, document, language=language)
    empty = partial(nest, document, elements=(), source=document, language=language)
    choices = [
        Choice("A person or organisation, with a name", named, icon="agency", starts_section=is_first),
        Choice("Something with fields of its own", empty, icon="shape"),
    ]
    return [] if usage.value_shapes else choices
