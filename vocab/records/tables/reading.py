"""The records of a table, one at a time."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cached_property

from vocab.errors import InputError
from vocab.files import Source
from vocab.forms.fields import ShapeForm
from vocab.limits import DEFAULT_LIMITS, Limits
from vocab.model import Document
from vocab.rdf.terms import is_iri
from vocab.records.tables.duplicate_ids import DuplicateIds
from vocab.records.tables.layouts import ColumnRules, LayoutFinder
from vocab.records.tables.rows import Column, Layout, TableRecord, record_iri
from vocab.records.tables.shapes import profile_shapes
from vocab.tables.sheets import Row
from vocab.wording import quoted

_MOST_LINKED_ROWS = 200


def read_table_records(
    source: Source,
    document: Document | None,
    notes: list[str],
    *,
    profile: str | None = None,
    separator: str | None = None,
    limits: Limits = DEFAULT_LIMITS,
    rules: Callable[[Document, Mapping[str, ShapeForm]], ColumnRules] | None = None,
) -> Iterator[TableRecord]:
    """A record for each row of each sheet. With no document, the properties are made from the headings.

    Rows are not kept, except those that other rows can refer to, once one does.
    """
    flat, shapes = profile_shapes(document, profile)
    if document is not None and not any(shape.fields for shape in shapes.values()):
        raise InputError(source.name, "there is no profile whose fields its columns could be matched to")
    layouts = LayoutFinder(source, flat, shapes, separator, limits, rules(flat, shapes) if rules else None)
    linked, identifiers = LinkedRows(lambda: layouts.sheets([]), shapes), DuplicateIds()
    for layout, rows in layouts.sheets(notes):
        unremarked = {each.position: each for each in layout.columns}
        for row in filter(layout.assigned.is_wanted, rows) if layout.assigned else rows:
            notes += _unsplit_cells(layout, row, unremarked)
            record = linked.read(layout, row, notes)
            record.findings += identifiers.repeated(layout, row, record.resource)
            yield record
        notes += layout.assigned.notes(layout.file) if layout.assigned else ()


def _unsplit_cells(layout: Layout, row: Row, columns: dict[int, Column]) -> Iterator[str]:
    """A note on each cell that may hold several values. Its column then leaves `columns`."""
    for position, cell in enumerate(row.cells):
        if (column := columns.get(position)) and (mark := column.reader.unsplit_mark(cell)):
            del columns[position]
            yield (
                f"{layout.file}, row {row.number}: {quoted(cell, 60)} under {quoted(column.heading)} "
                f'was read as one value. If "{mark}" parts several, choose it as the separator '
                "(in a command, --separator)."
            )


class LinkedRows:
    """The rows that have an identifier and are of a kind that some field asks for."""

    def __init__(
        self, sheets: Callable[[], Iterable[tuple[Layout, Iterable[Row]]]], shapes: Mapping[str, ShapeForm]
    ) -> None:
        self._sheets = sheets
        fields = [field for shape in shapes.values() for field in shape.fields]
        classes = {each for field in fields for each in field.classes}
        self._wanted = {shapes[iri].iri for field in fields for iri in field.shapes}
        self._wanted |= {
            shape.iri for shape in shapes.values() if not classes.isdisjoint(shape.target_classes)
        }

    @cached_property
    def rows(self) -> Mapping[str, tuple[Layout, Row]]:
        return {
            record_iri(layout.identifier(row), layout.table): (layout, row)
            for layout, rows in self._sheets()
            if layout.shape and layout.shape.iri in self._wanted
            for row in rows
            if layout.identifier(row)
        }

    def read(self, layout: Layout, row: Row, notes: list[str]) -> TableRecord:
        if any(map(row.cell, layout.link_positions)):
            return self._described(layout.read(row, self.rows), notes)
        return layout.read(row, {})

    def _described(self, record: TableRecord, notes: list[str]) -> TableRecord:
        """The record with the statements of the rows that it leads to."""
        seen, graphs = {record.resource}, [record.graph.copy()]
        for graph in graphs:
            for _, _, value in graph:
                if is_iri(value) and value in self.rows and value not in seen:
                    seen.add(value)
                    layout, row = self.rows[value]
                    graphs.append(layout.read(row, self.rows).graph)
                    record.graph.update(graphs[-1])
            if len(seen) > _MOST_LINKED_ROWS:
                note = f"{record.file}: only {_MOST_LINKED_ROWS} linked rows are read with a record."
                notes += [] if note in notes else [note]
                break
        return record
