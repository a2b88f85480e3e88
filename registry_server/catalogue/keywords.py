"""Turns terms and queries into tokens for the full-text index.

Splitting and folding are done here rather than by the database, so that SQLite and PostgreSQL give the
same hits and no typed text is ever read as query syntax. A token's first letter says what it stands for.
"""

from __future__ import annotations

import hashlib
import re
from collections.abc import Iterable
from itertools import chain

from vocab.model import Class, Element, Item, Maintained, Text, Value
from vocab.rdf.terms import label_from_iri, split_iri
from vocab.text import fold

WORD, LABEL_WORD, NAME, KIND, AGENCY, WHOLE = "wlnkap"

_LONGEST_WORD = 40
# PostgreSQL's limit on one row's tokens is 1 MB.
_MOST_WORDS = 2000
# Thai, Lao, Khmer, Japanese and Chinese put no space between words, so each pair of characters counts as one.
_UNSPACED = "\u0e00-\u0eff\u1780-\u17ff\u3040-\u30ff\u3400-\u9fff\U00020000-\U0003ffff"
_WORDS = re.compile(rf"(?=((?:(?=\w)[{_UNSPACED}]){{1,2}})).|([^\W_{_UNSPACED}]+)")
_ASCII_WORDS = re.compile(rf"([a-z0-9]{{1,{_LONGEST_WORD}}})[a-z0-9]*")


def words(text: str) -> list[str]:
    """
    >>> words('dc:Título "OR" 件名*')
    ['dc', 'titulo', 'or', '件名', '名']
    """
    if text.isascii():
        return _ASCII_WORDS.findall(text.lower())
    return [pair or word[:_LONGEST_WORD] for pair, word in _WORDS.findall(fold(text))]


def name_token(text: str) -> str:
    """Stands for a whole name, however it is spaced: "Date created" and "dateCreated" are one."""
    return _name_token(text, words(text))


def _name_token(text: str, parts: list[str]) -> str:
    return digest_token(NAME, "".join(parts) or text.strip())


def digest_token(sort: str, text: str) -> str:
    return sort + hashlib.blake2b(text.encode(errors="replace"), digest_size=8).hexdigest()


def tokens_of(item: Item, short_name: str, keywords: str) -> set[str]:
    """The tokens for an item's texts in every language. `short_name` is such as `dcterms:title`."""
    names = _texts(item.label) or [label_from_iri(item.iri)]
    others: list[str] = []
    about = [*_texts(item.definition), keywords]
    if isinstance(item, Value):
        names += [code.text for code in item.codes]
        others += _texts(item.synonyms)
    if isinstance(item, Maintained):
        others += _texts(item.classification)
    if isinstance(item, Element):
        about += _texts(item.comment)
    if isinstance(item, Element | Class):
        others += [split_iri(item.iri)[1], label_from_iri(item.iri)]
    split = {name: words(name) for name in names[:_MOST_WORDS]}
    titles = list(dict.fromkeys(chain(*split.values(), words(" ".join(others)))))[:_MOST_WORDS]
    split |= {name: words(name) for name in (item.iri, short_name)}
    return {
        *(_name_token(name, parts) for name, parts in split.items() if name),
        *(LABEL_WORD + word for word in titles),
        *(WORD + word for word in (*titles, *_distinct_words([short_name, *about]))),
    }


def _texts(text: Text) -> list[str]:
    return [literal.text for literal in text]


def _distinct_words(texts: Iterable[str]) -> list[str]:
    return list(dict.fromkeys(words(" ".join(texts))))[:_MOST_WORDS]
