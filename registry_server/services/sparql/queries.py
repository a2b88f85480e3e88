"""Checking and answering one query. These functions run in the sandbox."""

from __future__ import annotations

import io
import re
import sys
from dataclasses import dataclass
from typing import Any, NamedTuple

import pyoxigraph as ox

from registry_server.errors import BadRequestError, NotAcceptableError
from vocab.limits import MEBIBYTE
from vocab.xml.converters.elements import xml_text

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
_ESCAPE = re.compile(r"\\(?:\\|u([0-9A-Fa-f]{4})|U([0-9A-Fa-f]{8}))")
#: These would end the string or the comment that they stand in.
_STAYING_ESCAPED = {'"': '\\"', "'": "\\'", "\\": "\\\\", "\n": "\\n", "\r": "\\r"}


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


def unescaped(query: str) -> str:
    r"""A query with its code points spelled out (SPARQL 1.1, section 19.2), which all parsers read alike.

    >>> print(unescaped(r'\u0041SK { FILTER("\u0022" != "\\u0041") }'))
    ASK { FILTER("\"" != "\\u0041") }
    """

    def character(escape: re.Match[str]) -> str:
        if not escape.lastindex:
            return escape[0]
        point = int(escape[escape.lastindex], 16)
        if point > sys.maxunicode or 0xD800 <= point <= 0xDFFF:
            raise BadRequestError(f"This is not a SPARQL query: {escape[0]} is no character.")
        return _STAYING_ESCAPED.get(chr(point), chr(point))

    return _ESCAPE.sub(character, query)


def check(question: SparqlRequest) -> Plan:
    """Refuse all but a valid query that calls no SERVICE, without touching any data.

    Finding a keyword takes a parser, and Oxigraph's does not show its tree. So the word is misspelled
    wherever it stands: in a name, IRI or string that changes nothing, but as a keyword it no longer parses.
    """
    if unescaped(question.query) != question.query:
        raise BadRequestError("This is not a SPARQL query: it has an escape inside another.")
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
    output = _LimitedBuffer()
    try:
        store, dataset = _dataset(ox.Store.read_only(folder), question, plan)
        result = store.query(question.query, base_iri=question.base, **dataset)
        if isinstance(result, ox.QueryTriples):
            result.serialize(output, GRAPH_FORMATS[plan.media_type])
        else:
            result.serialize(output, TABLE_FORMATS[plan.media_type])
    except (RuntimeError, SyntaxError, ValueError) as error:
        raise BadRequestError(f"This query cannot be answered: {error}") from None
    return response_of(plan.media_type, output.getvalue())


def response_of(media_type: str, body: bytes) -> SparqlResponse:
    """Oxigraph writes into XML even the characters that XML cannot hold, or that a parser would change."""
    if media_type.endswith("xml"):
        body = xml_text(body.decode()).replace("\r", "&#13;").encode()
    return SparqlResponse(media_type, body)


def parsed(question: SparqlRequest) -> tuple[Any, Any]:
    """rdflib's prologue and syntax tree of a query."""
    from rdflib.plugins.sparql.algebra import translatePrologue
    from rdflib.plugins.sparql.parser import parseQuery

    try:
        declarations, query = parseQuery(question.query)[:2]
    except Exception:
        raise BadRequestError("This query is nested too deeply, or goes beyond SPARQL 1.1.") from None
    return translatePrologue(declarations, question.base), query


def too_large() -> BadRequestError:
    return BadRequestError(f"The result is larger than {LARGEST_ANSWER // MEBIBYTE} MiB. Add a LIMIT.")


class _LimitedBuffer(io.BytesIO):
    def write(self, data: Any, /) -> int:
        if self.tell() > LARGEST_ANSWER:
            raise too_large()
        return super().write(data)


def _dataset(store: ox.Store, question: SparqlRequest, plan: Plan) -> tuple[ox.Store, dict[str, Any]]:
    """The store to ask, and the options that choose its graphs."""
    defaults, named = list(question.default_graphs), list(question.named_graphs)
    if not (defaults or named) and plan.names_dataset and question.query.lower().count("from") > 1:
        prologue, query = parsed(question)
        for clause in query.datasetClause or ():
            (named if clause.named else defaults).append(
                str(prologue.absolutize(clause.named or clause.default))
            )
    if not (defaults or named):
        return store, {}
    default_graphs, named_graphs = ([*map(ox.NamedNode, dict.fromkeys(each))] for each in (defaults, named))
    if len(default_graphs) < 2:
        return store, {"default_graph": default_graphs, "named_graphs": named_graphs}
    # Oxigraph would give a statement once for each of these graphs that has it.
    merged = ox.Store()
    for graph in default_graphs:
        merged.extend(ox.Quad(*quad.triple) for quad in store.quads_for_pattern(None, None, None, graph))
    for graph in named_graphs:
        merged.extend(store.quads_for_pattern(None, None, None, graph))
    return merged, {"default_graph": ox.DefaultGraph(), "named_graphs": named_graphs}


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
