"""A quick look that spares the engine the nodes that plainly conform.

Most records are right, and handing one to an engine costs several times as much as reading it. The screen
never makes a finding: where it is in doubt, or does not know a constraint, the node goes to the engine.
"""

from __future__ import annotations

import operator
import re
from collections import defaultdict
from collections.abc import Callable, Collection, Sequence
from decimal import Decimal
from typing import Any

from vocab.model.mapping import TRUE
from vocab.rdf.graph import Graph
from vocab.rdf.namespaces import RDF, SH, XSD
from vocab.rdf.patterns import for_python, longest_safe_text
from vocab.rdf.terms import Literal, Term, is_blank, text_of
from vocab.rdf.xsd import NUMERIC, is_well_formed
from vocab.shacl.structure import plain_properties
from vocab.validation.background import Background

#: True only if a node surely conforms; or, for a `_FieldTest`, all the values of a property together.
_Test = Callable[[Graph, Term], bool]
_FieldTest = Callable[[Graph, Collection[Term]], bool]

_DEEPEST = 8
_UNKNOWN_FOR_EACH_VALUE = {SH["not"], SH.xone, SH.disjoint, SH.lessThan, SH.lessThanOrEquals, SH.flags}
_UNKNOWN = {SH.qualifiedValueShape, SH.equals, SH.sparql, SH.expression}
_ORDERS = {
    SH.minInclusive: operator.ge,
    SH.minExclusive: operator.gt,
    SH.maxInclusive: operator.le,
    SH.maxExclusive: operator.lt,
}
_EXACT_NUMBERS = NUMERIC - {XSD.double, XSD.float}
_KINDS: dict[Term, _Test] = {
    SH.Literal: lambda _, value: type(value) is Literal,
    SH.IRI: lambda _, value: type(value) is str and value[:2] != "_:",
    SH.BlankNode: lambda _, value: value[:2] == "_:",
    SH.BlankNodeOrIRI: lambda _, value: type(value) is str,
    SH.IRIOrLiteral: lambda _, value: value[:2] != "_:",
    SH.BlankNodeOrLiteral: lambda _, value: type(value) is Literal or value[:2] == "_:",
}


def _in_doubt(*_: object) -> bool:
    return False


def _surely(*_: object) -> bool:
    return True


class Screen:
    def __init__(self, shapes: Graph, entries: Collection[str], background: Background) -> None:
        self._shapes, self._background = shapes, background
        self._made: dict[Term, _Test] = {}
        has_own_components = bool(shapes.subjects(RDF.type, SH.ConstraintComponent))
        self._tests = {shape: _in_doubt if has_own_components else self._shape(shape, 0) for shape in entries}

    def passes(self, data: Graph, node: Term, shape: str) -> bool:
        return self._tests[shape](data, node)

    def _shape(self, shape: Term, depth: int) -> _Test:
        if shape not in self._made and depth < _DEEPEST:
            self._made[shape] = _in_doubt  # For a shape that refers to itself.
            if self._shapes.objects(shape, SH.path):
                self._made[shape] = self._fields([shape], depth)
            elif TRUE in self._shapes.objects(shape, SH.deactivated):
                self._made[shape] = _surely
            else:
                required = self._shapes.objects(shape, SH.hasValue)
                is_required: list[_Test] = [lambda _, value: {value} == set(required)] if required else []
                is_unknown = not _UNKNOWN.isdisjoint(self._shapes.properties(shape))
                tests = [_in_doubt] if is_unknown else [*self._value_tests(shape, depth), *is_required]
                self._made[shape] = _all_of(tests)
        return self._made.get(shape, _in_doubt)

    def _fields(self, rules: Collection[Term], depth: int) -> _Test:
        """Only the properties that a node has are looked at, since profiles have many that records lack."""
        shapes = self._shapes
        tests: dict[str, list[_FieldTest]] = defaultdict(list)
        choices: list[tuple[list[str], _FieldTest]] = []
        needed = set()
        for rule in (each for each in rules if TRUE not in shapes.objects(each, SH.deactivated)):
            properties = plain_properties(shapes, shapes.value(rule, SH.path))
            if not properties or not _UNKNOWN.isdisjoint(shapes.properties(rule)):
                return _in_doubt
            test = self._field(rule, depth)
            if len(properties) > 1:
                choices.append((properties, test))
            else:
                tests[properties[0]].append(test)
                needed |= set() if test(Graph(), ()) else {properties[0]}
        by_property = {name: _all_of(each) for name, each in tests.items()}.get

        def passes(data: Graph, node: Term) -> bool:
            held = data.properties(node)
            for name, values in held.items():
                if (test := by_property(name)) and not test(data, values):
                    return False
            for names, choice in choices:
                if not choice(data, {value for name in names for value in held.get(name, ())}):
                    return False
            return held.keys() >= needed

        return passes

    def _field(self, rule: Term, depth: int) -> _FieldTest:
        shapes = self._shapes
        least = int(text_of(shapes.value(rule, SH.minCount) or "0"))
        most = float(text_of(shapes.value(rule, SH.maxCount) or "inf"))
        required = list(shapes.objects(rule, SH.hasValue))
        has_unique_languages = bool(shapes.objects(rule, SH.uniqueLang))
        tests = self._value_tests(rule, depth)

        def passes(data: Graph, values: Collection[Term]) -> bool:
            for test in tests:
                for value in values:
                    if not test(data, value):
                        return False
            if has_unique_languages and len(values) > 1:
                tags = [each.language.lower() for each in values if type(each) is Literal and each.language]
                if len(set(tags)) < len(tags):
                    return False
            return least <= len(values) <= most and (not required or all(each in values for each in required))

        return passes

    def _value_tests(self, shape: Term, depth: int) -> list[_Test]:
        properties = self._shapes.properties(shape)
        if not _UNKNOWN_FOR_EACH_VALUE.isdisjoint(properties):
            return [_in_doubt]
        tests = [
            test
            for predicate, values in properties.items()
            for value in values
            if (test := _on_text(predicate, value) or self._on_term(shape, predicate, value, depth + 1))
        ]
        if rules := properties.get(SH.property):
            tests.append(self._fields(rules, depth + 1) if depth < _DEEPEST else _in_doubt)
        return tests

    def _on_term(self, shape: Term, predicate: str, parameter: Term, depth: int) -> _Test | None:
        members = self._shapes.members(parameter)
        match predicate.removeprefix(str(SH)):
            case "nodeKind":
                return _KINDS[parameter]
            case "class":
                return lambda data, value: self._background.is_instance(data, value, parameter)
            case "in":
                allowed = set(members)
                return lambda _, value: value in allowed
            case "languageIn":
                ranges = {text_of(each).lower() for each in members} - {""}
                return lambda _, value: (
                    type(value) is Literal
                    and (value.language in ranges or value.language.lower().partition("-")[0] in ranges)
                )
            case "node":
                return self._shape(parameter, depth)
            case "and":
                return _all_of([self._shape(each, depth) for each in members])
            case "or":
                return _any_of([self._shape(each, depth) for each in members])
            case "closed":
                shapes = self._shapes
                known = {shapes.value(rule, SH.path) for rule in shapes.objects(shape, SH.property)}
                known.update(shapes.members(shapes.value(shape, SH.ignoredProperties)))
                return lambda data, value: (
                    text_of(parameter) == "false" or data.properties(value).keys() <= known
                )
        return None


def _on_text(predicate: str, parameter: Term) -> _Test | None:
    if predicate == SH.datatype:
        if parameter == XSD.string:
            return lambda _, value: type(value) is Literal and not (value[1] or value[2])
        if parameter == RDF.langString:
            return lambda _, value: type(value) is Literal and value[1] != ""
        return lambda _, value: type(value) is Literal and value[2] == parameter and is_well_formed(value)
    if predicate in (SH.minLength, SH.maxLength):
        length, fits = int(text_of(parameter)), operator.ge if predicate == SH.minLength else operator.le
        return lambda _, value: not is_blank(value) and fits(len(text_of(value)), length)
    if predicate == SH.pattern:
        longest, search = (
            longest_safe_text(text_of(parameter)),
            re.compile(for_python(text_of(parameter))).search,
        )

        def matches(_: Graph, value: Term) -> bool:
            text = value[0] if type(value) is Literal else str(value)
            return len(text) < longest and value[:2] != "_:" and search(text) is not None

        return matches
    if predicate in _ORDERS:
        bound, is_within = _comparable(parameter), _ORDERS[predicate]
        return lambda _, value: (
            bound is not None and type(given := _comparable(value)) is type(bound) and is_within(given, bound)
        )
    return None


def _comparable(term: Term) -> Decimal | str | None:
    if type(term) is Literal and len(term.text) < 16 and is_well_formed(term):
        if term.datatype in _EXACT_NUMBERS:
            return Decimal(term.text)
        if term.datatype == XSD.date and len(term.text) == len("2024-03-31"):
            return term.text
    return None


def _all_of(tests: Sequence[Callable[[Graph, Any], bool]]) -> Callable[[Graph, Any], bool]:
    def passes(data: Graph, subject: Any) -> bool:
        for test in tests:  # noqa: SIM110 - a generator takes twice as long.
            if not test(data, subject):
                return False
        return True

    return tests[0] if len(tests) == 1 else passes


def _any_of(tests: Sequence[_Test]) -> _Test:
    return lambda data, value: any(test(data, value) for test in tests)
