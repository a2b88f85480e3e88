"""Bounds on years as patterns, since SHACL compares as SPARQL does, with no order for `xsd:gYear`."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence

from vocab.rdf.namespaces import SH, XSD
from vocab.rdf.terms import Literal, Term

BOUNDS = (SH.minInclusive, SH.minExclusive, SH.maxInclusive, SH.maxExclusive)
_COARSE = (XSD.gYear, XSD.gYearMonth)


def year_choices(predicate: str, bound: Literal, datatypes: Sequence[str]) -> list[Mapping[str, Term]]:
    """The other ways in which a value of one of `datatypes` can be within a bound."""
    start = re.match(r"([0-9]{4})(-[0-9]{2})?(?![0-9])", bound.text)
    if not start:
        return []
    if bound.datatype in _COARSE:
        key = start[0] if bound.datatype == XSD.gYearMonth else start[1]
        return [{SH.nodeKind: SH.Literal, SH.pattern: _pattern(predicate, key)}]
    return [
        {SH.datatype: each, SH.pattern: _pattern(predicate, start[0] if each == XSD.gYearMonth else start[1])}
        for each in _COARSE
        if each in datatypes
    ]


def _pattern(predicate: str, key: str) -> Literal:
    is_lower = predicate in (SH.minInclusive, SH.minExclusive)
    choices = [*_beyond(key, is_lower), "[1-9][0-9]{4,}" if is_lower else "-[0-9]{4,}"]
    choices += [key] if predicate in (SH.minInclusive, SH.maxInclusive) else []
    return Literal(f"^({'|'.join(choices)})($|[-+Z])")


def _beyond(key: str, upwards: bool) -> Iterator[str]:
    """Patterns for what has the form of `key` and sorts after it, or before.

    >>> list(_beyond("19", upwards=True)), list(_beyond("20", upwards=False))
    (['[2-9][0-9]'], ['[0-1][0-9]'])
    """
    for place, digit in enumerate(key):
        if digit not in ("-", "9" if upwards else "0"):
            others = f"[{int(digit) + 1}-9]" if upwards else f"[0-{int(digit) - 1}]"
            yield key[:place] + others + re.sub("[0-9]", "[0-9]", key[place + 1 :])
