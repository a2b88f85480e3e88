"""Compares two states of a record field by field, and merges two people's changes."""

from __future__ import annotations

from typing import NamedTuple

from vocab.rdf.graph import Graph
from vocab.rdf.terms import Term, Triple, is_blank
from vocab.rdf.writing import canonical_triples

#: A named subject and one of its properties.
Spot = tuple[str, str]


class Difference(NamedTuple):
    """Whole values: a nested description that changed is in both, with all of its statements."""

    removed: Graph
    added: Graph


class MergeResult(NamedTuple):
    graph: Graph
    #: The other person's values that gave way, because both changed the same field.
    overruled: Graph


def difference(old: Graph, new: Graph) -> Difference:
    """Blank nodes are compared by what is said about them, not by their labels."""
    before, after = _values(old), _values(new)

    def only_in(
        graph: Graph, these: dict[Spot, dict[object, Term]], those: dict[Spot, dict[object, Term]]
    ) -> Graph:
        return Graph(
            triple
            for spot, values in these.items()
            for key, term in values.items()
            if key not in those.get(spot, ())
            for triple in _whole(graph, spot, term)
        )

    return Difference(only_in(old, before, after), only_in(new, after, before))


def merge(base: Graph, mine: Graph, theirs: Graph) -> MergeResult:
    """Their record, with my values in each field that I changed since `base`."""
    in_base, in_mine, in_theirs = _values(base), _values(mine), _values(theirs)

    def differ(
        one: dict[Spot, dict[object, Term]], other: dict[Spot, dict[object, Term]], spot: Spot
    ) -> bool:
        return one.get(spot, {}).keys() != other.get(spot, {}).keys()

    def under(graph: Graph, spots: list[Spot]) -> list[Triple]:
        return [
            triple for spot in spots for term in graph.objects(*spot) for triple in _whole(graph, spot, term)
        ]

    changed = [spot for spot in in_base | in_mine if differ(in_base, in_mine, spot)]
    clashes = [
        spot for spot in changed if differ(in_base, in_theirs, spot) and differ(in_mine, in_theirs, spot)
    ]
    dropped = set(under(theirs, changed)) - set(
        under(theirs, [spot for spot in in_theirs if spot not in changed])
    )
    graph = Graph()
    graph.merge(triple for triple in theirs if triple not in dropped)
    graph.merge(under(mine, changed))
    return MergeResult(graph, Graph(under(theirs, clashes)))


def _whole(graph: Graph, spot: Spot, term: Term) -> list[Triple]:
    return [(*spot, term), *(graph.describe(term) if is_blank(term) else ())]


def _values(graph: Graph) -> dict[Spot, dict[object, Term]]:
    """The values at each spot, under keys that are equal for equal values."""
    found: dict[Spot, dict[object, Term]] = {}
    for subject, predicate, term in graph:
        if not is_blank(subject):
            spot = subject, predicate
            key = tuple(canonical_triples(Graph(_whole(graph, spot, term)))) if is_blank(term) else term
            found.setdefault(spot, {})[key] = term
    return found
