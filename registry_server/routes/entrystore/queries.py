"""Search, look-up by resource, and the SPARQL protocol (https://www.w3.org/TR/sparql11-protocol/)."""

from __future__ import annotations

import re

from fastapi import Response

from registry_server.addresses import compact_json
from registry_server.errors import BadRequestError, NotFoundError
from registry_server.http import errors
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
from vocab.errors import ScartError
from vocab.wording import quoted

_MOST_FACETS, _MOST_FACET_VALUES, _MOST_FILTERS = 20, 1000, 10
_LONGEST_SPARQL = 1_000_000
#: The short names that clients give as `format` or `output`, and the types that each may mean.
_OUTPUTS = {
    "json": "application/sparql-results+json, application/ld+json",
    "xml": "application/sparql-results+xml, application/rdf+xml",
    "csv": "text/csv",
    "tsv": "text/tab-separated-values",
    **dict.fromkeys(("turtle", "ttl", "n3"), "text/turtle"),
    **dict.fromkeys(("rdf", "rdf+xml"), "application/rdf+xml"),
    **dict.fromkeys(("json-ld", "jsonld"), "application/ld+json"),
    **dict.fromkeys(("nt", "ntriples"), "application/n-triples"),
}
#: The answer is the same for everyone, so any page may read it.
_ANY_ORIGIN = {"access-control-allow-origin": "*"}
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
        most = request.number("maxResults", 0) or None
        results = search_query.search(
            tx, query, filters=filters, limit=limit, offset=offset, sort=sort, most=most
        )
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
    try:
        response = _answer_query(request)
    except ScartError as error:
        response = errors.answer(request.raw, error)
    response.headers.update(_ANY_ORIGIN)
    return response


def preflight(request: StoreRequest) -> Response:
    """A browser asks this before a page may post `application/sparql-query`."""
    allowed = {"access-control-allow-methods": "GET, POST", "access-control-allow-headers": "*"}
    return Response(None, 204, _ANY_ORIGIN | allowed | {"access-control-max-age": "86400"})


def _answer_query(request: StoreRequest) -> Response:
    media_type = request.header("content-type").partition(";")[0].strip().lower()
    if request.raw.method == "POST" and media_type == "application/sparql-query":
        request.query["query"] = decode(request.body, BODY, [])
    elif request.raw.method == "POST":
        request.take_form()
    if "update" in request.query or media_type == "application/sparql-update":
        raise BadRequestError(queries.NO_UPDATES)
    if len(request.values("query")) > 1:
        raise BadRequestError("A request has one query, and this has several.")
    if len(query := request.required("query")) > _LONGEST_SPARQL:
        raise BadRequestError(f"A query has at most {_LONGEST_SPARQL:,} characters.")
    question = queries.SparqlRequest(
        query=queries.unescaped(query),
        base=request.addresses.store,
        table_type=_result_type(request, tuple(queries.TABLE_FORMATS)),
        graph_type=_result_type(request, tuple(queries.GRAPH_FORMATS)),
        default_graphs=tuple(dict.fromkeys(filter(None, request.values("default-graph-uri")))),
        named_graphs=tuple(dict.fromkeys(filter(None, request.values("named-graph-uri")))),
    )
    endpoints = request.store.shared(Endpoints)
    with request.store.read() as tx:
        follower = (
            endpoints.of_context(tx, request.path["context"])
            if "context" in request.path
            else endpoints.whole
        )
    result = follower.ask(question)
    return answer(result.body, result.media_type)


def _result_type(request: StoreRequest, offers: tuple[str, ...]) -> str | None:
    """A short name that does not fit this form of query gives way to `Accept`."""
    named = graphs.format_parameter(request)
    short = _OUTPUTS.get(request.query.get("output", "").lower()) or _OUTPUTS.get(named.lower())
    accept = named if "/" in named else request.header("accept")
    return (short and best_match(short, offers)) or best_match(accept, offers)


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
