"""A section of the inspector: labelled editors for one item, with its problems beside them."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QDragEnterEvent, QDragLeaveEvent, QDropEvent
from PySide6.QtWidgets import QGridLayout, QHBoxLayout, QSizePolicy, QToolButton, QVBoxLayout, QWidget

from scart_desktop.editor.inspector.editors import FlagEditor
from scart_desktop.editor.inspector.fields import Field, Section
from scart_desktop.editor.problems.panel import field_of
from scart_desktop.editor.search.sources import Sources
from scart_desktop.editor.session.session import Session
from scart_desktop.editor.widgets.icons import icon
from scart_desktop.editor.widgets.theme import GAP, TIGHT, plain_label, set_tone
from vocab.editing.fields import EditError, set_fields
from vocab.findings import Finding
from vocab.model import Item, Obligation, Severity, Text, Usage
from vocab.wording import quoted


class FieldBox(QWidget):
    def __init__(self, session: Session, sources: Sources, field: Field) -> None:
        super().__init__()
        self._session, self._field = session, field
        self._refusal: tuple[str, str] | None = None
        self.editor = field.editor(session, sources, field.name, field.label)
        self.note = plain_label(tone="error")
        layout, head = QVBoxLayout(self), QHBoxLayout()
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(TIGHT - 2)
        if not isinstance(self.editor, FlagEditor):
            caption = plain_label(field.label, "muted", wrap=False)
            caption.setBuddy(self.editor)
            head.addWidget(caption, 1)
        if self.editor.accessory:
            head.addWidget(self.editor.accessory)
        layout.addLayout(head)
        layout.addWidget(self.editor)
        layout.addWidget(self.note)
        self.note.hide()
        self.setToolTip(field.help)
        self.editor.setAccessibleDescription(field.help)
        self.editor.edited.connect(self._commit)
        self.editor.refused.connect(self._refuse)
        # A drop on the caption counts as one on the editor.
        self.setAcceptDrops(self.editor.acceptDrops())

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        self.editor.dragEnterEvent(event)

    def dragLeaveEvent(self, event: QDragLeaveEvent) -> None:
        self.editor.dragLeaveEvent(event)

    def dropEvent(self, event: QDropEvent) -> None:
        self.editor.dropEvent(event)

    def load(self, item: Item, problems: Sequence[Finding]) -> None:
        self.editor.load(item)
        if self._refusal and self._refusal[0] != item.iri:
            self._refusal = None
        found = [each for each in problems if field_of(item, each) == self._field.name]
        is_grave = self._refusal or any(each.severity is Severity.ERROR for each in found)
        self._say(
            self._refusal[1] if self._refusal else "\n".join(each.message for each in found), bool(is_grave)
        )
        if isinstance(item, Usage) and self._field.name == "condition":
            self.setHidden(item.obligation is not Obligation.CONDITIONAL and not item.condition)
            if item.condition and not (item.required_if or self.note.text()):
                self._say("Words are not checked. To have it checked, add a rule below.", False)

    def _say(self, message: str, is_grave: bool) -> None:
        self.note.setText(message)
        self.note.setVisible(bool(message))
        set_tone(self.note, "error" if is_grave else "warning")

    def _refuse(self, reason: str) -> None:
        self._refusal = self.editor.item.iri, reason
        self._say(reason, True)

    def _commit(self, value: Any) -> None:
        item, self._refusal = self.editor.item, None
        self._say("", False)
        try:
            name, is_text = self._field.name, isinstance(value, Text)
            change = self._session.retext(item, name, value) if is_text else set_fields(item, **{name: value})
        except EditError as error:
            self._refuse(str(error))
        else:
            self._session.edit(f"Edit {quoted(self._session.label(item), 40)}: {self._field.label}", change)


class SectionBox(QWidget):
    """Its editors are made when it is first opened, which keeps the first selection quick."""

    def __init__(self, session: Session, sources: Sources, section: Section) -> None:
        super().__init__()
        self.section = section
        self.boxes: dict[str, FieldBox] = {}
        self._make_box = partial(FieldBox, session, sources)
        self._shown: tuple[Item, Sequence[Finding]] | None = None
        self._body = QWidget()
        self._toggle = QToolButton()
        self._toggle.setText(section.title)
        self._toggle.setCheckable(True)
        self._toggle.setObjectName("section")
        self._toggle.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self._toggle.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self._toggle.setChecked(section.starts_open or not section.title)
        self._toggle.toggled.connect(self._refresh)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(TIGHT)
        layout.addWidget(self._toggle)
        layout.addWidget(self._body)
        self._toggle.setVisible(bool(section.title))

    def load(self, item: Item, problems: Sequence[Finding]) -> None:
        self._shown = item, problems
        self._refresh()

    def open_at(self, name: str) -> FieldBox | None:
        if any(field.name == name for field in self.section.fields):
            self._toggle.setChecked(True)
        return self.boxes.get(name)

    def _refresh(self) -> None:
        is_open = self._toggle.isChecked()
        self._toggle.setIcon(icon("unfolded" if is_open else "folded"))
        if is_open and self._shown:
            if not self.boxes:
                self._build()
            for box in self.boxes.values():
                box.load(*self._shown)
        self._body.setVisible(is_open)

    def _build(self) -> None:
        grid, cell = QGridLayout(self._body), 0
        grid.setContentsMargins(0, 0, 0, GAP)
        grid.setSpacing(GAP)
        for field in self.section.fields:
            box = self.boxes[field.name] = self._make_box(field)
            width = 1 if field.is_narrow else 2
            grid.addWidget(box, cell // 2, cell % 2, 1, width, Qt.AlignmentFlag.AlignTop)
            cell += width
