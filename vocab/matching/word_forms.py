"""Splits text into words, and brings the forms and spellings of a word together."""

from __future__ import annotations

import re
import threading
import tomllib
from collections.abc import Iterable, Sequence
from functools import lru_cache
from importlib.resources import files

import Stemmer

from vocab.text import fold

_LONGEST_WORD = 40
# Thai, Lao, Khmer, Japanese and Chinese put no space between words, so each pair of characters counts as one.
_UNSPACED = "\u0e00-\u0eff\u1780-\u17ff\u3040-\u30ff\u3400-\u9fff\U00020000-\U0003ffff"
_WORDS = re.compile(rf"(?=((?:(?=\w)[{_UNSPACED}]){{1,2}})).|([^\W_{_UNSPACED}]+)")
_ASCII_WORDS = re.compile(rf"([a-z0-9]{{1,{_LONGEST_WORD}}})[a-z0-9]*")

_TABLES = tomllib.loads((files(__package__) / "word_forms.toml").read_text("utf-8"))
_STOP = frozenset(_TABLES["stop"].split())
_SPELLINGS = [(re.compile(british), american) for british, american in _TABLES["spellings"].items()]
_ANY_SPELLING = re.compile("|".join(_TABLES["spellings"]))
_QUESTION = re.compile(rf"\b({'|'.join(_TABLES['questions'])})\b")
_QUESTION_WORDS = frozenset(opening.split()[0] for opening in _TABLES["questions"])
_SAME = {other: word for word, others in _TABLES["same"].items() for other in others.split()}
_WEAK_WEIGHT = 0.3
_stemmers = threading.local()


def words(text: str) -> list[str]:
    """
    >>> words('dc:Título "OR" 件名*')
    ['dc', 'titulo', 'or', '件名', '名']
    """
    if text.isascii():
        return _ASCII_WORDS.findall(text.lower())
    return [pair or word[:_LONGEST_WORD] for pair, word in _WORDS.findall(fold(text))]


def content_words(found: Sequence[str]) -> list[str]:
    """Without the words that only join others, and with what a question asks for in place of its opening.

    >>> content_words(words("How often is it updated?")), content_words(["it"])
    (['frequency', 'updated'], ['it'])
    """
    asked = list(found)
    if not _QUESTION_WORDS.isdisjoint(found):
        asked = _QUESTION.sub(lambda opening: _TABLES["questions"][opening[0]], " ".join(found)).split()
    return [word for word in asked if word not in _STOP] or asked


@lru_cache(maxsize=16384)
def stem(word: str) -> str:
    """
    >>> stem("licences") == stem("licensing"), stem("publication") == stem("published")
    (True, True)
    """
    for british, american in _SPELLINGS if _ANY_SPELLING.search(word) else ():
        word = british.sub(american, word)
    return english_stems([_SAME.get(word) or _SAME.get(word.removesuffix("s"), word)])[0]


def english_stems(plain: list[str]) -> list[str]:
    """Snowball's, with nothing added."""
    if not hasattr(_stemmers, "english"):
        # Its own cache costs more than it saves.
        _stemmers.english = Stemmer.Stemmer("english", 0)
    return list(_stemmers.english.stemWords(plain))


def form_of(found: Sequence[str]) -> frozenset[str]:
    """What names have in common that differ only in the form and order of their words.

    >>> form_of(words("When was it published?")) == form_of(words("Publication date"))
    True
    """
    return frozenset(map(stem, content_words(found)))


_WEAK = frozenset(map(stem, _TABLES["weak"].split()))


def weight(stems: Iterable[str]) -> float:
    """How much these stems say about what is wanted."""
    return sum(_WEAK_WEIGHT if each in _WEAK else 1 for each in sorted(stems))
