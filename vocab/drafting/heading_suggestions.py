"""Suggests elements for a column's heading. A poor suggestion is worse than none."""

from __future__ import annotations

import re
from collections.abc import Sequence

from vocab.matching import synonyms
from vocab.matching.word_forms import form_of, stem, weight, words
from vocab.model import Element
from vocab.rdf.namespaces import compact
from vocab.rdf.terms import label_from_iri
from vocab.registry import Hit
from vocab.tables.sheets import heading_key

_MOST_SUGGESTIONS = 3
_ASIDE = re.compile(r"[(\[].*?[)\]]")
_HUMP = re.compile(r"(?<=[a-z])(?=[A-Z])")


def query_for(heading: str) -> str:
    """
    >>> query_for("Width of frame (cm)"), query_for("dateOfBirth"), query_for("(none)")
    ('Width of frame', 'date Of Birth', '(none)')
    """
    return _HUMP.sub(" ", _ASIDE.sub(" ", heading)).strip() or heading


def suggestions(query: str, hits: Sequence[Hit]) -> list[Hit]:
    """The elements that go by this name; or else those with a whole name among its words.

    The field's synonyms need no registry, and so no hits.
    """
    typed, by_iri = words(query), {hit.iri: hit for hit in hits}
    form = form_of(typed)

    def is_part(name: frozenset[str]) -> bool:
        return name <= form and weight(name) >= 1

    def elements(found: Sequence[synonyms.Synonym]) -> list[Hit]:
        return [by_iri.get(each.iri) or _hit(each) for each in found if each.kind == Element.kind]

    found = [*(hit for hit in hits if hit.is_named), *elements(synonyms.named(typed))] or [
        *(hit for hit in hits if is_part(frozenset(map(stem, words(hit.label))))),
        *elements([each for _, each in synonyms.alike(typed) if is_part(each.form)]),
    ]
    by_label: dict[str, Hit] = {}
    for hit in found:
        by_label.setdefault(heading_key(hit.label), hit)
    return list(by_label.values())[:_MOST_SUGGESTIONS]


def _hit(synonym: synonyms.Synonym) -> Hit:
    # An IRI with no prefix, such as a relator's, may end in a code.
    label = synonym.name.capitalize() if compact(synonym.iri) == synonym.iri else label_from_iri(synonym.iri)
    return Hit(iri=synonym.iri, kind=synonym.kind, label=label)
