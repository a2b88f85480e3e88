import hashlib
import json

import pytest

from registry_server.catalogue import lifecycle
from registry_server.catalogue.starter.profiles import PROFILES, in_full, outline
from registry_server.catalogue.versions import Status
from registry_server.commands.harvesting import prepare_context
from registry_server.errors import AccessError, BadRequestError
from registry_server.store.access import ADMIN
from registry_server.store.conformance.rules import Rule, Rules, put_rules, rules_of
from registry_server.store.editing import creating
from tests.helpers.schemas import text
from tests.helpers.servers import open_registry
from vocab import derivation
from vocab.checking import check_document
from vocab.model import Document, Element, Severity, Usage
from vocab.validation.batch import validate_files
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

    assert hashlib.sha256(json.dumps(rules).encode()).hexdigest()[:12] == "ab0a35ce3519"


def test_a_profile_has_an_address_and_cannot_be_changed(catalogue):
    version = catalogue.require("/schemas/scart-thesis/1")

    assert catalogue.require(f"{version.document_iri}/profile") == version
    assert catalogue.resolve("/schemas/scart-thesis/2") is None
    with pytest.raises(BadRequestError, match="Derive your own"):
        lifecycle.set_status(catalogue, ADMIN, version.path, Status.WITHDRAWN)
    with pytest.raises(AccessError):
        catalogue.publish(catalogue.document(version), ADMIN)


@pytest.mark.parametrize("by", ["request", "command"])
def test_a_rule_may_name_one_before_the_catalogue_has_been_used(tmp_path, by):
    rules = Rules(rules=(Rule(profile="/schemas/scart-thesis"),))
    with open_registry(tmp_path) as store:
        if by == "command":
            prepare_context(store, "theses", rules.rules[0].profile, False)
        else:
            store.perform(ADMIN, lambda tx: put_rules(tx, creating.create_context(tx, id="theses").id, rules))
        with store.read() as tx:
            assert rules_of(tx, "theses").rules[0].profile.endswith("/schemas/scart-thesis/1")


def test_a_profile_that_builds_on_one_is_published(catalogue, ann, agency):
    parent = catalogue.document(catalogue.require("/schemas/scart-learning-resource"))
    document = Document(agency.iri + "ours", agency.iri, [agency])
    document.apply(derivation.derive(document, derivation.Parent.within(parent, None, None), text("Ours")))

    assert catalogue.publish(document, ann).created


def test_a_thesis_in_a_table_is_checked(tmp_path):
    (tmp_path / "theses.csv").write_text(
        "Title,Author > Name,Author > ORCID iD,Language,Level,Awarding institution,Date of award\n"
        "Rocks,Ann Lee,0000-0002-1825-0097,English,Doctoral,Wend University,2020\n"
        "Sand,Bo Ek,0000-0002-1825-0098,svenska,Master,Wend University,2021-06-04\n"
    )

    report = validate_files(in_full("urn:scart:starter:thesis"), [tmp_path / "theses.csv"])

    assert [each.message for each in report.findings if each.severity is Severity.ERROR] == [
        'Author > ORCID iD: "0000-0002-1825-0098" is not an ORCID iD: the check digit should be 7.'
    ]
