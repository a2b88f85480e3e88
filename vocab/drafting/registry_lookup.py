"""Finding in a registry the elements and schemes that fit some records."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TypeVar

from vocab.drafting.heading_suggestions import query_for, suggestions
from vocab.model import Document, Scheme, Value
from vocab.model.embedded_terms import excerpt
from vocab.rdf.namespaces import DCTERMS
from vocab.rdf.patterns import Pattern, fault_in, whole
from vocab.rdf.terms import Literal, Term, is_blank, text_of
from vocab.registry import Hit, Match, Registry, RegistryError
from vocab.repair.spellings import caseless
from vocab.schemes.checks import CHECKS
from vocab.tables.sheets import heading_key

Answer = TypeVar("Answer")

_IRIS_AT_ONCE = 200
_PROBES = 3
_LONGEST_CODE = 60
_DATE_LIKE = re.compile(r"[0-9]{4}(-[0-9]{2}|\Z)")


@dataclass(frozen=True, slots=True)
class SchemeMatch:
    """How well a registered scheme fits the values of an element."""

    scheme: Scheme
    source: Document
    #: The values that it does not have, with how often each is given.
    outside: Counter[Term]
    #: How many values are not written as the scheme writes them, but will be read so.
    respelled: int


class RegistryLookup:
    """A registry, asked each thing once. If it fails, the draft goes on without it and says so."""

    def __init__(self, registry: Registry | None, notes: list[str]) -> None:
        self._registry = registry
        self._notes = notes
        self._schemes: dict[Term, list[tuple[Scheme, Document]]] = {}

    def terms(self, iris: Sequence[str]) -> list[Document]:
        batches = (iris[start : start + _IRIS_AT_ONCE] for start in range(0, len(iris), _IRIS_AT_ONCE))
        return [found for batch in batches if (found := self._excerpt(batch))]

    def elements_for(self, heading: str) -> tuple[Hit | None, list[Hit]]:
        """The element that has this very name, if there is one, and others that come near it."""
        query = query_for(heading)
        hits = self._search(query, "element", 15)
        same = next((hit for hit in hits if heading_key(hit.label) == heading_key(heading)), None)
        return same, [hit for hit in suggestions(query, hits) if hit is not same]

    def best_scheme(
        self, values: Counter[Term], *, is_about_time: bool, in_cells: bool
    ) -> SchemeMatch | None:
        """The registered scheme that leaves out the fewest of these values, and of those the shortest.

        A table's cells may name a value by its label too, and in any letter case.
        """
        probes = [term for term, _ in values.most_common(_PROBES) if not is_blank(term)]
        candidates = {each[0].iri: each for term in probes for each in self._schemes_with(term)}
        dates = [text for text in map(text_of, probes) if _DATE_LIKE.match(text)]
        if dates and (is_about_time or any("-" in text for text in dates)):
            candidates |= {each[0].iri: each for each in self._schemes_with(DCTERMS.W3CDTF)}
        fits = []
        for scheme, source in candidates.values():
            inexact = _outside(values, scheme, source)
            outside = _unnamed(inexact, scheme, source) if in_cells else inexact
            fits.append(SchemeMatch(scheme, source, outside, inexact.total() - outside.total()))
        return min(
            fits,
            key=lambda fit: (
                fit.outside.total(),
                fit.respelled,
                len(fit.source.values_of(fit.scheme.iri)),
                fit.scheme.iri,
            ),
            default=None,
        )

    def _schemes_with(self, term: Term) -> list[tuple[Scheme, Document]]:
        if term not in self._schemes:
            iris = [term] if isinstance(term, str) else self._values_called(term.text)
            found = self._excerpt(iris) if iris else None
            named = {*iris, *(iri for each in iris if found for iri in _schemes_of(found, each))}
            self._schemes[term] = [
                (scheme, excerpt(found, [scheme.iri]))
                for scheme in (found.all(Scheme).values() if found else ())
                if found and scheme.iri in named
            ]
        return self._schemes[term]

    def _values_called(self, text: str) -> list[str]:
        # Any list may have a value "1", and that means nothing.
        is_code = len(text) <= _LONGEST_CODE and any(map(str.isalpha, text))
        hits = self._search(text, "value", 5) if is_code else ()
        return [hit.iri for hit in hits if hit.match != Match.PART]

    def _search(self, query: str, kind: str, limit: int) -> Sequence[Hit]:
        page = self._ask(lambda registry: registry.search(query, kinds=[kind], limit=limit))
        return page.hits if page and heading_key(query) else ()

    def _excerpt(self, iris: Sequence[str]) -> Document | None:
        return self._ask(lambda registry: registry.excerpt(iris))

    def _ask(self, question: Callable[[Registry], Answer]) -> Answer | None:
        try:
            return question(self._registry) if self._registry else None
        except RegistryError as error:
            self._registry = None
            self._notes.append(f"{error} The draft was made without it.")
            return None


def _schemes_of(document: Document, value: str) -> Sequence[str]:
    found = document.get(Value, value)
    return found.schemes if found else ()


def _unnamed(values: Counter[Term], scheme: Scheme, source: Document) -> Counter[Term]:
    listed = source.values_of(scheme.iri)
    names = {
        caseless(each.text) for value in listed for each in (*value.codes, *value.label, *value.synonyms)
    }
    return Counter({term: times for term, times in values.items() if caseless(text_of(term)) not in names})


def _outside(values: Counter[Term], scheme: Scheme, source: Document) -> Counter[Term]:
    listed = source.values_of(scheme.iri)
    iris, spellings = {value.iri for value in listed}, {text for value in listed for text in value.spellings}
    pattern = (
        Pattern(whole(scheme.pattern)) if scheme.pattern and not fault_in(whole(scheme.pattern)) else None
    )

    def matches(text: str) -> bool:
        try:
            return bool(pattern and pattern.matches(text))
        except TimeoutError:
            return False

    def follows_rule(term: Term) -> bool:
        is_of_type = isinstance(term, Literal) and term.effective_datatype == scheme.datatype
        return (
            scheme.has_rule
            and not is_blank(term)
            and (not scheme.datatype or is_of_type)
            and (not scheme.stem or (isinstance(term, str) and term.startswith(scheme.stem)))
            and (not scheme.pattern or matches(text_of(term)))
            and (not scheme.check or (scheme.check in CHECKS and CHECKS[scheme.check].passes(term)))
        )

    return Counter(
        {
            term: times
            for term, times in values.items()
            if not (term in iris if isinstance(term, str) else term.text in spellings)
            and not follows_rule(term)
        }
    )
