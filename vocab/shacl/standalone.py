"""Compiles a profile to SHACL that any validator can run with no reasoner, with hints for forms."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from vocab.model import (
    CrossFieldRule,
    Document,
    Element,
    Group,
    NodeKind,
    Profile,
    Scheme,
    Severity,
    Shape,
    Usage,
)
from vocab.model.constraints import BY_FIELD
from vocab.model.cross_field import ShapeRules, condition_text, rules_in
from vocab.model.kinds import node_kind_of
from vocab.model.mapping import TRUE, decimal, write_rule
from vocab.model.value_classes import value_classes
from vocab.rdf.graph import Graph
from vocab.rdf.namespaces import DASH, DCTERMS, OWL, RDF, RDFS, REG, SCART, SH, SKOS, XSD, compact
from vocab.rdf.patterns import escape, fault_in, portable, whole
from vocab.rdf.terms import Literal, Term, split_iri, text_of
from vocab.rdf.xsd import DATATYPES
from vocab.schemes.checks import Check
from vocab.shacl.compiler import Compiler, Constraints
from vocab.shacl.cross_field import RuleWriter, digest_of
from vocab.shacl.nesting import SeverityTwins
from vocab.wording import listing

# rdflib has no parser for these, so pySHACL takes any text that claims to be one.
_UNCHECKED = {XSD.gYear, XSD.gYearMonth, XSD.gMonth, XSD.gMonthDay, XSD.gDay, XSD.dateTimeStamp}
_EDITORS = {
    XSD.boolean: DASH.BooleanSelectEditor,
    XSD.date: DASH.DatePickerEditor,
    XSD.dateTime: DASH.DateTimePickerEditor,
    RDF.langString: DASH.TextFieldWithLangEditor,
}
_LONGEST_DROP_DOWN = 50


@dataclass(slots=True)
class CompiledProfile:
    graph: Graph
    #: What the SHACL does not check, or checks only nearly.
    notes: list[str] = field(default_factory=list)


def compile_shacl(document: Document, profiles: Sequence[str] | None = None) -> CompiledProfile:
    """SHACL that any validator can run as it is, for these profiles or else for all of the document's."""
    compiler = StandaloneCompiler(document, profiles)
    return CompiledProfile(compiler.graph, [*compiler.notes, *(flaw.message for flaw in compiler.flaws)])


class StandaloneCompiler(Compiler):
    def _finish(self) -> None:
        for profile in filter(None, (self.document.get(Profile, iri) for iri in self.profiles)):
            self._describe_profile(profile)
        for shape in self.shapes.values():
            self._state(shape.iri, RDFS.label, shape.label)
            self._state(shape.iri, RDFS.comment, shape.definition)
            self._state(shape.iri, SH.order, [] if shape.order is None else [decimal(shape.order)])
            for usage in self.usages[shape.iri]:
                self._add_form_hints(usage)
                self._add_lexical_rules(usage)
        self._add_nesting()
        for shape in self.untargeted():
            self._add_nearest_target(shape)
        self._make_patterns_portable()
        for iri in (each for each in self.facets if self.graph.objects(each, REG.uses)):
            self.graph.add(iri, SCART.digest, digest_of(self.graph, iri))

    def _add_cross_field_rules(self, usage: Usage) -> None:
        graph, rules = self.graph, ShapeRules.of(self.document, usage.shape)
        writer = RuleWriter(graph, rules, self.properties_of)
        for number, held in enumerate(rules_in([usage]), 1):
            facet = self._add_rule_facet(usage, f"rule-{number}", rules.sentence(held))
            writer.add_rule(facet, held)
            # An import has no schemes to tell it the other ways in which a value may be given.
            values = (
                each for iri in held.rule.elements for each in rules.values_meant(iri, held.rule.values)
            )
            stated = CrossFieldRule.of(held.rule.elements, values, held.rule.name)
            graph.add(facet, BY_FIELD[held.kind].predicate, write_rule(graph, stated))
            if graph.objects(facet, SH.sparql):
                self._note(
                    usage, "its order is stated in SPARQL, which a validator of SHACL Core passes over"
                )
        if usage.is_unique:
            facet = self._add_rule_facet(usage, "unique", "Unique across the records.")
            classes = self.hierarchy.with_subclasses(self.shapes[usage.shape or ""].target_classes)
            writer.add_uniqueness(facet, usage, classes)
            graph.add(facet, SCART.isUnique, TRUE)
            among = "within one graph at a time" + ("" if classes else ", among all that have the element")
            self._note(usage, f"plain SHACL finds a shared value only {among}")

    def _add_rule_facet(self, usage: Usage, name: str, sentence: str) -> str:
        facet = self._add_facet(usage, name, usage.severity)
        self.graph.add(facet, REG.uses, usage.element or "")
        if not usage.message:
            self.graph.add(facet, SH.message, Literal(f"{self.document.label(usage)}: {sentence}", "en"))
        return facet

    def _add_nesting(self) -> None:
        twins = SeverityTwins(self)
        for usages in self.usages.values():
            for usage in filter(self.nested_in, usages):
                for severity in filter(usage.severity.at_least, twins.severities):
                    facet = self._add_property_shape(usage, f"nested-{severity}", severity)
                    self.graph.add(facet, SH["or"], twins.choice(usage, severity))

    def _add_facet(self, usage: Usage, facet: str, severity: Severity) -> str:
        iri = super()._add_facet(usage, facet, severity)
        if facet:
            self.graph.add(iri, DASH.hidden, TRUE)
        return iri

    def _with_check(self, usage: Usage, rule: Constraints, check: Check) -> Constraints:
        if check.beyond_pattern:
            remark = f"plain SHACL tests the form of {check.noun}, and cannot test {check.beyond_pattern}"
            self._note(usage, remark)
            self.graph.add(usage.iri, RDFS.comment, Literal(f"P{remark[1:]}.", "en"))
        form: Constraints = {SH.pattern: Literal(whole(check.pattern))}
        return {SH["and"]: self._any_of([rule, form])} if rule else form

    def _list_choices(self, scheme: Scheme) -> list[Constraints]:
        values = self.document.values_of(scheme.iri)
        choices: list[Constraints] = [{SH["in"]: self.graph.add_list(value.iri for value in values)}]
        if spellings := sorted({spelling for value in values for spelling in value.spellings}):
            pattern = f"^({'|'.join(map(escape, spellings))})$"
            choices.append({SH.nodeKind: SH.Literal, SH.pattern: Literal(pattern)})
        return choices

    def _make_patterns_portable(self) -> None:
        graph = self.graph
        for shape in graph.subjects(SH.pattern):
            for pattern in list(graph.objects(shape, SH.pattern)):
                is_plain_text = "q" in text_of(graph.value(shape, SH.flags) or "")
                if isinstance(pattern, Literal) and not is_plain_text and not fault_in(pattern.text):
                    graph.remove(shape, SH.pattern, pattern)
                    graph.add(shape, SH.pattern, Literal(portable(pattern.text)))

    @cached_property
    def _value_classes(self) -> dict[str, set[Term]]:
        return value_classes(self.document)

    def _class_choices(self, usage: Usage) -> list[Constraints]:
        """Records state neither the class hierarchy nor the classes of a scheme's values."""
        classes = set(self.hierarchy.with_subclasses(usage.classes))
        known = sorted(iri for iri, held in self._value_classes.items() if classes & held) if classes else []
        choices: list[Constraints] = [{SH["class"]: each} for each in sorted(classes)]
        return [*choices, {SH["in"]: self.graph.add_list(known)}] if known else choices

    def _add_lexical_rules(self, usage: Usage) -> None:
        graph = self.graph
        schemes = self.document.schemes_for(usage)
        for datatype in sorted(_UNCHECKED & {*usage.datatypes, *(each.datatype for each in schemes)}):
            facet = self._add_property_shape(usage, split_iri(datatype)[1], usage.severity)
            other_type = {SH["not"]: graph.add_blank({SH.datatype: datatype})}
            well_formed = {SH.pattern: Literal(whole(DATATYPES[datatype].pattern))}
            graph.add(facet, SH["or"], self._any_of([other_type, well_formed]))

    def _describe_profile(self, profile: Profile) -> None:
        self.graph.add(profile.iri, RDF.type, OWL.Ontology)
        self._state(profile.iri, DCTERMS.title, profile.label)
        self._state(profile.iri, DCTERMS.description, profile.definition)
        self._state(profile.iri, DCTERMS.publisher, filter(None, [profile.agency]))
        self._state(profile.iri, OWL.versionInfo, map(Literal, filter(None, [profile.version])))
        for agency in self.document.find(profile.agency or ""):
            self._state(agency.iri, RDFS.label, agency.label)

    def _add_form_hints(self, usage: Usage) -> None:
        document, iri = self.document, usage.iri
        element = document.get(Element, usage.element) or usage
        self._state(iri, SH.name, usage.label or element.label)
        self._state(iri, SH.description, usage.definition or usage.comment or element.definition)
        if condition := condition_text(usage):
            self.graph.add(iri, SKOS.scopeNote, Literal(condition))
        self._state(iri, SH.order, [] if usage.order is None else [decimal(usage.order)])
        self._state(iri, SH.defaultValue, filter(None, [usage.default]))
        self._state(iri, DASH.editor, filter(None, [self._editor(usage)]))
        member, group = iri, document.get(Group, usage.group)
        while group and (member, SH.group, group.iri) not in self.graph:
            self.graph.add(member, SH.group, group.iri)
            self.graph.add(group.iri, RDF.type, SH.PropertyGroup)
            self._state(group.iri, RDFS.label, group.label)
            self._state(group.iri, SH.order, [] if group.order is None else [decimal(group.order)])
            member, group = group.iri, document.get(Group, group.parent)

    def _editor(self, usage: Usage) -> str | None:
        if self.graph.objects(usage.iri, DASH.editor):
            return None
        schemes = self.document.schemes_for(usage)
        if choices := len(usage.allowed_values) or sum(len(self.document.values_of(s.iri)) for s in schemes):
            return DASH.EnumSelectEditor if choices <= _LONGEST_DROP_DOWN else DASH.AutoCompleteEditor
        if usage.value_shapes:
            return DASH.DetailsEditor
        if node_kind_of(usage) is NodeKind.IRI:
            return DASH.URIEditor
        if usage.languages:
            return DASH.TextFieldWithLangEditor
        return _EDITORS.get(usage.datatypes[0]) if len(usage.datatypes) == 1 else None

    def _add_nearest_target(self, shape: Shape) -> None:
        def used_by(iris: Iterable[str]) -> set[str]:
            return {each for iri in iris for usage in self.usages[iri] for each in self.properties_of(usage)}

        own = used_by([shape.iri])
        telling = sorted(own - used_by(self.shapes.keys() - {shape.iri}) - {RDF.type} or own)
        self._state(shape.iri, SH.targetSubjectsOf, telling)
        self.notes.append(
            "The profile names no target class, and SHACL cannot target whatever is at top level. "
            f'"{self.document.label(shape)}" targets anything that has '
            f"{listing(map(compact, telling), 'or') or 'one of its elements'} instead."
        )

    def _state(self, subject: str, predicate: str, values: Iterable[Term]) -> None:
        self.graph.update((subject, predicate, value) for value in values)
