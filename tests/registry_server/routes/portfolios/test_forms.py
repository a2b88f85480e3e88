"""Describing entries in generated forms."""

import json

import pytest

from registry_server.catalogue.demo import LEARNING_RESOURCES, READING_LISTS
from registry_server.store.entries.model import EntryType, ResourceType
from tests.helpers.contexts import graph
from tests.helpers.library import EX, record
from tests.helpers.visitors import Portfolio
from vocab.files import Source
from vocab.rdf.graph import Graph
from vocab.rdf.namespaces import DCTERMS, FOAF, RDF, XSD
from vocab.rdf.reading import read_rdf
from vocab.rdf.terms import Literal


@pytest.fixture
def moby(books):
    return books.add(record(), EX.moby)


def test_saving_an_untouched_form_writes_nothing(books, moby):
    page = books.edit(moby).press("Herman Melville").press("Nathaniel Hawthorne").press("Save")
    assert "Nothing was changed." in page.text
    assert books.entry(moby).revision == 1


def test_only_the_touched_value_changes_and_what_is_outside_the_profile_stays(books, moby):
    before, form = set(books.metadata(moby)), books.edit(moby)
    assert all(each in form.text.partition("Outside the profile")[2] for each in ("B 12", "1.50E0", "Tawney"))
    assert "Saved." in form.fill({"Pages": "636"}).press("+ Add another Title").press("Save").text
    assert before ^ set(books.metadata(moby)) == {
        (EX.moby, EX.pages, Literal(pages, datatype=XSD.integer)) for pages in ("0635", "636")
    }


def test_a_description_with_an_odd_label_and_an_odd_link_can_be_edited(books):
    node, odd = "_:genid-7_a", "https://example.org/a|b"
    held = [(EX.odd, RDF.type, EX.Book), (EX.odd, DCTERMS.creator, node), (node, FOAF.knows, odd)]
    id = books.add(Graph([*held, (node, FOAF.name, Literal("Ann"))]), EX.odd)
    form = books.edit(id)
    form = form.press(" ".join(form.root.find_class("turn")[0].text_content().split()))
    form.fill({"Name": "Anne"}).press("Save")
    assert set(books.metadata(id)) == {*held, (node, FOAF.name, Literal("Anne"))}


def test_a_new_link_gets_typed_values_languages_repeats_and_a_ring_of_descriptions(books):
    form = books.open().fill({"Link": "example.org/walden"}).press("Add link")
    form = form.fill({"Title": "Walden", "Issued": "1854-08-09", "Pages": "352", "Subject": "leviathans"})
    form = form.press("+ Add another Title").fill({"Title 2": "Wälder", "Language of Title 2": "German"})
    form = form.press("+ Describe Author").fill({"Name": "Thoreau"})
    page = form.press("+ Describe Knows").fill({"Name": "Emerson"}).press("Save")
    saved = books.metadata(page.selected)
    (author,) = saved.objects(EX.walden, DCTERMS.creator)
    (friend,) = saved.objects(author, FOAF.knows)
    assert set(saved) == {
        (EX.walden, RDF.type, EX.Book),
        (EX.walden, DCTERMS.title, Literal("Walden", "en")),
        (EX.walden, DCTERMS.title, Literal("Wälder", "de")),
        (EX.walden, DCTERMS.issued, Literal("1854-08-09", datatype=XSD.date)),
        (EX.walden, EX.pages, Literal("352", datatype=XSD.integer)),
        (EX.walden, DCTERMS.subject, EX.whales),
        (EX.walden, DCTERMS.type, EX.novel),
        (EX.walden, DCTERMS.creator, author),
        (author, FOAF.name, Literal("Thoreau")),
        (author, FOAF.knows, friend),
        (friend, FOAF.name, Literal("Emerson")),
    }
    assert "Conforms" in page.details
    assert "Summary" not in page.details
    assert "already: Walden" in books.open("/new", kind="link", address=EX.walden).text


def test_a_named_thing_gets_an_address_here(books):
    entry = books.entry(books.open().press("Add thing").fill({"Title": "Emma"}).press("Save").selected)
    assert (entry.entry_type, entry.resource_type) == (EntryType.LOCAL, ResourceType.NAMED)
    assert books.metadata(entry.id).subjects() == [entry.resource]


def test_a_removed_description_goes_whole(books, moby):
    books.edit(moby).press("Remove Author").press("Save")
    names = [term.text for _, predicate, term in books.metadata(moby) if predicate == FOAF.name]
    assert names == ["Nathaniel Hawthorne"]


def test_a_refused_save_keeps_what_was_typed_and_says_why_beside_the_field(books):
    id = books.add_book("Emma")
    books.enforce()
    form = books.edit(id).fill({"Summary": "Two\nlines", "Pages": "many", "Reason": "Counted"}).press("Save")
    assert (form.status, books.entry(id).revision) == (422, 1)
    assert [form.value(each) for each in ("Summary", "Pages", "Reason")] == ["Two\nlines", "many", "Counted"]
    assert '"many" is not a whole number' in form.findings("Pages")
    assert "Counted" in form.fill({"Pages": "474"}).press("Save").follow("History").details
    assert books.values(id, DCTERMS.description) == [Literal("Two\nlines")]


def test_a_bad_language_is_never_stored(books):
    id = books.add_book("Emma")
    form = books.edit(id).fill({"Language of Title": "not one"}).press("Save")
    assert (form.status, form.value("Language of Title"), books.entry(id).revision) == (422, "not one", 1)
    assert "is not a language tag" in form.findings("Title")


def test_a_conflict_keeps_both_peoples_work(books, other):
    id = books.add_book("Emma")
    books.share("otto", "edit")
    mine = books.edit(id).fill({"Title": "Emma: a novel", "Pages": "474"})
    books.edit(id, other).fill({"Title": "Emma Woodhouse", "Summary": "Matchmaking"}).press("Save")
    mine = mine.press("Save")
    assert (mine.status, books.entry(id).revision) == (409, 2)
    assert "otto changed this entry" in mine.text
    assert "theirs were: Title Emma Woodhouse" in mine.text
    mine.press("Save")
    saved = [books.values(id, each)[0].text for each in (DCTERMS.title, EX.pages, DCTERMS.description)]
    assert saved == ["Emma: a novel", "474", "Matchmaking"]


def test_two_people_who_edit_different_distributions_both_keep_their_change(datasets, other):
    downloads = ", ".join(f'[ a <{EX.Distribution}> ; dcterms:format "{name}" ]' for name in ("csv", "xml"))
    id = datasets.add(f'a <{EX.Dataset}> ; dcterms:title "Tides" ; <{EX.download}> {downloads}')
    datasets.share("otto", "edit")

    def changed(visitor, old, new):
        form = datasets.edit(id, visitor)
        form.root.xpath("//button[@class='turn']")[["csv", "xml"].index(old)].set("aria-label", "Open it")
        form = form.press("Open it")
        assert form.value("Format") == old
        return form.fill({"Format": new})

    mine = changed(None, "csv", "text/csv")
    changed(other, "xml", "text/xml").press("Save")
    mine = mine.press("Save")
    assert (mine.status, "theirs were" in mine.text) == (409, False)
    mine.press("Save")
    assert sorted(o.text for _, p, o in datasets.metadata(id) if p == DCTERMS["format"]) == [
        "text/csv",
        "text/xml",
    ]


def test_the_profile_is_combined_and_switched_and_nothing_is_dropped(books, moby):
    before = set(books.metadata(moby))
    form = books.edit(moby).fill({"Another profile": "Reading lists"}).press("Combine with it")
    assert (form.fields.count("Title"), "ISBN" in form.fields) == (1, True)
    page = form.fill({"ISBN": "9780000000002"}).press("Save")
    assert "Follows Books, version 1 and Reading lists, version 1" in page.details
    form = books.edit(moby).press("Stop combining with Reading lists, version 1")
    page = form.fill({"Another profile": "Museum objects"}).press("Switch to it").press("Save")
    assert "Follows Museum objects" in page.details
    assert "Shown through Books" in page.details
    assert set(books.metadata(moby)) == before | {(EX.moby, DCTERMS.identifier, Literal("9780000000002"))}


def test_an_editor_cannot_switch_away_from_an_enforced_profile(books, other):
    id = books.add_book("Emma")
    books.share("otto", "edit")
    books.enforce()
    form = books.edit(id, other).fill({"Another profile": "Museum objects"}).press("Switch to it")
    form = form.fill({"Accession number": "1931.1"}).press("Save")
    assert (form.status, form.value("Accession number"), books.entry(id).revision) == (403, "1931.1", 1)


def test_harvested_values_count_and_are_not_copied(books):
    cached = graph(f'<{EX.far}> a <{EX.Book}> ; dcterms:title "Far away"@en .')
    id = books.add(None, EX.far, entry_type=EntryType.REFERENCE, external=EX.source, cached=cached)
    form = books.edit(id)
    assert ("harvested Far away" in form.text, form.findings("Title")) == (True, "")
    local, _, harvested = form.fill({"Pages": "12"}).press("Save").details.partition("Harvested metadata")
    assert local.endswith("Local metadata Edition Pages 12 ")
    assert "Title Far away" in harvested
    assert list(books.metadata(id)) == [(EX.far, EX.pages, Literal("12", datatype=XSD.integer))]


def test_an_enforcing_portfolio_takes_a_file_with_its_description(books):
    books.enforce()
    form = books.open().follow("Upload and describe a file").fill({"Title": "Notes"}).press("Save")
    assert "Choose the file" in form.text
    page = form.fill({"File": [("notes.txt", b"Call me", "text/plain")]}).press("Save")
    assert books.owner.client.get(books.entry(page.selected).resource).content == b"Call me"


def test_a_long_form_shows_optional_fields_on_request(datasets):
    form = datasets.open("/new")
    assert form.fields == ["Title"]
    form = form.press("Released").fill({"Title": "Bees", "Released": "2021"}).press("Note 3")
    assert form.fields == ["Note 3", "Title", "Released"]
    id = form.press("Save").selected
    assert datasets.values(id, DCTERMS.issued) == [Literal("2021", datatype=XSD.gYear)]
    assert datasets.edit(id).fields == ["Title", "Released"]
    assert len(datasets.edit(id).press("Show all fields").fields) == 19


def test_a_link_to_an_entry_has_that_entrys_class(datasets, owner):
    table = datasets.add(
        f'a <{EX.Distribution}> ; dcterms:title "Zebra table" ; dcterms:format "CSV"', EX.table
    )
    id = datasets.add(f'a <{EX.Dataset}> ; dcterms:title "Bees"')
    datasets.add(f'a <{EX.Dataset}> ; dcterms:title "Ants"', EX.ants)
    Portfolio(owner).add(f"a <{EX.Distribution}>", EX.foreign)
    datasets.enforce()
    form = datasets.edit(id).press("Download").press("+ Link to one as Download")
    (source,) = form.root.xpath("//@data-suggest")
    offered = [(each["label"], each["detail"]) for each in owner.client.get(source).json()]
    assert offered == [("Zebra table", "Distribution"), ("Ants", "Dataset")]
    for wrong in (EX.ants, EX.foreign):
        assert form.fill({"Download": wrong}).press("Save").status == 422
    page = form.fill({"Download": EX.table}).press("Save").follow("Zebra table")
    assert page.selected == table
    assert "Linked from Bees as Download" in page.details


def test_a_link_to_elsewhere_can_be_given_its_class_which_goes_with_it(datasets):
    id = datasets.add(f'a <{EX.Dataset}> ; dcterms:title "Bees" ; <{EX.download}> <{EX.file}>')
    form = datasets.edit(id).press("Describe it here").fill({"Format": "CSV"}).press("Standard")
    form = form.fill({"Standard": EX.iso}).press("Save").follow("Edit description")
    assert "Conforms" in form.press("State its class: Standard").press("Save").details
    assert (EX.iso, RDF.type, DCTERMS.Standard) in datasets.metadata(id)
    datasets.edit(id).fill({"Standard": ""}).press("Save")
    assert datasets.metadata(id).subjects() == [datasets.entry(id).resource, EX.file]


def test_another_kind_replaces_the_class_and_is_offered_next_time(datasets):
    id = datasets.add(f'a <{EX.Dataset}>, <{EX.Favourite}> ; dcterms:title "Table"')
    form = datasets.edit(id).fill({"Kind of thing": "Distribution"}).press("Change kind")
    assert "Conforms" in form.fill({"Format": "CSV"}).press("Save").details
    assert set(datasets.values(id, RDF.type)) == {EX.Favourite, EX.Distribution}
    assert datasets.open("/new").fields == ["Format"]


def test_a_profile_with_no_main_shape_asks_for_the_kind_until_one_was_described(owner):
    table = "shapeID,propertyID,propertyLabel,valueConstraint\n"
    table += "Agent,rdf:type,Class,foaf:Agent\n,foaf:name,Name,\n"
    table += "Dataset,rdf:type,Class,dcat:Dataset\n,dct:title,Title,\n,dct:rights,Rights,\n"
    published = owner.client.post("api/schemas", data=table, params={"name": "two-kinds.csv"})
    portal = Portfolio(owner, published.json()["url"])
    id = portal.open().fill({"Files": [("rain.txt", b"12 mm")]}).press("Upload").selected
    assert portal.values(id, RDF.type) == []
    assert "What kind of thing is it?" in portal.open("/new").text

    saved = portal.edit(id).follow("Dataset").fill({"Title": "Rain"}).press("Save")

    assert "File · Dataset" in saved.details
    assert portal.values(id, RDF.type) == ["http://www.w3.org/ns/dcat#Dataset"]
    assert "Rights" in portal.open("/new").fields


def test_a_guest_tries_a_form_and_downloads_the_record(guest):
    form = guest.open("term", iri=READING_LISTS).follow("Try the form")
    form = form.fill({"Title": "Emma", "ISBN": "123", "Language": "english"}).press("Check")
    assert "mandatory" in form.findings("Author")
    assert "123" in form.findings("ISBN")
    assert form.root.xpath("//*[@autofocus]/@aria-label") == ["Author"]
    saved = read_rdf(Source("record.ttl", form.press("Download record").response.content)).graph
    assert "http://id.loc.gov/vocabulary/iso639-1/en" in {term for _, _, term in saved}


def test_the_form_is_of_the_version_asked_for_in_the_readers_language(guest):
    assert "Minuten" in guest.open("try", profile=LEARNING_RESOURCES, lang="de").fields
    assert "Minutes needed" not in guest.open("try", profile=LEARNING_RESOURCES, version=1).fields
    for query in ({"profile": EX.unknown}, {"profile": "\0"}, {"profile": EX.profile, "version": 9}):
        assert guest.open("try", **query).status == 404


@pytest.mark.parametrize(
    "damage",
    [
        {"triples": [["a b", EX.p, "c"]]},
        {"triples": [[EX.s, "_:p", EX.o]]},
        {"triples": [[EX.s, EX.p, ["x", "en", XSD.date]]]},
        {"triples": [[EX.s, EX.p, ["\ud800", "", ""]]]},
        {"triples": 7},
        {"view": {}},
        {"resource": EX.another},
    ],
)
def test_a_damaged_form_is_refused(books, moby, damage):
    form = books.edit(moby)
    (state,) = form.root.xpath("//input[@name='state']")
    state.value = json.dumps(json.loads(state.value) | damage)
    assert (form.press("Save").status, books.entry(moby).revision) == (400, 1)
