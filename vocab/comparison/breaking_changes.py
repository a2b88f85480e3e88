"""Whether a record that met an old shape without error meets a rule of the new one."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from vocab.comparison.differences import Risk
from vocab.derivation.strictness import FACETS, Facet, ResolvedUsage
from vocab.derivation.strictness.implication import some
from vocab.model import Obligation, Severity
from vocab.rdf.namespaces import RDF

_ByElement = Mapping[str, Sequence[ResolvedUsage]]


@dataclass(frozen=True, eq=False)
class BreakingChangeTest:
    #: The old shape's rules.
    met: Sequence[ResolvedUsage] = ()
    #: The only elements that the old shape allowed, if it was closed.
    allowed: frozenset[str] | None = None
    #: Whether the shape is nested somewhere so that even a warning in it gives an error outside.
    warnings_count: bool = False

    def risk(self, facet: Facet, wanted: Sequence[ResolvedUsage]) -> Risk:
        risks = [self._risk(facet, self._met_errors, rule) for rule in _errors(wanted)]
        if self.warnings_count:
            risks += [self._risk(facet, self._met_findings, rule) for rule in _findings(wanted)]
        return Risk.worst(risks)

    def overall(self, wanted: Sequence[ResolvedUsage]) -> Risk:
        return Risk.worst(self.risk(facet, wanted) for facet in FACETS)

    @cached_property
    def _met_errors(self) -> _ByElement:
        return _by_element(_errors(self.met))

    @cached_property
    def _met_findings(self) -> _ByElement:
        return _by_element(_findings(self.met))

    def _risk(self, facet: Facet, met: _ByElement, wanted: ResolvedUsage) -> Risk:
        elements = wanted.properties
        if facet.asks_for_values:
            evidence = [
                rule for each in elements for rule in met.get(each, ()) if rule.properties <= elements
            ]
        else:
            if self.allowed is not None:
                elements &= self.allowed | {RDF.type}
            if not elements:
                return Risk.SAFE
            evidence = [rule for rule in met.get(min(elements), ()) if rule.properties >= elements]
        return Risk.unless(some(facet.follows(rule, wanted) for rule in (wanted.relaxed(), *evidence)))


def _by_element(rules: Sequence[ResolvedUsage]) -> _ByElement:
    index = defaultdict(list)
    for rule in rules:
        for element in rule.properties:
            index[element].append(rule)
    return index


def _errors(rules: Sequence[ResolvedUsage]) -> list[ResolvedUsage]:
    return [rule for rule in rules if rule.usage.severity is Severity.ERROR]


def _findings(rules: Sequence[ResolvedUsage]) -> list[ResolvedUsage]:
    return [
        replace(rule, usage=replace(rule.usage, obligation=Obligation.MANDATORY))
        if rule.usage.obligation is Obligation.RECOMMENDED
        else rule
        for rule in rules
    ]
