"""The rules of the ReM3 paper's section 3.4, and the SQL filter beside the function that decides."""

import random
from dataclasses import replace
from types import SimpleNamespace

import pytest
from sqlalchemy import select

from registry_server.addresses import CONTEXTS, PRINCIPALS
from registry_server.database.tables.store import entries
from registry_server.store.access import ADMIN, GUEST, Acl, Principal, Right, permitted, rights
from registry_server.store.accounts import users
from registry_server.store.editing import creating, lists, sharing
from registry_server.store.entries import reading
from registry_server.store.search import query
from tests.helpers.servers import open_registry

ANN = Principal("ann", "ann", frozenset({"ann", "staff", "_users", "_guest"}))
PERMISSIONS = ("admin", "read", "mread", "mwrite", "rread", "rwrite")
LETTERS = {
    "A": Right.ADMINISTER,
    "m": Right.READ_METADATA,
    "M": Right.WRITE_METADATA,
    "r": Right.READ_RESOURCE,
    "R": Right.WRITE_RESOURCE,
}
RULES = {
    "nothing by default": (ANN, {}, {}, ""),
    "reading metadata": (ANN, {"mread": "ann"}, {}, "m"),
    "writing metadata includes reading it": (ANN, {"mwrite": "ann"}, {}, "mM"),
    "reading the resource": (ANN, {"rread": "ann"}, {}, "r"),
    "writing the resource includes reading it": (ANN, {"rwrite": "ann"}, {}, "rR"),
    "reading the entry covers both": (ANN, {"read": "ann"}, {}, "mr"),
    "writing the entry is owning it": (ANN, {"admin": "ann"}, {}, "AmMrR"),
    "a context's metadata hands nothing down": (ANN, {}, {"mread": "ann", "mwrite": "ann"}, ""),
    "a context's resource hands reading down": (ANN, {}, {"rread": "ann"}, "mr"),
    "a context's resource hands writing down": (ANN, {}, {"rwrite": "ann"}, "AmMrR"),
    "own rules override the context's": (ANN, {"mread": "bob"}, {"rwrite": "ann"}, ""),
    "a context's owner owns all in it": (ANN, {"mread": "bob"}, {"admin": "ann"}, "AmMrR"),
    "a group's grant is its members'": (ANN, {"mread": "staff"}, {}, "m"),
    "what guests may, users may": (ANN, {"mread": "_guest"}, {}, "m"),
    "a user is one of _users": (ANN, {"mread": "_users"}, {}, "m"),
    "a guest is not one of _users": (GUEST, {"mread": "_users", "rread": "_guest"}, {}, "r"),
    "_admin may do anything": (ADMIN, {"mread": "bob"}, {}, "AmMrR"),
    "so may _admins": (replace(ANN, identities=frozenset({"_admins"})), {"mread": "bob"}, {}, "AmMrR"),
}


@pytest.mark.parametrize(("principal", "own", "context", "expected"), RULES.values(), ids=RULES)
def test_rule(principal, own, context, expected):
    own, context = (Acl(**{name: [id] for name, id in rules.items()}) for rules in (own, context))
    entry = SimpleNamespace(context="1", id="1", acl=own, context_acl=context)
    assert rights(principal, entry) == {LETTERS[letter] for letter in expected}


def test_sql_agrees_with_the_decision_on_random_rules(tmp_path):
    chance = random.Random(34)
    with open_registry(tmp_path) as store, store.write() as tx:
        people = [users.create_user(tx, f"user{n}", None).id for n in range(5)]
        groups = [users.create_group(tx, f"group{n}") for n in range(2)]
        ids = [*people, *(group.id for group in groups), "_guest", "_users"]

        def some_rules():
            acl = Acl()
            for _ in range(chance.choice([0, 0, 1, 2, 4])):
                acl = acl.granting(chance.choice(PERMISSIONS), chance.choice(ids))
            return acl

        for context in [creating.create_context(tx, acl=some_rules()) for _ in range(8)]:
            for _ in range(8):
                creating.create(tx, context.id, acl=some_rules())
        lists.set_children(tx, reading.get(tx, PRINCIPALS, "_admins"), people[:1])
        outcomes = set()
        for _ in range(12):
            lists.set_children(tx, chance.choice(groups), chance.sample(people, 2))
            contexts = reading.where(tx, entries.c.context == CONTEXTS)
            for entry in chance.sample(contexts, 5) + chance.sample(reading.where(tx), 15):
                sharing.set_acl(tx, entry, some_rules())
            everything = reading.where(tx)
            for principal in [GUEST, *(users.principal_for(tx, id) for id in people)]:
                for right in Right:
                    decided = {entry.key for entry in everything if right in rights(principal, entry)}
                    filtered = tx.connection.scalars(select(entries.c.key).where(permitted(principal, right)))
                    assert set(filtered) == decided, (principal, right)
                    outcomes.add(len(decided))
                hits = query.search(tx.acting_as(principal), "*:*", limit=0).total
                assert hits == sum(Right.READ_METADATA in rights(principal, entry) for entry in everything)
            # Dumps and OAI-PMH go by this column.
            assert [entry.public for entry in everything] == [
                Right.READ_METADATA in rights(GUEST, entry) for entry in everything
            ]
        assert len(outcomes) > 30, "the cases are too much alike"
