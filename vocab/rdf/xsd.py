"""Which texts the XML Schema datatypes allow (https://www.w3.org/TR/xmlschema11-2/#built-in-datatypes)."""

from __future__ import annotations

import calendar
import re
from collections.abc import Mapping
from functools import cache
from typing import NamedTuple

from vocab.rdf.namespaces import RDF, RDFS, XSD, compact
from vocab.rdf.terms import Literal


class Datatype(NamedTuple):
    """What a cataloguer would call a datatype, an example, and a pattern for the whole of its texts."""

    name: str
    example: str = ""
    pattern: str = ""
    lowest: int | None = None
    highest: int | None = None


_YEAR = "-?([1-9][0-9]{3,}|0[0-9]{3})"
_MONTH = "(0[1-9]|1[0-2])"
_DAY = "(0[1-9]|[12][0-9]|3[01])"
_DATE = f"{_YEAR}-{_MONTH}-{_DAY}"
_TIME = r"(([01][0-9]|2[0-3]):[0-5][0-9]:[0-5][0-9](\.[0-9]+)?|24:00:00(\.0+)?)"
_ZONE = "(Z|[+-]((0[0-9]|1[0-3]):[0-5][0-9]|14:00))"
_DECIMAL = r"[+-]?([0-9]+(\.[0-9]*)?|\.[0-9]+)"
_DOUBLE = f"{_DECIMAL}([Ee][+-]?[0-9]+)?|[+-]?INF|NaN"
_SECONDS = r"[0-9]+(\.[0-9]+)?S"
_CLOCK = f"T([0-9]+H([0-9]+M)?({_SECONDS})?|[0-9]+M({_SECONDS})?|{_SECONDS})"
_YEARS = "([0-9]+Y([0-9]+M)?|[0-9]+M)"
_DAYS = f"([0-9]+D({_CLOCK})?|{_CLOCK})"
_BASE64 = "[A-Za-z0-9+/] ?"


def _whole(lowest: int | None = None, highest: int | None = None) -> Datatype:
    if lowest is None:
        name = "a whole number" if highest is None else f"a whole number up to {highest}"
    else:
        name = f"a whole number from {lowest} " + ("up" if highest is None else f"to {highest}")
    return Datatype(name, "42" if highest is None or highest > 0 else "-42", "[+-]?[0-9]+", lowest, highest)


DATATYPES: Mapping[str, Datatype] = {
    XSD.string: Datatype("text without a language"),
    RDF.langString: Datatype("text with a language"),
    RDFS.Literal: Datatype("text"),
    XSD.anyURI: Datatype("an address written as text", "https://example.org/"),
    XSD.boolean: Datatype("true or false", "", "true|false|1|0"),
    XSD.date: Datatype("a date", "2024-03-31", f"{_DATE}{_ZONE}?"),
    XSD.dateTime: Datatype("a date and time", "2024-03-31T14:30:00", f"{_DATE}T{_TIME}{_ZONE}?"),
    XSD.dateTimeStamp: Datatype(
        "a date and time with a zone", "2024-03-31T14:30:00Z", f"{_DATE}T{_TIME}{_ZONE}"
    ),
    XSD.time: Datatype("a time of day", "14:30:00", f"{_TIME}{_ZONE}?"),
    XSD.gYear: Datatype("a year", "2024", f"{_YEAR}{_ZONE}?"),
    XSD.gYearMonth: Datatype("a year and month", "2024-03", f"{_YEAR}-{_MONTH}{_ZONE}?"),
    XSD.gMonth: Datatype("a month", "--03", f"--{_MONTH}{_ZONE}?"),
    XSD.gMonthDay: Datatype("a month and day", "--03-31", f"--{_MONTH}-{_DAY}{_ZONE}?"),
    XSD.gDay: Datatype("a day of the month", "---31", f"---{_DAY}{_ZONE}?"),
    XSD.duration: Datatype("a duration", "PT1H30M", f"-?P({_YEARS}{_DAYS}?|{_DAYS})"),
    XSD.yearMonthDuration: Datatype("a duration in years and months", "P1Y6M", f"-?P{_YEARS}"),
    XSD.dayTimeDuration: Datatype("a duration in days and time", "P1DT12H", f"-?P{_DAYS}"),
    XSD.decimal: Datatype("a decimal number", "3.5", _DECIMAL),
    XSD.double: Datatype("a floating-point number", "3.5E2", _DOUBLE),
    XSD.float: Datatype("a floating-point number", "3.5E2", _DOUBLE),
    XSD.integer: _whole(),
    XSD.nonNegativeInteger: _whole(0),
    XSD.positiveInteger: _whole(1),
    XSD.nonPositiveInteger: _whole(highest=0),
    XSD.negativeInteger: _whole(highest=-1),
    **{
        XSD[name]: _whole(-(1 << bits - 1), (1 << bits - 1) - 1)
        for name, bits in (("byte", 8), ("short", 16), ("int", 32), ("long", 64))
    },
    **{
        XSD[f"unsigned{name}"]: _whole(0, (1 << bits) - 1)
        for name, bits in (("Byte", 8), ("Short", 16), ("Int", 32), ("Long", 64))
    },
    XSD.language: Datatype("a language tag", "en-GB", "[a-zA-Z]{1,8}(-[a-zA-Z0-9]{1,8})*"),
    XSD.normalizedString: Datatype("one line of text", "", r"[^\t\n\r]*"),
    XSD.token: Datatype("text without stray spaces", "", r"([^ \t\n\r]+( [^ \t\n\r]+)*)?"),
    XSD.hexBinary: Datatype("hexadecimal digits in pairs", "0FB7", "([0-9a-fA-F]{2})*"),
    XSD.base64Binary: Datatype(
        "Base64 data", "U0NBUlQ=", f"(({_BASE64}){{4}})*(({_BASE64}){{3}}=|({_BASE64}){{2}}= ?=)?"
    ),
}
NUMERIC = frozenset(iri for iri, known in DATATYPES.items() if known.pattern.startswith("[+-]?"))
_WITH_DAY = frozenset({XSD.date, XSD.dateTime, XSD.dateTimeStamp, XSD.gMonthDay})
_DAY_IN_MONTH = re.compile(r"-?([0-9]*)-([0-9]{2})-([0-9]{2})")


def describe_datatype(iri: str) -> str:
    """
    >>> describe_datatype(XSD.gYear), describe_datatype("urn:x:isbn")
    ('a year', 'a value of type urn:x:isbn')
    """
    return DATATYPES[iri].name if iri in DATATYPES else f"a value of type {compact(iri)}"


def is_well_formed(literal: Literal) -> bool:
    """Whether the text is one that its datatype allows. A datatype that we do not know allows any.

    >>> [is_well_formed(Literal(text, datatype=XSD.date)) for text in ("-0012-11-29", "2023-02-29")]
    [True, False]
    """
    known = DATATYPES.get(literal.datatype)
    if known is None or not known.pattern:
        return True
    if not _compiled(known.pattern).fullmatch(literal.text):
        return False
    if literal.datatype in _WITH_DAY and (parts := _DAY_IN_MONTH.match(literal.text)):
        like_year = 2000 + int(parts[1][-4:] or 0) % 400
        return int(parts[3]) <= 28 or int(parts[3]) <= calendar.monthrange(like_year, int(parts[2]))[1]
    if known.lowest is None and known.highest is None:
        return True
    # Thirty digits are past every bound, and `int` refuses thousands.
    number = int(literal.text.lstrip("+-").lstrip("0")[:30] or 0) * (-1 if literal.text[0] == "-" else 1)
    return (known.lowest is None or number >= known.lowest) and (
        known.highest is None or number <= known.highest
    )


@cache
def _compiled(pattern: str) -> re.Pattern[str]:
    return re.compile(pattern)
