"""Gives each aspect in the table of constraints its wording and its test of strictness."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

from vocab.derivation.strictness import implication
from vocab.derivation.strictness.implication import Answer
from vocab.derivation.strictness.resolved_usage import ResolvedUsage
from vocab.model import NodeKind, Obligation, Severity
from vocab.model.constraints import (
    BY_ASPECT,
    Constraint,
    ValueType,
)
from vocab.model.cross_field import RULE_KINDS, rules_in
from vocab.rdf.xsd import describe_datatype
from vocab.wording import count, listing, printable, quoted

SEVERITY_WORDS = {Severity.ERROR: "an error", Severity.WARNING: "a warning", Severity.INFO: "a remark"}
KIND_WORDS = {
    NodeKind.LITERAL: "text",
    NodeKind.IRI: "a link (IRI)",
    NodeKind.BLANK: "a description with no IRI",
}


@dataclass(frozen=True, slots=True)
class Facet:
    #: The fields of a usage that state it.
    fields: tuple[str, ...]
    #: What a rule demands, or nothing if it is silent.
    words: Callable[[ResolvedUsage], str]
    #: What it means to be silent.
    silence: str
    test: Callable[[ResolvedUsage, ResolvedUsage], Answer]
    #: What the records that fail it do. It completes "records that …".
    refuses: str
    #: Whether it asks for values to be there. Every other facet is met by a record that gives none.
    asks_for_values: bool = False
    #: Whether each value meets or fails it alone.
    is_per_value: bool = False

    def describe(self, resolved: ResolvedUsage) -> str:
        return self.words(resolved) or self.silence

    def follows(self, met: ResolvedUsage, wanted: ResolvedUsage) -> Answer:
        """Whether every record that meets `met` also meets this facet of `wanted`; None if unknown."""
        if not self.asks_for_values and met.usage.max_occurs == 0:
            return True
        if self.is_per_value and wanted.usage.is_qualified:
            return True
        if self.is_per_value and met.usage.is_qualified:
            met = met.relaxed()
        return self.test(met, wanted)


def _obligation(resolved: ResolvedUsage) -> str:
    usage = resolved.usage
    if usage.least:
        return "mandatory" + (f" with at least {usage.least} values" if usage.least > 1 else "")
    if usage.obligation is Obligation.CONDITIONAL and usage.condition:
        words = quoted(usage.condition.best(resolved.schema.languages))
        return f"conditional ({words}{'' if usage.required_if else ', not checked'})"
    return "" if usage.obligation is Obligation.OPTIONAL else usage.obligation.value


def _maximum(resolved: ResolvedUsage) -> str:
    most = resolved.usage.max_occurs
    return "" if most is None else f"at most {count(most, 'value')}" if most else "not to be used"


def _kinds(resolved: ResolvedUsage) -> str:
    words = [word for kind, word in KIND_WORDS.items() if kind in resolved.stated_kinds]
    if NodeKind.LITERAL not in resolved.stated_kinds and len(words) > 1:
        return "a link or a description"
    return listing(words, "or") if len(words) < len(KIND_WORDS) else ""


def _any_of(lead_in: str, names: list[str]) -> str:
    return f"{lead_in} {listing(names, 'or')}".strip() if names else ""


def _datatypes(resolved: ResolvedUsage) -> str:
    return _any_of("", sorted({printable(describe_datatype(iri)) for iri in resolved.usage.datatypes}))


def _schemes(resolved: ResolvedUsage) -> str:
    return _any_of("from", sorted(map(resolved.schema.label, resolved.schemes)))


def _cross_field(kind: str, resolved: ResolvedUsage) -> str:
    held = (each for each in rules_in([resolved.usage]) if each.kind == kind)
    return " and ".join(printable(resolved.shape_rules.clause(each)) for each in held)


def _worded(constraints: tuple[Constraint, ...], resolved: ResolvedUsage) -> str:
    stated = [each for each in constraints if each.compared and each.stated(resolved.usage) is not None]
    return " and ".join(each.compared.format(_shown(each, resolved)) for each in stated)


def _shown(constraint: Constraint, resolved: ResolvedUsage) -> str:
    value, schema = constraint.stated(resolved.usage), resolved.schema
    match constraint.type:
        case ValueType.COUNT:
            return count(value, constraint.unit)
        case ValueType.BOUND:
            return printable(value.text)
        case ValueType.PATTERN:
            return quoted(value)
        case ValueType.TERM:
            return schema.name(value)
        case ValueType.NODE_KIND:
            return listing((word for kind, word in KIND_WORDS.items() if value.admits(kind)), "or")
        case ValueType.FLAG:
            return ""
        case ValueType.LANGUAGES:
            names = map(printable, value)
        case _:
            names = map(schema.label if constraint.type is ValueType.LINKS else schema.name, value)
    return listing(sorted(names), constraint.conjunction)


def _by_order(constraints: tuple[Constraint, ...], a: ResolvedUsage, b: ResolvedUsage) -> Answer:
    return implication.every(implication.by_order(each, a, b) for each in constraints)


def _qualified(a: ResolvedUsage, b: ResolvedUsage) -> Answer:
    """Enough values of a narrower sort meet a minimum, and few enough of a wider sort meet a maximum."""

    def within(narrower: ResolvedUsage, wider: ResolvedUsage) -> Iterator[Answer]:
        pair = narrower.unqualified(), wider.unqualified()
        return (facet.test(*pair) for facet in FACETS if facet.is_per_value)

    ours, theirs, answers = a.usage, b.usage, list[Answer]()
    if theirs.qualified_min:
        least = ours.qualified_min if ours.is_qualified else ours.least
        answers += [(least or 0) >= theirs.qualified_min, *within(a, b)]
    if theirs.qualified_max is not None:
        is_few = ours.qualified_max is not None and ours.qualified_max <= theirs.qualified_max
        answers += [is_few, a.properties >= b.properties, *within(b, a)]
    return implication.every(answers)


# For the aspects that their rows alone cannot word or order, under the first field of each.
_WORDS: dict[str, Callable[[ResolvedUsage], str]] = {
    "obligation": _obligation,
    "max_occurs": _maximum,
    "node_kind": _kinds,
    "datatypes": _datatypes,
    "schemes": _schemes,
    **{kind: partial(_cross_field, kind) for kind in RULE_KINDS},
}
_TESTS: dict[str, Callable[[ResolvedUsage, ResolvedUsage], Answer]] = {
    "obligation": implication.obligation,
    "node_kind": implication.kinds,
    "datatypes": implication.datatypes,
    "classes": implication.classes,
    "schemes": implication.schemes,
    "languages": implication.languages,
    "unique_languages": implication.unique_languages,
    "search_pattern": implication.search_pattern,
    "qualified_min": _qualified,
    "min_inclusive": implication.lower_bound,
    "max_inclusive": implication.upper_bound,
    "value_shapes": implication.shapes,
    "required_if": implication.required_if,
    "forbidden_if": partial(implication.conditions, "forbidden_if"),
    "at_least_one_of": implication.at_least_one,
    "exactly_one_of": implication.exactly_one,
    "not_after": partial(implication.conditions, "not_after"),
}
_BY_FIELD = {
    rows[0].field: Facet(
        tuple(each.field for each in rows),
        _WORDS.get(rows[0].field) or partial(_worded, rows),
        aspect.silence,
        partial(_by_order, rows) if all(each.stricter for each in rows) else _TESTS[rows[0].field],
        aspect.refuses,
        aspect.asks_for_values,
        aspect.is_per_value,
    )
    for aspect, rows in BY_ASPECT.items()
}
FACETS = tuple(_BY_FIELD.values())
OBLIGATION, MAXIMUM, KINDS = _BY_FIELD["obligation"], _BY_FIELD["max_occurs"], _BY_FIELD["node_kind"]
DATATYPES, SCHEMES, SHAPES = _BY_FIELD["datatypes"], _BY_FIELD["schemes"], _BY_FIELD["value_shapes"]


def summarise(resolved: ResolvedUsage) -> str:
    """All that a usage demands: "mandatory, at most 1 value, a date"."""
    stated = [facet for facet in FACETS if facet is OBLIGATION or facet.words(resolved)]
    if resolved.usage.datatypes or resolved.usage.value_shapes:
        stated = [facet for facet in stated if resolved.is_mixed or facet is not KINDS]
    return ", ".join(facet.describe(resolved) for facet in stated)
