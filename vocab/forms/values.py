"""Converts text typed into a form field to an RDF term."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache

import pyoxigraph as ox

from vocab.forms.fields import Control, Field
from vocab.rdf.namespaces import RDF, RDFS, XSD
from vocab.rdf.terms import Literal, Term, is_iri, is_valid_iri, text_of, typed
from vocab.rdf.xsd import DATATYPES, is_well_formed

_TAKES_LINKS = (Control.LINK, Control.SEARCH, Control.NESTED)
_MAILTO = "mailto:"


def text_for(field: Field, term: Term | None) -> str:
    """What a text control shows for a value."""
    text = "" if term is None else text_of(term)
    return text.removeprefix(_MAILTO) if field.takes_mailbox and is_iri(term) else text


def language_of(term: Term | None) -> str:
    return term.language if isinstance(term, Literal) else ""


def first_language(field: Field, languages: Sequence[str]) -> str:
    """The language that a new value starts with: none, unless the field demands one."""
    if not field.needs_language:
        return ""
    own = [each.partition("-")[0] for each in languages if each]
    return next((each for each in own if each in field.languages), (*field.languages, *own, "en")[0])


def term_for(field: Field, text: str, language: str = "", previous: Term | None = None) -> Term | None:
    """The value that typing `text` over `previous` gives. Wrong text is kept, for validation to explain.

    A form calls this only for a value that was touched, which is how the others stay as they were read.

    >>> term_for(Field(usage="u", properties=("p",), label="Year", datatypes=(XSD.gYear,)), " 1851 ").text
    '1851'
    """
    bare = text.strip()
    if not bare:
        return None
    if field.takes_mailbox and "@" in bare and is_valid_iri(link := _MAILTO + bare.removeprefix(_MAILTO)):
        return link
    if field.takes_iris and _is_meant_as_link(field, bare, previous) and is_valid_iri(bare):
        return bare
    if language.strip():
        return Literal(text, language_tag(language))
    datatypes = [each for each in field.datatypes if each not in (RDF.langString, RDFS.Literal)]
    held = previous.datatype if isinstance(previous, Literal) else ""
    if held and (held in datatypes or not field.datatypes):
        datatypes.insert(0, held)
    # Any text is a string, so that is tried last.
    candidates = [
        typed(bare if each in DATATYPES and each != XSD.string else text, each)
        for each in sorted(datatypes, key=lambda each: each == XSD.string)
    ]
    return next(filter(is_well_formed, candidates), candidates[0]) if candidates else Literal(text)


def _is_meant_as_link(field: Field, text: str, previous: Term | None) -> bool:
    if field.control in _TAKES_LINKS or is_iri(previous):
        return True
    is_open = bool(field.classes) or not field.datatypes
    return previous is None and is_open and text.startswith(("http://", "https://", "urn:"))


def is_valid_language(tag: str) -> bool:
    """Whether every RDF reader would take `tag` as a language tag."""
    try:
        return bool(ox.Literal("", language=tag).language)
    except ValueError:
        return False


def language_tag(text: str) -> str:
    """The tag that someone means by what they typed into a language box.

    >>> language_tag(" en_GB"), language_tag("german"), language_tag("not one")
    ('en-GB', 'de', 'not one')
    """
    text = text.strip().replace("_", "-")
    if len(text) > 3 and "-" not in text:
        return next((tag for tag, name in language_names().items() if name.lower() == text.lower()), text)
    return text


@cache
def language_names() -> dict[str, str]:
    """The English names of the languages that have a two-letter tag, by tag."""
    import pycountry

    named = {
        each.alpha_2: each.name.partition(" (")[0] for each in pycountry.languages if hasattr(each, "alpha_2")
    }
    return dict(sorted(named.items()))
