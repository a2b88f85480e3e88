"""The values that a picker offers, and the search that narrows them as one types."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import chain, islice

from vocab.forms.fields import Choice, Field
from vocab.model import Document, Scheme, Value
from vocab.rdf.namespaces import RDF
from vocab.rdf.terms import Literal, Term, typed
from vocab.schemes.lookup import SchemeLookup, is_looked_up
from vocab.text import fold


def term_label(document: Document, term: Term, languages: Sequence[str] = ()) -> str:
    """What to show for a record's value: the label of the item that it names, or else its own text."""
    if isinstance(term, Literal):
        return term.text
    return document.label(term, languages) if term in document else term


def choice_for(
    document: Document, value: Value, languages: Sequence[str], *, by_iri: bool, datatypes: Sequence[str]
) -> Choice:
    """A scheme's value as a record would give it: by IRI, or else by its code or label."""
    code = min(value.spellings, key=len) if value.codes else ""
    label = value.label.choose(languages)
    text = code or (label.text.strip() if label else "")
    plain_types = [each for each in datatypes if each != RDF.langString]
    term: Term
    if by_iri or not text:
        term = value.iri
    elif label and label.language and not code and RDF.langString in datatypes:
        term = Literal(text, label.language)
    else:
        term = typed(text, plain_types[0]) if plain_types else Literal(text)
    return Choice(term, document.label(value, languages), code)


class ChoiceIndex:
    """The values of some schemes, to search by code, label or synonym in any language.

    Those of a large scheme are asked of `lookup`, whose `ScartError` is passed on.
    """

    def __init__(
        self, document: Document, schemes: Sequence[str], lookup: SchemeLookup | None = None
    ) -> None:
        wanted = frozenset(schemes)
        self._document, self._lookup = document, lookup
        self._remote = [iri for iri in schemes if (each := document.get(Scheme, iri)) and is_looked_up(each)]
        self._values = [each for each in document.all(Value).values() if not wanted.isdisjoint(each.schemes)]
        # One line for each name, so that a whole name and the start of one are both substrings.
        self._names = ["\n" + "\n".join(map(_search_key, _names_of(value))) + "\n" for value in self._values]
        self._order = sorted(range(len(self._names)), key=self._names.__getitem__)

    def search(
        self, query: str, field: Field, languages: Sequence[str] = (), limit: int = 20
    ) -> list[Choice]:
        """Exact matches first, then those that begin with the query, then those that hold its words."""
        phrase, names, found = _search_key(query), self._names, self._order
        for word in phrase.split():
            found = [place for place in found if word in names[place]]
        tiers = (
            islice(self._holding(part, found), limit)
            for part in (f"\n{phrase}\n", f"\n{phrase}", f" {phrase}", "")
        )
        best = list(dict.fromkeys(chain.from_iterable(tiers)))[:limit]
        values = [self._values[place] for place in best]
        values += self._ask(lambda lookup, scheme: lookup.values_matching(scheme, query, limit))
        return [self._choice(value, field, languages) for value in values[:limit]]

    def named(self, text: str, field: Field, languages: Sequence[str] = ()) -> Choice | None:
        """The one value that `text` names in full, so that typing a name is as good as picking it."""
        if not text.strip():
            return None
        key = _search_key(text)
        found = [self._values[place] for place in self._holding(f"\n{key}\n", self._order)]
        remote = self._ask(lambda lookup, scheme: lookup.values_named(scheme, [text]))
        found += [value for value in remote if key in map(_search_key, _names_of(value))]
        if len(found) > 1:
            # Folding makes some different words alike, such as Danish "sø" and "so".
            found = [value for value in found if text.strip() in _names_of(value)]
        return self._choice(found[0], field, languages) if len(found) == 1 else None

    def _holding(self, part: str, places: list[int]) -> list[int]:
        return [place for place in places if part in self._names[place]]

    def _ask(self, ask: Callable[[SchemeLookup, str], list[Value] | None]) -> list[Value]:
        lookup = self._lookup
        return [value for scheme in self._remote for value in (lookup and ask(lookup, scheme)) or ()]

    def _choice(self, value: Value, field: Field, languages: Sequence[str]) -> Choice:
        return choice_for(
            self._document, value, languages, by_iri=field.takes_iris, datatypes=field.datatypes
        )


def _search_key(text: str) -> str:
    return " ".join(fold(text).split())


def _names_of(value: Value) -> list[str]:
    return [name.text.strip() for name in (*value.label, *value.codes, *value.synonyms)]
