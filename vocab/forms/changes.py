"""Compares two states of a record field by field, and merges two people's changes."""

from __future__ import annotations

import uuid
from collections.abc import Collection, Iterable
from typing import NamedTuple

from vocab.rdf.graph import Graph
from vocab.rdf.namespaces import RDF
from vocab.rdf.terms import Term, Triple, is_blank, is_iri
from vocab.rdf.writing import canonical_triples

#: A subject and one of its properties.
Spot = tuple[str, str]
_MOST_COMPARISONS = 250_000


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
    """Their record, with what I changed since `base`, field by field and within nested descriptions too."""
    base = _relabelled_like(base, theirs)
    return _Merger(base, _relabelled_like(mine, base), theirs).run()


class _Merger:
    """Walks down from the named subjects. A blank node has the same label in each graph that has it."""

    def __init__(self, base: Graph, mine: Graph, theirs: Graph) -> None:
        self._base, self._mine, self._theirs = base, mine, theirs
        self._result = MergeResult(Graph(), Graph())
        #: The statement by which each nested description was first reached.
        self._ways: dict[str, Triple] = {}

    def run(self) -> MergeResult:
        mine, theirs, merged = self._mine, self._theirs, self._result.graph
        waiting = list(dict.fromkeys(filter(is_iri, (*theirs.subjects(), *mine.subjects()))))
        loose = set(theirs.subjects()) - {subject for subject, _, _ in theirs.describe(*waiting)}
        merged.update(triple for triple in theirs.describe(*loose) if triple[0] in loose)
        waiting += [term for _, _, term in merged if is_blank(term) and term not in loose]
        nodes_of_mine, nodes_of_theirs = _blank_nodes(mine), _blank_nodes(theirs)
        for node in waiting:
            only = None
            if is_blank(node):
                only = theirs if node not in nodes_of_mine else mine if node not in nodes_of_theirs else None
            for predicate in dict.fromkeys((*theirs.properties(node), *mine.properties(node))):
                for term in only.objects(node, predicate) if only else self._field((node, predicate)):
                    merged.add(node, predicate, term)
                    if is_blank(term) and term not in self._ways:
                        self._ways[term] = node, predicate, term
                        waiting.append(term)
        return self._result

    def _field(self, spot: Spot) -> list[Term]:
        """Plain values are merged as a whole, and descriptions one by one."""
        graphs = self._base, self._mine, self._theirs
        values = [list(graph.objects(*spot)) for graph in graphs]
        described = {
            term for each in values for term in each if any(_is_description(g, term) for g in graphs)
        }
        base, mine, theirs = (
            {_key(graph, term): term for term in each if term not in described}
            for graph, each in zip(graphs, values, strict=True)
        )
        is_changed = mine.keys() != base.keys()
        if is_changed and theirs.keys() not in (base.keys(), mine.keys()):
            self._overrule(spot, theirs.values())
        nested = self._descriptions(spot, *({t: None for t in each if t in described} for each in values))
        return [*(mine if is_changed else theirs).values(), *nested]

    def _descriptions(
        self, spot: Spot, base: Collection[Term], mine: Collection[Term], theirs: Collection[Term]
    ) -> list[Term]:
        def is_edited(graph: Graph, term: Term) -> bool:
            return _description(graph, term) != _description(self._base, term)

        added = {_key(self._mine, term): term for term in mine if term not in base}
        is_replaced = len(base) == len(mine) == len(theirs) == len(added) == 1
        kept = []
        for term in theirs:
            if term in base and term in mine:
                kept.append(term)
            elif term in base:
                if is_edited(self._theirs, term):
                    self._overrule(spot, [term])
            elif _key(self._theirs, term) in added:
                continue
            elif is_replaced:
                self._overrule(spot, [term])
            else:
                kept.append(term)
        rescued = [
            term for term in mine if term in base and term not in theirs and is_edited(self._mine, term)
        ]
        for term in rescued:
            if is_iri(term) and not self._theirs.properties(term):
                self._result.graph.merge(self._mine.describe(term))
        return [*kept, *rescued, *added.values()]

    def _overrule(self, spot: Spot, terms: Iterable[Term]) -> None:
        overruled = self._result.overruled
        for term in terms:
            overruled.update(_whole(self._theirs, spot, term))
            node = spot[0]
            while (way := self._ways.get(node)) and way not in overruled:
                overruled.add(*way)
                node = way[0]


def _relabelled_like(graph: Graph, model: Graph) -> Graph:
    """Each blank node gets the label of its counterpart in `model`, or else one that no graph has."""
    labels: dict[str, str] = {}
    taken: set[str] = set()
    pairs = [(subject, subject) for subject in graph.subjects() if is_iri(subject)]
    for node, counterpart in pairs:
        for predicate, values in graph.properties(node).items():
            ours = [t for t in values if is_blank(t) and _is_description(graph, t) and t not in labels]
            others = [t for t in model.objects(counterpart, predicate) if is_blank(t) and t not in taken]
            for one, other in _likeliest_pairs(graph, ours, model, others):
                if one not in labels and other not in taken:
                    labels[one] = other
                    taken.add(other)
                    pairs.append((one, other))
    labels |= {node: f"_:m{uuid.uuid4().hex}" for node in _blank_nodes(graph) - labels.keys()}
    return Graph((labels.get(s, s), p, labels[o] if is_blank(o) else o) for s, p, o in graph)


def _likeliest_pairs(graph: Graph, ours: list[str], model: Graph, others: list[str]) -> list[tuple[str, str]]:
    """Equal descriptions first, then those that share at least half of the shorter one's statements.

    A label says little: another program may have saved the record, and a form gives a freed label out again.
    """
    if not (ours and others):
        return []
    unmatched: dict[object, list[str]] = {}
    for other in reversed(others):
        unmatched.setdefault(_description(model, other), []).append(other)
    equal = {one: twins.pop() for one in ours if (twins := unmatched.get(_description(graph, one)))}
    left = {one: _statements(graph, one) for one in ours if one not in equal}
    right = {other: _statements(model, other) for twins in unmatched.values() for other in twins}
    if len(left) * len(right) > _MOST_COMPARISONS:
        return list(equal.items())
    alike = [
        (shared / len(said | also), one == other, one, other)
        for one, said in left.items()
        for other, also in right.items()
        if (shared := len(said & also)) and 2 * shared >= min(len(said), len(also))
    ]
    return [*equal.items(), *((one, other) for _, _, one, other in sorted(alike, reverse=True))]


def _is_description(graph: Graph, term: Term) -> bool:
    """An RDF list is not one, since its cells mean nothing apart."""
    properties = graph.properties(term)
    return bool(properties) and RDF.first not in properties


def _description(graph: Graph, node: Term) -> frozenset[object]:
    return frozenset(
        (predicate, _key(graph, term))
        for predicate, values in graph.properties(node).items()
        for term in values
    )


def _statements(graph: Graph, node: str) -> frozenset[object]:
    """Without its classes, which all the descriptions in a field have in common."""
    return _description(graph, node) - {(RDF.type, each) for each in graph.objects(node, RDF.type)}


def _blank_nodes(graph: Graph) -> set[str]:
    return {node for subject, _, term in graph for node in (subject, term) if is_blank(node)}


def _key(graph: Graph, term: Term) -> object:
    """Equal for equal values."""
    if not is_blank(term):
        return term
    return tuple(canonical_triples(Graph(_whole(graph, (RDF.nil, RDF.value), term))))


def _whole(graph: Graph, spot: Spot, term: Term) -> list[Triple]:
    return [(*spot, term), *(graph.describe(term) if is_blank(term) else ())]


def _values(graph: Graph) -> dict[Spot, dict[object, Term]]:
    """The values at each spot, under keys that are equal for equal values."""
    found: dict[Spot, dict[object, Term]] = {}
    for subject, predicate, term in graph:
        if not is_blank(subject):
            found.setdefault((subject, predicate), {})[_key(graph, term)] = term
    return found
