"""Bringing a stored record up to date with one that was read, and saying what that changes."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from vocab.rdf.graph import Graph
from vocab.rdf.terms import Literal, Term, Triple, is_blank, text_of
from vocab.rdf.writing import canonical_triples


class ChangedValues(NamedTuple):
    """With nothing removed or added, the values have only changed places."""

    property: str
    removed: list[str]
    added: list[str]


def with_stated(stored: Graph, stated: Iterable[Triple]) -> Graph:
    """`stored` with the values of each property that is `stated` of a named thing. The others stay.

    It is the very same graph if that changes nothing.
    """
    new, graph = Graph(stated), stored.copy()
    for subject in (each for each in new.subjects() if not is_blank(each)):
        for predicate in new.properties(subject):
            for value in list(graph.objects(subject, predicate)):
                drop(graph, (subject, predicate, value))
    graph.merge(new)
    is_same = graph == stored or set(canonical_triples(graph)) == set(canonical_triples(stored))
    return stored if is_same else graph


def drop(graph: Graph, statement: Triple) -> None:
    """Remove a statement, with the description of a blank node that nothing else leads to."""
    waiting = [statement]
    for each in waiting:
        graph.remove(*each)
        if is_blank(node := each[2]) and all(value != node for _, _, value in graph):
            waiting += ((node, p, o) for p, values in graph.properties(node).items() for o in values)


def with_nodes_renamed(graph: Graph, names: Mapping[str, str]) -> Graph:
    return Graph((names.get(s, s), p, names.get(o, o) if isinstance(o, str) else o) for s, p, o in graph)


def changed_values(before: Graph, after: Graph) -> Iterator[ChangedValues]:
    """By property, those of nested things included."""
    old, new = _by_property(before), _by_property(after)
    for predicate in dict.fromkeys((*old, *new)):
        had, has = old.get(predicate, []), new.get(predicate, [])
        if had != has:
            gone, come = (list((Counter(a) - Counter(b)).elements()) for a, b in ((had, has), (has, had)))
            is_text_same = not set(map(text_of, gone)).isdisjoint(map(text_of, come))
            shown = _with_kind if is_text_same else text_of
            yield ChangedValues(predicate, list(map(shown, gone)), list(map(shown, come)))


def _by_property(graph: Graph) -> dict[str, list[Term]]:
    values: dict[str, list[Term]] = {}
    for _, predicate, value in graph:
        if not is_blank(value):
            values.setdefault(predicate, []).append(value)
    return values


def _with_kind(term: Term) -> str:
    if not isinstance(term, Literal):
        return f"{term} (link)"
    return f"{term.text} ({term.language or term.datatype.rpartition('#')[2] or 'text'})"
