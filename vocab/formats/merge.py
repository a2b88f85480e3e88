"""Several schema documents as one, for a profile that comes in several files."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from vocab.formats.import_defaults import unique
from vocab.model import Change, Document, Item, Shape, Usage
from vocab.wording import count, listing


def merge_documents(documents: Sequence[Document], notes: list[str]) -> Document:
    """The first gives the result its IRI and agency, and prevails where two define one item differently."""
    merged, disputed = documents[0].copy(), []
    for document in documents[1:]:
        rules = {_rule(usage) for usage in merged.all(Usage).values()}
        repeated = [each for each in document.all(Usage).values() if _rule(each) in rules]
        document = document.copy()
        document.apply(
            Change(remove=tuple(each for each in repeated if not document.extra.properties(each.iri)))
        )
        for item in document:
            held = merged.get(type(item), item.iri)
            if held is None or _fullness(item) > _fullness(held):
                merged.put(item)
            elif isinstance(held, Shape) and isinstance(item, Shape):
                merged.put(replace(held, target_classes=unique(held.target_classes + item.target_classes)))
            elif held != item and not item.borrowed:
                disputed.append(item.iri)
        merged.extra.merge(document.extra)
    if disputed:
        notes.append(
            f"The files define {count(len(disputed), 'item')} differently ({listing(disputed, most=3)}); "
            "the earlier file prevails."
        )
    return merged


def _rule(usage: Usage) -> Usage:
    """Two files may state one rule of a shape that they share. It must not be reported twice."""
    return replace(usage, iri="", order=None)


def _fullness(item: Item) -> int:
    return 2 if not item.borrowed else int(bool(item.label))
