"""Which shapes an export of some profiles has to show."""

from __future__ import annotations

from collections.abc import Sequence

from vocab.forms.description import describe_form
from vocab.model import Document, Profile, Shape


def shapes_to_show(
    document: Document, profiles: Sequence[Profile], languages: Sequence[str] = ()
) -> list[tuple[Shape, str]]:
    """Each shape with what to call it: the main one first, and nested ones of other profiles last."""
    forms = [describe_form(document, profile, languages) for profile in profiles]
    labels = {shape.iri: shape.label for form in forms for shape in form.shapes}
    return [(document.all(Shape)[iri], label) for iri, label in labels.items()]
