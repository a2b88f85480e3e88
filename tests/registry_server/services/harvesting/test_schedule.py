import pytest

from registry_server.app.assembly import job_runner
from registry_server.database.tables.harvesting import harvest_runs
from registry_server.services.harvesting import history, schedule, sources
from registry_server.store.access import SYSTEM, Acl
from registry_server.store.accounts import users
from registry_server.store.editing import sharing
from registry_server.store.entries import reading
from tests.helpers.contexts import eventually, ok, word
from tests.helpers.harvesting import held, make_due, new_context
from tests.helpers.oai_sources import identify, page, record, repository
from tests.helpers.servers import open_registry

HOUR = 3_600_000


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    with open_registry(tmp_path_factory.mktemp("data"), fetch_allow="127.0.0.1") as opened:
        yield opened


@pytest.fixture
def source():
    with repository({"": page(record(1))}) as started:
        yield started


@pytest.fixture
def planned(store, source):
    """A user's daily harvest."""
    with store.write() as tx:
        user = users.principal_for(tx, users.create_user(tx, word(), None).id)
    context = new_context(store, Acl(admin=[user.id]))
    with store.write(user) as tx:
        return schedule.put(tx, sources.register(tx, context, source.url), "day")


def tick(store, harvest):
    """The harvest and its runs, once whatever is due has run."""
    schedule.start_due(store)
    job_runner(store).drain()
    with store.read(SYSTEM) as tx:
        return sources.get(tx, harvest.context, harvest.id), history.runs_of(tx, harvest)


def test_missed_runs_are_made_up_for_once_and_the_hour_is_kept(store, planned):
    assert tick(store, planned)[1] == []
    make_due(store, planned.id, hours_ago=3 * 24 + 4)
    tick(store, planned)
    after, [run] = tick(store, planned)
    assert (run.outcome, round((after.due - run.ended) / HOUR)) == ("complete", 20)
    assert held(store, planned.context)["Map 1"].creator == planned.scheduled_by


@pytest.mark.parametrize(("deletions", "is_full"), [("no", True), ("transient", True), ("persistent", False)])
def test_a_source_that_hides_deletions_is_listed_in_full_weekly(store, source, planned, deletions, is_full):
    source.identity = identify(deletions=deletions)
    for _ in range(3):
        make_due(store, planned.id)
        runs = tick(store, planned)[1]
        with store.write() as tx:
            tx.connection.execute(harvest_runs.update().values(ended=harvest_runs.c.ended - 4 * 24 * HOUR))
    assert [run.is_full for run in runs] == [is_full, False, True]


@pytest.mark.parametrize("how", ["shut out", "disabled"])
def test_a_schedule_fails_openly_once_its_maker_may_not_harvest(store, source, planned, how):
    with store.write() as tx:
        if how == "disabled":
            users.set_disabled(tx, reading.get(tx, "_principals", planned.scheduled_by), True)
        else:
            sharing.set_acl(tx, reading.get_context(tx, planned.context), Acl(admin=["_admin"]))
    make_due(store, planned.id)
    [run] = tick(store, planned)[1]
    assert (run.outcome, "may no longer" in run.message, source.asked) == ("failed", True, [])


def test_a_program_schedules_a_harvest_and_reads_its_history(server, source):
    route = f"harvester/{new_context(server.store)}"
    assert server.admin.post(route, json={"url": source.url, "every": "minute"}).status_code == 400
    made = ok(server.admin.post(route, json={"url": source.url, "every": "hour"})).json()
    own = f"{route}/{made['id']}"
    eventually(lambda: not server.admin.get(route).json()[0]["running"])
    make_due(server.store, made["id"])
    later, earlier = eventually(lambda: len(runs := server.admin.get(f"{own}/history").json()) > 1 and runs)
    assert (later["counts"], earlier["counts"]) == ({"unchanged": 1}, {"added": 1})
    assert later["conformance"]["unchecked"] == 1
    assert not server.guest.get(f"{own}/history").ok
    assert not server.guest.put(f"{own}/schedule", json={"every": "day"}).ok
    assert server.admin.put(f"{own}/schedule", json={"every": "never"}).json()["due"] is None
