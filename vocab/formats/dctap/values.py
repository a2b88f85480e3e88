"""Reads the node types, datatypes and constraints of one DCTAP row."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from vocab.formats.dctap.columns import BOUNDS, CONSTRAINT_TYPES, SINGLE_VALUED, Column, column_of
from vocab.formats.dctap.lists import Member, member, separator_name, split_names, split_values
from vocab.formats.dctap.occurrence import Warn, flag
from vocab.formats.dctap.table import Statement
from vocab.formats.dctap.terms import TermResolver
from vocab.formats.import_defaults import unique
from vocab.formats.obligations import count_in
from vocab.forms.values import is_valid_language
from vocab.model import NodeKind, Usage
from vocab.model.constraints import (
    ValueType,
)
from vocab.rdf.namespaces import RDF, RDFS, XSD, compact
from vocab.rdf.patterns import fault_in
from vocab.rdf.terms import Literal, Term, label_from_iri, sort_key, typed
from vocab.rdf.xsd import DATATYPES, is_well_formed
from vocab.schemes import builtin
from vocab.tables.booleans import yes_or_no
from vocab.tables.prefixes import split_prefix
from vocab.tables.sheets import heading_key
from vocab.text import closest
from vocab.wording import did_you_mean, quoted

IRI, BLANK, LITERAL = NodeKind.IRI, NodeKind.BLANK, NodeKind.LITERAL
SIMPLE_KINDS = frozenset({IRI, BLANK, LITERAL})

_NODE_TYPES = {
    **{each.lower(): {kind for kind in SIMPLE_KINDS if each.admits(kind)} for each in NodeKind},
    **{name: {IRI} for name in ("uri", "url")},
    **{name: {BLANK} for name in ("bnode", "blank")},
    **{name: {IRI, BLANK} for name in ("nonliteral", "entity", "resource")},
}
_OTHER_XSD = {XSD[name] for name in ("Name", "NCName", "NMTOKEN", "ID", "IDREF", "QName")}
_ANY_TYPE = {XSD.anyType, XSD.anySimpleType, XSD.anyAtomicType}
_XSD_BY_KEY = {iri.rpartition("#")[2].lower(): iri for iri in DATATYPES} | {
    "year": XSD.gYear,
    "text": RDFS.Literal,
}
_BOUND_TYPES = (XSD.integer, XSD.decimal, XSD.double, XSD.date, XSD.dateTime, XSD.time)
_NO_VOCABULARY = ("freetext", "text", "no")
_SLASHED = re.compile(r"/(.+)/(i?)", re.DOTALL)
_NUMBER_RANGE = re.compile(r"(-?[0-9.]+)\s*(?:-|–|\.\.|to)\s*(-?[0-9.]+)")


def kinds_of(node_kind: NodeKind | None) -> frozenset[NodeKind]:
    return frozenset(kind for kind in SIMPLE_KINDS if node_kind is None or node_kind.admits(kind))


def node_kind_for(kinds: frozenset[NodeKind]) -> NodeKind | None:
    return next((each for each in NodeKind if kinds_of(each) == kinds), None)


def fit_kinds(usage: Usage, kinds: frozenset[NodeKind], warn: Warn) -> Usage:
    """The usage, letting in exactly the stated `kinds` of value."""
    usage = replace(usage, node_kind=node_kind_for(kinds))
    nests = bool(usage.value_shapes or usage.classes)
    if LITERAL in kinds and nests and not usage.datatypes:
        return replace(usage, datatypes=(RDFS.Literal,))
    if kinds == SIMPLE_KINDS and usage.datatypes and not nests:
        warn("a datatype is not enforced where IRIs and blank nodes are both allowed too.")
        return replace(usage, datatypes=())
    return usage


def _vocabulary_names(cell: str) -> list[str]:
    """A comma or a slash may be part of a name, so it parts only built-in ones."""
    names: list[str] = []
    for part in filter(None, map(str.strip, re.split(r"[|\n]|; | or ", cell))):
        pieces = re.split("[,;/]", part)
        names += pieces if all(map(builtin.named, pieces)) else [part]
    return [name for name in names if name != "or"]


class ValueRules:
    """Reads the cells of one row that are about its values."""

    def __init__(self, row: Statement, terms: TermResolver, warn: Warn) -> None:
        self._row, self._terms, self._warn = row, terms, warn
        self._kinds = self._node_types()
        self._datatypes = unique(filter(None, map(self._datatype, self._datatype_names())))

    def apply(self, usage: Usage) -> Usage:
        row = self._row
        usage = replace(usage, classes=self.iris(Column.CLASS))
        if self._kinds and LITERAL not in self._kinds and self._datatypes:
            if self._datatypes != (XSD.anyURI,):
                self._warn("only a literal has a datatype, so valueDataType is not enforced.")
            self._datatypes = ()
        if self._kinds == {LITERAL} and (usage.value_shapes or usage.classes):
            self._warn("a literal has no shape or class, so only valueNodeType was read.")
            usage = replace(usage, value_shapes=(), classes=())
        fields: dict[str, Any] = {}
        for column, cell in [*self._typed_constraint(), *((each, row[each]) for each in CONSTRAINT_TYPES)]:
            if cell:
                fields |= self._constraint(column, cell, usage)
        if fields.get("languages") and XSD.string in self._datatypes:
            self._warn("text with a language tag is rdf:langString, which was taken in place of xsd:string.")
            self._datatypes = unique(
                RDF.langString if each == XSD.string else each for each in self._datatypes
            )
        if row[Column.VOCABULARY]:
            fields |= self._vocabularies(row[Column.VOCABULARY], fields)
        required = self._list(row[Column.REQUIRED_VALUE], usage) if row[Column.REQUIRED_VALUE] else ()
        for each in SINGLE_VALUED:
            if each.type is ValueType.FLAG:
                fields[each.field] = bool(flag(row, Column(each.column), self._warn))
            elif each.type is ValueType.TERM and (cell := row[Column(each.column)]):
                fields[each.field] = self._term(member(cell), usage)
        usage = replace(
            usage,
            datatypes=self._datatypes,
            required_values=tuple(sorted(required, key=sort_key)),
            **fields,
        )
        return fit_kinds(usage, self._kinds, self._warn) if self._kinds else usage

    def iris(self, column: Column) -> tuple[str, ...]:
        return unique(filter(None, (self._iri(name, column) for name in split_names(self._row[column]))))

    def _vocabularies(self, cell: str, fields: Mapping[str, Any]) -> dict[str, Any]:
        """`fields` holds the row's other rules. A name that is not built in says less than they do."""
        names = _vocabulary_names(cell)
        if any(heading_key(name) in _NO_VOCABULARY for name in names):
            return {}
        unknown = [name for name in names if not builtin.named(name)]
        if fields.get("schemes") and not unknown:
            self._warn(
                f"the scheme {quoted(cell)} is not checked, since the row has a list or a stem as well."
            )
        if fields.get("schemes") or (unknown and fields.get("allowed_values")):
            return {}
        if unknown:
            near = builtin.nearest(unknown[0])
            self._warn(
                "a vocabulary that is only named is shown but not checked. To have it checked, list its "
                "values under picklist, or give the start of its IRIs under IRIstem."
                + (f" Or did you mean {quoted(near.label)}, which is built in?" if near else "")
            )
        return {"schemes": unique(map(self._scheme, names))}

    def _scheme(self, name: str) -> str:
        built_in = builtin.named(name)
        return self._terms.built_in_scheme(built_in) if built_in else self._terms.named_scheme(name)

    def _iri(self, name: str, column: Column) -> str | None:
        iri = self._terms.iri(name, self._row.place)
        if iri is None:
            self._warn(f"the {column} {quoted(name)} is not an IRI or a prefixed name, and is not enforced.")
        return iri

    def _node_types(self) -> frozenset[NodeKind]:
        kinds: set[NodeKind] = set()
        cell = re.sub(r"(?i)blank node", "bnode", self._row[Column.NODE_TYPE]).replace("/", " ")
        for name in split_names(cell):
            if (known := _NODE_TYPES.get(heading_key(name.rpartition(":")[2]))) is None:
                self._warn(
                    f"the valueNodeType {quoted(name)} is not IRI, literal or bnode, so any is allowed."
                )
                return frozenset()
            kinds |= known
        return frozenset(kinds)

    def _datatype_names(self) -> list[str]:
        cell = self._row[Column.DATATYPE]
        names = split_names(cell)
        # Tables made from an XML Schema write "yearType [xs:token]".
        return [name[1:-1] for name in names if re.fullmatch(r"\[\w+:\w+\]", name)] or names

    def _datatype(self, name: str) -> str | None:
        iri = _XSD_BY_KEY.get(name.lower())
        if iri is None and not (name.startswith("<") and split_prefix(name.strip("<>"))):
            iri = self._terms.iri(name, self._row.place)
        if iri in _ANY_TYPE:
            return RDFS.Literal
        if iri is not None and (iri not in XSD or iri in DATATYPES or iri in _OTHER_XSD):
            return iri
        local = re.split("[:#]", name)[-1].lower()
        if iri is not None and local in _XSD_BY_KEY:
            self._warn(f"there is no datatype {quoted(name)}, so {compact(_XSD_BY_KEY[local])} was taken.")
            return _XSD_BY_KEY[local]
        hint = did_you_mean(closest(local, _XSD_BY_KEY, 0.8), lambda key: compact(_XSD_BY_KEY[key]))
        self._warn(f"the valueDataType {quoted(name)} is not a datatype, and is not enforced.{hint}")
        return None

    def _typed_constraint(self) -> list[tuple[Column, str]]:
        """valueConstraint as the columns that say the same. With no type it stays under its own name."""
        name, cell = self._row[Column.CONSTRAINT_TYPE], self._row[Column.CONSTRAINT]
        if not name:
            return [(Column.CONSTRAINT, cell)]
        if not cell:
            self._warn(f"the valueConstraintType is {quoted(name)}, but valueConstraint is empty.")
            return []
        if heading_key(name) == "range" and (ends := _NUMBER_RANGE.fullmatch(cell)):
            return [(Column["MIN_INCLUSIVE"], ends[1]), (Column["MAX_INCLUSIVE"], ends[2])]
        column = Column.LANGUAGES if heading_key(name) == "language" else (column_of(name) or (None,))[0]
        if column is None or column not in CONSTRAINT_TYPES:
            self._warn(
                f"the constraint {quoted(cell)} of type {quoted(name)} is not known, and not enforced."
            )
            return []
        return [(column, cell)]

    def _constraint(self, column: Column, cell: str, usage: Usage) -> dict[str, Any]:
        match column:
            case Column.CONSTRAINT:
                names = split_names(cell)
                is_list = "|" in cell or (
                    len(names) > 1 and all(self._is_name(name, usage) for name in names)
                )
                return self._allowed(
                    self._list(cell, usage) if is_list else (self._term(member(cell), usage),), usage
                )
            case Column.PICKLIST:
                return self._allowed(self._list(cell, usage), usage)
            case Column.STEM:
                stems = filter(None, (self._iri(name, column) for name in self._names(cell)))
                return {"schemes": unique(map(self._terms.stem_scheme, stems))}
            case Column.PATTERN:
                return {"pattern": self._pattern(cell)}
            case Column.LANGUAGES:
                return {"languages": self._languages(cell)}
            case _ if BOUNDS[column].type is ValueType.COUNT:
                if count_in(cell) is None:
                    self._warn(f"the {column} {quoted(cell)} is not a whole number, and is not enforced.")
                return {BOUNDS[column].field: count_in(cell)}
        return {BOUNDS[column].field: self._bound(column, cell)}

    def _names(self, cell: str) -> list[str]:
        names = split_names(cell)
        if len(names) > 1:
            self._warn(f"the list was split at {separator_name(cell)}.")
        return names

    def _list(self, cell: str, usage: Usage) -> tuple[Term, ...]:
        if all(self._is_name(name, usage) for name in split_names(cell)):
            members = list(map(Member, self._names(cell)))
        else:
            members, separator = split_values(cell)
            if separator:
                hint = ' Put "quotation marks" round a value with spaces.' if separator == "spaces" else ""
                self._warn(f"the list was split at {separator}.{hint}")
        return tuple(dict.fromkeys(self._term(each, usage) for each in members))

    def _allowed(self, values: tuple[Term, ...], usage: Usage) -> dict[str, Any]:
        plain = [each.text for each in values if isinstance(each, Literal) and each == Literal(each.text)]
        # A list of terms would match only one datatype and no language; a scheme matches the words.
        if len(plain) == len(values) and RDF.langString in self._datatypes:
            name = usage.label.best() or label_from_iri(usage.element or "")
            return {"schemes": (self._terms.list_scheme(name, plain),)}
        return {"allowed_values": values}

    def _is_name(self, text: str, usage: Usage) -> bool:
        """Whether a value is an IRI. Where the row does not settle it, only what plainly is one counts."""
        if self._kinds == {LITERAL} or (self._datatypes and not self._kinds and not usage.value_shapes):
            return False
        is_due = usage.element == RDF.type or (self._kinds and LITERAL not in self._kinds)
        return bool(self._terms.prefixes.expand(text) or (is_due and (split_prefix(text) or ("",))[0]))

    def _term(self, value: Member, usage: Usage) -> Term:
        if is_valid_language(value.language):
            return Literal(value.text, value.language)
        if value.datatype:
            return typed(value.text, self._iri(value.datatype, Column.DATATYPE) or "")
        if not value.is_quoted and self._is_name(value.text, usage):
            return self._terms.iri(value.text, self._row.place) or Literal(str(value.text))
        if self._kinds and LITERAL not in self._kinds:
            self._warn(f"the value {quoted(value.text)} is not an IRI, so no IRI can match it.")
        text = str(value.text)
        if self._datatypes == (XSD.boolean,) and not text.isdigit() and yes_or_no(text) is not None:
            text = str(yes_or_no(text)).lower()
        own = [each for each in self._datatypes if each not in (RDF.langString, RDFS.Literal)]
        fitting = [typed(text, each) for each in own if is_well_formed(Literal(text, datatype=each))]
        return Literal(text) if XSD.string in own or not fitting else fitting[0]

    def _pattern(self, cell: str) -> str | None:
        pattern = str(cell)
        if slashed := _SLASHED.fullmatch(pattern):
            pattern = f"(?i){slashed[1]}" if slashed[2] else slashed[1]
        if fault := fault_in(pattern):
            self._warn(f"the pattern {quoted(cell)} is not enforced: {fault}.")
            return None
        return pattern

    def _languages(self, cell: str) -> tuple[str, ...]:
        tags = [name.removeprefix("@") for name in self._names(cell)]
        for tag in tags:
            if not is_valid_language(tag):
                self._warn(f"{quoted(tag)} is not a language tag, and is not enforced.")
        return unique(filter(is_valid_language, tags))

    def _bound(self, column: Column, cell: str) -> Literal | None:
        text = re.sub(r"\A(-?[0-9]+),([0-9]{1,2})\Z", r"\1.\2", cell)
        ordered = [each for each in self._datatypes if each in DATATYPES and DATATYPES[each].pattern]
        for datatype in (*ordered, *_BOUND_TYPES):
            if is_well_formed(bound := Literal(str(text), datatype=datatype)):
                return bound
        self._warn(f"the {column} {quoted(cell)} is not a number or a date, and is not enforced.")
        return None
