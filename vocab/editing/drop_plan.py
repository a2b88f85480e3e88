"""The types of drag and drop: the dragged items, the target, and the planned change."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from enum import Enum
from typing import NamedTuple

from vocab.derivation.narrowing import known_subclassing
from vocab.derivation.strictness import SchemaIndex
from vocab.editing.fields import EditError, set_fields
from vocab.editing.ranges import ANY_DATE
from vocab.model import Change, Document, Item, NodeKind, Usage
from vocab.model.document import AnyItem
from vocab.model.embedded_terms import borrow
from vocab.model.links import key_of
from vocab.wording import count, quoted

#: What users call each kind of item.
NOUNS = {
    "agency": "agency",
    "profile": "application profile",
    "shape": "shape",
    "group": "group",
    "usage": "element usage",
    "set": "element set",
    "element": "element",
    "class": "class",
    "scheme": "encoding scheme",
    "value": "value",
}


def count_of(number: int, kind: str) -> str:
    return count(number, NOUNS[kind], {"class": "classes", "agency": "agencies"}.get(kind, ""))


class DraggedItem(NamedTuple):
    kind: str
    iri: str
    label: str


class Side(Enum):
    ON = "on"
    BEFORE = "before"
    AFTER = "after"


class DropTarget(NamedTuple):
    item: Item
    side: Side = Side.ON
    #: The shape under which a group is shown, or the scheme under which a value is.
    within: str = ""


class DropPlan(NamedTuple):
    #: What would happen, as a command: it also names the step in the Undo menu.
    description: str
    #: Makes the change, given an excerpt that holds the dragged items.
    make: Callable[[Document], Change]
    #: Whether the items only move about, so that the document itself will do for the excerpt.
    is_move: bool = False
    #: Given the excerpt and the change, says what did not come along, if anything.
    caveat: Callable[[Document, Change], str] = lambda source, change: ""


@dataclass(frozen=True, slots=True)
class Drop:
    document: Document
    dragged: tuple[DraggedItem, ...]
    place: DropTarget
    is_own: bool
    language: str

    @property
    def kind(self) -> str:
        return self.dragged[0].kind

    @property
    def iris(self) -> list[str]:
        return [each.iri for each in self.dragged]

    @property
    def what(self) -> str:
        if len(self.dragged) == 1:
            return quoted(self.dragged[0].label, 40)
        is_mixed = any(each.kind != self.kind for each in self.dragged)
        return count(len(self.dragged), "item") if is_mixed else count_of(len(self.dragged), self.kind)

    @property
    def target(self) -> str:
        return self.name(self.place.item)

    def name(self, item: Item) -> str:
        return quoted(self.document.label(item, [self.language]), 40)

    def items(self, source: Document, kind: type[AnyItem]) -> list[AnyItem]:
        """The dragged items of one kind, as `source` describes them."""
        found = []
        for each in self.dragged:
            if each.kind == kind.kind:
                if (item := source.get(kind, each.iri)) is None:
                    raise EditError(f"{quoted(each.label)} is no longer where it was found.")
                found.append(item)
        return found

    def require_own_target(self) -> None:
        if self.place.item.borrowed:
            raise EditError(f"{self.target} belongs to another document, so it cannot be changed here.")

    def link(self, description: str, field: str, item: Item | None = None) -> DropPlan:
        """The plan to add the dragged items to a field of the target, borrowing what they need."""
        target = item or self.place.item
        self.require_own_target()
        if set(self.iris) <= set(getattr(target, field)):
            raise EditError(f"{self.target} has {self.what} already.")

        def make(source: Document) -> Change:
            borrowed, draft = borrow(self.document, source), self.document.copy()
            draft.apply(borrowed)
            change = link_to(draft, target, field, self.iris)
            changed = set(map(key_of, change.put))
            return change + Change(put=tuple(each for each in borrowed.put if key_of(each) not in changed))

        return DropPlan(description, make)


def link_to(document: Document, item: Item, field: str, iris: Sequence[str]) -> Change:
    """Add to a field. Any one of a usage's classes or schemes will do, so those that would undo it go."""
    if not isinstance(item, Usage):
        return extend(item, field, iris)
    held, inherited = getattr(item, field), document.get(Usage, item.tightens)
    if inherited and field in ("classes", "schemes") and held == getattr(inherited, field):
        item = replace(item, classes=()) if field == "classes" else replace(item, schemes=())
    if field in ("classes", "value_shapes") and item.node_kind is NodeKind.LITERAL:
        item = replace(item, node_kind=None)
    # The dates that were only proposed would refuse what a scheme such as EDTF allows.
    if field == "schemes" and item.datatypes == ANY_DATE and not inherited:
        item = replace(item, datatypes=())
    if field != "classes":
        return extend(item, field, iris)
    subclassing, draft = known_subclassing(document, iris, held), document.copy()
    draft.apply(subclassing)
    schema = SchemaIndex(draft)
    kept = tuple(each for each in item.classes if schema.with_subclasses([each]).isdisjoint(iris))
    return extend(replace(item, classes=kept), field, iris) + subclassing


def extend(item: Item, field: str, iris: Iterable[str]) -> Change:
    return set_fields(item, **{field: tuple(sorted({*getattr(item, field), *iris}))})


def lies_under(document: Document, item: Item, field: str, iris: Iterable[str]) -> bool:
    """Whether following `field` up from `item` reaches any of `iris`, or `item` is one of them."""
    chain = [item.iri]
    for iri in chain:
        above = getattr(document.get(type(item), iri), field, None) or ()
        chain += [each for each in ([above] if isinstance(above, str) else above) if each not in chain]
    return not set(iris).isdisjoint(chain)
