"""Works out the agency of a published file that names it badly or not at all."""

from __future__ import annotations

from collections.abc import Iterable
from urllib.parse import urlsplit

from vocab.model import Agency, Text
from vocab.model.minting import slug
from vocab.rdf.graph import Graph
from vocab.rdf.namespaces import DC, DCTERMS, FOAF, RDF, RDFS, REG, SCHEMA, SKOS
from vocab.rdf.terms import Literal, is_absolute_iri, is_iri
from vocab.wording import DefaultNote

_DCMI = ("http://purl.org/dc/aboutdcmi#DCMI", "Dublin Core Metadata Initiative")
# By the start of a namespace, less its scheme and "www.". One body's files thus share one agency.
_KNOWN = {
    "purl.org/dc/": _DCMI,
    "purl.org/dcx/": _DCMI,
    "w3.org/": ("https://www.w3.org/", "World Wide Web Consortium"),
    "xmlns.com/foaf/": ("http://www.foaf-project.org/", "FOAF Project"),
    "schema.org/": ("https://schema.org/", "Schema.org"),
    "id.loc.gov/": ("https://www.loc.gov/", "Library of Congress"),
    "publications.europa.eu/": ("https://op.europa.eu/", "Publications Office of the European Union"),
    "europeana.eu/": ("http://europeana.eu", "Europeana"),
    "openarchives.org/": ("https://www.openarchives.org/", "Open Archives Initiative"),
}
# Hosts that many bodies share, where the first step of the path tells them apart.
_SHARED_HOSTS = {"purl.org", "w3id.org", "purl.oclc.org", "github.com", "data.europa.eu"}
_ROLES = (REG.responsibleAgency, DCTERMS.publisher, DC.publisher, DCTERMS.creator, DC.creator)
_NAMES = (REG.agencyName, FOAF.name, SCHEMA.name, SKOS.prefLabel, RDFS.label, DCTERMS.title, DC.title)
#: All that `find_agency` reads.
AGENCY_PROPERTIES = (*_ROLES, *_NAMES)


def known_agency(namespace: str) -> Agency | None:
    bare = namespace.partition("://")[2].removeprefix("www.")
    for start, (iri, name) in _KNOWN.items():
        if bare.startswith(start):
            return Agency(iri=iri, label=Text.of(name, "en"))
    return None


def find_agency(graph: Graph, headers: Iterable[str], namespace: str, notes: list[str]) -> Agency:
    """The agency for the terms in `namespace`. Anything that had to be derived is said in `notes`."""
    headers = list(headers)
    named = [
        agent
        for role in _ROLES
        for header in headers
        if len(agents := graph.objects(header, role)) == 1
        for agent in agents
    ]
    declared = [agent for agent in named if is_iri(agent) and REG.Agency in graph.objects(agent, RDF.type)]
    agency = None if declared else known_agency(namespace)
    if agency is None:
        agent = next(iter(declared or named), None)
        fallback = agency_from_address(agent if is_iri(agent) else namespace)
        name = Text([agent]) if isinstance(agent, Literal) else _name(graph, agent)
        agency = Agency(iri=agent if is_iri(agent) else fallback.iri, label=name or fallback.label)
        if name and is_iri(agent):
            return agency
    elif agency.iri in named:
        return agency
    lacks = "does not identify its agency in full" if named else "names no agency"
    notes.append(DefaultNote(f'The file {lacks}, so "{agency.label.best()}" ({agency.iri}) was derived.'))
    return agency


def agency_from_address(address: str) -> Agency:
    """
    >>> agency_from_address("https://w3id.org/kim/hcrt/").iri
    'https://w3id.org/kim/'
    """
    try:
        parts = urlsplit(address)
    except ValueError:
        parts = urlsplit("")
    site = parts.netloc
    if site.removeprefix("www.") in _SHARED_HOSTS:
        site += "/" + parts.path.strip("/").partition("/")[0]
    if site and is_absolute_iri(iri := f"{parts.scheme}://{site}/"):
        return Agency(iri=iri, label=Text.of(site.removeprefix("www.")))
    name = address.rstrip("/#:").rpartition("/")[2]
    return Agency(
        iri=f"urn:scart:agency:{slug(name) or 'unnamed'}", label=Text.of(f"Maintainer of {name}", "en")
    )


def _name(graph: Graph, agent: str | None) -> Text:
    for predicate in _NAMES if agent else ():
        if names := [name for name in graph.objects(agent or "", predicate) if isinstance(name, Literal)]:
            return Text(names)
    return Text()
