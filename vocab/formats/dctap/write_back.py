"""Saves a document into the table that it was read from, changing only what was edited."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Callable, Collection, Hashable, Sequence
from dataclasses import replace
from typing import NamedTuple, TypeVar

from vocab.errors import InputError, ScartError
from vocab.files import Source
from vocab.formats.dctap import cell_edits
from vocab.formats.dctap.columns import OF_SHAPE, Column
from vocab.formats.dctap.grid import Grid, Line
from vocab.formats.dctap.losses import Loss, find_losses
from vocab.formats.dctap.reader import ProfileTable, read_dctap
from vocab.formats.dctap.table import Table, read_table
from vocab.formats.dctap.writer import RowWriter, about_profile, new_shape_id
from vocab.model import Document, Group, Profile, Shape, Text, Usage
from vocab.tables.prefixes import WELL_KNOWN
from vocab.tables.rewriting import SheetEdit, rewrite_table

Part = TypeVar("Part", Shape, Usage)
_TEXTS = {Column.LABEL: "label", Column.DEFINITION: "definition", Column.NOTE: "comment"}
_OCCURRENCE = ("obligation", "condition", "min_occurs", "max_occurs")


class WrittenTable(NamedTuple):
    data: bytes
    #: What the document has and the table does not, each in a few words.
    losses: list[str]


def write_back(origin: ProfileTable, document: Document) -> WrittenTable:
    """The file's new content. With no edits it is the old, byte for byte."""
    data, losses = _attempt(origin, document, ())
    # Where changing single cells does not give what was meant, writing the rules afresh may.
    if failed := {loss.iri for loss in losses if loss.iri}:
        afresh = _attempt(origin, document, failed)
        if mended := failed - {loss.iri for loss in afresh[1]}:
            data, losses = afresh if mended == failed else _attempt(origin, document, mended)
    return WrittenTable(data, [loss.what for loss in losses])


def read_back(source: Source, prefixes: dict[str, str]) -> ProfileTable:
    """What a table that is about to be saved will give when it is next opened."""
    try:
        if table := read_table(source, []):
            table.prefixes.declared |= prefixes
            return read_dctap([table], [])[0]
        cause = "it has no profile's headings"
    except InputError as error:
        cause = error.cause
    raise ScartError(f"{source.name} could not be opened again as a profile: {cause}. Save it as Turtle.")


def _attempt(origin: ProfileTable, document: Document, afresh: Collection[str]) -> tuple[bytes, list[Loss]]:
    table, editor = origin.table, _Editor(origin, document, afresh)
    data = rewrite_table(table.source, editor.edits(), table.is_heading)
    read = read_back(replace(table.source, data=data), table.prefixes.declared)
    return data, find_losses(document, editor.shape_ids, read, origin.document)


def _pair(new: Sequence[Part], old: Sequence[Part], *keys: Callable[[Part], Hashable]) -> dict[str, Part]:
    """By IRI, each new item's old self. IRIs change with the agency, so other keys are tried after them."""
    pairs: dict[str, Part] = {}
    for key in (lambda item: item.iri, *keys):
        taken = {item.iri for item in pairs.values()}
        free = {key(item): item for item in old if item.iri not in taken}
        for item in new:
            if item.iri not in pairs and (twin := free.pop(key(item), None)):
                pairs[item.iri] = twin
    return pairs


def _prefixes(table: Table) -> dict[str, str]:
    """Those that the table uses come first, so that it goes on saying dct: or dcterms:."""
    known = {**table.prefixes.declared, **WELL_KNOWN} | table.prefixes.declared
    cells = (cell for row in table.statements for cell in row.cells.values())
    used = (prefix for cell in cells for prefix in re.findall(r"\b(\w{1,20}):\w", cell) if prefix in known)
    return {prefix: known[prefix] for prefix in (*used, *known)}


class _Editor:
    def __init__(self, origin: ProfileTable, document: Document, afresh: Collection[str]) -> None:
        self._origin, self._document, self._afresh = origin, document, afresh
        self._grids = [Grid(section) for section in origin.table.sections if section.rows]
        before = origin.document
        self._shapes = [shape for each in document.own(Profile)[:1] for shape in document.shapes_of(each.iri)]
        self._old_shapes = _pair(self._shapes, before.own(Shape), lambda shape: shape.label)
        self._usages = {shape.iri: document.usages_of(shape.iri) for shape in self._shapes}
        old_iris = {iri: shape.iri for iri, shape in self._old_shapes.items()}
        self._old_usages = _pair(
            [usage for usages in self._usages.values() for usage in usages if usage.element],
            before.own(Usage),
            lambda usage: (old_iris.get(usage.shape or "", usage.shape), usage.element),
            lambda usage: (old_iris.get(usage.shape or "", usage.shape), usage.label or usage.iri),
        )
        self.shape_ids = self._name_shapes()
        prefixes = _prefixes(origin.table)
        self._was, self._now = RowWriter(before, prefixes), RowWriter(document, prefixes)
        self._was.shape_ids, self._now.shape_ids = origin.shape_ids, self.shape_ids
        at = {(grid.section.layout.sheet, line.number): line for grid in self._grids for line in grid.lines}
        self._written: dict[str, list[Line]] = {}
        self._lines = {iri: [at[row.place] for row in rows] for iri, rows in origin.rows.items()}

    def _name_shapes(self) -> dict[str, str]:
        ids, taken = dict[str, str](), set(self._origin.shape_ids.values())
        nested = {iri for usage in self._document.all(Usage).values() for iri in usage.value_shapes}
        for shape in self._shapes:
            old = self._old_shapes.get(shape.iri)
            ids[shape.iri] = self._origin.shape_ids[old.iri] if old else ""
            # The shape that has no shapeID can do without one only while it is first, and nested nowhere.
            if not ids[shape.iri] and not (old and shape is self._shapes[0] and shape.iri not in nested):
                ids[shape.iri] = new_shape_id(self._document.label(shape), taken)
                taken.add(ids[shape.iri])
        return ids

    def edits(self) -> dict[str, SheetEdit]:
        headers = {shape.iri: self._rename(shape) for shape in self._shapes}
        self._take_out_rows()
        for shape in self._shapes:
            self._write_usages(shape)
        for shape in self._shapes:
            self._write_shape(shape, headers[shape.iri])
        edits: dict[str, SheetEdit] = defaultdict(SheetEdit)
        for grid in self._grids:
            self._order_shapes(grid)
            self._write_shape_ids(grid)
            grid.write_into(edits[grid.section.layout.sheet])
        was, now = (
            about_profile(each, each.own(Profile)[:1]) for each in (self._origin.document, self._document)
        )
        for name, text in now.items():
            found = self._origin.table.about_cells.get(name.lower().replace(" ", ""))
            if found and text != was[name]:
                edits[found[0].sheet].cells.setdefault(found[0].row, {})[found[1]] = text
        return edits

    def _lines_of(self, shape_id: str) -> list[Line]:
        return [line for grid in self._grids for line in grid.lines if line.shape == shape_id]

    def _rename(self, shape: Shape) -> list[Line]:
        """The rows that a shape had, which from now on go by its present name."""
        old = self._old_shapes.get(shape.iri)
        lines = self._lines_of(self._origin.shape_ids[old.iri]) if old else []
        for line in lines:
            line.shape = self.shape_ids[shape.iri]
        return [replace(line, changes={}) for line in lines]

    def _take_out_rows(self) -> None:
        """Those of what was deleted, and of usages that have gone to another shape."""
        kept = {
            old.iri
            for shape, usages in self._usages.items()
            for usage in usages
            if (old := self._old_usages.get(usage.iri))
            and self._lines[old.iri][0].shape == self.shape_ids[shape]
        }
        gone = {line for iri, lines in self._lines.items() if iri not in kept for line in lines}
        staying = {line for iri in kept for line in self._lines[iri]}
        names = {None, *self.shape_ids.values()}
        known = set(self._origin.shape_ids.values())
        for grid in self._grids:
            grid.lines = [
                line
                for line in grid.lines
                if line in staying or (line not in gone and (line.shape in names or line.shape not in known))
            ]

    def _write_usages(self, shape: Shape) -> None:
        name, usages = self.shape_ids[shape.iri], [each for each in self._usages[shape.iri] if each.element]
        rows = {each.iri: self._lines[old.iri] for each in usages if (old := self._old_usages.get(each.iri))}
        at_home = {each.iri for each in usages if each.iri in rows and rows[each.iri][0].shape == name}
        self._reorder([rows[each.iri] for each in usages if each.iri in at_home])
        grid, above = self._start_of(name)
        for usage in usages:
            lines = rows.get(usage.iri, [])
            if usage.iri not in at_home:
                lines = [self._moved(line, grid, name) for line in lines] or [Line(grid, name)]
                grid.put_after(above, lines)
            self._write_usage(usage, shape, lines)
            above = lines[-1] if above is None or lines[-1].grid is not grid else _last(above, *lines)
            grid = above.grid
        if grid.has(Column.ORDER):
            self._number(usages)

    def _start_of(self, name: str) -> tuple[Grid, Line | None]:
        """The sheet and the row below which a shape's first field belongs."""
        lines = self._lines_of(name)
        if first := next((line for line in lines if line[Column.PROPERTY]), None):
            position = first.grid.lines.index(first)
            return first.grid, first.grid.lines[position - 1] if position else None
        own = (grid for grid in self._grids if name and grid.section.shape == name)
        grid = lines[0].grid if lines else next(own, self._grids[-1])
        return grid, next((line for line in reversed(lines or grid.lines) if line.grid is grid), None)

    def _reorder(self, usages: Sequence[list[Line]]) -> None:
        """The rows change places with each other, so that whatever stands between them stays."""
        for grid in self._grids:
            position = {line: index for index, line in enumerate(grid.lines)}
            firsts = [position[lines[0]] for lines in usages if lines[0] in position]
            if firsts != sorted(firsts) and not grid.has(Column.ORDER):
                wanted = [line for lines in usages for line in lines if line in position]
                for index, line in zip(sorted(position[line] for line in wanted), wanted, strict=True):
                    grid.lines[index] = line

    def _number(self, usages: Sequence[Usage]) -> None:
        olds = [self._old_usages.get(usage.iri) for usage in usages]
        if any(old is None or old.order != usage.order for old, usage in zip(olds, usages, strict=True)):
            for number, usage in enumerate(usages, 1):
                for line in self._written[usage.iri]:
                    line[Column.ORDER] = str(number)

    def _moved(self, line: Line, grid: Grid, name: str) -> Line:
        for key in [key for key in line.grid.columns.values() if key[0] in OF_SHAPE]:
            line[key] = ""
        line.shape = name
        return line if line.grid is grid else line.copy_to(grid)

    def _write_usage(self, usage: Usage, shape: Shape, lines: list[Line]) -> None:
        self._written[usage.iri] = lines
        old, grid = self._old_usages.get(usage.iri), lines[0].grid
        if old is None or usage.iri in self._afresh:
            self._write_rules_afresh(usage, shape, lines)
        else:
            old_shape = self._origin.document.all(Shape)[old.shape or ""]
            was, now = self._was.rule_cells(old, old_shape), self._now.rule_cells(usage, shape)
            cell_edits.set_rules(lines, was, now)
        if old is None and grid.has(Column.LABEL):
            usage = replace(usage, label=usage.label or Text.of(self._document.label(usage)))
        blank = old if old and usage.iri not in self._afresh else Usage(iri="")
        for column, name in _TEXTS.items():
            if getattr(usage, name) != getattr(old or blank, name):
                cell_edits.set_texts(lines, column, getattr(usage, name))
        if (group := _group(self._document, usage)) != _group(self._origin.document, old or blank):
            for line in lines:
                cell_edits.set_text(line, Column.GROUP, group)
        if blank is not old or any(getattr(usage, name) != getattr(old, name) for name in _OCCURRENCE):
            # Alternatives each count their own values, so a limit on them all needs a row with no other rule.
            if len(lines) > 1 and usage.max_occurs and all(map(cell_edits.states_values, lines)):
                self._add_line(lines)[Column.PROPERTY] = lines[0][Column.PROPERTY]
            for line in lines:
                cell_edits.set_occurrence(line, usage)

    def _add_line(self, lines: list[Line]) -> Line:
        line = Line(lines[-1].grid, lines[-1].shape)
        line.grid.put_after(lines[-1], [line])
        lines.append(line)
        return line

    def _write_rules_afresh(self, usage: Usage, shape: Shape, lines: list[Line]) -> None:
        """Rows that are left over stay, without rules, for the sake of their notes and other cells."""
        rows = self._now.rule_rows(usage, shape)
        while len(lines) < len(rows):
            self._add_line(lines)
        for line in lines:
            cell_edits.clear_values(line)
        for line, cells in zip(lines, rows, strict=False):
            cell_edits.set_rules([line], {}, cells)

    def _write_shape(self, shape: Shape, had: Sequence[Line]) -> None:
        name, old = self.shape_ids[shape.iri], self._old_shapes.get(shape.iri)
        if not self._lines_of(name):
            grid, above = self._start_of(name)
            grid.put_after(above, [Line(grid, name)])
        lines = self._lines_of(name)
        # What stood on a row that has gone moves to the first.
        for was in had:
            for key in [key for key in was.grid.columns.values() if key[0] in OF_SHAPE - {Column.SHAPE}]:
                if was[key] and not any(line[key] for line in lines):
                    lines[0][key] = was[key]

        def holders(column: Column) -> list[Line]:
            return [line for line in lines if line[column]] or lines[:1]

        blank = old or Shape(iri="", label=Text() if lines[0].grid.has(Column.SHAPE_LABEL) else Text.of(name))
        for column, field in ((Column.SHAPE_LABEL, "label"), (Column.SHAPE_NOTE, "definition")):
            is_due = shape.iri in self._afresh or getattr(shape, field) != getattr(blank, field)
            for line in holders(column) if is_due else ():
                cell_edits.set_text(line, column, getattr(shape, field))
        if shape.target_classes != blank.target_classes or shape.iri in self._afresh:
            for line in holders(Column.TARGET):
                line[Column.TARGET] = self._now.names(shape.target_classes)
        for line in holders(Column.CLOSED) if shape.closed != blank.closed else ():
            line[Column.CLOSED] = "TRUE" if shape.closed else "FALSE"

    def _order_shapes(self, grid: Grid) -> None:
        rank = {name: number for number, name in enumerate(self.shape_ids.values())}
        seen = list(dict.fromkeys(rank[line.shape] for line in grid.lines if line.shape in rank))
        if seen != sorted(seen):
            ranks, last = {}, -1
            for line in grid.lines:
                last = ranks[line] = rank.get(line.shape or "", last) if line.shape is not None else last
            grid.lines.sort(key=ranks.__getitem__)

    def _write_shape_ids(self, grid: Grid) -> None:
        """A blank shapeID continues the one above, so rows that came, went or moved may need theirs."""
        named = [line for line in grid.original if line[Column.PROPERTY]]
        on_every_row = len(named) > 1 and all(
            line.cells.get(at) for line in named for at in grid.indexes(Column.SHAPE)
        )
        # A sheet's name stands for a shapeID only while several sheets have rows.
        filled = [each for each in self._grids if any(line.shape is not None for line in each.lines)]
        above = grid.section.shape if len(filled) > 1 else ""
        for line in grid.lines:
            if line.shape is None:
                continue
            is_due = line.shape != above or (
                on_every_row and grid.has(Column.SHAPE) and line[Column.PROPERTY]
            )
            is_empty = not (line.number or any(line.changes.values()))
            if (is_due or is_empty) and not line[Column.SHAPE]:
                line[Column.SHAPE] = line.shape
            above = line[Column.SHAPE] or above


def _last(first: Line, *others: Line) -> Line:
    return max((line for line in (first, *others) if line.grid is first.grid), key=first.grid.lines.index)


def _group(document: Document, usage: Usage) -> Text:
    group = document.get(Group, usage.group)
    return group.label if group else Text()
