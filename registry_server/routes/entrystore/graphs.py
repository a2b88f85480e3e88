"""Graphs in and out of requests, in every syntax that we read."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import islice
from typing import Any
from urllib.parse import quote

from fastapi import Response

from registry_server.errors import BadRequestError, NotAcceptableError, TooLargeError
from registry_server.http.negotiation import best_match
from registry_server.routes.entrystore.request import BODY, JSON, StoreRequest, answer
from registry_server.store.entries.model import Entry
from vocab.errors import ScartError
from vocab.files import Source
from vocab.limits import Limits
from vocab.rdf.graph import Graph
from vocab.rdf.json_input import rdf_json_triples
from vocab.rdf.reading import read_rdf
from vocab.rdf.syntaxes import Syntax
from vocab.rdf.terms import Triple
from vocab.rdf.writing import write_rdf
from vocab.xml.converters import CONVERTERS, read_record, write_record

SYNTAXES = {
    Syntax.RDFXML.media_type: Syntax.RDFXML,
    JSON: Syntax.RDFJSON,
    **{syntax.media_type: syntax for syntax in Syntax},
    "text/n3": Syntax.TURTLE,
}
_RECORD_FORMATS = {converter.media_type: name for name, converter in CONVERTERS.items()}
RDF_TYPES = tuple(SYNTAXES)
METADATA_TYPES = (*RDF_TYPES, *_RECORD_FORMATS)
_LINE_BASED = (Syntax.TURTLE, Syntax.TRIG, Syntax.NTRIPLES, Syntax.NQUADS)
_MOST_NOTES = 10


def wanted(request: StoreRequest, offers: tuple[str, ...] = RDF_TYPES) -> str:
    media_type = best_match(format_parameter(request) or request.header("accept"), offers)
    if media_type is None:
        raise NotAcceptableError(f"This comes as {', '.join(offers)}.")
    return media_type


def format_parameter(request: StoreRequest) -> str:
    # A + that is not escaped arrives as a space.
    return request.query.get("format", "").replace(" ", "+")


def graph_answer(
    request: StoreRequest, triples: Iterable[Triple], media_type: str, entry: Entry | None = None
) -> Response:
    request.leave_event_loop()
    graph, notes = Graph(triples), list[str]()
    try:
        if entry is not None and media_type in _RECORD_FORMATS:
            body = write_record(_RECORD_FORMATS[media_type], graph, entry.resource, notes)
        else:
            body = write_rdf(graph, SYNTAXES[media_type])
    except ScartError as error:
        raise NotAcceptableError(f"{error} Ask for text/turtle instead.") from None
    return with_notes(answer(body, media_type, entry), notes)


def packed_answer(request: StoreRequest, packed: str, media_type: str, entry: Entry) -> Response:
    """What is stored is RDF/JSON already."""
    if SYNTAXES.get(media_type) is Syntax.RDFJSON:
        return answer(request.addresses.expand(packed), media_type, entry)
    request.leave_event_loop()
    return graph_answer(request, request.addresses.triples(packed), media_type, entry)


def sent_graph(
    request: StoreRequest, base: str, *, resource: str | None = None, limits: Limits | None = None
) -> tuple[Graph, list[str]]:
    """The graph in the body, and notes on it. With `resource`, LOM and Dublin Core XML are read too."""
    media_type = (
        (format_parameter(request) or request.header("content-type")).partition(";")[0].strip().lower()
    )
    # Plain JSON may be JSON-LD as well as RDF/JSON, so it is told by its content, as an unknown type is.
    syntax = None if media_type == JSON else SYNTAXES.get(media_type)
    if not request.body.strip() and syntax not in _LINE_BASED:
        raise BadRequestError("The request has no body. Send {} for an empty graph.")
    source = Source(BODY, request.body, base, media_type)
    if (
        resource is not None
        and syntax is None
        and media_type != JSON
        and (record := read_record(source, resource))
    ):
        return record.graph, list(record.notes)
    parsed = read_rdf(source, syntax, limits=limits or request.store.settings.entry_limits)
    return parsed.graph, parsed.notes


def embedded_graph(content: Any, key: str, limit: int) -> Graph:
    """The RDF/JSON that a JSON body holds under a key."""
    graph, triples = Graph(), rdf_json_triples(content, f'"{key}"')
    graph.merge(islice(triples, limit))
    if next(triples, None):
        raise TooLargeError(f'"{key}" has more than the limit of {limit:,} statements.')
    return graph


def with_notes(response: Response, notes: Sequence[str]) -> Response:
    for note in notes[:_MOST_NOTES]:
        response.headers.append("scart-note", quote(note[:300].strip(), safe=" !\"#$&'()*+,/:;<=>?@[]"))
    return response
