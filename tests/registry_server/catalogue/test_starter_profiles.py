import hashlib
import json

import pytest

from registry_server.catalogue.starter.profiles import PROFILES, in_full, outline
from vocab.checking import check_document
from vocab.model import Element, Usage
from vocab.validation.validator import Validator


@pytest.mark.parametrize("iri", PROFILES)
def test_a_profile_has_no_problem_and_leaves_nothing_unchecked(iri):
    document = in_full(iri)

    assert (check_document(document), Validator(document).notes) == ([], [])
    assert all(document.get(Element, usage.element).label for usage in document.own(Usage))


def test_the_released_profiles_have_not_changed():
    """Entries are pinned to them. A profile with other rules needs a file of its own."""
    usages = [usage for iri in PROFILES for usage in outline(iri).own(Usage)]
    rules = [
        (
            each.iri,
            each.element,
            each.least,
            each.max_occurs,
            each.node_kind,
            each.datatypes,
            each.schemes,
            each.value_shapes,
            each.allowed_values,
        )
        for each in usages
    ]

    assert hashlib.sha256(json.dumps(rules).encode()).hexdigest()[:12] == "546ce35a70f2"
