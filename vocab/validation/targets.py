"""What each shape applies to (https://www.w3.org/TR/shacl/#targets), and what a file holds at top level."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Collection, Iterator

from vocab.rdf.graph import Graph
from vocab.rdf.namespaces import RDF, SH
from vocab.rdf.terms import Term, is_iri
from vocab.shacl.structure import targeted_shapes
from vocab.validation.data import DataGraph
from vocab.validation.results import Focus


class Targets:
    """The target declarations of a shapes graph."""

    def __init__(self, shapes: Graph) -> None:
        self.shapes = targeted_shapes(shapes)

        def declared(predicate: str) -> dict[Term, list[str]]:
            index = defaultdict(list)
            for shape in self.shapes:
                for value in shapes.objects(shape, predicate):
                    index[value].append(shape)
            return dict(index)

        self.classes = declared(SH.targetClass)
        self._nodes = declared(SH.targetNode)
        self._subjects_of = declared(SH.targetSubjectsOf)
        self._objects_of = declared(SH.targetObjectsOf)
        self._queries: list[tuple[Callable[[DataGraph], list[Term]], list[str]]] = []
        for target, targeted in declared(SH.target).items():
            from vocab.validation.sparql import target_selector

            self._queries.append((target_selector(shapes, target), targeted))

    def find(self, data: DataGraph) -> Iterator[Focus]:
        """In the order of the records; one may come twice. Nothing in the background is a target."""
        for node, shapes in self._nodes.items():
            yield from ((node, shape) for shape in shapes)
        by_class: dict[Term, list[str]] = {}
        for subject in data.records.subjects():
            properties = data.records.properties(subject)
            for kind in properties.get(RDF.type, ()):
                if kind not in by_class:
                    by_class[kind] = [
                        shape for each in data.superclasses(kind) for shape in self.classes.get(each, ())
                    ]
                for shape in by_class[kind]:
                    yield subject, shape
            for predicate, values in properties.items() if self._subjects_of or self._objects_of else ():
                yield from ((subject, shape) for shape in self._subjects_of.get(predicate, ()))
                yield from ((each, shape) for shape in self._objects_of.get(predicate, ()) for each in values)
        for select, shapes in self._queries:
            nodes = [
                n for n in select(data) if data.records.properties(n) or not data.background.properties(n)
            ]
            yield from ((node, shape) for node in nodes for shape in shapes)


def top_level(data: Graph, elements: Collection[str], nesting: Collection[str] = ()) -> list[str]:
    """The things that a file is about, for a shape that uses `elements` and nests through `nesting`.

    Those are the things that nothing else in the file refers to, and those that look like them: a book does
    not stop being a record because another cites it.
    """
    subjects = data.subjects()
    referred = {value for subject, _, value in data if value != subject and isinstance(value, str)}

    def fit(node: Term) -> int:
        return sum(predicate in elements and predicate != RDF.type for predicate in data.properties(node))

    reached: set[str] = set()
    roots = []
    unreferred = [subject for subject in subjects if subject not in referred]
    in_cycles = sorted(referred.intersection(subjects), key=lambda node: (-fit(node), not is_iri(node), node))
    for node in unreferred + in_cycles:
        if node not in reached:
            below = _reach(data, node, reached)
            # A header such as `<> foaf:primaryTopic <book>` only leads to the record.
            topics = [] if fit(node) else [each for each in below if fit(each)]
            roots += topics or [node]

    kinds = {kind for root in roots for kind in data.objects(root, RDF.type)}
    usual = {predicate for root in roots for predicate in data.properties(root)}.union(elements)
    nested = {value for _, predicate, value in data if predicate in nesting} if nesting else set()

    def looks_alike(node: str) -> bool:
        if own_kinds := data.objects(node, RDF.type):
            return not kinds.isdisjoint(own_kinds)
        return not kinds and usual.issuperset(data.properties(node))

    chosen = set(roots)
    return [
        node
        for node in subjects
        if node in chosen or (is_iri(node) and node not in nested and fit(node) and looks_alike(node))
    ]


def _reach(data: Graph, start: str, reached: set[str]) -> list[str]:
    """Add what `start` leads to to `reached`, and return the nodes that it refers to directly."""
    reached.add(start)
    waiting = [start]
    for node in waiting:
        for values in data.properties(node).values():
            for value in values:
                if isinstance(value, str) and value not in reached and data.properties(value):
                    reached.add(value)
                    waiting.append(value)
    return [each for values in data.properties(start).values() for each in values if isinstance(each, str)]
