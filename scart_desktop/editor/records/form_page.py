"""The record editor: new, open and save, the form, and the statements outside it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import islice, pairwise
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QComboBox,
    QFileDialog,
    QFrame,
    QHBoxLayout,
    QLayout,
    QLineEdit,
    QMenu,
    QMessageBox,
    QScrollArea,
    QSizePolicy,
    QToolButton,
    QWidget,
)

from scart_desktop.editor.records.fields import FindingList, ShapeView, breakable, column, tone_of
from scart_desktop.editor.records.inputs import tool_button
from scart_desktop.editor.records.record_session import RecordSession
from scart_desktop.editor.widgets.background import CancelledError, wait_for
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
from vocab.errors import InputError, ScartError
from vocab.forms.draft import RecordDraft, records_in
from vocab.forms.field_findings import summarise
from vocab.forms.fields import ShapeForm
from vocab.forms.presentation import Row, present
from vocab.rdf.syntaxes import Syntax
from vocab.rdf.terms import is_blank, is_valid_iri
from vocab.records.options import DEFAULT_OPTIONS, ReadOptions
from vocab.reports.grouping import gap_lines, gap_summary
from vocab.wording import count

_MOST_OUTSIDE = 60
_SYNTAXES = "Turtle (*.ttl);;RDF/XML (*.rdf);;JSON-LD (*.jsonld)"


class FormPage(QWidget):
    def __init__(self, session: RecordSession) -> None:
        super().__init__()
        self.view: ShapeView | None = None
        self._session = session
        self._records: list[RecordDraft] = []
        self._new_menu = QMenu(self)
        self.status, self.notice = plain_label(), plain_label(tone="error")
        self.chooser = QComboBox()
        self.chooser.setAccessibleName("Record in this file")
        self.chooser.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.chooser.activated.connect(self._switch_to)
        self._top = column(None, TIGHT)
        self._top.setContentsMargins(MARGIN, TIGHT, MARGIN, GAP)
        self._top.addLayout(self._commands())
        self._top.addWidget(self.status)
        self.others = plain_label(tone="muted")
        for each in (self.chooser, self.others, self.notice):
            self._top.addWidget(each)
            each.hide()
        self.placeholder = plain_label(tone="muted")
        self.placeholder.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.placeholder.setMargin(MARGIN)
        self._scroll = QScrollArea(widgetResizable=True)
        self._scroll.setFrameShape(QFrame.Shape.NoFrame)
        self._scroll.setWidget(self._sheet())
        layout = column(self, 0)
        layout.addLayout(self._top)
        layout.addWidget(self._scroll, 1)
        layout.addWidget(self.placeholder, 1)
        session.reshaped.connect(self._reshape)
        session.checked.connect(self._show_outcome)
        session.laid_out.connect(self._order_tabs)
        self._reshape()

    def _commands(self) -> QHBoxLayout:
        bar = QHBoxLayout()
        bar.setSpacing(0)
        self._buttons: list[QToolButton] = []
        for name, act in (("New", self._new), ("Open", self._ask_to_open), ("Save", self.save)):
            button = tool_button(name.lower(), f"{name} record", act)
            button.setText(name)
            button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
            self._buttons.append(button)
            bar.addWidget(button)
        menu = QMenu(self)
        menu.addAction("Save Record As…", self._save_as)
        self._buttons[-1].setMenu(menu)
        self._buttons[-1].setPopupMode(QToolButton.ToolButtonPopupMode.MenuButtonPopup)
        bar.addStretch(1)
        return bar

    def _sheet(self) -> QWidget:
        sheet = QWidget()
        self._body = column(sheet, GAP)
        self._body.setContentsMargins(MARGIN, GAP, MARGIN, MARGIN)
        self._title, self.general = heading(scale=1.3), FindingList()
        self.identifier = QLineEdit(placeholderText="https://…")
        self.identifier.setAccessibleName("Address of the thing described")
        self.identifier.editingFinished.connect(self._rename)
        address = QHBoxLayout()
        address.addWidget(plain_label("Address", "muted", wrap=False))
        address.addWidget(self.identifier)
        self._place = column(None, 0)
        self._outside_title, self.outside = heading("Outside the profile"), plain_label()
        self._outside_title.setContentsMargins(0, MARGIN, 0, 0)
        self._outside_note = plain_label(tone="muted")
        self.outside.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.outside.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.outside.setWordWrap(True)
        self._body.addWidget(self._title)
        self._body.addLayout(address)
        self._body.addWidget(self.general)
        self._body.addLayout(self._place)
        for each in (self._outside_title, self._outside_note, self.outside):
            self._body.addWidget(each)
        self._body.addStretch(1)
        return sheet

    def _reshape(self) -> None:
        session, draft = self._session, self._session.draft
        shape = session.form.shape(draft.shape) if draft else None
        has_form = shape is not None and any(each.fields for each in session.form.shapes)
        self._scroll.setVisible(has_form)
        self.placeholder.setVisible(not has_form)
        self.placeholder.setText(
            session.failure or "Add elements to a profile, and its entry form appears here."
        )
        for button in self._buttons:
            button.setEnabled(has_form)
        if draft and shape:
            if self.view is None or self.view.draft is not draft or self.view.path != (draft.resource,):
                self._replace_view(draft)
            assert self.view is not None
            self.view.lay_out(shape)
            self._title.setText(breakable(shape.label + (f" · {session.path.name}" if session.path else "")))
        self._show_outcome(is_checked=False)

    def _replace_view(self, draft: RecordDraft) -> None:
        if self.view:
            self.view.hide()
            self.view.setParent(None)
            self.view.deleteLater()
        self.view = ShapeView(self._session, draft, (draft.resource,))
        self._place.addWidget(self.view)
        self.status.clear()
        self._tell("")
        self.identifier.setText("" if is_blank(draft.resource) else draft.resource)
        self.identifier.setCursorPosition(0)

    def _show_outcome(self, is_checked: bool = True) -> None:
        session = self._session
        if self._scroll.isHidden():
            self.status.clear()
        elif is_checked:
            self._tell(f"The record cannot be checked yet. {session.failure}" if session.failure else "")
            found = "Not checked" if session.failure else summarise(session.findings) or "No problems"
            self.status.setText(". ".join(filter(None, [found, gap_summary(session.report)])))
            gaps = "\n".join(gap_lines(session.report))
            self.status.setToolTip(gaps and plain_tip(gaps))
            tone = "muted" if session.is_untouched else tone_of(session.findings)
            set_tone(self.status, tone if session.findings or session.failure else "good")
        self.others.setText(f"The file's other records have {count(session.in_others, 'problem')}.")
        self.others.setVisible(bool(session.in_others))
        self.general.show_findings(session.placed.elsewhere)
        lines = []
        if session.draft and session.snapshot:
            label, first = session.snapshot.label, session.outside[: _MOST_OUTSIDE * 5]
            own = [each for each in session.outside if each[0] == session.draft.resource]
            for block in present(session.draft, None, label=label, only=own + first).raw:
                lines += [block.heading] if block.heading else []
                lines += _lines(block.rows, int(bool(block.heading)))
        self.outside.setText(
            "\n".join([*islice(lines, _MOST_OUTSIDE), *(["…"] * (len(lines) > _MOST_OUTSIDE))])
        )
        self._outside_note.setText(f"{count(len(session.outside), 'statement')}, kept when you save.")
        for each in (self._outside_title, self._outside_note, self.outside):
            each.setVisible(bool(lines))

    def _order_tabs(self) -> None:
        """Qt's own order is that in which controls were made."""
        for first, second in pairwise(_controls(self._body)):
            QWidget.setTabOrder(first, second)

    def _tell(self, message: str) -> None:
        self.notice.setText(message)
        self.notice.setVisible(bool(message))

    def _rename(self) -> None:
        text = self.identifier.text().strip()
        if is_valid_iri(text):
            self._tell("")
            self._session.rename(text)
        elif self.identifier.isModified():
            self._tell("The address must be a whole one without spaces, such as https://example.org/book/7.")

    def _switch_to(self, index: int) -> None:
        if current := self._session.draft:
            self._records[index].graph = current.graph
            self._session.switch_to(self._records[index])

    def _new(self) -> None:
        shapes = [shape for shape in self._session.form.shapes if shape.fields]
        if len(shapes) == 1:
            self.new(shapes[0])
            return
        self._new_menu.clear()
        for shape in shapes:
            self._new_menu.addAction(menu_text(shape.label), partial(self.new, shape))
        self._new_menu.popup(self._buttons[0].mapToGlobal(self._buttons[0].rect().bottomLeft()))

    def new(self, shape: ShapeForm) -> None:
        if self.maybe_leave():
            self.chooser.hide()
            self._session.show(RecordDraft.new(shape))

    def _ask_to_open(self) -> None:
        if name := QFileDialog.getOpenFileName(self, "Open Record")[0]:
            self.open(Path(name))

    def open(self, path: Path, resource: str | None = None, options: ReadOptions = DEFAULT_OPTIONS) -> None:
        """Show one of a file's records: `resource`, or else the first."""
        snapshot = self._session.snapshot
        if snapshot is None or not self.maybe_leave():
            return

        def read() -> tuple[Syntax | None, list[RecordDraft], list[str]]:
            from vocab.records.form_files import open_records

            file = open_records(path, snapshot.document, options)
            if not (records := records_in(file.graph, snapshot.form)):
                raise InputError(str(path), "it holds no record")
            return (
                file.syntax,
                records,
                [each.name_of(each.resource)[:120] or each.resource for each in records],
            )

        try:
            syntax, self._records, names = wait_for(self, f"Reading {path.name}…", read)
        except ScartError as error:
            self._tell("" if isinstance(error, CancelledError) else str(error))
            return
        index = next((at for at, each in enumerate(self._records) if each.resource == resource), 0)
        self.chooser.clear()
        self.chooser.addItems(names)
        self.chooser.setCurrentIndex(index)
        self.chooser.setVisible(len(names) > 1)
        self._session.show(self._records[index], path, syntax)

    def save(self) -> bool:
        session = self._session
        return (
            self.save_to(session.path, session.syntax) if session.path and session.syntax else self._save_as()
        )

    def _save_as(self) -> bool:
        path = self._session.path
        suggestion = path.with_name(f"{path.stem}-edited.ttl") if path else Path("record.ttl")
        name = QFileDialog.getSaveFileName(self, "Save Record", str(suggestion), _SYNTAXES)[0]
        return bool(name) and self.save_to(Path(name), Syntax.for_name(name) or Syntax.TURTLE)

    def save_to(self, path: Path, syntax: Syntax) -> bool:
        from vocab.records.form_files import save_records

        session = self._session
        if session.draft is None:
            return False
        try:
            if ill_formed := session.unwritable():
                raise ScartError(f"The record was not saved. {ill_formed[0].message}")
            wait_for(
                self, "Saving…", partial(save_records, session.draft.graph, path, syntax), can_cancel=False
            )
        except ScartError as error:
            self._tell(str(error))
            return False
        session.path, session.syntax, session.is_edited = path, syntax, False
        self._tell("")
        self._reshape()
        self.status.setText(f"Saved. {summarise(session.findings)}".strip())
        return True

    def maybe_leave(self) -> bool:
        """Offer to save a record that was edited. False if the user would rather stay."""
        if not (self._session.is_edited and self._session.draft and self._session.draft.graph):
            return True
        buttons = QMessageBox.StandardButton
        answer = QMessageBox.question(
            self,
            "Try It",
            "The record in the entry form has changes. Save them?",
            buttons.Save | buttons.Discard | buttons.Cancel,
            buttons.Save,
        )
        return self.save() if answer == buttons.Save else answer == buttons.Discard


def _lines(rows: Sequence[Row], depth: int) -> Iterator[str]:
    for row in rows:
        for value in row.values:
            text = " ".join(value.text[:200].split()) + (f" [{value.language}]" if value.language else "")
            yield f"{'    ' * depth}{row.label}: {text}"
            yield from _lines(value.rows, depth + 1)


def _controls(layout: QLayout | None) -> Iterator[QWidget]:
    for index in range(layout.count() if layout else 0):
        item = layout.itemAt(index) if layout else None
        if item and (widget := item.widget()):
            if widget.layout():
                yield from _controls(widget.layout())
            elif widget.focusPolicy() & Qt.FocusPolicy.TabFocus:
                yield widget
        elif item:
            yield from _controls(item.layout())
