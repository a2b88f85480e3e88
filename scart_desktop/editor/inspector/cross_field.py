"""The editor for the rules that tie a field to others, and the dialog in which one is written."""

from __future__ import annotations

from functools import partial
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import (
    QComboBox,
    QFrame,
    QHBoxLayout,
    QLineEdit,
    QListWidget,
    QListWidgetItem,
    QSizePolicy,
    QWidget,
)

from scart_desktop.editor.inspector.editors import Editor
from scart_desktop.editor.session.session import Session
from scart_desktop.editor.widgets.dialogs import Dialog
from scart_desktop.editor.widgets.icons import small_button
from scart_desktop.editor.widgets.theme import GAP, TIGHT, heading, link_button, plain_label
from vocab.editing.cross_field import rules_of_shape, set_rule
from vocab.editing.field_input import read_terms, show_term
from vocab.editing.fields import EditError
from vocab.model import CrossFieldRule, Item, Usage
from vocab.model.cross_field import CHOICES, CONDITIONS, HeldRule, ShapeRules
from vocab.rdf.terms import Literal, Term
from vocab.wording import quoted

_KINDS = {
    "required_if": "is mandatory if another field…",
    "forbidden_if": "is not allowed if another field…",
    "at_least_one_of": "is one of several fields, of which at least one is needed",
    "exactly_one_of": "is one of several fields, of which exactly one is needed",
    "not_after": "is no later or greater than another field",
}
_MOST_OFFERED = 1000


class _Ticks(QListWidget):
    """A list in which a click anywhere on a row ticks it."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setSpacing(TIGHT - 2)
        self.setMinimumHeight(160)
        self.setSelectionMode(QListWidget.SelectionMode.NoSelection)
        self._keys: list[Any] = []
        self.itemClicked.connect(self._toggle)

    def offer(self, names: dict[Any, str], ticked: set[Any]) -> None:
        self.clear()
        self._keys = list(names)
        for key, name in names.items():
            item = QListWidgetItem(name)
            item.setFlags(Qt.ItemFlag.ItemIsEnabled)
            item.setCheckState(Qt.CheckState.Checked if key in ticked else Qt.CheckState.Unchecked)
            self.addItem(item)

    def ticked(self) -> list[Any]:
        return [
            key for row, key in enumerate(self._keys) if self.item(row).checkState() == Qt.CheckState.Checked
        ]

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Space and self.currentItem():
            self._toggle(self.currentItem())
        else:
            super().keyPressEvent(event)

    def _toggle(self, item: QListWidgetItem) -> None:
        is_ticked = item.checkState() == Qt.CheckState.Checked
        item.setCheckState(Qt.CheckState.Unchecked if is_ticked else Qt.CheckState.Checked)


class RuleDialog(Dialog):
    """Builds a rule as a sentence about `usage`, beginning from `old` if that is given."""

    def __init__(
        self, parent: QWidget, session: Session, rules: ShapeRules, usage: Usage, old: HeldRule | None
    ) -> None:
        super().__init__(parent, "Change a Rule" if old else "Add a Rule", "Change" if old else "Add", 480)
        self._rules, self._usage, self._old = rules, usage, old
        self._prefixes = session.document.prefixes()
        others = {each: rules.label(each) for each in (*rules.fields, *(old.members if old else ()))}
        others.pop(usage.element or "", None)
        self._others = dict(sorted(others.items(), key=lambda each: each[1].casefold()))
        self.kind, self.other = QComboBox(), QComboBox()
        self.kind.setAccessibleName("Kind of rule")
        self.kind.addItems(list(_KINDS.values()))
        self.other.setAccessibleName("The other field")
        self.other.addItems(list(self._others.values()))
        self.other.setPlaceholderText("Choose the other field")
        self.members, self.listed, self.typed = _Ticks("The other fields"), _Ticks("Its values"), QLineEdit()
        self.typed.setAccessibleName("Its values")
        self.typed.setPlaceholderText("such as thesis | report")
        self._hint = plain_label("…has one of these values. With none, any value counts.", "muted")
        self.preview = plain_label()
        self.preview.setProperty("notice", "info")
        self.preview.setMargin(GAP)
        parts = (self.kind, self.other, self.members, self._hint, self.listed, self.typed)
        for each in (heading(session.label(usage), 1), *parts):
            self.body.addWidget(each)
        self.body.addStretch()
        self.body.addWidget(self.preview)
        self.kind.setCurrentIndex(list(_KINDS).index(old.kind) if old else 0)
        chosen = [place for place, each in enumerate(self._others) if old and each in old.members]
        self.other.setCurrentIndex(chosen[0] if chosen else -1)
        self.members.offer(self._others, set(old.members) if old else set())
        self._offer_values(old.rule.values if old else ())
        self.other.currentIndexChanged.connect(lambda: self._offer_values(()))
        for signal in (self.kind.currentIndexChanged, self.typed.textChanged):
            signal.connect(self._refresh)
        for ticks in (self.members, self.listed):
            ticks.itemChanged.connect(self._refresh)

    @property
    def _element(self) -> str | None:
        return list(self._others)[self.other.currentIndex()] if self.other.currentIndex() >= 0 else None

    def rule(self) -> HeldRule:
        """Raises `EditError` while it is not complete."""
        kind, old = list(_KINDS)[self.kind.currentIndex()], self._old
        if kind in CHOICES:
            members = {self._usage.element or "", *self.members.ticked()}
            if len(members) < 2:
                raise EditError("Tick the other fields of the choice.")
            # A choice stays with the usage that holds it, whose severity it has.
            holder = old.usage if old and old.usage.element in members else self._usage
            name = old.rule.name if old else ""
            return HeldRule(holder, kind, CrossFieldRule.of(members - {holder.element}, name=name))
        if self._element is None:
            raise EditError(
                "Choose the other field." if self._others else "This shape has no other field yet."
            )
        values = self._values(self._element) if kind in CONDITIONS else []
        holder = old.usage if old and old.usage.element == self._usage.element else self._usage
        return HeldRule(holder, kind, CrossFieldRule.of([self._element], values))

    def _values(self, element: str) -> list[Term]:
        if self.listed.count():
            return self.listed.ticked()
        lines, held = self.typed.text().replace("|", "\n"), self._old.rule.values if self._old else ()
        terms = read_terms(lines, self._rules.usage(element), self._prefixes, held)
        return [Literal(each.text) if isinstance(each, Literal) else each for each in terms]

    def _offer_values(self, ticked: tuple[Term, ...]) -> None:
        element = self._element or ""
        offered = self._rules.offered_values(element)
        names = {each: self._rules.value_name(each, "{}") for each in (*offered, *ticked)}
        self.listed.offer(names if 0 < len(offered) <= _MOST_OFFERED else {}, set(ticked))
        self.typed.setText(" | ".join(show_term(each, self._prefixes) for each in ticked))
        self._refresh()

    def _refresh(self) -> None:
        kind = list(_KINDS)[self.kind.currentIndex()]
        takes_values = kind in CONDITIONS and self._element is not None
        self.members.setVisible(kind in CHOICES)
        self.other.setVisible(kind not in CHOICES)
        self._hint.setVisible(takes_values)
        self.listed.setVisible(takes_values and bool(self.listed.count()))
        self.typed.setVisible(takes_values and not self.listed.count())
        try:
            text, is_complete = self._rules.sentence(self.rule()), True
        except EditError as error:
            text, is_complete = str(error), False
        self.preview.setText(text)
        self.accept_button.setEnabled(is_complete)


class _RuleRow(QFrame):
    def __init__(self) -> None:
        super().__init__()
        self.setObjectName("chip")
        self.sentence = plain_label()
        self.sentence.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.change, self.remove = link_button("Change…"), small_button("remove", "Remove this rule")
        row = QHBoxLayout(self)
        row.setContentsMargins(GAP - 2, TIGHT - 2, 1, TIGHT - 2)
        row.setSpacing(TIGHT)
        row.addWidget(self.sentence, 1)
        row.addWidget(self.change)
        row.addWidget(self.remove)


class CrossFieldEditor(Editor):
    item: Usage

    def __init__(self, *context: Any) -> None:
        super().__init__(*context)
        self.rows: list[_RuleRow] = []
        self._held: list[HeldRule] = []
        self.button = link_button("Add a rule…")
        self.button.clicked.connect(partial(self._ask, None))
        self.hold(self.button)

    def load(self, item: Item) -> None:
        assert isinstance(item, Usage)
        self.item, self._rules = (
            item,
            rules_of_shape(self.session.document, item.shape, self.session.language),
        )
        about = self._rules.about(item)
        self._held = [each for each in about if not item.is_further_rule or each.usage.iri == item.iri]
        for place in range(len(self.rows), len(self._held)):
            self.rows.append(row := _RuleRow())
            row.change.clicked.connect(partial(self._ask, place))
            row.remove.clicked.connect(partial(self._remove, place))
            self.column.insertWidget(place, row)
        for row, held in zip(self.rows, self._held, strict=False):
            row.sentence.setText(self._rules.sentence(held))
            for button in (row.change, row.remove):
                button.setVisible(not (item.borrowed or held.usage.borrowed))
        for place, row in enumerate(self.rows):
            row.setVisible(place < len(self._held))
        self.button.setEnabled(not item.borrowed)

    def _ask(self, place: int | None, _checked: bool = False) -> None:
        old = None if place is None else self._held[place]
        dialog = RuleDialog(self, self.session, self._rules, self.item, old)
        if dialog.run():
            self._edit("Change a rule of" if old else "Add a rule to", dialog.rule(), old)

    def _remove(self, place: int, _checked: bool = False) -> None:
        self.button.setFocus()
        self._edit("Remove a rule of", None, self._held[place])

    def _edit(self, verb: str, new: HeldRule | None, old: HeldRule | None) -> None:
        self.session.edit(f"{verb} {quoted(self.session.label(self.item), 40)}", set_rule(new, old))
        self.load(self.session.document.get(Usage, self.item.iri) or self.item)
