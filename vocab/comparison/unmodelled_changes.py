"""Compares the unmodelled SHACL of a shape or field. A new rule may break records; a removed one cannot."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from vocab.comparison.differences import Risk
from vocab.comparison.fields import FieldChange
from vocab.comparison.unmodelled_shacl import MODIFIERS, Choice, UnmodelledShacl
from vocab.derivation.strictness import SchemaIndex
from vocab.rdf.namespaces import SH, compact
from vocab.rdf.xsd import describe_datatype
from vocab.shacl.constraint_text import describe_kept
from vocab.wording import listing, printable, quoted

UNJUDGED = "records; the rule is SHACL that cannot be compared, so try it on records"


@dataclass(frozen=True, slots=True)
class ConstraintOwners:
    """Some shapes or usages of one document, each with what else decides the effect of its SHACL."""

    schema: SchemaIndex
    unmodelled: UnmodelledShacl
    weights: Mapping[str, object]

    def constraints(self) -> set[tuple[str, str, object]]:
        return {
            (*each, weight)
            for iri, weight in self.weights.items()
            for each in self.unmodelled.other_than_choices(iri)
        }

    def choices(self) -> set[tuple[Choice, object]]:
        """Without those that a narrower one makes idle."""
        found = {
            (choice, weight)
            for iri, weight in self.weights.items()
            for choice in self.unmodelled.choices(iri)
        }
        return {(a, weight) for a, weight in found if not any(b < a and same == weight for b, same in found)}

    def describe_choices(self) -> str:
        def words(choice: Choice) -> str:
            datatypes = sorted(
                printable(describe_datatype(iri)) for kind, iri in choice if kind == SH.datatype
            )
            classes = sorted(self.schema.label(iri) for kind, iri in choice if kind != SH.datatype)
            return listing(
                [*datatypes, *([f"of the class {listing(classes, 'or')}"] if classes else [])], "or"
            )

        return " and ".join(sorted({words(choice) for choice, _ in self.choices()})) or "of any type"

    def has_idle_rule(self) -> bool:
        return any(self.schema.document.extra.objects(iri, SH.shape) for iri in self.weights)

    def sentences(self) -> set[str]:
        return {each for iri in self.weights for each in describe_kept(self.schema.document, iri)}


def unmodelled_changes(
    old: ConstraintOwners, new: ConstraintOwners, is_closed: bool
) -> Iterator[FieldChange]:
    if (before := old.choices()) != (after := new.choices()):
        follows = all(any(a <= b and weight == same for a, same in before) for b, weight in after)
        was, now = old.describe_choices(), new.describe_choices()
        if was != now:
            if new.has_idle_rule() and not old.has_idle_rule():
                now += ", since its rule is written with sh:shape, which no validator applies"
            yield FieldChange(
                f"{was}, now {now}",
                Risk.unless(follows or (None if before else False)),
                "records that give another type of value",
            )
        elif not follows:
            yield FieldChange(f"still {now}, but checked in another way", Risk.MAY_BREAK, UNJUDGED)
    if (had := old.constraints()) != (has := new.constraints()):
        gained, lost = ({predicate for predicate, _, _ in these} for these in (has - had, had - has))
        # Without its sh:property, a closed shape no longer allows that element.
        is_safe = not gained and lost.isdisjoint(MODIFIERS) and not (is_closed and SH.property in lost)
        yield FieldChange(
            _in_words(old, new) or _in_terms(gained, lost), Risk.unless(is_safe or None), UNJUDGED
        )


def _in_words(old: ConstraintOwners, new: ConstraintOwners) -> str:
    said, says = old.sentences(), new.sentences()
    changes = (("no longer has the rule", said - says), ("now has the rule", says - said))
    return "; ".join(f"{verb} {quoted(each, 400)}" for verb, these in changes for each in sorted(these))


def _in_terms(gained: set[str], lost: set[str]) -> str:
    changes = (("added", gained - lost), ("changed", gained & lost), ("removed", lost - gained))
    return "SHACL rule " + "; ".join(
        f"{listing(sorted(map(compact, these)))} {verb}" for verb, these in changes if these
    )
