"""Builds the description of an entry form from a profile."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

from vocab.derivation import flatten
from vocab.derivation.strictness import SchemaIndex
from vocab.forms import default_shapes
from vocab.forms.choices import choice_for, term_label
from vocab.forms.fields import EXAMPLE_EMAIL, MAILBOXES, Choice, Control, Field, Form, Section, ShapeForm
from vocab.model import Document, Element, Group, NodeKind, Profile, Shape, Usage, Value
from vocab.model.constraints import (
    ValueType,
    of_type,
)
from vocab.model.cross_field import ShapeRules
from vocab.model.document import in_order
from vocab.model.field_rules import FieldRules, code_list_of, elements_of, fields_of
from vocab.model.kinds import takes_text_or_things
from vocab.rdf.namespaces import DASH, DCTERMS, RDF, RDFS, SH, XSD
from vocab.rdf.terms import Literal, Term, split_iri, text_of
from vocab.rdf.xsd import DATATYPES, NUMERIC
from vocab.schemes.checks import CHECKS
from vocab.schemes.lookup import is_looked_up

#: A scheme with more values than this is searched rather than listed.
LONGEST_LIST = 30
_PROSE = frozenset({"abstract", "comment", "definition", "description", "note", "provenance", "summary"})
_DATED = frozenset(DCTERMS[name] for name in ("date", "created", "issued", "modified", "available"))
_EDITORS = {
    DASH.TextAreaEditor: Control.PARAGRAPH,
    DASH.TextAreaWithLangEditor: Control.PARAGRAPH,
    DASH.RichTextEditor: Control.PARAGRAPH,
    DASH.TextFieldEditor: Control.TEXT,
    DASH.TextFieldWithLangEditor: Control.TEXT,
    DASH.DatePickerEditor: Control.DATE,
    DASH.URIEditor: Control.LINK,
}
_YES_OR_NO = (
    Choice(Literal("true", datatype=XSD.boolean), "Yes"),
    Choice(Literal("false", datatype=XSD.boolean), "No"),
)


def describe_form(document: Document, profile: Profile, languages: Sequence[str] = ()) -> Form:
    """The form of one of a document's profiles, for a reader of `languages`."""
    document = flatten(document)
    describer = _Describer(document, languages)
    title = document.label(profile, languages)
    shapes = [describer.shape(shape, title) for shape in document.shapes_of(profile.iri)]
    stated = {shape.iri for shape in document.shapes_of(profile.iri) if shape.order is not None}
    if not stated:
        shapes = _main_first(shapes)
    # A usage may nest another profile's shape. The list grows as it is walked.
    for shape in shapes:
        for iri in dict.fromkeys(iri for field in shape.fields for iri in field.shapes):
            if all(iri != each.iri for each in shapes) and (foreign := document.get(Shape, iri)):
                shapes.append(describer.shape(foreign, document.label(foreign, languages)))
    return Form(profile.iri, title, tuple(shapes))


def entry_form(document: Document, profile: Profile, languages: Sequence[str] = ()) -> Form:
    """The form as people fill it in, where whatever a field links to can be described on the spot."""
    return describe_form(document, profile, languages).nesting_by_class(default_shapes.BY_CLASS)


def _main_first(shapes: list[ShapeForm]) -> list[ShapeForm]:
    """Imported SHACL has no order. The main shape is then the largest that no other one nests."""
    nested = {iri for shape in shapes for field in shape.fields for iri in field.shapes if iri != shape.iri}
    return sorted(shapes, key=lambda shape: (not shape.fields, shape.iri in nested, -len(shape.fields)))


def _node_kind(usage: Usage) -> NodeKind | None:
    """The kind of value that a usage states or implies. None for any."""
    if usage.node_kind or takes_text_or_things(usage) or usage.classless_kind is NodeKind.LITERAL:
        return usage.node_kind
    if usage.datatypes or usage.languages:
        return NodeKind.LITERAL
    return NodeKind.BLANK_OR_IRI if usage.classes or usage.value_shapes else None


def implied_datatypes(document: Document, usage: Usage) -> tuple[str, ...]:
    """Nobody types a datatype, so one is taken from unmodelled SHACL, or else from the usage's bounds."""
    extra, shapes = document.extra, list[Term]([usage.iri, *usage.value_shapes])
    for shape in shapes:
        lists = (*extra.objects(shape, SH["or"]), *extra.objects(shape, SH.xone))
        # DCAT-AP 3 still gives its dates by sh:shape, which checks nothing but says what is meant.
        inner = [*extra.objects(shape, SH.node), *extra.objects(shape, SH.shape)]
        inner += [each for head in lists for each in extra.members(head)]
        shapes += [each for each in dict.fromkeys(inner) if each not in shapes]
    kept = [text_of(each) for shape in shapes for each in extra.objects(shape, SH.datatype)]
    bounds = (each.stated(usage) for each in of_type(ValueType.BOUND))
    compared = [each.effective_datatype for each in bounds if each]
    return tuple(dict.fromkeys(kept or (XSD.decimal if each in NUMERIC else each for each in compared)))


def _offered(fields: Sequence[FieldRules]) -> list[FieldRules]:
    """A rule on several elements together needs no field if each of them has its own."""
    single = {field.main.element for field in fields if not field.main.alternatives}
    return [
        field
        for field in fields
        if field.main.element
        and field.summary.max_occurs != 0
        and not (field.main.alternatives and single >= elements_of(field.main))
    ]


class _Describer:
    def __init__(self, document: Document, languages: Sequence[str]) -> None:
        self._document, self._languages = document, languages
        self._schema = SchemaIndex(document)

    def shape(self, shape: Shape, title: str) -> ShapeForm:
        document = self._document
        rank = {group.iri: place for place, group in enumerate(in_order(document.all(Group).values()))}
        grouped: dict[tuple[Group, ...], list[Field]] = {}
        rules = ShapeRules.of(document, shape.iri, self._languages)
        for field in _offered(fields_of(document, shape.iri)):
            usage = self._without_idle_nesting(field.summary)
            implied = next(filter(None, (implied_datatypes(document, each) for each in field.rules)), ())
            described = replace(self._field(usage, implied), rules=tuple(rules.guidance(usage)))
            grouped.setdefault(self._group_path(usage.group), []).append(described)
        sections = tuple(
            Section(tuple(document.label(group, self._languages) for group in path), tuple(grouped[path]))
            for path in sorted(grouped, key=lambda path: [rank[group.iri] for group in path])
        )
        label = shape.label.best(self._languages)
        if not label and shape.target_classes:
            label = document.label(shape.target_classes[0], self._languages)
        below = self._schema.with_subclasses(shape.target_classes).difference(shape.target_classes)
        return ShapeForm(shape.iri, label or title, shape.target_classes, sections, tuple(sorted(below)))

    def _without_idle_nesting(self, usage: Usage) -> Usage:
        """Imported SHACL also nests shapes that stand for a code list, and shapes with nothing to fill in."""
        document = self._document
        shapes = [found for iri in usage.value_shapes if (found := document.get(Shape, iri))]
        if not (usage.nests_strictly and shapes):
            return usage
        lists = [scheme for shape in shapes if (scheme := code_list_of(document, shape))]
        if len(lists) == len(shapes):
            held = tuple(lists) if all(each in self._values for each in lists) else ()
            return replace(usage, value_shapes=(), node_kind=NodeKind.IRI, schemes=usage.schemes or held)
        return (
            usage
            if any(fields_of(document, each.iri) for each in shapes)
            else replace(usage, value_shapes=())
        )

    def _group_path(self, iri: str | None) -> tuple[Group, ...]:
        """A group and those around it, outermost first. A ring of groups is cut where it closes."""
        path: list[Group] = []
        while (group := self._document.get(Group, iri)) and group not in path:
            path.insert(0, group)
            iri = group.parent
        return tuple(path)

    def _field(self, usage: Usage, implied: tuple[str, ...]) -> Field:
        document, languages = self._document, self._languages
        schemes = document.schemes_for(usage)
        datatypes = usage.datatypes or tuple(scheme.datatype for scheme in schemes if scheme.datatype)
        datatypes = datatypes or implied
        listed = tuple(scheme.iri for scheme in schemes if scheme.iri in self._values or is_looked_up(scheme))
        stem = next((scheme.stem for scheme in schemes if scheme.stem), "")
        shapes = tuple(iri for iri in usage.value_shapes if document.get(Shape, iri))
        kind = _node_kind(usage)
        takes_iris, takes_literals, takes_blanks = (
            kind is None or kind.admits(each) for each in (NodeKind.IRI, NodeKind.LITERAL, NodeKind.BLANK)
        )
        is_mailbox = takes_iris and usage.element in MAILBOXES
        # Where a rule allows values beside the listed ones, a closed list would shut those out.
        closed = listed if len(listed) == len(schemes) and not any(map(is_looked_up, schemes)) else ()
        if choices := self._choices(usage, closed, datatypes, by_iri=takes_iris):
            control = Control.LIST
        elif listed:
            control = Control.SEARCH
        elif shapes:
            control = Control.NESTED
        elif is_mailbox:
            control = Control.TEXT
        elif not takes_literals or (stem and takes_iris):
            control = Control.LINK
        else:
            control = self._text_control(usage, datatypes)
        is_prose = control in (Control.TEXT, Control.PARAGRAPH) and not (schemes or is_mailbox)
        may_be_tagged = not datatypes or not {RDF.langString, RDFS.Literal}.isdisjoint(datatypes)
        needs_language = bool(usage.languages) or datatypes == (RDF.langString,)
        exemplary = (XSD.date,) if control is Control.DATE else datatypes
        example = stem or next((DATATYPES[each].example for each in exemplary if each in DATATYPES), "")
        if control is Control.TEXT:
            checks = filter(None, (CHECKS.get(scheme.check or "") for scheme in schemes))
            example = next((check.example for check in checks), example)
        return Field(
            usage=usage.iri,
            properties=self._properties(usage),
            label=document.label(usage, languages),
            help=" ".join(
                filter(None, (document.definition(usage, languages), usage.comment.best(languages)))
            ),
            obligation=usage.obligation,
            condition=usage.condition.best(languages),
            least=usage.least,
            most=usage.max_occurs,
            control=control,
            example=EXAMPLE_EMAIL if is_mailbox else example,
            takes_iris=takes_iris,
            takes_literals=takes_literals,
            takes_blanks=takes_blanks,
            datatypes=datatypes,
            classes=usage.classes,
            takes_language=not choices
            and (needs_language or (is_prose and may_be_tagged and not usage.pattern)),
            needs_language=needs_language,
            languages=usage.languages,
            choices=choices,
            schemes=listed,
            shapes=shapes,
            defaults=usage.required_values or (() if usage.default is None else (usage.default,)),
            hidden=self._hint(usage, DASH.hidden) == "true" or self._restates_class(usage),
            read_only=self._hint(usage, DASH.readOnly) == "true",
        )

    def _restates_class(self, usage: Usage) -> bool:
        """A DCTAP table gives a shape its class by a row. A form states that class without asking."""
        shape = self._document.get(Shape, usage.shape)
        classes = shape.target_classes if shape else ()
        return usage.element == RDF.type and len(classes) == 1 and usage.required_values == classes

    def _hint(self, usage: Usage, name: str) -> str:
        return text_of(self._document.extra.value(usage.iri, name) or "")

    def _properties(self, usage: Usage) -> tuple[str, ...]:
        properties = [usage.element or "", *usage.alternatives]
        for known in properties if usage.accepts_refinements else ():
            properties += [each for each in self._refinements.get(known, ()) if each not in properties]
        return tuple(properties)

    @cached_property
    def _refinements(self) -> dict[str, list[str]]:
        narrower = defaultdict(list)
        for iri, element in sorted(self._document.all(Element).items()):
            for broader in element.refines:
                narrower[broader].append(iri)
        return dict(narrower)

    @cached_property
    def _values(self) -> dict[str, list[Value]]:
        members = defaultdict(list)
        for value in self._document.all(Value).values():
            for scheme in value.schemes:
                members[scheme].append(value)
        return dict(members)

    def _choices(
        self, usage: Usage, schemes: Sequence[str], datatypes: Sequence[str], *, by_iri: bool
    ) -> tuple[Choice, ...]:
        document, languages = self._document, self._languages
        if usage.allowed_values:
            return tuple(Choice(term, term_label(document, term, languages)) for term in usage.allowed_values)
        if tuple(datatypes) == (XSD.boolean,):
            return _YES_OR_NO
        if sum(len(self._values[scheme]) for scheme in schemes) > LONGEST_LIST:
            return ()
        values = sorted(
            {value.iri: value for scheme in schemes for value in self._values[scheme]}.values(),
            key=lambda value: (
                value.order is None,
                value.order or 0,
                document.label(value, languages).casefold(),
            ),
        )
        return tuple(
            choice_for(document, each, languages, by_iri=by_iri, datatypes=datatypes) for each in values
        )

    def _text_control(self, usage: Usage, datatypes: Sequence[str]) -> Control:
        if asked := _EDITORS.get(self._hint(usage, DASH.editor)):
            return asked
        is_dated = DCTERMS.W3CDTF in usage.schemes or (usage.element in _DATED and not usage.pattern)
        if XSD.date in datatypes or (is_dated and not datatypes):
            return Control.DATE
        if datatypes and NUMERIC.issuperset(datatypes):
            return Control.NUMBER
        if single_line := self._hint(usage, DASH.singleLine):
            return Control.PARAGRAPH if single_line == "false" else Control.TEXT
        return Control.PARAGRAPH if split_iri(usage.element or "")[1] in _PROSE else Control.TEXT
