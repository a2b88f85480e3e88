from dataclasses import replace

from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QApplication,
)

from tests.helpers.editor_driver import (
    LEFT,
    NO_KEYS,
    RESOURCE,
    activate,
    answering,
    command,
    press,
    select,
    type_over,
    until,
)
from vocab.model import Change, Usage


def test_a_problem_appears_leads_to_its_field_and_blocks_publishing_but_not_saving(window, tmp_path):
    select(window, *RESOURCE, "Title")
    type_over(window.inspector.field("pattern").editor.entry, "[unclosed")
    tree = select(window, *RESOURCE, "Summary")
    until(lambda: window.problems.findings)
    assert window.status.check.text() == "1 error"
    assert window.file_actions.save_to(tmp_path / "draft.ttl")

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
    window.application.check_worker.stop()
    usage = window.session.document.own(Usage)[0]
    window.session.edit("Break", Change(put=(replace(usage, element=None),)))
    until(lambda: usage.iri in window.watcher.problems)
