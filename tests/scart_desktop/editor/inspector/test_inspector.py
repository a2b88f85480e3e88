from dataclasses import fields

import pytest
from PySide6.QtGui import QAccessible
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QApplication,
    QComboBox,
    QHeaderView,
    QLineEdit,
    QPlainTextEdit,
)

from scart_desktop.editor.inspector.fields import SECTIONS
from scart_desktop.editor.outline.profiles import OBLIGATION
from tests.helpers.editor_driver import (
    RESOURCE,
    activate,
    answering,
    choose_in_cell,
    command,
    index_of,
    labels_under,
    press,
    select,
    type_over,
    typing,
    until,
)
from vocab.model import KINDS, Element, Obligation, Profile, Text
from vocab.model.cross_field import RULE_KINDS
from vocab.rdf.namespaces import DCTERMS, XSD
from vocab.rdf.terms import Literal


def test_a_conditional_usage_asks_for_its_condition(window):
    tree = window.workspace.tree
    choose_in_cell(tree, index_of(tree, *RESOURCE, "Summary", column=OBLIGATION), "Conditional")
    until(lambda: window.inspector.field("condition").isAncestorOf(QApplication.focusWidget()))
    QTest.keyClicks(QApplication.focusWidget(), "It is a course.")
    press("Return")
    assert tree.current_item().obligation is Obligation.CONDITIONAL
    assert tree.current_item().condition == Text.of("It is a course.", "en")


@pytest.mark.parametrize("kind", KINDS.values())
def test_the_inspector_has_every_field_of_the_model(kind):
    by_position = {"order", "shape", "profile"}
    by_command = {"iri", "borrowed", "agency", "extends", "tightens", "ancestors"}
    by_command |= {"indexed_values", "index_digest"}
    by_command |= {
        each.name for each in fields(Profile) if each.name.startswith("parent") and kind is Profile
    }
    shown = {field.name for section in SECTIONS[kind] for field in section.fields} - {"further_rules"}
    shown |= set(RULE_KINDS) if "required_if" in shown else set()
    assert shown == {each.name for each in fields(kind)} - by_position - by_command


def test_looking_at_every_field_changes_nothing_and_each_has_a_name(window):
    answering(command(window, "class"), typing("Lesson plan"))
    steps = window.session.history.count()
    for kind in KINDS.values():
        window.session.reveal(window.session.document.own(kind)[0])
        assert type(window.inspector.item) is kind
        for section in SECTIONS[kind]:
            for field in section.fields:
                window.inspector.go_to(field.name)
    assert window.session.history.count() == steps
    for kind in (QLineEdit, QPlainTextEdit, QComboBox, QAbstractItemView, QAbstractButton):
        for widget in window.findChildren(kind):
            is_qts_own = isinstance(widget, QHeaderView) or isinstance(widget.parent(), QLineEdit)
            if widget.isVisible() and not is_qts_own:
                assert QAccessible.queryAccessibleInterface(widget).text(QAccessible.Text.Name), widget


def test_a_translation_is_added_and_shown_in_its_language(window):
    tree, editor = select(window, *RESOURCE, "Title"), window.inspector.field("label").editor
    editor.accessory.click()
    QTest.keyClicks(QApplication.focusWidget(), "Titre")
    press("Tab")
    QTest.keyClicks(QApplication.focusWidget(), "French")
    press("Return")
    assert "is not a language code" in window.inspector.field("label").note.text()
    type_over(QApplication.focusWidget(), "fr")
    press("Return")
    assert tree.current_item().label.languages == ["de", "en", "fr"]
    window.session.set_language("fr")
    assert labels_under(tree, *RESOURCE)[0] == "Titre"


def test_typing_goes_to_the_item_that_it_was_begun_on(window):
    tree = select(window, *RESOURCE, "Published")
    type_over(window.inspector.field("min_inclusive").editor.entry, "1990-01-01")
    select(window, *RESOURCE, "Title")
    published = tree.rows.item_at(index_of(tree, *RESOURCE, "Published"))
    assert published.min_inclusive == Literal("1990-01-01", datatype=XSD.date)
    assert tree.current_item().min_inclusive is None


def test_a_borrowed_term_is_read_only(window):
    window.session.reveal(window.session.document.get(Element, DCTERMS.title))
    assert window.inspector.field("label").editor.rows[0].entry.isReadOnly()
    activate(window.workspace.tree)
    press("F2")
    assert QApplication.focusWidget() is window.workspace.tree
