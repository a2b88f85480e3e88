from lxml import etree

from vocab.files import open_source
from vocab.rdf.namespaces import DC
from vocab.xml.oai.origins import (
    DCPROV,
    Origin,
    origins_in_graph,
    origins_to_graph,
    read_origins,
    write_origins,
)
from vocab.xml.oai.responses import read_response

NEAR = Origin(
    "https://hub.example/oai", "oai:hub.example:7", "2020-01-02", "urn:format:a", "2021-01-01", False
)
FAR = Origin(
    "http://odd.oa.org",
    "oai:odd.oa.org:z1x2y3",
    "1999-08-07T06:05:04Z",
    "urn:odd",
    "2002-02-08T08:55:46Z",
    True,
)


def test_a_chain_becomes_description_sets_that_say_whether_they_were_altered():
    graph = origins_to_graph("urn:copy", [NEAR, FAR])
    assert ("urn:copy", DC.source, "oai:hub.example:7") in graph
    assert ("oai:hub.example:7", DCPROV.sourceModified, "oai:odd.oa.org:z1x2y3") in graph
    assert origins_in_graph(graph, "urn:copy") == (NEAR, FAR)


def test_an_identifier_that_is_kept_along_the_way_makes_no_loop():
    chain = (NEAR, NEAR._replace(base_url="https://first.example/oai"), NEAR, NEAR._replace(identifier="7"))
    assert origins_in_graph(origins_to_graph("urn:copy", chain), "urn:copy") == chain


def test_what_is_written_is_valid_and_reads_back(corpus):
    real = read_response(open_source(corpus / "records/oai/provenance/mt.xml")).items[0].origins
    assert [(each.identifier, each.altered) for each in real] == [
        ("oai:scholarworks.umt.edu:goedicke-1008", True)
    ]
    provenance = write_origins([NEAR, *real, FAR, FAR._replace(datestamp="last spring")])
    etree.XMLSchema(file=corpus / "records/xsd/provenance.xsd").assertValid(provenance)
    record = etree.fromstring("<record><about/></record>")
    record[0].append(provenance)
    assert read_origins(record) == (NEAR, *real, FAR)
