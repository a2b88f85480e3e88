import pytest
from hypothesis import given
from hypothesis import strategies as st
from lxml import etree

from vocab.files import Source, open_source
from vocab.rdf.graph import Graph
from vocab.rdf.namespaces import DC, DCTERMS, FOAF, RDF
from vocab.rdf.terms import Literal
from vocab.xml.converters import CONVERTERS, ConversionContext, convert, read_record, write_record
from vocab.xml.converters.terms import DC_ELEMENTS

THING = "urn:thing"
texts = st.text(st.characters(categories=["L", "N", "P", "S"]), min_size=1)
fields = st.tuples(
    st.sampled_from(list(DC_ELEMENTS)),
    st.builds(Literal, texts, st.sampled_from(["", "en-GB", "el"]), st.just("")),
)


@given(st.lists(fields))
def test_text_and_languages_survive_a_round_trip(pairs):
    graph, notes = Graph((THING, DC[name], value) for name, value in pairs), []
    record = read_record(Source("dc.xml", write_record("oai_dc", graph, THING, notes)), THING)
    assert (record.graph, record.notes, notes) == (graph, [], [])


def test_refinements_and_described_values_are_simplified_and_the_rest_is_reported():
    graph = Graph([(THING, DCTERMS.spatial, Literal("Gotland\x0b")), (THING, FOAF.depiction, "urn:picture")])
    graph.add(THING, DCTERMS.creator, graph.add_blank({FOAF.name: Literal("Olaus Magnus")}))
    notes = []
    back = read_record(Source("dc.xml", write_record("oai_dc", graph, THING, notes)), THING).graph
    assert list(back) == [
        (THING, DC.creator, Literal("Olaus Magnus")),
        (THING, DC.coverage, Literal("Gotland\ufffd")),
    ]
    assert notes == ["Simple Dublin Core has no place for foaf:depiction."]


def test_rdf_is_left_to_the_reader_of_rdf():
    assert read_record(Source("a.rdf", f'<rdf:RDF xmlns:rdf="{RDF}"/>'.encode()), THING) is None


@pytest.mark.parametrize(
    "name", ["europeana_record_edm_internal.xml", "0081AD17F6F32DFDCAC1FEBF02BB683ACA0FFB95.rdf"]
)
def test_embedded_edm_is_about_its_cultural_heritage_object(corpus, name):
    root = etree.fromstring(open_source(corpus / "records/edm" / name).data)
    record = convert(root, ConversionContext(name, "http://example.org/fallback"))
    assert "http://www.europeana.eu/schemas/edm/ProvidedCHO" in record.graph.objects(
        record.resource, RDF.type
    )
    assert record.graph.value(record.resource, DC.title)


def test_embedded_rdf_keeps_its_resource_and_reports_what_xml_cannot_name():
    graph = Graph(
        [("urn:a", DC.title, Literal("Other")), (THING, DC.title, Literal("Mine")), (THING, "urn:1", THING)]
    )
    notes = []
    assert (
        convert(CONVERTERS["rdf"].write(graph, THING, notes), ConversionContext("x", "urn:fallback")).resource
        == THING
    )
    assert notes == ["RDF/XML has no place for urn:1."]
