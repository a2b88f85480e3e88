"""Reads a row's obligation, cardinality and severity."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import replace

from vocab.formats.dctap.columns import Column
from vocab.formats.dctap.table import Statement
from vocab.formats.obligations import (
    UNBOUNDED,
    cardinality_in,
    count_in,
    obligation_in,
    obligation_named,
    repeatability_in,
)
from vocab.model import Obligation, Severity, Text, Usage
from vocab.tables.booleans import yes_or_no
from vocab.tables.sheets import heading_key
from vocab.wording import quoted

Warn = Callable[[str], None]

_SEVERITIES = {"violation": Severity.ERROR, "warn": Severity.WARNING} | {
    each.value: each for each in Severity
}


def flag(row: Statement, column: Column, warn: Warn) -> bool | None:
    """Blank is not false: it says nothing."""
    answer = yes_or_no(row[column])
    if answer is None and row[column]:
        warn(f"{column} is {quoted(row[column])}, which is neither true nor false, and is not enforced.")
    return answer


def with_occurrence(usage: Usage, row: Statement, warn: Warn) -> Usage:
    obligation, (least, most) = _obligation(row, warn), _numbers(row, warn)
    repeats = repeatability_in(row[Column.REPEATABLE])
    if repeats is None:
        repeats = flag(row, Column.REPEATABLE, warn)
    if most is None and repeats is False:
        most = 1
    elif most is not None and most > 1 and repeats is False:
        warn(f"repeatable is false, but up to {most} values are allowed; the number was taken.")
    if least is not None and most is not None and least > most:
        warn(f"at least {least} and at most {most} values cannot both hold, so the maximum is not enforced.")
        most = None
    if least:
        obligation = Obligation.MANDATORY
    condition = row.text(Column.CONDITION)
    if condition and obligation is Obligation.OPTIONAL:
        obligation = Obligation.CONDITIONAL
    elif obligation is Obligation.CONDITIONAL and not condition:
        condition = condition_in(row[Column.OBLIGATION] or row[Column.MANDATORY])
    return replace(
        usage,
        obligation=obligation,
        condition=condition,
        min_occurs=least if least and least > 1 else None,
        max_occurs=most,
        severity=_severity(row, warn),
    )


def condition_in(cell: str) -> Text:
    """The condition that an obligation such as "Required if known" states."""
    is_own = obligation_named(cell) is None and obligation_in(cell)
    return Text.of(str(cell)) if is_own else Text.of("Mandatory if applicable", "en")


def _obligation(row: Statement, warn: Warn) -> Obligation:
    stated = obligation_in(row[Column.OBLIGATION])
    if stated is None and (answer := yes_or_no(row[Column.OBLIGATION])) is not None:
        stated = Obligation.MANDATORY if answer else Obligation.OPTIONAL
    if stated is None and row[Column.OBLIGATION]:
        warn(
            f"the obligation {quoted(row[Column.OBLIGATION])} is not mandatory, recommended, optional or "
            "conditional, and is not enforced."
        )
    if word := obligation_in(row[Column.MANDATORY]):
        return stated or word
    return Obligation.MANDATORY if flag(row, Column.MANDATORY, warn) else stated or Obligation.OPTIONAL


def _numbers(row: Statement, warn: Warn) -> tuple[int | None, int | None]:
    least, most = row[Column.MIN_OCCURS], row[Column.MAX_OCCURS]
    if ends := cardinality_in(row[Column.CARDINALITY]):
        least, most = least or ends[0], most or ends[1]
    elif row[Column.CARDINALITY]:
        cell = quoted(row[Column.CARDINALITY])
        warn(f"the cardinality {cell} is not like 0..1 or 1..n, and is not enforced.")
    most = "" if most.lower() in UNBOUNDED else most
    for text in (least, most):
        if text and count_in(text) is None:
            warn(f"the number of occurrences {quoted(text)} is not a whole number, and is not enforced.")
    return count_in(least), count_in(most)


def _severity(row: Statement, warn: Warn) -> Severity:
    text = row[Column.SEVERITY]
    severity = _SEVERITIES.get(heading_key(re.split("[:#]", text)[-1]))
    if severity is None and text:
        warn(f"the severity {quoted(text)} is not Violation, Warning or Info, so Violation was taken.")
    return severity or Severity.ERROR
