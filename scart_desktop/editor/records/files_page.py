"""The findings on record files, grouped by rule."""

from __future__ import annotations

import textwrap
import threading
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QModelIndex, QPersistentModelIndex, QRect, QSize, Qt, Signal
from PySide6.QtWidgets import (
    QFileDialog,
    QHBoxLayout,
    QMenu,
    QProgressBar,
    QPushButton,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTreeWidget,
    QTreeWidgetItem,
    QWidget,
)

from scart_desktop.editor.records.assign_columns import AssignColumnsDialog
from scart_desktop.editor.records.export import save_as_rdf, save_report
from scart_desktop.editor.records.fields import column, tone_of
from scart_desktop.editor.records.read_options import ReadOptionsBox
from scart_desktop.editor.records.record_session import ProfileSnapshot
from scart_desktop.editor.widgets.background import BackgroundRunner, CancelledError
from scart_desktop.editor.widgets.dialogs import show_notes
from scart_desktop.editor.widgets.icons import icon
from scart_desktop.editor.widgets.theme import GAP, MARGIN, plain_label, plain_tip, set_tone
from vocab.errors import ScartError
from vocab.findings import Finding, Report
from vocab.forms.field_findings import summarise
from vocab.model import Document
from vocab.wording import count, listing

if TYPE_CHECKING:
    from vocab.records.crosswalks.assignments import UnmatchedColumn
    from vocab.reports.grouping import RuleGroup

_MOST_RULES, _MOST_FINDINGS, _MOST_NOTES = 300, 200, 4
_LONGEST_NOTE = 200
_INVITATION = "Drop record files or a folder here to check them against the profile."


class _WrappingDelegate(QStyledItemDelegate):
    """A tree wraps its text, but does not make its rows tall enough for that."""

    def __init__(self, tree: QTreeWidget) -> None:
        super().__init__(tree)
        self._tree = tree

    def sizeHint(self, option: QStyleOptionViewItem, index: QModelIndex | QPersistentModelIndex) -> QSize:
        tree = self._tree
        room = QRect(0, 0, tree.viewport().width() - 2 * tree.indentation() - 2 * GAP, 0)
        needed = tree.fontMetrics().boundingRect(room, Qt.TextFlag.TextWordWrap, str(index.data()))
        return QSize(room.width(), needed.height() + GAP)


class FilesPage(QWidget):
    #: The user asked to see a finding's record in the form.
    chosen = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self._paths: list[Path] = []
        self._snapshot: ProfileSnapshot | None = None
        self._groups: list[RuleGroup] = []
        self._report = Report()
        self._is_stale = False
        self._stop = threading.Event()
        self.runner = BackgroundRunner(self)
        self.summary, self.notes = plain_label(), plain_label(tone="muted")
        self.tree = QTreeWidget()
        self.tree.setHeaderHidden(True)
        self.tree.setWordWrap(True)
        self.tree.setItemDelegate(_WrappingDelegate(self.tree))
        self.tree.setAccessibleName("Findings by rule")
        self.tree.setTextElideMode(Qt.TextElideMode.ElideNone)
        self.tree.setVerticalScrollMode(QTreeWidget.ScrollMode.ScrollPerPixel)
        self.tree.header().sectionResized.connect(self.tree.scheduleDelayedItemsLayout)
        self.tree.itemExpanded.connect(self._fill)
        self.tree.itemActivated.connect(self._activate)
        choose, self._again, self._cancel = (
            QPushButton("Choose Files…"),
            QPushButton("Check Again"),
            QPushButton("Cancel"),
        )
        choose.clicked.connect(self._choose)
        self._again.clicked.connect(self._run)
        self._cancel.clicked.connect(self._cancelled)
        self._progress = QProgressBar(maximum=0, textVisible=False)
        self.saver, self.saved, menu = QPushButton("Save"), plain_label(), QMenu(self)
        menu.addAction("Save Report…", self._save_report)
        menu.addAction("Save Records as RDF…", self._save_as_rdf)
        self.saver.setMenu(menu)
        self.reading = ReadOptionsBox()
        self.reading.changed.connect(self._run)
        self._unmatched: list[UnmatchedColumn] = []
        self._all_notes = ""
        self.more_notes = QPushButton("All Notes…")
        self.more_notes.clicked.connect(lambda: show_notes(self, self._all_notes))
        self.assigner = QPushButton()
        self.assigner.clicked.connect(self._assign)
        buttons = QHBoxLayout()
        for button in (choose, self._again, self.saver, self._cancel):
            buttons.addWidget(button)
        buttons.addStretch(1)
        layout = column(self, GAP)
        layout.setContentsMargins(MARGIN, MARGIN, MARGIN, MARGIN)
        layout.addWidget(self.summary)
        layout.addLayout(buttons)
        layout.addWidget(self.assigner, alignment=Qt.AlignmentFlag.AlignLeft)
        layout.addWidget(self.saved)
        layout.addWidget(self._progress)
        layout.addWidget(self.tree, 1)
        layout.addWidget(self.notes)
        layout.addWidget(self.more_notes, alignment=Qt.AlignmentFlag.AlignLeft)
        layout.addWidget(self.reading)
        self._say(_INVITATION, "muted")
        self.runner.busy_changed.connect(self._show_busy)
        self._show_busy(False)

    def check(self, paths: Sequence[Path]) -> None:
        self._paths = list(paths)
        self.reading.folder = self._paths[0].parent if self._paths else Path()
        self._run()

    def follow(self, snapshot: ProfileSnapshot | None) -> None:
        """Check the files again, against a changed profile, once somebody is looking."""
        if snapshot is not self._snapshot:
            self._snapshot, self._is_stale = snapshot, True
            if self.isVisible() or self.tree.topLevelItemCount() == 0:
                self._run()

    def showEvent(self, event: object) -> None:
        if self._is_stale:
            self._run()

    def stop(self) -> None:
        self._stop.set()
        self.runner.cancel()

    def _choose(self) -> None:
        if names := QFileDialog.getOpenFileNames(self, "Check Records")[0]:
            self.check([Path(name) for name in names])

    def _run(self) -> None:
        self.stop()
        snapshot, paths, self._is_stale = self._snapshot, self._paths, False
        if not paths:
            return
        if snapshot is None:
            self._say("Choose a profile to check these files against.", "muted")
            return
        try:
            self.reading.reload()
        except ScartError as error:
            self._say(str(error))
            return
        self._stop = stop = threading.Event()
        options = self.reading.options()

        def work() -> tuple[Report, list[RuleGroup], str, list[UnmatchedColumn]]:
            from vocab.records.crosswalks.assignments import unmatched_in_files
            from vocab.reports.grouping import by_rule
            from vocab.validation.batch import validate_files

            report = validate_files(
                snapshot.document,
                paths,
                profiles=[snapshot.form.profile],
                languages=snapshot.languages,
                lookup=snapshot.lookup,
                options=options,
                cancelled=stop.is_set,
            )
            unmatched = unmatched_in_files(paths, snapshot.document, snapshot.form.profile, options)
            return report, by_rule(report.findings), summarise(report.findings), unmatched

        self._say(f"Checking {self._names()}…", "muted")
        self.runner.start(work, lambda outcome: self._show(*outcome), self._say)

    def _assign(self) -> None:
        from vocab.records.crosswalks.assignments import with_assignments

        dialog = AssignColumnsDialog(self, self._unmatched)
        if dialog.run():
            try:
                self.reading.use(with_assignments(self.reading.crosswalk, dialog.assignments()))
            except ScartError as error:
                self._say(str(error))

    def _save_report(self) -> None:
        self._save(lambda document: save_report(self, self._report, document, self._paths))

    def _save_as_rdf(self) -> None:
        self._save(lambda document: save_as_rdf(self, document, self._paths, self.reading.options()))

    def _save(self, save: Callable[[Document], str]) -> None:
        try:
            said, tone = save(self._snapshot.document) if self._snapshot else "", "muted"
        except ScartError as error:
            said, tone = "" if isinstance(error, CancelledError) else str(error), "error"
        self.saved.setText(said)
        self.saved.setVisible(bool(said))
        set_tone(self.saved, tone)

    def _names(self) -> str:
        return listing((path.name for path in self._paths), most=2)

    def _cancelled(self) -> None:
        self.stop()
        self._say("The check was cancelled.", "muted")

    def _show_busy(self, busy: bool) -> None:
        self._progress.setVisible(busy)
        self._cancel.setVisible(busy)
        self._again.setVisible(bool(self._paths) and not busy)

    def _say(self, text: str, tone: str = "error") -> None:
        self.tree.clear()
        for each in (self.notes, self.more_notes, self.saver, self.saved, self.assigner):
            each.hide()
        self.summary.setText(text)
        set_tone(self.summary, tone)

    def _show(
        self, report: Report, groups: list[RuleGroup], summary: str, unmatched: list[UnmatchedColumn]
    ) -> None:
        from vocab.reports.grouping import gap_lines, gap_summary

        if report.checked or report.findings:
            text = (
                f"{count(report.records, 'record')} checked in {self._names()}: {summary or 'no problems'}."
            )
            tone = tone_of([group.findings[0] for group in groups]) if groups else "good"
            self._say(f"{text} {gap_summary(report)}".strip(), tone)
        else:
            self._say(f"Nothing was checked: the profile applies to nothing in {self._names()}.", "warning")
        self._report, self._groups = report, groups[:_MOST_RULES]
        self.saver.show()
        self._unmatched = unmatched
        self.assigner.setText(f"Assign {count(len(unmatched), 'Unmatched Column')}…")
        self.assigner.setVisible(bool(unmatched))
        for group in self._groups:
            item = QTreeWidgetItem(self.tree, [group.summary])
            item.setIcon(0, icon(group.severity.value))
            item.setChildIndicatorPolicy(QTreeWidgetItem.ChildIndicatorPolicy.ShowIndicator)
        notes = [*gap_lines(report), *report.other_notes]
        self._all_notes = "\n".join(notes)
        notes = [textwrap.shorten(each, _LONGEST_NOTE, placeholder=" …") for each in notes[:_MOST_NOTES]]
        self.more_notes.setVisible("\n".join(notes) != self._all_notes)
        notes += [f"{count(len(groups) - _MOST_RULES, 'more rule')}."] * (len(groups) > _MOST_RULES)
        self.notes.setText("\n".join(notes))
        self.notes.setVisible(bool(notes))
        if first := self.tree.topLevelItem(0):
            first.setExpanded(len(groups[0].findings) <= 10)

    def _fill(self, item: QTreeWidgetItem) -> None:
        if item.childCount():
            return
        findings = self._groups[self.tree.indexOfTopLevelItem(item)].findings
        for finding in findings[:_MOST_FINDINGS]:
            child = QTreeWidgetItem(item, [f"{_where(finding)}\n{finding.message}"])
            child.setToolTip(0, plain_tip(f"{finding.file}\nDouble-click to open this record in the form."))
        if len(findings) > _MOST_FINDINGS:
            QTreeWidgetItem(item, [f"And {len(findings) - _MOST_FINDINGS:,} more."]).setDisabled(True)

    def _activate(self, item: QTreeWidgetItem) -> None:
        if group := item.parent():
            self.chosen.emit(
                self._groups[self.tree.indexOfTopLevelItem(group)].findings[group.indexOfChild(item)]
            )


def _where(finding: Finding) -> str:
    name = finding.record_label or ("" if finding.record.startswith("_:") else finding.record)
    return " · ".join(
        filter(
            None, (name, Path(finding.file).name, f"row {finding.row}" if finding.row else "", finding.place)
        )
    )
