"""The main job, end to end: find, drag, publish, validate."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

from scart_desktop.editor.application import Application
from scart_desktop.editor.outline.profiles import OBLIGATION, VALUES
from tests.helpers.editor_driver import (
    activate,
    answering,
    choose_in_cell,
    close_all,
    drop_on,
    garbage_collected_here,
    index_of,
    labels_under,
    pick_up,
    press,
    push,
    search,
    type_in_cell,
    type_over,
    typing,
    until,
)
from tests.helpers.servers import PASSWORD, Server
from vocab.rdf.namespaces import DCTERMS

TITLE = "Classroom materials"
RECORDS = """
@prefix dcterms: <http://purl.org/dc/terms/> .
<https://school.example/knots> dcterms:title "Knots" ; dcterms:audience "Pupils" ; dcterms:type "Text" .
<https://school.example/tides> dcterms:title "Tides" ; dcterms:type "Textt" .
"""


@pytest.fixture
def editor(qtbot):
    with garbage_collected_here():
        application = Application()
        yield application
        close_all(application)
        application.check_worker.stop()


@pytest.fixture
def server(tmp_path):
    with Server(tmp_path / "registry") as running:
        running.add_user("ann")
        yield running


def scart(*arguments):
    command = [Path(sys.executable).with_name("scart"), *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, timeout=120)


def test_a_profile_is_dragged_together_published_found_and_used(editor, server, tmp_path, monkeypatch):
    def describe(dialog):
        type_over(dialog.name, "Riverside College Library")
        type_over(dialog.address, "https://library.example.org/")
        type_over(dialog.title, TITLE)
        type_over(dialog.description, "What our teachers share.")
        push(dialog, "Create")

    editor.start()
    answering(editor.welcome.buttons["new"].click, describe)
    (window,) = editor.windows
    window.resize(1400, 900)
    tree, hits = window.workspace.tree, window.search.hits

    audience = search(window, "audience", DCTERMS.audience)
    assert audience.row() < 3
    drop_on(tree, pick_up(hits, audience))
    assert "for whom the resource is intended" in window.search.details.toPlainText()
    assert "Dublin Core" in window.search.details.toPlainText()
    for count, name in enumerate(("title", "type"), 1):
        until(lambda count=count: len(labels_under(tree, TITLE)) == count)
        drop_on(tree, pick_up(hits, search(window, name, DCTERMS[name])))
    until(lambda: labels_under(tree, TITLE) == ["Audience", "Title", "Type"])

    type_in_cell(tree, index_of(tree, TITLE, "Audience"), "Made for")
    choose_in_cell(tree, index_of(tree, TITLE, "Made for", column=OBLIGATION), "Mandatory")
    drop_on(tree, pick_up(hits, search(window, "DCMI type", DCTERMS.DCMIType)), index_of(tree, TITLE, "Type"))
    until(lambda: "DCMI" in index_of(tree, TITLE, "Type", column=VALUES).data())

    activate(tree)
    answering(lambda: press("Ctrl+S"), typing(tmp_path / "classroom.ttl"))
    assert scart("check", tmp_path / "classroom.ttl").returncode == 0

    addresses = []

    def publish(dialog):
        answering(lambda: push(dialog, "Add"), typing(server.url))
        until(dialog.password.isVisible)
        assert "first version" in dialog.summary.text()
        type_over(dialog.user, "ann")
        type_over(dialog.password, PASSWORD)
        push(dialog, "Sign In and Publish")
        until(lambda: dialog.publication or dialog.message.text())
        assert not dialog.message.text()
        addresses.append(dialog.url.text())
        push(dialog, "Done")

    answering(window.menus.actions["publish"].trigger, publish)

    monkeypatch.setenv("SCART_HOME", str(tmp_path / "colleague"))
    found = json.loads(scart("search", "classroom", "--registry", server.url, "--json").stdout)
    assert (found["hits"][0]["kind"], found["hits"][0]["label"]) == ("profile", TITLE)

    (tmp_path / "records.ttl").write_text(RECORDS)
    checked = scart("validate", "--profile", addresses[0], tmp_path / "records.ttl", "--format", "json")
    report = json.loads(checked.stdout)
    assert (checked.returncode, report["verdict"], report["checked"]) == (1, "invalid", 2)
    assert {(each["record"], each["label"], each["value"]) for each in report["findings"]} == {
        ("https://school.example/tides", "Made for", None),
        ("https://school.example/tides", "Type", "Textt"),
    }
