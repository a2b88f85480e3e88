"""Dublin Core as OAI-PMH carries it (https://www.openarchives.org/OAI/2.0/oai_dc.xsd), and qualified."""

from __future__ import annotations

from collections.abc import Iterator

from lxml import etree

from vocab.rdf.graph import Graph
from vocab.rdf.namespaces import DC, DCTERMS, FOAF, RDF, RDFS, SCHEMA, SKOS
from vocab.rdf.terms import Literal, Term, is_blank, text_of
from vocab.xml.converters import elements
from vocab.xml.converters.converter import ConversionContext, ConvertedRecord, Converter
from vocab.xml.converters.lom_mapping import LOM, VALUE_NAMES
from vocab.xml.converters.terms import DC_ELEMENTS, EDM, EDM_LINKS, REFINES, link_or_text

NAMESPACE = "http://www.openarchives.org/OAI/2.0/oai_dc/"
_SCHEMA = "http://www.openarchives.org/OAI/2.0/oai_dc.xsd"
_NAMESPACES = (str(DC), str(DCTERMS), str(EDM))
_LABELS = (SKOS.prefLabel, FOAF.name, RDFS.label, SCHEMA.name, DCTERMS.title, DC.title, RDF.value)
_BY_ADDRESS = ("identifier", "source", "relation", "rights")
_NEAREST = REFINES | {
    **dict.fromkeys(_LABELS[:4], "title"),
    **dict.fromkeys((SKOS.definition, RDFS.comment, SCHEMA.description), "description"),
    **dict.fromkeys((LOM.location, EDM.isShownAt), "identifier"),
    **dict.fromkeys((LOM.learningResourceType, EDM.type), "type"),
    "http://www.w3.org/ns/dcat#keyword": "subject",
    EDM.rights: "rights",
}


def recognises(element: etree._Element) -> bool:
    namespaces = {elements.split_tag(each)[0] for each in (element, *element)}
    return not namespaces.isdisjoint((NAMESPACE, str(DC), str(DCTERMS)))


def read(element: etree._Element, context: ConversionContext) -> ConvertedRecord:
    notes: list[str] = []
    fields: list[tuple[str, Term]] = []
    for child in element:
        namespace, name = elements.split_tag(child)
        if namespace not in _NAMESPACES:
            elements.note_unread(notes, child, "Dublin Core")
        elif value := elements.literal(child, notes):
            if namespace == str(DC) and name not in DC_ELEMENTS and DCTERMS[name] in REFINES:
                namespace = str(DCTERMS)
                elements.note(notes, f"There is no dc:{name}, so it was read as dcterms:{name}.")
            predicate = namespace + name
            fields.append((predicate, link_or_text(value) if predicate in EDM_LINKS else value))
    naming = (DC.identifier, DCTERMS.identifier, EDM.isShownAt)
    resource = context.choose_resource(text_of(value) for each, value in fields if each in naming)
    return ConvertedRecord(
        Graph((resource, predicate, value) for predicate, value in fields), resource, notes
    )


def write(graph: Graph, resource: str, notes: list[str]) -> etree._Element:
    """Each refinement becomes the element that it refines, and each described value its label."""
    root = etree.Element(
        f"{{{NAMESPACE}}}dc",
        {elements.SCHEMA_LOCATION: f"{NAMESPACE} {_SCHEMA}"},
        {"oai_dc": NAMESPACE, "dc": str(DC), "xsi": elements.XSI},
    )
    fields: dict[str, dict[Literal, None]] = {name: {} for name in DC_ELEMENTS}
    # Readers of the record take its first web address for the thing described, as we do.
    if resource.startswith(("http://", "https://")):
        fields["identifier"][Literal(resource)] = None
    unwritten = []
    for predicate, values in graph.properties(resource).items():
        for value in values:
            texts = list(_texts(graph, _NEAREST[predicate], value)) if predicate in _NEAREST else []
            if texts:
                fields[_NEAREST[predicate]].update(dict.fromkeys(texts))
            elif predicate != RDF.type:
                unwritten.append(predicate)
    for name, literals in fields.items():
        for each in literals:
            language = {elements.XML_LANG: each.language} if each.language else {}
            etree.SubElement(root, f"{{{DC}}}{name}", language).text = elements.xml_text(each.text)
    elements.note_unwritten(notes, unwritten, "Simple Dublin Core")
    return root


def _texts(graph: Graph, name: str, value: Term) -> Iterator[Literal]:
    if isinstance(value, Literal):
        yield Literal(value.text, value.language)
        return
    for predicate in () if name in _BY_ADDRESS and not is_blank(value) else _LABELS:
        if labels := [each for each in graph.objects(value, predicate) if isinstance(each, Literal)]:
            yield from labels
            return
    if not is_blank(value):
        yield Literal(VALUE_NAMES.get(value, value))


CONVERTER = Converter(
    prefix="oai_dc",
    title="Dublin Core",
    namespace=NAMESPACE,
    schema=_SCHEMA,
    media_type="application/oai_dc+xml",
    recognises=recognises,
    read=read,
    write=write,
)
