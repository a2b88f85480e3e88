"""RDF terms (https://www.w3.org/TR/rdf11-concepts/#section-rdf-graph).

A node is a `str`: an IRI, or `_:` and a label for a blank node. Literals are our own type because rdflib's
rewrite `007` to `7` and Oxigraph's lower-case `en-GB`, and a validator has to judge what was typed.
"""

from __future__ import annotations

import re
from typing import NamedTuple, TypeGuard

_XSD_STRING = "http://www.w3.org/2001/XMLSchema#string"
_LANG_STRING = "http://www.w3.org/1999/02/22-rdf-syntax-ns#langString"
_ABSOLUTE_IRI = re.compile(r'[A-Za-z][A-Za-z0-9+.-]*:[^\x00-\x20<>"{}|^`\\]+\Z')
_LANGUAGE_TAG = re.compile(r"[A-Za-z]{1,8}(-[A-Za-z0-9]{1,8})*\Z")
_WORD_BREAK = re.compile(r"(?<=[a-z0-9])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])|[_\s-]+")


class Literal(NamedTuple):
    """Text with a language or a datatype. Plain text has neither: `xsd:string` is never spelled out."""

    text: str
    language: str = ""
    datatype: str = ""

    @property
    def effective_datatype(self) -> str:
        return self.datatype or (_LANG_STRING if self.language else _XSD_STRING)


Term = str | Literal
Triple = tuple[str, str, Term]


def typed(text: str, datatype: str) -> Literal:
    return Literal(text, "", "" if datatype == _XSD_STRING else datatype)


def is_blank(term: Term | None) -> TypeGuard[str]:
    return isinstance(term, str) and term.startswith("_:")


def is_iri(term: Term | None) -> TypeGuard[str]:
    return isinstance(term, str) and not term.startswith("_:")


def is_valid_iri(text: str) -> bool:
    """Whether every RDF reader would take `text` as an IRI."""
    import pyoxigraph as ox

    try:
        return is_absolute_iri(text) and bool(ox.NamedNode(text))
    except ValueError:
        return False


def is_absolute_iri(text: str) -> bool:
    return _ABSOLUTE_IRI.match(text) is not None


def is_language_tag(text: str) -> bool:
    return _LANGUAGE_TAG.match(text) is not None


def text_of(term: Term) -> str:
    return term if isinstance(term, str) else term.text


def folded(term: Term) -> Term:
    """The term with its language tag in lower case: `"a"@en-GB` and `"a"@en-gb` are the same value."""
    return Literal(term.text, term.language.lower()) if type(term) is Literal and term.language else term


def sort_key(term: Term) -> tuple[str, ...]:
    """Nodes first, then literals by language, so that one language's edit leaves the others in place."""
    return ("", term) if isinstance(term, str) else ("literal", term.language, term.text, term.datatype)


def split_iri(iri: str) -> tuple[str, str]:
    """
    >>> split_iri("http://purl.org/dc/terms/title")
    ('http://purl.org/dc/terms/', 'title')
    """
    cut = max(iri.rfind("#"), iri.rfind("/"))
    cut = iri.rfind(":") if cut < 0 else cut
    return iri[: cut + 1], iri[cut + 1 :]


def label_from_iri(iri: str) -> str:
    """A readable stand-in for a missing label.

    >>> label_from_iri("http://purl.org/dc/terms/accrualMethod"), label_from_iri("urn:x:downloadURL")
    ('Accrual method', 'Download URL')
    """
    words = [word for word in _WORD_BREAK.split(split_iri(iri.rstrip("/#"))[1]) if word]
    label = " ".join(word if word.isupper() else word.lower() for word in words)
    return label[:1].upper() + label[1:] or iri
