import pytest

from registry_server.store.access import Acl
from registry_server.store.editing import creating
from registry_server.store.entries.model import ResourceType
from tests.helpers.harvesting import add_link, new_context
from vocab.files import Source
from vocab.rdf.graph import Graph
from vocab.rdf.namespaces import DC, DCTERMS
from vocab.rdf.reading import read_rdf
from vocab.rdf.terms import Literal


@pytest.fixture(scope="module", params=["ours", "theirs"])
def thing(server, request):
    """Its entry, the address that answers for it, and the public one of two things that link to it."""
    context = new_context(server.store)
    with server.store.write() as tx:
        if request.param == "ours":
            iri = tx.addresses.of(context, "resource", "town")
            said = Graph([(iri, DC.title, Literal("Visby"))])
            entry = creating.create(tx, context, id="town", resource_type=ResourceType.NAMED, metadata=said)
        else:
            entry = add_link(tx, context, "Visby")
        about = [(DCTERMS.spatial, entry.resource)]
        add_link(tx, context, "Secret", about, acl=Acl(admin=["_admin"]))
        address = entry.resource if entry.is_local else f"{server.url}thing?iri={entry.resource}"
        return entry, address, add_link(tx, context, "Chart", about).resource


def test_a_browser_is_sent_to_the_page(server, thing):
    entry, address, _ = thing
    answer = server.guest.get(address, headers={"Accept": "text/html,*/*;q=0.8"})
    first, page = answer.history[0], f"{server.url}portfolios/{entry.context}/entries/{entry.id}"
    assert (first.status_code, first.headers["Location"]) == (303, page)
    assert "accept" in first.headers["Vary"].lower()
    assert "Visby" in answer.text
    assert "Chart" in answer.text
    assert "Secret" not in answer.text


@pytest.mark.parametrize("media_type", ["text/turtle", "application/rdf+xml", "application/ld+json"])
def test_a_program_is_sent_to_the_data_with_the_links_that_it_may_see(server, thing, media_type):
    entry, address, linking = thing
    answer = server.guest.get(address, headers={"Accept": media_type})
    assert [each.status_code for each in answer.history] == [303]
    assert answer.headers["Content-Type"].startswith(media_type)
    graph = read_rdf(Source("answer", answer.content, answer.url)).graph
    assert graph.value(entry.resource, DC.title).text == "Visby"
    assert graph.subjects(DCTERMS.spatial, entry.resource) == [linking]


@pytest.mark.parametrize("route", ["thing", "data"])
def test_a_private_thing_is_like_one_that_is_not_there(server, route):
    with server.store.write() as tx:
        iri = add_link(tx, creating.create_context(tx).id, "Secret").resource
    assert server.guest.get(route, params={"iri": iri}).status_code == 404
    assert server.admin.get(route, params={"iri": iri}).status_code == 200
