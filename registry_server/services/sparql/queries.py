"""Checking and answering one query. These functions run in the sandbox."""

from __future__ import annotations

import io
import re
from dataclasses import dataclass
from typing import Any, NamedTuple

import pyoxigraph as ox

from registry_server.errors import BadRequestError, NotAcceptableError
from vocab.limits import MEBIBYTE

LARGEST_ANSWER = 64 * MEBIBYTE
TABLE_FORMATS = {
    "application/sparql-results+json": ox.QueryResultsFormat.JSON,
    "application/sparql-results+xml": ox.QueryResultsFormat.XML,
    "application/json": ox.QueryResultsFormat.JSON,
    "application/xml": ox.QueryResultsFormat.XML,
    "text/csv": ox.QueryResultsFormat.CSV,
    "text/tab-separated-values": ox.QueryResultsFormat.TSV,
}
GRAPH_FORMATS = {
    "text/turtle": ox.RdfFormat.TURTLE,
    "application/rdf+xml": ox.RdfFormat.RDF_XML,
    "application/n-triples": ox.RdfFormat.N_TRIPLES,
    "application/ld+json": ox.RdfFormat.JSON_LD,
    "application/json": ox.RdfFormat.JSON_LD,
    "application/xml": ox.RdfFormat.RDF_XML,
}
NO_UPDATES = "This endpoint only answers queries. Change entries at their own URIs."

_UPDATE = re.compile(r"(?im)(^|[\s>;])(INSERT|DELETE|LOAD|CLEAR|DROP|CREATE|COPY|MOVE|ADD)\s*[\s{<]")
_ESCAPED_ASCII = re.compile(r"(?<!\\)\\(u00|U000000)[0-7][0-9A-Fa-f]")


@dataclass(frozen=True, slots=True, kw_only=True)
class SparqlRequest:
    query: str
    base: str
    #: The media type to answer in if the result is a table, and if it is a graph; None if none is accepted.
    table_type: str | None
    graph_type: str | None
    default_graphs: tuple[str, ...] = ()
    named_graphs: tuple[str, ...] = ()


class SparqlResponse(NamedTuple):
    media_type: str
    body: bytes


class Plan(NamedTuple):
    media_type: str
    #: Whether the query has FROM clauses.
    names_dataset: bool


def check(question: SparqlRequest) -> Plan:
    """Refuse all but a valid query that calls no SERVICE, without touching any data.

    Finding a keyword takes a parser, and Oxigraph's does not show its tree. So the word is misspelled
    wherever it stands: in a name, IRI or string that changes nothing, but as a keyword it no longer parses.
    """
    if _ESCAPED_ASCII.search(question.query):
        raise BadRequestError("Write ASCII characters as they are, not as \\u escapes.")
    harmless = _misspelled("service", question.query)
    try:
        result = ox.Store().query(harmless, base_iri=question.base)
    except SyntaxError as error:
        if re.search(r"(?i)(?<![\w?$:/#])service\s*(silent|[<?$]|[\w-]*:)", question.query):
            raise BadRequestError("SERVICE is not allowed: this endpoint calls no other.") from None
        cause = NO_UPDATES if _UPDATE.search(question.query) else f"This is not a SPARQL query: {error}"
        raise BadRequestError(cause[:500]) from None
    except (RuntimeError, ValueError) as error:
        raise BadRequestError(f"This query cannot be answered: {error}") from None
    is_graph = isinstance(result, ox.QueryTriples)
    if (media_type := question.graph_type if is_graph else question.table_type) is None:
        offered = ", ".join(GRAPH_FORMATS if is_graph else TABLE_FORMATS)
        raise NotAcceptableError(f"The result of this query comes as {offered}.")
    return Plan(media_type, _has_keyword("from", harmless, question.base))


def answer(folder: str, question: SparqlRequest) -> SparqlResponse:
    plan = check(question)
    dataset: dict[str, Any] = {} if plan.names_dataset else {"use_default_graph_as_union": True}
    output = _LimitedBuffer()
    try:
        if question.default_graphs or question.named_graphs:
            dataset = {
                "default_graph": [ox.NamedNode(name) for name in question.default_graphs],
                "named_graphs": [ox.NamedNode(name) for name in question.named_graphs],
            }
        result = ox.Store.read_only(folder).query(question.query, base_iri=question.base, **dataset)
        if isinstance(result, ox.QueryTriples):
            result.serialize(output, GRAPH_FORMATS[plan.media_type])
        else:
            result.serialize(output, TABLE_FORMATS[plan.media_type])
    except (RuntimeError, SyntaxError, ValueError) as error:
        raise BadRequestError(f"This query cannot be answered: {error}") from None
    return SparqlResponse(plan.media_type, output.getvalue())


def too_large() -> BadRequestError:
    return BadRequestError(f"The result is larger than {LARGEST_ANSWER // MEBIBYTE} MiB. Add a LIMIT.")


class _LimitedBuffer(io.BytesIO):
    def write(self, data: Any, /) -> int:
        if self.tell() > LARGEST_ANSWER:
            raise too_large()
        return super().write(data)


def _misspelled(keyword: str, query: str) -> str:
    return re.sub(f"(?i)({keyword[:-1]}){keyword[-1]}", lambda m: m[1] + "qQ"[m[0][-1].isupper()], query)


def _has_keyword(keyword: str, query: str, base: str) -> bool:
    if keyword not in query.lower():
        return False
    try:
        ox.Store().query(_misspelled(keyword, query), base_iri=base)
    except SyntaxError:
        return True
    return False
