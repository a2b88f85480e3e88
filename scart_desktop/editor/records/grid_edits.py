"""The commands that change the records in the grid."""

from __future__ import annotations

import csv
import io
from collections.abc import Sequence
from pathlib import Path

from PySide6.QtWidgets import QApplication, QWidget

from scart_desktop.editor.records.grid_data import GridData
from scart_desktop.editor.records.grid_session import GridSession
from scart_desktop.editor.records.grid_state import CellRange, GridColumn
from scart_desktop.editor.records.grid_view import GridView
from scart_desktop.editor.records.repair_dialogs import DATE_ORDERS, PreviewDialog, ReplaceDialog, StepsDialog
from scart_desktop.editor.widgets.dialogs import SPREADSHEETS, ask_files
from vocab.errors import ScartError
from vocab.repair.recipes import Proposal
from vocab.tables.csv_writer import guarded, unguarded
from vocab.wording import count, quoted

_WORKING, _LOOKING = "Changing the records…", "Looking for repairs…"
_MOST_STEPS = 500


class GridEdits:
    """Each returns what there is to tell the user."""

    def __init__(self, window: QWidget, session: GridSession, grid: GridView) -> None:
        self._window, self._session, self._grid = window, session, grid

    def repair(self) -> str:
        proposals, more = self._session.wait(_LOOKING, GridData.proposals)
        advice = "Tick the repairs that are right. Select one to see only its changes."
        advice += f" {count(more, 'more is', 'more are')} offered once these are made." * bool(more)
        dialog = StepsDialog(self._window, self._session, "Repair", proposals, advice)
        return self._apply(dialog, "Repair")

    def run_recipe(self, folder: Path) -> str:
        if not (paths := ask_files(self._window, "Run Recipe", folder, [SPREADSHEETS])):
            return ""
        steps = self._session.wait("Reading the recipe…", GridData.read_recipe, paths[0])
        listed, rest = steps[:_MOST_STEPS], steps[_MOST_STEPS:]
        advice = f"{paths[0].name} has {count(len(steps), 'step')}. Select one to see only its changes."
        advice += f" The last {len(rest):,} are not listed, and are run too." * bool(rest)
        dialog = StepsDialog(self._window, self._session, "Run Recipe", map(Proposal, listed), advice, rest)
        return self._apply(dialog, "Run Recipe")

    def replace(self, column: GridColumn, old: str, new: Sequence[str]) -> str:
        if column.field is None:
            raise ScartError(f"{quoted(column.name)} holds no field of the profile. Edit its cells instead.")
        return self._apply(ReplaceDialog(self._window, self._session, column, old, new), "Fix All")

    def fix_like_this(self) -> str:
        cell, column = self._grid.rows.cell(self._grid.currentIndex()), self._grid.current_column
        if not (cell and column and cell.values is not None):
            raise ScartError("Select the cell that you want to fix.")
        finding = next(iter(cell.findings), None)
        if finding and finding.rule == "ambiguous":
            proposals, _ = self._session.wait(_LOOKING, GridData.proposals, column.key.usage)
            if orders := [each for each in proposals if each.step.action in DATE_ORDERS]:
                advice = f"Say how the dates in {column.name} are meant."
                title = "Fix All Like This"
                dialog = StepsDialog(self._window, self._session, title, orders, advice, offers_certain=False)
                return self._apply(dialog, "Fix All")
        old = next(iter(cell.values), "") if cell.faulty is None else cell.faulty
        return self.replace(column, old, [(finding and finding.suggestion) or old])

    def set_values(self, cells: CellRange, values: Sequence[str], label: str) -> str:
        return " ".join(self._session.wait(_WORKING, GridData.set_values, cells, values, label).remarks)

    def clear(self) -> str:
        return self.set_values(cells, [], "Clear") if (cells := self._grid.selected()) else ""

    def remove(self) -> None:
        if cells := self._grid.selected():
            self._session.wait(_WORKING, GridData.remove, cells)

    def copy(self) -> None:
        if cells := self._grid.selected():
            rows, text = self._session.wait("Copying…", GridData.copy, cells), io.StringIO()
            csv.writer(text, "excel-tab", lineterminator="\n").writerows(map(guarded, row) for row in rows)
            QApplication.clipboard().setText(text.getvalue().removesuffix("\n"))

    def paste(self) -> str:
        """One value, into every selected cell."""
        text = QApplication.clipboard().text().rstrip("\r\n")
        if "\n" in text or "\t" in text or text.startswith('"'):
            text, *others = (cell for row in csv.reader(io.StringIO(text), "excel-tab") for cell in row)
            if others:
                raise ScartError("Only one cell can be pasted. It goes into every cell that is selected.")
        cells = self._grid.selected()
        return self.set_values(cells, [unguarded(text)], "Paste") if cells and text else ""

    def _apply(self, dialog: PreviewDialog, label: str) -> str:
        if not (dialog.run() and (preview := dialog.preview)):
            return ""
        self._session.wait(_WORKING, GridData.repair, dialog.request(), label)
        return f"Made {count(preview.changes, 'change')} in {count(preview.records, 'record')}."
