"""Reads back the rules that `vocab.shacl.cross_field` wrote. One that was edited since stays SHACL."""

from __future__ import annotations

from dataclasses import replace

from vocab.model import Document, Shape, Usage
from vocab.model.constraints import BY_FIELD
from vocab.model.cross_field import RULE_KINDS, with_rule
from vocab.model.mapping import SEVERITIES, read_rule
from vocab.rdf.graph import Graph
from vocab.rdf.namespaces import REG, SCART, SH
from vocab.rdf.terms import Term
from vocab.shacl.cross_field import digest_of


def is_exported_rule(graph: Graph, shape: str) -> bool:
    stated = graph.value(shape, SCART.digest)
    return stated is not None and stated == digest_of(graph, shape)


def adopt_exported_rules(document: Document) -> None:
    """Each goes to its usage, in every shape that has it."""
    graph = document.extra
    for facet in [each for each in graph.subjects(SCART.digest) if is_exported_rule(graph, each)]:
        for shape in graph.subjects(SH.property, facet):
            if document.get(Shape, shape) and (usage := _holder(document, shape, facet)):
                document.put(_with_rules_of(graph, facet, usage))
                graph.remove(shape, SH.property, facet)
        for predicate in () if graph.subjects(SH.property, facet) else list(graph.properties(facet)):
            graph.remove(facet, predicate)


def _holder(document: Document, shape: str, facet: str) -> Usage | None:
    graph = document.extra
    severity: Term = graph.value(facet, SH.severity) or SH.Violation
    fitting = (
        each
        for each in document.usages_of(shape)
        if each.element == graph.value(facet, REG.uses) and SEVERITIES[each.severity] == severity
    )
    return min(fitting, key=lambda each: not facet.startswith(f"{each.iri}/_"), default=None)


def _with_rules_of(graph: Graph, facet: str, usage: Usage) -> Usage:
    for kind in RULE_KINDS:
        for node in graph.objects(facet, BY_FIELD[kind].predicate):
            if rule := read_rule(graph, node):
                usage = with_rule(usage, kind, rule)
    return replace(usage, is_unique=True) if graph.objects(facet, SCART.isUnique) else usage
