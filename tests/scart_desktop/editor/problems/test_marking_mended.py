from tests.helpers.editor_driver import right_click, until
from tests.helpers.profiles import imported
from vocab.shacl.import_flaws import recorded_flaws


def test_a_flaw_from_an_import_is_marked_as_mended_in_the_list_of_problems(editor):
    window = editor.show_document(imported(':S sh:targetClass :Book ; sh:property [ sh:name "No path" ] .'))
    problems = window.problems
    until(lambda: problems.findings)
    row = next(n for n, each in enumerate(problems.findings) if "no path" in each.message)
    problems.setCurrentRow(row)
    right_click(problems, problems.visualItemRect(problems.item(row)).center())
    problems.menu.actions()[0].trigger()
    problems.menu.close()
    assert not recorded_flaws(window.session.document)
    window.session.history.undo()
    assert recorded_flaws(window.session.document)
