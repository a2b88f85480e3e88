"""Reads SHACL's constraints, and the idioms that published profiles build of them, as fields of a usage.

A constraint is read only where the compiler gives back a rule that the same values break.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any

from vocab.formats.shacl.joining import join_rules
from vocab.formats.shacl.usages import IriMinter
from vocab.model import Document, NodeKind, Obligation, Severity, Shape, Usage
from vocab.model.constraints import BY_SHACL, ValueType
from vocab.model.embedded_terms import is_deactivated
from vocab.model.mapping import COUNT, STORAGE
from vocab.rdf.namespaces import RDFS, SH
from vocab.rdf.patterns import without_anchors
from vocab.rdf.terms import Term, is_blank, is_iri, sort_key, text_of
from vocab.shacl.parameters import Statement, parameters_in, statements_with

#: Values for some fields of a usage, which together state one constraint.
Fields = dict[str, Any]

_DEEPEST = 8
_BASIC_KINDS = (NodeKind.BLANK, NodeKind.IRI, NodeKind.LITERAL)
_QUALIFIED_COUNTS = {SH.qualifiedMinCount: "qualified_min", SH.qualifiedMaxCount: "qualified_max"}


class IdiomReader:
    def __init__(self, document: Document, names: IriMinter) -> None:
        self._document, self._graph, self._names = document, document.extra, names
        self._parameters = parameters_in(document.extra)

    def absorb(self, usage: Usage) -> list[Usage]:
        """Take the SHACL on a usage out of the document, as far as fields can say the same.

        The result is the usage with those fields, then further rules for those that cannot share one.
        """
        rules = [usage]
        bare = Usage(iri="", element=usage.element, severity=usage.severity, message=usage.message)
        for fields in self._take(usage):
            stated = replace(bare, **fields)
            for place, rule in enumerate(rules):
                if joined := join_rules(rule, stated):
                    rules[place] = joined
                    break
            else:
                reach = {
                    name: getattr(usage, name) for name in ("shape", "alternatives", "accepts_refinements")
                }
                iri = self._names.for_usage(usage.shape, usage.element)
                rules.append(replace(stated, iri=iri, order=usage.order, is_further_rule=True, **reach))
        return rules

    def _take(self, usage: Usage) -> Iterator[Fields]:
        graph, iri = self._graph, usage.iri
        if is_deactivated(self._document.extra, iri):
            return
        for predicate, value in statements_with(graph, iri, self._parameters):
            if predicate == SH.minCount:
                found = _minimum(COUNT.read(value), usage.severity)
            elif predicate == SH.qualifiedValueShape:
                found = self._qualified(iri, value)
            else:
                found = self._constraint(iri, predicate, value, 0)
            if found is not None:
                graph.remove(iri, predicate, value)
                yield from found
        # These qualify another parameter, and mean nothing without it.
        for predicate, qualifiers in ((SH.pattern, [SH.flags]), (SH.qualifiedValueShape, _QUALIFIED_COUNTS)):
            for qualifier in () if graph.objects(iri, predicate) else qualifiers:
                graph.remove(iri, qualifier)

    def _constraint(self, holder: Term, predicate: str, value: Term, depth: int) -> list[Fields] | None:
        members = self._graph.members(value)
        if predicate == SH.node:
            return self._shape(value, depth + 1)
        if predicate == SH["or"]:
            return self._choice(members, depth + 1)
        if predicate == SH["not"]:
            return self._negation(value)
        if predicate == SH.pattern:
            flags = text_of(self._graph.value(holder, SH.flags) or "")
            if not flags and (whole := without_anchors(text_of(value))):
                return [{"pattern": whole}]
            return (
                [{"search_pattern": text_of(value), "pattern_flags": flags or None}]
                if text_of(value)
                else None
            )
        if predicate == SH.languageIn:
            return [{"languages": tuple(sorted(set(map(text_of, members))))}] if members else None
        if predicate == SH["in"]:
            return (
                [{"allowed_values": tuple(members)}] if members and not any(map(is_blank, members)) else None
            )
        if predicate == SH.uniqueLang and text_of(value) == "false":
            return []
        row = BY_SHACL.get(predicate)
        # In a usage, the datatype rdfs:Literal stands for any text.
        if row is None or (predicate, value) == (SH.datatype, RDFS.Literal):
            return None
        if (read := STORAGE[row.type][0].read(value)) is None:
            return None
        return [{row.field: (read,) if row.type in (ValueType.LINKS, ValueType.TERM_SET) else read}]

    def _shape(self, node: Term, depth: int) -> list[Fields] | None:
        """All that a node shape asks of a value."""
        if is_iri(node) and self._document.get(Shape, node):
            return [{"value_shapes": (node,), "nests_strictly": True}]
        stated = self._constraints_on(node)
        if stated is None or depth > _DEEPEST:
            return None
        # On a node shape, sh:hasValue names the one value allowed.
        return _all(
            [{"allowed_values": (value,)}]
            if predicate == SH.hasValue and not is_blank(value)
            else self._constraint(node, predicate, value, depth)
            for predicate, value in stated
            if predicate != SH.flags
        )

    def _constraints_on(self, node: Term) -> list[Statement] | None:
        """None for a property shape, and for a name that may be defined elsewhere."""
        if self._graph.objects(node, SH.path) or (is_iri(node) and not self._graph.properties(node)):
            return None
        return statements_with(self._graph, node, self._parameters)

    def _choice(self, members: list[Term], depth: int) -> list[Fields] | None:
        found = [self._shape(member, depth) for member in members]
        if len(found) == 1:
            return found[0]
        options = [option for each in found if each and (option := _as_one(each))]
        if not options or len(options) < len(found):
            return None
        named = {name for option in options for name in option}

        def union(name: str) -> tuple[Any, ...]:
            return tuple(dict.fromkeys(value for option in options for value in option.get(name, ())))

        if named == {"value_shapes", "nests_strictly"}:
            return [{"value_shapes": tuple(sorted(union("value_shapes"))), "nests_strictly": True}]
        if named == {"allowed_values"}:
            return [{"allowed_values": union("allowed_values")}]
        is_simple = all(len(option) == 1 for option in options)
        if not (is_simple and named <= {"datatypes", "classes", "node_kind"}):
            return None
        stated = [option["node_kind"] for option in options if "node_kind" in option]
        kinds = {kind for kind in _BASIC_KINDS if any(each.admits(kind) for each in stated)}
        fields = _types(tuple(sorted(union("datatypes"))), tuple(sorted(union("classes"))), kinds)
        return [{name: value for name, value in fields.items() if value}]

    def _negation(self, node: Term) -> list[Fields] | None:
        is_ours = is_iri(node) and self._document.get(Shape, node)
        match None if is_ours else self._constraints_on(node):
            case [(SH.pattern, pattern)] if text_of(pattern):
                return [{"excluded_pattern": text_of(pattern)}]
            case [_]:
                only = _as_one(self._shape(node, _DEEPEST) or [])
                if only and only.keys() == {"allowed_values"}:
                    return [{"excluded_values": tuple(sorted(set(only["allowed_values"]), key=sort_key))}]
        return None

    def _qualified(self, holder: str, shape: Term) -> list[Fields] | None:
        graph = self._graph
        counts = {
            name: COUNT.read(graph.value(holder, each) or "") for each, name in _QUALIFIED_COUNTS.items()
        }
        is_alone = len(graph.objects(holder, SH.qualifiedValueShape)) == 1
        if not is_alone or graph.objects(holder, SH.qualifiedValueShapesDisjoint):
            return None
        found = self._shape(shape, 1)
        if not found or set(counts.values()) == {None}:
            return None
        rule: Usage | None = Usage(iri="")
        for fields in found:
            rule = rule and join_rules(rule, Usage(iri="", **fields))
        if rule is None or rule.value_shapes:
            return None
        return [{name: getattr(rule, name) for fields in found for name in fields} | counts]


def _minimum(least: int | None, severity: Severity) -> list[Fields] | None:
    if not least:
        return None if least is None else []
    if least == 1 and severity is not Severity.ERROR:
        return [{"obligation": Obligation.RECOMMENDED}]
    return [{"obligation": Obligation.MANDATORY, "min_occurs": least if least > 1 else None}]


def _all(parts: Iterable[list[Fields] | None]) -> list[Fields] | None:
    found = list(parts)
    return None if None in found else [fields for part in found for fields in part or ()]


def _as_one(found: list[Fields]) -> Fields | None:
    """The one constraint that these come to. Beside a datatype or a class, a kind of node may be idle."""
    if len(found) == 2:
        for kind, other in (found, found[::-1]):
            idle = {"datatypes": NodeKind.LITERAL, "classes": NodeKind.BLANK_OR_IRI}
            if len(other) == 1 and kind == {"node_kind": idle.get(next(iter(other)), "")}:
                return other
    return found[0] if len(found) == 1 else None


def _types(datatypes: tuple[str, ...], classes: tuple[str, ...], kinds: set[NodeKind]) -> Fields:
    """A value may have any of these datatypes or classes, or be of any of these kinds."""
    nodes, any_text = kinds - {NodeKind.LITERAL}, NodeKind.LITERAL in kinds
    if not classes and (any_text or not datatypes):
        return {"node_kind": NodeKind.of(kinds)}
    if not classes and len(nodes) < 2:
        return {
            "datatypes": datatypes,
            "node_kind": NodeKind.of({*nodes, NodeKind.LITERAL}) if nodes else None,
        }
    return {
        "datatypes": (RDFS.Literal,) if any_text else datatypes,
        "classes": classes or (RDFS.Resource,),
        "classless_kind": NodeKind.of(nodes),
    }
