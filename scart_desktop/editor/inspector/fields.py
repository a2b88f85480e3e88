"""Which fields the inspector shows for each kind of item, in what words, and with which editor."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import Any, NamedTuple

from scart_desktop.editor.inspector.cross_field import CrossFieldEditor
from scart_desktop.editor.inspector.editors import ChoiceEditor, Editor, FlagEditor, LeastEditor, TypedEditor
from scart_desktop.editor.inspector.links import LinksEditor
from scart_desktop.editor.inspector.rules import FurtherRuleButton, ShaclEditor
from scart_desktop.editor.inspector.text import TextEditor
from scart_desktop.editor.outline.usage_cells import NODE_KINDS, datatype_name
from vocab.editing import field_input
from vocab.editing.drop_plan import lies_under
from vocab.editing.fields import EditError
from vocab.editing.profile_drops import profile_around
from vocab.model import (
    Agency,
    Class,
    Element,
    ElementSet,
    Group,
    Item,
    Obligation,
    Profile,
    Scheme,
    Severity,
    Shape,
    Usage,
    Value,
)
from vocab.model.constraints import (
    BY_FIELD,
    ValueType,
)
from vocab.model.cross_field import RULE_KINDS
from vocab.rdf.namespaces import RDF, XSD
from vocab.rdf.terms import Literal, Term, sort_key
from vocab.schemes.checks import CHECKS


class Field(NamedTuple):
    name: str
    label: str
    editor: Callable[..., Editor]
    help: str = ""
    #: Two such fields in a row stand side by side.
    is_narrow: bool = False


class Section(NamedTuple):
    #: "" for the first, which is always open.
    title: str
    fields: tuple[Field, ...]
    starts_open: bool = False


_DATATYPES = (
    RDF.langString,
    *(XSD[name] for name in ("string", "date", "gYearMonth", "gYear", "dateTime", "time", "duration")),
    *(XSD[name] for name in ("integer", "nonNegativeInteger", "decimal", "boolean", "anyURI", "language")),
)


def _typed(
    read: Callable[[str], Any], show: Callable[[Any], str] = str, **options: Any
) -> Callable[..., Editor]:
    return partial(TypedEditor, read=lambda text, _: read(text), show=lambda value, _: show(value), **options)


def _plain(example: str = "") -> Callable[..., Editor]:
    return _typed(lambda text: text.strip() or None, example=example)


def _one_of(choices: Mapping[Any, str]) -> Callable[..., Editor]:
    return partial(ChoiceEditor, choices=lambda _: choices)


def _usage(editor: Editor) -> Usage:
    assert isinstance(editor.item, Usage)
    return editor.item


def _read_terms(text: str, editor: Editor) -> Any:
    kind = BY_FIELD[editor.name].type
    held = editor.value if kind is not ValueType.TERM else [] if editor.value is None else [editor.value]
    terms = field_input.read_terms(text, _usage(editor), editor.session.document.prefixes(), held)
    if kind is ValueType.TERM:
        return next(iter(terms), None)
    return terms if kind is ValueType.TERM_LIST else tuple(sorted(terms, key=sort_key))


def _show_terms(held: Term | tuple[Term, ...], editor: Editor) -> str:
    terms, prefixes = [held] if isinstance(held, str | Literal) else held, editor.session.document.prefixes()
    return "\n".join(field_input.show_term(term, prefixes) for term in terms)


def _read_prefix(text: str) -> str | None:
    prefix = text.strip().removesuffix(":")
    if prefix and not (prefix.isascii() and prefix[0].isalpha() and prefix.replace("-", "").isalnum()):
        raise EditError("A prefix is a short word of letters and digits, such as lib.")
    return prefix or None


def _named(editor: Editor, items: Iterable[Item]) -> dict[str, str]:
    return {item.iri: editor.session.label(item) for item in items}


def _shapes(editor: Editor) -> dict[str, str]:
    document = editor.session.document
    profile = profile_around(document, editor.item)
    return _named(editor, document.shapes_of(profile.iri) if profile else ())


def _groups(editor: Editor) -> Mapping[Any, str]:
    document, item = editor.session.document, editor.item
    profile = profile_around(document, item)
    groups = document.groups_of(profile.iri) if profile else ()
    outside = (group for group in groups if not lies_under(document, group, "parent", [item.iri]))
    return {None: "None"} | _named(editor, outside)


def _sets(editor: Editor) -> dict[str, str]:
    sets = editor.session.document.all(ElementSet).values()
    return _named(editor, (each for each in sets if not each.borrowed or each.iri == editor.value))


def _datatypes(editor: Editor) -> dict[str, str]:
    held = (editor.value,) if isinstance(editor.value, str) else editor.value or ()
    return {iri: datatype_name(iri) for iri in (*_DATATYPES, *held)}


def _obligations(editor: Editor) -> dict[Obligation, str]:
    names = {each: each.title() for each in Obligation}
    return (
        names | {Obligation.OPTIONAL: "Optional, except by a rule"} if _usage(editor).required_if else names
    )


_CHECKS = {name: check.label for name, check in CHECKS.items()}
_PROSE = partial(TextEditor, is_long=True)
_ADDRESSES = _typed(field_input.read_iris, "\n".join, example="One address a line", is_long=True)
_TERM = partial(TypedEditor, read=_read_terms, show=_show_terms)
_TERMS = partial(_TERM, is_long=True, example="One value a line")
_EDITORS: Mapping[ValueType, Callable[..., Editor]] = {
    ValueType.OBLIGATION: partial(ChoiceEditor, choices=_obligations),
    ValueType.PROSE: TextEditor,
    ValueType.OCCURS: _typed(field_input.read_count, example="any number"),
    ValueType.NODE_KIND: _one_of({None: "Anything"} | NODE_KINDS),
    ValueType.LINKS: LinksEditor,
    ValueType.TERM: _TERM,
    ValueType.TERM_LIST: _TERMS,
    ValueType.TERM_SET: _TERMS,
    ValueType.LANGUAGES: _typed(field_input.read_languages, ", ".join, example="such as en, de"),
    ValueType.FLAG: FlagEditor,
    ValueType.PATTERN: _typed(lambda text: text or None),
    ValueType.COUNT: _typed(field_input.read_count),
    ValueType.BOUND: partial(
        TypedEditor,
        read=lambda text, editor: field_input.read_bound(text, _usage(editor)),
        show=lambda bound, _: bound.text,
    ),
}
_OWN_EDITORS: Mapping[str, Callable[..., Editor]] = {
    "min_occurs": LeastEditor,
    "classless_kind": _one_of({None: "Nothing: every value needs one"} | NODE_KINDS),
    "datatypes": partial(LinksEditor, choices=_datatypes),
    "value_shapes": partial(LinksEditor, choices=_shapes),
}


def _constraint(name: str) -> Field:
    row = BY_FIELD[name]
    is_narrow = row.type in (ValueType.OCCURS, ValueType.COUNT, ValueType.BOUND)
    return Field(name, row.label, _OWN_EDITORS.get(name, _EDITORS[row.type]), row.help, is_narrow)


_OCCURRENCE = ("obligation", "condition", "min_occurs", "max_occurs")
_VALUES = ("schemes", "node_kind", "datatypes", "value_shapes", "classes", "allowed_values", "default")
_RARE = (
    "required_values",
    "excluded_values",
    "classless_kind",
    "qualified_min",
    "qualified_max",
    "nests_strictly",
)
_PLACED = {*_OCCURRENCE, *_VALUES, *_RARE, *RULE_KINDS, "is_unique"}
_ACROSS = (
    Field("required_if", "Rules with other fields", CrossFieldEditor, "Conditions, choices and comparisons."),
    _constraint("is_unique"),
)
_PATTERN, _SCHEMES = _constraint("pattern"), _constraint("schemes")
_LABEL, _DEFINITION = Field("label", "Label", TextEditor), Field("definition", "Definition", _PROSE)
_COMMENT = Field("comment", "Guidance", _PROSE, "Advice for those who enter values.")
_IN_SET = Field("element_set", "Element set", partial(ChoiceEditor, choices=_sets))
_TITLED = (
    Field("label", "Title", TextEditor),
    Field("definition", "Description", _PROSE),
    Field("version", "Version", _plain("such as 1.0"), is_narrow=True),
    Field("status", "Status", _plain("such as draft"), is_narrow=True),
)
_CATALOGUED = (
    Field("classification", "Subject", TextEditor, "Words by which others may find it."),
    Field("references", "Described at", _ADDRESSES),
)

#: What a shape says of its records. A flat profile shows this as its own.
RECORDS = Section(
    "Records",
    (
        Field(
            "target_classes",
            "Applies to the classes",
            LinksEditor,
            "With none, to whatever a file describes.",
        ),
        Field("closed", "Allow no other elements", FlagEditor),
    ),
    starts_open=True,
)
SHACL = Section(
    "SHACL",
    (
        Field(
            "shacl",
            "Other rules, in Turtle",
            ShaclEditor,
            "<> stands for this item. Ctrl+Enter applies the text; what a field can state moves there.",
        ),
    ),
)

SECTIONS: Mapping[type[Item], tuple[Section, ...]] = {
    Agency: (
        Section(
            "",
            (
                Field("label", "Name", TextEditor),
                Field("definition", "Description", _PROSE),
                Field("homepage", "Home page", _typed(field_input.read_iri)),
            ),
        ),
    ),
    Profile: (
        Section("", _TITLED),
        Section("More", (*_CATALOGUED, Field("xml_schemas", "XML schemas", _ADDRESSES))),
    ),
    Shape: (Section("", (_LABEL, _DEFINITION)), RECORDS),
    Group: (
        Section("", (_LABEL, _DEFINITION, Field("parent", "Inside", partial(ChoiceEditor, choices=_groups)))),
    ),
    Usage: (
        Section("", (_LABEL, _DEFINITION, _COMMENT, *map(_constraint, _OCCURRENCE), *_ACROSS)),
        Section("Values", tuple(map(_constraint, _VALUES)), starts_open=True),
        Section(
            "Text, numbers and dates", tuple(_constraint(name) for name in BY_FIELD if name not in _PLACED)
        ),
        Section(
            "When a record breaks it",
            (
                Field("severity", "A breach counts as", _one_of({each: each.title() for each in Severity})),
                Field("message", "Message", _PROSE, "Advice that is added to each finding."),
                Field(
                    "further_rules",
                    "A further rule, with its own severity and message",
                    FurtherRuleButton,
                ),
            ),
        ),
        Section(
            "Element",
            (
                Field("element", "Element", LinksEditor),
                Field("alternatives", "Or instead", LinksEditor, "Other elements that a record may use."),
                Field("accepts_refinements", "Accept its refinements too", FlagEditor),
            ),
        ),
        Section(
            "More",
            (
                Field("group", "Group", partial(ChoiceEditor, choices=_groups)),
                *map(_constraint, _RARE),
                Field("is_further_rule", "Show under the element's main usage", FlagEditor),
            ),
        ),
    ),
    ElementSet: (
        Section("", _TITLED),
        Section(
            "More",
            (
                Field("prefix", "Prefix", _typed(_read_prefix), "A short name, as dcterms in dcterms:title."),
                Field(
                    "namespace", "Namespace", _typed(field_input.read_iri), "What new terms' IRIs begin with."
                ),
                *_CATALOGUED,
            ),
        ),
    ),
    Element: (
        Section(
            "", (_LABEL, _DEFINITION, _COMMENT, Field("refines", "Refines", LinksEditor), _SCHEMES, _IN_SET)
        ),
        Section(
            "Other elements",
            (
                Field("equivalents", "Same as", LinksEditor, "Elements that mean the same."),
                Field("related", "Related to", LinksEditor, "Elements that a reader should also consider."),
            ),
            starts_open=True,
        ),
    ),
    Class: (Section("", (_LABEL, _DEFINITION, Field("parents", "A kind of", LinksEditor), _IN_SET)),),
    Scheme: (
        Section("", _TITLED),
        Section(
            "A rule, in place of a list",
            (
                Field(
                    "datatype",
                    "Datatype",
                    partial(ChoiceEditor, choices=lambda e: {None: "Any"} | _datatypes(e)),
                ),
                _PATTERN,
                Field(
                    "stem",
                    "Addresses begin with",
                    _typed(field_input.read_iri, example="such as https://orcid.org/"),
                ),
                Field("check", "Checked as", _one_of({None: "None"} | _CHECKS)),
            ),
            starts_open=True,
        ),
        Section("More", _CATALOGUED),
    ),
    Value: (
        Section(
            "",
            (
                _LABEL,
                Field(
                    "codes",
                    "Code",
                    partial(
                        TypedEditor,
                        read=lambda text, editor: field_input.read_codes(text, editor.value),
                        show=lambda codes, _: " | ".join(code.text for code in codes),
                    ),
                    "Separate several with |.",
                ),
                _DEFINITION,
                Field("synonyms", "Synonyms", TextEditor),
                Field("broader", "Broader values", LinksEditor),
                Field("schemes", "In the schemes", LinksEditor),
            ),
        ),
    ),
}
