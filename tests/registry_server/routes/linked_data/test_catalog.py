import pytest
import rdflib

from registry_server.services.linked_data.dcat_catalog import DCAT, PAGE_SIZE
from registry_server.store.access import Acl
from registry_server.store.editing import creating, deleting, sharing
from registry_server.store.entries.model import EntryType
from tests.helpers.contexts import eventually, ok
from tests.helpers.harvesting import add_link, harvest, held, new_context
from tests.helpers.servers import Server
from vocab.rdf.hydra import HYDRA
from vocab.rdf.namespaces import DCTERMS, FOAF, RDF

PRIVATE = Acl(admin=["_admin"])
TOWN, SECRET_FILE = "https://maps.example/town", "https://maps.example/secret"


def fill(store):
    """A context with a page of datasets and one more, and a record that is no dataset."""
    context = new_context(store)
    with store.write() as tx:
        add_link(tx, context, "Visby", [(RDF.type, FOAF.Agent)], resource=TOWN)
        add_link(tx, context, "Secret", [(RDF.type, DCAT.Distribution)], resource=SECRET_FILE, acl=PRIVATE)
        said = [(RDF.type, DCAT.Dataset), (DCTERMS.publisher, TOWN), (DCAT.distribution, SECRET_FILE)]
        add_link(tx, context, "Secret", said, acl=PRIVATE)
        datasets = [add_link(tx, context, f"Data {n}", said) for n in range(PAGE_SIZE + 1)]
        add_link(tx, context, "Map\x0b", [(DCTERMS.source, "https://maps.example/a b")])
    return context, datasets


@pytest.fixture(scope="module")
def context(server):
    return fill(server.store)[0]


def read(client, address):
    answer = ok(client.get(address))
    assert "Secret" not in answer.text
    return rdflib.Graph().parse(data=answer.content, format=answer.headers["content-type"].partition(";")[0])


def objects(graph, predicate):
    return [str(each) for each in graph.objects(None, rdflib.URIRef(predicate))]


@pytest.mark.parametrize("suffix", ["", ".ttl", ".rdf", ".jsonld", ".nt"])
def test_another_parser_pages_through_what_guests_may_read(server, context, suffix):
    first = read(server.admin, f"portfolios/{context}/catalog{suffix}")
    [following] = objects(first, HYDRA.next)
    assert objects(first, HYDRA.nextPage) == [following]
    last = read(server.guest, following)
    assert [len(objects(page, DCAT.dataset)) for page in (first, last)] == [PAGE_SIZE, 1]
    assert (len(objects(last, DCAT.resource)), objects(last, HYDRA.next)) == (1, [])
    for page in (first, last):
        assert objects(page, HYDRA.totalItems) == [str(PAGE_SIZE + 2)]
        assert "Visby" in objects(page, "http://purl.org/dc/elements/1.1/title")
        [catalog] = page.subjects(rdflib.RDF.type, rdflib.DCAT.Catalog)
        assert all(
            page.value(catalog, rdflib.DCTERMS[name]) for name in ("title", "description", "publisher")
        )


def test_pages_can_be_asked_for_by_number(server, context):
    assert len(objects(read(server.guest, f"portfolios/{context}/catalog?page=2"), DCAT.dataset)) == 1
    for wrong, status in (("?page=0", 400), (f"?after={2**63}", 400), (".pdf", 404)):
        assert server.guest.get(f"portfolios/{context}/catalog{wrong}").status_code == status


def test_a_described_catalogue_is_used_and_bare_or_doubled_entries_make_no_shortfall(server):
    context = new_context(server.store)
    with server.store.write() as tx:
        add_link(tx, context, "Ours", [(RDF.type, DCAT.Catalog), (DCTERMS.publisher, TOWN)])
        for _ in range(2):
            creating.create(tx, context, entry_type=EntryType.LINK, resource="https://maps.example/bare")
    address = f"{server.url}portfolios/{context}/catalog"
    assert objects(read(server.guest, address), DCTERMS.publisher) == [TOWN]
    done = harvest(server.store, new_context(server.store), address)
    assert (done.outcome, done.tally.counts) == ("complete", {"added": 1})


def test_a_private_portfolio_has_no_catalogue(server):
    private = new_context(server.store, PRIVATE)
    for name in (private, "missing", "_principals"):
        answer = server.admin.get(f"portfolios/{name}/catalog")
        assert (answer.status_code, "no public portfolio" in answer.text) == (404, True)


def test_one_server_harvests_another_and_withdraws_what_is_no_longer_public(server, tmp_path):
    def harvested():
        ok(other.admin.post(f"harvester/{into}", json={"url": f"{server.url}portfolios/{context}/catalog"}))
        return eventually(
            lambda: not (now := other.admin.get(f"harvester/{into}").json()[0])["running"] and now
        )

    context, datasets = fill(server.store)
    with Server(tmp_path, fetch_allow="127.0.0.1") as other:
        into = new_context(other.store)
        first = harvested()
        assert (first["outcome"], first["counts"], first["notes"]) == (
            "complete",
            {"added": PAGE_SIZE + 2},
            [],
        )
        assert TOWN + '":{' in held(other.store, into)[f"Data {PAGE_SIZE}"].packed_cached
        with server.store.write() as tx:
            deleting.delete(tx, datasets[0])
            sharing.set_acl(tx, datasets[-1], PRIVATE)
        second = harvested()
        assert (second["counts"], second["vanished"]) == ({"unchanged": PAGE_SIZE}, {"deleted": 2})
