"""Checks the rules that tie a field to others of the same record."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator, Sequence
from functools import partial

from vocab.model import Severity, Usage
from vocab.model.constraints import BY_FIELD
from vocab.model.cross_field import CHOICES, CONDITIONS, HeldRule, ShapeRules, rules_in, value_key
from vocab.model.mapping import SEVERITIES
from vocab.rdf.namespaces import XSD
from vocab.rdf.terms import Literal, Term, is_blank, text_of
from vocab.rdf.xsd_order import compare
from vocab.shacl.compiler import Compiler, milder
from vocab.shacl.constraint_text import show
from vocab.shacl.cross_field import DATE, INSTANT, NUMBER, ZONE
from vocab.validation.data import DataGraph
from vocab.validation.results import OWN_RULE, Check, Fault
from vocab.validation.uniqueness import provisional_faults
from vocab.wording import listing, printable

_NUMBER, _DATE, _INSTANT, _ZONE = map(re.compile, (NUMBER, DATE, INSTANT, f"{ZONE}$"))


def cross_field_checks(usage: Usage, compiler: Compiler, languages: Sequence[str]) -> Iterator[Check]:
    rules = ShapeRules.of(compiler.document, usage.shape, languages)
    for held in rules_in([usage]):
        others = [_OtherField(element, held, rules, compiler) for element in held.rule.elements]
        fault = Fault(OWN_RULE + BY_FIELD[held.kind].rule)
        if held.kind in CHOICES:
            own = printable(compiler.document.label(usage, languages))
            yield partial(_choice, fault, held.kind == "exactly_one_of", own, others)
        elif held.kind in CONDITIONS:
            yield from (partial(_condition, fault, held.kind == "required_if", each) for each in others)
        else:
            yield from (partial(_order, fault, usage, each) for each in others)
    if usage.is_unique:
        yield provisional_faults


def is_above(value: str, limit: str) -> bool | None:
    """Whether one number or date is greater or later than another. None if they are neither.

    Dates are compared as far as both go, so no day of 2020 is later than 2020.

    >>> is_above("10", "9"), is_above("2020-05-01", "2020"), is_above("2021", "2020-12"), is_above("1", "x")
    (True, False, True, None)
    """
    if _NUMBER.match(value) and _NUMBER.match(limit):
        return float(value) > float(limit)
    if not (_DATE.match(value) and _DATE.match(limit)):
        return None
    if _INSTANT.search(value) and _INSTANT.search(limit):
        order = compare(Literal(value, "", XSD.dateTime), Literal(limit, "", XSD.dateTime))
        return None if order is None else order > 0
    value, limit = _ZONE.sub("", value), _ZONE.sub("", limit)
    return value > limit and not value.startswith(limit)


class _OtherField:
    def __init__(self, element: str, held: HeldRule, rules: ShapeRules, compiler: Compiler) -> None:
        self.label, self.beyond = printable(rules.label(element)), rules.order_words(held.usage, element)
        self._properties = compiler.properties_of(rules.usage(element))
        self.wanted = set(map(value_key, rules.values_meant(element, held.rule.values)))
        self.value_name = rules.value_name

    def values(self, data: DataGraph, node: Term) -> list[Term]:
        """Those that the record gives, and that bear on the rule."""
        held = data.properties(node)
        given = (value for each in self._properties for value in held.get(each, ()))
        return [each for each in given if not self.wanted or value_key(each) in self.wanted]


def _condition(
    fault: Fault, is_required: bool, other: _OtherField, data: DataGraph, node: Term, values: Collection[Term]
) -> Sequence[Fault]:
    if bool(values) == is_required or not (met := other.values(data, node)):
        return ()
    name = printable(other.value_name(met[0], '"{}"'))
    cause = f"because {other.label} {f'is {name}' if other.wanted else 'has a value'}"
    otherwise = f"{'change' if other.wanted else 'remove'} {other.label}"
    if is_required:
        return [fault._replace(message=f"is mandatory, {cause}. Fill it in, or {otherwise}.")]
    message = f"is not allowed, {cause}. Remove it, or {otherwise}."
    return [fault._replace(value=each, message=message) for each in values]


def _choice(
    fault: Fault,
    is_exclusive: bool,
    own: str,
    others: Sequence[_OtherField],
    data: DataGraph,
    node: Term,
    values: Collection[Term],
) -> Sequence[Fault]:
    given = [own] * bool(values) + [each.label for each in others if each.values(data, node)]
    if not given:
        lacking = f"{'are' if others[1:] else 'is'} {listing(each.label for each in others)}"
        message = f"is missing, and so {lacking}. Give {'one' if is_exclusive else 'at least one'} of them."
    elif is_exclusive and given[1:]:
        message = f"is in a choice of exactly one field, and the record has {listing(given)}. Keep only one."
    else:
        return ()
    return [fault._replace(message=message)]


def _order(
    fault: Fault, usage: Usage, other: _OtherField, data: DataGraph, node: Term, values: Collection[Term]
) -> Sequence[Fault]:
    faults, limits = [], other.values(data, node) if values else []
    for value in values:
        for limit in limits:
            if (above := is_above(text_of(value), text_of(limit))) is False:
                continue
            named = other.label if is_blank(limit) else f"{other.label}, which is {show(limit)}"
            if above:
                message = f"is {other.beyond} than {named}. Correct one of them."
                faults.append(fault._replace(value=value, message=message))
            else:
                message = f"could not be compared with {named}. Write both as numbers, or like 2024-03-31."
                severity = SEVERITIES[milder(usage.severity, Severity.WARNING)]
                faults.append(Fault(OWN_RULE + "not-compared", value, message, None, severity, is_aside=True))
    return faults
