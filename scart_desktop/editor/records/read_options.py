"""The choices of how record files are read."""

from __future__ import annotations

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox, QFormLayout, QWidget

from vocab.decoding import ENCODINGS
from vocab.records.options import SEPARATORS, ReadOptions


class ReadOptionsBox(QWidget):
    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        form = QFormLayout(self)
        form.setContentsMargins(0, 0, 0, 0)
        encodings = {name: f"{use} ({name})" for name, use in ENCODINGS.items()}
        self.encoding, self.separator = self._choice(encodings), self._choice(SEPARATORS)
        form.addRow("Encoding", self.encoding)
        form.addRow("Separator in a cell", self.separator)

    def options(self) -> ReadOptions:
        return ReadOptions(encoding=self.encoding.currentData(), separator=self.separator.currentData())

    def _choice(self, labels: dict[str, str]) -> QComboBox:
        box = QComboBox(sizeAdjustPolicy=QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        box.addItem("Automatic", None)
        for value, label in labels.items():
            box.addItem(label, value)
        box.currentIndexChanged.connect(self.changed)
        return box
