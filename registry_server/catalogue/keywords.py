"""Turns terms and queries into tokens for the full-text index.

Splitting and folding are done here rather than by the database, so that SQLite and PostgreSQL give the
same hits and no typed text is ever read as query syntax. A token's first letter says what it stands for.
"""

from __future__ import annotations

import hashlib
from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import chain

from vocab.matching.word_forms import form_of, words
from vocab.model import Class, Element, Item, Maintained, Text, Value
from vocab.rdf.terms import label_from_iri, split_iri

#: A word of a term's names is a `LABEL_WORD`, and any other of its words is a `WORD`.
WORD, LABEL_WORD, NAME, KIND, AGENCY, WHOLE = "wlnkap"
IN_NAMES, ANYWHERE = LABEL_WORD, LABEL_WORD + WORD
#: The stem of a word of a name; the form of a whole name; and that of a label that a profile gives.
STEM, FORM, GIVEN_FORM = "sfg"

# PostgreSQL's limit on one row's tokens is 1 MB.
_MOST_WORDS = 2000


def name_token(text: str) -> str:
    """Stands for a whole name, however it is spaced: "Date created" and "dateCreated" are one."""
    return _name_token(text, words(text))


def _name_token(text: str, parts: list[str]) -> str:
    return digest_token(NAME, "".join(parts) or text.strip())


def form_token(sort: str, form: Iterable[str]) -> str:
    return digest_token(sort, " ".join(sorted(form)))


@lru_cache(maxsize=64)
def digest_token(sort: str, text: str) -> str:
    """The digest is four Chinese characters of 14 bits each: SQLite indexes every prefix of a token."""
    digest = int.from_bytes(hashlib.blake2b(text.encode(errors="replace"), digest_size=8).digest())
    return sort + ((digest & 0x3FFF_3FFF_3FFF_3FFF) + 0x4E00_4E00_4E00_4E00).to_bytes(8).decode("utf-16-be")


def tokens_of(item: Item, short_name: str, keywords: str, given: Sequence[str]) -> set[str]:
    """The tokens for an item's texts in every language.

    `short_name` is such as `dcterms:title`, and `given` are the labels that profiles give it.
    """
    names = _texts(item.label) or [label_from_iri(item.iri)]
    others: list[str] = []
    about = [*_texts(item.definition), keywords, *given]
    inflected = names
    if isinstance(item, Value):
        others += _texts(item.synonyms)
        # A code has no other forms, and the stemmer knows nothing of a country's twenty other names.
        inflected = [item.label.best(["en"]), *others]
        names += [code.text for code in item.codes]
    if isinstance(item, Maintained):
        others += _texts(item.classification)
    if isinstance(item, Element):
        about += _texts(item.comment)
    if isinstance(item, Element | Class):
        others += [split_iri(item.iri)[1], label_from_iri(item.iri)]
        inflected = [*names, others[-1]]
    split = {name: words(name) for name in names[:_MOST_WORDS]}
    titles = list(dict.fromkeys(chain(*split.values(), words(" ".join(others)))))[:_MOST_WORDS]
    split |= {name: words(name) for name in (item.iri, short_name)}
    forms = {form_of(split.get(name) or words(name)) for name in set(inflected[:_MOST_WORDS])}
    given_forms = {form_of(words(name)) for name in given[:_MOST_WORDS]}
    return {
        *(_name_token(name, parts) for name, parts in split.items() if name),
        *(form_token(FORM, form) for form in forms),
        *(form_token(GIVEN_FORM, form) for form in given_forms - forms),
        *(STEM + each for each in sorted(set(chain(*forms)))[:_MOST_WORDS]),
        *(LABEL_WORD + word for word in titles),
        *(WORD + word for word in set(_distinct_words([short_name, *about])).difference(titles)),
    }


def _texts(text: Text) -> list[str]:
    return [literal.text for literal in text]


def _distinct_words(texts: Iterable[str]) -> list[str]:
    return list(dict.fromkeys(words(" ".join(texts))))[:_MOST_WORDS]
