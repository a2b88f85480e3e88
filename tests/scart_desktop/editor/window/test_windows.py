"""Windows, docks and menus."""

import re
from collections import Counter

from PySide6.QtCore import QSize
from PySide6.QtWidgets import QMenu

from tests.helpers.editor_driver import activate, click, index_of, press, until


def test_the_layout_is_remembered(editor, window):
    window.search_dock.setFloating(True)
    window.problems_dock.close()
    activate(window.workspace.tree)
    window.close()
    again = editor.open_example()
    assert (again.search_dock.isFloating(), again.problems_dock.isVisible()) == (True, False)
    again.menus.actions["layout"].trigger()
    assert (again.search_dock.isFloating(), again.problems_dock.isVisible()) == (False, True)


def test_a_further_window_stays_on_the_screen_and_is_in_the_window_menu(editor):
    first = editor.open_example()
    room = first.screen().availableGeometry()
    first.move(room.topLeft())
    first.resize(room.size() - QSize(10, 10))
    editor.preferences.keep("geometry", first.saveGeometry())
    second = editor.open_example()
    assert second.pos() != first.pos()
    assert second.geometry().bottom() <= room.bottom()
    activate(second)
    menu = second.menus.window_menu
    menu.aboutToShow.emit()
    listed = [action for action in menu.actions() if action.isCheckable()]
    assert [action.isChecked() for action in listed] == [False, True]
    listed[0].trigger()
    until(first.isActiveWindow)


def test_collapsing_the_headings_leaves_a_list_of_shapes(window):
    tree = window.workspace.tree
    profile, shape = index_of(tree, "Learning resources"), index_of(tree, "Learning resources", "Resource")
    press("Ctrl+[")
    assert (tree.isExpanded(profile), tree.isExpanded(shape)) == (True, False)
    press("Ctrl+]")
    assert tree.isExpanded(shape)


def test_try_it_shows_the_form_of_the_selected_shape(window):
    tree = window.workspace.tree
    window.open_dock(window.records_dock)
    click(tree, index_of(tree, "Learning resources", "Author", "Name"))
    shape = tree.current_item().shape
    until(
        lambda: (
            (pane := window.records_dock.pane) and pane.session.draft and pane.session.draft.shape == shape
        )
    )


def test_no_two_commands_share_a_key(window):
    keys = Counter(key.toString() for action in window.menus.actions.values() for key in action.shortcuts())
    for menu in window.menuBar().findChildren(QMenu):
        letters = (re.findall(r"&(\w)", action.text().lower()) for action in menu.actions())
        keys.update((menu.title(), found[0]) for found in letters if found)
    assert [key for key, uses in keys.items() if uses > 1] == []


def test_a_fault_in_an_event_handler_is_shown(editor, window):
    editor.report_fault(KeyError("x"))
    assert "a fault in SCART" in window.banner.message
