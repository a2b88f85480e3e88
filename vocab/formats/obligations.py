"""The words that other formats use for obligation and cardinality."""

from __future__ import annotations

import re

from vocab.model import Obligation
from vocab.tables.sheets import heading_key

UNBOUNDED = ("*", "n", "m", "-1", "∞", "unbounded", "unlimited", "repeatable", "many", "inf")
_COUNT = re.compile(r"([0-9]{1,9})([.,]0+)?")
_OBLIGATIONS = {
    Obligation.MANDATORY: "m mandatory required must",
    Obligation.RECOMMENDED: "r recommended stronglyrecommended should",
    Obligation.OPTIONAL: "o optional may",
    Obligation.CONDITIONAL: "c ma conditional mandatoryifapplicable requiredifapplicable",
}
_OBLIGATION_BY_KEY = {key: each for each, keys in _OBLIGATIONS.items() for key in keys.split()}


def obligation_named(text: str) -> Obligation | None:
    return _OBLIGATION_BY_KEY.get(heading_key(text))


def count_in(text: str) -> int | None:
    match = _COUNT.fullmatch(text)
    return int(match[1]) if match else None
