"""A context's deleted entries: listing them, restoring one, and deleting one for good."""

from __future__ import annotations

from fastapi import Response

from registry_server.routes.entrystore.request import StoreRequest, done, json_answer
from registry_server.store.editing import trash
from registry_server.store.transaction import as_iso


def get(request: StoreRequest) -> Response:
    limit, offset = request.number("limit", 100, 1000), request.number("offset", 0)
    with request.read() as tx:
        found = trash.listed(tx, request.path["context"])
    return json_answer(
        [
            {
                "entryId": each.id,
                "title": each.title,
                "graphType": each.graph_type,
                "deleted": as_iso(each.deleted),
                "by": request.addresses.principal(each.deleted_by),
                "contents": each.contents,
            }
            for each in found[offset : offset + limit]
        ]
    )


def restore(request: StoreRequest) -> Response:
    entry = request.write(lambda tx: trash.restore(tx, request.path["context"], request.path["id"]))
    return json_answer({"entryId": entry.id}, entry, 201, location=entry.uri)


def purge(request: StoreRequest) -> Response:
    request.write(lambda tx: trash.purge(tx, request.path["context"], request.path["id"]))
    return done()
