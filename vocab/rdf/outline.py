"""Sorts a graph into the order that every writer follows, whatever its blank node labels."""

from __future__ import annotations

import hashlib
from collections import Counter, defaultdict
from dataclasses import dataclass

from vocab.rdf.graph import Graph
from vocab.rdf.namespaces import RDF
from vocab.rdf.terms import Literal, Term, is_blank, sort_key

_DEEPEST = 20
_MOST_ROUNDS = 12
_MOST_TIE_BREAKS = 24


@dataclass(slots=True)
class Description:
    """A subject and its properties. It has no name when it is a blank node that needs none."""

    name: str | None
    properties: list[tuple[str, list[Entry]]]


Entry = Term | Description | list["Entry"]


def outline(graph: Graph, *, lists: bool = True, nest: bool = True) -> list[Description]:
    """Subjects in order, each with the blank nodes that only it mentions nested inside it."""
    return _Outliner(graph, lists, nest).outline()


class _Outliner:
    def __init__(self, graph: Graph, lists: bool, nest: bool) -> None:
        self._graph, self._lists, self._nest = graph, lists, nest
        self._mentions = Counter(value for _, _, value in graph if is_blank(value))
        self._placed: set[str] = set()
        self._cut: list[str] = []
        self._labels: dict[str, str] | None = None

    def outline(self) -> list[Description]:
        subjects = self._graph.subjects()
        tops = self._from([subject for subject in subjects if not self._nests(subject)])
        # What is left hangs from a ring of blank nodes.
        for subject in sorted((s for s in subjects if s not in self._placed), key=self._name):
            if subject not in self._placed:
                tops += self._from([subject])
        return sorted((top for top in tops if top.properties), key=lambda top: (top.name is None, _key(top)))

    def _from(self, subjects: list[str]) -> list[Description]:
        self._cut = subjects
        self._placed.update(subjects)
        tops = []
        for subject in self._cut:
            nameless = self._nest and is_blank(subject) and not self._mentions[subject]
            tops.append(Description(None if nameless else self._name(subject), self._properties(subject, 0)))
        return tops

    def _nests(self, node: str) -> bool:
        return self._nest and self._mentions.get(node) == 1

    def _properties(self, subject: str, depth: int) -> list[tuple[str, list[Entry]]]:
        properties = self._graph.properties(subject)
        result = []
        for predicate in sorted(properties, key=lambda predicate: (predicate != RDF.type, predicate)):
            entries = [self._entry(value, depth) for value in properties[predicate]]
            result.append((predicate, sorted(entries, key=_key) if len(entries) > 1 else entries))
        return result

    def _entry(self, value: Term, depth: int) -> Entry:
        if isinstance(value, Literal):
            return value
        if not self._nests(value) or value in self._placed:
            return self._name(value)
        self._placed.add(value)
        if depth >= _DEEPEST:
            self._cut.append(value)
            return self._name(value)
        cells = self._graph.cells(value) if self._lists else None
        if cells and all(self._is_bare_cell(cell) for cell in cells) and self._placed.isdisjoint(cells[1:]):
            self._placed.update(cells)
            return [self._entry(member, depth + 1) for member in self._graph.members(value)]
        return Description(None, self._properties(value, depth + 1))

    def _is_bare_cell(self, cell: str) -> bool:
        return self._nests(cell) and len(self._graph.properties(cell)) == 2

    def _name(self, node: str) -> str:
        if not node.startswith("_:"):
            return node
        if self._labels is None:
            self._labels = _canonical_labels(self._graph)
        return self._labels[node]


def _key(entry: Entry) -> tuple[str, ...]:
    if isinstance(entry, str | Literal):
        return sort_key(entry)
    if isinstance(entry, Description) and entry.name:
        return sort_key(entry.name)
    return ("nested", repr(entry))


def _canonical_labels(graph: Graph) -> dict[str, str]:
    """Name each blank node after its surroundings, so that an edit elsewhere leaves its name alone."""
    edges: dict[str, list[tuple[str, Term]]] = defaultdict(list)
    for subject, predicate, value in graph:
        if is_blank(subject):
            edges[subject].append((">" + predicate, value))
        if is_blank(value):
            edges[value].append(("<" + predicate, subject))
    labels: dict[str, str] = {}
    taken: Counter[str] = Counter()
    for start in edges:
        if start in labels:
            continue
        cluster, colours = [start], {start: ""}
        for node in cluster:
            for _, other in edges[node]:
                if is_blank(other) and other not in colours:
                    colours[other] = ""
                    cluster.append(other)
        for node, colour in _tell_apart(colours, edges).items():
            labels[node] = f"_:b{colour[:10]}" + (f"x{taken[colour[:10]]}" if taken[colour[:10]] else "")
            taken[colour[:10]] += 1
    return labels


def _tell_apart(colours: dict[str, str], edges: dict[str, list[tuple[str, Term]]]) -> dict[str, str]:
    """Colour refinement. The work is bounded: past the bounds, look-alikes are named in order of arrival."""

    def refined(node: str) -> str:
        around = sorted(
            (edge, colours[other] if is_blank(other) else repr(other)) for edge, other in edges[node]
        )
        return hashlib.sha256(repr((colours[node], around)).encode()).hexdigest()

    for _ in range(_MOST_TIE_BREAKS if len(colours) < 200 else 1):
        for _ in range(_MOST_ROUNDS):
            before = len(set(colours.values()))
            colours = {node: refined(node) for node in colours}
            if len(set(colours.values())) == before and before > 1:
                break
        sizes = Counter(colours.values())
        tied = [node for node, colour in colours.items() if sizes[colour] > 1]
        if not tied:
            break
        chosen = min(tied, key=colours.__getitem__)
        colours[chosen] = hashlib.sha256(colours[chosen].encode()).hexdigest()
    return colours
