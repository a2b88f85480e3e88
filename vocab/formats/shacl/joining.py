"""Joins the shapes for one class, and the usages of one element, where that changes no finding."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping
from dataclasses import replace
from typing import Any

from vocab.model import Change, Class, Document, Obligation, Severity, Shape, Usage
from vocab.model.constraints import BY_ASPECT, BY_FIELD, PER_VALUE
from vocab.model.embedded_terms import is_deactivated
from vocab.model.field_rules import by_field
from vocab.model.kinds import takes_text_or_things
from vocab.rdf.graph import Graph
from vocab.rdf.namespaces import DASH, SCART, SH
from vocab.rdf.terms import is_iri, sort_key
from vocab.shacl.parameters import parameters_in, statements_with
from vocab.shacl.structure import TARGETS, inner_shapes

_SILENT = Usage(iri="")
_FOR_READERS = ("label", "definition", "comment", "group", "default")
#: The fields of each aspect, such as a pattern and its flags. Most can be taken only together.
_ASPECTS = [tuple(row.field for row in rows) for rows in BY_ASPECT.values()]
_INDEPENDENT = {"min_length", "max_length"}
#: How two values of a field come to one.
_BOTH: Mapping[str, Callable[[Any, Any], Any]] = {
    "max_occurs": min,
    "required_values": lambda a, b: tuple(sorted({*a, *b}, key=sort_key)),
}


def join_rules(first: Usage, second: Usage) -> Usage | None:
    """One usage that gives the findings of both, with their severities and messages, if there is one."""
    severities = [
        each for each in (first.severity, second.severity) if _fits(first, each) and _fits(second, each)
    ]
    if not severities or first.message != second.message or not _qualify_alike(first, second):
        return None
    values: dict[str, Any] = {"severity": severities[0]}
    groups = [
        group for names in _ASPECTS for group in (zip(names) if _INDEPENDENT.issuperset(names) else [names])
    ]
    for names in (*groups, *zip(_FOR_READERS)):
        ours, theirs, silent = ([getattr(each, name) for name in names] for each in (first, second, _SILENT))
        if theirs in (silent, ours):
            continue
        if ours != silent:
            theirs = [_BOTH[names[0]](ours[0], theirs[0]) if names[0] in _BOTH else None]
            if theirs == [None]:
                return None
        values.update(zip(names, theirs, strict=True))
    joined = replace(first, **values, order=second.order if first.order is None else first.order)
    # Beside a class or a mixed kind of node, datatypes come to apply to text only, and classes to the rest.
    typed = [each for each in (first, second) if each.datatypes or each.classes]
    return (
        joined if all(takes_text_or_things(each) == takes_text_or_things(joined) for each in typed) else None
    )


def _stated(usage: Usage) -> set[str]:
    return {
        name
        for name, row in BY_FIELD.items()
        if row.aspect and getattr(usage, name) != getattr(_SILENT, name)
    }


def _fits(usage: Usage, severity: Severity) -> bool:
    """Whether a usage gives the same findings with this severity. A recommendation is never an error."""
    stated = _stated(usage)
    if stated == {"obligation"} and usage.obligation is Obligation.RECOMMENDED:
        return (usage.severity is Severity.INFO) == (severity is Severity.INFO)
    return not stated or severity is usage.severity


def _qualify_alike(first: Usage, second: Usage) -> bool:
    """A qualified count turns a usage's rules on each value into a description of the values to count."""
    return not any(
        one.is_qualified and (other.is_qualified or not _stated(other).isdisjoint(PER_VALUE))
        for one, other in ((first, second), (second, first))
    )


def join_usages(document: Document, shape: str) -> None:
    """Leave each element one main usage, and a further rule for each severity or message that differs."""
    graph, parameters = document.extra, parameters_in(document.extra)
    usages = [usage for usage in document.all(Usage).values() if usage.shape == shape]
    kept = {usage.iri for usage in usages if statements_with(graph, usage.iri, parameters)}
    for field in by_field(usages):
        rules: list[Usage] = []
        for usage in field.rules:
            if usage.iri not in kept and usage.severity is Severity.WARNING and _fits(usage, Severity.ERROR):
                usage = replace(usage, severity=Severity.ERROR)
            for place, rule in enumerate(rules):
                if kept.isdisjoint((rule.iri, usage.iri)) and (joined := join_rules(rule, usage)):
                    rules[place] = joined
                    _move_remarks(graph, usage.iri, rule.iri)
                    document.apply(Change(remove=(usage,)))
                    break
            else:
                rules.append(usage)
        main = min(rules, key=lambda each: _rank(each, kept))
        others = [each for each in rules if each is not main]
        lacking = {
            name: next((getattr(each, name) for each in others if getattr(each, name)), getattr(main, name))
            for name in ("label", "definition", "group", "order")
            if getattr(main, name) == getattr(_SILENT, name)
        }
        main = replace(main, is_further_rule=False, **lacking)
        document.put(main)
        for rule in others:
            repeated = (
                name for name in ("label", "definition") if getattr(rule, name) == getattr(main, name)
            )
            cleared = {name: getattr(_SILENT, name) for name in repeated}
            document.put(replace(rule, is_further_rule=True, group=main.group, **cleared))


def _rank(usage: Usage, kept: Collection[str]) -> tuple[object, ...]:
    is_idle = not _stated(usage) and usage.iri not in kept
    is_optional = usage.obligation is Obligation.OPTIONAL
    gravity = list(Severity).index(usage.severity)
    return usage.is_qualified, is_idle and bool(usage.message), is_optional, usage.iri in kept, gravity


def _move_remarks(graph: Graph, source: str, target: str) -> None:
    """A field is hidden only if all its property shapes are."""
    if not (graph.objects(source, DASH.hidden) and graph.objects(target, DASH.hidden)):
        graph.remove(source, DASH.hidden)
        graph.remove(target, DASH.hidden)
    _move(graph, source, target, list(graph.properties(source)))


def _move(graph: Graph, source: str, target: str, predicates: Collection[str]) -> None:
    for predicate, value in statements_with(graph, source, predicates):
        graph.remove(source, predicate, value)
        graph.add(target, predicate, value)


def join_shapes(document: Document) -> None:
    """Make one of the shapes that have the same targets.

    A shape that another rule names stays apart, since that rule would otherwise ask for more than it did.
    """
    graph = document.extra
    named = {inner for node in graph.subjects() for inner in inner_shapes(graph, node)}
    named.update(iri for usage in document.all(Usage).values() for iri in usage.value_shapes)
    alike: dict[object, list[Shape]] = {}
    for profile in dict.fromkeys(shape.profile for shape in document.own(Shape)):
        for shape in document.shapes_of(profile or ""):
            targets = frozenset({*shape.target_classes, *statements_with(graph, shape.iri, TARGETS)})
            if targets and shape.iri not in named and not is_deactivated(document.extra, shape.iri):
                alike.setdefault((profile, targets), []).append(shape)
    for shapes in (each for each in alike.values() if len(each) > 1):
        main = max(shapes, key=lambda each: (each.closed, len(_allowed(document, each))))
        allowed = _allowed(document, main)
        for shape in shapes:
            # A closed shape allows whatever its usages name.
            if (
                shape is not main
                and not shape.closed
                and (not main.closed or _allowed(document, shape) <= allowed)
            ):
                _dissolve(document, shape, document.all(Shape)[main.iri])


def _allowed(document: Document, shape: Shape) -> set[str]:
    graph, usages = document.extra, document.usages_of(shape.iri)
    paths = (graph.value(rule, SH.path) for rule in graph.objects(shape.iri, SH.property))
    named = (iri for usage in usages for iri in (usage.element, *usage.alternatives))
    return set(filter(is_iri, (*paths, *named)))


def _dissolve(document: Document, shape: Shape, main: Shape) -> None:
    graph = document.extra
    moved = [
        replace(each, shape=main.iri) for each in document.all(Usage).values() if each.shape == shape.iri
    ]
    texts = {name: getattr(main, name) or getattr(shape, name) for name in ("label", "definition")}
    # Taking the usages out first puts them after the main shape's own.
    document.apply(Change(put=(*moved, replace(main, **texts)), remove=(shape, *moved)))
    _move(graph, shape.iri, main.iri, [SH.property])
    parameters = parameters_in(graph)
    if statements_with(graph, shape.iri, parameters):
        graph.add(main.iri, SCART.furtherRule, rule := graph.new_blank())
        _move(graph, shape.iri, rule, {*parameters, SH.severity, SH.message})
    for predicate in (*TARGETS, SH.severity, SH.message):
        graph.remove(shape.iri, predicate)
    if not document.get(Class, shape.iri):
        _move(graph, shape.iri, main.iri, list(graph.properties(shape.iri)))
