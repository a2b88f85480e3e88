import socket
from concurrent.futures import ThreadPoolExecutor

import pytest
import SPARQLWrapper
from lxml import etree

from tests.helpers.contexts import Context, eventually, ok, sandbox_is_busy, word


def ask(server, query, endpoint="store/sparql", accept="*/*", **parameters):
    return server.guest.post(endpoint, {"query": query, **parameters}, headers={"Accept": accept})


def values(*arguments, **options):
    rows = ok(ask(*arguments, **options)).json()["results"]["bindings"]
    return sorted(row["x"]["value"] for row in rows)


def test_graphs_are_named_by_their_uris_and_a_context_has_only_its_own(server, public):
    mark, other = word(), Context(server)
    ours = public.add(f"ex:{mark} 1", cached=f"ex:{mark} 2", entrytype="linkreference", resource="urn:r")
    held = public.add(
        graphtype="graph", content={"urn:s": {f"urn:ex:{mark}": [{"type": "uri", "value": "urn:a b"}]}}
    )
    theirs, _private = other.add(f"ex:{mark} [ ex:p 3 ]"), other.add(f"ex:{mark} 4")
    theirs.share(mread="_guest")
    graphs = f"SELECT ?x {{ GRAPH ?x {{ ?s <urn:ex:{mark}> ?o }} }}"
    assert values(server, graphs) == sorted([ours.metadata, ours.cached, held.resource, theirs.metadata])
    assert values(server, graphs, other.resource + "/sparql") == [theirs.metadata]
    objects = f"SELECT ?x %s {{ <urn:r> <urn:ex:{mark}> ?x }}"
    assert values(server, objects % "") == ["1", "2"]
    assert values(server, objects % f"FROM <{ours.cached}>") == ["2"]
    assert values(server, objects % "", **{"default-graph-uri": ours.metadata}) == ["1"]
    ok(ours.describe(f"ex:{mark} 5"))
    assert values(server, objects % "") == ["2", "5"]
    held.share(mread="_guest")
    ok(server.admin.delete(other.uri))
    assert values(server, graphs) == sorted([ours.metadata, ours.cached])


@pytest.mark.parametrize(
    ("query", "accept", "expected"),
    [
        ("SELECT (1 AS ?x) {}", "text/csv", "x\r\n1\r\n"),
        ("ASK {}", "application/sparql-results+xml", "<boolean>true</boolean>"),
        ("CONSTRUCT { <urn:a> <urn:b> <urn:c> } {}", "application/n-triples", "<urn:a> <urn:b> <urn:c> .\n"),
        ("SELECT ?service { BIND('SERVICE <urn:x> {}' AS ?service) } # service", "*/*", "SERVICE <urn:x> {}"),
    ],
)
def test_the_three_ways_of_asking_and_the_result_formats(server, query, accept, expected):
    direct = {"Accept": accept, "Content-Type": "application/sparql-query"}
    assert expected in ok(ask(server, query, accept=accept)).text
    assert expected in ok(server.guest.get("store/sparql", params={"query": query}, headers=direct)).text
    assert expected in ok(server.guest.post("store/sparql", query, headers=direct)).text


@pytest.mark.parametrize(
    "pattern",
    [
        "ASK { SERVICE <%s> { ?s ?p ?o } }",
        "ASK{sErViCe silent<%s>{}}",
        "PREFIX : <%s> ASK { FILTER(1<2)SERVICE:x#>\n{} }",
        "PREFIX service: <%s> ASK { FILTER NOT EXISTS { SERVICE service: {} } }",
        "ASK { \\u0053ERVICE <%s> {} }",
        "ASK { \\u00\\u00353ERVICE <%s> {} }",
        "LOAD <%s>",
    ],
)
def test_no_query_calls_out(server, pattern):
    with socket.create_server(("127.0.0.1", 0)) as listener:
        listener.setblocking(False)
        address = f"http://127.0.0.1:{listener.getsockname()[1]}/"
        assert ask(server, pattern % address).status_code == 400
        assert values(server, f"SELECT ?x FROM <{address}> {{ ?x ?p ?o }}") == []
        with pytest.raises(BlockingIOError):
            listener.accept()


def test_a_statement_counts_once_for_as_long_as_any_graph_has_it(server, public):
    mark = word()
    one, other = (public.add(f"ex:{mark} 007", entrytype="link", resource="urn:r") for _ in range(2))
    joined = f"SELECT ?x %s {{ ?s <urn:ex:{mark}> ?x, ?y }}"
    both = [one.metadata, other.metadata]
    assert values(server, joined % "") == values(server, joined % "", public.resource + "/sparql") == ["7"]
    assert values(server, joined % f"FROM <{both[0]}> FROM <{both[1]}>") == ["7"]
    assert values(server, joined % "", **{"default-graph-uri": both}) == ["7"]
    named = f"FROM <urn:a> FROM <urn:b> FROM NAMED <{both[0]}> FROM NAMED <{both[0]}>"
    assert values(server, f"SELECT ?x {named} {{ GRAPH ?x {{ ?s ?p ?o }} }}") == both[:1]
    one.share(admin="_admin")
    assert values(server, joined % "") == ["7"]
    ok(server.admin.delete(other.uri))
    assert values(server, joined % "") == []


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
@pytest.mark.parametrize("method", ["GET", "POST"])
def test_sparqlwrapper_gets_each_form_by_default_and_in_each_format(server, public, method):
    def result(query, format=None):
        client = SPARQLWrapper.SPARQLWrapper(server.url + "store/sparql")
        client.setQuery(query)
        client.setMethod(method)
        if format:
            client.setReturnFormat(format)
        return client.queryAndConvert()

    resource = public.add('dcterms:title "Ebb"').resource
    select = f"SELECT ?x {{ <{resource}> <http://purl.org/dc/terms/title> ?x }}"
    assert result(select).getElementsByTagName("literal")[0].firstChild.data == "Ebb"
    assert result("ASK {}").getElementsByTagName("boolean")[0].firstChild.data == "true"
    assert result(select, "json")["results"]["bindings"][0]["x"]["value"] == "Ebb"
    assert (result(select, "csv"), result(select, "tsv")) == (b"x\r\nEbb\r\n", b'?x\n"Ebb"\n')
    for query in (f"CONSTRUCT WHERE {{ <{resource}> ?p ?o }}", f"DESCRIBE <{resource}>"):
        for format in (None, "rdf+xml", "json-ld"):
            assert "Ebb" in map(str, result(query, format).objects())
        assert all(b'"Ebb"' in result(query, format) for format in ("turtle", "n3"))


def test_escapes_are_read_and_xml_stays_well_formed(server):
    query = r'\u0053ELECT ("\u0041\u0022\u000B\r\\u0041" AS ?x) {}'
    assert values(server, query) == ['A"\x0b\r\\u0041']
    in_xml = etree.fromstring(ok(ask(server, query, accept="application/sparql-results+xml")).content)
    assert in_xml.findtext(".//{*}literal") == 'A"\ufffd\r\\u0041'
    assert ask(server, r'ASK { FILTER("\uD800") }').status_code == 400


def test_a_page_of_another_site_may_post_a_query_and_read_a_refusal(server):
    allowed = ok(server.guest.options("store/sparql")).headers
    assert (allowed["access-control-allow-origin"], allowed["access-control-allow-headers"]) == ("*", "*")
    refused = server.guest.get("store/sparql", params={"query": ["ASK {}", "SELECT * {}"]})
    assert (refused.status_code, refused.headers["access-control-allow-origin"]) == (400, "*")


def test_updates_and_faults_are_refused_in_plain_words(server):
    update = "INSERT DATA { <urn:a> <urn:b> <urn:c> }"
    assert "only answers queries" in ask(server, update).json()["error"]
    assert "only answers queries" in server.admin.post("store/sparql", {"update": update}).json()["error"]
    assert "not a SPARQL query" in ask(server, "SELECT {").json()["error"]
    assert ask(server, "ASK {}", accept="image/png").status_code == 406


def test_a_runaway_query_is_ended_and_holds_up_nobody(server, public):
    product = " ".join(f"?s{n} ?p{n} ?o{n} ." for n in range(9))
    ok(ask(server, "ASK {}"))
    with ThreadPoolExecutor() as pool:
        runaway = pool.submit(ask, server, f"SELECT (COUNT(*) AS ?x) {{ {product} }}")
        eventually(lambda: sandbox_is_busy(server))
        public.add("ex:p 1")
        assert not runaway.done()
        assert ok(ask(server, "ASK { ?s <urn:ex:p> 1 }")).json()["boolean"]
    assert (runaway.result().status_code, "limit of 4 seconds" in runaway.result().text) == (503, True)
    eventually(lambda: not sandbox_is_busy(server))
