"""Annotation sets, and the question of where a statement comes from."""

from __future__ import annotations

from typing import Any

from fastapi import Response

from registry_server.errors import BadRequestError
from registry_server.routes.entrystore import graphs
from registry_server.routes.entrystore.request import StoreRequest, done, json_answer
from registry_server.store.access import Right
from registry_server.store.editing import provenance
from registry_server.store.entries.model import Entry
from registry_server.store.transaction import Transaction, as_iso
from vocab.rdf.json_output import as_rdf_json
from vocab.rdf.terms import Literal, Term, typed


def get_all(call: StoreRequest) -> Response:
    with call.read() as tx:
        return json_answer([_as_json(call, each) for each in provenance.sets_of(tx, call.entry(tx))])


def get(call: StoreRequest) -> Response:
    with call.read() as tx:
        found = provenance.get(tx, call.entry(tx), call.path["name"])
    return graphs.graph_answer(call, found.graph, graphs.wanted(call))


def put(call: StoreRequest) -> Response:
    """With a name in the path this makes or replaces that set; without one it adds a set."""
    entry = call.entry_for(Right.WRITE_METADATA)
    with call.read() as tx:
        old = next(
            (each for each in provenance.sets_of(tx, entry) if each.name == call.path.get("name")), None
        )
    about = old.about if old and "about" not in call.query else _about(call, entry)
    # So <> is the set that is annotated.
    graph, _ = graphs.sent_graph(call, about or entry.resource)

    def store(tx: Transaction) -> str:
        return provenance.put(
            tx, entry, call.path.get("name") or provenance.new_name(tx, entry), graph, about=about
        )

    uri = call.write(store)
    return done() if old else json_answer({"uri": uri}, status=201, location=uri)


def delete(call: StoreRequest) -> Response:
    call.write(lambda tx: provenance.delete(tx, call.entry(tx), call.path["name"]))
    return done()


def find(call: StoreRequest) -> Response:
    statement = call.required("subject"), call.required("predicate"), _value(call)
    with call.read() as tx:
        holders = provenance.holders(tx, statement, call.number("limit", 100, 1000))
    return json_answer(
        [
            {
                "descriptionSet": holder.uri,
                "entry": holder.entry.uri,
                "annotationSets": [_as_json(call, each) for each in holder.annotations],
            }
            for holder in holders
        ]
    )


def _about(call: StoreRequest, entry: Entry) -> str | None:
    default = entry.metadata_uri if entry.has_metadata else entry.cached_uri
    return call.query.get("about", default) or None


def _value(call: StoreRequest) -> Term:
    if ("object" in call.query) == ("literal" in call.query):
        raise BadRequestError("Give the statement's value as object, for an IRI, or else as literal.")
    if "object" in call.query:
        return call.query["object"]
    if datatype := call.query.get("datatype"):
        return typed(call.query["literal"], datatype)
    return Literal(call.query["literal"], call.query.get("lang", ""))


def _as_json(call: StoreRequest, found: provenance.DescriptionSet) -> dict[str, Any]:
    return {
        "uri": found.uri,
        "about": found.about,
        "creator": call.addresses.principal(found.creator),
        "created": as_iso(found.created),
        "modified": as_iso(found.modified),
        "graph": as_rdf_json(found.graph),
    }
