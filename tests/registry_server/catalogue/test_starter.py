import re

import pytest

from registry_server.catalogue import Catalogue
from registry_server.catalogue.starter import starter_documents
from registry_server.store.access import ADMIN
from tests.helpers.schemas import element_set, new_agency, profile, text
from tests.helpers.servers import open_registry
from vocab.formats.schemas import load_schema
from vocab.model import Agency, Class, Element, Scheme, Value
from vocab.rdf.namespaces import DC, DCTERMS, FOAF, PREFIXES


def test_audience_is_the_dcmi_element_with_its_definition(catalogue):
    hit = catalogue.search("audience").hits[0]

    assert (hit.iri, hit.starter, hit.agency_name) == (
        DCTERMS.audience,
        True,
        "Dublin Core Metadata Initiative",
    )
    assert "intended or useful" in hit.definition


def test_it_has_every_term_that_rdflib_has():
    from rdflib import namespace

    items = {item.iri: item for document in starter_documents() for item in document}

    for name in ("DC", "DCTERMS", "DCMITYPE", "FOAF", "SKOS", "DCAT", "SDO"):
        listed = getattr(namespace, name)
        iris = {str(listed[each]) for each in listed.__annotations__ if not each.startswith("_")}
        assert iris <= items.keys()
        assert sum(bool(items[iri].definition) for iri in iris) > 0.95 * len(iris)
    assert PREFIXES["prov"] + "wasGeneratedBy" in items
    refined = {iri for item in items.values() if isinstance(item, Element) for iri in item.refines}
    assert {DC.title, DCTERMS.date} <= refined <= items.keys()


@pytest.mark.parametrize(
    ("query", "code"),
    [("ISO 639-1", "sv"), ("iso 3166", "SE"), ("countries", "SWE"), ("DCMI Type", "StillImage")],
)
def test_code_lists_come_with_their_values(catalogue, query, code):
    [hit] = catalogue.search(query, kinds=["scheme"], limit=1).hits

    assert code in {
        each for value in catalogue.excerpt([hit.iri]).values_of(hit.iri) for each in value.spellings
    }


def test_w3cdtf_has_its_rule(catalogue):
    pattern = catalogue.excerpt([DCTERMS.W3CDTF]).get(Scheme, DCTERMS.W3CDTF).pattern

    assert [bool(re.fullmatch(pattern, each)) for each in ("2002-10", "10/2002")] == [True, False]


def test_an_official_file_replaces_its_starter_copy_and_a_rebuilt_index_agrees(tmp_path):
    def state():
        pages = [catalogue.search(query, limit=30) for query in ("name", "mbox", "shelf", "language")]
        return (
            pages,
            catalogue.find(FOAF.name, FOAF.mbox, agency.iri + "terms/desk"),
            catalogue.usages(FOAF.name),
        )

    agency = new_agency()
    with open_registry(tmp_path) as store:
        catalogue = Catalogue.of(store)
        official = catalogue.excerpt([FOAF.name])
        official.iri = "http://xmlns.com/foaf/0.1/official"
        home = official.get(Element, FOAF.name).element_set
        official.put(
            Element(iri=FOAF.name, label=text("name"), definition=text("Official."), element_set=home)
        )
        catalogue.publish(profile(agency, FOAF.name), ADMIN)
        for document in (official, element_set(agency, "Shelf", "Desk"), element_set(agency, "Shelf")):
            catalogue.publish(document, ADMIN)

        [hit] = catalogue.search("foaf:name", limit=1).hits
        assert (hit.definition, hit.starter, hit.used_by) == ("Official.", False, 1)
        assert catalogue.find(FOAF.mbox) == []

        before = state()
        catalogue.reindex()
        assert state() == before


def test_every_published_vocabulary_of_the_corpus_publishes_as_imported(corpus, tmp_path):
    paths = sorted(path for folder in ("vocabularies", "schemes") for path in (corpus / folder).rglob("*"))
    with open_registry(tmp_path) as store:
        catalogue = Catalogue.of(store)
        for path in filter(lambda path: path.is_file(), paths):
            document = load_schema(path).document
            catalogue.publish(document, ADMIN)

            own = {
                (item.kind, item.iri)
                for item in document
                if not item.borrowed and not isinstance(item, Agency)
            }
            found = [term for term in catalogue.find(*(iri for _, iri in own)) if not term.withdrawn_in]
            assert own <= {(term.item.kind, term.item.iri) for term in found}, path.name

        audience = catalogue.search("audience").hits[0]
        assert (audience.iri, audience.starter) == (DCTERMS.audience, False)
        [title] = catalogue.search("タイトル", kinds=["element"], languages=["de"], limit=1).hits
        assert (title.iri, title.label) == (DC.title, "Titel")
        types = catalogue.excerpt([DCTERMS.DCMIType])
        assert (len(types.all(Value)), len(types.all(Class))) == (12, 0)
        assert len(catalogue.excerpt([DCTERMS.ISO3166]).all(Value)) > 240
