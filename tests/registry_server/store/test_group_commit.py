"""Writes that wait are committed together, and each still succeeds or fails by itself."""

import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from sqlalchemy import insert, select

from registry_server.database import group_commit
from registry_server.database.prepared import driver_of
from registry_server.database.tables.store import properties
from registry_server.errors import ConflictError
from registry_server.store.access import SYSTEM
from tests.helpers.contexts import eventually
from tests.helpers.servers import open_registry


@pytest.fixture
def store(tmp_path, monkeypatch):
    monkeypatch.setattr(group_commit, "_OPEN_SECONDS", 60)
    with open_registry(tmp_path) as store:
        yield store


def stored(store):
    with store.read() as tx:
        return set(tx.connection.scalars(select(properties.c.name).filter_by(value="grouped")))


def in_one_group(store, **endings):
    """Each adds its name, then calls its ending. Gives the error of each, or what was stored as it ended."""
    has_begun, is_full = threading.Event(), threading.Event()

    def write(name):
        def work(tx):
            tx.connection.execute(insert(properties).values(name=name, value="grouped"))
            has_begun.set()
            assert is_full.wait(30)
            endings[name](tx)

        store.perform(SYSTEM, work, brief=True)
        return stored(store)

    with ThreadPoolExecutor(len(endings)) as pool:
        futures = {}
        for name in endings:
            futures[name] = pool.submit(write, name)
            eventually(lambda: has_begun.is_set() and len(store._group._waiting) == len(futures) - 1)
        is_full.set()
    return {name: future.exception() or future.result() for name, future in futures.items()}


def fine(_):
    pass


def refused(_):
    raise ConflictError("No.")


def test_nothing_shows_until_the_last_is_done_and_nobody_is_answered_before(store):
    seen = []
    answers = in_one_group(store, a=fine, b=fine, c=lambda _: seen.append(stored(store)))
    assert seen == [set()]
    assert list(answers.values()) == [{"a", "b", "c"}] * 3


@pytest.mark.parametrize(
    ("ending", "error"), [(refused, ConflictError), (lambda _: 1 / 0, ZeroDivisionError)]
)
@pytest.mark.parametrize("failing", "abc")
def test_one_that_fails_leaves_nothing_and_harms_no_other(store, failing, ending, error):
    answers = in_one_group(store, **{name: ending if name == failing else fine for name in "abc"})
    assert isinstance(answers.pop(failing), error)
    assert stored(store) == set(answers)
    assert all(name in seen for name, seen in answers.items())


def test_if_the_commit_fails_all_are_told_and_none_is_kept(store):
    if store.database.dialect != "sqlite":
        pytest.skip("It defers a constraint in SQLite's way")

    def spoil(tx):
        driver_of(tx.connection).execute("PRAGMA defer_foreign_keys = ON")
        driver_of(tx.connection).execute("INSERT INTO entry_values VALUES (-1, 'a', 'b')")

    answers = in_one_group(store, a=fine, b=spoil)
    assert all(isinstance(each, Exception) for each in answers.values())
    assert stored(store) == set()
