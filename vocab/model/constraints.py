"""The table of constraints: one row for each field of `Usage` that says which values a record gives.

Other modules hold code for each `ValueType` and each `Stricter`, so a row made of those needs no more.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass
from enum import Enum, auto
from typing import Any, NamedTuple

from vocab.model.items import Usage
from vocab.model.kinds import node_kind_of
from vocab.rdf.namespaces import SCART, SH

ValueType = Enum(
    "ValueType",
    "OBLIGATION PROSE OCCURS NODE_KIND LINKS TERM TERM_LIST TERM_SET LANGUAGES FLAG PATTERN COUNT BOUND "
    "RULES",
)


class Stricter(Enum):
    """Which of two values of a constraint lets fewer records pass."""

    HIGHER = auto()
    LOWER = auto()
    SUBSET = auto()
    SUPERSET = auto()
    #: Two different values cannot be ordered.
    UNKNOWN = auto()


class Aspect(NamedTuple):
    """Constraints that are compared as one, such as the two limits of a length."""

    #: What it means to state none of them.
    silence: str
    #: Completes "records that …", for the records that fail it.
    refuses: str
    #: Whether a record that gives no value can fail it.
    asks_for_values: bool = False
    #: Whether it counts values.
    counts: bool = False

    @property
    def is_per_value(self) -> bool:
        """Whether each value meets or fails it alone."""
        return not (self.asks_for_values or self.counts)


@dataclass(frozen=True, slots=True)
class Constraint:
    field: str
    type: ValueType
    #: What an editor calls it.
    label: str
    _: KW_ONLY
    help: str = ""
    #: The SHACL parameter that it compiles to.
    shacl: str = ""
    #: Its predicate in a document, where that is not `shacl`.
    stored_as: str = ""
    #: The value to compile, where other fields bear on it.
    effective: Callable[[Usage], Any] | None = None
    #: Its DCTAP column, and the other headings that people give that.
    column: str = ""
    other_headings: str = ""
    #: The `rule` of a finding that it causes.
    rule: str = ""
    #: Its wording in a finding (after "must be"), a specification and a comparison, with {} for the value.
    must_be: str = ""
    specified: str = ""
    compared: str = ""
    #: What a count is of.
    unit: str = ""
    aspect: Aspect | None = None
    #: None where other fields bear on the order: `strictness.implication` then has a test for the aspect.
    stricter: Stricter | None = None

    @property
    def predicate(self) -> str:
        return self.stored_as or self.shacl

    @property
    def conjunction(self) -> str:
        """Whether a record needs all of its values, or one."""
        return "and" if self.field == "required_values" else "or"

    def stated(self, usage: Usage) -> Any:
        """Its value in a usage, or None if the usage is silent. A count of 0 is not silence."""
        value = getattr(usage, self.field)
        return value if value or type(value) is int else None


_PRESENCE = Aspect("optional", "lack it", asks_for_values=True)
_LENGTH = Aspect("of any length", "give a value of another length")
_LOWER = Aspect("with no lower limit", "give a lower value")
_UPPER = Aspect("with no upper limit", "give a higher value")
_NESTING = Aspect("not looked into", "do not describe the value so")
_CLASS = Aspect("of any class", "do not say that the value is of that class")
_SEARCH = Aspect("with no pattern to contain", "do not match")
_QUALIFIED = Aspect("with rules for every value", "have too few or too many such values", True)

# fmt: off
CONSTRAINTS = (
    Constraint("obligation", ValueType.OBLIGATION, "Obligation", stored_as=SCART.obligation,
        column="obligation",
        other_headings="usage requirement requirementlevel obligationlevel", aspect=_PRESENCE),
    Constraint("min_occurs", ValueType.OCCURS, "At least", shacl=SH.minCount, rule="missing",
        effective=lambda usage: usage.least or None, aspect=_PRESENCE,
        column="minOccur", other_headings="min minoccurs mincount mincardinality"),
    Constraint("condition", ValueType.PROSE, "Condition in words",
        help="When a value must be given. Words are shown to cataloguers; only a rule is checked.",
        stored_as=SCART.condition, column="condition", aspect=_PRESENCE),
    Constraint("max_occurs", ValueType.OCCURS, "At most", shacl=SH.maxCount, rule="too-many",
        column="maxOccur", other_headings="max maxoccurs maxcount maxcardinality",
        aspect=Aspect("repeatable", "give more", counts=True), stricter=Stricter.LOWER),
    Constraint("node_kind", ValueType.NODE_KIND, "Kind of value", shacl=SH.nodeKind, rule="node-kind",
        effective=node_kind_of, column="valueNodeType", other_headings="nodetype nodekind valuenodekind",
        aspect=Aspect("any kind of value", "give another kind of value")),
    Constraint("datatypes", ValueType.LINKS, "Datatypes", shacl=SH.datatype, stored_as=SCART.datatype,
        rule="datatype", column="valueDataType", other_headings="datatype valuetype",
        aspect=Aspect("of any datatype", "give another datatype")),
    Constraint("classes", ValueType.LINKS, "Of the classes", shacl=SH["class"], stored_as=SCART.valueClass,
        rule="class", column="valueClass", other_headings="class",
        specified="Of type {}", compared="of the class {}", aspect=_CLASS),
    Constraint("classless_kind", ValueType.NODE_KIND, "No class is asked of", stored_as=SCART.classlessKind,
        help="Such a value passes without being described.", compared="no class asked of {}", aspect=_CLASS),
    Constraint("schemes", ValueType.LINKS, "Encoding schemes", help="A value must follow one of these.",
        stored_as=SCART.scheme, column="IRIstem", other_headings="uristem iristems stem",
        aspect=Aspect("from no particular scheme", "give any other value")),
    Constraint("allowed_values", ValueType.TERM_LIST, "Only these values", shacl=SH["in"],
        rule="allowed-values", column="picklist",
        other_headings="list enum enumeration allowedvalues permittedvalues",
        specified="Only {}", compared="only {}",
        aspect=Aspect("any value", "give any other value"), stricter=Stricter.SUBSET),
    Constraint("excluded_values", ValueType.TERM_SET, "Never these values", stored_as=SCART.excludedValue,
        specified="Never {}", compared="never {}",
        aspect=Aspect("with no excluded value", "give that value"), stricter=Stricter.SUPERSET),
    Constraint("required_values", ValueType.TERM_SET, "Must include", shacl=SH.hasValue,
        rule="required-value", column="requiredValue", specified="Must include {}", compared="including {}",
        aspect=Aspect("with no required value", "lack that value", True), stricter=Stricter.SUPERSET),
    Constraint("languages", ValueType.LANGUAGES, "Languages", shacl=SH.languageIn, stored_as=SCART.language,
        rule="language", column="languageTag", other_headings="languagetags languagein",
        specified="Language: {}", compared="in the language {}",
        aspect=Aspect("in any language", "give another language, or none")),
    Constraint("unique_languages", ValueType.FLAG, "At most one value in each language",
        shacl=SH.uniqueLang, rule="unique-language", column="uniqueLang",
        specified="One value for each language", compared="one value for each language",
        aspect=Aspect("several values for a language", "repeat a language", counts=True)),
    Constraint("pattern", ValueType.PATTERN, "Pattern", help="A regular expression for the whole value.",
        shacl=SH.pattern, stored_as=SCART.pattern, rule="pattern",
        column="pattern", other_headings="regex regexp", compared="matching {}",
        aspect=Aspect("with no pattern", "do not match"), stricter=Stricter.UNKNOWN),
    Constraint("search_pattern", ValueType.PATTERN, "Contains a match for", stored_as=SCART.searchPattern,
        help="A regular expression for any part of the value. ^https:// asks for that beginning.",
        compared="containing a match for {}", aspect=_SEARCH),
    Constraint("pattern_flags", ValueType.PATTERN, "With the flags", stored_as=SCART.patternFlags,
        help="For the expression above: i ignores letter case; s, m, x and q are as in XPath.",
        compared="with the flags {}", aspect=_SEARCH),
    Constraint("excluded_pattern", ValueType.PATTERN, "Contains no match for",
        help="A regular expression for any part of the value.", stored_as=SCART.excludedPattern,
        compared="containing no match for {}",
        aspect=Aspect("with no excluded pattern", "match it"), stricter=Stricter.UNKNOWN),
    Constraint("min_length", ValueType.COUNT, "Shortest length", shacl=SH.minLength, rule="length",
        column="minLength", must_be="at least {} characters long", specified="At least {} characters",
        compared="at least {}", unit="character", aspect=_LENGTH, stricter=Stricter.HIGHER),
    Constraint("max_length", ValueType.COUNT, "Longest length", shacl=SH.maxLength, rule="length",
        column="maxLength", must_be="at most {} characters long", specified="At most {} characters",
        compared="at most {}", unit="character", aspect=_LENGTH, stricter=Stricter.LOWER),
    Constraint("min_inclusive", ValueType.BOUND, "From", shacl=SH.minInclusive, column="minInclusive",
        rule="range", must_be="at least {}", specified="At least {}", compared="at least {}", aspect=_LOWER),
    Constraint("max_inclusive", ValueType.BOUND, "Up to", shacl=SH.maxInclusive, column="maxInclusive",
        rule="range", must_be="at most {}", specified="At most {}", compared="up to {}", aspect=_UPPER),
    Constraint("min_exclusive", ValueType.BOUND, "Above", shacl=SH.minExclusive, column="minExclusive",
        rule="range", must_be="more than {}", specified="More than {}", compared="above {}", aspect=_LOWER),
    Constraint("max_exclusive", ValueType.BOUND, "Below", shacl=SH.maxExclusive, column="maxExclusive",
        rule="range", must_be="less than {}", specified="Less than {}", compared="below {}", aspect=_UPPER),
    Constraint("value_shapes", ValueType.LINKS, "Described as", help="A nested shape.", shacl=SH.node,
        stored_as=SCART.valueShape, rule="nested", column="valueShape", compared="described as {}",
        aspect=_NESTING),
    Constraint("nests_strictly", ValueType.FLAG, "Any nested finding is a breach",
        stored_as=SCART.nestsStrictly, aspect=_NESTING),
    Constraint("qualified_min", ValueType.COUNT, "Met by at least", stored_as=SCART.qualifiedMin,
        help="So many values must meet the rules on values. The others need not.",
        compared="met by at least {}", unit="value", aspect=_QUALIFIED),
    Constraint("qualified_max", ValueType.COUNT, "Met by at most", stored_as=SCART.qualifiedMax,
        help="No more values than this may meet the rules on values.",
        compared="met by at most {}", unit="value", aspect=_QUALIFIED),
    Constraint("required_if", ValueType.RULES, "Mandatory if", stored_as=SCART.requiredIf, rule="required-if",
        column="requiredIf", other_headings="mandatoryif requiredwhen mandatorywhen",
        compared="mandatory if {}", aspect=Aspect("not called for by another field", "lack it then", True)),
    Constraint("forbidden_if", ValueType.RULES, "Not allowed if", stored_as=SCART.forbiddenIf,
        rule="forbidden-if", column="forbiddenIf", other_headings="notallowedif forbiddenwhen prohibitedif",
        compared="not allowed if {}",
        aspect=Aspect("not ruled out by another field", "give it then", counts=True)),
    Constraint("at_least_one_of", ValueType.RULES, "At least one of", stored_as=SCART.atLeastOneOf,
        rule="at-least-one", column="atLeastOneOf", compared="at least one of {} is needed",
        aspect=Aspect("in no choice of at least one", "give none of them", True)),
    Constraint("exactly_one_of", ValueType.RULES, "Exactly one of", stored_as=SCART.exactlyOneOf,
        rule="exactly-one", column="exactlyOneOf", compared="exactly one of {} is needed",
        aspect=Aspect("in no choice of exactly one", "give none of them, or several", True)),
    Constraint("not_after", ValueType.RULES, "No later or greater than", stored_as=SCART.notAfter,
        rule="not-after", column="notAfter",
        other_headings="nolaterthan notlaterthan nogreaterthan notgreaterthan lessthanorequals",
        aspect=Aspect("compared with no other field", "have them in the other order", counts=True)),
    Constraint("is_unique", ValueType.FLAG, "No two records may share a value", stored_as=SCART.isUnique,
        rule="unique", column="unique", other_headings="isunique", compared="unique across the records",
        aspect=Aspect("free to recur in other records", "share a value", counts=True),
        stricter=Stricter.HIGHER),
    Constraint("default", ValueType.TERM, "Default", stored_as=SH.defaultValue,
        column="defaultValue", other_headings="default"),
)
# fmt: on

BY_FIELD = {each.field: each for each in CONSTRAINTS}
BY_SHACL = {each.shacl: each for each in CONSTRAINTS if each.shacl}
BY_ASPECT = {
    each.aspect: tuple(other for other in CONSTRAINTS if other.aspect == each.aspect)
    for each in CONSTRAINTS
    if each.aspect
}
#: The fields that judge each value alone. A qualified count makes them say which values to count.
PER_VALUE = tuple(each.field for each in CONSTRAINTS if each.aspect and each.aspect.is_per_value)


def of_type(*types: ValueType) -> list[Constraint]:
    return [each for each in CONSTRAINTS if each.type in types]
