"""Asks what the columns of a profile's table hold, where its headings do not say."""

from __future__ import annotations

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QComboBox, QFrame, QGridLayout, QScrollArea, QWidget

from scart_desktop.editor.widgets.dialogs import Dialog
from scart_desktop.editor.widgets.theme import GAP, MARGIN, plain_label
from vocab.formats.dctap.columns import Column
from vocab.formats.dctap.headings import NOT_READ, Heading
from vocab.wording import printable

_MEANINGS: dict[Column | None, str] = {
    None: "Nothing to read",
    Column.PROPERTY: "The element",
    Column.LABEL: "Its label",
    Column.OBLIGATION: "Obligation, in words",
    Column.MANDATORY: "Mandatory, yes or no",
    Column.REPEATABLE: "Repeatable, yes or no",
    Column.CARDINALITY: "Cardinality, such as 0..1",
    Column.RANGE: "Datatype or class",
    Column.VOCABULARY: "Name of a vocabulary",
    Column.PICKLIST: "List of allowed values",
    Column.DEFINITION: "Definition",
    Column.NOTE: "Note",
    Column.SHAPE: "What is described",
    Column.GROUP: "Group of fields",
}
_LONGEST_EXAMPLES = 44
_TALLEST = 420


class HeadingsDialog(Dialog):
    def __init__(self, parent: QWidget | None, name: str, headings: Sequence[Heading]) -> None:
        super().__init__(parent, "Columns", "Open", 720)
        self._headings = headings
        self.choices: list[QComboBox] = []
        page = QWidget()
        grid = QGridLayout(page)
        grid.setContentsMargins(0, GAP, GAP, GAP)
        grid.setHorizontalSpacing(MARGIN + GAP)
        for column, title in enumerate(("Heading", "Begins with", "Holds")):
            grid.addWidget(label := plain_label(title), 0, column)
            font = label.font()
            font.setBold(True)
            label.setFont(font)
        for row, heading in enumerate(headings, 1):
            examples = printable(", ".join(heading.examples).replace("\n", " "))
            if len(examples) > _LONGEST_EXAMPLES:
                examples = examples[:_LONGEST_EXAMPLES] + "…"
            grid.addWidget(plain_label(heading.text), row, 0)
            grid.addWidget(plain_label(examples), row, 1)
            grid.addWidget(self._choice_for(heading), row, 2)
        grid.setColumnStretch(0, 1)
        grid.setColumnStretch(1, 2)
        grid.setAlignment(Qt.AlignmentFlag.AlignTop)
        area = QScrollArea(widgetResizable=True)
        area.setFrameShape(QFrame.Shape.NoFrame)
        area.setWidget(page)
        area.setMinimumHeight(min(page.sizeHint().height(), _TALLEST))
        self._advice = plain_label("")
        self.body.addWidget(plain_label(f"What do the columns of {name} hold?"))
        self.body.addWidget(area, 1)
        self.body.addWidget(self._advice)
        self._check()

    def _choice_for(self, heading: Heading) -> QComboBox:
        choice = QComboBox()
        choice.setAccessibleName(heading.text)
        for column in dict.fromkeys([*_MEANINGS, heading.guess]):
            choice.addItem(_MEANINGS.get(column, str(column)), str(column or ""))
        choice.setCurrentIndex(choice.findData(str(heading.guess or "")))
        choice.currentIndexChanged.connect(self._check)
        self.choices.append(choice)
        return choice

    def _check(self) -> None:
        is_settled = [choice.currentData() for choice in self.choices].count(Column.PROPERTY) == 1
        self.accept_button.setEnabled(is_settled)
        self._advice.setText(
            "Saving the table renames the columns that you set, so that commands read them too."
            if is_settled
            else "Choose the one column that names the element."
        )

    def ask(self) -> dict[str, str] | None:
        """A new heading for each column that is to be read otherwise. None if the user cancels."""
        if not self.run():
            return None
        return {
            heading.text: choice.currentData() or heading.text + NOT_READ
            for heading, choice in zip(self._headings, self.choices, strict=True)
            if choice.currentData() != (heading.read_as or "")
        }
