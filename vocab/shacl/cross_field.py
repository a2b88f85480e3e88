"""Cross-field rules and uniqueness as standard SHACL, for other validators.

Each is a property shape of its own, so that it has its own severity and goes wherever its shape is nested.
It also states the rule in our vocabulary, with a digest by which an import knows that nobody has edited it.
"""

from __future__ import annotations

import hashlib
from collections.abc import Callable, Iterable, Sequence

from vocab.model import Usage
from vocab.model.cross_field import CHOICES, CONDITIONS, HeldRule, ShapeRules
from vocab.model.mapping import integer
from vocab.rdf.graph import Graph
from vocab.rdf.namespaces import SCART, SH, XSD
from vocab.rdf.patterns import escape
from vocab.rdf.terms import Literal, Term, is_blank, is_iri
from vocab.rdf.xsd import NUMERIC

# These say which texts have an order. They read the same in Python and in SPARQL.
NUMBER = "^[+-]?([0-9]+[.]?[0-9]*|[.][0-9]+)([eE][+-]?[0-9]+)?$"
ZONE = "(Z|[+-][0-9]{2}:[0-9]{2})"
DATE = f"^[0-9]{{4}}(-[0-9]{{2}}(-[0-9]{{2}}(T[0-9:.]+)?)?)?{ZONE}?$"
INSTANT = f"T[0-9]{{2}}:[0-9]{{2}}:[0-9.]+{ZONE}$"

_IS_ABOVE = f"""
  BIND (STR(?value) AS ?a) BIND (STR(?limit) AS ?b)
  BIND (REPLACE(?a, "{ZONE}$", "") AS ?localA) BIND (REPLACE(?b, "{ZONE}$", "") AS ?localB)
  FILTER (IF(REGEX(?a, "{NUMBER}") && REGEX(?b, "{NUMBER}"),
    <{XSD.double}>(?a) > <{XSD.double}>(?b),
    REGEX(?a, "{DATE}") && REGEX(?b, "{DATE}") &&
    IF(REGEX(?a, "{INSTANT}") && REGEX(?b, "{INSTANT}"),
      <{XSD.dateTime}>(?a) > <{XSD.dateTime}>(?b),
      ?localA > ?localB && !STRSTARTS(?localA, ?localB))))
"""
_FOR_READERS = (SH.message, SH.name, SH.description, SCART.digest)


def alternative_path(graph: Graph, properties: Sequence[str]) -> str:
    return (
        graph.add_blank({SH.alternativePath: graph.add_list(properties)}) if properties[1:] else properties[0]
    )


def digest_of(graph: Graph, shape: str) -> Literal:
    """Of all that a shape demands, whatever the order of its statements and the names of its blank nodes."""
    digests: dict[Term, str] = {}
    inner = dict.fromkeys(subject for subject, _, _ in graph.describe(shape))
    for node in reversed(inner):
        statements = sorted(
            (predicate, digests.get(value, "") if is_blank(value) else repr(value))
            for predicate, values in graph.properties(node).items()
            for value in values
            if predicate not in _FOR_READERS
        )
        digests[node] = hashlib.sha256(repr(statements).encode()).hexdigest()[:16]
    return Literal(digests[shape])


class RuleWriter:
    """Gives a property shape the path and the constraints of one rule."""

    def __init__(self, graph: Graph, rules: ShapeRules, properties_of: Callable[[Usage], list[str]]) -> None:
        self._graph, self._rules, self._properties_of = graph, rules, properties_of

    def add_rule(self, shape: str, held: HeldRule) -> None:
        graph, (usage, kind, rule) = self._graph, held
        others = list(map(self._rules.usage, rule.elements))
        if kind in (*CHOICES, *CONDITIONS):
            # No record has this property, so a path of at most one such step leads to the record alone.
            graph.add(shape, SH.path, graph.add_blank({SH.zeroOrOnePath: SCART.itself}))
        if kind in CHOICES:
            options = graph.add_list(map(self._given, (usage, *others)))
            graph.add(shape, SH.xone if kind == "exactly_one_of" else SH["or"], options)
        elif kind in CONDITIONS:
            for other in others:
                own = self._given(usage) if kind == "required_if" else self._not(self._given(usage))
                met = self._given(other, self._rules.values_meant(other.element or "", rule.values))
                graph.add(shape, SH["or"], graph.add_list([self._not(met), own]))
        else:
            graph.add(shape, SH.path, alternative_path(graph, self._properties_of(usage)))
            for other in others:
                self._add_order(shape, usage, other)

    def add_uniqueness(self, shape: str, usage: Usage, classes: Sequence[str]) -> None:
        """The way to a value and back again must lead to one thing of these classes only."""
        graph, properties = self._graph, self._properties_of(usage)
        back = graph.add_blank({SH.inversePath: alternative_path(graph, properties)})
        graph.add(shape, SH.path, graph.add_list([alternative_path(graph, properties), back]))
        if classes:
            kinds = graph.add_list(graph.add_blank({SH["class"]: each}) for each in classes)
            graph.add(shape, SH.qualifiedValueShape, graph.add_blank({SH["or"]: kinds}))
        graph.add(shape, SH.qualifiedMaxCount if classes else SH.maxCount, integer(1))

    def _not(self, shape: str) -> str:
        return self._graph.add_blank({SH["not"]: shape})

    def _given(self, usage: Usage, values: Sequence[Term] = ()) -> str:
        """The shape of a record that gives a field one of `values`, or with none of those any value."""
        graph = self._graph
        path = alternative_path(graph, self._properties_of(usage))
        if not values:
            return graph.add_blank({SH.path: path, SH.minCount: integer(1)})
        options = []
        if links := list(filter(is_iri, values)):
            options.append(graph.add_blank({SH["in"]: graph.add_list(links)}))
        if texts := dict.fromkeys(escape(each.text) for each in values if isinstance(each, Literal)):
            pattern = Literal(f"^({'|'.join(texts)})$")
            options.append(
                graph.add_blank({SH.nodeKind: SH.Literal, SH.pattern: pattern, SH.flags: Literal("i")})
            )
        wanted = graph.add_blank({SH["or"]: graph.add_list(options)}) if options[1:] else options[0]
        return graph.add_blank(
            {SH.path: path, SH.qualifiedValueShape: wanted, SH.qualifiedMinCount: integer(1)}
        )

    def _add_order(self, shape: str, usage: Usage, other: Usage) -> None:
        """`sh:lessThanOrEquals` fails a year beside a date, and so serves only where types cannot mix."""
        graph, datatypes = self._graph, {*usage.datatypes, *other.datatypes}
        if usage.datatypes and other.datatypes and (datatypes <= set(NUMERIC) or datatypes == {XSD.date}):
            graph.update((shape, SH.lessThanOrEquals, each) for each in self._properties_of(other))
            return
        ours, theirs = (_sparql_path(self._properties_of(each)) for each in (usage, other))
        query = f"SELECT $this ?value WHERE {{\n  $this {ours} ?value ; {theirs} ?limit .{_IS_ABOVE}}}"
        graph.add(shape, SH.sparql, graph.add_blank({SH.select: Literal(query)}))


def _sparql_path(properties: Iterable[str]) -> str:
    return "|".join(f"<{each}>" for each in properties)
