"""The subclass and subproperty hierarchies, computed once by owlrl so that no validator need reason."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache

from vocab.errors import LimitError
from vocab.limits import DEFAULT_LIMITS
from vocab.model import Class, Document, Element
from vocab.rdf.graph import Graph
from vocab.rdf.namespaces import RDFS
from vocab.rdf.terms import is_iri


class Hierarchy:
    """The subclasses and refinements that a document and its background vocabularies state."""

    def __init__(self, document: Document, background: Sequence[Graph] = ()) -> None:
        stated = {
            RDFS.subClassOf: subclass_statements(document),
            RDFS.subPropertyOf: [
                (each.iri, up) for each in document.all(Element).values() for up in each.refines
            ],
        }
        for graph in background:
            for predicate, pairs in stated.items():
                for child in filter(is_iri, graph.subjects(predicate)):
                    pairs += [(child, up) for up in graph.objects(child, predicate) if is_iri(up)]
        self._pairs = {predicate: frozenset(pairs) for predicate, pairs in stated.items()}
        self._parents = {predicate: {up for _, up in pairs} for predicate, pairs in stated.items()}

    def with_subclasses(self, classes: Iterable[str]) -> list[str]:
        return self._with_descendants(list(classes), RDFS.subClassOf)

    def with_refinements(self, elements: Iterable[str]) -> list[str]:
        return self._with_descendants(list(elements), RDFS.subPropertyOf)

    def _with_descendants(self, iris: list[str], predicate: str) -> list[str]:
        if self._parents[predicate].isdisjoint(iris):
            return list(dict.fromkeys(iris))
        below = _descendants(self._pairs[predicate], predicate)
        return list(dict.fromkeys([*iris, *sorted(each for iri in iris for each in below.get(iri, ()))]))


def subclass_statements(document: Document) -> list[tuple[str, str]]:
    """Each class and its parent: those of the model, and those that stand beside imported SHACL."""
    extra = document.extra
    kept = [
        (each, up) for each in extra.subjects(RDFS.subClassOf) for up in extra.objects(each, RDFS.subClassOf)
    ]
    modelled = [(each.iri, up) for each in document.all(Class).values() for up in each.parents]
    return modelled + [(each, up) for each, up in kept if is_iri(each) and is_iri(up)]


@lru_cache(maxsize=16)
def _descendants(pairs: frozenset[tuple[str, str]], predicate: str) -> Mapping[str, list[str]]:
    import owlrl
    import rdflib

    children = defaultdict(list)
    for child, parent in sorted(pairs):
        children[parent].append(child)
    if top := DEFAULT_LIMITS.too_deep(children):
        raise LimitError(top, f"the hierarchy below it is past the limit of {DEFAULT_LIMITS.nesting} levels")
    # Stand-in names keep RDFS's axioms about its own terms, such as rdfs:Resource, out of the result.
    names = {iri: rdflib.BNode() for pair in pairs for iri in pair}
    iris = {name: iri for iri, name in names.items()}
    graph, verb = rdflib.Graph(), rdflib.URIRef(predicate)
    for child, parent in pairs:
        graph.add((names[child], verb, names[parent]))
    owlrl.RDFS_Semantics(graph, False, False).closure()
    below = defaultdict(list)
    for lower, upper in graph.subject_objects(verb):
        if isinstance(lower, rdflib.BNode) and isinstance(upper, rdflib.BNode):
            below[iris[upper]].append(iris[lower])
    return dict(below)
