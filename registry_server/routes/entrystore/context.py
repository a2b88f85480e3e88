"""A context: listing its entries, and creating one in it."""

from __future__ import annotations

from dataclasses import dataclass
from enum import StrEnum
from typing import Any, TypeVar

from fastapi import Response
from sqlalchemy import select

from registry_server.addresses import PRINCIPALS
from registry_server.database.tables.store import entries, tombstones
from registry_server.errors import BadRequestError, ForbiddenError
from registry_server.routes.entrystore import graphs
from registry_server.routes.entrystore.request import StoreRequest, json_answer, text_member, version_of
from registry_server.routes.entrystore.resource import ids_in
from registry_server.store import entry_information
from registry_server.store.access import Right
from registry_server.store.accounts import passwords, users
from registry_server.store.editing import creating, lists, names
from registry_server.store.entries import reading
from registry_server.store.entries.model import HOLDS_GRAPH, Entry, EntryType, GraphType, ResourceType
from registry_server.store.search import index_rows
from registry_server.store.transaction import Transaction
from vocab.rdf.graph import Graph
from vocab.rdf.terms import Literal, Term
from vocab.wording import listing, quoted

Kind = TypeVar("Kind", bound=StrEnum)
#: Stands for the new entry's id, wherever it is in the request.
_NEW_ID = "_newId"
_NAMED = (GraphType.CONTEXT, GraphType.USER, GraphType.GROUP)


@dataclass(frozen=True, slots=True)
class _CreationBody:
    """The body of a request to create, read before the write begins."""

    graphs: dict[str, Graph]
    resource: Any
    password: passwords.PasswordHash | None
    names_new_id: bool


def get(request: StoreRequest) -> Response:
    with request.read() as tx:
        home = reading.get_context(tx, request.path["context"])
        if name := request.query.get("entryname"):
            found = reading.by_name(
                tx, home.id, names.principal_name(name) if home.id == PRINCIPALS else name
            )
            return json_answer([found.id] if found and tx.may(Right.READ_METADATA, found) else [])
        tx.require(Right.ADMINISTER, home)
        table = tombstones if "deleted" in request.query else entries
        ids = tx.connection.scalars(select(table.c.id).filter_by(context=home.id).order_by(table.c.key))
        return json_answer(list(ids))


def post(request: StoreRequest) -> Response:
    entry_type = _kind(EntryType, request, "entrytype") or EntryType.LOCAL
    graph_type = _kind(GraphType, request, "graphtype")
    with request.read() as tx:
        home = reading.get_context(tx, request.path["context"])
        parent = _entry_in(tx, request, "list")
        tx.require(Right.WRITE_RESOURCE, parent or home)
    sent = _read_body(request, graph_type if entry_type is EntryType.LOCAL else None)
    entry = request.write(lambda tx: _create(tx, request, home.id, parent, entry_type, graph_type, sent))
    return _created(entry)


def post_group(request: StoreRequest) -> Response:
    if not request.principal.is_admin:
        raise ForbiddenError("Only an administrator may make a group with a home context.")
    name, context_id = request.query.get("name") or None, request.query.get("contextId") or None
    return _created(request.write(lambda tx: users.create_group_with_context(tx, name, context_id)))


def _created(entry: Entry) -> Response:
    response = json_answer({"entryId": entry.id}, status=201, location=entry.uri)
    response.headers.update(version_of(entry) | {"scart-conformance": entry.conformance})
    return response


def _read_body(request: StoreRequest, graph_type: GraphType | None) -> _CreationBody:
    body, settings = request.json_object(), request.store.settings
    found = {
        key: graphs.embedded_graph(body[key], key, settings.max_entry_triples)
        for key in ("metadata", "cached-external-metadata", "info")
        if body.get(key) is not None
    }
    resource, password = body.get("resource"), None
    if resource is not None and graph_type in HOLDS_GRAPH:
        found["resource"] = graphs.embedded_graph(resource, "resource", settings.max_triples)
    elif graph_type is GraphType.STRING:
        resource = text_member(body, "resource")
    elif resource is not None and graph_type is GraphType.LIST:
        resource = ids_in(resource)
    elif graph_type in _NAMED:
        resource = resource or {}
        if not isinstance(resource, dict):
            raise BadRequestError('"resource" must be a JSON object, such as {"name": …}.')
        if graph_type is GraphType.USER and (typed := text_member(resource, "password")):
            password = passwords.hash_password(typed)
    return _CreationBody(found, resource, password, _NEW_ID.encode() in request.body)


def _create(
    tx: Transaction,
    request: StoreRequest,
    context: str,
    parent: Entry | None,
    entry_type: EntryType,
    graph_type: GraphType | None,
    sent: _CreationBody,
) -> Entry:
    id = request.query.get("id") or creating.next_id(tx, context)
    found = {key: _with_id(graph, id) if sent.names_new_id else graph for key, graph in sent.graphs.items()}
    local, own = entry_type is EntryType.LOCAL, tx.addresses.of(context, "resource", id)
    resource = request.query.get("resource", "").replace(_NEW_ID, id) or None
    if local and resource == own:
        resource = None
    if sent.names_new_id and local:
        # The client spells the resource of a new context as it does that of any other entry.
        spelled = f"{tx.addresses.store}{context}/resource/{id}"
        found = {key: entry_information.renamed(graph, spelled, own) for key, graph in found.items()}
    given = entry_information.read(tx.addresses, found.get("info", Graph()), context, id, resource or own)
    graph_type = graph_type or (None if local else given.graph_type) or GraphType.NONE
    named = local and graph_type in _NAMED
    name = text_member(sent.resource, "name") if named else None
    if name and graph_type is GraphType.USER and reading.by_name(tx, PRINCIPALS, names.principal_name(name)):
        raise BadRequestError(f"The name {quoted(name)} is taken.")
    is_string = local and graph_type is GraphType.STRING and sent.resource
    is_thing = request.query.get("informationresource", "").lower() == "false"
    entry = creating.create(
        tx,
        context,
        id=id,
        entry_type=entry_type,
        graph_type=graph_type,
        resource_type=ResourceType.NAMED if is_thing else given.resource_type or ResourceType.INFORMATION,
        resource=resource,
        external=request.query.get("cached-external-metadata"),
        metadata=_with_template(tx, request, found.get("metadata"), resource or own),
        cached=found.get("cached-external-metadata"),
        content=sent.resource.replace(_NEW_ID, id) if is_string else found.get("resource"),
        info=given.custom,
        acl=given.acl,
        parent=parent,
        name=name,
        media_type=given.media_type,
        filename=given.filename,
        profiles=request.values("profile") or given.profiles,
        shape=request.query.get("shape") or given.shape,
        reason=request.query.get("reason", ""),
    )
    if entry.holds(GraphType.LIST) and sent.resource:
        entry = lists.set_children(tx, entry, sent.resource)
    if entry.context == PRINCIPALS and (
        home := text_member(sent.resource, "homecontext") or given.home_context
    ):
        place = tx.addresses.locate(home)
        entry = users.set_home_context(tx.elevated(), entry, place.id if place else home)
    if sent.password:
        entry = users.set_password(tx.elevated(), entry, sent.password)
    return entry


def _with_template(
    tx: Transaction, request: StoreRequest, metadata: Graph | None, resource: str
) -> Graph | None:
    if (template := _entry_in(tx, request, "template")) is None:
        return metadata
    copied = entry_information.renamed(reading.metadata(tx, template), template.resource, resource)
    for predicate in (*index_rows.TITLES, *index_rows.DESCRIPTIONS):
        copied.remove(resource, predicate)
    graph = (metadata or Graph()).copy()
    graph.merge(copied)
    return graph


def _entry_in(tx: Transaction, request: StoreRequest, parameter: str) -> Entry | None:
    if not (uri := request.query.get(parameter)):
        return None
    if (entry := reading.known_by_uri(tx, uri)) is None:
        raise BadRequestError(f"The {parameter} {quoted(uri)} is not an entry here.")
    return entry


def _kind(kinds: type[Kind], request: StoreRequest, parameter: str) -> Kind | None:
    by_name = {kind.lower(): kind for kind in kinds}
    name = request.query.get(parameter, "").lower()
    if name and name not in by_name:
        raise BadRequestError(f"{parameter} is {listing(by_name, 'or', 12)}, not {quoted(name)}.")
    return by_name.get(name)


def _with_id(graph: Graph, id: str) -> Graph:
    def term(value: Term) -> Term:
        if isinstance(value, Literal):
            return value._replace(text=value.text.replace(_NEW_ID, id))
        return value.replace(_NEW_ID, id)

    return Graph((s.replace(_NEW_ID, id), p.replace(_NEW_ID, id), term(o)) for s, p, o in graph)
