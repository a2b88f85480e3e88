"""A profile and the files that express it, in the Profiles Vocabulary (https://www.w3.org/TR/dx-prof/)."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import Protocol

from vocab.model import Agency, Document, Profile
from vocab.model.minting import slug
from vocab.rdf.graph import Graph
from vocab.rdf.namespaces import DCTERMS, FOAF, OWL, PROF, RDF, RDFS, SH, XSD, Namespace
from vocab.rdf.terms import Literal
from vocab.rdf.writing import write_rdf

_ROLE = Namespace("http://www.w3.org/ns/dx/prof/role/")
_MEDIA_TYPES = "https://www.iana.org/assignments/media-types/"
_DCTAP = "https://www.dublincore.org/specifications/dctap/"
#: For each export that is a part of a profile: its roles, and the language that it is in.
_RESOURCES: dict[str, tuple[tuple[str, ...], str | None]] = {
    "html": (("specification", "guidance"), None),
    "shacl": (("validation", "constraints"), str(SH).removesuffix("#")),
    "dctap": (("constraints",), _DCTAP),
    "xlsx": (("constraints",), _DCTAP),
    "turtle": (("schema",), None),
    "template": (("guidance",), None),
}


class FileFormat(Protocol):
    @property
    def title(self) -> str: ...
    @property
    def suffix(self) -> str: ...
    @property
    def media_type(self) -> str: ...


def write_prof(
    document: Document, profiles: Sequence[Profile], exports: Mapping[str, FileFormat], notes: list[str]
) -> bytes:
    """The files are named by relative addresses, since only the publisher knows where they will be."""
    graph = Graph()
    for profile in profiles:
        token = token_of(document, profile)
        names = {name: token + exports[name].suffix for name in _RESOURCES}
        graph.merge(describe_profile(document, profile, exports, names.__getitem__))
        notes.append(f"The description expects these exports beside it: {', '.join(names.values())}.")
    return write_rdf(graph, prefixes={**document.prefixes(), "role": str(_ROLE)})


def token_of(document: Document, profile: Profile) -> str:
    return slug(document.label(profile)) or "profile"


def describe_profile(
    document: Document, profile: Profile, exports: Mapping[str, FileFormat], address_of: Callable[[str], str]
) -> Graph:
    """`address_of` gives the address of an export from its name in `exports`."""
    iri = profile.iri
    graph = Graph([(iri, RDF.type, PROF.Profile)])
    graph.update(
        (iri, predicate, each) for predicate in (DCTERMS.title, RDFS.label) for each in profile.label
    )
    graph.update((iri, DCTERMS.description, each) for each in profile.definition)
    graph.add(iri, PROF.hasToken, Literal(token_of(document, profile), datatype=XSD.token))
    graph.update((iri, RDFS.seeAlso, each) for each in profile.references)
    if profile.version:
        graph.add(iri, OWL.versionInfo, Literal(profile.version))
    if profile.parent:
        graph.add(iri, PROF.isProfileOf, profile.parent)
    graph.update((iri, PROF.isTransitiveProfileOf, each) for each in profile.ancestors)
    if agency := document.get(Agency, profile.agency):
        graph.update([(iri, DCTERMS.publisher, agency.iri), (agency.iri, RDF.type, FOAF.Agent)])
        graph.update((agency.iri, FOAF.name, each) for each in agency.label)
    for name, (roles, language) in _RESOURCES.items():
        resource = _descriptor(graph, iri, exports[name].title, address_of(name), exports[name].media_type)
        graph.update((resource, PROF.hasRole, _ROLE[role]) for role in roles)
        if language:
            graph.add(resource, DCTERMS.conformsTo, language)
    for address in profile.xml_schemas:
        graph.add(
            _descriptor(graph, iri, "XML Schema", address, "application/xml"), PROF.hasRole, _ROLE.schema
        )
    return graph


def _descriptor(graph: Graph, profile: str, title: str, address: str, media_type: str) -> str:
    resource = graph.add_blank(
        {
            RDF.type: PROF.ResourceDescriptor,
            RDFS.label: Literal(title, "en"),
            PROF.hasArtifact: address,
            DCTERMS.format: _MEDIA_TYPES + media_type,
        }
    )
    graph.add(profile, PROF.hasResource, resource)
    return resource
