"""The text that an Excel number format makes of a value (ECMA-376 part 1, 18.8.31).

Where a format is beyond this module, or depends on the reader's locale, the text is empty.
"""

from __future__ import annotations

import operator
import re
from datetime import datetime, time, timedelta
from decimal import Decimal
from functools import lru_cache

from vocab.wording import MONTH_NAMES, WEEKDAY_NAMES

_TOKEN = re.compile(r'"[^"]*"?|\[[^\]]*\]|[\\_*].|general|am/pm|y+|m+|d+|h+|s+|.', re.IGNORECASE | re.DOTALL)
_CONDITION = re.compile(r"\[(<=|>=|<>|<|>|=)(-?[0-9]+(?:\.[0-9]+)?)\]")
_COMPARE = {"<=": operator.le, ">=": operator.ge, "<>": operator.ne}
_COMPARE |= {"<": operator.lt, ">": operator.gt, "=": operator.eq}
_DIGITS = ("0", "#", "?")
_LOCALE = re.compile(r"\[\$-(?![0-9A-F]{0,2}09\]|en)", re.IGNORECASE)
_LONGEST = 255


@lru_cache(maxsize=256)
def _sections(number_format: str) -> list[list[str]]:
    sections: list[list[str]] = [[]]
    for token in _TOKEN.findall(number_format[:_LONGEST]):
        if token == ";":
            sections.append([])
        else:
            sections[-1].append(token)
    return sections


def _literal(token: str) -> str:
    """Quoted text, an escaped character or a currency's sign; nothing for padding and colours."""
    if token.startswith("[$"):
        return token[2:-1].partition("-")[0]
    if token[0] in "[_*":
        return ""
    return token[1:] if token[0] == "\\" else token.strip('"')


def format_number(number: str, number_format: str) -> str:
    """
    >>> [format_number("41", each) for each in ("000.00", '"HB-"0000', "0-00", "#,##0%", "0.0E+00")]
    ['041.00', 'HB-0041', '0-41', '4,100%', '']
    """
    value, sections = Decimal(number), _sections(number_format)
    tokens = _section_for(value, sections)
    sign = "-" if value < 0 and tokens is sections[0] else ""
    if any(each.lower() in ("general", "@") for each in tokens):
        bare = number.lstrip("-")
        return sign + "".join(bare if each.lower() in ("general", "@") else _literal(each) for each in tokens)
    if not any(each in _DIGITS for each in tokens) or {"E", "e"} & set(tokens) or {"/", "?"} <= set(tokens):
        return ""
    point = tokens.index(".") if "." in tokens else len(tokens)
    places = sum(each in _DIGITS for each in tokens[point:])
    whole, _, fraction = f"{abs(value) * 100 ** tokens.count('%'):.{places}f}".partition(".")
    before = [each for each in tokens[:point] if each != ","]
    whole = whole.lstrip("0").zfill(before.count("0"))
    if "," in tokens[:point]:
        whole = re.sub(r"(?<=[0-9])(?=(?:[0-9]{3})+$)", ",", whole)
    text = _filled(before[::-1], whole[::-1], backwards=True) + _filled(tokens[point:], fraction.rstrip("0"))
    return sign + text.strip()


def _section_for(value: Decimal, sections: list[list[str]]) -> list[str]:
    conditions = [next(filter(None, map(_CONDITION.fullmatch, each)), None) for each in sections]
    if any(conditions):
        pairs = zip(sections, conditions, strict=True)
        return next((each for each, c in pairs if not c or _COMPARE[c[1]](value, Decimal(c[2]))), [])
    wanted = 1 if value < 0 else 2 if value == 0 else 0
    return sections[wanted if wanted < len(sections) and "@" not in sections[wanted] else 0]


def _filled(tokens: list[str], digits: str, *, backwards: bool = False) -> str:
    """The tokens with a digit in each placeholder. The last takes all that are left."""
    parts, left = [], sum(each in _DIGITS for each in tokens)
    for token in tokens:
        if token in _DIGITS:
            left -= 1
            taken, digits = (digits[:1], digits[1:]) if left else (digits, "")
            parts.append((taken[::-1] if backwards else taken) or token.strip("#?"))
        else:
            parts.append(_literal(token))
    return "".join(reversed(parts) if backwards else parts)


@lru_cache(maxsize=256)
def date_parts(number_format: str) -> frozenset[str]:
    """Which of y, m, d, h and s the format has."""
    return frozenset("ymdhs").intersection(each[0].lower() for each in _sections(number_format)[0])


def format_moment(value: datetime | time | timedelta, number_format: str) -> str:
    """
    >>> format_moment(datetime(1931, 3, 1), r"mmm\\ yyyy"), format_moment(timedelta(hours=1.5), "[hh]:mm:ss")
    ('Mar 1931', '01:30:00')
    """
    tokens = _sections(number_format)[0]
    codes = [each.lower() for each in tokens]
    if "0" in codes or (_LOCALE.search(number_format) and re.search("mmm|ddd|F[48]00", number_format)):
        return ""
    has_clock = not date_parts(number_format).isdisjoint("hs") or not isinstance(value, datetime)
    values = _clock_codes(value, is_half_day="am/pm" in codes) if has_clock else {}
    dates = _date_codes(value) if isinstance(value, datetime) else {}
    letters = "".join(each.lstrip("[")[0] if each in values or each in dates else " " for each in codes)
    parts = []
    for index, (token, code) in enumerate(zip(tokens, codes, strict=True)):
        is_minute = letters[:index].rstrip().endswith("h") or letters[index + 1 :].lstrip().startswith("s")
        text = None if is_minute and code in values else dates.get(code)
        text = text or values.get(code)
        if text is None and code[0].isascii() and code[0].isalpha() and code != "t":
            return ""
        parts.append(text or _literal(token))
    return "".join(parts).strip()


def _clock_codes(value: datetime | time | timedelta, *, is_half_day: bool) -> dict[str, str]:
    if not isinstance(value, timedelta):
        value = timedelta(hours=value.hour, minutes=value.minute, seconds=value.second)
    seconds = round(value.total_seconds())
    hour = seconds // 3600 % 24
    numbers = {"h": (hour - 1) % 12 + 1 if is_half_day else hour, "m": seconds // 60 % 60, "s": seconds % 60}
    elapsed = {"h": seconds // 3600, "m": seconds // 60, "s": seconds}
    codes = {"am/pm": "AM" if hour < 12 else "PM"}
    for width in (1, 2):
        codes |= {letter * width: f"{number:0{width}}" for letter, number in numbers.items()}
        codes |= {f"[{letter * width}]": f"{number:0{width}}" for letter, number in elapsed.items()}
    return codes


def _date_codes(value: datetime) -> dict[str, str]:
    month, weekday = MONTH_NAMES[value.month - 1], WEEKDAY_NAMES[value.weekday()]
    return {
        "yyyy": f"{value.year:04}",
        "yy": f"{value.year % 100:02}",
        "m": str(value.month),
        "mm": f"{value.month:02}",
        "mmm": month[:3],
        "mmmm": month,
        "d": str(value.day),
        "dd": f"{value.day:02}",
        "ddd": weekday[:3],
        "dddd": weekday,
    }
