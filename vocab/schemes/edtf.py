"""The Extended Date/Time Format, levels 0 to 2 (https://www.loc.gov/standards/datetime/)."""

from __future__ import annotations

import calendar
import re
from itertools import product
from typing import NamedTuple

from vocab.errors import MalformedError
from vocab.wording import MONTH_NAMES

_Q = "[?~%]?"
_LONG_YEAR = "Y-?[1-9]([0-9]{4,30}|[0-9]{0,30}E[1-9][0-9]?)(S[1-9][0-9]?)?|-?[0-9]{4}S[1-4]"
_DATE = f"{_Q}(-?[0-9X]{{4}}){_Q}(-{_Q}([0-9X]{{2}}){_Q}(-{_Q}([0-9X]{{2}}){_Q})?)?"
_TIME = "T(([01][0-9]|2[0-3]):[0-5][0-9]:([0-5][0-9]|60)|24:00:00)(Z|[+-](0[0-9]|1[0-4])(:[0-5][0-9])?)?"
_MOMENT = f"(-?[0-9]{{4}}-[0-9]{{2}}-[0-9]{{2}}){_TIME}"
_END = rf"({_DATE}|{_LONG_YEAR}|\.\.)?"
PATTERN = rf"{_DATE}|{_LONG_YEAR}|{_MOMENT}|{_END}/{_END}|\[[-0-9X?~%.,YES]+\]|\{{[-0-9X?~%.,YES]+\}}"

_SEASONS = range(21, 42)
_FORMS = "write a date like 1985-04-12, 1985-04, 1985~ (about), 198X (the decade) or 1985/1990"
#: Other ways to write a date that have only one meaning.
_REWRITES = (
    (r"(?:c|ca|circa|approx|about)\.? ?([0-9]{4})", r"\1~"),
    (r"\[([0-9]{4})\?\]|([0-9]{4}) \?", r"\1\2?"),
    # "1900s" may be a decade or a century.
    (r"([0-9]{2}[1-9])0'?s", r"\1X"),
    (r"([0-9]{3})[xu]", r"\1X"),
    (r"([0-9]{2})(?:xx|uu)", r"\1XX"),
    (r"([0-9]{4})(?: ?[-–/] ?| to )([0-9]{4})", r"\1/\2"),
    (r"([0-9]{4})[/.]([0-9]{2})[/.]([0-9]{2})", r"\1-\2-\3"),
    (r"([0-9]{4}-[0-9]{2}-[0-9]{2}) ([0-9]{2}:[0-9]{2}:[0-9]{2})", r"\1T\2"),
)


class _Span(NamedTuple):
    """The first and the last year, month and day that a date may stand for."""

    first: tuple[int, int, int]
    last: tuple[int, int, int]


def read(text: str) -> str:
    """
    >>> read("ca. 1920"), read("1914-1918"), read("[1667,1670..1672]")
    ('1920~', '1914/1918', '[1667,1670..1672]')
    """
    for form, rewritten in _REWRITES:
        if match := re.fullmatch(form, text, re.IGNORECASE):
            text = match.expand(rewritten)
            break
    if text[:1] + text[-1:] in ("[]", "{}"):
        _check_set(text[1:-1].split(","))
    elif "/" in text:
        start, _, end = text.partition("/")
        _check_range(*("" if each == ".." else each for each in (start, end)))
    else:
        moment = re.fullmatch(_MOMENT, text)
        _span(moment[1] if moment else text)
    return text


def _check_set(members: list[str]) -> None:
    for place, member in enumerate(members):
        start, dots, end = member.partition("..")
        if dots and (start or place == 0) and (end or place == len(members) - 1):
            _check_range(start, end)
        else:
            _span(member)


def _check_range(start: str, end: str) -> None:
    spans = [_span(each) for each in (start, end) if each]
    if not spans:
        raise MalformedError("it needs a start or an end")
    if spans[0].first > spans[-1].last:
        raise MalformedError("it ends before it begins")


def _span(text: str) -> _Span:
    if re.fullmatch(_LONG_YEAR, text):
        digits, _, exponent = text.removeprefix("Y").partition("S")[0].partition("E")
        number = int(digits) * 10 ** int(exponent or 0)
        return _Span((number, 1, 1), (number, 12, 31))
    match = re.fullmatch(_DATE, text)
    if not match or match[1] == "-0000":
        raise MalformedError(_FORMS)
    year, month, day = match[1], match[3] or "XX", match[5] or "XX"
    first, last = sorted(int(year.replace("X", digit)) for digit in "09")
    if month.isdigit() and int(month) in _SEASONS and not match[5]:
        month = "XX"
    months, days = _filled(month, 12), _filled(day, 31)
    if not months:
        raise MalformedError(f"there is no month {month}")
    if not days:
        raise MalformedError(f"there is no day {day}")
    if days[0] > 28 and days[0] > (longest := max(_days_in(each, year) for each in months)):
        raise MalformedError(f"{MONTH_NAMES[months[0] - 1]} {year} has only {longest} days")
    return _Span((first, months[0], days[0]), (last, months[-1], days[-1]))


def _filled(digits: str, most: int) -> list[int]:
    """The numbers from 1 to `most` that digits may stand for, where X is any digit."""
    choices = product(*("0123456789" if each == "X" else each for each in digits))
    return [number for each in choices if 1 <= (number := int("".join(each))) <= most]


def _days_in(month: int, year: str) -> int:
    is_leap = month == 2 and any(map(calendar.isleap, _filled(year.lstrip("-"), 9999) or [0]))
    return calendar.monthrange(2000 if is_leap else 2001, month)[1]
