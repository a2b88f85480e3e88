"""The control for one value. Each changes its `term` only when the user touches it."""

from __future__ import annotations

from collections.abc import Callable

from PySide6.QtCore import QDate, QEvent, QModelIndex, QObject, QStringListModel, Qt, Signal
from PySide6.QtGui import QAction, QKeyEvent, QWheelEvent
from PySide6.QtWidgets import (
    QCalendarWidget,
    QComboBox,
    QCompleter,
    QHBoxLayout,
    QLineEdit,
    QMenu,
    QPlainTextEdit,
    QToolButton,
    QWidget,
    QWidgetAction,
)

from scart_desktop.editor.records.record_session import RecordSession
from scart_desktop.editor.widgets.background import BackgroundRunner
from scart_desktop.editor.widgets.icons import icon
from scart_desktop.editor.widgets.theme import TIGHT, plain_tip
from vocab.forms.fields import Choice, Control, Field
from vocab.forms.values import first_language, language_of, term_for, text_for
from vocab.rdf.terms import Term, is_iri, text_of

_LONGEST_LINE = 2000
_LANGUAGES = ("ar", "de", "en", "es", "fr", "hi", "it", "ja", "la", "nl", "pl", "pt", "ru", "sv", "zh")


def tool_button(picture: str, name: str, act: Callable[[], object]) -> QToolButton:
    button = QToolButton(autoRaise=True)
    button.setIcon(icon(picture))
    button.setAccessibleName(name)
    button.setToolTip(plain_tip(name))
    button.clicked.connect(lambda: act())
    return button


class Input(QWidget):
    changed = Signal()

    def __init__(self, session: RecordSession, field: Field, term: Term | None) -> None:
        super().__init__()
        self.term = term
        self._session, self._field, self._as_read = session, field, term
        self._row = QHBoxLayout(self)
        self._row.setContentsMargins(0, 0, 0, 0)
        self._row.setSpacing(TIGHT)

    def _hold(self, control: QWidget) -> None:
        control.setAccessibleName(self._field.label)
        control.setAccessibleDescription(self._field.help)
        self._row.addWidget(control, 1)
        self.setFocusProxy(control)

    def _set_term(self, term: Term | None) -> None:
        self.term = term
        self.changed.emit()


def input_for(session: RecordSession, field: Field, term: Term | None) -> Input:
    if field.control is Control.LIST:
        return ListInput(session, field, term)
    if field.control is Control.SEARCH:
        return SearchInput(session, field, term)
    return TextInput(session, field, term)


class _NoWheelComboBox(QComboBox):
    """Scrolling the form past it must not change its value."""

    def __init__(self) -> None:
        super().__init__()
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()


class TextInput(Input):
    def __init__(self, session: RecordSession, field: Field, term: Term | None) -> None:
        super().__init__(session, field, term)
        text = text_for(field, term)
        self.editor: QLineEdit | QPlainTextEdit
        if field.control is Control.PARAGRAPH or "\n" in text or len(text) > _LONGEST_LINE:
            self.editor = QPlainTextEdit(text, tabChangesFocus=True)
            self.editor.setFixedHeight(self.fontMetrics().lineSpacing() * 4 + 2 * TIGHT)
        else:
            self.editor = QLineEdit(text)
            self.editor.setCursorPosition(0)
        wants_link = field.control in (Control.LINK, Control.NESTED)
        example = f"such as {field.example}" if field.example else ""
        self.editor.setPlaceholderText((field.example or "https://…") if wants_link else example)
        self.editor.textChanged.connect(self._typed)
        self._hold(self.editor)
        self.language: QComboBox | None = None
        if language_of(term) or (field.takes_language and not is_iri(term)):
            self._add_language()
        if field.control is Control.DATE:
            self._row.addWidget(tool_button("calendar", f"Pick a day for {field.label}", self._pick_day))

    def _add_language(self) -> None:
        field, snapshot = self._field, self._session.snapshot
        self.language = box = _NoWheelComboBox()
        box.setEditable(True)
        box.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
        box.addItems(field.languages or _LANGUAGES)
        fresh = first_language(field, snapshot.languages if snapshot else ())
        box.setEditText(fresh if self.term is None else language_of(self.term))
        box.setFixedWidth(self.fontMetrics().horizontalAdvance("lang.") + 36)
        box.setAccessibleName(f"Language of {field.label}")
        box.setToolTip("The language of this text, as a tag such as en or pt-BR")
        if line := box.lineEdit():
            line.setPlaceholderText("lang.")
        box.editTextChanged.connect(self._typed)
        self._row.addWidget(box, 0, Qt.AlignmentFlag.AlignTop)

    def _text(self) -> str:
        if isinstance(self.editor, QLineEdit):
            return self.editor.text()
        # `toPlainText` would turn no-break spaces into plain ones.
        return self.editor.document().toRawText().replace("\u2029", "\n").replace("\u2028", "\n")

    def _typed(self) -> None:
        language = self.language.currentText() if self.language else ""
        term = term_for(self._field, self._text(), language, self._as_read)
        if term is not None and self._as_read is None:
            self._session.typed.add(term)
        self._set_term(term)

    def _pick_day(self) -> None:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        calendar, holder = QCalendarWidget(), QWidgetAction(menu)
        calendar.setSelectedDate(QDate.fromString(self._text()[:10], Qt.DateFormat.ISODate))
        for signal in (calendar.clicked, calendar.activated):
            signal.connect(self._set_day)
            signal.connect(menu.close)
        holder.setDefaultWidget(calendar)
        menu.addAction(holder)
        menu.popup(self.mapToGlobal(self.rect().bottomLeft()))
        calendar.setFocus()

    def _set_day(self, day: QDate) -> None:
        put = self.editor.setText if isinstance(self.editor, QLineEdit) else self.editor.setPlainText
        put(day.toString(Qt.DateFormat.ISODate))


class ListInput(Input):
    def __init__(self, session: RecordSession, field: Field, term: Term | None) -> None:
        super().__init__(session, field, term)
        choices = list(field.choices)
        if term is not None and all(choice.term != term for choice in choices):
            choices.append(Choice(term, session.snapshot.label(term) if session.snapshot else text_of(term)))
        self._terms = [None, *(choice.term for choice in choices)]
        self.editor = _NoWheelComboBox()
        self.editor.addItems(["", *(choice.caption for choice in choices)])
        self.editor.setCurrentIndex(self._terms.index(term))
        self.editor.currentIndexChanged.connect(self._picked)
        self._hold(self.editor)

    def _picked(self, index: int) -> None:
        self._set_term(self._terms[index])


class SearchInput(Input):
    """A line that searches a scheme as one types. Text that names no value is kept, to be explained."""

    def __init__(self, session: RecordSession, field: Field, term: Term | None) -> None:
        super().__init__(session, field, term)
        self.editor = QLineEdit(session.snapshot.label(term) if session.snapshot and term is not None else "")
        self.editor.setPlaceholderText("Type to search")
        self.editor.setCursorPosition(0)
        browse = QAction(icon("search"), f"Show values for {field.label}".replace("&", "&&"), self)
        browse.triggered.connect(self._browse)
        self.editor.addAction(browse, QLineEdit.ActionPosition.TrailingPosition)
        self.editor.textEdited.connect(self._typed)
        self.editor.installEventFilter(self)
        self._hold(self.editor)
        self.choices: list[Choice] = []
        self._captions = QStringListModel(self)
        self.completer = QCompleter(self._captions, self)
        self.completer.setCompletionMode(QCompleter.CompletionMode.UnfilteredPopupCompletion)
        self.completer.setWidget(self.editor)
        self.completer.activated[QModelIndex].connect(self._picked)  # type: ignore[index]
        self._runner = BackgroundRunner(self)
        self._query: str | None = None

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        is_press = isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress
        if is_press and isinstance(event, QKeyEvent) and event.key() == Qt.Key.Key_Down:
            self._browse()
        return False

    def _browse(self) -> None:
        self.editor.setFocus()
        self._search(self.editor.text())

    def _typed(self, text: str) -> None:
        self._set_term(term_for(self._field, text))
        self._search(text)

    def _search(self, query: str) -> None:
        """One search runs at a time, so that fast typing does not index a large scheme many times over."""
        self._query, snapshot, field = query, self._session.snapshot, self._field
        if snapshot and not self._runner.busy:
            self._runner.start(
                lambda: snapshot.search(query, field), lambda found: self._found(query, *found), self._failed
            )

    def _failed(self, reason: str) -> None:
        self.editor.setToolTip(plain_tip(reason))

    def _found(self, query: str, choices: list[Choice], named: Choice | None) -> None:
        if self._query != query:
            if self._query is not None:
                self._search(self._query)
            return
        if named and self.editor.isModified():
            self._set_term(named.term)
        self.choices = choices
        self._captions.setStringList([choice.caption for choice in choices])
        if self.editor.hasFocus():
            self.completer.complete()

    def _picked(self, index: QModelIndex) -> None:
        choice, self._query = self.choices[index.row()], None
        self.editor.setText(choice.label)
        self._set_term(choice.term)
