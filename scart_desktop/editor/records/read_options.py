"""The choices of how record files are read."""

from __future__ import annotations

from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QComboBox, QFileDialog, QFormLayout, QMenu, QPushButton, QSizePolicy, QWidget

from scart_desktop.editor.widgets.dialogs import SPREADSHEETS, ask_destination, inform
from vocab.decoding import ENCODINGS
from vocab.errors import ScartError
from vocab.files import write_atomically
from vocab.records.crosswalks.shipped import SHIPPED, open_crosswalk, shipped
from vocab.records.crosswalks.table import Crosswalk
from vocab.records.options import SEPARATORS, ReadOptions


class ReadOptionsBox(QWidget):
    def __init__(self) -> None:
        super().__init__()
        form = QFormLayout(self)
        form.setContentsMargins(0, 0, 0, 0)
        encodings = {name: f"{use} ({name})" for name, use in ENCODINGS.items()}
        self.encoding, self.separator = self._choice(encodings), self._choice(SEPARATORS)
        form.addRow("Encoding", self.encoding)
        form.addRow("Separator in a cell", self.separator)
        self.crosswalk: Crosswalk | None = None
        #: Where the dialogs for a crosswalk start.
        self.folder = Path()
        self.chooser, menu = QPushButton("Automatic"), QMenu(self)
        menu.addAction("Automatic", partial(self.use, None))
        menu.addAction("Open Crosswalk…", self._open)
        self.save_action = menu.addAction("Save Crosswalk…", lambda: self._save(self.crosswalk))
        self.save_action.setEnabled(False)
        copies = menu.addMenu("Save a Copy to Change")
        for name, title in SHIPPED.items():
            copies.addAction(f"{title}…", partial(self._save_copy, name))
        self.chooser.setMenu(menu)
        self.chooser.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        form.addRow("Crosswalk", self.chooser)
        self._path: Path | None = None

    def use(self, crosswalk: Crosswalk | None, path: Path | None = None) -> None:
        """`path` is the file that holds it, if it has been saved."""
        self.crosswalk, self._path = crosswalk, path
        name = path.name if path else "Assigned columns (not saved)" if crosswalk else "Automatic"
        self.chooser.setText(name.replace("&", "&&"))
        self.save_action.setEnabled(crosswalk is not None and path is None)

    def reload(self) -> None:
        """Take in what has been changed in the crosswalk's file meanwhile. Raises `ScartError`."""
        if self._path:
            self.crosswalk = open_crosswalk(str(self._path))

    def options(self) -> ReadOptions:
        return ReadOptions(
            encoding=self.encoding.currentData(),
            separator=self.separator.currentData(),
            crosswalk=self.crosswalk,
        )

    def _open(self) -> None:
        if name := QFileDialog.getOpenFileName(self, "Open Crosswalk", str(self.folder), SPREADSHEETS)[0]:
            try:
                self.use(open_crosswalk(name), Path(name))
            except ScartError as error:
                inform(self, "The crosswalk could not be opened.", str(error), is_failure=True)

    def _save_copy(self, name: str) -> None:
        self._save(shipped(name))

    def _save(self, crosswalk: Crosswalk | None) -> None:
        proposal = self.folder / f"{Path(crosswalk.name).stem}.csv" if crosswalk else None
        if (
            crosswalk
            and proposal
            and (path := ask_destination(self, "Save Crosswalk", proposal, {"CSV": ".csv"}))
        ):
            try:
                write_atomically(path, crosswalk.data)
                self.use(open_crosswalk(str(path)), path)
            except ScartError as error:
                inform(self, "The crosswalk could not be saved.", str(error), is_failure=True)

    def _choice(self, labels: dict[str, str]) -> QComboBox:
        box = QComboBox(sizeAdjustPolicy=QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        box.addItem("Automatic", None)
        for value, label in labels.items():
            box.addItem(label, value)
        return box
