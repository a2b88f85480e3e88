"""What a check finds, and what an engine makes of it."""

from __future__ import annotations

from collections.abc import Callable, Collection, Sequence
from typing import NamedTuple

from vocab.errors import ScartError
from vocab.rdf.graph import Graph
from vocab.rdf.namespaces import SCART, SH
from vocab.rdf.terms import Term, is_iri, text_of
from vocab.validation.data import DataGraph

#: A node, and a shape to check it against.
Focus = tuple[Term, str]
#: Told how many of something are done, and of how many.
Progress = Callable[[int, int], None]
#: The component of a result of one of our own rules is this and the rule's name.
OWN_RULE = SCART["rule:"]
#: A pattern or query came to no answer.
UNDECIDED = OWN_RULE + "undecided"


class EngineError(ScartError):
    """An engine cannot run a profile's SHACL."""


class Fault(NamedTuple):
    """What a check finds. The engine adds the node, the shape and what the shape says."""

    component: str
    value: Term | None = None
    #: What a query or a rule of ours says; or, for `sh:pattern`, the pattern.
    message: str = ""
    #: The path and the severity, where they are not the shape's.
    property: str | None = None
    severity: str | None = None
    #: It is reported wherever it arises, and has no bearing on `sh:node`, `sh:not` and their like.
    is_aside: bool = False


class Result(NamedTuple):
    """https://www.w3.org/TR/shacl/#results-validation-result"""

    focus: Term
    shape: str
    component: str
    severity: str
    #: The path, if it is one property.
    property: str | None
    value: Term | None
    message: str = ""
    is_aside: bool = False


#: One constraint, given the data, a focus node and its value nodes.
Check = Callable[[DataGraph, Term, Collection[Term]], Sequence[Fault]]


def each_value(component: str, passes: Callable[[Term], object]) -> Check:
    """The check that each value must pass on its own."""

    def check(_: DataGraph, __: Term, values: Collection[Term]) -> Sequence[Fault]:
        for value in values:
            if not passes(value):
                return [Fault(component, each) for each in values if not passes(each)]
        return ()

    return check


def result_of(fault: Fault, focus: Term, shapes: Graph, shape: str) -> Result:
    path = shapes.value(shape, SH.path)
    severity = fault.severity or text_of(shapes.value(shape, SH.severity) or SH.Violation)
    property = fault.property or (path if is_iri(path) else None)
    return Result(
        focus, shape, fault.component, severity, property, fault.value, fault.message, fault.is_aside
    )
