"""Routes for annotation sets, and for the provenance of a statement."""

from __future__ import annotations

from typing import Any

from fastapi import Response

from registry_server.errors import BadRequestError
from registry_server.http.conditions import entity_tag
from registry_server.routes.entrystore import graphs
from registry_server.routes.entrystore.request import StoreRequest, done, json_answer
from registry_server.store.access import Right
from registry_server.store.editing import provenance
from registry_server.store.entries.model import Entry
from registry_server.store.transaction import Transaction, as_iso
from vocab.rdf.json_output import as_rdf_json
from vocab.rdf.terms import Literal, Term, typed


def get_all(request: StoreRequest) -> Response:
    with request.read() as tx:
        return json_answer([_as_json(request, each) for each in provenance.sets_of(tx, request.entry(tx))])


def get(request: StoreRequest) -> Response:
    with request.read() as tx:
        found = provenance.get(tx, request.entry(tx), request.path["name"])
    response = graphs.graph_answer(request, found.graph, graphs.wanted(request))
    response.headers["etag"] = entity_tag(found.modified, response)
    return response


def put(request: StoreRequest) -> Response:
    """With a name in the path this makes or replaces that set; without one it adds a set."""
    entry = request.entry_for(Right.WRITE_METADATA)
    with request.read() as tx:
        old = _named(request, tx, entry)
    about = old.about if old and "about" not in request.query else _about(request, entry)
    # So <> is the set that is annotated.
    graph, _ = graphs.sent_graph(request, about or entry.resource)

    def save(tx: Transaction) -> str:
        if "name" in request.path:
            held = _named(request, tx, entry)
            request.conditions.check_write(held and held.modified)
        return provenance.put(
            tx, entry, request.path.get("name") or provenance.new_name(tx, entry), graph, about=about
        )

    uri = request.write(save)
    return done() if old else json_answer({"uri": uri}, status=201, location=uri)


def delete(request: StoreRequest) -> Response:
    entry, name = request.entry_for(Right.WRITE_METADATA), request.path["name"]

    def remove(tx: Transaction) -> None:
        request.conditions.check_write(provenance.get(tx, entry, name).modified)
        provenance.delete(tx, entry, name)

    request.write(remove)
    return done()


def find(request: StoreRequest) -> Response:
    statement = request.required("subject"), request.required("predicate"), _value(request)
    with request.read() as tx:
        holders = provenance.holders(tx, statement, request.number("limit", 100, 1000))
    return json_answer(
        [
            {
                "descriptionSet": holder.uri,
                "entry": holder.entry.uri,
                "annotationSets": [_as_json(request, each) for each in holder.annotations],
            }
            for holder in holders
        ]
    )


def _named(request: StoreRequest, tx: Transaction, entry: Entry) -> provenance.DescriptionSet | None:
    return next(
        (each for each in provenance.sets_of(tx, entry) if each.name == request.path.get("name")), None
    )


def _about(request: StoreRequest, entry: Entry) -> str | None:
    default = entry.metadata_uri if entry.has_metadata else entry.cached_uri
    return request.query.get("about", default) or None


def _value(request: StoreRequest) -> Term:
    if ("object" in request.query) == ("literal" in request.query):
        raise BadRequestError("Give the statement's value as object, for an IRI, or else as literal.")
    if "object" in request.query:
        return request.query["object"]
    if datatype := request.query.get("datatype"):
        return typed(request.query["literal"], datatype)
    return Literal(request.query["literal"], request.query.get("lang", ""))


def _as_json(request: StoreRequest, found: provenance.DescriptionSet) -> dict[str, Any]:
    return {
        "uri": found.uri,
        "about": found.about,
        "creator": request.addresses.principal(found.creator),
        "created": as_iso(found.created),
        "modified": as_iso(found.modified),
        "graph": as_rdf_json(found.graph),
    }
