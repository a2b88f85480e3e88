"""A DCTAP table as a schema document. One odd cell is a warning, and the rest of the table is still read."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import partial
from pathlib import PurePath

from vocab.errors import InputError
from vocab.formats.dctap.columns import Column
from vocab.formats.dctap.cross_field import read_cross_field_rules
from vocab.formats.dctap.lists import split_names
from vocab.formats.dctap.merge_rows import combine
from vocab.formats.dctap.occurrence import flag, with_occurrence
from vocab.formats.dctap.ranges import ShapeNames, class_in, names_in, with_range
from vocab.formats.dctap.table import Statement, Table
from vocab.formats.dctap.terms import TermResolver
from vocab.formats.dctap.values import ValueRules
from vocab.formats.import_defaults import borrow_mentioned, derived_agency, document_for, title_of, unique
from vocab.model import Agency, Document, Profile, Severity, Shape, Text, Usage
from vocab.model.mapping import integer
from vocab.model.minting import child_iri, mint
from vocab.rdf.namespaces import RDF, SH
from vocab.rdf.terms import is_iri, is_valid_iri, label_from_iri, split_iri
from vocab.shacl.ill_formed import Flaw
from vocab.shacl.import_flaws import record_flaws
from vocab.tables.prefixes import WELL_KNOWN, split_prefix
from vocab.text import closest
from vocab.wording import DefaultNote, did_you_mean, listing, quoted

_ORDER = re.compile(r"-?[0-9]{1,9}(\.[0-9]{1,9})?")


@dataclass(frozen=True, slots=True)
class ProfileTable:
    """A table, the document that it gives, and where in the table each part of that came from."""

    table: Table
    document: Document
    #: By IRI: each shape's name in the table, and each usage's rows.
    shape_ids: dict[str, str]
    rows: dict[str, list[Statement]]


def read_dctap(tables: Sequence[Table], notes: list[str]) -> list[ProfileTable]:
    """A document for each table. A valueShape may name a shape of another of them."""
    importers = [_Importer(table, notes) for table in tables]
    for importer in importers:
        importer.read(importers)
        notes += importer.table.remarks
        # The document may be published, so it must not hold the table's place on this computer.
        name = importer.table.source.name
        unenforced = (
            each.replace(name, PurePath(name).name)
            for each in importer.table.remarks
            if "not enforced" in each
        )
        record_flaws(importer.document, (Flaw(Severity.WARNING, each) for each in unenforced))
    return [ProfileTable(each.table, each.document, each.shape_ids, each.usage_rows) for each in importers]


def _bare(shape_id: str) -> str:
    """Tables made from ShEx write <#book>, and others :book."""
    return shape_id.strip("<>").lstrip("#:") if "://" not in shape_id else shape_id.strip("<>")


def _names_classes(usage: Usage) -> bool:
    return bool(usage.allowed_values) and all(map(is_iri, usage.allowed_values))


def _counted_only(usage: Usage) -> Usage:
    return Usage(
        iri="", shape=usage.shape, element=usage.element, obligation=usage.obligation, order=usage.order
    )


class _Importer:
    def __init__(self, table: Table, notes: list[str]) -> None:
        self.table = table
        self._rows: dict[str, list[Statement]] = {}
        for row in table.statements:
            if row.shape or row[Column.PROPERTY]:
                self._rows.setdefault(_bare(row.shape), []).append(row)
        # Many tables are called profile.csv, so the first shape helps to tell them apart.
        name = f"{table.source.stem[:30]} {next(iter(self._rows))}"
        self.document = document_for(self._agency(notes), name)
        self._profile = self._new_profile(notes)
        self._terms = TermResolver(table, self.document, self._profile)
        self.shapes = {name: self._new_shape(name, order) for order, name in enumerate(self._rows, 1)}
        self.shape_ids = {iri: self._rows[name][0].shape for name, iri in self.shapes.items()}
        self.usage_rows: dict[str, list[Statement]] = {}
        self._shape_names = ShapeNames(self._rows)
        self._sheets = {section.shape for section in table.sections if section.shape}

    def _agency(self, notes: list[str]) -> Agency:
        name, iri = (self.table.about.get(key, "") for key in ("agency", "agencyiri"))
        if name and is_valid_iri(iri):
            return Agency(iri=iri, label=Text.of(name))
        return derived_agency(self.table.source, notes, name)

    def _new_profile(self, notes: list[str]) -> Profile:
        about = self.table.about
        title = about.get("title") or title_of(self.table.source)
        if lacking := [what for what in ("title", "description") if not about.get(what)]:
            notes.append(
                DefaultNote(
                    f"The table gives no {listing(lacking, 'or')} for {quoted(title)}, so one was derived."
                )
            )
        derived = Text.of(f"The application profile in the table {quoted(self.table.source.stem)}.", "en")
        profile = Profile(
            iri=child_iri(self.document.iri, "profile"),
            label=Text.of(str(title)),
            definition=Text.of(str(about.get("description", ""))) or derived,
            agency=self.document.agency,
            version=str(about.get("version", "")) or None,
            status=str(about.get("status", "")) or None,
        )
        self.document.put(profile)
        return profile

    def _new_shape(self, name: str, order: int) -> str:
        rows, prefix = self._rows[name], (split_prefix(name) or ("",))[0]
        is_others = prefix in WELL_KNOWN
        iri = None if is_others else self.table.prefixes.expand(name)
        if iri is None or iri in self.document:
            iri = mint(self.document, self._profile.iri, name, fallback="record")
        plain = re.sub(r"[-_ ]?(Shape|shape|SHP)\Z", "", name.removeprefix(f"{prefix}:")) or name
        label = next(filter(None, (row.text(Column.SHAPE_LABEL) for row in rows)), None)
        if not name and len({row[Column.SHAPE_LABEL] for row in rows} - {""}) > 1:
            self.table.remarks.add(rows[0].place, "without a shapeID, the rows all belong to one shape.")
        if not label and any(name == section.shape for section in self.table.sections if name):
            label = Text.of(name)
        self.document.put(
            Shape(
                iri=iri,
                label=label or Text.of(label_from_iri(f"x:/{plain.replace(':', ' ')}") if name else "Record"),
                definition=next(filter(None, (row.text(Column.SHAPE_NOTE) for row in rows)), Text()),
                profile=self._profile.iri,
                order=Decimal(order),
            )
        )
        return iri

    def read(self, importers: Sequence[_Importer]) -> None:
        self._known_shapes = {name: iri for each in (*importers, self) for name, iri in each.shapes.items()}
        self._folded_shapes = {name.casefold(): iri for name, iri in self._known_shapes.items()}
        for name, rows in self._rows.items():
            self._read_shape(self.document.all(Shape)[self.shapes[name]], rows)
        for row in self.table.statements:
            if not row[Column.PROPERTY] and row.has_rules:
                self._warn(row, "there is no propertyID, so the row was not read.")
        if not self.document.all(Usage):
            place = next(row.place for row in self.table.statements if row[Column.PROPERTY])
            raise InputError(
                self.table.source.name, "no propertyID names a property", place=f"row {place.row}"
            )
        self._let_first_shape_apply()
        self._target_named_classes()
        borrow_mentioned(self.document)

    def _let_first_shape_apply(self) -> None:
        """A shape with no target applies only if none has one, so nested shapes must not take its place."""
        first, *others = self.document.shapes_of(self._profile.iri)
        targeted = [shape for shape in others if shape.target_classes]
        if first.target_classes or not targeted or any(row[Column.TARGET] for row in self.table.statements):
            return
        nested = {iri for usage in self.document.all(Usage).values() for iri in usage.value_shapes}
        if all(shape.iri in nested for shape in targeted):
            self.document.put(*(replace(shape, target_classes=()) for shape in targeted))
            self._warn(
                next(iter(self._rows.values()))[0],
                "the first shape has no rdf:type row, so it applies to whatever is at the top level, "
                "and the shapes with one apply where they are nested.",
            )

    def _target_named_classes(self) -> None:
        """Outside DCTAP a shape is a class: the one in its name, or the one that ranges call it by."""
        shapes = {name: self.document.all(Shape)[iri] for name, iri in self.shapes.items()}
        named = {name: class_in(name) for name in shapes if name in self._sheets or not self.table.is_dctap}
        for each in (each for row in self.table.statements for each in names_in(row[Column.RANGE])):
            if ":" in each and (name := self._shape_names.shape_for(each)) in named:
                named[name or ""] = named[name or ""] or each
        classes = {name: iri for name, each in named.items() if (iri := self.table.prefixes.expand(each))}
        first = next(iter(shapes))
        # The first shape applies to what is at the top level only as long as no other has a target.
        if first in classes or shapes[first].target_classes:
            for name, iri in classes.items():
                shapes[name] = replace(shapes[name], target_classes=shapes[name].target_classes or (iri,))
            self.document.put(*shapes.values())
        nested = {iri for usage in self.document.all(Usage).values() for iri in usage.value_shapes}
        has_targets = any(shape.target_classes for shape in shapes.values())
        for name in named:
            shape = shapes[name]
            if not (shape.target_classes or shape.iri in nested) and (name != first or has_targets):
                self._warn(
                    self._rows[name][0],
                    f"{quoted(name)} names no class and is no field's range, so no RDF record is checked "
                    "against it. Give its class in a column headed target.",
                )

    def _warn(self, row: Statement, remark: str) -> None:
        self.table.remarks.add(row.place, remark)

    def _read_shape(self, shape: Shape, rows: Sequence[Statement]) -> None:
        by_property: dict[tuple[str | None, tuple[str, ...]], list[tuple[Statement, Usage]]] = {}
        targets: list[str] = []
        closed = False
        for number, row in enumerate(rows, 1):
            warn = partial(self._warn, row)
            spelled_out = with_range(row, self._shape_names, warn)
            rules = ValueRules(spelled_out, self._terms, warn)
            targets += rules.iris(Column.TARGET)
            closed |= row[Column.CLOSED].lower() == "closed" or (
                row[Column.CLOSED].lower() != "open" and bool(flag(row, Column.CLOSED, warn))
            )
            if usage := self._usage(spelled_out, shape, number):
                usage = rules.apply(with_occurrence(usage, row, warn))
                by_property.setdefault((usage.element, usage.alternatives), []).append((row, usage))
        types: list[str] = []
        parent = child_iri(self._profile.iri, f"usages/{mint((), 'x:', split_iri(shape.iri)[1])[2:]}")
        for (element, _), read in by_property.items():
            if element == RDF.type and any(_names_classes(usage) for _, usage in read):
                # Beside a row that names classes, one that names none only says whether a type is due.
                read = [
                    (row, usage if _names_classes(usage) else _counted_only(usage)) for row, usage in read
                ]
            usage = self._one_usage(read)
            name = split_iri((usage.element or "").rstrip("/#"))[1]
            usage = replace(usage, iri=mint(self.document, parent, name, fallback="usage"))
            if element == RDF.type and _names_classes(usage):
                types += filter(is_iri, usage.allowed_values)
                usage = self._as_type_rule(usage, [each for _, each in read])
            self.document.put(usage)
            self.usage_rows[usage.iri] = [row for row, _ in read]
        self.document.put(replace(shape, target_classes=unique(targets or types), closed=closed))
        read_cross_field_rules(self.table, self.document, self.document.usages_of(shape.iri), self.usage_rows)

    def _one_usage(self, read: Sequence[tuple[Statement, Usage]]) -> Usage:
        def warn(remark: str) -> None:
            for row, _ in read:
                self._warn(row, remark)

        return combine([usage for _, usage in read], self._terms, warn) if len(read) > 1 else read[0][1]

    def _as_type_rule(self, usage: Usage, rows: Sequence[Usage]) -> Usage:
        """A row counts only the statements that fit it, so a thing may have other types besides."""
        classes = usage.allowed_values
        required = {row.allowed_values[0] for row in rows if row.least and len(row.allowed_values) == 1}
        if usage.least and not required:
            extra = self.document.extra
            extra.add(usage.iri, SH.qualifiedValueShape, extra.add_blank({SH["in"]: extra.add_list(classes)}))
            extra.add(usage.iri, SH.qualifiedMinCount, integer(1))
        return replace(
            usage,
            allowed_values=(),
            required_values=unique(filter(is_iri, (*required, *usage.required_values))),
            max_occurs=None,
            default=usage.default or classes[0],
        )

    def _usage(self, row: Statement, shape: Shape, number: int) -> Usage | None:
        elements = self._elements(row)
        if not elements:
            return None
        order, group = row[Column.ORDER], row.text(Column.GROUP)
        if order and not _ORDER.fullmatch(order):
            self._warn(row, f"the order {quoted(order)} is not a number, and was not read.")
        return Usage(
            iri="",
            shape=shape.iri,
            element=elements[0],
            alternatives=unique(set(elements) - {elements[0]}),
            label=row.text(Column.LABEL),
            definition=row.text(Column.DEFINITION),
            comment=row.text(Column.NOTE),
            value_shapes=self._value_shapes(row),
            order=Decimal(order if _ORDER.fullmatch(order) else number),
            group=self._terms.group(group) if group else None,
        )

    def _elements(self, row: Statement) -> list[str]:
        cell = row[Column.PROPERTY]
        if cell in ("a", "@type"):
            return [RDF.type]
        if cell in ("@id", "@context", "@graph"):
            self._warn(row, "a JSON-LD keyword is not a property, so the row was not read.")
            return []
        cell = re.sub(r"\A([\w.-]+) ?: (?=\w+\Z)", r"\1:", cell)
        names = split_names(cell)
        if cell and not (names and all(":" in name for name in names)):
            names = [str(cell)]
        label, definition = row.text(Column.LABEL), row.text(Column.DEFINITION) or row.text(Column.NOTE)
        return [self._terms.element(name, label, definition, row.place) for name in names]

    def _value_shapes(self, row: Statement) -> tuple[str, ...]:
        cell, known = row[Column.VALUE_SHAPE], self._known_shapes
        lines = cell.splitlines()
        names = lines if all(_bare(line) in known for line in lines) else split_names(cell)
        found = [known.get(_bare(name)) or self._folded_shapes.get(_bare(name).casefold()) for name in names]
        for name, iri in zip(names, found, strict=True):
            if iri is None:
                hint = did_you_mean(closest(_bare(name), list(known)[:500], 0.8))
                self._warn(
                    row, f"no shapeID matches the valueShape {quoted(name)}, so it is not enforced.{hint}"
                )
        # With one alternative unknown, enforcing the others would refuse values that the table allows.
        return () if None in found else unique(filter(None, found))
