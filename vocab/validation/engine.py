"""The small interface behind which a SHACL engine works.

We tell an engine which nodes to judge by which shapes, and it tells us the results. It never looks for
targets itself, so background vocabularies can be looked into without being judged.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from enum import StrEnum
from typing import NamedTuple, Protocol

from vocab.rdf.graph import Graph
from vocab.rdf.namespaces import RDF, RDFS, SH
from vocab.rdf.terms import Literal, Term, Triple, is_blank, is_iri, text_of
from vocab.rdf.xsd import is_well_formed
from vocab.shacl.structure import TARGETS, all_shapes

#: A node, and a shape to judge it by.
Focus = tuple[Term, str]

_MARKER = "urn:scart:focus"
_UNNAMED = "urn:scart:unnamed-shape:"
_ILL_FORMED = "urn:scart:ill-formed:"
_ADVANCED = {SH.target, SH.rule, SH.entailment}


class EngineName(StrEnum):
    FAST = "fast"
    PYSHACL = "pyshacl"


class Result(NamedTuple):
    """https://www.w3.org/TR/shacl/#results-validation-result"""

    focus: Term
    shape: str
    component: str
    severity: str
    #: The path, if it is one property.
    property: str | None
    value: Term | None
    message: str


class Backend(Protocol):
    def report(self, data: Iterable[Triple]) -> Graph:
        """A W3C validation report, with the data's own blank node labels."""


class Engine:
    """Runs `shapes`. Only those in `entries` can be asked for; their own targets are ignored."""

    def __init__(self, shapes: Graph, entries: Iterable[str], name: EngineName = EngineName.FAST) -> None:
        self._markers = {shape: f"{_MARKER}:{number}" for number, shape in enumerate(entries)}
        self._names = {shape: _UNNAMED + shape[2:] for shape in all_shapes(shapes) if is_blank(shape)}
        prepared = Graph(self._prepare(shapes))
        prepared.update(
            (self._names.get(shape, shape), SH.targetObjectsOf, marker)
            for shape, marker in self._markers.items()
        )
        self._backend: Backend
        if name is EngineName.FAST:
            from vocab.validation import fast_engine

            if fast_engine.can_run(prepared):
                self.name, self._backend = EngineName.FAST, fast_engine.FastBackend(prepared)
                return
        from vocab.validation.pyshacl_engine import PyshaclBackend

        self.name, self._backend = EngineName.PYSHACL, PyshaclBackend(prepared)

    def run(self, data: Iterable[Triple], foci: Iterable[Focus]) -> list[Result]:
        triples = [
            (triple[0], triple[1], _disguised(value))
            if type(value := triple[2]) is Literal and value.datatype
            else triple
            for triple in data
        ]
        triples += [(_MARKER, self._markers[shape], _disguised(node)) for node, shape in foci]
        report = self._backend.report(triples)
        found = [each for root in report.subjects(SH.result) for each in report.objects(root, SH.result)]
        spellings = _spellings(triples) if found else {}
        return [self._result(report, each, spellings) for each in found]

    def _prepare(self, shapes: Graph) -> Iterator[Triple]:
        names = self._names
        for subject, predicate, value in shapes:
            # A shape that is a class would target its instances.
            if predicate in TARGETS or predicate in _ADVANCED or (predicate, value) == (RDF.type, RDFS.Class):
                continue
            if predicate == SH.uniqueLang and text_of(value) != "true":
                continue
            term = names.get(value, value) if isinstance(value, str) else value
            is_compared = predicate in (SH.hasValue, RDF.first)
            yield names.get(subject, subject), predicate, _disguised(term) if is_compared else term

    def _result(self, report: Graph, node: Term, spellings: Mapping[Term, Term]) -> Result:
        def term(predicate: str) -> Term | None:
            value = report.value(node, predicate)
            if isinstance(value, Literal):
                return spellings.get(value) or value._replace(
                    datatype=value.datatype.removeprefix(_ILL_FORMED)
                )
            return value

        shape, path = text_of(term(SH.sourceShape) or ""), term(SH.resultPath)
        return Result(
            focus=term(SH.focusNode) or "",
            shape="_:" + shape.removeprefix(_UNNAMED) if shape.startswith(_UNNAMED) else shape,
            component=text_of(term(SH.sourceConstraintComponent) or ""),
            severity=text_of(term(SH.resultSeverity) or SH.Violation),
            property=path if is_iri(path) else None,
            value=term(SH.value),
            message=text_of(term(SH.resultMessage) or ""),
        )


def by_focus(results: Iterable[Result]) -> Mapping[Term, list[Result]]:
    grouped = defaultdict(list)
    for result in results:
        grouped[result.focus].append(result)
    return grouped


def _disguised(term: Term) -> Term:
    """An ill-formed literal gets a datatype of its own, since both engines accept some that XSD does not."""
    if isinstance(term, Literal) and term.datatype and not is_well_formed(term):
        return Literal(term.text, "", _ILL_FORMED + term.datatype)
    return term


def _spellings(triples: list[Triple]) -> Mapping[Term, Term]:
    """Engines may put a language tag in lower case."""
    return {
        value._replace(language=value.language.lower()): value
        for _, _, value in triples
        if type(value) is Literal and value.language and not value.language.islower()
    }
