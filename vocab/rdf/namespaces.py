"""The namespaces that SCART speaks, and the prefixes that people use for well-known ones."""

from __future__ import annotations

from collections.abc import Mapping


class Namespace:
    """
    >>> DCTERMS.title, SH["class"]
    ('http://purl.org/dc/terms/title', 'http://www.w3.org/ns/shacl#class')
    """

    def __init__(self, iri: str) -> None:
        self._iri = iri

    def __getattr__(self, name: str) -> str:
        if name.startswith("_"):
            raise AttributeError(name)
        term = self.__dict__[name] = self._iri + name
        return term

    def __getitem__(self, name: str) -> str:
        return self._iri + name

    def __contains__(self, term: object) -> bool:
        return isinstance(term, str) and term.startswith(self._iri)

    def __str__(self) -> str:
        return self._iri


CORES = Namespace("http://www.cores-eu.net/registry/reg/")
DASH = Namespace("http://datashapes.org/dash#")
DC = Namespace("http://purl.org/dc/elements/1.1/")
DCAM = Namespace("http://purl.org/dc/dcam/")
DCTERMS = Namespace("http://purl.org/dc/terms/")
FOAF = Namespace("http://xmlns.com/foaf/0.1/")
OWL = Namespace("http://www.w3.org/2002/07/owl#")
PROF = Namespace("http://www.w3.org/ns/dx/prof/")
PROV = Namespace("http://www.w3.org/ns/prov#")
RDF = Namespace("http://www.w3.org/1999/02/22-rdf-syntax-ns#")
RDFS = Namespace("http://www.w3.org/2000/01/rdf-schema#")
REG = Namespace("http://www.ukoln.ac.uk/metadata/education/regproj/reg/")
SCART = Namespace("urn:scart:")
SCHEMA = Namespace("https://schema.org/")
SH = Namespace("http://www.w3.org/ns/shacl#")
SKOS = Namespace("http://www.w3.org/2004/02/skos/core#")
SKOSXL = Namespace("http://www.w3.org/2008/05/skos-xl#")
VANN = Namespace("http://purl.org/vocab/vann/")
XSD = Namespace("http://www.w3.org/2001/XMLSchema#")

PREFIXES: Mapping[str, str] = {
    "adms": "http://www.w3.org/ns/adms#",
    "bf": "http://id.loc.gov/ontologies/bibframe/",
    "bibo": "http://purl.org/ontology/bibo/",
    "cc": "http://creativecommons.org/ns#",
    "dash": str(DASH),
    "dc": str(DC),
    "dcam": str(DCAM),
    "dcat": "http://www.w3.org/ns/dcat#",
    "dcatap": "http://data.europa.eu/r5r/",
    "dcmitype": "http://purl.org/dc/dcmitype/",
    "dcprov": "urn:scart:dcprov:",
    "dcterms": str(DCTERMS),
    "edm": "http://www.europeana.eu/schemas/edm/",
    "eli": "http://data.europa.eu/eli/ontology#",
    "es": "http://entrystore.org/terms/",
    "foaf": str(FOAF),
    "locn": "http://www.w3.org/ns/locn#",
    "lom": "http://ltsc.ieee.org/rdf/lomv1p0/lom#",
    "lomvoc": "http://ltsc.ieee.org/rdf/lomv1p0/vocabulary#",
    "odrl": "http://www.w3.org/ns/odrl/2/",
    "ore": "http://www.openarchives.org/ore/terms/",
    "org": "http://www.w3.org/ns/org#",
    "owl": str(OWL),
    "prof": str(PROF),
    "prov": str(PROV),
    "rdf": str(RDF),
    "rdfs": str(RDFS),
    "reg": str(REG),
    "scart": str(SCART),
    "scartlom": "urn:scart:lom:",
    "schema": str(SCHEMA),
    "sh": str(SH),
    "skos": str(SKOS),
    "skosxl": str(SKOSXL),
    "spdx": "http://spdx.org/rdf/terms#",
    "time": "http://www.w3.org/2006/time#",
    "vann": str(VANN),
    "vcard": "http://www.w3.org/2006/vcard/ns#",
    "void": "http://rdfs.org/ns/void#",
    "xsd": str(XSD),
}


def compact(iri: str, prefixes: Mapping[str, str] = PREFIXES) -> str:
    """The short name that people know an IRI by, or the IRI.

    >>> compact("http://purl.org/dc/terms/title")
    'dcterms:title'
    """
    for prefix, namespace in prefixes.items():
        local = iri.removeprefix(namespace)
        if local and local != iri and not any(mark in local for mark in "/#:"):
            return f"{prefix}:{local}"
    return iri
