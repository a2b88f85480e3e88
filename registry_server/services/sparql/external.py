"""The copy in another SPARQL 1.1 store. Its default graph must be the union of its named graphs."""

from __future__ import annotations

import json
import logging
import re
import secrets
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from itertools import groupby

import pyoxigraph as ox

from registry_server.errors import BadRequestError, UnavailableError
from registry_server.sandbox import EndedError, Sandbox
from registry_server.services.sparql import external_queries
from registry_server.services.sparql.protocol_client import QueryTimeoutError, RefusedError, SparqlClient
from registry_server.services.sparql.public_graphs import HAS_SET
from registry_server.services.sparql.queries import SparqlRequest, SparqlResponse
from registry_server.store.transaction import Store
from vocab.rdf.namespaces import XSD

_log = logging.getLogger(__name__)
#: The graph in which the store itself says how far it has got, so that an emptied or restored one is noticed.
_STATE = "<urn:scart:copy>"
_POSITION, _SITE, _TURN = "<urn:scart:position>", "<urn:scart:site>", "<urn:scart:turn>"
_EDITING_SECONDS = 120
_QUADS_AT_ONCE = 500
_GRAPHS_AT_ONCE = 200
_ROWS_AT_ONCE = 5000
_BEHIND = "The SPARQL copy could not be brought up to date. Try again shortly."
_REALS = {XSD.double, XSD.float, XSD.decimal}
_NUMERAL = re.compile(r"[+-]?[0-9.]+([eE][+-]?[0-9]+)?")


class ExternalReplica:
    def __init__(self, store: Store) -> None:
        self._store = store
        self._settings = store.settings
        self._queries = SparqlClient(self._settings.sparql)
        self._updates = SparqlClient(self._settings.sparql_update or self._settings.sparql)

    def position(self) -> str:
        # A commit that was cut short leaves two. The copy has reached both.
        return min(_noted(self._queries, _POSITION, self._settings.sparql_seconds), default="")

    @contextmanager
    def editing(self) -> Iterator[_Writer]:
        with self._store.database.alone("sparql"):
            try:
                yield _Writer(self._queries, self._updates, self._store.addresses.store)
            except RefusedError as refusal:
                self._updates.complain(f"refused an update: {refusal.said}")
                raise

    def ask(self, question: SparqlRequest) -> SparqlResponse:
        sandbox, seconds = self._store.shared(Sandbox), self._settings.sparql_seconds
        # Parsers disagree on whether a lone carriage return ends a comment, and all must read one query.
        question = replace(question, query=re.sub(r"\r(?!\n)", "\n", question.query))
        relay = sandbox.run(seconds, external_queries.check, question)
        form = {
            "query": f"BASE <{question.base}> {question.query}",
            "default-graph-uri": question.default_graphs,
            "named-graph-uri": question.named_graphs,
        }
        try:
            reply = self._queries.post(form, relay.accept, seconds)
        except RefusedError as refusal:
            raise BadRequestError(f"The SPARQL store refused this query: {refusal.said}") from None
        except QueryTimeoutError:
            raise EndedError(
                f"The work was ended because it went past the limit of {seconds:g} seconds."
            ) from None
        if reply.cut_at:
            raise BadRequestError(
                f"The result reaches the store's limit of {reply.cut_at} rows. Add a LIMIT."
            )
        return sandbox.run(seconds, external_queries.converted, relay, reply.body)


class _Writer:
    """Takes a turn, which it notes in the store. Each update does nothing unless that turn is still noted.

    The lock alone would not do. An update can be carried out after its sender has given up or lost the lock,
    and would bring back what the next editor has removed for being private.
    """

    def __init__(self, queries: SparqlClient, updates: SparqlClient, site: str) -> None:
        self._queries, self._updates, self._site = queries, updates, site
        self._turn = secrets.token_hex(8)
        self._in_turn = _note(_TURN, ox.Literal(self._turn))
        self._update(f"DELETE WHERE {{ {_note(_TURN, '?x')} }}", f"INSERT DATA {{ {self._in_turn} }}")
        self._check_turn()

    def clear(self) -> None:
        """Removes only our own graphs, those from under an earlier base URL included."""
        self._update(self._deleting(_note(_POSITION, "?x")))
        sites = {self._site, *_noted(self._queries, _SITE)}
        ours = " || ".join(f"STRSTARTS(STR(?x), {ox.Literal(site)})" for site in sites)
        some = f"SELECT DISTINCT ?x WHERE {{ GRAPH ?x {{ ?s ?p ?o }} FILTER({ours}) }} LIMIT {_ROWS_AT_ONCE}"
        while graphs := _select(self._queries, some):
            self.replace(graphs, [])
        self._set(_SITE, self._site)

    def sets_of(self, entry_uris: Sequence[str]) -> list[str]:
        names = " ".join(str(ox.NamedNode(uri)) for uri in entry_uris)
        links = f"VALUES ?e {{ {names} }} GRAPH ?e {{ ?e <{HAS_SET}> ?x }}"
        sets = f"SELECT DISTINCT ?x WHERE {{ {links} }} ORDER BY ?x"
        found: list[str] = []
        # A store may cut a result short without a word, so only an empty page is the last.
        while page := _select(
            self._queries, f"SELECT ?x WHERE {{ {{ {sets} }} }} LIMIT {_ROWS_AT_ONCE} OFFSET {len(found)}"
        ):
            found += page
        return found

    def replace(self, graphs: Sequence[str], quads: Sequence[ox.Quad]) -> None:
        for start in range(0, len(graphs), _GRAPHS_AT_ONCE):
            self._empty(graphs[start : start + _GRAPHS_AT_ONCE])
        for start in range(0, len(quads), _QUADS_AT_ONCE):
            self._add(quads[start : start + _QUADS_AT_ONCE])

    def commit(self, position: str) -> None:
        self._set(_POSITION, position)
        self._check_turn()

    def _empty(self, graphs: Sequence[str]) -> None:
        """Looks afterwards, since a store may fail to match a value of its own and so leave it in place."""
        among = f"VALUES ?x {{ {' '.join(str(ox.NamedNode(name)) for name in graphs)} }}"
        held = "GRAPH ?x { ?s ?p ?o }"
        self._update(self._deleting(held, before=among))
        if left := _select(self._queries, f"SELECT ?x WHERE {{ {among} {held} }} LIMIT 1"):
            self._check_turn()
            self._updates.complain(f"has not emptied <{left[0]}>. Until it is empty, no query is answered.")
            raise UnavailableError(_BEHIND)

    def _add(self, quads: Sequence[ox.Quad]) -> None:
        """One value that the store will not have, such as "many"^^xsd:integer, must not hold up the rest."""
        try:
            self._update(self._inserting(_blocks(quads)))
        except RefusedError as refusal:
            if len(quads) == 1:
                self._add_refused(quads[0], refusal)
            else:
                self._add(quads[: len(quads) // 2])
                self._add(quads[len(quads) // 2 :])

    def _add_refused(self, quad: ox.Quad, refusal: RefusedError) -> None:
        # This raises if the store refuses everything, as it does with a full disk.
        self._set(_SITE, self._site)
        value = ox.Literal(quad.object.value) if isinstance(quad.object, ox.Literal) else quad.object
        for attempt in (quad, ox.Quad(quad.subject, quad.predicate, value, quad.graph_name)):
            with suppress(RefusedError):
                return self._update(self._inserting(_blocks([attempt])))
        _log.warning("A statement of %s is left out of the SPARQL store: %s", quad.graph_name, refusal.said)
        return None

    def _set(self, predicate: str, text: str) -> None:
        value = ox.Literal(text)
        self._update(
            self._inserting(_note(predicate, value)),
            self._deleting(_note(predicate, "?x"), after=f"FILTER(STR(?x) != {value})"),
        )

    def _inserting(self, quads: str) -> str:
        return f"INSERT {{ {quads} }} WHERE {{ {self._in_turn} }}"

    def _deleting(self, pattern: str, before: str = "", after: str = "") -> str:
        return f"DELETE {{ {pattern} }} WHERE {{ {self._in_turn} {before} {pattern} {after} }}"

    def _update(self, *operations: str) -> None:
        self._updates.post({"update": " ;\n".join(operations)}, "*/*", _EDITING_SECONDS)

    def _check_turn(self) -> None:
        if _noted(self._queries, _TURN) != [self._turn]:
            self._updates.complain("does not show the last update. Do its two addresses lead to one store?")
            raise UnavailableError(_BEHIND)


def _note(predicate: str, value: object) -> str:
    return f"GRAPH {_STATE} {{ {_STATE} {predicate} {value} }}"


def _noted(remote: SparqlClient, predicate: str, seconds: float = _EDITING_SECONDS) -> list[str]:
    return _select(remote, f"SELECT ?x WHERE {{ {_note(predicate, '?x')} }}", seconds)


def _select(remote: SparqlClient, query: str, seconds: float = _EDITING_SECONDS) -> list[str]:
    try:
        body = remote.post({"query": query}, external_queries.JSON_RESULTS, seconds).body
        return [row["x"]["value"] for row in json.loads(body)["results"]["bindings"]]
    except RefusedError as refusal:
        remote.complain(f"refused a query: {refusal.said}")
        raise UnavailableError(str(refusal)) from None
    except (ValueError, KeyError, TypeError):
        remote.complain("does not answer with SPARQL results")
        raise UnavailableError("The address set for the SPARQL store does not answer as one.") from None


def _blocks(quads: Sequence[ox.Quad]) -> str:
    return " ".join(
        f"GRAPH {graph} {{ {' '.join(map(_statement, held))} }}"
        for graph, held in groupby(quads, lambda quad: quad.graph_name)
    )


def _statement(quad: ox.Quad) -> str:
    return f"{_spelled(quad.subject)} {quad.predicate} {_spelled(quad.object)} ."


def _spelled(term: object) -> str:
    if isinstance(term, ox.BlankNode):
        # One graph can take several requests, and a blank node holds for only one.
        return f"<urn:scart:blank:{term.value}>"
    if isinstance(term, ox.Literal) and term.datatype.value in _REALS and not _NUMERAL.fullmatch(term.value):
        # Virtuoso takes NaN, can never delete it, and damages its index by it.
        return str(ox.Literal(term.value))
    return str(term)
