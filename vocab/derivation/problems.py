"""Reports where a derived profile allows what its parent does not."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from vocab.derivation.inheritance import Inheritance, is_circular
from vocab.derivation.narrowing import with_known_subclasses
from vocab.derivation.overrides import shortfalls
from vocab.derivation.strictness import ResolvedUsage, SchemaIndex
from vocab.findings import Finding
from vocab.model import Document, Item, Profile, Severity, Shape
from vocab.model.mapping import FIELDS
from vocab.wording import listing


def derivation_problems(document: Document, languages: Sequence[str] = ()) -> list[Finding]:
    """Errors for loosened rules and cycles; warnings where it cannot be decided which rule is tighter."""
    schema = SchemaIndex(with_known_subclasses(document), languages)
    return [
        finding for profile in document.own(Profile) if profile.parent for finding in _of(profile, schema)
    ]


def _of(profile: Profile, schema: SchemaIndex) -> Iterator[Finding]:
    name, parent = schema.label(profile), schema.label(profile.parent or "")
    if is_circular(schema.document, profile):
        through = "" if profile.parent == profile.iri else f", through {parent}"
        yield _finding(profile, "parent", "cycle", f"{name} builds on itself{through}.", schema)
    elif inheritance := Inheritance.of(schema.document, profile):
        yield from _of_first_shape(inheritance, schema)
        for theirs, ours in inheritance.shapes():
            yield from _of_shape(ours, theirs, parent, schema)
            yield from _of_usages(ours, theirs, inheritance, schema)
    else:
        message = f"{name} builds on {profile.parent}, but holds no copy of it, so it inherits nothing."
        yield _finding(profile, "parent", "parent-missing", message, schema, Severity.WARNING)


def _of_first_shape(inheritance: Inheritance, schema: SchemaIndex) -> Iterator[Finding]:
    theirs = schema.document.shapes_of(inheritance.parent.iri)
    ours = schema.document.shapes_of(inheritance.profile.iri)
    if not theirs or not ours or any(shape.target_classes for shape in theirs):
        return
    rule = f"in {schema.label(inheritance.parent)}, {schema.label(theirs[0])} applies to every record"
    if targeted := next((shape for shape in ours if shape.target_classes), None):
        message = f"Only things of a target class are checked here, but {rule}."
        yield _finding(targeted, "target_classes", "undecided", message, schema, Severity.WARNING)
    elif ours[0].extends != theirs[0].iri:
        message = f"{schema.label(ours[0])} comes first and so applies to every record here, but {rule}."
        yield _finding(ours[0], "order", "loosened", message, schema)


def _of_shape(ours: Shape, theirs: Shape, parent: str, schema: SchemaIndex) -> Iterator[Finding]:
    name = schema.label(ours)
    if theirs.closed and not ours.closed:
        yield _finding(ours, "closed", "loosened", f"{name} is open here, but closed in {parent}.", schema)
    if lost := set(theirs.target_classes) - schema.with_subclasses(ours.target_classes):
        classes = listing(sorted(map(schema.label, lost)))
        message = f"{name} does not apply to the class {classes} here, but does in {parent}."
        yield _finding(ours, "target_classes", "loosened", message, schema)


def _of_usages(
    ours: Shape, theirs: Shape, inheritance: Inheritance, schema: SchemaIndex
) -> Iterator[Finding]:
    parent, pairs = schema.label(inheritance.parent), inheritance.usages(ours)
    for inherited, own in pairs:
        for gap in shortfalls(own, inherited, schema) if own else ():
            usage = own or inherited
            both = f"{schema.label(usage)} is {gap.ours} here, but {gap.theirs} in {parent}."
            if gap.is_looser:
                message = f"{both} An inherited rule can be tightened, not loosened."
                yield _finding(usage, gap.field, "loosened", message, schema)
            else:
                message = f"{both} It cannot be decided which is tighter, so both apply."
                yield _finding(usage, gap.field, "undecided", message, schema, Severity.WARNING)
    if theirs.closed:
        allowed = {iri for inherited, _ in pairs for iri in ResolvedUsage(inherited, schema).properties}
        for usage in schema.document.usages_of(ours.iri):
            if usage.element and not ResolvedUsage(usage, schema).properties <= allowed:
                message = (
                    f"{schema.label(usage)} is allowed here, but in {parent}, {schema.label(theirs)} is "
                    "closed to elements that it does not list."
                )
                yield _finding(usage, "element", "loosened", message, schema)


def _finding(
    item: Item, field: str, rule: str, message: str, schema: SchemaIndex, severity: Severity = Severity.ERROR
) -> Finding:
    return Finding(
        record=item.iri,
        record_label=schema.label(item),
        node=item.iri,
        property=next(each.predicate for each in FIELDS[type(item)] if each.name == field),
        label=field.replace("_", " ").capitalize(),
        severity=severity,
        rule=rule,
        message=message,
    )
