import time

import pytest
from lxml import etree
from sickle import Sickle

from registry_server.addresses import CONTEXTS
from registry_server.catalogue import Catalogue
from registry_server.services.harvesting.references import origins_of
from registry_server.services.linked_data import publication
from registry_server.store.access import Acl
from registry_server.store.editing import deleting, sharing, writing
from registry_server.store.entries import reading
from registry_server.store.transaction import as_iso
from tests.helpers.harvesting import AGENCY, add_link, harvest, held, new_context, publish_map_schema
from tests.helpers.oai_sources import deleted, page, record, repository
from tests.helpers.servers import Server, open_registry
from vocab.rdf.graph import Graph
from vocab.rdf.namespaces import DC
from vocab.rdf.terms import Literal

PRIVATE = Acl(admin=["_admin"])


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with Server(tmp_path_factory.mktemp("server")) as started:
        yield started


@pytest.fixture(scope="module")
def schema(corpus):
    """The official schemas of the protocol, of provenance and of oai_dc."""

    class Local(etree.Resolver):
        def resolve(self, url, id, context):
            return self.resolve_filename(str(corpus / "records/xsd" / url.rpartition("/")[2]), context)

    parser, oai = etree.XMLParser(), "http://www.openarchives.org/OAI/2.0/"
    parser.resolvers.add(Local())
    parts = {oai: "OAI-PMH", f"{oai}provenance": "provenance", f"{oai}oai_dc/": "oai_dc"}
    imports = "".join(
        f'<import namespace="{iri}" schemaLocation="{name}.xsd"/>' for iri, name in parts.items()
    )
    return etree.XMLSchema(
        etree.fromstring(f'<schema xmlns="http://www.w3.org/2001/XMLSchema">{imports}</schema>', parser)
    )


@pytest.fixture(scope="module")
def ask(server):
    def asking(query="", **arguments):
        response = server.guest.get(f"oai?{query}", params=arguments)
        assert (response.status_code, response.headers["content-type"]) == (200, "text/xml; charset=utf-8")
        return etree.fromstring(response.content)

    return asking


@pytest.fixture(scope="module")
def large(server):
    context = new_context(server.store)
    with server.store.write() as tx:
        publication.publish(tx, context, "CC0-1.0")
        return context, [add_link(tx, context, Literal(f"Karta <{n}>\x0b", "sv")) for n in range(230)]


def headers(root):
    return {each.findtext("{*}identifier"): each.get("status") for each in root.iter("{*}header")}


def test_sickle_harvests_us_by_get_and_by_post(server, large):
    context, entries = large
    for method in ("GET", "POST"):
        sickle = Sickle(server.url + "oai", http_method=method, proxies={"http": ""})
        records = list(sickle.ListRecords(metadataPrefix="oai_dc", set=context))
        assert [each.header.identifier for each in records] == [entry.uri for entry in entries]
    assert records[7].metadata == {"title": ["Karta <7>\ufffd"], "identifier": [entries[7].resource]}
    assert sickle.Identify().deletedRecord == "persistent"
    assert context in [each.setSpec for each in sickle.ListSets()]
    assert {each.metadataPrefix for each in sickle.ListMetadataFormats(identifier=entries[0].uri)} == {
        "oai_dc",
        "lom",
        "rdf",
    }
    assert sickle.GetRecord(identifier=entries[0].uri, metadataPrefix="lom").metadata["location"] == [
        entries[0].resource
    ]
    assert len(list(sickle.ListIdentifiers(metadataPrefix="rdf", set=context))) == 230


VERBS = [
    "Identify",
    "ListSets",
    "ListMetadataFormats",
    "ListIdentifiers&metadataPrefix=lom&from=2001-01-01",
] + [f"ListRecords&metadataPrefix={prefix}" for prefix in ("oai_dc", "lom", "rdf")]


@pytest.mark.parametrize("query", VERBS)
def test_each_verb_is_answered(ask, large, query):
    assert ask(f"verb={query}")[2].tag.endswith(query.partition("&")[0])


LIST = "verb=ListRecords&metadataPrefix=oai_dc"


ERRORS = [
    *((query, "badVerb") for query in ("", "verb=Dance", "verb=Identify&verb=Identify", "verb=%00%ff")),
    ("verb=Identify&set=a", "badArgument"),
    ("verb=ListRecords", "badArgument"),
    ("verb=GetRecord&metadataPrefix=oai_dc", "badArgument"),
    *(
        (f"{LIST}&{more}", "badArgument")
        for more in ("metadataPrefix=lom", "resumptionToken=a", "set=a b", "set=")
    ),
    *((f"{LIST}&from={date}", "badArgument") for date in ("2024-02-30", "2024-01-01T10:00:00", "0000-01-01")),
    (f"{LIST}&from=2024-01-01&until=2024-02-01T00:00:00Z", "badArgument"),
    (f"{LIST}&from=2024-02-01&until=2024-01-01", "badArgument"),
    ("verb=ListRecords&resumptionToken=made-up", "badResumptionToken"),
    ("verb=ListSets&resumptionToken=a", "badResumptionToken"),
    ("verb=ListRecords&metadataPrefix=marc", "cannotDisseminateFormat"),
    ("verb=GetRecord&metadataPrefix=oai_dc&identifier=invalid%22id%25", "idDoesNotExist"),
    ("verb=ListMetadataFormats&identifier=oai:x:1", "idDoesNotExist"),
    (f"{LIST}&until=1960-01-01", "noRecordsMatch"),
    (f"{LIST}&set=_principals", "noRecordsMatch"),
]


@pytest.mark.parametrize(("query", "code"), ERRORS)
def test_each_error(ask, query, code):
    root = ask(query)
    assert root.find("{*}error").get("code") == code
    assert bool(root.find("{*}request").attrib) == (code not in ("badVerb", "badArgument"))


def test_every_kind_of_answer_is_valid_by_the_official_schemas(schema, server, ask, large):
    context = new_context(server.store)
    with repository({"": [page(record(1), record(2)), page(deleted(2))]}) as source:
        for _ in range(2):
            harvest(server.store, context, source.url)
    uri = held(server.store, context)["Map 1"].uri
    token = ask(LIST, set=large[0]).findtext(".//{*}resumptionToken")
    answers = [
        *(ask(f"verb={query}") for query in VERBS),
        *(ask(query) for query, _ in ERRORS),
        ask(LIST, set=context),
        ask(verb="ListRecords", resumptionToken=token),
        ask(verb="GetRecord", metadataPrefix="oai_dc", identifier=uri),
    ]
    for root in answers:
        for element in (root, *root.iter("{*}dc")):
            schema.assertValid(element)


def test_a_registry_with_nothing_public_has_no_sets(tmp_path):
    from registry_server.routes.oai.provider import answer

    with open_registry(tmp_path) as store:
        new_context(store, PRIVATE)
        assert b'code="noSetHierarchy"' in answer(store, [("verb", "ListSets")])


def test_what_was_never_public_does_not_exist_and_what_was_is_deleted(server, ask):
    context = new_context(server.store)
    with server.store.write() as tx:
        kept, hidden, gone = (add_link(tx, context, title) for title in ("Kept", "Hidden", "Gone"))
        secret, buried = (add_link(tx, context, "Secret", acl=PRIVATE) for _ in range(2))
        sharing.set_acl(tx, hidden, PRIVATE)
        deleting.delete(tx, gone)
        deleting.delete(tx, buried)
    root = ask(LIST, set=context)
    assert headers(root) == {kept.uri: None, hidden.uri: "deleted", gone.uri: "deleted"}
    assert [each.text for each in root.iter("{*}title")] == ["Kept"]
    assert headers(ask(verb="GetRecord", metadataPrefix="rdf", identifier=hidden.uri)) == {
        hidden.uri: "deleted"
    }
    assert (
        ask(verb="GetRecord", metadataPrefix="rdf", identifier=secret.uri)[2].get("code") == "idDoesNotExist"
    )
    assert ask(verb="ListMetadataFormats", identifier=gone.uri)[2].get("code") == "noMetadataFormats"
    with server.store.write() as tx:
        sharing.set_acl(tx, reading.get_context(tx, context), PRIVATE)
    assert set(headers(ask(LIST, set=context)).values()) == {"deleted"}


def test_a_token_gives_the_same_page_while_the_list_changes(server, ask):
    context = new_context(server.store)
    with server.store.write() as tx:
        entries = [add_link(tx, context, f"Map {n}") for n in range(103)]
    token = ask(verb="ListIdentifiers", metadataPrefix="oai_dc", set=context).find(".//{*}resumptionToken")
    assert dict(token.attrib) == {"completeListSize": "103", "cursor": "0"}
    with server.store.write() as tx:
        deleting.delete(tx, entries[0])
        writing.put_metadata(tx, entries[1], Graph())
        add_link(tx, context, "Later")
    for _ in range(2):
        last = ask(verb="ListIdentifiers", resumptionToken=token.text)
        assert list(headers(last)) == [entry.uri for entry in entries[100:]]
    assert last.find(".//{*}resumptionToken").text is None


def test_from_and_until_include_their_own_second_and_day(server, ask):
    context = new_context(server.store)
    with server.store.write() as tx:
        early = add_link(tx, context, "Early")
    time.sleep(1)
    with server.store.write() as tx:
        late = add_link(tx, context, "Late")
    first, second = (as_iso(entry.stamped)[:19] + "Z" for entry in (early, late))
    assert list(headers(ask(f"{LIST}&from={second}", set=context))) == [late.uri]
    assert list(headers(ask(f"{LIST}&from={first}&until={first}", set=context))) == [early.uri]
    assert len(headers(ask(f"{LIST}&from={first[:10]}&until={second[:10]}", set=context))) == 2


def test_provenance_is_passed_on_and_says_what_we_altered(server, ask, tmp_path):
    context = new_context(server.store)
    with repository({"": page(record(1), record(2))}) as source:
        harvest(server.store, context, source.url)
    entry = held(server.store, context)["Map 2"]
    with server.store.write() as tx:
        writing.put_metadata(tx, entry, Graph([(entry.resource, DC.subject, Literal("Tides"))]))
    assert [each.get("altered") for each in ask(LIST, set=context).iter("{*}originDescription")] == [
        "false",
        "true",
    ]
    with open_registry(tmp_path) as other:
        into = new_context(other)
        harvest(other, into, server.url + "oai", "rdf", context)
        copy = held(other, into)["Map 2"]
        with other.read() as tx:
            chain = origins_of(tx, copy)
            assert (copy.resource, DC.subject, Literal("Tides")) in reading.cached(tx, copy)
    assert [(each.base_url, each.identifier) for each in chain] == [
        (server.url + "oai", entry.uri),
        (source.url, "oai:maps.example:2"),
    ]


def test_one_registry_mirrors_the_schemas_of_another_but_not_over_its_own(server, ask, tmp_path):
    def digests(store):
        catalogue = Catalogue.of(store)
        return [each.digest for each in catalogue.versions(catalogue.require(AGENCY + "schema").schema_id)]

    for places in ((), ("Visby",), ()):
        publish_map_schema(server.store, *places)
    assert len(headers(ask(verb="ListRecords", metadataPrefix="scart"))) == 3
    with open_registry(tmp_path / "mirror") as mirror:
        for expected in ({"added": 1, "updated": 2}, {"unchanged": 3}):
            assert harvest(mirror, CONTEXTS, server.url + "oai", "scart", full=True).tally.counts == expected
        assert digests(mirror) == digests(server.store)
    with open_registry(tmp_path / "rival") as rival:
        publish_map_schema(rival, "Kalmar")
        assert "maintained here" in harvest(rival, CONTEXTS, server.url + "oai", "scart").tally.problems[0]
        assert len(digests(rival)) == 1
