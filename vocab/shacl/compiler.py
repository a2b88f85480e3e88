"""The one compiler from a profile to SHACL (https://www.w3.org/TR/shacl/).

A shape keeps its IRI as a node shape, and a usage as a property shape. A rule that needs a severity or an
`sh:or` of its own goes into a facet: a further property shape, with an IRI under the usage's.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace

from vocab.derivation import flatten
from vocab.errors import LimitError
from vocab.limits import DEFAULT_LIMITS
from vocab.model import Document, Obligation, Profile, Scheme, Severity, Shape, Usage
from vocab.model.constraints import (
    BY_SHACL,
    PER_VALUE,
    Constraint,
    ValueType,
)
from vocab.model.cross_field import rules_in
from vocab.model.embedded_terms import loose_shacl
from vocab.model.field_rules import by_field
from vocab.model.kinds import takes_text_or_things
from vocab.model.mapping import SEVERITIES, STORAGE, TRUE, integer
from vocab.model.minting import child_iri
from vocab.rdf.graph import Graph
from vocab.rdf.namespaces import RDF, RDFS, SCART, SH
from vocab.rdf.patterns import escape, fault_in, whole
from vocab.rdf.terms import Literal, Term, split_iri, text_of
from vocab.schemes.checks import CHECKS, Check
from vocab.schemes.lookup import is_looked_up
from vocab.shacl.cross_field import alternative_path
from vocab.shacl.hierarchy import Hierarchy
from vocab.shacl.ill_formed import Flaw, set_flaws_aside
from vocab.shacl.import_flaws import recorded_flaws
from vocab.shacl.lint import lint
from vocab.shacl.parameters import statements_with
from vocab.shacl.structure import TARGETS, inner_shapes
from vocab.shacl.years import BOUNDS, year_choices
from vocab.wording import listing, quoted

Constraints = Mapping[str, Term]
#: Our own parameter, for a value that a scheme must list. `vocab.validation.usage_checks` runs it.
LISTED_IN = SCART.listedIn
#: Likewise for a value that must pass a check of `vocab.schemes.checks`.
PASSES = SCART.passes
#: Likewise for a value that a registry must list under a scheme.
LOOKED_UP_IN = SCART.lookedUpIn
#: The facet on which `vocab.validation.cross_field` checks a usage's cross-field rules and uniqueness.
CROSS_FIELD = "cross-field"

# Messages list a shape's constraints in this order, with counts first.
_COMPILED = sorted(BY_SHACL.values(), key=lambda each: each.type not in (ValueType.OCCURS, ValueType.COUNT))
_COUNTING = {split_iri(term)[1] for term, each in BY_SHACL.items() if each.field not in PER_VALUE}


def milder(one: Severity, other: Severity) -> Severity:
    return other if one.at_least(other) else one


def _nests_as_shacl(usage: Usage) -> bool:
    return usage.nests_strictly or usage.is_qualified


def _labelled(usages: Sequence[Usage]) -> list[Usage]:
    """Those that have an element. A finding on a further rule names the field as its main usage does."""
    labels = {rule.iri: field.main.label for field in by_field(usages) for rule in field.rules}
    return [
        replace(each, label=each.label or labels[each.iri]) if each.is_further_rule else each
        for each in usages
        if each.element
    ]


class Compiler:
    """The rules that a validator's engine runs.

    Left out are lists of scheme values and our own kind of nesting, which `vocab.validation` does faster
    and explains better than SHACL can. `StandaloneCompiler` adds them.
    """

    def __init__(
        self,
        document: Document,
        profiles: Sequence[str] | None = None,
        background: Sequence[Graph] = (),
        *,
        has_lookup: bool = False,
    ) -> None:
        self._has_lookup = has_lookup
        #: For each scheme whose values are looked up in a registry, the usages that name it.
        self.looked_up: dict[str, list[Usage]] = {}
        self.document = document = flatten(document)
        self.hierarchy = Hierarchy(document, background)
        self.graph = Graph()
        self.notes: list[str] = []
        if profiles is None:
            profiles = [each.iri for each in document.own(Profile)] or sorted(document.all(Profile))
        self.profiles = list(profiles)
        self.shapes = self._shapes_needed()
        self.usages = {iri: _labelled(document.usages_of(iri)) for iri in self.shapes}
        #: The usage behind each property shape, and which facet of it that is.
        self.facets: dict[str, tuple[Usage, str]] = {}
        #: For each qualified usage, the node shape that says which values count.
        self._qualifying: dict[str, str] = {}

        self._copy_kept()
        self._check_nesting()
        for shape in self.shapes.values():
            self._add_shape(shape)
        self._finish()
        self.flaws = set_flaws_aside(self.graph)
        self.notes = list(dict.fromkeys(self.notes))

    def all_flaws(self) -> list[Flaw]:
        """What is wrong with the profile's own SHACL, or was when it was imported."""
        flaws = [*recorded_flaws(self.document), *self.flaws, *lint(self.graph)]
        return list({each.message: each for each in flaws}.values())

    def properties_of(self, usage: Usage) -> list[str]:
        """The properties whose values a usage judges."""
        named = list(dict.fromkeys([usage.element or "", *sorted(usage.alternatives)]))
        return self.hierarchy.with_refinements(named) if usage.accepts_refinements else named

    def nested_in(self, usage: Usage) -> list[str]:
        """The shapes, one of which a usage's values follow, by our own kind of nesting."""
        return [] if _nests_as_shacl(usage) else sorted(set(usage.value_shapes) & self.shapes.keys())

    def untargeted(self) -> list[Shape]:
        """The first shape of each profile that has no target of any kind."""
        extra = self.document.extra
        if any(extra.objects(shape, target) for shape in loose_shacl(self.document) for target in TARGETS):
            return []
        return [
            shapes[0]
            for shapes in map(self.document.shapes_of, self.profiles)
            if shapes
            and not any(
                shape.target_classes or extra.objects(shape.iri, target)
                for shape in shapes
                for target in TARGETS
            )
        ]

    def _finish(self) -> None:
        """Add what needs every shape to be there."""

    def _shapes_needed(self) -> dict[str, Shape]:
        document = self.document
        waiting = [shape for profile in self.profiles for shape in document.shapes_of(profile)]
        shapes = {}
        for shape in waiting:
            if shape.iri not in shapes:
                shapes[shape.iri] = shape
                nested = [iri for usage in document.usages_of(shape.iri) for iri in usage.value_shapes]
                waiting += filter(None, (document.get(Shape, iri) for iri in nested))
        return shapes

    def _copy_kept(self) -> None:
        usages = [usage.iri for usages in self.usages.values() for usage in usages]
        kept = self.document.extra.describe(*self.shapes, *usages, *loose_shacl(self.document))
        self.graph.merge(
            triple for triple in kept if triple[1] not in SCART or triple[1] == SCART.furtherRule
        )

    def _check_nesting(self) -> None:
        inner = {shape: list(inner_shapes(self.graph, shape)) for shape in self.graph.subjects()}
        for shape, usages in self.usages.items():
            for usage in usages:
                inner.setdefault(shape, []).extend([*usage.value_shapes, *inner.pop(usage.iri, ())])
        if start := DEFAULT_LIMITS.too_deep(inner):
            cause = f"shapes are nested past the limit of {DEFAULT_LIMITS.nesting} levels"
            raise LimitError(f"The shape {quoted(self.document.label(start))}", cause)

    def _add_shape(self, shape: Shape) -> None:
        graph = self.graph
        graph.add(shape.iri, RDF.type, SH.NodeShape)
        if shape.profile in self.profiles:
            for each in self.hierarchy.with_subclasses(shape.target_classes):
                graph.add(shape.iri, SH.targetClass, each)
        targets = statements_with(graph, shape.iri, TARGETS)
        for rule in graph.objects(shape.iri, SCART.furtherRule):
            switch = statements_with(graph, shape.iri, [SH.deactivated])
            graph.update((text_of(rule), *statement) for statement in (*targets, *switch))
        graph.remove(shape.iri, SCART.furtherRule)
        if shape.closed:
            graph.add(shape.iri, SH.closed, TRUE)
            ignored = graph.value(shape.iri, SH.ignoredProperties)
            # sh:closed knows only of paths that are one property.
            choices = [found for found in map(self.properties_of, self.usages[shape.iri]) if len(found) > 1]
            allowed = [] if graph.objects(shape.iri, SH.ignoredProperties) else [RDF.type]
            allowed += [each for choice in choices for each in choice]
            if allowed:
                members = dict.fromkeys([*graph.members(ignored), *allowed])
                for cell in graph.cells(ignored) or ():
                    graph.remove(cell, RDF.first)
                    graph.remove(cell, RDF.rest)
                graph.remove(shape.iri, SH.ignoredProperties)
                graph.add(shape.iri, SH.ignoredProperties, graph.add_list(members))
        for usage in self.usages[shape.iri]:
            self._add_usage(usage)

    def _add_usage(self, usage: Usage) -> None:
        graph = self.graph
        self._add_property_shape(usage, "", usage.severity)
        if usage.is_qualified:
            self._add_qualified_counts(usage)
        for predicate, value in self._plain_constraints(usage).items():
            choices: list[Constraints] = [{predicate: value}]
            if predicate in BOUNDS and isinstance(value, Literal):
                choices += year_choices(predicate, value, usage.datatypes)
            self._require(usage, predicate.rpartition("#")[2], choices)
        graph.update((usage.iri, SH.hasValue, value) for value in usage.required_values)
        if usage.obligation is Obligation.RECOMMENDED and not usage.least:
            facet = self._add_property_shape(usage, "recommended", milder(usage.severity, Severity.WARNING))
            graph.add(facet, SH.minCount, integer(1))
        is_conditional = usage.condition or usage.obligation is Obligation.CONDITIONAL
        if is_conditional and not (usage.required_if or usage.least):
            self._note(usage, "its condition is in words, and is not checked")
        if usage.is_unique or rules_in([usage]):
            self._add_cross_field_rules(usage)
        datatypes: list[Constraints] = [
            {SH.nodeKind: SH.Literal} if each == RDFS.Literal else {SH.datatype: each}
            for each in sorted(usage.datatypes)
        ]
        classes = self._class_choices(usage)
        if classes and usage.classless_kind:
            classes.append({SH.nodeKind: SH[usage.classless_kind]})
        if takes_text_or_things(usage):
            datatypes.append({SH.nodeKind: SH.BlankNodeOrIRI})
            classes += [{SH.nodeKind: SH.Literal}] if classes else []
        self._require(usage, "datatype", datatypes)
        self._require(usage, "class", classes)
        self._add_schemes(usage)
        self._add_searches_and_exclusions(usage)
        if _nests_as_shacl(usage):
            self._require(usage, "node", [{SH.node: each} for each in sorted(usage.value_shapes)])

    def _add_cross_field_rules(self, usage: Usage) -> None:
        # A stated minimum has an engine look at the facet even where the record gives no value.
        self.graph.add(self._add_property_shape(usage, CROSS_FIELD, usage.severity), SH.minCount, integer(0))

    def _add_searches_and_exclusions(self, usage: Usage) -> None:
        graph = self.graph
        if pattern := self._pattern(usage, usage.search_pattern, str, usage.pattern_flags or ""):
            flags = {SH.flags: Literal(usage.pattern_flags)} if usage.pattern_flags else {}
            self._require(usage, "search", [{SH.pattern: pattern, **flags}])
        if pattern := self._pattern(usage, usage.excluded_pattern, str):
            self._require(usage, "not-pattern", [{SH["not"]: graph.add_blank({SH.pattern: pattern})}])
        if usage.excluded_values:
            listed = graph.add_blank({SH["in"]: graph.add_list(usage.excluded_values)})
            self._require(usage, "not-in", [{SH["not"]: listed}])

    def _add_qualified_counts(self, usage: Usage) -> None:
        facet = self._add_property_shape(usage, "qualified", usage.severity)
        counts = {SH.qualifiedMinCount: usage.qualified_min, SH.qualifiedMaxCount: usage.qualified_max}
        self.graph.update((facet, name, integer(n)) for name, n in counts.items() if n is not None)
        self._qualifying[usage.iri] = self.graph.add_blank({RDF.type: SH.NodeShape})
        self.graph.add(facet, SH.qualifiedValueShape, self._qualifying[usage.iri])

    def _plain_constraints(self, usage: Usage) -> Constraints:
        return {each.shacl: value for each in _COMPILED if (value := self._parameter(usage, each))}

    def _parameter(self, usage: Usage, constraint: Constraint) -> Term | None:
        """The value of a constraint's SHACL parameter, if one statement can give it."""
        value = (constraint.effective or constraint.stated)(usage)
        if value is None or constraint.type in (ValueType.LINKS, ValueType.TERM_SET):
            return None
        match constraint.type:
            case ValueType.TERM_LIST:
                return self.graph.add_list(value)
            case ValueType.LANGUAGES:
                return self.graph.add_list(map(Literal, sorted(value)))
            case ValueType.PATTERN:
                return self._pattern(usage, value)
        return STORAGE[constraint.type][0].write(value)

    def _class_choices(self, usage: Usage) -> list[Constraints]:
        return [{SH["class"]: each} for each in sorted(usage.classes)]

    def _add_schemes(self, usage: Usage) -> None:
        schemes = self.document.schemes_for(usage)
        listed = [scheme for scheme in schemes if self.document.values_of(scheme.iri)]
        rules = [self._rule_of(usage, scheme) for scheme in schemes if scheme.has_rule]
        remote = [scheme for scheme in schemes if is_looked_up(scheme)]
        if remote and not self._has_lookup:
            names = listing(map(self.document.label, remote))
            self._note(usage, f"its values were not checked against {names}, whose list only a registry has")
        elif unknown := [each for each in schemes if not each.has_rule and each not in (*listed, *remote)]:
            names = listing(map(self.document.label, unknown))
            self._note(usage, f"its values were not checked against {names}, which gives no list and no rule")
        elif all(rules):
            rules += [choice for scheme in listed for choice in self._list_choices(scheme)]
            for scheme in remote:
                rules.append({LOOKED_UP_IN: scheme.iri})
                self.looked_up.setdefault(scheme.iri, []).append(usage)
            self._require(usage, "scheme", rules, apart=True)

    def _rule_of(self, usage: Usage, scheme: Scheme) -> Constraints:
        rule: dict[str, Term] = {SH.datatype: scheme.datatype} if scheme.datatype else {}
        if pattern := self._pattern(usage, scheme.pattern):
            rule[SH.pattern] = pattern
        if scheme.stem:
            stem: dict[str, Term] = {SH.nodeKind: SH.IRI, SH.pattern: Literal("^" + escape(scheme.stem))}
            rule = {**rule, SH.node: self.graph.add_blank(stem)} if rule else stem
        if check := CHECKS.get(scheme.check or ""):
            return self._with_check(usage, rule, check)
        if scheme.check:
            self._note(
                usage, f"this SCART does not know the check {quoted(scheme.check)}, and did not run it"
            )
        return rule

    def _with_check(self, usage: Usage, rule: Constraints, check: Check) -> Constraints:
        return {**rule, PASSES: Literal(check.name)}

    def _list_choices(self, scheme: Scheme) -> list[Constraints]:
        return [{LISTED_IN: scheme.iri}]

    def _pattern(
        self, usage: Usage, pattern: str | None, as_shacl: Callable[[str], str] = whole, flags: str = ""
    ) -> Literal | None:
        if not pattern:
            return None
        if fault := fault_in(pattern, flags) or fault_in(as_shacl(pattern), flags):
            self._note(usage, f"the pattern {quoted(pattern)} is faulty ({fault}), and is not checked")
            return None
        return Literal(as_shacl(pattern))

    def _require(
        self, usage: Usage, facet: str, choices: Sequence[Constraints], *, apart: bool = False
    ) -> None:
        """Have each value meet one of `choices`: on the usage's own shape if it can, or else on a facet."""
        graph = self.graph
        if choices and usage.is_qualified and facet not in _COUNTING:
            one = graph.add_blank(choices[0] if len(choices) == 1 else {SH["or"]: self._any_of(choices)})
            graph.add(self._qualifying[usage.iri], SH.node, one)
        elif len(choices) == 1:
            held = graph.properties(usage.iri)
            clashes = any(each in held or (each == SH.pattern and SH.flags in held) for each in choices[0])
            shape = self._add_property_shape(usage, facet, usage.severity) if apart or clashes else usage.iri
            graph.update((shape, predicate, value) for predicate, value in choices[0].items())
        elif choices:
            shape = self._add_property_shape(usage, facet, usage.severity)
            graph.add(shape, SH["or"], self._any_of(choices))

    def _any_of(self, choices: Iterable[Constraints]) -> str:
        return self.graph.add_list(map(self.graph.add_blank, choices))

    def _add_property_shape(self, usage: Usage, facet: str, severity: Severity) -> str:
        iri = self._add_facet(usage, facet, severity)
        self.graph.add(iri, SH.path, alternative_path(self.graph, self.properties_of(usage)))
        return iri

    def _add_facet(self, usage: Usage, facet: str, severity: Severity) -> str:
        """A property shape that has no path yet."""
        graph, iri = self.graph, child_iri(usage.iri, f"_{facet}") if facet else usage.iri
        self.facets[iri] = usage, facet
        graph.add(usage.shape or "", SH.property, iri)
        graph.add(iri, RDF.type, SH.PropertyShape)
        if severity is not Severity.ERROR:
            graph.add(iri, SH.severity, SEVERITIES[severity])
        graph.update((iri, SH.message, each) for each in usage.message)
        graph.update([(iri, SH.deactivated, each) for each in graph.objects(usage.iri, SH.deactivated)])
        return iri

    def _note(self, usage: Usage, remark: str) -> None:
        self.notes.append(f"{self.document.label(usage)}: {remark}.")
