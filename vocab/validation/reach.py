"""Finds the things in a file that no shape reached, and which things are parts of which records."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping

from vocab.findings import MOST_EXAMPLES, Unreached
from vocab.model.embedded_terms import is_deactivated
from vocab.rdf.graph import Graph
from vocab.rdf.namespaces import DCTERMS, FOAF, RDF, RDFS, SCHEMA, SH, SKOS, Namespace, compact
from vocab.rdf.terms import Term, is_blank, is_iri
from vocab.shacl.structure import inner_shapes, looks_at_properties, looks_past_values
from vocab.validation.data import DataGraph, Path, compile_path
from vocab.validation.record_names import RecordNames
from vocab.validation.results import Focus
from vocab.wording import listing, quoted

_DCAT = Namespace("http://www.w3.org/ns/dcat#")
#: A value of one of these is a record in its own right, and no part of what lists it.
_LISTINGS = {
    *(_DCAT[name] for name in ("dataset", "service", "catalog", "resource")),
    *(
        f"{space}{name}"
        for space in (SCHEMA, "http://schema.org/")
        for name in ("dataset", "itemListElement")
    ),
    DCTERMS.hasPart,
    FOAF.primaryTopic,
    RDFS.member,
    SKOS.member,
    SKOS.hasTopConcept,
}
#: What has only these, and is referred to, is there for the sake of another thing's rules.
_SUPPORT = {RDF.type, RDF.first, RDF.rest, RDFS.subClassOf}


class Reach:
    """Follows SHACL's own nesting through the data, whichever engine ran and however early it stopped."""

    def __init__(self, shapes: Graph) -> None:
        self._shapes = shapes
        self._off = {each for each in shapes.subjects(SH.deactivated) if is_deactivated(shapes, each)}
        self._steps: dict[str, tuple[Path | None, list[str]]] = {}

    def unreached(
        self, data: DataGraph, foci: Collection[Focus], names: RecordNames, file: str
    ) -> list[Unreached]:
        """What the records describe and no shape looked into, by class and by the way to it."""
        records = data.records
        checked = {node for node, shape in foci if shape not in self._off}
        if left := [node for node in records.subjects() if node not in checked]:
            looked_into = self._looked_into(data, foci)
            left = [node for node in left if node not in looked_into]
        if not left:
            return []
        wanted = set(left)
        ways = {value: predicate for node, predicate, value in records if value in wanted and value != node}
        groups = defaultdict(list)
        for node in left:
            held = records.properties(node)
            if not (held.keys() <= _SUPPORT and (node in ways or RDFS.subClassOf in held)):
                kinds = listing(sorted(compact(each) for each in held.get(RDF.type, ()) if is_iri(each)))
                groups[kinds, compact(ways[node]) if node in ways else ""].append(node)

        def name(node: str) -> str:
            called = quoted(names.label(node)) if is_blank(node) else node
            return f"{called} in {file}" if file else called

        return [
            Unreached(kinds, way, len(nodes), tuple(map(name, nodes[:MOST_EXAMPLES])))
            for (kinds, way), nodes in groups.items()
        ]

    def _looked_into(self, data: DataGraph, foci: Iterable[Focus]) -> set[Term]:
        found, watched = set[Term](), DataGraph(data.records, data.background)

        def properties(node: Term) -> Mapping[str, Collection[Term]]:
            found.add(node)
            return data.properties(node)

        watched.properties = properties
        waiting, seen = list(foci), set[Focus]()
        while waiting:
            node, shape = waiting.pop()
            path, inner = self._steps.get(shape) or self._step(shape)
            for value in path(watched, node) if path else (node,):
                for focus in ((value, each) for each in inner):
                    if focus not in seen and isinstance(value, str):
                        seen.add(focus)
                        waiting.append(focus)
                        found.add(value)
        return found

    def _step(self, shape: str) -> tuple[Path | None, list[str]]:
        """A shape's path, and those of its inner shapes that look into its values."""
        shapes, path = self._shapes, self._shapes.value(shape, SH.path)
        inner = [
            each
            for each in inner_shapes(shapes, shape)
            if each not in self._off
            and looks_at_properties(shapes, [each])
            and (path or not shapes.objects(each, SH.path) or looks_past_values(shapes, each))
        ]
        self._steps[shape] = (
            (None, []) if shape in self._off else (compile_path(shapes, path) if path else None, inner)
        )
        return self._steps[shape]


def wholes(records: Graph, roots: Collection[Focus]) -> Callable[[Term], Term]:
    """Gives the record that a checked thing is a part of, as a distribution is of a dataset; or else itself.

    A part is referred to by a checked thing of another shape. A book that another book cites is no part.
    """
    shapes, holders = dict(iter(roots)), dict[Term, Term]()

    def whole(node: Term) -> Term:
        while node in holders:
            node = holders[node]
        return node

    for node, value in _references(records, shapes) if len(set(shapes.values())) > 1 else ():
        if value not in holders and (top := whole(node)) != value and shapes[top] != shapes[value]:
            holders[value] = top
    return whole


def _references(records: Graph, shapes: Mapping[Term, str]) -> Iterator[tuple[Term, Term]]:
    return (
        (node, value)
        for node, shape in shapes.items()
        for predicate, values in records.properties(node).items()
        for value in values
        if type(value) is str and shapes.get(value, shape) != shape and predicate not in _LISTINGS
    )
