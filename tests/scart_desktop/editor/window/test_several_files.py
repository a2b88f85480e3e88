import pytest

from scart_desktop.editor.window.dropped_files import take_files
from tests.helpers.editor_driver import answering, until
from tests.helpers.profiles import HEADER, imported
from vocab.formats.schemas import write_schema
from vocab.model import Usage


def shacl(rule):
    return f":S sh:targetClass :Book ; sh:property [ {rule} ] ."


@pytest.mark.parametrize(
    ("answer", "usages"), [("Open as One", [2]), ("Open Separately", [1, 1]), ("Cancel", [])]
)
def test_dropped_files_of_shacl_are_offered_as_one_profile(editor, window, tmp_path, answer, usages):
    paths = [tmp_path / f"{name}.ttl" for name in "ab"]
    for path in paths:
        path.write_text(HEADER + shacl(f"sh:path :{path.stem} ; sh:minCount 1"))
    answering(lambda: take_files(window, paths), answer)
    assert [len(each.session.document.own(Usage)) for each in editor.windows[1:]] == usages


def test_documents_of_our_own_are_opened_one_by_one(editor, tmp_path):
    paths = [tmp_path / f"{name}.ttl" for name in "ab"]
    for path in paths:
        path.write_bytes(write_schema(imported(shacl("sh:path :a ; sh:minLength 1"))))
    editor.open_soon(paths)
    until(lambda: len(editor.windows) == 2)
    assert [each.session.path for each in editor.windows] == paths
