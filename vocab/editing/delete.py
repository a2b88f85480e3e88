"""Deletes items with their parts, and lists the other items that this affects."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence, Set
from dataclasses import dataclass, replace
from operator import attrgetter

from vocab.editing.cross_field import rule_repairs
from vocab.editing.fields import EditError
from vocab.model import Agency, Change, Class, Document, Element, Group, Item, Profile, Shape, Usage, Value
from vocab.model.field_rules import with_further_rules
from vocab.model.links import LINKS, Key, Link, key_of, links_of
from vocab.rdf.terms import Triple, is_blank


@dataclass(frozen=True, slots=True)
class Deletion:
    change: Change
    #: What belongs to the deleted items, such as a scheme's values.
    parts: list[Item]
    #: What cannot stand without them: the usages of an element.
    casualties: list[Item]
    #: What stays, but loses a link to them.
    dependants: list[Item]


def delete(document: Document, items: Sequence[Item]) -> Deletion:
    if any(isinstance(item, Agency) for item in items):
        raise EditError("A document cannot be without its agency.")
    if any(_is_inherited(document, item) for item in items):
        raise EditError("What a profile inherits cannot be deleted from it.")
    gone: dict[type[Item], dict[str, Item]] = {kind: {} for kind in LINKS}
    usages = [item for item in items if isinstance(item, Usage)]
    parts: list[Item] = [each for each in with_further_rules(document, usages) if each not in usages]
    casualties: list[Item] = []
    wave = [*items, *parts, *_pinned_for(document, items)]
    while wave:
        latest: dict[type[Item], set[str]] = {}
        for item in wave:
            gone[type(item)][item.iri] = item
            latest.setdefault(type(item), set()).add(item.iri)
        wave = []
        for link, item in pointing_at(document, latest, vital=True):
            held = getattr(item, link.field)
            bereft = isinstance(held, str) or all(each in gone[link.target] for each in held)
            if bereft and item.iri not in gone[type(item)]:
                gone[type(item)][item.iri] = item
                (parts if link.is_membership else casualties).append(item)
                wave.append(item)
    _require_a_shape(document, gone)
    edited: dict[Key, Item] = {}
    for link, item in pointing_at(document, {kind: held.keys() for kind, held in gone.items() if held}):
        if item.iri not in gone[type(item)]:
            edited[key_of(item)] = _unlinked(edited.get(key_of(item), item), link, gone[link.target])
    removed = [item for held in gone.values() for item in held.values()]
    removed += _no_longer_needed(document, gone, edited)
    change = Change(
        put=tuple(edited.values()),
        remove=tuple(removed),
        remove_statements=_statements_about(document, removed),
    )
    change += rule_repairs(document, change)
    staying = {key_of(item): item for item in change.put}
    parts, casualties, dependants = (
        [item for item in each if not item.borrowed] for each in (parts, casualties, list(staying.values()))
    )
    return Deletion(change, parts, casualties, dependants)


def _is_inherited(document: Document, item: Item) -> bool:
    if isinstance(item, Shape | Group):
        return item.extends is not None
    return isinstance(item, Usage) and document.get(Usage, item.iri) is None


def _pinned_for(document: Document, items: Sequence[Item]) -> list[Profile]:
    """The copies of parent profiles that nothing but `items` builds on."""
    parents = {item.parent for item in items if isinstance(item, Profile)}
    parents -= (
        {profile.parent for profile in document.own(Profile) if profile not in items} if parents else set()
    )
    return [each for each in document.all(Profile).values() if each.borrowed and each.iri in parents]


def pointing_at(
    document: Document, targets: Mapping[type[Item], Set[str]], *, vital: bool = False
) -> Iterator[tuple[Link, Item]]:
    """The items that link to any of `targets`; with `vital`, only by a link that they cannot do without."""
    for kind, links in LINKS.items():
        for link in links:
            iris, held_by = targets.get(link.target), attrgetter(link.field)
            if iris and (not vital or link.is_membership or link.field == "element"):
                for item in document.all(kind).values():
                    held = held_by(item)
                    if held and (held in iris if isinstance(held, str) else not iris.isdisjoint(held)):
                        yield link, item


def _require_a_shape(document: Document, gone: Mapping[type[Item], Mapping[str, Item]]) -> None:
    for profile in {shape.profile for shape in gone[Shape].values() if isinstance(shape, Shape)}:
        stays = document.get(Profile, profile) and profile not in gone[Profile]
        if stays and all(shape.iri in gone[Shape] for shape in document.shapes_of(profile or "")):
            raise EditError("A profile needs at least one shape. To remove them all, delete the profile.")


def _unlinked(item: Item, link: Link, gone: Mapping[str, Item]) -> Item:
    """`item` without its links to what is gone. What lay under a group or a value moves up a level."""
    held = getattr(item, link.field)
    waiting = [held] if isinstance(held, str) else list(held)
    for iri in waiting:
        above = gone.get(iri)
        if isinstance(above, Value | Group):
            higher = above.broader if isinstance(above, Value) else filter(None, [above.parent])
            waiting += [each for each in higher if each not in waiting and each != item.iri]
    kept = tuple(sorted(iri for iri in waiting if iri not in gone))
    return replace(item, **{link.field: next(iter(kept), None) if isinstance(held, str) else kept})  # type: ignore[arg-type]


def _no_longer_needed(
    document: Document, gone: Mapping[type[Item], Mapping[str, Item]], edited: Mapping[Key, Item]
) -> list[Item]:
    """The borrowed copies that only the deleted items needed."""
    terms = {
        key_of(item): item for kind in LINKS if kind is not Value for item in document.all(kind).values()
    }
    lost = [item for kind, held in gone.items() if kind is not Value for item in held.values()]
    spare = _borrowed_for(lost, terms)
    if not spare:
        return []
    left = {key: edited.get(key, item) for key, item in terms.items() if key[1] not in gone[key[0]]}
    spare -= _borrowed_for(
        [item for key, item in left.items() if not item.borrowed or key not in spare], left
    )
    unused = [left[key] for key in sorted(spare & left.keys(), key=lambda key: key[1])]
    schemes = {item.iri for item in unused if item.kind == "scheme"}
    values = document.all(Value).values() if schemes else ()
    return [*unused, *(v for v in values if v.borrowed and v.schemes and schemes.issuperset(v.schemes))]


def _borrowed_for(items: Sequence[Item], terms: Mapping[Key, Item]) -> set[Key]:
    """What `items` lead to among the borrowed, with the refinements and subclasses borrowed along with it."""
    narrower: dict[Key, list[Key]] = {}
    for key, item in terms.items():
        if item.borrowed and isinstance(item, Element | Class):
            for iri in item.refines if isinstance(item, Element) else item.parents:
                narrower.setdefault((key[0], iri), []).append(key)
    found: set[Key] = set()
    waiting = [
        (link.target, iri) for item in items for link, iri in links_of(item, references=not item.borrowed)
    ]
    for key in waiting:
        if key not in found and key in terms and terms[key].borrowed:
            found.add(key)
            waiting += [(link.target, iri) for link, iri in links_of(terms[key])] + narrower.get(key, [])
    return found


def _statements_about(document: Document, removed: Sequence[Item]) -> tuple[Triple, ...]:
    """What else is said about the items, short of any blank node that something else still mentions."""
    extra = document.extra
    described = Counter(item.iri for item in removed if extra.properties(item.iri))
    subjects = [iri for iri, kinds in described.items() if kinds == len(document.find(iri))]
    triples = extra.describe(*subjects)
    if any(is_blank(value) for _, _, value in triples):
        going = set(triples)
        shared = [triple[2] for triple in extra if is_blank(triple[2]) and triple not in going]
        staying = set(extra.describe(*shared))
        triples = [triple for triple in triples if triple not in staying]
    return tuple(triples)
