"""Suggests elements for a column's heading. A poor suggestion is worse than none."""

from __future__ import annotations

import re
from collections.abc import Iterable

from vocab.rdf.namespaces import DCTERMS
from vocab.rdf.terms import label_from_iri
from vocab.registry import Hit
from vocab.tables.sheets import heading_key

_MOST_SUGGESTIONS = 3
_ASIDE = re.compile(r"[(\[].*?[)\]]")
_WORD = re.compile(r"[^\W\d_]{3,}")
#: What cataloguers call the DCMI terms in their own lists.
_USUAL_NAMES = {
    "creator": "author artist photographer maker composer writer",
    "contributor": "editor translator illustrator",
    "identifier": "isbn issn doi shelfmark callnumber callno invno inventorynumber inventoryno "
    "accessionnumber accessionno objectnumber referencecode barcode",
    "subject": "keyword topic tag theme",
    "description": "note comment remark summary caption",
    "created": "taken made written",
    "issued": "published publicationyear publicationdate",
    "date": "year",
    "spatial": "place country city town region",
    "temporal": "period",
    "license": "licence",
    "rights": "copyright",
    "extent": "size dimension page duration",
    "medium": "material",
    "type": "genre kind category",
    "isPartOf": "series collection",
    "provenance": "donor",
}
_BY_USUAL_NAME = {name: term for term, names in _USUAL_NAMES.items() for name in names.split()}


def words_of(heading: str) -> list[str]:
    """
    >>> words_of("Width of frame (cm)")
    ['width', 'frame']
    """
    return _WORD.findall(_ASIDE.sub(" ", heading).casefold())


def suggestions(heading: str, hits: Iterable[Hit]) -> list[Hit]:
    """The DCMI term that goes by this name; or else hits whose whole label is among the heading's words."""
    if whole := _usual(heading_key(_ASIDE.sub("", heading))):
        return whole
    words = words_of(heading)
    named = [hit for hit in hits if _is_among(hit.label, words)]
    named.sort(key=lambda hit: (-len(hit.label.split()), hit.iri not in DCTERMS))
    by_label: dict[str, Hit] = {}
    for hit in (*named, *(each for word in words for each in _usual(word))):
        by_label.setdefault(heading_key(hit.label), hit)
    return list({hit.iri: hit for hit in by_label.values()}.values())[:_MOST_SUGGESTIONS]


def _is_among(label: str, words: list[str]) -> bool:
    singulars = {word.removesuffix("s") for word in words}
    return bool(label) and all(word.removesuffix("s") in singulars for word in label.casefold().split())


def _usual(name: str) -> list[Hit]:
    term = _BY_USUAL_NAME.get(name) or _BY_USUAL_NAME.get(name.removesuffix("s"))
    return [Hit(iri=DCTERMS[term], kind="element", label=label_from_iri(DCTERMS[term]))] if term else []
