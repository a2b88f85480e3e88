"""How two profiles differ, shape by shape."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

from vocab.comparison import fields
from vocab.comparison.breaking_changes import BreakingChangeTest
from vocab.comparison.descriptions import reworded
from vocab.comparison.differences import Difference, Risk
from vocab.comparison.fields import Field, FieldChange, fields_of, pair_fields
from vocab.comparison.unmodelled_changes import UNJUDGED, ConstraintOwners, unmodelled_changes
from vocab.comparison.unmodelled_shacl import MODIFIERS, UnmodelledShacl
from vocab.derivation.strictness import ResolvedUsage, SchemaIndex
from vocab.formats.shacl.restating import restate
from vocab.model import Profile, Shape, Text
from vocab.model.shape_matching import first_shapes, pair_shapes
from vocab.rdf.namespaces import compact
from vocab.rdf.terms import is_iri
from vocab.shacl.structure import TARGETS
from vocab.wording import count, listing


class _Side:
    """One of the two profiles."""

    def __init__(self, schema: SchemaIndex, shapes: Sequence[Shape], counterparts: Mapping[str, str]) -> None:
        document = schema.document
        self.schema = schema
        self.shapes = shapes
        self.unmodelled = UnmodelledShacl(document, counterparts)
        own = [shape for shape in shapes if shape.profile == shapes[0].profile]
        self.first = set() if self.unmodelled.has_targets(shape.iri for shape in own) else first_shapes(own)
        self._targets_by_label: dict[str, set[tuple[str, ...]]] = defaultdict(set)
        for shape in shapes:
            self._targets_by_label[schema.label(shape)].add(shape.target_classes)
        self.rules = {
            shape.iri: [ResolvedUsage(usage, schema, counterparts) for usage in document.usages_of(shape.iri)]
            for shape in shapes
        }

    def allowed(self, shape: Shape) -> frozenset[str]:
        return frozenset().union(*(rule.properties for rule in self.rules[shape.iri]))

    def is_modified(self, iri: str) -> bool:
        return any(predicate in MODIFIERS for predicate, _ in self.unmodelled.on(iri))

    def below(self, shapes: Iterable[str]) -> set[str]:
        """These shapes, and those nested in them."""
        found = list(shapes)
        for iri in found:
            nested = {each for rule in self.rules.get(iri, ()) for each in rule.usage.value_shapes}
            found += nested.difference(found)
        return set(found)

    def name(self, shape: Shape) -> str:
        label = self.schema.label(shape)
        if shape.target_classes and self._targets_by_label[label] - {shape.target_classes}:
            return f"{label} ({listing(map(compact, shape.target_classes))})"
        return label

    def ways_to(self, shape: Shape) -> list[str]:
        """The fields that nest a shape which applies nowhere else."""
        is_only_nested = not shape.target_classes and shape.iri not in self.first
        ways = {
            f"{self.name(outer)} > {self.schema.label(rule.usage)}"
            for outer in (self.shapes if is_only_nested else ())
            for rule in self.rules[outer.iri]
            if shape.iri in rule.usage.value_shapes
        }
        return sorted(ways)

    def scope(self, shape: Shape, name: Callable[[str], str] | None = None) -> str:
        if shape.iri in self.first:
            return "every record"
        classes = sorted(map(name or self.schema.label, shape.target_classes))
        return f"the class {listing(classes)}" if classes else "what other shapes nest"


def compare_profiles(
    old: SchemaIndex, old_profile: Profile | None, new: SchemaIndex, new_profile: Profile | None
) -> Iterator[Difference]:
    old, old_shapes = _shapes(old, old_profile)
    new, new_shapes = _shapes(new, new_profile)
    pairs = pair_shapes(old.document, old_shapes, new.document, new_shapes)
    # An old shape with no counterpart must not be taken for a new one that happens to have its IRI.
    counterparts = {shape.iri: f"old {shape.iri}" for shape in old_shapes} | {a.iri: b.iri for a, b in pairs}
    comparer = _Comparer(_Side(old, old_shapes, counterparts), _Side(new, new_shapes, {}))
    earlier = {b.iri: a for a, b in pairs}
    paired = {a.iri for a, _ in pairs}
    added: dict[object, list[Shape]] = {}
    for shape in new_shapes:
        if shape.iri in earlier:
            yield from comparer.changed(earlier[shape.iri], shape)
        else:
            added.setdefault(frozenset(shape.target_classes) or shape.iri, []).append(shape)
    yield from map(comparer.added, added.values())
    for shape in old_shapes:
        if shape.iri not in paired:
            yield comparer.removed(shape)
    yield from comparer.loose_shacl()


def _shapes(schema: SchemaIndex, profile: Profile | None) -> tuple[SchemaIndex, list[Shape]]:
    """A profile's shapes and all that they nest, as an import would state them.

    So one rule compares as equal whether a document holds it as SHACL or in fields, in one shape or several.
    """
    document = schema.document.copy()
    restate(document)
    shapes = document.shapes_of(profile.iri) if profile else []
    for shape in shapes:
        iris = {iri for usage in document.usages_of(shape.iri) for iri in usage.value_shapes}
        # Another profile's shape applies only where it is nested.
        foreign = (document.get(Shape, iri) for iri in sorted(iris - {each.iri for each in shapes}))
        shapes += [replace(each, target_classes=()) for each in foreign if each]
    return SchemaIndex(document, schema.languages), shapes


class _Comparer:
    def __init__(self, old: _Side, new: _Side) -> None:
        self._old, self._new = old, new
        self._is_flat = len(old.shapes) <= 1 and len(new.shapes) <= 1
        mentioned = new.unmodelled.mentioned_shapes()
        usages = [rule.usage for rules in new.rules.values() for rule in rules]
        strictly = {
            iri
            for usage in usages
            if usage.nests_strictly or usage.is_qualified
            for iri in usage.value_shapes
        }
        self._strict = new.below(mentioned | strictly)
        self._negated = new.below(mentioned) if new.unmodelled.negates() else set()

    def added(self, shapes: Sequence[Shape]) -> Difference:
        """Shapes that apply to the same things."""
        new, shape = self._new, shapes[0]
        found = fields_of([rule for each in shapes for rule in new.rules[each.iri]])
        words = f"new, for {new.scope(shape)}, with {count(len(found), 'element')}"
        if needed := [field.label for field in found if any(rule.usage.least for rule in field.rules)]:
            words += f"; mandatory: {listing(needed)}"
        has_unmodelled_target = any(predicate in TARGETS for predicate, _ in new.unmodelled.on(shape.iri))
        applies = shape.target_classes or shape.iri in new.first or has_unmodelled_target
        risk = Risk.worst(map(self._demands, shapes)) if applies else Risk.SAFE
        return self._about(shape, FieldChange(words, risk, "records of that kind that do not meet it"), new)

    def removed(self, shape: Shape) -> Difference:
        return self._about(shape, FieldChange(f"removed; it applied to {self._old.scope(shape)}"), self._old)

    def changed(self, before: Shape, after: Shape) -> Iterator[Difference]:
        old, new = self._old, self._new
        for line in self._shape_lines(before, after):
            yield self._about(after, self._in_context(after, line), new)
        is_sure = not old.is_modified(before.iri)
        judge = BreakingChangeTest(
            [
                rule
                for rule in old.rules[before.iri]
                if not old.is_modified(rule.usage.iri) or self._same(rule, after)
            ],
            old.allowed(before) if before.closed and is_sure else None,
            after.iri in self._strict,
        )
        refused = old.allowed(before) - new.allowed(after) if before.closed and after.closed else frozenset()
        pairs = pair_fields(fields_of(old.rules[before.iri]), fields_of(new.rules[after.iri]))
        labels = Counter(field.label for was, now in pairs if (field := now or was))
        ways = listing(new.ways_to(after), "or", most=3)
        arrived = {now.label: now.element for was, now in pairs if now and not was}
        for was, now in pairs:
            field = now or was
            assert field is not None
            for line in self._field_lines(was, now, judge, refused):
                if not now and field.label in arrived:
                    line = replace(
                        line, change=f"{line.change}; {compact(arrived[field.label])} takes its place"
                    )
                line = self._in_context(after, line)
                yield Difference(
                    element=field.element,
                    section="" if self._is_flat else new.name(after),
                    label=field.label + (f" ({compact(field.element)})" if labels[field.label] > 1 else ""),
                    change=line.change,
                    risk=line.risk,
                    affects=f"{line.affects}, under {ways}"
                    if ways and line.affects != UNJUDGED
                    else line.affects,
                )

    def loose_shacl(self) -> Iterator[Difference]:
        before, after = self._old.unmodelled.standing_alone(), self._new.unmodelled.standing_alone()
        for side, ours, theirs, line in (
            (
                self._new,
                after,
                before,
                FieldChange("a SHACL rule was added or changed", Risk.MAY_BREAK, UNJUDGED),
            ),
            (self._old, before, after, FieldChange("a SHACL rule was removed or replaced")),
        ):
            for node in (node for digest, node in ours.items() if digest not in theirs):
                label = side.schema.label(node) if is_iri(node) else "Unnamed shape"
                yield Difference(
                    element=node,
                    section="Other rules",
                    label=label,
                    change=line.change,
                    risk=line.risk,
                    affects=line.affects,
                )

    def _same(self, rule: ResolvedUsage, after: Shape) -> bool:
        """Whether the new shape has a usage of the same element, with the same unmodelled SHACL."""
        unmodelled = self._old.unmodelled.on(rule.usage.iri)
        twins = [each for each in self._new.rules[after.iri] if each.properties == rule.properties]
        return all(self._new.unmodelled.on(twin.usage.iri) == unmodelled for twin in twins) and bool(twins)

    def _demands(self, shape: Shape) -> Risk:
        """The risk for a thing that the shape did not apply to before."""
        new, rules = self._new, self._new.rules[shape.iri]
        has_unmodelled = bool(new.unmodelled.on(shape.iri, *(rule.usage.iri for rule in rules)))
        return (
            Risk.BREAKS
            if shape.closed
            else max(BreakingChangeTest().overall(rules), Risk.MAY_BREAK if has_unmodelled else Risk.SAFE)
        )

    def _shape_lines(self, before: Shape, after: Shape) -> Iterator[FieldChange]:
        old, new = self._old, self._new
        gained = new.schema.with_subclasses(after.target_classes) - old.schema.with_subclasses(
            before.target_classes
        )
        is_wider = bool(gained) or (after.iri in new.first and before.iri not in old.first)
        risk = self._demands(after) if is_wider else Risk.SAFE
        affects = "the things that it now reaches, if they do not meet it"
        if set(before.target_classes) != set(after.target_classes) or (before.iri in old.first) != (
            after.iri in new.first
        ):
            name = str if old.scope(before) == new.scope(after) else None
            words = f"applied to {old.scope(before, name)}, now to {new.scope(after, name)}"
            yield FieldChange(words, risk, affects)
        elif gained:
            yield FieldChange(
                f"now also applies to {listing(sorted(map(new.schema.label, gained)))}", risk, affects
            )
        if after.closed and not before.closed:
            yield FieldChange(
                "open, now closed", Risk.BREAKS, "records with an element that it does not list"
            )
        elif before.closed and not after.closed:
            yield FieldChange("closed, now open to other elements")
        yield from self._unmodelled_lines({before.iri: None}, {after.iri: None})
        if not (before.label and after.label):
            before, after = replace(before, label=Text()), replace(after, label=Text())
        for words in reworded(before, after, new.schema.languages):
            yield FieldChange(words, is_rule=False)

    def _field_lines(
        self, old: Field | None, new: Field | None, judge: BreakingChangeTest, refused: frozenset[str]
    ) -> Iterator[FieldChange]:
        is_refused = bool(old and old.properties & refused)
        if old and new:
            yield from fields.changed(old, new, judge)
            if is_refused:
                names = listing(sorted(map(self._old.schema.label, old.properties & refused)), "or")
                yield FieldChange(
                    f"the closed shape no longer allows {names}", Risk.BREAKS, "records that use it"
                )
        elif new:
            yield fields.added(new, judge)
        elif old:
            words = f"removed (was {old.summary()})"
            yield FieldChange(
                words, Risk.unless(not is_refused), "records that use it, as the shape is closed"
            )
        if new:
            yield from self._unmodelled_lines(_weights(old), _weights(new))

    def _unmodelled_lines(
        self, before: Mapping[str, object], after: Mapping[str, object]
    ) -> Iterator[FieldChange]:
        old, new = self._old, self._new
        is_closed = any(shape.closed for shape in new.shapes)
        return unmodelled_changes(
            ConstraintOwners(old.schema, old.unmodelled, before),
            ConstraintOwners(new.schema, new.unmodelled, after),
            is_closed,
        )

    def _in_context(self, shape: Shape, line: FieldChange) -> FieldChange:
        if line.is_rule and not line.risk and shape.iri in self._negated:
            return replace(
                line, risk=Risk.MAY_BREAK, affects="records that a SHACL rule wants not to meet it"
            )
        return line

    def _about(self, shape: Shape, line: FieldChange, side: _Side) -> Difference:
        name = side.name(shape)
        return Difference(
            element=min(shape.target_classes, default=shape.iri),
            section="" if self._is_flat else name,
            label="The record as a whole" if self._is_flat else "The shape",
            change=line.change,
            risk=line.risk,
            affects=line.affects,
        )


def _weights(field: Field | None) -> dict[str, object]:
    return {rule.usage.iri: (rule.usage.severity, rule.properties) for rule in (field.rules if field else ())}
