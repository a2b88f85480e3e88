"""Infers a usage's node kind where it states none."""

from __future__ import annotations

from vocab.model.items import NodeKind, Usage


def node_kind_of(usage: Usage) -> NodeKind | None:
    """A usage that nests a shape and says nothing else of its values takes no text."""
    says_more = usage.nests_strictly or usage.datatypes or usage.schemes or usage.allowed_values
    return usage.node_kind or (NodeKind.BLANK_OR_IRI if usage.value_shapes and not says_more else None)


def takes_text_or_things(usage: Usage) -> bool:
    """Whether its datatypes are for text only, and its classes and shapes for the other values."""
    is_mixed = usage.node_kind in (NodeKind.IRI_OR_LITERAL, NodeKind.BLANK_OR_LITERAL)
    nests = bool(usage.value_shapes) and not usage.nests_strictly
    return bool(usage.datatypes) and (is_mixed or nests or bool(usage.classes))
