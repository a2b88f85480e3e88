"""Two server processes on one PostgreSQL, as if behind one address."""

import itertools
import json
import random
import signal
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager

import pytest
import requests

from registry_server.services.harvesting import schedule
from tests.helpers.contexts import TITLE, TURTLE, eventually, ok, turtle, word
from tests.helpers.harvesting import make_due
from tests.helpers.oai_sources import page, record, repository
from tests.helpers.postgresql import PostgreSQL
from tests.helpers.servers import ADMIN_PASSWORD, PASSWORD, Client, Server

SITE = "http://registry.example/"


class Door(Client):
    """Sends to one server what is addressed to the registry."""

    def __init__(self, server, token=None):
        super().__init__(server.url, token)

    def request(self, method, url, **options):
        return super().request(method, url.removeprefix(SITE), **options)

    def new_context(self):
        return "store/" + ok(self.post("store/_contexts?graphtype=context")).json()["entryId"]

    def new_entry(self, context):
        """The address of its metadata."""
        return ok(self.post(context)).headers["Location"].replace("/entry/", "/metadata/")

    def entitle(self, metadata, title, **headers):
        body = turtle(f'<{metadata.replace("/metadata/", "/resource/")}> dcterms:title "{title}" .')
        return self.put(metadata, data=body, headers=TURTLE | headers)

    def title(self, metadata):
        graph = ok(self.get(metadata, headers={"Accept": "application/json"})).json()
        return next((properties[TITLE][0]["value"] for properties in graph.values()), None)

    def found(self, query):
        return ok(self.get("store/search", params={"type": "solr", "query": query})).json()["results"]


@pytest.fixture(scope="module")
def postgresql():
    """Its own, since it is stopped."""
    with PostgreSQL() as started:
        yield started


@pytest.fixture(scope="module")
def servers(tmp_path_factory, postgresql):
    """They start at the same moment on an empty database, and share no folder."""
    shared = {"database": postgresql.fresh_database(), "base_url": SITE}
    both = [
        Server(tmp_path_factory.mktemp(name), fetch_allow="127.0.0.1", job_lease_seconds=2, **shared)
        for name in ("one", "other")
    ]
    with ExitStack() as stack:
        with ThreadPoolExecutor() as pool:
            list(pool.map(stack.enter_context, both))
        yield both
    for server in both:
        assert "Traceback" not in server.log.read_text()


@pytest.fixture
def doors(servers):
    """The administrator at each."""
    return [Door(server, servers[0].admin.token) for server in servers]


def sign_in(server, name, password):
    return Door(server).post("store/auth/cookie", {"auth_username": name, "auth_password": password})


@contextmanager
def writing(doors, context):
    """Make entries through each door until the block ends. Gives what was acknowledged, and the refusals."""
    acknowledged, refusals, ending = {}, [], threading.Event()

    def write(door):
        while not ending.is_set():
            title = word()
            body = {
                "metadata": {
                    f"{SITE}{context}/resource/_newId": {TITLE: [{"type": "literal", "value": title}]}
                }
            }
            try:
                answer = door.post(context, json=body)
            except requests.RequestException:
                ending.wait(0.1)
                continue
            if answer.ok:
                acknowledged[answer.headers["Location"].replace("/entry/", "/metadata/")] = title
            else:
                refusals.append((answer.status_code, answer.json()["error"]))
            ending.wait(0.01 if answer.ok else 0.1)

    with ThreadPoolExecutor() as pool:
        writers = [pool.submit(write, Door(door, door.token)) for door in doors]
        try:
            yield acknowledged, refusals
        finally:
            ending.set()
    for writer in writers:
        writer.result()


def wait_for_more(acknowledged):
    wanted = len(acknowledged) + 8
    eventually(lambda: len(acknowledged) >= wanted)


def assert_kept(door, acknowledged):
    assert {metadata: door.title(metadata) for metadata in acknowledged} == acknowledged
    assert [door.found(title) for title in acknowledged.values()] == [1] * len(acknowledged)


def test_a_sign_in_at_one_holds_at_the_other_and_so_does_signing_out(servers):
    token = ok(sign_in(servers[0], "admin", ADMIN_PASSWORD)).cookies["auth_token"]
    here, there = (Door(server, token) for server in servers)
    assert [door.get("store/auth/user").json()["user"] for door in (here, there)] == ["admin", "admin"]
    ok(there.get("store/auth/logout"))
    assert here.get("store/auth/user").status_code == 401


def test_wrong_passwords_are_counted_together(servers):
    name = servers[0].add_user().name
    tries = [sign_in(server, name, "wrong").status_code for server in servers * 3]
    assert tries == [401] * 5 + [429]
    assert sign_in(servers[0], name, PASSWORD).status_code == 429


def test_of_conditional_writes_that_race_at_both_exactly_one_wins(doors):
    metadata = doors[0].new_entry(doors[0].new_context())
    racers = [Door(door, door.token) for door in doors * 3]
    together = threading.Barrier(len(racers))

    def race(door, title, version):
        together.wait()
        return door.entitle(metadata, title, **{"If-Match": version}).status_code

    with ThreadPoolExecutor(len(racers)) as pool:
        for door in doors * 3:
            titles, version = [word() for _ in racers], ok(door.get(metadata)).headers["ETag"]
            statuses = list(pool.map(race, racers, titles, itertools.repeat(version)))
            assert sorted(statuses) == [204] + [412] * 5
            assert {each.title(metadata) for each in doors} == {titles[statuses.index(204)]}


def test_each_sends_the_events_of_both_and_a_stream_can_go_on_at_the_other(doors):
    def first_event(stream):
        with stream:
            lines = stream.iter_lines(chunk_size=None, decode_unicode=True)
            id, data = next(pair for pair in itertools.pairwise(lines) if pair[1].startswith("data: "))
        return id.removeprefix("id: "), json.loads(data.removeprefix("data: "))["entry"]

    one, other = doors
    context = one.new_context()
    events = f"store/events?context={context.removeprefix('store/')}"
    stream = ok(one.get(events, stream=True))
    made = [ok(door.post(context)).headers["Location"] for door in (other, one)]
    id, first = first_event(stream)
    _, second = first_event(other.get(events, headers={"Last-Event-ID": id}, stream=True))
    assert [first, second] == made


def test_a_file_uploaded_to_one_comes_from_the_other(doors):
    resource = doors[0].new_entry(doors[0].new_context()).replace("/metadata/", "/resource/")
    for (here, there), seed in ((doors, 1), (reversed(doors), 2)):
        data = random.Random(seed).randbytes(2_500_000)
        ok(here.put(resource, data))
        assert there.get(resource).content == data


def test_neither_answers_sparql_with_what_the_other_has_made_private(servers, doors):
    def shown():
        query = {"query": f'ASK {{ ?s ?p "{title}" }}'}
        answers = [eventually(lambda s=s: s.guest.get("store/sparql", params=query)) for s in servers]
        return [answer.json()["boolean"] for answer in answers]

    one, other = doors
    metadata, title = one.new_entry(one.new_context()), word()
    entry = metadata.replace("/metadata/", "/entry/")
    ok(one.entitle(metadata, title))
    info = one.get(entry + "?includeAll").json()["info"]
    guest = {"type": "uri", "value": f"{SITE}store/_principals/resource/_guest"}
    ok(one.put(entry, json=info | {metadata: {"http://entrystore.org/terms/read": [guest]}}))
    assert shown() == [True, True]
    ok(other.put(entry, json=info))
    assert shown() == [False, False]


@pytest.mark.parametrize("order", [1, -1], ids=["one", "other"])
def test_killing_either_loses_no_write_and_the_survivor_takes_over_its_job(servers, doors, order):
    def stall():
        asked.set()
        killed.wait(120)

    (doomed, survivor), (here, there) = servers[::order], doors[::order]
    harvester = here.new_context().replace("store/", "harvester/")
    asked, killed = threading.Event(), threading.Event()
    with repository({"": page(record(1), token="b"), "b": [stall, page(record(2))]}) as source:
        # So it is the doomed server that takes the job.
        survivor.process.send_signal(signal.SIGSTOP)
        try:
            ok(here.post(harvester, json={"url": source.url}))
            assert asked.wait(120)
        finally:
            survivor.process.send_signal(signal.SIGCONT)
        with writing(doors, here.new_context()) as (acknowledged, refusals):
            wait_for_more(acknowledged)
            doomed.kill()
            killed.set()
            wait_for_more(acknowledged)
        eventually(lambda: not there.get(harvester).json()[-1]["running"])
    doomed.start()
    status = there.get(harvester).json()[-1]
    assert (status["outcome"], status["counts"]) == ("complete", {"added": 2})
    assert [each.get("resumptionToken") for each in source.lists] == [None, "b", "b"]
    assert refusals == []
    assert_kept(there, acknowledged)


@pytest.mark.parametrize("ending", ["stop", "crash"])
def test_a_restart_of_postgresql_gives_clear_errors_and_service_resumes(servers, doors, postgresql, ending):
    context = doors[0].new_context()
    with writing(doors, context) as (acknowledged, refusals):
        wait_for_more(acknowledged)
        getattr(postgresql, ending)()
        try:
            for path in (
                "health",
                "api/search?q=title",
                context,
                "store/sparql?query=ASK{}",
                "",
                "oai?verb=Identify",
            ):
                answer = doors[0].get(path, headers={"Accept": "text/html" if path == "" else "*/*"})
                assert (answer.status_code, answer.headers["Retry-After"]) == (503, "5"), path
                assert "The database cannot be reached" in answer.text
            eventually(lambda: refusals)
        finally:
            postgresql.start()
        # Not one request fails for a connection that was open before.
        assert [door.get("health").status_code for door in doors * 5] == [200] * 10
        wait_for_more(acknowledged)
    assert {status for status, _ in refusals} == {503}
    assert all("cannot be reached" in said or "may or may not" in said for _, said in refusals)
    assert_kept(doors[1], acknowledged)
    with repository({"": page(record(1))}) as source:
        harvester = context.replace("store/", "harvester/")
        ok(doors[0].post(harvester, json={"url": source.url}))
        eventually(lambda: doors[1].get(harvester).json()[-1]["outcome"] == "complete")


def test_a_scheduled_harvest_runs_once_however_many_servers_see_it_fall_due(servers, doors):
    def runs():
        is_idle = not doors[1].get(harvester).json()[0]["running"]
        return is_idle and len(doors[1].get(f"{harvester}/{id}/history").json())

    harvester = doors[0].new_context().replace("store/", "harvester/")
    with (
        repository({"": [page(record(1), record(2)), page(record(1))]}) as source,
        ThreadPoolExecutor() as pool,
    ):
        id = ok(doors[0].post(harvester, json={"url": source.url, "every": "hour"})).json()["id"]
        eventually(lambda: runs() == 1)
        make_due(servers[0].store, id)
        eventually(lambda: runs() == 2)
        # The servers look only every few seconds, so here several look at the same moment.
        make_due(servers[0].store, id)
        list(pool.map(schedule.start_due, [server.store for server in servers] * 3))
        eventually(lambda: runs() == 3)
        ok(doors[0].post(harvester, json={"url": source.url, "full": True}))
        eventually(lambda: runs() == 4)
    assert len(source.lists) == 4
    assert doors[1].get(harvester).json()[0]["vanished"] == {"deleted": 1}
