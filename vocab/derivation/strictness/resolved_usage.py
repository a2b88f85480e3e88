"""Resolves a usage against its document: the values of its schemes, and the hierarchies."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from vocab.model import Class, Document, Element, Item, NodeKind, Scheme, Shape, Usage, Value
from vocab.model.cross_field import ShapeRules
from vocab.model.field_rules import fields_of
from vocab.model.kinds import node_kind_of, takes_text_or_things
from vocab.model.value_classes import value_classes
from vocab.rdf.namespaces import compact
from vocab.rdf.patterns import fault_in
from vocab.rdf.terms import Literal, Term
from vocab.schemes.checks import CHECKS
from vocab.schemes.lookup import is_looked_up
from vocab.wording import printable, quoted

ANY_KIND = frozenset({NodeKind.IRI, NodeKind.LITERAL, NodeKind.BLANK})


class SchemaIndex:
    """A document that does not change meanwhile, indexed, and the languages of whoever reads about it."""

    def __init__(self, document: Document, languages: Sequence[str] = ()) -> None:
        self.document = document
        self.languages = languages
        self._terms: dict[str, frozenset[Term]] = {}

    def label(self, item: Item | str) -> str:
        return printable(self.document.label(item, self.languages))

    def name(self, term: Term) -> str:
        """A value as a reader knows it."""
        if isinstance(term, Literal):
            return quoted(term.text) + (f" ({term.language})" if term.language else "")
        return self.label(term) if term in self.document else printable(compact(term))

    def values(self, scheme: str) -> Sequence[Value]:
        return self._values.get(scheme, ())

    def terms(self, scheme: str) -> frozenset[Term]:
        """Every way in which a record may give one of a scheme's listed values."""
        if scheme not in self._terms:
            values = self.values(scheme)
            spelled = (Literal(text) for value in values for text in value.spellings)
            self._terms[scheme] = frozenset([*(value.iri for value in values), *spelled])
        return self._terms[scheme]

    def is_checked(self, scheme: Scheme) -> bool:
        if (scheme.pattern and fault_in(scheme.pattern)) or (scheme.check and scheme.check not in CHECKS):
            return False
        return scheme.has_rule or is_looked_up(scheme) or bool(self.values(scheme.iri))

    def instances(self, classes: frozenset[str]) -> set[str]:
        """The listed values that count as instances, though no record says that they are."""
        return {iri for iri, held in self._value_classes.items() if classes & held}

    def with_subclasses(self, classes: Iterable[str]) -> frozenset[str]:
        return _with_narrower(classes, self._subclasses)

    def with_refinements(self, elements: Iterable[str]) -> frozenset[str]:
        return _with_narrower(elements, self._refinements)

    @cached_property
    def _value_classes(self) -> Mapping[str, set[Term]]:
        return value_classes(self.document)

    @cached_property
    def _values(self) -> Mapping[str, list[Value]]:
        index = defaultdict(list)
        for value in self.document.all(Value).values():
            for scheme in value.schemes:
                index[scheme].append(value)
        return index

    @cached_property
    def _subclasses(self) -> Mapping[str, list[str]]:
        return _inverted((each.iri, each.parents) for each in self.document.all(Class).values())

    @cached_property
    def _refinements(self) -> Mapping[str, list[str]]:
        return _inverted((each.iri, each.refines) for each in self.document.all(Element).values())


def _inverted(broader: Iterable[tuple[str, Sequence[str]]]) -> Mapping[str, list[str]]:
    narrower = defaultdict(list)
    for iri, parents in broader:
        for parent in parents:
            narrower[parent].append(iri)
    return narrower


def _with_narrower(iris: Iterable[str], narrower: Mapping[str, list[str]]) -> frozenset[str]:
    found = set(iris)
    waiting = list(found)
    for iri in waiting:
        waiting += [each for each in narrower.get(iri, ()) if each not in found]
        found.update(narrower.get(iri, ()))
    return frozenset(found)


@dataclass(frozen=True)
class ResolvedUsage:
    """A usage, with the index of the document that it is in."""

    usage: Usage
    schema: SchemaIndex
    #: What the shapes that it nests are called in the profile that it is compared with.
    counterparts: Mapping[str, str] = field(default_factory=dict, compare=False)

    def relaxed(self) -> ResolvedUsage:
        """A usage of the same elements that every record meets."""
        bare = Usage(
            iri=self.usage.iri,
            element=self.usage.element,
            alternatives=self.usage.alternatives,
            accepts_refinements=self.usage.accepts_refinements,
        )
        # Not even the element's own schemes apply.
        return replace(self, usage=bare, schema=SchemaIndex(Document(self.schema.document.iri)))

    def unqualified(self) -> ResolvedUsage:
        """A usage that asks of every value what this one asks of some."""
        return replace(self, usage=replace(self.usage, qualified_min=None, qualified_max=None))

    @cached_property
    def properties(self) -> frozenset[str]:
        """The elements whose values it counts and checks."""
        named = [iri for iri in (self.usage.element, *self.usage.alternatives) if iri]
        return self.schema.with_refinements(named) if self.usage.accepts_refinements else frozenset(named)

    @cached_property
    def shape_rules(self) -> ShapeRules:
        document, shape = self.schema.document, self.schema.document.get(Shape, self.usage.shape)
        # A derived shape has its parent's fields too.
        iris = (self.usage.shape, shape and shape.extends)
        usages = [each for iri in iris if iri for field in fields_of(document, iri) for each in field.rules]
        return ShapeRules(document, usages, self.schema.languages)

    def other(self, element: str) -> frozenset[str]:
        """The elements by which a record may give another field of the same shape."""
        return ResolvedUsage(self.shape_rules.usage(element), self.schema).properties

    @cached_property
    def schemes(self) -> list[Scheme]:
        return self.schema.document.schemes_for(self.usage)

    @property
    def checks_schemes(self) -> bool:
        """Any one of its schemes will do, so one that cannot be checked lets every value pass."""
        return bool(self.schemes) and all(map(self.schema.is_checked, self.schemes))

    @property
    def nested(self) -> frozenset[str]:
        return frozenset(self.counterparts.get(iri, iri) for iri in self.usage.value_shapes)

    @property
    def is_mixed(self) -> bool:
        """Whether its datatypes are for text only, and its classes for the other values."""
        return takes_text_or_things(self.usage)

    @property
    def stated_kinds(self) -> frozenset[NodeKind]:
        """The kinds of value that its node kind admits. Nesting, with nothing else said, refuses text."""
        kind = node_kind_of(self.usage)
        return frozenset(filter(kind.admits, ANY_KIND)) if kind else ANY_KIND

    @property
    def classless_kinds(self) -> frozenset[NodeKind]:
        """The kinds of value that need be of none of its classes."""
        kind = self.usage.classless_kind
        text = {NodeKind.LITERAL} if self.is_mixed else set()
        return frozenset(filter(kind.admits, ANY_KIND) if kind else ()).union(text)

    @property
    def kinds(self) -> frozenset[NodeKind]:
        """The kinds of value that can pass all its rules."""
        usage, kinds = self.usage, self.stated_kinds
        if usage.languages or (usage.datatypes and not self.is_mixed):
            kinds &= {NodeKind.LITERAL}
        if usage.classes and NodeKind.LITERAL not in self.classless_kinds:
            kinds -= {NodeKind.LITERAL}
        if usage.allowed_values:
            kinds &= {
                NodeKind.LITERAL if isinstance(term, Literal) else NodeKind.IRI
                for term in usage.allowed_values
            }
        return kinds
