"""One row as a record: its statements, and which cell each of them came from."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple, Protocol
from urllib.parse import quote, unquote

from vocab.findings import Finding
from vocab.forms.fields import Field, ShapeForm
from vocab.model import Severity
from vocab.rdf.graph import Graph
from vocab.rdf.namespaces import RDF
from vocab.rdf.terms import Literal, Term, is_iri, is_valid_iri, text_of
from vocab.records.tables.cells import CellReader, damage_to
from vocab.records.tables.headings import Step, Target
from vocab.records.tables.system_headings import NEW_ITEM
from vocab.tables.sheets import Row, as_shown, column_letters
from vocab.wording import quoted

#: What the IRI of a record begins with when its table gives it a plain identifier.
LOCAL_RECORDS = "urn:scart:record:"
EXTRA_CELLS = "extra-cells"


@dataclass(slots=True)
class TableRecord:
    #: The file; and the sheet, unless it is the workbook's first with records.
    file: str
    graph: Graph
    resource: str
    shape: str | None
    row: int
    #: The heading of the column for each usage; with no profile, for each property.
    columns: Mapping[str, str]
    #: What was wrong with the row as a row, such as an ambiguous date.
    findings: list[Finding] = field(default_factory=list)
    #: The heading of the column that each statement came from.
    origins: dict[tuple[str, str, Term], str] = field(default_factory=dict)
    #: For each heading, its column's `nested_heading`.
    nested_headings: Mapping[str, str] = field(default_factory=dict)
    #: What it was read from.
    source: tuple[Layout, Row] | None = None

    def locate(self, findings: Sequence[Finding]) -> list[Finding]:
        """The row's own findings, then a validator's with their row and column, less those that echo ours."""
        doubted = {(each.usage, each.value) for each in self.findings if each.severity is Severity.ERROR}
        name = (
            next((each.record_label for each in findings if each.record_label), "") if self.findings else ""
        )
        return [replace(each, record_label=name) for each in self.findings] + [
            self._placed(each) for each in findings if (each.usage, each.value) not in doubted
        ]

    def _placed(self, finding: Finding) -> Finding:
        origin = self.origins.get((text_of(finding.node or ""), finding.property or "", finding.value or ""))
        column, message = origin or self.columns.get(finding.usage or ""), finding.message
        if finding.rule == "node-kind" and (nested := self.nested_headings.get(column or "")):
            message += f" To describe it, use a heading such as {quoted(nested)}."
        return replace(finding, file=self.file, row=self.row, column=column, message=message)


class Column(NamedTuple):
    position: int
    heading: str
    target: Target
    reader: CellReader
    #: If its field nests a shape, a heading for one of that shape's fields.
    nested_heading: str = ""


class AssignedColumns(Protocol):
    """What a crosswalk makes of the columns of one sheet."""

    @property
    def claimed(self) -> Collection[int]:
        """The columns that it names."""

    @property
    def targets(self) -> Sequence[tuple[int, Target]]:
        """Those of them that are read as any column is, with their fields."""

    @property
    def fit(self) -> int:
        """How many of the shape's fields it fills."""

    def is_wanted(self, row: Row) -> bool: ...

    def identifier(self, row: Row) -> str: ...

    def add_values(self, row: Row, record: TableRecord, unread: Sequence[int]) -> None:
        """Adds what `targets` do not give, and counts what is left out, the `unread` columns included."""

    def notes(self, file: str) -> Iterable[str]: ...


def record_iri(identifier: str, table: str) -> str:
    if is_valid_iri(identifier):
        return str(identifier)
    return f"{LOCAL_RECORDS}{quote(table, safe='')}:{quote(identifier, safe='')}"


def plain_identifier(iri: str) -> str:
    """What a table called a record, if that was no IRI.

    >>> plain_identifier(record_iri("a:1 b", "books")), plain_identifier("urn:isbn:0")
    ('a:1 b', '')
    """
    return unquote(iri.rpartition(":")[2]) if iri.startswith(LOCAL_RECORDS) else ""


@dataclass(slots=True)
class Layout:
    """What the columns of one sheet mean."""

    file: str
    #: Keeps the blank nodes of one sheet apart from another's.
    blank_prefix: str
    #: The name that a plain identifier is taken to be within.
    table: str
    shape: ShapeForm | None
    header: Row
    columns: Sequence[Column]
    id_position: int | None
    #: Columns that a closed shape does not allow.
    forbidden: Sequence[int] = ()
    #: Columns that match no field.
    unmatched: Sequence[int] = ()
    assigned: AssignedColumns | None = None
    #: The name of the sheet, as `read_sheets` gives it.
    sheet: str = ""
    #: Columns whose cells may name another row.
    link_positions: list[int] = field(init=False)
    _headings: dict[str, str] = field(init=False)
    _nested_headings: dict[str, str] = field(init=False)

    def __post_init__(self) -> None:
        self.link_positions = [
            each.position for each in self.columns if each.target.field.shapes or each.target.field.classes
        ]
        self._headings = {
            step.field.usage: each.heading for each in self.columns for step in each.target.path
        }
        self._headings |= {each.target.field.usage: each.heading for each in reversed(self.columns)}
        self._nested_headings = {each.heading: each.nested_heading for each in self.columns}

    def identifier(self, row: Row) -> str:
        cell = (self.assigned and self.assigned.identifier(row)) or as_shown(row.cell(self.id_position))
        return "" if cell == NEW_ITEM else cell

    def read(self, row: Row, known: Mapping[str, object]) -> TableRecord:
        """`known` has the IRIs of other rows, which a cell may name by their plain identifiers."""
        identifier = self.identifier(row)
        resource = (
            record_iri(identifier, self.table) if identifier else f"_:{self.blank_prefix}row{row.number}"
        )
        shape = self.shape.iri if self.shape else None
        record = TableRecord(self.file, Graph(), resource, shape, row.number, self._headings)
        record.nested_headings, record.source = self._nested_headings, (self, row)
        builder = _Builder(record, self.table, known, f"_:{self.blank_prefix}row{row.number}")
        for column in self.columns:
            if cell := row.cell(column.position):
                builder.add(column, cell)
        if self.assigned:
            self.assigned.add_values(row, record, self.unmatched)
        builder.add_types(self.shape)
        for position in self.forbidden:
            if cell := row.cell(position):
                heading = self.header.cells[position]
                message = f"{quoted(heading)} is not a field of this profile, which allows no others."
                builder.report("closed", message, heading, heading, Literal(str(cell)))
        if any(row.cells[len(self.header.cells) :]):
            message = (
                "The row has more cells than there are headings, so its values may be in the wrong columns. "
                "Put quotation marks round a value that holds the separator."
            )
            builder.report(
                EXTRA_CELLS, message, "", column_letters(len(row.cells) - 1), Literal(str(row.cells[-1]))
            )
        return record


class _Builder:
    """Columns come shallowest first, so the IRI of a nested thing is known before its description."""

    def __init__(self, record: TableRecord, table: str, known: Mapping[str, object], blank: str) -> None:
        self._record, self._table, self._known, self._blank = record, table, known, blank
        self._nodes: dict[tuple[str, str, int, str], tuple[str, Step]] = {}
        self._named: dict[tuple[str, str, int], str] = {}

    def add(self, column: Column, cell: str) -> None:
        record, target, subject = self._record, column.target, self._record.resource
        for step in target.path:
            subject = self._node(subject, step, column.heading)
        field, predicate = target.field, target.property or target.field.properties[0]
        for term, doubt in column.reader.read(cell):
            if isinstance(term, Literal) and (field.shapes or field.classes):
                iri = record_iri(term.text, self._table)
                term = iri if iri in self._known else term
            if is_iri(term):
                self._named.setdefault((subject, field.usage, target.number), term)
            record.graph.add(subject, predicate, term)
            record.origins.setdefault((subject, predicate, term), column.heading)
            damage = damage_to(term)
            if doubt or damage:
                label = " > ".join(each.label for each in (*(step.field for step in target.path), field))
                message = f"{label}: {quoted(text_of(term))} {doubt or damage}."
                self.report("ambiguous" if doubt else "damaged", message, label, column.heading, term, field)

    def _node(self, parent: str, step: Step, heading: str) -> str:
        key = (parent, step.field.usage, step.number, step.shape.iri)
        if key not in self._nodes:
            node = self._named.pop(key[:3], None) or f"{self._blank}-{len(self._nodes) + 1}"
            self._nodes[key] = node, step
            self._record.graph.add(parent, step.field.properties[0], node)
            self._record.origins.setdefault((parent, step.field.properties[0], node), heading)
        return self._nodes[key][0]

    def add_types(self, shape: ShapeForm | None) -> None:
        """A row is of its shape's class without saying so, unless it states a class of its own."""
        things = [(node, step.shape, step.field.classes) for node, step in self._nodes.values()]
        for node, each, classes in [*([(self._record.resource, shape, ())] if shape else []), *things]:
            if not self._record.graph.objects(node, RDF.type):
                stated = [
                    term for field in each.fields if RDF.type in field.properties for term in field.defaults
                ]
                for term in (*(stated or each.target_classes[:1]), *classes[:1]):
                    self._record.graph.add(node, RDF.type, term)

    def report(
        self, rule: str, message: str, label: str, column: str, value: Term, field: Field | None = None
    ) -> None:
        record = self._record
        record.findings.append(
            Finding(
                file=record.file,
                record=record.resource,
                node=record.resource,
                property=field.properties[0] if field else None,
                usage=field.usage if field else None,
                label=label,
                value=value,
                severity=Severity.WARNING if rule == "damaged" else Severity.ERROR,
                rule=rule,
                message=message,
                row=record.row,
                column=column,
            )
        )
