"""Writes profiles as a DCTAP table: the twelve standard columns, and extra ones where needed."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache

from vocab.formats.dctap.columns import (
    CONSTRAINT_TYPES,
    OF_OCCURRENCE,
    SINGLE_VALUED,
    STANDARD,
    Column,
    Key,
    heading_of,
)
from vocab.formats.dctap.cross_field import cross_field_cells
from vocab.formats.dctap.lists import join, quote
from vocab.formats.dctap.table import ABOUT_SHEET
from vocab.formats.dctap.values import BLANK, IRI, LITERAL, kinds_of
from vocab.formats.exported_shapes import shapes_to_show
from vocab.model import Agency, Document, Group, Obligation, Profile, Scheme, Severity, Shape, Text, Usage
from vocab.model.constraints import (
    CONSTRAINTS,
    Constraint,
    ValueType,
)
from vocab.model.cross_field import ShapeRules
from vocab.model.field_rules import without_value_rules
from vocab.model.minting import mint
from vocab.rdf.namespaces import RDF, RDFS, SH
from vocab.rdf.terms import Literal, Term, is_iri
from vocab.schemes.builtin import BY_IRI
from vocab.shacl.constraint_text import describe_kept
from vocab.tables.csv_writer import csv_bytes
from vocab.tables.prefixes import UNDECLARED, WELL_KNOWN, Prefixes
from vocab.wording import listing, quoted

# A little under what a spreadsheet's cell holds.
_WITHOUT_COLUMN = [each for each in CONSTRAINTS if not each.column and each.compared]
_LONGEST_LIST = 32_000
_SEVERITIES = {Severity.ERROR: "", Severity.WARNING: "Warning", Severity.INFO: "Info"}
_NODE_TYPES = {IRI: "IRI", BLANK: "bnode", LITERAL: "literal"}
_LOCAL_NAME = re.compile(r"[\w.-]+")

Cells = dict[Key, str]


def write_csv(document: Document, profiles: Sequence[Profile], notes: list[str]) -> bytes:
    """A CSV file cannot declare prefixes, so it uses only the well-known ones."""
    rows = RowWriter(document, WELL_KNOWN).rows(profiles, notes)
    notes.append(
        "A CSV table cannot carry the profile's title, description, version or agency; the workbook can."
    )
    return csv_bytes(rows)


def write_workbook(document: Document, profiles: Sequence[Profile], notes: list[str]) -> bytes:
    from vocab.tables.xlsx_writer import add_table, new_workbook, workbook_bytes

    exporter, book = RowWriter(document, {**document.prefixes(), **WELL_KNOWN}), new_workbook()
    add_table(book, "Profile", exporter.rows(profiles, notes))
    add_table(book, "Prefixes", [("prefix", "namespace"), *sorted(exporter.used.items())])
    add_table(book, ABOUT_SHEET, [("About", "This profile"), *about_profile(document, profiles).items()])
    return workbook_bytes(book)


def about_profile(document: Document, profiles: Sequence[Profile]) -> dict[str, str]:
    """The rows of the About sheet, for the first of the profiles."""
    if not profiles:
        return {}
    main = profiles[0]
    agency = document.get(Agency, main.agency)
    return {
        "Title": document.label(main),
        "Description": main.definition.best(),
        "Version": main.version or "",
        "Status": main.status or "",
        "Agency": document.label(agency) if agency else "",
        "Agency IRI": main.agency or "",
    }


def new_shape_id(label: str, taken: Iterable[str]) -> str:
    return mint({f"x:{each}" for each in taken}, "x:", label, fallback="shape", case="pascal")[2:]


def shape_ids_for(document: Document, profiles: Sequence[Profile]) -> dict[str, str]:
    ids: dict[str, str] = {}
    for shape, label in shapes_to_show(document, profiles):
        ids[shape.iri] = new_shape_id(label, ids.values())
    return ids


class RowWriter:
    def __init__(self, document: Document, prefixes: Mapping[str, str]) -> None:
        self._document, self._prefixes = document, Prefixes(dict(prefixes))
        self.shape_ids: dict[str, str] = {}
        self._lost: dict[str, dict[str, None]] = defaultdict(dict)
        self.used: dict[str, str] = {}
        self._shape_rules = cache(lambda shape: ShapeRules(document, document.usages_of(shape)))

    def rows(self, profiles: Sequence[Profile], notes: list[str]) -> list[list[str]]:
        shapes = shapes_to_show(self._document, profiles)
        self.shape_ids = shape_ids_for(self._document, profiles)
        table = [cells for shape, label in shapes for cells in self._shape_rows(shape, label)]
        keys = {(column, "") for column in STANDARD} | {key for cells in table for key in cells if cells[key]}
        order = sorted(
            keys, key=lambda key: (key[0] not in STANDARD or bool(key[1]), list(Column).index(key[0]), key)
        )
        headings = list(map(heading_of, order))
        if len(profiles) > 1:
            notes.append("A table holds one profile, so the shapes of all of them were written as one.")
        if extra := headings[len(STANDARD) :]:
            notes.append(
                f"DCTAP has no columns for these, so other tools may ignore them: {', '.join(extra)}."
            )
        notes += (
            f"DCTAP cannot carry {what}: {listing(names, most=4)}." for what, names in self._lost.items()
        )
        return [headings, *([cells.get(key, "") for key in order] for cells in table)]

    def _lose(self, what: str, name: str) -> None:
        self._lost[what][quoted(name, 60)] = None

    def _shape_rows(self, shape: Shape, label: str) -> list[Cells]:
        document = self._document
        usages = [usage for usage in document.usages_of(shape.iri) if usage.element]
        for usage in document.usages_of(shape.iri):
            if not usage.element:
                self._lose("usages that are not of one element, which were left out", document.label(usage))
        for element, times in Counter(usage.element or "" for usage in usages).items():
            if times > 1:
                self._lose(
                    "two usages of one element apart, and they may be read as alternatives",
                    self._name(element),
                )
        if describe_kept(document, shape.iri):
            self._lose("rules that are kept as SHACL, which were left out", label)
        rows = [row for usage in usages for row in self._usage_rows(usage, shape)] or [{}]
        rows[0] |= _texts(Column.SHAPE_LABEL, shape.label or Text.of(label)) | _texts(
            Column.SHAPE_NOTE, shape.definition
        )
        types = {each for usage in usages for each in self._types(usage, shape)}
        first = document.all(Shape)[next(iter(self.shape_ids))]
        if types != set(shape.target_classes) or not first.target_classes:
            rows[0][Column.TARGET, ""] = self.names(shape.target_classes)
        rows[0][Column.CLOSED, ""] = "TRUE" if shape.closed else ""
        return [cells | {(Column.SHAPE, ""): self.shape_ids[shape.iri]} for cells in rows]

    def rule_rows(self, usage: Usage, shape: Shape) -> list[dict[Column, str]]:
        """One row; but "an IRI under this stem, or else text" takes two, and a limit on both a third."""
        schemes = self._document.schemes_for(usage)
        stems = tuple(each.iri for each in schemes if each.stem and not (each.datatype or each.pattern))
        datatypes = tuple(
            each.datatype for each in schemes if each.datatype and not (each.stem or each.pattern)
        )
        if not (stems and datatypes and len(stems) + len(datatypes) == len(schemes)):
            return [self.rule_cells(usage, shape)]
        rows = [
            self.rule_cells(replace(usage, node_kind=IRI, schemes=stems), shape),
            self.rule_cells(replace(usage, node_kind=LITERAL, schemes=stems, datatypes=datatypes), shape)
            | {Column.STEM: ""},
        ]
        counts = {each: cell for each, cell in rows[0].items() if each in (Column.PROPERTY, *OF_OCCURRENCE)}
        return [*rows, counts | {Column.SEVERITY: rows[0][Column.SEVERITY]}] if usage.max_occurs else rows

    def rule_cells(self, usage: Usage, shape: Shape) -> dict[Column, str]:
        """All of a row but its texts, with each constraint under its own column."""
        document, name = self._document, self._document.label(usage)
        for each in _WITHOUT_COLUMN:
            if each.stated(usage) is not None:
                self._lose(f"the rule {quoted(each.label)}, which was left out", name)
        if usage.is_qualified:
            usage = without_value_rules(usage)
        elif usage.classless_kind:
            usage = replace(usage, classes=(), datatypes=())
        is_plain = usage.obligation in (Obligation.MANDATORY, Obligation.OPTIONAL)
        kinds = kinds_of(usage.node_kind) if usage.node_kind else frozenset()
        nested = list(filter(None, map(self.shape_ids.get, usage.value_shapes)))
        cells = {
            Column.PROPERTY: self.names([usage.element or "", *usage.alternatives]),
            Column.MANDATORY: _boolean(usage.least > 0),
            Column.REPEATABLE: _boolean(usage.max_occurs is None or usage.max_occurs > 1),
            Column.NODE_TYPE: " ".join(word for kind, word in _NODE_TYPES.items() if kind in kinds),
            Column.DATATYPE: self.names(usage.datatypes),
            Column.VALUE_SHAPE: ("\n" if any(" " in each for each in nested) else " ").join(nested),
            Column.SEVERITY: _SEVERITIES[usage.severity],
            Column.OBLIGATION: "" if is_plain else usage.obligation.value,
            Column.MIN_OCCURS: str(usage.least) if usage.least > 1 else "",
            Column.MAX_OCCURS: "" if usage.max_occurs in (None, 1) else str(usage.max_occurs),
            Column.CLASS: self.names(usage.classes),
            Column.REQUIRED_VALUE: self._values(usage.required_values, usage),
            Column.PICKLIST: self._values(usage.allowed_values, usage),
            Column.PATTERN: usage.pattern or "",
            Column.LANGUAGES: " ".join(usage.languages),
            **{Column(each.column): self._cell(each, usage) for each in SINGLE_VALUED},
            **cross_field_cells(self._shape_rules(shape.iri), usage, self._name),
        }
        self._add_schemes(cells, usage, name)
        if len(cells[Column.PICKLIST]) > _LONGEST_LIST:
            cells[Column.PICKLIST] = ""
            self._lose("lists that are too long for a cell, which were left out", name)
        if re.fullmatch(r"/.+/i?|\s.*|.*\s", cells[Column.PATTERN], re.DOTALL):
            cells[Column.PATTERN] = f"/{cells[Column.PATTERN]}/"
        if types := self._types(usage, shape):
            cells |= {
                Column.CONSTRAINT: self._values(types, usage),
                Column.REQUIRED_VALUE: "",
                Column["DEFAULT"]: "",
            }
            cells[Column.CONSTRAINT_TYPE] = str(Column.PICKLIST) if len(types) > 1 else ""
        if not types and describe_kept(document, usage.iri):
            self._lose("rules that are kept as SHACL, which were left out", name)
        if usage.accepts_refinements:
            self._lose("that an element's refinements may stand in for it", name)
        return cells

    def _usage_rows(self, usage: Usage, shape: Shape) -> Iterator[Cells]:
        document, name = self._document, self._document.label(usage)
        group = document.get(Group, usage.group)
        if group and group.parent:
            self._lose("groups within groups", document.label(group))
        texts = (
            _texts(Column.LABEL, usage.label or Text.of(name))
            | _texts(Column.NOTE, usage.comment or usage.definition)
            | _texts(Column.DEFINITION, usage.definition if usage.comment else Text())
            | _texts(Column.CONDITION, usage.condition)
            | _texts(Column.GROUP, group.label if group else Text())
        )
        for cells in self.rule_rows(usage, shape):
            first = next((column for column in CONSTRAINT_TYPES if cells.get(column)), None)
            if first and not cells.get(Column.CONSTRAINT):
                cells |= {Column.CONSTRAINT: cells[first], Column.CONSTRAINT_TYPE: str(first), first: ""}
            yield {(column, ""): cell for column, cell in cells.items()} | texts

    def _cell(self, constraint: Constraint, usage: Usage) -> str:
        if (value := constraint.stated(usage)) is None:
            return ""
        if constraint.type is ValueType.TERM:
            return self._values([value], usage)
        return "TRUE" if value is True else value.text if isinstance(value, Literal) else str(value)

    def _types(self, usage: Usage, shape: Shape) -> list[Term]:
        """The classes of an rdf:type row: those that it demands, or else those that the shape is for."""
        if usage.element != RDF.type:
            return []
        if usage.allowed_values:
            self._lose("that no type is allowed besides the listed ones", self._document.label(shape))
            return []
        extra = self._document.extra
        qualified = extra.value(usage.iri, SH.qualifiedValueShape)
        if qualified and (members := extra.members(extra.value(qualified, SH["in"]))):
            return members
        if len(usage.required_values) == 1 and usage.least:
            return list(usage.required_values)
        is_hint = not usage.least and not usage.required_values and usage.default in shape.target_classes
        return sorted(shape.target_classes, key=lambda each: each != usage.default) if is_hint else []

    def _add_schemes(self, cells: dict[Column, str], usage: Usage, name: str) -> None:
        """Schemes are alternatives and a row's constraints are not, so only schemes of one sort fit."""
        schemes = self._document.schemes_for(usage)
        if not schemes:
            return
        # A lone pattern is written out, since other programs can read that.
        if all(map(self._is_built_in, schemes)) and (schemes[1:] or not schemes[0].pattern):
            cells[Column.VOCABULARY] = join(BY_IRI[scheme.iri].label for scheme in schemes)
            return
        rules = [self._scheme_rule(scheme, usage) for scheme in schemes]
        columns = {column for rule in rules for column in rule}
        if (
            not all(rules)
            or (len(rules) > 1 and len(columns) > 1)
            or any(cells.get(each) for each in columns)
        ):
            self._lose("these usages' encoding schemes, which were left out", name)
            return
        for column in columns:
            found = list(dict.fromkeys(rule[column] for rule in rules))
            if column is Column.PATTERN and len(found) > 1:
                cells[column] = "|".join(f"({each})" for each in found)
            else:
                cells[column] = join(found)
        if Column.VOCABULARY in columns and not all(scheme.has_rule for scheme in schemes):
            self._lose("more than the names of encoding schemes that give no list or rule", name)
        if Column.PICKLIST in columns:
            self._lose("the labels, definitions and hierarchy of a scheme's values", name)

    def _is_built_in(self, scheme: Scheme) -> bool:
        """Whether its label would be read back as the same rule and values."""
        if not (built_in := BY_IRI.get(scheme.iri)):
            return False
        rule, ours = (
            (each.datatype, each.pattern, each.stem, each.check) for each in (scheme, built_in.scheme)
        )
        values = {value.iri for value in self._document.values_of(scheme.iri)}
        return rule == ours and values == {value.iri for value in built_in.values}

    def _scheme_rule(self, scheme: Scheme, usage: Usage) -> dict[Column, str]:
        if values := self._document.values_of(scheme.iri):
            kinds = kinds_of(usage.node_kind)
            terms: list[Term] = [each.iri for each in values if IRI in kinds and not usage.datatypes]
            terms += [Literal(text) for each in values for text in each.spellings if LITERAL in kinds]
            return {} if scheme.has_rule else {Column.PICKLIST: self._values(terms, usage, as_words=True)}
        if scheme.check and scheme.stem:
            return {}
        if not scheme.has_rule:
            return {Column.VOCABULARY: self._document.label(scheme)}
        rule = {
            Column.STEM: scheme.stem and self._name(scheme.stem),
            Column.PATTERN: scheme.pattern,
            Column.VOCABULARY: scheme.check,
            Column.DATATYPE: scheme.datatype and self._name(scheme.datatype),
        }
        return {column: cell for column, cell in rule.items() if cell}

    def _name(self, iri: str) -> str:
        if iri.startswith(UNDECLARED):
            return iri.removeprefix(UNDECLARED)
        for prefix, namespace in self._prefixes.declared.items():
            if iri.startswith(namespace) and _LOCAL_NAME.fullmatch(iri, len(namespace)):
                self.used[prefix] = namespace
                return f"{prefix}:{iri[len(namespace) :]}"
        return iri if self._prefixes.expand(iri) == iri else f"<{iri}>"

    def names(self, iris: Iterable[str]) -> str:
        return " ".join(map(self._name, iris))

    def _values(self, terms: Iterable[Term], usage: Usage, *, as_words: bool = False) -> str:
        terms = list(dict.fromkeys(terms))
        return join(self._value(term, usage, len(terms) == 1, as_words=as_words) for term in terms)

    def _value(self, term: Term, usage: Usage, is_alone: bool, *, as_words: bool) -> str:
        if is_iri(term):
            return self._name(term)
        assert isinstance(term, Literal)
        if term.language:
            return f"{quote(term.text)}@{term.language}"
        implied = [each for each in usage.datatypes if each not in (RDF.langString, RDFS.Literal)]
        if not as_words and implied != [term.effective_datatype] and (implied or term.datatype):
            return f"{quote(term.text)}^^{self._name(term.effective_datatype)}"
        marks = r'[|":<\n]|\A\s|\s\Z|\A[\s,;]*([Oo][Rr])?[\s,;]*\Z' + (r"|[\s,;]" if is_alone else "")
        return quote(term.text) if re.search(marks, term.text) else term.text


def _boolean(answer: bool) -> str:
    return "TRUE" if answer else "FALSE"


def _texts(column: Column, text: Text) -> Cells:
    """The main language under DCTAP's own heading, and each other one under its tag."""
    main = text.choose()
    if main is None:
        return {}
    others = {(column, each.language): each.text for each in text if each.language not in ("", main.language)}
    return {(column, ""): main.text} | others
