"""The lists beside the grid, which also filter it: findings by rule, and a column's values with counts."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtWidgets import (
    QFrame,
    QHeaderView,
    QLineEdit,
    QListWidget,
    QListWidgetItem,
    QPushButton,
    QTreeWidget,
    QTreeWidgetItem,
    QWidget,
)

from scart_desktop.editor.records.fields import column
from scart_desktop.editor.records.grid_data import GridData
from scart_desktop.editor.records.grid_model import one_line
from scart_desktop.editor.records.grid_session import GridSession
from scart_desktop.editor.records.grid_state import GridColumn, Rule, ValueCount
from scart_desktop.editor.widgets.background import BackgroundRunner
from scart_desktop.editor.widgets.icons import icon
from scart_desktop.editor.widgets.theme import GAP, MARGIN, colour, heading, plain_label, plain_tip
from vocab.wording import count

NO_VALUE = "(no value)"


def flat_list(name: str, columns: int) -> QTreeWidget:
    rows = QTreeWidget(columnCount=columns)
    rows.setAccessibleName(name)
    rows.setRootIsDecorated(False)
    rows.setUniformRowHeights(True)
    rows.setStyleSheet(
        "QTreeView { selection-background-color: palette(highlight); } QTreeView::item { padding: 2px 4px; }"
    )
    rows.header().setStretchLastSection(False)
    return rows


class RulesPanel(QWidget):
    #: A rule's key.
    chosen = Signal(object)

    def __init__(self, session: GridSession) -> None:
        super().__init__()
        self._session, self._rules = session, list[Rule]()
        self.list, self._none = QListWidget(), plain_label(tone="muted")
        self.list.setAccessibleName("Findings by rule")
        self.list.setWordWrap(True)
        self.list.setIconSize(QSize(16, 16))
        self.list.setStyleSheet("QListWidget::item { padding: 4px 2px; }")
        self.list.setFrameShape(QFrame.Shape.NoFrame)
        self.list.setTextElideMode(Qt.TextElideMode.ElideNone)
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.setVerticalScrollMode(QListWidget.ScrollMode.ScrollPerPixel)
        self.list.itemSelectionChanged.connect(self._choose)
        self._none.setAlignment(Qt.AlignmentFlag.AlignTop)
        layout = column(self, GAP)
        layout.setContentsMargins(MARGIN, GAP, GAP, GAP)
        layout.addWidget(heading("Findings", 1))
        layout.addWidget(self.list, 1)
        layout.addWidget(self._none, 1)
        session.changed.connect(self._follow)

    def _follow(self) -> None:
        state = self._session.state
        rules = state.rules if state else []
        self.list.blockSignals(True)
        if rules != self._rules:
            self._rules = rules
            self.list.clear()
            for rule in rules:
                QListWidgetItem(icon(rule.key[0].value), rule.summary, self.list)
        keys, wanted = [each.key for each in rules], self._session.wanted.rule
        if wanted in keys:
            self.list.setCurrentRow(keys.index(wanted))
        else:
            self.list.clearSelection()
        self.list.blockSignals(False)
        self.list.setVisible(bool(rules))
        self._none.setVisible(not rules)
        self._none.setText("There are none." if state and state.verdict else "None so far.")

    def _choose(self) -> None:
        if self.list.selectedItems():
            self.chosen.emit(self._rules[self.list.currentRow()].key)


class ValuesPanel(QWidget):
    #: Each with a column and one of its values.
    chosen, replace_asked = Signal(object, str), Signal(object, str)

    def __init__(self, session: GridSession) -> None:
        super().__init__()
        self._session, self._runner = session, BackgroundRunner(self)
        self._column: GridColumn | None = None
        self._asked: object = None
        self.values: list[ValueCount] = []
        self._title, self._more = heading("Values", 1), plain_label(tone="muted")
        self.search = QLineEdit(placeholderText="Find a value", clearButtonEnabled=True)
        self.search.setAccessibleName("Find a value")
        self.search.textChanged.connect(self._fetch)
        self.list = flat_list("Values with their counts", 2)
        self.list.setHeaderHidden(True)
        self.list.setFrameShape(QFrame.Shape.NoFrame)
        self.list.header().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        self.list.setColumnWidth(1, self.fontMetrics().horizontalAdvance("000,000") + 2 * GAP)
        self.replacer = QPushButton("Replace Everywhere…")
        self.list.itemSelectionChanged.connect(partial(self._tell, self.chosen.emit))
        for signal in (self.replacer.clicked, self.list.itemDoubleClicked):
            signal.connect(lambda: self._tell(self.replace_asked.emit))
        layout = column(self, GAP)
        layout.setContentsMargins(MARGIN, GAP, GAP, GAP)
        for each in (self._title, self.search, self.list, self._more, self.replacer):
            layout.addWidget(each, int(each is self.list))
        session.changed.connect(self._fetch)

    @property
    def busy(self) -> bool:
        return self._runner.busy

    def show_column(self, shown: GridColumn | None) -> None:
        if shown and shown != self._column:
            self._column = shown
            self._title.setText(f"Values of {one_line(shown.name)}")
            self._show([], 0)
            self.search.clear()
            self._fetch()

    def _fetch(self) -> None:
        """One at a time, and only if the answer may differ from the last."""
        state, shown, words = self._session.state, self._column, self.search.text()
        if not (state and shown):
            self._asked = None
        elif not self._runner.busy and self._asked != (asked := (state.version, state.verdict, shown, words)):
            self._asked = asked
            fetch = partial(self._session.worker.call, GridData.values, shown.key, words)
            self._runner.start(fetch, lambda found: self._fetched(shown, *found), self._more.setText)
        self._mark()

    def _fetched(self, shown: GridColumn, values: list[ValueCount], total: int) -> None:
        if shown == self._column:
            self._show(values, total)
        self._fetch()

    def _show(self, values: list[ValueCount], total: int) -> None:
        self._more.setText(f"{len(values):,} of {count(total, 'value')}. Type to find others.")
        self._more.setVisible(total > len(values))
        if values == self.values:
            return
        self.values, items, muted = values, [], colour("muted")
        for value in values:
            items.append(item := QTreeWidgetItem([one_line(value.text) or NO_VALUE, f"{value.records:,}"]))
            item.setToolTip(0, plain_tip(value.text[:500]))
            item.setTextAlignment(1, Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
            item.setForeground(1, muted)
            if value.severity:
                item.setIcon(0, icon(value.severity.value))
        self.list.blockSignals(True)
        self.list.clear()
        self.list.addTopLevelItems(items)
        self.list.blockSignals(False)

    def _mark(self) -> None:
        """The value that the grid is filtered by is the one that is selected."""
        wanted, shown = self._session.wanted.value, self._column
        at = next(
            (at for at, each in enumerate(self.values) if shown and (shown.key, each.text) == wanted), -1
        )
        self.list.blockSignals(True)
        if item := self.list.topLevelItem(at):
            self.list.setCurrentItem(item)
        else:
            self.list.clearSelection()
        self.list.blockSignals(False)
        self.replacer.setEnabled(bool(item and shown and shown.field))

    def _tell(self, emit: Callable[[GridColumn, str], object]) -> None:
        if self._column and (items := self.list.selectedItems()):
            emit(self._column, self.values[self.list.indexOfTopLevelItem(items[0])].text)
            self._mark()
