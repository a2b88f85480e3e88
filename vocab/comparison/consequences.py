"""Words which records a stricter constraint refuses."""

from __future__ import annotations

from collections.abc import Sequence

from vocab.derivation.strictness import DATATYPES, KINDS, MAXIMUM, Facet, ResolvedUsage
from vocab.derivation.strictness.facets import KIND_WORDS
from vocab.derivation.strictness.resolved_usage import ANY_KIND
from vocab.model import NodeKind, Severity
from vocab.rdf.namespaces import RDFS
from vocab.rdf.xsd import describe_datatype
from vocab.wording import count, listing, printable


def refused_by(facet: Facet, old: Sequence[ResolvedUsage], new: Sequence[ResolvedUsage]) -> str:
    """Completes "records that …"."""
    old, new = (
        [resolved for resolved in rules if resolved.usage.severity is Severity.ERROR] for rules in (old, new)
    )
    if facet is KINDS:
        lost = _kinds(old) - _kinds(new)
        if words := [word for kind, word in KIND_WORDS.items() if kind in lost]:
            return f"give it as {listing(words, 'or')}"
    elif facet is MAXIMUM:
        if limits := [resolved.usage.max_occurs for resolved in new if resolved.usage.max_occurs is not None]:
            return f"give more than {count(min(limits), 'value')}" if min(limits) else "use it"
    elif facet is DATATYPES and _datatypes(new) and (dropped := _datatypes(old) - _datatypes(new)):
        names = sorted({printable(describe_datatype(iri)) for iri in dropped})
        return f"have it marked as {listing(names, 'or')}, whatever the value"
    return facet.refuses


def _kinds(rules: Sequence[ResolvedUsage]) -> frozenset[NodeKind]:
    return ANY_KIND.intersection(*(resolved.kinds for resolved in rules))


def _datatypes(rules: Sequence[ResolvedUsage]) -> set[str]:
    return {iri for resolved in rules for iri in resolved.usage.datatypes if iri != RDFS.Literal}
