import subprocess
import sys
import threading
import time

from registry_server.store.access import Acl
from tests.helpers.harvesting import PROFILE, command, held, new_context
from tests.helpers.oai_sources import page, record, repository


def stalling():
    """Two pages, of which the second does not come the first time, and the event of its being asked for."""
    asked = threading.Event()
    return {
        "": page(record(1), token="b"),
        "b": [lambda: asked.set() or time.sleep(60), page(record(2))],
    }, asked


def finished(client, context):
    deadline = time.monotonic() + 60
    while (status := client.get(f"harvester/{context}").json()[-1])["running"]:
        assert time.monotonic() < deadline
        time.sleep(0.1)
    return status


def test_the_command_goes_on_after_a_kill_and_sums_up_conformance(server):
    pages, asked = stalling()
    with repository(pages) as source:
        line = [sys.executable, "-m", "registry_server.commands", "harvest", source.url, "--context", "maps"]
        with subprocess.Popen(line, env=server.environment, stderr=subprocess.DEVNULL) as process:
            assert asked.wait(60)
            process.kill()
        done = command(server, "harvest", "--context", "maps", "--profile", PROFILE)
    assert [each.get("resumptionToken") for each in source.lists] == [None, "b", "b"]
    assert done.stdout.splitlines()[:2] == [
        "Map room: 2 records: 2 added.",
        "2 entries in all: 2 with errors.",
    ]
    assert "Creator" in done.stdout
    assert done.returncode == 1


def test_a_server_goes_on_after_a_kill(server):
    context, (pages, asked) = new_context(server.store), stalling()
    with repository(pages) as source:
        assert server.admin.post(f"harvester/{context}", json={"url": source.url}).status_code == 202
        assert asked.wait(60)
        server.kill()
        server.start()
        status = finished(server.admin, context)
    assert (status["outcome"], status["counts"]) == ("complete", {"added": 2})
    assert [each.get("resumptionToken") for each in source.lists] == [None, "b", "b"]
    assert list(held(server.store, context)) == ["Map 1", "Map 2"]


def test_only_those_who_may_add_entries_harvest_and_only_administrators_mirror(server):
    owner, other = server.add_user(), server.add_user()
    context = new_context(server.store, Acl(admin=[owner.id], read=["_guest"]))
    with repository({"": page(record(1))}) as source:
        for client, body in ((server.guest, {}), (other, {}), (owner, {"prefix": "scart"})):
            assert client.post(f"harvester/{context}", json={"url": source.url} | body).status_code in (
                401,
                403,
            )
        assert source.asked == []
        assert owner.post(f"harvester/{context}", json={"url": "ftp://maps.example"}).status_code == 400
        owner.post(f"harvester/{context}", json={"url": source.url})
        assert finished(owner, context)["counts"] == {"added": 1}
        entry = held(server.store, context)["Map 1"]
        assert other.post(f"harvester/{context}/refresh/{entry.id}").status_code == 403
    assert entry.creator == owner.id
    assert other.get(f"harvester/{context}").status_code == 403


def test_the_command_schedules_reports_what_vanished_and_shows_the_history(server):
    def run(*arguments):
        return command(server, "harvest", "--context", "planned", *arguments)

    with repository({"": [page(record(1), record(2)), page(record(1))]}) as source:
        assert "every day, next on" in run(source.url, "--every", "day", "--profile", PROFILE).stdout
        assert "no longer at the source: 1 withdrawn.\n  https://maps.example/sheet/2" in run("--full").stdout
    plan, later, earlier = run("--history", "--every", "never").stdout.splitlines()
    assert "only when you ask" in plan
    assert ("0 of 1 conform" in later, "0 of 2 conform" in earlier) == (True, True)
