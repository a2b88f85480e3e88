"""Setting one field of an item, with whatever must stay in step with it."""

from __future__ import annotations

import re
from dataclasses import replace
from typing import Any

from vocab.errors import ScartError
from vocab.model import Change, Item, Obligation, Usage
from vocab.wording import quoted

_OCCURRENCE = re.compile(r"([0-9]{1,9})(?:\s*(?:\.\.+|…|-|–|to)\s*([0-9]{1,9}|[nm*∞]|many)|\s*(\+))?")


class EditError(ScartError):
    """An edit that makes no sense. Its text says why, or what to do instead."""


def set_fields(item: Item, **values: Any) -> Change:
    """Empty if nothing would differ. A usage is mandatory exactly when its minimum is above nought."""
    if item.borrowed:
        raise EditError("This is a copy of another document's term, so it cannot be changed here.")
    edited = replace(item, **values)
    if isinstance(edited, Usage):
        edited = _in_step(edited, values)
    return Change() if edited == item else Change(put=(edited,))


def _in_step(usage: Usage, values: dict[str, Any]) -> Usage:
    is_mandatory = usage.obligation is Obligation.MANDATORY
    if "obligation" in values and not is_mandatory and usage.min_occurs:
        return replace(usage, min_occurs=None)
    if "obligation" in values and is_mandatory and usage.min_occurs == 0:
        return replace(usage, min_occurs=None)
    if "min_occurs" in values and usage.min_occurs:
        return replace(usage, obligation=Obligation.MANDATORY)
    if "min_occurs" in values and usage.min_occurs == 0 and is_mandatory:
        return replace(usage, obligation=Obligation.OPTIONAL)
    return usage


def occurrence_of(usage: Usage) -> str:
    """
    >>> occurrence_of(Usage(iri="", max_occurs=1)), occurrence_of(Usage(iri="", min_occurs=2))
    ('0–1', '2–n')
    """
    most = "n" if usage.max_occurs is None else usage.max_occurs
    return str(most) if most == usage.least else f"{usage.least}–{most}"


def set_occurrence(usage: Usage, text: str) -> Change:
    """Take an occurrence as people write it: 1, 0..1, 1-n, 2 to 5, 1+."""
    match = _OCCURRENCE.fullmatch(text.strip().lower())
    if match is None:
        raise EditError(f"{quoted(text)} is not an occurrence. Write it like 1, 0–1, 1–n or 2–5.")
    least, upper = int(match[1]), match[2] or match[3] or match[1]
    most = int(upper) if upper.isdigit() else None
    if most is not None and most < least:
        raise EditError(f"The most ({most}) cannot be below the least ({least}).")
    if least == usage.least:
        return set_fields(usage, max_occurs=most)
    if least > 1:
        return set_fields(usage, min_occurs=least, max_occurs=most)
    obligation = Obligation.MANDATORY if least else Obligation.OPTIONAL
    return set_fields(usage, obligation=obligation, min_occurs=None, max_occurs=most)
