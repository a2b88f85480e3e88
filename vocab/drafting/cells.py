"""Infers a table column's datatype from booleans, dates and numbers as people type them."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable
from typing import NamedTuple

from vocab.drafting.data_quality import texts_of
from vocab.drafting.inference import Inference, tally
from vocab.drafting.survey import ElementStatistics
from vocab.rdf.namespaces import XSD
from vocab.rdf.terms import Literal
from vocab.rdf.xsd import is_well_formed
from vocab.tables.booleans import yes_or_no
from vocab.tables.lexical_forms import AmbiguousError, iso_date, plain_number
from vocab.wording import count

_MOST_MISFITS = 1 / 3
# A leading zero, a long run of digits or a letter makes it a code.
_AMOUNT = re.compile(r"-?(?!0[0-9]|[0-9]{9})[0-9][0-9.,]*")


class _CellType(NamedTuple):
    datatype: str
    plural: str
    fits: Callable[[str], object]


def _is_date(text: str) -> bool:
    return is_well_formed(Literal(iso_date(text) or text, datatype=XSD.date))


_READINGS = (
    _CellType(XSD.boolean, "a yes or a no", lambda text: yes_or_no(text) is not None),
    _CellType(XSD.date, "dates", _is_date),
    _CellType(XSD.decimal, "numbers", lambda text: _AMOUNT.fullmatch(text) and plain_number(text)),
)


def datatype_of_cells(use: ElementStatistics) -> Inference | None:
    """With no rule, but the values that stand in its way, where most of them fit."""
    texts, total = texts_of(use), use.values.total()
    is_plain = texts.total() == total and not any(literal.language for literal in use.literals)
    # Bare digits would have been read as numbers already, were they not identifiers.
    if not is_plain or all(map(str.isdigit, texts)):
        return None
    for reading in _READINGS:
        misfits = Counter({text: times for text, times in texts.items() if not _fits(reading, text)})
        if not misfits:
            evidence = f"All the values are {reading.plural}: {tally(texts, 3)}."
            return Inference({"datatypes": (reading.datatype,)}, evidence)
        if misfits.total() <= total * _MOST_MISFITS:
            share = f"{total - misfits.total():,} of {count(total, 'value')}"
            return Inference({}, f"{share} are {reading.plural}, but not {tally(misfits, 3)}.")
    return None


def _fits(reading: _CellType, text: str) -> bool:
    try:
        return bool(reading.fits(text))
    except AmbiguousError:
        return False
