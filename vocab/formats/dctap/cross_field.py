"""Reads and writes the columns of cross-field rules, such as requiredIf and atLeastOneOf."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial

from vocab.formats.dctap.columns import RULE_COLUMNS, Column
from vocab.formats.dctap.lists import join, member, quote, split_outside_quotes
from vocab.formats.dctap.occurrence import Warn, condition_in
from vocab.formats.dctap.table import Statement, Table
from vocab.formats.dctap.values import IRI, LITERAL, kinds_of
from vocab.model import CrossFieldRule, Document, Obligation, Severity, Text, Usage
from vocab.model.cross_field import CHOICES, CONDITIONS, HeldRule, ShapeRules, with_rule
from vocab.model.minting import mint, slug
from vocab.rdf.namespaces import RDF
from vocab.rdf.terms import Literal, Term, split_iri
from vocab.schemes.builtin import BY_IRI
from vocab.tables.booleans import yes_or_no
from vocab.tables.sheets import heading_key
from vocab.wording import quoted

_BETWEEN_RULES = r"[;\n|,]|\sor\s"
_BETWEEN_CONDITIONS = r"[;\n]"
_NEEDS_QUOTES = re.compile(r'[|;,:="<>\n]|\sor\s|\A\s|\s\Z|\A\Z')


def read_cross_field_rules(
    table: Table, document: Document, usages: Sequence[Usage], rows: Mapping[str, Sequence[Statement]]
) -> None:
    """Give the usages of one shape the rules in their rows."""
    if any(row[column] for usage in usages for row in rows[usage.iri] for column in RULE_COLUMNS.values()):
        document.put(*_Reader(table, document, usages, rows).read())


class _Reader:
    def __init__(
        self,
        table: Table,
        document: Document,
        usages: Sequence[Usage],
        rows: Mapping[str, Sequence[Statement]],
    ) -> None:
        self._table, self._rows, self._rules = table, rows, ShapeRules(document, usages)
        self._usages = {usage.iri: usage for usage in usages}
        #: A field goes by its propertyID, or else by its label or the last part of its IRI.
        self._by_name: dict[str, set[str]] = {}
        for usage, element in ((each, each.element or "") for each in usages):
            names = (document.label(usage), split_iri(element)[1], *(each.text for each in usage.label))
            for name in (*names, *(row[Column.PROPERTY] for row in rows[usage.iri])):
                self._by_name.setdefault(heading_key(name), set()).add(element)

    def read(self) -> Iterable[Usage]:
        for kind, column in RULE_COLUMNS.items():
            stated = [(iri, row) for iri in self._usages for row in self._rows[iri] if _says(row[column])]
            if kind in CHOICES:
                self._read_choices(kind, column, stated)
                continue
            for iri, row in stated:
                self._usages[iri] = self._with_cell(self._usages[iri], kind, row)
        return self._usages.values()

    def _warner(self, row: Statement) -> Warn:
        return partial(self._table.remarks.add, row.place)

    def _with_cell(self, usage: Usage, kind: str, row: Statement) -> Usage:
        column, warn = RULE_COLUMNS[kind], self._warner(row)
        cell = str(row[column])
        rules = self._parse(cell, takes_values=kind in CONDITIONS)
        if kind == "required_if" and usage.condition == condition_in(""):
            usage = replace(usage, condition=Text())
        if not rules and kind == "required_if":
            warn(f"{column} {quoted(cell)} is not like dct:type = a | b, so it is kept as unchecked words.")
            words = ". ".join(dict.fromkeys(filter(None, (usage.condition.best(), cell))))
            return replace(usage, condition=Text.of(words), obligation=_as_conditional(usage.obligation))
        if not rules:
            like = "dct:type = a | b" if kind in CONDITIONS else "dct:modified"
            warn(f"{column} {quoted(cell)} is not understood, and not enforced. Write it like {like}.")
        for rule in rules:
            if (element := rule.elements[0]) not in self._rules.fields and element != RDF.type:
                warn(f"{column} names {element}, which has no row in this shape.")
            usage = with_rule(usage, kind, rule)
        return usage

    def _parse(self, cell: str, *, takes_values: bool) -> list[CrossFieldRule]:
        """Nothing unless all of the cell is understood. What parts two rules may also part two values."""
        for between in (_BETWEEN_CONDITIONS if "=" in cell else _BETWEEN_RULES, r"\n"):
            rules = [self._rule(part, takes_values) for part in split_outside_quotes(cell, between)]
            if None not in rules:
                return list(filter(None, rules))
        return []

    def _rule(self, text: str, takes_values: bool) -> CrossFieldRule | None:
        name, equals, rest = text.partition("=")
        if name.rstrip().endswith(("!", "<", ">", "=")) and not name.strip().startswith("<"):
            return None
        element = self._element(name.strip())
        values = self._values(element, rest.removeprefix("=").strip()) if element and equals else []
        if not element or (equals and not (values and takes_values)):
            return None
        return CrossFieldRule.of([element], values)

    def _element(self, name: str) -> str | None:
        iri = self._table.prefixes.expand(name)
        if iri in self._rules.fields:
            return iri
        found = self._by_name.get(heading_key(name), set())
        return min(found) if len(found) == 1 else iri

    def _values(self, element: str, text: str) -> list[Term]:
        """None of them if one looks like a further condition, as in "a and dct:language = en"."""
        is_whole = Literal(text) in self._rules.usage(element).allowed_values
        parts = split_outside_quotes(text, r"\|" if "|" in text or is_whole else _BETWEEN_RULES)
        values: list[Term] = []
        for value in map(member, parts):
            iri = None if value.is_quoted else self._table.prefixes.expand(value.text)
            if not (iri or value.is_quoted) and "=" in value.text:
                return []
            values.append(iri or Literal(value.text))
        return values

    def _read_choices(self, kind: str, column: Column, stated: Sequence[tuple[str, Statement]]) -> None:
        choices: dict[str, dict[str, tuple[str, Statement]]] = {}
        for iri, row in stated:
            for name in split_outside_quotes(str(row[column]), r"[;\n|,]"):
                choices.setdefault(_choice_key(member(name).text), {})[iri] = member(name).text, row
        for members in choices.values():
            name, row = next(iter(members.values()))
            usages = [self._usages[iri] for iri in members]
            holder = min(usages, key=lambda each: list(Severity).index(each.severity))
            if others := [each.element or "" for each in usages if each is not holder]:
                self._usages[holder.iri] = with_rule(holder, kind, CrossFieldRule.of(others, name=name))
            else:
                self._warner(row)(
                    f"no other row of its shape has {quoted(name)} under {column}, so it is not enforced. "
                    "Put the same name on each row of the choice."
                )


def _choice_key(name: str) -> str:
    return slug(name) or name


def _says(cell: str) -> bool:
    return bool(cell) and yes_or_no(cell) is not False


def _as_conditional(obligation: Obligation) -> Obligation:
    return Obligation.CONDITIONAL if obligation is Obligation.OPTIONAL else obligation


def cross_field_cells(rules: ShapeRules, usage: Usage, name_of: Callable[[str], str]) -> dict[Column, str]:
    """`name_of` gives the table's name for an IRI."""
    cells: dict[Column, list[str]] = {column: [] for column in RULE_COLUMNS.values()}
    for held, name in _choice_names(rules):
        if held.usage.iri == usage.iri or usage.element in held.rule.elements:
            cells[RULE_COLUMNS[held.kind]].append(_text(name))
    for holder, kind, rule in rules.held:
        if holder.iri == usage.iri and kind not in CHOICES:
            for element in rule.elements:
                terms = values_to_write(rules, element, rule.values)
                values = join(name_of(each) if isinstance(each, str) else _text(each.text) for each in terms)
                cells[RULE_COLUMNS[kind]].append(name_of(element) + (values and f" = {values}"))
    return {column: "; ".join(parts) for column, parts in cells.items()}


def values_to_write(rules: ShapeRules, element: str, values: tuple[Term, ...]) -> tuple[Term, ...]:
    """A scheme becomes a plain list in a table, so a condition must name each form of its values there."""
    usage = rules.usage(element)
    if all(iri in BY_IRI for each in rules.listed_values(element)[:1] for iri in each.schemes):
        return values
    kinds = {LITERAL} if usage.datatypes else kinds_of(usage.node_kind)
    meant = rules.values_meant(element, values)
    return tuple(each for each in meant if (IRI if isinstance(each, str) else LITERAL) in kinds) or values


def _choice_names(rules: ShapeRules) -> Iterator[tuple[HeldRule, str]]:
    taken: set[str] = set()
    for held in sorted(rules.held, key=lambda each: not each.rule.name):
        if held.kind in CHOICES:
            name, scope = held.rule.name, f"{held.kind}:"
            if not name or scope + _choice_key(name) in taken:
                hint = name or " or ".join(sorted(map(rules.label, held.members)))
                name = mint(taken, scope, hint, fallback="choice").removeprefix(scope)
            taken.add(scope + _choice_key(name))
            yield held, name


def _text(text: str) -> str:
    return quote(text) if _NEEDS_QUOTES.search(text) else text
