import subprocess
import sys
from dataclasses import replace

import pytest

from scart_desktop.editor.problems.recovery import Recovery, abandoned_work
from tests.helpers.editor_driver import (
    answering,
    click,
    index_of,
    labels_under,
    press,
    push,
    retitle,
    type_over,
    typing,
    until,
)
from vocab.formats.exports import EXPORTS
from vocab.formats.schemas import load_schema, write_schema
from vocab.model import Change, Obligation, Profile, Usage
from vocab.rdf.syntaxes import Syntax


def title_in(path):
    return load_schema(path).document.title()


@pytest.fixture
def path(window, tmp_path):
    assert window.file_actions.save_to(tmp_path / "profile.ttl")
    return tmp_path / "profile.ttl"


def test_saving_takes_in_what_is_still_being_typed(window, tmp_path):
    tree = window.workspace.tree
    click(tree, index_of(tree, "Learning resources"))
    type_over(window.inspector.field("definition").editor.rows[0].entry, "Half a sentence")
    answering(lambda: press("Ctrl+S"), typing(tmp_path / "new"))
    assert load_schema(tmp_path / "new.ttl").document.own(Profile)[0].definition.best() == "Half a sentence"
    assert window.windowTitle().startswith("new.ttl")
    assert window.application.preferences.recent_files() == [tmp_path / "new.ttl"]


def test_a_file_is_opened_once_and_saved_in_its_own_syntax(editor, window, tmp_path):
    path = tmp_path / "misnamed.ttl"
    path.write_bytes(write_schema(window.session.document, Syntax.RDFXML))
    opened = editor.open(path)
    assert editor.open(str(path)) is opened
    retitle(opened, "Changed")
    assert opened.file_actions.save()
    assert (load_schema(path).syntax, title_in(path)) == (Syntax.RDFXML, "Changed")


def test_save_as_does_not_write_turtle_into_a_spreadsheet(window, tmp_path):
    assert not answering(window.file_actions.save_as, typing(tmp_path / "profile.xlsx"), "OK")
    assert not (tmp_path / "profile.xlsx").exists()


def test_a_failed_save_keeps_the_work(window, tmp_path):
    retitle(window, "Changed")
    assert not answering(lambda: window.file_actions.save_to(tmp_path / "missing" / "profile.ttl"), "OK")
    assert not answering(window.close, "Cancel")
    assert window.session.is_modified


@pytest.mark.parametrize(("answer", "title"), [("Save", "Changed"), ("Don't Save", "Learning resources")])
def test_closing_asks_and_leaves_nothing_to_recover(window, path, answer, title):
    retitle(window, "Changed")
    until(window.watcher.recovery.origin)
    assert abandoned_work() == []
    assert answering(window.close, lambda box: next(b for b in box.buttons() if b.text() == answer).click())
    assert title_in(path) == title
    assert abandoned_work() == []


def test_a_change_on_disk_is_announced_and_not_overwritten_unasked(editor, window, path):
    retitle(window, "Mine")
    path.write_text(path.read_text().replace("Learning resources", "Theirs"))
    until(window.file_banner.isVisible)
    assert not answering(window.file_actions.save, "Cancel")
    assert title_in(path) == "Theirs"
    answering(window.file_banner.button.click, "Reload")
    (reloaded,) = editor.windows
    assert labels_under(reloaded.workspace.tree) == ["Theirs"]


def test_a_deleted_file_makes_the_document_unsaved(window, path):
    path.unlink()
    until(lambda: window.session.is_modified)
    window.file_banner.button.click()
    assert title_in(path) == "Learning resources"


_EDIT_AND_WAIT = """
import sys
from dataclasses import replace
from scart_desktop.editor.launch import start
from tests.helpers.editor_driver import pause, retitle, until

_, editor = start(sys.argv[1:])
retitle(editor.windows[0], "Unsaved")
until(editor.windows[0].watcher.recovery.origin)
print("edited", flush=True)
pause(60_000)
"""


def test_work_is_recovered_after_a_kill(editor, window, path, pytestconfig):
    window.close()
    command = [sys.executable, "-c", _EDIT_AND_WAIT, str(path)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, cwd=pytestconfig.rootpath) as other:
        try:
            assert other.stdout.readline() == "edited\n"
            assert abandoned_work() == []
        finally:
            other.kill()
    editor.start([path])
    (recovered,) = editor.windows
    assert "recovered" in recovered.banner.message
    assert (labels_under(recovered.workspace.tree), recovered.session.is_modified) == (["Unsaved"], True)
    assert title_in(path) == "Learning resources"
    assert recovered.file_actions.save()
    assert title_in(path) == "Unsaved"
    recovered.close()
    assert abandoned_work() == []


def test_an_unreadable_file_is_a_message_with_its_line(editor, tmp_path):
    path, said = tmp_path / "broken.ttl", []
    path.write_text("@prefix : <urn:x:> .\n:a :b .\n")
    answering(lambda: editor.start([path]), lambda box: (said.append(box.text()), push(box, "OK")))
    assert "broken.ttl, line 2" in said[0]
    assert editor.welcome.isVisible()


def test_a_table_is_imported_and_never_saved_over(editor, window, tmp_path):
    table = tmp_path / "books.csv"
    table.write_text("propertyID;propertyLabel;mandatory\ndcterms:title;Title;yes\n")
    answering(window.menus.actions["import-table"].trigger, typing(table))
    imported = editor.windows[1]
    assert [usage.least for usage in imported.session.document.own(Usage)] == [1]
    assert imported.session.path is None
    assert "Change Agency" in imported.file_banner.button.text()


def test_a_code_list_joins_the_document(window, tmp_path):
    table = tmp_path / "Sizes.csv"
    table.write_text("Code,Label\ns,Small\nl,Large\n")
    answering(window.menus.actions["import-codes"].trigger, typing(table))
    assert sorted(labels_under(window.workspace.tree, "Sizes")) == ["Large", "Small"]


@pytest.mark.parametrize("name", ["dctap", "html"])
def test_the_export_menu_writes_what_the_command_would(window, tmp_path, name):
    target = tmp_path / f"out{EXPORTS[name].suffix}"
    answering(window.menus.actions[f"export-{name}"].trigger, typing(target))
    assert target.read_bytes() == EXPORTS[name].write(window.session.document, [])
    assert window.session.path is None


TABLE = "Element;Ours;Required\r\ndct:title;Größe;Yes\r\ndct:date;;No\r\n"


@pytest.fixture
def table(tmp_path):
    (tmp_path / "books.csv").write_bytes(TABLE.encode("cp1252"))
    return tmp_path / "books.csv"


def require_date(window):
    date = next(each for each in window.session.document.own(Usage) if each.element.endswith("date"))
    window.session.edit("Require", Change(put=(replace(date, obligation=Obligation.MANDATORY),)))


def test_an_opened_table_is_saved_as_itself(editor, table):
    opened = editor.open(table)
    require_date(opened)
    assert opened.file_actions.save()
    assert table.read_bytes() == TABLE.replace("No", "Yes").encode("cp1252")
    opened.session.history.undo()
    assert opened.file_actions.save()
    assert (table.read_bytes(), opened.session.is_modified) == (TABLE.encode("cp1252"), False)


def test_what_a_table_cannot_hold_is_put_to_the_user(editor, table, tmp_path):
    opened, said = editor.open(table), []
    retitle(opened, "Changed")
    require_date(opened)
    assert not answering(opened.file_actions.save, lambda box: (said.append(box.text()), push(box, "Cancel")))
    assert 'The profile "Changed": label' in said[0]
    assert table.read_bytes() == TABLE.encode("cp1252")
    assert answering(opened.file_actions.save, "Save As…", typing(tmp_path / "whole"))
    assert (title_in(tmp_path / "whole.ttl"), table.read_bytes()) == ("Changed", TABLE.encode("cp1252"))


def test_recovered_work_goes_back_into_its_table(editor, table):
    opened = editor.open(table)
    require_date(opened)
    left = Recovery("crashed")
    left.claim()
    left.copy.write_bytes(write_schema(opened.session.document))
    left.note_origin(opened.session)
    left.release()
    answering(opened.close, "Don't Save")
    editor.start()
    assert editor.windows[-1].file_actions.save()
    assert table.read_bytes() == TABLE.replace("No", "Yes").encode("cp1252")


def test_unclear_headings_are_asked_about_and_renamed_on_saving(editor, table):
    table.write_text("Kenmerk,Moet\ndct:title,ja\n")

    def answer(dialog):
        assert dialog.choices[0].currentText() == "The element"
        dialog.choices[1].setCurrentText("Mandatory, yes or no")
        push(dialog, "Open")

    opened = answering(lambda: editor.open(table), answer)
    assert [usage.least for usage in opened.session.document.own(Usage)] == [1]
    assert opened.file_actions.save()
    assert table.read_text() == "propertyID,mandatory\ndct:title,ja\n"
