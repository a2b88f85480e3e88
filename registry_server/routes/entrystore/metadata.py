"""Local, cached and merged metadata, and the local metadata's revisions."""

from __future__ import annotations

from typing import Any

from fastapi import Response

from registry_server.errors import BadRequestError, NotApplicableError, NotFoundError
from registry_server.routes.entrystore import graphs
from registry_server.routes.entrystore.request import StoreRequest, done, json_answer, whole_number
from registry_server.store.access import Right
from registry_server.store.editing import history, writing
from registry_server.store.entries import reading
from registry_server.store.entries.model import Entry
from registry_server.store.transaction import Transaction, as_iso
from vocab.rdf.graph import Graph
from vocab.rdf.json_output import as_rdf_json

_UNSUPPORTED = ("recursive", "graphQuery")


def get_local(call: StoreRequest) -> Response:
    media_type = _wanted(call)
    with call.read() as tx:
        entry = call.entry(tx)
        tx.require(Right.READ_METADATA, entry)
        if not entry.has_metadata:
            raise NotFoundError("A Reference has no local metadata.")
        if "rev" in call.query:
            call.take_time()
            graph = history.revision(tx, entry, whole_number(call.query["rev"], "rev"))
            return graphs.graph_answer(call, graph, media_type, entry)
    if call.has_current(entry):
        return done(entry, 304)
    response = graphs.packed_answer(call, entry.packed_metadata, media_type, entry)
    if "download" in call.query:
        response.headers["content-disposition"] = "attachment"
    return response


def put_local(call: StoreRequest) -> Response:
    entry = call.entry_for(Right.WRITE_METADATA)
    if not entry.has_metadata:
        raise NotApplicableError("A Reference has no local metadata. Make it a LinkReference first.")
    graph, notes = _sent(call, entry, entry.metadata_uri)
    profiles = [profile for profile in call.values("profile") if profile] if "profile" in call.query else None
    options: dict[str, Any] = {
        "reason": call.query.get("reason", ""),
        "condition": call.condition(entry),
        "profiles": profiles,
        "shape": call.query.get("shape"),
    }
    return _saved(call.write(lambda tx: writing.put_metadata(tx, entry, graph, **options)), notes)


def get_cached(call: StoreRequest) -> Response:
    media_type = _wanted(call)
    with call.read() as tx:
        entry = call.entry(tx)
        packed = reading.packed_cached(tx, entry)
    if not entry.has_cached:
        raise NotFoundError(f"A {entry.entry_type} entry has no external metadata.")
    return graphs.packed_answer(call, packed, media_type, entry)


def put_cached(call: StoreRequest) -> Response:
    entry = call.entry_for(Right.WRITE_METADATA)
    graph, notes = _sent(call, entry, entry.cached_uri)
    condition = call.condition(entry)
    return _saved(call.write(lambda tx: writing.put_cached(tx, entry, graph, condition=condition)), notes)


def get_merged(call: StoreRequest) -> Response:
    with call.read() as tx:
        entry = call.entry(tx)
        graph = reading.merged(tx, entry)
    return graphs.graph_answer(call, graph, _wanted(call), entry)


def get_revisions(call: StoreRequest) -> Response:
    with call.read() as tx:
        entry = call.entry(tx)
        return json_answer([_revision(tx, entry, each) for each in history.revisions(tx, entry)], entry)


def get_revision(call: StoreRequest) -> Response:
    number = whole_number(call.path["number"], "A revision")
    with call.read() as tx:
        entry = call.entry(tx)
        added, removed = history.difference(tx, entry, number)
        revision = history.revisions(tx, entry, entry.revision - number + 1)[-1]
        return json_answer(
            _revision(tx, entry, revision) | {"added": as_rdf_json(added), "removed": as_rdf_json(removed)}
        )


def restore(call: StoreRequest) -> Response:
    number, entry = whole_number(call.path["number"], "A revision"), call.entry_for(Right.WRITE_METADATA)
    reason, condition = call.query.get("reason", ""), call.condition(entry)
    return _saved(
        call.write(lambda tx: history.restore(tx, entry, number, reason=reason, condition=condition)), []
    )


def _wanted(call: StoreRequest) -> str:
    for name in _UNSUPPORTED:
        if name in call.query:
            raise BadRequestError(f"The parameter {name} is not supported. Use SPARQL instead.")
    return graphs.wanted(call, graphs.METADATA_TYPES)


def _sent(call: StoreRequest, entry: Entry, base: str) -> tuple[Graph, list[str]]:
    if call.request.method == "DELETE":
        return Graph(), []
    return graphs.sent_graph(call, base, resource=entry.resource)


def _saved(entry: Entry, notes: list[str]) -> Response:
    response = done(entry)
    response.headers["scart-conformance"] = entry.conformance
    return graphs.with_notes(response, notes)


def _revision(tx: Transaction, entry: Entry, revision: history.Revision) -> dict[str, Any]:
    return {
        "revision": revision.number,
        "uri": f"{entry.metadata_uri}?rev={revision.number}",
        "time": as_iso(revision.at),
        "by": tx.addresses.principal(revision.principal),
        "reason": revision.reason,
    }
