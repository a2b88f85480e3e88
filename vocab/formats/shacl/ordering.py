"""The order of imported shapes and usages, where their SHACL gives none."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal

from vocab.model import Document, Obligation, Shape, Usage
from vocab.model.document import Ordered
from vocab.model.embedded_terms import is_deactivated
from vocab.model.field_rules import FieldRules, by_field, code_list_of, fields_of
from vocab.rdf.terms import split_iri
from vocab.shacl.structure import TARGETS

#: The local names of elements that say what a thing is called, the likeliest first.
_TITLES = ("title", "name", "prefLabel", "label", "fn")
_OBLIGATIONS = (Obligation.MANDATORY, Obligation.CONDITIONAL, Obligation.RECOMMENDED, Obligation.OPTIONAL)


def order_shapes(document: Document, shapes: Sequence[Shape]) -> None:
    """Main shapes first: those that have a target, a title and the most fields. Empty ones come last."""
    has_targets = any(document.extra.subjects(target) for target in TARGETS)
    has_targets = has_targets or any(shape.target_classes for shape in shapes)

    def rank(shape: Shape) -> tuple[object, ...]:
        fields = fields_of(document, shape.iri)
        is_targeted = shape.target_classes or any(document.extra.objects(shape.iri, each) for each in TARGETS)
        is_titled = len(fields) > 1 and any(_title_rank(field.main) == 0 for field in fields)
        return (
            # With no target anywhere, the first shape applies to every record.
            has_targets or shape is not shapes[0],
            not fields,
            bool(code_list_of(document, shape)) or is_deactivated(document.extra, shape.iri),
            not is_targeted,
            not is_titled,
            not any(field.summary.least for field in fields),
            -len(fields),
        )

    _number(document, shapes, sorted((each for each in shapes if each.order is None), key=rank))


def order_usages(document: Document, shape: str) -> None:
    """The title, then what is mandatory, recommended and optional, each in the order of the file."""
    fields = by_field(each for each in document.all(Usage).values() if each.shape == shape)
    title = min(fields, key=lambda field: _title_rank(field.main), default=None)

    def rank(field: FieldRules) -> tuple[bool, int]:
        is_title = field is title and _title_rank(field.main) < len(_TITLES)
        return not is_title, _OBLIGATIONS.index(field.summary.obligation)

    mains = [field.main for field in sorted(fields, key=rank)]
    _number(document, mains, [each for each in mains if each.order is None])
    for field in fields:
        order = document.all(Usage)[field.main.iri].order
        document.put(*(replace(rule, order=order) for rule in field.rules[1:]))


def _title_rank(usage: Usage) -> int:
    name = split_iri(usage.element or "")[1]
    return _TITLES.index(name) if name in _TITLES and not usage.alternatives else len(_TITLES)


def _number(document: Document, siblings: Sequence[Ordered], unordered: Sequence[Ordered]) -> None:
    """Put `unordered` after the siblings that have an order."""
    last = max((each.order for each in siblings if each.order is not None), default=Decimal(0))
    document.put(*(replace(each, order=last + place) for place, each in enumerate(unordered, 1)))
