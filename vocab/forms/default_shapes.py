"""The fields to offer for a thing whose class a profile asks for and does not describe. They add no rule."""

from __future__ import annotations

from collections.abc import Mapping

from vocab.forms.fields import EXAMPLE_EMAIL, Control, Field, Section, ShapeForm
from vocab.rdf.namespaces import DCTERMS, FOAF, PREFIXES, RDFS, SCART, SCHEMA, Namespace

_VCARD = Namespace(PREFIXES["vcard"])


def _shape(name: str, label: str, *fields: Field) -> ShapeForm:
    return ShapeForm(SCART[f"usual:{name}"], label, (), (Section((), fields),))


def _text(element: str, label: str, control: Control = Control.TEXT, example: str = "") -> Field:
    return Field(
        usage=element,
        properties=(element,),
        label=label,
        control=control,
        example=example,
        most=1,
        takes_iris=element == _VCARD.hasEmail,
        takes_blanks=False,
    )


_CONTACT = _shape(
    "contact",
    "Contact",
    _text(_VCARD.fn, "Name"),
    _text(_VCARD.hasEmail, "E-mail address", example=EXAMPLE_EMAIL),
)
_CONTACT_POINT = _shape(
    "contact-point",
    "Contact",
    _text(SCHEMA.name, "Name"),
    _text(SCHEMA.email, "E-mail address", example=EXAMPLE_EMAIL),
)
_STATEMENT = _shape("statement", "Statement", _text(RDFS.label, "Text", Control.PARAGRAPH))
_AGENT = _shape("agent", "Person or body", _text(FOAF.name, "Name"))

BY_CLASS: Mapping[str, ShapeForm] = {
    **dict.fromkeys((_VCARD.Kind, _VCARD.Individual, _VCARD.Organization, _VCARD.Group), _CONTACT),
    SCHEMA.ContactPoint: _CONTACT_POINT,
    **dict.fromkeys((DCTERMS.ProvenanceStatement, DCTERMS.RightsStatement), _STATEMENT),
    **dict.fromkeys((FOAF.Agent, FOAF.Person, FOAF.Organization, DCTERMS.Agent), _AGENT),
}
