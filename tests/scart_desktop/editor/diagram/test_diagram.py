import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from scart_desktop.editor.diagram.canvas import Spot
from tests.helpers.editor_driver import (
    LEFT,
    NO_KEYS,
    RESOURCE,
    drag_from,
    drop,
    labels_under,
    pick_up,
    press,
    right_click,
    search,
    select,
    show_diagram,
    until,
)
from vocab.model import Change, Shape, Text, Usage


@pytest.fixture
def pane(window):
    return show_diagram(window)


def box(pane, label):
    until(lambda: not pane.busy)
    return next(each for each in pane.view.diagram.boxes.values() if each.label == label)


def lines(pane, label):
    return [line.label for line in box(pane, label).lines]


def point_of(pane, shape, field=None):
    found = box(pane, shape)
    usage = next((line.usage for line in found.lines if line.label == field), "")
    pane.view.scroll_to(usage or found.shape)
    area = pane.view.area_of(Spot(found.shape, usage))
    return area.center() if field else area.topLeft() + QPoint(20, 10)


def click_on(pane, *labels, keys=NO_KEYS):
    QTest.mouseClick(pane.view.viewport(), LEFT, keys, point_of(pane, *labels))


def test_the_diagram_and_the_table_share_their_selection_and_commands(window, pane):
    tree = select(window, *RESOURCE, "Title")
    assert pane.view.selected == [tree.current_item().iri]
    click_on(pane, "Resource", "Summary")
    assert (tree.currentIndex().data(), window.inspector.item) == ("Summary", tree.current_item())
    click_on(pane, "Resource", "Title", keys=Qt.KeyboardModifier.ControlModifier)
    press("Del")
    assert {"Title", "Summary"}.isdisjoint([*lines(pane, "Resource"), *labels_under(tree, *RESOURCE)])
    press("Ctrl+Z")
    assert "Title" in lines(pane, "Resource")
    right_click(pane.view, point_of(pane, "Resource"))
    assert tree.currentIndex().data() == "Resource"
    assert "&Delete" in [each.text() for each in QApplication.activePopupWidget().actions()]
    press("Esc")


def test_an_element_is_dropped_on_a_box_and_a_box_on_a_field(window, pane):
    other = next(each.label for each in pane.view.diagram.boxes.values() if each.label != "Resource")
    data = pick_up(window.search.hits, search(window, "hull", "https://boats.example/terms/hull"))
    assert drop(pane.view.viewport(), data, point_of(pane, other)).text == f'Add "Hull" to "{other}"'
    assert lines(pane, other)[-1] == "Hull"
    arrows = len(pane.view.diagram.layout.paths)
    drop(
        pane.view.viewport(), drag_from(pane.view, point_of(pane, "Resource")), point_of(pane, other, "Hull")
    )
    assert box(pane, other).lines[-1].targets == (box(pane, "Resource").shape,)
    assert len(pane.view.diagram.layout.paths) == arrows + 1


def test_a_field_that_was_left_out_shows_once_it_is_selected_or_its_box_is_unfolded(window, pane):
    shape = window.session.document.get(Shape, box(pane, "Resource").shape)
    usages = [
        Usage(iri=f"urn:u{n:02}", shape=shape.iri, element=f"urn:e{n}", label=Text.of(f"Field {n}"))
        for n in range(40)
    ]
    window.session.edit("Add", Change(put=tuple(usages)))
    assert "Field 39" not in lines(pane, "Resource")
    window.session.reveal(usages[39])
    assert "Field 39" in lines(pane, "Resource")
    rest = pane.view.area_of(Spot(shape.iri, is_rest=True))
    QTest.mouseClick(pane.view.viewport(), LEFT, NO_KEYS, rest.center())
    assert box(pane, "Resource").left_out == 0
