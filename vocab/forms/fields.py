"""The fields and sections of an entry form, in one language and independent of any toolkit."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields, is_dataclass, replace
from enum import StrEnum
from typing import Any

from vocab.model import Obligation
from vocab.rdf.namespaces import FOAF, PREFIXES
from vocab.rdf.terms import Literal, Term

#: The elements whose value is a `mailto:` link, which people type and read as a bare address.
MAILBOXES = (PREFIXES["vcard"] + "hasEmail", FOAF.mbox)
EXAMPLE_EMAIL = "name@example.org"


class Control(StrEnum):
    """How a value is entered."""

    TEXT = "text"
    PARAGRAPH = "paragraph"
    NUMBER = "number"
    DATE = "date"
    LINK = "link"
    #: One of the field's `choices`.
    LIST = "list"
    #: One of the values of the field's `schemes`, found with `vocab.forms.choices.ChoiceIndex`.
    SEARCH = "search"
    #: A description of its own, in one of the field's `shapes`.
    NESTED = "nested"


@dataclass(frozen=True, slots=True)
class Choice:
    #: What goes into the record.
    term: Term
    label: str
    code: str = ""

    @property
    def caption(self) -> str:
        """With the code, unless that only repeats the label.

        >>> Choice("x:1", "CC BY 4.0", "CC-BY-4.0").caption, Choice("x:2", "German", "de").caption
        ('CC BY 4.0', 'German (de)')
        """
        code, label = ("".join(filter(str.isalnum, each.casefold())) for each in (self.code, self.label))
        return self.label if not self.code or code == label else f"{self.label} ({self.code})"

    def as_json(self) -> dict[str, Any]:
        return dict(_plain(self))


@dataclass(frozen=True, slots=True, kw_only=True)
class Field:
    usage: str
    #: The property of a new value, then any others that a record may use in its place.
    properties: tuple[str, ...]
    label: str
    help: str = ""
    obligation: Obligation = Obligation.OPTIONAL
    condition: str = ""
    #: A sentence for its condition in words, and for each rule that ties it to other fields or records.
    rules: tuple[str, ...] = ()
    least: int = 0
    most: int | None = None
    control: Control = Control.TEXT
    example: str = ""
    takes_iris: bool = True
    takes_literals: bool = True
    takes_blanks: bool = True
    datatypes: tuple[str, ...] = ()
    classes: tuple[str, ...] = ()
    takes_language: bool = False
    needs_language: bool = False
    languages: tuple[str, ...] = ()
    choices: tuple[Choice, ...] = ()
    schemes: tuple[str, ...] = ()
    shapes: tuple[str, ...] = ()
    #: What a new record starts with.
    defaults: tuple[Term, ...] = ()
    #: Checked, but not shown: `dash:hidden`.
    hidden: bool = False
    #: Shown, but not edited: `dash:readOnly`.
    read_only: bool = False

    @property
    def takes_mailbox(self) -> bool:
        return self.takes_iris and self.properties[0] in MAILBOXES

    def has_room(self, count: int) -> bool:
        """Whether a value can be added to `count` others."""
        return not self.read_only and (self.most is None or count < self.most)


@dataclass(frozen=True, slots=True)
class Section:
    #: The labels of its group and of the groups around that, outermost first. Empty for ungrouped fields.
    headings: tuple[str, ...]
    fields: tuple[Field, ...]


@dataclass(frozen=True, slots=True)
class ShapeForm:
    iri: str
    label: str
    target_classes: tuple[str, ...]
    sections: tuple[Section, ...]
    #: The classes below its targets, to which it applies too.
    subclasses: tuple[str, ...] = ()

    @property
    def fields(self) -> list[Field]:
        return [field for section in self.sections for field in section.fields]


@dataclass(frozen=True, slots=True)
class Form:
    """A form for each of a profile's shapes, the main one first. Nesting is by IRI, so it may recur."""

    profile: str
    title: str
    shapes: tuple[ShapeForm, ...]

    def shape(self, iri: str | None) -> ShapeForm | None:
        return next((shape for shape in self.shapes if shape.iri == iri), None)

    def field(self, usage: str) -> Field | None:
        return next((field for shape in self.shapes for field in shape.fields if field.usage == usage), None)

    def combined(self, shape: str, others: Sequence[tuple[Form, ShapeForm]]) -> Form:
        """This form, with the fields that `shape` lacks taken from other profiles, each under its title."""
        main = self.shape(shape)
        if main is None:
            return self
        sections, shapes = list(main.sections), {each.iri: each for each in self.shapes}
        taken = {each for field in main.fields for each in field.properties}
        for form, other in others:
            for section in other.sections:
                if added := tuple(field for field in section.fields if field.properties[0] not in taken):
                    sections.append(Section((form.title, *section.headings), added))
            taken.update(each for field in other.fields for each in field.properties)
            shapes |= {each.iri: each for each in form.shapes if each.iri not in shapes}
        shapes[shape] = replace(main, sections=tuple(sections))
        return replace(self, shapes=tuple(shapes.values()))

    def shapes_for(self, classes: Sequence[str]) -> tuple[str, ...]:
        """The shapes with fields that target these classes; failing those, the ones for a broader class."""
        wanted, filled = set(classes), [each for each in self.shapes if each.sections]
        exact = tuple(each.iri for each in filled if wanted.intersection(each.target_classes))
        return exact or tuple(each.iri for each in filled if wanted.intersection(each.subclasses))

    def nesting_by_class(self, usual: Mapping[str, ShapeForm]) -> Form:
        """This form, where a field that asks for a class can describe its value in that class's shape.

        SHACL profiles such as DCAT-AP connect their shapes in no other way. `usual` has shapes for the
        classes that the profile does not describe.
        """
        added: dict[str, ShapeForm] = {}

        def nest(field: Field) -> Field:
            if field.control is not Control.LINK:
                return field
            found = self.shapes_for(field.classes)
            if not found and field.takes_blanks and (shape := usual.get(next(iter(field.classes), ""))):
                added[shape.iri], found = shape, (shape.iri,)
            return replace(field, control=Control.NESTED, shapes=found) if found else field

        def sections(shape: ShapeForm) -> tuple[Section, ...]:
            return tuple(replace(each, fields=tuple(map(nest, each.fields))) for each in shape.sections)

        own = [replace(each, sections=sections(each)) for each in self.shapes]
        return replace(self, shapes=(*own, *added.values()))

    def as_json(self) -> dict[str, Any]:
        """Fields by name. An IRI is a string, and a literal is {"text", "language", "datatype"}."""
        return dict(_plain(self))


def _plain(value: Any) -> Any:
    if isinstance(value, Literal):
        return value._asdict()
    if is_dataclass(value):
        return {field.name: _plain(getattr(value, field.name)) for field in fields(value)}
    if isinstance(value, tuple):
        return [_plain(member) for member in value]
    return value.value if isinstance(value, StrEnum) else value
