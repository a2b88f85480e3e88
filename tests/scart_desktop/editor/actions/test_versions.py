from dataclasses import replace

import pytest

from scart_desktop.editor.actions.versions import commands
from scart_desktop.registries import open_registry
from tests.helpers.editor_driver import answering, push, type_over, until
from vocab.derivation import flatten
from vocab.formats.schemas import save_schema
from vocab.model import Change, Obligation, Profile, Usage
from vocab.rdf.namespaces import DCTERMS


@pytest.fixture
def choosing(monkeypatch):
    """Answers the next dialog for files with this one."""

    def choose(path):
        monkeypatch.setattr("scart_desktop.editor.actions.versions.choose.ask_files", lambda *_: [path])

    return choose


def name_the_agency(dialog):
    for field, text in (
        (dialog.name, "Harbour Museum"),
        (dialog.address, "https://museum.example/"),
        (dialog.title, "Ours"),
    ):
        type_over(field, text)
    dialog.accept_button.click()


def make_mandatory(document):
    """The change that makes an optional usage of the first shape mandatory, and that usage's label."""
    shape = document.shapes_of(document.own(Profile)[0].iri)[0]
    usage = next(each for each in document.usages_of(shape.iri) if each.obligation is Obligation.OPTIONAL)
    return Change(put=(replace(usage, obligation=Obligation.MANDATORY),)), document.label(usage)


def test_a_profile_is_drafted_from_a_table(editor, tmp_path, choosing):
    (tmp_path / "boats.csv").write_text("Title,Hull <b>\nMay,oak\nJune,\n")
    choosing(tmp_path / "boats.csv")

    def fill_in(dialog):
        push(dialog, "Files")
        name_the_agency(dialog)

    def read_the_evidence(dialog):
        assert dialog.lines.texts[1:] == [
            "Title (dcterms:title): mandatory, at most 1 value, text",
            "Hull <b>: optional, at most 1 value, text",
        ]
        push(dialog, "Open the Draft")

    answering(lambda: commands.new_from_records(None, editor), fill_in, read_the_evidence)
    (window,) = editor.windows
    assert DCTERMS.title in [usage.element for usage in window.session.document.own(Usage)]
    assert window.session.is_modified


def test_a_derived_profile_is_offered_its_parents_next_version(editor, window, tmp_path, choosing):
    parent = window.session.document.copy()
    save_schema(parent, tmp_path / "parent.ttl")
    choosing(tmp_path / "parent.ttl")
    answering(lambda: commands.new_from_profile(window, editor), "From a File", name_the_agency)
    child = editor.windows[-1]
    assert child.session.document.own(Usage) == []

    change, label = make_mandatory(parent)
    parent.apply(change)
    open_registry().publish(parent)
    editor.sources.set_in_use(editor.sources.all[0], True)
    child.version_actions.watch_parents(child.banner, child.attempt)
    until(lambda: "can move to" in child.banner.message)

    def accept(dialog):
        assert f"{label}: optional, now mandatory" in dialog.lines.texts
        push(dialog, "Upgrade")

    def obligation():
        flat = flatten(child.session.document)
        return next(each.obligation for each in flat.own(Usage) if flat.label(each) == label)

    answering(child.banner.button.click, accept)
    assert obligation() is Obligation.MANDATORY
    child.session.history.undo()
    assert obligation() is Obligation.OPTIONAL


def test_the_changes_since_publishing_are_tried_on_records(editor, window, tmp_path, choosing):
    session = window.session
    for usage in session.document.own(Usage):
        session.edit("Relax", Change(put=(replace(usage, obligation=Obligation.OPTIONAL, min_occurs=None),)))
    answering(window.version_actions.compare_with_published, "OK")
    open_registry().publish(session.document)
    change, label = make_mandatory(session.document)
    session.edit("Tighten", change)
    (tmp_path / "records.csv").write_text(f"ID,{label}\nfirst,Something\nsecond,\n")
    choosing(tmp_path / "records.csv")

    def try_it(dialog):
        until(lambda: f"{label}: optional, now mandatory" in dialog.changes.texts)
        push(dialog, "Files")
        until(lambda: dialog.outcome.text() == "1 of 2 records would break.")
        assert "row 3" in dialog.broken.texts[dialog.broken.texts.index("Records") + 1]
        push(dialog, "Entries in the Personal")
        until(lambda: dialog.outcome.text() == "No records were checked.")
        push(dialog, "Close")

    answering(window.version_actions.compare_with_published, try_it)
