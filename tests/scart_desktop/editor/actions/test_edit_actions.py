from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QApplication,
)

from tests.helpers.editor_driver import (
    RESOURCE,
    answering,
    click,
    command,
    index_of,
    labels_under,
    pause,
    press,
    push,
    select,
    type_over,
    typing,
    until,
)
from vocab.formats.schemas import write_schema
from vocab.model import Agency, Element, ElementSet, Obligation, Profile, Shape, Value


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
        until(lambda: not dialog.search_model.busy)
        assert [found.hit.label for found in dialog.search_model.found] == ["Hull"]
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


def test_the_set_that_is_made_for_a_first_element_needs_no_mending(blank):
    def define(dialog):
        type_over(dialog.field, "Shelf mark")
        push(dialog, "Define")
        QTest.keyClicks(QApplication.focusWidget(), "Where it stands.")
        press("Return")

    answering(command(blank, "usage"), define)
    [made] = blank.session.document.own(ElementSet)
    assert made.definition.best() == "The elements and classes defined for Exhibits."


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
