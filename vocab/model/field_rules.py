"""A shape's fields as people see them: one for each element, however many usages state its rules."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, fields, replace
from functools import cache, cached_property
from typing import Any

from vocab.model.constraints import BY_FIELD, PER_VALUE
from vocab.model.document import Document
from vocab.model.embedded_terms import is_deactivated
from vocab.model.items import Obligation, Severity, Shape, Usage
from vocab.rdf.namespaces import SCART, SH, SKOS
from vocab.rdf.terms import Term, is_blank, is_iri

_STRICTEST_FIRST = (Obligation.MANDATORY, Obligation.CONDITIONAL, Obligation.RECOMMENDED, Obligation.OPTIONAL)
_SILENT = Usage(iri="")


@dataclass(frozen=True)
class FieldRules:
    """The usages of one element that apply to one shape. A record has to meet them all."""

    #: The main usage first.
    rules: tuple[Usage, ...]

    @property
    def main(self) -> Usage:
        return self.rules[0]

    @cached_property
    def summary(self) -> Usage:
        """The main usage with its gaps filled from the others, and the tightest counts.

        It is for showing, not for checking. A value whose absence is no error counts as recommended.
        """
        plain = [without_value_rules(each) if each.is_qualified else each for each in self.rules]
        gravest_first = sorted(plain, key=lambda each: list(Severity).index(each.severity))
        filled: dict[str, Any] = {}
        for name in (each.name for each in fields(Usage)):
            values = (getattr(each, name) for each in (gravest_first if name in BY_FIELD else plain))
            filled[name] = next(filter(None, values), getattr(plain[0], name))
        least = max(_least(each) if each.severity is Severity.ERROR else 0 for each in self.rules)
        return replace(
            Usage(**filled),
            obligation=min(map(_obligation, self.rules), key=_STRICTEST_FIRST.index),
            min_occurs=least or None,
            max_occurs=min((each.max_occurs for each in plain if each.max_occurs is not None), default=None),
            qualified_min=None,
            qualified_max=None,
            severity=Severity.ERROR,
            is_further_rule=False,
        )

    @property
    def headline(self) -> Usage:
        """The main usage, with the field's obligation and the counts that it is an error to break."""
        limits = (each.max_occurs for each in self.rules if each.severity is Severity.ERROR)
        most, whole = min((each for each in limits if each is not None), default=None), self.summary
        return replace(self.main, obligation=whole.obligation, min_occurs=whole.min_occurs, max_occurs=most)


def _least(usage: Usage) -> int:
    return max(usage.least, usage.qualified_min or 0)


def _obligation(usage: Usage) -> Obligation:
    if not _least(usage):
        return usage.shown_obligation
    return Obligation.MANDATORY if usage.severity is Severity.ERROR else Obligation.RECOMMENDED


def without_value_rules(usage: Usage) -> Usage:
    return replace(usage, **{name: getattr(_SILENT, name) for name in PER_VALUE})


def elements_of(usage: Usage) -> frozenset[str]:
    return frozenset({usage.element or usage.iri, *usage.alternatives})


def by_field(usages: Iterable[Usage]) -> list[FieldRules]:
    """The fields that usages make, each in the place of its main usage."""
    grouped: dict[frozenset[str], list[Usage]] = {}
    for usage in sorted(usages, key=lambda each: each.is_further_rule):
        grouped.setdefault(elements_of(usage), []).append(usage)
    return [FieldRules(tuple(rules)) for rules in grouped.values()]


def fields_of(document: Document, shape: str) -> list[FieldRules]:
    """A shape's fields, those of the shapes that it includes first."""
    shapes = [*(each.iri for each in reversed(included_shapes(document, shape))), shape]
    return by_field(usage for iri in shapes for usage in document.usages_of(iri))


def further_rules(usages: Iterable[Usage]) -> dict[str, list[Usage]]:
    """Of one shape's usages, those marked as further rules, under the IRI of their field's main usage."""
    found = {field.main.iri: [u for u in field.rules[1:] if u.is_further_rule] for field in by_field(usages)}
    return {iri: rules for iri, rules in found.items() if rules}


def with_further_rules(document: Document, usages: Iterable[Usage]) -> list[Usage]:
    """Each usage, followed by the rules that go where it goes."""
    found: dict[str, Usage] = {}
    in_shape = cache(lambda shape: further_rules(document.usages_of(shape)))
    for usage in usages:
        rules = in_shape(usage.shape).get(usage.iri, [])
        found |= {each.iri: each for each in (usage, *rules)}
    return list(found.values())


def included_shapes(document: Document, shape: str) -> list[Shape]:
    """The shapes that `sh:node` or `sh:and` on a shape applies to the same thing, the nearest first."""
    extra, reached = document.extra, [shape]

    def named_by(node: str) -> Iterator[Term]:
        yield from (*extra.objects(node, SH.node), *extra.objects(node, SCART.furtherRule))
        yield from (member for head in extra.objects(node, SH["and"]) for member in extra.members(head))

    for node in reached:
        for inner in named_by(node):
            is_on = not is_deactivated(document.extra, inner)
            if isinstance(inner, str) and is_on and inner not in reached:
                reached.append(inner)
    return [found for iri in reached[1:] if not is_blank(iri) and (found := document.get(Shape, iri))]


def has_shacl(document: Document, iri: str) -> bool:
    return any(each in SH or each == SCART.furtherRule for each in document.extra.properties(iri))


def is_only_named(document: Document, shape: Shape) -> bool:
    """Whether a shape has no fields and no rules."""
    return not (document.usages_of(shape.iri) or shape.closed or has_shacl(document, shape.iri))


def code_list_of(document: Document, shape: Shape) -> str | None:
    """The concept scheme of a shape that says only "is in this scheme", SHACL's idiom for a code list."""
    match [] if shape.target_classes else document.usages_of(shape.iri):
        case [Usage(element=SKOS.inScheme, required_values=(scheme,))] if is_iri(scheme):
            return scheme
    return None
