"""The kinds of record that a table can hold."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

from vocab.derivation import flatten
from vocab.forms.description import describe_form
from vocab.forms.fields import Field, Section, ShapeForm
from vocab.model import Document, Profile, Shape
from vocab.model.field_rules import code_list_of, included_shapes
from vocab.rdf.namespaces import RDF
from vocab.tables.sheets import sheet_name

#: The sheets of an entry template that hold no records.
GUIDE_SHEET, LISTS_SHEET = "Guide", "Lists"


def record_shapes(document: Document, profiles: Iterable[Profile]) -> dict[str, ShapeForm]:
    """The form of each shape, by its IRI. Shapes for the same classes share one, with all their fields.

    Published SHACL often spreads the rules for a class over several shapes, and a row has to meet them all.
    """
    shapes = {shape.iri: shape for each in profiles for shape in describe_form(document, each).shapes}
    for iri in _parts_only(document, list(shapes.values())):
        del shapes[iri]
    kinds: dict[object, list[ShapeForm]] = {}
    for shape in shapes.values():
        kinds.setdefault(shape.target_classes or shape.iri, []).append(shape)
    for alike in kinds.values():
        if len(alike) > 1:
            shapes |= dict.fromkeys((each.iri for each in alike), _joined(alike))
    return shapes


def profile_shapes(document: Document | None, profile: str | None) -> tuple[Document, dict[str, ShapeForm]]:
    """The flattened document, with the `record_shapes` of one of its profiles or of all."""
    if document is None:
        return Document(""), {}
    document = flatten(document)
    return document, record_shapes(document, [e for e in document.own(Profile) if profile in (None, e.iri)])


def _parts_only(document: Document, shapes: list[ShapeForm]) -> set[str]:
    """The shapes that stand for a code list, or only lend their fields to others."""
    lending = {each.iri for shape in shapes for each in included_shapes(document, shape.iri)}
    nested = {iri for shape in shapes for field in shape.fields for iri in field.shapes}
    return {
        shape.iri
        for shape in shapes[1:]
        if not (shape.target_classes or shape.iri in nested)
        and (shape.iri in lending or code_list_of(document, document.all(Shape)[shape.iri]))
    }


def distinct(shapes: Iterable[ShapeForm]) -> list[ShapeForm]:
    return list({shape.iri: shape for shape in shapes}.values())


def offered_fields(shape: ShapeForm) -> list[Field]:
    """One field for each property. A type that goes without saying is left out."""
    fields: dict[str, Field] = {}
    for field in shape.fields:
        if not field.hidden and not (field.properties[0] == RDF.type and field.defaults):
            fields.setdefault(field.properties[0], field)
    return list(fields.values())


def sheet_names(shapes: Iterable[ShapeForm]) -> dict[str, str]:
    """What each shape's sheet is called. Excel keeps the name "History" for itself."""
    names: dict[str, str] = {}
    for shape in distinct(shapes):
        names[shape.iri] = sheet_name(shape.label, [GUIDE_SHEET, LISTS_SHEET, "History", *names.values()])
    return names


def _joined(shapes: list[ShapeForm]) -> ShapeForm:
    largest_first = sorted(shapes, key=lambda shape: -len(shape.fields))
    fields: dict[str, Field] = {}
    for field in (field for shape in largest_first for field in shape.fields):
        held = fields.setdefault(field.properties[0], field)
        fuller = max(held, field, key=_detail)
        fields[field.properties[0]] = replace(fuller, label=held.label, least=max(held.least, field.least))
    return replace(largest_first[0], sections=(Section((), tuple(fields.values())),))


def _detail(field: Field) -> tuple[bool, ...]:
    listed = bool(field.choices or field.schemes)
    return listed, bool(field.shapes), bool(field.datatypes or field.classes), not field.takes_literals
