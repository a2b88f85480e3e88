"""Drops on a profile or one of its parts."""

from __future__ import annotations

from dataclasses import replace

from vocab.editing.copy import copy_profile, copy_shapes, copy_usages
from vocab.editing.create import UsagePosition, new_usages
from vocab.editing.cross_field import rule_repairs, rules_left_behind
from vocab.editing.drop_plan import NOUNS, Drop, DropPlan, DropTarget, Side, lies_under, link_to
from vocab.editing.fields import EditError
from vocab.editing.nesting import belong_inside, nest
from vocab.editing.ordering import arrange, following, usages_in
from vocab.model import Change, Class, Document, Element, Group, Item, Profile, Scheme, Shape, Usage, Value
from vocab.model.embedded_terms import borrow, excerpt
from vocab.model.field_rules import with_further_rules
from vocab.model.links import links_of
from vocab.wording import count

_MOST_NAMED = 3


def plan(drop: Drop) -> DropPlan:
    drop.require_own_target()
    match drop.kind:
        case "element" | "set" | "profile":
            return _add(drop)
        case "usage":
            return _usages(drop)
        case "scheme" | "value":
            return _scheme(drop)
        case "class":
            return _class(drop)
        case "shape":
            return _shapes(drop)
        case "group":
            return _groups(drop)
    raise EditError(f"A profile has no place for this {NOUNS[drop.kind]}.")


def profile_around(document: Document, item: Item) -> Profile | None:
    if isinstance(item, Shape | Group):
        return document.get(Profile, item.profile)
    return document.profile_of(item) if isinstance(item, Usage) else document.get(Profile, item.iri)


def slot_at(document: Document, place: DropTarget) -> UsagePosition:
    """Where usages go that are put at `place`. On a usage, that is after it."""
    item = place.item
    if isinstance(item, Usage) and document.get(Shape, item.shape) and item.shape:
        after = following(usages_in(document, item.shape), item.iri)
        return UsagePosition(item.shape, item.group, item.iri if place.side is Side.BEFORE else after)
    if isinstance(item, Shape):
        return UsagePosition(item.iri)
    profile = profile_around(document, item)
    shapes = document.shapes_of(profile.iri) if profile else []
    if not shapes:
        raise EditError("This profile has no shape to hold elements. Add a shape first.")
    return UsagePosition(place.within or shapes[0].iri, item.iri if isinstance(item, Group) else None)


def _slot(drop: Drop) -> tuple[UsagePosition, str]:
    """The slot, and words for it."""
    item, side = drop.place.item, drop.place.side
    if isinstance(item, Usage) == (side is Side.ON):
        raise EditError("Drop it between two element usages, or on a heading.")
    return slot_at(drop.document, drop.place), f"{'to' if side is Side.ON else side.value} {drop.target}"


def _with_needs(document: Document, source: Document, change: Change) -> Change:
    """Borrow for the new parts alone: the excerpt of one usage holds the terms of its whole profile."""
    links = (each for item in change.put if item.iri not in document for each in links_of(item))
    terms = {iri for link, iri in links if link.target in (Element, Class, Scheme)}
    return change + borrow(document, excerpt(source, sorted(terms)))


def _is_at_home(drop: Drop, items: list[Item]) -> bool:
    home = profile_around(drop.document, drop.place.item)
    return all(profile_around(drop.document, item) == home for item in items)


def _add(drop: Drop) -> DropPlan:
    document = drop.document
    if drop.is_own and (home := profile_around(document, drop.place.item)) and home.iri in drop.iris:
        raise EditError("A profile cannot be added to itself.")
    item, side, _ = drop.place
    if isinstance(item, Usage) and side is Side.ON and belong_inside(document, item, drop.iris):
        return _nest(drop, item)
    slot, where = _slot(drop)

    def make(source: Document) -> Change:
        used = {usage.element for usage in usages_in(document, slot.shape)}
        elements = drop.items(source, Element)
        members = (each for each in source.all(Element).values() if each.element_set in drop.iris)
        elements += sorted((e for e in members if e.iri not in used and e not in elements), key=source.label)
        # Each step must see the IRIs and orders that those before it took.
        profiles = drop.items(source, Profile)
        draft = document.copy() if profiles else document
        change = new_usages(draft, slot, elements, source) if elements else Change()
        for profile in profiles:
            draft.apply(change)
            change += copy_profile(draft, source, profile, slot)
        if not change:
            raise EditError(f"{drop.what} has no element that is not here already.")
        return _with_needs(document, source, change)

    what = drop.what if drop.kind == "element" else f"the elements of {drop.what}"
    is_repeat = {usage.element for usage in usages_in(document, slot.shape)}.issuperset(drop.iris)
    return DropPlan(f"Add {what} {'a second time ' if is_repeat else ''}{where}", make)


def _nest(drop: Drop, usage: Usage) -> DropPlan:
    def make(source: Document) -> Change:
        change = nest(drop.document, usage, drop.items(source, Element), source, drop.language)
        return _with_needs(drop.document, source, change)

    return DropPlan(f"Add {drop.what} inside each {drop.target}", make)


def _usages(drop: Drop) -> DropPlan:
    document = drop.document
    slot, where = _slot(drop)
    usages = _at_home(drop, slot) if drop.is_own else []
    if usages:
        usages = with_further_rules(document, usages)
        if any(usage.tightens and usage.shape != slot.shape for usage in usages):
            raise EditError("An inherited element usage stays in its shape.")
        moved = [replace(usage, shape=slot.shape, group=slot.group) for usage in usages]
        change = Change(put=tuple(arrange(usages_in(document, slot.shape), moved, slot.before)))
        repairs = rule_repairs(document, change)
        cost = ", and out of the rules with the fields that stay" if repairs else ""
        return DropPlan(f"Move {drop.what} {where}{cost}", lambda _: change + repairs, is_move=True)

    def make(source: Document) -> Change:
        return _with_needs(document, source, copy_usages(document, source, drop.items(source, Usage), slot))

    def caveat(source: Document, change: Change) -> str:
        copied = with_further_rules(source, drop.items(source, Usage))
        lost = rules_left_behind(document, change, slot.shape, source, copied, drop.language)
        lead = f"The copy lacks {count(len(lost), 'rule')} with fields that were not copied."
        return " ".join([lead, *lost[:_MOST_NAMED]]) if lost else ""

    return DropPlan(f"Copy {drop.what} {where}", make, caveat=caveat)


def _at_home(drop: Drop, slot: UsagePosition) -> list[Usage]:
    """The dragged usages, if they are all in the profile that they are dropped on."""
    document = drop.document
    shapes = document.shapes_of(document.all(Shape)[slot.shape].profile or "")
    held = {usage.iri: usage for shape in shapes for usage in usages_in(document, shape.iri)}
    return [held[iri] for iri in drop.iris] if held.keys() >= set(drop.iris) else []


def _scheme(drop: Drop) -> DropPlan:
    usage = drop.place.item
    if not isinstance(usage, Usage) or drop.place.side is not Side.ON:
        raise EditError(
            "An encoding scheme gives a field its values. Add the field first, and drop this on its row."
        )
    if drop.kind == "scheme":
        return drop.link(f"Take the values of {drop.target} from {drop.what}", "schemes")

    def make(source: Document) -> Change:
        schemes = [iri for value in drop.items(source, Value) for iri in value.schemes]
        return link_to(drop.document, usage, "schemes", schemes) + borrow(drop.document, source)

    return DropPlan(f"Take the values of {drop.target} from the scheme that has {drop.what}", make)


def _class(drop: Drop) -> DropPlan:
    item = drop.place.item
    if isinstance(item, Group) or drop.place.side is not Side.ON:
        raise EditError("Drop a class on the profile or shape that describes it, or on an element usage.")
    if isinstance(item, Usage):
        return drop.link(f"Require each {drop.target} to be of the class {drop.what}", "classes")
    shape = drop.document.all(Shape)[slot_at(drop.document, drop.place).shape]
    return drop.link(f"Apply {drop.target} to records of the class {drop.what}", "target_classes", shape)


def _shapes(drop: Drop) -> DropPlan:
    document, (item, side, _) = drop.document, drop.place
    profile = profile_around(document, item)
    shapes = drop.items(document, Shape) if drop.is_own else []
    is_at_home = bool(shapes) and _is_at_home(drop, list(shapes))
    nests = isinstance(item, Usage) and side is Side.ON
    if is_at_home and nests:
        return drop.link(f"Describe each {drop.target} as {drop.what}", "value_shapes")
    if is_at_home and profile and isinstance(item, Shape) and side is not Side.ON:
        siblings = document.shapes_of(profile.iri)
        before = item.iri if side is Side.BEFORE else following(siblings, item.iri)
        change = Change(put=tuple(arrange(siblings, shapes, before)))
        return DropPlan(f"Move {drop.what} {side.value} {drop.target}", lambda _: change, is_move=True)
    if is_at_home or profile is None or not (nests or isinstance(item, Profile | Shape)):
        raise EditError("Drop a shape on the element usage whose values it describes, or on another profile.")

    def make(source: Document) -> Change:
        change, iris = copy_shapes(document, source, drop.items(source, Shape), profile.iri)
        nesting = link_to(document, item, "value_shapes", iris) if nests else Change()
        return nesting + _with_needs(document, source, change)

    if nests:
        return DropPlan(f"Describe each {drop.target} with a copy of {drop.what}", make)
    return DropPlan(f"Copy {drop.what} to {drop.name(profile)}", make)


def _groups(drop: Drop) -> DropPlan:
    document, (item, side, _) = drop.document, drop.place
    groups = drop.items(document, Group) if drop.is_own else []
    if not groups or not _is_at_home(drop, list(groups)):
        raise EditError("A group stays in its profile. Take its element usages instead.")
    if isinstance(item, Usage) or (side is not Side.ON and not isinstance(item, Group)):
        raise EditError("Drop a group on another group, beside one, or on its profile.")
    siblings, parent, before = document.groups_of(groups[0].profile or ""), None, None
    if isinstance(item, Group):
        if lies_under(document, item, "parent", drop.iris):
            raise EditError("A group cannot go inside itself.")
        parent = item.iri if side is Side.ON else item.parent
        before = {Side.BEFORE: item.iri, Side.AFTER: following(siblings, item.iri)}.get(side)
    change = Change(put=tuple(arrange(siblings, [replace(each, parent=parent) for each in groups], before)))
    where = "to" if side is Side.ON else side.value
    return DropPlan(f"Move {drop.what} {where} {drop.target}", lambda _: change, is_move=True)
