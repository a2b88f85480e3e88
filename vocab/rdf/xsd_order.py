"""The order of XML Schema's values (https://www.w3.org/TR/xmlschema11-2/#order), which is partial."""

from __future__ import annotations

import re
from datetime import date
from decimal import MAX_EMAX, MAX_PREC, Context, Decimal, localcontext
from functools import lru_cache
from typing import Any, NamedTuple

from vocab.rdf.namespaces import XSD
from vocab.rdf.terms import Literal, Term
from vocab.rdf.xsd import NUMERIC, is_well_formed

_YEAR, _MONTH, _DAY = "(?P<year>-?[0-9]+)", "-(?P<month>..)", "-(?P<day>..)"
_TIME = "(?P<hour>..):(?P<minute>..):(?P<second>[0-9.]+)"
_MOMENTS = {
    datatype: re.compile(parts + "(?P<zone>Z|[+-]..:..)?")
    for datatype, parts in {
        XSD.dateTime: f"{_YEAR}{_MONTH}{_DAY}T{_TIME}",
        XSD.date: _YEAR + _MONTH + _DAY,
        XSD.time: _TIME,
        XSD.gYear: _YEAR,
        XSD.gYearMonth: _YEAR + _MONTH,
        XSD.gMonth: f"-{_MONTH}",
        XSD.gMonthDay: f"-{_MONTH}{_DAY}",
        XSD.gDay: f"--{_DAY}",
    }.items()
}
_DURATION = re.compile(r"(-?)P(?:(\d+)Y)?(?:(\d+)M)?(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")
_PRIMITIVES = {
    XSD.dateTimeStamp: XSD.dateTime,
    XSD.yearMonthDuration: XSD.duration,
    XSD.dayTimeDuration: XSD.duration,
    **dict.fromkeys(("", XSD.normalizedString, XSD.token), XSD.string),
    **dict.fromkeys(NUMERIC, XSD.decimal),
}
#: Two durations have an order if they have the same one when added to each of these months.
_REFERENCE_MONTHS = ((1696, 9), (1697, 2), (1903, 3), (1903, 7))
_WIDEST_ZONE = 14 * 3600
_DAY_SECONDS = 86_400
_EXACT = Context(prec=MAX_PREC, Emax=MAX_EMAX)
_LONGEST = 4000


class _Value(NamedTuple):
    primitive: str
    #: What it may be: a moment with no zone has an earliest and a latest reading.
    readings: tuple[Any, ...]


def compare(one: Term, other: Term) -> int | None:
    """-1, 0 or 1 as `one` is below, equal to or above `other`. None if they have no order.

    >>> year, day = XSD.gYear, XSD.date
    >>> compare(Literal("-0044", "", year), Literal("1900", "", year))
    -1
    >>> compare(Literal("1900-01-01", "", day), Literal("1900-01-01Z", "", day)) is None
    True
    """
    left, right = _value(one), _value(other)
    if left is None or right is None or left.primitive != right.primitive:
        return None
    these, those = left.readings, right.readings
    if float in (type(these[0]), type(those[0])):
        these, those = (float(these[0]),), (float(those[0]),)
    if len(these) != len(those):
        these, those = these * len(those), those * len(these)
    orders = {
        -1 if a < b else 1 if a > b else 0 if a == b else None for a, b in zip(these, those, strict=True)
    }
    return orders.pop() if len(orders) == 1 else None


@lru_cache(maxsize=4096)
def _value(term: Term) -> _Value | None:
    if not isinstance(term, Literal) or term.language or not is_well_formed(term):
        return None
    text, primitive = term.text, _PRIMITIVES.get(term.datatype, term.datatype)
    if primitive == XSD.string:
        return _Value(primitive, (text,))
    if primitive == XSD.boolean:
        return _Value(primitive, (text in ("true", "1"),))
    if primitive == XSD.decimal:
        return _Value(
            primitive, (float(text) if term.datatype in (XSD.double, XSD.float) else Decimal(text),)
        )
    if len(text) > _LONGEST:  # `int` refuses more digits.
        return None
    with localcontext(_EXACT):
        if primitive == XSD.duration and (parts := _DURATION.fullmatch(text)):
            return _Value(primitive, _duration(parts))
        if primitive in _MOMENTS and (parts := _MOMENTS[primitive].fullmatch(text)):
            return _Value(primitive, _moment(parts.groupdict()))
    return None


def _moment(parts: dict[str, str]) -> tuple[Decimal, ...]:
    day = _days(int(parts.get("year", 1972)), int(parts.get("month", 1)), int(parts.get("day", 1)))
    clock = (
        int(parts.get("hour", 0)) * 3600 + int(parts.get("minute", 0)) * 60 + Decimal(parts.get("second", 0))
    )
    # 24:00:00 is the start of the next day, and a time has no day.
    seconds = day * _DAY_SECONDS + (clock if "day" in parts else clock % _DAY_SECONDS)
    if not (zone := parts["zone"]):
        return seconds - _WIDEST_ZONE, seconds + _WIDEST_ZONE
    return (seconds if zone == "Z" else seconds - int(zone[:3]) * 3600 - int(zone[0] + zone[4:]) * 60,)


def _duration(parts: re.Match[str]) -> tuple[Decimal, ...]:
    sign = -1 if parts[1] else 1
    years, months, days, hours, minutes = (sign * int(each or 0) for each in parts.groups()[1:6])
    seconds = days * _DAY_SECONDS + hours * 3600 + minutes * 60 + sign * Decimal(parts[7] or 0)
    return tuple(_days(y + years, m + months, 1) * _DAY_SECONDS + seconds for y, m in _REFERENCE_MONTHS)


def _days(year: int, month: int, day: int) -> int:
    """The number of a day in any year. The calendar repeats itself after 400 years."""
    carried, month = divmod(month - 1, 12)
    cycles, year = divmod(year + carried, 400)
    return cycles * 146_097 + date(2000 + year, month + 1, day).toordinal()
