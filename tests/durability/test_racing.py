"""Of conditional writes that race each other, exactly one wins, whichever processes they reach."""

import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.helpers.contexts import TURTLE, Context, ok, turtle
from tests.helpers.processes import ForkedServer
from tests.helpers.servers import Client

RACERS, ROUNDS = 8, 6


@pytest.fixture(scope="module")
def servers(tmp_path_factory):
    """Two on one database, as two workers are, but each at a port of its own."""
    folder = tmp_path_factory.mktemp("racing")
    with ForkedServer(folder) as first:
        second = ForkedServer(folder, database=first.settings["database"], base_url=first.url)
        with second:
            yield first, second


def race(servers, request):
    """The status that each racer's `request(client, number)` gets."""
    start = threading.Barrier(RACERS)
    token = servers[0].admin.token

    def racer(number):
        with Client(servers[number % 2].url, token) as client:
            ok(client.get("health"))
            start.wait(60)
            return request(client, number).status_code

    with ThreadPoolExecutor(RACERS) as pool:
        return list(pool.map(racer, range(RACERS)))


@pytest.mark.parametrize(
    ("condition", "version"), [("If-Match", "ETag"), ("If-Unmodified-Since", "Last-Modified")]
)
def test_one_change_of_metadata_wins(servers, condition, version):
    server, entry = servers[0], Context(servers[0]).add('dcterms:title "Start"')
    path, headers = entry.metadata.removeprefix(server.url), dict(TURTLE)

    def describe(client, number):
        return client.put(path, turtle(f'<{entry.resource}> dcterms:title "{number}" .'), headers=headers)

    for _ in range(ROUNDS):
        headers[condition] = server.admin.get(path).headers[version]
        statuses = race(servers, describe)
        assert sorted(statuses) == [204] + [412] * (RACERS - 1)
        assert entry.title() == str(statuses.index(204))
    assert len(server.admin.get(entry.at("revisions")).json()) == 1 + ROUNDS


def test_one_file_or_the_deletion_wins(servers):
    server, context, asked = servers[0], Context(servers[0]), {}

    def upload_or_delete(client, number):
        if number == 0:
            return client.delete(entry.uri.removeprefix(server.url), headers=asked)
        return client.put(entry.resource.removeprefix(server.url), b"%d" % number, headers=asked)

    for _ in range(ROUNDS):
        entry = context.add()
        asked["If-Match"] = server.admin.get(entry.uri).headers["ETag"]
        statuses = race(servers, upload_or_delete)
        [winner] = [number for number, status in enumerate(statuses) if status < 300]
        assert set(statuses) - {statuses[winner]} <= {404, 412}
        held = server.admin.get(entry.resource)
        assert (held.content == b"%d" % winner) if winner else (held.status_code == 404)


def test_one_creation_of_an_id_wins(servers):
    home = Context(servers[0]).id
    statuses = race(servers, lambda client, _: client.post(f"store/{home}?id=taken", json={}))
    assert sorted(statuses) == [201] + [409] * (RACERS - 1)
