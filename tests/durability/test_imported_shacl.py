"""Release 0.1 imported `maps.shacl.ttl` as three shapes for one class. A profile was built on that."""

from pathlib import Path

from tests.helpers.profiles import said
from vocab.comparison import compare
from vocab.comparison.upgrades import plan_upgrade
from vocab.derivation import Parent, derivation_problems
from vocab.formats.schemas import load_schema, write_schema
from vocab.model import Profile, Shape

STORED = Path(__file__).parent / "stored" / "0.1"
MAP = '<urn:x:m> a <https://wend.example/Map> ; dcterms:creator "Anon" .'


def opened(name):
    return load_schema(STORED / name).document


def test_the_earlier_import_opens_unchanged_and_a_new_one_differs_in_nothing():
    earlier = opened("maps-imported.ttl")
    assert write_schema(earlier) == (STORED / "maps-imported.ttl").read_bytes()
    assert compare(earlier, opened("maps.shacl.ttl")).changes == ()


def test_a_profile_built_on_the_earlier_import_moves_to_the_new_one_with_its_own_rules():
    document = opened("maps-derived.ttl")
    before = said(document, MAP)
    assert 'error: Title is mandatory, and missing. The profile says: "Name the map"' in before
    document.apply(
        plan_upgrade(document, document.own(Profile)[0], Parent.within(opened("maps.shacl.ttl"))).change
    )
    assert (len(document.own(Shape)), derivation_problems(document)) == (1, [])
    assert [each.split()[:2] for each in said(document, MAP)] == [
        ["error:", "Creator:"],
        ["error:", "Issued"],
        ["error:", "Title"],
    ]
