"""What the records window and its worker process send each other."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from vocab.findings import Finding
from vocab.forms.fields import Field
from vocab.model import Document, Severity
from vocab.records.crosswalks.assignments import UnmatchedColumn
from vocab.records.options import DEFAULT_OPTIONS, ReadOptions
from vocab.repair.editable import Column
from vocab.repair.plans import Correction
from vocab.repair.recipes import Step
from vocab.schemes.lookup import SchemeLookup

#: The number of a file, and of a row in it.
RowId = tuple[int, int]
#: A severity, a field's label and a rule's name.
RuleKey = tuple[Severity, str, str]


class Reading(NamedTuple):
    """How records are read and judged."""

    document: Document
    profile: str
    languages: Sequence[str]
    lookup: SchemeLookup | None = None
    options: ReadOptions = DEFAULT_OPTIONS


class Filter(NamedTuple):
    rule: RuleKey | None = None
    #: The empty text stands for cells with no value.
    value: tuple[Column, str] | None = None
    text: str = ""
    #: The column to sort by, and whether downwards.
    order: tuple[Column, bool] | None = None


class CellRange(NamedTuple):
    """Some columns of one `row`; or else of the rows from `first` to `last` of a view."""

    columns: Sequence[Column]
    row: RowId | None = None
    view: int = 0
    first: int = 0
    last: int = 0


class RepairRequest(NamedTuple):
    steps: tuple[Step, ...]
    is_certain_too: bool = False
    #: The value that a record must have to be looked at.
    only: tuple[Column, str] | None = None


class OpenFile(NamedTuple):
    name: str
    path: Path | None
    is_unsaved: bool
    why_unwritten: str


class GridColumn(NamedTuple):
    key: Column
    field: Field | None
    #: What a recipe calls it.
    name: str
    #: How many characters most of its cells have at most.
    width: int


class Cell(NamedTuple):
    text: str
    #: None where the record has no such cell.
    values: list[str] | None
    #: The gravest first.
    findings: list[Finding]
    #: The value that the first finding is about.
    faulty: str | None


class GridRow(NamedTuple):
    id: RowId
    number: int
    cells: list[Cell]
    findings: list[Finding]


class Rule(NamedTuple):
    key: RuleKey
    summary: str
    #: Those of its findings that belong to no row.
    messages: list[str]


class ValueCount(NamedTuple):
    text: str
    records: int
    severity: Severity | None


class ChangeGroup(NamedTuple):
    total: int
    examples: list[Correction]


class Preview(NamedTuple):
    #: By step; or, for the certain repairs, by reason.
    groups: dict[Step | str, ChangeGroup]
    changes: int
    records: int
    notes: list[str]


@dataclass(frozen=True, slots=True, kw_only=True)
class GridState:
    #: A later state has a higher one.
    serial: int
    #: Differs once other rows are shown.
    view: int
    #: Differs once the records have changed.
    version: int
    files: list[OpenFile]
    columns: list[GridColumn]
    filter: Filter
    shown: int
    total: int
    rules: list[Rule]
    #: Empty until the records have been checked as they now are.
    verdict: str
    tone: str
    gaps: list[str]
    notes: list[str]
    unmatched: list[UnmatchedColumn]
    undo: str
    redo: str
    #: How many the recipe has.
    steps: int
    #: On the edit that led to this state.
    remarks: Sequence[str] = ()
