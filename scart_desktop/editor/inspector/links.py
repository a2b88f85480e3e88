"""The editor for a field that names other terms. They are picked, or dropped on it."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

from PySide6.QtCore import QTimer
from PySide6.QtGui import QDragEnterEvent, QDragLeaveEvent, QDropEvent, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QFrame, QHBoxLayout, QLabel, QMenu, QSizePolicy, QWidget

from scart_desktop.editor.inspector.editors import Editor
from scart_desktop.editor.search.picker import Picker
from scart_desktop.editor.search.sources import Sources
from scart_desktop.editor.session.drops import apply_drop
from scart_desktop.editor.session.mime_data import UNKNOWN, DragPayload, payload_in
from scart_desktop.editor.session.session import Session
from scart_desktop.editor.widgets.dialogs import ask_text
from scart_desktop.editor.widgets.icons import icon, small_button
from scart_desktop.editor.widgets.theme import (
    GAP,
    TIGHT,
    colour,
    link_button,
    menu_text,
    plain_label,
    plain_tip,
)
from vocab.editing.drop_plan import NOUNS
from vocab.editing.field_input import read_iri
from vocab.editing.fields import EditError
from vocab.editing.links import link_of, plan_links
from vocab.model import Item, Value
from vocab.rdf.namespaces import compact

_MOST_SHOWN = 40


def pick_for(parent: QWidget, session: Session, sources: Sources, items: Sequence[Item], field: str) -> None:
    """Let the user search for what a field of some like items is to name."""
    item = items[0]
    kind, many = link_of(type(item), field).target.kind, isinstance(getattr(item, field), tuple)
    searched = None if isinstance(item, Value) else sources
    if payload := Picker(parent, session, searched, kind, f"Choose: {NOUNS[kind].title()}", many=many).pick():
        _link(parent, session, items, field, payload)


def _link(parent: QWidget, session: Session, items: Sequence[Item], field: str, payload: DragPayload) -> None:
    apply_drop(
        parent,
        session,
        payload,
        lambda known: (items[0], plan_links(session.document, items, field, known.items, session.language)),
    )


class _Chip(QFrame):
    def __init__(self) -> None:
        super().__init__()
        self.setObjectName("chip")
        self.picture, self.name = QLabel(), plain_label(wrap=False)
        self.name.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.remove = small_button("remove", "Remove")
        row = QHBoxLayout(self)
        row.setContentsMargins(GAP - 2, 1, 1, 1)
        row.setSpacing(TIGHT + 2)
        row.addWidget(self.picture)
        row.addWidget(self.name, 1)
        row.addWidget(self.remove)


class LinksEditor(Editor):
    """With `choices` it offers a menu; without, a search."""

    def __init__(self, *context: Any, choices: Callable[[Editor], Mapping[str, str]] | None = None) -> None:
        super().__init__(*context)
        self._choices = choices
        self.chips: list[_Chip] = []
        self.is_drop_target = False
        self.button = link_button()
        self.hold(self.button)
        self.button.setAccessibleName(f"Choose: {self.label}")
        self.button.clicked.connect(self._choose)
        self.setAcceptDrops(choices is None)

    @property
    def _iris(self) -> tuple[str, ...]:
        return (self.value,) if isinstance(self.value, str) else self.value or ()

    def load(self, item: Item) -> None:
        self.item = item
        self.refresh()

    def refresh(self) -> None:
        iris, many = self._iris[:_MOST_SHOWN], isinstance(self.value, tuple)
        while len(self.chips) < len(iris):
            chip = _Chip()
            chip.remove.clicked.connect(partial(self._remove, len(self.chips)))
            self.column.insertWidget(len(self.chips), chip)
            self.chips.append(chip)
        names = self._choices(self) if self._choices and iris else {}
        for chip, iri in zip(self.chips, iris, strict=False):
            name, short = names.get(iri) or self.session.label(iri), compact(iri)
            chip.name.setText(name if short == iri or iri in names else f"{name}  ({short})")
            chip.setToolTip(plain_tip(iri))
            chip.picture.setVisible(self.name != "datatypes")
            if self.name != "datatypes":
                chip.picture.setPixmap(icon(link_of(type(self.item), self.name).target.kind).pixmap(16))
            chip.remove.setAccessibleName(f"Remove {name}")
            chip.remove.setVisible(many and not self.item.borrowed)
        for place, chip in enumerate(self.chips):
            chip.setVisible(place < len(iris))
        self.button.setText("None" if self.item.borrowed else "Change…" if iris and not many else "Add…")
        self.button.setEnabled(not self.item.borrowed)
        self.button.setVisible(not (iris and self.item.borrowed))

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        payload, kind = payload_in(event.mimeData()), link_of(type(self.item), self.name).target.kind
        fits = payload is not None and all(each.kind in (kind, UNKNOWN) for each in payload.items)
        event.setAccepted(fits and not self.item.borrowed)
        self._mark(event.isAccepted())

    def dragLeaveEvent(self, event: QDragLeaveEvent) -> None:
        self._mark(False)

    def dropEvent(self, event: QDropEvent) -> None:
        self._mark(False)
        if payload := payload_in(event.mimeData()):
            event.accept()
            QTimer.singleShot(0, self, partial(_link, self, self.session, [self.item], self.name, payload))

    def paintEvent(self, event: QPaintEvent) -> None:
        if self.is_drop_target:
            with QPainter(self) as painter:
                painter.setPen(QPen(colour("accent"), 2))
                painter.setBrush(colour("selection"))
                painter.drawRoundedRect(self.rect().adjusted(1, 1, -1, -1), 4, 4)

    def _mark(self, is_drop_target: bool) -> None:
        self.is_drop_target = is_drop_target
        self.update()

    def _choose(self) -> None:
        if self._choices is None:
            pick_for(self, self.session, self.sources, [self.item], self.name)
            return
        menu = QMenu(self)
        for iri, name in self._choices(self).items():
            menu.addAction(menu_text(name), partial(self._add, iri)).setEnabled(iri not in self._iris)
        if self.name == "datatypes":
            menu.addAction("Other…", self._add_typed)
        elif menu.isEmpty():
            menu.addAction("Add a shape to this profile first").setEnabled(False)
        menu.aboutToHide.connect(menu.deleteLater)
        menu.popup(self.button.mapToGlobal(self.button.rect().bottomLeft()))

    def _add_typed(self) -> None:
        typed = ask_text(self, "Add a Datatype", "Its short name or address:", example="xsd:unsignedInt")
        try:
            if iri := read_iri(typed, self.session.document.prefixes()):
                self._add(iri)
        except EditError as error:
            self.refused.emit(str(error))

    def _add(self, iri: str) -> None:
        self.edited.emit(tuple(sorted({*self._iris, iri})))

    def _remove(self, place: int, _checked: bool = False) -> None:
        self.button.setFocus()
        self.edited.emit(self._iris[:place] + self._iris[place + 1 :])
