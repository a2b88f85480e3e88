"""What a document has that a table does not give back. It is found by reading the table, not by foresight."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import fields
from functools import cache, partial
from typing import NamedTuple

from vocab.formats.dctap.cross_field import values_to_write
from vocab.formats.dctap.reader import ProfileTable
from vocab.model import Agency, Document, Group, Item, Profile, Scheme, Shape, Text, Usage, Value
from vocab.model.constraints import BY_FIELD
from vocab.model.cross_field import CHOICES, CONDITIONS, ShapeRules
from vocab.model.links import LINKS
from vocab.rdf.namespaces import SCART
from vocab.rdf.terms import is_blank
from vocab.shacl.constraint_text import describe_kept
from vocab.wording import count, listing, quoted

_PLACEMENT = ("iri", "order", "shape", "profile", "borrowed")
_KINDS = {"set": "element set", "scheme": "encoding scheme"}


class Loss(NamedTuple):
    #: The usage or shape whose rows fall short, or "".
    iri: str
    what: str


def find_losses(
    document: Document, shape_ids: Mapping[str, str], read: ProfileTable, before: Document | None = None
) -> list[Loss]:
    """`shape_ids` names the document's shapes in the table. `before` is what the table gave at first."""
    ours, theirs = _Describer(document, shape_ids), _Describer(read.document, read.shape_ids)
    losses = [*_of_shapes(ours, theirs), *_of_others(ours, theirs, before)]
    statements = ours.statements() - theirs.statements()
    if before:
        statements -= _Describer(before, {}).statements()
    if statements and not any(loss.what.endswith("kept as SHACL") for loss in losses):
        losses.append(Loss("", f"{count(statements.total(), 'statement')} of SHACL or other RDF"))
    return losses


class _Describer:
    """Describes items without their IRIs, which a table does not keep."""

    def __init__(self, document: Document, shape_ids: Mapping[str, str]) -> None:
        self.document, self.shape_ids = document, shape_ids
        self._shape_rules = cache(partial(ShapeRules.of, document))

    def facts(self, item: Item) -> dict[str, object]:
        links = {link.field: link.target for link in LINKS[type(item)]}
        facts: dict[str, object] = {}
        for name in (each.name for each in fields(item) if each.name not in _PLACEMENT):
            held = getattr(item, name)
            if isinstance(held, Text):
                held = frozenset(each.text.strip() for each in held) - {""}
            elif name in links and held:
                iris = [held] if isinstance(held, str) else held
                held = frozenset(self._linked(links[name], iri) for iri in iris)
            facts[name] = held or (0 if type(held) is int else None)
        if isinstance(item, Usage):
            schemes = self.document.schemes_for(item)
            facts["schemes"] = frozenset(self._linked(Scheme, each.iri) for each in schemes) or None
            # Which of its fields holds a choice is not in a table, nor need a choice have a name.
            rules = self._shape_rules(item.shape)
            about = rules.about(item)
            for kind in CHOICES:
                choices = {(each.members, each.usage.severity) for each in about if each.kind == kind}
                facts[kind] = frozenset(choices) or None
            for kind in CONDITIONS:
                named = ((element, rule.values) for rule in getattr(item, kind) for element in rule.elements)
                facts[kind] = frozenset((each[0], values_to_write(rules, *each)) for each in named) or None
            facts["min_occurs"] = item.least if item.least > 1 else None
            facts["rules that are kept as SHACL"] = tuple(describe_kept(self.document, item.iri)) or None
        return facts

    def _linked(self, kind: type[Item], iri: str) -> object:
        item = self.document.get(kind, iri)
        if isinstance(item, Scheme):
            values = frozenset(text for each in self.document.values_of(iri) for text in each.spellings)
            rule = (item.datatype, item.pattern, item.stem, item.check, values)
            return rule if any(rule) else self.document.label(item)
        if kind is Shape:
            return self.shape_ids.get(iri, iri)
        return self.document.label(item) if isinstance(item, Group | Agency) else iri

    def statements(self) -> Counter[tuple[str, object]]:
        """Less the word of cells that are not enforced, which each reading of a table gives afresh."""
        kept = (each for each in self.document.extra if each[1] != SCART.notRun)
        return Counter((name, None if is_blank(value) else value) for _, name, value in kept)


def _differences(ours: Mapping[str, object], theirs: Mapping[str, object]) -> list[str]:
    """What is stated and would be lost; failing that, what would be added."""
    differing = [name for name in ours if ours[name] != theirs[name] and (ours[name] or name != "label")]
    names = [name for name in differing if ours[name] is not None] or differing
    return [BY_FIELD[name].label.lower() if name in BY_FIELD else name.replace("_", " ") for name in names]


def _of_shapes(ours: _Describer, theirs: _Describer) -> Iterator[Loss]:
    document, read = ours.document, theirs.document
    by_id = {name: read.all(Shape)[iri] for iri, name in theirs.shape_ids.items()}
    for iri, name in ours.shape_ids.items():
        shape, label = document.all(Shape)[iri], quoted(document.label(iri), 60)
        if name not in by_id:
            yield Loss(iri, f"The shape {label}")
            continue
        if names := _differences(ours.facts(shape), theirs.facts(by_id[name])):
            yield Loss(iri, f"The shape {label}: {listing(names)}")
        twins = {(each.element, each.alternatives): each for each in read.usages_of(by_id[name].iri)}
        order = []
        for usage in document.usages_of(iri):
            what = quoted(document.label(usage), 60) + (f" in {label}" if len(by_id) > 1 else "")
            if (twin := twins.pop((usage.element, usage.alternatives), None)) is None:
                yield Loss("", f"{what}, as a field of its own")
                continue
            order.append(twin.order or 0)
            if names := _differences(ours.facts(usage), theirs.facts(twin)):
                yield Loss(usage.iri, f"{what}: {listing(names)}")
        if order != sorted(order):
            yield Loss("", f"The order of the fields of {label}")
    kept = [name for name in ours.shape_ids.values() if name in by_id]
    if kept != [name for name in by_id if name in kept]:
        yield Loss("", "The order of the shapes")


def _of_others(ours: _Describer, theirs: _Describer, before: Document | None) -> Iterator[Loss]:
    """Of what has no rows, whatever was added or changed since the table was read."""
    document, values = ours.document, Counter[str]()
    held = {(type(item), *theirs.facts(item).items()) for item in theirs.document}
    for item in document:
        if item.borrowed or isinstance(item, Usage) or item.iri in ours.shape_ids:
            continue
        facts = ours.facts(item)
        if (before and before.get(type(item), item.iri) == item) or (type(item), *facts.items()) in held:
            continue
        what = f"The {_KINDS.get(item.kind, item.kind)} {quoted(document.label(item), 60)}"
        if isinstance(item, Value):
            values.update(map(document.label, item.schemes))
        elif isinstance(item, Profile) and len(document.own(Profile)) == 1:
            if names := _differences(facts, theirs.facts(theirs.document.own(Profile)[0])):
                yield Loss("", f"{what}: {listing(names)}")
        else:
            yield Loss("", what)
    for scheme, number in values.items():
        yield Loss("", f"The labels and details of {count(number, 'value')} of {quoted(scheme, 60)}")
