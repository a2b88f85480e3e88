"""Splits a cell into values. DCTAP fixes no separator, so the strongest one present is taken."""

from __future__ import annotations

import re
from collections.abc import Iterable
from typing import NamedTuple

from vocab.text import split_outside

_SEPARATORS = {"|": "pipes", "\n": "line breaks", ";": "semicolons", ",": "commas", " ": "spaces"}
_QUOTATION = r'"(?:[^"]|"")*+"'
_QUOTED = re.compile(rf"({_QUOTATION})(?:@([A-Za-z]+(?:-[A-Za-z0-9]+)*)|\^\^(\S+))?")
_WHOLE_QUOTATION = re.compile(rf"(?<![^\s|;,]){_QUOTATION}(?![^\s|;,@^])")
# An address may hold commas and semicolons, so inside one they part only what is plainly another name.
_BETWEEN_NAMES = re.compile(r"[|;,]*+\s[\s|;,]*|\||[;,](?=<|[\w.-]*:)")


class Member(NamedTuple):
    """One value of a list. A quoted one is text, whatever it looks like."""

    text: str
    is_quoted: bool = False
    language: str = ""
    datatype: str = ""


def member(text: str) -> Member:
    if match := _QUOTED.fullmatch(text):
        return Member(match[1][1:-1].replace('""', '"'), True, match[2] or "", match[3] or "")
    return Member(text)


def split_values(cell: str) -> tuple[list[Member], str]:
    """The values, and the name of what they were split at.

    >>> [(each.text, how) for found, how in [split_values('public, "late, or never"')] for each in found]
    [('public', 'commas'), ('late, or never', 'commas')]
    """
    masked = _WHOLE_QUOTATION.sub(lambda match: "_" * len(match[0]), cell.replace("\t", " "))
    mark = next((each for each in _SEPARATORS if each in masked), None)
    if mark is None:
        return [member(cell)], ""
    parts, start = [], 0
    for piece in masked.split(mark):
        parts.append(cell[start : start + len(piece)].strip())
        start += len(piece) + 1
    return [member(part) for part in parts if part], _SEPARATORS[mark]


def split_outside_quotes(cell: str, separator: str) -> list[str]:
    """`separator` is a regular expression.

    >>> split_outside_quotes('a = "b; c"; d', ";")
    ['a = "b; c"', 'd']
    """
    return list(filter(None, split_outside(cell, separator, _QUOTATION)))


def split_names(cell: str) -> list[str]:
    """Names have no spaces, so any mixture of separators will do.

    >>> split_names("IRI ; bnode,literal"), split_names("wd:Q5,https://example.org/a,b or ex:c")
    (['IRI', 'bnode', 'literal'], ['wd:Q5', 'https://example.org/a,b', 'ex:c'])
    """
    names = [
        name
        for part in _BETWEEN_NAMES.split(cell)
        for name in ([part.rstrip(";,")] if "://" in part else re.split("[;,]", part))
    ]
    return [name for name in names if name and (name.lower() != "or" or len(names) == 1)]


def separator_name(cell: str) -> str:
    return next((name for mark, name in _SEPARATORS.items() if mark in cell), "")


def quote(text: str) -> str:
    return '"' + text.replace('"', '""') + '"'


def join(values: Iterable[str]) -> str:
    return " | ".join(values)
