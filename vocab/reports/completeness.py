"""How often each field of a profile is filled in."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from vocab.derivation import flatten
from vocab.findings import Report
from vocab.model import Document, Obligation, Shape
from vocab.model.document import in_order


class FieldUse(NamedTuple):
    label: str
    obligation: Obligation
    filled: int
    #: Rounded so that 100 means all and 0 none.
    percent: int


class ShapeUse(NamedTuple):
    label: str
    records: int
    fields: list[FieldUse]


def completeness(report: Report, document: Document, languages: Sequence[str] = ()) -> list[ShapeUse]:
    """For each shape that applied to anything."""
    document = flatten(document)
    shapes = []
    for shape in in_order(document.all(Shape).values()):
        if not (records := report.coverage[shape.iri]):
            continue
        fields: dict[object, FieldUse] = {}
        for usage in sorted(document.usages_of(shape.iri), key=lambda usage: not usage.least):
            filled = report.coverage[usage.iri]
            percent = min(max(round(100 * filled / records), int(filled > 0)), 100 - (filled < records))
            use = FieldUse(document.label(usage, languages), usage.obligation, filled, percent)
            fields.setdefault((usage.element, usage.alternatives), use)
        if fields:
            shapes.append(ShapeUse(document.label(shape, languages), records, list(fields.values())))
    return shapes
