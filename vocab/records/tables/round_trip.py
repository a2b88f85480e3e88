"""A stored record as a row, and an edited row as an update of that record.

A column shows some of a record's values. Only a cell that says something else than it would show changes
anything, and it changes only those values.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from vocab.forms.kept_columns import kept_heading, kept_property
from vocab.forms.values import language_of
from vocab.rdf.graph import Graph
from vocab.rdf.namespaces import RDF
from vocab.rdf.terms import Literal, Term, Triple, is_blank, is_iri, text_of
from vocab.records.tables.headings import REVISION_HEADING, Step
from vocab.records.tables.rows import Column, Layout, TableRecord, plain_identifier, record_iri
from vocab.records.updating import drop, with_nodes_renamed, with_stated
from vocab.tables.sheets import Row, as_shown, filled_row, heading_key, writable


def with_columns_followed(graph: Graph, replaced: Mapping[Triple, Sequence[Term]]) -> Graph:
    """`graph`, in which values have been `replaced`, with each new value in the column of the old one."""
    new: dict[tuple[str, Term], Sequence[Term]]
    new = {(s, Literal(text_of(o))): terms for (s, _, o), terms in replaced.items()}
    return Graph(
        (s, p, value)
        for s, p, o in graph
        for value in ([Literal(text_of(e)) for e in new[s, o]] if kept_heading(p) and (s, o) in new else [o])
    )


class History(NamedTuple):
    """What a record was before, so that a sheet from those days does not take later edits back."""

    earlier: Sequence[Graph] = ()
    #: Whether the sheet is known to have been made from the first graph in `earlier`.
    is_certain: bool = False


NO_HISTORY = History()


@dataclass(slots=True)
class Update:
    #: The very graph that was given, if nothing changes.
    graph: Graph
    #: The headings of the cells that were passed over, since they say what the record used to.
    outdated: list[str] = field(default_factory=list)
    #: Those of the cells that were edited, though the record has been edited there too.
    conflicts: list[str] = field(default_factory=list)


class SheetColumns:
    """The columns of one sheet. With `keeps_others`, those that match no field go into the record too."""

    def __init__(self, layout: Layout, separator: str | None = None, *, keeps_others: bool = False) -> None:
        self.headings = [str(as_shown(each)) for each in layout.header.cells]
        self.id_position, self.table, self.keeps_others = layout.id_position, layout.table, keeps_others
        self.revision_position = next(
            (at for at, each in enumerate(self.headings) if each == REVISION_HEADING), None
        )
        self.columns, self._separator = list(layout.columns), separator
        firsts = {self.headings[at]: at for at in reversed(layout.unmatched) if self.headings[at]}
        #: The property of each kept column, by its position.
        self.others = {at: kept_property(name) for name, at in firsts.items()} if keeps_others else {}
        slots: dict[object, list[Column]] = defaultdict(list)
        for column in sorted(layout.columns, key=lambda each: (len(each.target.path), each.target.is_near)):
            slots[tuple(map(_step_key, column.target.path)), column.target.field.usage].append(column)
        #: The columns that hold the same field of the same thing.
        self._slots = list(slots.values())

    def properties(self) -> dict[str, str]:
        """By heading, the property of each column that describes the record itself."""
        own = {c.position: _property(c) for c in self.columns if not c.target.path} | self.others
        return {self.headings[at]: own[at] for at in sorted(own)}

    def property_named(self, name: str) -> str | None:
        """That of the column with this heading, or of the field with this label."""
        labels = {c.target.field.label: _property(c) for c in self.columns if not c.target.path}
        named = {heading_key(each): iri for each, iri in (labels | self.properties()).items()}
        return named.get(heading_key(name))

    def cells(self, graph: Graph, resource: str) -> dict[int, str]:
        """By position, for the columns of fields and the kept ones."""
        cells = {at: text_of(graph.value(resource, each) or "") for at, each in self.others.items()}
        for slot in self._slots:
            shown = self._shown(graph, resource, slot)
            cells |= {c.position: self._cell(c, held) for c, held in zip(slot, shown, strict=True)}
        return cells

    def row(self, record: TableRecord, row: Row) -> SheetRow:
        plain = {each.heading for each in self.columns}
        built = [each for each, heading in record.origins.items() if heading in plain]
        things = {record.resource, *(subject for subject, _, _ in built)}
        mapped = {
            (s, p)
            for s, p, o in record.graph
            if record.origins.get((s, p, o)) not in plain and not (p == RDF.type and s in things)
        }
        values = [value for subject, p in mapped for value in record.graph.objects(subject, p)]
        rest = Graph(each for each in record.graph if each[:2] in mapped)
        rest.update(record.graph.describe(*filter(is_blank, values)))
        return SheetRow(self, row, rest, {o: o for _, _, o in built if is_iri(o) and plain_identifier(o)})

    def added(self, row: SheetRow, graph: Graph, resource: str) -> Graph:
        """The graph that a row was read as, with what it takes to write the same row again."""
        graph = graph.copy()
        for at, predicate in self.others.items():
            if cell := row.cells.cell(at):
                graph.add(resource, predicate, Literal(str(as_shown(cell))))
        for slot in self._slots:
            if slot[1:] and (node := _node(graph, resource, slot[0].target.path)):
                self._note_columns(graph, node, slot, [self._read(row, each, []) for each in slot])
        return graph

    def update(self, row: SheetRow, stored: Graph, resource: str, history: History = NO_HISTORY) -> Update:
        update, editor = Update(stored), _Editor(stored, resource)
        for at, predicate in self.others.items():
            now, *before = (text_of(g.value(resource, predicate) or "") for g in (stored, *history.earlier))
            cell = str(as_shown(row.cells.cell(at)))
            if _normal(cell) != _normal(now):
                was_so = any(_normal(cell) == _normal(each) for each in before)
                if _is_taken(self.headings[at], was_so, history.is_certain and before[0] != now, update):
                    editor.put(resource, [predicate], [(resource, predicate, Literal(cell))] if cell else [])
        for slot in self._slots:
            self._update_slot(row, slot, editor, history, update)
        update.graph = editor.finished()
        if row.rest:
            update.graph = with_stated(update.graph, row.rest)
        return update

    def _update_slot(
        self, row: SheetRow, slot: list[Column], editor: _Editor, history: History, update: Update
    ) -> None:
        stored, resource = editor.stored, editor.resource
        shown = self._shown(stored, resource, slot)
        held = [[value for _, _, value in each] for each in shown]
        wanted = list(held)
        for at, column in enumerate(slot):
            if (terms := self._read(row, column, shown[at])) != held[at]:
                before = [self._shown(each, resource, slot)[at] for each in history.earlier]
                was_so = any(self._read(row, column, e) == [value for _, _, value in e] for e in before)
                has_moved = history.is_certain and [value for _, _, value in before[0]] != held[at]
                if _is_taken(column.heading, was_so, has_moved, update):
                    wanted[at] = terms
        if wanted == held:
            return
        field, node = slot[0].target.field, editor.node(slot[0].target.path)
        visible = {each for statements in shown for each in statements}
        hidden = [each for each in _statements(editor.graph, node, field.properties) if each not in visible]
        tag = language_of(hidden[0][2]) if field.most == 1 and len(hidden) == 1 and not visible else ""
        if tag and all(each == Literal(text_of(each)) for terms in wanted for each in terms):
            # A heading with no language can only mean the one value, whatever its language is.
            wanted, hidden = [[Literal(text_of(each), tag) for each in terms] for terms in wanted], []
        predicates = {value: predicate for _, predicate, value in visible}
        statements = [
            (node, predicates.get(value) or _property(column), value)
            for column, terms in zip(slot, wanted, strict=True)
            for value in terms
        ]
        editor.put(node, field.properties, [*statements, *hidden])
        if slot[1:]:
            self._note_columns(editor.graph, node, slot, wanted)

    def _note_columns(self, graph: Graph, node: str, slot: list[Column], values: list[list[Term]]) -> None:
        for column, terms in zip(slot, values, strict=True) if self.keeps_others else ():
            graph.remove(node, predicate := kept_property(column.heading))
            for term in terms:
                usual = _fitting(slot, term)
                if usual and usual[0] is not column and usual[0].target.number == column.target.number:
                    graph.add(node, predicate, Literal(text_of(term)))

    def _shown(self, graph: Graph, resource: str, slot: list[Column]) -> list[list[Triple]]:
        """The statements in each of a slot's columns."""
        shown: dict[int, list[Triple]] = {id(each): [] for each in slot}
        node, counts = _node(graph, resource, slot[0].target.path), defaultdict[int, int](int)
        for statement in _statements(graph, node, slot[0].target.field.properties) if node else ():
            subject, predicate, value = statement
            if is_blank(value) or not _normal(text_of(value)):
                continue
            columns = [each for each in slot if each.target.property in ("", predicate)]
            text = Literal(text_of(value))
            noted = [c for c in columns if slot[1:] and (subject, kept_property(c.heading), text) in graph]
            fitting = _fitting(columns, value)
            if noted := _fitting(noted, value):
                shown[id(noted[0])].append(statement)
            elif fitting:
                counts[id(fitting[0])] += 1
                number = counts[id(fitting[0])]
                if reached := [each for each in fitting if each.target.number <= number]:
                    shown[id(max(reached, key=lambda each: each.target.number))].append(statement)
        return list(shown.values())

    def _cell(self, column: Column, statements: list[Triple]) -> str:
        texts, mark = [text_of(value) for _, _, value in statements], self._separator or "|"
        joint = self._separator or "||"
        cell = joint.join(texts)
        if not any(mark in each for each in texts) or column.reader.parts(cell) == texts:
            return cell
        return joint.join(each.replace(mark, f"\\{mark}") for each in texts)

    def _read(self, row: SheetRow, column: Column, shown: list[Triple]) -> list[Term]:
        """The values of a cell. Those that it shares with `shown` stay the very terms that they are."""
        cell, held = row.cells.cell(column.position), [value for _, _, value in shown]
        if _normal(cell) == _normal(self._cell(column, shown)):
            return held
        known = {_normal(text_of(each)): each for each in held}
        terms = []
        for part in column.reader.parts(cell) if cell else ():
            term = known.get(_normal(part)) or column.reader.read_value(part).term
            link = record_iri(term.text, self.table) if isinstance(term, Literal) and row.links else term
            terms.append(row.links.get(text_of(link), term))
        return list(dict.fromkeys(terms))


class SheetRow(NamedTuple):
    columns: SheetColumns
    cells: Row
    #: What does not come from one cell: a crosswalk's statements, and those of the rows that it links to.
    rest: Graph
    #: The other rows that it names, each with what that is called where the record is stored.
    links: Mapping[str, str]

    @property
    def revision(self) -> int | None:
        """That of the record which the row was exported from."""
        cell = self.cells.cell(self.columns.revision_position)
        return int(cell) if cell.isascii() and cell.isdecimal() and len(cell) < 10 else None

    def renamed(self, names: Mapping[str, str]) -> SheetRow:
        links = {read: names.get(stored, stored) for read, stored in self.links.items()}
        return self._replace(rest=with_nodes_renamed(self.rest, names), links=links)


class _Editor:
    """Edits a copy of a record. A nested thing is found by its place in the record as it was stored."""

    def __init__(self, stored: Graph, resource: str) -> None:
        self.stored, self.resource, self.graph = stored, resource, stored.copy()
        self._is_changed = False
        self._nodes: dict[tuple[str, tuple[str, int, str]], tuple[str, Step]] = {}

    def put(self, node: str, predicates: Sequence[str], statements: Sequence[Triple]) -> None:
        for predicate in predicates:
            self.graph.remove(node, predicate)
        self.graph.update(statements)
        self._is_changed = True

    def node(self, path: Sequence[Step]) -> str:
        """It is made if the record has none."""
        node = self.resource
        for step in path:
            if (key := (node, _step_key(step))) not in self._nodes:
                held = _node(self.stored, node, [step])
                is_linked = any(held == o for _, _, o in _statements(self.graph, node, step.field.properties))
                self._nodes[key] = (held if held and is_linked else self._new(node, step), step)
            node = self._nodes[key][0]
        return node

    def finished(self) -> Graph:
        for (parent, _), (node, step) in reversed(self._nodes.items()):
            if is_blank(node) and set(self.graph.properties(node)) <= {RDF.type}:
                for predicate in step.field.properties:
                    drop(self.graph, (parent, predicate, node))
        return self.graph if self._is_changed and list(self.graph) != list(self.stored) else self.stored

    def _new(self, parent: str, step: Step) -> str:
        graph, held = self.graph, _statements(self.stored, parent, step.field.properties)
        linked = _statements(graph, parent, step.field.properties)
        fresh = (e[2] for e in linked if e not in held and is_iri(e[2]) and not graph.properties(e[2]))
        node = text_of(next(fresh, "") or graph.new_blank())
        graph.add(parent, step.field.properties[0], node)
        graph.update(
            (node, RDF.type, each) for each in (*step.shape.target_classes[:1], *step.field.classes[:1])
        )
        return node


def nested_things(graph: Graph, node: str, step: Step) -> list[str]:
    """The values of a field that are described in the step's shape, in the order that steps number them."""
    classes, is_only = {*step.shape.target_classes, *step.shape.subclasses}, not step.field.shapes[1:]
    return [
        value
        for _, _, value in _statements(graph, node, step.field.properties)
        if isinstance(value, str) and graph.properties(value)
        if is_only
        or not classes.isdisjoint(graph.objects(value, RDF.type))
        or (step.shape.iri == step.field.shapes[0] and not graph.objects(value, RDF.type))
    ]


def _node(graph: Graph, node: str, path: Sequence[Step]) -> str | None:
    for step in path:
        things = nested_things(graph, node, step)
        if not 0 < step.number <= len(things):
            return None
        node = things[step.number - 1]
    return node


def _is_taken(heading: str, was_so: bool, has_moved: bool, update: Update) -> bool:
    """Whether a cell that differs from the record is to change it."""
    if was_so or has_moved:
        (update.outdated if was_so else update.conflicts).append(heading)
    return not (was_so or has_moved)


def _fitting(columns: Sequence[Column], value: Term) -> list[Column]:
    """Those in the value's language; or else those in which its text is read as this very value."""
    tag = language_of(value).lower()
    return [each for each in columns if each.target.language.lower() == tag] or [
        each for each in columns if each.reader.read_value(text_of(value)).term == value
    ]


def _statements(graph: Graph, node: str, predicates: Sequence[str]) -> list[Triple]:
    return [(node, each, value) for each in predicates for value in graph.objects(node, each)]


def _property(column: Column) -> str:
    return column.target.property or column.target.field.properties[0]


def _step_key(step: Step) -> tuple[str, int, str]:
    return step.field.usage, step.number, step.shape.iri


def _normal(text: str) -> str:
    """As it comes back from a table."""
    row = filled_row(0, [writable(str(text))])
    return str(row.cells[0]) if row else ""
