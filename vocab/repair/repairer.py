"""A profile made ready to repair records."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from functools import cached_property

from vocab.findings import Finding
from vocab.model import Document, Usage
from vocab.rdf.namespaces import SH
from vocab.records.tables.headings import HeadingMatcher
from vocab.records.tables.shapes import distinct, profile_shapes
from vocab.repair.fields import FieldRepairer
from vocab.repair.spellings import caseless
from vocab.text import closest
from vocab.validation.validator import Validator


class Repairer:
    """Build it once. It remembers what it has worked out about each value."""

    def __init__(
        self, document: Document, profile: str | None = None, validator: Validator | None = None
    ) -> None:
        self.validator = validator or Validator(document, [profile] if profile else None)
        self.profile = profile
        self.document, self.shapes = profile_shapes(self.validator.document, profile)
        pairs = {
            field.usage: (shape, field) for shape in distinct(self.shapes.values()) for field in shape.fields
        }
        labels = Counter(caseless(field.label) for _, field in pairs.values())
        #: By the IRI of their usage.
        self.fields = {
            usage: FieldRepairer(
                self.validator,
                shape,
                field,
                field.label if labels[caseless(field.label)] == 1 else f"{shape.label} > {field.label}",
            )
            for usage, (shape, field) in pairs.items()
        }
        self._headings = HeadingMatcher(self.document, self.shapes)

    def named(self, name: str) -> dict[str, str]:
        """The usages that a recipe means by a name, each with the language that it names, if any."""
        if own := [usage for usage, each in self.fields.items() if caseless(each.name) == caseless(name)]:
            return dict.fromkeys(own, "")
        targets = [self._headings.resolve(name, shape) for shape in distinct(self.shapes.values())]
        return {each.field.usage: each.language for each in targets if each and not each.is_near}

    def nearest_name(self, name: str, others: Iterable[str] = ()) -> str | None:
        return closest(name, (*others, *(field.name for field in self.fields.values())), 0.7, caseless)

    @cached_property
    def relates_values(self) -> bool:
        """Whether a value that is right by itself can be wrong beside another."""
        return any(predicate in SH for _, predicate, _ in self.document.extra) or any(
            each.least > 1 or each.is_qualified or each.unique_languages or each.required_values[1:]
            for each in self.document.all(Usage).values()
        )


def added_findings(before: Sequence[Finding], after: Sequence[Finding]) -> list[Finding]:
    """The findings on a rule that a thing breaks more often than it did."""

    def key(finding: Finding) -> tuple[object, ...]:
        return finding.node, finding.property, finding.source_shape, finding.rule

    more = Counter(map(key, after)) - Counter(map(key, before))
    return [each for each in after if key(each) in more]
