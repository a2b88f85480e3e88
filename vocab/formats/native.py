"""A schema document as a graph in our own vocabulary, and back, with nothing lost either way."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any

from vocab.errors import InputError
from vocab.model import Class, CrossFieldRule, Document, Item, Profile, Shape, Text, Value
from vocab.model.mapping import COUNT, FIELDS, TYPES, Field, Multiplicity, integer, read_rule, write_rule
from vocab.rdf.graph import Graph
from vocab.rdf.namespaces import RDF, REG, SCART, SKOS
from vocab.rdf.terms import Term, Triple, is_blank, is_iri, sort_key, text_of

#: The latest format, which is the last that this release reads.
FORMAT_VERSION = 2

#: The predicates, types and values that format 1 lacks, each with the first format that has it. A release
#: that does not know a term would skip its rule, so it must refuse the document.
FORMAT_OF_TERM: dict[Term, int] = {
    SCART.furtherRule: 2,
    SCART.check: 2,
    SCART.indexedValues: 2,
    SCART.relatedElement: 2,
    SCART.classlessKind: 2,
    SCART.excludedValue: 2,
    SCART.excludedPattern: 2,
    SCART.searchPattern: 2,
    SCART.patternFlags: 2,
    SCART.qualifiedMin: 2,
    SCART.qualifiedMax: 2,
    SCART.requiredIf: 2,
    SCART.forbiddenIf: 2,
    SCART.atLeastOneOf: 2,
    SCART.exactlyOneOf: 2,
    SCART.notAfter: 2,
    SCART.isUnique: 2,
}

_DEFAULTS = {kind: kind(iri="") for kind in TYPES}
_KIND_OF_TYPE: dict[Term, type[Item]] = {iri: kind for kind, iri in TYPES.items()}


def is_native(graph: Graph) -> bool:
    return bool(graph.subjects(RDF.type, SCART.SchemaDocument))


def to_graph(document: Document) -> Graph:
    graph = document.extra.copy()
    add_items(graph, (_unshadowing(document, item) for item in document))
    add_header(graph, document.iri, document.agency)
    for value in document.all(Value).values():
        for scheme in value.schemes:
            graph.add(scheme, RDF.type, SKOS.ConceptScheme)
    return graph


def _unshadowing(document: Document, item: Item) -> Item:
    """A borrowed class that is a shape too shares its statements with that, so the shape's words prevail."""
    if isinstance(item, Class) and item.borrowed and (shape := document.get(Shape, item.iri)):
        return replace(item, label=shape.label, definition=shape.definition)
    return item


def format_needed(graph: Graph) -> int:
    """The earliest format that has every term in `graph`."""
    used = {term for _, predicate, value in graph for term in (predicate, value) if term in FORMAT_OF_TERM}
    return max((FORMAT_OF_TERM[term] for term in used), default=1)


def add_header(graph: Graph, iri: str, agency: str | None) -> None:
    """It states the format of what `graph` holds so far."""
    graph.add(iri, RDF.type, SCART.SchemaDocument)
    graph.add(iri, SCART.formatVersion, integer(format_needed(graph)))
    if agency:
        graph.add(iri, REG.responsibleAgency, agency)


def add_items(graph: Graph, items: Iterable[Item]) -> None:
    for item in items:
        graph.update(list(_triples(item, graph)))


def _triples(item: Item, graph: Graph) -> Iterator[Triple]:
    default = _DEFAULTS[type(item)]
    yield item.iri, RDF.type, TYPES[type(item)]
    for name, predicate, codec, form in FIELDS[type(item)]:
        held = getattr(item, name)
        if held == getattr(default, name):
            continue
        if form is Multiplicity.ONE:
            yield item.iri, predicate, codec.write(held)
        elif form is Multiplicity.LIST:
            yield item.iri, predicate, graph.add_list(map(codec.write, held))
        elif form is Multiplicity.RULES:
            yield from ((item.iri, predicate, write_rule(graph, rule)) for rule in held)
        else:
            for member in held:
                yield item.iri, predicate, codec.write(member)


def from_graph(graph: Graph, source: str) -> Document:
    """Read the items out of `graph`. Whatever they cannot hold becomes the document's `extra`."""
    iri = _document_iri(graph, source)
    reader = _Reader(graph)
    reader.taken += [(iri, RDF.type, SCART.SchemaDocument)]
    reader.taken += [
        (iri, SCART.formatVersion, version) for version in graph.objects(iri, SCART.formatVersion)
    ]
    agency = min(filter(is_iri, graph.objects(iri, REG.responsibleAgency)), default=None)
    if agency:
        reader.taken.append((iri, REG.responsibleAgency, agency))
    items = [
        reader.item(_KIND_OF_TYPE[each], subject)
        for subject in graph.subjects(RDF.type)
        for each in graph.objects(subject, RDF.type)
        if each in _KIND_OF_TYPE and is_iri(subject)
    ]
    own = {item.iri for item in items if isinstance(item, Profile) and not item.borrowed}
    classes = {item.iri for item in items if isinstance(item, Class)}
    for place, item in enumerate(items):
        # A shape that is a class too would take that class's mark as a copy.
        if isinstance(item, Shape) and item.iri in classes and item.profile in own:
            items[place] = replace(item, borrowed=False)
    listed = {scheme for item in items if isinstance(item, Value) for scheme in item.schemes}
    taken = {*reader.taken, *((scheme, RDF.type, SKOS.ConceptScheme) for scheme in listed)}
    return Document(iri, agency, items, Graph(triple for triple in graph if triple not in taken))


def _document_iri(graph: Graph, source: str) -> str:
    iris = graph.subjects(RDF.type, SCART.SchemaDocument)
    if len(iris) != 1 or is_blank(iris[0]):
        raise InputError(source, f"it must hold one schema document with an IRI, and holds {len(iris)}")
    for version in graph.objects(iris[0], SCART.formatVersion):
        if not 1 <= (COUNT.read(version) or 0) <= FORMAT_VERSION:
            raise InputError(
                source,
                f"it is in format {text_of(version)}, and this SCART reads up to format {FORMAT_VERSION}. "
                "Upgrade SCART to open it",
            )
    return iris[0]


class _Reader:
    def __init__(self, graph: Graph) -> None:
        self._graph = graph
        self._mentions = Counter(value for _, _, value in graph if is_blank(value))
        self.taken: list[Triple] = []

    def item(self, kind: type[Item], iri: str) -> Item:
        self.taken.append((iri, RDF.type, TYPES[kind]))
        properties = self._graph.properties(iri)
        values: dict[str, Any] = {}
        for field in FIELDS[kind]:
            if field.predicate in properties:
                value = self._list(iri, field) if field.form is Multiplicity.LIST else self._field(iri, field)
                if value is not None:
                    values[field.name] = value
        return kind(iri=iri, **values)

    def _field(self, iri: str, field: Field) -> Any:
        if field.form is Multiplicity.RULES:
            return self._rules(iri, field)
        terms = sorted(self._graph.objects(iri, field.predicate), key=sort_key)
        read = [(term, value) for term in terms if (value := field.codec.read(term)) is not None]
        # Of several values where one belongs, the rest stay as statements, for the check to point out.
        read = read[:1] if field.form is Multiplicity.ONE else read
        self.taken += [(iri, field.predicate, term) for term, _ in read]
        values = [value for _, value in read]
        if field.form is Multiplicity.ONE:
            return values[0] if values else None
        return Text(values) if field.form is Multiplicity.TEXT else tuple(values)

    def _rules(self, iri: str, field: Field) -> tuple[CrossFieldRule, ...]:
        rules = []
        for node in self._graph.objects(iri, field.predicate):
            if rule := read_rule(self._graph, node):
                rules.append(rule)
                self.taken += [(iri, field.predicate, node), *self._graph.describe(node)]
        return CrossFieldRule.as_set(rules)

    def _list(self, iri: str, field: Field) -> tuple[Any, ...] | None:
        heads = list(self._graph.objects(iri, field.predicate))
        cells = self._graph.cells(heads[0]) if len(heads) == 1 else None
        if not cells or any(
            self._mentions[cell] != 1 or len(self._graph.properties(cell)) != 2 for cell in cells
        ):
            return None
        values = tuple(map(field.codec.read, self._graph.members(heads[0])))
        if None in values:
            return None
        self.taken += [(iri, field.predicate, heads[0]), *self._graph.describe(heads[0])]
        return values
