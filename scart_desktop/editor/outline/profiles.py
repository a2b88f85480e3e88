"""The outline of application profiles: shapes, groups and usages as a table."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from scart_desktop.editor.outline import usage_cells
from scart_desktop.editor.outline.rows import Cell, Choice, Column, Outline, Row, joined
from vocab.derivation import inherited_usages, tighten
from vocab.editing.cross_field import rules_of_shape
from vocab.editing.fields import occurrence_of
from vocab.editing.further_rules import set_field_occurrence
from vocab.model import Change, Group, Item, Profile, Shape, Usage
from vocab.model.cross_field import ShapeRules
from vocab.model.document import in_order
from vocab.model.field_rules import FieldRules, further_rules, included_shapes
from vocab.rdf.namespaces import compact
from vocab.wording import count, listing

LABEL, ELEMENT, OBLIGATION, OCCURRENCE, VALUES = range(5)


class ProfilesOutline(Outline):
    title = "Application profiles"
    columns = (
        Column("Label", 29),
        Column("Element", 20),
        Column("Obligation", 17, is_shared=True),
        Column("Occurrence", 13, is_shared=True),
        Column("Values", 21, is_shared=True),
    )
    kinds = (Profile, Shape, Group, Usage)
    headings = (Profile, Shape, Group)

    #: Usages that are not in the document until they are edited.
    _inherited: dict[str, Usage]
    #: By main usage, the rules that stand under its row.
    _further: dict[str, list[Usage]]

    def item(self, row: Row) -> Item | None:
        return super().item(row) or self._inherited.get(row.iri)

    def row_for(self, item: Item) -> Row:
        rows = (row for row in self._above if row.iri == item.iri and row.kind is type(item))
        return next(rows, Row(type(item), item.iri))

    def cell(self, row: Row, item: Item, column: int) -> Cell:
        if not isinstance(item, Usage):
            return Cell() if column else self._label_cell(item, self._summary(row, item))
        is_own, field = not item.borrowed, self._field(item)
        if column == ELEMENT:
            elements = filter(None, (item.element, *item.alternatives))
            names = " or ".join(compact(iri, self._prefixes) for iri in elements)
            if item.element and names == item.element:
                names = self.session.label(item.element)
            return Cell(names or "none", tone="muted", has_choices=is_own)
        if column == OBLIGATION:
            cell = usage_cells.obligation_cell(item, self._rules_of(item.shape), self.session.language)
            return cell._replace(has_choices=is_own)
        if column == OCCURRENCE:
            shown = occurrence_of(self._counted(item))
            return Cell(shown, typed=shown if is_own else None, has_choices=is_own)
        if column == VALUES:
            return usage_cells.field_values_cell(self.session, field)._replace(has_choices=is_own)
        if row.within:
            aside = f"from {self.session.label(item.shape or '')}"
            return self._label_cell(item, aside)._replace(icon="inherited", tone="muted")
        if item.iri in self._subordinate and not item.label:
            message = item.message.best([self.session.language])
            return Cell(message or "Further rule", tone="muted", details=message)
        if item.iri in self._inherited:
            return self._label_cell(item, "inherited")._replace(icon="inherited", tone="muted")
        if item.tightens:
            return self._label_cell(item, "tightened")._replace(icon="tightened")
        return self._label_cell(item, count(len(field.rules), "rule") if field.rules[1:] else "")

    def choices(self, items: Sequence[Item], column: int) -> list[Choice]:
        if not (usages := [each for each in items if isinstance(each, Usage)]):
            return []
        if column == ELEMENT:
            return [Choice("Use another element…", pick="element", icon="search")]
        if column == OBLIGATION:
            return usage_cells.obligations(usages)
        if column == OCCURRENCE:
            return usage_cells.occurrences(list(map(self._counted, usages)), self._set_occurrence)
        rules = [usage_cells.rule_on_values(self.session, self._field(each)) for each in usages]
        return [
            each._replace(make=partial(self._set_values, each.make)) if each.make else each
            for each in usage_cells.values(self.session, rules)
        ]

    def typed(self, item: Item, column: int, text: str) -> Change:
        if column == OCCURRENCE and isinstance(item, Usage):
            return self._set_occurrence(item, text)
        return super().typed(item, column, text)

    def _field(self, usage: Usage) -> FieldRules:
        return FieldRules((usage, *self._further.get(usage.iri, ())))

    def _rules_of(self, shape: str | None) -> ShapeRules:
        key = shape, self.session.language
        if key not in self._shape_rules:
            self._shape_rules[key] = rules_of_shape(self.document, *key)
        return self._shape_rules[key]

    def _counted(self, usage: Usage) -> Usage:
        """A field's row shows the maximum that any of its rules sets."""
        if usage.iri not in self._further:
            return usage
        return replace(usage, max_occurs=self._field(usage).summary.max_occurs)

    def _set_occurrence(self, usage: Usage, text: str) -> Change:
        return set_field_occurrence(self._field(usage), text)

    def _set_values(self, make: Callable[[Usage], Change], usage: Usage) -> Change:
        return make(usage_cells.rule_on_values(self.session, self._field(usage)))

    def follow(self, change: Change) -> bool:
        self._prefixes = self.document.prefixes()
        self._shape_rules.clear()
        return super().follow(change)

    def _under_headings(self, top: Row, matches: list[Row]) -> dict[Row | None, list[Row]]:
        under: dict[Row, dict[Row, None]] = defaultdict(dict)
        for row in matches:
            heading = self._heading_of(row)
            under[top][heading or row] = None
            if heading:
                under[heading][row] = None
        return {heading: list(rows) for heading, rows in under.items()}

    def _heading_of(self, row: Row) -> Row | None:
        usage = self.item(row)
        shape = Row(Shape, usage.shape or "") if isinstance(usage, Usage) else None
        return shape if shape and self.has_row(shape) else None

    def _summary(self, row: Row, item: Item) -> str:
        if isinstance(item, Group):
            return ""
        shapes = self.document.shapes_of(item.iri) if isinstance(item, Profile) else [item]
        usages = sum(len(self._usages[shape.iri]) for shape in shapes)
        classes = shapes[0].target_classes if len(shapes) == 1 and isinstance(shapes[0], Shape) else ()
        return joined(
            count(usages, "element"),
            "imported rules" if len(shapes) == 1 and usage_cells.kept_rules(self.document, shapes[0]) else "",
            f"applies to {listing(map(self.session.label, classes), most=3)}" if classes else "",
            f"builds on {self.session.label(item.parent)}"
            if isinstance(item, Profile) and item.parent
            else "",
        )

    def _build(self) -> None:
        self._prefixes = self.document.prefixes()
        self._shape_rules: dict[tuple[str | None, str], ShapeRules] = {}
        self._usages: dict[str | None, list[Usage]] = defaultdict(list)
        heirs = (shape.iri for shape in self.document.own(Shape) if shape.extends)
        self._inherited = {
            each.iri: tighten(each) for iri in heirs for each in inherited_usages(self.document, iri)
        }
        usages = in_order([*self.document.all(Usage).values(), *self._inherited.values()])
        for usage in usages:
            self._usages[usage.shape].append(usage)
        self._further = {
            iri: rules for held in self._usages.values() for iri, rules in further_rules(held).items()
        }
        self._subordinate = {rule.iri for rules in self._further.values() for rule in rules}
        for held in self._usages.values():
            held[:] = [each for each in held if each.iri not in self._subordinate]
        contents: dict[str, Row] = {}
        for profile in (each for each in self._tops() if not each.borrowed):
            top, shapes = Row(Profile, profile.iri), self.document.shapes_of(profile.iri)
            self._add(top, None)
            for shape in shapes:
                # The author of a flat profile never has to meet its one shape.
                is_hidden = len(shapes) == 1 and not shape.label
                contents[shape.iri] = top if is_hidden else Row(Shape, shape.iri)
                if not is_hidden:
                    self._add(contents[shape.iri], top, top, self.session.label(shape))
                self._fill(contents[shape.iri], shape, top)
        for usage in usages:
            nested = [contents[iri] for iri in usage.value_shapes if iri in contents]
            rows = self._under.get(nested[0]) if len(nested) == 1 else nested
            if rows:
                self._under[Row(Usage, usage.iri)] = [*self._under.get(Row(Usage, usage.iri), ()), *rows]

    def _fill(self, holder: Row, shape: Shape, top: Row) -> None:
        """A shape's usages, then its groups: those that it uses, and those that nothing uses yet."""
        groups = {group.iri: group for group in self.document.groups_of(shape.profile or "")}
        used = {usage.group for usages in self._usages.values() for usage in usages}
        used |= {group.parent for group in groups.values()}
        shown = [usage.group for usage in self._usages[shape.iri]] + [
            iri for iri in groups if iri not in used
        ]
        parents: dict[str, str | None] = {}
        for iri in shown:
            trail = []
            while iri and iri in groups and iri not in parents:
                trail.append(iri)
                parent = groups[iri].parent
                parents[iri] = parent if parent in groups and parent not in trail else None
                iri = parent

        def under(group: str | None) -> Row:
            return Row(Group, group, shape.iri) if group and group in parents else holder

        for lender in reversed(included_shapes(self.document, shape.iri)):
            lent = (Row(Usage, each.iri, shape.iri) for each in self._usages[lender.iri])
            self._under.setdefault(holder, []).extend(lent)
        for usage in self._usages[shape.iri]:
            words = f"{self.session.label(usage)} {compact(usage.element or '', self._prefixes)}"
            self._add(Row(Usage, usage.iri), under(usage.group), top, words)
            for rule in self._further.get(usage.iri, ()):
                self._add(Row(Usage, rule.iri), Row(Usage, usage.iri))
        for iri in groups:
            if iri in parents:
                self._add(under(iri), under(parents[iri]))
