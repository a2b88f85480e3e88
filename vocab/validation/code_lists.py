"""The values that a usage's schemes list: whether one is among them, and which is nearest if not."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property, lru_cache

from vocab.model import Document, Value
from vocab.rdf.terms import Term, split_iri, text_of

_LONGEST_TYPO = 200
_WITH_REGION = re.compile(r"([a-z]{2,3})[-_][a-z]{2}")
_ADDRESS_TRIMMINGS = re.compile(r"\Ahttps?://(www\.)?|(/((deed|legalcode)[\w.-]*|\?language=\w+)?|\.html)\Z")


class CodeList:
    """Unless it `is_whole`, it has only some of a scheme's values, and so cannot tell what a typo meant."""

    def __init__(self, values: Sequence[Value], *, is_whole: bool = True) -> None:
        self._values, self._is_whole = values, is_whole
        self._iris = {value.iri for value in values}
        self._spellings = {spelling for value in values for spelling in value.spellings}
        self._nearest = lru_cache(maxsize=4096)(self._find_nearest)

    def __contains__(self, term: Term) -> bool:
        return term in self._iris if isinstance(term, str) else term.text in self._spellings

    def nearest(self, term: Term, *, as_iri: bool) -> str | None:
        name = split_iri(term.rstrip("/"))[1] if isinstance(term, str) else term.text
        value = self._by_address.get(_address_key(text_of(term))) or self._nearest(name)
        if value is None:
            return None
        if as_iri or not value.spellings:
            return value.iri
        return nearest(text_of(term), value.spellings) or value.spellings[0]

    @cached_property
    def _by_address(self) -> Mapping[str, Value]:
        return {_address_key(value.iri): value for value in self._values}

    @cached_property
    def _by_name(self) -> Mapping[str, Value]:
        """Each value under all its names. Codes come last, so that they win over another value's label."""
        values = self._values[::-1]
        names = [(each.text, value) for value in values for each in (*value.synonyms, *value.label)]
        names += [(value.iri, value) for value in values]
        # An ending that several IRIs share, such as a licence's "4.0", names none of them.
        endings = Counter(split_iri(value.iri)[1] for value in values)
        names += [(end, value) for value in values if endings[end := split_iri(value.iri)[1]] == 1]
        names += [(spelling, value) for value in values for spelling in value.spellings]
        return {name.strip().casefold(): value for name, value in names if name.strip()}

    def _find_nearest(self, text: str) -> Value | None:
        names = self._by_name
        if (exact := names.get(text.strip().casefold())) is not None or not self._is_whole:
            return exact
        # By its letters alone, en-US would be nearest to eu.
        if (tag := _WITH_REGION.fullmatch(text.strip().casefold())) and tag[1] in names:
            return names[tag[1]]
        return names.get(nearest(text, (name for name in names if "://" not in name)) or "")


class CodeLists(dict[tuple[str, ...], CodeList]):
    """For the IRIs of some schemes, all their values. A list is made when it is first asked for."""

    def __init__(self, document: Document) -> None:
        self._document = document

    def __missing__(self, schemes: tuple[str, ...]) -> CodeList:
        self[schemes] = CodeList([value for each in schemes for value in self._document.values_of(each)])
        return self[schemes]


def _address_key(address: str) -> str:
    """Without what varies between the addresses of one thing, such as a licence and its legal text.

    >>> _address_key("http://www.example.org/by/4.0/legalcode.de"), _address_key("https://example.org/by/4.0/")
    ('example.org/by/4.0', 'example.org/by/4.0')
    """
    return _ADDRESS_TRIMMINGS.sub("", address.strip()).replace("/page/", "/vocab/").casefold()


def nearest(text: str, allowed: Iterable[str], *, at_least: int = 60) -> str | None:
    """The allowed text that was most likely meant, if one is `at_least` so many per cent alike.

    >>> nearest("engl", ["en", "english", "nl"]), nearest("Bok", ["Book", "Map"]), nearest("x", ["Book"])
    ('english', 'Book', None)
    """
    from rapidfuzz import fuzz, process

    wanted = text.strip().casefold()
    if not wanted or len(wanted) > _LONGEST_TYPO:
        return None
    candidates = {each.casefold(): each for each in allowed}
    if len(wanted) >= 3 and (longer := [each for each in candidates if each.startswith(wanted)]):
        return candidates[min(longer, key=len)]
    found = process.extractOne(wanted, list(candidates), scorer=fuzz.ratio, score_cutoff=at_least)
    return candidates[found[0]] if found else None
