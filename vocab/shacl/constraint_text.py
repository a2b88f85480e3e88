"""Words SHACL constraints in plain English, for findings and for rules that are kept as SHACL."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator

from vocab.model import Document, NodeKind
from vocab.model.constraints import (
    BY_SHACL,
)
from vocab.model.embedded_terms import is_deactivated
from vocab.rdf.graph import Graph
from vocab.rdf.namespaces import SCART, SH, SKOS, compact
from vocab.rdf.terms import Literal, Term, is_iri, label_from_iri, text_of
from vocab.rdf.xsd import describe_datatype
from vocab.shacl.parameters import statements_with
from vocab.shacl.structure import PATH_OPERATORS, plain_properties
from vocab.wording import count, listing, printable, quoted

NEGATION = "anything but "
_DEEPEST = 4
_KINDS = {
    SH[NodeKind.IRI]: "a link (an IRI)",
    SH[NodeKind.LITERAL]: "text",
    SH[NodeKind.BLANK]: "described in place, with no IRI",
    SH[NodeKind.BLANK_OR_IRI]: "a link or a description",
    SH[NodeKind.IRI_OR_LITERAL]: "a link or text",
    SH[NodeKind.BLANK_OR_LITERAL]: "text or a description with no IRI",
}
#: Wording in which a conjunction joins no rules.
_UNITS = re.compile("|".join([r'"[^"]*"', *map(re.escape, _KINDS.values())]))
_WITH_VALUE = {term: each.must_be for term, each in BY_SHACL.items() if each.must_be}
_WITH_PROPERTY = {
    SH.equals: "the same as {}",
    SH.disjoint: "different from {}",
    SH.lessThan: "less than {}",
    SH.lessThanOrEquals: "no more than {}",
}
_PATH_WORDS = dict(
    zip(
        PATH_OPERATORS,
        ("what has it as {}", "{} at any depth", "{} at any depth", "{} or itself"),
        strict=True,
    )
)
_TARGET_WORDS = {
    SH.targetNode: "Applies to {}.",
    SH.targetSubjectsOf: "Applies to anything that has {}.",
    SH.targetObjectsOf: "Applies to the values of {}.",
}


def describe_kept(document: Document, iri: str) -> list[str]:
    """A sentence for each SHACL rule on a shape or usage that is enforced but cannot be edited."""
    extra = document.extra
    words = ConstraintText(extra, document.label)
    subject = "Each value" if any(item.kind == "usage" for item in document.find(iri)) else "It"
    sentences = [
        template.format(listing(compact(text_of(value)) for value in values))
        for predicate, template in _TARGET_WORDS.items()
        if (values := extra.objects(iri, predicate))
    ]
    if is_deactivated(extra, iri):
        sentences.append("It is switched off.")
    for node in (iri, *extra.objects(iri, SCART.furtherRule)):
        for predicate, value in statements_with(extra, node, extra.properties(node)):
            if phrase := words.constraint(node, predicate, value):
                rule = value if predicate == SH.property else node
                verb = "must" if extra.value(rule, SH.severity) in (None, SH.Violation) else "should"
                is_counted = predicate == SH.qualifiedValueShape
                sentences.append(f"{'Its values' if is_counted else subject} {verb} be {phrase}.")
    return sentences


def show(term: Term) -> str:
    """A value as a finding quotes it."""
    return quoted(term.text) if isinstance(term, Literal) else printable(term)


def _bracketed(parts: list[str], other_conjunction: str) -> list[str]:
    """Keep "(A and B) or C" from reading like "A and (B or C)"."""
    joint = f" {other_conjunction} "
    return [f"({part})" if len(parts) > 1 and joint in _UNITS.sub("", part) else part for part in parts]


class ConstraintText:
    """Phrases that complete "It must be …"."""

    def __init__(self, graph: Graph, label: Callable[[str], str] = label_from_iri) -> None:
        self._graph, self._label = graph, label

    def shape(self, shape: Term, depth: int = 0) -> str:
        graph = self._graph
        phrases = list(self.phrases(shape, depth + 1)) if depth < _DEEPEST else []
        if path := graph.value(shape, SH.path):
            return self._property_shape(shape, self.path(path), phrases)
        if phrases:
            return " and ".join(_bracketed(phrases, "or"))
        return f"a valid {self._label(shape)}" if is_iri(shape) else "as a nested rule describes"

    def phrases(self, shape: Term, depth: int = 0) -> Iterator[str]:
        for predicate, values in self._graph.properties(shape).items():
            yield from filter(None, (self.constraint(shape, predicate, value, depth) for value in values))

    def constraint(self, shape: Term, predicate: str, value: Term, depth: int = 0) -> str | None:
        if predicate in _WITH_VALUE:
            return _WITH_VALUE[predicate].format(printable(text_of(value)))
        if predicate in _WITH_PROPERTY:
            return _WITH_PROPERTY[predicate].format(self._label(text_of(value)))
        name = predicate.removeprefix(str(SH))
        return self._about_value(name, value) or self._about_shapes(shape, name, value, depth)

    def stated_in(self, shapes: Iterable[Term], depth: int = 0) -> Iterator[tuple[str, Term]]:
        """The parameters and values that the wording of these shapes speaks of, in its order."""
        for shape in shapes if depth < _DEEPEST else ():
            yield from ((SH.path, path) for path in self._graph.objects(shape, SH.path))
            for predicate in self._graph.properties(shape):
                yield from self.stated_by(shape, predicate, depth + 1)

    def stated_by(self, shape: Term, predicate: str, depth: int = 0) -> Iterator[tuple[str, Term]]:
        for value in self._graph.objects(shape, predicate):
            if predicate in (SH["or"], SH["and"], SH.xone):
                yield from [(predicate, value)] if predicate == SH.xone else ()
                yield from self.stated_in(self._graph.members(value), depth)
            elif predicate in (SH.node, SH.property, SH["not"], SH.qualifiedValueShape):
                yield from [(predicate, value)] if predicate == SH["not"] else ()
                yield from self.stated_in([value], depth)
            elif self.constraint(shape, predicate, value, depth):
                yield predicate, value

    def path(self, path: Term | None, depth: int = 0) -> str:
        graph = self._graph
        if properties := plain_properties(graph, path):
            return listing(map(self._label, properties), "or")
        if path is None or depth > _DEEPEST:
            return "…"
        if steps := graph.members(path):
            return " > ".join(self.path(step, depth + 1) for step in steps)
        for operator, template in _PATH_WORDS.items():
            if inner := graph.value(path, operator):
                return template.format(self.path(inner, depth + 1))
        choices = graph.members(graph.value(path, SH.alternativePath))
        return listing((self.path(each, depth + 1) for each in choices), "or")

    def _about_value(self, name: str, value: Term) -> str | None:
        members = self._graph.members(value)
        match name:
            case "datatype":
                return describe_datatype(text_of(value))
            case "class":
                return f"of the class {self._label(text_of(value))}"
            case "nodeKind":
                return _KINDS.get(text_of(value))
            case "pattern":
                return f"a match for the pattern {quoted(text_of(value))}"
            case "in":
                return (
                    listing(map(show, members), "or", most=3 if any(map(is_iri, members)) else 8) or "absent"
                )
            case "languageIn":
                return f"in the language {listing(map(text_of, members), 'or')}"
            case "hasValue":
                return show(value)
            case "sparql":
                message = self._graph.value(value, SH.message)
                return "accepted by a SPARQL query" + (f" ({quoted(text_of(message))})" if message else "")
        return None

    def _about_shapes(self, shape: Term, name: str, value: Term, depth: int) -> str | None:
        if name in ("or", "and", "xone"):
            worded = dict.fromkeys(self.shape(each, depth) for each in self._graph.members(value))
            members = _bracketed(list(worded), "or" if name == "and" else "and")
            joined = listing(members, "and" if name == "and" else "or", most=8)
            return f"exactly one of {joined}" if name == "xone" else joined
        if name in ("node", "property"):
            return self.shape(value, depth)
        if name == "not":
            return NEGATION + self.shape(value, depth)
        if name == "qualifiedValueShape":
            bounds = self._bounds(shape, SH.qualifiedMinCount, SH.qualifiedMaxCount)
            return f"{self.shape(value, depth)}, for {bounds}"
        return None

    def _property_shape(self, shape: Term, name: str, phrases: list[str]) -> str:
        bounds = self._bounds(shape, SH.minCount, SH.maxCount)
        if required := self._graph.objects(shape, SH.hasValue):
            is_scheme = self._graph.value(shape, SH.path) == SKOS.inScheme
            lead = "a value of the scheme" if is_scheme else f"something whose {name} is"
            return f"{lead} {listing(map(show, required))}"
        described = f"something with {bounds} of {name}" if bounds else f"something whose {name}"
        if not phrases:
            return described if bounds else f"something that may have {name}"
        return f"{described}{', which' if bounds else ''} is {' and '.join(phrases)}"

    def _bounds(self, shape: Term, least: str, most: str) -> str:
        stated = {"at least": self._graph.value(shape, least), "at most": self._graph.value(shape, most)}
        return " and ".join(
            f"{words} {count(int(bound.text), 'value')}"
            for words, bound in stated.items()
            if isinstance(bound, Literal) and bound.text.isdecimal() and len(bound.text) < 16
        )
