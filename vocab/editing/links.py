"""Links an item's field to other items, and transfers a document to another agency."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from vocab.editing.cross_field import rule_repairs
from vocab.editing.drop_plan import NOUNS, DraggedItem, Drop, DropPlan, DropTarget, lies_under
from vocab.editing.fields import EditError, set_fields
from vocab.model import Agency, Change, Document, ElementSet, Item, Maintained, Profile, Scheme, Usage, Value
from vocab.model.embedded_terms import borrow
from vocab.model.field_rules import with_further_rules
from vocab.model.links import LINKS, Link


def link_of(kind: type[Item], field: str) -> Link:
    return next(link for link in LINKS[kind] if link.field == field)


def plan_link(
    document: Document, item: Item, field: str, dragged: Sequence[DraggedItem], language: str = ""
) -> DropPlan:
    """Add the dragged items to a field; or, if it holds only one, put the first in its place."""
    link, held = link_of(type(item), field), getattr(item, field)
    target = link.target
    drop = Drop(document, tuple(dragged), DropTarget(item), False, language)
    if any(each.kind != target.kind for each in dragged):
        raise EditError(f"This field takes only {NOUNS[target.kind]} terms.")
    if link.is_reference and item.iri in drop.iris:
        raise EditError(f"Choose an element other than {drop.target} itself.")
    for iri in drop.iris if target is type(item) and not link.is_reference else ():
        if lies_under(document, document.get(target, iri) or target(iri=iri), field, [item.iri]):
            raise EditError(f"That would put {drop.target} under itself.")
    if isinstance(item, Value) and any(scheme.borrowed for scheme in drop.items(document, Scheme)):
        raise EditError("A value can be added only to a scheme of your own.")
    description = f"Link {drop.target} to {drop.what}"
    if isinstance(held, tuple):
        return drop.link(description, field)
    items = with_further_rules(document, [item]) if isinstance(item, Usage) and field == "element" else [item]

    def make(source: Document) -> Change:
        change = sum((set_fields(each, **{field: drop.iris[0]}) for each in items), borrow(document, source))
        return change + rule_repairs(document, change)

    return DropPlan(description, make)


def plan_links(
    document: Document, items: Sequence[Item], field: str, dragged: Sequence[DraggedItem], language: str = ""
) -> DropPlan:
    """As `plan_link`, for those of several items that take it. Raises the first refusal if none does."""
    plans, refusals = [], []
    for item in items:
        try:
            plans.append(plan_link(document, item, field, dragged, language))
        except EditError as refusal:
            refusals.append(refusal)
    if not plans:
        raise refusals[0]
    description = plans[0].description + (f", and {len(plans) - 1} more" if plans[1:] else "")
    return DropPlan(description, lambda source: sum((plan.make(source) for plan in plans), Change()))


def hand_over(document: Document, agency: Agency) -> Change:
    """Make `agency` responsible for all that the document defines. The caller sets `document.agency`."""
    kinds: tuple[type[Maintained], ...] = (Profile, ElementSet, Scheme)
    units = [unit for kind in kinds for unit in document.all(kind).values()]
    moved = tuple(replace(unit, agency=agency.iri) for unit in units if not unit.borrowed)
    former = [each for each in document.own(Agency) if each.iri != agency.iri]
    still_named = {unit.agency for unit in units if unit.borrowed}
    return Change(
        put=(agency, *moved, *(replace(each, borrowed=True) for each in former if each.iri in still_named)),
        remove=tuple(each for each in former if each.iri not in still_named),
    )
