"""Mints IRIs under the agency's. They take a hint from the first label and never change with it."""

from __future__ import annotations

import re
import secrets
import unicodedata
from collections.abc import Container

from vocab.model.document import Document
from vocab.model.items import Agency
from vocab.model.text import Text

_LONGEST_SLUG = 48


def new_document(agency_iri: str, agency_name: Text) -> Document:
    """An empty document. Its IRI is random, so that no two of an agency's documents mint the same IRIs."""
    iri = child_iri(agency_iri, f"schemas/{secrets.token_hex(4)}")
    return Document(iri, agency_iri, [Agency(iri=agency_iri, label=agency_name)])


def child_iri(parent: str, name: str) -> str:
    """
    >>> child_iri("https://example.org/about#us", "books"), child_iri("https://example.org/terms#", "title")
    ('https://example.org/about#us/books', 'https://example.org/terms#title')
    """
    return parent + name if parent.endswith(("/", "#", ":")) else f"{parent}/{name}"


def mint(
    taken: Container[str], parent: str, hint: str, *, fallback: str = "item", case: str = "kebab"
) -> str:
    """An IRI under `parent` that `taken` (a document, say) does not hold. `case` is kebab, camel or pascal.

    >>> mint({"urn:x:dateCreee"}, "urn:x:", "Date créée", case="camel")
    'urn:x:dateCreee2'
    """
    words = slug(hint).split("-") if slug(hint) else [fallback]
    if case == "kebab":
        name, joint = "-".join(words), "-"
    else:
        # An element's name must begin with a letter to be written in RDF/XML.
        words = words if words[0][0].isalpha() else [fallback, *words]
        name, joint = "".join(word.capitalize() for word in words), ""
        name = name if case == "pascal" else name[0].lower() + name[1:]
    iri, number = child_iri(parent, name), 1
    while iri in taken:
        number += 1
        iri = child_iri(parent, f"{name}{joint}{number}")
    return iri


def slug(text: str) -> str:
    """Lower-case words joined by hyphens, without accents. Letters of other scripts stay."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text)
    bare = re.sub(r"(?<=[a-z])[\u0300-\u036f]+", "", unicodedata.normalize("NFKD", spaced.casefold()))
    return "-".join(re.findall(r"[^\W_]+", unicodedata.normalize("NFC", bare)))[:_LONGEST_SLUG].strip("-")
