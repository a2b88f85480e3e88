"""The list of search hits, and the details of the selected one."""

from __future__ import annotations

from collections.abc import Sequence
from html import escape

from PySide6.QtCore import QEvent, QItemSelectionModel, QRect, QSize, Qt, Signal
from PySide6.QtGui import QFont, QFontMetrics, QKeyEvent, QKeySequence, QPainter, QPaintEvent
from PySide6.QtWidgets import (
    QAbstractItemView,
    QApplication,
    QFrame,
    QLineEdit,
    QListView,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTextBrowser,
)

from scart_desktop.editor.outline.model import Index
from scart_desktop.editor.search.model import SearchModel, SourcedHit
from scart_desktop.editor.session.mime_data import DragPayload, mime_data, start_drag
from scart_desktop.editor.session.session import Session
from scart_desktop.editor.widgets.background import BackgroundRunner
from scart_desktop.editor.widgets.icons import icon
from scart_desktop.editor.widgets.theme import GAP, MARGIN, TIGHT, WIDE, colour
from vocab.editing.drop_plan import NOUNS
from vocab.rdf.namespaces import compact
from vocab.registry import Hit, Use
from vocab.wording import count, listing

_MOST_USES = 30


class HitList(QListView):
    #: Enter or a double click.
    chosen = Signal()

    def __init__(self, search_model: SearchModel) -> None:
        super().__init__()
        self.search_model = search_model
        #: Shown while the list is empty.
        self.invitation = ""
        self._kept: set[tuple[str, str]] = set()
        self.setModel(search_model)
        self.setItemDelegate(_HitDelegate(search_model, self))
        self.setAccessibleName("Search results")
        self.setUniformItemSizes(True)
        self.setSelectionMode(QAbstractItemView.SelectionMode.ExtendedSelection)
        self.setVerticalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.doubleClicked.connect(self.chosen)
        self.verticalScrollBar().valueChanged.connect(self._on_scrolled)
        search_model.modelAboutToBeReset.connect(self._keep_selection)
        search_model.modelReset.connect(self._restore_selection)
        search_model.status_changed.connect(self._on_status)

    def selected(self) -> list[int]:
        return sorted(index.row() for index in self.selectedIndexes())

    def current(self) -> SourcedHit | None:
        rows, row = self.selected(), self.currentIndex().row()
        return self.search_model.found[row if row in rows else rows[0]] if rows else None

    def payload(self) -> DragPayload | None:
        return self.search_model.payload(rows) if (rows := self.selected()) else None

    def startDrag(self, _actions: Qt.DropAction) -> None:
        if payload := self.payload():
            start_drag(self, payload)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.chosen.emit()
        elif event.matches(QKeySequence.StandardKey.Copy) and (payload := self.payload()):
            QApplication.clipboard().setMimeData(mime_data(payload, for_clipboard=True))
        else:
            super().keyPressEvent(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if not self.search_model.found:
            with QPainter(self.viewport()) as painter:
                painter.setPen(colour("muted"))
                area = self.viewport().rect().adjusted(WIDE, 2 * WIDE, -WIDE, 0)
                model = self.search_model
                text = f"{model.status}\n\n{model.advice}" if model.query else self.invitation
                painter.drawText(area, Qt.AlignmentFlag.AlignHCenter | Qt.TextFlag.TextWordWrap, text)

    def _on_status(self) -> None:
        # Typing on clears the selection, and may well give the same hits again.
        if self.search_model.found and not self.search_model.busy and not self.selected():
            self.setCurrentIndex(self.search_model.index(0))
        self.viewport().update()

    def _on_scrolled(self, value: int) -> None:
        if value and value == self.verticalScrollBar().maximum():
            self.search_model.show_more()

    def _keep_selection(self) -> None:
        self._kept = {
            (self.search_model.found[row].hit.kind, self.search_model.found[row].hit.iri)
            for row in self.selected()
        }

    def _restore_selection(self) -> None:
        """A slow registry's answer must not take away what the user has selected meanwhile."""
        rows = [
            row for row, (hit, _) in enumerate(self.search_model.found) if (hit.kind, hit.iri) in self._kept
        ]
        for row in reversed(rows or [0]):
            self.selectionModel().setCurrentIndex(
                self.search_model.index(row), QItemSelectionModel.SelectionFlag.Select
            )


class SearchField(QLineEdit):
    """Up and Down move through the hits while the typing goes on here."""

    def __init__(self, hits: HitList, placeholder: str) -> None:
        super().__init__(placeholderText=placeholder, clearButtonEnabled=True)
        self._hits = hits
        self.setAccessibleName(placeholder)
        self.addAction(icon("search"), QLineEdit.ActionPosition.LeadingPosition)
        self.textChanged.connect(hits.clearSelection)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Up, Qt.Key.Key_Down, Qt.Key.Key_PageUp, Qt.Key.Key_PageDown):
            self._hits.keyPressEvent(event)
        else:
            super().keyPressEvent(event)


def _short_name(hit: Hit) -> str:
    name = compact(hit.iri)
    return name if name != hit.iri and hit.kind in ("element", "class") else NOUNS[hit.kind]


class _HitDelegate(QStyledItemDelegate):
    def __init__(self, search_model: SearchModel, parent: QListView) -> None:
        super().__init__(parent)
        self._search_model = search_model

    def sizeHint(self, option: QStyleOptionViewItem, index: Index) -> QSize:
        return QSize(100, 3 * (option.fontMetrics.height() + 1) + 2 * GAP)

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        hit, area = self._search_model.found[index.row()].hit, option.rect
        if option.state & QStyle.StateFlag.State_Selected:
            painter.fillRect(area, colour("selection"))
        painter.fillRect(area.left(), area.bottom(), area.width(), 1, colour("window"))
        height = option.fontMetrics.height() + 1
        icon(hit.kind).paint(painter, QRect(area.left() + GAP + 2, area.top() + GAP, 16, height))
        line = QRect(area.left() + 2 * GAP + 18, area.top() + GAP, area.width() - 3 * GAP - 18, height)
        bold, small = QFont(option.font), QFont(option.font)
        bold.setBold(True)
        small.setPointSizeF(small.pointSizeF() * 0.92)
        painter.save()
        taken = _write(painter, line, hit.label, bold, "text")
        _write(painter, line.adjusted(taken + GAP, 0, 0, 0), _short_name(hit), small, "muted")
        line.translate(0, height)
        _write(painter, line, hit.definition or hit.part_of, option.font, "text")
        line.translate(0, height)
        taken = _write(painter, line, f"Used by {hit.used_by:,}", small, "good") + GAP if hit.used_by else 0
        _write(painter, line.adjusted(taken, 0, 0, 0), hit.agency_name, small, "muted")
        painter.restore()


def _write(painter: QPainter, area: QRect, text: str, font: QFont, tone: str) -> int:
    metrics = QFontMetrics(font)
    shown = metrics.elidedText(text[:300], Qt.TextElideMode.ElideRight, area.width())
    painter.setFont(font)
    painter.setPen(colour(tone))
    painter.drawText(area, Qt.AlignmentFlag.AlignVCenter | Qt.TextFlag.TextSingleLine, shown)
    return metrics.horizontalAdvance(shown)


class HitDetails(QTextBrowser):
    """A hit's definition, agency and version, and who uses it how."""

    _shown: SourcedHit | None = None

    def __init__(self, hits: HitList, session: Session) -> None:
        super().__init__(openLinks=False)
        self._hits, self._session = hits, session
        self._runner = BackgroundRunner(self)
        self.setAccessibleName("About the selected result")
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.document().setDocumentMargin(MARGIN)
        hits.selectionModel().selectionChanged.connect(self._follow)
        hits.search_model.modelReset.connect(self._follow)

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange and self._shown:
            self._shown = None
            self._follow()

    def _follow(self) -> None:
        found = self._hits.current()
        if found == self._shown:
            return
        self._shown = found
        self._runner.cancel()
        self._write("")
        if found and found.hit.kind == "element":
            languages = [self._session.language]
            self._runner.start(
                lambda: found.source.catalogue().usages(found.hit.iri, languages),
                lambda uses: self._write(_uses(uses)),
                lambda reason: self._write(_paragraph(escape(reason))),
            )

    def _write(self, ending: str) -> None:
        if self._shown is None:
            self.clear()
            return
        hit, source = self._shown
        facts = (
            f"{NOUNS[hit.kind].capitalize()}{f' in {hit.part_of}' if hit.part_of else ''}",
            hit.agency_name,
            f"version {hit.version}" if hit.version else "",
            "starter copy" if hit.starter else "",
        )
        self.setHtml(
            _paragraph(f"<b>{escape(hit.label)}</b>")
            + _paragraph(escape(hit.definition[:3000]))
            + _paragraph(hit.why and f"<i>{escape(hit.why)}</i>")
            + _paragraph(_faint(" · ".join(filter(None, facts))))
            + ending
            + _paragraph(_faint(f"{hit.iri} ({source.name})"))
        )


def _uses(uses: Sequence[Use]) -> str:
    if not uses:
        return _paragraph("No profile uses it yet.")
    lines = [f"<b>Used by {count(len({use.profile.iri for use in uses}), 'profile')}</b>"]
    for use in uses[:_MOST_USES]:
        schemes = f", from {listing((each.label for each in use.schemes), 'or')}" if use.schemes else ""
        how = f'as "{use.label}", {use.obligation}{schemes}'
        lines.append(f"{escape(use.profile.label)} {_faint(f'({use.agency.label})')} {escape(how)}")
    return "".join(map(_paragraph, lines))


def _paragraph(markup: str) -> str:
    return f"<p style='margin:0 0 {TIGHT + 1}px 0'>{markup}</p>" if markup else ""


def _faint(text: str) -> str:
    return f"<span style='color:{colour('muted').name()}'>{escape(text)}</span>"
