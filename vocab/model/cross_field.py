"""The rules that tie a field to others of its shape: what they name, and how they read."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any, NamedTuple

from vocab.model.constraints import BY_FIELD, ValueType, of_type
from vocab.model.document import Document
from vocab.model.field_rules import FieldRules, by_field, elements_of, fields_of
from vocab.model.items import CrossFieldRule, NodeKind, Severity, Usage, Value
from vocab.rdf.namespaces import XSD, compact
from vocab.rdf.terms import Literal, Term, is_iri, sort_key, split_iri
from vocab.rdf.xsd import NUMERIC
from vocab.wording import listing

#: The fields of `Usage` that hold such rules. Each is a kind of rule.
RULE_KINDS = tuple(row.field for row in of_type(ValueType.RULES))
CONDITIONS = ("required_if", "forbidden_if")
#: One member of a choice holds it, and names the others.
CHOICES = ("at_least_one_of", "exactly_one_of")

_MILDER = {Severity.WARNING: " (a warning otherwise)", Severity.INFO: " (a remark otherwise)"}
_DATES = {XSD.date, XSD.dateTime, XSD.dateTimeStamp, XSD.gYear, XSD.gYearMonth}
_SAME_TRUTH = {"true": "1", "1": "true", "false": "0", "0": "false"}
_MOST_LISTED = 30


class HeldRule(NamedTuple):
    usage: Usage
    kind: str
    rule: CrossFieldRule

    @property
    def members(self) -> frozenset[str]:
        """The elements of all the fields that it is about."""
        return frozenset({self.usage.element or "", *self.rule.elements})


def rules_in(usages: Iterable[Usage]) -> list[HeldRule]:
    return [
        HeldRule(each, kind, rule) for each in usages for kind in RULE_KINDS for rule in getattr(each, kind)
    ]


def with_rule(usage: Usage, kind: str, rule: CrossFieldRule) -> Usage:
    changed: dict[str, Any] = {kind: CrossFieldRule.as_set([*getattr(usage, kind), rule])}
    return replace(usage, **changed)


def without_rule(usage: Usage, kind: str, rule: CrossFieldRule) -> Usage:
    changed: dict[str, Any] = {kind: tuple(each for each in getattr(usage, kind) if each != rule)}
    return replace(usage, **changed)


def value_key(term: Term) -> Term:
    """A condition knows a link by its IRI, and text by its words in any letter case and of any type."""
    return Literal(term.text.lower()) if isinstance(term, Literal) else term


def condition_text(usage: Usage, languages: Sequence[str] = ()) -> str:
    """Its condition in words, marked as unchecked unless a rule states it too."""
    if not (words := usage.condition.best(languages).removesuffix(".")):
        return ""
    return f"Condition: {words}." if usage.required_if else f"Condition (not checked): {words}."


class ShapeRules:
    """The cross-field rules among one shape's usages."""

    def __init__(self, document: Document, usages: Sequence[Usage], languages: Sequence[str] = ()) -> None:
        self._document, self._languages = document, languages
        self.held = rules_in(usages)
        fields = sorted(by_field(usages), key=lambda each: bool(each.main.alternatives), reverse=True)
        #: By element. Where a shape uses one both alone and with alternatives, a rule means the first.
        self.fields: dict[str, FieldRules] = {each.main.element: each for each in fields if each.main.element}

    @classmethod
    def of(cls, document: Document, shape: str | None, languages: Sequence[str] = ()) -> ShapeRules:
        usages = [usage for field in fields_of(document, shape or "") for usage in field.rules]
        return cls(document, usages, languages)

    def usage(self, element: str) -> Usage:
        """All that the shape says of an element, which may be nothing."""
        return self.fields[element].summary if element in self.fields else Usage(iri="", element=element)

    def label(self, element: str) -> str:
        """With the element, where two fields have one label."""
        label = self._plain_label(element)
        return (
            f"{label} ({compact(element, self._document.prefixes())})" if self._labels[label] > 1 else label
        )

    def _plain_label(self, element: str) -> str:
        field = self.fields.get(element)
        return self._document.label(field.main if field else element, self._languages)

    @cached_property
    def _labels(self) -> Counter[str]:
        return Counter(map(self._plain_label, self.fields))

    def about(self, usage: Usage) -> list[HeldRule]:
        """The rules that the usages of its field hold, and the choices that its field is in."""
        return [
            each
            for each in self.held
            if elements_of(each.usage) == elements_of(usage)
            or (each.kind in CHOICES and usage.element in each.rule.elements)
        ]

    def listed_values(self, element: str) -> list[Value]:
        schemes = self._document.schemes_for(self.usage(element))
        return [value for scheme in schemes for value in self._document.values_of(scheme.iri)]

    def values_meant(self, element: str, values: Iterable[Term]) -> tuple[Term, ...]:
        """A condition's values, with each other way in which a record may give them."""
        usage, meant = self.usage(element), set(values)
        keys = set(map(value_key, meant))
        for value in self.listed_values(element) if keys else ():
            forms: list[Term] = [value.iri, *map(Literal, value.spellings)]
            if not keys.isdisjoint(map(value_key, (*forms, *value.label))):
                meant.update(forms)
        links = filter(is_iri, usage.allowed_values)
        meant.update(each for each in links if value_key(Literal(split_iri(each)[1])) in keys)
        if XSD.boolean in usage.datatypes:
            meant.update(Literal(same) for text, same in _SAME_TRUTH.items() if Literal(text) in keys)
        return tuple(sorted(meant, key=sort_key))

    def offered_values(self, element: str) -> list[Term]:
        """The values from which a condition on an element can be picked, if it has a list."""
        usage = self.usage(element)
        stated = (Literal(each.text) if isinstance(each, Literal) else each for each in usage.allowed_values)
        flags = map(Literal, ("true", "false") if usage.datatypes == (XSD.boolean,) else ())
        return [*stated] or [*(each.iri for each in self.listed_values(element)), *flags]

    def value_name(self, term: Term, quotation: str = "“{}”") -> str:
        if isinstance(term, Literal):
            return quotation.format(term.text)
        if any(item.label for item in self._document.find(term)):
            return quotation.format(self._document.label(term, self._languages))
        return compact(term, self._document.prefixes())

    def order_words(self, usage: Usage, other: str) -> str:
        """How a value lies beyond the other field's."""
        datatypes = {*usage.datatypes, *self.usage(other).datatypes}
        is_time, is_number = (not datatypes.isdisjoint(each) for each in (_DATES, NUMERIC))
        return "later or greater" if is_time == is_number else "later" if is_time else "greater"

    def clause(self, held: HeldRule) -> str:
        """Such as "mandatory if Type is “thesis”"."""
        usage, kind, rule = held
        names = list(map(self.label, rule.elements))
        if kind in CHOICES:
            members = listing(sorted(map(self.label, held.members)), most=_MOST_LISTED)
            return BY_FIELD[kind].compared.format(members)
        if kind in CONDITIONS:
            values = listing(dict.fromkeys(map(self.value_name, rule.values)), "or", _MOST_LISTED)
            state = f"is {values}" if values else "has a value"
            return BY_FIELD[kind].compared.format(f"{listing(names, 'or')} {state}")
        return f"no {self.order_words(usage, rule.elements[0])} than {listing(names, 'or')}"

    def sentence(self, held: HeldRule) -> str:
        return _sentence(self.clause(held), held.usage)

    def sentences(self, usage: Usage) -> list[str]:
        """What a reader is told beside a field."""
        return list(dict.fromkeys([*map(self.sentence, self.about(usage)), *self._uniqueness(usage)]))

    def guidance(self, usage: Usage) -> list[str]:
        """`sentences`, then its condition in words."""
        return list(filter(None, (*self.sentences(usage), condition_text(usage, self._languages))))

    def _uniqueness(self, usage: Usage) -> Iterator[str]:
        field = self.fields.get(usage.element or "")
        for each in field.rules if field and elements_of(field.main) == elements_of(usage) else [usage]:
            if each.is_unique:
                yield _sentence(BY_FIELD["is_unique"].compared, each)

    def can_have(self, element: str, value: Term) -> bool:
        """Whether a valid record may give an element this value, as far as its lists and kind tell."""
        usage, meant = self.usage(element), set(map(value_key, self.values_meant(element, [value])))
        if usage.allowed_values:
            return not meant.isdisjoint(map(value_key, usage.allowed_values))
        schemes = self._document.schemes_for(usage)
        if schemes and all(not each.has_rule and self._document.values_of(each.iri) for each in schemes):
            return any(each.iri in meant for each in self.listed_values(element))
        takes_text = not usage.node_kind or usage.node_kind.admits(NodeKind.LITERAL)
        return takes_text or any(map(is_iri, meant))


def _sentence(clause: str, usage: Usage) -> str:
    return f"{clause[:1].upper()}{clause[1:]}{_MILDER.get(usage.severity, '')}."
