import functools
import http.server
import threading
from dataclasses import replace

import pytest
from PySide6.QtCore import QMimeData, QPoint, Qt, QUrl
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from scart_desktop.editor.records.grid_state import Reading
from scart_desktop.editor.records.inputs import ListInput
from scart_desktop.editor.records.records_window import RecordsWindow
from tests.helpers.dspace_export import COLUMNS, dspace_export, dspace_profile
from tests.helpers.editor_driver import activate, answering, drop, press, push, type_over, typing, until
from tests.helpers.library import EX, RECORD, library
from tests.helpers.profiles import HEADER, imported
from tests.helpers.records_window import (
    applying,
    cell_index,
    choose_rule,
    choose_value,
    click_cell,
    previewed,
    rules,
    settled,
    texts,
    verdict,
)
from tests.helpers.table_files import delimited
from vocab.model import Change, Obligation, Profile, Usage

ITEMS = """\
Title,Author,Date issued,Type,Language,Access rights,Shelf
Bees,Okafor,2020,Artcle,en,open,1
Peat,Novak||Haddad,2021,Artcle,en,open,2
Soil,Novak,2022,Artcle,de,open,3
Rain,Smith,03/04/2020,Report,en,,4
"""


def reading(document):
    return Reading(document, document.own(Profile)[0].iri, ["en"])


@pytest.fixture(scope="module")
def shared(qapp, tmp_path_factory):
    """One window, and so one worker process, for all the tests that can share it."""
    window = RecordsWindow(tmp_path_factory.mktemp("start"))
    window.resize(1400, 800)
    window.show()
    yield window
    window.session.state = None
    window.close()


@pytest.fixture
def opened(shared, tmp_path):
    def open_(name="items.csv", content=ITEMS, document=None, location=None):
        (path := tmp_path / name).write_text(content, encoding="utf-8")
        settled(shared).session.state = None
        shared.reading.use(None)
        shared.reading.separator.setCurrentIndex(0)
        shared.set_profile(reading(document or dspace_profile()))
        shared.open([location or path])
        return settled(shared), path

    return open_


def run(window, name, *answers):
    answering(settled(window).commands[name].trigger, *answers)
    return settled(window).banner.message


def type_in(window, row, heading, text):
    click_cell(window, row, heading)
    press("F2")
    type_over(QApplication.focusWidget(), text)
    press("Return")
    settled(window)


def test_a_dspace_export_becomes_valid_and_its_recipe_mends_the_next(editor, tmp_path):
    export, later = dspace_export(210), dspace_export(210, seed=2)
    (path := tmp_path / "items.csv").write_bytes(export.csv())
    document_window, seen = editor.show_document(dspace_profile()), []
    push(document_window, "Check and Mend Records")
    window = document_window.records.window
    answering(window.start.files.click, typing(path))
    assert verdict(window).startswith("Not valid")
    answering(window.verdict_bar.repairer.click, applying(seen))
    assert ("Access rights", "(no value)", "open") in seen
    assert {field for field, _, _ in seen} == set(COLUMNS.values()) - {None, "Abstract"}
    assert verdict(window) == "Valid: no findings; 210 records checked. Some of the input not read."
    assert (path.read_bytes(), window.isWindowModified()) == (export.csv(), True)
    assert run(window, "save") == "Saved items.csv."
    assert (path.read_bytes(), window.isWindowModified()) == (delimited(export.mended), False)

    run(window, "recipe", typing(recipe := tmp_path / "recipe.csv"))
    assert "Access rights,,open" in recipe.read_text(encoding="utf-8-sig")
    path.write_bytes(later.csv())
    run(window, "reload")
    run(window, "run", typing(recipe), applying([]))
    assert not any(rule.startswith(("Date", "Access")) for rule in rules(window))
    assert not answering(document_window.close, "Cancel")
    assert answering(document_window.close, "Don't Save")
    assert path.read_bytes() == later.csv()


def test_a_finding_filters_the_grid_and_all_like_it_are_fixed_and_undone(opened):
    window, _ = opened()
    choose_rule(window, "Type")
    assert texts(window, "Title") == ["Bees", "Peat", "Soil"]
    marked = cell_index(window, 0, "Type")
    assert window.grid.currentIndex() == marked
    assert marked.data(Qt.ItemDataRole.BackgroundRole)
    assert "Artcle" in window.cell_bar.said.text()
    assert cell_index(window, 0, "Title").data(Qt.ItemDataRole.BackgroundRole) is None
    assert [tuple(each) for each in window.values.values] == [("Artcle", 3, "error"), ("Report", 1, None)]
    assert window.cell_bar.fixer.text() == "Fix All 3 Like This…"
    answering(window.cell_bar.fixer.click, applying(seen := []))
    assert seen == [("Type", "Artcle", "Article")] * 3
    assert texts(window, "Type") == ["Article", "Article", "Article", "Report"]
    run(window, "undo")
    assert (texts(window, "Type")[0], window.isWindowModified()) == ("Artcle", False)
    run(window, "redo")
    assert not any(rule.startswith("Type") for rule in rules(window))


def test_dates_are_settled_as_a_whole_and_a_missing_value_is_filled_in(opened):
    def month_first(dialog):
        for item in dialog.items.values():
            item.setCheckState(0, Qt.CheckState.Checked)
        assert previewed(dialog) == [("Date issued", "03/04/2020", "2020-03-04")]
        push(dialog, "Apply")

    def restricted(dialog):
        dialog.editor.inputs[0].editor.setCurrentText("restricted")
        push(dialog, "Apply")

    window, _ = opened()
    choose_rule(window, "Date issued")
    answering(window.cell_bar.fixer.click, month_first)
    click_cell(window, 0, "Access rights")
    choose_value(window, "")
    assert texts(window, "Date issued") == ["2020-03-04"]
    answering(window.values.replacer.click, restricted)
    assert texts(window, "Access rights") == ["open", "open", "open", "restricted"]


def test_a_cell_is_edited_with_the_forms_picker_and_the_same_is_offered_for_the_rest(opened):
    window, path = opened()
    click_cell(window, 0, "Type")
    press("F2")
    picker = window.grid.editor.inputs[0]
    assert isinstance(picker, ListInput)
    picker.editor.setCurrentText("Thesis")
    press("Return")
    assert texts(window, "Type") == ["Thesis", "Artcle", "Artcle", "Report"]
    assert window.banner.message == '2 other records have "Artcle" in Type.'
    answering(window.banner.button.click, applying([]))
    click_cell(window, 1, "Author")
    press("F2")
    window.grid.editor.adder.click()
    QTest.keyClicks(QApplication.focusWidget(), "=1+1")
    window.grid.editor.inputs[0].editor.clear()
    click_cell(window, 0, "Shelf")
    QTest.keyClick(window.grid, "=")
    QTest.keyClicks(QApplication.focusWidget(), "A2")
    run(window, "save")
    assert path.read_text().splitlines()[1:3] == [
        "Bees,Okafor,2020,Thesis,en,open,'=A2",
        "Peat,Haddad||=1+1,2021,Thesis,en,open,2",
    ]


def test_cells_are_searched_sorted_copied_and_cleared_and_records_removed(opened):
    window, path = opened()
    type_over(window.filter_bar.search, "NOVAK")
    click_cell(window, 0, "Title")
    run(window, "descending")
    assert texts(window, "Title") == ["Soil", "Peat"]
    click_cell(window, 0, "Author")
    press("Ctrl+C")
    click_cell(window, 1, "Author")
    press("Ctrl+V")
    click_cell(window, 1, "Shelf")
    press("Delete")
    click_cell(window, 0, "Title")
    run(window, "remove")
    window.filter_bar.clearer.click()
    assert "Access rights" in click_cell(window, 2, "Access rights").findings[0].message
    run(window, "save")
    assert path.read_text().splitlines()[2:] == ["Peat,Novak,2021,Artcle,en,open,", ITEMS.splitlines()[4]]


def test_a_failed_save_keeps_the_file_and_the_edits_and_anothers_change_is_asked_about(opened):
    window, path = opened()
    path.write_bytes(old := ITEMS.replace("Bees", "Bées").encode("cp1252"))
    run(window, "reload")
    type_in(window, 1, "Title", "Moss")
    path.write_bytes(theirs := old + b"Wind,Smith,2020,Report,en,open,5\n")
    run(window, "save", "Cancel")
    QApplication.clipboard().setText("泥炭")
    run(window, "paste")
    assert verdict(window).startswith("Not checked.")
    assert "save the table as UTF-8" in run(window, "save", "Replace")
    assert (path.read_bytes(), window.isWindowModified()) == (theirs, True)
    run(window, "undo")
    run(window, "save-as", typing(copy := path.with_name("copy.csv")))
    assert (copy.read_bytes(), path.read_bytes()) == (old.replace(b"Peat", b"Moss"), theirs)


def test_reports_and_rdf_are_saved_from_the_records_as_edited(opened, tmp_path):
    window, path = opened()
    type_in(window, 0, "Title", "Wasps")
    assert run(window, "report", typing(tmp_path / "report.csv")) == "The report is saved as report.csv."
    assert "Wasps" in (tmp_path / "report.csv").read_text(encoding="utf-8")
    said = run(window, "report", lambda dialog: answering(lambda: typing(path)(dialog), "Yes"))
    assert "one of the files that are open" in said
    run(window, "rdf", typing(tmp_path / "items.rdf"))
    assert ">Wasps<" in (tmp_path / "items.rdf").read_text(encoding="utf-8")


def test_columns_are_assigned_and_a_separator_chosen_without_losing_edits(opened, tmp_path):
    def assign(dialog):
        dialog.boxes["Kast"].setCurrentText("Subject")
        push(dialog, "Assign")

    def semicolon(dialog):
        window.reading.separator.setCurrentText("Semicolon")
        push(dialog, "Done")

    window, _ = opened(content="Title,Kast\nEmma,Bees; Peat\n")
    assert window.verdict_bar.unchecked.text() == 'Not checked: the column "Kast".'
    type_in(window, 0, "Title", "Omoo")
    answering(window.verdict_bar.assigner.click, assign)
    answering(settled(window).banner.button.click, typing(saved := tmp_path / "mine.csv"))
    assert saved.read_text().splitlines()[-1] == "Kast,dcterms:subject"
    run(window, "reading", semicolon)
    assert click_cell(window, 0, "Kast").values == ["Bees", "Peat"]
    assert (texts(window, "Title"), window.verdict_bar.unchecked.text()) == (["Omoo"], "")
    run(window, "undo")
    assert texts(window, "Title") == ["Emma"]


def test_a_folder_shows_all_its_files_and_what_was_not_checked_or_read(opened, tmp_path):
    document = imported(":S sh:targetClass :Book ; sh:property [ sh:path :title ] ; sh:rule [] .")
    (tmp_path / "a.csv").write_text("Title\nEmma\n")
    (tmp_path / "bad.ttl").write_text("<urn:a> <urn:b> .")
    window, _ = opened("b.ttl", HEADER + ':b a :Book ; :title "Omoo" . :c a :Bok .', document, tmp_path)
    assert (texts(window, "File"), texts(window, "Title")) == (["a.csv", "b.ttl"], ["Emma", "Omoo"])
    assert verdict(window).endswith("1 rule not run and 1 thing not reached.")
    assert "sh:rule" in window.verdict_bar.unchecked.text()
    choose_rule(window, "1 file or record could not be read")
    assert "bad.ttl, line 1" in window.cell_bar.said.text()


def test_an_address_is_opened_and_saved_as_a_file(opened, tmp_path):
    handler = functools.partial(http.server.SimpleHTTPRequestHandler, directory=tmp_path)
    with http.server.HTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        window, _ = opened()
        run(window, "address", typing(f"http://127.0.0.1:{server.server_port}/items.csv"))
        server.shutdown()
    type_in(window, 0, "Title", "Wasps")
    run(window, "save", typing(mine := tmp_path / "mine.csv"))
    assert mine.read_text() == ITEMS.replace("Bees", "Wasps")


def test_dropped_rdf_is_edited_follows_the_profile_and_leads_to_the_form(editor, tmp_path):
    (path := tmp_path / "moby.ttl").write_bytes(RECORD)
    document_window, data = editor.show_document(library()), QMimeData()
    window = document_window.records.open()
    data.setUrls([QUrl.fromLocalFile(path)])
    drop(window, data, QPoint(50, 50))
    type_in(window, 0, "Pages", "")
    assert not any("Pages" in rule for rule in rules(window))

    activate(document_window.workspace.tree)
    pages = document_window.session.document.get(Usage, EX["use-pages"])
    document_window.session.edit("Ask", Change(put=(replace(pages, obligation=Obligation.MANDATORY),)))
    activate(window.grid)
    assert "Pages: mandatory, and missing, in 1 record." in rules(window)
    assert "save moby.ttl first" in run(window, "form")
    run(window, "save")
    run(window, "form")
    pane = document_window.records_dock.pane
    until(lambda: pane.session.path == path)
    assert list(pane.session.draft.graph.objects(EX.moby, EX.pages)) == []
