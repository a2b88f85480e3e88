import socket
from dataclasses import replace
from urllib.parse import quote

import keyring
import keyring.backend
import pytest
from PySide6.QtCore import QMimeData, QUrl

from scart_desktop.editor.search.catalogues import registry_source
from scart_desktop.editor.session.credentials import TokenStore
from scart_desktop.registries import open_registry
from tests.helpers.editor_driver import (
    RESOURCE,
    answering,
    click,
    drop_on,
    index_of,
    labels_under,
    push,
    search,
    type_over,
    until,
)
from tests.helpers.servers import PASSWORD, Server
from vocab.formats.schemas import load_schema
from vocab.model import Change, Obligation, Usage

HULL = "https://boats.example/terms/hull"


class Keyring(keyring.backend.KeyringBackend):
    priority = 0

    def __init__(self):
        self.held = {}

    def get_password(self, service, username):
        return self.held.get(username)

    def set_password(self, service, username, password):
        self.held[username] = password

    def delete_password(self, service, username):
        del self.held[username]


@pytest.fixture
def system_keyring():
    before = keyring.get_keyring()
    keyring.set_keyring(ring := Keyring())
    yield ring
    keyring.set_keyring(before)


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with Server(tmp_path_factory.mktemp("registry")) as running:
        running.add_user("ann")
        yield running


def test_a_hit_shows_its_definition_as_text_with_its_agency_and_version(window):
    search(window, "MASTHOHE", "https://boats.example/terms/mast")
    details = window.search.details.toPlainText()
    assert all(fact in details for fact in ("How <b>tall</b> it is.", "Harbour Museum", "version 2.1"))


def test_the_first_hit_is_selected_even_when_typing_on_gives_the_same_hits(window):
    search(window, "hul", HULL)
    search(window, "hull", HULL)
    assert window.search.hits.current().hit.iri == HULL


def test_a_silent_registry_delays_nothing_and_a_dead_one_is_a_message(editor, window):
    with socket.create_server(("127.0.0.1", 0)) as silent:
        editor.sources.add(registry_source(f"http://127.0.0.1:{silent.getsockname()[1]}"))
        type_over(window.search.field, "hull")
        until(lambda: window.search.search_model.found)
        assert window.search.search_model.status.startswith("Searching 127.0.0.1")
    until(lambda: "could not be reached" in window.search.failures.text())
    assert window.search.hits.current().hit.iri == HULL


def test_a_link_from_the_registrys_page_drops_like_a_hit(window, server, boats):
    open_registry(server.url, token=server.admin.token).publish(load_schema(boats).document)
    tree, link = window.workspace.tree, QMimeData()
    link.setUrls([QUrl(f"{server.url}term?iri={quote(HULL, safe='')}")])
    drop_on(tree, link, index_of(tree, *RESOURCE, "Title"), "after")
    until(lambda: labels_under(tree, *RESOURCE)[1] == "Hull")
    link.setUrls([QUrl(f"{server.url}term?iri=urn:x:nothing")])
    drop_on(tree, link, index_of(tree, *RESOURCE, "Title"))
    until(lambda: "urn:x:nothing" in window.banner.message)


def test_publishing_signs_in_once_and_shows_what_will_change(
    editor, window, server, system_keyring, scart_home
):
    url = server.url.rstrip("/")
    editor.sources.add(registry_source(url))
    editor.preferences.keep("publish-to", url)

    def first(dialog):
        until(dialog.password.isVisible)
        type_over(dialog.user, "ann")
        type_over(dialog.password, "wrong")
        push(dialog, "Sign In")
        until(dialog.message.text)
        type_over(dialog.password, PASSWORD)
        push(dialog, "Sign In")
        assert until(lambda: dialog.publication).version == 1
        push(dialog, "Done")

    def second(dialog):
        until(dialog.accept_button.isEnabled)
        assert not dialog.password.isVisible()
        assert any("Summary" in line for line in dialog.lines.texts)
        push(dialog, "Publish")
        assert until(lambda: dialog.publication).version == 2
        push(dialog, "Done")

    answering(window.menus.actions["publish"].trigger, first)
    assert list(system_keyring.held) == [url]
    secrets = PASSWORD.encode(), system_keyring.held[url].encode()
    assert secrets[0] != secrets[1]
    assert not [
        path
        for path in scart_home.rglob("*")
        for each in secrets
        if path.is_file() and each in path.read_bytes()
    ]

    editor.tokens = TokenStore()
    summary = next(each for each in window.session.document.own(Usage) if each.label.get("en") == "Summary")
    window.session.edit("Tighten", Change(put=(replace(summary, obligation=Obligation.MANDATORY),)))
    answering(window.menus.actions["publish"].trigger, second)

    click(
        window.search.hits,
        search(window, "lesson minutes", summary.iri.partition("/profile")[0] + "/elements/lessonMinutes"),
    )
    until(lambda: 'as "Minutes needed", optional' in window.search.details.toPlainText())


@pytest.mark.parametrize(("most", "is_told"), [(50_000, False), (-1, True)])
def test_publishing_tells_the_way_for_a_large_scheme(window, monkeypatch, most, is_told):
    def look(dialog):
        assert dialog.advice.isVisibleTo(dialog) == is_told
        assert "scart publish" in dialog.advice.text()
        dialog.reject()

    monkeypatch.setattr("scart_desktop.editor.actions.publish.MOST_COPIED", most)
    answering(window.menus.actions["publish"].trigger, look)


def test_a_file_is_searched_by_word_forms_and_says_why(window):
    search(window, "the hulls", HULL)
    assert 'has "hull".' in window.search.details.toPlainText()


def test_the_dock_tells_of_a_correction_and_advises_when_nothing_is_found(window, server):
    window.search._sources.add(registry_source(server.url))
    search(window, "tilte", "http://purl.org/dc/terms/title")
    assert window.search.correction.text() == 'These are the results for "title".'

    window.search.field.setText("xqzzy")
    until(lambda: window.search.search_model.advice == 'Try "title", "language" or "date".')
    assert window.search.correction.isHidden()
