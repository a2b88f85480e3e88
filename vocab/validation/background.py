"""What is known beside the records: a profile's own scheme values, and the vocabularies given with it."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from copy import copy
from functools import cached_property

from vocab.model import Document, Value
from vocab.model.value_classes import value_classes
from vocab.rdf.graph import Graph
from vocab.rdf.namespaces import RDF, RDFS, SKOS
from vocab.rdf.terms import Term, Triple, is_iri, split_iri
from vocab.schemes.lookup import PublishedValues
from vocab.shacl.hierarchy import subclass_statements
from vocab.validation.code_lists import nearest
from vocab.wording import listing


class Background:
    """Rules may look into the background's `graph`. It is never checked itself."""

    def __init__(
        self, document: Document, vocabularies: Sequence[Graph] = (), names: Sequence[str] = ()
    ) -> None:
        self._values, self._vocabularies = document.all(Value), vocabularies
        #: What to call the vocabularies; empty if there are none.
        self._name = listing(names, "or") or ("the vocabularies given" if vocabularies else "")
        self._names: Mapping[str, str] = {}
        self.graph = graph = Graph((each, RDFS.subClassOf, up) for each, up in subclass_statements(document))
        for number, vocabulary in enumerate(vocabularies):
            graph.update(_kept_apart(vocabulary, f"_:v{number}"))
        for iri, classes in value_classes(document).items():
            graph.update((iri, RDF.type, each) for each in sorted(classes))
            graph.update((iri, SKOS.inScheme, scheme) for scheme in self._values[iri].schemes)

    def with_values(self, published: PublishedValues) -> Background:
        twin = copy(self)
        vars(twin).pop("_by_namespace", None)
        twin._vocabularies, twin._names = [*self._vocabularies, published.graph], published.names
        twin.graph = self.graph.copy()
        twin.graph.update(published.graph)
        return twin

    def searched_for(self, iri: str) -> str:
        """The name of what should have had this IRI. Empty if nothing was looked in."""
        return self._names.get(split_iri(iri)[0], self._name)

    def describes(self, node: Term) -> bool:
        return is_iri(node) and (
            node in self._values or any(each.properties(node) for each in self._vocabularies)
        )

    def nearest(self, iri: str) -> str | None:
        """The thing in the same namespace that was most likely meant."""
        namespace, name = split_iri(iri)
        return (found := nearest(name, self._by_namespace.get(namespace, ()))) and namespace + found

    @cached_property
    def _by_namespace(self) -> Mapping[str, list[str]]:
        names = defaultdict(list)
        for namespace, name in map(split_iri, self.graph.subjects(RDF.type)):
            names[namespace].append(name)
        return names


def _kept_apart(triples: Iterable[Triple], prefix: str) -> Iterator[Triple]:
    def own(node: str) -> str:
        return prefix + node[2:] if node.startswith("_:") else node

    return ((own(s), p, own(o) if isinstance(o, str) else o) for s, p, o in triples)
