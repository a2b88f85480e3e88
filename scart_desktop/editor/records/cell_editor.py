"""Editing a cell's values with the entry form's controls."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QFrame, QHBoxLayout, QLineEdit, QWidget

from scart_desktop.editor.records.fields import column
from scart_desktop.editor.records.grid_state import GridColumn
from scart_desktop.editor.records.inputs import Input, input_for, tool_button
from scart_desktop.editor.records.record_session import RecordSession
from scart_desktop.editor.widgets.theme import TIGHT
from vocab.forms.fields import Field
from vocab.rdf.terms import Literal, Term, text_of
from vocab.repair.recipes import several

_MOST_CONTROLS = 12


class CellEditor(QFrame):
    """A control for each value. A value that is emptied is removed."""

    changed = Signal()

    def __init__(
        self, parent: QWidget | None, form: RecordSession, of: GridColumn, values: Sequence[str]
    ) -> None:
        super().__init__(parent)
        field = of.field or Field(usage="", properties=("",), label=of.key.heading, most=1)
        # The language is the column's, or stays that of the value which is replaced.
        self._form, self._field = form, replace(field, takes_language=False, needs_language=False)
        self.inputs: list[Input] = []
        self._as_given: dict[Input, tuple[Term | None, str]] = {}
        self._lines = column(None, TIGHT)
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        row.setSpacing(0)
        row.addLayout(self._lines, 1)
        # Bars part the values that have no control of their own.
        rest = several(values[_MOST_CONTROLS:])
        for text in [*values[:_MOST_CONTROLS], *[rest] * bool(rest)] or [""]:
            self._add(text)
        self.select(None)
        if field.most != 1:
            self.adder = tool_button("add", f"Add a value to {field.label}", self._add_another)
            self.adder.setFocusPolicy(Qt.FocusPolicy.NoFocus)
            row.addWidget(self.adder, 0, Qt.AlignmentFlag.AlignBottom)

    def values(self) -> list[str]:
        texts = (
            text if each.term == term else text_of(each.term or "")
            for each, (term, text) in self._as_given.items()
        )
        return [text for text in texts if text]

    def select(self, text: str | None) -> None:
        """Make typing replace this value, or else the first."""
        chosen = next((each for each in self.inputs if self._as_given[each][1] == text), self.inputs[0])
        # Qt hands the key that opened the editor to its proxy, and not to that one's own.
        self.setFocusProxy(line := chosen.focusProxy() or chosen)
        if isinstance(line, QLineEdit):
            line.selectAll()

    def _add(self, text: str) -> None:
        listed = (each.term for each in self._field.choices if text in (text_of(each.term), each.code))
        term = next(listed, Literal(text)) if text else None
        control = input_for(self._form, self._field, term)
        control.changed.connect(self.changed)
        self.inputs.append(control)
        self._as_given[control] = term, text
        self._lines.addWidget(control)

    def _add_another(self) -> None:
        self._add("")
        self.inputs[-1].show()
        self.inputs[-1].setFocus()
        self.changed.emit()
