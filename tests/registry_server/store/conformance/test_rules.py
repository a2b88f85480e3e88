"""The order in which a context's rules choose a profile: table 2 of the early ReM3 paper."""

import pytest

from registry_server.store.conformance.rules import Criterion, EntryTraits, Rule, Rules
from registry_server.store.entries.model import GraphType

STRONGEST_FIRST = [
    Rule(aspect=Criterion.GRAPH_TYPE, match="String", profile="strings"),
    Rule(aspect=Criterion.URL, match="https://videos.example/watch?v=*", profile="videos"),
    Rule(aspect=Criterion.RDF_TYPE, match="urn:ex:Map", profile="maps"),
    Rule(aspect=Criterion.MEDIA_TYPE, match="image/png", profile="drawings"),
    Rule(aspect=Criterion.MEDIA_TYPE, match="image", profile="pictures"),
    Rule(profile="anything"),
]
FITS_ALL = EntryTraits(
    graph_type=GraphType.STRING,
    resource="https://videos.example/watch?v=1",
    types=["urn:ex:Map"],
    media_type="Image/PNG; x=1",
)


@pytest.mark.parametrize("first", range(len(STRONGEST_FIRST)))
def test_the_strongest_rule_wins_wherever_it_stands(first):
    rules = Rules(rules=tuple(reversed(STRONGEST_FIRST[first:])))
    assert rules.rule_for(FITS_ALL) == STRONGEST_FIRST[first]


@pytest.mark.parametrize(
    ("entry", "profile"),
    [
        (EntryTraits(resource="https://videos.example/watchXv=1"), "anything"),
        (EntryTraits(media_type="image/jpeg"), "pictures"),
        (EntryTraits(media_type="text/image", types=["urn:ex:Book"]), "anything"),
        (EntryTraits(graph_type=GraphType.LIST), None),
    ],
)
def test_a_rule_that_does_not_fit_is_passed_over(entry, profile):
    rule = Rules(rules=tuple(STRONGEST_FIRST)).rule_for(entry)
    assert (rule and rule.profile) == profile
