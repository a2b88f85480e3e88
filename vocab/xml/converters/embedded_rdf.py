"""RDF/XML inside another document, which is how OAI-PMH carries EDM and our own graphs."""

from __future__ import annotations

from lxml import etree

from vocab.errors import InputError, ScartError
from vocab.files import Source
from vocab.rdf.graph import Graph
from vocab.rdf.namespaces import PREFIXES, RDF
from vocab.rdf.rdfxml import write_rdfxml
from vocab.rdf.reading import ParsedRdf, read_rdf
from vocab.rdf.syntaxes import Syntax
from vocab.rdf.terms import Literal, is_iri
from vocab.rdf.xml import parse_xml
from vocab.xml.converters import elements
from vocab.xml.converters.converter import ConversionContext, ConvertedRecord, Converter
from vocab.xml.converters.ese import describe_item_directly
from vocab.xml.converters.terms import EDM


def parse(element: etree._Element, source: str, base: str) -> ParsedRdf:
    data = etree.tostring(element, encoding="utf-8", with_tail=False)
    try:
        return read_rdf(Source(source, data, base), Syntax.RDFXML)
    except InputError as error:
        line = (element.sourceline or 1) + (error.line or 1) - 1
        raise InputError(source, error.cause, line) from None


def read(element: etree._Element, context: ConversionContext) -> ConvertedRecord:
    parsed = parse(element, context.source, context.fallback)
    graph = parsed.graph
    if context.resource and graph.properties(context.resource):
        resource = context.resource
    else:
        described = main_subject(graph) or context.fallback
        resource = context.resource or (described if is_iri(described) else context.fallback)
        graph = renamed(graph, described, resource)
    describe_item_directly(graph, resource)
    return ConvertedRecord(graph, resource, parsed.notes)


def main_subject(graph: Graph) -> str | None:
    """What a graph is about: its cultural heritage object, or else the first thing that nothing links to."""
    linked = {value for subject, _, value in graph if value != subject}
    subjects = sorted(graph.subjects(), key=lambda node: (node in linked, not is_iri(node)))
    return next(iter(graph.subjects(RDF.type, EDM.ProvidedCHO) or subjects), None)


def renamed(graph: Graph, old: str, new: str) -> Graph:
    if old == new:
        return graph
    return Graph((new if s == old else s, p, new if o == old else o) for s, p, o in graph)


def write(graph: Graph, resource: str, notes: list[str]) -> etree._Element:
    try:
        text = write_rdfxml(graph, PREFIXES)
    except ScartError:
        text = write_rdfxml(_expressible(graph, notes), PREFIXES)
    root = parse_xml(text, resource)
    # `main_subject` goes by the order where the links leave a choice.
    for description in root.iterfind(f"{{{RDF}}}Description"):
        if description.get(f"{{{RDF}}}about") == resource:
            root.insert(0, description)
            break
    return root


def _expressible(graph: Graph, notes: list[str]) -> Graph:
    kept, unwritten = Graph(), []
    for subject, predicate, value in graph:
        if isinstance(value, Literal):
            value = value._replace(text=elements.xml_text(value.text))
        try:
            write_rdfxml(Graph([(subject, predicate, value)]), PREFIXES)
            kept.add(subject, predicate, value)
        except ScartError:
            unwritten.append(predicate)
    elements.note_unwritten(notes, unwritten, "RDF/XML")
    return kept


CONVERTER = Converter(
    prefix="rdf",
    title="RDF/XML",
    namespace=str(RDF),
    schema="http://www.openarchives.org/OAI/2.0/rdf.xsd",
    media_type=Syntax.RDFXML.media_type,
    recognises=lambda element: element.tag == f"{{{RDF}}}RDF",
    read=read,
    write=write,
)
