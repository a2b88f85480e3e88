"""The hits of Europeana's Search API as EDM."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from typing import Any

from vocab.rdf.graph import Graph
from vocab.rdf.namespaces import DC, DCTERMS, RDF, SKOS
from vocab.rdf.terms import Literal, is_language_tag
from vocab.xml.converters.converter import ConvertedRecord
from vocab.xml.converters.ese import EdmResources
from vocab.xml.converters.terms import EDM, ORE, link_or_text

_ID = re.compile(r"/([\w.-]+/[\w.%-]+)", re.ASCII)
#: For each property, the fields that may hold it: the one with languages first.
_OF_ITEM = {
    DC.title: ("dcTitleLangAware", "title"),
    DC.description: ("dcDescriptionLangAware", "dcDescription"),
    DC.creator: ("dcCreatorLangAware", "dcCreator"),
    DC.contributor: ("dcContributorLangAware", "dcContributor"),
    DC.subject: ("dcSubjectLangAware", "dcSubject"),
    DC.type: ("dcTypeLangAware", "dcType"),
    DC.language: ("dcLanguage",),
    DCTERMS.spatial: ("dctermsSpatial",),
    EDM.type: ("type",),
    EDM.year: ("year",),
}
_OF_PROVIDER = {
    EDM.dataProvider: ("dataProvider",),
    EDM.provider: ("provider",),
    EDM.rights: ("rights",),
    EDM.isShownAt: ("edmIsShownAt",),
    EDM.isShownBy: ("edmIsShownBy",),
}
_OF_EUROPEANA = {EDM.country: ("country",), EDM.language: ("language",)}
_ENTITIES = {
    "edmAgent": EDM.Agent,
    "edmConcept": SKOS.Concept,
    "edmPlace": EDM.Place,
    "edmTimespan": EDM.TimeSpan,
}


def read_hit(hit: Mapping[str, Any]) -> ConvertedRecord | None:
    """None if it has no id. Its links to the API carry the caller's key, and so are left out."""
    key = _ID.fullmatch(str(hit.get("id")))
    if key is None:
        return None
    names = EdmResources.in_europeana(key[1])
    graph = Graph([(names.item, RDF.type, EDM.ProvidedCHO)])
    for aggregation, kind in (
        (names.provider_aggregation, ORE.Aggregation),
        (names.europeana_aggregation, EDM.EuropeanaAggregation),
    ):
        graph.update([(aggregation, RDF.type, kind), (aggregation, EDM.aggregatedCHO, names.item)])
    graph.add(names.europeana_aggregation, EDM.landingPage, f"https://www.europeana.eu/item/{key[1]}")
    for node, fields in (
        (names.item, _OF_ITEM),
        (names.provider_aggregation, _OF_PROVIDER),
        (names.europeana_aggregation, _OF_EUROPEANA),
    ):
        for predicate, keys in fields.items():
            for value in _literals(next(filter(None, map(hit.get, keys)), None)):
                is_prose = predicate in (DC.title, DC.description) or " " in value.text.strip()
                graph.add(node, predicate, value if is_prose else link_or_text(value))
    _add_entities(graph, names.item, hit)
    return ConvertedRecord(graph, names.item)


def _add_entities(graph: Graph, item: str, hit: Mapping[str, Any]) -> None:
    """A hit lists entities and labels apart, so a label is only certain where there is one entity."""
    for field, kind in _ENTITIES.items():
        entities = [each for each in map(link_or_text, _literals(hit.get(field))) if isinstance(each, str)]
        for entity in entities:
            graph.update([(item, EDM.hasMet, entity), (entity, RDF.type, kind)])
        if len(entities) == 1:
            labels = hit.get(f"{field}PrefLabelLangAware") or hit.get(f"{field}LabelLangAware")
            graph.update((entities[0], SKOS.prefLabel, label) for label in _literals(labels))


def _literals(value: object, language: str = "") -> Iterator[Literal]:
    if isinstance(value, str) and value.strip():
        yield Literal(value.encode(errors="replace").decode().strip(), language)
    elif isinstance(value, list):
        for each in value:
            yield from _literals(each, language)
    elif isinstance(value, dict):
        for tag, each in value.items():
            yield from _literals(each, tag if tag != "def" and is_language_tag(tag) else "")
