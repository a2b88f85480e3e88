"""The SPARQL queries of a shapes graph (https://www.w3.org/TR/shacl/#sparql-constraints), parsed.

rdflib is imported only where there is a query.
"""

from __future__ import annotations

import re
import threading
from collections.abc import Iterable, Iterator, Mapping
from functools import lru_cache, partial
from typing import TYPE_CHECKING, Any

from vocab.errors import ScartError
from vocab.rdf.graph import Graph
from vocab.rdf.namespaces import OWL, RDF, RDFS, SH, XSD, compact
from vocab.rdf.patterns import fault_in
from vocab.rdf.terms import Term, is_iri, split_iri, text_of
from vocab.shacl.structure import PATH_OPERATORS, QUERIES, VALIDATORS
from vocab.wording import quoted

if TYPE_CHECKING:
    from rdflib.plugins.sparql.sparql import Query

#: rdflib's parser and its expressions keep state while they work.
SPARQL_LOCK = threading.RLock()
# Other validators know these without a declaration, and published profiles rely on that.
_KNOWN_PREFIXES = {"rdf": str(RDF), "rdfs": str(RDFS), "xsd": str(XSD), "owl": str(OWL), "sh": str(SH)}
_PATH_FORMS = dict(zip(PATH_OPERATORS, ("^({})", "({})*", "({})+", "({})?"), strict=True))
#: rdflib's parser can take a second for each 10,000 characters, and cannot be interrupted.
_LONGEST_QUERY = 50_000
_REFUSED = {
    "ServiceGraphPattern": "may call another service",
    "DatasetClause": "may call another service",
    "GraphGraphPattern": "looks into a named graph, and records have none",
}
#: https://www.w3.org/TR/shacl/#pre-binding
_REFUSED_WITH_BINDINGS = {
    "MinusGraphPattern": "has MINUS, which SHACL forbids; FILTER NOT EXISTS is allowed",
    "InlineData": "has VALUES, which SHACL forbids; FILTER with IN is allowed",
    "ValuesClause": "has VALUES, which SHACL forbids; FILTER with IN is allowed",
}


class QueryError(ScartError):
    """A query cannot be run. The text completes "a query …"."""


def parse_query(graph: Graph, holder: Term, path: Term | None = None, *, binds_this: bool = True) -> Query:
    """The `sh:select` or `sh:ask` of `holder`, with its prefixes, and with `path` in place of `$PATH`."""
    texts = [(kind, text_of(text)) for kind in QUERIES for text in graph.objects(holder, kind)]
    if len(texts) != 1:
        raise QueryError("needs exactly one sh:select or sh:ask")
    [(kind, text)] = texts
    if path is not None:
        text = re.sub(r"[$?]PATH\b", lambda _: f"({_path_text(graph, path)})", text)
    with SPARQL_LOCK:
        return _parsed(text, kind, tuple(_prefixes(graph, holder).items()), binds_this)


def parts_of(tree: Any) -> Iterator[Any]:
    """Every node of a query's parse tree or algebra."""
    from pyparsing import ParseResults
    from rdflib.plugins.sparql.parserutils import CompValue

    waiting = [tree]
    while waiting:
        part = waiting.pop()
        if isinstance(part, CompValue):
            yield part
            # The algebra of EXISTS is kept in an attribute.
            waiting += [*dict.values(part), vars(part).get("graph")]
        elif isinstance(part, list | tuple | ParseResults):
            waiting.extend(part)


def components(graph: Graph) -> list[str]:
    """The profile's own constraint components. Their class may be any subclass of SHACL's."""
    return [
        each
        for each in graph.subjects(SH.parameter)
        if each not in SH
        and (
            any(graph.objects(each, validator) for validator in VALIDATORS)
            or SH.ConstraintComponent in graph.objects(each, RDF.type)
        )
    ]


def arguments(graph: Graph, declaration: Term, user: Term) -> dict[str, list[Term]] | None:
    """What `user` gives for each parameter of a component or target type; None if it lacks a needed one."""
    given = {}
    for parameter in graph.objects(declaration, SH.parameter):
        predicate = text_of(graph.value(parameter, SH.path) or "")
        if values := list(graph.objects(user, predicate)):
            given[split_iri(predicate)[1]] = values
        elif text_of(graph.value(parameter, SH.optional) or "") != "true":
            return None
    return given


def validator_for(graph: Graph, component: str, shape: Term) -> Term | None:
    special = SH.propertyValidator if graph.objects(shape, SH.path) else SH.nodeValidator
    candidates = (each for kind in (special, SH.validator) for each in graph.objects(component, kind))
    return next((each for each in candidates if has_query(graph, each)), None)


def target_query(graph: Graph, target: Term) -> Term | None:
    """What holds the query of an `sh:target`: the target itself, or its target type."""
    holders = (target, *graph.objects(target, RDF.type))
    return next((each for each in holders if graph.objects(each, SH.select)), None)


def has_query(graph: Graph, holder: Term) -> bool:
    return any(graph.objects(holder, kind) for kind in QUERIES)


def _prefixes(graph: Graph, holder: Term) -> dict[str, str]:
    """Those that the query names win over any others that the profile declares."""
    named = list(graph.objects(holder, SH.prefixes))
    for each in named:
        named += [imported for imported in graph.objects(each, OWL.imports) if imported not in named]
    return _KNOWN_PREFIXES | {
        text_of(graph.value(each, SH.prefix) or ""): text_of(graph.value(each, SH.namespace) or "")
        for owner in (*graph.subjects(SH.declare), *reversed(named))
        for each in graph.objects(owner, SH.declare)
    }


def _path_text(graph: Graph, path: Term) -> str:
    if is_iri(path):
        return f"<{path}>"
    choices = graph.members(graph.value(path, SH.alternativePath))
    if steps := graph.members(path) or choices:
        return ("/" if graph.members(path) else "|").join(f"({_path_text(graph, step)})" for step in steps)
    operator = next(each for each in PATH_OPERATORS if graph.objects(path, each))
    return _PATH_FORMS[operator].format(_path_text(graph, graph.value(path, operator) or ""))


@lru_cache(maxsize=512)
def _parsed(text: str, kind: str, prefixes: tuple[tuple[str, str], ...], binds_this: bool) -> Query:
    from pyparsing import ParseBaseException
    from rdflib.plugins.sparql.algebra import translateQuery, traverse
    from rdflib.plugins.sparql.parser import parseQuery

    if len(text) > _LONGEST_QUERY:
        raise QueryError(f"is longer than the limit of {_LONGEST_QUERY:,} characters")
    try:
        tree = parseQuery(text)
        if tree[1].name != ("SelectQuery" if kind == SH.select else "AskQuery"):
            raise QueryError(f"is not of the kind that {compact(kind)} takes")
        declared = dict(prefixes) | {each.prefix or "": each.iri for each in tree[0] if each.name != "Base"}
        tree[1] = traverse(tree[1], visitPost=partial(_corrected, declared))
        _refuse(_objection(part) or (binds_this and _objection_to_binding(part)) for part in parts_of(tree))
        query = translateQuery(tree)
    except ParseBaseException as error:
        rest = quoted(error.line[error.column - 1 :].strip(), 40)
        raise QueryError(f"is not valid SPARQL, in its line {error.lineno} at or after {rest}") from None
    except QueryError:
        raise
    except Exception as error:  # rdflib raises plain ones.
        raise QueryError(f"is not valid SPARQL ({error})") from None
    if not binds_this and "this" not in map(str, query.algebra.PV):
        raise QueryError("for a target does not select ?this")
    _refuse(map(_faulty_pattern, parts_of(query.algebra)))
    return query


def _corrected(prefixes: Mapping[str, str], part: Any) -> Any:
    """What to put in place of a part of the parse tree that rdflib would get wrong; or None."""
    from rdflib import Literal, URIRef
    from rdflib.plugins.sparql.operators import not_, simplify

    match getattr(part, "name", None):
        case "pname":  # It guesses at an unknown prefix, and forgets one of two for the same namespace.
            if (prefix := part.prefix or "") not in prefixes:
                raise QueryError(
                    f"uses the prefix {prefix}:, which no sh:prefixes and no PREFIX line declares"
                )
            return URIRef(prefixes[prefix] + re.sub(r"\\(.)", r"\1", part.localname or ""))
        case "Filter" if isinstance(constant := simplify(part.expr), Literal):
            # It takes FILTER (false) for no filter at all.
            part["expr"] = not_(not_(constant))
    return None


def _refuse(objections: Iterable[object]) -> None:
    if objection := next(filter(None, objections), None):
        raise QueryError(objection)


def _objection(part: Any) -> str | None:
    from rdflib.plugins.sparql.operators import _CUSTOM_FUNCTIONS

    if part.name == "Function" and part.iri not in _CUSTOM_FUNCTIONS:
        return f"calls the function {compact(str(part.iri))}, which SCART does not have"
    return _REFUSED.get(part.name)


def _objection_to_binding(part: Any) -> str | None:
    if str(part.evar or (part.name == "Bind" and part.var)) == "this":
        return "gives $this a value, which SHACL forbids"
    if (
        part.name == "SubSelect"
        and part.projection
        and "this" not in (str(each.var) for each in part.projection)
    ):
        return "has a subquery that does not select $this, which SHACL forbids"
    return _REFUSED_WITH_BINDINGS.get(part.name)


def _faulty_pattern(part: Any) -> str | None:
    from rdflib import Literal

    fault = isinstance(part.pattern, Literal) and fault_in(str(part.pattern))
    return f"has the faulty pattern {quoted(str(part.pattern))} ({fault})" if fault else None
