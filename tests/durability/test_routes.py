"""Generated input, and input that is nested or packed without measure, fails no route, harvest or fetch.

SCART_FUZZ=50 tries fifty times as many generated inputs.
"""

import gzip
import json
import random
from urllib.parse import urlencode

import pytest

from registry_server.services.sqi import soap
from tests.durability.test_parsers import OAI, RECORDS, SCHEMAS, TIMES
from tests.helpers import corruption, oai_sources
from tests.helpers.contexts import Context, eventually, ok, turtle
from tests.helpers.processes import ForkedServer
from tests.helpers.sample_registry import fill
from tests.helpers.table_files import zipped

DEPTH = 30_000
PROFILE = "/schemas/sea-charts"
RDF_XML = '<r:RDF xmlns:r="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns="urn:ex:">{}</r:RDF>'
QUERY = 'SELECT ?s { ?s <urn:p>/<urn:q>* [ ?p "a"@en ] FILTER (REGEX(STR(?s), "^a") && 1 < 2) } ORDER BY ?s'
ENTITIES = "".join(f'<!ENTITY e{n} "{f"&e{n - 1};" * 10 if n else "tide"}">' for n in range(10))


def nested(opening, core, closing):
    return opening * DEPTH + core + closing * DEPTH


def shape(constraint):
    return turtle(
        f"ex:shape a sh:NodeShape ; sh:targetClass ex:Map ; sh:property [ sh:path ex:p ; {constraint} ] ."
    )


def chain(length):
    links = {f"_:b{n}": {"urn:p": [{"type": "bnode", "value": f"_:b{n + 1}"}]} for n in range(length)}
    return {"urn:ex:s": {"urn:p": [{"type": "bnode", "value": "_:b0"}]}, **links}


ARRAYS = nested("[", "", "]")
TRIPLE_TERMS = turtle(f"ex:s ex:p {nested('<<( ex:s ex:p ', '1', ' )>>')} .")
EXTREME = {
    "triple terms": TRIPLE_TERMS,
    "packed triple terms": zipped({"a.ttl.gz": gzip.compress(TRIPLE_TERMS)}),
    "reified triples": turtle(f"ex:s ex:p {nested('<< ex:s ex:p ', '1', ' >>')} ."),
    "blank nodes": turtle(f"ex:s ex:p {nested('[ ex:p ', '1', ' ]')} ."),
    "lists": turtle(f"ex:s ex:p {nested('(', '1', ')')} ."),
    "RDF/XML": RDF_XML.format(nested("<Map><p>", "a", "</p></Map>")).encode(),
    "entities": f"<!DOCTYPE r [{ENTITIES}]>{RDF_XML.format('<Map><p>&e9;</p></Map>')}".encode(),
    "HTML": nested("<div><b>", "a", "</b></div>").encode(),
    "JSON arrays": ARRAYS.encode(),
    "JSON-LD": nested('{"urn:p":', '{"@id":"urn:s"}', "}").encode(),
    "JSON-LD terms": json.dumps(
        {"@context": {f"t{n}": f"t{n + 1}:a" for n in range(2000)}, "t0": 1}
    ).encode(),
    "chain": json.dumps(chain(3000)).encode(),
    "embedded chain": json.dumps({"metadata": chain(3000)}).encode(),
    "OAI-PMH": oai_sources.page(oai_sources.record(1, fields=nested("<dc:a>", "", "</dc:a>"))),
    "zeros": gzip.compress(bytes(40 << 20)),
    "PDF": f"%PDF-1.4\n1 0 obj {ARRAYS} endobj trailer<</Root 1 0 R>>\nstartxref\n9\n%%EOF".encode(),
}
QUERIES = {
    "brackets": f"SELECT $this {{ FILTER {nested('(', '1', ')')} }}",
    "groups": f"SELECT $this {nested('{', '', '}')}",
    "negations": f"SELECT $this {{ FILTER ({'!' * DEPTH}true) }}",
    "unions": f"SELECT $this {{ {'{} UNION ' * DEPTH} {{}} }}",
}
PROFILES = {
    **{name: shape(f'sh:sparql [ sh:select "{query}" ]') for name, query in QUERIES.items()},
    "pattern": shape(f'sh:pattern "{nested("(", "a", ")")}"'),
    "named shapes": shape("sh:not ex:n0")
    + "".join(f"ex:n{n} sh:not ex:n{n + 1} ." for n in range(300)).encode(),
}


class Routes:
    """A server, and a source that answers whatever it is asked with the input of the moment."""

    def __init__(self, server, source, served):
        self.server, self.source, self.served = server, source, served
        self.context = Context(server)
        self.file, self.graph = self.context.add(), self.context.add(graphtype="graph")
        self.reference = self.context.add(
            entrytype="reference", resource="urn:ex:s", **{"cached-external-metadata": source}
        )
        ok(server.admin.get("sign-in"))
        self.failures, self.statuses = {}, set()

    def send(self, name, method, url, data=None, **options):
        answer = self.server.admin.request(method, url, data=data, **options)
        self.statuses.add(answer.status_code)
        # SOAP answers every refusal with 500.
        if (answer.status_code == 500 and url != "sqi") or "The server failed" in answer.text:
            self.failures[name, method, url[:80]] = answer.text[:200]
        return answer

    def form(self, name, url, files=None, **fields):
        return self.send(
            name, "POST", url, {"csrf": self.server.admin.cookies["scart_csrf"], **fields}, files=files
        )

    def as_schema(self, name, data):
        answer = self.send(name, "POST", "api/schemas", data)
        self.send(name, "POST", "api/impact?following=" + PROFILE, data)
        self.send(name, "POST", "api/drafts", data)
        ending = "rdf" if data.startswith((b"<r:", b"<!", b"<?")) else "ttl"
        self.send(name, "POST", f"api/large-schemes/preview?name=a.{ending}", data)
        self.form(name, "publish", {"file": (f"a.{ending}", data)}, action="preview")
        self.form(name, "compare", {"file": ("input", data)}, old=PROFILE)
        return answer

    def as_records(self, name, data):
        self.served[:] = [data]
        for url in (self.file.metadata, self.reference.cached, self.graph.resource, self.file.uri):
            if self.send(name, "PUT", url, data).ok:
                self.send(name, "GET", url, headers={"Accept": "text/turtle"})
        for media_type in ("text/html", "application/pdf"):
            self.send(name, "PUT", self.file.resource, data, headers={"Content-Type": media_type})
        if location := self.send(name, "POST", self.context.resource, data).headers.get("Location"):
            self.send(
                name, "GET", location.replace("/entry/", "/metadata/"), headers={"Accept": "text/turtle"}
            )
            self.send(name, "GET", location.replace("/entry/", "/revisions/") + "/1")
        for url in (
            self.file.at("annotations"),
            "api/validate?profile=" + PROFILE,
            "api/excerpt",
            "sqi",
            "oai",
        ):
            self.send(
                name,
                "POST",
                url,
                data,
                headers={"Content-Type": "application/json"} if "excerpt" in url else {},
            )
        self.form(name, "check?profile=" + PROFILE, {"files": ("input", data)})
        self.form(name, f"portfolios/{self.context.id}/entries/{self.file.id}/edit", state=data)
        self.send(name, "POST", f"harvester/{self.context.id}/refresh/{self.reference.id}")
        for source in ("europeana", self.source):
            self.send(name, "GET", f"find/{self.context.id}?" + urlencode({"q": "tide", "source": source}))

    def as_crosswalk(self, name, data):
        self.send(name, "POST", f"api/crosswalks?profile={PROFILE}&name=a.csv", data)
        self.form(name, "check?profile=" + PROFILE, {"crosswalk_file": ("input", data)}, pasted="Title\nA")

    def as_import(self, name, data):
        url = self.form(name, "portfolios/charts/import", {"file": ("input", data)}).url
        assert "/batches/" in url
        eventually(lambda: "Running" not in self.send(name, "GET", url).text)

    def as_standard(self, name, data):
        self.served[:] = [data]
        self.send(
            name, "POST", "standards", {"csrf": self.server.admin.cookies["scart_csrf"], "name": "lrmi"}
        )
        eventually(lambda: "checksum" in self.send(name, "GET", "standards").text)

    def as_harvest(self, name, data):
        self.served[:], url = [data], f"harvester/{self.context.id}"
        self.send(name, "POST", url, json={"url": self.source, "prefix": "oai_dc", "full": True})
        eventually(lambda: not any(each["running"] for each in self.send(name, "GET", url).json()))

    def as_query(self, name, query):
        self.send(name, "POST", "store/sparql", {"query": query.encode(errors="replace")})


@pytest.fixture(scope="module")
def running(tmp_path_factory):
    served = [b""]

    def answer(request):
        return (
            oai_sources.identify()
            if "verb=Identify" in request.path and served[0] != TRIPLE_TERMS
            else served[0]
        )

    with oai_sources.serving(answer) as source:
        remote = {
            "fetch_allow": "127.0.0.1",
            "europeana_url": source,
            "europeana_key": "k",
            "sqi_sources": source,
            "standards_from": source,
        }
        with ForkedServer(tmp_path_factory.mktemp("routes"), **remote) as server:
            fill(server.store)
            yield Routes(server, source, served)


@pytest.fixture
def routes(running):
    running.failures.clear()
    running.statuses.clear()
    yield running
    ok(running.server.guest.get("health"))
    assert running.failures == {}, running.server.log.read_text()[-2500:]


def generated(generators, tries):
    for name, generate in generators.items():
        for seed in range(int(tries * TIMES)):
            yield f"{name}, seed {seed}", generate(random.Random(seed))


@pytest.mark.parametrize("name", EXTREME)
def test_extreme_files(routes, name):
    assert routes.as_schema(name, EXTREME[name]).status_code in (400, 413, 422, 503)
    routes.as_records(name, EXTREME[name])
    routes.as_harvest(name, EXTREME[name])
    routes.as_crosswalk(name, EXTREME[name])
    routes.as_import(name, EXTREME[name])


def test_a_mirror_of_the_standards_that_gives_other_files_is_not_believed(routes):
    routes.as_standard("triple terms", TRIPLE_TERMS)
    assert "LRMI" not in routes.server.guest.get("api/schemas").text


def test_nested_triple_terms_are_refused_by_the_limit(routes):
    for answer in (
        routes.server.admin.post("api/schemas?name=a.ttl", TRIPLE_TERMS),
        routes.server.admin.put(routes.file.metadata, TRIPLE_TERMS),
    ):
        assert (answer.status_code, "100" in answer.json()["error"]) == (413, True)


@pytest.mark.parametrize("name", PROFILES)
def test_extreme_profiles(routes, name):
    if name in QUERIES:
        routes.as_query(name, QUERIES[name])
    answer = routes.as_schema(name, PROFILES[name])
    if answer.ok:
        url = answer.json()["url"]
        routes.send(name, "GET", url, headers={"Accept": "text/html"})
        routes.send(
            name,
            "PUT",
            routes.file.metadata,
            turtle(f"<{routes.file.resource}> a ex:Map ; ex:p 1 ."),
            params={"profile": url},
        )
        routes.send(name, "DELETE", routes.file.metadata + "?profile=")


def test_generated_schemas(routes):
    for name, data in generated(SCHEMAS, 1):
        routes.as_schema(name, data)
    assert routes.statuses & {200, 201}


def test_generated_records(routes):
    call = soap.write_call("synchronousQuery", "s", "tides", 1)
    for name, data in generated(RECORDS | {"SQI": lambda chance: corruption.xml(chance, call)}, 1):
        routes.as_records(name, data)
    assert {204, 400} <= routes.statuses


def test_generated_harvests_and_queries(routes):
    for name, data in generated(
        {"OAI-PMH": lambda chance: corruption.xml(chance, OAI.replace(b"next", b""))}, 3
    ):
        routes.as_harvest(name, data)
    for name, query in generated({"SPARQL": lambda chance: corruption.text(chance, QUERY)}, 30):
        routes.as_query(name, query)
    assert {200, 400} <= routes.statuses
