"""Dates and numbers as spreadsheets write them, in XML Schema's spelling. Nothing is guessed."""

from __future__ import annotations

import re
from datetime import date

from vocab.tables.sheets import DateCell, Number
from vocab.wording import MONTH_NAMES, quoted

_MONTHS = {name[:size].lower(): n for n, name in enumerate(MONTH_NAMES, 1) for size in (3, 4, None)}
_YEAR_FIRST = re.compile(r"([0-9]{4})(?:[-/.] ?|年)([0-9]{1,2})(?:[-/.] ?|月)([0-9]{1,2})[.日]?")
_COMPACT = re.compile(r"([12][0-9]{3})([01][0-9])([0-3][0-9])")
_YEAR_LAST = re.compile(r"([0-9]{1,2})([-/.]) ?([0-9]{1,2})\2 ?([0-9]{4}|[0-9]{2})")
_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?"
_DAY, _NAME = r"(?P<day>[0-9]{1,2})(?:st|nd|rd|th|\.)?", r"(?P<month>[a-z]{3,9})\.?"
_NAMED = [
    re.compile(rf"{_WEEKDAY}{first}[-/ ]{second},?[-/ ](?P<year>[0-9]{{4}}|[0-9]{{2}})", re.IGNORECASE)
    for first, second in ((_DAY, _NAME), (_NAME, _DAY))
]
_MONTH_OF_YEAR = re.compile(r"([0-9]{1,2}|[A-Za-z]{3,9})[-/. ]+([0-9]{4})|([0-9]{4})[-/.]([0-9]{1,2})")
_TIME = re.compile(
    r"([0-9]{1,2}):([0-9]{2})(?::([0-9]{2}(?:\.[0-9]+)?))?"
    r"(?:\s?([AaPp])\.?[Mm]\.?)? ?(Z|UTC|[+-][0-9]{2}:?[0-9]{2})?"
)
_DATE_AND_TIME = re.compile(r"(.{6,40}?)(?:,? |T)([0-9]{1,2}:.{2,30})")
_GAPS = str.maketrans(dict.fromkeys(" \u00a0\u202f\u2009'’", " ") | {"−": "-"})
_GROUPED = re.compile(r"([+-]?[1-9][0-9]{0,2}(?:([,. ])[0-9]{3})(?:\2[0-9]{3})*)(?:(?!\2)[,.]([0-9]+))?")
_ONE_MARK = re.compile(r"[+-]?[1-9][0-9]{0,2}([,.])[0-9]{3}")
_PLAIN = re.compile(r"([+-]?[0-9]*)(?:[,.]([0-9]+))?([Ee][+-]?[0-9]+)?")


class AmbiguousError(ValueError):
    """The text says what could be meant, and how to write it: it completes "The value …"."""


def iso_date(text: str) -> str | None:
    """
    >>> [iso_date(text) for text in ("31/03/2024", "3/31/2024", "1.2.2024", "2024/3/1", "3 Mar 2024", "soon")]
    ['2024-03-31', '2024-03-31', '2024-02-01', '2024-03-01', '2024-03-03', None]
    """
    if match := _YEAR_FIRST.fullmatch(text) or _COMPACT.fullmatch(text):
        return _day(match[1], int(match[2]), int(match[3]))
    if match := _YEAR_LAST.fullmatch(text):
        first, second = int(match[1]), int(match[3])
        # No country writes the month first with dots.
        orders = [(second, first)] if match[2] == "." else [(second, first), (first, second)]
        readings = list(dict.fromkeys(filter(None, (_day(match[4], *order) for order in orders))))
        if len(readings) > 1:
            one, other = (f"{int(each[8:])} {MONTH_NAMES[int(each[5:7]) - 1]}" for each in readings)
            raise AmbiguousError(f"could be {one} or {other}. Write it as {readings[0]} or {readings[1]}")
        return next(iter(readings), None)
    named = next(filter(None, (pattern.fullmatch(text) for pattern in _NAMED)), None)
    if named and (month := _MONTHS.get(named["month"].lower())):
        return _day(named["year"], month, int(named["day"]))
    # A column of dates is often written out with the time of midnight.
    if (match := _DATE_AND_TIME.fullmatch(text)) and iso_time(match[2]) == "00:00:00":
        return iso_date(match[1]) if isinstance(text, DateCell) or f"T{match[2]}" not in text else None
    return None


def date_in_order(text: str, *, is_day_first: bool) -> str | None:
    """A date with its whole year last, for a reader who knows whether the day or the month comes first.

    >>> date_in_order("01/02/2024", is_day_first=True), date_in_order("13/02/2024", is_day_first=False)
    ('2024-02-01', None)
    """
    match = _YEAR_LAST.fullmatch(text)
    if match is None or len(match[4]) == 2:
        return None
    day, month = (match[1], match[3]) if is_day_first else (match[3], match[1])
    return _day(match[4], int(month), int(day))


def _day(year: str, month: int, day: int) -> str | None:
    if len(year) == 2:
        raise AmbiguousError("does not say in which century it is. Write it like 2024-03-31")
    try:
        return date(int(year), month, day).isoformat()
    except ValueError:
        return None


def is_too_long_for_a_year(text: str) -> bool:
    """XML Schema would take 45352 and 20240301 for years, where a spreadsheet means days."""
    return len(text) > 4 and text.isdecimal()


def iso_month(text: str) -> str | None:
    """
    >>> iso_month("March 2024"), iso_month("3/2024"), iso_month(DateCell("2024-03-01"))
    ('2024-03', '2024-03', '2024-03')
    """
    if isinstance(text, DateCell):
        return text[:7] if text[7:] == "-01" else None
    if match := _MONTH_OF_YEAR.fullmatch(text):
        month = match[1] or match[4]
        number = int(month) if month.isdigit() else _MONTHS.get(month.lower(), 0)
        return f"{match[2] or match[3]}-{number:02}"
    return None


def iso_time(text: str) -> str | None:
    """
    >>> iso_time("2:30 PM"), iso_time("9:05:07+0100")
    ('14:30:00', '09:05:07+01:00')
    """
    match = _TIME.fullmatch(text)
    if match is None or (match[4] and not 1 <= int(match[1]) <= 12):
        return None
    hour = int(match[1]) % 12 + (12 if match[4] in "Pp" else 0) if match[4] else int(match[1])
    zone = re.sub(r"(?<=[0-9]{2})(?=[0-9]{2})", ":", (match[5] or "").replace("UTC", "Z"))
    return f"{hour:02}:{match[2]}:{match[3] or '00'}{zone}"


def iso_duration(text: str) -> str | None:
    """
    >>> iso_duration("01:30:00"), iso_duration("1:30")
    ('PT1H30M0S', None)
    """
    match = re.fullmatch(r"([0-9]{1,6}):([0-5][0-9]):([0-5][0-9])", text)
    return "PT{}H{}M{}S".format(*map(int, match.groups())) if match else None


def iso_date_time(text: str) -> str | None:
    """
    >>> iso_date_time("31.03.2024 14:30"), iso_date_time(DateCell("2024-03-31")), iso_date_time("2024-03-31")
    ('2024-03-31T14:30:00', '2024-03-31T00:00:00', None)
    """
    if match := _DATE_AND_TIME.fullmatch(text):
        day, time = iso_date(match[1]), iso_time(match[2])
        return f"{day}T{time}" if day and time else None
    return f"{text}T00:00:00" if isinstance(text, DateCell) else None


def plain_number(text: str, *, is_whole: bool = False, comma_is_decimal: bool = False) -> str | None:
    """Without grouping marks, and with a decimal point. `comma_is_decimal` is what the file suggests.

    >>> [plain_number(text) for text in ("12,5", "1.234,56", "1 234", "1,234,567.5", "1.234", "many")]
    ['12.5', '1234.56', '1234', '1234567.5', '1.234', None]
    """
    bare = text.translate(_GAPS)
    if not isinstance(text, Number) and (match := _ONE_MARK.fullmatch(bare)):
        groups, fraction = bare.replace(match[1], ""), bare.replace(",", ".")
        if match[1] == "." and not comma_is_decimal:
            return fraction
        # In a whole number, the mark that the file does not use for decimals can only part thousands.
        if is_whole and (match[1] == ".") == comma_is_decimal:
            return groups
        write = quoted(groups) if is_whole else f"{quoted(groups)} or {quoted(bare + '0')}"
        raise AmbiguousError(f"could have a decimal mark or a thousands mark. Write it as {write}")
    if not isinstance(text, Number) and (match := _GROUPED.fullmatch(bare)):
        whole, fraction, exponent = match[1].replace(match[2], ""), match[3], None
    elif match := _PLAIN.fullmatch(bare):
        whole, fraction, exponent = match.groups()
    else:
        return None
    if is_whole and not (fraction or "").strip("0"):
        fraction = ""
    return f"{whole}{'.' + fraction if fraction else ''}{exponent or ''}"
