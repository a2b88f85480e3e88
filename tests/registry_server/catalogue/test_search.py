import random

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from registry_server.catalogue import Catalogue
from registry_server.store.access import ADMIN
from tests.helpers.queries import labelled, missed
from tests.helpers.schemas import element_set, main_iri, new_agency, profile, scheme, text
from tests.helpers.servers import open_registry
from vocab.derivation import Parent, derive
from vocab.matching import synonyms
from vocab.model import Element, Obligation, Profile
from vocab.model.minting import new_document
from vocab.rdf.namespaces import DCTERMS, FOAF, SCHEMA


def labels(catalogue, query, agency, **options):
    return [hit.label for hit in catalogue.search(query, agency=agency.iri, **options).hits]


def test_the_order_is_exact_label_then_reuse_then_label_before_definition(catalogue, ann, agency):
    home = agency.iri + "terms/"
    mention = Element(iri=home + "a", label=text("Aisle"), definition=text("Where a shelf stands."))
    catalogue.publish(element_set(agency, mention, "Shelf", "Shelf mark", "Shelf life", "Top shelf"), ann)
    catalogue.publish(profile(new_agency(), home + "top-shelf", home + "shelf-mark"), ann)
    second = new_agency()
    catalogue.publish(profile(second, home + "top-shelf", home + "top-shelf"), ann)

    hits = catalogue.search("shelf", agency=agency.iri).hits

    assert [(hit.label, hit.used_by) for hit in hits] == [
        ("Shelf", 0),
        ("Top shelf", 2),
        ("Shelf mark", 1),
        ("Shelf life", 0),
        ("Aisle", 0),
    ]

    catalogue.publish(profile(second, home + "shelf-mark"), ann)

    assert labels(catalogue, "shelf", agency)[:3] == ["Shelf", "Shelf mark", "Top shelf"]


def test_pages_of_any_size_follow_the_same_order(catalogue, ann, agency):
    rng, home = random.Random(1), agency.iri + "terms/"
    names = ["Map", "Map room", "Maple", "Other"]
    elements = [
        Element(iri=f"{home}e{n:02}", label=text(rng.choice(names)), definition=text("A map."))
        for n in range(40)
    ]
    catalogue.publish(element_set(agency, *elements), ann)
    used = [rng.sample(elements, 8) for _ in range(3)]
    for some in used:
        catalogue.publish(profile(new_agency(), *(each.iri for each in some)), ann)

    def place(each):
        label = each.label.best()
        return label != "Map", -sum(each in some for some in used), label == "Other", each.iri

    for size in (1, 7, 40):
        pages = [catalogue.search("map", agency=agency.iri, limit=size, offset=n) for n in range(0, 41, size)]
        assert [hit.iri for page in pages for hit in page.hits] == [
            e.iri for e in sorted(elements, key=place)
        ]
        assert {page.total for page in pages} == {40}


@pytest.fixture(scope="module")
def polyglot(shared_store):
    agency = new_agency()
    texts = [
        "Date créée",
        "Größe",
        "Łódź",
        "Τίτλος",
        "Заглавие",
        "資源のタイトル",
        "العُنوان",
        "शीर्षक",
        "C++",
        "%",
    ]
    elements = [Element(iri=f"{agency.iri}terms/e{n}", label=text(each, "")) for n, each in enumerate(texts)]
    Catalogue.of(shared_store).publish(element_set(agency, *elements), ADMIN)
    return agency


@pytest.mark.parametrize(
    ("query", "found"),
    [
        ("CREEE", "Date créée"),
        ("cre\u0301 da", "Date créée"),
        ("grosse", "Größe"),
        ("lodz", "Łódź"),
        ("τιτλοσ", "Τίτλος"),
        ("ЗАГЛ", "Заглавие"),
        ("タイトル", "資源のタイトル"),
        ("源", "資源のタイトル"),
        ("ルイ", None),
        ("العنوان", "العُنوان"),
        ("शीर्", "शीर्षक"),
        ("%", "%"),
        ('"date" (créée*', "Date créée"),
        ("NOT", None),
        ("ate", None),
        ("_", None),
    ],
)
def test_words_match_by_their_start_whatever_the_case_accents_or_script(catalogue, polyglot, query, found):
    assert labels(catalogue, query, polyglot) == ([found] if found else [])


@pytest.mark.parametrize(
    "query", ["dcterms:accrualMethod", "accrualMethod", "accrual method", DCTERMS.accrualMethod]
)
def test_a_term_is_found_by_each_of_its_names(catalogue, query):
    assert catalogue.search(query).hits[0].iri == DCTERMS.accrualMethod


@given(st.text(st.characters(), max_size=30) | st.text("\"'*:()&|!\\^-+ NEAROD\0%", max_size=12))
@example("a " * 5000)
@example("x" * 5000)
@example("\ud800")
def test_any_text_is_a_query(shared_store, query):
    page = Catalogue.of(shared_store).search(query, limit=3)

    assert len(page.hits) == min(page.total, 3)
    assert page.hits or page.suggestions
    assert all(hit.why for hit in page.hits) or not query.strip()


def test_filters_by_kind_and_by_whole(catalogue, ann, agency):
    for document in (
        element_set(agency, "Red"),
        scheme(agency, "red"),
        profile(agency, DCTERMS.title, title="Red"),
    ):
        catalogue.publish(document, ann)

    def kinds(query="red", **filters):
        return [hit.kind for hit in catalogue.search(query, agency=agency.iri, **filters).hits]

    assert kinds() == ["element", "profile", "value"]
    assert kinds(kinds=["value", "profile"]) == ["profile", "value"]
    assert kinds(kinds=["usage"]) == []
    assert kinds(within=agency.iri + "codes/") == ["value"]
    assert kinds("", kinds=["set", "agency"]) == ["set", "agency"]


def test_a_profile_is_found_by_the_labels_that_its_latest_version_gives(catalogue, ann, agency):
    for label in ("Oldword", "Newword"):
        catalogue.publish(profile(agency, {"element": DCTERMS.title, "label": text(label)}), ann)

    assert (labels(catalogue, "oldword", agency), labels(catalogue, "newword", agency)) == ([], ["Books"])


def test_an_elements_uses_are_those_of_each_latest_version(catalogue, ann, agency):
    iri, other = agency.iri + "anywhere", new_agency("Museum")
    strict = {"element": iri, "label": text("Who for"), "obligation": Obligation.MANDATORY}
    catalogue.publish(profile(agency, iri, title="Dropped"), ann)
    catalogue.publish(profile(agency, DCTERMS.title, title="Dropped"), ann)
    catalogue.publish(profile(agency, strict | {"schemes": (DCTERMS.LCSH,)}), ann)
    catalogue.publish(profile(other, iri, title="Art"), ann)

    assert [
        (use.profile.label, use.agency.label, use.label, use.obligation, [each.iri for each in use.schemes])
        for use in catalogue.usages(iri)
    ] == [
        ("Art", "Museum", "Anywhere", "optional", []),
        ("Books", "Test Library", "Who for", "mandatory", [DCTERMS.LCSH]),
    ]


def test_a_derived_profile_uses_what_it_inherits(catalogue, ann, agency):
    iri, heir = agency.iri + "inherited", new_agency()
    parent = profile(agency, iri, title="Parent")
    catalogue.publish(parent, ann)
    child = new_document(heir.iri, heir.label)
    child.apply(derive(child, Parent.within(parent, main_iri(parent)), text("Child")))

    catalogue.publish(child, ann)

    assert [use.profile.label for use in catalogue.usages(iri)] == ["Child", "Parent"]
    assert [use.iri for use in catalogue.usages(main_iri(parent), kind="profile")] == [
        child.own(Profile)[0].iri
    ]


def test_the_total_of_a_broad_query_follows_publications(catalogue, ann, agency):
    before = catalogue.search("", limit=1).total

    catalogue.publish(element_set(agency, "Shelf"), ann)

    assert before > 3000
    assert catalogue.search("", limit=1).total == before + len(["agency", "set", "element"])


def test_a_profile_that_only_names_an_element_draws_on_its_set(catalogue, ann, agency):
    catalogue.publish(element_set(agency, "Shelf"), ann)
    catalogue.publish(profile(agency, agency.iri + "terms/shelf"), ann)

    assert [use.profile.label for use in catalogue.usages(agency.iri + "terms/", kind="set")] == ["Books"]


@pytest.fixture(scope="module")
def new_catalogue(tmp_path_factory):
    """With nothing published, since that changes the order."""
    with open_registry(tmp_path_factory.mktemp("new")) as store:
        yield Catalogue.of(store)


def test_people_find_what_they_ask_for(new_catalogue):
    assert missed(new_catalogue, labelled("tuning")) == ["identifier for a university"]


def test_every_synonym_is_of_a_starter_term(new_catalogue):
    named = {(each.iri, each.kind) for each in synonyms.table()}

    found = new_catalogue.find(*(iri for iri, _ in named))

    assert named - {(term.item.iri, term.item.kind) for term in found} == set()


@pytest.mark.parametrize(
    ("query", "iri", "match", "why"),
    [
        ("author", DCTERMS.creator, "synonym", 'It is a usual choice for "author".'),
        ("Schlagwörter", DCTERMS.subject, "synonym", 'It is a usual choice for "Schlagwörter".'),
        ("colours", SCHEMA.color, "name", "Its label matches."),
        ("Where was she born?", SCHEMA.birthPlace, "name", "Its label matches."),
        ("Schweden", "urn:scart:iso3166:SE", "name", 'Its label "Schweden" matches.'),
        ("Burma", "urn:scart:iso3166:MM", "name", 'Its synonym "Burma" matches.'),
        ("process", DCTERMS.medium, "profile-label", 'A profile\'s label for it, "Process", matches.'),
        ("accrual meth", DCTERMS.accrualMethod, "words", 'Its label has "accrual" and "method".'),
        ("surname of zebra", FOAF.familyName, "part", 'It is a usual choice for "surname".'),
        ("provenance of the zebra", DCTERMS.provenance, "part", "Its label matches a part of the query."),
    ],
)
def test_a_hit_says_why_it_matched(new_catalogue, query, iri, match, why):
    hits = new_catalogue.search(query, limit=5).hits

    assert (iri, match, why) in [(hit.iri, hit.match, hit.why) for hit in hits]


@pytest.mark.parametrize(
    ("query", "corrected"),
    [
        ("tilte", "title"),
        ("Norwey", "norway"),
        ("litographer", "lithographer"),
        ("Швецяи", "швеция"),
        ("acess rigths", "access rights"),
        ("bibliografic", "bibliographic"),
        ("licensing", ""),
        ("titl", ""),
    ],
)
def test_only_a_word_that_nothing_has_is_corrected(new_catalogue, query, corrected):
    page = new_catalogue.search(query)

    assert (page.corrected, bool(page.hits)) == (corrected, True)


def test_an_empty_page_suggests_queries_that_have_hits(new_catalogue):
    assert new_catalogue.search("xqzzy").advice == 'Try "title", "language" or "date".'
    assert new_catalogue.search("cartografer").suggestions[0] == "cartogr"
    assert new_catalogue.search("Schweden", kinds=["class"]).advice == "Without the filters it finds 1 term."


def test_an_unknown_iri_finds_nothing_that_is_merely_like_it(new_catalogue):
    assert new_catalogue.search("https://elsewhere.example/title").total == 0


@pytest.mark.parametrize("query", ["author", "size of the map", "titel of a work", "licnese"])
def test_the_pages_and_the_counts_by_kind_of_any_query_add_up(new_catalogue, query):
    whole = new_catalogue.search(query, limit=1000)
    kinds = {hit.kind for hit in whole.hits}

    pages = [new_catalogue.search(query, limit=4, offset=n) for n in range(0, 20, 4)]

    assert tuple(hit for page in pages for hit in page.hits) == whole.hits[:20]
    assert {page.total for page in pages} == {len(whole.hits)}
    assert sum(new_catalogue.search(query, kinds=[each], limit=0).total for each in kinds) == whole.total


def test_an_element_brings_its_counterparts_whichever_side_names_the_other(catalogue, ann, agency):
    home = agency.iri + "terms/"
    keel = Element(iri=home + "a", label=text("Keelson"), related=(home + "c",))
    same = Element(iri=home + "b", label=text("Hogpiece"), equivalents=(keel.iri,))
    catalogue.publish(element_set(agency, keel, same, Element(iri=home + "c", label=text("Garboard"))), ann)

    assert [(hit.label, hit.why) for hit in catalogue.search("keelson", agency=agency.iri).hits] == [
        ("Keelson", "Its label matches."),
        ("Hogpiece", "It is equivalent to Keelson."),
        ("Garboard", "It is related to Keelson."),
    ]


def test_an_element_is_found_by_the_labels_that_profiles_now_give_it(catalogue, ann, agency):
    catalogue.publish(element_set(agency, "Shelf"), ann)
    user = new_agency()
    for label in ("Bookcases", "Pigeonholes"):
        catalogue.publish(profile(user, {"element": agency.iri + "terms/shelf", "label": text(label)}), ann)

    assert (labels(catalogue, "bookcase", agency), labels(catalogue, "pigeonhole", agency)) == ([], ["Shelf"])
