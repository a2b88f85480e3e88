"""Input past a stated limit is refused by a process that has little memory and little processor time.

Time is bounded by the system's limit on CPU seconds, which a busy machine does not use up.
"""

import gzip
import http.client
import io
import json
import resource
import sys
import zipfile

import pytest

from tests.helpers.contexts import Context, ok
from tests.helpers.processes import ForkedServer, run
from tests.helpers.sample_registry import WEND, fill
from tests.helpers.table_files import ods_of, zipped
from vocab.limits import MEBIBYTE

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="It needs Linux's limits on a process")

MEMORY = 768 * MEBIBYTE
DEEP = 20_000
RDF = '<r:RDF xmlns:r="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns="urn:x:">{}</r:RDF>'
#: Ten to the tenth of its first entity.
LAUGHS = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(10))
DOCTYPE = f'<!DOCTYPE r [<!ENTITY e0 "laugh">{LAUGHS}]>'
THING = '<Thing r:about="urn:x:a"><p>{}</p></Thing>'


def gibibyte_as_zip():
    """By its directory, that is: packing a whole one would take seconds."""
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("records.ttl", bytes(MEBIBYTE))
        archive.getinfo("records.ttl").file_size = 1024 * MEBIBYTE
    return data.getvalue()


def nested_zips(depth):
    return zipped({"inner.zip": nested_zips(depth - 1)}) if depth else b"<urn:a> <urn:b> <urn:c> ."


DOCUMENTS = {
    "entities in RDF/XML": DOCTYPE + RDF.format(THING.format("&e10;")),
    "entities in an attribute": DOCTYPE + RDF.format('<Thing r:about="urn:&e10;"/>'),
    "one large entity, often": f'<!DOCTYPE r [<!ENTITY e "{"x" * 100_000}">]>'
    + RDF.format(THING.format("&e;" * DEEP)),
    "nested XML": RDF.format("<Thing><p>" * DEEP + "</p></Thing>" * DEEP),
    "nested JSON-LD": '{"urn:p":' * DEEP + "1" + "}" * DEEP,
    "nested JSON lists": '{"urn:p":' + "[" * DEEP + "]" * DEEP + "}",
    "nested Turtle": "<urn:a> <urn:p> " + "[ <urn:p> " * DEEP + "1" + " ]" * DEEP + " .",
    "nested Turtle lists": "<urn:a> <urn:p> " + "( " * DEEP + ")" * DEEP + " .",
}
MEDIA_TYPES = {"<!": "application/rdf+xml", "<r": "application/rdf+xml", "<u": "text/turtle"}
FILES = {name: text.encode() for name, text in DOCUMENTS.items()} | {
    "entities in LOM": f'{DOCTYPE}<lom xmlns="http://ltsc.ieee.org/xsd/LOM"><general>&e10;</general></lom>'.encode(),
    "a spreadsheet that repeats a cell": ods_of(
        '<table:table-row table:number-rows-repeated="1000000"><table:table-cell '
        'table:number-columns-repeated="16000"><text:p>x</text:p></table:table-cell></table:table-row>'
    ),
}
ARCHIVES = {
    "a gibibyte in gzip": gzip.compress(bytes(MEBIBYTE)) * 1024,
    "a gibibyte in zip": gibibyte_as_zip(),
    "archives in archives": nested_zips(6),
}


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with ForkedServer(tmp_path_factory.mktemp("limits"), max_upload_bytes=40 * MEBIBYTE) as started:
        fill(started.store)
        # Sandboxes take the limits over from it.
        for kind, most in ((resource.RLIMIT_DATA, MEMORY), (resource.RLIMIT_CPU, 30)):
            resource.prlimit(started.process.pid, kind, (most, most))
        yield started
        ok(started.guest.get("health"))


def assert_names_a_limit(message):
    assert "limit" in message, message[:500]
    assert "memory" not in message


@pytest.mark.parametrize("name", DOCUMENTS)
def test_as_metadata(server, name):
    entry, text = Context(server).add('dcterms:title "Kept"'), DOCUMENTS[name]
    media_type = MEDIA_TYPES.get(text[:2], "application/ld+json")
    answer = server.admin.put(entry.metadata, text.encode(), headers={"Content-Type": media_type})
    assert (answer.status_code, entry.title()) == (413, "Kept"), answer.text
    assert_names_a_limit(answer.text)


@pytest.mark.parametrize("name", [name for name in FILES if "LOM" not in name])
def test_as_a_schema(server, name):
    answer = server.admin.post("api/schemas", FILES[name])
    assert answer.status_code == 413, answer.text
    assert_names_a_limit(answer.text)


@pytest.mark.parametrize("name", FILES | ARCHIVES)
def test_as_records(server, name):
    answer = server.guest.post("api/validate", (FILES | ARCHIVES)[name], params={"profile": WEND.profile})
    assert answer.status_code == 413 or ok(answer).json()["verdict"] != "valid"
    assert_names_a_limit(answer.text)


def test_as_files_to_load(tmp_path):
    files = {tmp_path / f"{name.replace('/', ' ')}.xml": data for name, data in (FILES | ARCHIVES).items()}
    for file, data in files.items():
        file.write_bytes(data)
    limits = {resource.RLIMIT_DATA: 2 * MEMORY, resource.RLIMIT_CPU: 30}
    for some in (list(files)[start::3] for start in range(3)):
        status, said = run("load", *some, "--data", tmp_path / "data", limits=limits)
        assert status == 2, said
        for file in some:
            assert_names_a_limit(said.partition(file.name)[2].partition("\n")[0])


@pytest.mark.parametrize("path", ["api/excerpt", "api/tokens", "harvester/charts", "store/charts"])
def test_nested_json_as_a_request(server, path):
    answer = server.admin.post(
        path, DOCUMENTS["nested JSON-LD"], headers={"Content-Type": "application/json"}
    )
    assert answer.status_code in (400, 413), answer.text


def test_entities_in_a_spreadsheet_count_as_damage(server):
    row = "<table:table-row><table:table-cell><text:p>&e10;</text:p></table:table-cell></table:table-row>"
    answer = server.admin.post("api/schemas", ods_of(row, DOCTYPE))
    assert (answer.status_code, "damaged" in answer.text) == (400, True)


def test_entities_in_a_soap_call(server):
    assert_names_a_limit(server.guest.post("sqi", FILES["entities in RDF/XML"]).text)


def test_too_many_statements(server):
    entry = Context(server).add()
    answer = entry.describe("ex:p " + ", ".join(map(str, range(20_001))))
    assert (answer.status_code, "20,000" in answer.text) == (413, True)


@pytest.mark.parametrize("query", ["(" * 2000 + "a" + ")" * 2000, "NOT " * 2000 + "a", "a OR " * 2000 + "a"])
def test_a_search_that_is_too_deep_or_too_long(server, query):
    assert server.guest.get("store/search", params={"query": query}).status_code == 400


@pytest.mark.parametrize(("path", "limit"), [("metadata/harbour", "32 MiB"), ("resource/harbour", "40 MiB")])
def test_a_large_body_is_refused_before_it_is_sent_or_once_it_is_past_the_limit(server, path, limit):
    connection = http.client.HTTPConnection("127.0.0.1", server.port, timeout=60)
    connection.request("PUT", f"/store/charts/{path}", headers={"Content-Length": str(1 << 40)})
    answer = connection.getresponse()
    assert (answer.status, limit in json.load(answer)["error"]) == (413, True)
    answer = server.admin.put(f"store/charts/{path}", (bytes(MEBIBYTE) for _ in range(41)))
    assert (answer.status_code, limit in answer.text) == (413, True)
