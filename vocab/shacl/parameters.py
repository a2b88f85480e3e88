"""Which statements on a shape bear on a verdict (https://www.w3.org/TR/shacl/#core-components)."""

from __future__ import annotations

from collections.abc import Collection

from vocab.model.constraints import BY_SHACL
from vocab.rdf.graph import Graph
from vocab.rdf.namespaces import SCART, SH
from vocab.rdf.terms import Term, is_iri

_WITH_NO_FIELD = (
    "and closed deactivated disjoint equals expression flags ignoredProperties js lessThan lessThanOrEquals "
    "not or property qualifiedMaxCount qualifiedMinCount qualifiedValueShape qualifiedValueShapesDisjoint "
    "sparql xone"
)
PARAMETERS = frozenset({*BY_SHACL, *(SH[name] for name in _WITH_NO_FIELD.split()), SCART.furtherRule})

Statement = tuple[str, Term]


def parameters_in(graph: Graph) -> frozenset[str]:
    """SHACL's own parameters, and those of the constraint components that a graph declares."""
    declared = (
        each for holder in graph.subjects(SH.parameter) for each in graph.objects(holder, SH.parameter)
    )
    return PARAMETERS.union(
        path for each in declared for path in graph.objects(each, SH.path) if is_iri(path)
    )


def statements_with(graph: Graph, node: Term, predicates: Collection[str]) -> list[Statement]:
    held = graph.properties(node).items()
    return [(predicate, value) for predicate, values in held if predicate in predicates for value in values]
