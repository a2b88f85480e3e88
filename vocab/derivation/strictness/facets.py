"""The separate things that a usage can demand, each with its fields, its words and its test."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from vocab.derivation.strictness import implication
from vocab.derivation.strictness.implication import Answer
from vocab.derivation.strictness.rules import ResolvedUsage
from vocab.model import NodeKind, Obligation, Severity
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

    def describe(self, rule: ResolvedUsage) -> str:
        return self.words(rule) or self.silence

    def follows(self, met: ResolvedUsage, wanted: ResolvedUsage) -> Answer:
        """Whether every record that meets `met` also meets this facet of `wanted`; None if unknown."""
        if not self.asks_for_values and met.usage.max_occurs == 0:
            return True
        return self.test(met, wanted)


def _obligation(rule: ResolvedUsage) -> str:
    usage = rule.usage
    if usage.least:
        return "mandatory" + (f" with at least {usage.least} values" if usage.least > 1 else "")
    if usage.obligation is Obligation.CONDITIONAL and usage.condition:
        return f"conditional ({quoted(usage.condition.best(rule.setting.languages))})"
    return "" if usage.obligation is Obligation.OPTIONAL else usage.obligation.value


def _maximum(rule: ResolvedUsage) -> str:
    most = rule.usage.max_occurs
    return "" if most is None else f"at most {count(most, 'value')}" if most else "not to be used"


def _kinds(rule: ResolvedUsage) -> str:
    words = [word for kind, word in KIND_WORDS.items() if kind in rule.stated_kinds]
    if NodeKind.LITERAL not in rule.stated_kinds and len(words) > 1:
        return "a link or a description"
    return listing(words, "or") if len(words) < len(KIND_WORDS) else ""


def _any_of(lead_in: str, names: list[str]) -> str:
    return f"{lead_in} {listing(names, 'or')}".strip() if names else ""


def _datatypes(rule: ResolvedUsage) -> str:
    return _any_of("", sorted({printable(describe_datatype(iri)) for iri in rule.usage.datatypes}))


def _classes(rule: ResolvedUsage) -> str:
    return _any_of("of the class", sorted(map(rule.setting.label, rule.usage.classes)))


def _schemes(rule: ResolvedUsage) -> str:
    return _any_of("from", sorted(map(rule.setting.label, rule.schemes)))


def _allowed(rule: ResolvedUsage) -> str:
    return _any_of("only", sorted(map(rule.setting.name, rule.usage.allowed_values)))


def _required(rule: ResolvedUsage) -> str:
    names = sorted(map(rule.setting.name, rule.usage.required_values))
    return f"including {listing(names)}" if names else ""


def _languages(rule: ResolvedUsage) -> str:
    return _any_of("in the language", sorted(map(printable, rule.usage.languages)))


def _unique(rule: ResolvedUsage) -> str:
    return "one value for each language" if rule.usage.unique_languages else ""


def _pattern(rule: ResolvedUsage) -> str:
    return f"matching {quoted(rule.usage.pattern)}" if rule.usage.pattern else ""


def _length(rule: ResolvedUsage) -> str:
    ends = (("at least", rule.usage.min_length), ("at most", rule.usage.max_length))
    return " and ".join(f"{word} {count(number, 'character')}" for word, number in ends if number is not None)


def _lower(rule: ResolvedUsage) -> str:
    ends = (("at least", rule.usage.min_inclusive), ("above", rule.usage.min_exclusive))
    return " and ".join(f"{word} {printable(bound.text)}" for word, bound in ends if bound)


def _upper(rule: ResolvedUsage) -> str:
    ends = (("up to", rule.usage.max_inclusive), ("below", rule.usage.max_exclusive))
    return " and ".join(f"{word} {printable(bound.text)}" for word, bound in ends if bound)


def _shapes(rule: ResolvedUsage) -> str:
    return _any_of("described as", sorted(map(rule.setting.label, rule.usage.value_shapes)))


_OTHER = "give any other value"
OBLIGATION = Facet(
    ("obligation", "min_occurs", "condition"),
    _obligation,
    "optional",
    implication.obligation,
    "lack it",
    True,
)
MAXIMUM = Facet(("max_occurs",), _maximum, "repeatable", implication.maximum, "give more")
KINDS = Facet(("node_kind",), _kinds, "any kind of value", implication.kinds, "give another kind of value")
DATATYPES = Facet(
    ("datatypes",), _datatypes, "of any datatype", implication.datatypes, "give another datatype"
)
SCHEMES = Facet(("schemes",), _schemes, "from no particular scheme", implication.schemes, _OTHER)
SHAPES = Facet(
    ("value_shapes", "nests_strictly"),
    _shapes,
    "not looked into",
    implication.shapes,
    "do not describe the value so",
)
FACETS = (
    OBLIGATION,
    MAXIMUM,
    KINDS,
    DATATYPES,
    Facet(
        ("classes",),
        _classes,
        "of any class",
        implication.classes,
        "do not say that the value is of that class",
    ),
    SCHEMES,
    Facet(("allowed_values",), _allowed, "any value", implication.allowed_values, _OTHER),
    Facet(
        ("required_values",),
        _required,
        "with no required value",
        implication.required_values,
        "lack that value",
        True,
    ),
    Facet(
        ("languages",), _languages, "in any language", implication.languages, "give another language, or none"
    ),
    Facet(
        ("unique_languages",),
        _unique,
        "several values for a language",
        implication.unique_languages,
        "repeat a language",
    ),
    Facet(("pattern",), _pattern, "with no pattern", implication.pattern, "do not match"),
    Facet(
        ("min_length", "max_length"),
        _length,
        "of any length",
        implication.length,
        "give a value of another length",
    ),
    Facet(
        ("min_inclusive", "min_exclusive"),
        _lower,
        "with no lower limit",
        implication.lower_bound,
        "give a lower value",
    ),
    Facet(
        ("max_inclusive", "max_exclusive"),
        _upper,
        "with no upper limit",
        implication.upper_bound,
        "give a higher value",
    ),
    SHAPES,
)


def summarise(rule: ResolvedUsage) -> str:
    """All that a usage demands: "mandatory, at most 1 value, a date"."""
    stated = [facet for facet in FACETS if facet is OBLIGATION or facet.words(rule)]
    if rule.usage.datatypes or rule.usage.value_shapes:
        stated = [facet for facet in stated if rule.is_mixed or facet is not KINDS]
    return ", ".join(facet.describe(rule) for facet in stated)
