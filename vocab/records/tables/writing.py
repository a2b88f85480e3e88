"""Stored records as a table that reads back as updates of them."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from vocab.errors import ScartError
from vocab.files import Source
from vocab.forms.fields import Field, ShapeForm
from vocab.forms.kept_columns import kept_heading
from vocab.forms.values import language_of
from vocab.limits import DEFAULT_LIMITS
from vocab.model import Document
from vocab.rdf.graph import Graph
from vocab.rdf.namespaces import RDF, compact
from vocab.rdf.terms import is_blank
from vocab.records.crosswalks.columns import ColumnCrosswalk
from vocab.records.options import DEFAULT_OPTIONS, ReadOptions
from vocab.records.tables.headings import RECORD_HEADING, REVISION_HEADING, HeadingMatcher, Step
from vocab.records.tables.layouts import LayoutFinder
from vocab.records.tables.round_trip import SheetColumns, nested_things
from vocab.records.tables.rows import plain_identifier
from vocab.records.tables.shapes import distinct, offered_fields, profile_shapes, sheet_names
from vocab.records.tables.system_headings import NEW_ITEM
from vocab.tables.csv_writer import csv_bytes
from vocab.tables.sheets import is_language, writable
from vocab.wording import listing, quoted

_DEEPEST, _MOST_NESTED = 2, 20

#: Its headings, and then its rows.
Table = list[list[str]]
#: Some things of one kind, each with the graph that describes it.
_Things = Sequence[tuple[Graph, str]]


class StoredRecord(NamedTuple):
    resource: str
    graph: Graph
    revision: int
    shape: str | None = None


class TableWriter:
    def __init__(self, document: Document | None, profile: str | None = None) -> None:
        self._document, self._shapes = profile_shapes(document, profile)
        self._headings = HeadingMatcher(self._document, self._shapes)

    def by_profile(self, records: Sequence[StoredRecord]) -> dict[str, Table]:
        """By the name of its sheet, a table for each kind of record, with a column for each field."""
        kinds: dict[str, list[StoredRecord]] = defaultdict(list)
        for record in records:
            kinds[self._shape_of(record)].append(record)
        names, tables = sheet_names(self._shapes.values()), {}
        for iri, alike in kinds.items():
            shape, things = self._shapes.get(iri), [(each.graph, each.resource) for each in alike]
            used = dict.fromkeys(p for graph, node in things for p in graph.properties(node))
            headings = [
                self._record_heading(iri),
                *(self._field_headings(shape, things) if shape else _property_headings(list(used), things)),
                *filter(None, map(kept_heading, used)),
                REVISION_HEADING,
            ]
            columns = self._columns(name := names.get(iri, "Records"), headings, DEFAULT_OPTIONS)
            tables[name] = [headings, *(_row(columns, each, each.resource) for each in alike)]
        return tables

    def with_headings(
        self, records: Sequence[StoredRecord], headings: Sequence[str], options: ReadOptions
    ) -> Table:
        """With the columns of a file that was read with `options`; and with IDs, if it had none."""
        name = sheet_names(self._shapes.values()).get(self._shape_of(records[0]), "Records")
        columns = self._columns(name, headings, options)
        # A column that a crosswalk works values out of cannot be written. Left empty, it would erase them.
        known = {*columns.cells(Graph(), ""), columns.id_position, columns.revision_position}
        headings = [each for at, each in enumerate(headings) if at in known]
        if columns.id_position is None:
            headings += (self._record_heading(self._shape_of(records[0])), REVISION_HEADING)
        columns = self._columns(name, headings, options)
        is_dspace = {"id", "collection"} <= set(headings)
        return [
            columns.headings,
            *(
                _row(
                    columns,
                    each,
                    plain_identifier(each.resource) or (NEW_ITEM if is_dspace else each.resource),
                )
                for each in records
            ),
        ]

    def _columns(self, name: str, headings: Sequence[str], options: ReadOptions) -> SheetColumns:
        """They are found as a reader would find them, so that the two cannot disagree."""
        document, shapes, separator = self._document, self._shapes, options.separator
        rules = ColumnCrosswalk(options.crosswalk, document, shapes, separator) if options.crosswalk else None
        source = Source(f"{name}.csv", csv_bytes([headings]))
        layout, _ = next(LayoutFinder(source, document, shapes, separator, DEFAULT_LIMITS, rules).sheets([]))
        return SheetColumns(layout, separator, keeps_others=True)

    def _record_heading(self, shape: str) -> str:
        return self._headings.record_heading(self._shapes[shape]) if shape else RECORD_HEADING

    def _shape_of(self, record: StoredRecord) -> str:
        if record.shape in self._shapes:
            return self._shapes[record.shape].iri
        classes = set(record.graph.objects(record.resource, RDF.type))
        shapes = [each for each in distinct(self._shapes.values()) if each.fields]
        fitting = [each for each in shapes if classes.intersection(each.target_classes)]
        fitting += (each for each in shapes if classes.intersection(each.subclasses))
        return next((each.iri for each in (*fitting, *shapes)), "")

    def _field_headings(self, shape: ShapeForm, things: _Things, depth: int = 0) -> Iterator[str]:
        for field in offered_fields(shape):
            name = self._headings.heading_of(field, shape)
            nested = list(self._nested_headings(name, field, things, depth)) if depth < _DEEPEST else []
            yield from _in_languages(name, field.properties, things) or ([] if nested or depth else [name])
            yield from nested

    def _nested_headings(self, name: str, field: Field, things: _Things, depth: int) -> Iterator[str]:
        for shape in distinct(self._shapes[iri] for iri in field.shapes):
            held = [(graph, nested_things(graph, node, Step(field, 1, shape))) for graph, node in things]
            which = f" ({shape.label})" if field.shapes[1:] else ""
            for at in range(min(max(len(nodes) for _, nodes in held), _MOST_NESTED)):
                inner = [(graph, nodes[at]) for graph, nodes in held if nodes[at:]]
                step = f"{name} {at + 1}{which}" if at else name + which
                yield from (f"{step} > {each}" for each in self._field_headings(shape, inner, depth + 1))


def workbook_or_csv(tables: dict[str, Table], *, as_workbook: bool) -> bytes:
    if not as_workbook:
        if len(tables) > 1:
            kinds = listing(map(quoted, tables))
            raise ScartError(
                f"A CSV file holds one kind of record, and these are {kinds}. Choose a workbook."
            )
        return csv_bytes(row for table in tables.values() for row in table)
    from vocab.tables.xlsx_writer import LONGEST_CELL, add_table, new_workbook, workbook_bytes

    book = new_workbook()
    for name, table in tables.items():
        if long := next((cell for row in table for cell in row if len(cell) > LONGEST_CELL), ""):
            raise ScartError(f"{quoted(long, 40)} is too long for a cell of a workbook. Choose CSV.")
        add_table(book, name, table)
    return workbook_bytes(book)


def _row(columns: SheetColumns, record: StoredRecord, identifier: str) -> list[str]:
    cells = columns.cells(record.graph, record.resource)
    fixed = {columns.id_position: identifier, columns.revision_position: str(record.revision)}
    return [writable(fixed.get(at) or cells.get(at, "")) for at in range(len(columns.headings))]


def _property_headings(properties: Sequence[str], things: _Things) -> Iterator[str]:
    for each in properties:
        yield from () if kept_heading(each) else _in_languages(compact(each), [each], things)


def _in_languages(name: str, properties: Sequence[str], things: _Things) -> list[str]:
    """A heading for each language that the values are in."""
    values = (value for graph, node in things for each in properties for value in graph.objects(node, each))
    tags = {language_of(each).lower(): language_of(each) for each in values if not is_blank(each)}
    return [
        f"{name} ({tag})" if len(tag) == 2 and is_language(tag) else f"{name}@{tag}" if tag else name
        for _, tag in sorted(tags.items())
        if not tag or "://" not in name
    ]
