"""The server is killed 50 times while entries are written, a schema is published and a source is harvested.

Nothing is touched again once its server is dead, so what each kill left can be judged at the end.
With two workers, and on a PostgreSQL that crashes too, there are only a few kills unless SCART_KILLS says.
"""

import contextlib
import os
import random
import threading
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from itertools import count
from types import SimpleNamespace
from urllib.parse import parse_qs, urlsplit

import pytest
import requests

from registry_server.catalogue import Catalogue
from registry_server.database.tables.store import entries
from registry_server.store.access import GUEST_ID, SYSTEM, Acl
from registry_server.store.editing import creating, files, history, lists
from registry_server.store.entries import reading
from registry_server.store.entries.model import GraphType
from tests.helpers import oai_sources, schemas
from tests.helpers.contexts import ES, TITLE, eventually, ok
from tests.helpers.database_contents import hits, rows_of, solutions
from tests.helpers.postgresql import PostgreSQL
from tests.helpers.processes import ForkedServer, run
from tests.helpers.servers import Client, Server
from vocab.formats.schemas import write_schema
from vocab.model import Element
from vocab.rdf.namespaces import DC

KILLS, FEW_KILLS, SEED = 50, int(os.environ.get("SCART_KILLS", 3)), 9
STATEMENTS = 8
PAGE = 3
#: The life of an entry, a request for each step. Each entry goes through some of them, from the first on.
STEPS = ("create", "describe", "upload", "describe again", "hide", "delete")


def words(id, revision):
    return [f"{id}r{revision}w{number}" for number in range(STATEMENTS)]


def file_of(id):
    """Now and then it has more than one chunk."""
    return f"{id}file".encode().ljust(1_100_000 if id.endswith("7ax0") else 2000, b"\n")


def state_after(id, steps):
    if steps in (0, len(STEPS)):
        return None
    revisions = 1 + (steps >= 2) + (steps >= 4)
    return {
        "metadata": words(id, revisions),
        "history": [words(id, revision + 1) for revision in range(revisions)],
        "file": file_of(id) if steps >= 3 else None,
        "public": steps < 5,
        "lists": ["shelf"],
    }


def state_of(tx, id):
    def titles(graph):
        return sorted(value.text for _, _, value in graph)

    return (entry := reading.find(tx, "written", id)) and {
        "metadata": titles(reading.metadata(tx, entry)),
        "history": [titles(history.revision(tx, entry, number + 1)) for number in range(entry.revision)],
        "file": entry.blob and b"".join(files.stream(tx, entry)),
        "public": entry.public,
        "lists": [parent.id for parent in lists.parents(tx, entry)],
    }


class Writer:
    def __init__(self):
        #: By entry, how many of its steps were sent and how many acknowledged.
        self.sent, self.acknowledged, self.done = Counter(), Counter(), 0

    def keep_on(self, client, prefix):
        for number in count():
            id = f"{prefix}x{number}"
            for step in STEPS[: len(STEPS) - number % len(STEPS)]:
                self.sent[id] += 1
                ok(self.take(client, id, step))
                self.acknowledged[id] += 1
                self.done += 1

    def take(self, client, id, step):
        def at(part, id=id):
            return f"{client.url}store/written/{part}/{id}"

        def described(revision):
            return {at("resource"): {TITLE: [{"type": "literal", "value": w} for w in words(id, revision)]}}

        match step:
            case "create":
                place = {"id": id, "list": at("resource", "shelf")}
                return client.post("store/written", params=place, json={"metadata": described(1)})
            case "describe" | "describe again":
                return client.put(at("metadata"), json=described(2 if step == "describe" else 3))
            case "upload":
                return client.put(at("resource"), file_of(id), headers={"Content-Type": "text/plain"})
            case "hide":
                admin = {"type": "uri", "value": f"{client.url}store/_principals/resource/_admin"}
                info = ok(client.get(at("entry"), headers={"Accept": "application/json"})).json()["info"]
                info[at("entry")][ES + "write"] = [admin]
                return client.put(at("entry"), json=info)
        return client.delete(at("entry"))


class Publisher:
    """Each edition has elements of its own, and so withdraws those of the one before."""

    def __init__(self):
        self.agency, self.sent, self.versions, self.done = schemas.new_agency(), 0, {}, 0

    def edition(self, number):
        return schemas.element_set(self.agency, *words("edition", number))

    def keep_on(self, client):
        while True:
            self.publish(client)

    def publish(self, client):
        self.sent += 1
        answer = ok(client.post("api/schemas", write_schema(self.edition(self.sent))))
        self.versions[answer.json()["version"]] = self.sent
        self.done += 1


class Source:
    """It has one more page until `last` is set. Asking for a page acknowledges those before it."""

    def __init__(self):
        self.done, self.last = 0, None

    def answer(self, request):
        asked = parse_qs(urlsplit(request.path).query)
        if asked["verb"] == ["Identify"]:
            return oai_sources.identify()
        page = int(asked.get("resumptionToken", ["0"])[0])
        self.done = max(self.done, page)
        time.sleep(0.05)
        records = (oai_sources.record(page * PAGE + n, f"sheet{page * PAGE + n}") for n in range(PAGE))
        return oai_sources.page(*records, token=None if page == self.last else page + 1)


def follow(client):
    """A query makes the server bring its SPARQL copy up to date, so that kills fall into that as well."""
    while True:
        client.get("store/sparql", params={"query": "ASK { ?s ?p ?o }"})


def until_killed(killed, work, client, *arguments):
    try:
        with client:
            work(client, *arguments)
    except requests.RequestException:
        assert killed.is_set()


def kill_under_load(server, token, name, work, chance):
    """The moment is a little after one kind of work has got on, which suits a machine of any speed."""
    awaited, most = chance.choice(
        [(work.writer, 14), (work.writer, 14), (work.publisher, 1), (work.source, 2)]
    )
    killed, wanted, delay = threading.Event(), awaited.done + chance.randint(1, most), chance.random() / 4
    # It takes three writers for two of them to wait, and so be committed together.
    tasks = [*((work.writer.keep_on, name + each) for each in "abc"), (work.publisher.keep_on,)]
    with ThreadPoolExecutor(5) as pool:
        running = [
            pool.submit(until_killed, killed, task, Client(server.url, token), *arguments)
            for task, *arguments in [*tasks, (follow,)]
        ]
        try:
            eventually(lambda: awaited.done >= wanted or any(each.done() for each in running))
            time.sleep(delay)
        finally:
            killed.set()
            server.kill()
    for each in running:
        each.result()


@pytest.fixture(scope="module", params=["one worker", "two workers", "postgresql"])
def setup(request, tmp_path_factory):
    """A server, how often to kill it, and what else to do after each kill."""
    folder, settings = tmp_path_factory.mktemp("kills"), {"fetch_allow": "127.0.0.1", "job_lease_seconds": 1}
    if request.param == "one worker":
        yield ForkedServer(folder, **settings), KILLS, lambda: None
    elif request.param == "two workers":
        yield Server(folder, "--workers", "2", **settings), FEW_KILLS, lambda: None
    else:
        with PostgreSQL() as postgresql:
            server = ForkedServer(folder, database=postgresql.fresh_database(), **settings)
            yield server, FEW_KILLS, lambda: (postgresql.crash(), postgresql.start())


@pytest.fixture(scope="module")
def after(setup):
    server, kills, follow_up = setup
    work, chance = (
        SimpleNamespace(writer=Writer(), publisher=Publisher(), source=Source(), kills=kills),
        random.Random(SEED),
    )
    with oai_sources.serving(work.source.answer) as address, contextlib.ExitStack() as running:
        with server:
            with server.store.write() as tx:
                for id in ("written", "harvested"):
                    creating.create_context(tx, id=id, acl=Acl(admin=["_admin"], read=[GUEST_ID]))
                creating.create(tx, "written", id="shelf", graph_type=GraphType.LIST)
            Catalogue.of(server.store).prepare()
            work.publisher.publish(server.admin)
            ok(server.admin.post("harvester/harvested", json={"url": address, "prefix": "oai_dc"}))
        # This process has the database closed now, so each server has to recover it for itself.
        for number in range(kills):
            kill_under_load(server.start(), server.admin.token, f"k{number}", work, chance)
            follow_up()
        work.source.last = work.source.done + 1
        work.server = running.enter_context(server)
        eventually(lambda: not server.admin.get("harvester/harvested").json()[0]["running"])
        with server.store.read(SYSTEM) as tx:
            work.held = {id: state_of(tx, id) for id in work.writer.sent}
        yield work


def test_every_acknowledged_write_is_there_and_none_is_half_there(after):
    sent, acknowledged = after.writer.sent, after.writer.acknowledged
    for id, state in after.held.items():
        assert state in (state_after(id, acknowledged[id]), state_after(id, sent[id])), id
    # The kills did fall into requests of most kinds.
    assert len({sent[id] for id in sent if sent[id] > acknowledged[id]}) >= min(4, after.kills // 10 + 1)


def test_every_acknowledged_version_is_there_whole_and_the_catalogue_has_the_last(after):
    publisher, catalogue = after.publisher, Catalogue.of(after.server.store)
    versions = catalogue.versions(catalogue.latest(publisher.edition(0).iri).schema_id)
    assert [version.number for version in versions] == list(range(len(versions), 0, -1))
    editions = {}
    for version in versions:
        document = catalogue.document(version)
        label = document.own(Element)[0].label.best()
        editions[version.number] = int(label.removeprefix("editionr").partition("w")[0])
        assert set(document) == set(publisher.edition(editions[version.number]))
    assert publisher.versions.items() <= editions.items()
    found = after.server.guest.get("api/search", params={"q": "editionr", "limit": 100}).json()["hits"]
    assert sorted(hit["label"] for hit in found) == words("edition", editions[len(versions)])


def test_the_harvest_has_every_record_once(after):
    [status], records = after.server.admin.get("harvester/harvested").json(), (after.source.last + 1) * PAGE
    assert (status["outcome"], status["counts"]) == ("complete", {"added": records})
    with after.server.store.read() as tx:
        titles = [reading.title(tx, entry) for entry in reading.where(tx, entries.c.context == "harvested")]
    assert sorted(titles) == sorted(f"sheet{number}" for number in range(records))
    assert len(hits(after.server.guest, "title:sheet*")) == records
    copied = solutions(after.server.guest, f"SELECT ?title {{ GRAPH ?g {{ ?sheet <{DC.title}> ?title }} }}")
    assert copied == [(title,) for title in sorted(titles)]


def test_search_agrees_with_the_master_copy(after):
    held = {id: state for id, state in after.held.items() if state}
    admin, guest, ids = after.server.admin, after.server.guest, list(after.held)
    for some in (ids[start : start + 25] for start in range(0, len(ids), 25)):
        for revision in (1, 2, 3):
            query = " OR ".join(words(id, revision)[-1] for id in some)
            wanted = sorted(id for id in some if id in held and len(held[id]["history"]) == revision)
            assert hits(admin, query) == wanted
            assert hits(guest, query) == [id for id in wanted if held[id]["public"]]
        with_files = sorted(id for id in some if id in held and held[id]["file"])
        assert hits(admin, " OR ".join(f"{id}file" for id in some)) == with_files


def test_sparql_agrees_with_the_master_copy(after):
    query = f"SELECT ?title {{ GRAPH ?g {{ ?s <{TITLE}> ?title }} FILTER CONTAINS(STR(?g), '/written/') }}"
    public = [state for state in after.held.values() if state and state["public"]]
    wanted = sorted((word,) for state in public for word in state["metadata"])
    assert solutions(after.server.guest, query) == wanted


def test_the_indexes_are_what_reindex_makes_of_the_master_copy(after):
    server, indexes = after.server, ("entry_values", "links", "metadata_words", "resource_words")
    before = rows_of(server.store, *indexes, "catalogue_definitions")
    assert run("reindex", **server.environment)[0] == 0
    assert rows_of(server.store, *indexes, "catalogue_definitions") == before
