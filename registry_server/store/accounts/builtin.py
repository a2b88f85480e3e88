"""The entries that every store has."""

from __future__ import annotations

from dataclasses import replace

from registry_server.addresses import CONTEXTS, PRINCIPALS
from registry_server.store.access import ADMIN_ID, ADMINS_ID, GUEST_ID, USERS_ID, Acl
from registry_server.store.editing import creating, writing
from registry_server.store.entries import reading
from registry_server.store.entries.model import GraphType
from registry_server.store.transaction import Store
from vocab.rdf.graph import Graph
from vocab.rdf.namespaces import FOAF
from vocab.rdf.terms import Literal

_PRINCIPALS = (
    (GUEST_ID, GraphType.USER, "guest", "Everyone"),
    (ADMIN_ID, GraphType.USER, "admin", "Administrator"),
    (USERS_ID, GraphType.GROUP, "users", "All signed-in users"),
    (ADMINS_ID, GraphType.GROUP, "admins", "Administrators"),
)


def ensure_builtins(store: Store) -> None:
    with store.read() as tx:
        if reading.find(tx, CONTEXTS, CONTEXTS):
            return
    with store.write() as tx:
        if reading.find(tx, CONTEXTS, CONTEXTS):
            return
        for id in (CONTEXTS, PRINCIPALS):
            creating.add(tx, creating.blank(tx, CONTEXTS, id, GraphType.SYSTEM_CONTEXT), Graph())
        for id, graph_type, name, title in _PRINCIPALS:
            entry = creating.blank(tx, PRINCIPALS, id, graph_type)
            described = Graph([(entry.resource, FOAF.name, Literal(title))])
            entry = replace(entry, name=name, acl=Acl(mread=[GUEST_ID]), public=True, ever_public=True)
            entry = replace(entry, packed_metadata=tx.addresses.pack(described), revision=1)
            writing.add_revision(tx, creating.add(tx, entry, described), "")
