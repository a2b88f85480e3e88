"""Groups the nodes in some records by kind, and counts the elements that each group uses."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from vocab.rdf.graph import Graph
from vocab.rdf.namespaces import RDF
from vocab.rdf.terms import Literal, Term, is_iri
from vocab.records.inputs import Records
from vocab.validation.data import with_superclasses
from vocab.validation.targets import top_level
from vocab.wording import count


class SurveyedNode(NamedTuple):
    """A node in one of the graphs, which is known by its place in the list."""

    graph: int
    node: str


class NodeGroup(NamedTuple):
    """Things of a class; or those of no class that an element leads to; or, with neither, the records."""

    of_class: str = ""
    under: str = ""


RECORDS = NodeGroup()


@dataclass(slots=True)
class ElementStatistics:
    """How the things of one kind use an element."""

    element: str
    #: For each thing that uses it, how many values it gives.
    sizes: Counter[int] = field(default_factory=Counter)
    values: Counter[Term] = field(default_factory=Counter)
    repeats_a_language: bool = False
    #: The kinds of the values that are described, and how many links lead to nothing described.
    nested: Counter[NodeGroup] = field(default_factory=Counter)
    undescribed: int = 0

    @property
    def present(self) -> int:
        return self.sizes.total()

    @property
    def literals(self) -> Counter[Literal]:
        return Counter({term: times for term, times in self.values.items() if isinstance(term, Literal)})


class Survey:
    """The records, sorted. Profiles either target classes or apply to all records, so one way is chosen."""

    def __init__(self, units: Sequence[Records], hierarchy: Graph) -> None:
        self._graphs = [unit.graph for unit in units]
        self._hierarchy = hierarchy
        records = [
            SurveyedNode(number, node)
            for number, unit in enumerate(units)
            for node in ([unit.resource] if unit.resource else top_level(unit.graph, _elements(unit.graph)))
        ]
        classless = sum(not self._classes(thing) for thing in records)
        self.records = len(records)
        self.by_class = classless * 2 < len(records)
        self.notes = []
        if self.by_class and classless:
            self.notes.append(
                f"The draft goes by class, and so leaves out {count(classless, 'record')} of no class."
            )
        self.things: dict[NodeGroup, dict[SurveyedNode, None]] = defaultdict(dict)
        if self.by_class:
            self._sort_by_class(records)
        else:
            self.things[RECORDS] = dict.fromkeys(records)
        self._follow_links()

    def uses(self, kind: NodeGroup) -> list[ElementStatistics]:
        """In the order that the records give them."""
        uses: dict[str, ElementStatistics] = {}
        for thing in self.things[kind]:
            for element, values in self._statements(thing):
                use = uses.setdefault(element, ElementStatistics(element))
                use.sizes[len(values)] += 1
                use.values.update(values)
                tags = [each.language.lower() for each in values if isinstance(each, Literal)]
                use.repeats_a_language |= len(set(tags)) < len(tags)
                for value in (each for each in values if isinstance(each, str)):
                    if inner := self._kind_of(SurveyedNode(thing.graph, value), element):
                        use.nested[inner] += 1
                    else:
                        use.undescribed += 1
        return list(uses.values())

    def _sort_by_class(self, records: Sequence[SurveyedNode]) -> None:
        typed = [
            SurveyedNode(n, node) for n, graph in enumerate(self._graphs) for node in graph.subjects(RDF.type)
        ]
        for thing in (*records, *typed):
            for each in self._classes(thing):
                self.things[NodeGroup(each)][thing] = None
        # A shape applies to the instances of subclasses too.
        for thing in typed:
            graph = self._graphs[thing.graph]
            for above in with_superclasses(graph.objects(thing.node, RDF.type), [graph, self._hierarchy]):
                if isinstance(above, str) and NodeGroup(above) in self.things:
                    self.things[NodeGroup(above)][thing] = None

    def _follow_links(self) -> None:
        waiting = list({thing: None for things in self.things.values() for thing in things})
        seen = set(waiting)
        for thing in waiting:
            for element, values in self._statements(thing):
                for inner in (SurveyedNode(thing.graph, each) for each in values if isinstance(each, str)):
                    if kind := self._kind_of(inner, element):
                        self.things[kind][inner] = None
                        waiting += [] if inner in seen else [inner]
                        seen.add(inner)

    def _kind_of(self, thing: SurveyedNode, element: str) -> NodeGroup | None:
        properties = self._graphs[thing.graph].properties(thing.node)
        if not properties or RDF.first in properties:
            return None
        if thing in self.things.get(RECORDS, ()):
            return RECORDS
        return NodeGroup(classes[0]) if (classes := self._classes(thing)) else NodeGroup(under=element)

    def _classes(self, thing: SurveyedNode) -> list[str]:
        return sorted(filter(is_iri, self._graphs[thing.graph].objects(thing.node, RDF.type)))

    def _statements(self, thing: SurveyedNode) -> Iterator[tuple[str, list[Term]]]:
        for element, values in self._graphs[thing.graph].properties(thing.node).items():
            if element != RDF.type:
                yield element, list(values)


def _elements(graph: Graph) -> set[str]:
    return {predicate for _, predicate, _ in graph}


def terms_in(graphs: Iterable[Graph]) -> tuple[list[str], list[str]]:
    """The elements and the classes that the graphs use."""
    elements: dict[str, None] = {}
    classes: dict[str, None] = {}
    for _, predicate, value in (triple for graph in graphs for triple in graph):
        if predicate != RDF.type:
            elements[predicate] = None
        elif is_iri(value):
            classes[value] = None
    return list(elements), list(classes)
