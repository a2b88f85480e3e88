"""New items, with minted IRIs. In each change the first item put is the one that was asked for."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from vocab.editing.ordering import arrange, usages_in
from vocab.editing.ranges import with_range
from vocab.model import (
    Change,
    Class,
    Document,
    Element,
    ElementSet,
    Group,
    Item,
    Profile,
    Scheme,
    Shape,
    Text,
    Usage,
    Value,
)
from vocab.model.minting import child_iri, mint


@dataclass(frozen=True, slots=True)
class UsagePosition:
    """A place for usages: in a shape, perhaps under a group, before one usage or else last."""

    shape: str
    group: str | None = None
    before: str | None = None


class IriMinter:
    """Mints IRIs that are new to a document and to each other."""

    def __init__(self, document: Document) -> None:
        self._document = document
        self._minted: set[str] = set()

    def __contains__(self, iri: object) -> bool:
        if iri in self._minted:
            return True
        return isinstance(iri, str) and (iri in self._document or bool(self._document.extra.properties(iri)))

    def mint(self, parent: str, hint: str, fallback: str, case: str = "kebab") -> str:
        self._minted.add(iri := mint(self, parent, hint, fallback=fallback, case=case))
        return iri


def new_profile(document: Document, title: Text) -> Change:
    """A profile, with the one shape that its author need never hear of."""
    minter = IriMinter(document)
    iri = minter.mint(document.iri, title.best(), "profile")
    profile = Profile(iri=iri, label=title, agency=document.agency)
    return Change(
        put=(profile, Shape(iri=minter.mint(iri, "record", "shape"), profile=iri, order=Decimal(1)))
    )


def new_shape(document: Document, profile: str, label: Text) -> Change:
    shape = Shape(iri=IriMinter(document).mint(profile, label.best(), "shape"), label=label, profile=profile)
    siblings = document.shapes_of(profile)
    arranged = {each.iri: each for each in arrange(siblings, [shape])}
    # The first shape has had no need of a name until now.
    if len(siblings) == 1 and not (first := arranged.get(siblings[0].iri, siblings[0])).label:
        arranged[first.iri] = replace(first, label=Text.of("Record", next(iter(label.languages), "")))
    return _first(shape, list(arranged.values()))


def new_group(document: Document, profile: str, label: Text) -> Change:
    iri = IriMinter(document).mint(child_iri(profile, "groups"), label.best(), "group")
    group = Group(iri=iri, label=label, profile=profile)
    return _first(group, arrange(document.groups_of(profile), [group]))


def new_usages(
    document: Document, slot: UsagePosition, elements: Sequence[Item], source: Document | None = None
) -> Change:
    """Each takes the values that its element's range suggests. `source` describes the elements."""
    minter = IriMinter(document)
    usages = [
        Usage(
            iri=minter.mint(slot.shape, document.label(element), "usage"),
            shape=slot.shape,
            element=element.iri,
            group=slot.group,
        )
        for element in elements
    ]
    usages = [with_range(document, source or document, usage) for usage in usages]
    return Change(put=tuple(arrange(usages_in(document, slot.shape), usages, slot.before)))


def new_element_set(document: Document, title: Text) -> Change:
    iri = IriMinter(document).mint(document.iri, title.best(), "elements")
    return Change(
        put=(ElementSet(iri=iri, label=title, agency=document.agency, namespace=child_iri(iri, "")),)
    )


def new_element(
    document: Document,
    element_set: ElementSet,
    label: Text,
    definition: Text | None = None,
    refines: tuple[str, ...] = (),
) -> Change:
    iri = IriMinter(document).mint(element_set.namespace or element_set.iri, label.best(), "element", "camel")
    element = Element(
        iri=iri, label=label, definition=definition or Text(), element_set=element_set.iri, refines=refines
    )
    return Change(put=(element,))


def new_class(document: Document, element_set: ElementSet, label: Text) -> Change:
    iri = IriMinter(document).mint(element_set.namespace or element_set.iri, label.best(), "class", "pascal")
    return Change(put=(Class(iri=iri, label=label, element_set=element_set.iri),))


def new_scheme(document: Document, title: Text) -> Change:
    iri = IriMinter(document).mint(document.iri, title.best(), "scheme")
    return Change(put=(Scheme(iri=iri, label=title, agency=document.agency),))


def new_value(document: Document, scheme: Scheme, label: Text, broader: tuple[str, ...] = ()) -> Change:
    iri = IriMinter(document).mint(scheme.stem or scheme.iri, label.best(), "value")
    return Change(put=(Value(iri=iri, label=label, schemes=(scheme.iri,), broader=broader),))


def _first(new: Item, arranged: Sequence[Item]) -> Change:
    return Change(put=tuple(sorted(arranged, key=lambda item: item.iri != new.iri)))
