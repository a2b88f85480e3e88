"""Folds case and accents, finds the name that a typo meant, and splits text outside its quotations."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable, Iterable
from difflib import get_close_matches
from functools import lru_cache
from itertools import repeat

# Letters that Unicode does not take apart into a base letter and an accent.
_PLAIN = {
    "ø": "o",
    "ł": "l",
    "đ": "d",
    "ð": "d",
    "ħ": "h",
    "ı": "i",
    "æ": "ae",
    "œ": "oe",
    "þ": "th",
    "ـ": "",
}
_MARKS_AND_FORMATTING = ("Mn", "Mc", "Me", "Cf")


def fold(text: str, keep: tuple[str, ...] = ()) -> str:
    """Lower case without accents. `keep` names characters and Unicode categories to leave alone.

    The registry stores folded words in its indexes, so a change here needs a migration that rebuilds them.

    >>> fold("Größe, ÉTÉ, Łódź, Þór"), fold("Þór", keep=("þ",))
    ('grosse, ete, lodz, thor', 'þor')
    """
    if text.isascii():
        return text.lower()
    return "".join(map(_plain, unicodedata.normalize("NFKD", text).casefold(), repeat(keep)))


@lru_cache(4096)
def _plain(character: str, keep: tuple[str, ...]) -> str:
    category = unicodedata.category(character)
    if character in keep or category in keep:
        return character
    return "" if category in _MARKS_AND_FORMATTING else _PLAIN.get(character, character)


def closest(typed: str, names: Iterable[str], cutoff: float, key: Callable[[str], str] = str) -> str | None:
    """The name most like `typed`, if it is at least `cutoff` alike, from 0 to 1. Their `key`s are compared.

    >>> closest("TITEL", ["Title", "Date"], 0.7, str.lower), closest("Author", ["Title", "Date"], 0.7)
    ('Title', None)
    """
    by_key = {key(name): name for name in names}
    return next((by_key[each] for each in get_close_matches(key(typed), by_key, 1, cutoff)), None)


def split_outside(text: str, separator: str, enclosed: str | re.Pattern[str], depth: int = 1) -> list[str]:
    """The stripped parts between separators, but for those within a match of `enclosed`.

    Both are regular expressions. Enclosures may nest `depth` deep.

    >>> split_outside("a, 'b, c',, d", ",", "'[^']*'")
    ['a', "'b, c'", '', 'd']
    """
    masked = text
    for _ in range(depth):
        masked = re.sub(enclosed, lambda match: "_" * len(match[0]), masked)
    cuts = [0, *(end for match in re.finditer(separator, masked) for end in match.span()), len(text)]
    return [text[start:end].strip() for start, end in zip(cuts[::2], cuts[1::2], strict=True)]
