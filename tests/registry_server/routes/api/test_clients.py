import socket
import threading
from dataclasses import replace
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

from scart_desktop.registries import open_registry
from scart_desktop.registries.personal import PersonalRegistry
from scart_desktop.registries.remote import RemoteRegistry
from tests.helpers.schemas import element_set, main_iri, new_agency, profile, scheme, text
from tests.helpers.servers import PASSWORD
from vocab.formats.schemas import write_schema
from vocab.model import Element, Obligation, Value
from vocab.rdf.namespaces import DCTERMS
from vocab.registry import Reference, RefusedError, RegistryError, SignInError, Use


@pytest.fixture(scope="module", params=["personal", "remote"])
def registry(request, server, ann):
    """The personal one is opened on a folder that holds a registry already, as on any day but the first."""
    if request.param == "remote":
        return open_registry(server.url, token=ann.token)
    return PersonalRegistry(server.data)


def test_both_kinds_publish_and_find_alike(registry, agency):
    terms, codes = element_set(agency, "Étagère"), scheme(agency, "red")
    [shelf] = terms.own(Element)
    strict = {"element": shelf.iri, "label": text("Where"), "obligation": Obligation.MANDATORY}
    books = profile(agency, strict)

    made = [registry.publish(each) for each in (terms, codes, books, books)]

    assert [(each.version, each.created) for each in made[2:]] == [(1, True), (1, False)]
    [hit] = registry.search("etag", kinds=["element"], agency=agency.iri).hits
    assert (hit.iri, hit.label, hit.agency_name, hit.used_by) == (shelf.iri, "Étagère", "Test Library", 1)
    using = Reference(iri=main_iri(books), label="Books")
    assert registry.profiles_using(shelf.iri) == [using]
    assert registry.usages(shelf.iri) == [
        Use(
            iri=agency.iri + "books/usage0",
            label="Where",
            obligation="mandatory",
            schemes=(),
            profile=using,
            agency=Reference(iri=agency.iri, label="Test Library"),
        )
    ]
    assert list(registry.excerpt([main_iri(codes), "urn:unknown"]).all(Value)) == [agency.iri + "codes/red"]
    assert write_schema(registry.latest(books.iri)) == write_schema(books)
    assert registry.latest("urn:unknown") is None


@pytest.mark.parametrize("typed", ["\ud800\0", "a&kind=x#", "word " * 50_000], ids=["odd", "address", "long"])
def test_both_kinds_take_any_text(registry, typed):
    page = registry.search(typed, limit=2)

    assert len(page.hits) == min(page.total, 2)


def test_both_kinds_refuse_with_the_problems(registry, agency):
    document = element_set(agency, "Shelf")
    document.put(replace(document.own(Element)[0], iri=DCTERMS.title))

    with pytest.raises(RefusedError, match="Dublin Core") as refused:
        registry.publish(document)

    assert [problem.record for problem in refused.value.problems] == [DCTERMS.title]


def test_the_personal_registry_makes_its_folder_only_when_first_asked(scart_home):
    personal = open_registry()

    assert list(scart_home.iterdir()) == []
    assert personal.search("audience").hits[0].iri == DCTERMS.audience


def test_a_personal_registry_that_cannot_be_opened_says_why(tmp_path):
    (tmp_path / "registry.sqlite").write_text("Not a database. " * 100)

    with pytest.raises(RegistryError, match="not a SQLite database"):
        PersonalRegistry(tmp_path).search("title")


def test_publishing_remotely_takes_a_sign_in(server, ann):
    document = element_set(new_agency(), "Shelf")
    for token in (None, "revoked", "two\nlines"):
        with pytest.raises(SignInError):
            RemoteRegistry(server.url, token).publish(document)
    remote = RemoteRegistry(server.url)
    with pytest.raises(SignInError):
        remote.sign_in(ann.name, "not this")

    remote.sign_in(ann.name, PASSWORD)

    assert remote.publish(document).url.startswith(server.url)


@pytest.mark.parametrize(
    "form", ["127.0.0.1:{}", " http://127.0.0.1:{}/api/ ", "http://127.0.0.1:{}/?lang=de#top"]
)
def test_an_address_is_understood_as_people_paste_it(server, form):
    assert RemoteRegistry(form.format(server.port)).search("audience").hits[0].iri == DCTERMS.audience


def test_a_registry_that_is_down_is_named():
    with socket.socket() as unheard:
        unheard.bind(("127.0.0.1", 0))
        url = f"http://127.0.0.1:{unheard.getsockname()[1]}"

        with pytest.raises(RegistryError, match=f"{url} could not be reached"):
            RemoteRegistry(url).search("title")


class OtherSite(BaseHTTPRequestHandler):
    """Answers with the status that the path starts with."""

    def do_GET(self):
        self.rfile.read(int(self.headers.get("Content-Length", 0)))
        self.send_response(int(self.path.split("/")[1]))
        self.send_header("Location", "/200/api/tokens")
        self.end_headers()
        self.wfile.write(b"<html>Welcome</html>")

    do_POST = do_GET

    def log_message(self, *_):
        pass


@pytest.mark.parametrize(
    ("status", "said"),
    [(200, "does not answer as"), (404, "Is this the address"), (502, "502 Bad Gateway"), (307, "has moved")],
)
def test_a_site_that_is_no_registry_is_reported_and_passes_no_password_on(status, said):
    with HTTPServer(("127.0.0.1", 0), OtherSite) as site:
        threading.Thread(target=site.handle_request, daemon=True).start()

        with pytest.raises(RegistryError, match=said):
            RemoteRegistry(f"http://127.0.0.1:{site.server_port}/{status}").sign_in("ann", PASSWORD)
