"""Which shapes an export of some profiles has to show."""

from __future__ import annotations

from collections.abc import Sequence

from vocab.forms.description import describe_form
from vocab.model import Document, Profile, Shape
from vocab.model.field_rules import code_list_of, is_only_named


def shapes_to_show(
    document: Document, profiles: Sequence[Profile], languages: Sequence[str] = ()
) -> list[tuple[Shape, str]]:
    """Each shape with what to call it: the main one first, and nested ones of other profiles last."""
    forms = [describe_form(document, profile, languages) for profile in profiles]
    labels = {shape.iri: shape.label for form in forms for shape in form.shapes}
    return [(document.all(Shape)[iri], label) for iri, label in labels.items()]


def shapes_with_rules(
    document: Document, profiles: Sequence[Profile], languages: Sequence[str] = ()
) -> list[tuple[Shape, str]]:
    """Of `shapes_to_show`, the first and those that deserve a table or a box: not empty, and no code list."""
    shown = shapes_to_show(document, profiles, languages)
    others = (each for each in shown[1:] if not is_only_named(document, each[0]))
    return [*shown[:1], *(each for each in others if not code_list_of(document, each[0]))]
