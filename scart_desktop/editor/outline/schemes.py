"""Encoding schemes, each with its tree of values. An edit moves only the rows that it touches."""

from __future__ import annotations

from bisect import bisect_left, insort
from heapq import merge
from math import inf

from scart_desktop.editor.outline.rows import Cell, Column, Outline, Row, joined
from vocab.editing.drop_plan import count_of
from vocab.editing.field_input import read_codes
from vocab.editing.fields import set_fields
from vocab.model import Change, Item, Scheme, Value
from vocab.rdf.xsd import describe_datatype
from vocab.schemes.checks import check_noun
from vocab.text import fold

_CODE = 1
_MOST_TO_FOLLOW = 500
_RUN = 5000

#: A value's stated order, its folded label, and its IRI.
Rank = tuple[float, str, str]


class SchemesOutline(Outline):
    title = "Encoding schemes"
    columns = (Column("Label", 38), Column("Code", 16), Column("Definition", 46))
    kinds = (Scheme, Value)
    headings = (Scheme,)

    _ranks: dict[str, Rank]
    #: For each value's IRI, its rows and the row above each.
    _places: dict[str, list[tuple[Row, Row]]]

    def row_for(self, item: Item) -> Row:
        return Row(type(item), item.iri, item.schemes[0] if isinstance(item, Value) and item.schemes else "")

    def cell(self, row: Row, item: Item, column: int) -> Cell:
        if isinstance(item, Scheme):
            return (
                Cell()
                if column
                else self._label_cell(item, joined(self._rule(row, item), self._origin(item)))
            )
        if column == _CODE and isinstance(item, Value):
            codes = " | ".join(code.text for code in item.codes)
            return Cell(codes, typed=None if item.borrowed else codes)
        if column:
            return self._definition_cell(item)
        # The filter lifts a value out of the tree that said where it belongs.
        broader = item.broader if isinstance(item, Value) and self.is_filtered else ()
        return self._label_cell(item, f"under {self.session.label(broader[0])}" if broader else "")

    def typed(self, item: Item, column: int, text: str) -> Change:
        if column == _CODE and isinstance(item, Value):
            return set_fields(item, codes=read_codes(text, item.codes))
        return super().typed(item, column, text)

    def follow(self, change: Change) -> bool:
        if len(change.put) + len(change.remove) > _MOST_TO_FOLLOW:
            return super().follow(change)
        iris = {item.iri for item in (*change.remove, *change.put) if isinstance(item, Value)}
        vacated = [row for iri in iris for row in self._take_out(iri)]
        for iri in iris:
            if value := self.document.get(Value, iri):
                for row, parent in self._place(value, self._rank_of(value)):
                    insort(self._under.setdefault(parent, []), row, key=self._rank)
        self._list_schemes()
        self._refilter()
        # Rows that are left under a value that has gone, or in a ring, need a new place.
        is_stranded = any(row in self._under and row not in self._above for row in vacated)
        placed = (row for iri in iris for row, _ in self._places.get(iri, ()))
        return not is_stranded and all(self.path_to(row)[0].kind is Scheme for row in placed)

    def _rule(self, row: Row, scheme: Scheme) -> str:
        if values := len(self._words.get(row, ())):
            return count_of(values, "value")
        if scheme.has_rule:
            datatype = describe_datatype(scheme.datatype) if scheme.datatype else ""
            check = f"checked as {check_noun(scheme.check)}" if scheme.check else ""
            return joined(datatype, "by a pattern" if scheme.pattern else "", scheme.stem or "", check)
        return "described elsewhere, not checked" if scheme.references else "no values yet: add or paste them"

    def _build(self) -> None:
        self._ranks, self._places = {}, {}
        self._list_schemes()
        values = self.document.all(Value)
        ranks = [self._rank_of(value) for value in values.values()]
        # One sort of them all would hold the interpreter, and so the UI thread, until it was done.
        runs = (sorted(ranks[start : start + _RUN]) for start in range(0, len(ranks), _RUN))
        for rank in merge(*runs):
            for row, parent in self._place(values[rank[-1]], rank):
                self._under.setdefault(parent, []).append(row)
        self._break_cycles()

    def _list_schemes(self) -> None:
        for row in self._under[None]:
            del self._above[row]
        self._under[None] = []
        for scheme in self._tops():
            self._add(Row(Scheme, scheme.iri), None)

    def _rank(self, row: Row) -> Rank:
        return self._ranks[row.iri]

    def _rank_of(self, value: Value) -> Rank:
        return inf if value.order is None else float(value.order), fold(self.session.label(value)), value.iri

    def _place(self, value: Value, rank: Rank) -> list[tuple[Row, Row]]:
        words = fold(" ".join([rank[1], *(each.text for each in (*value.codes, *value.synonyms))]))
        self._ranks[value.iri] = rank
        places = self._places[value.iri] = []
        broader = [above for iri in value.broader if (above := self.document.get(Value, iri))]
        for scheme in value.schemes:
            row, top = Row(Value, value.iri, scheme), Row(Scheme, scheme)
            parents = [Row(Value, above.iri, scheme) for above in broader if scheme in above.schemes] or [top]
            places += [(row, parent) for parent in parents]
            self._above[row] = parents[0]
            self._words.setdefault(top, {})[row] = words
        return places

    def _take_out(self, iri: str) -> list[Row]:
        places = self._places.pop(iri, [])
        for row, parent in places:
            siblings = self._under[parent]
            del siblings[bisect_left(siblings, self._rank(row), key=self._rank)]
            if not siblings:
                del self._under[parent]
            self._above.pop(row, None)
            self._words[Row(Scheme, row.within)].pop(row, None)
        return [row for row, _ in places]

    def _break_cycles(self) -> None:
        """Values that are broader than each other lie under no scheme, so one of each ring is put there."""
        reached: set[Row] = set()

        def reach(start: Row, parent: Row | None) -> None:
            waiting = [(start, parent)]
            for row, above in waiting:
                if row not in reached:
                    reached.add(row)
                    if above:
                        self._above[row] = above
                    waiting += [(below, row) for below in self._under.get(row, ())]

        for top in self._words:
            reach(top, None)
        for top, rows in self._words.items():
            for row in rows:
                if row not in reached:
                    insort(self._under.setdefault(top, []), row, key=self._rank)
                    self._places[row.iri].append((row, top))
                    reach(row, top)
