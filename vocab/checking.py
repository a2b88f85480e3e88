"""Checks a schema document against the model's rules, which are SHACL in `data/document-shapes.ttl`."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from functools import cache, partial
from importlib.resources import files

from vocab.derivation import derivation_problems, flatten
from vocab.errors import ScartError
from vocab.files import Source
from vocab.findings import Finding
from vocab.formats import native
from vocab.model import Document, Item, Profile, Scheme, Severity, Shape, Usage
from vocab.model.constraints import ValueType, of_type
from vocab.model.cross_field import ShapeRules, rules_in
from vocab.model.links import links_of
from vocab.model.mapping import TYPES
from vocab.rdf.graph import Graph
from vocab.rdf.namespaces import RDF, SCART, SH, compact
from vocab.rdf.patterns import fault_in
from vocab.rdf.reading import read_rdf
from vocab.rdf.terms import split_iri, text_of
from vocab.shacl.compiler import Compiler
from vocab.shacl.ill_formed import Flaw
from vocab.validation.data import DataGraph
from vocab.validation.engine import Engine, EngineName
from vocab.validation.nesting import severity_of
from vocab.validation.results import Focus, Result
from vocab.validation.targets import Targets
from vocab.wording import printable, quoted

#: Such SHACL fails `scart check`. It does not prevent publishing, since it can be mended only at its source.
CANNOT_RUN = "cannot-run"
_NOUNS = {"set": "element set", "scheme": "encoding scheme"}
# pySHACL takes a millisecond or more for each item, so of more than this it is shown only the suspects.
_MANY = 100
_SCREENED_AT_ONCE = 500


def check_document(document: Document, only: Collection[str] | None = None) -> list[Finding]:
    """The problems of the document's own items, or of those named. An error prevents publishing."""
    chosen = document if only is None else (item for iri in only for item in document.find(iri))
    items = [item for item in chosen if not item.borrowed]
    suspects = items if len(items) <= _MANY else list(_suspects(document, items))
    findings = [_finding(document, result) for result in _run(document, suspects, EngineName.PYSHACL)]
    findings += _faulty_patterns(document, items)
    findings += _idle_rules(document, items)
    findings += _flaws_in_shacl(document, items)
    findings += [each for each in derivation_problems(document) if only is None or each.record in only]
    unique = {(each.record, each.rule, each.message): each for each in findings}
    return sorted(
        unique.values(), key=lambda each: (each.severity is not Severity.ERROR, each.record, each.rule)
    )


@cache
def _shapes() -> Graph:
    path = files("vocab") / "data" / "document-shapes.ttl"
    return read_rdf(Source(path.name, path.read_bytes())).graph


@cache
def _engine(name: EngineName) -> Engine:
    return Engine(_shapes(), name)


def _suspects(document: Document, items: Sequence[Item]) -> Iterator[Item]:
    for start in range(0, len(items), _SCREENED_AT_ONCE):
        some = items[start : start + _SCREENED_AT_ONCE]
        faulty = {result.focus for result in _run(document, some, EngineName.FAST)}
        yield from (item for item in some if item.iri in faulty)


def _run(document: Document, items: Sequence[Item], engine: EngineName) -> list[Result]:
    graph = Graph()
    native.add_items(graph, items)
    graph.update(
        (i.iri, p, v) for i in items for p, vs in document.extra.properties(i.iri).items() for v in vs
    )
    # The type that makes an item a target is that of its kind, not any other that a file gave it.
    kinds = Graph((item.iri, RDF.type, TYPES[type(item)]) for item in items)
    kinds.update(triple for triple in graph if triple[1] == SCART.publishedWithoutDefinition)
    foci: list[Focus] = list(dict.fromkeys(Targets(_shapes()).find(DataGraph(kinds))))
    for iri in {*(iri for item in items for _, iri in links_of(item)), *(item.iri for item in items)}:
        graph.update((iri, RDF.type, TYPES[type(other)]) for other in document.find(iri))
    if any(isinstance(item, Profile) for item in items):
        graph.update((s.iri, SCART.isShapeOf, s.profile) for s in document.all(Shape).values() if s.profile)
        graph.update((u.iri, SCART.isUsageOf, u.shape) for u in document.all(Usage).values() if u.shape)
    return _engine(engine).run(DataGraph(graph), foci) if foci else []


def _finding(document: Document, result: Result) -> Finding:
    field = _shapes().value(result.shape, SCART.field)
    return _problem(
        document,
        next(item for item in document.find(text_of(result.focus)) if not item.borrowed),
        rule=split_iri(result.shape)[1],
        property=text_of(field) if field else result.property,
        complaint=text_of(_shapes().value(result.shape, SH.message) or ""),
        severity=severity_of(result),
    )


def _faulty_patterns(document: Document, items: Sequence[Item]) -> Iterator[Finding]:
    """SHACL cannot tell whether a text is a regular expression."""
    for item in items:
        for row in of_type(ValueType.PATTERN) if isinstance(item, Usage | Scheme) else ():
            pattern = getattr(item, row.field, None)
            is_flags = row.field == "pattern_flags"
            flags = getattr(item, "pattern_flags", None) if row.field == "search_pattern" else None
            if pattern and not is_flags and (fault := fault_in(pattern, flags or "")):
                complaint = f"has the pattern {quoted(pattern)}, which is faulty: {fault}"
                yield _problem(document, item, "pattern", row.predicate, complaint, Severity.ERROR)


def _idle_rules(document: Document, items: Sequence[Item]) -> Iterator[Finding]:
    """Cross-field rules that cannot do what their author meant."""
    held = rules_in(item for item in items if isinstance(item, Usage))
    flat = flatten(document) if held else document
    shape_rules = cache(partial(ShapeRules.of, flat))
    for usage, kind, rule in held:
        rules, complaints = shape_rules(usage.shape), []
        if kind == "required_if" and usage.least:
            complaints.append("is always mandatory, so its rule on when it is mandatory has no effect")
        for element in rule.elements:
            if element not in rules.fields and element != RDF.type:
                complaints.append(f"has a rule on {compact(element)}, which is no field of its shape")
            complaints += (
                f"has a rule for when {rules.label(element)} is {rules.value_name(value)}, which it cannot be"
                for value in rule.values
                if not rules.can_have(element, value)
            )
        for each in complaints:
            yield _problem(document, usage, "idle-rule", SCART.requiredIf, printable(each), Severity.WARNING)


def _flaws_in_shacl(document: Document, items: Sequence[Item]) -> Iterator[Finding]:
    """The SHACL that is kept beside the model belongs to all the profiles, so the first answers for it."""
    first = min(document.own(Profile), key=lambda each: each.iri, default=None)
    if first is None or not document.extra or not any(item is first for item in items):
        return
    try:
        flaws = [each for each in Compiler(document).all_flaws() if each.severity is not Severity.INFO]
    except ScartError as error:
        flaws = [Flaw(Severity.ERROR, f"{error}.")]
    for severity, message, _ in flaws:
        rule, verb = (CANNOT_RUN, "cannot") if severity is Severity.ERROR else ("not-run", "is not")
        yield _problem(
            document, first, rule, None, f"has a rule that {verb} run. {message}", Severity.WARNING
        )


def _problem(
    document: Document, item: Item, rule: str, property: str | None, complaint: str, severity: Severity
) -> Finding:
    label, noun = document.label(item), _NOUNS.get(item.kind, item.kind)
    return Finding(
        record=item.iri,
        record_label=label,
        property=property,
        label=label,
        severity=severity,
        rule=rule,
        message=f"The {noun} {quoted(label)} {complaint.removesuffix('.')}"
        + ("" if complaint.endswith("?") else "."),
    )
