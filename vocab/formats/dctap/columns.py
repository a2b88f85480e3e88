"""DCTAP's columns, the common extra ones, and the other names that people give them."""

from __future__ import annotations

from enum import StrEnum

from vocab.model.constraints import BY_FIELD, CONSTRAINTS, ValueType, of_type
from vocab.tables.sheets import heading_key, split_language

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
    GROUP = "group"
    ORDER = "orderNo"


STANDARD = tuple(Column)[:12]
#: These describe the shape, whichever of its rows they stand on.
OF_SHAPE = frozenset({Column.SHAPE, Column.SHAPE_LABEL, Column.TARGET, Column.CLOSED, Column.SHAPE_NOTE})
#: These may come once for each language: propertyLabel@de.
TEXTS = frozenset(
    {Column.SHAPE_LABEL, Column.SHAPE_NOTE, Column.LABEL, Column.NOTE}
    | {Column.DEFINITION, Column.CONDITION, Column.GROUP}
)
#: Each of these is both a valueConstraintType and a column, for a row that has several constraints.
BOUNDS = {Column(each.column): each for each in of_type(ValueType.COUNT, ValueType.BOUND) if each.column}
CONSTRAINT_TYPES = (Column.PICKLIST, Column.STEM, Column.PATTERN, Column.LANGUAGES, *BOUNDS)

_OTHER_NAMES = {
    Column.SHAPE: "shape",
    Column.PROPERTY: "property propid propertyuri propertyiri",
    Column.LABEL: "label",
    Column.MANDATORY: "mand required",
    Column.REPEATABLE: "rep repeat",
    Column.CONSTRAINT: "constraint",
    Column.CONSTRAINT_TYPE: "constrainttype",
    Column.NOTE: "notes comment",
    Column.TARGET: "targetclass shapetarget",
    Column.CLOSED: "shapeclosed",
    Column.DEFINITION: "description propertydescription",
    Column.CARDINALITY: "occurrence occurs",
    Column.ORDER: "order",
    **{Column(each.column): each.other_headings for each in CONSTRAINTS if each.column},
}
_BY_KEY = {key: each for each in Column for key in (each.lower(), *_OTHER_NAMES.get(each, "").split())}


def column_of(heading: str) -> tuple[Column, str] | None:
    """The column that a heading names, and its language.

    >>> column_of("Value Datatype"), column_of("note@de")
    ((<Column.DATATYPE: 'valueDataType'>, ''), (<Column.NOTE: 'note'>, 'de'))
    """
    if column := _BY_KEY.get(heading_key(heading)):
        return column, ""
    name, language = split_language(heading)
    column = _BY_KEY.get(heading_key(name))
    return (column, language) if column and column in TEXTS else None


def is_standard_heading(heading: str) -> bool:
    """Whether it is one that only a DCTAP table has."""
    return heading_key(heading) in _DISTINCTIVE


_DISTINCTIVE = {each.lower() for each in STANDARD if each is not Column.NOTE} | {"propid"}
