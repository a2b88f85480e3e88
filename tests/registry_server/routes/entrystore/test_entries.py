from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.helpers.contexts import ES, JSON, TITLE, TURTLE, graph, ok, turtle, word
from tests.helpers.servers import Client
from vocab.files import Source
from vocab.rdf.reading import read_rdf
from vocab.rdf.syntaxes import Syntax
from vocab.rdf.writing import canonical_triples

RICH = (
    'dcterms:title "Blåbär"@sv-SE ; dcterms:extent "007"^^xsd:integer ; dcterms:publisher [ foaf:name "P" ]'
)
TYPE = "http://www.w3.org/1999/02/22-rdf-syntax-ns#type"
PAGE = "https://example.org/page"


def triples(response):
    return set(canonical_triples(read_rdf(Source("answer", ok(response).content)).graph))


@pytest.mark.parametrize("syntax", Syntax)
def test_metadata_survives_a_round_trip_in_every_syntax(server, context, syntax):
    entry = context.add(RICH)
    got = server.admin.get(entry.metadata, headers={"Accept": syntax.media_type})
    assert got.headers["Content-Type"].startswith(syntax.media_type)
    ok(server.admin.delete(entry.metadata))
    assert entry.whole()["metadata"] == {}
    ok(server.admin.put(entry.metadata, got.content, headers={"Content-Type": syntax.media_type}))
    assert triples(server.admin.get(entry.metadata)) == set(
        canonical_triples(graph(f"<{entry.resource}> {RICH} ."))
    )


@pytest.mark.parametrize("syntax", Syntax)
def test_every_part_is_negotiated(server, context, syntax):
    held = context.add(graphtype="graph", content={"urn:s": {"urn:p": [{"type": "uri", "value": "urn:o"}]}})
    entry = context.add(
        f"ex:sees <{held.resource}>", cached="ex:p ex:o", entrytype="linkreference", resource=PAGE
    )
    expected = {
        entry.uri: (entry.uri, TYPE, ES + "LinkReference"),
        entry.cached: (PAGE, "urn:ex:p", "urn:ex:o"),
        entry.at("merged-metadata"): (PAGE, "urn:ex:p", "urn:ex:o"),
        held.resource: ("urn:s", "urn:p", "urn:o"),
        held.at("relations"): (PAGE, "urn:ex:sees", held.resource),
    }
    for uri, triple in expected.items():
        assert triple in triples(server.admin.get(f"{uri}?format={syntax.media_type}"))


def test_lom_goes_in_and_turtle_comes_out(server, context):
    entry = context.add()
    lom = '<lom xmlns="http://ltsc.ieee.org/xsd/LOM"><general><title><string language="en">Soil</string></title></general></lom>'  # noqa: E501
    ok(server.admin.put(entry.metadata, lom, headers={"Content-Type": "application/xml"}))
    assert entry.title() == "Soil"
    assert "Soil</" in server.admin.get(entry.metadata, headers={"Accept": "application/lom+xml"}).text
    assert server.admin.get(entry.metadata, headers={"Accept": "image/png"}).status_code == 406


def test_recaching_leaves_local_metadata_alone(server, context):
    entry = context.add('dcterms:title "Ours"', cached='ex:p "old"', entrytype="linkreference", resource=PAGE)
    before = entry.whole()
    ok(server.admin.put(entry.cached, turtle(f'<{PAGE}> ex:p "new" .'), headers=TURTLE))
    after = entry.whole()
    assert after["metadata"] == before["metadata"]
    assert after["cached-external-metadata"][PAGE]["urn:ex:p"][0]["value"] == "new"
    assert after["info"][entry.cached] != before["info"][entry.cached]
    assert len(server.admin.get(entry.at("revisions")).json()) == 1


def test_a_reference_takes_local_metadata_once_it_is_a_link_reference(server, context):
    entry = context.add(entrytype="reference", resource=PAGE)
    assert (server.admin.get(entry.metadata).status_code, entry.describe("ex:p 1").status_code) == (404, 405)
    info = entry.whole()["info"]
    info[entry.uri][TYPE] = [{"type": "uri", "value": ES + "LinkReference"}]
    ok(server.admin.put(entry.uri, json=info))
    ok(entry.describe("ex:p 1"))
    info[entry.uri][TYPE] = [{"type": "uri", "value": ES + "Link"}]
    assert server.admin.put(entry.uri, json=info).status_code == 400


def test_entry_information_keeps_custom_statements_and_renames_a_link(server, context):
    entry = context.add('dcterms:title "Moved"', entrytype="link", resource=PAGE)
    info = entry.whole()["info"]
    created = info[entry.uri]["http://purl.org/dc/terms/created"]
    info[entry.uri] |= {
        ES + "resource": [{"type": "uri", "value": PAGE + "2"}],
        ES + "status": [{"type": "uri", "value": ES + "Pending"}],
        "http://purl.org/dc/terms/created": [{"type": "literal", "value": "1999"}],
    }
    ok(server.admin.put(entry.uri, json=info))
    after = entry.whole()
    assert list(after["metadata"]) == [PAGE + "2"]
    assert after["info"][entry.uri]["http://purl.org/dc/terms/created"] == created
    assert context.found(f'status:"{ES}Pending"') == [entry.id]
    assert server.admin.get(entry.at("resource"), allow_redirects=False).headers["Location"] == PAGE + "2"


def test_a_named_thing_leads_to_its_metadata(server, context):
    thing = context.add(informationresource="false")
    answer = server.admin.get(thing.resource, headers=JSON, allow_redirects=False)
    assert (answer.status_code, answer.headers["Location"]) == (303, thing.metadata)


def test_a_template_gives_all_but_its_title_and_lookup_finds_by_resource(server, context):
    template = context.add('dcterms:title "Old" ; ex:kept "yes"')
    entry = context.add('dcterms:title "New"', template=template.uri)
    found = server.admin.get("store/lookup", params={"uri": entry.resource}, headers=JSON).json()
    assert {p: [v["value"] for v in values] for p, values in found[entry.resource].items()} == {
        TITLE: ["New"],
        "urn:ex:kept": ["yes"],
    }
    assert server.guest.get("store/lookup", params={"uri": entry.resource}).status_code == 404


def test_a_context_answers_to_its_name_and_lists_what_was_deleted(server, context):
    name, kept, gone = word(), context.add(), context.add()
    ok(server.admin.put(context.uri + "/name", json={"name": name}))
    ok(server.admin.delete(gone.uri))
    assert server.admin.get(f"store/{name}/entry/{kept.id}", headers=JSON).json()["entryId"] == kept.id
    assert server.admin.get(f"store/{name}").json() == [kept.id]
    assert server.admin.get(f"store/{name}?deleted").json() == [gone.id]
    assert context.add().id not in (kept.id, gone.id)
    assert server.admin.put(context.uri + "/name", json={"name": "search"}).status_code == 409


def test_lists_form_a_tree(server, context):
    top, other = context.add(graphtype="list"), context.add(graphtype="list")
    inner = context.add(graphtype="list", list=top.resource)
    only, shared = context.add(list=inner.resource), context.add(list=inner.resource)
    ok(server.admin.put(other.resource, json=[shared.id]))
    for parent, ids, status in [(inner, [top.id], 409), (other, [inner.id], 409), (other, ["99"], 400)]:
        assert server.admin.put(parent.resource, json=ids).status_code == status
    move = {"moveEntry": only.uri.partition("store/")[2], "fromList": inner.resource.partition("store/")[2]}
    ok(server.admin.post(top.resource, params=move))
    assert server.admin.get(top.resource).json() == [inner.id, only.id]
    ok(server.admin.delete(top.uri + "?recursive=true"))
    assert server.admin.get(context.resource).json() == [other.id, shared.id]


def test_history_tells_who_when_and_why_and_restores(server, context, ann):
    context.share(rwrite=ann.id)
    entry = context.add('dcterms:title "One" ; dcterms:publisher [ foaf:name "P" ]')
    ok(entry.describe('dcterms:publisher [ foaf:name "P" ] ; dcterms:title "Two"', ann, reason="A typo"))
    second = ann.get(entry.at("revisions") + "/2").json()
    assert (second["by"].rpartition("/")[2], second["reason"]) == (ann.id, "A typo")
    assert second["added"] == {entry.resource: {TITLE: [{"type": "literal", "value": "Two"}]}}
    assert second["removed"] == {entry.resource: {TITLE: [{"type": "literal", "value": "One"}]}}
    ok(ann.post(entry.at("revisions") + "/1/restore"))
    assert entry.title() == "One"
    assert [each["revision"] for each in ann.get(entry.at("revisions")).json()] == [3, 2, 1]
    assert ann.get(entry.metadata + "?rev=4").status_code == 404
    contributors = entry.whole()["info"][entry.uri]["http://purl.org/dc/terms/contributor"]
    assert [each["value"] for each in contributors] == [second["by"]]


@pytest.mark.parametrize(("given", "sent"), [("ETag", "If-Match"), ("Last-Modified", "If-Unmodified-Since")])
def test_of_editors_who_read_the_same_version_exactly_one_saves(server, context, given, sent):
    entry = context.add('dcterms:title "Start"')
    condition = {sent: server.admin.get(entry.metadata).headers[given]}

    def save(number):
        editor = Client(server.url, server.admin.token)
        return entry.describe(f'dcterms:title "{number}"', editor, condition).status_code

    with ThreadPoolExecutor(6) as pool:
        statuses = list(pool.map(save, range(6)))
    assert sorted(statuses) == [204] + [412] * 5
    assert entry.title() == str(statuses.index(204))
    assert server.admin.delete(entry.uri, headers=condition).status_code == 412


def test_unchanged_metadata_is_not_sent_again(server, context):
    entry = context.add("ex:p 1")
    held = {"If-None-Match": server.admin.get(entry.metadata).headers["ETag"]}
    assert server.admin.get(entry.metadata, headers=held).status_code == 304
    assert server.guest.get(entry.metadata, headers=held).status_code == 401
    ok(entry.describe("ex:p 2"))
    assert server.admin.get(entry.metadata, headers=held).status_code == 200


@pytest.mark.parametrize(
    ("body", "media_type", "status", "cause"),
    [
        (b"<urn:a> <urn:b> .", "text/turtle", 400, "line 1"),
        (b"", "application/json", 400, "no body"),
        (b'{"urn:a": {"urn:b": [{"type": "literal"}]}}', "application/json", 400, '"value"'),
        (
            b'{"@context": "https://example.invalid/c", "@id": "urn:a"}',
            "application/ld+json",
            400,
            "not fetched",
        ),
        (b"[" * 5000 + b"]" * 5000, "application/ld+json", 413, "nested"),
        (b"".join(b"<urn:a> <urn:b> %d ." % n for n in range(1001)), "text/turtle", 413, "1,000 statements"),
        (b" " * (2 << 20), "text/turtle", 413, "1 MiB"),
        (iter([b" " * (1 << 19)] * 3), "text/turtle", 413, "1 MiB"),
    ],
    ids=["syntax", "empty", "no value", "remote context", "nesting", "triples", "size", "chunked size"],
)
def test_a_bad_body_is_refused_with_its_cause_and_nothing_is_lost(
    server, context, body, media_type, status, cause
):
    entry = context.add('dcterms:title "Kept"')
    answer = server.admin.put(entry.metadata, body, headers={"Content-Type": media_type})
    assert (answer.status_code, cause in answer.json()["error"]) == (status, True), answer.text
    assert entry.title() == "Kept"


@pytest.mark.parametrize(
    "parameters",
    [
        {"id": "a/b"},
        {"id": "a\x00"},
        {"entrytype": "link"},
        {"entrytype": "link", "resource": "not a URI"},
        {"entrytype": "other"},
        {"graphtype": "user"},
        {"graphtype": "pipelineresult"},
        {"graphtype": "string", "content": 5},
        {"graphtype": "list", "content": ["404"]},
        {"list": "urn:nowhere"},
        {"profile": "urn:unpublished"},
    ],
    ids=str,
)
def test_bad_parameters_create_nothing(server, context, parameters):
    assert context.post(**parameters).status_code == 400
    assert server.admin.get(context.resource).json() == []


def test_there_is_no_proxy(server):
    assert server.admin.get("store/proxy", params={"url": server.url + "health"}).status_code == 404
