"""Edits to a field whose rules are in several usages, each with its own severity and message."""

from __future__ import annotations

from dataclasses import replace

from vocab.editing.create import IriMinter
from vocab.editing.fields import set_fields, set_occurrence
from vocab.model import Change, Document, Severity, Usage
from vocab.model.field_rules import FieldRules


def new_further_rule(document: Document, usage: Usage) -> Change:
    """An empty rule on the same values, which gives warnings. It is the first item put."""
    set_fields(usage)
    rule = Usage(
        iri=IriMinter(document).mint(usage.shape or "", f"{document.label(usage)} rule", "rule"),
        shape=usage.shape,
        element=usage.element,
        alternatives=usage.alternatives,
        accepts_refinements=usage.accepts_refinements,
        group=usage.group,
        order=usage.order,
        severity=Severity.WARNING,
        is_further_rule=True,
    )
    return Change(put=(rule,))


def set_field_occurrence(field: FieldRules, text: str) -> Change:
    """The maximum goes to the rules that state one, so that it keeps their severity and message."""
    main = next(iter(set_occurrence(field.main, text).put), field.main)
    assert isinstance(main, Usage)
    limiting = [each for each in field.rules[1:] if each.max_occurs is not None]
    edited = [replace(each, max_occurs=main.max_occurs) for each in limiting]
    if limiting and field.main.max_occurs is None:
        main = replace(main, max_occurs=None)
    return Change(put=tuple(each for each in (main, *edited) if each not in field.rules))
