"""Drops in element sets and encoding schemes."""

from __future__ import annotations

from dataclasses import replace

from vocab.editing.create import IriMinter
from vocab.editing.drop_plan import NOUNS, Drop, DropPlan, Side, extend, lies_under
from vocab.editing.fields import EditError
from vocab.editing.ordering import arrange, following
from vocab.model import Change, Class, Document, Element, ElementSet, Value
from vocab.model.embedded_terms import borrow

#: Giving values an order rewrites every one of them, which past this many is nobody's intention.
_MOST_TO_NUMBER = 1000


def plan_on_term(drop: Drop) -> DropPlan:
    document, item = drop.document, drop.place.item
    if drop.place.side is not Side.ON:
        raise EditError("Elements and classes are listed by label.")
    if isinstance(item, Element) and drop.kind == "scheme":
        return drop.link(f"Take the values of {drop.target} from {drop.what}", "schemes")
    if drop.kind != item.kind or not isinstance(item, Element | Class):
        takes = "an element that it refines, or a scheme" if isinstance(item, Element) else "a broader class"
        raise EditError(f"{drop.target} can take {takes}, but not this {NOUNS[drop.kind]}.")
    field, role = ("refines", "a refinement") if isinstance(item, Element) else ("parents", "a subclass")
    dragged = [held for iri in drop.iris if (held := document.get(type(item), iri))]
    if item.borrowed and drop.is_own and dragged and not any(each.borrowed for each in dragged):
        if lies_under(document, item, field, drop.iris):
            raise EditError(f"{drop.target} is {role} of {drop.what}, so it cannot be the other way round.")
        change = sum((extend(each, field, [item.iri]) for each in dragged), Change())
        return DropPlan(f"Make {drop.what} {role} of {drop.target}", lambda _: change, is_move=True)
    if any(lies_under(document, each, field, [item.iri]) for each in dragged):
        raise EditError(f"That would make {drop.target} {role} of itself.")
    return drop.link(f"Make {drop.target} {role} of {drop.what}", field)


def plan_on_set(drop: Drop) -> DropPlan:
    document, target = drop.document, drop.place.item
    assert isinstance(target, ElementSet)
    drop.require_own_target()
    if any(each.kind not in ("element", "class") for each in drop.dragged) or drop.place.side is not Side.ON:
        raise EditError("An element set holds elements and classes.")
    terms: list[Element | Class] = []
    if drop.is_own:
        terms += [*drop.items(document, Element), *drop.items(document, Class)]
    if terms and not any(each.borrowed for each in terms):
        if all(each.element_set == target.iri for each in terms):
            raise EditError(f"{drop.target} has {drop.what} already.")
        change = Change(put=tuple(replace(each, element_set=target.iri) for each in terms))
        return DropPlan(f"Move {drop.what} to {drop.target}", lambda _: change, is_move=True)

    def make(source: Document) -> Change:
        minter, namespace = IriMinter(document), target.namespace or target.iri
        elements = [
            Element(
                iri=minter.mint(namespace, source.label(each), "element", "camel"),
                label=each.label,
                element_set=target.iri,
                refines=(each.iri,),
            )
            for each in drop.items(source, Element)
        ]
        classes = [
            Class(
                iri=minter.mint(namespace, source.label(each), "class", "pascal"),
                label=each.label,
                element_set=target.iri,
                parents=(each.iri,),
            )
            for each in drop.items(source, Class)
        ]
        return Change(put=(*elements, *classes)) + borrow(document, source)

    role = "refinement" if drop.kind == "element" else "subclass"
    return DropPlan(f"Add your own {role} of {drop.what} to {drop.target}", make)


def plan_in_scheme(drop: Drop) -> DropPlan:
    document, (item, side, within) = drop.document, drop.place
    drop.require_own_target()
    if drop.kind != "value" or (side is not Side.ON and not isinstance(item, Value)):
        raise EditError("An encoding scheme holds only values.")
    scheme = item.iri
    broader: tuple[str, ...] = ()
    if isinstance(item, Value):
        scheme = within or next(iter(item.schemes), "")
        broader = (item.iri,) if side is Side.ON else item.broader
        if lies_under(document, item, "broader", drop.iris):
            raise EditError("A value cannot go under itself.")
    where = f"{side.value if side is not Side.ON else 'under' if broader else 'to'} {drop.target}"
    siblings = [] if side is Side.ON else _siblings(drop, scheme, broader)

    def placed(values: list[Value]) -> Change:
        if side is not Side.ON:
            values = arrange(
                siblings, values, item.iri if side is Side.BEFORE else following(siblings, item.iri)
            )
        return Change(put=tuple(values))

    values = drop.items(document, Value) if drop.is_own else []
    if values and all(scheme in value.schemes for value in values):
        return DropPlan(
            f"Move {drop.what} {where}",
            lambda _: placed([replace(value, broader=broader) for value in values]),
            is_move=True,
        )

    def make(source: Document) -> Change:
        minter, originals = IriMinter(document), drop.items(source, Value)
        iris = {value.iri: minter.mint(scheme, source.label(value), "value") for value in originals}
        return placed(
            [
                replace(
                    value,
                    iri=iris[value.iri],
                    schemes=(scheme,),
                    broader=tuple(sorted(iris[each] for each in value.broader if each in iris)) or broader,
                    order=None,
                    borrowed=False,
                )
                for value in originals
            ]
        )

    return DropPlan(f"Copy {drop.what} {where}", make)


def _siblings(drop: Drop, scheme: str, broader: tuple[str, ...]) -> list[Value]:
    document = drop.document
    siblings = [v for v in document.all(Value).values() if v.broader == broader and scheme in v.schemes]
    if len(siblings) > _MOST_TO_NUMBER:
        raise EditError("A list as long as this one cannot be put in order by hand.")
    return sorted(
        siblings, key=lambda v: (v.order is None, v.order, document.label(v, [drop.language]).lower())
    )
