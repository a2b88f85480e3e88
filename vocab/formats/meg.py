"""Schemas written for the MEG and CORES registries, and in the DCAP vocabulary that followed them.

Only part of those vocabularies is on record, and their namespaces moved. So a term is known by its local
name, and a link by what it joins: whatever leads from a usage to a profile makes it a member.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal
from typing import Any

from vocab.files import Source
from vocab.formats import native
from vocab.formats.import_defaults import borrow_mentioned, derive_titles
from vocab.formats.obligations import UNBOUNDED, count_in, obligation_named
from vocab.formats.publishers import find_agency
from vocab.model import (
    Agency,
    Class,
    Document,
    Element,
    ElementSet,
    Item,
    Profile,
    Scheme,
    Shape,
    Text,
    Usage,
    Value,
)
from vocab.model.mapping import FIELDS, TRUE, TYPES, decimal, integer
from vocab.model.minting import child_iri
from vocab.rdf.graph import Graph
from vocab.rdf.namespaces import CORES, DC, DCTERMS, OWL, RDF, RDFS, REG, SCART, SH, SKOS, VANN, XSD
from vocab.rdf.terms import Literal, Term, Triple, is_blank, is_iri, label_from_iri, split_iri, text_of
from vocab.schemes.builtin import KNOWN_PATTERNS
from vocab.wording import DefaultNote, count, quoted

_KINDS: dict[str, type[Item]] = {
    "Agency": Agency,
    "AppProfile": Profile,
    "ElementUsage": Usage,
    "PropertyUsage": Usage,
    "ElementSet": ElementSet,
    "MetadataVocabulary": ElementSet,
    "Element": Element,
    "EncodingScheme": Scheme,
    "Value": Value,
}
_LABELS = (RDFS.label, DC.title, DCTERMS.title)
_DEFINITIONS = (RDFS.comment, DC.description, DCTERMS.description)
_LINKS: dict[tuple[type[Item], type[Item]], str] = {
    (Profile, Agency): REG.responsibleAgency,
    (ElementSet, Agency): REG.responsibleAgency,
    (Scheme, Agency): REG.responsibleAgency,
    (Element, ElementSet): REG.isElementOf,
    (Element, Scheme): SCART.scheme,
    (Usage, Scheme): SCART.scheme,
    (Value, Scheme): SKOS.inScheme,
}
_NAMES = {
    "uses": REG.uses,
    "agencyName": REG.agencyName,
    "agencyHomepage": REG.agencyHomepage,
    "responsibleAgency": REG.responsibleAgency,
    "isElementOf": REG.isElementOf,
    "useComment": REG.useComment,
    "condition": SCART.condition,
    "isExpressedBy": SCART.xmlSchema,
}


def is_historic(graph: Graph) -> bool:
    """An agency or scheme in our own namespace is not enough: a SKOS or OWL file may name one."""
    telling = (REG.AppProfile, REG.ElementUsage, REG.ElementSet, REG.Value)
    if _namespaces(graph) != {str(REG)}:
        return bool(_namespaces(graph))
    return any(graph.subjects(RDF.type, each) for each in telling) or not (
        graph.subjects(RDF.type, SKOS.Concept) or graph.subjects(RDF.type, OWL.Ontology)
    )


def _namespaces(graph: Graph) -> set[str]:
    """Those in which the file's historic terms are."""
    types = {each for subject in graph.subjects(RDF.type) for each in graph.objects(subject, RDF.type)}
    names = [split_iri(each) for each in types if is_iri(each)]
    return {
        namespace
        for namespace, name in names
        if name in ("AppProfile", "ElementUsage", "PropertyUsage")
        or (name in _KINDS and (namespace in (str(REG), str(CORES)) or namespace.endswith("/dcap/")))
    }


def read_historic(graph: Graph, source: Source, notes: list[str]) -> Document:
    """Restate the file in our vocabulary and read that. What has no counterpart is kept as it was."""
    translator = _Translator(graph, source, notes)
    document = native.from_graph(translator.translate(), source.name)
    _complete_elements(document, notes)
    borrow_mentioned(document)
    for scheme in list(document.all(Scheme).values()):
        if scheme.iri in KNOWN_PATTERNS and not scheme.has_rule:
            document.put(replace(scheme, pattern=KNOWN_PATTERNS[scheme.iri]))
    for item in (*document.own(Agency), *document.own(Element), *document.own(Class), *document.own(Value)):
        if not item.label:
            document.put(replace(item, label=Text.of(label_from_iri(item.iri))))
            notes.append(DefaultNote(f"The file gives no label for {item.iri}, so one was derived."))
    derive_titles(document, notes)
    return document


class _Translator:
    def __init__(self, graph: Graph, source: Source, notes: list[str]) -> None:
        self._old, self._new, self._source, self._notes = graph, Graph(), source, notes
        self._historic = _namespaces(graph) | {str(REG), str(CORES)}
        self._kinds = {
            subject: kind
            for subject in graph.subjects(RDF.type)
            for each in graph.objects(subject, RDF.type)
            if (kind := self._kind_named(each))
        }
        # A scheme was a class, and its values its instances.
        schemes = set(self._all(Scheme))
        for subject in graph.subjects(RDF.type):
            if not schemes.isdisjoint(graph.objects(subject, RDF.type)) and is_iri(subject):
                self._kinds.setdefault(subject, Value)

    def _kind_named(self, term: Term) -> type[Item] | None:
        namespace, name = split_iri(text_of(term))
        known: dict[Term, type[Item]] = {RDF.Property: Element, SKOS.Concept: Value}
        return _KINDS.get(name) if namespace in self._historic else known.get(term)

    def _all(self, kind: type[Item]) -> list[str]:
        return [subject for subject, each in self._kinds.items() if each is kind]

    def translate(self) -> Graph:
        mains = [each for kind in (Profile, ElementSet, Scheme, Agency, Usage) for each in self._all(kind)]
        local = self._source.base if (self._source.base or "").startswith("file:") else None
        main = next(
            (each for each in mains if is_iri(each) and not each.startswith("file:")), "urn:scart:historic"
        )
        iri = child_iri(main, "scart-document")
        for subject, predicate, value in self._old:
            self._new.update(self._restated(subject, predicate, value))
        for subject, kind in self._kinds.items():
            self._new.add(subject, RDF.type, TYPES[kind])
        self._place_usages(iri)
        # Items need IRIs, and an IRI that holds the file's path would change when the file is moved.
        names = {node: child_iri(iri, f"item-{n}") for n, node in enumerate(filter(is_blank, self._kinds), 1)}

        def named(node: Any) -> Any:
            if local and isinstance(node, str) and node.partition("#")[0] == local:
                return iri + node[len(local) :].replace("#", "/")
            return names.get(node, node)

        graph = Graph((named(subject), predicate, named(value)) for subject, predicate, value in self._new)
        native.add_header(graph, iri, self._agency(graph, main))
        return graph

    def _agency(self, graph: Graph, main: str) -> str:
        for subject in graph.subjects(RDF.type, REG.AppProfile) + graph.subjects(REG.responsibleAgency):
            if is_iri(agency := graph.value(subject, REG.responsibleAgency)):
                graph.add(agency, RDF.type, REG.Agency)
                return agency
        if len(declared := graph.subjects(RDF.type, REG.Agency)) == 1:
            return declared[0]
        derived = find_agency(graph, [main], main, self._notes)
        native.add_items(graph, [derived])
        return derived.iri

    def _restated(self, subject: str, predicate: str, value: Term) -> Iterator[Triple]:
        kind = self._kinds.get(subject)
        other = self._kinds.get(value) if isinstance(value, str) else None
        namespace, name = split_iri(predicate)
        if kind is None:
            yield subject, predicate, value
        elif other and (kind, other) in _LINKS and predicate not in (RDFS.seeAlso, REG.uses):
            yield subject, _LINKS[kind, other], value
        elif other and (other, kind) in _LINKS and namespace in self._historic:
            yield text_of(value), _LINKS[other, kind], subject
        elif {kind, other} == {Usage, Profile} or (predicate == RDF.type and self._kind_named(value)):
            return
        elif predicate in (*_LABELS, *_DEFINITIONS) and isinstance(value, Literal):
            field = FIELDS[kind][0 if predicate in _LABELS else 1]
            yield subject, field.predicate, value._replace(text=value.text.strip())
        elif namespace in self._historic:
            restated = self._field(kind, name, value)
            yield from ((subject, *each) for each in ([(predicate, value)] if restated is None else restated))
        else:
            yield subject, predicate, value

    def _field(self, kind: type[Item], name: str, value: Term) -> list[tuple[str, Term]] | None:
        """What a historic statement says in our terms, or None if it says something else."""
        word = value.text.strip() if isinstance(value, Literal) else split_iri(value)[1]
        key = name.lower()
        if name in ("agencyHomepage", "seeAlso") and kind is Agency:
            return [(REG.agencyHomepage, text_of(value).strip())] if "://" in text_of(value) else None
        if name in _NAMES or name == "seeAlso":
            return [(_NAMES.get(name, RDFS.seeAlso), value)]
        if name in ("status", "version"):
            return [(REG[name], Literal(word))]
        if "namespace" in key and kind is ElementSet:
            predicate = VANN.preferredNamespacePrefix if "prefix" in key else VANN.preferredNamespaceUri
            return [(predicate, Literal(text_of(value).strip()))]
        if is_iri(value) and (key.endswith("scheme") or key == "datatype") and kind in (Usage, Element):
            # The registries used xsd:anyURI to mean "a URI", not to ask for a typed literal.
            is_type = value in XSD and value != XSD.anyURI and kind is Usage
            return [(SCART.datatype if is_type else SCART.scheme, value)]
        return self._occurrence(key, word) if kind is Usage else None

    def _occurrence(self, key: str, word: str) -> list[tuple[str, Term]] | None:
        if key == "obligation" and (obligation := obligation_named(word)):
            return [(SCART.obligation, SCART[obligation.title()])]
        if key.startswith(("max", "min")) and "occur" in key:
            if (number := count_in(word)) is not None:
                return [(SH.maxCount if key.startswith("max") else SH.minCount, integer(number))]
            if word.lower() in UNBOUNDED:
                return []
        elif key != "obligation":
            return None
        self._notes.append(f"The {key} {quoted(word)} is not understood; it is kept, but not enforced.")
        return None

    def _place_usages(self, document: str) -> None:
        """Give each profile its one shape, with its usages in the order of the file."""
        old, new, profiles, strays = self._old, self._new, self._all(Profile), 0
        members = {
            value: profile
            for profile in profiles
            for values in old.properties(profile).values()
            for value in values
        }
        for order, usage in enumerate(self._all(Usage), 1):
            named = [
                value for values in old.properties(usage).values() for value in values if value in profiles
            ]
            profile = text_of(named[0]) if named else members.get(usage)
            if profile is None:
                profile = profiles[0] if len(profiles) == 1 else child_iri(document, "profile")
                strays += len(profiles) != 1
                new.add(profile, RDF.type, REG.AppProfile)
            shape = child_iri(profile if is_iri(profile) else document, "record")
            native.add_items(new, [Shape(iri=shape, label=Text.of("Record", "en"))])
            new.update([(shape, SCART.isShapeOf, profile), (usage, SCART.isUsageOf, shape)])
            new.add(usage, SH.order, decimal(Decimal(order)))
        if strays:
            self._notes.append(
                DefaultNote(f"For {count(strays, 'usage')} the file names no profile, so one was derived.")
            )


def _complete_elements(document: Document, notes: list[str]) -> None:
    """An element outside every set of the file is someone else's. A set takes its elements' namespace."""
    sets = document.own(ElementSet)
    terms: list[Element | Class] = [*document.own(Element), *document.own(Class)]
    for element in terms:
        fitting = [each.iri for each in sets if element.iri.startswith(each.namespace or each.iri)]
        home = element.element_set or next(iter(fitting), None)
        is_own = document.get(ElementSet, home) is not None
        document.put(replace(element, element_set=home, borrowed=not is_own))
        if is_own and not element.definition and isinstance(element, Element):
            document.extra.add(element.iri, SCART.publishedWithoutDefinition, TRUE)
    for each in sets:
        members = (element for element in document.own(Element) if element.element_set == each.iri)
        namespaces = Counter(split_iri(element.iri)[0] for element in members)
        if each.namespace is None:
            namespace = max(namespaces, key=namespaces.__getitem__, default=each.iri)
            document.put(replace(each, namespace=namespace))
            notes.append(
                DefaultNote(f"The file gives no namespace for {each.iri}, so {namespace} was derived.")
            )
