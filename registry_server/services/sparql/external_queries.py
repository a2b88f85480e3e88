"""What is checked before a query goes to an external store, and mended in its answer. Runs in the sandbox."""

from __future__ import annotations

import json
from collections.abc import Iterable, Iterator
from enum import Enum
from typing import Any, NamedTuple

import pyoxigraph as ox

from registry_server.errors import BadRequestError, UnavailableError
from registry_server.services.sparql import queries
from registry_server.services.sparql.queries import SparqlRequest, SparqlResponse
from vocab.rdf.namespaces import XSD

JSON_RESULTS, N_TRIPLES = "application/sparql-results+json", "application/n-triples"


_CASTS = {
    XSD[name] for name in ("boolean", "double", "float", "decimal", "integer", "date", "dateTime", "string")
}


class QueryForm(Enum):
    TABLE = "table"
    BOOLEAN = "boolean"
    GRAPH = "graph"


class ForwardedQuery(NamedTuple):
    form: QueryForm
    #: What the user is answered in.
    media_type: str

    @property
    def accept(self) -> str:
        """Stores differ in the formats that they have, so they are asked for two that all have."""
        return N_TRIPLES if self.form is QueryForm.GRAPH else JSON_RESULTS


def check(question: SparqlRequest) -> ForwardedQuery:
    """As `queries.check`, and refuse a store's own functions: some of Virtuoso's fetch pages or run SQL.

    Oxigraph refuses them too, but not in a branch that it can tell is never taken. So we ask rdflib.
    """
    media_type = queries.check(question).media_type
    prologue, query = queries.parsed(question)
    for name in _functions_in(query):
        if (iri := str(prologue.absolutize(name))) not in _CASTS:
            raise BadRequestError(f"This query cannot be answered: the function <{iri}> is not supported.")
    forms = {"SelectQuery": QueryForm.TABLE, "AskQuery": QueryForm.BOOLEAN}
    return ForwardedQuery(forms.get(query.name, QueryForm.GRAPH), media_type)


def converted(relay: ForwardedQuery, body: bytes) -> SparqlResponse:
    try:
        if relay.form is QueryForm.GRAPH:
            triples = ox.parse(body, ox.RdfFormat.N_TRIPLES, lenient=True)
            written = ox.serialize(triples, format=queries.GRAPH_FORMATS[relay.media_type])
        else:
            written = json.dumps(_standard(relay.form, json.loads(body)), ensure_ascii=False).encode()
            if (wanted := queries.TABLE_FORMATS[relay.media_type]) != ox.QueryResultsFormat.JSON:
                written = ox.parse_query_results(written, ox.QueryResultsFormat.JSON).serialize(format=wanted)
    except (SyntaxError, ValueError, KeyError, TypeError, OSError):
        raise UnavailableError("The SPARQL store's answer cannot be read.") from None
    assert written is not None
    return queries.response_of(relay.media_type, written)


def _functions_in(tree: Any) -> Iterator[Any]:
    from rdflib.plugins.sparql.parserutils import CompValue

    waiting = [tree]
    while waiting:
        node = waiting.pop()
        if isinstance(node, CompValue):
            parts = dict(node.items())
            if node.name == "Function":
                yield parts["iri"]
            waiting.extend(parts.values())
        elif isinstance(node, Iterable) and not isinstance(node, str):
            waiting.extend(node)


def _standard(form: QueryForm, results: dict[str, Any]) -> dict[str, Any]:
    """Virtuoso answers ASK with a table, and spells terms as a draft of the format did."""
    if form is QueryForm.BOOLEAN:
        found = results["boolean"] if "boolean" in results else bool(results["results"]["bindings"])
        return {"head": {}, "boolean": found}
    rows = results["results"]["bindings"]
    for term in (term for row in rows for term in row.values()):
        if term["type"] == "typed-literal":
            term["type"] = "literal"
        elif term["type"] == "bnode":
            term["value"] = "b" + term["value"].encode().hex()
    return {"head": {"vars": results["head"]["vars"]}, "results": {"bindings": rows}}
