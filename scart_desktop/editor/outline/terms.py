"""Element sets, each with its elements and classes."""

from __future__ import annotations

from typing import NamedTuple

from scart_desktop.editor.outline.rows import Cell, Column, Outline, Row, joined
from scart_desktop.editor.session.session import Session
from vocab.editing.drop_plan import count_of
from vocab.model import Class, Element, ElementSet, Item, Text
from vocab.rdf.terms import split_iri
from vocab.text import fold

_LOOSE = ElementSet(iri="", label=Text.of("Other terms"), borrowed=True)
_NAME, _REFINES, _VALUES, _DEFINITION = range(1, 5)


class _Entry(NamedTuple):
    is_class: bool
    label: str
    iri: str
    row: Row
    words: str
    term: Element | Class


class TermsOutline(Outline):
    title = "Element sets"
    columns = (
        Column("Label", 26),
        Column("Name", 17),
        Column("Refines", 16),
        Column("Values", 13),
        Column("Definition", 28),
    )
    kinds = (ElementSet, Element, Class)
    headings = (ElementSet,)

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._entries: dict[tuple[str, str, str], _Entry] = {}

    def item(self, row: Row) -> Item | None:
        return super().item(row) if row.iri else _LOOSE

    def cell(self, row: Row, item: Item, column: int) -> Cell:
        if not isinstance(item, Element | Class):
            members = self._under.get(row, ())
            classes = sum(member.kind is Class for member in members)
            counts = (
                count_of(len(members) - classes, "element"),
                count_of(classes, "class") if classes else "",
            )
            return Cell() if column else self._label_cell(item, joined(*counts, self._origin(item)))
        if column == _NAME:
            return Cell(split_iri(item.iri)[1], tone="muted")
        if column == _REFINES:
            return Cell(self._labels(item.refines if isinstance(item, Element) else item.parents))
        if column == _VALUES:
            schemes = self._labels(item.schemes) if isinstance(item, Element) else ""
            return Cell(schemes, "scheme" if schemes else "")
        return self._definition_cell(item) if column == _DEFINITION else self._label_cell(item)

    def _labels(self, iris: tuple[str, ...]) -> str:
        return ", ".join(map(self.session.label, iris))

    def _build(self) -> None:
        tops = {top.iri: Row(ElementSet, top.iri) for top in self._tops()}
        loose = Row(ElementSet, "")
        for top in tops.values():
            self._add(top, None)
        terms: list[Element | Class] = [
            *self.document.all(Element).values(),
            *self.document.all(Class).values(),
        ]
        for entry in sorted(map(self._entry, terms)):
            top = tops.get(entry.term.element_set or "", loose)
            self._add(entry.row, top, top, entry.words)
        if loose in self._under:
            self._add(loose, None)

    def _entry(self, term: Element | Class) -> _Entry:
        """Every edit lists all terms again, so what it takes to place one is kept until that one changes."""
        key = term.kind, term.iri, self.session.language
        entry = self._entries.get(key)
        if entry is None or entry.term is not term:
            label, row = fold(self.session.label(term)), Row(type(term), term.iri)
            words = f"{label} {split_iri(term.iri)[1]}"
            entry = self._entries[key] = _Entry(isinstance(term, Class), label, term.iri, row, words, term)
        return entry
