from dataclasses import replace

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCalendarWidget, QMessageBox, QScrollArea

from scart_desktop.editor.records.fields import FIELDS_AT_ONCE, ShapeView
from scart_desktop.editor.records.pane import TryItPane
from tests.helpers.library import EX, RECORD, library, open_data, record
from tests.helpers.profiles import imported
from vocab.files import open_source
from vocab.model import Obligation, Profile, Usage
from vocab.rdf.namespaces import DCTERMS, FOAF, RDF, XSD
from vocab.rdf.reading import read_rdf
from vocab.rdf.terms import Literal
from vocab.rdf.writing import write_rdf
from vocab.schemes.builtin import BUILT_IN


@pytest.fixture
def settle(qtbot):
    def wait(pane):
        qtbot.waitUntil(
            lambda: not (pane.session.busy or any(view.building for view in pane.findChildren(ShapeView))),
            timeout=30_000,
        )

    return wait


@pytest.fixture
def pane(qtbot, settle):
    pane = TryItPane()
    qtbot.addWidget(pane)
    pane.resize(420, 800)
    pane.show()
    pane.activateWindow()
    pane.set_document(library(), EX.profile, ["en"])
    settle(pane)
    return pane


@pytest.fixture
def moby(tmp_path):
    (path := tmp_path / "moby.ttl").write_bytes(RECORD)
    return path


def field(pane, label, view=None):
    return next(
        editor for each, editor in (view or pane.form_page.view).editors.items() if each.label == label
    )


def line(pane, label, row=0, view=None):
    return field(pane, label, view).rows[row].input.editor


def held(pane, predicate):
    return list(pane.session.draft.graph.objects(pane.session.draft.resource, predicate))


def messages(editor):
    return " ".join(message for message, _ in editor.findings.messages)


def test_findings_stand_beside_the_field_until_it_is_mended(qtbot, pane, settle):
    assert messages(field(pane, "Title")) == ""
    qtbot.keyClicks(line(pane, "Pages"), "many")
    settle(pane)
    assert "Title" in messages(field(pane, "Title"))
    qtbot.keyClicks(line(pane, "Title"), "Typee")
    settle(pane)
    assert held(pane, DCTERMS.title) == [Literal("Typee", "en")]
    assert messages(field(pane, "Title")) == ""
    assert "many" in messages(field(pane, "Pages"))
    assert pane.form_page.status.text() == "1 error, 1 warning"


def test_typing_past_another_value_of_the_field_does_not_take_it_away(qtbot, pane):
    qtbot.keyClicks(line(pane, "Title"), "Omoo")
    field(pane, "Title").adder.click()
    qtbot.keyClicks(line(pane, "Title", 1), "Omoo II")
    assert [each.text for each in held(pane, DCTERMS.title)] == ["Omoo", "Omoo II"]
    field(pane, "Title").rows[0].remover.click()
    assert [each.text for each in held(pane, DCTERMS.title)] == ["Omoo II"]
    assert field(pane, "Pages").adder.isHidden()


def test_a_scheme_is_searched_and_picked_from_by_keyboard(qtbot, pane):
    picker = field(pane, "Subject").rows[0].input
    picker.setFocus()
    qtbot.keyClicks(picker.editor, "levia")
    qtbot.waitUntil(lambda: [choice.label for choice in picker.choices] == ["Whales"])
    qtbot.keyClick(picker.completer.popup(), Qt.Key.Key_Down)
    qtbot.keyClick(picker.completer.popup(), Qt.Key.Key_Return)
    assert (picker.editor.text(), held(pane, DCTERMS.subject)) == ("Whales", [EX.whales])


def test_a_day_is_picked_from_the_calendar(qtbot, pane):
    qtbot.keyClicks(line(pane, "Issued"), "1851-10-17")
    field(pane, "Issued").rows[0].input.children()[-1].click()
    days = pane.findChild(QCalendarWidget).focusProxy()
    qtbot.keyClick(days, Qt.Key.Key_Right)
    qtbot.keyClick(days, Qt.Key.Key_Return)
    assert held(pane, DCTERMS.issued) == [Literal("1851-10-18", "", XSD.date)]


def test_a_nested_description_has_its_own_findings_and_counts_them_when_closed(qtbot, pane, settle):
    field(pane, "Author").add_description(pane.session.form.shape(EX.person))
    settle(pane)
    (row,) = field(pane, "Author").rows
    assert "Name" in messages(field(pane, "Name", row.view))
    qtbot.keyClicks(line(pane, "Name", view=row.view), "Ishmael")
    row.toggle.click()
    assert (row.view, row.toggle.text()) == (None, "Ishmael")


def test_a_ring_of_descriptions_opens_until_it_closes(pane, settle, moby):
    pane.form_page.open(moby)
    view = None
    for label in ("Author", "Knows", "Knows"):
        settle(pane)
        (row,) = field(pane, label, view).rows
        row.toggle.click()
        view = row.view
    assert (view, row.toggle.text()) == (None, "Nathaniel Hawthorne (described above)")


def test_saving_changes_only_what_was_touched(qtbot, pane, settle, moby):
    pane.form_page.open(moby)
    settle(pane)
    assert "Shelf: B 12" in pane.form_page.outside.text()
    line(pane, "Pages").end(False)
    qtbot.keyClicks(line(pane, "Pages"), "0")
    line(pane, "Subject", 1).clear()
    qtbot.keyClicks(line(pane, "Subject", 1), "ships")
    assert pane.form_page.save()
    expected = record()
    expected.remove(EX.moby, EX.pages)
    expected.remove(EX.moby, DCTERMS.subject, Literal("whaling"))
    expected.add(EX.moby, EX.pages, Literal("06350", "", XSD.integer))
    expected.add(EX.moby, DCTERMS.subject, Literal("ships"))
    assert write_rdf(read_rdf(open_source(moby)).graph) == write_rdf(expected)


def test_a_bad_language_is_explained_and_not_written(pane, settle, moby):
    pane.form_page.open(moby)
    settle(pane)
    field(pane, "Title").rows[0].input.language.setEditText("en GB")
    settle(pane)
    assert "not a language tag" in messages(field(pane, "Title"))
    assert not pane.form_page.save()
    assert moby.read_bytes() == RECORD


def test_an_edit_of_the_profile_keeps_what_was_typed(qtbot, pane, settle):
    qtbot.keyClicks(title := line(pane, "Title"), "Typee")
    qtbot.keyClicks(line(pane, "Pages"), "1846")
    document = library()
    document.put(replace(document.get(Usage, EX["use-pages"]), datatypes=(XSD.gYear,)))
    for profile in (None, EX.profile):
        pane.set_document(document, profile, ["en"])
        settle(pane)
    assert line(pane, "Title") is title
    assert (title.text(), held(pane, EX.pages)) == ("Typee", [Literal("1846", "", XSD.gYear)])


def test_a_huge_profile_shows_its_mandatory_fields_first(pane, settle):
    document = library()
    document.put(*(Usage(iri=EX[f"u{n}"], shape=EX.book, element=EX[f"e{n}"]) for n in range(100)))
    document.put(Usage(iri=EX.z, shape=EX.book, element=FOAF.logo, obligation=Obligation.MANDATORY))
    pane.set_document(document, EX.profile)
    settle(pane)
    assert len(pane.form_page.view.editors) == FIELDS_AT_ONCE
    assert field(pane, "Logo").isVisible()


def test_an_unreadable_file_is_a_message(pane, tmp_path):
    (path := tmp_path / "bad.ttl").write_text("<urn:a> <urn:b> .")
    pane.form_page.open(path)
    assert "bad.ttl, line 1" in pane.form_page.notice.text()


def test_leaving_an_edited_record_asks_first(qtbot, pane, monkeypatch):
    monkeypatch.setattr(QMessageBox, "question", lambda *_: QMessageBox.StandardButton.Cancel)
    assert pane.maybe_close()
    qtbot.keyClicks(line(pane, "Title"), "T")
    assert not pane.maybe_close()


def test_the_form_follows_the_chosen_shape_until_something_is_typed(qtbot, pane, settle):
    pane.set_document(open_data(), EX.data, ["en"])
    pane.show_shape(EX.distribution)
    settle(pane)
    assert pane.session.draft.shape == EX.distribution
    pane.show_shape(EX.dataset)
    settle(pane)
    qtbot.keyClicks(line(pane, "Title"), "B")
    pane.show_shape(EX.distribution)
    assert pane.session.draft.shape == EX.dataset


def test_a_link_of_unknown_class_is_mended_by_a_button(qtbot, pane, settle):
    pane.set_document(open_data(), EX.data, ["en"])
    settle(pane)
    field(pane, "Download").add_value()
    for label, link in (("Standard", EX.iso), ("Download", EX.file)):
        qtbot.keyClicks(line(pane, label), link)
        settle(pane)
        assert field(pane, label).remedy.isVisible()
        field(pane, label).remedy.click()
        settle(pane)
        assert messages(field(pane, label)) == ""
    assert (EX.iso, RDF.type, DCTERMS.Standard) in pane.session.draft.graph
    assert "mandatory" in messages(field(pane, "Format", field(pane, "Download").rows[0].view))


def test_a_form_shows_no_other_records_errors(pane, settle, moby, tmp_path):
    pane.form_page.open(moby)
    settle(pane)
    alone = pane.form_page.status.text(), pane.form_page.general.messages
    other = f"\n<{EX.untitled}> a <{EX.Book}> .\n".encode()
    (path := tmp_path / "two.ttl").write_bytes(RECORD + other)
    pane.form_page.open(path)
    settle(pane)
    assert (pane.form_page.status.text(), pane.form_page.general.messages) == alone
    assert pane.form_page.others.text().startswith("The file's other records have")
    pane.form_page.open(path, EX.untitled)
    assert pane.form_page.status.text() == ""
    settle(pane)
    assert "Title" in messages(field(pane, "Title"))


def test_the_form_says_what_was_not_checked(pane, settle):
    document = imported(":S sh:targetClass :Book ; sh:property [ sh:path :title ] ; sh:rule [] .")
    pane.set_document(document, document.own(Profile)[0].iri, ["en"])
    settle(pane)
    assert pane.form_page.status.text() == "No problems. 1 rule not run."
    assert "sh:rule" in pane.form_page.status.toolTip()


def test_a_narrow_form_shows_its_whole_verdict_and_does_not_scroll_sideways(qtbot, pane, settle):
    document = imported(
        ":S sh:targetClass :Book ; sh:rule [] ;"
        ' sh:property [ sh:path :a ; sh:name "Spatial resolution in metres" ;'
        f' sh:minCount 1 ; sh:class :Place ; sh:description "See https://example.org/{"x" * 80}" ] .'
    )
    pane.set_document(document, document.own(Profile)[0].iri, ["en"])
    settle(pane)
    qtbot.keyClicks(line(pane, "Spatial resolution in metres"), "urn:" + "y" * 60)
    pane.resize(280, 600)
    settle(pane)
    status, area = pane.form_page.status, pane.findChild(QScrollArea)
    assert messages(field(pane, "Spatial resolution in metres"))
    assert area.widget().minimumSizeHint().width() <= area.viewport().width() <= 280
    assert status.width() >= status.fontMetrics().horizontalAdvance(status.text())


def test_a_field_for_a_doi_shows_an_example(pane, settle):
    document, doi = imported(":S sh:targetClass :Book ; sh:property [ sh:path :id ] ."), BUILT_IN["doi"]
    document.put(*doi.borrowed(), replace(document.own(Usage)[0], schemes=(doi.iri,)))
    pane.set_document(document, document.own(Profile)[0].iri, ["en"])
    settle(pane)
    assert line(pane, "Id").placeholderText() == "such as 10.1000/182"
