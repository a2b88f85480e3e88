"""Small pieces of English that messages share."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable

MONTH_NAMES = (
    *("January", "February", "March", "April", "May", "June"),
    *("July", "August", "September", "October", "November", "December"),
)
WEEKDAY_NAMES = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")


class NotRead(str):
    """A reader's note on a part of the input that it left out. A report sets it beside its verdict."""


def count(number: int, singular: str, plural: str = "") -> str:
    """
    >>> count(1, "error"), count(1200, "class", "classes")
    ('1 error', '1,200 classes')
    """
    return f"{number:,} {singular if number == 1 else plural or singular + 's'}"


def listing(words: Iterable[str], conjunction: str = "and", most: int = 6) -> str:
    """
    >>> listing("abc", "or"), listing("abcde", most=2)
    ('a, b or c', 'a, b and 3 more')
    """
    shown = list(words)
    if len(shown) > most + 1:
        shown = [*shown[:most], f"{len(shown) - most:,} more"]
    return f" {conjunction} ".join([", ".join(shown[:-1]), shown[-1]]) if len(shown) > 1 else "".join(shown)


def printable(text: str) -> str:
    """Users' text on one line, with control characters spelled out so that a terminal does not obey them."""
    return _CONTROL.sub(lambda match: match[0].encode("unicode_escape").decode(), text)


def quoted(text: str, most: int = 120) -> str:
    return f'"{printable(text if len(text) <= most else text[: most - 1] + "…")}"'


def did_you_mean(name: str | None, shown: Callable[[str], str] = quoted) -> str:
    """A sentence to add to a message, or nothing where there is no name to suggest."""
    return f" Did you mean {shown(name)}?" if name else ""


class DefaultNote(str):
    """A reader's note that it derived an agency, a title or the like. Only a publisher needs to know."""
