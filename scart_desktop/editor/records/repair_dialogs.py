"""The dialogs that preview a repair: of one value everywhere, or by a list of steps to tick."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import partial
from itertools import chain, islice, zip_longest

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHeaderView, QTreeWidget, QTreeWidgetItem, QWidget

from scart_desktop.editor.records.cell_editor import CellEditor
from scart_desktop.editor.records.facets import NO_VALUE, flat_list
from scart_desktop.editor.records.grid_data import GridData
from scart_desktop.editor.records.grid_model import one_line
from scart_desktop.editor.records.grid_session import GridSession
from scart_desktop.editor.records.grid_state import ChangeGroup, GridColumn, Preview, RepairRequest
from scart_desktop.editor.widgets.background import BackgroundRunner
from scart_desktop.editor.widgets.dialogs import Dialog
from scart_desktop.editor.widgets.theme import colour, heading, plain_label, plain_tip, set_tone
from vocab.repair.fields import Reason
from vocab.repair.recipes import Action, Proposal, Step
from vocab.wording import count, quoted

_MOST_SHOWN, _MOST_NOTES = 100, 3
DATE_ORDERS = (Action.DAY_FIRST, Action.MONTH_FIRST)
_ON, _OFF = Qt.CheckState.Checked, Qt.CheckState.Unchecked
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter


def _table(name: str, widths: dict[str, int]) -> QTreeWidget:
    table = flat_list(name, len(widths))
    table.setAlternatingRowColors(True)
    table.setHeaderLabels(list(widths))
    for section, width in enumerate(widths.values()):
        if width:
            table.setColumnWidth(section, width)
        else:
            table.header().setSectionResizeMode(section, QHeaderView.ResizeMode.Stretch)
    return table


def _item(texts: Sequence[str]) -> QTreeWidgetItem:
    item = QTreeWidgetItem(list(texts))
    for section, text in enumerate(texts):
        item.setToolTip(section, plain_tip(text))
    return item


class PreviewDialog(Dialog):
    """It can be accepted only while the preview is that of its `request`."""

    def __init__(self, parent: QWidget, session: GridSession, title: str) -> None:
        super().__init__(parent, title, "Apply", 760)
        self._session, self._runner = session, BackgroundRunner(self)
        self.preview: Preview | None = None
        self.summary, self.notes = plain_label(), plain_label(tone="warning")
        self.changes = _table("Changes", {"Row": 60, "Record": 0, "Field": 120, "Before": 0, "After": 0})
        self.changes.setSelectionMode(QTreeWidget.SelectionMode.NoSelection)
        self._caption = heading("Preview", 1)

    def request(self) -> RepairRequest:
        raise NotImplementedError

    def _add_preview(self) -> None:
        for each in (self._caption, self.changes, self.notes, self.summary):
            self.body.addWidget(each, 2 * (each is self.changes))
        self._refresh()

    def _refresh(self) -> None:
        self.preview = None
        self.accept_button.setEnabled(False)
        self._say("Working out what would change…", "muted")
        if not self._runner.busy:
            request = self.request()
            work = partial(self._session.worker.call, GridData.preview, request)
            self._runner.start(work, partial(self._previewed, request), partial(self._previewed, request))

    def _previewed(self, request: RepairRequest, preview: Preview | str) -> None:
        if request != self.request():
            self._refresh()
        elif isinstance(preview, str):
            self.changes.clear()
            self._say(preview, "error")
        else:
            self.preview = preview
            total = f"{count(preview.changes, 'change')} in {count(preview.records, 'record')}."
            said = f"{total} You can undo this, and no file changes until you save."
            self._say(said if preview.changes else "Nothing would change.", "")
            self.notes.setText("\n".join(each[:300] for each in preview.notes[:_MOST_NOTES]))
            self.notes.setVisible(bool(preview.notes))
            self.accept_button.setEnabled(bool(preview.changes))
            self._show(preview)

    def _say(self, text: str, tone: str) -> None:
        self.summary.setText(text)
        self.notes.hide()
        set_tone(self.summary, tone)

    def _show(self, preview: Preview) -> None:
        self._list(list(preview.groups.values()))

    def _list(self, groups: Sequence[ChangeGroup]) -> None:
        """One from each group in turn, so that every kind of change is seen."""
        mixed = filter(None, chain.from_iterable(zip_longest(*(each.examples for each in groups))))
        items, ink = [], colour("good")
        for each in islice(mixed, _MOST_SHOWN):
            gone = "(a repeat, removed)" if each.reason is Reason.REPEATED else "(removed)"
            after = "(record removed)" if each.removes_record else " | ".join(each.new) or gone
            texts = (
                str(each.row or ""),
                each.record_label or each.record,
                each.field,
                each.old or NO_VALUE,
                after,
            )
            items.append(item := _item(list(map(one_line, texts))))
            item.setForeground(4, ink)
        self.changes.clear()
        self.changes.addTopLevelItems(items)
        total = sum(each.total for each in groups)
        self._caption.setText("Preview" + f" of {len(items):,} of {total:,} changes" * (total > len(items)))


class ReplaceDialog(PreviewDialog):
    def __init__(
        self, parent: QWidget, session: GridSession, column: GridColumn, old: str, new: Sequence[str]
    ) -> None:
        super().__init__(parent, session, "Fix All Like This")
        self._column, self._old = column, old
        name = one_line(column.name)
        self.editor = CellEditor(None, session.form, column, new)
        self.editor.changed.connect(self._refresh)
        question = f"Wherever {name} is {quoted(old)}, put:" if old else f"Wherever {name} has no value, put:"
        self.body.addWidget(plain_label(question))
        self.body.addWidget(self.editor)
        if old:
            self.body.addWidget(plain_label("Leave it empty to remove the value.", "muted"))
        self._add_preview()
        self.resize(820, 520)
        self.editor.setFocus()

    def request(self) -> RepairRequest:
        step = Step(self._column.name, self._old, " || ".join(self.editor.values()))
        return RepairRequest((step,) if step.old or step.new else (), only=(self._column.key, self._old))


class StepsDialog(PreviewDialog):
    """Selecting a line narrows the preview to it."""

    def __init__(
        self,
        parent: QWidget,
        session: GridSession,
        title: str,
        proposals: Iterable[Proposal],
        advice: str,
        unlisted: Sequence[Step] = (),
        *,
        offers_certain: bool = True,
    ) -> None:
        super().__init__(parent, session, title)
        self._unlisted = unlisted
        self.steps = _table("Repairs", {"Repair": 0, "Changes": 70, "Why": 0})
        self.steps.headerItem().setTextAlignment(1, _RIGHT)
        self.certain = _item(["Certain repairs", "", ""])
        self.certain.setCheckState(0, _ON if offers_certain else _OFF)
        self.items: dict[Step, QTreeWidgetItem] = {}
        for each in proposals:
            item = _item([_describe(each.step), f"{each.count:,}" if each.count else "", each.reason])
            item.setCheckState(0, _ON if each.is_likely else _OFF)
            self.items[each.step] = item
        for item in (lines := [self.certain, *self.items.values()]):
            item.setTextAlignment(1, _RIGHT)
            item.setForeground(2, colour("muted"))
        self.steps.addTopLevelItems(lines)
        self.certain.setHidden(not offers_certain)
        self.steps.itemChanged.connect(self._ticked)
        self.steps.itemSelectionChanged.connect(self._narrow)
        self.body.addWidget(plain_label(advice))
        self.body.addWidget(self.steps, 3)
        self._add_preview()
        self.resize(self.screen().availableSize().boundedTo(parent.size()) * 0.85)

    def request(self) -> RepairRequest:
        ticked = tuple(step for step, item in self.items.items() if item.checkState(0) == _ON)
        return RepairRequest((*ticked, *self._unlisted), self.certain.checkState(0) == _ON)

    def _ticked(self, ticked: QTreeWidgetItem) -> None:
        """A field's dates have one order."""
        orders = {step: item for step, item in self.items.items() if step.action in DATE_ORDERS}
        field = next((step.field for step, item in orders.items() if item is ticked), None)
        for step, item in orders.items():
            if step.field == field and item is not ticked and ticked.checkState(0) == _ON:
                item.setCheckState(0, _OFF)
        self._refresh()

    def _show(self, preview: Preview) -> None:
        reasons = {key: group.total for key, group in preview.groups.items() if isinstance(key, str)}
        self.steps.blockSignals(True)
        if self.certain.checkState(0) == _ON:
            said = (
                ", ".join(f"{reason} ({total:,})" for reason, total in reasons.items()) or "none are needed"
            )
            self.certain.setText(1, f"{sum(reasons.values()):,}")
            self.certain.setText(2, f"{said[0].upper()}{said[1:]}.")
            self.certain.setToolTip(2, plain_tip(self.certain.text(2)))
        for step in self.items.keys() & preview.groups.keys():
            self.items[step].setText(1, f"{preview.groups[step].total:,}")
        self.steps.blockSignals(False)
        self._narrow()

    def _narrow(self) -> None:
        chosen = next(iter(self.steps.selectedItems()), None)
        groups = self.preview.groups.items() if self.preview else ()
        owners = (
            (self.items.get(key) if isinstance(key, Step) else self.certain, each) for key, each in groups
        )
        self._list([group for item, group in owners if chosen is None or item is chosen])


def _describe(step: Step) -> str:
    old, new = quoted(step.old, 60), quoted(step.new, 60)
    match step.action:
        case Action.SPLIT:
            what = f"split at {old}"
        case Action.REMOVE_DUPLICATES:
            what = "remove duplicate records" + f" with {old}" * bool(step.old)
        case Action.REPLACE:
            what = f"remove {old}" if not step.new else f"{old} → {new}" if step.old else f"fill in {new}"
        case _:
            what = f"read dates as {step.action}"
    return f"{one_line(step.field)}: {what}"
