"""Our own checks on a usage's values, which SHACL cannot state. Both engines run them, at any depth.

To add one, write a function that gives the `Check` for a usage, or None, and put it in `USAGE_CHECKS`.
Its faults have the component `OWN_RULE + "name"` and a message that follows the value in a sentence.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Collection, Mapping, Sequence

from vocab.model import Document, Severity, Usage
from vocab.model.mapping import SEVERITIES
from vocab.rdf.namespaces import SH
from vocab.rdf.terms import Literal, Term, text_of
from vocab.schemes.checks import CHECKS
from vocab.shacl.compiler import CROSS_FIELD, LISTED_IN, LOOKED_UP_IN, PASSES, Compiler, milder
from vocab.validation.code_lists import CodeLists
from vocab.validation.cross_field import cross_field_checks
from vocab.validation.data import DataGraph
from vocab.validation.results import OWN_RULE, Check, Fault, each_value


def _empty_text(usage: Usage, _: Document) -> Check | None:
    """SHACL counts empty text as a value, and a cataloguer does not."""
    if not usage.least:
        return None
    fault = Fault(
        OWN_RULE + "empty",
        message="is empty text, and the field is mandatory. Fill it in.",
        severity=SEVERITIES[milder(usage.severity, Severity.WARNING)],
        is_aside=True,
    )

    def check(_: DataGraph, __: Term, values: Collection[Term]) -> Sequence[Fault]:
        return [
            fault._replace(value=each) for each in values if type(each) is Literal and not each[0].strip()
        ]

    return check


USAGE_CHECKS: Sequence[Callable[[Usage, Document], Check | None]] = (_empty_text,)


def _looked_up(scheme: str) -> Check:
    def check(data: DataGraph, _: Term, values: Collection[Term]) -> Sequence[Fault]:
        return [
            Fault(SH.OrConstraintComponent, each) for each in values if each not in data.looked_up[scheme]
        ]

    return check


def own_checks(
    rules: Compiler, lists: CodeLists, languages: Sequence[str] = ()
) -> Mapping[str, Sequence[Check]]:
    """The checks to run on each shape, beside those that its SHACL states."""
    checks: dict[str, list[Check]] = defaultdict(list)
    for usages in rules.usages.values():
        for usage in usages:
            checks[usage.iri] += filter(None, (make(usage, rules.document) for make in USAGE_CHECKS))
    for shape, (usage, facet) in rules.facets.items():
        if facet == CROSS_FIELD:
            checks[shape] += cross_field_checks(usage, rules, languages)
    for shape in rules.graph.subjects(LISTED_IN):
        listed = lists[(text_of(rules.graph.value(shape, LISTED_IN) or ""),)]
        checks[shape].append(each_value(SH.OrConstraintComponent, listed.__contains__))
    for shape in rules.graph.subjects(LOOKED_UP_IN):
        checks[shape].append(_looked_up(text_of(rules.graph.value(shape, LOOKED_UP_IN) or "")))
    for shape in rules.graph.subjects(PASSES):
        check = CHECKS[text_of(rules.graph.value(shape, PASSES) or "")]
        checks[shape].append(each_value(SH.OrConstraintComponent, check.passes))
    return checks
