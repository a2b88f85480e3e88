"""Europeana Semantic Elements to the Europeana Data Model.

The mapping is that of Haslhofer and Isaac, "data.europeana.eu: The Europeana Linked Open Data Pilot" (2011).
"""

from __future__ import annotations

import re
from typing import NamedTuple

from lxml import etree

from vocab.rdf.graph import Graph
from vocab.rdf.namespaces import DC, DCTERMS, RDF
from vocab.rdf.terms import Literal, is_absolute_iri
from vocab.xml.converters import elements
from vocab.xml.converters.converter import ConversionContext, ConvertedRecord, Converter
from vocab.xml.converters.terms import CC, EDM, EDM_LINKS, ORE, below, link_or_text

NAMESPACE = "http://www.europeana.eu/schemas/ese/"
_EUROPEANA_URI = re.compile(r"https?://(?:www\.)?europeana\.eu/resolve/record/([\w.-]+/[\w.-]+)", re.ASCII)
_EUROPEANA = "http://data.europeana.eu/"
_PUBLIC_DOMAIN = "http://creativecommons.org/publicdomain/zero/1.0/"


class EdmResources(NamedTuple):
    """The resources that one flat record becomes."""

    item: str
    provider_aggregation: str
    provider_proxy: str
    europeana_aggregation: str
    europeana_proxy: str
    resource_map: str

    @classmethod
    def in_europeana(cls, key: str) -> EdmResources:
        kinds = "item aggregation/provider proxy/provider aggregation/europeana proxy/europeana rm/europeana"
        return cls(*(f"{_EUROPEANA}{kind}/{key}" for kind in kinds.split()))

    @classmethod
    def beside(cls, item: str) -> EdmResources:
        """For an item that Europeana has not named, since nobody else may mint IRIs in its domain."""
        return cls(item, *(below(item, field.replace("_", "-")) for field in cls._fields[1:]))


#: Which resource each of ESE's own elements describes. Dublin Core describes the provider's proxy.
_HOLDERS = {
    **dict.fromkeys(("type", "unstored"), "provider_proxy"),
    **dict.fromkeys(
        ("provider", "dataProvider", "rights", "isShownAt", "isShownBy", "object", "ugc"),
        "provider_aggregation",
    ),
    **dict.fromkeys(("country", "language", "collectionName"), "europeana_aggregation"),
    **dict.fromkeys(("year", "userTag"), "europeana_proxy"),
}


def to_edm(element: etree._Element, context: ConversionContext) -> ConvertedRecord:
    """The paper's network of resources, in which only proxies describe the item."""
    uri = elements.content(element.find(f"{{{NAMESPACE}}}uri"))
    known = _EUROPEANA_URI.fullmatch(uri)
    if known:
        names = EdmResources.in_europeana(known[1])
        names = names._replace(item=context.resource or names.item)
    else:
        page = elements.content(element.find(f"{{{NAMESPACE}}}isShownAt"))
        names = EdmResources.beside(context.choose_resource([below(page, "item")]))
    record = ConvertedRecord(_skeleton(names), names.item)
    for child in element:
        _add_field(record, names, child)
    if known:
        page = f"http://www.europeana.eu/portal/record/{known[1]}.html"
        record.graph.add(names.europeana_aggregation, EDM.landingPage, page)
    elif is_absolute_iri(uri):
        record.graph.add(names.europeana_aggregation, EDM.landingPage, uri)
    licence = context.licence or (_PUBLIC_DOMAIN if known else "")
    _add_provenance(record.graph, names, licence, context.publisher or ("Europeana" if known else ""))
    return record


def describe_item_directly(graph: Graph, item: str) -> None:
    """Repeat on an item what its proxies say, since profiles, forms and lists of entries look there."""
    for proxy in graph.subjects(ORE.proxyFor, item):
        for predicate, values in list(graph.properties(proxy).items()):
            if predicate in DC or predicate in DCTERMS or predicate == EDM.type:
                graph.update((item, predicate, value) for value in list(values))


def read(element: etree._Element, context: ConversionContext) -> ConvertedRecord:
    record = to_edm(element, context)
    describe_item_directly(record.graph, record.resource)
    return record


def _skeleton(names: EdmResources) -> Graph:
    graph = Graph([(names.item, RDF.type, EDM.ProvidedCHO)])
    for aggregation, kind, proxy in (
        (names.provider_aggregation, ORE.Aggregation, names.provider_proxy),
        (names.europeana_aggregation, EDM.EuropeanaAggregation, names.europeana_proxy),
    ):
        graph.add(aggregation, RDF.type, kind)
        graph.add(aggregation, EDM.aggregatedCHO, names.item)
        graph.add(proxy, RDF.type, ORE.Proxy)
        graph.add(proxy, ORE.proxyFor, names.item)
        graph.add(proxy, ORE.proxyIn, aggregation)
    graph.add(names.europeana_aggregation, ORE.aggregates, names.provider_aggregation)
    graph.add(names.europeana_aggregation, ORE.isDescribedBy, names.resource_map)
    graph.add(names.resource_map, RDF.type, ORE.ResourceMap)
    graph.add(names.resource_map, ORE.describes, names.europeana_aggregation)
    return graph


def _add_field(record: ConvertedRecord, names: EdmResources, child: etree._Element) -> None:
    namespace, name = elements.split_tag(child)
    value = elements.literal(child, record.notes)
    if value is None or (namespace, name) == (NAMESPACE, "uri"):
        return
    if namespace in (str(DC), str(DCTERMS)):
        record.graph.add(names.provider_proxy, namespace + name, value)
    elif namespace == NAMESPACE and name in _HOLDERS:
        term = link_or_text(value) if EDM[name] in EDM_LINKS else value
        record.graph.add(getattr(names, _HOLDERS[name]), EDM[name], term)
        if isinstance(term, str) and name != "rights":
            record.graph.add(term, RDF.type, EDM.WebResource)
    else:
        elements.note_unread(record.notes, child, "the mapping from ESE to EDM")


def _add_provenance(graph: Graph, names: EdmResources, licence: str, publisher: str) -> None:
    if licence:
        graph.add(names.resource_map, CC.license, licence)
    if publisher:
        graph.add(names.resource_map, DC.publisher, Literal(publisher))
    for role in (EDM.dataProvider, EDM.provider):
        for partner in graph.objects(names.provider_aggregation, role):
            graph.add(names.resource_map, DC.contributor, partner)


CONVERTER = Converter(
    prefix="ese",
    title="Europeana Semantic Elements",
    namespace=NAMESPACE,
    schema="http://www.europeana.eu/schemas/ese/ESE-V3.4.xsd",
    media_type="application/ese+xml",
    recognises=lambda element: element.tag == f"{{{NAMESPACE}}}record",
    read=read,
)
