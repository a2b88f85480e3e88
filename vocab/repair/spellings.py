"""What can be told of a text without a profile: stray spaces, stand-ins, and variant spellings."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Callable

from vocab.tables.sheets import trimmed
from vocab.text import fold

_STAND_INS = frozenset(
    {
        *(
            "-",
            "--",
            "---",
            "–",
            "—",
            "?",
            "??",
            "???",
            "n/a",
            "#n/a",
            "n.a.",
            "n.d.",
            "s.d.",
            "s.l.",
            "s.n.",
        ),
        *("null", "tbd", "unknown", "not known", "not applicable", "not available", "no date", "undated"),
    }
)
_DOUBLED = re.compile(r"(?<=\S)[ \t\u00a0]{2,}(?=\S)")
# Without these two signs, C, C++ and C# would be one word.
_WORD = re.compile(r"[^\W_]+[+#]*")


def without_stray_spaces(text: str) -> str:
    """Line breaks and indentation stay.

    >>> without_stray_spaces(" Moby   Dick\\u200b")
    'Moby Dick'
    """
    text = trimmed(text)
    return _DOUBLED.sub(" ", text) if "  " in text or not text.isprintable() else text


def caseless(text: str) -> str:
    return " ".join(text.casefold().split())


def is_stand_in(text: str) -> bool:
    """Whether a text only says that there is no value.

    >>> is_stand_in("N/A"), is_stand_in("[s.n.]"), is_stand_in("Na")
    (True, True, False)
    """
    return caseless(text).removeprefix("[").removesuffix("]") in _STAND_INS


def words_of(text: str) -> str:
    """Without case, accents and punctuation.

    >>> words_of("Smith, J."), words_of("smith j")
    ('smith j', 'smith j')
    """
    return " ".join(_WORD.findall(fold(text))) or text


def fingerprint(text: str) -> str:
    """The words in any order; unless there is a number, whose order and punctuation give it its meaning.

    >>> fingerprint("J. Smith") == fingerprint("Smith, J."), fingerprint("1.5 m") == fingerprint("1-5 m")
    (True, False)
    """
    return caseless(text) if re.search("[0-9]", text) else " ".join(sorted(words_of(text).split()))


def by_spelling(texts: Counter[str], key: Callable[[str], str] = caseless) -> list[list[str]]:
    """Texts with the same key, together. The commonest comes first, at both levels."""
    groups = defaultdict(list)
    for text, _ in texts.most_common():
        groups[key(text)].append(text)
    return sorted(groups.values(), key=lambda group: -sum(texts[text] for text in group))
