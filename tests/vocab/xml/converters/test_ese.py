import pytest
from lxml import etree

from vocab.rdf.namespaces import DC, DCTERMS, RDF
from vocab.rdf.terms import Literal
from vocab.xml.converters import ConversionContext, convert
from vocab.xml.converters.ese import NAMESPACE, to_edm
from vocab.xml.converters.terms import CC, EDM, ORE

PREFIXES = {"dc": str(DC), "dcterms": str(DCTERMS), "europeana": NAMESPACE}
KEY = "00000/E2AAA3C6DF09F9FAA6F951FC4C4A9CC80B5D4154"


def ese(rows):
    record = etree.Element(f"{{{NAMESPACE}}}record")
    for field, value in rows:
        name, _, language = field.partition(" xml:lang=")
        prefix, _, local = name.partition(":")
        child = etree.SubElement(record, f"{{{PREFIXES[prefix]}}}{local}")
        child.text = value
        if language:
            child.set("{http://www.w3.org/XML/1998/namespace}lang", language.strip('"'))
    return record


@pytest.fixture
def table_1(corpus):
    paper = (corpus.parent / "papers/europeana-lod.txt").read_text(encoding="utf-8")
    table = paper.partition("ESE Field\tValue\n")[2].partition("\n\n")[0]
    return [line.replace("\\$", "$").split("\t") for line in table.splitlines()]


def test_table_1_of_the_paper_becomes_its_figures_2_to_4(table_1):
    assert len(table_1) == 19
    record, said = to_edm(ese(table_1), ConversionContext("table 1", "urn:unused")), dict(table_1)
    item, provider, europeana, provider_proxy, europeana_proxy, resource_map = (
        f"http://data.europeana.eu/{kind}/{KEY}"
        for kind in (
            "item",
            "aggregation/provider",
            "aggregation/europeana",
            "proxy/provider",
            "proxy/europeana",
            "rm/europeana",
        )
    )
    assert (record.resource, record.notes) == (item, [])
    assert list(record.graph.properties(item)) == [RDF.type]
    assert set(record.graph) >= {
        (provider, RDF.type, ORE.Aggregation),
        (provider, EDM.aggregatedCHO, item),
        (provider, EDM.isShownBy, said["europeana:isShownBy"]),
        (provider, EDM.rights, said["europeana:rights"]),
        (provider, EDM.provider, Literal(said["europeana:provider"])),
        (europeana, RDF.type, EDM.EuropeanaAggregation),
        (europeana, ORE.aggregates, provider),
        (europeana, EDM.country, Literal("cyprus")),
        (europeana, EDM.landingPage, f"http://www.europeana.eu/portal/record/{KEY}.html"),
        (provider_proxy, ORE.proxyFor, item),
        (provider_proxy, ORE.proxyIn, provider),
        (provider_proxy, EDM.type, Literal("IMAGE")),
        (provider_proxy, DC.description, Literal(said['dc:description xml:lang="en"'], "en")),
        (europeana_proxy, ORE.proxyFor, item),
        (europeana_proxy, ORE.proxyIn, europeana),
        (resource_map, ORE.describes, europeana),
        (resource_map, CC.license, "http://creativecommons.org/publicdomain/zero/1.0/"),
        (resource_map, DC.publisher, Literal("Europeana")),
        (resource_map, DC.contributor, Literal(said["europeana:dataProvider"])),
    }
    described = {
        each.text for _, _, each in record.graph.describe(provider_proxy) if isinstance(each, Literal)
    }
    assert described >= {value for field, value in table_1 if field.startswith("dc")}


def test_a_record_from_outside_europeana_gets_neither_its_names_nor_its_licence():
    rows = [
        ("dc:title", "Loom weight"),
        ("dc:date", ""),
        ("europeana:year", "1901"),
        ("europeana:mood", "calm"),
    ]
    record = convert(ese(rows), ConversionContext("own", "urn:own:1"))
    assert not [node for node in record.graph.subjects() if not node.startswith("urn:own:1")]
    assert record.graph.subjects(CC.license) == record.graph.subjects(DC.date) == []
    assert record.graph.subjects(DC.title) == ["urn:own:1", "urn:own:1#provider-proxy"]
    assert record.graph.subjects(EDM.year) == ["urn:own:1#europeana-proxy"]
    assert record.notes == [
        "<mood> in <record> is not part of the mapping from ESE to EDM, and was left out."
    ]
    licensed = convert(ese(rows), ConversionContext("own", "urn:own:1", licence="urn:licence"))
    assert ("urn:own:1#resource-map", CC.license, "urn:licence") in licensed.graph
