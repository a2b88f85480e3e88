from PySide6.QtTest import QTest

from scart_desktop.editor.outline.profiles import OBLIGATION, OCCURRENCE
from tests.helpers.editor_driver import (
    RESOURCE,
    activate,
    choose_in_cell,
    index_of,
    labels_under,
    press,
    select,
    until,
)
from vocab.model import Severity, Usage
from vocab.shacl.constraint_text import describe_kept


def test_shacl_is_checked_as_it_is_typed_and_applied_only_when_sound(window):
    select(window, *RESOURCE, "Summary")
    editor, document = window.inspector.field("shacl").editor, window.session.document
    iri = editor.item.iri
    activate(editor.entry)
    QTest.keyClicks(editor.entry, "<> sh:disjoint")
    until(lambda: editor.verdict.text().startswith("Line 1"))
    press("Ctrl+Return")
    assert (describe_kept(document, iri), editor.entry.text()) == ([], "<> sh:disjoint")
    QTest.keyClicks(editor.entry, " dcterms:title .")
    until(lambda: editor.verdict.text() == "Well-formed SHACL.")
    press("Ctrl+Return")
    assert describe_kept(document, iri) == ["Each value must be different from Title."]
    window.session.history.undo()
    until(lambda: not editor.entry.text())


def test_a_further_rule_stands_under_its_field_and_does_not_read_as_binding(window):
    tree = window.workspace.tree
    fields = labels_under(tree, *RESOURCE)
    select(window, *RESOURCE, "Summary")
    window.inspector.field("further_rules").editor.button.click()
    until(lambda: tree.current_item().is_further_rule)
    assert labels_under(tree, *RESOURCE) == fields
    rule = (*RESOURCE, "Summary", "Further rule")
    choose_in_cell(tree, index_of(tree, *rule, column=OCCURRENCE), "Exactly one (1)")
    cell = tree.rows.cell_at(index_of(tree, *rule, column=OBLIGATION))
    assert cell.text == "Mandatory (warning)"
    [added] = [each for each in window.session.document.own(Usage) if each.is_further_rule]
    assert (added.severity, added.max_occurs) == (Severity.WARNING, 1)
