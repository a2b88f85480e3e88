"""Decides, for each constraint, whether every record that meets usage `a` meets it in usage `b`.

True is a proof. False means that the rule of `b` refuses something that the same rule of `a` allows.
None means that it cannot be decided.
"""

from __future__ import annotations

import re
from collections.abc import Iterable
from decimal import Decimal, InvalidOperation

from vocab.derivation.strictness.resolved_usage import ResolvedUsage
from vocab.model import CrossFieldRule, NodeKind, Scheme
from vocab.model.constraints import (
    Constraint,
    Stricter,
)
from vocab.model.cross_field import value_key
from vocab.rdf.namespaces import RDFS, XSD
from vocab.rdf.terms import Literal, Term
from vocab.rdf.xsd import NUMERIC, is_well_formed
from vocab.schemes.lookup import is_looked_up

Answer = bool | None

# Without a zone or a sign, such texts sort as their values do.
_SORTABLE_TIME = re.compile(r"[0-9]{4}(-[0-9]{2}(-[0-9]{2}(T([01][0-9]|2[0-3]):[0-9]{2}:[0-9]{2})?)?)?")
_TIMES = frozenset({XSD.gYear, XSD.gYearMonth, XSD.date, XSD.dateTime})


def every(answers: Iterable[Answer]) -> Answer:
    seen = set(answers)
    return False if False in seen else None if None in seen else True


def some(answers: Iterable[Answer]) -> Answer:
    seen = set(answers)
    return True if True in seen else None if None in seen else False


def obligation(a: ResolvedUsage, b: ResolvedUsage) -> Answer:
    return max(a.usage.least, len(set(a.usage.required_values))) >= b.usage.least


def by_order(constraint: Constraint, a: ResolvedUsage, b: ResolvedUsage) -> Answer:
    """The answer for a constraint whose row says which of two values is the stricter."""
    ours, theirs = constraint.stated(a.usage), constraint.stated(b.usage)
    if theirs is None or ours is None or ours == theirs:
        return theirs is None or ours is not None
    match constraint.stricter:
        case Stricter.HIGHER:
            return bool(ours > theirs)
        case Stricter.LOWER:
            return bool(ours < theirs)
        case Stricter.SUBSET:
            return set(ours) <= set(theirs)
        case Stricter.SUPERSET:
            return set(ours) >= set(theirs)
    return None


def kinds(a: ResolvedUsage, b: ResolvedUsage) -> Answer:
    return a.kinds <= b.stated_kinds


def datatypes(a: ResolvedUsage, b: ResolvedUsage) -> Answer:
    wanted = set(b.usage.datatypes)
    if not wanted:
        return True
    if not (b.is_mixed or a.kinds <= {NodeKind.LITERAL}):
        return False
    if RDFS.Literal in wanted or NodeKind.LITERAL not in a.kinds:
        return True
    if a.usage.datatypes and wanted.issuperset(a.usage.datatypes):
        return True
    return bool(a.usage.allowed_values) and all(
        term.effective_datatype in wanted and is_well_formed(term)
        for term in a.usage.allowed_values
        if isinstance(term, Literal)
    )


def classes(a: ResolvedUsage, b: ResolvedUsage) -> Answer:
    judged = a.kinds - b.classless_kinds
    if not b.usage.classes or (b.classless_kinds and not judged):
        return True
    if NodeKind.LITERAL in judged or judged & a.classless_kinds:
        return False
    ours, theirs = a.schema.with_subclasses(a.usage.classes), b.schema.with_subclasses(b.usage.classes)
    if not (ours and ours <= theirs):
        return False
    return a.schema is b.schema or a.schema.instances(ours) <= b.schema.instances(theirs)


def schemes(a: ResolvedUsage, b: ResolvedUsage) -> Answer:
    if not b.checks_schemes:
        return True
    answer = a.checks_schemes and every(_scheme_within(scheme, a, b) for scheme in a.schemes)
    if a.usage.allowed_values:
        return some([answer, _terms_within(a.usage.allowed_values, b)])
    return answer


def _scheme_within(scheme: Scheme, a: ResolvedUsage, b: ResolvedUsage) -> Answer:
    listed = _terms_within(a.schema.terms(scheme.iri), b)
    if is_looked_up(scheme) and not any(
        other.iri == scheme.iri and is_looked_up(other) for other in b.schemes
    ):
        listed = every([listed, None])
    if not scheme.has_rule:
        return listed
    return every([listed, some(_rule_within(scheme, other) for other in b.schemes if other.has_rule)])


def _terms_within(terms: Iterable[Term], b: ResolvedUsage) -> Answer:
    unlisted = set(terms).difference(*(b.schema.terms(scheme.iri) for scheme in b.schemes))
    if not unlisted:
        return True
    return None if any(scheme.has_rule or is_looked_up(scheme) for scheme in b.schemes) else False


def _rule_within(a: Scheme, b: Scheme) -> Answer:
    return every(
        [
            b.datatype in (None, a.datatype),
            b.check in (None, a.check) or None,
            b.stem is None or (a.stem or "").startswith(b.stem),
            _same_pattern(a.pattern, b.pattern),
        ]
    )


def languages(a: ResolvedUsage, b: ResolvedUsage) -> Answer:
    if not b.usage.languages:
        return True
    ranges = tuple(f"{tag.lower()}-" for tag in b.usage.languages)
    return bool(a.usage.languages) and all(
        "*-" in ranges or f"{tag.lower()}-".startswith(ranges) for tag in a.usage.languages
    )


def unique_languages(a: ResolvedUsage, b: ResolvedUsage) -> Answer:
    most = a.usage.max_occurs
    return a.usage.unique_languages or not b.usage.unique_languages or (most is not None and most <= 1)


def _same_pattern(a: str | None, b: str | None) -> Answer:
    if not b or a == b:
        return True
    return None if a else False


def search_pattern(a: ResolvedUsage, b: ResolvedUsage) -> Answer:
    is_same = _same_pattern(a.usage.search_pattern, b.usage.search_pattern)
    return (
        None
        if is_same and b.usage.search_pattern and a.usage.pattern_flags != b.usage.pattern_flags
        else is_same
    )


def lower_bound(a: ResolvedUsage, b: ResolvedUsage) -> Answer:
    return _bound(
        (a.usage.min_inclusive, a.usage.min_exclusive), (b.usage.min_inclusive, b.usage.min_exclusive), 1
    )


def upper_bound(a: ResolvedUsage, b: ResolvedUsage) -> Answer:
    return _bound(
        (a.usage.max_inclusive, a.usage.max_exclusive), (b.usage.max_inclusive, b.usage.max_exclusive), -1
    )


def _bound(a: tuple[Literal | None, ...], b: tuple[Literal | None, ...], inwards: int) -> Answer:
    """Each side is an inclusive and an exclusive bound."""

    def within(ours: Literal, theirs: Literal, may_be_equal: bool) -> Answer:
        sign = _sign(ours, theirs)
        return None if sign is None else sign == inwards or (sign == 0 and may_be_equal)

    return every(
        some(within(ours, theirs, we_exclude >= they_exclude) for we_exclude, ours in enumerate(a) if ours)
        for they_exclude, theirs in enumerate(b)
        if theirs
    )


def _sign(a: Literal, b: Literal) -> int | None:
    if a == b:
        return 0
    if a.datatype in NUMERIC and b.datatype in NUMERIC:
        try:
            return int(Decimal(a.text).compare(Decimal(b.text)))
        except (InvalidOperation, ValueError):
            return None
    if a.datatype == b.datatype in _TIMES and all(_SORTABLE_TIME.fullmatch(each.text) for each in (a, b)):
        return 1 if a.text > b.text else -1
    return None


def shapes(a: ResolvedUsage, b: ResolvedUsage) -> Answer:
    """What the nested shapes themselves demand is judged with those shapes."""
    if not b.nested:
        return True
    if not a.nested or (b.usage.nests_strictly and not a.usage.nests_strictly):
        return False
    if a.nested <= b.nested:
        return True
    return False if a.nested > b.nested else None


def required_if(a: ResolvedUsage, b: ResolvedUsage) -> Answer:
    return bool(a.usage.least) or conditions("required_if", a, b)


def conditions(kind: str, a: ResolvedUsage, b: ResolvedUsage) -> Answer:
    """Whether the rules of a kind in `a` come into play whenever those in `b` do."""
    ours = set(_triggers(kind, a))
    return all((element, value) in ours or (element, None) in ours for element, value in _triggers(kind, b))


def _triggers(kind: str, resolved: ResolvedUsage) -> Iterable[tuple[str, Term | None]]:
    """Each property and value that brings a rule into play. None stands for any value."""
    for rule in getattr(resolved.usage, kind):
        for element in rule.elements:
            values = list[Term | None](
                map(value_key, resolved.shape_rules.values_meant(element, rule.values))
            )
            yield from ((each, value) for each in resolved.other(element) for value in values or [None])


def at_least_one(a: ResolvedUsage, b: ResolvedUsage) -> Answer:
    ours = [
        frozenset().union(*_options(a, each)) for each in a.usage.at_least_one_of + a.usage.exactly_one_of
    ]
    return bool(a.usage.least) or all(
        any(each <= frozenset().union(*_options(b, rule)) for each in ours)
        for rule in b.usage.at_least_one_of
    )


def exactly_one(a: ResolvedUsage, b: ResolvedUsage) -> Answer:
    ours = [_options(a, each) for each in a.usage.exactly_one_of]
    return all(_options(b, each) in ours for each in b.usage.exactly_one_of)


def _options(resolved: ResolvedUsage, choice: CrossFieldRule) -> set[frozenset[str]]:
    return {resolved.properties, *map(resolved.other, choice.elements)}
