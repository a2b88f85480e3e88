import csv
import io
from dataclasses import replace
from pathlib import Path

import pytest
import rdflib
from lxml import etree, html
from openpyxl import load_workbook

from vocab.derivation import Parent, derive
from vocab.errors import ScartError
from vocab.files import Source
from vocab.formats.exports import EXPORTS
from vocab.formats.schemas import load_schema, read_schema
from vocab.formats.specification.diagram import shape_diagram
from vocab.model import Document, Profile, Text, Usage
from vocab.rdf.namespaces import PROF, SH

ROOT = Path(__file__).parents[3]
HOSTILE = '=1+1</style></title><script>alert(1)</script>"\x07'


@pytest.fixture
def maps():
    return load_schema(ROOT / "docs/examples/map-profile.csv").document


@pytest.fixture
def hostile(maps):
    maps.put(*[replace(each, label=Text.of(HOSTILE), definition=Text.of(HOSTILE)) for each in maps])
    maps.put(replace(maps.own(Profile)[0], references=("javascript:alert(1)",)))
    return maps


@pytest.mark.parametrize("name", EXPORTS)
def test_the_same_document_gives_the_same_bytes_and_is_documented(maps, name):
    assert EXPORTS[name].write(maps, []) == EXPORTS[name].write(maps.copy(), [])
    assert f"`{name}`" in (ROOT / "docs/exports.md").read_text()


@pytest.mark.parametrize("name", [name for name, export in EXPORTS.items() if export.needs_profile])
def test_a_document_without_a_profile_is_refused_in_words(name):
    codes = read_schema(Source("codes.csv", b"code,label\nen,English\n")).document
    with pytest.raises(ScartError, match="no application profile"):
        EXPORTS[name].write(codes, [])


def test_an_unknown_profile_is_refused(maps):
    with pytest.raises(ScartError, match="no profile urn:x:none"):
        EXPORTS["html"].write(maps, [], "urn:x:none")


def test_shacl_has_form_hints(maps):
    graph = rdflib.Graph().parse(data=EXPORTS["shacl"].write(maps, []))
    [shape] = graph.subjects(rdflib.URIRef(SH.name), rdflib.Literal("Shelf mark"))
    assert {SH.order, SH.group, SH.description} <= set(map(str, graph.predicates(shape)))


def test_a_derived_profile_is_exported_with_what_it_inherits(maps):
    parent = maps.own(Profile)[0]
    child = Document("urn:x:child")
    child.apply(derive(child, Parent.within(maps), Text.of("Charts")))
    table = csv.DictReader(io.StringIO(EXPORTS["dctap"].write(child, []).decode()))
    assert len(list(table)) == len(maps.own(Usage))
    graph = rdflib.Graph().parse(data=EXPORTS["prof"].write(child, []), publicID="https://example.org/files/")
    assert list(map(str, graph.objects(None, rdflib.URIRef(PROF.isProfileOf)))) == [parent.iri]


def test_prof_names_each_file_with_its_role(maps):
    graph = rdflib.Graph().parse(data=EXPORTS["prof"].write(maps, []), publicID="https://example.org/files/")
    query = "SELECT ?file { ?p prof:hasResource [ prof:hasRole role:validation ; prof:hasArtifact ?file ] }"
    assert [str(file) for (file,) in graph.query(query)] == ["https://example.org/files/sheet-maps.shacl.ttl"]


def test_the_specification_is_whole_and_needs_nothing_else(maps):
    page = html.fromstring(EXPORTS["html"].write(maps, []))
    rows = {
        row.xpath("string(th/bdi)"): " ".join(row.text_content().split()) for row in page.xpath("//tr[@id]")
    }
    assert {maps.label(usage) for usage in maps.own(Usage)} == set(rows)
    assert (
        "Mandatory once Text without a language Pattern [A-Z]{2}-[0-9]{4} Two letters" in rows["Shelf mark"]
    )
    assert not page.xpath("//*[@src] | //link | //script")
    ids, links = page.xpath("//@id"), page.xpath("//@href[starts-with(., '#')]")
    assert len(ids) == len(set(ids))
    assert {link[1:] for link in links} <= set(ids)
    assert len(page.xpath("//svg//polyline")) == 1


def test_a_code_list_has_a_specification_too():
    codes = read_schema(Source("codes.csv", b"code,label\nen,English\n")).document
    page = html.fromstring(EXPORTS["html"].write(codes, []))
    assert page.xpath("//table//bdi/text() | //table//code/text()") == ["English", "en"]


def test_users_text_stays_text_in_the_page_and_the_diagram(hostile):
    page = html.fromstring(EXPORTS["html"].write(hostile, []))
    assert page.findtext(".//h1").startswith(HOSTILE[:-1])
    assert not page.xpath("//script | //@href[starts-with(., 'javascript')]")
    picture = etree.fromstring(shape_diagram(hostile, hostile.own(Profile)))
    assert HOSTILE[:-1] in "".join(picture.itertext())


@pytest.mark.parametrize("name", ["xlsx", "template"])
def test_users_text_stays_text_in_a_workbook(hostile, name):
    book = load_workbook(io.BytesIO(EXPORTS[name].write(hostile, [])))
    cells = [cell for sheet in book for row in sheet for cell in row if str(cell.value).startswith("=1+1")]
    assert {cell.data_type for cell in cells} == {"s"}
