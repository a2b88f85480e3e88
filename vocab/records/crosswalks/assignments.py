"""Assigning to a field a column that matches none, and keeping the assignment as a crosswalk."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

from vocab.errors import InputError
from vocab.files import Source
from vocab.forms.fields import ShapeForm
from vocab.limits import DEFAULT_LIMITS
from vocab.model import Document
from vocab.rdf.namespaces import RDF, compact
from vocab.records.archives import unpacked
from vocab.records.crosswalks.columns import ColumnCrosswalk
from vocab.records.crosswalks.table import (
    IDENTIFIER,
    IGNORE,
    RECORD,
    TABLE_ROWS,
    Crosswalk,
    CrosswalkError,
    read_crosswalk,
    rows_of,
)
from vocab.records.options import ReadOptions
from vocab.records.tables.layouts import LayoutFinder
from vocab.records.tables.shapes import profile_shapes
from vocab.tables.csv_writer import csv_bytes
from vocab.tables.reading import is_table

_MOST_COLUMNS = 200


class Choice(NamedTuple):
    label: str
    #: As a crosswalk writes it.
    property: str


class UnmatchedColumn(NamedTuple):
    heading: str
    #: One of its first values.
    example: str
    choices: tuple[Choice, ...]


def unmatched_columns(
    source: Source, document: Document, profile: str | None, options: ReadOptions
) -> list[UnmatchedColumn]:
    """Of the tables in a file, whose first rows alone are read. What cannot be read is left to the check."""
    document, shapes = profile_shapes(document, profile)
    chosen = options.crosswalk
    rules = ColumnCrosswalk(chosen, document, shapes, options.separator) if chosen else None
    found: dict[str, UnmatchedColumn] = {}
    for member in unpacked(source, DEFAULT_LIMITS, []):
        if isinstance(member, InputError) or not is_table(member) or not shapes:
            continue
        member = replace(member, encoding=options.encoding)
        try:
            layouts = LayoutFinder(member, document, shapes, options.separator, DEFAULT_LIMITS, rules)
            for shape, examples in layouts.unmatched():
                choices = (*_fields(shape, shapes), Choice("The record's identifier", IDENTIFIER))
                choices += (Choice("Leave it out", IGNORE),)
                found |= {name: UnmatchedColumn(name, text, choices) for name, text in examples.items()}
        except (InputError, CrosswalkError):
            continue
    return list(found.values())[:_MOST_COLUMNS]


def with_assignments(crosswalk: Crosswalk | None, assignments: Mapping[str, str]) -> Crosswalk:
    """The crosswalk, or a new one, with a further row for each heading and its `Choice.property`."""
    rows = rows_of(crosswalk) if crosswalk else [["source", "propertyID"], [TABLE_ROWS, RECORD]]
    rows += ([heading, property] for heading, property in assignments.items())
    # Under the same name it would be saved over the first, whose columns of the user's own it lacks.
    stem = Source(crosswalk.name, b"").stem.removesuffix("-assigned") if crosswalk else "columns"
    padded = [[*row, *[""] * (len(rows[0]) - len(row))] for row in rows]
    return read_crosswalk(Source(f"{stem}-assigned.csv", csv_bytes(padded)))


def _fields(
    shape: ShapeForm, shapes: Mapping[str, ShapeForm], *, is_nested: bool = False
) -> Iterator[Choice]:
    for field in (each for each in shape.fields if RDF.type not in each.properties):
        outer = Choice(field.label, compact(field.properties[0]))
        yield outer
        for iri in () if is_nested else field.shapes[:1]:
            for inner in _fields(shapes[iri], shapes, is_nested=True):
                yield Choice(f"{outer.label} > {inner.label}", f"{outer.property} > {inner.property}")
