"""The dialog in which columns that match no field are given one."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QComboBox, QFrame, QGridLayout, QScrollArea, QWidget

from scart_desktop.editor.widgets.dialogs import Dialog
from scart_desktop.editor.widgets.theme import GAP, plain_label
from vocab.wording import quoted

if TYPE_CHECKING:
    from vocab.records.crosswalks.assignments import UnmatchedColumn


class AssignColumnsDialog(Dialog):
    def __init__(self, parent: QWidget, columns: Sequence[UnmatchedColumn]) -> None:
        super().__init__(parent, "Assign Columns", "Assign", 620)
        self.boxes: dict[str, QComboBox] = {}
        rows = QWidget()
        grid = QGridLayout(rows)
        grid.setHorizontalSpacing(2 * GAP)
        grid.setContentsMargins(0, 0, GAP, 0)
        for row, column in enumerate(columns):
            box = self.boxes[column.heading] = QComboBox(minimumContentsLength=20)
            box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
            box.setAccessibleName(f"Field for {column.heading}")
            box.addItem("Not assigned", "")
            for choice in column.choices:
                box.addItem(choice.label, choice.property)
            box.currentIndexChanged.connect(lambda: self.accept_button.setEnabled(bool(self.assignments())))
            grid.addWidget(plain_label(column.heading), row, 0)
            grid.addWidget(plain_label(column.example and quoted(column.example, 40), tone="muted"), row, 1)
            grid.addWidget(box, row, 2)
        grid.setColumnStretch(0, 1)
        grid.setColumnStretch(1, 1)
        grid.setRowStretch(len(columns), 1)
        area = QScrollArea(widgetResizable=True)
        area.setFrameShape(QFrame.Shape.NoFrame)
        area.setWidget(rows)
        self.accept_button.setEnabled(False)
        self.body.addWidget(plain_label("These columns match no field of the profile, and are not checked."))
        self.body.addWidget(area, 1)

    def assignments(self) -> dict[str, str]:
        return {heading: box.currentData() for heading, box in self.boxes.items() if box.currentData()}
