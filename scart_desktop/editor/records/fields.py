"""A shape's fields as widgets, with nested descriptions that are built when they are opened."""

from __future__ import annotations

import re
import time
from collections.abc import Iterator, Sequence
from functools import partial

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import (
    QFrame,
    QHBoxLayout,
    QMenu,
    QPushButton,
    QSizePolicy,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from scart_desktop.editor.records.inputs import Input, input_for, tool_button
from scart_desktop.editor.records.record_session import RecordSession
from scart_desktop.editor.widgets.icons import icon
from scart_desktop.editor.widgets.theme import (
    GAP,
    MARGIN,
    TIGHT,
    heading,
    menu_text,
    plain_label,
    plain_tip,
    set_tone,
)
from vocab.findings import Finding
from vocab.forms.draft import FieldValue, RecordDraft
from vocab.forms.field_findings import summarise, unknown_link
from vocab.forms.fields import Control, Field, ShapeForm
from vocab.model import Obligation, Severity
from vocab.rdf.terms import Term, is_blank, is_iri
from vocab.wording import count

#: How many fields, and how many of a field's values, are built before the user asks for more.
FIELDS_AT_ONCE, VALUES_AT_ONCE = 60, 12
_SLICE_SECONDS = 0.012
_MOST_FINDINGS = 5
_LONG_WORD = re.compile(r"\S{22,}")


def column(parent: QWidget | None, spacing: int, left: int = 0) -> QVBoxLayout:
    layout = QVBoxLayout(parent) if parent else QVBoxLayout()
    layout.setContentsMargins(left, 0, 0, 0)
    layout.setSpacing(spacing)
    return layout


def breakable(text: str) -> str:
    """Lets a line end inside an address or other long word, which would else widen the whole form."""
    return _LONG_WORD.sub(lambda word: re.sub(r"[!-~]{8}", "\\g<0>\u200b", word[0]), text)


def tone_of(findings: Sequence[Finding]) -> str:
    severities = {finding.severity for finding in findings}
    return next((each.value for each in (Severity.ERROR, Severity.WARNING) if each in severities), "muted")


def _discard(widget: QWidget) -> None:
    widget.hide()
    widget.setParent(None)
    widget.deleteLater()


class FindingList(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.messages: list[tuple[str, str]] = []
        self._column = column(self, 0)
        self.hide()

    def show_findings(self, findings: Sequence[Finding]) -> None:
        messages = [(finding.message, tone_of([finding])) for finding in findings[:_MOST_FINDINGS]]
        if len(findings) > _MOST_FINDINGS:
            messages.append((f"And {len(findings) - _MOST_FINDINGS:,} more.", "muted"))
        if messages != self.messages:
            self.messages = messages
            while (item := self._column.takeAt(0)) and (label := item.widget()):
                _discard(label)
            for text, tone in messages:
                self._column.addWidget(plain_label(breakable(text), tone))
            self.setVisible(bool(messages))


class ShapeView(QWidget):
    """One node's fields. They are built a few at a time, and those that a profile edit spares are kept."""

    def __init__(self, session: RecordSession, draft: RecordDraft, path: tuple[str, ...]) -> None:
        super().__init__()
        self.draft, self.path = draft, path
        self.editors: dict[Field, FieldEditor] = {}
        self._session, self._most = session, FIELDS_AT_ONCE
        self._shape: ShapeForm | None = None
        self._extras: list[QWidget] = []
        self._column = column(self, MARGIN)
        self._steps: Iterator[None] = iter(())
        self._timer = QTimer(self, interval=1)
        self._timer.timeout.connect(self._build)

    @property
    def building(self) -> bool:
        return self._timer.isActive()

    def lay_out(self, shape: ShapeForm) -> None:
        self._shape, self._steps = shape, self._arrange(shape)
        self._timer.start()

    def _build(self) -> None:
        until = time.monotonic() + _SLICE_SECONDS
        for _ in self._steps:
            if time.monotonic() > until:
                return
        self._timer.stop()
        self._session.laid_out.emit()

    def _arrange(self, shape: ShapeForm) -> Iterator[None]:
        values = self.draft.values(self.path[-1], shape)
        visible = [field for field in shape.fields if not field.hidden]
        urgent = sorted(visible, key=lambda field: not (field.least or values[field.usage]))
        wanted = set(urgent[: self._most])
        for field, editor in list(self.editors.items()):
            if field not in wanted or set(editor.held) != set(values[field.usage]):
                _discard(self.editors.pop(field))
                yield
        while self._extras:
            _discard(self._extras.pop())
        place = 0
        for section in shape.sections:
            fields = [field for field in section.fields if field in wanted]
            if fields and section.headings:
                self._extras.append(heading(" › ".join(section.headings)))
                self._column.insertWidget(place, self._extras[-1])
                place += 1
            for field in fields:
                if field in self.editors:
                    self.editors[field].follow_profile()
                else:
                    self.editors[field] = FieldEditor(
                        self._session, self.draft, self.path, field, values[field.usage]
                    )
                if self._column.indexOf(self.editors[field]) != place:
                    self._column.removeWidget(self.editors[field])
                    self._column.insertWidget(place, self.editors[field])
                    # Now rather than later, so that its cost counts towards this slice.
                    self.editors[field].show()
                place += 1
                yield
        if len(visible) > len(wanted):
            more = QPushButton(f"Show more fields ({len(visible) - len(wanted):,} left)")
            more.clicked.connect(self._show_more)
            self._extras.append(more)
            self._column.addWidget(more)

    def _show_more(self) -> None:
        self._most += FIELDS_AT_ONCE
        if self._shape:
            self.lay_out(self._shape)


class FieldEditor(QWidget):
    """A field's label and help, a row for each value, and its findings."""

    def __init__(
        self,
        session: RecordSession,
        draft: RecordDraft,
        path: tuple[str, ...],
        field: Field,
        values: list[FieldValue],
    ) -> None:
        super().__init__()
        self.session, self.draft, self.path, self.field, self.held = session, draft, path, field, values
        self.rows: list[ValueRow] = []
        self._unshown = list(values)
        layout = column(self, TIGHT)
        self.adder = tool_button("add", f"Add a value to {field.label}", self._add)
        layout.addLayout(self._header())
        if text := field.help:
            short = text if len(text) < 200 else text[:180].rpartition(" ")[0] + " …"
            brief = plain_label(breakable(short), "muted")
            brief.setToolTip(plain_tip(text))
            layout.addWidget(brief)
        if field.rules:
            layout.addWidget(plain_label(breakable(" ".join(field.rules))))
        self._rows = column(None, TIGHT)
        layout.addLayout(self._rows)
        self._more = QPushButton(flat=True)
        self._more.clicked.connect(self._show_values)
        layout.addWidget(self._more)
        self.findings = FindingList()
        layout.addWidget(self.findings)
        self._unknown: list[str] = []
        self.remedy = QPushButton("Describe It Here" if field.shapes else "State Its Class")
        self.remedy.clicked.connect(self._describe_links)
        layout.addWidget(self.remedy, 0, Qt.AlignmentFlag.AlignLeft)
        self._show_values()
        session.checked.connect(self._show_findings)
        self._show_findings()

    def _header(self) -> QHBoxLayout:
        field, header = self.field, QHBoxLayout()
        title = heading(breakable(field.label), 1)
        # One line where there is room, with the obligation right after it.
        title.setMaximumWidth(title.fontMetrics().horizontalAdvance(title.text()) + TIGHT)
        header.addWidget(title, 1)
        if field.least or field.obligation is not Obligation.OPTIONAL:
            header.addWidget(
                plain_label("mandatory" if field.least else field.obligation.value, "muted", wrap=False)
            )
        header.addStretch()
        header.addWidget(self.adder)
        return header

    def follow_profile(self) -> None:
        for row in self.rows:
            row.follow_profile()

    def commit(self) -> None:
        values = [*(row.value for row in self.rows if row.value), *self._unshown]
        self.draft.replace(self.path[-1], self.held, values)
        for gone in set(self.held) - set(values):
            self.draft.forget_link(gone.term, self.field)
        self.held = values
        self.session.touch()

    def remove(self, row: ValueRow) -> None:
        self.rows.remove(row)
        _discard(row)
        self.commit()
        self._settle()
        (self.rows[-1] if self.rows else self.adder).setFocus()
        self.session.laid_out.emit()

    def _show_values(self) -> None:
        shown, self._unshown = self._unshown[:VALUES_AT_ONCE], self._unshown[VALUES_AT_ONCE:]
        for value in shown:
            self._append(value)
        self._settle()

    def _append(self, value: FieldValue | None) -> ValueRow:
        self.rows.append(row := ValueRow(self, value))
        self._rows.addWidget(row)
        row.setEnabled(not self.field.read_only)
        return row

    def _settle(self) -> None:
        field = self.field
        if not self.rows and field.control is not Control.NESTED:
            self._append(None)
        self._more.setText(f"Show {count(len(self._unshown), 'more value')}")
        self._more.setVisible(bool(self._unshown))
        self.adder.setVisible(field.has_room(len(self.rows) + len(self._unshown)))
        if field.control is Control.NESTED:
            self.adder.setText("Add")
            self.adder.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        for row in self.rows:
            row.remover.setVisible(len(self.rows) > 1 or field.control is Control.NESTED or row.is_nested)

    def _add(self) -> None:
        shapes = list(filter(None, map(self.session.form.shape, self.field.shapes)))
        if self.field.control is not Control.NESTED or not shapes:
            self.add_value()
        elif len(shapes) == 1 and not self.field.takes_iris:
            self.add_description(shapes[0])
        else:
            menu = QMenu(self)
            menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
            for shape in shapes:
                menu.addAction(menu_text(f"Describe: {shape.label}"), partial(self.add_description, shape))
            if self.field.takes_iris or self.field.takes_literals:
                menu.addAction("Link to something described elsewhere", self.add_value)
            menu.popup(self.adder.mapToGlobal(self.adder.rect().bottomLeft()))

    def add_value(self) -> None:
        self._added(self._append(None))

    def add_description(self, shape: ShapeForm) -> None:
        value = self.draft.add_nested(self.path[-1], self.field, shape)
        self.held = [*self.held, value]
        self.session.opened.add(str(value.term))
        self._added(self._append(value))
        self.session.touch()

    def _describe_links(self) -> None:
        shape = self.session.form.shape(next(iter(self.field.shapes), None))
        for row, value in [(row, row.value) for row in self.rows if row.value]:
            if value.term not in self._unknown:
                continue
            self.draft.describe_link(str(value.term), self.field, shape)
            if shape:
                self.session.opened.add(str(value.term))
                self.rows.remove(row)
                _discard(row)
                self._added(self._append(value))
        self.session.touch()

    def _added(self, row: ValueRow) -> None:
        self._settle()
        row.setFocus()
        self.session.laid_out.emit()

    def _show_findings(self) -> None:
        session, field = self.session, self.field
        # A new form does not begin by scolding.
        found = () if session.is_untouched else session.placed.beside.get((self.path[-1], field.usage), ())
        self.findings.show_findings(found)
        self._unknown = [link for each in found if (link := unknown_link(each, self.draft, field))]
        self.remedy.setVisible(bool(self._unknown))
        for row in self.rows:
            row.show_summary()


class ValueRow(QWidget):
    """One value: a control to enter it, or a description of its own that opens and closes."""

    def __init__(self, editor: FieldEditor, value: FieldValue | None) -> None:
        super().__init__()
        self._editor, self._session, field = editor, editor.session, editor.field
        self._property = value.property if value else field.properties[0]
        self._term: Term | None = value.term if value else None
        self.input: Input | None = None
        self.toggle: QToolButton | None = None
        self.view: ShapeView | None = None
        self._column, line = column(self, TIGHT), QHBoxLayout()
        self._column.addLayout(line)
        self._summary, self._frame = plain_label(wrap=False), QFrame()
        if self._shape() or is_blank(self._term):
            self.toggle = tool_button("folded", field.label, self._turn)
            self.toggle.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
            self.toggle.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
            line.addWidget(self.toggle, 1)
            line.addWidget(self._summary)
            self.setFocusProxy(self.toggle)
            self._frame.setFrameShape(QFrame.Shape.StyledPanel)
            column(self._frame, 0).setContentsMargins(GAP, GAP, GAP, GAP)
            self._column.addWidget(self._frame)
            self.follow_profile()
        else:
            self.input = input_for(self._session, field, self._term)
            self.input.changed.connect(editor.commit)
            line.addWidget(self.input, 1)
            self.setFocusProxy(self.input)
        self.remover = tool_button(
            "remove", f"Remove this value of {field.label}", lambda: editor.remove(self)
        )
        line.addWidget(self.remover, 0, Qt.AlignmentFlag.AlignTop)

    @property
    def is_nested(self) -> bool:
        return self.toggle is not None

    @property
    def value(self) -> FieldValue | None:
        term = self.input.term if self.input else self._term
        return None if term is None else FieldValue(self._property, term)

    def _shape(self) -> ShapeForm | None:
        return self._editor.draft.shape_for(self._session.form, self._editor.field, self._term)

    def _turn(self) -> None:
        self._session.opened ^= {str(self._term)}
        self.follow_profile()

    def follow_profile(self) -> None:
        if self.toggle is None:
            return
        editor, node = self._editor, str(self._term)
        shape = None if node in editor.path else self._shape()
        self.toggle.setEnabled(shape is not None)
        if shape and node in self._session.opened:
            if self.view is None:
                self.view = ShapeView(self._session, editor.draft, (*editor.path, node))
                if layout := self._frame.layout():
                    layout.addWidget(self.view)
            self.view.lay_out(shape)
        elif self.view:
            _discard(self.view)
            self.view = None
        self._frame.setVisible(self.view is not None)
        self.toggle.setIcon(icon("unfolded" if self.view else "folded"))
        self.show_summary()

    def show_summary(self) -> None:
        if self.toggle is None:
            return
        node, shape = str(self._term), self._shape()
        name = self._editor.draft.name_of(node)
        if not name:
            name = node if is_iri(node) and node not in self._editor.draft.begun else ""
        name = name or (shape.label if shape else "A description outside the profile")
        self.toggle.setText(
            menu_text(name[:120] + (" (described above)" if node in self._editor.path else ""))
        )
        self.toggle.setAccessibleName(f"{self._editor.field.label}: {name}")
        self.toggle.setToolTip(plain_tip("" if is_blank(node) else node))
        inside = () if self.view else self._session.placed.within.get(node, ())
        self._summary.setText(summarise(inside))
        set_tone(self._summary, tone_of(inside))
