from PySide6.QtCore import Qt

from scart_desktop.editor.actions.standards import StandardsDialog
from scart_desktop.registries import open_registry
from tests.helpers.standards import pinned_to_stand_ins, write_mirror


def test_a_click_adds_a_standard_or_says_why_not(qtbot, editor, scart_home):
    with pinned_to_stand_ins():
        dialog = StandardsDialog(None, editor)
        qtbot.addWidget(dialog)
        dialog.show()
        [row] = dialog.table.findItems("EU data themes", Qt.MatchFlag.MatchExactly)
        dialog.table.setCurrentItem(row)
        qtbot.waitUntil(dialog.accept_button.isEnabled, timeout=60_000)
        dialog.accept_button.click()
        qtbot.waitUntil(lambda: "holds no copy of" in dialog.message.text(), timeout=60_000)
        write_mirror(scart_home / "copies")
        dialog.accept_button.click()
        qtbot.waitUntil(lambda: row.text(2) == "Added", timeout=60_000)
    assert not dialog.accept_button.isEnabled()
    assert open_registry().search("transport", kinds=["value"]).hits[0].part_of == "EU data themes"
