"""Imports a shapes graph by translating it into our vocabulary and reading that."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from decimal import Decimal

from vocab.files import Source
from vocab.formats import native
from vocab.formats.import_defaults import borrow_mentioned, derive_titles, title_of
from vocab.formats.publishers import find_agency
from vocab.formats.shacl.joining import join_usages
from vocab.formats.shacl.ordering import order_shapes, order_usages
from vocab.formats.shacl.restating import restate
from vocab.model import Class, Document, Element, Scheme, Severity, Shape, Value
from vocab.model.document import in_order
from vocab.model.mapping import TRUE
from vocab.model.minting import child_iri, mint, slug
from vocab.rdf.graph import Graph
from vocab.rdf.namespaces import DC, DCTERMS, OWL, RDF, RDFS, REG, SCART, SH, XSD
from vocab.rdf.terms import Literal, Term, is_blank, is_iri, label_from_iri, split_iri
from vocab.shacl.ill_formed import Flaw, set_flaws_aside
from vocab.shacl.import_flaws import record_flaws
from vocab.shacl.lint import lint
from vocab.shacl.structure import TARGETS, all_shapes, inner_shapes
from vocab.wording import DefaultNote

_TITLES = (DCTERMS.title, DC.title, RDFS.label)
_DESCRIPTIONS = (DCTERMS.description, DC.description, RDFS.comment)
_FALSE = Literal("false", datatype=XSD.boolean)


def has_shapes(graph: Graph) -> bool:
    """Whether there are shapes with rules. A vocabulary that only defines SHACL's terms has none."""
    return any(predicate in SH for shape in all_shapes(graph) for predicate in graph.properties(shape))


def stated_version(graph: Graph) -> str | None:
    """The version in a file's description of itself."""
    for header in _headers(graph, all_shapes(graph))[:1] if graph.subjects(OWL.versionInfo) else ():
        if isinstance(version := graph.value(header, OWL.versionInfo), Literal):
            return version.text
    return None


def _headers(graph: Graph, shapes: Collection[str]) -> list[str]:
    described = [each for title in _TITLES[:2] for each in graph.subjects(title) if each not in shapes]
    return list(filter(is_iri, graph.subjects(RDF.type, OWL.Ontology) + described))


def read_shacl(graph: Graph, source: str, notes: list[str]) -> Document:
    """`graph` is changed. What had to be derived or set aside is said in `notes`."""
    flaws = set_flaws_aside(graph)
    if any(each in SH for _, predicate, each in graph if predicate == OWL.onProperty):
        message = "Some constraints are given through OWL restrictions, which SHACL does not apply."
        flaws.append(Flaw(Severity.WARNING, message))
    notes += (flaw.message for flaw in (*flaws, *lint(graph)))
    shapes = _Translator(graph, Source(source, b""), notes).mark_shapes()
    document = native.from_graph(graph, source)
    _arrange(document, shapes)
    for kind in (Element, Class, Scheme, Value):
        document.put(*(replace(item, borrowed=True) for item in document.own(kind)))
    borrow_mentioned(document)
    derive_titles(document, notes)
    record_flaws(document, flaws)
    return document


def _arrange(document: Document, iris: Sequence[str]) -> None:
    """`iris` are those of its shapes, in the order of the file."""
    stated = {shape.iri: shape.order for shape in document.own(Shape)}
    # Joining goes by order, and until it is done the file's has to serve.
    document.put(*(replace(document.all(Shape)[iri], order=Decimal(n)) for n, iri in enumerate(iris, 1)))
    restate(document)
    shapes = [replace(each, order=stated.get(each.iri)) for each in in_order(document.own(Shape))]
    document.put(*shapes)
    for shape in shapes:
        join_usages(document, shape.iri)
        order_usages(document, shape.iri)
    order_shapes(document, shapes)


class _Translator:
    def __init__(self, graph: Graph, source: Source, notes: list[str]) -> None:
        self._graph, self._source, self._notes = graph, source, notes
        self._all = all_shapes(graph)
        self._taken = {node for triple in graph for node in triple if isinstance(node, str)}

    def mark_shapes(self) -> list[str]:
        """Give the graph a profile, and make its node shapes the shapes of that."""
        graph = self._graph
        for shape in filter(is_iri, self._all):
            if not {RDFS.Class, OWL.Class}.isdisjoint(graph.objects(shape, RDF.type)):
                graph.add(shape, SH.targetClass, shape)
        profile = self._add_profile()
        shapes = self._name_shapes(profile)
        for shape in shapes:
            self._add_shape(shape, profile)
        for group in filter(is_iri, graph.subjects(RDF.type, SH.PropertyGroup)):
            graph.add(group, SCART.isGroupOf, profile)
        return list(shapes)

    def _add_profile(self) -> str:
        graph = self._graph
        headers = _headers(graph, self._all)[:1]
        name = slug(self._source.stem) or "shapes"
        named = Counter(split_iri(shape)[0] for shape in self._all if is_iri(shape))
        namespace = next(iter(headers or [each for each, _ in named.most_common(1)]), name)
        # Relative IRIs take the file's own place, which would publish a path on the user's machine.
        namespace = name if namespace.startswith("file:") else namespace
        agency = find_agency(graph, headers, namespace, self._notes)
        is_named = headers and not headers[0].startswith("file:") and headers[0] != agency.iri
        profile = headers[0] if is_named else child_iri(agency.iri, f"schemas/{name}/profile")
        native.add_items(graph, [agency])
        native.add_header(graph, child_iri(profile, "scart-document"), agency.iri)
        graph.add(profile, RDF.type, REG.AppProfile)
        graph.add(profile, REG.responsibleAgency, agency.iri)
        for header in headers:
            self._copy_first(header, _TITLES, profile, DCTERMS.title)
            self._copy_first(header, _DESCRIPTIONS, profile, DCTERMS.description)
        if version := stated_version(graph):
            graph.add(profile, REG.version, Literal(version))
        if not graph.objects(profile, DCTERMS.title):
            is_telling = name not in ("shacl", "shapes", "shape")
            title = title_of(self._source) if is_telling else f"Shapes of {agency.label.best()}"
            graph.add(profile, DCTERMS.title, Literal(title))
            self._notes.append(DefaultNote(f'The file gives no title, so "{title}" was derived.'))
        return profile

    def _name_shapes(self, profile: str) -> dict[str, None]:
        """The node shapes that describe a kind of thing, those that no other refers to first."""
        graph = self._graph
        inner = {each for shape in self._all for each in inner_shapes(graph, shape)}
        mentioned = {value for _, _, value in graph}
        position = {subject: number for number, subject in enumerate(graph.subjects())}
        found = [
            shape
            for shape in sorted(self._all, key=lambda shape: (shape in inner, position.get(shape, 0)))
            if not graph.objects(shape, SH.path)
            and (
                any(graph.objects(shape, target) for target in TARGETS)
                or (graph.objects(shape, SH.property) and (is_iri(shape) or shape not in mentioned))
            )
        ]
        names: dict[Term, str] = {
            shape: self._mint(profile, self._hint(shape)) for shape in found if is_blank(shape)
        }
        for subject, predicate, value in list(graph) if names else ():
            if subject in names or value in names:
                graph.remove(subject, predicate, value)
                graph.add(names.get(subject, subject), predicate, names.get(value, value))
        return dict.fromkeys(names.get(shape, shape) for shape in found)

    def _add_shape(self, shape: str, profile: str) -> None:
        graph = self._graph
        graph.remove(shape, RDF.type, SH.NodeShape)
        graph.remove(shape, SH.closed, _FALSE)
        graph.update([(shape, RDF.type, SCART.Shape), (shape, SCART.isShapeOf, profile)])
        for ours, theirs in ((RDFS.label, SH.name), (RDFS.comment, SH.description)):
            self._copy_first(shape, (ours, theirs), shape, ours)
            for text in graph.objects(shape, ours):
                graph.remove(shape, theirs, text)
        if not graph.objects(shape, RDFS.label):
            graph.add(shape, RDFS.label, Literal(self._hint(shape)))
        # Our closed shapes allow rdf:type unless they have a list of their own.
        if TRUE in graph.objects(shape, SH.closed) and not graph.objects(shape, SH.ignoredProperties):
            graph.add(shape, SH.ignoredProperties, RDF.nil)

    def _hint(self, shape: str) -> str:
        target = self._graph.value(shape, SH.targetClass)
        name = label_from_iri(target if is_iri(target) else shape if is_iri(shape) else "x:shape")
        return name.removesuffix(" shape")

    def _mint(self, parent: str, hint: str) -> str:
        self._taken.add(iri := mint(self._taken, parent, hint))
        return iri

    def _copy_first(self, subject: str, predicates: Iterable[str], onto: str, predicate: str) -> None:
        found: Iterable[Term] = next(
            filter(None, (self._graph.objects(subject, each) for each in predicates)), ()
        )
        self._graph.update([(onto, predicate, each) for each in found if isinstance(each, Literal)])
