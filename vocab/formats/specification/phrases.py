"""Words a usage's constraints for a specification."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace

from vocab.derivation.strictness import SEVERITY_WORDS
from vocab.model import Document, NodeKind, Scheme, Severity, Shape, Usage
from vocab.model.constraints import (
    BY_ASPECT,
    ValueType,
)
from vocab.model.field_rules import FieldRules, code_list_of
from vocab.model.kinds import takes_text_or_things
from vocab.rdf.namespaces import compact
from vocab.rdf.patterns import escape
from vocab.rdf.terms import Literal, Term
from vocab.rdf.xsd import DATATYPES, describe_datatype
from vocab.schemes.checks import check_noun
from vocab.shacl.constraint_text import describe_kept
from vocab.tables.prefixes import UNDECLARED
from vocab.wording import count, listing

_NODE_KINDS = {
    NodeKind.IRI: "a link (IRI)",
    NodeKind.LITERAL: "text",
    NodeKind.BLANK: "a description within the record",
    NodeKind.BLANK_OR_IRI: "a link or description",
    NodeKind.IRI_OR_LITERAL: "a link or text",
    NodeKind.BLANK_OR_LITERAL: "a description or text",
}
_SPECIFIED = sorted(
    (each for rows in BY_ASPECT.values() for each in rows if each.specified),
    key=lambda each: each.type is ValueType.COUNT,
)
_MOST_LISTED = 200


def short_name(iri: str, prefixes: Mapping[str, str]) -> str:
    """A name whose prefix a table did not declare is shown as it was typed."""
    return compact(iri, prefixes).removeprefix(UNDECLARED)


def cardinality(usage: Usage) -> str:
    """
    >>> cardinality(Usage(iri="u")), cardinality(Usage(iri="u", min_occurs=1, max_occurs=1))
    ('0..n', '1')
    """
    most = "n" if usage.max_occurs is None else usage.max_occurs
    return str(most) if most == usage.least else f"{usage.least}..{most}"


def how_often(usage: Usage) -> str:
    least, most = usage.least, usage.max_occurs
    if most == 0:
        return "never"
    if most is None:
        return "repeatable" if least < 2 else f"at least {least}"
    if most == 1:
        return "once"
    return f"exactly {most}" if least == most else f"{least} to {most}" if least else f"up to {most}"


def kind_of_value(usage: Usage) -> str:
    """What sort of thing a value is, as the start of a sentence. Empty if the usage does not say."""
    if not usage.datatypes:
        return sentence(_NODE_KINDS[usage.node_kind]) if usage.node_kind else ""
    kinds = [describe_datatype(each) for each in usage.datatypes]
    if takes_text_or_things(usage):
        others = {NodeKind.IRI_OR_LITERAL: NodeKind.IRI, NodeKind.BLANK_OR_LITERAL: NodeKind.BLANK}
        kinds.append(_NODE_KINDS[others.get(usage.node_kind or NodeKind.BLANK_OR_IRI, NodeKind.BLANK_OR_IRI)])
    known = DATATYPES.get(usage.datatypes[0])
    example = f", such as {known.example}" if known and known.example and len(kinds) == 1 else ""
    return sentence(listing(kinds, "or")) + example


def limits(document: Document, usage: Usage, *, with_classes: bool = True) -> Iterator[str]:
    """The rules besides occurrence, kind of value, shapes, schemes and the pattern for the whole value."""
    yield from value_limits(document, usage, with_classes=with_classes)
    yield from (f"{lead} {text}" for lead, text in searches(usage))
    if usage.is_qualified:
        yield f"This need hold only for {qualified_count(usage)}"
    if usage.severity is not Severity.ERROR:
        yield f"A fault here is only {SEVERITY_WORDS[usage.severity]}"


def value_limits(document: Document, usage: Usage, *, with_classes: bool = True) -> Iterator[str]:
    prefixes = document.prefixes()

    def shown(term: Term) -> str:
        if isinstance(term, Literal):
            return f"“{term.text}”" + (f" ({term.language})" if term.language else "")
        return short_name(term, prefixes)

    for each in _SPECIFIED:
        if (value := each.stated(usage)) is None or (each.field == "classes" and not with_classes):
            continue
        if each.type is ValueType.BOUND:
            value = value.text
        elif each.type is ValueType.TERM:
            value = shown(value)
        elif isinstance(value, tuple):
            names = value if each.type is ValueType.LANGUAGES else map(shown, value)
            value = listing(names, each.conjunction, _MOST_LISTED)
        yield each.specified.format(value)
    if usage.default is not None and usage.default not in usage.required_values:
        yield f"By default {shown(usage.default)}"
    if usage.accepts_refinements:
        yield "A refinement of the element may be used"
    if usage.classes and usage.classless_kind:
        yield f"{sentence(_NODE_KINDS[usage.classless_kind])} need not state its type"


def searches(usage: Usage) -> Iterator[tuple[str, str]]:
    r"""The patterns for a part of a value, each after its lead-in. One that is plain text reads as that.

    >>> list(searches(Usage(iri="u", search_pattern=r"^https://orcid\.org/", excluded_pattern="[0-9]")))
    [('Begins with', 'https://orcid.org/'), ('Contains no match for', '[0-9]')]
    """
    if pattern := usage.search_pattern:
        plain = re.sub(r"\\(\W)", r"\1", pattern[1:])
        if usage.pattern_flags:
            flags = (
                "in any letter case"
                if usage.pattern_flags == "i"
                else f"with the flags {usage.pattern_flags}"
            )
            yield f"Contains, {flags}, a match for", pattern
        else:
            yield (
                ("Begins with", plain)
                if pattern == "^" + escape(plain)
                else ("Contains a match for", pattern)
            )
    if usage.excluded_pattern:
        yield "Contains no match for", usage.excluded_pattern


def qualified_count(usage: Usage) -> str:
    bounds = {"at least": usage.qualified_min, "at most": usage.qualified_max}
    return " and ".join(f"{words} {count(n, 'value')}" for words, n in bounds.items() if n is not None)


def advised_counts(usage: Usage) -> Iterator[str]:
    """The counts that it is no error to break. A field's obligation and occurrence leave these out."""
    if usage.severity is not Severity.ERROR:
        if usage.least > 1:
            yield f"At least {count(usage.least, 'value')}"
        if usage.max_occurs is not None:
            yield f"At most {count(usage.max_occurs, 'value')}" if usage.max_occurs else "Not to be used"


def nesting(document: Document, usage: Usage) -> str:
    """What its nested shapes ask, as plain text."""
    shapes = [found for iri in usage.value_shapes if (found := document.get(Shape, iri))]
    lists = [scheme for shape in shapes if (scheme := code_list_of(document, shape))]
    if lists and len(lists) == len(shapes):
        return f"A concept of {listing(lists, 'or')}"
    return f"Described as {listing(map(document.label, shapes), 'or')}" if shapes else ""


def further_rules(document: Document, field: FieldRules) -> Iterator[str]:
    """A sentence for each rule that `field.headline` leaves unsaid."""
    yield from advised_counts(field.main)
    for rule in field.rules[1:]:
        schemes = [document.label(scheme) for scheme in document.schemes_for(rule) if rule.schemes]
        parts = [
            *advised_counts(rule),
            kind_of_value(rule),
            nesting(document, rule),
            f"From {listing(schemes, 'or')}" if schemes else "",
            f"Pattern {rule.pattern}" if rule.pattern else "",
            *(each.removesuffix(".") for each in describe_kept(document, rule.iri)),
        ]
        if any(parts) or any(limits(document, replace(rule, severity=Severity.ERROR))):
            yield ". ".join(filter(None, (*parts, *limits(document, rule))))


def scheme_rules(scheme: Scheme) -> Iterator[str]:
    if scheme.datatype:
        yield sentence(describe_datatype(scheme.datatype))
    if scheme.stem:
        yield f"A link that begins with {scheme.stem}"
    if scheme.check:
        yield f"Checked as {check_noun(scheme.check)}"
    if scheme.indexed_values is not None:
        yield f"One of {scheme.indexed_values:,} values, which are looked up in a registry"


def sentence(words: str) -> str:
    return words[:1].upper() + words[1:]
