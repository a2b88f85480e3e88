"""Words a usage's constraints for a specification."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from vocab.model import Document, NodeKind, Scheme, Severity, Usage
from vocab.model.constraints import (
    BY_ASPECT,
    ValueType,
)
from vocab.model.kinds import takes_text_or_things
from vocab.rdf.namespaces import compact
from vocab.rdf.terms import Literal, Term
from vocab.rdf.xsd import DATATYPES, describe_datatype
from vocab.tables.prefixes import UNDECLARED
from vocab.wording import listing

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
        return _sentence(_NODE_KINDS[usage.node_kind]) if usage.node_kind else ""
    kinds = [describe_datatype(each) for each in usage.datatypes]
    if takes_text_or_things(usage):
        others = {NodeKind.IRI_OR_LITERAL: NodeKind.IRI, NodeKind.BLANK_OR_LITERAL: NodeKind.BLANK}
        kinds.append(_NODE_KINDS[others.get(usage.node_kind or NodeKind.BLANK_OR_IRI, NodeKind.BLANK_OR_IRI)])
    known = DATATYPES.get(usage.datatypes[0])
    example = f", such as {known.example}" if known and known.example and len(kinds) == 1 else ""
    return _sentence(listing(kinds, "or")) + example


def limits(document: Document, usage: Usage, *, with_classes: bool = True) -> Iterator[str]:
    """The rules besides occurrence, kind of value, shapes and schemes."""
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
    if usage.severity is not Severity.ERROR:
        yield f"A fault here is only {'a warning' if usage.severity is Severity.WARNING else 'a remark'}"


def scheme_rules(scheme: Scheme) -> Iterator[str]:
    if scheme.datatype:
        yield _sentence(describe_datatype(scheme.datatype))
    if scheme.stem:
        yield f"A link that begins with {scheme.stem}"


def _sentence(words: str) -> str:
    return words[:1].upper() + words[1:]
