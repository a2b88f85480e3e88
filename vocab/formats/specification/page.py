"""The specification as one HTML file that needs nothing else and runs no script."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache
from importlib.resources import files

from jinja2 import Environment, StrictUndefined, Template
from markupsafe import Markup

from vocab.derivation import flatten
from vocab.derivation.additions import additions
from vocab.formats.exported_shapes import shapes_to_show, shapes_with_rules
from vocab.formats.specification import phrases
from vocab.formats.specification.diagram import shape_diagram
from vocab.forms.description import describe_form
from vocab.model import (
    Agency,
    Class,
    Document,
    Element,
    ElementSet,
    Item,
    Obligation,
    Profile,
    Scheme,
    Shape,
    Usage,
    Value,
)
from vocab.model.cross_field import ShapeRules
from vocab.model.document import in_order
from vocab.model.field_rules import FieldRules, code_list_of, fields_of, included_shapes
from vocab.model.minting import mint
from vocab.rdf.namespaces import compact
from vocab.rdf.terms import Literal
from vocab.shacl.constraint_text import describe_kept
from vocab.wording import quoted

#: Of a scheme that the document only borrows, no more values than this are printed.
_MOST_BORROWED_VALUES = 300


def write_specification(document: Document, profiles: Sequence[Profile], notes: list[str]) -> bytes:
    derived = [
        (document.label(each.parent), list(additions(document, each))) for each in profiles if each.parent
    ]
    # Flattening drops the pinned copy of a parent.
    document = document if any(each.borrowed for each in profiles) else flatten(document)
    page = _Page(document, profiles)
    for scheme in page.schemes:
        if page.left_out(scheme):
            notes.append(
                f"Only {_MOST_BORROWED_VALUES} values of {quoted(document.label(scheme))} are listed."
            )
    html = _template().render(page=page, document=document, phrases=phrases, derived=derived)
    return html.encode(errors="replace")


@cache
def _template() -> Template:
    environment = Environment(
        autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.tests["web_address"] = lambda iri: iri.lower().startswith(("http://", "https://"))
    folder = files(__package__)
    style = Markup(folder.joinpath("page.css").read_text("utf-8"))
    return environment.from_string(folder.joinpath("page.html").read_text("utf-8"), {"style": style})


class _Page:
    """What the template asks about a document."""

    def __init__(self, document: Document, profiles: Sequence[Profile]) -> None:
        self._document, self._prefixes, self.profiles = document, document.prefixes(), profiles
        self._anchors: dict[tuple[str, str], str] = {}
        self._taken: set[str] = set()
        self._used: dict[str, str] = {}
        shown = shapes_to_show(document, profiles)
        self.shape_names = {shape.iri: label for shape, label in shown}
        self._code_lists = {shape.iri: iri for shape, _ in shown if (iri := code_list_of(document, shape))}
        self.shapes = shapes_with_rules(document, profiles)
        self.named = [
            each for each in shown if each not in self.shapes and each[0].iri not in self._code_lists
        ]
        self._forms = {
            shape.iri: shape for each in profiles for shape in describe_form(document, each).shapes
        }
        usages = (usage for shape, _ in self.shapes for usage in document.usages_of(shape.iri))
        used = (scheme for usage in usages for scheme in document.schemes_for(usage))
        self._values: dict[str, list[Value]] = defaultdict(list)
        for value in in_order(document.all(Value).values()):
            for iri in value.schemes:
                self._values[iri].append(value)
        self.schemes = list({scheme.iri: scheme for scheme in (*used, *document.own(Scheme))}.values())
        fields = (field for form in self._forms.values() for field in form.fields)
        self.has_conditions = any(each.obligation is Obligation.CONDITIONAL for each in fields)
        self.sets = document.own(ElementSet)
        self.main = next(iter([*profiles, *self.sets, *self.schemes]), Profile(iri=document.iri))
        self.agency = document.get(Agency, self.main.agency or document.agency)
        self.kind = {"set": "Element set", "scheme": "Encoding scheme"}.get(
            self.main.kind, "Application profile"
        )

    def anchor(self, item: Item, within: str = "") -> str:
        if (key := (item.kind, within + item.iri)) not in self._anchors:
            hint = f"{item.kind} {self.shape_names.get(item.iri) or self._document.label(item)}"
            self._taken.add(name := mint(self._taken, "#", hint))
            self._anchors[key] = name[1:]
        return self._anchors[key]

    def diagram(self) -> Markup:
        return Markup(
            shape_diagram(self._document, self.profiles, (), lambda shape: f"#{self.anchor(shape)}")
        )

    def sections(self, shape: Shape) -> list[tuple[str, list[FieldRules]]]:
        """The fields under the headings that the entry form has, then those that a form leaves out."""
        left = {field.main.iri: field for field in fields_of(self._document, shape.iri)}
        sections = [
            (" › ".join(section.headings), [left.pop(field.usage) for field in section.fields])
            for section in self._forms[shape.iri].sections
        ]
        return [*sections, ("Further rules" if sections else "", list(left.values()))] if left else sections

    def has_guidance(self, shape: Shape) -> bool:
        summaries = (field.summary for field in fields_of(self._document, shape.iri))
        return any(each.comment or self._document.definition(each) for each in summaries)

    def shape_rules(self, shape: Shape) -> ShapeRules:
        return ShapeRules.of(self._document, shape.iri)

    def included(self, shape: Shape) -> list[Shape]:
        return [each for each in included_shapes(self._document, shape.iri) if each.iri in self.shape_names]

    def nested(self, usage: Usage) -> list[Shape]:
        return [shape for shape, _ in (*self.shapes, *self.named) if shape.iri in usage.value_shapes]

    def code_lists(self, usage: Usage) -> list[str]:
        return [self._code_lists[iri] for iri in usage.value_shapes if iri in self._code_lists]

    def describing(self, iri: str) -> Shape | None:
        """The shape that gives a class its fields."""
        return next((shape for shape, _ in self.shapes if iri in shape.target_classes), None)

    def kept(self, item: Item) -> list[str]:
        return describe_kept(self._document, item.iri)

    def translations(self, item: Item) -> list[Literal]:
        main = item.label.choose()
        return [each for each in item.label if main and each.text != main.text]

    def terms(self, element_set: ElementSet) -> Iterator[tuple[str, list[tuple[Item, tuple[str, ...]]]]]:
        """The set's elements and its classes, each with what it narrows."""
        own, iri = self._document.own, element_set.iri
        yield "Element", [(each, each.refines) for each in own(Element) if each.element_set == iri]
        yield "Class", [(each, each.parents) for each in own(Class) if each.element_set == iri]

    def values(self, scheme: Scheme) -> list[Value]:
        return self._values[scheme.iri][: _MOST_BORROWED_VALUES if scheme.borrowed else None]

    def left_out(self, scheme: Scheme) -> int:
        return len(self._values[scheme.iri]) - len(self.values(scheme))

    def short(self, iri: str) -> str:
        if (name := compact(iri, self._prefixes)) != iri:
            prefix = name.partition(":")[0]
            self._used[prefix] = self._prefixes[prefix]
        return phrases.short_name(iri, self._prefixes)

    def limits(self, usage: Usage) -> list[str]:
        for term in (*usage.allowed_values, *usage.excluded_values, *usage.required_values, usage.default):
            if isinstance(term, str):
                self.short(term)
        return list(phrases.value_limits(self._document, usage, with_classes=False))

    def used_prefixes(self) -> list[tuple[str, str]]:
        """Those of the names written so far, so this comes last on the page."""
        return sorted(self._used.items())
