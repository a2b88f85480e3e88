from dataclasses import fields

import pytest

from vocab.derivation.strictness import FACETS, ResolvedUsage, SchemaIndex
from vocab.formats.dctap.columns import column_of
from vocab.model import Document, Item, Usage
from vocab.model.constraints import BY_ASPECT, BY_FIELD, CONSTRAINTS, ValueType
from vocab.model.mapping import STORAGE

# These say what a usage is about, where it stands, and how grave a breach is.
NOT_CONSTRAINTS = {"shape", "element", "alternatives", "accepts_refinements", "comment"}
NOT_CONSTRAINTS |= {
    "severity",
    "message",
    "is_further_rule",
    "order",
    "group",
    "tightens",
    *(each.name for each in fields(Item)),
}


def test_every_field_of_a_usage_has_one_row():
    expected = {each.name for each in fields(Usage)} - NOT_CONSTRAINTS
    assert sorted(each.field for each in CONSTRAINTS) == sorted(expected)


def test_every_type_of_value_can_be_stored():
    assert set(STORAGE) == set(ValueType)


def test_what_compiles_to_shacl_is_named_in_findings_and_compared():
    assert [each.field for each in CONSTRAINTS if each.shacl and not (each.rule and each.aspect)] == []
    assert len(FACETS) == len(BY_ASPECT)


def test_every_heading_leads_to_its_own_column():
    for each in CONSTRAINTS:
        for heading in f"{each.column} {each.other_headings}".split():
            assert column_of(heading) == (each.column, "")


@pytest.mark.parametrize(
    ("field", "strict", "loose"),
    [
        ("max_occurs", 1, 2),
        ("min_length", 0, None),
        ("min_length", 3, 2),
        ("max_length", 0, 5),
        ("allowed_values", ("x:a",), ("x:a", "x:b")),
        ("required_values", ("x:a", "x:b"), ("x:a",)),
        ("pattern", "a+", None),
    ],
)
def test_the_order_of_strictness(field, strict, loose):
    schema = SchemaIndex(Document("x:document"))
    a, b = (ResolvedUsage(Usage(iri="x:u", **{field: each}), schema) for each in (strict, loose))
    (facet,) = (each for each in FACETS if field in each.fields)
    assert BY_FIELD[field].stricter
    assert (facet.follows(a, b), facet.follows(b, a)) == (True, False)
