"""The base class of outlines, with their rows, columns and cells. It uses no widget."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from typing import Any, ClassVar, NamedTuple

from scart_desktop.editor.session.session import Session
from vocab.editing.translations import reworded
from vocab.model import Change, Item
from vocab.text import fold


class Row(NamedTuple):
    kind: type[Item]
    iri: str
    #: The shape under which a group is shown, the usage under which a shape is, or a value's scheme.
    within: str = ""


class Column(NamedTuple):
    title: str
    #: Its share of the view's width.
    share: int
    #: Whether an edit in it goes to every selected row.
    is_shared: bool = False


class Cell(NamedTuple):
    text: str = ""
    icon: str = ""
    #: A purpose in the theme's colours.
    tone: str = ""
    #: Shown faintly after the text.
    aside: str = ""
    #: What an editor starts with; None where one cannot type.
    typed: str | None = None
    has_choices: bool = False
    #: More for its tool tip.
    details: str = ""


class Choice(NamedTuple):
    """An entry in a cell's menu. It changes each item, or has a term picked for a field, or lets one type."""

    label: str
    make: Callable[[Any], Change] | None = None
    pick: str = ""
    is_current: bool = False
    icon: str = ""
    starts_section: bool = False
    #: The title of the submenu that it is in, if any.
    submenu: str = ""


class Outline(ABC):
    """A document's items of some kinds as a tree. `None` stands for its root."""

    title: ClassVar[str]
    columns: ClassVar[tuple[Column, ...]]
    #: The kinds that it shows, that of its top rows first.
    kinds: ClassVar[tuple[type[Item], ...]]
    #: The kinds whose rows are headings, across all columns.
    headings: ClassVar[tuple[type[Item], ...]]

    def __init__(self, session: Session) -> None:
        self.session, self.document = session, session.document
        self._under: dict[Row | None, list[Row]] = {}
        self._above: dict[Row, Row | None] = {}
        #: For each top row, the words that each row below it is found by.
        self._words: dict[Row, dict[Row, str]] = {}
        self._wanted: list[str] = []
        self._found: dict[Row | None, list[Row]] = {}

    @property
    def tree(self) -> Mapping[Row | None, Sequence[Row]]:
        """The rows under each row. While there is a filter, its matches stand right under their headings."""
        return self._found if self._wanted else self._under

    @property
    def is_filtered(self) -> bool:
        return bool(self._wanted)

    @property
    def is_large(self) -> bool:
        """Whether `rebuild` could take long enough to be noticed."""
        return max(len(self._above), sum(len(self.document.all(kind)) for kind in self.kinds)) > 4000

    def rebuild(self) -> None:
        self._under, self._above, self._words = {None: []}, {}, {}
        self._build()
        self._refilter()

    def follow(self, change: Change) -> bool:
        """Take in a change that was applied. False: that needs a `rebuild`."""
        return not any(isinstance(item, self.kinds) for item in (*change.put, *change.remove))

    def set_filter(self, text: str) -> None:
        self._wanted = fold(text).split()
        self._refilter()

    def item(self, row: Row) -> Item | None:
        return self.document.get(row.kind, row.iri)

    def path_to(self, row: Row) -> list[Row]:
        """The rows from the top down to this one; none if it is not in the tree."""
        path = [row] if row in self._above else []
        while path and (above := self._above.get(path[0])) and above not in path:
            path.insert(0, above)
        if self._wanted and len(path) > 1:
            return list(dict.fromkeys([path[0], self._heading_of(row) or path[0], row]))
        return path

    def has_row(self, row: Row) -> bool:
        return row in self._above

    def row_for(self, item: Item) -> Row:
        return Row(type(item), item.iri)

    def starts_open(self, row: Row) -> bool:
        return row.kind in self.headings and (item := self.item(row)) is not None and not item.borrowed

    @abstractmethod
    def cell(self, row: Row, item: Item, column: int) -> Cell: ...

    def choices(self, items: Sequence[Item], column: int) -> list[Choice]:
        """The menu of a cell that edits all these."""
        return []

    def typed(self, item: Item, column: int, text: str) -> Change:
        """The change for text typed into a cell. Raises `EditError`."""
        field = "definition" if column else "label"
        session = self.session
        return session.retext(
            item, field, reworded(getattr(item, field), text, session.language, session.home_language)
        )

    @abstractmethod
    def _build(self) -> None: ...

    def _add(self, row: Row, parent: Row | None, top: Row | None = None, words: str = "") -> None:
        self._under.setdefault(parent, []).append(row)
        self._above.setdefault(row, parent)
        if top:
            self._words.setdefault(top, {})[row] = fold(words)

    def _tops(self) -> list[Item]:
        """The document's own first, then what it borrows."""
        tops = self.document.all(self.kinds[0]).values()
        return sorted(tops, key=lambda top: (top.borrowed, fold(self.session.label(top)), top.iri))

    def _refilter(self) -> None:
        self._found = {None: []}
        for top in self._under.get(None, ()) if self._wanted else ():
            words, (first, *others) = self._words.get(top, {}), sorted(self._wanted, key=len, reverse=True)
            rows = [row for row, text in words.items() if first in text]
            for wanted in others:
                rows = [row for row in rows if wanted in words[row]]
            if rows:
                self._found[None].append(top)
                self._found |= self._under_headings(top, rows)

    def _under_headings(self, top: Row, matches: list[Row]) -> dict[Row | None, list[Row]]:
        return {top: matches}

    def _heading_of(self, row: Row) -> Row | None:
        """The row between a match of the filter and its top row, if there is one."""
        return None

    def _label_cell(self, item: Item, aside: str = "") -> Cell:
        label = self.session.label(item)
        return Cell(label, item.kind, aside=aside, typed=None if item.borrowed else label)

    def _definition_cell(self, item: Item) -> Cell:
        text = item.definition.best([self.session.language])
        return Cell(text, tone="muted", typed=None if item.borrowed else text)

    def _origin(self, item: Item) -> str:
        agency = getattr(item, "agency", None)
        if not item.borrowed:
            return ""
        return f"borrowed from {self.session.label(agency)}" if agency else "borrowed"


def joined(*parts: str) -> str:
    return "  ·  ".join(filter(None, parts))
