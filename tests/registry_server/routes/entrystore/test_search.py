import pytest
from hypothesis import given
from hypothesis import strategies as st

from registry_server.store.search.index_rows import predicate_hash
from tests.helpers.contexts import Context, ok

PAGES, ISSUED, NOTE = (predicate_hash(f"urn:ex:{name}") for name in ("pages", "issued", "note"))
BOOKS = {
    "moby": 'a ex:Book ; dcterms:title "Moby Dick"@en, "Valen"@sv ; dcterms:subject ex:whales, '
    '"Sea stories" ; dcterms:description "Running after a whale" ; ex:pages 635 ; '
    'ex:issued "1851-10-18"^^xsd:date ; '
    f'ex:note "{"Long ago. " * 100}Epilogue" ; dcterms:language "en"',
    "emile": 'a ex:Book ; dcterms:title "Émile"@fr, "Zebra"@sv ; dcterms:subject ex:teaching ; ex:pages 99 ; '
    'dcterms:description "No whales in these libraries" ; ex:issued "1762"^^xsd:gYear ; '
    'ex:note "100% Rousseau"',
    "tokyo": 'a ex:Map ; dcterms:title "東京の地図", "Whale coast" ; dcterms:subject ex:whales ; ex:pages -1',
}


@pytest.fixture(scope="module")
def shelf(server):
    shelf = Context(server)
    for id, properties in BOOKS.items():
        shelf.add(properties, id=id)
    return shelf


@pytest.mark.parametrize(
    ("query", "ids"),
    [
        ("*:*", "emile moby tokyo"),
        ("whale", "emile moby tokyo"),
        ("runs", "moby"),
        ("library", "emile"),
        ("rouss*", "emile"),
        ("EMILE dick", "emile moby"),
        ("+whale dick -rousseau", "moby tokyo"),
        ("whale AND NOT title:moby", "emile tokyo"),
        ('"after a whale"', "moby"),
        ('"dick valen"', ""),
        ("title:oby", "moby"),
        ("title:mo*", "moby"),
        ("title:(ICK AND moby)^2", "moby"),
        ('title:"moby di"', "moby"),
        (r"title:moby\ dick", "moby"),
        ("title:京の", "tokyo"),
        ("title.sv:valen", "moby"),
        ("title.en:valen", ""),
        ("description:*", "emile moby"),
        ("title:zzz ORdescription:brari", "emile"),
        ("tag.literal:tories", "moby"),
        (r"tag.uri:urn\:ex\:whales", "moby tokyo"),
        (r"rdfType:urn\:ex\:B*", "emile moby"),
        (r"NOT(rdfType:urn\:ex\:Book OR title:zzz)", "tokyo"),
        (
            "NOT(username:x) AND NOT(profile:x) AND entryType:Local AND resourceType:Information",
            "emile moby tokyo",
        ),
        ('metadata.object.uri:"urn:ex:teaching"', "emile"),
        ('metadata.object.uri:"100% Rousseau"', ""),
        ('rdfType:"urn:ex:whales"', ""),
        ('rdfType:"urn:ex:Book" AND (whale AND title:mob) AND tag.uri:*', "moby"),
        ("whale AND title:%", ""),
        ("metadata.object.literal:epilogue", "moby"),
        (f"metadata.predicate.integer.{PAGES}:[-5 TO 100]", "emile tokyo"),
        (f"metadata.predicate.integer.{PAGES}:{{99 TO *]", "moby"),
        (f"metadata.predicate.date.{ISSUED}:[* TO 1800-01-01T00:00:00.000Z]", "emile"),
        (f'metadata.predicate.literal_s.{NOTE}:"100% Rousseau"', "emile"),
        (f'metadata.predicate.literal_s.{NOTE}:"100% rousseau"', ""),
        (f"metadata.predicate.literal.{NOTE}:PILOG", "moby"),
        (f"metadata.predicate.literal.{NOTE}:%", "emile"),
        (f"metadata.predicate.literal_t.{NOTE}:epilogues", "moby"),
        (f"metadata.predicate.literal_t.{NOTE}:whale", ""),
        ("lang:en AND public:false AND created:[NOW-1DAY TO *]", "moby"),
        ("modified:[* TO 2001-01-01T00:00:00.000Z]", ""),
    ],
)
def test_queries(shelf, query, ids):
    assert sorted(shelf.found(query)) == ids.split()


@pytest.mark.parametrize(
    ("query", "cause"),
    [
        ("moby~2", "fuzzy"),
        ('"moby dick"~3', "proximity"),
        ("title:/mob./", "regular"),
        ("m*by", "inside a word"),
        ("{!lucene}moby", "character 1"),
        ("(moby", "not closed"),
        ("moby)", "not opened"),
        ("moby AND", "expected"),
        ('"moby', "expected"),
        ("colour:red", 'no search field "colour"'),
        ("title:[a TO b]", "range"),
        ("created:[yesterday TO *]", "not a date"),
        ("(" * 99 + "moby" + ")" * 99, "nested"),
        ("a " * 301, "300 clauses"),
    ],
)
def test_unsupported_syntax_is_a_clear_400(shelf, query, cause):
    answer = shelf.search(query)
    assert (answer.status_code, cause in answer.json()["error"]) == (400, True), answer.text


PIECES = [
    *"()[]{}\"\\*:^~+-!%_\x00' é",
    " AND ",
    " OR ",
    "NOT",
    " TO ",
    "moby",
    "title:",
    "uri:",
    "lists:",
    "public:",
]


@given(st.lists(st.sampled_from(PIECES), min_size=1, max_size=8).map("".join))
def test_no_query_makes_the_server_fail(shelf, query):
    assert shelf.search(query).status_code in (200, 400)


def test_the_largest_query_that_is_allowed_is_answered(shelf):
    assert shelf.found(" OR ".join([*(f"word{n}" for n in range(299)), "dick"])) == ["moby"]
    assert shelf.found("".join(f"(x{n} OR whale AND " for n in range(12)) + "dick" + ")" * 12) == ["moby"]


def test_order_and_pages(shelf):
    assert shelf.found("whale")[0] == "tokyo"
    assert shelf.found("*:*", sort="title asc") == ["emile", "moby", "tokyo"]
    assert shelf.found("*:*", sort="title.sv+asc") == ["moby", "emile", "tokyo"]
    by_pages = f"metadata.predicate.integer.{PAGES} desc"
    assert shelf.found("*:*", sort=by_pages, limit=2, offset=1) == ["emile", "tokyo"]
    assert [shelf.search("*:*", limit=2, offset=n).json()["results"] for n in (0, 2, 9)] == [3, 3, 3]


def test_facets_count_all_hits_not_just_the_page(shelf):
    names = f"rdfType,entryType,tag.literal,metadata.predicate.integer.{PAGES}"
    facets = ok(shelf.search("whale", facetFields=names, facetMissing="true", limit=1)).json()["facetFields"]
    assert [[(value["name"], value["count"]) for value in facet["values"]] for facet in facets] == [
        [("urn:ex:Book", 2), ("urn:ex:Map", 1), (None, 0)],
        [("Local", 3), (None, 0)],
        [("Sea stories", 1), (None, 2)],
        [("-1", 1), ("99", 1), ("635", 1), (None, 0)],
    ]


def test_search_is_current_when_a_write_returns(server, context):
    folder = context.add(graphtype="list")
    entry = context.add('dcterms:title "Before"; ex:p ex:old', list=folder.resource)
    ok(entry.describe('dcterms:title "After"'))
    assert context.found('before OR metadata.object.uri:"urn:ex:old"') == []
    assert context.found(f'after AND lists:"{folder.resource}" AND uri:"{entry.uri}"') == [entry.id]
    entry.share(mread="_guest")
    assert context.found(f'lists:"{folder.resource}"', server.guest) == []
    assert context.found(f'acl.metadata.r:"{server.url}store/_principals/resource/_guest"') == [entry.id]
    ok(server.admin.delete(entry.uri))
    assert context.found("after") == []
