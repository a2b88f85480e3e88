"""Regular expressions that mean the same in XML Schema's dialect, Python's and Rust's."""

from __future__ import annotations

import re
import sys
import unicodedata
import warnings
from collections.abc import Callable, Iterator
from functools import cache, lru_cache
from itertools import groupby

_MOST_STEPS = 1 << 20
_ESCAPE = r"\\[pP]\{[^}]*\}|\\."
_CLASS = rf"\[\^?\]?(?:{_ESCAPE}|-\[(?:{_ESCAPE}|[^\]\\])*+\](?=\])|[^\]\\])*+\]"
_TOKEN = re.compile(rf"{_ESCAPE}|{_CLASS}|.", re.DOTALL)
_IN_CLASS = re.compile(rf"{_ESCAPE}|.", re.DOTALL)
_SUBTRACTION = re.compile(rf"(\[(?:{_ESCAPE}|[^\\])+?)-(\[.*\])\]", re.DOTALL)
_LEADING_FLAGS = re.compile(r"\(\?[imsx]+\)")
_SPECIAL = re.compile(r"[\\.?*+{}()\[\]^$|]")
_NAME_START = "A-Za-z_:\u00c0-\u00d6\u00d8-\u00f6\u00f8-\u02ff\u0370-\u1fff\u3001-\ud7ff"
_NAMED = {
    r"\i": _NAME_START,
    r"\c": _NAME_START + "0-9.\\-\u00b7\u0300-\u036f",
    r"\p{IsBasicLatin}": "\x00-\x7f",
    r"\p{IsLatin-1Supplement}": "\x80-\xff",
    r"\p{IsGreek}": "\u0370-\u03ff",
    r"\p{IsCyrillic}": "\u0400-\u04ff",
    r"\p{IsHebrew}": "\u0590-\u05ff",
    r"\p{IsArabic}": "\u0600-\u06ff",
}


def escape(text: str) -> str:
    """Unlike `re.escape`, this escapes only what every dialect lets one escape."""
    return _SPECIAL.sub(r"\\\g<0>", text)


def whole(pattern: str) -> str:
    """The `sh:pattern` that matches a whole value.

    >>> whole("[0-9]{4}"), whole("^a|b$"), whole("(?i)^isbn$")
    ('^[0-9]{4}$', '^(^a|b$)$', '(?i)^isbn$')
    """
    flags = found[0] if (found := _LEADING_FLAGS.match(pattern)) else ""
    body = pattern.removeprefix(flags)
    tokens = _TOKEN.findall(body)
    if _has_outer_choice(tokens):
        # A plain group is all that XPath 2.0 knows, but it would renumber back-references.
        opening = "(?:" if any(re.fullmatch(r"\\[1-9]", token) for token in tokens) else "("
        return f"{flags}^{opening}{body})$"
    return flags + ("" if tokens[:1] == ["^"] else "^") + body + ("" if tokens[-1:] == ["$"] else "$")


def without_anchors(pattern: str) -> str | None:
    """The inverse of `whole`; None for a pattern that may match a part of a value."""
    tokens = _TOKEN.findall(pattern)
    is_anchored = len(tokens) > 2 and tokens[0] == "^" and tokens[-1] == "$"
    return pattern[1:-1] if is_anchored and not _has_outer_choice(tokens) else None


@lru_cache(maxsize=512)
def portable(pattern: str) -> str:
    r"""The same pattern with XML Schema's own constructs, such as `\p{Lu}`, spelled out as ranges.

    >>> portable("[a-f-[bc]]+")
    '[ad-f]+'
    """
    return "".join(map(_portable_token, _TOKEN.findall(pattern)))


def for_python(pattern: str) -> str:
    """Python's `$` also matches before a final line break, and no other dialect's does."""
    return "".join(r"\Z" if token == "$" else token for token in _TOKEN.findall(pattern))


def fault_in(pattern: str) -> str | None:
    """Why this is no regular expression, or None if it is one."""
    try:
        with warnings.catch_warnings(action="ignore"):
            re.compile(portable(pattern))
    except re.error as error:
        return error.msg
    except (OverflowError, RecursionError):
        return "it is too large"
    return None


def longest_safe_text(pattern: str) -> int:
    """Below this length, no text makes a backtracking matcher take long. For a risky pattern it is 0.

    >>> longest_safe_text("^[A-Z]{2}-[0-9]+$") > 1000, longest_safe_text("^(a+)+$")
    (True, 0)
    """
    tokens = _TOKEN.findall(pattern)
    outline = "".join(t if len(t) == 1 or re.fullmatch(r"\\[0-9]", t) else "x" for t in tokens)
    if re.search(r"\)[*+{]|\(\?[^:]|\\", outline):
        return 0
    repeats = len(re.findall(r"[*+]|\{[0-9]*,", outline)) + (outline[:1] != "^" or _has_outer_choice(tokens))
    choices = min(outline.count("?") + outline.count("|"), 64)
    return int((_MOST_STEPS >> choices) ** (1 / max(repeats, 1)))


def _has_outer_choice(tokens: list[str]) -> bool:
    depth = 0
    for token in tokens:
        depth += (token == "(") - (token == ")")
        if token == "|" and not depth:
            return True
    return False


def _portable_token(token: str) -> str:
    if len(token) < 2 or token[0] != "[":
        members = _members(token)
        return token if members is None else f"[{members}]"
    if parts := _SUBTRACTION.fullmatch(token):
        kept, taken = (re.compile(_portable_token(part)) for part in (parts[1] + "]", parts[2]))
        return f"[{_ranges(lambda character: bool(kept.match(character)) and not taken.match(character))}]"
    inner = _IN_CLASS.findall(token[1:-1])
    # Rust gives `[`, `&&` and `~~` a meaning inside a class.
    plain = {"[": r"\[", "&": r"\&", "~": r"\~"} if re.search(r"\[|&&|~~", token[1:]) else {}
    return f"[{''.join(_members(each) or plain.get(each, each) for each in inner)}]"


@cache
def _members(escaped: str) -> str | None:
    """What stands inside brackets for an escape that only XML Schema knows."""
    if escaped in _NAMED:
        return _NAMED[escaped]
    if escaped.startswith((r"\P{", r"\I", r"\C")):
        others = _members(escaped[:2].lower() + escaped[2:])
        excluded = re.compile(f"[{others}]") if others else None
        return excluded and _ranges(lambda character: not excluded.match(character))
    if category := re.fullmatch(r"\\p\{([LMNPZSC][a-z]?)\}", escaped):
        return _ranges(lambda character: unicodedata.category(character).startswith(category[1])) or None
    return None


def _ranges(is_member: Callable[[str], bool]) -> str:
    def spelled() -> Iterator[str]:
        for block in (range(0xD800), range(0xE000, sys.maxunicode + 1)):
            for inside, run in groupby(map(chr, block), is_member):
                if inside:
                    first, *rest = run
                    ends = [first, *rest[-1:]]
                    yield "-".join(f"\\{end}" if end in "\\[]^-" else end for end in ends)

    return "".join(spelled())
