"""RDF terms that several converters use."""

from __future__ import annotations

from vocab.rdf.namespaces import DC, DCTERMS, PREFIXES, Namespace
from vocab.rdf.terms import Literal, Term, is_absolute_iri

CC = Namespace(PREFIXES["cc"])
EDM = Namespace(PREFIXES["edm"])
ORE = Namespace(PREFIXES["ore"])

#: The fifteen elements, each with the DCMI terms that refine it.
DC_ELEMENTS = {
    "title": "alternative",
    "creator": "",
    "subject": "",
    "description": "abstract tableOfContents",
    "publisher": "",
    "contributor": "",
    "date": "available created dateAccepted dateCopyrighted dateSubmitted issued modified valid",
    "type": "",
    "format": "extent medium",
    "identifier": "bibliographicCitation",
    "source": "",
    "language": "",
    "relation": "conformsTo hasFormat hasPart hasVersion isFormatOf isPartOf isReferencedBy isReplacedBy "
    "isRequiredBy isVersionOf references replaces requires",
    "coverage": "spatial temporal",
    "rights": "accessRights license",
}

#: For each Dublin Core property, the name of its element.
REFINES = {
    term: element
    for element, refinements in DC_ELEMENTS.items()
    for term in (DC[element], *(DCTERMS[name] for name in (element, *refinements.split())))
}

#: The properties of EDM whose values are things on the web.
EDM_LINKS = frozenset((EDM.isShownAt, EDM.isShownBy, EDM.object, EDM.preview, EDM.rights))


def link_or_text(value: Literal) -> Term:
    """An address as an IRI, and anything else as the text that it is.

    >>> link_or_text(Literal("https://example.org/my file")), link_or_text(Literal("Room 4: left")).text
    ('https://example.org/my%20file', 'Room 4: left')
    """
    address = value.text.replace(" ", "%20")
    is_address = address.lower().startswith(("http://", "https://", "ftp://", "urn:"))
    return address if is_address and is_absolute_iri(address) else value


def below(iri: str, name: str) -> str:
    """An IRI for something that belongs to `iri` and has none of its own.

    >>> below("urn:a", "item"), below("urn:a#item", "proxy")
    ('urn:a#item', 'urn:a#item-proxy')
    """
    return f"{iri}{'-' if '#' in iri else '#'}{name}"
