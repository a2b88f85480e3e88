import socket
from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.helpers.contexts import ES, TURTLE, Entry, eventually, ok, sandbox_is_busy, turtle

BOOK = """sh:property [ sh:path dcterms:title ; sh:name "Title" ; sh:minCount 1 ],
    [ sh:path dcterms:creator ; sh:name "Author" ; sh:minCount 1 ; sh:severity sh:Warning ]"""
GOOD = 'a ex:Book ; dcterms:title "T" ; dcterms:creator "C"'


def publish(server, name, constraints):
    shapes = f"""<https://{name}.example/> a owl:Ontology ; dcterms:title "{name}" .
        <https://{name}.example/Book> a sh:NodeShape ; sh:targetClass ex:Book ; {constraints} ."""
    return ok(server.admin.post("api/schemas", turtle(shapes), headers=TURTLE)).json()


def follow(context, policy, profile):
    rules = {"policy": policy, "rules": [{"profile": profile["url"]}]}
    return ok(context.server.admin.put(context.resource + "/profiles", json=rules)).json()


def report(entry):
    return ok(entry.server.admin.get(entry.at("conformance"))).json()


def settled(context):
    def summary():
        return context.server.admin.get(context.resource + "/conformance").json()

    eventually(lambda: not summary()["rechecking"])
    return summary()


@pytest.fixture(scope="module")
def books(server):
    return publish(server, "books", BOOK)


@pytest.fixture(scope="module")
def lax(server):
    return publish(server, "lax", 'sh:property [ sh:path dcterms:date ; sh:name "Date" ; sh:maxCount 1 ]')


def test_an_enforcing_context_refuses_with_the_findings_and_stores_nothing(server, context, books):
    assert follow(context, "enforce", books)["rules"][0]["profile"] == books["version_url"]
    entry = context.add(GOOD)
    for refused in (
        entry.describe('a ex:Book ; dcterms:creator "C"'),
        context.post('a ex:Book ; dcterms:creator "C"'),
    ):
        assert refused.status_code == 422
        assert [(found["label"], found["severity"]) for found in refused.json()["findings"]] == [
            ("Title", "error")
        ]
    assert entry.describe("ex:untyped 1").status_code == 422
    assert (entry.title(), server.admin.get(context.resource).json()) == ("T", [entry.id])
    assert len(server.admin.get(entry.at("revisions")).json()) == 1
    assert entry.whole()["info"][entry.uri][ES + "profile"][0]["value"] == books["version_url"]
    context.add(graphtype="list")


def test_a_warning_context_stores_findings_to_search_and_sum_up(context, books):
    follow(context, "warn", books)
    good, thin, bad = (
        context.add(GOOD),
        context.add('a ex:Book ; dcterms:title "T"'),
        context.add("a ex:Book"),
    )
    for entry, outcome in ((good, "valid"), (thin, "warnings"), (bad, "invalid")):
        assert (report(entry)["conformance"], context.found(f"conformance:{outcome}")) == (
            outcome,
            [entry.id],
        )
    assert context.found('finding.property:"http://purl.org/dc/terms/title"') == [bad.id]
    assert len(context.found(f'profile:"{books["version_url"]}"')) == 3
    summary = settled(context)
    assert summary["conformance"] == {"unchecked": 0, "valid": 1, "warnings": 1, "invalid": 1}
    assert [(found["label"], found["entries"]) for found in summary["findings"]] == [
        ("Author", 2),
        ("Title", 1),
    ]
    assert bad.describe(GOOD).headers["Scart-Conformance"] == "valid"
    assert report(bad)["findings"] == []


def test_new_rules_reach_the_entries_that_are_there(context, books):
    entry = context.add("a ex:Book")
    modified = entry.whole()["info"][entry.uri]["http://purl.org/dc/terms/modified"]
    follow(context, "enforce", books)
    assert settled(context)["conformance"]["invalid"] == 1
    assert entry.whole()["info"][entry.uri]["http://purl.org/dc/terms/modified"] == modified
    entry.share(mread="_users")
    follow(context, "off", books)
    settled(context)
    assert report(entry) == {
        "conformance": "unchecked",
        "profiles": [books["version_url"]],
        "shape": None,
        "findings": [],
    }


def test_local_and_cached_metadata_are_judged_together(server, context, books):
    follow(context, "enforce", books)
    entry = context.add(
        'dcterms:creator "C"',
        cached='a ex:Book ; dcterms:title "T"',
        entrytype="linkreference",
        resource="urn:r",
    )
    assert report(entry)["conformance"] == "valid"
    assert server.admin.put(entry.cached, turtle("<urn:r> a ex:Book ."), headers=TURTLE).status_code == 422


def test_only_an_owner_lets_an_entry_leave_an_enforced_profile(context, books, lax, ann):
    context.share(rwrite=ann.id)
    follow(context, "enforce", books)
    entry = context.add(GOOD)
    assert entry.describe("a ex:Book", ann, profile=lax["url"]).status_code == 401
    assert ann.put(context.resource + "/profiles", json={"policy": "off"}).status_code == 401
    ok(entry.describe("a ex:Book", profile=lax["url"]))
    ok(entry.describe("a ex:Book ; dcterms:date 1", ann))
    assert report(entry)["profiles"] == [lax["version_url"]]
    assert entry.describe("a ex:Book", ann, profile="").status_code == 422


@pytest.mark.parametrize(
    "rules",
    [{"policy": "maybe"}, {"rules": [{"profile": 1}]}, {"rules": [{"profile": "urn:x"}]}, {"rules": 1}],
)
def test_rules_that_make_no_sense_are_refused(server, context, rules):
    assert server.admin.put(context.resource + "/profiles", json=rules).status_code == 400


def test_a_published_version_cannot_be_altered_even_by_an_administrator(server, books):
    hits = server.guest.get("store/search", params={"query": "title:books AND graphType:Graph"}).json()
    (hit,) = hits["resource"]["children"]
    version = Entry(server, f"{server.url}store/{hit['contextId']}/entry/{hit['entryId']}")
    attempts = [
        server.admin.put(version.resource, json={}),
        server.admin.put(version.metadata, json={}),
        server.admin.put(version.uri, json=hit["info"]),
        server.admin.delete(version.resource),
        server.admin.delete(version.uri),
        server.admin.delete(f"store/_contexts/entry/{hit['contextId']}"),
    ]
    assert [attempt.status_code for attempt in attempts] == [403] * 6
    assert "Author" in server.guest.get(version.resource).text


PRODUCT = " ".join(f"$this ?p{n} ?o{n} ." for n in range(24))
NEVER = f"FILTER(STRLEN(CONCAT({', '.join(f'STR(?o{n})' for n in range(24))})) = 0)"


def test_a_pattern_that_runs_away_is_named_with_its_field(server, context):
    rule = 'sh:property [ sh:path dcterms:title ; sh:name "Title" ; sh:pattern "^(?=a)(a|aa)+$" ]'
    follow(context, "enforce", publish(server, "pattern", rule))
    # The sandbox builds its validator at the first check, which would share the time limit with the pattern.
    context.post('a ex:Book ; dcterms:title "aa"')
    refused = context.post(f'a ex:Book ; dcterms:title "{"a" * 90}!"')
    [finding] = refused.json()["findings"]
    assert (refused.status_code, finding["label"], finding["rule"]) == (422, "Title", "undecided")


def test_a_profile_that_runs_away_is_ended_while_others_write(server, context, public):
    query = f'{BOOK} ; sh:sparql [ sh:select "SELECT $this {{ {PRODUCT} {NEVER} }}" ]'
    follow(context, "enforce", publish(server, "query", query))
    with ThreadPoolExecutor() as pool:
        slow = pool.submit(context.post, f'{GOOD} ; dcterms:title "{"a" * 60}!"', server.client_for("admin"))
        eventually(lambda: sandbox_is_busy(server) or slow.done())
        public.add()
        assert not slow.done()
    assert (slow.result().status_code, "past" in slow.result().json()["error"]) == (422, True)
    eventually(lambda: not sandbox_is_busy(server))


def test_a_rule_that_cannot_be_run_is_named_in_the_stored_report(server, context):
    forbidden = "SELECT $this { { SELECT (COUNT(*) AS ?c) { ?s ?p ?o } } }"
    follow(context, "warn", publish(server, "broken", f'{BOOK} ; sh:sparql [ sh:select "{forbidden}" ]'))
    stored = report(context.add(GOOD))
    assert (stored["conformance"], "does not select $this" in stored["not_run"][0]) == ("valid", True)


def test_a_profile_cannot_make_the_server_call_out(server, context):
    with socket.create_server(("127.0.0.1", 0)) as listener:
        listener.setblocking(False)
        address = f"http://127.0.0.1:{listener.getsockname()[1]}/"
        calling = f'sh:sparql [ sh:select "SELECT $this {{ SERVICE <{address}> {{ ?s ?p ?o }} }}" ]'
        published = publish(server, "calling", f"{BOOK} ; {calling} ; owl:imports <{address}>")
        assert "may call another service" in " ".join(published["notes"])
        follow(context, "warn", published)
        assert report(context.add(GOOD))["conformance"] == "valid"
        with pytest.raises(BlockingIOError):
            listener.accept()
