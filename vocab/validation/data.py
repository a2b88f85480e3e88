"""The data graph that rules look into: the records, with the background behind them."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Collection, Container, Iterable, Mapping, Sequence

from vocab.rdf.graph import Graph
from vocab.rdf.namespaces import RDF, RDFS, SH
from vocab.rdf.terms import Term, folded, is_iri

#: Gives the nodes that a property path leads to from a node.
Path = Callable[["DataGraph", Term], Collection[Term]]
_EMPTY = Graph()


class DataGraph:
    """Made for one validation, so that it can remember what it has worked out."""

    def __init__(self, records: Graph, background: Graph | None = None) -> None:
        self.records, self.background = records, background or _EMPTY
        self.properties: Callable[[Term], Mapping[str, Collection[Term]]] = (
            _merged(records, background) if background else records.properties
        )
        #: By scheme, the values that a registry lists.
        self.looked_up: Mapping[str, Container[Term]] = {}
        self._holders: dict[str, dict[Term, list[str]]] = {}
        self._above: dict[Term, list[Term]] = {}

    def objects(self, node: Term, predicate: str) -> Collection[Term]:
        return self.properties(node).get(predicate, ())

    def holders(self, predicate: str) -> Mapping[Term, Sequence[str]]:
        """For each value of a property, `folded`, the things that have it."""
        if predicate not in self._holders:
            index = self._holders[predicate] = defaultdict(list)
            for node in dict.fromkeys(self.records.subjects(predicate) + self.background.subjects(predicate)):
                for value in self.objects(node, predicate):
                    index[folded(value)].append(node)
        return self._holders[predicate]

    def superclasses(self, kind: Term) -> Sequence[Term]:
        """The class itself, too."""
        if kind not in self._above:
            self._above[kind] = with_superclasses([kind], [self.records, self.background])
        return self._above[kind]

    def is_instance(self, node: Term, kind: Term) -> bool:
        stated = self.properties(node).get(RDF.type, ())
        return kind in stated or any(kind in self.superclasses(each) for each in stated)


def _merged(records: Graph, background: Graph) -> Callable[[Term], Mapping[str, Collection[Term]]]:
    """A bound method would put each data graph in a cycle, and its records would wait for the collector."""

    def properties(node: Term) -> Mapping[str, Collection[Term]]:
        own, known = records.properties(node), background.properties(node)
        if not (own and known):
            return own or known
        return {name: dict.fromkeys([*own.get(name, ()), *known.get(name, ())]) for name in (*own, *known)}

    return properties


def with_superclasses(classes: Iterable[Term], graphs: Sequence[Graph]) -> list[Term]:
    return closure(classes, lambda each: [up for g in graphs for up in g.objects(each, RDFS.subClassOf)])


def compile_path(shapes: Graph, path: Term, *, inverse: bool = False) -> Path:
    """A well-formed SHACL path (https://www.w3.org/TR/shacl/#property-paths) as a function."""
    if is_iri(path):
        name = path
        if inverse:
            return lambda data, node: data.holders(name).get(folded(node), ())
        return lambda data, node: data.objects(node, name)

    def each_of(head: Term | None) -> list[Path]:
        return [compile_path(shapes, member, inverse=inverse) for member in shapes.members(head)]

    if steps := each_of(path)[:: -1 if inverse else 1]:

        def along(data: DataGraph, start: Term) -> Collection[Term]:
            nodes: Collection[Term] = (start,)
            for step in steps:
                nodes = dict.fromkeys(value for node in nodes for value in step(data, node))
            return nodes

        return along
    if choices := each_of(shapes.value(path, SH.alternativePath)):
        return lambda data, node: dict.fromkeys(value for choice in choices for value in choice(data, node))
    if operand := shapes.value(path, SH.inversePath):
        return compile_path(shapes, operand, inverse=not inverse)
    if operand := shapes.value(path, SH.zeroOrOnePath):
        once = compile_path(shapes, operand, inverse=inverse)
        return lambda data, node: dict.fromkeys([node, *once(data, node)])
    needed = shapes.value(path, SH.oneOrMorePath)
    again = compile_path(shapes, needed or shapes.value(path, SH.zeroOrMorePath) or "", inverse=inverse)
    return lambda data, node: closure(again(data, node) if needed else [node], lambda each: again(data, each))


def closure(starts: Iterable[Term], step: Callable[[Term], Iterable[Term]]) -> list[Term]:
    """`starts`, and all that any number of steps lead to."""
    found = list(dict.fromkeys(starts))
    seen = set(found)
    for node in found:
        for each in step(node):
            if each not in seen:
                seen.add(each)
                found.append(each)
    return found
