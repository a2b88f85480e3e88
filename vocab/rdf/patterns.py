r"""Regular expressions as XML Schema and SPARQL define them, matched within a time limit.

SPARQL's dialect is XML Schema's (https://www.w3.org/TR/xmlschema11-2/#regexs) with anchors, flags and
back-references. Look-ahead and the like are in neither, and are taken too.
"""

from __future__ import annotations

import re
import sys
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property, lru_cache

import regex

from vocab.limits import TimeLimit

#: How long a pattern may take on one value.
SECONDS = 1.0
_FIRST_TRY_SECONDS = 0.05
_HARMLESS_STEPS = 1_000_000
_MOST_COPIES = 100_000
_ESCAPE = r"\\[pP]\{[^}]*\}|\\x[0-9A-Fa-f]{2}|\\u[0-9A-Fa-f]{4}|\\U[0-9A-Fa-f]{8}|\\."
_CLASS = rf"\[\^?+\]?+(?:{_ESCAPE}|-(?&class)(?=\])|[^\]\\])*+\]"
_QUANTIFIER = re.compile(r"[?*+]|\{(?=,?[0-9])([0-9]*)(,[0-9]*)?\}")
_TOKEN = regex.compile(
    rf"{_ESCAPE}|(?<class>{_CLASS})|\(\?(?:<?[=!]|:)|{_QUANTIFIER.pattern}|.", regex.DOTALL
)
_CHARACTER = rf"(?!\\[pPsSiIcCdDwW])(?:{_ESCAPE}|.)"
_IN_CLASS = re.compile(rf"({_CHARACTER})-({_CHARACTER})|({_ESCAPE}|.)", re.DOTALL)
_SUBTRACTION = re.compile(rf"(\[(?:{_ESCAPE}|[^\\])+?)-(\[.*\])\]", re.DOTALL)
_LEADING_FLAGS = re.compile(r"\(\?([imsx]+)\)")
_LOOK_AROUND = ("(?=", "(?!", "(?<=", "(?<!")
_SPECIAL = re.compile(r"[\\.?*+{}()\[\]^$|]")
_NAME_START = (
    "A-Za-z_:\u00c0-\u00d6\u00d8-\u00f6\u00f8-\u02ff\u0370-\u037d\u037f-\u1fff\u200c\u200d\u2070-\u218f"
    "\u2c00-\u2fef\u3001-\ud7ff\uf900-\ufdcf\ufdf0-\ufffd\U00010000-\U000effff"
)
_NAME = _NAME_START + "0-9.\\-\u00b7\u0300-\u036f\u203f\u2040"
_MULTI_CHARACTER = {
    r"\s": r"[ \t\n\r]",
    r"\S": r"[^ \t\n\r]",
    r"\w": r"[\p{L}\p{M}\p{N}\p{S}]",
    r"\W": r"[\p{P}\p{Z}\p{C}]",
    r"\i": f"[{_NAME_START}]",
    r"\I": f"[^{_NAME_START}]",
    r"\c": f"[{_NAME}]",
    r"\C": f"[^{_NAME}]",
}


class Pattern:
    r"""An `sh:pattern` with its `sh:flags`. Its methods raise `TimeoutError` past the time limit.

    >>> [Pattern(r"^\w+$").matches(text) for text in ("C++", "a_b", "ab\n")]
    [True, False, False]
    """

    def __init__(self, pattern: str, flags: str = "") -> None:
        self._translated = _translated(pattern, flags)
        self._compiled = _compiled(self._translated)
        self._limit = TimeLimit(SECONDS)
        self._is_slow = False
        self._longest_untimed = _longest_harmless_text(_tokens(pattern))

    def matches(self, text: str) -> bool:
        # Reading the clock takes several times as long as most matches.
        if len(text) < self._longest_untimed:
            return self._compiled.search(text) is not None
        if not self._is_slow:
            try:
                return self._compiled.search(text, timeout=_FIRST_TRY_SECONDS) is not None
            except TimeoutError:
                self._is_slow = True
        if self._linear_matcher:
            return self._linear_matcher(text)
        with self._limit as seconds:
            return self._compiled.search(text, timeout=seconds) is not None

    def replace(self, text: str, replacement: str) -> str:
        """As SPARQL's REPLACE does it, with `$1` for a group."""

        def filled(match: regex.Match[str]) -> str:
            groups = dict(enumerate([match[0], *match.groups("")]))
            return re.sub(
                r"\\(.)|\$([0-9])", lambda part: part[1] or groups.get(int(part[2]), ""), replacement
            )

        with self._limit as seconds:
            return self._compiled.sub(filled, text, timeout=seconds)

    @cached_property
    def _linear_matcher(self) -> Callable[[str], bool] | None:
        """Rust's matcher never backtracks, but it knows no look-ahead and no back-reference."""
        from pydantic_core import SchemaError, SchemaValidator, core_schema

        pattern = re.sub(r"\\.", lambda found: r"\z" if found[0] == r"\Z" else found[0], self._translated)
        try:
            schema = core_schema.str_schema(pattern=pattern, regex_engine="rust-regex")
            return SchemaValidator(schema).isinstance_python
        except SchemaError:
            return None


def escape(text: str) -> str:
    """Unlike `re.escape`, this escapes only what every dialect lets one escape."""
    return _SPECIAL.sub(r"\\\g<0>", text)


def whole(pattern: str) -> str:
    r"""The `sh:pattern` for a pattern of XML Schema, which matches a whole value.

    XML Schema has no anchors, yet people write them. So `^` and `$` stand for themselves only within a value.

    >>> whole("[0-9]{4}"), whole("^a|b$"), whole("(?i)^isbn$"), whole("US$[0-9]+")
    ('^[0-9]{4}$', '^(^a|b$)$', '(?i)^isbn$', '^US\\$[0-9]+$')
    """
    flags = found[0] if (found := _LEADING_FLAGS.match(pattern)) else ""
    tokens = _tokens(pattern.removeprefix(flags))
    tokens = [f"\\{token}" if _is_within(tokens, at) else token for at, token in enumerate(tokens)]
    body = "".join(tokens)
    if _has_outer_choice(tokens):
        # A plain group is all that XPath 2.0 knows, but it would renumber back-references.
        opening = "(?:" if any(re.fullmatch(r"\\[1-9]", token) for token in tokens) else "("
        return f"{flags}^{opening}{body})$"
    return flags + ("" if tokens[:1] == ["^"] else "^") + body + ("" if tokens[-1:] == ["$"] else "$")


def without_anchors(pattern: str) -> str | None:
    """The inverse of `whole`; None for a pattern that may match a part of a value."""
    inner = "".join(_tokens(pattern)[1:-1])
    return inner if inner and whole(inner) == pattern else None


@lru_cache(maxsize=512)
def portable(pattern: str) -> str:
    r"""The same pattern with what other validators refuse or misread, such as `\p{Lu}`, spelled as ranges.

    >>> portable("[a-f-[bc]]+")
    '[ad-f]+'
    """

    def is_foreign(token: str) -> bool:
        escapes = re.findall(r"\\(.)", token)
        return bool(set(escapes) & set("pPiIcC") or (token[0] == "[" and re.search(r".\[|&&|~~", token)))

    return "".join(_as_ranges(token) if is_foreign(token) else token for token in _tokens(pattern))


@lru_cache(maxsize=512)
def fault_in(pattern: str, flags: str = "") -> str | None:
    """Why this is no regular expression, or None if it is one."""
    try:
        Pattern(pattern, flags)
    except regex.error as error:
        return re.sub(r" at position .*", "", str(error), flags=re.DOTALL)
    except (OverflowError, RecursionError):
        return "it is too large"
    return None


def may_backtrack(pattern: str) -> bool:
    """Whether it has a look-around or a back-reference, so that only the time limit bounds a match."""
    return any(token in _LOOK_AROUND or re.fullmatch(r"\\[1-9]", token) for token in _tokens(pattern))


def _tokens(pattern: str) -> list[str]:
    return [found[0] for found in _TOKEN.finditer(pattern)]


def _longest_harmless_text(tokens: Sequence[str]) -> int:
    """Without groups, each repeat of varying length multiplies the steps by at most the text's length."""
    if any(token[0] == "(" for token in tokens):
        return 0
    repeats = sum(1 for token in tokens if _QUANTIFIER.fullmatch(token) and not token[1:-1].isdigit())
    return int(_HARMLESS_STEPS ** (1 / (repeats + 1)))


def _nesting(token: str) -> int:
    return (token[0] == "(") - (token == ")")


def _has_outer_choice(tokens: Sequence[str]) -> bool:
    depth = 0
    for token in tokens:
        depth += _nesting(token)
        if token == "|" and not depth:
            return True
    return False


def _is_within(tokens: Sequence[str], at: int) -> bool:
    """Whether the token is a `^` with something to match before it, or a `$` with something after it."""
    if tokens[at] not in ("^", "$"):
        return False
    groups: list[str] = []
    beside = []
    for token in tokens[:at]:
        # What looks around matches nothing itself.
        beside += [] if set(groups) & set(_LOOK_AROUND) and token != ")" else [token]
        groups = [*groups, token] if token[0] == "(" else groups[:-1] if token == ")" else groups
    if set(groups) & set(_LOOK_AROUND):
        return False
    beside, outwards = (beside[::-1], -1) if tokens[at] == "^" else (list(tokens[at + 1 :]), 1)
    depth, is_other_branch = 0, False
    for token in beside:
        depth += outwards * _nesting(token)
        if depth < 0:
            depth, is_other_branch = 0, False
        elif token == "|" and not depth:
            is_other_branch = True
        elif not (is_other_branch or _nesting(token) or token in ("^", "$") or _QUANTIFIER.fullmatch(token)):
            return True
    return False


def _translated(pattern: str, flags: str = "") -> str:
    """In the syntax of the `regex` package."""
    if not set(flags) <= set("smixq"):
        raise regex.error("the flags can be s, m, i, x and q")
    if "q" in flags:
        pattern, flags = escape(pattern), flags.replace("x", "")
    if leading := _LEADING_FLAGS.match(pattern):
        pattern, flags = pattern[leading.end() :], flags + leading[1]
    tokens = [token for token in _tokens(pattern) if "x" not in flags or token not in " \t\n\r"]
    _check_size(tokens)
    meanings = {
        ".": "(?s:.)" if "s" in flags else r"[^\n\r]",
        "^": "(?m:^)" if "m" in flags else "^",
        "$": "(?m:$)" if "m" in flags else r"\Z",
        "{": r"\{",
    }
    return "(?i)" * ("i" in flags) + "".join(meanings.get(token) or _set(token) for token in tokens)


def _compiled(translated: str) -> regex.Pattern[str]:
    # Version 1 has nested sets. Its full case folding, by which ß is ss, is not XPath's.
    return regex.compile(f"(?-f){translated}", regex.VERSION1)


def _check_size(tokens: Sequence[str]) -> None:
    """The `regex` package makes a copy of a group for each time that it must be repeated."""
    sizes, last = [0], 0
    for token in tokens:
        if token[0] == "(":
            sizes.append(0)
        elif repeat := _QUANTIFIER.fullmatch(token):
            sizes[-1] += last * max(int((repeat[1] or "1")[:12]) - 1, 0)
        else:
            last = sizes.pop() if token == ")" and len(sizes) > 1 else 1
            sizes[-1] += last
    if sum(sizes) > _MOST_COPIES + len(tokens):
        raise OverflowError


def _set(token: str) -> str:
    """A class or an escape as XML Schema means it. Any other token stays as it is."""
    if block := re.fullmatch(r"(\\[pP])\{Is(.+)\}", token):
        try:
            return regex.compile(f"{block[1]}{{Block={block[2]}}}").pattern
        except regex.error:
            return token
    if len(token) < 2 or token[0] != "[":
        return _MULTI_CHARACTER.get(token, token)
    if parts := _SUBTRACTION.fullmatch(token):
        return f"[{_set(parts[1] + ']')}--{_set(parts[2])}]"

    def member(each: str) -> str:
        return f"\\{each}" if each in "[]^-&|~" else r"\x3a" if each == ":" else _set(each)

    opening = "[^" if token[1] == "^" else "["
    members = _IN_CLASS.findall(token[len(opening) : -1])
    return (
        opening + "".join(member(one) if one else f"{member(a)}-{member(b)}" for a, b, one in members) + "]"
    )


@lru_cache(maxsize=256)
def _as_ranges(token: str) -> str:
    def spelled() -> Iterator[str]:
        for block in (range(0xD800), range(0xE000, sys.maxunicode + 1)):
            for run in _compiled(_set(token) + "+").findall("".join(map(chr, block))):
                yield "-".join(f"\\{end}" if end in "\\[]^-" else end for end in run[0] + run[1:][-1:])

    ranges = "".join(spelled())
    return f"[{ranges}]" if ranges else r"[^\s\S]"
