"""Picks a resource's title from its statements."""

from __future__ import annotations

from collections.abc import Sequence

from vocab.rdf.graph import Graph
from vocab.rdf.namespaces import DC, DCTERMS, FOAF, RDFS, SCHEMA, SKOS
from vocab.rdf.terms import Literal

#: The best first.
TITLE_PROPERTIES = (
    DCTERMS["title"],
    DC["title"],
    SKOS.prefLabel,
    FOAF.name,
    SCHEMA.name,
    "http://schema.org/name",
    "http://www.w3.org/2006/vcard/ns#fn",
    RDFS.label,
    SKOS.altLabel,
)


def titles_in(graph: Graph, resource: str) -> list[Literal]:
    """The resource's titles under its best property, or another subject's if it is not described."""
    for subject in [resource] if graph.properties(resource) else graph.subjects():
        for predicate in TITLE_PROPERTIES:
            if titles := [value for value in graph.objects(subject, predicate) if isinstance(value, Literal)]:
                return titles
        if name := personal_name(graph, subject):
            return [Literal(name)]
    return []


def personal_name(graph: Graph, subject: str) -> str:
    given = graph.value(subject, FOAF.givenName) or graph.value(subject, FOAF.firstName)
    family = graph.value(subject, FOAF.familyName) or graph.value(subject, FOAF.lastName)
    return " ".join(part.text for part in (given, family) if isinstance(part, Literal))


def title_in(graph: Graph, resource: str, languages: Sequence[str] = ()) -> str:
    """The title in the first of `languages` that there is one in; else untagged, English or any."""
    titles = titles_in(graph, resource)
    for wanted in (*languages, "", "en"):
        for title in titles:
            if title.language.lower().partition("-")[0] == wanted.lower().partition("-")[0]:
                return title.text
    return titles[0].text if titles else ""
