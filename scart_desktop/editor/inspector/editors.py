"""Widgets that each edit one field of an item. They commit when the user leaves them or presses Enter."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any

from PySide6.QtCore import QRect, QSize, Qt, Signal
from PySide6.QtGui import QFocusEvent, QKeyEvent, QResizeEvent, QWheelEvent
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QLineEdit,
    QPlainTextEdit,
    QSizePolicy,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from scart_desktop.editor.search.sources import Sources
from scart_desktop.editor.session.session import Session
from scart_desktop.editor.widgets.theme import GAP, TIGHT
from vocab.editing.field_input import read_count
from vocab.editing.fields import EditError
from vocab.model import Item, Usage


class Editor(QWidget):
    #: The field's new value.
    edited = Signal(object)
    #: Why what was typed cannot be taken.
    refused = Signal(str)

    item: Item

    def __init__(self, session: Session, sources: Sources, name: str, label: str) -> None:
        super().__init__()
        self.session, self.sources, self.name, self.label = session, sources, name, label
        self.column = QVBoxLayout(self)
        self.column.setContentsMargins(0, 0, 0, 0)
        self.column.setSpacing(TIGHT)
        #: A button to stand beside the field's label.
        self.accessory: QToolButton | None = None

    @property
    def value(self) -> Any:
        return getattr(self.item, self.name)

    def load(self, item: Item) -> None:
        """Show an item. What is being typed stays, unless the field itself has changed meanwhile."""
        before: Item | None = getattr(self, "item", None)
        self.item = item
        if (
            before is None
            or (before.iri, before.borrowed) != (item.iri, item.borrowed)
            or getattr(before, self.name) != self.value
        ):
            self.refresh()

    def refresh(self) -> None:
        raise NotImplementedError

    def hold(self, widget: QWidget) -> None:
        widget.setAccessibleName(self.label)
        self.column.addWidget(widget)
        self.setFocusProxy(widget)


class LineEntry(QLineEdit):
    committed = Signal()

    def __init__(self) -> None:
        super().__init__(maxLength=1 << 30)
        self.editingFinished.connect(self._finish)

    def show_text(self, text: str) -> None:
        if text != self.text():
            self.setText(text)
            self.setCursorPosition(0)
        self.setModified(False)

    def _finish(self) -> None:
        if self.isModified():
            self.setModified(False)
            self.committed.emit()


class MultilineEntry(QPlainTextEdit):
    """Grows with its text, within bounds. Ctrl+Enter commits."""

    committed = Signal()

    def __init__(self) -> None:
        super().__init__(tabChangesFocus=True)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self.textChanged.connect(self.updateGeometry)

    def text(self) -> str:
        return self.toPlainText()

    def show_text(self, text: str) -> None:
        if text != self.text():
            self.setPlainText(text)
        self.document().setModified(False)

    def setReadOnly(self, is_read_only: bool) -> None:
        if is_read_only != self.isReadOnly():
            super().setReadOnly(is_read_only)
            self.style().polish(self)

    def setPlaceholderText(self, text: str) -> None:
        super().setPlaceholderText(text)
        # Qt does not repaint when one placeholder replaces another.
        self.viewport().update()

    def sizeHint(self) -> QSize:
        metrics, room = self.fontMetrics(), QRect(0, 0, self.width() - 2 * GAP, 0)
        height = metrics.boundingRect(room, Qt.TextFlag.TextWordWrap, self.text()[:2000]).height()
        line = metrics.lineSpacing()
        return QSize(100, min(max(height, 2 * line), 8 * line) + 2 * GAP)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self.updateGeometry()

    def minimumSizeHint(self) -> QSize:
        return self.sizeHint()

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        if event.reason() != Qt.FocusReason.PopupFocusReason or not self.underMouse():
            self._finish()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Return and event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            self._finish()
        else:
            super().keyPressEvent(event)

    def _finish(self) -> None:
        if self.document().isModified():
            self.document().setModified(False)
            self.committed.emit()


class TypedEditor(Editor):
    """A field that is shown as text and read back from it."""

    def __init__(
        self,
        *context: Any,
        read: Callable[[str, Editor], Any],
        show: Callable[[Any, Editor], str],
        example: str = "",
        is_long: bool = False,
    ) -> None:
        super().__init__(*context)
        self._read, self._show = read, show
        self.entry = MultilineEntry() if is_long else LineEntry()
        self.entry.setPlaceholderText(example)
        self.entry.committed.connect(self._commit)
        self.hold(self.entry)

    def refresh(self) -> None:
        self.entry.show_text("" if self.value is None else self._show(self.value, self))
        self.entry.setReadOnly(self.item.borrowed)

    def _commit(self) -> None:
        try:
            self.edited.emit(self._read(self.entry.text(), self))
        except EditError as error:
            self.refused.emit(str(error))


class LeastEditor(TypedEditor):
    """The fewest values. While it is blank, it shows what the obligation implies."""

    def __init__(self, *context: Any) -> None:
        super().__init__(*context, read=lambda text, _: read_count(text), show=lambda least, _: str(least))

    def load(self, item: Item) -> None:
        super().load(item)
        self.entry.setPlaceholderText(str(item.least) if isinstance(item, Usage) else "")


class _Choices(QComboBox):
    def wheelEvent(self, event: QWheelEvent) -> None:
        # Scrolling through the inspector must not change whatever passes under the pointer.
        event.ignore()


class ChoiceEditor(Editor):
    def __init__(self, *context: Any, choices: Callable[[Editor], Mapping[Any, str]]) -> None:
        super().__init__(*context)
        self._choices = choices
        self._values: list[Any] = []
        self.box = _Choices(minimumContentsLength=6)
        self.box.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.box.activated.connect(self._commit)
        self.hold(self.box)

    def load(self, item: Item) -> None:
        self.item = item
        self.refresh()

    def refresh(self) -> None:
        choices = self._choices(self)
        self._values = list(choices)
        self.box.clear()
        self.box.addItems(list(choices.values()))
        self.box.setCurrentIndex(self._values.index(self.value) if self.value in choices else -1)
        self.box.setEnabled(not self.item.borrowed)

    def _commit(self, place: int) -> None:
        self.edited.emit(self._values[place])


class FlagEditor(Editor):
    def __init__(self, *context: Any) -> None:
        super().__init__(*context)
        self.box = QCheckBox(self.label)
        self.box.clicked.connect(self._commit)
        self.hold(self.box)

    def refresh(self) -> None:
        self.box.setChecked(self.value)
        self.box.setEnabled(not self.item.borrowed)

    def _commit(self) -> None:
        self.edited.emit(self.box.isChecked())
