from dataclasses import replace

from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QApplication,
)

from scart_desktop.editor.outline.profiles import OBLIGATION, OCCURRENCE, VALUES
from tests.helpers.editor_driver import (
    RESOURCE,
    activate,
    choose_in_cell,
    command,
    index_of,
    labels_under,
    press,
    select,
    type_in_cell,
    type_over,
)
from vocab.model import Change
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
