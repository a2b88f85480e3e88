from dataclasses import fields, replace

import pytest
from PySide6.QtCore import Qt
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
from scart_desktop.editor.outline.profiles import OBLIGATION, OCCURRENCE, VALUES
from tests.helpers.editor_driver import (
    LEFT,
    NO_KEYS,
    activate,
    answering,
    choose_in_cell,
    click,
    index_of,
    labels_under,
    pause,
    press,
    push,
    type_in_cell,
    type_over,
    typing,
    until,
)
from vocab.formats.schemas import write_schema
from vocab.model import KINDS, Agency, Change, Element, Obligation, Profile, Shape, Text, Usage, Value
from vocab.rdf.namespaces import DCTERMS, SH, XSD
from vocab.rdf.terms import Literal

RESOURCE = ("Learning resources", "Resource")


def select(window, *labels):
    tree = window.workspace.tree
    click(tree, index_of(tree, *labels))
    return tree


def command(window, name):
    return window.menus.actions[name].trigger


def test_relabelling_keeps_the_identifier_and_the_other_languages(window):
    tree = select(window, *RESOURCE, "Title")
    before = tree.current_item()
    type_in_cell(tree, index_of(tree, *RESOURCE, "Title"), "Name & <b>title</b>")
    assert tree.current_item() == replace(before, label=before.label.with_text("Name & <b>title</b>", "en"))
    assert window.isWindowModified()
    press("Ctrl+Z")
    assert tree.current_item() == before
    assert not window.isWindowModified()
    command(window, "redo")()
    assert labels_under(tree, *RESOURCE)[0] == "Name & <b>title</b>"


def test_a_row_that_its_new_label_moves_keeps_the_selection_and_the_keyboard(window):
    window.workspace.open_view(window.workspace.schemes)
    tree = window.workspace.tree
    type_in_cell(tree, index_of(tree, "Audiences"), "Users")
    assert labels_under(tree) == ["ORCID iDs", "Resource kinds", "Users"]
    assert (tree.currentIndex().data(), QApplication.focusWidget()) == ("Users", tree)


def test_obligation_occurrence_and_values_are_edited_in_place(window):
    tree = window.workspace.tree

    def cell(column):
        return index_of(tree, *RESOURCE, "Summary", column=column)

    choose_in_cell(tree, cell(OBLIGATION), "Mandatory")
    assert cell(OCCURRENCE).data() == "1–n"
    choose_in_cell(tree, cell(OCCURRENCE), "At most one")
    assert cell(OBLIGATION).data() == "Optional"
    choose_in_cell(tree, cell(VALUES), "Year")
    assert (tree.current_item().datatypes, tree.current_item().node_kind) == ((XSD.gYear,), None)
    activate(tree)
    press("Left")
    QTest.keyClicks(tree, "2")
    QTest.keyClicks(QApplication.focusWidget(), "..5")
    press("Return")
    assert (tree.current_item().min_occurs, tree.current_item().max_occurs) == (2, 5)
    choose_in_cell(tree, cell(OCCURRENCE), "Other")
    type_over(QApplication.focusWidget(), "5-2")
    press("Return")
    assert window.banner.message == "The most (2) cannot be below the least (5)."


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
    by_command |= {
        each.name for each in fields(Profile) if each.name.startswith("parent") and kind is Profile
    }
    shown = {field.name for section in SECTIONS[kind] for field in section.fields}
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


def test_deleting_says_what_depends_on_it(window):
    window.workspace.open_view(window.workspace.schemes)
    select(window, "Audiences")
    before, said = write_schema(window.session.document), []
    answering(lambda: press("Del"), lambda box: (said.append(box.text()), push(box, "Cancel")))
    assert "6 values" in said[0]
    assert "Made for (element usage in Learning resources)" in said[0]
    assert write_schema(window.session.document) == before
    answering(command(window, "delete"), "Delete")
    assert labels_under(window.workspace.tree) == ["ORCID iDs", "Resource kinds"]
    command(window, "undo")()
    assert write_schema(window.session.document) == before


def test_a_new_element_shows_what_exists_first(window):
    tree = select(window, *RESOURCE, "Title")

    def reuse(dialog):
        type_over(dialog.field, "outer hul")
        until(lambda: not dialog.finder.busy)
        assert [found.hit.label for found in dialog.finder.found] == ["Hull"]
        press("Return")

    def define(dialog):
        type_over(dialog.field, "Shelf mark")
        push(dialog, "Define")
        QTest.keyClicks(QApplication.focusWidget(), "Where it stands.")
        press("Return")

    answering(command(window, "usage"), reuse)
    answering(command(window, "usage"), define)
    assert labels_under(tree, *RESOURCE)[:3] == ["Title", "Hull", "Shelf mark"]
    element = window.session.document.get(Element, tree.current_item().element)
    assert element.iri == "https://library.example.org/schemas/learning/elements/shelfMark"
    assert element.definition.best() == "Where it stands."


def test_a_new_document_asks_for_one_identifier_and_grows_a_second_shape(editor):
    def fill(dialog):
        type_over(dialog.name, "Museum")
        type_over(dialog.address, "our museum")
        type_over(dialog.title, "Exhibits")
        push(dialog, "Create")
        assert "is not an address" in dialog.note.text()
        type_over(dialog.address, "museum.example")
        push(dialog, "Create")

    editor.start()
    answering(editor.welcome.buttons["new"].click, fill)
    (window,) = editor.windows
    assert window.session.document.own(Agency)[0].iri == "https://museum.example/"
    assert labels_under(window.workspace.tree, "Exhibits") == []
    answering(command(window, "shape"), typing("Donor"))
    assert labels_under(window.workspace.tree, "Exhibits") == ["Record", "Donor"]
    assert all(
        shape.iri.startswith("https://museum.example/") for shape in window.session.document.own(Shape)
    )


def test_several_usages_get_an_obligation_at_once(window):
    tree = select(window, *RESOURCE, "Title")
    click(tree, index_of(tree, *RESOURCE, "Published"), Qt.KeyboardModifier.ShiftModifier)
    command(window, "recommended")()
    assert [usage.obligation for usage in tree.selected_items()] == [Obligation.RECOMMENDED] * 4
    assert window.session.history.count() == 1


def test_an_imported_rule_that_has_no_field_is_shown_as_such(window):
    tree = select(window, *RESOURCE, "Published")
    window.session.edit(
        "Import", Change(add_statements=((tree.current_item().iri, SH.lessThan, DCTERMS.modified),))
    )
    assert tree.rows.cell_at(tree.currentIndex().siblingAtColumn(VALUES)).aside == "imported rule"
    assert "Also enforced" in window.inspector.notice.text()


def test_allowed_addresses_without_labels_are_shown_in_full(window):
    tree = select(window, *RESOURCE, "Published")
    usage = replace(tree.current_item(), allowed_values=("https://example.org/by/4.0/",))
    window.session.edit("Allow", Change(put=(usage,)))
    assert tree.currentIndex().siblingAtColumn(VALUES).data() == "example.org/by/4.0/"


def test_a_group_takes_in_the_selected_usages(window):
    tree = select(window, *RESOURCE, "Title")
    click(tree, index_of(tree, *RESOURCE, "Summary"), Qt.KeyboardModifier.ShiftModifier)
    answering(command(window, "group"), typing("Basics"))
    assert labels_under(tree, *RESOURCE, "Basics") == ["Title", "Summary"]


def test_values_are_pasted_from_a_spreadsheet_and_filtered(window):
    window.workspace.open_view(window.workspace.schemes)
    tree = select(window, "Resource kinds")
    QApplication.clipboard().setText("Code\tLabel\tBroader\nmap\tMap\t\nsea\tSea chart\tmap\n")
    press("Ctrl+V")
    assert labels_under(tree, "Resource kinds", "Map") == ["Sea chart"]
    type_over(window.workspace.page.filter, "CHAR")
    assert (labels_under(tree), labels_under(tree, "Resource kinds")) == (["Resource kinds"], ["Sea chart"])
    window.session.reveal(
        next(each for each in window.session.document.own(Value) if each.label.best() == "Quiz")
    )
    assert (tree.currentIndex().data(), window.workspace.page.filter.text()) == ("Quiz", "")


def test_values_that_are_broader_than_each_other_still_show(window):
    window.workspace.open_view(window.workspace.schemes)
    tree = select(window, "Audiences", "Staff", "Teachers")
    staff = tree.rows.item_at(index_of(tree, "Audiences", "Staff"))
    window.session.edit("Ring", Change(put=(replace(staff, broader=(tree.current_item().iri,)),)))
    assert labels_under(tree, "Audiences", "Staff") == ["Teachers", "Librarians"]


def test_a_problem_appears_leads_to_its_field_and_blocks_publishing_but_not_saving(window, tmp_path):
    select(window, *RESOURCE, "Title")
    type_over(window.inspector.field("pattern").editor.entry, "[unclosed")
    tree = select(window, *RESOURCE, "Summary")
    until(lambda: window.problems.findings)
    assert window.status.check.text() == "1 error"
    assert window.filing.save_to(tmp_path / "draft.ttl")

    def refuse(dialog):
        assert "1 error must be mended" in dialog.summary.text()
        assert not dialog.accept_button.isEnabled()
        dialog.reject()

    answering(command(window, "publish"), refuse)
    activate(tree)
    QTest.mouseClick(
        window.problems.viewport(),
        LEFT,
        NO_KEYS,
        window.problems.visualItemRect(window.problems.item(0)).center(),
    )
    box = window.inspector.field("pattern")
    assert (tree.currentIndex().data(), QApplication.focusWidget()) == ("Title", box.editor.entry)
    assert "faulty" in box.note.text()
    type_over(box.editor.entry, ".+")
    press("Return")
    until(lambda: window.status.check.text() == "No problems")


def test_the_check_goes_on_after_its_process_has_died(window):
    until(lambda: not window.watcher.busy)
    assert window.watcher.problems == {}
    window.application.mirror.stop()
    usage = window.session.document.own(Usage)[0]
    window.session.edit("Break", Change(put=(replace(usage, element=None),)))
    until(lambda: usage.iri in window.watcher.problems)


def test_a_document_is_handed_to_another_agency_and_back(window):
    def fill(dialog):
        type_over(dialog.name, "Museum")
        type_over(dialog.address, "https://museum.example/")
        push(dialog, "Change")

    document = window.session.document
    before = write_schema(document)
    answering(command(window, "change-agency"), fill)
    pause()
    assert (
        document.agency
        == document.own(Profile)[0].agency
        == window.inspector.item.iri
        == "https://museum.example/"
    )
    command(window, "undo")()
    assert write_schema(document) == before
