from dataclasses import replace

import pytest
from PySide6.QtCore import QEvent, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QApplication,
    QMenu,
)

from scart_desktop.editor.outline.profiles import OBLIGATION, OCCURRENCE, VALUES
from tests.helpers.editor_driver import (
    LEFT,
    RESOURCE,
    activate,
    choose_in_cell,
    click,
    command,
    index_of,
    labels_under,
    point_at,
    press,
    right_click,
    select,
    type_in_cell,
    type_over,
    until,
)
from vocab.model import Change, Obligation, Profile, Shape, Text
from vocab.rdf.namespaces import DCTERMS, SH, XSD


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


def test_values_that_are_broader_than_each_other_still_show(window):
    window.workspace.open_view(window.workspace.schemes)
    tree = select(window, "Audiences", "Staff", "Teachers")
    staff = tree.rows.item_at(index_of(tree, "Audiences", "Staff"))
    window.session.edit("Ring", Change(put=(replace(staff, broader=(tree.current_item().iri,)),)))
    assert labels_under(tree, "Audiences", "Staff") == ["Teachers", "Librarians"]


def test_a_context_menu_that_is_dismissed_leaves_the_commands_working(window):
    tree = select(window, *RESOURCE, "Title")
    for label in ("Title", "Summary"):
        right_click(tree, point_at(tree, index_of(tree, *RESOURCE, label)))
        press("Esc")
        QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    select(window, *RESOURCE, "Title")
    command(window, "recommended")()
    assert tree.current_item().obligation is Obligation.RECOMMENDED


def test_a_cell_edit_goes_to_every_selected_row_in_one_step(window):
    tree = select(window, *RESOURCE, "Title")
    click(tree, index_of(tree, *RESOURCE, "Summary"), Qt.KeyboardModifier.ControlModifier)
    before = tree.selected_items()
    choose_in_cell(tree, index_of(tree, *RESOURCE, "Title", column=OBLIGATION), "Recommended")
    choose_in_cell(tree, index_of(tree, *RESOURCE, "Summary", column=VALUES), "Year")
    choose_in_cell(tree, index_of(tree, *RESOURCE, "Summary", column=OCCURRENCE), "Other")
    type_over(QApplication.focusWidget(), "0..7")
    press("Return")
    assert [(each.obligation, each.datatypes, each.max_occurs) for each in tree.selected_items()] == [
        (Obligation.RECOMMENDED, (XSD.gYear,), 7)
    ] * 2
    assert window.session.history.count() == 3
    window.session.history.setIndex(0)
    assert tree.selected_items() == before


def test_filtered_rows_stand_under_their_shape(window):
    tree = window.workspace.tree
    type_over(window.workspace.page.filter, "summary")
    assert (labels_under(tree, RESOURCE[0]), labels_under(tree, *RESOURCE)) == (["Resource"], ["Summary"])


@pytest.mark.parametrize("label", [Text(), Text.of("Title"), Text.of("Title", "en")])
@pytest.mark.parametrize("way", ["cell", "globe", "typed over"])
def test_a_german_label_leaves_the_english_one(window, label, way):
    session, tree = window.session, select(window, *RESOURCE, "Title")
    session.edit("Label", Change(put=(replace(tree.current_item(), label=label),)))
    if way == "cell":
        session.set_language("de")
        type_in_cell(tree, tree.currentIndex(), "Titel")
    else:
        editor = window.inspector.field("label").editor
        if way == "globe":
            editor.accessory.click()
        row = editor.rows[way == "globe"]
        type_over(row.entry, "Titel")
        type_over(row.language, "de")
        press("Return")
        assert {each.entry.text() for each in editor.rows if each.isVisible()} >= {"Titel", "Title"}
    assert [session.document.label(tree.current_item(), [tag]) for tag in ("en", "de")] == ["Title", "Titel"]


def test_values_get_a_shape_with_a_name_in_one_step(window):
    tree, document = window.workspace.tree, window.session.document
    choose_in_cell(tree, index_of(tree, *RESOURCE, "Summary", column=VALUES), "A person or organisation")
    assert tree.isExpanded(index_of(tree, *RESOURCE, "Summary"))
    assert labels_under(tree, *RESOURCE, "Summary") == ["Name"]
    (name,) = document.usages_of(tree.current_item().value_shapes[0])
    assert (name.least, window.session.history.count()) == (1, 1)


def test_many_shapes_are_offered_in_a_submenu_each_time(window):
    tree, (profile,) = select(window, *RESOURCE, "Summary"), window.session.document.own(Profile)
    shapes = [Shape(iri=f"urn:{name}", label=Text.of(name), profile=profile.iri) for name in "ABCD"]
    window.session.edit("Add", Change(put=tuple(shapes)))
    for name in "AB":
        choose_in_cell(tree, index_of(tree, *RESOURCE, "Summary", column=VALUES), "Described as")
        menu = until(lambda: next((each for each in tree.menu.findChildren(QMenu) if each.isVisible()), None))
        action = next(each for each in menu.actions() if each.text() == name)
        QTest.mouseClick(menu, LEFT, pos=menu.actionGeometry(action).center())
        assert tree.current_item().value_shapes == (f"urn:{name}",)
