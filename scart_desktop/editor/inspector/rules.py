"""The editors for what lies beside an item's fields: its further rules, and its SHACL as text."""

from __future__ import annotations

from typing import Any

from PySide6.QtCore import QSize, QTimer
from PySide6.QtGui import QFontDatabase
from PySide6.QtWidgets import QPlainTextEdit

from scart_desktop.editor.inspector.editors import Editor, MultilineEntry
from scart_desktop.editor.widgets.theme import GAP, link_button, plain_label, set_tone
from vocab.editing.fields import EditError
from vocab.editing.further_rules import new_further_rule
from vocab.editing.shacl_text import check_shacl, set_shacl, shacl_text
from vocab.model import Item, Shape, Usage
from vocab.wording import quoted

_PAUSE_MS = 250
_LINES = range(5, 23)


class FurtherRuleButton(Editor):
    def __init__(self, *context: Any) -> None:
        super().__init__(*context)
        self.button = link_button("Add…")
        self.button.clicked.connect(self._add)
        self.hold(self.button)

    def load(self, item: Item) -> None:
        self.item = item
        self.button.setEnabled(not item.borrowed)

    def _add(self) -> None:
        assert isinstance(self.item, Usage)
        change = new_further_rule(self.session.document, self.item)
        self.session.edit(f"Add a rule to {quoted(self.session.label(self.item), 40)}", change)
        self.session.reveal(change.put[0], "severity")


class _CodeEntry(MultilineEntry):
    def __init__(self) -> None:
        super().__init__()
        self.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
        self.setLineWrapMode(QPlainTextEdit.LineWrapMode.NoWrap)

    def sizeHint(self) -> QSize:
        lines = min(max(self.blockCount() + 2, _LINES[0]), _LINES[-1])
        return QSize(100, lines * self.fontMetrics().lineSpacing() + 2 * GAP)


class ShaclEditor(Editor):
    """Checks its text at each pause in typing. Text with a fault is not applied, and stays to be mended."""

    item: Shape | Usage

    def __init__(self, *context: Any) -> None:
        super().__init__(*context)
        self._stored: tuple[str, str] | None = None
        #: By item, the text that could not be applied when the user left it.
        self._unapplied: dict[tuple[str, str], str] = {}
        self.entry, self.verdict = _CodeEntry(), plain_label()
        self.entry.setPlaceholderText("<> sh:lessThan dcterms:modified .")
        self.hold(self.entry)
        self.column.addWidget(self.verdict)
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self._pause.timeout.connect(self._check)
        self.entry.textChanged.connect(self._pause.start)
        self.entry.committed.connect(self._commit)

    def load(self, item: Item) -> None:
        assert isinstance(item, Shape | Usage)
        self.item = item
        if self._stored != (stored := (item.iri, shacl_text(self.session.document, item))):
            self._stored = stored
            self.entry.show_text(self._unapplied.get(stored, stored[1]))
            self._check()
        self.entry.setReadOnly(item.borrowed)

    def _check(self) -> None:
        self._pause.stop()
        try:
            warnings = check_shacl(self.session.document, self.item, self.entry.text()).warnings
        except EditError as error:
            self._say(f"{error} This text is not applied.", "error")
        else:
            fine = "Well-formed SHACL." if self.entry.text().strip() else ""
            self._say("\n".join(warnings) or fine, "warning" if warnings else "good")

    def _say(self, message: str, tone: str) -> None:
        self.verdict.setText(message)
        self.verdict.setVisible(bool(message))
        set_tone(self.verdict, tone)

    def _commit(self) -> None:
        session, item, text = self.session, self.item, self.entry.text()
        assert self._stored is not None
        self._unapplied.pop(self._stored, None)
        try:
            change = None if text == self._stored[1] else set_shacl(session.document, item, text)
        except EditError:
            self._unapplied[self._stored] = text
        else:
            if change:
                self._stored = None
                session.edit(f"Edit {quoted(session.label(item), 40)}: SHACL", change)
                self.load(session.document.get(type(item), item.iri) or item)
        self._check()
