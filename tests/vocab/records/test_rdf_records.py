import json
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

from vocab.files import Source
from vocab.formats.schemas import read_schema
from vocab.rdf.namespaces import SCHEMA
from vocab.rdf.terms import Literal
from vocab.records.inputs import RecordReader
from vocab.records.options import ReadOptions
from vocab.validation.batch import validate_source
from vocab.validation.validator import Validator


@pytest.fixture
def site(tmp_path, monkeypatch):
    """A server of `pages`, by path, which notes in `asked` what it is asked for."""
    monkeypatch.setenv("SCART_HOME", str(tmp_path))

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            server.asked.append(self.path)
            self.send_response(200 if self.path in server.pages else 404)
            self.end_headers()
            self.wfile.write(server.pages.get(self.path, "").encode())

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        server.pages, server.asked, server.url = {}, [], f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.shutdown()


def page(number, link=""):
    return (
        "@prefix hydra: <http://www.w3.org/ns/hydra/core#> .\n"
        f"<urn:d{number}> <urn:p> 1 . <> a hydra:PagedCollection ; {link} ."
    )


def errors(units):
    return " ".join(each.message for unit in units for each in unit.findings)


def test_a_catalogue_is_followed_to_its_last_page(site):
    site.pages["/c.ttl"] = page(1, f'hydra:nextPage "{site.url}/c.ttl?p=2"')
    site.pages["/c.ttl?p=2"] = page(2, "hydra:next <?p=3>")
    site.pages["/c.ttl?p=3"] = page(3)
    units = list(RecordReader().open(f"{site.url}/c.ttl"))
    assert [unit.graph.subjects() for unit in units] == [["urn:d1"], ["urn:d2"], ["urn:d3"]]


@pytest.mark.parametrize(
    ("link", "cause"),
    [("gone.ttl", "answered 404"), ("c.ttl", "read already"), ("file:///c.ttl", "on another site")],
)
def test_a_catalogue_that_breaks_off_is_an_error(site, link, cause):
    site.pages["/c.ttl"] = page(1, f'hydra:next "{link}"')
    said = errors(RecordReader().open(f"{site.url}/c.ttl"))
    assert "partial, with 1 page read" in said
    assert cause in said


def test_a_saved_page_says_so_and_fetches_nothing(site):
    data = page(1, f"hydra:next <{site.url}/2>").encode()
    [unit] = RecordReader().read(Source(f"{site.url}/c.ttl", data, site.url))
    assert "one page of several" in unit.notes[0]
    assert site.asked == []


def test_a_context_is_fetched_only_when_asked_and_then_kept(site):
    site.pages["/c"] = json.dumps({"@context": {"t": "urn:t"}})
    source = Source("a.json", json.dumps({"@context": f"{site.url}/c", "@id": "urn:a", "t": "A"}).encode())
    assert "add --fetch" in errors(RecordReader().read(source))
    assert site.asked == []
    for options in (ReadOptions(fetch=True), ReadOptions()):
        [unit] = RecordReader(options=options).read(source)
        assert list(unit.graph) == [("urn:a", "urn:t", Literal("A"))]
    assert site.asked == ["/c"]


@pytest.mark.parametrize("namespace", ["http://schema.org/", "https://schema.org/"])
@pytest.mark.parametrize(
    "context", ["http://schema.org", "https://schema.org/", {"@vocab": "http://schema.org/"}]
)
def test_schema_org_is_checked_offline_under_either_spelling(namespace, context):
    table = f"target,propertyID,mandatory\n{namespace}Dataset,{namespace}name,true"
    validator = Validator(read_schema(Source("p.csv", table.encode())).document)
    records = {"@context": context, "@graph": [{"@type": "Dataset", "name": "Rain"}, {"@type": "Dataset"}]}
    report = validate_source(validator, Source("d.jsonld", json.dumps(records).encode()))
    assert (report.checked, [each.rule for each in report.findings]) == (2, ["missing"])


def test_each_script_of_a_web_page_is_read():
    script = '<script type="application/ld+json">{"@context": "https://schema.org", %s}</script>\n'
    html = "<!doctype html>\n<base href='https://a.example/b/'><br>" + script % '"@id": "1", "url": "x"'
    [unit] = RecordReader().read(Source("a", (html + script % '"@id": "2", "name": "<b>&amp;"').encode()))
    assert set(unit.graph) == {
        ("https://a.example/b/1", SCHEMA.url, "https://a.example/b/x"),
        ("https://a.example/b/2", SCHEMA.name, Literal("<b>&amp;")),
    }
    broken = Source("a", (html + script % "oops").encode())
    assert errors(RecordReader().read(broken)).startswith("a, line 3")
