"""A draft laid out as controls. The same state always gives the same controls under the same names."""

from __future__ import annotations

import hashlib
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

from registry_server.routes.portfolios.form.state import EVERY_FIELD, FormState, pack_term
from vocab.forms.attachments import upload_field
from vocab.forms.draft import FieldValue
from vocab.forms.fields import Choice, Control, Field, Form, ShapeForm
from vocab.forms.values import first_language, language_of, text_for
from vocab.model import Obligation
from vocab.rdf.terms import Literal, Term, is_blank, is_iri

_LINE_BREAK = re.compile(r"\r\n?")
_LONGEST_LINE = 300
_DEEPEST = 20
#: A shape with more fields than this shows its empty optional ones only on request.
_LONGEST_FORM = 15


def as_browsers_send(text: str) -> str:
    """Text without the differences that a trip through an HTML form makes."""
    return _LINE_BREAK.sub("\n", text).replace("\0", "\ufffd")


@dataclass(frozen=True, slots=True)
class Slot:
    """The place of one value."""

    name: str
    value: FieldValue | None
    #: None for a description of its own, which `Nested` lays out.
    control: Control | None
    text: str = ""
    #: None if no language is asked for.
    language: str | None = None
    #: For a list: the packed value and the caption of each option.
    options: tuple[tuple[str, str], ...] = ()
    #: What a link's target is called, if that is known.
    caption: str = ""
    nested: Nested | None = None


@dataclass(frozen=True, slots=True)
class Nested:
    node: str
    title: str
    #: False if it has no shape, or is laid out elsewhere on the page.
    can_open: bool
    groups: tuple[Group, ...] | None


@dataclass(frozen=True, slots=True)
class FieldBox:
    """One field of one node."""

    key: str
    node: str
    field: Field
    slots: tuple[Slot, ...]
    shapes: tuple[ShapeForm, ...]
    #: Whether only a button that asks for it is shown. It then has no slots.
    is_folded: bool = False
    #: The shape that the field is in, if a file can be uploaded here to describe the node.
    upload_for: ShapeForm | None = None

    @property
    def is_empty(self) -> bool:
        return not any(slot.value for slot in self.slots)


@dataclass(frozen=True, slots=True)
class Group:
    heading: str
    boxes: tuple[FieldBox, ...]


def lay_out(state: FormState, form: Form, label: Callable[[str], str]) -> tuple[Group, ...]:
    """`label` names a scheme's value or another entry, and otherwise gives the IRI back."""
    shape = form.shape(state.draft.shape)
    return _Layout(state, form, label).groups(state.draft.resource, shape, 0) if shape else ()


def boxes_in(groups: tuple[Group, ...]) -> Iterator[FieldBox]:
    """Every field on the page, those of a nested description before the one that holds it."""
    for group in groups:
        for box in group.boxes:
            for slot in box.slots:
                yield from boxes_in(slot.nested.groups or ()) if slot.nested else ()
            yield box


def key_of(node: str, field: Field) -> str:
    return "f" + hashlib.blake2s(f"{node} {field.usage}".encode(), digest_size=5).hexdigest()


class _Layout:
    def __init__(self, state: FormState, form: Form, label: Callable[[str], str]) -> None:
        self._draft, self._view, self._form, self._label = state.draft, state.view, form, label
        self._shown: set[str] = set()

    def groups(self, node: str, shape: ShapeForm, depth: int) -> tuple[Group, ...]:
        self._shown.add(node)
        values = self._draft.values(node, shape)
        folds = len(shape.fields) > _LONGEST_FORM and EVERY_FIELD not in self._view.unfolded
        return tuple(
            Group(
                " › ".join(section.headings),
                tuple(
                    self._offering(self._box(node, f, values[f.usage], depth, folds), shape) for f in fields
                ),
            )
            for section in shape.sections
            if (fields := [field for field in section.fields if not field.hidden])
        )

    @staticmethod
    def _offering(box: FieldBox, shape: ShapeForm) -> FieldBox:
        return replace(box, upload_for=shape) if box.is_empty and box.field is upload_field(shape) else box

    def _box(self, node: str, field: Field, values: list[FieldValue], depth: int, folds: bool) -> FieldBox:
        key, shapes = key_of(node, field), tuple(filter(None, map(self._form.shape, field.shapes)))
        is_wanted = field.least or field.obligation is not Obligation.OPTIONAL or key in self._view.unfolded
        if folds and not (values or is_wanted or field.rules or key in self._view.spare):
            return FieldBox(key, node, field, (), shapes, is_folded=True)
        least = int(not values and field.control is not Control.NESTED)
        held = [*values, *[None] * max(least, self._view.spare.get(key, 0))]
        slots = tuple(self._slot(f"{key}-{at}", field, value, depth) for at, value in enumerate(held))
        return FieldBox(key, node, field, slots, shapes)

    def _slot(self, name: str, field: Field, value: FieldValue | None, depth: int) -> Slot:
        term = value.term if value else None
        shape = self._draft.shape_for(self._form, field, term)
        if isinstance(term, str) and (shape or is_blank(term)):
            return Slot(name, value, None, nested=self._nested(term, shape, depth))
        if field.control is Control.LIST:
            choices = list(field.choices)
            if term is not None and all(choice.term != term for choice in choices):
                choices.append(Choice(term, self._caption(term)))
            options = tuple((pack_term(choice.term), choice.caption) for choice in choices)
            return Slot(name, value, Control.LIST, "" if term is None else pack_term(term), options=options)
        control = Control.LINK if field.control is Control.NESTED else field.control
        text = as_browsers_send(text_for(field, term))
        caption = self._label(term) if is_iri(term) and not field.takes_mailbox else text
        if control is Control.SEARCH:
            text = caption
        if "\n" in text or (control is Control.TEXT and len(text) > _LONGEST_LINE):
            control = Control.PARAGRAPH
        language = None
        if language_of(term) or (field.takes_language and not is_iri(term)):
            language = first_language(field, self._view.languages) if term is None else language_of(term)
        return Slot(name, value, control, text, language, caption="" if caption == text else caption)

    def _nested(self, node: str, shape: ShapeForm | None, depth: int) -> Nested:
        name = self._draft.name_of(node, self._view.languages)[:200]
        if not name and is_iri(node) and node not in self._draft.begun:
            name = node
        title = name or (shape.label if shape else "A description outside the profile")
        if node in self._shown:
            return Nested(node, f"{title} (described above)", False, None)
        if shape is None or depth >= _DEEPEST:
            return Nested(node, title, False, None)
        return Nested(
            node, title, True, self.groups(node, shape, depth + 1) if node in self._view.opened else None
        )

    def _caption(self, term: Term) -> str:
        return term.text if isinstance(term, Literal) else self._label(term)
