"""The constraints on what a value means, by XML Schema's rules. Both engines run these same checks.

A SHACL library goes by its own language's numbers, dates and patterns, and each gets other cases wrong.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from functools import lru_cache, partial

from vocab.rdf.graph import Graph
from vocab.rdf.namespaces import RDF, SH, XSD
from vocab.rdf.patterns import Pattern, without_anchors
from vocab.rdf.terms import Literal, Term, is_blank, text_of
from vocab.rdf.xsd import is_well_formed
from vocab.rdf.xsd_order import compare
from vocab.validation.data import DataGraph
from vocab.validation.results import UNDECIDED, Check, Fault, each_value
from vocab.wording import quoted

_is_well_formed = lru_cache(maxsize=4096)(is_well_formed)


def value_checks(shapes: Graph, shape: str) -> Iterator[Check]:
    for parameter, values in shapes.properties(shape).items():
        if parameter in PARAMETERS:
            yield from (
                PARAMETERS[parameter](shapes, shape, component_of(parameter), each) for each in values
            )


def component_of(parameter: str) -> str:
    """
    >>> component_of(SH.minCount) == SH.MinCountConstraintComponent
    True
    """
    name = parameter.removeprefix(str(SH))
    return SH[f"{name[0].upper()}{name[1:]}ConstraintComponent"]


def _datatype(_: Graph, __: str, component: str, datatype: Term) -> Check:
    if datatype == XSD.string:
        return each_value(component, lambda value: type(value) is Literal and not (value[1] or value[2]))
    if datatype == RDF.langString:
        return each_value(component, lambda value: type(value) is Literal and value[1])
    return each_value(
        component, lambda value: type(value) is Literal and value[2] == datatype and _is_well_formed(value)
    )


def _bound(orders: Collection[int], _: Graph, __: str, component: str, bound: Term) -> Check:
    return each_value(component, lambda value: compare(value, bound) in orders)


def _pair(orders: Collection[int], _: Graph, __: str, component: str, other: Term) -> Check:
    return lambda data, node, values: [
        Fault(component, value)
        for value in values
        for limit in data.objects(node, text_of(other))
        if compare(value, limit) not in orders
    ]


def _min_length(_: Graph, __: str, component: str, length: Term) -> Check:
    least = int(text_of(length))
    return each_value(component, lambda value: not is_blank(value) and len(text_of(value)) >= least)


def _max_length(_: Graph, __: str, component: str, length: Term) -> Check:
    most = int(text_of(length))
    return each_value(component, lambda value: not is_blank(value) and len(text_of(value)) <= most)


def _language_in(shapes: Graph, _: str, component: str, head: Term) -> Check:
    ranges = [text_of(each).lower() for each in shapes.members(head)]

    @lru_cache(maxsize=256)
    def is_allowed(tag: str) -> bool:
        return bool(tag) and any(each == "*" or f"{tag.lower()}-".startswith(f"{each}-") for each in ranges)

    return each_value(component, lambda value: type(value) is Literal and is_allowed(value[1]))


def _pattern(shapes: Graph, shape: str, component: str, pattern: Term) -> Check:
    source = text_of(pattern)
    matches = Pattern(source, text_of(shapes.value(shape, SH.flags) or "")).matches

    def check(_: DataGraph, __: Term, values: Collection[Term]) -> Sequence[Fault]:
        faults = []
        for value in values:
            try:
                if not (
                    matches(value[0]) if type(value) is Literal else value[:2] != "_:" and matches(str(value))
                ):
                    faults.append(Fault(component, value, source))
            except TimeoutError:
                message = (
                    f"could not be checked: the pattern {quoted(without_anchors(source) or source, 200)} ran "
                    "past its time limit. Rewrite the pattern, so that no repeat stands inside another."
                )
                faults.append(Fault(UNDECIDED, value, message, is_aside=True))
        return faults

    return check


#: Makes the check for each parameter, from the shapes graph, the shape, the component and the argument.
PARAMETERS: Mapping[str, Callable[[Graph, str, str, Term], Check]] = {
    SH.datatype: _datatype,
    SH.minExclusive: partial(_bound, (1,)),
    SH.minInclusive: partial(_bound, (0, 1)),
    SH.maxInclusive: partial(_bound, (-1, 0)),
    SH.maxExclusive: partial(_bound, (-1,)),
    SH.lessThan: partial(_pair, (-1,)),
    SH.lessThanOrEquals: partial(_pair, (-1, 0)),
    SH.minLength: _min_length,
    SH.maxLength: _max_length,
    SH.languageIn: _language_in,
    SH.pattern: _pattern,
}
