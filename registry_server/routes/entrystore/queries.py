"""Search, look-up by resource, and the SPARQL protocol (https://www.w3.org/TR/sparql11-protocol/)."""

from __future__ import annotations

import re

from fastapi import Response

from registry_server.addresses import compact_json
from registry_server.errors import BadRequestError, NotFoundError
from registry_server.http.negotiation import best_match
from registry_server.routes.entrystore import graphs
from registry_server.routes.entrystore.entry import LARGEST_PAGE, json_children, json_object
from registry_server.routes.entrystore.request import BODY, JSON, StoreRequest, answer
from registry_server.services.sparql import queries
from registry_server.services.sparql.replication import Endpoints
from registry_server.store.entries import reading
from registry_server.store.search import query as search_query
from registry_server.store.search.field_types import Condition
from registry_server.store.transaction import Transaction
from vocab.decoding import decode
from vocab.wording import quoted

_MOST_FACETS, _MOST_FACET_VALUES, _MOST_FILTERS = 20, 1000, 10
_LONGEST_SPARQL = 1_000_000
_OUTPUTS = {
    "json": "application/sparql-results+json",
    "xml": "application/sparql-results+xml",
    "csv": "text/csv",
}
_SCOPES = {"all": reading.merged, "local": reading.metadata, "external": reading.cached}


def search(request: StoreRequest) -> Response:
    if request.query.get("type", "solr").lower() != "solr":
        raise BadRequestError("The type of a search is solr. SPARQL has an endpoint of its own.")
    for name in ("facetMatches", "syndication"):
        if name in request.query:
            raise BadRequestError(f"The parameter {name} is not supported.")
    query = request.required("query")
    limit, offset = request.number("limit", 50, LARGEST_PAGE), request.number("offset", 0)
    with request.read() as tx, tx.within(request.store.settings.search_seconds):
        filters, sort = _listed(request, "filterQuery", _MOST_FILTERS), request.query.get("sort", "")
        results = search_query.search(tx, query, filters=filters, limit=limit, offset=offset, sort=sort)
        facets = [
            _facet(request, tx, name, search_query.query_condition(tx, query, *filters))
            for name in _listed(request, "facetFields", _MOST_FACETS)
        ]
        members = {
            "resource": json_object({"children": json_children(tx, results.entries)}),
            "results": str(results.total),
            "limit": str(limit),
            "offset": str(offset),
            "facetFields": compact_json(facets),
        }
    return answer(json_object(members), JSON)


def lookup(request: StoreRequest) -> Response:
    uri, scope = request.required("uri"), request.query.get("scope", "all")
    if scope not in _SCOPES:
        raise BadRequestError(f"The scope is all, local or external, not {quoted(scope)}.")
    with request.read() as tx:
        context = reading.get_context(tx, request.path["context"]).id if "context" in request.path else None
        if not (found := reading.by_resource(tx, uri, context)):
            raise NotFoundError(f"No entry that you may read describes {quoted(uri)}.")
        graph = _SCOPES[scope](tx, found[0])
    return graphs.graph_answer(request, graph, graphs.wanted(request, graphs.METADATA_TYPES), found[0])


def sparql(request: StoreRequest) -> Response:
    media_type = request.header("content-type").partition(";")[0].strip().lower()
    if request.raw.method == "POST" and media_type == "application/sparql-query":
        request.query["query"] = decode(request.body, BODY, [])
    elif request.raw.method == "POST":
        request.take_form()
    if "update" in request.query or media_type == "application/sparql-update":
        raise BadRequestError(queries.NO_UPDATES)
    if len(query := request.required("query")) > _LONGEST_SPARQL:
        raise BadRequestError(f"A query has at most {_LONGEST_SPARQL:,} characters.")
    short = request.query.get("output") or request.query.get("format", "")
    accept = _OUTPUTS.get(short) or graphs.format_parameter(request) or request.header("accept")
    question = queries.SparqlRequest(
        query=query,
        base=request.addresses.store,
        table_type=best_match(accept, tuple(queries.TABLE_FORMATS)),
        graph_type=best_match(accept, tuple(queries.GRAPH_FORMATS)),
        default_graphs=tuple(request.values("default-graph-uri")),
        named_graphs=tuple(request.values("named-graph-uri")),
    )
    endpoints = request.store.shared(Endpoints)
    with request.store.read() as tx:
        follower = (
            endpoints.of_context(tx, request.path["context"])
            if "context" in request.path
            else endpoints.whole
        )
    result = follower.ask(question)
    response = answer(result.body, result.media_type)
    # The answer is the same for everyone, so any page may read it.
    response.headers["access-control-allow-origin"] = "*"
    return response


def _listed(request: StoreRequest, name: str, most: int) -> list[str]:
    parts = [
        part.strip()
        for value in request.values(name)
        for part in re.split(r"(?<!\\),", value)
        if part.strip()
    ]
    if len(parts) > most:
        raise BadRequestError(f"{name} takes at most {most} values.")
    return parts


def _facet(request: StoreRequest, tx: Transaction, name: str, hits: Condition) -> dict[str, object]:
    unlimited = request.query.get("facetLimit") == "-1"
    limit = _MOST_FACET_VALUES if unlimited else request.number("facetLimit", 100, _MOST_FACET_VALUES)
    least, missing = request.number("facetMinCount", 1), request.flag("facetMissing")
    counts = search_query.facet(tx, name, hits, limit=limit, least=least, missing=missing)
    values = [{"name": value, "count": number} for value, number in counts]
    return {"name": name, "valueCount": len(values), "values": values}
