"""Corrections, written for people: summed up by field, listed by record, or as a table."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from vocab.repair.plans import Correction
from vocab.tables.writing import table_bytes
from vocab.wording import count, listing, quoted

_COLUMNS = ("file", "row", "record", "record_label", "place", "field", "from", "to", "reason")
_EXAMPLES = 3
_LONGEST = 60


def by_field(corrections: Sequence[Correction]) -> Iterator[str]:
    """A line for each field and reason, with its commonest changes below it."""
    groups: dict[tuple[str, str], Counter[str]] = defaultdict(Counter)
    for each in corrections:
        groups[each.field, each.why][describe_change(each)] += 1
    for (field, why), changes in sorted(groups.items()):
        yield f"{field}: {count(changes.total(), 'repair')} ({why})"
        for change, times in changes.most_common(_EXAMPLES):
            yield f"  {change}" + (f" ({times:,} times)" if times > 1 else "")
        if (more := len(changes) - _EXAMPLES) > 0:
            yield f"  and {count(more, 'other')}"


def by_record(corrections: Sequence[Correction], *, are_rows: bool) -> Iterator[str]:
    """Every correction in full, with its column or source field."""
    records: dict[str, list[Correction]] = defaultdict(list)
    for each in corrections:
        where = f"{each.file}, {'row' if are_rows else 'record'} {each.row}" if each.row else each.file
        names = [each.record_label and quoted(each.record_label), each.record and f"({each.record})"]
        records[f"{where}: {' '.join(filter(None, names))}".removesuffix(": ")].append(each)
    for name, own in records.items():
        yield name
        for each in own:
            place = f" ({each.place})" if each.place not in ("", each.field) else ""
            yield f"  {each.field}{place}: {describe_change(each, 2000)} ({each.why})"


def describe_change(correction: Correction, longest: int = _LONGEST) -> str:
    old, new = quoted(correction.old, longest), listing(quoted(each, longest) for each in correction.new)
    if correction.removes_record:
        return f"a duplicate record with {old} is removed"
    if not correction.old:
        return f"{new} is added"
    if correction.new == (correction.old,):
        return f"{old} changes its type"
    return f"{old} becomes {new}" if new else f"{old} is removed"


def write_corrections(corrections: Sequence[Correction], name: str) -> bytes:
    """As CSV; or as a workbook, if `name` ends in .xlsx."""
    rows = (each.as_json() | {"to": " || ".join(each.new)} for each in corrections)
    return table_bytes([_COLUMNS, *([row[each] for each in _COLUMNS] for row in rows)], name, "Corrections")
