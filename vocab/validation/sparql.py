"""Runs SHACL-SPARQL constraints, components and targets, for both engines.

rdflib evaluates the queries, since Oxigraph's store rewrites literals: `"7"^^xsd:int` becomes an integer.
"""

from __future__ import annotations

import operator
import re
import time
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from functools import lru_cache
from itertools import chain, product
from types import MethodType
from typing import Any

import rdflib
from rdflib.plugins.sparql import operators
from rdflib.plugins.sparql.evaluate import evalQuery
from rdflib.plugins.sparql.sparql import SPARQLError
from rdflib.store import Store
from rdflib.term import Identifier

from vocab.limits import TimeLimit
from vocab.model import Text
from vocab.model.embedded_terms import is_deactivated
from vocab.model.mapping import TRUE
from vocab.rdf.graph import Graph
from vocab.rdf.namespaces import SH
from vocab.rdf.patterns import Pattern, fault_in
from vocab.rdf.rdflib_bridge import from_rdflib_term, to_rdflib_term
from vocab.rdf.terms import Literal, Term, Triple, folded, is_iri, text_of
from vocab.rdf.xsd_order import compare
from vocab.shacl.queries import (
    SPARQL_LOCK,
    QueryError,
    arguments,
    parse_query,
    parts_of,
    target_query,
    validator_for,
)
from vocab.shacl.structure import shape_name
from vocab.validation.data import DataGraph
from vocab.validation.results import UNDECIDED, Check, EngineError, Fault
from vocab.wording import quoted

#: How long a query may take for one node.
SECONDS = 10.0
_ORDERS = {
    "<": operator.lt,
    "<=": operator.le,
    "=": operator.eq,
    "!=": operator.ne,
    ">=": operator.ge,
    ">": operator.gt,
}
_PLACEHOLDER = re.compile(r"\{[?$](\w+)\}")
_pattern = lru_cache(maxsize=256)(Pattern)

Solution = Mapping[str, Term]


class DataStore(Store):
    """Shows a `DataGraph` to rdflib, without a copy. Past the deadline it raises `TimeoutError`."""

    def __init__(self, data: DataGraph, seconds: float | None = None) -> None:
        super().__init__()
        self.data = data
        self._deadline = None if seconds is None else time.thread_time() + seconds

    def triples(self, triple_pattern: Any, context: Any = None) -> Iterator[Any]:
        for triple in self._matching(
            *(None if each is None else from_rdflib_term(each) for each in triple_pattern)
        ):
            if self._deadline and time.thread_time() > self._deadline:
                raise TimeoutError
            yield tuple(map(to_rdflib_term, triple)), iter(())

    def _matching(self, node: Any, predicate: Any, value: Term | None) -> Iterator[Triple]:
        data = self.data
        nodes: Iterable[Any]
        if node is not None:
            nodes = [node]
        elif predicate is None:
            nodes = dict.fromkeys(data.records.subjects() + data.background.subjects())
        elif value is None:
            nodes = dict.fromkeys(chain.from_iterable(data.holders(predicate).values()))
        else:
            nodes = data.holders(predicate).get(folded(value), ())
        for each in nodes:
            held = data.properties(each)
            for name in held if predicate is None else [predicate]:
                yield from ((each, name, found) for found in _same_as(value, held.get(name, ())))


def _same_as(value: Term | None, values: Collection[Term]) -> Collection[Term]:
    if value is None:
        return values
    if isinstance(value, Literal) and value.language:
        return [each for each in values if folded(each) == folded(value)]
    return [value] if value in values else []


class Query:
    """A query of the shapes graph, which compares and matches as every other constraint does."""

    def __init__(
        self, shapes: Graph, holder: Term, path: Term | None = None, *, is_target: bool = False
    ) -> None:
        self._query = parse_query(shapes, holder, path, binds_this=not is_target)
        self.is_ask = self._query.algebra.name == "AskQuery"
        # A target's query goes through all the records at once.
        self._limit = TimeLimit(SECONDS * (30 if is_target else 1))
        for part in parts_of(self._query.algebra):
            if part.name in _FUNCTIONS:
                part._evalfn = MethodType(_FUNCTIONS[part.name], part)

    def solutions(self, data: DataGraph, bindings: Solution) -> list[Solution]:
        """For ASK, one solution if the answer is no. It raises `QueryError` if there is no answer."""
        given = {name: to_rdflib_term(value) for name, value in bindings.items()}
        try:
            with SPARQL_LOCK, self._limit as seconds:
                answer = evalQuery(
                    rdflib.Graph(DataStore(data, seconds), "urn:scart:data"), self._query, given
                )
                if self.is_ask:
                    return [] if answer["askAnswer"] else [bindings]
                rows = [
                    {
                        str(name): from_rdflib_term(term)
                        for name, term in row.items()
                        if isinstance(term, Identifier)
                    }
                    for row in answer["bindings"]
                ]
        except TimeoutError:
            raise QueryError("ran past its time limit") from None
        except QueryError:
            raise
        except Exception as error:  # rdflib raises whatever Python does.
            raise QueryError(f"failed ({error})") from None
        return [{**bindings, **row} for row in rows]


def query_checks(
    shapes: Graph, shape: str, components: Sequence[str], languages: Sequence[str]
) -> Iterator[Check]:
    """The checks for a shape's `sh:sparql`, and for those of the profile's `components` that it uses."""
    path = shapes.value(shape, SH.path)

    def message(*holders: Term) -> str:
        texts = (
            Text(m for m in shapes.objects(each, SH.message) if isinstance(m, Literal)) for each in holders
        )
        return next(filter(None, (text.best(languages) for text in texts)), "")

    for holder in shapes.objects(shape, SH.sparql):
        if not is_deactivated(shapes, holder):
            query = Query(shapes, holder, path)
            yield _check(query, SH.SPARQLConstraintComponent, {}, message(holder, shape), path is None)
    for component in components:
        given, validator = arguments(shapes, component, shape), validator_for(shapes, component, shape)
        if given and validator:
            query, template = Query(shapes, validator, path), message(shape, validator, component)
            yield from (
                _check(query, component, each, template, path is None) for each in _combinations(given)
            )


def target_selector(shapes: Graph, target: Term) -> Callable[[DataGraph], list[Term]]:
    """Gives the nodes that an `sh:target` selects; none if it has no query."""
    holder = target_query(shapes, target)
    given = arguments(shapes, holder, target) if holder else None
    if holder is None or given is None:
        return lambda _: []
    query, runs = Query(shapes, holder, is_target=True), _combinations(given)

    def select(data: DataGraph) -> list[Term]:
        try:
            return [row["this"] for run in runs for row in query.solutions(data, run) if "this" in row]
        except QueryError as error:
            raise EngineError(f"The query for the target of {shape_name(shapes, target)} {error}.") from None

    return select


def _combinations(given: Mapping[str, Sequence[Term]]) -> list[Solution]:
    return [dict(zip(given, values, strict=True)) for values in product(*given.values())]


def _check(query: Query, component: str, given: Solution, template: str, is_node_shape: bool) -> Check:
    def fault(row: Solution) -> Fault:
        if row.get("failure") == TRUE:
            raise QueryError("reported a failure")
        message = _PLACEHOLDER.sub(lambda name: text_of(row.get(name[1], name[0])), template)
        path = row.get("path")
        value = row.get("value", row["this"] if is_node_shape else None)
        return Fault(component, value, text_of(row.get("message", message)), path if is_iri(path) else None)

    def check(data: DataGraph, node: Term, values: Collection[Term]) -> Sequence[Fault]:
        bound = {**given, "this": node}
        runs = [{**bound, "value": value} for value in values] if query.is_ask else [bound]
        try:
            rows = {frozenset(row.items()): row for run in runs for row in query.solutions(data, run)}
            return [fault(row) for row in rows.values()]
        except QueryError as error:
            name = f"the query for {quoted(template, 200)}" if template else "a query in the profile"
            return [Fault(UNDECIDED, None, f"could not be checked: {name} {error}.", is_aside=True)]

    return check


def _relation(expression: Any, context: Any) -> rdflib.Literal:
    sides = [expression.expr, expression.other]
    if expression.op in _ORDERS and all(isinstance(each, rdflib.Literal) for each in sides):
        one, other = (from_rdflib_term(each) for each in sides)
        if (order := compare(one, other)) is not None:
            return rdflib.Literal(_ORDERS[expression.op](order, 0))
        if expression.op not in ("=", "!="):
            raise SPARQLError("these values have no order")
    return operators.RelationalExpression(expression, context)


def _matcher(expression: Any) -> Pattern:
    pattern, flags = str(operators.string(expression.pattern)), str(expression.flags or "")
    if fault_in(pattern, flags):
        raise QueryError(f"has the faulty pattern {quoted(pattern)}")
    return _pattern(pattern, flags)


def _regex(expression: Any, _: Any) -> rdflib.Literal:
    try:
        return rdflib.Literal(_matcher(expression).matches(str(operators.string(expression.text))))
    except TimeoutError:
        raise QueryError(
            f"ran past its time limit on the pattern {quoted(expression.pattern, 200)}"
        ) from None


def _replace(expression: Any, _: Any) -> rdflib.Literal:
    text = operators.string(expression.arg)
    replaced = _matcher(expression).replace(str(text), str(operators.string(expression.replacement)))
    return rdflib.Literal(replaced, text.language, text.datatype)


_FUNCTIONS = {"RelationalExpression": _relation, "Builtin_REGEX": _regex, "Builtin_REPLACE": _replace}
