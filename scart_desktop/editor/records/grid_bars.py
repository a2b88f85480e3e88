"""What stands around the grid: the verdict, the filter, the current cell's findings, and the start page."""

from __future__ import annotations

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import (
    QHBoxLayout,
    QLabel,
    QLineEdit,
    QProgressBar,
    QPushButton,
    QSizePolicy,
    QWidget,
)

from scart_desktop.editor.records.fields import column
from scart_desktop.editor.records.grid_data import GridData
from scart_desktop.editor.records.grid_model import messages, one_line
from scart_desktop.editor.records.grid_session import GridSession
from scart_desktop.editor.records.grid_state import GridState
from scart_desktop.editor.records.grid_view import GridView
from scart_desktop.editor.widgets.background import BackgroundRunner
from scart_desktop.editor.widgets.dialogs import show_notes
from scart_desktop.editor.widgets.icons import icon
from scart_desktop.editor.widgets.theme import (
    GAP,
    MARGIN,
    TIGHT,
    heading,
    plain_label,
    plain_tip,
    primary_button,
    set_primary,
    set_tone,
)
from vocab.wording import count, listing, quoted

_PROGRESS_MS = 250
_LONGEST = 240
_INVITATION = (
    "Drop spreadsheets, exports or a folder here. SCART marks what breaks the profile and helps you mend it."
    "\nIt reads CSV, Excel, ODS, RDF, XML, MARC and OAI-PMH addresses. No file changes until you save."
)


def _row(owner: QWidget, top: int) -> QHBoxLayout:
    row = QHBoxLayout(owner)
    row.setContentsMargins(MARGIN, top, MARGIN, top)
    row.setSpacing(GAP)
    return row


def _shrinking(label: QLabel) -> QLabel:
    label.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
    return label


def _progress_bar() -> QProgressBar:
    bar = QProgressBar(maximum=0, textVisible=False)
    bar.setFixedSize(160, GAP)
    return bar


def _shortened(text: str) -> str:
    return text if len(text) <= _LONGEST else f"{text[:_LONGEST]}…"


class VerdictBar(QWidget):
    def __init__(self, session: GridSession) -> None:
        super().__init__()
        self._session = session
        self._picture, self.verdict = QLabel(), _shrinking(heading())
        self.unchecked = _shrinking(plain_label(tone="muted"))
        self._progress = _progress_bar()
        self.assigner, self.notes = QPushButton("Assign Columns…"), QPushButton()
        self.repairer = primary_button("Repair…")
        self.repairer.setToolTip("See the repairs that the profile suggests")
        self.notes.clicked.connect(self._show_notes)
        self._timer = QTimer(self, interval=_PROGRESS_MS)
        self._timer.timeout.connect(lambda: self._progress.setValue(session.worker.progress))
        words, row = column(None, 2), _row(self, GAP)
        words.addWidget(self.verdict)
        words.addWidget(self.unchecked)
        row.addWidget(self._picture)
        row.addLayout(words, 1)
        for each in (self._progress, self.notes, self.assigner, self.repairer):
            row.addWidget(each)
        session.changed.connect(self._follow)

    def _follow(self) -> None:
        session, state = self._session, self._session.state
        if state is None:
            return
        is_known = bool(state.verdict) and not (session.loader.busy or session.failure)
        waiting = f"Not checked. {session.failure}" if session.failure else "Checking…"
        tone = state.tone if is_known else "error" if session.failure else "muted"
        self.verdict.setText(state.verdict if is_known else _shortened(waiting))
        set_tone(self.verdict, tone)
        self._picture.setPixmap(icon("info" if tone == "muted" else tone).pixmap(20))
        self._progress.setMaximum(0 if session.loader.busy else state.total)
        self._progress.setVisible(tone == "muted")
        self._timer.start() if tone == "muted" else self._timer.stop()
        said = _caveats(state)
        self.unchecked.setText(_shortened(" ".join(said)))
        self.unchecked.setVisible(bool(said))
        self.notes.setText(f"{count(len(state.gaps) + len(state.notes), 'Note')}…")
        self.notes.setVisible(bool(state.gaps or state.notes))
        self.assigner.setVisible(bool(state.unmatched))
        if self.repairer.property("primary") != (tone != "good"):
            set_primary(self.repairer, tone != "good")

    def _show_notes(self) -> None:
        if state := self._session.state:
            show_notes(self.window(), "\n".join([*state.gaps, *state.notes]))


def _caveats(state: GridState) -> list[str]:
    """What the verdict does not cover."""
    said = []
    if unwritten := [each.name for each in state.files if each.why_unwritten]:
        said.append(f"This is with your corrections, which {listing(unwritten, most=2)} does not have.")
    if columns := [quoted(each.heading, 30) for each in state.unmatched]:
        said.append(f"Not checked: the column{'s' * bool(columns[1:])} {listing(columns, most=3)}.")
    named = [quoted(each.heading) for each in state.unmatched]
    return said + [gap for gap in state.gaps if not any(heading in gap for heading in named)][:2]


class FilterBar(QWidget):
    def __init__(self, session: GridSession) -> None:
        super().__init__()
        self._session = session
        self.said, self.clearer = _shrinking(plain_label(wrap=False)), QPushButton("Show All")
        self.search = QLineEdit(placeholderText="Search the records", clearButtonEnabled=True)
        self.search.setAccessibleName("Search the records")
        self.search.setFixedWidth(240)
        row = _row(self, TIGHT)
        row.addWidget(self.said, 1)
        row.addWidget(self.clearer)
        row.addWidget(self.search)
        session.changed.connect(self._follow)

    def _follow(self) -> None:
        if (state := self._session.state) is None:
            return
        wanted, reasons = state.filter, []
        if wanted.rule:
            reasons.append(
                f"with this finding on {wanted.rule[1]}" if wanted.rule[1] else "with this finding"
            )
        if wanted.value:
            column, text = wanted.value
            name = next((each.name for each in state.columns if each.key == column), column.heading)
            reasons.append(f"where {name} is {quoted(text, 60)}" if text else f"where {name} has no value")
        if wanted.text:
            reasons.append(f"with {quoted(wanted.text, 30)} in them")
        total = count(state.total, "record")
        self.said.setText(one_line(f"{state.shown:,} of {total}, {listing(reasons)}" if reasons else total))
        self.clearer.setVisible(bool(reasons))
        if self.search.text() != self._session.wanted.text:
            self.search.setText(self._session.wanted.text)


class CellBar(QWidget):
    """Its height is fixed, so that the grid does not move under the pointer."""

    def __init__(self, session: GridSession, grid: GridView) -> None:
        super().__init__()
        self._session, self._grid, self._runner = session, grid, BackgroundRunner(self)
        self._counted: object = None
        self._picture, self.said, self.fixer = QLabel(), _shrinking(plain_label()), QPushButton()
        self.said.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        row = _row(self, TIGHT)
        row.addWidget(self._picture)
        row.addWidget(self.said, 1)
        row.addWidget(self.fixer)
        self.setFixedHeight(2 * self.fontMetrics().lineSpacing() + 2 * GAP)
        grid.moved.connect(self._follow)
        session.changed.connect(self._follow)

    @property
    def busy(self) -> bool:
        return self._runner.busy

    def _follow(self) -> None:
        state, rows, index = self._session.state, self._grid.rows, self._grid.currentIndex()
        cell, row, shown = rows.cell(index), rows.row(index.row()), self._grid.current_column
        findings = (cell and cell.findings) or (row and row.findings) or []
        said, severity = messages(findings), findings[0].severity.value if findings else ""
        if findings and cell and not cell.findings:
            said = f"Elsewhere in this row: {said}"
        for rule in state.rules if state and not state.shown else ():
            if rule.messages and state and state.filter.rule in (None, rule.key):
                said, severity = "\n".join(rule.messages), rule.key[0].value
        hint = "Double-click a cell to edit it. Choose a finding or a value to see only its records."
        self.said.setText(_shortened("\n".join(said.splitlines()[:2])) or hint)
        self.said.setToolTip(plain_tip(said))
        set_tone(self.said, "" if said else "muted")
        self._picture.setPixmap(icon(severity or "info").pixmap(16))
        self._picture.setVisible(bool(said))
        self._counted = state and self._counted
        is_fixable = cell and cell.faulty is not None and shown and shown.field
        self.fixer.setVisible(bool(is_fixable))
        if state and shown and cell and cell.faulty is not None:
            asked = state.version, shown.key, cell.faulty
            if cell.findings[0].rule == "ambiguous":
                self._name_fixer(None)
            elif asked != self._counted and not self._runner.busy:
                self._name_fixer(asked)
                worker = self._session.worker
                self._runner.start(lambda: worker.call(GridData.times, *asked[1:]), self._show_count, str)

    def _name_fixer(self, counted: object) -> None:
        self._runner.cancel()
        self._counted = counted
        self.fixer.setText("Fix All Like This…")

    def _show_count(self, times: int) -> None:
        self.fixer.setText(f"Fix All {times:,} Like This…" if times > 1 else "Fix This…")
        self._follow()


class StartPage(QWidget):
    """In place of the grid, until records have been read."""

    def __init__(self) -> None:
        super().__init__()
        self.title, self.said = heading(scale=1.5), plain_label(tone="muted")
        self.files, self.folder = primary_button("Open Files…"), QPushButton("Open Folder…")
        self.address, self.canceller = QPushButton("Open Address…"), QPushButton("Cancel")
        self._progress = _progress_bar()
        buttons, layout = QHBoxLayout(), column(self, 2 * GAP)
        buttons.addStretch(1)
        for each in (self.files, self.folder, self.address, self._progress, self.canceller):
            buttons.addWidget(each)
        buttons.addStretch(1)
        layout.addStretch(2)
        for label in (self.title, self.said):
            label.setAlignment(Qt.AlignmentFlag.AlignCenter)
            layout.addWidget(label)
        layout.addLayout(buttons)
        layout.addStretch(3)

    def show_progress(self, reading: str, failure: str) -> None:
        self.said.setText(f"Reading {reading}…" if reading else failure or _INVITATION)
        set_tone(self.said, "error" if failure else "muted")
        for each in (self.files, self.folder, self.address, self._progress, self.canceller):
            each.setVisible(bool(reading) == (each in (self._progress, self.canceller)))
