"""The list of a document's problems. A click goes to the field."""

from __future__ import annotations

from functools import partial
from itertools import islice

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QContextMenuEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QFrame, QListWidget, QListWidgetItem, QMenu

from scart_desktop.editor.problems.watcher import ProblemWatcher
from scart_desktop.editor.session.session import Session
from scart_desktop.editor.widgets.icons import icon
from scart_desktop.editor.widgets.theme import GAP, TIGHT, colour, plain_tip
from vocab.findings import Finding
from vocab.model import Item, Severity
from vocab.model.mapping import field_for
from vocab.wording import count

_MOST_SHOWN = 300


def summary(watcher: ProblemWatcher) -> tuple[str, str]:
    """A few words on the state of the check, and the name of their icon."""
    errors, warnings = watcher.count(Severity.ERROR), watcher.count(Severity.WARNING)
    counts = [count(number, noun) for number, noun in ((errors, "error"), (warnings, "warning")) if number]
    if watcher.failure:
        return "Not checked", "error"
    if counts:
        return ", ".join(counts), "error" if errors else "warning"
    return ("Checking…", "info") if watcher.busy else ("No problems", "good")


def field_of(item: Item, finding: Finding) -> str:
    return field_for(type(item), finding.property) or ""


def go_to(session: Session, finding: Finding) -> None:
    """Of items that share an IRI, the one that has the field."""
    for item in sorted(session.document.find(finding.record), key=lambda item: not field_of(item, finding))[
        :1
    ]:
        session.reveal(item, field_of(item, finding) or "label")


class ProblemList(QListWidget):
    def __init__(self, session: Session, watcher: ProblemWatcher) -> None:
        super().__init__()
        self.findings: list[Finding] = []
        self._session, self._watcher = session, watcher
        self.setAccessibleName("Problems")
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setWordWrap(True)
        self.setResizeMode(QListWidget.ResizeMode.Adjust)
        self.setSpacing(TIGHT // 2)
        self.setIconSize(QSize(16, 16))
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setViewportMargins(GAP, TIGHT, 0, 0)
        self.setAutoFillBackground(True)
        self.setBackgroundRole(self.viewport().backgroundRole())
        self.menu = QMenu(self)
        self.itemClicked.connect(self._go_to)
        self.itemActivated.connect(self._go_to)
        watcher.changed.connect(self._refresh)

    def sizeHint(self) -> QSize:
        return QSize(400, 84)

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if not self.findings:
            words = "Checking…" if self._watcher.busy else "No problems. This document can be published."
            with QPainter(self.viewport()) as painter:
                painter.setPen(colour("muted"))
                painter.drawText(
                    self.viewport().rect(), Qt.AlignmentFlag.AlignCenter, self._watcher.failure or words
                )

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        """Only its author can tell that some of what an import left out has been made good."""
        from vocab.shacl.import_flaws import forget_flaw

        row = self.currentRow()
        if 0 <= row < len(self.findings) and (
            change := forget_flaw(self._session.document, self.findings[row].message)
        ):
            self.menu.clear()
            self.menu.addAction("Mark as &Mended", partial(self._session.edit, "Mark as Mended", change))
            self.menu.popup(event.globalPos())

    def _refresh(self) -> None:
        problems = self._watcher.problems
        ordered = (
            each
            for level in Severity
            for found in problems.values()
            for each in found
            if each.severity is level
        )
        findings = sorted(
            islice(ordered, _MOST_SHOWN),
            key=lambda each: (each.severity is not Severity.ERROR, each.record, each.message),
        )
        self.viewport().update()
        if findings == self.findings:
            return
        self.findings, place = findings, self.verticalScrollBar().value()
        self.clear()
        for finding in findings:
            name = finding.record_label
            text = finding.message if not name or name in finding.message else f"{name}: {finding.message}"
            entry = QListWidgetItem(icon(finding.severity.value), text, self)
            entry.setToolTip(plain_tip(text))
        if len(findings) == _MOST_SHOWN:
            self.addItem("More are listed as these are mended.")
        self.verticalScrollBar().setValue(place)

    def _go_to(self, entry: QListWidgetItem) -> None:
        for finding in self.findings[self.row(entry) :][:1]:
            go_to(self._session, finding)
