"""Reads a Range column, in which one cell names a datatype, a class or a kind of value."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import replace

from vocab.formats.dctap.columns import Column
from vocab.formats.dctap.lists import split_names
from vocab.formats.dctap.occurrence import Warn
from vocab.formats.dctap.table import Statement
from vocab.tables.sheets import heading_key
from vocab.text import closest
from vocab.wording import quoted

#: The columns that a range stands for.
RANGE_COLUMNS = (Column.NODE_TYPE, Column.DATATYPE, Column.VALUE_SHAPE)

_KINDS = {
    **dict.fromkeys(("literal", "rdfsliteral", "text", "freetext", "string"), "literal"),
    **dict.fromkeys(("iri", "uri", "url", "link"), "IRI"),
    **dict.fromkeys(("resource", "rdfsresource", "owlthing"), "nonliteral"),
}
_DATATYPES = {
    "number": "xsd:decimal xsd:integer",
    "date": "xsd:date xsd:gYearMonth xsd:gYear",
    **{name: name for name in ("integer", "decimal", "boolean", "datetime", "year", "duration")},
}
_DATATYPE = re.compile(r"xsd?:|.*XMLSchema#|rdf:(langString|HTML)\Z|edtf:")
_BY_ADDRESS = re.compile(r"\(\s*(IRI|URI|URL)\s*\)", re.IGNORECASE)
_PREFIXED = re.compile(r"[A-Za-z][\w.-]*:[^\s()]+")


class ShapeNames:
    """Matches the classes that ranges name with the sheets that describe them: dcat:Catalog, "Catalogue"."""

    def __init__(self, names: Iterable[str]) -> None:
        self._by_key = {_key(name): name for name in names if name}

    def shape_for(self, name: str) -> str | None:
        keys = [_key(name), _key(name.replace(":", " "))]
        near = closest(keys[0].replace("catalog", "catalogue"), list(self._by_key)[:500], 0.95)
        return next((self._by_key[key] for key in (*keys, near) if key in self._by_key), None)


def _key(name: str) -> str:
    named = _PREFIXED.search(name)
    return heading_key(re.split("[:#/]", named[0])[-1] if named else name)


def class_in(shape_name: str) -> str:
    """
    >>> class_in("Dataset (dcat:Dataset)"), class_in("Class: Dataset")
    ('dcat:Dataset', '')
    """
    return named[0] if (named := _PREFIXED.search(shape_name)) else ""


def names_in(cell: str) -> list[str]:
    cell = re.sub(r"(?i)rdfs:Literal,? typed as|[()]", " ", _BY_ADDRESS.sub("", cell)).strip()
    is_one = ":" not in cell and not re.search(r"[|;,\n]| or ", cell)
    return [cell] if cell and is_one else split_names(re.sub(r"(?i)free text", "text", cell))


def with_range(row: Statement, shapes: ShapeNames, warn: Warn) -> Statement:
    """The row with its range said in DCTAP's own columns, where those are empty."""
    if not (cell := row[Column.RANGE]):
        return row
    kinds, datatypes, nested = list[str](), list[str](), list[str]()
    resource = "IRI" if _BY_ADDRESS.search(cell) else "nonliteral"
    is_open = False
    for name in names_in(cell) or ["IRI"]:
        key = heading_key(name)
        if key in _KINDS:
            kinds.append(resource if _KINDS[key] == "nonliteral" else _KINDS[key])
        elif key in _DATATYPES or _DATATYPE.match(name):
            datatypes.append(_DATATYPES.get(key, name))
        elif shape := shapes.shape_for(name):
            kinds.append(resource)
            nested.append(shape)
        elif ":" in name:
            kinds.append(resource)
            is_open = True
            warn(
                "a value must be a thing rather than text, but need not state the class that the range names."
            )
        else:
            warn(f"the range {quoted(cell)} is not a datatype, a class or a shape, and is not enforced.")
            return row
    said = {
        Column.NODE_TYPE: " ".join([*kinds, "literal"] if kinds and datatypes else kinds),
        Column.DATATYPE: "" if "literal" in kinds else " ".join(datatypes),
        Column.VALUE_SHAPE: "" if is_open or resource == "IRI" else "\n".join(nested),
    }
    return replace(row, cells={(column, ""): text for column, text in said.items() if text} | row.cells)
