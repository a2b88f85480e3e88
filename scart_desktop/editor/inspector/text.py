"""The editor for text with its translations: a row for each, with its language beside it."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHBoxLayout, QWidget

from scart_desktop.editor.inspector.editors import Editor, LineEntry, MultilineEntry
from scart_desktop.editor.widgets.icons import small_button
from scart_desktop.editor.widgets.theme import TIGHT
from vocab.editing.field_input import read_language
from vocab.editing.fields import EditError
from vocab.model import Element, Item, Text, Usage
from vocab.rdf.terms import Literal


class Translation(QWidget):
    def __init__(self, label: str, is_long: bool) -> None:
        super().__init__()
        self.literal: Literal | None = None
        #: What it held before the user began on it.
        self.original: Literal | None = None
        self.entry, self.language = MultilineEntry() if is_long else LineEntry(), LineEntry()
        self.entry.setAccessibleName(label)
        self.language.setAccessibleName(f"Language of the {label.lower()}")
        self.language.setToolTip("Its language, such as en, de or pt-BR")
        self.language.setPlaceholderText("lang")
        self.language.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.language.setFixedWidth(self.fontMetrics().horizontalAdvance("pt-BR") + 3 * TIGHT)
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        row.setSpacing(TIGHT)
        row.addWidget(self.entry, 1)
        row.addWidget(self.language, 0, Qt.AlignmentFlag.AlignTop)


class TextEditor(Editor):
    def __init__(self, *context: Any, is_long: bool = False) -> None:
        super().__init__(*context)
        self._is_long = is_long
        self._is_committing = False
        self.rows: list[Translation] = []
        self.accessory = small_button("language", f"Add a translation of the {self.label.lower()}")
        self.accessory.clicked.connect(self._add_translation)
        self.setFocusProxy(self._row(0).entry)

    def load(self, item: Item) -> None:
        super().load(item)
        self.rows[0].entry.setPlaceholderText(self._inherited())
        if not self.value and not self.rows[0].entry.text():
            self.rows[0].language.show_text(self.session.language)

    def refresh(self) -> None:
        # The rows already show what was just typed, and sorting them now would move them under the cursor.
        if self._is_committing:
            return
        text: Text = self.value
        first = text.choose([self.session.language])
        literals: list[Literal | None] = [*sorted(text, key=lambda each: each != first)] or [None]
        for place, literal in enumerate(literals):
            self._fill(self._row(place), literal, self.session.language)
        for row in self.rows[len(literals) :]:
            row.hide()
        assert self.accessory
        self.accessory.setEnabled(not self.item.borrowed)

    def _inherited(self) -> str:
        """What a usage shows while it has no wording of its own."""
        if self.name == "label" and isinstance(self.item, Usage):
            return self.session.label(replace(self.item, label=Text()))[:300]
        element = (
            self.session.document.get(Element, self.item.element) if isinstance(self.item, Usage) else None
        )
        text: Text = getattr(element, self.name, Text())
        return text.best([self.session.language])[:300]

    def _row(self, place: int) -> Translation:
        """Rows are hidden and used again, never deleted, since one of them may be sending this very edit."""
        if place == len(self.rows):
            row = Translation(self.label, self._is_long)
            for part in (row.entry, row.language):
                part.committed.connect(partial(self._commit, row))
            self.column.addWidget(row)
            if self.rows:
                QWidget.setTabOrder(self.rows[-1].language, row.entry)
                QWidget.setTabOrder(row.entry, row.language)
            self.rows.append(row)
        return self.rows[place]

    def _fill(self, row: Translation, literal: Literal | None, language: str) -> None:
        row.literal = row.original = literal
        row.entry.show_text(literal.text if literal else "")
        row.language.show_text(literal.language if literal else language)
        for part in (row.entry, row.language):
            part.setReadOnly(self.item.borrowed)
        row.show()

    def _add_translation(self) -> None:
        row, language = self._row(sum(not each.isHidden() for each in self.rows)), self.session.language
        is_home = language == self.session.home_language
        self._fill(row, None, "" if is_home or language in self.value.languages else language)
        row.entry.setFocus()

    def _commit(self, row: Translation) -> None:
        try:
            language = read_language(row.language.text())
        except EditError as error:
            self.refused.emit(str(error))
            return
        wording = row.entry.text().strip()
        others = [each for each in self.value if each != row.literal]
        row.literal = Literal(wording, language) if wording else None
        # Other words in another language are a translation, even when typed over the original.
        was = row.original
        if was and wording not in ("", was.text) and language != was.language:
            others += [] if any(each.language == was.language for each in others) else [was]
        self._is_committing = True
        try:
            self.edited.emit(Text([*others, *Text.of(wording, language)]))
        finally:
            self._is_committing = False
        shown = [each.literal for each in self.rows if not each.isHidden()]
        for place, literal in enumerate((each for each in self.value if each not in shown), len(shown)):
            self._fill(self._row(place), literal, language)
