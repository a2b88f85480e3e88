"""Checks that a usage which overrides an inherited one is no looser."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

from vocab.derivation.strictness import (
    FACETS,
    OBLIGATION,
    SCHEMES,
    SEVERITY_WORDS,
    Facet,
    ResolvedUsage,
    SchemaIndex,
)
from vocab.model import Obligation, Usage

_WEIGHT = {
    Obligation.OPTIONAL: 0,
    Obligation.CONDITIONAL: 1,
    Obligation.RECOMMENDED: 1,
    Obligation.MANDATORY: 2,
}


class LoosenedRule(NamedTuple):
    """An inherited rule that the restated usage does not provably keep."""

    field: str
    ours: str
    theirs: str
    #: False when it cannot be decided which of the two is tighter.
    is_looser: bool
    facet: Facet | None = None


def shortfalls(ours: Usage, theirs: Usage, schema: SchemaIndex) -> Iterator[LoosenedRule]:
    own, inherited = ResolvedUsage(ours, schema), ResolvedUsage(theirs, schema)
    for facet in FACETS:
        if (is_met := _keeps(facet, own, inherited)) is not True:
            field = next((f for f in facet.fields if getattr(ours, f) != getattr(theirs, f)), facet.fields[0])
            yield LoosenedRule(field, facet.describe(own), facet.describe(inherited), is_met is False, facet)
    if not ours.severity.at_least(theirs.severity):
        words = (f"{SEVERITY_WORDS[each.severity]} to get wrong" for each in (ours, theirs))
        yield LoosenedRule("severity", next(words), next(words), True)
    if own.properties != inherited.properties:
        field = (
            "alternatives" if set(ours.alternatives) != set(theirs.alternatives) else "accepts_refinements"
        )
        yield LoosenedRule(field, _elements(own), _elements(inherited), own.properties > inherited.properties)


def _elements(rule: ResolvedUsage) -> str:
    return "given as " + " or ".join(sorted(map(rule.schema.label, rule.properties)))


def _keeps(facet: Facet, own: ResolvedUsage, inherited: ResolvedUsage) -> bool | None:
    ours, theirs = own.usage, inherited.usage
    if facet is OBLIGATION and not ours.least and _WEIGHT[ours.obligation] < _WEIGHT[theirs.obligation]:
        return False
    if facet is SCHEMES and inherited.schemes and not (own.checks_schemes and inherited.checks_schemes):
        # A scheme that is only a link lets every value pass the check, but is a rule all the same.
        if own.schemes and set(own.schemes) <= set(inherited.schemes):
            return True
        if own.schemes or not inherited.checks_schemes:
            return None if own.schemes or ours.allowed_values else False
    return facet.follows(own, inherited)


def combine(ours: Usage, theirs: Usage, schema: SchemaIndex) -> list[Usage]:
    """Usages that demand all that both do: `ours` alone where it is the tighter."""
    found = list(shortfalls(ours, theirs, schema))
    if not found:
        return [ours]
    if any(each.facet is None for each in found):
        return [ours, theirs]
    restored: dict[str, Any] = {}
    beside: dict[str, Any] = {}
    for facet in filter(None, (each.facet for each in found)):
        only_looser = _keeps(facet, ResolvedUsage(theirs, schema), ResolvedUsage(ours, schema))
        fields = restored if only_looser and ours.severity is theirs.severity else beside
        fields.update({name: getattr(theirs, name) for name in facet.fields})
    combined = replace(ours, **restored)
    place = ("iri", "shape", "label", "message", "group", "order")
    reach = ("element", "alternatives", "accepts_refinements", "severity", "schemes")
    rest = Usage(**{name: getattr(theirs, name) for name in (*place, *reach)} | beside)
    usages = [combined, rest] if beside else [combined]
    # Fields bear on each other's meaning, so moving them between usages can change what is demanded.
    is_exact = _covers(usages, [ours, theirs], schema) and _covers([ours, theirs], usages, schema)
    return usages if is_exact else [ours, theirs]


def _covers(met: list[Usage], wanted: list[Usage], schema: SchemaIndex) -> bool:
    return all(
        any(
            usage.severity.at_least(other.severity)
            and facet.follows(ResolvedUsage(usage, schema), ResolvedUsage(other, schema))
            for usage in met
        )
        for other in wanted
        for facet in FACETS
    )
