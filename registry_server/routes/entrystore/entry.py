"""An entry as a whole, its name and its relations."""

from __future__ import annotations

from functools import cache
from typing import Any

from fastapi import Response

from registry_server.addresses import CONTEXTS, PRINCIPALS, compact_json, rdf_json
from registry_server.errors import AccessError, BadRequestError, NotFoundError
from registry_server.routes.entrystore import graphs
from registry_server.routes.entrystore.request import (
    JSON,
    StoreRequest,
    answer,
    done,
    json_answer,
    text_member,
)
from registry_server.store import entry_information
from registry_server.store.access import Right, rights
from registry_server.store.accounts import users
from registry_server.store.editing import deleting, lists, names
from registry_server.store.entries import reading, relations
from registry_server.store.entries.model import EMPTY_GRAPH, HOLDS_GRAPH, Entry, GraphType
from registry_server.store.search import index_rows
from registry_server.store.transaction import Transaction
from vocab.wording import quoted

LARGEST_PAGE = 100
_LONGEST_SORTED = 500
_QUICK_RELATIONS = 200
_JSON_FIRST = (JSON, *graphs.RDF_TYPES)
_IMPLIED_BY = {Right.READ_METADATA: Right.WRITE_METADATA, Right.READ_RESOURCE: Right.WRITE_RESOURCE}


def get(request: StoreRequest) -> Response:
    whole = "includeAll" in request.query
    media_type = graphs.wanted(request, _JSON_FIRST if whole else graphs.RDF_TYPES)
    with request.read() as tx:
        try:
            entry = request.entry(tx)
        except AccessError:
            return _placeholder(request, tx, media_type)
        if media_type != JSON:
            return graphs.graph_answer(request, entry_information.statements(tx, entry), media_type, entry)
        mentions = relations.mentions(tx, entry, _QUICK_RELATIONS)
        if entry.graph_type is not GraphType.NONE or mentions == _QUICK_RELATIONS:
            request.leave_event_loop()
        members = members_of(tx, entry, whole=whole, mentioned=mentions > 0 or entry.context == CONTEXTS)
        if whole and entry.is_local and tx.may(Right.READ_RESOURCE, entry):
            members["resource"] = _resource(request, tx, entry)
    return answer(json_object(members), JSON, entry)


def _placeholder(request: StoreRequest, tx: Transaction, media_type: str) -> Response:
    """For a caller with no right to the entry, since EntryStore's client fails on a refusal here."""
    context, id = reading.get_context(tx, request.path["context"]).id, request.path["id"]
    info = entry_information.placeholder(tx.addresses, context, id)
    if media_type != JSON:
        return graphs.graph_answer(request, info, media_type)
    named = {"entryId": compact_json(id), "contextId": compact_json(context)}
    return answer(
        json_object(named | {"info": rdf_json(info), "relations": EMPTY_GRAPH, "rights": "[]"}), JSON
    )


def put(request: StoreRequest) -> Response:
    entry = request.entry_for(Right.ADMINISTER)
    graph, _ = graphs.sent_graph(request, entry.uri)
    recursive, condition = request.flag("applyACLtoChildren"), request.condition(entry)
    return done(
        request.write(
            lambda tx: entry_information.put(tx, entry, graph, recursive=recursive, condition=condition)
        )
    )


def delete(request: StoreRequest) -> Response:
    entry = request.entry_for(Right.ADMINISTER)
    recursive, condition = request.flag("recursive"), request.condition(entry)
    request.write(lambda tx: deleting.delete(tx, entry, recursive=recursive, condition=condition))
    return done()


def get_name(request: StoreRequest) -> Response:
    with request.read() as tx:
        entry = request.entry(tx)
        if entry.context == PRINCIPALS:
            tx.require(Right.READ_METADATA, entry)
    if entry.name is None:
        raise NotFoundError("This entry has no name.")
    return json_answer({"name": entry.name}, entry)


def put_name(request: StoreRequest) -> Response:
    body = request.json_object()
    if "name" not in body:
        raise BadRequestError('Send {"name": …}.')

    def rename(tx: Transaction) -> Entry:
        entry = request.entry(tx)
        renamed = names.rename(tx, entry, text_member(body, "name"))
        # After the right has been checked. A failure undoes the change.
        request.condition(entry, exists=entry.name is not None)
        return renamed

    return done(request.write(rename))


def get_relations(request: StoreRequest) -> Response:
    with request.read() as tx:
        found = entry_information.relation_statements(tx, request.entry(tx))
    return graphs.graph_answer(request, found, graphs.wanted(request))


def members_of(
    tx: Transaction, entry: Entry, *, whole: bool = True, mentioned: bool = True
) -> dict[str, str]:
    """The members of an entry's JSON object, each as JSON text, so that stored graphs need no parsing."""
    held = rights(tx.principal, entry)
    members = {
        "entryId": f'"{entry.id}"',
        "contextId": f'"{entry.context}"',
        "info": rdf_json(entry_information.statements(tx, entry)),
    }
    if entry.name and entry.context == CONTEXTS:
        members["name"] = members["alias"] = compact_json(entry.name)
    elif entry.name and Right.READ_METADATA in held:
        members["name"] = compact_json(entry.name)
    if not whole:
        return members
    if Right.READ_METADATA in held:
        if entry.has_metadata:
            members["metadata"] = tx.addresses.expand(entry.packed_metadata)
        if entry.has_cached:
            members["cached-external-metadata"] = tx.addresses.expand(reading.packed_cached(tx, entry))
        if entry.profile:
            members["conformance"] = f'"{entry.conformance}"'
    related = entry_information.relation_statements(tx, entry) if mentioned else []
    members["relations"] = rdf_json(related) if related else EMPTY_GRAPH
    members["rights"] = _rights_json(held)
    return members


def json_object(members: dict[str, str]) -> str:
    return "{" + ",".join([f'"{key}":{value}' for key, value in members.items()]) + "}"


def json_children(tx: Transaction, children: list[Entry]) -> str:
    return "[" + ",".join(json_object(members_of(tx, child)) for child in children) + "]"


def principal_json(tx: Transaction, entry: Entry) -> str:
    """The resource of a user or a group."""
    account = users.account(tx, entry)
    values: dict[str, Any] = {"name": entry.name, "homecontext": account.home_context}
    if entry.holds(GraphType.USER):
        values |= {"language": account.language, "disabled": account.disabled or None}
        values["customProperties"] = account.custom
    members = {key: compact_json(value) for key, value in values.items() if value is not None}
    if entry.holds(GraphType.GROUP):
        members["children"] = json_children(tx, lists.children(tx, entry))
    return json_object(members)


@cache
def _rights_json(held: frozenset[Right]) -> str:
    """Those that others imply are left out."""
    if Right.ADMINISTER in held:
        return compact_json([Right.ADMINISTER])
    return compact_json(sorted(right for right in held if _IMPLIED_BY.get(right) not in held))


def _resource(request: StoreRequest, tx: Transaction, entry: Entry) -> str:
    if entry.graph_type is GraphType.NONE:
        return f'{{"sha256":"{entry.digest}"}}' if entry.digest else "{}"
    if entry.graph_type is GraphType.LIST:
        return _list(request, tx, entry)
    if entry.graph_type in (GraphType.USER, GraphType.GROUP):
        return principal_json(tx, entry)
    if entry.graph_type is GraphType.STRING:
        return compact_json(reading.string(tx, entry))
    if entry.graph_type in HOLDS_GRAPH:
        return tx.addresses.expand(reading.packed_content(tx, entry) or EMPTY_GRAPH)
    return "{}"


def _list(request: StoreRequest, tx: Transaction, entry: Entry) -> str:
    ids = lists.child_ids(tx, entry)
    limit, offset = request.number("limit", 0, LARGEST_PAGE), request.number("offset", 0)
    if request.query.get("sort") and len(ids) <= _LONGEST_SORTED:
        page = _sorted(request, tx, lists.children(tx, entry))[offset : offset + limit if limit else None]
    else:
        page = lists.children(tx, entry, limit or None, offset)
    numbers = {"size": str(len(ids)), "limit": str(limit), "offset": str(offset)}
    return json_object({"children": json_children(tx, page), **numbers, "allUnsorted": compact_json(ids)})


def _sorted(request: StoreRequest, tx: Transaction, children: list[Entry]) -> list[Entry]:
    language, first = request.query.get("lang"), request.query.get("prio", "").lower()

    def title(child: Entry) -> str:
        # The place of an entry among others would tell of a title that the caller may not read.
        if not tx.may(Right.READ_METADATA, child):
            return ""
        return index_rows.fold(reading.title(tx, child, [language])) if language else child.sort_title

    keys: dict[str, Any] = {
        "title": title,
        "modified": lambda child: child.modified,
        "created": lambda child: child.created,
        "size": lambda child: child.size or 0,
    }
    if (sort := request.query["sort"]) not in keys:
        raise BadRequestError(f"A list is sorted by title, modified, created or size, not {quoted(sort)}.")
    children.sort(key=keys[sort], reverse=request.query.get("order") == "desc")
    return sorted(children, key=lambda child: child.graph_type.lower() != first)
