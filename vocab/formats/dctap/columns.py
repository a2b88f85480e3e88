"""DCTAP's columns, the common extra ones, and the other names that people give them."""

from __future__ import annotations

import re
from enum import StrEnum

from vocab.model.constraints import BY_FIELD, CONSTRAINTS, ValueType, of_type
from vocab.tables.sheets import heading_key, split_language
from vocab.text import closest

#: The constraints whose cell is one value. Each has a column of its own, read and written by its type.
SINGLE_VALUED = [
    each for each in of_type(ValueType.FLAG, ValueType.COUNT, ValueType.BOUND, ValueType.TERM) if each.column
]


class Column(StrEnum):
    SHAPE = "shapeID"
    SHAPE_LABEL = "shapeLabel"
    PROPERTY = "propertyID"
    LABEL = "propertyLabel"
    MANDATORY = "mandatory"
    REPEATABLE = "repeatable"
    NODE_TYPE = BY_FIELD["node_kind"].column
    DATATYPE = BY_FIELD["datatypes"].column
    CONSTRAINT = "valueConstraint"
    CONSTRAINT_TYPE = "valueConstraintType"
    VALUE_SHAPE = BY_FIELD["value_shapes"].column
    NOTE = "note"

    TARGET = "target"
    CLOSED = "closed"
    SHAPE_NOTE = "shapeNote"
    DEFINITION = "definition"
    SEVERITY = "severity"
    OBLIGATION = BY_FIELD["obligation"].column
    CONDITION = BY_FIELD["condition"].column
    MIN_OCCURS = BY_FIELD["min_occurs"].column
    MAX_OCCURS = BY_FIELD["max_occurs"].column
    CARDINALITY = "cardinality"
    CLASS = BY_FIELD["classes"].column
    REQUIRED_VALUE = BY_FIELD["required_values"].column
    PICKLIST = BY_FIELD["allowed_values"].column
    STEM = BY_FIELD["schemes"].column
    PATTERN = BY_FIELD["pattern"].column
    LANGUAGES = BY_FIELD["languages"].column
    vars().update({each.field.upper(): each.column for each in SINGLE_VALUED})
    vars().update({each.field.upper(): each.column for each in of_type(ValueType.RULES)})
    RANGE = "range"
    VOCABULARY = "vocabulary"
    GROUP = "group"
    ORDER = "orderNo"


#: A column and its language.
Key = tuple[Column, str]

STANDARD = tuple(Column)[:12]
#: These describe the shape, whichever of its rows they stand on.
OF_SHAPE = frozenset({Column.SHAPE, Column.SHAPE_LABEL, Column.TARGET, Column.CLOSED, Column.SHAPE_NOTE})
OF_OCCURRENCE = frozenset(
    {Column.MANDATORY, Column.OBLIGATION, Column.REPEATABLE}
    | {Column.MIN_OCCURS, Column.MAX_OCCURS, Column.CARDINALITY}
)
#: These may come once for each language: propertyLabel@de.
TEXTS = frozenset(
    {Column.SHAPE_LABEL, Column.SHAPE_NOTE, Column.LABEL, Column.NOTE}
    | {Column.DEFINITION, Column.CONDITION, Column.GROUP}
)
#: Each of these is both a valueConstraintType and a column, for a row that has several constraints.
BOUNDS = {Column(each.column): each for each in of_type(ValueType.COUNT, ValueType.BOUND) if each.column}
CONSTRAINT_TYPES = (Column.PICKLIST, Column.STEM, Column.PATTERN, Column.LANGUAGES, *BOUNDS)
#: By the field of `Usage` that each fills.
RULE_COLUMNS = {each.field: Column(each.column) for each in of_type(ValueType.RULES)}

# Each of these headings may stand over the elements, and the cells settle which does.
_IRI_HEADINGS = (
    "propid propertyuri propertyiri elementuri elementiri elementid termuri termiri predicate predicateuri "
    "rdfproperty rdfpredicate curie"
)
#: These may stand over the elements' labels instead.
NAME_HEADINGS = frozenset(
    {"property", "propertyname", "element", "elementname", "metadataelement", "attribute"}
    | {"field", "fieldname", "metadatafield", "term", "termname", "name"}
    | {"feld", "feldname", "champ", "élément", "propriété", "veld", "campo", "elemento"}
)
DUBLIN_CORE_HEADINGS = frozenset(
    name + ending
    for name in ("dc", "dublincore")
    for ending in ("", "element", "field", "map", "mapping", "term")
)
#: Code lists and records have these too, so they are no sign of a profile.
LOOSE_HEADINGS = frozenset(
    {"term", "termname", "termuri", "termiri", "name", "uri", "iri", "mapping", "mapsto"}
)
#: To the left of the elements, these say what is described.
CLASS_HEADINGS = frozenset({"class", "classname", "entity", "domain", "appliesto"})

_OTHER_NAMES = {
    Column.SHAPE: "shape",
    Column.PROPERTY: " ".join([_IRI_HEADINGS, *NAME_HEADINGS, *DUBLIN_CORE_HEADINGS, *LOOSE_HEADINGS]),
    Column.LABEL: "label displaylabel displayname fieldlabel elementlabel",
    Column.MANDATORY: "mand required isrequired pflicht pflichtfeld obligatoire verplicht obligatorio",
    Column.REPEATABLE: (
        "rep repeat repeats repeatability isrepeatable multiple multivalued multiplevalues wiederholbar "
        "répétable herhaalbaar repetible"
    ),
    Column.CONSTRAINT: "constraint",
    Column.CONSTRAINT_TYPE: "constrainttype",
    Column.NOTE: "notes comment comments usagenote usagenotes guidelines inputguidelines instructions",
    Column.TARGET: "targetclass shapetarget",
    Column.CLOSED: "shapeclosed",
    Column.DEFINITION: "description propertydescription",
    Column.CARDINALITY: "occurrence occurrences occurs card multiplicity kardinalität cardinalité",
    Column.RANGE: "valuerange expectedtype expectedvalue fieldtype",
    Column.VOCABULARY: (
        "vocabularies vocab controlledvocabulary controlledvocabularies encodingscheme encodingschemes "
        "vocabularyencodingscheme valuecontrolledvocabulary authority codelist scheme schemes valuescheme"
    ),
    Column.ORDER: "order",
    **{Column(each.column): each.other_headings for each in CONSTRAINTS if each.column},
}
_BY_KEY = {key: each for each in Column for key in (each.lower(), *_OTHER_NAMES.get(each, "").split())}
_EXPLAINED = (Column.MANDATORY, Column.REPEATABLE, Column.OBLIGATION, Column.CARDINALITY, Column.VOCABULARY)
_RULE_KEYS = [key for key, column in _BY_KEY.items() if column in _EXPLAINED]
_EXPLANATION = re.compile(r"\((?!not read\))[^()]*\)\Z")


def column_of(heading: str) -> tuple[Column, str] | None:
    """The column that a heading names, and its language.

    >>> column_of("Value Datatype"), column_of("note@de")
    ((<Column.DATATYPE: 'valueDataType'>, ''), (<Column.NOTE: 'note'>, 'de'))
    """
    if column := _BY_KEY.get(heading_key(heading)):
        return column, ""
    name, language = split_language(heading)
    if language:
        column = _BY_KEY.get(heading_key(name))
        return (column, language) if column and column in TEXTS else None
    # A heading may explain itself, "Required (Y/N)", and a long one may have a slip in it.
    key = heading_key(_EXPLANATION.sub("", heading))
    near = key if key in _BY_KEY or not 15 < len(key) < 40 else closest(key, _RULE_KEYS, 0.92)
    return (_BY_KEY[near], "") if near and near in _RULE_KEYS else None


def heading_of(key: Key) -> str:
    return f"{key[0]}@{key[1]}" if key[1] else str(key[0])


def is_standard_heading(heading: str) -> bool:
    """Whether it is one that only a DCTAP table has."""
    return heading_key(heading) in _DISTINCTIVE


_DISTINCTIVE = {each.lower() for each in STANDARD if each is not Column.NOTE} | {"propid"}
