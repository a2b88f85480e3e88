import pytest
from lxml import etree

from vocab.files import Source, open_source
from vocab.rdf.graph import Graph
from vocab.rdf.namespaces import DC, DCTERMS, FOAF, SKOS, XSD
from vocab.rdf.terms import Literal
from vocab.rdf.writing import write_rdf
from vocab.xml.converters import read_record, write_record
from vocab.xml.converters.lom_mapping import LOM, LOMVOC, OWN

THING = "urn:thing"
FILES = ["scorm-metadata_course", "scorm-metadata_organization", "ims-complete", "ims-incomplete"]
FILES += ["hs-oer-full-example-a", "hs-oer-full-example-b"]


def real(corpus, name):
    return read_record(open_source(corpus / f"records/lom/{name}.xml"), THING)


def own(body, namespace="http://ltsc.ieee.org/xsd/LOM"):
    return read_record(Source("own.xml", f'<lom xmlns="{namespace}">{body}</lom>'.encode()), THING)


@pytest.mark.parametrize(
    ("name", "predicate", "value"),
    [
        ("scorm-metadata_course", DCTERMS.title, Literal("Golf Explained", "en-US")),
        ("scorm-metadata_course", DCTERMS.publisher, Literal("Mike Rustici")),
        ("scorm-metadata_course", DCTERMS.contributor, Literal("Wikipedia")),
        ("scorm-metadata_course", DCTERMS.issued, Literal("2009-01-23", "", XSD.date)),
        ("scorm-metadata_course", LOM.difficulty, LOMVOC["Difficulty-veryEasy"]),
        ("ims-complete", LOM.version, Literal("1.0.0")),
        ("ims-complete", DCTERMS.isReferencedBy, "https://www.wikidata.org/wiki/Q336177"),
        ("ims-complete", LOM.typicalLearningTime, Literal("PT0H30M", "", XSD.duration)),
        ("ims-incomplete", DCTERMS.publisher, Literal("Correct Vcard")),
        ("hs-oer-full-example-a", DCTERMS.creator, Literal("Thomas Dacher")),
        ("hs-oer-full-example-a", DCTERMS.subject, Literal("Differenzengleichung", "de")),
        ("hs-oer-full-example-a", DCTERMS.subject, "http://w3id.org/kim/hochschulfaechersystematik/n276"),
        ("hs-oer-full-example-a", LOM.learningResourceType, "https://w3id.org/kim/hcrt/video"),
        ("hs-oer-full-example-a", OWN.duration, Literal("PT00H31M33S", "", XSD.duration)),
        (
            "hs-oer-full-example-a",
            DCTERMS.license,
            "https://creativecommons.org/publicdomain/zero/1.0/legalcode",
        ),
    ],
)
def test_each_binding_reads_as_plain_statements(corpus, name, predicate, value):
    assert value in real(corpus, name).graph.objects(THING, predicate)


@pytest.mark.parametrize("name", FILES)
def test_a_round_trip_loses_only_what_it_reports(corpus, name):
    first, notes = real(corpus, name), []
    assert not [note for note in first.notes if "left out" in note]
    second = read_record(Source("again.xml", write_record("lom", first.graph, THING, notes)), THING)
    if name.startswith("hs-oer"):
        assert notes == ["LOM has no place for skos:prefLabel."]
        for value in first.graph.objects(THING, LOM.learningResourceType):
            first.graph.remove(value, SKOS.prefLabel)
    else:
        assert notes == []
    assert write_rdf(second.graph) == write_rdf(first.graph)


def test_the_record_with_every_element_comes_back_element_for_element(corpus):
    def leaves(root):
        return sorted(
            (
                [each.tag for each in leaf.iterancestors()],
                leaf.tag,
                leaf.get("language", ""),
                leaf.text.strip(),
            )
            for leaf in root.iter("{*}*")
            if not len(leaf)
        )

    written = write_record("lom", real(corpus, FILES[0]).graph, THING, [])
    assert leaves(etree.fromstring(written)) == leaves(etree.parse(corpus / f"records/lom/{FILES[0]}.xml"))


def test_what_is_not_lom_is_reported():
    record = own(
        '<general><mood>sunny</mood><title><string language="no such">Tides</string></title></general>'
    )
    assert list(record.graph) == [(THING, DCTERMS.title, Literal("Tides"))]
    assert record.notes == [
        "<mood> in <general> is not part of LOM, and was left out.",
        '"no such" is not a language code, so text marked with it has no language.',
    ]


def test_the_ims_binding_nests_taxa_and_has_no_alternative_requirements():
    record = own(
        "<technical><requirement><minimumversion>4</minimumversion></requirement></technical>"
        "<classification><taxonpath><taxon><id>5</id><taxon><id>55</id></taxon></taxon></taxonpath></classification>",
        "http://www.imsglobal.org/xsd/imsmd_v1p2",
    )
    root = etree.fromstring(write_record("lom", record.graph, THING, []))
    assert [each.text for each in root.iterfind(".//{*}taxonPath/{*}taxon/{*}id")] == ["5", "55"]
    assert root.findtext(".//{*}orComposite/{*}minimumVersion") == "4"


def test_plain_dublin_core_is_spelled_out_as_lom():
    said = {DC.title: Literal("Tides", "en"), DC.creator: Literal("Beaufort, Francis; R.N.")}
    said |= {DCTERMS.isPartOf: "https://example.org/atlas", FOAF.depiction: "https://example.org/tides.png"}
    notes = []
    written = write_record("lom", Graph((THING, *pair) for pair in said.items()), THING, notes)
    back = read_record(Source("again.xml", written), THING).graph
    assert back.value(THING, DCTERMS.title) == said[DC.title]
    assert back.value(THING, DCTERMS.creator) == said[DC.creator]
    assert back.value(THING, DCTERMS.isPartOf) == said[DCTERMS.isPartOf]
    assert notes == ["LOM has no place for foaf:depiction."]
