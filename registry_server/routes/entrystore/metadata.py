"""Local, cached and merged metadata, and the local metadata's revisions."""

from __future__ import annotations

from typing import Any

from fastapi import Response

from registry_server.errors import BadRequestError, NotApplicableError, NotFoundError
from registry_server.routes.entrystore import graphs
from registry_server.routes.entrystore.request import (
    JSON,
    StoreRequest,
    done,
    json_answer,
    version_of,
    whole_number,
)
from registry_server.store.access import Right
from registry_server.store.editing import history, writing
from registry_server.store.entries import reading
from registry_server.store.entries.model import Entry
from registry_server.store.transaction import Transaction, as_iso
from vocab.rdf.graph import Graph
from vocab.rdf.json_output import as_rdf_json

_UNSUPPORTED = ("recursive", "graphQuery")


def get_local(request: StoreRequest) -> Response:
    media_type = _wanted(request)
    with request.read() as tx:
        entry = request.entry(tx)
        tx.require(Right.READ_METADATA, entry)
        if not entry.has_metadata:
            raise NotFoundError("A Reference has no local metadata.")
        if "rev" in request.query:
            request.leave_event_loop()
            graph = history.revision(tx, entry, whole_number(request.query["rev"], "rev"))
            return graphs.graph_answer(request, graph, media_type, entry)
    response = graphs.packed_answer(request, entry.packed_metadata, media_type, entry)
    if media_type == JSON:
        # As EntryStore does, and as the answer to a write has it.
        response.headers.update(version_of(entry))
    if "download" in request.query:
        response.headers["content-disposition"] = "attachment"
    return response


def put_local(request: StoreRequest) -> Response:
    entry = request.entry_for(Right.WRITE_METADATA)
    if not entry.has_metadata:
        raise NotApplicableError("A Reference has no local metadata. Make it a LinkReference first.")
    graph, notes = _sent(request, entry, entry.metadata_uri)
    profiles = (
        [profile for profile in request.values("profile") if profile] if "profile" in request.query else None
    )
    options: dict[str, Any] = {
        "reason": request.query.get("reason", ""),
        "condition": request.condition(entry),
        "profiles": profiles,
        "shape": request.query.get("shape"),
    }
    if profiles is None:
        with request.read() as tx:
            options["rehearsal"] = writing.rehearse(tx, entry, graph)
    return _saved(request.write(lambda tx: writing.put_metadata(tx, entry, graph, **options)), notes)


def get_cached(request: StoreRequest) -> Response:
    media_type = _wanted(request)
    with request.read() as tx:
        entry = request.entry(tx)
        packed = reading.packed_cached(tx, entry)
    if not entry.has_cached:
        raise NotFoundError(f"A {entry.entry_type} entry has no external metadata.")
    return graphs.packed_answer(request, packed, media_type, entry)


def put_cached(request: StoreRequest) -> Response:
    entry = request.entry_for(Right.WRITE_METADATA)
    graph, notes = _sent(request, entry, entry.cached_uri)
    condition = request.condition(entry)
    return _saved(request.write(lambda tx: writing.put_cached(tx, entry, graph, condition=condition)), notes)


def get_merged(request: StoreRequest) -> Response:
    with request.read() as tx:
        entry = request.entry(tx)
        graph = reading.merged(tx, entry)
    return graphs.graph_answer(request, graph, _wanted(request), entry)


def get_revisions(request: StoreRequest) -> Response:
    with request.read() as tx:
        entry = request.entry(tx)
        return json_answer([_revision(tx, entry, each) for each in history.revisions(tx, entry)], entry)


def get_revision(request: StoreRequest) -> Response:
    number = whole_number(request.path["number"], "A revision")
    with request.read() as tx:
        entry = request.entry(tx)
        added, removed = history.difference(tx, entry, number)
        revision = history.revisions(tx, entry, entry.revision - number + 1)[-1]
        return json_answer(
            _revision(tx, entry, revision) | {"added": as_rdf_json(added), "removed": as_rdf_json(removed)}
        )


def restore(request: StoreRequest) -> Response:
    number, entry = (
        whole_number(request.path["number"], "A revision"),
        request.entry_for(Right.WRITE_METADATA),
    )
    reason, condition = request.query.get("reason", ""), request.condition(entry)
    return _saved(
        request.write(lambda tx: history.restore(tx, entry, number, reason=reason, condition=condition)), []
    )


def _wanted(request: StoreRequest) -> str:
    for name in _UNSUPPORTED:
        if name in request.query:
            raise BadRequestError(f"The parameter {name} is not supported. Use SPARQL instead.")
    return graphs.wanted(request, graphs.METADATA_TYPES)


def _sent(request: StoreRequest, entry: Entry, base: str) -> tuple[Graph, list[str]]:
    if request.raw.method == "DELETE":
        return Graph(), []
    return graphs.sent_graph(request, base, resource=entry.resource)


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
