import pytest

from registry_server.errors import ConflictError, NotApplicableError
from registry_server.fetching import RefusedAddressError
from registry_server.services.harvesting.references import ORIGINS
from registry_server.services.harvesting.refresh import refresh
from registry_server.store.access import SYSTEM
from registry_server.store.conformance.rules import Policy, Rule, Rules, put_rules
from registry_server.store.editing import creating, provenance, writing
from registry_server.store.entries.model import Conformance, EntryType
from tests.helpers.harvesting import PROFILE, add_link, harvest, held, new_context, publish_map_schema
from tests.helpers.oai_sources import deleted, envelope, error, identify, page, record, repository, serving
from tests.helpers.servers import open_registry
from vocab.errors import InputError
from vocab.rdf.graph import Graph
from vocab.rdf.namespaces import DC, PROV
from vocab.rdf.terms import Literal
from vocab.xml.oai.origins import DCPROV

CREATOR = "<dc:creator>Mercator</dc:creator>"
ORIGIN = (
    '<originDescription harvestDate="2020-01-02" altered="{}"><baseURL>https://{name}.example/oai</baseURL>'
)
ORIGIN += "<identifier>oai:{name}:1</identifier><datestamp>2019-01-01</datestamp>"
ORIGIN += "<metadataNamespace>urn:format</metadataNamespace>{inner}</originDescription>"


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    with open_registry(tmp_path_factory.mktemp("data"), fetch_allow="127.0.0.1") as opened:
        yield opened


@pytest.fixture
def context(store):
    return new_context(store)


def annotate(store, entry):
    graph = Graph([(entry.resource, DC.description, Literal("Good for year 7"))])
    with store.write() as tx:
        return writing.put_metadata(tx, entry, graph)


def cached(entry):
    return entry.addresses.unpack(entry.packed_cached)


def test_a_second_harvest_keeps_uris_and_local_metadata_whatever_the_source_does(store, context):
    with repository(
        {"": page(record(1), record(2), token="b"), "b": page(record(3, fields=CREATOR), record(4))}
    ) as source:
        assert harvest(store, context, source.url).tally.counts == {"added": 4}
        before = held(store, context)
        assert {entry.entry_type for entry in before.values()} == {EntryType.REFERENCE}
        changed, withdrawn = annotate(store, before["Map 1"]), annotate(store, before["Map 3"])

        moved = record(1, "Map one").replace("/sheet/1", "/moved/1")
        source.pages = {"": page(moved, record(2), deleted(3), deleted(4), deleted(99))}
        counts = harvest(store, context, source.url).tally.counts
        assert counts == {"updated": 1, "unchanged": 2, "kept": 1, "deleted": 1}
        after = held(store, context)
        assert after.keys() == {"Map one", "Map 2", "Map 3"}
        for old, new in ((changed, after["Map one"]), (withdrawn, after["Map 3"])):
            assert new.entry_type is EntryType.LINK_REFERENCE
            assert (new.uri, new.resource, new.packed_metadata, new.revision) == (
                old.uri,
                old.resource,
                old.packed_metadata,
                1,
            )
        assert after["Map 2"].modified == before["Map 2"].modified
        assert list(cached(after["Map 3"])) == [(withdrawn.resource, DC.title, Literal("Map 3"))]
        with store.read(SYSTEM) as tx:
            assert provenance.get(tx, withdrawn, ORIGINS).graph.subjects(PROV.invalidatedAtTime) == [
                "oai:maps.example:3"
            ]
        assert harvest(store, context, source.url).tally.counts == {"unchanged": 5}

        source.pages = {"": page(record(3, fields=CREATOR), record(4))}
        harvest(store, context, source.url)
    restored = held(store, context)
    assert restored["Map 4"].uri == before["Map 4"].uri
    assert cached(restored["Map 3"]) == cached(before["Map 3"])


@pytest.mark.parametrize(
    ("granularity", "since"), [("YYYY-MM-DD", "2024-03-05"), ("YYYY-MM-DDThh:mm:ssZ", "2024-03-05T10:00:00Z")]
)
def test_later_runs_ask_for_changes_since_the_last_one_began(store, context, granularity, since):
    with repository(
        {"": page(record(1), token="b"), "b": page(record(2), date="2024-03-07T00:00:00Z")}
    ) as source:
        source.identity = identify(granularity)
        harvest(store, context, source.url, set_spec="charts")
        source.pages = {"": error("noRecordsMatch")}
        assert harvest(store, context, source.url, set_spec="charts").outcome == "complete"
        harvest(store, context, source.url, set_spec="charts", full=True)
    first = {"verb": "ListRecords", "metadataPrefix": "oai_dc", "set": "charts"}
    assert source.lists == [
        first,
        {"verb": "ListRecords", "resumptionToken": "b"},
        first | {"from": since},
        first,
    ]


@pytest.mark.parametrize(
    ("second", "cause"),
    [
        (error("badResumptionToken"), "badResumptionToken"),
        (page(record(1), token="b"), "repeated"),
        (error("noRecordsMatch"), "broke off its list"),
    ],
    ids=["expired", "repeated", "emptied"],
)
def test_a_list_that_breaks_off_is_partial_and_is_asked_for_again_in_full(store, context, second, cause):
    with repository({"": page(record(1), token="b"), "b": second}) as source:
        done = harvest(store, context, source.url)
        assert (done.outcome, list(held(store, context))) == ("partial", ["Map 1"])
        assert "partial" in done.message
        assert cause in done.message
        source.pages["b"] = page(record(2))
        assert harvest(store, context, source.url).tally.counts == {"unchanged": 1, "added": 1}
    assert "from" not in source.lists[2]


@pytest.mark.parametrize("has_expired", [False, True])
def test_a_harvest_that_lost_its_source_goes_on_from_its_token(store, context, has_expired):
    later = [(500, {}, b""), *[error("badResumptionToken")] * has_expired, page(record(2))]
    with repository({"": page(record(1), token="b"), "b": later}) as source:
        assert harvest(store, context, source.url).outcome == "partial"
        done = harvest(store, context, source.url)
    assert (done.outcome, done.tally.done, done.message) == ("complete", 2, "")
    assert [each.get("resumptionToken") for each in source.lists] == [
        None,
        "b",
        "b",
        *[None, "b"] * has_expired,
    ]


def test_a_busy_source_is_waited_for_and_bad_records_are_skipped(store, context):
    broken, foreign = (
        record(2).replace("Map 2", "R&D"),
        record(3).replace("oai_dc/", "mods/").replace("1.1/", "9/"),
    )
    waits = []
    with repository(
        {"": [(503, {"Retry-After": "12"}, b""), page(record(1), broken, foreign, record(4))]}
    ) as source:
        done = harvest(store, context, source.url, wait=waits.append)
    assert (waits, done.outcome, list(held(store, context))) == ([12], "complete", ["Map 1", "Map 4"])
    assert [problem.partition(": ")[0] for problem in done.tally.problems] == [
        "oai:maps.example:2",
        "oai:maps.example:3",
    ]


@pytest.mark.parametrize("wrapped", [b"%s\n<br /><b>Notice</b>: undefined", b"<b>Notice</b>: undefined\n%s"])
def test_a_notice_outside_the_answer_is_noted_and_costs_no_record(store, context, wrapped):
    with repository({"": wrapped % page(record(1), token="b"), "b": page(record(2))}) as source:
        source.identity = wrapped % identify()
        done = harvest(store, context, source.url)
    assert (done.outcome, done.tally.counts) == ("complete", {"added": 2})
    assert "Notice: undefined" in done.tally.notes[0]


def test_a_full_harvest_withdraws_what_has_vanished_and_no_other_does(store, context):
    with repository({"": page(*map(record, range(1, 5)))}) as source:
        harvest(store, context, source.url)
        annotate(store, held(store, context)["Map 3"])
        with store.write() as tx:
            add_link(tx, context, "Our own")
        source.pages[""] = page(record(1), record(2, fields="<broken>"))
        assert harvest(store, context, source.url).tally.vanished == {}
        done = harvest(store, context, source.url, full=True)
        assert done.tally.vanished == {"kept": 1, "deleted": 1}
        assert done.tally.vanished_names == ["https://maps.example/sheet/3", "https://maps.example/sheet/4"]
        assert harvest(store, context, source.url, full=True).tally.vanished == {}
    assert held(store, context).keys() == {"Map 1", "Map 2", "Map 3", "Our own"}


@pytest.mark.parametrize(
    ("pages", "outcome", "said"),
    [
        ({"": error("noRecordsMatch")}, "empty", "has no oai_dc records"),
        ({"": page()}, "empty", "has no oai_dc records"),
        ({"": page(record(1), token="", size=2)}, "short", "1 of the 2 records"),
        ({"": page(record(1), token="b", size=2), "b": page(record(1))}, "short", "1 of the 2 records"),
        ({"": page(record(1), token="b", size=2), "b": error("noRecordsMatch")}, "partial", "1 of the 2"),
        ({"": page(record(1), record(2).replace("oai:maps.example:2", ""))}, "complete", "no identifier"),
    ],
    ids=["no match", "no records", "short", "repeats", "broken off", "unnamed"],
)
def test_a_list_that_may_not_be_whole_says_so_and_withdraws_nothing(store, context, pages, outcome, said):
    with repository({"": page(record(1), record(2))}) as source:
        harvest(store, context, source.url)
        source.pages = pages
        done = harvest(store, context, source.url, full=True)
    assert (done.outcome, bool(done.since)) == (outcome, outcome == "complete")
    assert said in (done.message or done.tally.notes[0])
    assert held(store, context).keys() == {"Map 1", "Map 2"}


def test_a_list_may_end_in_no_match_once_all_that_it_announced_has_come(store, context):
    with repository({"": page(record(1), token="b", size=1), "b": error("noRecordsMatch")}) as source:
        assert harvest(store, context, source.url).outcome == "complete"


def test_a_record_stays_until_it_has_left_every_harvested_set(store, context):
    with repository({"": page(record(1), record(2))}) as source:
        for name in "ab":
            harvest(store, context, source.url, set_spec=name)
        source.pages[""] = page(record(1))
        for name, expected in (("a", {}), ("b", {"deleted": 1})):
            assert harvest(store, context, source.url, set_spec=name, full=True).tally.vanished == expected


@pytest.mark.parametrize(
    ("wanted", "outcome", "said"),
    [("nosuch", "failed", "It offers a:b."), ("a:b", "empty", "in the set"), ("a", "empty", "in the set")],
)
def test_a_set_with_nothing_in_it_is_compared_with_those_on_offer(store, context, wanted, outcome, said):
    with repository({"": error("noRecordsMatch")}) as source:
        source.sets = ["a:b"]
        done = harvest(store, context, source.url, set_spec=wanted)
    assert (done.outcome, said in done.message) == (outcome, True)


def test_of_two_runs_at_once_the_earlier_ends_and_withdraws_nothing(store, context):
    def overtaken():
        harvest(store, context, source.url, full=True)
        return page(record(2))

    pages = {"": page(record(1), token="b"), "b": [overtaken, page(record(2))]}
    with repository(pages) as source, pytest.raises(ConflictError, match="taken it over"):
        harvest(store, context, source.url)
    assert held(store, context).keys() == {"Map 1", "Map 2"}


def test_nested_origins_become_a_chain_of_description_sets(store, context):
    origins = ORIGIN.format("true", name="hub", inner=ORIGIN.format("false", name="first", inner=""))
    about = f'<about><provenance xmlns="http://www.openarchives.org/OAI/2.0/provenance">{origins}</provenance></about>'
    with repository({"": page(record(1, about=about))}) as source:
        harvest(store, context, source.url)
    entry = held(store, context)["Map 1"]
    with store.read() as tx:
        [holder] = provenance.holders(tx, ("oai:maps.example:1", DCPROV.sourceModified, "oai:hub:1"))[-1:]
        annotations = provenance.get(tx, entry, ORIGINS)
    assert (holder.uri, annotations.about) == (annotations.uri, entry.cached_uri)
    assert (entry.cached_uri, DC.source, "oai:maps.example:1") in annotations.graph
    assert ("oai:hub:1", DC.source, "oai:first:1") in annotations.graph


@pytest.mark.parametrize("policy", [Policy.WARN, Policy.ENFORCE])
def test_records_meet_the_policy_of_their_context(store, context, policy):
    publish_map_schema(store)
    with store.write() as tx:
        put_rules(tx, context, Rules(policy, (Rule(profile=PROFILE),)))
    with repository({"": page(record(1, fields=CREATOR), record(2))}) as source:
        done = harvest(store, context, source.url)
    outcomes = {title: entry.conformance for title, entry in held(store, context).items()}
    if policy is Policy.WARN:
        assert outcomes == {"Map 1": Conformance.VALID, "Map 2": Conformance.INVALID}
    else:
        assert outcomes == {"Map 1": Conformance.VALID}
        assert "Creator" in done.tally.problems[0]


@pytest.mark.parametrize(
    ("names", "prefix", "counts"),
    [
        ([f"oai/zenodo/chain-{n}.extracted.xml" for n in (1, 2, 3)], "oai_dc", {"added": 8, "unchanged": 1}),
        (["oai/eur2004/00002.xml"], "oai_dc", {"added": 79, "unchanged": 2}),
        # 34 different records of the first page all have the identifier "ndf".
        (["ese/esbirky-03.xml", "ese/esbirky-04.xml"], "ese", {"added": 75, "skipped": 33}),
    ],
)
def test_real_catalogues(store, context, corpus, names, prefix, counts):
    pages = [(corpus / "records" / name).read_bytes() for name in names] * 2
    with serving(lambda request: identify() if "Identify" in request.path else pages.pop(0)) as url:
        first, second = (harvest(store, context, url, prefix) for _ in range(2))
    # Two of these are a few pages of a longer list.
    assert (first.outcome, first.tally.counts) == ("short" if names[1:] else "complete", counts)
    assert second.tally.counts.keys() <= {"unchanged", "skipped"}


def test_a_reference_is_fetched_by_content_negotiation_and_survives_a_failure(store, context):
    titles = ["Gotland", "Öland"]

    def answer(request):
        if request.path == "/thing":
            return (
                303,
                {"Location": "/about/thing" if "text/turtle" in request.headers["Accept"] else "/page"},
                b"",
            )
        return f'<../thing> <{DC.title}> "{titles.pop(0)}"@sv .'.encode() if titles else b"<html></html>"

    with serving(answer) as url:
        with store.write() as tx:
            options = {
                "entry_type": EntryType.REFERENCE,
                "resource": url + "/thing",
                "external": url + "/thing",
            }
            entry, link = creating.create(tx, context, **options), add_link(tx, context, "Link")
        entry = annotate(store, entry)
        for title in ("Gotland", "Öland"):
            assert refresh(store, SYSTEM, context, entry.id) == ("updated", [])
            assert held(store, context)[title].packed_metadata == entry.packed_metadata
        with pytest.raises(InputError, match="web page, not RDF"):
            refresh(store, SYSTEM, context, entry.id)
    assert "Öland" in held(store, context)
    with pytest.raises(NotApplicableError):
        refresh(store, SYSTEM, context, link.id)


def test_a_harvested_entry_is_fetched_again_from_its_repository(store, context):
    with repository(
        {"": [page(record(1)), envelope(f"<GetRecord>{record(1, 'Mended')}</GetRecord>")]}
    ) as source:
        harvest(store, context, source.url)
        assert refresh(store, SYSTEM, context, held(store, context)["Map 1"].id) == ("updated", [])
    assert source.asked[-1] == {
        "verb": "GetRecord",
        "metadataPrefix": "oai_dc",
        "identifier": "oai:maps.example:1",
    }
    assert list(held(store, context)) == ["Mended"]


def test_without_the_operators_leave_nothing_is_fetched_from_loopback(tmp_path):
    with open_registry(tmp_path) as store, repository() as source:
        context = new_context(store)
        with store.write() as tx:
            entry = creating.create(
                tx, context, entry_type=EntryType.REFERENCE, resource="urn:a", external=source.url
            )
        with pytest.raises(RefusedAddressError):
            refresh(store, SYSTEM, context, entry.id)
    assert source.asked == []
