from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from scart_desktop.editor.outline.profiles import OBLIGATION
from tests.helpers.editor_driver import RESOURCE, answering, index_of, select, until


def shown(window):
    editor = window.inspector.field("required_if").editor
    return [row.sentence.text() for row in editor.rows if not row.isHidden()]


def tick(ticks, text):
    (item,) = ticks.findItems(text, Qt.MatchFlag.MatchExactly)
    ticks.scrollToItem(item)
    QTest.mouseClick(ticks.viewport(), Qt.MouseButton.LeftButton, pos=ticks.visualItemRect(item).center())


def test_a_condition_is_written_changed_and_undone(window):
    def condition(dialog):
        assert not dialog.accept_button.isEnabled()
        dialog.other.setCurrentText("Title")
        QTest.keyClicks(dialog.typed, "Draft | Untitled")
        dialog.accept_button.click()

    def forbidding(dialog):
        dialog.kind.setCurrentIndex(1)
        dialog.accept_button.click()

    select(window, *RESOURCE, "Summary")
    editor, tree = window.inspector.field("required_if").editor, window.workspace.tree
    answering(editor.button.click, condition)
    assert shown(window) == ["Mandatory if Title is “Draft” or “Untitled”."]
    assert (
        tree.rows.cell_at(index_of(tree, *RESOURCE, "Summary", column=OBLIGATION)).details == shown(window)[0]
    )
    answering(editor.rows[0].change.click, forbidding)
    assert shown(window) == ["Not allowed if Title is “Draft” or “Untitled”."]
    window.session.history.undo()
    window.session.history.undo()
    until(lambda: not shown(window))


def test_a_choice_shows_on_each_of_its_fields_and_is_removed_from_any(window):
    def choice(dialog):
        dialog.kind.setCurrentIndex(2)
        tick(dialog.members, "Title")
        dialog.accept_button.click()

    select(window, *RESOURCE, "Summary")
    answering(window.inspector.field("required_if").editor.button.click, choice)
    select(window, *RESOURCE, "Title")
    assert shown(window) == ["At least one of Summary and Title is needed."]
    window.inspector.field("required_if").editor.rows[0].remove.click()
    assert shown(window) == []
    select(window, *RESOURCE, "Summary")
    assert shown(window) == []
