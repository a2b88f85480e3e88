"""Maps each kind of item and each field to its RDF term, for reading and writing."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping
from decimal import Decimal
from enum import Enum
from typing import Any, NamedTuple

from vocab.model import (
    Agency,
    Class,
    CrossFieldRule,
    Element,
    ElementSet,
    Group,
    Item,
    NodeKind,
    Obligation,
    Profile,
    Scheme,
    Severity,
    Shape,
    Usage,
    Value,
)
from vocab.model.constraints import (
    CONSTRAINTS,
    ValueType,
)
from vocab.rdf.graph import Graph
from vocab.rdf.namespaces import DCTERMS, OWL, PROF, RDF, RDFS, REG, SCART, SH, SKOS, VANN, XSD
from vocab.rdf.terms import Literal, Term, is_blank, is_iri
from vocab.rdf.xsd import NUMERIC

TRUE = Literal("true", datatype=XSD.boolean)
SEVERITIES = {Severity.ERROR: SH.Violation, Severity.WARNING: SH.Warning, Severity.INFO: SH.Info}


class Codec(NamedTuple):
    """A field's value as a term, and back. `read` gives None for a term that the field cannot hold."""

    read: Callable[[Term], Any]
    write: Callable[[Any], Term] = lambda value: value


class Multiplicity(Enum):
    ONE = "one value"
    SET = "any number of values"
    TEXT = "text in several languages"
    LIST = "an RDF list"
    RULES = "a blank node for each cross-field rule"


class Field(NamedTuple):
    name: str
    predicate: str
    codec: Codec
    form: Multiplicity = Multiplicity.ONE


def integer(number: int) -> Literal:
    return Literal(str(number), datatype=XSD.integer)


def decimal(number: Decimal) -> Literal:
    text = f"{number.normalize():f}"
    return Literal(text, datatype=XSD.decimal if "." in text else XSD.integer)


def _number(pattern: str, convert: Callable[[str], Any]) -> Callable[[Term], Any]:
    def read(term: Term) -> Any:
        fits = isinstance(term, Literal) and term.datatype in NUMERIC and re.fullmatch(pattern, term.text)
        return convert(term.text) if isinstance(term, Literal) and fits else None

    return read


def _choice(terms: Mapping[Any, str]) -> Codec:
    return Codec({term: member for member, term in terms.items()}.get, terms.__getitem__)  # type: ignore[arg-type]


IRI = Codec(lambda term: term if is_iri(term) else None)
TERM = Codec(lambda term: None if is_blank(term) else term)
LITERAL = Codec(lambda term: term if isinstance(term, Literal) else None)
STRING = Codec(
    lambda term: term.text if isinstance(term, Literal) and term == Literal(term.text) else None, Literal
)
FLAG = Codec(lambda term: term == TRUE or None, lambda _: TRUE)
COUNT = Codec(_number(r"[+-]?[0-9]{1,18}", int), integer)
ORDER = Codec(_number(r"[+-]?[0-9]{1,14}(\.[0-9]{1,14})?", Decimal), decimal)

STORAGE: Mapping[ValueType, tuple[Codec, Multiplicity]] = {
    ValueType.OBLIGATION: (_choice({each: SCART[each.title()] for each in Obligation}), Multiplicity.ONE),
    ValueType.PROSE: (LITERAL, Multiplicity.TEXT),
    ValueType.OCCURS: (COUNT, Multiplicity.ONE),
    ValueType.NODE_KIND: (_choice({each: SH[each] for each in NodeKind}), Multiplicity.ONE),
    ValueType.LINKS: (IRI, Multiplicity.SET),
    ValueType.TERM: (TERM, Multiplicity.ONE),
    ValueType.TERM_LIST: (TERM, Multiplicity.LIST),
    ValueType.TERM_SET: (TERM, Multiplicity.SET),
    ValueType.LANGUAGES: (STRING, Multiplicity.SET),
    ValueType.FLAG: (FLAG, Multiplicity.ONE),
    ValueType.PATTERN: (STRING, Multiplicity.ONE),
    ValueType.COUNT: (COUNT, Multiplicity.ONE),
    ValueType.BOUND: (LITERAL, Multiplicity.ONE),
    ValueType.RULES: (TERM, Multiplicity.RULES),
}


def write_rule(graph: Graph, rule: CrossFieldRule) -> str:
    node = graph.new_blank()
    graph.update((node, SCART.otherElement, each) for each in rule.elements)
    graph.update((node, SCART.otherValue, each) for each in rule.values)
    graph.update([(node, RDFS.label, Literal(rule.name))] if rule.name else [])
    return node


def read_rule(graph: Graph, node: Term) -> CrossFieldRule | None:
    """None unless the rule holds all that is said of `node`."""
    elements = list(filter(is_iri, graph.objects(node, SCART.otherElement)))
    values = [each for each in graph.objects(node, SCART.otherValue) if not is_blank(each)]
    name = STRING.read(graph.value(node, RDFS.label) or "") or ""
    is_whole = len(graph.describe(node)) == len(elements) + len(values) + bool(name)
    return CrossFieldRule.of(elements, values, name) if elements and is_blank(node) and is_whole else None


def _text(name: str, predicate: str) -> Field:
    return Field(name, predicate, LITERAL, Multiplicity.TEXT)


def _links(name: str, predicate: str) -> Field:
    return Field(name, predicate, IRI, Multiplicity.SET)


def _item(label: str, definition: str) -> tuple[Field, ...]:
    return _text("label", label), _text("definition", definition), Field("borrowed", SCART.borrowed, FLAG)


_TERM = _item(RDFS.label, RDFS.comment)
_ORDER = Field("order", SH.order, ORDER)
_EXTENDS = Field("extends", SCART.extends, IRI)
_MAINTAINED = (
    *_item(DCTERMS.title, DCTERMS.description),
    Field("agency", REG.responsibleAgency, IRI),
    Field("version", REG.version, STRING),
    Field("status", REG.status, STRING),
    _text("classification", DCTERMS.subject),
    _links("references", RDFS.seeAlso),
)

TYPES: Mapping[type[Item], str] = {
    Agency: REG.Agency,
    ElementSet: REG.ElementSet,
    Element: RDF.Property,
    Class: RDFS.Class,
    Scheme: REG.EncodingScheme,
    Value: SKOS.Concept,
    Profile: REG.AppProfile,
    Shape: SCART.Shape,
    Group: SH.PropertyGroup,
    Usage: REG.ElementUsage,
}

FIELDS: Mapping[type[Item], tuple[Field, ...]] = {
    Agency: (*_item(REG.agencyName, DCTERMS.description), Field("homepage", REG.agencyHomepage, IRI)),
    ElementSet: (
        *_MAINTAINED,
        Field("namespace", VANN.preferredNamespaceUri, STRING),
        Field("prefix", VANN.preferredNamespacePrefix, STRING),
    ),
    Element: (
        *_TERM,
        Field("element_set", REG.isElementOf, IRI),
        _text("comment", REG.useComment),
        _links("refines", RDFS.subPropertyOf),
        _links("equivalents", OWL.equivalentProperty),
        _links("related", SCART.relatedElement),
        _links("schemes", SCART.scheme),
    ),
    Class: (*_TERM, Field("element_set", SCART.isClassOf, IRI), _links("parents", RDFS.subClassOf)),
    Scheme: (
        *_MAINTAINED,
        Field("datatype", SCART.datatype, IRI),
        Field("pattern", SCART.pattern, STRING),
        Field("stem", SCART.stem, STRING),
        Field("check", SCART.check, STRING),
        Field("indexed_values", SCART.indexedValues, COUNT),
        Field("index_digest", SCART.indexDigest, STRING),
    ),
    Value: (
        *_item(SKOS.prefLabel, SKOS.definition),
        _links("schemes", SKOS.inScheme),
        Field("codes", SKOS.notation, LITERAL, Multiplicity.SET),
        _text("synonyms", SKOS.altLabel),
        _links("broader", SKOS.broader),
        _ORDER,
    ),
    Profile: (
        *_MAINTAINED,
        _links("xml_schemas", SCART.xmlSchema),
        Field("parent", PROF.isProfileOf, IRI),
        Field("parent_version", SCART.parentVersion, STRING),
        Field("parent_document", SCART.parentDocument, IRI),
        Field("parent_source", SCART.parentSource, IRI),
        _links("ancestors", PROF.isTransitiveProfileOf),
    ),
    Shape: (
        *_TERM,
        Field("profile", SCART.isShapeOf, IRI),
        _links("target_classes", SH.targetClass),
        Field("closed", SH.closed, FLAG),
        _ORDER,
        _EXTENDS,
    ),
    Group: (
        *_TERM,
        Field("profile", SCART.isGroupOf, IRI),
        Field("parent", SH.group, IRI),
        _ORDER,
        _EXTENDS,
    ),
    Usage: (
        *_TERM,
        Field("shape", SCART.isUsageOf, IRI),
        Field("element", REG.uses, IRI),
        _links("alternatives", SCART.alternativeElement),
        Field("accepts_refinements", SCART.acceptsRefinements, FLAG),
        _text("comment", REG.useComment),
        Field("severity", SH.severity, _choice(SEVERITIES)),
        _text("message", SH.message),
        Field("is_further_rule", SCART.isFurtherRule, FLAG),
        *(Field(each.field, each.predicate, *STORAGE[each.type]) for each in CONSTRAINTS),
        _ORDER,
        Field("group", SH.group, IRI),
        Field("tightens", SCART.tightens, IRI),
    ),
}


def field_for(kind: type[Item], predicate: str | None) -> str | None:
    """The name of the field that a problem's property points at."""
    return next((field.name for field in FIELDS[kind] if field.predicate == predicate), None)
