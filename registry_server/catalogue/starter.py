"""The starter catalogue: well-known terms, read from installed packages so that a new registry is not empty.

rdflib's namespace modules list each vocabulary's terms, with their definitions as comments in the source.
pycountry has the languages and countries.
"""

from __future__ import annotations

import html
import importlib.util
import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from registry_server.catalogue.markup import without_markdown
from vocab.formats.publishers import known_agency
from vocab.model import Agency, Class, Document, Element, ElementSet, Item, Scheme, Text, Value
from vocab.rdf.namespaces import DC, DCTERMS, PREFIXES
from vocab.rdf.terms import Literal, label_from_iri, split_iri
from vocab.schemes.builtin import KNOWN_PATTERNS


class _Vocabulary(NamedTuple):
    module: str
    prefix: str
    title: str
    scope: str


# Where nothing else tells two hits apart, the earlier vocabulary's comes first.
_VOCABULARIES = (
    _Vocabulary("DCTERMS", "dcterms", "DCMI Metadata Terms", "Dublin Core's full set of general elements."),
    _Vocabulary(
        "DC", "dc", "Dublin Core Metadata Element Set", "The fifteen elements of simple Dublin Core."
    ),
    _Vocabulary("DCMITYPE", "dcmitype", "DCMI Type Vocabulary", "Broad kinds of resource, as classes."),
    _Vocabulary("FOAF", "foaf", "Friend of a Friend (FOAF)", "For describing people and organisations."),
    _Vocabulary("DCAT", "dcat", "Data Catalog Vocabulary (DCAT)", "For describing datasets and catalogues."),
    _Vocabulary("SKOS", "skos", "SKOS", "For describing thesauri, classifications and code lists."),
    _Vocabulary("PROV", "prov", "PROV Ontology", "For describing how things came to be, and by whom."),
    _Vocabulary("SDO", "schema", "Schema.org", "For describing things on web pages, to search engines."),
)
_DCTERMS_REFINEMENTS = {
    "audience": "educationLevel mediator",
    "contributor": "creator",
    "coverage": "spatial temporal",
    "date": "available created dateAccepted dateCopyrighted dateSubmitted issued modified valid",
    "description": "abstract tableOfContents",
    "format": "extent medium",
    "identifier": "bibliographicCitation",
    "relation": "conformsTo hasFormat hasPart hasVersion isFormatOf isPartOf isReferencedBy isReplacedBy "
    "isRequiredBy isVersionOf references replaces requires source",
    "rights": "accessRights license",
    "title": "alternative",
}
# Where a term's name alone would not tell a cataloguer what it is.
_LABELS = {
    DCTERMS.alternative: "Alternative title",
    DCTERMS.spatial: "Spatial coverage",
    DCTERMS.temporal: "Temporal coverage",
    DCTERMS.DCMIType: "DCMI Type",
    DCTERMS.ISO3166: "ISO 3166",
    **{DCTERMS[name]: f"Date {name}" for name in ("available", "created", "issued", "modified", "valid")},
}
_SCHEME_KEYWORDS = {"ISO3166": "Countries", "W3CDTF": "Dates and times", "DCMIType": "Resource types"}
_LANGUAGES = "http://id.loc.gov/vocabulary/iso639-1"

# A heading that gives the type of the terms below it, or a term with its comment.
_SOURCE_LINE = re.compile(
    r"^    (?:# http\S+[#/](?P<type>\w+)$|(?P<name>[A-Za-z]\w*): \(?\s*URIRef(?: +#(?P<comment>.*))?)", re.M
)
_MARKUP = re.compile(r"</?(a|br|p|ul|ol|li|em|b|i|code|strong)\b[^>]*>")


def starter_documents() -> Iterator[Document]:
    for vocabulary in _VOCABULARIES:
        yield _document(vocabulary.prefix, PREFIXES[vocabulary.prefix], _terms(vocabulary))
    yield _document("iso639-1", _LANGUAGES, _languages())
    yield _document("iso3166", DCTERMS.ISO3166, _countries())


def _document(name: str, namespace: str, items: Iterator[Item]) -> Document:
    agency = _agency(namespace)
    return Document(f"urn:scart:starter:{name}", agency.iri, [agency, *items])


def _agency(namespace: str) -> Agency:
    agency = known_agency(namespace)
    assert agency is not None
    return agency


def _english(text: str) -> Text:
    return Text.of(text, "en")


def _terms(vocabulary: _Vocabulary) -> Iterator[Item]:
    namespace = PREFIXES[vocabulary.prefix]
    home, agency = namespace.removesuffix("#"), _agency(namespace).iri
    yield ElementSet(
        iri=home,
        label=_english(vocabulary.title),
        definition=_english(vocabulary.scope),
        agency=agency,
        namespace=namespace,
        prefix=vocabulary.prefix,
    )
    for name, rdf_type, comment in _listed(vocabulary.module):
        iri = namespace + name
        label, definition = _english(_LABELS.get(iri) or label_from_iri(iri)), _english(comment)
        if rdf_type in ("VocabularyEncodingScheme", "Datatype"):
            yield Scheme(
                iri=iri,
                label=_english(_LABELS.get(iri, name)),
                definition=definition,
                classification=_english(_SCHEME_KEYWORDS.get(name, "")),
                agency=agency,
                pattern=KNOWN_PATTERNS.get(iri),
            )
        elif name[0].islower():
            yield Element(
                iri=iri, label=label, definition=definition, element_set=home, refines=_refined(iri)
            )
        else:
            each = Class(iri=iri, label=label, definition=definition, element_set=home)
            yield each
            if vocabulary.prefix == "dcmitype":
                value = Value(iri=iri, label=label, definition=definition, codes=(Literal(name),))
                yield replace(value, schemes=(DCTERMS.DCMIType,))


def _refined(iri: str) -> tuple[str, ...]:
    if iri not in DCTERMS:
        return ()
    name = split_iri(iri)[1]
    parents = [DCTERMS[parent] for parent, names in _DCTERMS_REFINEMENTS.items() if name in names.split()]
    is_original = name in (
        *_DCTERMS_REFINEMENTS,
        "creator",
        "language",
        "publisher",
        "source",
        "subject",
        "type",
    )
    return (DC[name], *parents) if is_original and name != "audience" else tuple(parents)


def _listed(module: str) -> Iterator[tuple[str, str, str]]:
    """Each term's name, type and definition, from the module's text: importing it drops the comments."""
    spec = importlib.util.find_spec("rdflib")
    assert spec is not None
    assert spec.origin is not None
    source = (Path(spec.origin).parent / "namespace" / f"_{module}.py").read_text(encoding="utf-8")
    rdf_type = ""
    for line in _SOURCE_LINE.finditer(source):
        rdf_type = line["type"] or rdf_type
        # PROV lists the names that it reserves for inverses as plain resources.
        if line["name"] and rdf_type not in ("Resource", "NamedIndividual"):
            comment = _plain(line["comment"] or "")
            yield line["name"], rdf_type, "" if comment == line["name"] else comment


def _plain(comment: str) -> str:
    """
    >>> _plain(r'A [[Thing]], see <a href="/x">here</a>.\\n\\nOr [there](/y).')
    'A Thing, see here. Or there.'
    """
    unlinked = without_markdown(_MARKUP.sub("", comment))
    return " ".join(html.unescape(unlinked.replace("\\n", " ").replace("\\(", "(")).split())


def _languages() -> Iterator[Item]:
    import pycountry

    yield Scheme(
        iri=_LANGUAGES,
        label=_english("ISO 639-1"),
        definition=_english("Two-letter codes for the major languages, such as en and de."),
        classification=_english("Languages"),
        agency=_agency(_LANGUAGES).iri,
    )
    for language in pycountry.languages:
        if code := getattr(language, "alpha_2", None):
            label = _english(language.name.removesuffix(" (macrolanguage)"))
            yield Value(
                iri=f"{_LANGUAGES}/{code}", label=label, codes=(Literal(code),), schemes=(_LANGUAGES,)
            )


def _countries() -> Iterator[Item]:
    import pycountry

    for country in pycountry.countries:
        names = [getattr(country, field, country.name) for field in ("common_name", "name", "official_name")]
        yield Value(
            iri=f"urn:scart:iso3166:{country.alpha_2}",
            label=_english(names[0]),
            synonyms=Text(Literal(name, "en") for name in names if name != names[0]),
            codes=tuple(sorted((Literal(country.alpha_2), Literal(country.alpha_3)))),
            schemes=(DCTERMS.ISO3166,),
        )
