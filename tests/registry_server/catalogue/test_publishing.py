from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pytest

from registry_server.addresses import CONTEXTS
from registry_server.catalogue import index
from registry_server.catalogue.profiles import published
from registry_server.catalogue.publishing import UnpublishableError
from registry_server.errors import AccessError, NotFoundError, ServiceError
from registry_server.store.access import ADMIN, GUEST
from registry_server.store.editing import deleting, history, lists, writing
from registry_server.store.entries import reading
from tests.helpers.schemas import element_set, main_iri, profile, scheme, text
from vocab.formats import native
from vocab.formats.schemas import write_schema
from vocab.model import Document, Element, Profile, Scheme, Usage, Value
from vocab.rdf.graph import Graph
from vocab.rdf.namespaces import DCTERMS, OWL
from vocab.rdf.terms import Literal


def test_each_publication_is_a_version_that_stays_as_it_was(catalogue, ann, agency):
    first, second = element_set(agency, "Shelf"), element_set(agency, "Shelf", "Room")
    first.extra.add(agency.iri + "terms/shelf", "urn:x:note", Literal("007", "en-GB"))

    one, two = catalogue.publish(first, ann), catalogue.publish(second, ann)

    assert (one.version, two.version, one.url) == (1, 2, two.url)
    assert write_schema(catalogue.document(catalogue.resolve(one.version_url))) == write_schema(first)
    assert write_schema(catalogue.document(catalogue.resolve(one.url))) == write_schema(second)


def test_the_same_content_twice_is_one_version(catalogue, ann, agency):
    outcomes = [catalogue.publish(element_set(agency, *labels), ann) for labels in ("ab", "ba", "a", "ab")]

    assert [(each.version, each.created) for each in outcomes] == [
        (1, True),
        (1, False),
        (2, True),
        (3, True),
    ]


def test_racing_publications_get_a_version_each_and_equal_ones_share_it(catalogue, ann, agency):
    same = [element_set(agency, "Shelf") for _ in range(4)]
    different = [element_set(agency, f"Room {number}") for number in range(4)]

    with ThreadPoolExecutor(4) as pool:
        assert sum(pool.map(lambda each: catalogue.publish(each, ann).created, same)) == 1
        assert sorted(pool.map(lambda each: catalogue.publish(each, ann).version, different)) == [2, 3, 4, 5]


def test_schemas_with_one_title_get_addresses_of_their_own(catalogue, ann, agency):
    urls = [
        catalogue.publish(profile(agency, DCTERMS.title, title=title), ann).url for title in ("図書", "雑誌")
    ]

    assert urls[0] != urls[1]
    assert [catalogue.resolve(url).title.best() for url in urls] == ["図書", "雑誌"]


def test_a_document_that_breaks_the_model_is_refused_with_its_problems(catalogue, ann, agency):
    document = profile(agency, DCTERMS.title)
    document.put(replace(document.own(Usage)[0], element=None))

    with pytest.raises(UnpublishableError) as refusal:
        catalogue.publish(document, ann)

    assert [each.record for each in refusal.value.report.findings] == [document.own(Usage)[0].iri]
    assert catalogue.find(agency.iri) == []


def test_a_document_that_defines_nothing_is_refused(catalogue, ann, agency):
    with pytest.raises(UnpublishableError):
        catalogue.publish(Document(agency.iri + "empty", agency.iri, [agency]), ann)


def test_an_iri_too_long_for_an_index_is_refused(catalogue, ann, agency):
    with pytest.raises(UnpublishableError, match="over 2,000 bytes"):
        catalogue.publish(profile(agency, "urn:x:" + "ü" * 1500), ann)


def test_a_failure_half_way_leaves_nothing(catalogue, shared_store, ann, agency, monkeypatch):
    def entries():
        with shared_store.read(ADMIN) as tx:
            return reading.count(tx)

    def fail(*arguments):
        indexing(*arguments)
        raise OSError("the disk is gone")

    catalogue.prepare()
    before, indexing = entries(), index.index_version
    monkeypatch.setattr(index, "index_version", fail)

    with pytest.raises(OSError, match="disk"):
        catalogue.publish(element_set(agency, "Halfway"), ann)

    assert (entries(), catalogue.find(agency.iri), catalogue.search("halfway").total) == (before, [], 0)


def test_a_dropped_term_resolves_as_withdrawn_until_it_returns(catalogue, ann, agency):
    iri = agency.iri + "terms/room"
    for labels in (["Shelf", "Room"], ["Shelf"], ["Shelf", "Desk"]):
        catalogue.publish(element_set(agency, *labels), ann)

    [term] = catalogue.find(iri)
    assert (term.item.label.best(), term.withdrawn_in, catalogue.source_of(term).number) == ("Room", 2, 1)
    assert catalogue.search("room", agency=agency.iri).total == 0
    assert catalogue.excerpt([iri]).extra.value(iri, OWL.deprecated).text == "true"
    assert iri not in catalogue.excerpt([agency.iri + "terms/"])

    catalogue.publish(element_set(agency, "Room"), ann)

    assert catalogue.find(iri)[0].withdrawn_in is None
    assert catalogue.search("room", agency=agency.iri).total == 1


def test_a_withdrawn_value_is_no_longer_one_of_its_scheme(catalogue, ann, agency):
    catalogue.publish(scheme(agency, "red", "green"), ann)
    catalogue.publish(scheme(agency, "red"), ann)

    assert list(catalogue.excerpt([agency.iri + "codes/"]).all(Value)) == [agency.iri + "codes/red"]


def test_a_translation_adds_its_language_and_changes_no_other(catalogue, ann, agency):
    iri = agency.iri + "terms/shelf"
    german = element_set(
        agency, Element(iri=iri, label=text("Regal", "de"), definition=text("Ein Brett.", "de"))
    )
    german.iri += "-de"
    catalogue.publish(element_set(agency, "Shelf"), ann)
    catalogue.publish(german, ann)

    [hit] = catalogue.search("regal", agency=agency.iri).hits
    assert (hit.iri, hit.label, hit.definition) == (iri, "Shelf", "An element.")
    assert catalogue.search("shelf", agency=agency.iri, languages=["de-AT"]).hits[0].label == "Regal"
    assert catalogue.resolve(iri).document_iri == agency.iri + "terms/document"


def test_a_term_that_moves_to_another_schema_of_its_agency_is_not_withdrawn(catalogue, ann, agency):
    moved = element_set(agency, "Room")
    moved.iri += "-2"
    for document in (element_set(agency, "Shelf", "Room"), moved, element_set(agency, "Shelf")):
        catalogue.publish(document, ann)

    assert catalogue.find(agency.iri + "terms/room")[0].withdrawn_in is None


def test_borrowed_items_define_nothing(catalogue, ann, agency):
    document = profile(agency, DCTERMS.title, "urn:x:elsewhere")
    document.put(Element(iri=DCTERMS.title, label=text("Forgedlabel"), borrowed=True))

    catalogue.publish(document, ann)

    assert catalogue.find(DCTERMS.title)[0].item.label.best() == "Title"
    assert catalogue.find("urn:x:elsewhere") == []
    # It counts only as what this profile calls the element.
    [hit] = catalogue.search("forgedlabel", kinds=["element"], limit=1).hits
    assert (hit.label, hit.match) == ("Title", "profile-label")


def test_an_excerpt_reaches_across_schemas_and_agencies(catalogue, ann, agency):
    refining = Element(iri=agency.iri + "terms/shelved", label=text("Shelved"), refines=(DCTERMS.created,))
    catalogue.publish(scheme(agency, "red"), ann)
    catalogue.publish(element_set(agency, replace(refining, schemes=(agency.iri + "codes/",)), "Other"), ann)

    excerpt = catalogue.excerpt([refining.iri, "urn:x:unknown"])

    assert {refining.iri, DCTERMS.created, DCTERMS.date} <= set(excerpt.all(Element))
    assert [each.label.best() for each in excerpt.values_of(agency.iri + "codes/")] == ["Red"]
    assert agency.iri + "terms/other" not in excerpt
    assert DCTERMS.issued not in excerpt
    assert refining.iri in catalogue.excerpt([DCTERMS.date])


def test_an_excerpt_of_a_profile_has_the_copies_that_it_was_published_with(catalogue, ann, agency):
    document = profile(agency, {"element": "urn:x:local", "schemes": ("urn:x:list",)})
    catalogue.publish(document, ann)

    excerpt = catalogue.excerpt([main_iri(document), DCTERMS.title])

    assert excerpt.get(Scheme, "urn:x:list").borrowed
    assert len(excerpt.all(Usage)) == 1
    assert excerpt.label(DCTERMS.title) == "Title"


def test_a_schema_is_a_public_entry_that_the_store_will_not_change(catalogue, shared_store, ann, agency):
    document = element_set(agency, "Shelf")
    catalogue.publish(element_set(agency, "Desk"), ann)
    version = catalogue.resolve(catalogue.publish(document, ann).url)

    with shared_store.read(GUEST) as tx:
        entry = reading.get(tx, version.context, version.entry_id)
        [schema] = lists.parents(tx, entry)
        assert write_schema(native.from_graph(reading.graph(tx, entry), "")) == write_schema(document)
        assert [each.principal for each in history.revisions(tx, schema)] == [ann.id, ann.id]
        context = reading.get(tx, CONTEXTS, version.context)
    changes = [
        lambda tx: writing.put_content(tx, entry, Graph()),
        lambda tx: writing.put_metadata(tx, schema, Graph()),
        lambda tx: deleting.delete(tx, entry),
        lambda tx: deleting.delete(tx, context),
    ]
    for change in changes:
        with pytest.raises(ServiceError), shared_store.write(ADMIN) as tx:
            change(tx)


def test_every_address_of_a_profile_resolves(catalogue, ann, agency):
    document = profile(agency, DCTERMS.title)
    first = catalogue.publish(document, ann)
    catalogue.publish(profile(agency, DCTERMS.title, DCTERMS.date), ann)
    page = catalogue.url("/term?iri=" + main_iri(document))
    path = catalogue.resolve(first.version_url).path

    numbers = {first.url: 2, first.version_url: 1, path: 1, page: 2, page + "&version=1": 1}
    numbers |= {document.iri: 2, main_iri(document): 2}

    assert {each: published(catalogue, each).version.number for each in numbers} == numbers
    for wrong in (
        first.url + "/3",
        first.url + "/0",
        page + "&version=x",
        "https://example.org" + path,
        "\0",
    ):
        assert catalogue.resolve(wrong) is None


def test_one_profile_of_several_has_an_address_of_its_own(catalogue, ann, agency):
    document = profile(agency, DCTERMS.title, title="Maps")
    document.put(*profile(agency, DCTERMS.date, title="Globes"))
    url, maps = catalogue.publish(document, ann).url, agency.iri + "maps/profile"

    assert len(published(catalogue, url).profiles) == 2
    assert published(catalogue, published(catalogue, maps).address).profiles == (document.get(Profile, maps),)
    with pytest.raises(NotFoundError):
        published(catalogue, agency.iri + "maps/shape")


def test_copies_from_a_registry_are_not_published_back(catalogue):
    with pytest.raises(AccessError, match="own file"):
        catalogue.publish(catalogue.excerpt([DCTERMS.title]), ADMIN)
