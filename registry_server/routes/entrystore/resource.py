"""An entry's resource: a file, list, string, graph, user or group."""

from __future__ import annotations

from typing import Any

from fastapi import Response
from starlette.concurrency import run_in_threadpool

from registry_server.errors import BadRequestError, CredentialsError, ForbiddenError, NotApplicableError
from registry_server.http.authentication import token_of
from registry_server.routes.entrystore import graphs, transfers
from registry_server.routes.entrystore.entry import principal_json
from registry_server.routes.entrystore.request import (
    BODY,
    JSON,
    StoreRequest,
    answer,
    done,
    json_answer,
    text_member,
)
from registry_server.routes.redirects import document_about
from registry_server.store.access import Right
from registry_server.store.accounts import passwords, sessions, users
from registry_server.store.editing import files, lists, names, writing
from registry_server.store.entries import reading
from registry_server.store.entries.model import EMPTY_GRAPH, HOLDS_GRAPH, Entry, GraphType, ResourceType
from registry_server.store.transaction import Transaction
from vocab.decoding import decode
from vocab.rdf.graph import Graph
from vocab.rdf.namespaces import RDF
from vocab.wording import quoted


def get(request: StoreRequest) -> Response:
    with request.read() as tx:
        entry = request.entry(tx)
        if not entry.is_local:
            return transfers.see_other(entry.resource)
        if entry.holds(GraphType.NONE) and entry.resource_type is ResourceType.NAMED:
            described = document_about(entry, request.header("accept"))
            return transfers.see_other(described or entry.metadata_uri)
        tx.require(Right.READ_RESOURCE, entry)
        if entry.holds(GraphType.LIST):
            return _list(request, tx, entry)
        if entry.holds(GraphType.USER, GraphType.GROUP):
            return answer(principal_json(tx, entry), JSON, entry)
        if entry.holds(GraphType.STRING):
            return answer(reading.string(tx, entry), "text/plain", entry)
        if entry.holds(*HOLDS_GRAPH):
            packed = reading.packed_content(tx, entry) or EMPTY_GRAPH
            return graphs.packed_answer(request, packed, graphs.wanted(request), entry)
        if entry.holds(GraphType.NONE):
            return transfers.download(request, tx, entry)
    return transfers.see_other(entry.uri)


async def put(request: StoreRequest) -> Response:
    """Asynchronous, since a file is not to be read into memory as other bodies are."""
    entry = await run_in_threadpool(request.entry_for, Right.WRITE_RESOURCE)
    if entry.holds(GraphType.NONE):
        return await transfers.upload(request, entry)
    request.body = await transfers.whole_body(request)
    return done(await run_in_threadpool(_put, request, entry))


async def post(request: StoreRequest) -> Response:
    """Moves an entry into a list. Browsers send their files this way too."""
    if "moveEntry" not in request.query:
        return await put(request)
    return json_answer({"entryURI": await run_in_threadpool(request.write, lambda tx: _move(request, tx))})


def delete(request: StoreRequest) -> Response:
    entry = request.entry_for(Right.WRITE_RESOURCE)
    condition = request.condition(entry)
    if entry.holds(GraphType.LIST, GraphType.GROUP):
        return done(request.write(lambda tx: lists.set_children(tx, entry, [], condition=condition)))
    if entry.holds(GraphType.STRING, *HOLDS_GRAPH):
        nothing = "" if entry.holds(GraphType.STRING) else Graph()
        return done(request.write(lambda tx: writing.put_content(tx, entry, nothing, condition=condition)))
    return done(request.write(lambda tx: files.attach(tx, entry, None, condition=condition)))


def ids_in(content: Any) -> list[str]:
    if not isinstance(content, list) or not all(type(id) in (str, int) for id in content):
        raise BadRequestError('Send a JSON array of entry ids, such as ["1", "2"].')
    return [str(id) for id in content]


def _list(request: StoreRequest, tx: Transaction, entry: Entry) -> Response:
    ids, media_type = lists.child_ids(tx, entry), graphs.wanted(request, (JSON, *graphs.RDF_TYPES))
    if media_type == JSON:
        return json_answer(ids, entry)
    graph = Graph([(entry.resource, RDF.type, RDF.Seq)])
    for position, id in enumerate(ids, 1):
        graph.add(entry.resource, RDF[f"_{position}"], request.addresses.of(entry.context, "entry", id))
    return graphs.graph_answer(request, graph, media_type, entry)


def _put(request: StoreRequest, entry: Entry) -> Entry:
    condition = request.condition(entry)
    if entry.holds(GraphType.LIST, GraphType.GROUP):
        ids = ids_in(request.json())
        return request.write(lambda tx: lists.set_children(tx, entry, ids, condition=condition))
    if entry.holds(GraphType.USER):
        return _put_user(request, entry)
    content: str | Graph
    if entry.holds(GraphType.STRING):
        try:
            content = request.body.decode()
        except UnicodeDecodeError:
            content = decode(request.body, BODY, [])
    elif entry.holds(*HOLDS_GRAPH):
        content, _ = graphs.sent_graph(request, entry.resource, limits=request.store.settings.limits)
    else:
        raise NotApplicableError("This entry's resource is not kept here.")
    return request.write(lambda tx: writing.put_content(tx, entry, content, condition=condition))


def _put_user(request: StoreRequest, user: Entry) -> Entry:
    body = request.json_object()
    password = _new_password(request, user, body)
    custom = body.get("customProperties")
    if custom is not None and not (
        isinstance(custom, dict) and all(isinstance(v, str) for v in custom.values())
    ):
        raise BadRequestError('"customProperties" must be an object of strings.')
    if not isinstance(body.get("disabled", False), bool):
        raise BadRequestError('"disabled" must be true or false.')

    def change(tx: Transaction) -> Entry:
        entry = writing.opened(tx, user, Right.WRITE_RESOURCE, request.condition(user))
        if "name" in body:
            entry = names.rename(tx, entry, text_member(body, "name"))
        if password:
            entry = users.set_password(tx, entry, password, keep=sessions.digest(token_of(request.raw) or ""))
        if "language" in body:
            entry = users.set_language(tx, entry, text_member(body, "language"))
        if "homecontext" in body:
            entry = users.set_home_context(tx, entry, text_member(body, "homecontext"))
        if "disabled" in body:
            entry = users.set_disabled(tx, entry, body["disabled"])
        return entry if custom is None else users.set_custom(tx, entry, custom)

    return request.write(change)


def _new_password(request: StoreRequest, user: Entry, body: dict[str, Any]) -> passwords.PasswordHash | None:
    if (password := text_member(body, "password")) is None:
        return None
    if request.principal.id == user.id:
        try:
            sessions.verify(request.store, user.name or "", text_member(body, "currentPassword") or "")
        except CredentialsError:
            raise ForbiddenError(
                'To change your password, give the one you have as "currentPassword".'
            ) from None
    return passwords.hash_password(password)


def _move(request: StoreRequest, tx: Transaction) -> str:
    def named(parameter: str) -> Entry:
        path = request.required(parameter)
        entry = reading.known_by_uri(tx, path) or reading.known_by_uri(
            tx, tx.addresses.store + path.lstrip("/")
        )
        if entry is None:
            raise BadRequestError(f"{parameter} does not name an entry here: {quoted(path)}")
        return entry

    moved = named("moveEntry")
    lists.move(tx, moved, named("fromList"), request.entry(tx))
    return moved.uri
