"""Finds terms by what people in the field call them, from `synonyms.toml` and `translations.toml`."""

from __future__ import annotations

import tomllib
from collections import defaultdict
from collections.abc import Mapping, Sequence
from functools import cache
from importlib.resources import files
from typing import NamedTuple

from rapidfuzz import fuzz, process

from vocab.matching.word_forms import form_of, weight, words
from vocab.vocabularies import expand

#: Below this, a name and a query have too little in common.
LEAST_LIKENESS = 0.2


class Synonym(NamedTuple):
    name: str
    iri: str
    kind: str
    form: frozenset[str]
    #: Its words run together.
    spelling: str
    #: Whether it yields to a term that has this name as its own.
    is_near: bool


@cache
def table() -> tuple[Synonym, ...]:
    return tuple(
        Synonym(name.lstrip("~"), _iri(term), kind, form_of(split), "".join(split), name.startswith("~"))
        for file in ("synonyms.toml", "translations.toml")
        for kind, rows in tomllib.loads((files(__package__) / file).read_text("utf-8")).items()
        for term, names in rows.items()
        for name in map(str.strip, names.split(","))
        for split in [words(name)]
    )


@cache
def known_words() -> Mapping[str, None]:
    """In the tables' order."""
    return dict.fromkeys(word for synonym in table() for word in words(synonym.name))


def named(typed: Sequence[str]) -> list[Synonym]:
    """The synonym of each term that these words name: as they are spelled, then in another form."""
    spelled = _by_key().get("".join(typed), [])
    found: dict[str, Synonym] = {}
    for synonym in (*spelled, *_by_key().get(form_of(typed), ())):
        found.setdefault(synonym.iri, synonym)
    return list(found.values())


def alike(typed: Sequence[str]) -> list[tuple[float, Synonym]]:
    """Each term with a synonym that shares some of these words, with a likeness up to 1. The best is first.

    It counts too how many of the words the term's synonyms have between them.
    """
    form = form_of(typed)
    sharing: dict[str, list[Synonym]] = defaultdict(list)
    for each in sorted(form):
        for synonym in _by_stem().get(each, ()):
            sharing[synonym.iri].append(synonym)

    def overlap(synonym: Synonym) -> float:
        shared = weight(synonym.form & form)
        return shared**2 / (weight(synonym.form) * weight(form)) * (0.9 if synonym.is_near else 1)

    found = []
    for synonyms in sharing.values():
        best = max(synonyms, key=overlap)
        covered = weight(form & frozenset().union(*(each.form for each in synonyms))) / weight(form)
        found.append((0.7 * overlap(best) + 0.3 * covered, best))
    return sorted((each for each in found if each[0] >= LEAST_LIKENESS), key=lambda each: -each[0])


def resembling(text: str) -> list[str]:
    """The names that are spelled most like this text."""
    names = list(dict.fromkeys(synonym.name.lower() for synonym in table()))
    return [name for name, _, _ in process.extract(text.lower(), names, scorer=fuzz.ratio, score_cutoff=70)]


def _iri(term: str) -> str:
    return term if term.startswith(("http", "urn:")) else expand(term)


@cache
def _by_key() -> Mapping[str | frozenset[str], list[Synonym]]:
    found: dict[str | frozenset[str], list[Synonym]] = defaultdict(list)
    for synonym in table():
        found[synonym.spelling].append(synonym)
        found[synonym.form].append(synonym)
    return found


@cache
def _by_stem() -> Mapping[str, list[Synonym]]:
    found = defaultdict(list)
    for synonym in table():
        for each in synonym.form:
            found[each].append(synonym)
    return found
