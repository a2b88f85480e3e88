"""Published RDFS, OWL and SKOS files as element sets and encoding schemes.

Nothing is taken out of the file's graph. It gains the statements that our vocabulary needs for the same
facts, and is then read like any document of ours.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence

from vocab.errors import InputError
from vocab.formats import native
from vocab.formats.publishers import find_agency
from vocab.model import Class, Document, Element, ElementSet, Item, Scheme, Value
from vocab.model.mapping import FIELDS, TRUE, TYPES
from vocab.model.minting import child_iri
from vocab.rdf.graph import Graph
from vocab.rdf.namespaces import (
    DC,
    DCAM,
    DCTERMS,
    OWL,
    PREFIXES,
    PROV,
    RDF,
    RDFS,
    REG,
    SCART,
    SCHEMA,
    SKOS,
    SKOSXL,
    VANN,
    XSD,
)
from vocab.rdf.terms import Literal, Term, is_iri, label_from_iri, split_iri, text_of
from vocab.schemes.builtin import KNOWN_PATTERNS
from vocab.wording import DefaultNote, count, listing

_PROPERTY_TYPES = {RDF.Property} | {
    OWL[f"{name}Property"]
    for name in (
        *("Object", "Datatype", "Annotation", "Ontology", "Deprecated", "Functional", "InverseFunctional"),
        *("Symmetric", "Asymmetric", "Transitive", "Reflexive", "Irreflexive"),
    )
}
_CLASS_TYPES = {RDFS.Class, OWL.Class, OWL.DeprecatedClass}
_SCHEME_TYPES = {REG.EncodingScheme, SKOS.ConceptScheme, DCAM.VocabularyEncodingScheme, RDFS.Datatype}
MAPPINGS = tuple(SKOS[f"{kind}Match"] for kind in ("exact", "close", "broad", "narrow", "related"))
_MISTAKEN_DC_TITLE = "http://dublincore.org/elements/1.1/title"
LABELS = (
    RDFS.label,
    SKOS.prefLabel,
    DCTERMS.title,
    DC.title,
    SCHEMA.name,
    SKOSXL.prefLabel,
    _MISTAKEN_DC_TITLE,
)
DEFINITIONS = (SKOS.definition, PROV.definition, RDFS.comment, DCTERMS.description, DC.description)


def read_vocabulary(graph: Graph, source: str, notes: list[str]) -> Document:
    """Read a published vocabulary, saying in `notes` what had to be derived. `graph` is added to."""
    importer = _Importer(graph, notes)
    if not any(importer.terms.values()):
        raise InputError(source, "it defines no elements, classes, schemes, values or profiles")
    importer.complete()
    return native.from_graph(graph, source)


class _Importer:
    def __init__(self, graph: Graph, notes: list[str]) -> None:
        self._graph, self._notes = graph, notes
        self.terms: dict[type[Item], list[str]] = {
            Element: self._typed(_PROPERTY_TYPES),
            Class: self._typed(_CLASS_TYPES),
            Scheme: self._typed(_SCHEME_TYPES),
            Value: self._typed({SKOS.Concept}, DCAM.memberOf, SKOS.topConceptOf),
        }
        self._mapped_to = self._only_mapped_to()

    def _only_mapped_to(self) -> set[str]:
        """Others' concepts, which a download describes in brief because its own concepts match them."""
        graph, values = self._graph, set(self.terms[Value])
        found = {
            target
            for mapping in MAPPINGS
            for subject in graph.subjects(mapping)
            for target in values.intersection(graph.objects(subject, mapping))
            if split_iri(target)[0] != split_iri(subject)[0]
            and not any(graph.objects(target, each) for each in (SKOS.inScheme, SKOS.topConceptOf))
        }
        return found if found != values else set()

    def _typed(self, types: set[str], *telling: str) -> list[str]:
        """Those that have one of `types`, or a property that only such a thing has."""
        graph = self._graph
        return sorted(
            subject
            for subject in graph.subjects()
            if is_iri(subject)
            and (
                not types.isdisjoint(graph.objects(subject, RDF.type))
                or any(graph.objects(subject, predicate) for predicate in telling)
            )
        )

    def complete(self) -> None:
        graph = self._graph
        namespaces = self._own_namespaces()
        own_values = [iri for iri in self.terms[Value] if iri not in self._mapped_to]
        main = namespaces[0] if namespaces else split_iri((self.terms[Scheme] or own_values)[0])[0]
        members = {iri for iri in self.terms[Element] + self.terms[Class] if split_iri(iri)[0] in namespaces}
        sets = {namespace: self._header(namespace, is_main=namespace == main) for namespace in namespaces}
        is_translation = self._translation_language(sets.get(main), members)
        self._find_enumerations(members)
        foreign = self._place_values(main, members) | self._mapped_to
        foreign |= {iri for iri in self.terms[Scheme] if iri in XSD or iri in RDF}
        foreign |= {*self.terms[Element], *self.terms[Class]} - members - set(self.terms[Value])
        own_schemes = [iri for iri in self.terms[Scheme] if iri not in foreign]

        headers = [
            *sets.values(),
            *(own_schemes if not sets else ()),
            *graph.subjects(RDF.type, OWL.Ontology),
        ]
        agency = find_agency(graph, headers, main, self._notes)
        native.add_items(graph, [agency])
        self.terms[ElementSet] = list(sets.values())
        for kind, iris in self.terms.items():
            for iri in iris:
                self._describe(kind, iri, borrowed=iri in foreign)
        for namespace, iri in sets.items():
            self._complete_set(iri, namespace)
        for kind, predicate in ((Element, REG.isElementOf), (Class, SCART.isClassOf)):
            for iri in members.intersection(self.terms[kind]):
                self._default(iri, predicate, sets[split_iri(iri)[0]])
        for iri in [*sets.values(), *own_schemes]:
            self._complete_maintained(iri, agency.iri)
        self._complete_terms(foreign)

        subject = sets.get(main) or next(iter(own_schemes), main)
        suffix = f"-{is_translation}" if is_translation else ""
        native.add_header(graph, child_iri(subject, f"scart-document{suffix}"), agency.iri)

    def _own_namespaces(self) -> list[str]:
        """The namespaces that the file defines, main one first, as against those that it only annotates."""
        graph = self._graph
        terms = {*self.terms[Element], *self.terms[Class]}
        sizes = Counter(split_iri(iri)[0] for iri in sorted(terms))
        labelled = Counter(split_iri(iri)[0] for iri in terms if self._first_of(iri, LABELS))
        declared = {
            _bare(text_of(name))
            for header in graph.subjects(RDF.type, OWL.Ontology) + graph.subjects(VANN.preferredNamespaceUri)
            for name in (header, *graph.objects(header, VANN.preferredNamespaceUri))
        }
        ranked = sorted(sizes, key=lambda each: (_bare(each) not in declared, -labelled[each], -sizes[each]))
        if not ranked:
            return []
        main = ranked[0]
        # A code list may declare the few properties and classes of others that it uses.
        if self.terms[Value] and not labelled[main] and _bare(main) not in declared:
            return []
        return [each for each in ranked if each == main or _bare(each) in declared or _is_beside(each, main)]

    def _header(self, namespace: str, *, is_main: bool) -> str:
        """The resource that describes a namespace as a whole. It becomes the element set."""
        graph = self._graph
        claims = [
            header
            for header in graph.subjects(VANN.preferredNamespaceUri)
            if namespace in map(text_of, graph.objects(header, VANN.preferredNamespaceUri))
        ]
        ontologies = graph.subjects(RDF.type, OWL.Ontology)
        only = (
            ontologies if is_main and len(ontologies) == 1 and self._first_of(ontologies[0], LABELS) else []
        )
        candidates = [namespace, _bare(namespace), *claims, *only]
        # A namespace that ends in # is described without it, so that is its name in files with no header too.
        fallback = namespace.removesuffix("#")
        return next((each for each in candidates if is_iri(each) and graph.properties(each)), fallback)

    def _translation_language(self, header: str | None, members: set[str]) -> str | None:
        """Labels in one language and no word on the set itself: this is not a new version of the set."""
        if header is None or self._graph.properties(header):
            return None
        languages = {label.language for iri in members for label in self._first_of(iri, LABELS)}
        return languages.pop() if len(languages) == 1 and not min(languages).startswith("en") else None

    def _find_enumerations(self, members: set[str]) -> None:
        """A class whose instances the file lists, as schema.org does for weekdays, is a scheme too."""
        graph, classes = self._graph, members.intersection(self.terms[Class])
        namespaces = {split_iri(iri)[0] for iri in classes}
        taken = {*self.terms[Element], *self.terms[Scheme], *self.terms[Value]}
        schemes, values = set(), set()
        for iri in graph.subjects(RDF.type):
            if iri in taken or split_iri(iri)[0] not in namespaces:
                continue
            for each in classes.intersection(graph.objects(iri, RDF.type)):
                # A class whose instances are classes is a metaclass, unless it is declared an enumeration.
                if iri not in classes or self._is_enumeration(each):
                    graph.add(iri, SKOS.inScheme, each)
                    graph.add(iri, SKOS.notation, Literal(split_iri(iri)[1]))
                    schemes.add(each)
                    values.add(iri)
        self.terms[Scheme] = sorted(schemes.union(self.terms[Scheme]))
        self.terms[Value] = sorted(values.union(self.terms[Value]))

    def _is_enumeration(self, iri: str) -> bool:
        return any(
            text_of(parent).endswith("Enumeration") for parent in self._graph.objects(iri, RDFS.subClassOf)
        )

    def _place_values(self, namespace: str, members: set[str]) -> set[str]:
        """Put each value into a scheme, and return the schemes that the file names but leaves to others."""
        graph, values = self._graph, set(self.terms[Value]) - self._mapped_to
        for inverse, predicate in ((SKOS.hasTopConcept, SKOS.inScheme), (SKOS.narrower, SKOS.broader)):
            for subject in graph.subjects(inverse):
                for value in values.intersection(graph.objects(subject, inverse)):
                    graph.add(value, predicate, subject)
        for iri in values:
            for scheme in [*graph.objects(iri, SKOS.topConceptOf), *graph.objects(iri, DCAM.memberOf)]:
                graph.add(iri, SKOS.inScheme, scheme)
            for code in self._first_of(iri, (DC.identifier, DCTERMS.identifier))[:1]:
                self._default(iri, SKOS.notation, code)
            if graph.objects(iri, DCAM.memberOf):
                self._default(iri, SKOS.notation, Literal(split_iri(iri)[1]))
        if homeless := [
            iri for iri in sorted(values) if not any(map(is_iri, graph.objects(iri, SKOS.inScheme)))
        ]:
            lists = graph.subjects(RDF.type, SKOS.ConceptScheme)
            home = lists[0] if len(lists) == 1 and is_iri(lists[0]) else child_iri(namespace, "scheme")
            graph.update((iri, SKOS.inScheme, home) for iri in homeless)
        named = {scheme for iri in values for scheme in graph.objects(iri, SKOS.inScheme) if is_iri(scheme)}
        undescribed = named - set(self.terms[Scheme])
        self.terms[Scheme] = sorted(named.union(self.terms[Scheme]))
        return undescribed - {child_iri(namespace, "scheme")} if members else set()

    def _describe(self, kind: type[Item], iri: str, *, borrowed: bool) -> None:
        """Give a term its type, and its label and definition in each language that the file has them."""
        graph = self._graph
        graph.add(iri, RDF.type, TYPES[kind])
        if borrowed:
            graph.add(iri, SCART.borrowed, TRUE)
        for field, others in zip(FIELDS[kind], (LABELS, DEFINITIONS), strict=False):
            have = {each.language.lower() for each in self._literals(iri, field.predicate)}
            for predicate in others:
                found = [each for each in self._literals(iri, predicate) if each.language.lower() not in have]
                graph.update((iri, field.predicate, each) for each in found)
                have |= {each.language.lower() for each in found}

    def _complete_set(self, iri: str, namespace: str) -> None:
        self._default(iri, VANN.preferredNamespaceUri, Literal(namespace))
        for prefix, known in PREFIXES.items():
            if known == namespace:
                self._default(iri, VANN.preferredNamespacePrefix, Literal(prefix))

    def _complete_maintained(self, iri: str, agency: str) -> None:
        graph = self._graph
        self._default(iri, REG.responsibleAgency, agency)
        for version in sorted(self._literals(iri, OWL.versionInfo), key=lambda each: len(each.text))[:1]:
            if len(version.text.strip()) <= 40:
                self._default(iri, REG.version, Literal(version.text.strip()))
        if iri in KNOWN_PATTERNS:
            self._default(iri, SCART.pattern, Literal(KNOWN_PATTERNS[iri]))
        title = label_from_iri(iri)
        if iri in self.terms[ElementSet]:
            prefix = graph.value(iri, VANN.preferredNamespacePrefix)
            address = _bare(iri.partition("://")[2] or iri).removeprefix("www.")
            title = f"{text_of(prefix).upper()} terms" if prefix and "/" in address else address
        if self._default(iri, DCTERMS.title, Literal(title)):
            self._notes.append(DefaultNote(f'The file gives no title for {iri}, so "{title}" was derived.'))
        what = "terms in" if iri in self.terms[ElementSet] else "values of"
        if self._default(iri, DCTERMS.description, Literal(f"The {what} {iri}", "en")):
            self._notes.append(DefaultNote(f"The file gives no description of {iri}, so one was derived."))

    def _complete_terms(self, foreign: set[str]) -> None:
        lacking: dict[str, list[str]] = defaultdict(list)
        for kind, predicate in ((Element, RDFS.label), (Class, RDFS.label), (Value, SKOS.prefLabel)):
            for iri in self.terms[kind]:
                name = text_of(self._graph.value(iri, SKOS.notation) or label_from_iri(iri))
                if iri not in foreign and self._default(iri, predicate, Literal(name)):
                    lacking["label, so one was derived from each name"].append(iri)
        for iri in self.terms[Element]:
            if iri not in foreign and not self._literals(iri, RDFS.comment):
                self._graph.add(iri, SCART.publishedWithoutDefinition, TRUE)
                lacking["definition"].append(iri)
        for what, iris in lacking.items():
            names = listing((split_iri(iri)[1] or iri for iri in iris), most=3)
            self._notes.append(f"For {count(len(iris), 'term')} ({names}) the file gives no {what}.")

    def _default(self, subject: str, predicate: str, value: Term) -> bool:
        """State a value where the file has none of that sort, and say whether it was needed."""
        held = self._graph.objects(subject, predicate)
        if any(isinstance(each, type(value)) and text_of(each).strip() for each in held):
            return False
        self._graph.add(subject, predicate, value)
        return True

    def _literals(self, subject: str, predicate: str) -> list[Literal]:
        values: Iterable[Term] = self._graph.objects(subject, predicate)
        if predicate in SKOSXL:
            values = [form for label in values for form in self._graph.objects(label, SKOSXL.literalForm)]
        return [value for value in values if isinstance(value, Literal) and value.text.strip()]

    def _first_of(self, subject: str, predicates: Sequence[str]) -> list[Literal]:
        return next(filter(None, (self._literals(subject, predicate) for predicate in predicates)), [])


def _bare(namespace: str) -> str:
    return namespace.rstrip("/#")


def _is_beside(namespace: str, main: str) -> bool:
    """Whether a second namespace lies under the main one, or beside it on a host that is not shared."""
    if namespace in PREFIXES.values():
        return False
    host = main.split("/")[2:3]
    is_shared = host in ([], ["purl.org"], ["w3id.org"], ["www.w3.org"])
    return namespace.startswith(_bare(main)) or (not is_shared and namespace.split("/")[2:3] == host)
