"""Assigns each finding to the form field that shows it."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

from vocab.findings import Finding
from vocab.forms.default_shapes import BY_CLASS
from vocab.forms.draft import RecordDraft, records_in
from vocab.forms.fields import EXAMPLE_EMAIL, Field, Form
from vocab.forms.values import is_valid_language, text_for
from vocab.model import Severity
from vocab.rdf.graph import Graph
from vocab.rdf.terms import Literal, Term, Triple, is_blank, is_iri, text_of
from vocab.schemes.checks import CHECKS
from vocab.wording import count, quoted


def unwritable(draft: RecordDraft, original: Iterable[Triple] = ()) -> list[Finding]:
    """What was typed that no RDF file could hold. While there is any, nothing can be checked or saved."""
    as_read = set(original)
    return [
        Finding(
            record=draft.resource,
            node=node,
            property=predicate,
            value=term,
            severity=Severity.ERROR,
            rule="language-tag",
            message=f'{quoted(term.language)} is not a language tag. Use one such as "en" or "pt-BR".',
        )
        for node, predicate, term in draft.graph
        if isinstance(term, Literal) and term.language and not is_valid_language(term.language)
        if (node, predicate, term) not in as_read
    ]


def doubtful_addresses(draft: RecordDraft, form: Form) -> list[Finding]:
    """A usual shape has no rules behind it, so the form itself warns of a mistyped e-mail address."""
    return [
        Finding(
            record=draft.resource,
            node=node,
            property=value.property,
            value=value.term,
            severity=Severity.WARNING,
            rule="scheme",
            message=f"{quoted(text_for(field, value.term))} is not an e-mail address: {fault}.",
        )
        for node, shape in draft.described(form)
        if shape in BY_CLASS.values()
        for field in shape.fields
        if field.example == EXAMPLE_EMAIL
        for value in draft.values(node, shape)[field.usage]
        if not is_blank(value.term) and (fault := CHECKS["email"].fault(text_of(value.term)))
    ]


def unknown_link(finding: Finding, draft: RecordDraft, field: Field) -> str | None:
    """The link that a finding is about, if `RecordDraft.describe_link` is the way to mend it."""
    link = finding.value
    if finding.rule != "class" or field.read_only or not (field.classes or field.shapes):
        return None
    return link if is_iri(link) and not draft.graph.properties(link) else None


def trails(draft: RecordDraft, form: Form) -> dict[str, tuple[str, ...]]:
    """For each nested description, the fields that lead to it, numbered where they have several values."""
    found: dict[str, tuple[str, ...]] = {draft.resource: ()}
    for node, shape in draft.described(form):
        values = draft.values(node, shape)
        for field in (each for each in shape.fields if each.shapes):
            for number, (_, term) in enumerate(values[field.usage], 1):
                step = f"{field.label} {number}" if values[field.usage][1:] else field.label
                if isinstance(term, str):
                    found.setdefault(term, (*found[node], step))
    return found


def summarise(findings: Iterable[Finding]) -> str:
    """Such as "1 error, 2 warnings". Empty if there are no findings."""
    severities = [finding.severity for finding in findings]
    words = {Severity.ERROR: "error", Severity.WARNING: "warning", Severity.INFO: "note"}
    return ", ".join(count(severities.count(each), words[each]) for each in words if each in severities)


@dataclass(frozen=True, slots=True)
class FieldFindings:
    """Findings by the field that they belong beside."""

    #: By node and usage.
    beside: dict[tuple[str, str], list[Finding]]
    #: By nested node: the findings in its description, however deep, for while that is closed.
    within: dict[Term, list[Finding]]
    #: Those about no field that the form shows.
    elsewhere: list[Finding]


def own_findings(
    findings: Iterable[Finding], draft: RecordDraft, form: Form, as_read: Graph
) -> list[Finding]:
    """Those about the record and what it leads to, short of the other records in `as_read`, its file."""
    nodes = list(dict.fromkeys(node for node, _ in draft.described(form)))
    reached = set(nodes)
    others = {each.resource for each in records_in(as_read, form)}
    for node in nodes:
        for predicate in draft.graph.properties(node):
            for term in draft.graph.objects(node, predicate):
                if isinstance(term, str) and term not in reached and term not in others:
                    reached.add(term)
                    nodes.append(term)
    return [
        each
        for each in findings
        if (each.node or each.record) in reached or _names_text(each, reached, draft)
    ]


def _names_text(finding: Finding, nodes: set[str], draft: RecordDraft) -> bool:
    """Whether it is about a literal that one of the nodes has."""
    return isinstance(finding.node, Literal) and any(
        s in nodes and o == finding.node for s, _, o in draft.graph
    )


def place(findings: Iterable[Finding], draft: RecordDraft, form: Form) -> FieldFindings:
    by_usage: set[tuple[Term, str | None]] = set()
    by_property: dict[tuple[Term, str | None], str] = {}
    parents: dict[Term, str] = {}
    for node, shape in draft.described(form):
        for field in shape.fields:
            if field.hidden:
                continue
            by_usage.add((node, field.usage))
            for predicate in field.properties:
                by_property.setdefault((node, predicate), field.usage)
                for term in draft.graph.objects(node, predicate) if field.shapes else ():
                    if term not in (node, draft.resource):
                        parents.setdefault(term, node)
    beside, within, elsewhere = defaultdict(list), defaultdict(list), []
    for finding in findings:
        about = finding.node or finding.record
        usage = (
            finding.usage
            if (about, finding.usage) in by_usage
            else by_property.get((about, finding.property))
        )
        if usage is None or not isinstance(about, str):
            elsewhere.append(finding)
            continue
        beside[about, usage].append(finding)
        around: Term = about
        while around in parents:
            within[around].append(finding)
            around = parents[around]
    return FieldFindings(dict(beside), dict(within), elsewhere)
