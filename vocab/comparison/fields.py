"""Compares the constraints on one element. All the usages of an element in a shape count as one field."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain

from vocab.comparison.breaking_changes import BreakingChangeTest
from vocab.comparison.consequences import refused_by
from vocab.comparison.descriptions import reworded
from vocab.comparison.differences import Risk
from vocab.derivation.strictness import (
    FACETS,
    KINDS,
    OBLIGATION,
    SCHEMES,
    SEVERITY_WORDS,
    SHAPES,
    Facet,
    ResolvedUsage,
)
from vocab.model import Severity, Text, Usage
from vocab.model.cross_field import RULE_KINDS
from vocab.rdf.terms import Literal, Term
from vocab.wording import listing


@dataclass(frozen=True, slots=True)
class FieldChange:
    change: str
    risk: Risk = Risk.SAFE
    affects: str = ""
    #: False for a change that no engine sees.
    is_rule: bool = True


@dataclass(frozen=True, slots=True)
class Field:
    rules: Sequence[ResolvedUsage]

    @property
    def lead(self) -> ResolvedUsage:
        """The usage that speaks for all: the one with most to say to a reader, wherever its row is."""
        return max(
            self.rules, key=lambda resolved: repr(_wording(resolved.usage)) if resolved.usage.label else ""
        )

    @property
    def element(self) -> str:
        return self.lead.usage.element or self.lead.usage.iri

    @property
    def label(self) -> str:
        return self.lead.schema.label(self.lead.usage)

    @property
    def properties(self) -> frozenset[str]:
        return frozenset().union(*(resolved.properties for resolved in self.rules))

    def stating(self, facet: Facet) -> list[ResolvedUsage]:
        return [resolved for resolved in self.rules if facet.words(resolved)]

    def describe(self, facet: Facet) -> str:
        """The gravest rule first, and without those that another makes idle."""
        rules = sorted(
            self.stating(facet), key=lambda resolved: (bool(_weight(resolved)), facet.words(resolved))
        )
        for resolved in rules[::-1] if facet is KINDS else ():
            if any(each is not resolved and _makes_idle(each, resolved) for each in rules):
                rules.remove(resolved)
        return (
            " and ".join(dict.fromkeys(facet.words(resolved) + _weight(resolved) for resolved in rules))
            or facet.silence
        )

    def summary(self) -> str:
        stated = [each for each in FACETS if each is OBLIGATION or self.stating(each)]
        if any(resolved.kinds != resolved.stated_kinds or resolved.usage.classes for resolved in self.rules):
            stated = [each for each in stated if each is not KINDS]
        return ", ".join(map(self.describe, stated))

    def wording(self) -> Usage:
        """What its usages together tell a reader."""
        texts = zip(*(_wording(resolved.usage) for resolved in self.rules), strict=True)
        label, definition, comment, message = (Text(chain(*column)) for column in texts)
        return replace(self.lead.usage, label=label, definition=definition, comment=comment, message=message)


def _wording(usage: Usage) -> tuple[Text, ...]:
    return usage.label, usage.definition, usage.comment, usage.message


def _makes_idle(one: ResolvedUsage, other: ResolvedUsage) -> bool:
    return one.usage.severity.at_least(other.usage.severity) and one.stated_kinds <= other.stated_kinds


def _weight(resolved: ResolvedUsage) -> str:
    severity = resolved.usage.severity
    return "" if severity is Severity.ERROR else f" (or else {SEVERITY_WORDS[severity]})"


def fields_of(rules: Sequence[ResolvedUsage]) -> list[Field]:
    grouped: dict[frozenset[str | None], list[ResolvedUsage]] = {}
    for resolved in rules:
        grouped.setdefault(frozenset({resolved.usage.element, *resolved.usage.alternatives}), []).append(
            resolved
        )
    return [Field(each) for each in grouped.values()]


def pair_fields(old: Sequence[Field], new: Sequence[Field]) -> list[tuple[Field | None, Field | None]]:
    """In the new order, with the removed fields last."""
    left = dict(enumerate(old))
    found: dict[int, Field] = {}
    naming = defaultdict(list)
    for number, field in left.items():
        for element in _named(field):
            naming[element].append(number)
    for exactly in (True, False):
        for place, field in enumerate(new):
            ours = set() if place in found else _named(field)
            sharing = (number for element in ours for number in naming[element] if number in left)
            if fitting := [number for number in sharing if not exactly or _named(left[number]) == ours]:
                found[place] = left.pop(min(fitting))
    return [
        *((found.get(n), field) for n, field in enumerate(new)),
        *((each, None) for each in left.values()),
    ]


def _named(field: Field) -> set[str | None]:
    return {field.rules[0].usage.element, *field.rules[0].usage.alternatives}


def added(new: Field, judge: BreakingChangeTest) -> FieldChange:
    risks = {facet: judge.risk(facet, new.rules) for facet in FACETS}
    faults = [refused_by(facet, (), new.rules) for facet, risk in risks.items() if risk]
    fault = faults[0] if len(faults) == 1 else "do not meet these rules"
    asking = [facet for facet, risk in risks.items() if risk and facet.asks_for_values]
    if asking and all(facet.fields[0] in RULE_KINDS for facet in asking):
        affects = f"records that {fault}"
    elif asking:
        affects = f"records that {OBLIGATION.refuses}"
    else:
        affects = f"only records that use it already, and {fault}"
    return FieldChange(f"new ({new.summary()})", Risk.worst(risks.values()), affects)


def changed(old: Field, new: Field, judge: BreakingChangeTest) -> Iterator[FieldChange]:
    context = list(_context(old, new))
    unexplained = Risk.SAFE
    for facet in FACETS:
        risk = judge.risk(facet, new.rules)
        if words := _change(facet, old, new, risk, bool(context)):
            yield FieldChange(words, risk, f"records that {refused_by(facet, old.rules, new.rules)}")
        else:
            unexplained = max(unexplained, risk)
    for words in context:
        yield FieldChange(words, unexplained, "records that do not meet its rules")
    before, after = old.wording(), new.wording()
    if not (before.label and after.label):
        before, after = replace(before, label=Text.of(old.label)), replace(after, label=Text.of(new.label))
    for words in reworded(before, after, new.lead.schema.languages):
        yield FieldChange(words, is_rule=False)


def _context(old: Field, new: Field) -> Iterator[str]:
    """Changes that bear on all the rules of a field at once."""
    was, now = ({resolved.usage.severity for resolved in field.rules} for field in (old, new))
    if was != now and len(was) == len(now) == 1 and any(old.stating(f) and new.stating(f) for f in FACETS):
        yield f"a fault was {SEVERITY_WORDS[was.pop()]}, now {SEVERITY_WORDS[now.pop()]}"
    if gained := new.properties - old.properties:
        yield f"may now also be given as {listing(sorted(map(new.lead.schema.label, gained)), 'or')}"
    if lost := old.properties - new.properties:
        yield f"may no longer be given as {listing(sorted(map(old.lead.schema.label, lost)), 'or')}"


def _change(facet: Facet, old: Field, new: Field, risk: Risk, has_context: bool) -> str:
    before, after = old.describe(facet), new.describe(facet)
    olds, news = old.stating(facet), new.stating(facet)
    if facet.fields == ("allowed_values",) and len(olds) == len(news) == 1:
        ours, theirs = ({*resolved.usage.allowed_values} for resolved in (olds[0], news[0]))
        if ours != theirs:
            return _values_change(ours, theirs, olds[0], news[0])
    if facet is SCHEMES and len(olds) == len(news) == 1 and (detail := _schemes_change(olds[0], news[0])):
        return f"{before}, now {after}; {detail}" if before != after else detail
    if (
        facet is SHAPES
        and {resolved.nested for resolved in olds} == {resolved.nested for resolved in news}
        and not risk
    ):
        return ""
    if facet is not SHAPES and olds and _stated(facet, olds) == _stated(facet, news) and facet is not SCHEMES:
        # Only the labels of what it names can differ.
        before = after
    if before != after and not (has_context and {*map(facet.words, olds)} == {*map(facet.words, news)}):
        return f"{before}, now {after}"
    return (
        f"still {after}, but that is now stricter or means something else" if risk and not has_context else ""
    )


def _stated(facet: Facet, rules: Sequence[ResolvedUsage]) -> set[tuple[object, ...]]:
    return {
        tuple(getattr(resolved.usage, name) for name in (*facet.fields, "severity")) for resolved in rules
    }


def _schemes_change(old: ResolvedUsage, new: ResolvedUsage) -> str:
    if not (old.checks_schemes and new.checks_schemes):
        return "its values are now checked" if new.checks_schemes else ""
    if any(scheme.has_rule for scheme in (*old.schemes, *new.schemes)):
        return ""
    ours, theirs = (
        {term for scheme in resolved.schemes for term in resolved.schema.terms(scheme.iri)}
        for resolved in (old, new)
    )
    if any(isinstance(term, Literal) for term in ours ^ theirs):
        iris = {term for term in ours | theirs if not isinstance(term, Literal)}
        ours, theirs = ours - iris, theirs - iris
    elif ours != theirs:
        return "its values have other IRIs"
    return _values_change(ours, theirs, old, new)


def _values_change(before: set[Term], after: set[Term], old: ResolvedUsage, new: ResolvedUsage) -> str:
    lost, gained = (
        sorted(map(old.schema.name, before - after)),
        sorted(map(new.schema.name, after - before)),
    )
    parts = (
        f"no longer allows {listing(lost, 'or')}" * bool(lost),
        f"now also allows {listing(gained)}" * bool(gained),
    )
    return "; ".join(filter(None, parts))
