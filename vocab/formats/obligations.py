"""The words that other formats use for obligation and cardinality."""

from __future__ import annotations

import re

from vocab.model import Obligation
from vocab.tables.booleans import yes_or_no
from vocab.tables.sheets import heading_key

UNBOUNDED = ("*", "+", "n", "m", "-1", "∞", "unbounded", "unlimited", "repeatable", "many", "inf")
_COUNT = re.compile(r"([0-9]{1,9})([.,]0+)?")
_OBLIGATIONS = {
    Obligation.MANDATORY: "m mandatory required must pflicht verpflichtend obligatoire verplicht obligatorio",
    Obligation.RECOMMENDED: (
        "r recommended stronglyrecommended highlyrecommended should empfohlen recommandé aanbevolen"
    ),
    Obligation.OPTIONAL: "o optional may notrequired facultatif optioneel opcional",
    Obligation.CONDITIONAL: "c ma conditional mandatoryifapplicable requiredifapplicable",
}
_OBLIGATION_BY_KEY = {key: each for each, keys in _OBLIGATIONS.items() for key in keys.split()}
_QUALIFIED = re.compile(
    r"(\w+(?: recommended)?)\W+(?:if|when|where|unless|for)\b.*", re.IGNORECASE | re.DOTALL
)
_REPEATS = dict.fromkeys(("r", "repeatable", "multiple", "many", "unlimited"), True) | dict.fromkeys(
    ("nr", "notrepeatable", "nonrepeatable", "single", "one", "once"), False
)
_RANGE = re.compile(r"[\[({]?\s*([0-9]+)\s*(?:(?:\.\.\.?|…|-|–|,|:|to)\s*([^\s\])}]+)|(\+))?\s*[\])}]?")
_IN_WORDS = {
    **dict.fromkeys(("oneormore", "atleastone"), ("1", "n")),
    **dict.fromkeys(("zeroorone", "atmostone"), ("0", "1")),
    "zeroormore": ("0", "n"),
    "exactlyone": ("1", "1"),
}
_NOTHING = frozenset({"", "-", "–", "—", "na", "n/a", "n.a.", "none", "not applicable", "uncontrolled"})


def is_nothing(text: str) -> bool:
    """Whether a cell says only that there is nothing to say."""
    return text.lower() in _NOTHING


def obligation_in(text: str) -> Obligation | None:
    """As `obligation_named`, for a cell that may go on to say when.

    >>> obligation_in("Required (if known)").value, obligation_in("Recommended for maps").value
    ('conditional', 'recommended')
    """
    if (named := obligation_named(text)) or not (match := _QUALIFIED.fullmatch(text)):
        return named
    named = obligation_named(match[1])
    return Obligation.CONDITIONAL if named is Obligation.MANDATORY else named


def repeatability_in(text: str) -> bool | None:
    return _REPEATS.get(heading_key(text), yes_or_no(text))


def cardinality_in(text: str) -> tuple[str, str] | None:
    """The least and the most, as they are written.

    >>> [cardinality_in(each) for each in ("1", "0..*", "1+", "Single", "One or more")]
    [('1', '1'), ('0', '*'), ('1', '+'), ('', '1'), ('1', 'n')]
    """
    if match := _RANGE.fullmatch(text):
        return match[1], match[2] or match[3] or match[1]
    if heading_key(text) in _IN_WORDS:
        return _IN_WORDS[heading_key(text)]
    repeats = _REPEATS.get(heading_key(text))
    return None if repeats is None else ("", "n" if repeats else "1")


def obligation_named(text: str) -> Obligation | None:
    return _OBLIGATION_BY_KEY.get(heading_key(text))


def count_in(text: str) -> int | None:
    match = _COUNT.fullmatch(text)
    return int(match[1]) if match else None
