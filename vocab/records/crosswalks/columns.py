"""A crosswalk applied to a table, where a source is a column's heading.

A row that only renames a column hands it to the table's own reader. The columns that no row names are matched
to fields as they would be without a crosswalk.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import replace
from fnmatch import fnmatchcase
from typing import Any

from vocab.forms.fields import ShapeForm
from vocab.model import Document
from vocab.rdf.namespaces import RDF
from vocab.records.crosswalks.binding import Binder, BoundRule, BoundShape
from vocab.records.crosswalks.mapping import Mapper
from vocab.records.crosswalks.source_records import Match, alternatives
from vocab.records.crosswalks.table import IDENTIFIER, IGNORE, Crosswalk, Rule
from vocab.records.crosswalks.unmapped import unmapped_note
from vocab.records.tables.cells import split_values
from vocab.records.tables.headings import Step, Target
from vocab.records.tables.rows import TableRecord
from vocab.records.tables.system_headings import exported_heading
from vocab.tables.sheets import Row, as_shown, heading_key, split_language
from vocab.wording import count, listing, quoted


class ColumnCrosswalk:
    """It is a `ColumnRules`."""

    def __init__(
        self, crosswalk: Crosswalk, document: Document, shapes: Mapping[str, ShapeForm], separator: str | None
    ) -> None:
        self.crosswalk, self.separator = crosswalk, separator or "|"
        self._binder = Binder(crosswalk, document, shapes)
        self.sources = list(dict.fromkeys(path for rule in crosswalk.rules for path in _sources(rule)))

    def names(self, heading: str) -> bool:
        return any(_positions(path, [heading]) for path in self.sources)

    def apply(self, headings: Sequence[str], shape: ShapeForm | None) -> AssignedSheet:
        return AssignedSheet(self, headings, self._binder.rows_of(shape))


class AssignedSheet:
    """It is an `AssignedColumns`."""

    def __init__(self, columns: ColumnCrosswalk, headings: Sequence[str], bound: BoundShape) -> None:
        self._columns, self._crosswalk, self.headings = columns, columns.crosswalk, headings
        self._found: dict[str, list[int]] = {}
        self.claimed = {at for path in columns.sources for at in self.positions(path)}
        self.fit = sum(
            each.is_in_profile and any(map(self.positions, _sources(each.rule))) for each in bound.rules
        )
        plain = [each for each in bound.rules if _only_renames(each)]
        self.targets = [found for each in plain for found in self._targets(each, ())]
        self._taken = {at for at, _ in self.targets}
        self._taken |= {
            at
            for e in bound.rules
            if e.predicate == IGNORE and not e.rule.conditions
            for at in self.positions(e.rule.source)
        }
        self._others = replace(bound, rules=[each for each in bound.rules if each not in plain], classes=())
        self._unmapped, self._unwanted = Counter[str](), 0

    def positions(self, path: str) -> list[int]:
        if path not in self._found:
            self._found[path] = _positions(path, self.headings)
        return self._found[path]

    def is_wanted(self, row: Row) -> bool:
        is_wanted = self._mapper(row, "", set()).is_wanted()
        self._unwanted += not is_wanted
        return is_wanted

    def identifier(self, row: Row) -> str:
        return next(iter(self._mapper(row, "", set()).identifiers(self._others)), "")

    def add_values(self, row: Row, record: TableRecord, unread: Sequence[int]) -> None:
        source = _RowRecord(self, row, self._columns.separator)
        used: set[Hashable] = {part for at in self._taken for each in source.cell(at) for part in each.parts}
        mapper = Mapper(self._crosswalk, record.file, source, used)
        mapper.identifiers(self._others)
        mapped = mapper.map(self._others, record.resource, row.number)
        record.graph.update(mapped.graph)
        record.origins |= mapped.origins
        record.findings += (replace(f, row=row.number, column=f.place, place=None) for f in mapped.findings)
        left = (each for at in (*self.claimed, *unread) for each in source.cell(at))
        self._unmapped.update(each.place for each in left if used.isdisjoint(each.parts))

    def notes(self, file: str) -> Iterator[str]:
        name = self._crosswalk.name
        named = (path for path in self._columns.sources if "|" not in path and "*" not in path)
        absent = [quoted(path) for path in named if not self.positions(path)]
        if absent and not self._crosswalk.is_for_tables:
            yield f"{file} has no column {listing(absent, 'or')}, which the crosswalk {name} names."
        if self._unmapped:
            yield unmapped_note(name, file, self._unmapped)
        if self._unwanted:
            rows = count(self._unwanted, "row does", "rows do")
            yield f"{file}: {rows} not meet the condition for records in the crosswalk {name}."

    def _mapper(self, row: Row, file: str, used: set[Hashable]) -> Mapper:
        return Mapper(self._crosswalk, file, _RowRecord(self, row, self._columns.separator), used)

    def _targets(self, bound: BoundRule, path: tuple[Step, ...]) -> Iterator[tuple[int, Target]]:
        if bound.nested and bound.nested.shape:
            for each in bound.nested.rules:
                yield from self._targets(each, (*path, Step(bound.field, 1, bound.nested.shape)))
            return
        for at in self.positions(bound.rule.source):
            language = bound.language_for(_without_language(self.headings[at])[1])
            yield at, Target(path, bound.field, language=language, property=bound.predicate)


class _RowRecord:
    def __init__(self, sheet: AssignedSheet, row: Row, separator: str) -> None:
        self._sheet, self._row, self._separator = sheet, row, separator
        self.root = Match("", "", None)

    def cell(self, at: int) -> list[Match]:
        if not (cell := self._row.cell(at)):
            return []
        heading = self._sheet.headings[at]
        texts, language = split_values(as_shown(cell), self._separator), _without_language(heading)[1]
        return [Match(text, heading, None, [(at, n)], language) for n, text in enumerate(texts)]

    def find(self, path: str, context: Any) -> list[Match]:
        return [each for at in self._sheet.positions(path) for each in self.cell(at)]

    def values(self) -> Iterator[tuple[Hashable, str]]:
        return (
            (each.parts[0], each.place) for at in range(len(self._sheet.headings)) for each in self.cell(at)
        )


def _sources(rule: Rule) -> Iterator[str]:
    yield from (path for path in (rule.source, *rule.template[1::2]) if path not in ("", "."))
    yield from (path for each in rule.nested for path in _sources(each))


def _only_renames(bound: BoundRule) -> bool:
    rule = bound.rule
    if rule.conditions or rule.is_otherwise or rule.template or rule.lookup:
        return False
    if bound.nested:
        return not rule.source and bool(bound.nested.shape) and all(map(_only_renames, bound.nested.rules))
    return rule.source != "." and bound.predicate not in (IDENTIFIER, IGNORE, RDF.type)


def _positions(path: str, headings: Sequence[str]) -> list[int]:
    """The columns of just that heading; or else those that fit it apart from case, spacing and language."""
    if exact := [at for at, heading in enumerate(headings) if heading == path and heading]:
        return exact
    names = alternatives(path)
    return [
        at for at, heading in enumerate(headings) if heading and any(_fits(name, heading) for name in names)
    ]


def _fits(name: str, heading: str) -> bool:
    bare = _without_language(heading)[0]
    if name.endswith(".*"):
        return fnmatchcase(f"{bare.lower()}.", name.lower())
    return (key := heading_key(name)) != "" and key in (heading_key(heading), heading_key(bare))


def _without_language(heading: str) -> tuple[str, str]:
    exported = exported_heading(heading)
    if exported.exact and heading.startswith(f"{exported.exact[0]}["):
        return exported.exact[0], exported.language
    return split_language(heading)
