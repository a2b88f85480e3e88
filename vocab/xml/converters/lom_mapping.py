"""The one table that maps IEEE LOM's elements to RDF, in both directions.

Dublin Core is used wherever it fits, then the names of the IEEE's draft RDF binding, then our own.
"""

from __future__ import annotations

from dataclasses import dataclass
from enum import Enum, auto

from vocab.rdf.namespaces import DCTERMS, SCART, SKOS, Namespace

LOM = Namespace("http://ltsc.ieee.org/rdf/lomv1p0/lom#")
LOMVOC = Namespace("http://ltsc.ieee.org/rdf/lomv1p0/vocabulary#")
OWN = Namespace(SCART["lom:"])
STANDARD_SOURCE = "LOMv1.0"
#: The "language" by which several profiles of LOM mark a description of rights as a licence's address.
LICENCE_MARK = "x-t-cc-url"


class Kind(Enum):
    #: Its fields describe the same thing as its parent's.
    CATEGORY = auto()
    #: Its fields describe a node of its own.
    GROUP = auto()
    #: Groups whose order matters.
    SEQUENCE = auto()
    TEXT = auto()
    STRING = auto()
    LINK = auto()
    SIZE = auto()
    DATE = auto()
    DURATION = auto()
    VCARD = auto()
    VOCABULARY = auto()


@dataclass(frozen=True, slots=True)
class Field:
    #: As the IEEE spells it. Case does not matter in reading.
    name: str
    kind: Kind
    predicate: str = ""
    fields: tuple[Field, ...] = ()
    repeats: bool = False
    #: Its name in the IMS binding, where that differs by more than case.
    alias: str = ""
    #: The keys in `VOCABULARIES` of its standard values.
    vocabularies: tuple[str, ...] = ()


def _group(name: str, predicate: str, *fields: Field, alias: str = "") -> Field:
    return Field(name, Kind.GROUP, predicate, fields, repeats=True, alias=alias)


def _category(name: str, *fields: Field) -> Field:
    return Field(name, Kind.CATEGORY, fields=fields)


def _choice(name: str, predicate: str = "", *vocabularies: str, repeats: bool = False) -> Field:
    kinds = vocabularies or (name[0].upper() + name[1:],)
    return Field(name, Kind.VOCABULARY, predicate or LOM[name], repeats=repeats, vocabularies=kinds)


_SCALE = "very low|low|medium|high|very high"
VOCABULARIES = {
    "Structure": "atomic|collection|networked|hierarchical|linear",
    "AggregationLevel": "1|2|3|4",
    "Status": "draft|final|revised|unavailable",
    "Role": "author|publisher|unknown|initiator|terminator|validator|editor|graphical designer|"
    "technical implementer|content provider|technical validator|educational validator|script writer|"
    "instructional designer|subject matter expert|creator",
    "RequirementType": "operating system|browser",
    "OSTechnology": "pc-dos|ms-windows|macos|unix|multi-os|none",
    "BrowserTechnology": "any|netscape communicator|ms-internet explorer|opera|amaya",
    "InteractivityType": "active|expositive|mixed",
    "LearningResourceType": "exercise|simulation|questionnaire|diagram|figure|graph|index|slide|table|"
    "narrative text|exam|experiment|problem statement|self assessment|lecture",
    "InteractivityLevel": _SCALE,
    "SemanticDensity": _SCALE,
    "IntendedEndUserRole": "teacher|author|learner|manager",
    "Context": "school|higher education|training|other",
    "Difficulty": "very easy|easy|medium|difficult|very difficult",
    "Cost": "yes|no",
    "CopyrightAndOtherRestrictions": "yes|no",
    "Kind": "ispartof|haspart|isversionof|hasversion|isformatof|hasformat|references|isreferencedby|"
    "isbasedon|isbasisfor|requires|isrequiredby",
    "Purpose": "discipline|idea|prerequisite|educational objective|accessibility restrictions|"
    "educational level|skill level|security level|competency",
}


def standard_value(vocabulary: str, value: str) -> str:
    """
    >>> standard_value("Difficulty", "very easy")
    'http://ltsc.ieee.org/rdf/lomv1p0/vocabulary#Difficulty-veryEasy'
    """
    first, *rest = value.split() or [""]
    return LOMVOC[f"{vocabulary}-{first}{''.join(word.capitalize() for word in rest)}"]


#: Each standard value's IRI, with its spelling in XML.
VALUE_NAMES = {
    standard_value(vocabulary, value): value
    for vocabulary, values in VOCABULARIES.items()
    for value in values.split("|")
}

_IDENTIFIER = _group(
    "identifier",
    OWN.identifier,
    Field("catalog", Kind.STRING, OWN.catalog),
    Field("entry", Kind.STRING, OWN.entry),
    alias="catalogentry",
)
_DATE = Field("date", Kind.DATE, DCTERMS.date)
_CONTRIBUTE = _group(
    "contribute",
    LOM.contribute,
    _choice("role"),
    Field("entity", Kind.VCARD, LOM.entity, repeats=True, alias="centity"),
    _DATE,
)
_DESCRIPTION = Field("description", Kind.TEXT, DCTERMS.description)
_DESCRIPTIONS = Field("description", Kind.TEXT, DCTERMS.description, repeats=True)
_KEYWORDS = Field("keyword", Kind.TEXT, DCTERMS.subject, repeats=True)

_GENERAL = _category(
    "general",
    _IDENTIFIER,
    Field("title", Kind.TEXT, DCTERMS.title),
    Field("language", Kind.STRING, DCTERMS.language, repeats=True),
    _DESCRIPTIONS,
    _KEYWORDS,
    Field("coverage", Kind.TEXT, DCTERMS.coverage, repeats=True),
    _choice("structure"),
    _choice("aggregationLevel"),
)
_LIFE_CYCLE = _category("lifeCycle", Field("version", Kind.TEXT, LOM.version), _choice("status"), _CONTRIBUTE)
_META_METADATA = Field(
    "metaMetadata",
    Kind.GROUP,
    OWN.metaMetadata,
    (
        _IDENTIFIER,
        _CONTRIBUTE,
        Field("metadataSchema", Kind.STRING, LOM.metadataScheme, repeats=True, alias="metadatascheme"),
        Field("language", Kind.STRING, LOM.metaMetadataLanguage),
    ),
)
OR_COMPOSITE = _group(
    "orComposite",
    LOM.alternativeRequirement,
    _choice("type", DCTERMS.type, "RequirementType"),
    _choice("name", LOM.technology, "OSTechnology", "BrowserTechnology"),
    Field("minimumVersion", Kind.STRING, LOM.minimumVersion),
    Field("maximumVersion", Kind.STRING, LOM.maximumVersion),
)
_TECHNICAL = _category(
    "technical",
    Field("format", Kind.STRING, DCTERMS.format, repeats=True),
    Field("size", Kind.SIZE, OWN.size),
    Field("location", Kind.LINK, LOM.location, repeats=True),
    _group("requirement", LOM.requirement, OR_COMPOSITE),
    Field("installationRemarks", Kind.TEXT, LOM.installationRemarks),
    Field("otherPlatformRequirements", Kind.TEXT, LOM.otherPlatformRequirements),
    Field("duration", Kind.DURATION, OWN.duration),
)
_EDUCATIONAL = _category(
    "educational",
    _choice("interactivityType"),
    _choice("learningResourceType", repeats=True),
    _choice("interactivityLevel"),
    _choice("semanticDensity"),
    _choice("intendedEndUserRole", repeats=True),
    _choice("context", repeats=True),
    Field("typicalAgeRange", Kind.TEXT, LOM.typicalAgeRange, repeats=True),
    _choice("difficulty"),
    Field("typicalLearningTime", Kind.DURATION, LOM.typicalLearningTime),
    Field("description", Kind.TEXT, LOM.educationalDescription, repeats=True),
    Field("language", Kind.STRING, LOM.educationalLanguage, repeats=True),
)
_RIGHTS = _category(
    "rights",
    _choice("cost"),
    _choice("copyrightAndOtherRestrictions"),
    Field("description", Kind.TEXT, DCTERMS.rights),
)
_RELATION = _group(
    "relation", OWN.relation, _choice("kind", OWN.kind), _category("resource", _IDENTIFIER, _DESCRIPTIONS)
)
_ANNOTATION = _group(
    "annotation", LOM.annotation, Field("entity", Kind.VCARD, LOM.entity, alias="person"), _DATE, _DESCRIPTION
)
_TAXON = Field(
    "taxon",
    Kind.SEQUENCE,
    LOM.taxon,
    (Field("id", Kind.STRING, SKOS.notation), Field("entry", Kind.TEXT, SKOS.prefLabel)),
)
_CLASSIFICATION = _group(
    "classification",
    LOM.classification,
    _choice("purpose"),
    _group("taxonPath", OWN.taxonPath, Field("source", Kind.TEXT, OWN.source), _TAXON),
    _DESCRIPTION,
    _KEYWORDS,
)

FIELDS = (
    _GENERAL,
    _LIFE_CYCLE,
    _META_METADATA,
    _TECHNICAL,
    _EDUCATIONAL,
    _RIGHTS,
    _RELATION,
    _ANNOTATION,
    _CLASSIFICATION,
)


def remark_on(field: Field) -> str:
    """The property for the words that may accompany a date or a duration."""
    return OWN[f"{field.name}Description"]
