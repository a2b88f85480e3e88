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


def get(call: StoreRequest) -> Response:
    with call.read() as tx:
        entry = call.entry(tx)
        if not entry.is_local:
            return transfers.see_other(entry.resource)
        if entry.holds(GraphType.NONE) and entry.resource_type is ResourceType.NAMED:
            described = document_about(entry, call.header("accept"))
            return transfers.see_other(described or entry.metadata_uri)
        tx.require(Right.READ_RESOURCE, entry)
        if entry.holds(GraphType.LIST):
            return _list(call, tx, entry)
        if entry.holds(GraphType.USER, GraphType.GROUP):
            return answer(principal_json(tx, entry), JSON, entry)
        if entry.holds(GraphType.STRING):
            return answer(reading.string(tx, entry), "text/plain", entry)
        if entry.holds(*HOLDS_GRAPH):
            packed = reading.packed_content(tx, entry) or EMPTY_GRAPH
            return graphs.packed_answer(call, packed, graphs.wanted(call), entry)
        if entry.holds(GraphType.NONE):
            return transfers.download(call, tx, entry)
    return transfers.see_other(entry.uri)


async def put(call: StoreRequest) -> Response:
    """Asynchronous, since a file is not to be read into memory as other bodies are."""
    entry = await run_in_threadpool(call.entry_for, Right.WRITE_RESOURCE)
    if entry.holds(GraphType.NONE):
        return await transfers.upload(call, entry)
    call.body = await transfers.whole_body(call)
    return done(await run_in_threadpool(_put, call, entry))


async def post(call: StoreRequest) -> Response:
    """Moves an entry into a list. Browsers send their files this way too."""
    if "moveEntry" not in call.query:
        return await put(call)
    return json_answer({"entryURI": await run_in_threadpool(call.write, lambda tx: _move(call, tx))})


def delete(call: StoreRequest) -> Response:
    entry = call.entry_for(Right.WRITE_RESOURCE)
    condition = call.condition(entry)
    if entry.holds(GraphType.LIST, GraphType.GROUP):
        return done(call.write(lambda tx: lists.set_children(tx, entry, [], condition=condition)))
    if entry.holds(GraphType.STRING, *HOLDS_GRAPH):
        nothing = "" if entry.holds(GraphType.STRING) else Graph()
        return done(call.write(lambda tx: writing.put_content(tx, entry, nothing, condition=condition)))
    return done(call.write(lambda tx: files.attach(tx, entry, None, condition=condition)))


def ids_in(content: Any) -> list[str]:
    if not isinstance(content, list) or not all(type(id) in (str, int) for id in content):
        raise BadRequestError('Send a JSON array of entry ids, such as ["1", "2"].')
    return [str(id) for id in content]


def _list(call: StoreRequest, tx: Transaction, entry: Entry) -> Response:
    ids, media_type = lists.child_ids(tx, entry), graphs.wanted(call, (JSON, *graphs.RDF_TYPES))
    if media_type == JSON:
        return json_answer(ids, entry)
    graph = Graph([(entry.resource, RDF.type, RDF.Seq)])
    for position, id in enumerate(ids, 1):
        graph.add(entry.resource, RDF[f"_{position}"], call.addresses.of(entry.context, "entry", id))
    return graphs.graph_answer(call, graph, media_type, entry)


def _put(call: StoreRequest, entry: Entry) -> Entry:
    condition = call.condition(entry)
    if entry.holds(GraphType.LIST, GraphType.GROUP):
        ids = ids_in(call.json())
        return call.write(lambda tx: lists.set_children(tx, entry, ids, condition=condition))
    if entry.holds(GraphType.USER):
        return _put_user(call, entry)
    content: str | Graph
    if entry.holds(GraphType.STRING):
        try:
            content = call.body.decode()
        except UnicodeDecodeError:
            content = decode(call.body, BODY, [])
    elif entry.holds(*HOLDS_GRAPH):
        content, _ = graphs.sent_graph(call, entry.resource, limits=call.services.settings.limits)
    else:
        raise NotApplicableError("This entry's resource is not kept here.")
    return call.write(lambda tx: writing.put_content(tx, entry, content, condition=condition))


def _put_user(call: StoreRequest, user: Entry) -> Entry:
    body = call.json_object()
    password = _new_password(call, user, body)
    custom = body.get("customProperties")
    if custom is not None and not (
        isinstance(custom, dict) and all(isinstance(v, str) for v in custom.values())
    ):
        raise BadRequestError('"customProperties" must be an object of strings.')
    if not isinstance(body.get("disabled", False), bool):
        raise BadRequestError('"disabled" must be true or false.')

    def change(tx: Transaction) -> Entry:
        entry = writing.opened(tx, user, Right.WRITE_RESOURCE, call.condition(user))
        if "name" in body:
            entry = names.rename(tx, entry, text_member(body, "name"))
        if password:
            entry = users.set_password(
                tx, entry, password, keep=sessions.digest(token_of(call.request) or "")
            )
        if "language" in body:
            entry = users.set_language(tx, entry, text_member(body, "language"))
        if "homecontext" in body:
            entry = users.set_home_context(tx, entry, text_member(body, "homecontext"))
        if "disabled" in body:
            entry = users.set_disabled(tx, entry, body["disabled"])
        return entry if custom is None else users.set_custom(tx, entry, custom)

    return call.write(change)


def _new_password(call: StoreRequest, user: Entry, body: dict[str, Any]) -> passwords.PasswordHash | None:
    if (password := text_member(body, "password")) is None:
        return None
    if call.principal.id == user.id:
        try:
            sessions.verify(call.services, user.name or "", text_member(body, "currentPassword") or "")
        except CredentialsError:
            raise ForbiddenError(
                'To change your password, give the one you have as "currentPassword".'
            ) from None
    return passwords.hash_password(password)


def _move(call: StoreRequest, tx: Transaction) -> str:
    def named(parameter: str) -> Entry:
        path = call.required(parameter)
        entry = reading.by_uri(tx, path) or reading.by_uri(tx, tx.addresses.store + path.lstrip("/"))
        if entry is None:
            raise BadRequestError(f"{parameter} does not name an entry here: {quoted(path)}")
        return entry

    moved = named("moveEntry")
    lists.move(tx, moved, named("fromList"), call.entry(tx))
    return moved.uri
