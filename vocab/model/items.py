"""The things that a schema document describes.

Items are immutable and name each other by IRI. A draft may lack any field: the rules on what must be
there are SHACL, in `vocab/data/document-shapes.ttl`. A tuple stands for a set unless its comment says not.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum
from typing import ClassVar, NamedTuple

from vocab.model.text import Text
from vocab.rdf.terms import Literal, Term, sort_key

_NO_TEXT = Text()


class Obligation(StrEnum):
    MANDATORY = "mandatory"
    RECOMMENDED = "recommended"
    OPTIONAL = "optional"
    CONDITIONAL = "conditional"


class Severity(StrEnum):
    ERROR = "error"
    WARNING = "warning"
    INFO = "info"

    def at_least(self, other: Severity) -> bool:
        return _GRAVEST_FIRST.index(self) <= _GRAVEST_FIRST.index(other)


_GRAVEST_FIRST = tuple(Severity)


class NodeKind(StrEnum):
    """https://www.w3.org/TR/shacl/#NodeKindConstraintComponent"""

    IRI = "IRI"
    LITERAL = "Literal"
    BLANK = "BlankNode"
    BLANK_OR_IRI = "BlankNodeOrIRI"
    IRI_OR_LITERAL = "IRIOrLiteral"
    BLANK_OR_LITERAL = "BlankNodeOrLiteral"

    def admits(self, kind: NodeKind) -> bool:
        return kind.value in self.value.split("Or")

    @classmethod
    def of(cls, kinds: Iterable[NodeKind]) -> NodeKind | None:
        """The kind that admits just these of IRI, literal and blank node. None for none of them, or all."""
        names = set(kinds)
        return next((each for each in cls if set(each.value.split("Or")) == names), None)


@dataclass(frozen=True, slots=True, kw_only=True)
class Item:
    kind: ClassVar[str]

    iri: str
    label: Text = _NO_TEXT
    definition: Text = _NO_TEXT
    #: A copy of another document's item, kept so that this one works offline. It defines nothing.
    borrowed: bool = False


@dataclass(frozen=True, slots=True, kw_only=True)
class Agency(Item):
    """A person or organisation that is responsible for element sets, schemes and profiles."""

    kind = "agency"

    homepage: str | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class Maintained(Item):
    """What an agency maintains as a unit."""

    agency: str | None = None
    version: str | None = None
    status: str | None = None
    classification: Text = _NO_TEXT
    #: Addresses of descriptions elsewhere.
    references: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True, kw_only=True)
class ElementSet(Maintained):
    kind = "set"

    namespace: str | None = None
    prefix: str | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class Element(Item):
    kind = "element"

    element_set: str | None = None
    comment: Text = _NO_TEXT
    refines: tuple[str, ...] = ()
    #: Elements that mean the same, and elements that are near in meaning. Neither bears on validation.
    equivalents: tuple[str, ...] = ()
    related: tuple[str, ...] = ()
    #: These apply to every usage that names no scheme of its own.
    schemes: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True, kw_only=True)
class Class(Item):
    kind = "class"

    element_set: str | None = None
    parents: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True, kw_only=True)
class Scheme(Maintained):
    """An encoding scheme: a list of values, or a rule. With neither it cannot be checked."""

    kind = "scheme"

    datatype: str | None = None
    #: A regular expression for the whole value.
    pattern: str | None = None
    #: What every value's IRI begins with.
    stem: str | None = None
    #: The name of a check in `vocab.schemes.checks`, such as "isbn".
    check: str | None = None
    #: Of a large scheme: how many values a registry keeps in its index, and the SHA-256 of their file.
    indexed_values: int | None = None
    index_digest: str | None = None

    @property
    def has_rule(self) -> bool:
        return bool(self.datatype or self.pattern or self.stem or self.check)


@dataclass(frozen=True, slots=True, kw_only=True)
class Value(Item):
    """One of a scheme's values. A record gives it by IRI or by one of its `spellings`."""

    kind = "value"

    schemes: tuple[str, ...] = ()
    codes: tuple[Literal, ...] = ()
    synonyms: Text = _NO_TEXT
    broader: tuple[str, ...] = ()
    order: Decimal | None = None

    @property
    def spellings(self) -> list[str]:
        """Its codes; or, if it has none, its labels."""
        return list(dict.fromkeys(each.text.strip() for each in self.codes or self.label))


@dataclass(frozen=True, slots=True, kw_only=True)
class Profile(Maintained):
    kind = "profile"

    xml_schemas: tuple[str, ...] = ()

    #: The profile that this one builds on. The document holds the pinned version as borrowed items.
    parent: str | None = None
    parent_version: str | None = None
    #: The IRI of the parent's document, by which a registry finds its latest version.
    parent_document: str | None = None
    #: The address that the pinned version was read from.
    parent_source: str | None = None
    #: The parent, and every profile that the parent builds on.
    ancestors: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True, kw_only=True)
class Shape(Item):
    """A kind of thing that a profile describes."""

    kind = "shape"

    profile: str | None = None
    target_classes: tuple[str, ...] = ()
    closed: bool = False
    order: Decimal | None = None
    #: The parent profile's shape whose usages this one inherits.
    extends: str | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class Group(Item):
    """A heading for usages, in forms and specifications."""

    kind = "group"

    profile: str | None = None
    parent: str | None = None
    order: Decimal | None = None
    #: The parent profile's group that this one stands for.
    extends: str | None = None


class CrossFieldRule(NamedTuple):
    """What ties a usage to other fields of its shape. The field of `Usage` that holds it says how."""

    #: The other fields, by their elements.
    elements: tuple[str, ...]
    #: For a condition, the values that meet it. With none, any value does.
    values: tuple[Term, ...] = ()
    #: For a choice, what a table calls it.
    name: str = ""

    @classmethod
    def of(cls, elements: Iterable[str], values: Iterable[Term] = (), name: str = "") -> CrossFieldRule:
        return cls(tuple(sorted(set(elements))), tuple(sorted(set(values), key=sort_key)), name)

    @staticmethod
    def as_set(rules: Iterable[CrossFieldRule]) -> tuple[CrossFieldRule, ...]:
        return tuple(sorted(set(rules), key=repr))


@dataclass(frozen=True, slots=True, kw_only=True)
class Usage(Item):
    """How a shape uses one element. Of several datatypes, classes, schemes or shapes, any one will do."""

    kind = "usage"

    shape: str | None = None
    element: str | None = None
    #: Other elements that a record may use in its place.
    alternatives: tuple[str, ...] = ()
    accepts_refinements: bool = False
    comment: Text = _NO_TEXT

    obligation: Obligation = Obligation.OPTIONAL
    condition: Text = _NO_TEXT
    min_occurs: int | None = None
    max_occurs: int | None = None
    #: How grave it is to break this usage's rules.
    severity: Severity = Severity.ERROR
    #: What to tell whoever breaks them.
    message: Text = _NO_TEXT
    #: It adds to the shape's main usage of the same elements, and is shown under that one.
    is_further_rule: bool = False

    node_kind: NodeKind | None = None
    datatypes: tuple[str, ...] = ()
    classes: tuple[str, ...] = ()
    #: A value of this kind need be of none of the classes.
    classless_kind: NodeKind | None = None
    schemes: tuple[str, ...] = ()
    #: The only values allowed, in the order to offer them.
    allowed_values: tuple[Term, ...] = ()
    excluded_values: tuple[Term, ...] = ()
    #: Values that must be among those given.
    required_values: tuple[Term, ...] = ()
    languages: tuple[str, ...] = ()
    unique_languages: bool = False
    #: A regular expression for the whole value.
    pattern: str | None = None
    #: A regular expression that may match any part of a value, as `sh:pattern` does, and its `sh:flags`.
    search_pattern: str | None = None
    pattern_flags: str | None = None
    excluded_pattern: str | None = None
    min_length: int | None = None
    max_length: int | None = None
    min_inclusive: Literal | None = None
    max_inclusive: Literal | None = None
    min_exclusive: Literal | None = None
    max_exclusive: Literal | None = None

    value_shapes: tuple[str, ...] = ()
    #: SHACL's own nesting, for imported shapes: any finding inside, even a warning, breaks this usage.
    nests_strictly: bool = False

    #: With either, the rules on each value bind only so many values, and other values are free.
    qualified_min: int | None = None
    qualified_max: int | None = None

    required_if: tuple[CrossFieldRule, ...] = ()
    forbidden_if: tuple[CrossFieldRule, ...] = ()
    at_least_one_of: tuple[CrossFieldRule, ...] = ()
    exactly_one_of: tuple[CrossFieldRule, ...] = ()
    #: No value may be later or greater than one of the other field's.
    not_after: tuple[CrossFieldRule, ...] = ()
    #: No two records may share a value.
    is_unique: bool = False

    default: Term | None = None
    order: Decimal | None = None
    group: str | None = None

    #: The parent profile's usage that this one restates in full, as tightly or more so.
    tightens: str | None = None

    @property
    def least(self) -> int:
        """How many values a record must give."""
        return max(self.min_occurs or 0, int(self.obligation is Obligation.MANDATORY))

    @property
    def shown_obligation(self) -> Obligation:
        """An optional field that a rule can make mandatory is conditional."""
        is_conditional = self.required_if and self.obligation is Obligation.OPTIONAL
        return Obligation.CONDITIONAL if is_conditional else self.obligation

    @property
    def is_qualified(self) -> bool:
        return self.qualified_min is not None or self.qualified_max is not None


KINDS: Mapping[str, type[Item]] = {
    each.kind: each
    for each in (Agency, Profile, Shape, Group, Usage, ElementSet, Element, Class, Scheme, Value)
}
