"""Finds SHACL that a validator passes over in silence: likely typos, and terms that it does not run."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

from vocab.model import Severity
from vocab.rdf.graph import Graph
from vocab.rdf.namespaces import RDF, SH, XSD, compact
from vocab.rdf.terms import is_blank, is_iri, split_iri, text_of
from vocab.rdf.xsd import DATATYPES
from vocab.shacl.ill_formed import Flaw
from vocab.shacl.queries import arguments, target_query
from vocab.shacl.structure import all_shapes, shape_name
from vocab.text import closest
from vocab.wording import did_you_mean, listing, printable, quoted

_NOT_RUN = (SH.rule, SH.js, SH.jsFunctionName, SH.expression, SH["values"], SH.entailment)
_OBSOLETE = (SH.shape, SH.predicate, SH.valueShape, SH.stem, SH.filterShape, SH.scopeClass)
_ON_SHAPES = (
    "and class closed datatype deactivated declare defaultValue description disjoint equals expression flags "
    "group hasValue ignoredProperties in js languageIn lessThan lessThanOrEquals maxCount maxExclusive "
    "maxInclusive maxLength message minCount minExclusive minInclusive minLength name node nodeKind not "
    "optional or order path pattern prefixes property qualifiedMaxCount qualifiedMinCount "
    "qualifiedValueShape qualifiedValueShapesDisjoint rule severity sparql target targetClass targetNode "
    "targetObjectsOf targetSubjectsOf uniqueLang values xone"
)
_PREDICATES = frozenset(SH[name] for name in _ON_SHAPES.split())
_SEVERITIES = (SH.Violation, SH.Warning, SH.Info)


def lint(graph: Graph) -> Iterator[Flaw]:
    """`graph` is left as it is."""
    yield from (Flaw(Severity.WARNING, message) for message in _not_run(graph))
    for each in _values(graph, SH.severity):
        if each in SH and each not in _SEVERITIES:
            message = (
                f"{_name(each)} is no severity of SHACL, and counts as an error.{_hint(each, _SEVERITIES)}"
            )
            yield Flaw(Severity.INFO, message)
    for each in _values(graph, SH.datatype):
        if each in XSD and each not in DATATYPES and (hint := _hint(each, DATATYPES)):
            yield Flaw(Severity.INFO, f"{_name(each)} is no datatype that SCART knows.{hint}")


def _not_run(graph: Graph) -> Iterator[str]:
    shapes = all_shapes(graph)

    def places(nodes: Sequence[str]) -> str:
        return listing([shape_name(graph, each) if n < 4 else "" for n, each in enumerate(nodes)], most=3)

    if obsolete := [compact(each) for each in _OBSOLETE if graph.subjects(each)]:
        yield f"The SHACL uses {listing(obsolete)}, from a draft of SHACL. No validator applies that."
    for each in _NOT_RUN:
        if holders := graph.subjects(each):
            yield f"The SHACL has {compact(each)} at {places(holders)}, which is kept but not run."
    if holders := [
        shape
        for shape in shapes
        for target in graph.objects(shape, SH.target)
        if graph.properties(target) or not is_blank(target)
        if not (query := target_query(graph, target)) or arguments(graph, query, target) is None
    ]:
        yield f"The target of {places(holders)} has no SPARQL query that can be run, so it selects nothing."
    used = {predicate for shape in shapes for predicate in graph.properties(shape) if predicate in SH}
    for each in sorted(used - _PREDICATES - set(_OBSOLETE)):
        yield f"{_name(each)} is no rule that SCART knows, and is not checked.{_hint(each, _PREDICATES)}"
    # An import makes such a name a shape with no fields, which has a type and no more.
    if empty := [_name(each) for each in _values(graph, SH.node) if {*graph.properties(each)} <= {RDF.type}]:
        yield f"sh:node names {listing(empty, most=3)}, which the SHACL does not define, so any value passes."
    for shape in shapes:
        for target in graph.objects(shape, SH.targetClass):
            if not isinstance(target, str):
                yield f"The target class {quoted(text_of(target))} is quoted text, so nothing is of it."


def _values(graph: Graph, predicate: str) -> list[str]:
    return sorted(
        {each for shape in all_shapes(graph) for each in graph.objects(shape, predicate) if is_iri(each)}
    )


def _name(iri: str) -> str:
    return printable(compact(iri))


def _hint(iri: str, known: Iterable[str]) -> str:
    return did_you_mean(closest(iri, known, 0.8, lambda each: split_iri(each)[1].lower()), compact)
