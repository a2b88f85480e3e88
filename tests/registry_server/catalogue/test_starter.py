import re
import tomllib
from dataclasses import replace
from pathlib import Path
from unittest import mock

import pytest

from registry_server.catalogue import Catalogue
from registry_server.catalogue.publishing import main_unit
from registry_server.catalogue.starter import starter_documents
from registry_server.store.access import ADMIN
from tests.helpers.database_contents import rows_of
from tests.helpers.sample_registry import WEND
from tests.helpers.schemas import element_set, new_agency, profile, scheme, text
from tests.helpers.servers import open_registry
from tests.helpers.stored_releases import STORED, unpack
from vocab import vocabularies
from vocab.formats.schemas import load_schema
from vocab.model import Agency, Change, Class, Element, ElementSet, Scheme, Value
from vocab.model.links import key_of, links_of
from vocab.rdf.namespaces import DC, DCTERMS, FOAF, PREFIXES, SCHEMA
from vocab.schemes.builtin import BUILT_IN
from vocab.vocabularies import expand, known_range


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
        assert (hit.definition, hit.starter, hit.used_by) == ("Official.", False, 4)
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
        usual, title = catalogue.search("タイトル", kinds=["element"], languages=["de"], limit=2).hits
        assert (usual.iri, title.iri, title.label) == (DCTERMS.title, DC.title, "Titel")
        types = catalogue.excerpt([DCTERMS.DCMIType])
        assert (len(types.all(Value)), len(types.all(Class))) == (12, 0)
        assert len(catalogue.excerpt([DCTERMS.ISO3166]).all(Value)) > 240


def test_all_that_the_starter_catalogue_names_is_in_it():
    items = [item for document in starter_documents() for item in document]
    held = {key_of(item) for item in items}
    named = {(link.target, iri) for item in items for link, iri in links_of(item, references=True)}

    assert named - held == set()
    iris = {item.iri for item in items}
    for path in Path(vocabularies.__file__).parent.glob("*.toml"):
        data = tomllib.loads(path.read_text("utf-8"))
        names = [name for table in ("labels", "equivalents", "related") for name in data.get(table, ())]
        for table in ("refinements", "subclasses", "ranges"):
            names += " ".join(data.get(table, {}).values()).split()
        assert {expand(name, path.stem) for name in names} - iris == set()


def test_classes_have_their_parents_and_elements_their_ranges(catalogue):
    [series], [thesis] = catalogue.find(expand("dcat:DatasetSeries")), catalogue.find(SCHEMA.Thesis)

    assert (series.item.parents, thesis.item.parents) == ((expand("dcat:Dataset"),), (SCHEMA.CreativeWork,))
    assert known_range(expand("dcat:contactPoint")) == (expand("vcard:Kind"),)
    assert known_range(SCHEMA.author) == (SCHEMA.Organization, SCHEMA.Person)


def test_a_copy_of_an_element_does_not_bring_its_counterparts(catalogue):
    copies = catalogue.excerpt([DCTERMS.creator]).all(Element)

    assert SCHEMA.author in copies[DCTERMS.creator].related
    assert SCHEMA.author not in copies


@pytest.mark.parametrize(
    ("query", "label"),
    [
        ("orcid", "ORCID"),
        ("CC BY 4.0", "CC BY 4.0"),
        ("text/csv", "CSV"),
        ("Deutschland", "Germany"),
        ("suédois", "Swedish"),
        ("research dataset", "Research dataset"),
    ],
)
def test_what_the_field_uses_is_found(catalogue, query, label):
    assert catalogue.search(query).hits[0].label == label


def test_a_list_that_is_not_indexed_is_read_paged_and_searched_like_any(catalogue):
    scheme = DCTERMS["ISO639-3"]
    [whole] = catalogue.find(scheme)

    total, page = catalogue.members(whole, Value, 3, 10)
    first, *_ = catalogue.search("gsw", within=scheme, languages=["de"]).hits

    assert (total, len(page)) == (len(catalogue.excerpt([scheme]).all(Value)), 3)
    assert total > 7800
    assert (first.label, catalogue.find(first.iri)[0].item.spellings) == ("Schweizerdeutsch", ["gsw"])
    assert catalogue.search("no such tongue", within=scheme).total == 0


def with_own_value(agency, iri):
    document = scheme(agency, "ours")
    [value] = document.own(Value)
    document.apply(Change(remove=(value,), put=(replace(value, iri=iri),)))
    return document


def test_an_agency_may_list_a_licence_too_and_the_starter_list_stays_whole(catalogue, ann, agency):
    licence, licences = "https://creativecommons.org/licenses/by-nd/2.5/", BUILT_IN["licences"]

    catalogue.publish(with_own_value(agency, licence), ann)

    assert [term.agency for term in catalogue.find(licence)] == [agency.iri]
    assert set(catalogue.excerpt([licences.iri]).all(Value).values()) == set(licences.values)


def test_an_upgrade_adds_the_new_content_and_keeps_what_was_published(tmp_path):
    vcard, licence = PREFIXES["vcard"], "https://creativecommons.org/licenses/by/4.0/"
    theirs, others = new_agency(), new_agency()
    contacts = element_set(theirs, Element(iri=vcard + "fn", label=text("Our name")))
    contacts.put(replace(contacts.own(ElementSet)[0], namespace=vcard))
    roles = element_set(others, Element(iri=expand("relators:ths"), label=text("Our supervisor")))
    published = [contacts, roles, with_own_value(theirs, licence)]
    with open_registry(unpack(STORED / "0.1", tmp_path / "data"), database="") as store:
        with mock.patch.object(Catalogue, "prepare"):
            for document in published:
                Catalogue(store).publish(document, ADMIN)
        before = rows_of(store, "entries", "changes", "catalogue_versions")
        catalogue = Catalogue(store)

        assert catalogue.search("ISBN", kinds=["scheme"]).hits[0].starter
        assert catalogue.require("/schemas/scart-thesis").title.best() == "Thesis"
        assert rows_of(store, *before) == before
        kept = catalogue.find(vcard + "fn", expand("relators:ths"), licence, WEND.sounding)
        assert {term.item.label.best() for term in kept if not term.is_starter} == {
            *("Our name", "Our supervisor", "Ours", "Sounding")
        }
        assert catalogue.find(vcard + "hasEmail") == []
        for document in published:
            document.put(replace(main_unit(document), version="2"))
            assert catalogue.publish(document, ADMIN).version == 2

        with mock.patch("registry_server.catalogue.index.add_starters") as adding:
            Catalogue(store).prepare()
        assert not adding.called
