"""The SPARQL copy in a real Virtuoso."""

import signal
from urllib.parse import urlsplit

import pyoxigraph as ox
import pytest
from rdflib import Graph

from registry_server.errors import UnavailableError
from registry_server.services.sparql.external import ExternalReplica
from registry_server.services.sparql.replication import Endpoints
from tests.helpers.contexts import TURTLE, Context, eventually, ok, turtle, word
from tests.helpers.servers import Server, open_registry
from tests.helpers.virtuoso import MOST_ROWS, Virtuoso


@pytest.fixture(scope="module")
def virtuoso(tmp_path_factory):
    with Virtuoso(tmp_path_factory.mktemp("virtuoso")) as started:
        yield started


@pytest.fixture(scope="module")
def server(tmp_path_factory, virtuoso):
    addresses = {"sparql": virtuoso.url, "sparql_update": virtuoso.update_url}
    with Server(tmp_path_factory.mktemp("server"), sparql_seconds=5, **addresses) as started:
        yield started
    log = started.log.read_text()
    assert "Traceback" not in log
    assert urlsplit(virtuoso.update_url).password not in log


@pytest.fixture
def public(server):
    context = Context(server)
    context.share(rread="_guest")
    return context


def ask(server, query, accept="*/*", **parameters):
    """Asked again for as long as the server says that it cannot answer yet."""

    def attempt():
        answer = server.guest.post("store/sparql", {"query": query, **parameters}, headers={"Accept": accept})
        return answer.status_code != 503 and [answer]

    return eventually(attempt)[0]


def values(*arguments, **options):
    return sorted(row["x"]["value"] for row in ok(ask(*arguments, **options)).json()["results"]["bindings"])


def objects(mark):
    return f"SELECT ?x {{ ?s <urn:ex:{mark}> ?x }}"


def test_the_store_gets_the_public_graphs_unasked_and_nothing_else(server, virtuoso, public):
    mark = word()
    Context(server).add(f'ex:{mark} "private"')
    entry = public.add(f'ex:{mark} "public"')
    assert eventually(lambda: virtuoso.values(objects(mark))) == ["public"]
    assert values(server, f"SELECT ?x {{ GRAPH ?x {{ ?s <urn:ex:{mark}> ?o }} }}") == [entry.metadata]
    other = public.add(f'ex:{mark} "other"')
    ok(entry.describe(f'ex:{mark} "changed"'))
    assert values(server, objects(mark)) == ["changed", "other"]
    assert values(server, objects(mark), **{"default-graph-uri": other.metadata}) == ["other"]
    assert values(server, f"SELECT ?x {{ <{public.id}/resource/{entry.id}> <urn:ex:{mark}> ?x }}") == [
        "changed"
    ]


@pytest.mark.parametrize("how", ["entry hidden", "context hidden", "entry deleted", "context deleted"])
def test_what_is_no_longer_public_is_gone_from_the_next_answer(server, public, how):
    mark = word()
    entry = public.add(f'ex:{mark} "described", [ ex:{mark} "nested" ]')
    ok(server.admin.post(entry.at("annotations"), turtle(f'<> ex:{mark} "annotated" .'), headers=TURTLE))
    assert {"described", "nested", "annotated"} < set(values(server, objects(mark)))
    subject = entry if how.startswith("entry") else public
    if how.endswith("hidden"):
        subject.share(mread="_admin", rread="_admin")
    else:
        ok(server.admin.delete(subject.uri))
    assert values(server, objects(mark)) == []
    assert values(server, f"SELECT ?x {{ GRAPH ?x {{ <{entry.uri}> ?p ?o }} }}") == []


def test_odd_values_hold_nothing_up_and_can_be_taken_back(server, virtuoso, public):
    texts = {
        '"many"^^xsd:integer': "many",
        '"<a"^^rdf:XMLLiteral': "<a",
        '"here"^^<http://www.opengis.net/ont/geosparql#wktLiteral>': "here",
        '"soon"^^xsd:date': "soon",
        '"NaN"^^xsd:double': "NaN",
        '"nan"^^xsd:float': "nan",
        '"Ærø 🗺"@da': "Ærø 🗺",
        r'"a \"} ; \\u0022 \\ \n\t#"': 'a "} ; \\u0022 \\ \n\t#',
        '"%s"' % ("long " * 4000): "long " * 4000,
        "<urn:ex:æ>": "urn:ex:æ",
    }
    rewritten = [
        "0.1e0, 1.10, 007, true, 1e400, 123456789012345678901234567890",
        '"0.1"^^xsd:float, "INF"^^xsd:double, "P1Y2M"^^xsd:duration, "-0044"^^xsd:gYear',
        '"<b>a</b>"^^rdf:XMLLiteral',
        '"2024-05-01T12:00:00.1234567+02:00"^^xsd:dateTime, "12:00:00"^^xsd:time, "AQ=="^^xsd:base64Binary',
        r'"POINT(1.1 2.2)"^^<http://www.opengis.net/ont/geosparql#wktLiteral>, "a\u0000b", "", "x"@en-GB',
    ]
    mark = word()
    entry = public.add(f"ex:{mark} {', '.join(texts)} ; ex:other {', '.join(rewritten)}")
    assert values(server, objects(mark)) == sorted(texts.values())
    entry.share(mread="_admin")
    assert values(server, f"SELECT ?x {{ GRAPH <{entry.metadata}> {{ ?s ?p ?x }} }}") == []


def test_results_come_in_the_standard_formats(server):
    assert ask(server, "ASK { ?s ?p ?o }").json() == {"head": {}, "boolean": True}
    assert "<boolean>false</boolean>" in ask(server, "ASK { <urn:no> ?p ?o }", "application/xml").text
    one = "SELECT ?x { VALUES ?x { 1 } }"
    assert ask(server, one).json()["results"]["bindings"][0]["x"]["type"] == "literal"
    assert ask(server, one, "text/csv").text == "x\r\n1\r\n"
    assert ask(server, one, "text/tab-separated-values").text == "?x\n1\n"
    construct = 'CONSTRUCT { <urn:a> <urn:b> [ <urn:c> "æ" ] } { VALUES ?x { 1 } }'
    for media_type in ("text/turtle", "application/rdf+xml", "application/ld+json", "application/n-triples"):
        assert len(Graph().parse(data=ok(ask(server, construct, media_type)).text, format=media_type)) == 2


def test_a_result_that_the_store_has_cut_short_is_not_passed_off_as_whole(server, public):
    mark = word()
    public.add(f"ex:{mark} {', '.join(map(str, range(MOST_ROWS + 1)))}")
    assert f"limit of {MOST_ROWS} rows" in ask(server, objects(mark)).json()["error"]
    assert len(values(server, objects(mark) + f" LIMIT {MOST_ROWS - 1}")) == MOST_ROWS - 1


@pytest.mark.parametrize(
    "query",
    [
        'SELECT (<bif:length>("a") AS ?x) {}',
        'ASK { ?s ?p ?o FILTER(true || <bif:length>("a")) }',
        'PREFIX b: <bif:len> ASK { FILTER NOT EXISTS { ?s ?p ?o FILTER(false && b:gth("a")) } }',
        'DEFINE input:inference "none" ASK {}',
        "CLEAR GRAPH <urn:scart:copy>",
    ],
)
def test_only_standard_queries_reach_the_store(server, query):
    answer = ask(server, query)
    assert (answer.status_code, "store refused" in answer.text) == (400, False)


def test_casts_are_standard(server):
    cast = 'PREFIX xsd: <http://www.w3.org/2001/XMLSchema#> SELECT (xsd:integer("4") + 1 AS ?x) {}'
    assert values(server, cast) == ["5"]


def test_while_the_store_is_down_writes_go_on_and_then_it_catches_up(server, virtuoso, public):
    mark = word()
    hidden = public.add(f'ex:{mark} "soon private"')
    assert values(server, objects(mark)) == ["soon private"]
    virtuoso.kill()
    try:
        hidden.share(mread="_admin")
        public.add(f'ex:{mark} "new"')
        refused = server.guest.get("store/sparql", params={"query": objects(mark)})
        assert (refused.status_code, "cannot be reached" in refused.text) == (503, True)
        ok(server.guest.get("health"))
    finally:
        virtuoso.start()
    assert values(server, objects(mark)) == virtuoso.values(objects(mark)) == ["new"]


def test_a_store_that_hangs_holds_up_no_write_and_no_query_for_long(server, virtuoso, public):
    mark = word()
    virtuoso.process.send_signal(signal.SIGSTOP)
    try:
        public.add(f"ex:{mark} 1")
        refused = server.guest.get("store/sparql", params={"query": objects(mark)})
        assert (refused.status_code, "does not answer" in refused.text) == (503, True)
    finally:
        virtuoso.process.send_signal(signal.SIGCONT)
    assert values(server, objects(mark)) == ["1"]


def test_an_update_that_comes_late_brings_nothing_back(server, virtuoso, public):
    mark = word()
    entry = public.add(f"ex:{mark} 1")
    with ExternalReplica(server.store).editing() as overtaken:
        pass
    entry.share(mread="_admin")
    assert values(server, objects(mark)) == []
    names = map(ox.NamedNode, (entry.resource, f"urn:ex:{mark}", "urn:ex:secret", entry.metadata))
    overtaken.replace([], [ox.Quad(*names)])
    with pytest.raises(UnavailableError):
        overtaken.commit("0")
    assert virtuoso.values(objects(mark)) == []


def test_a_store_that_has_lost_its_place_is_filled_again_and_others_graphs_stay(server, virtuoso, public):
    mark = word()
    public.add(f'ex:{mark} "ours"')
    assert values(server, objects(mark)) == ["ours"]
    for graph, text in {f"{server.url}store/9/metadata/9": "stale", "urn:ex:theirs": "theirs"}.items():
        virtuoso.update(f'INSERT DATA {{ GRAPH <{graph}> {{ <urn:s> <urn:ex:{mark}> "{text}" }} }}')
    with server.store.database.alone("sparql"):
        virtuoso.update("CLEAR GRAPH <urn:scart:copy>")
    assert values(server, objects(mark)) == ["ours", "theirs"]


@pytest.mark.parametrize(
    ("update", "logged"),
    [
        ("http://scart:wrong@{}/sparql-auth", "does not accept the user and password"),
        ("http://{}/sparql", "refused an update"),
        ("http://{}/nothing", "answered 404"),
    ],
)
def test_the_log_says_what_is_wrong_with_an_address(virtuoso, tmp_path, caplog, update, logged):
    address = update.format(urlsplit(virtuoso.url).netloc)
    store = open_registry(tmp_path, sparql=virtuoso.url, sparql_update=address)
    with store, pytest.raises(UnavailableError):
        store.shared(Endpoints).whole.catch_up()
    assert logged in caplog.text
    assert "wrong" not in caplog.text
