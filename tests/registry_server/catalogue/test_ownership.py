from dataclasses import replace

import pytest

from registry_server.catalogue import agencies
from registry_server.catalogue.publishing import UnpublishableError
from registry_server.errors import AccessError, BadRequestError, NotFoundError
from registry_server.store.access import ADMIN, GUEST
from registry_server.store.accounts import users
from registry_server.store.editing import lists
from tests.helpers.schemas import element_set, new_agency, profile, scheme, text
from vocab.model import Element, ElementSet, Profile, Scheme, Usage, Value
from vocab.rdf.namespaces import DCTERMS

DCMI = "http://purl.org/dc/aboutdcmi#DCMI"


def test_only_members_publish_under_an_agency(catalogue, ann, new_user, agency):
    catalogue.publish(element_set(agency, "Shelf"), ann)
    bob = new_user()

    for outsider in (bob, GUEST):
        for document in (element_set(agency, "Shelf"), element_set(agency, "Room"), scheme(agency, "red")):
            with pytest.raises(AccessError):
                catalogue.publish(document, outsider)
    with catalogue.write(ann) as tx:
        agencies.add_member(tx, agency.iri, bob.name.upper())
    assert catalogue.publish(element_set(agency, "Room"), bob).version == 2

    with catalogue.write(bob) as tx:
        agencies.remove_member(tx, agency.iri, ann.name)
    with pytest.raises(AccessError, match=f"members of Test Library .* {ann.name} is not one"):
        catalogue.publish(element_set(agency, "Desk"), ann)


def test_no_user_founds_an_agency_of_the_starter_catalogue(catalogue, ann):
    with pytest.raises(AccessError, match="Dublin Core"):
        catalogue.publish(scheme(replace(new_agency(), iri=DCMI), "red"), ann)


def redefining(ours, theirs):
    return element_set(ours, Element(iri=theirs.iri + "terms/shelf", label=text("Mine")))


def redefining_withdrawn(ours, theirs):
    return element_set(ours, Element(iri=theirs.iri + "codes/gone", label=text("Mine")))


def redefining_a_starter(ours, theirs):
    return element_set(ours, Element(iri=DCTERMS.title, label=text("Mine")))


def coining_in_their_namespace(ours, theirs):
    return element_set(ours, Element(iri=theirs.iri + "terms/new", label=text("Mine")))


def claiming_their_namespace(ours, theirs):
    document = element_set(ours, "Mine")
    document.put(replace(document.own(ElementSet)[0], namespace=theirs.iri + "terms/"))
    return document


def adding_to_their_scheme(ours, theirs):
    document = scheme(ours, "blue")
    document.put(Scheme(iri=theirs.iri + "codes/", borrowed=True))
    document.put(replace(document.own(Value)[0], schemes=(ours.iri + "codes/", theirs.iri + "codes/")))
    return document


def speaking_in_their_name(ours, theirs):
    document = profile(ours, DCTERMS.title)
    document.put(replace(theirs, borrowed=True), replace(document.own(Profile)[0], agency=theirs.iri))
    return document


def taking_their_document(ours, theirs):
    document = element_set(ours, "Mine")
    document.iri = theirs.iri + "terms/document"
    return document


@pytest.mark.parametrize(
    "trespass",
    [
        redefining,
        redefining_withdrawn,
        redefining_a_starter,
        coining_in_their_namespace,
        claiming_their_namespace,
        adding_to_their_scheme,
        speaking_in_their_name,
        taking_their_document,
    ],
)
def test_no_one_speaks_for_another_agency(catalogue, ann, new_user, agency, trespass):
    for document in (element_set(agency, "Shelf"), scheme(agency, "red", "gone"), scheme(agency, "red")):
        catalogue.publish(document, ann)
    ours = new_agency("Intruders")

    for intruder in (new_user(), ADMIN):
        with pytest.raises((UnpublishableError, AccessError), match=r"Test Library|Dublin Core|agency"):
            catalogue.publish(trespass(ours, agency), intruder)

    assert catalogue.find(ours.iri) == []
    assert catalogue.find(agency.iri + "terms/shelf")[0].item.label.best() == "Shelf"


def test_naming_another_agency_does_not_rename_it(catalogue, ann, new_user, agency):
    catalogue.publish(element_set(agency, "Shelf"), ann)
    document = profile(new_agency(), DCTERMS.title)
    document.put(replace(agency, label=text("Renamed")))

    catalogue.publish(document, new_user())

    assert catalogue.find(agency.iri)[0].item.label.best() == "Test Library"


def test_a_value_slipped_in_before_its_scheme_was_published_is_not_one_of_it(
    catalogue, ann, new_user, agency
):
    catalogue.publish(adding_to_their_scheme(new_agency(), agency), new_user())
    catalogue.publish(scheme(agency, "red"), ann)

    assert list(catalogue.excerpt([agency.iri + "codes/"]).all(Value)) == [agency.iri + "codes/red"]
    assert [hit.label for hit in catalogue.search("", within=agency.iri + "codes/").hits] == ["Red"]


def test_an_administrator_indexes_a_schema_and_hands_it_over(catalogue, ann, agency):
    catalogue.publish(element_set(agency, "Shelf"), ADMIN)
    with catalogue.read(ADMIN) as tx:
        assert agencies.members(tx, agency.iri) == []
    with pytest.raises(AccessError), catalogue.write(ann) as tx:
        agencies.hand_over(tx, agency.iri, ann.name)

    with catalogue.write(ADMIN) as tx:
        agencies.hand_over(tx, agency.iri, ann.name)

    assert catalogue.publish(element_set(agency, "Room"), ann).version == 2
    with catalogue.read(ann) as tx:
        assert [each.iri for each in agencies.own(tx)] == [agency.iri]


def test_a_group_can_be_a_member(catalogue, ann, agency):
    catalogue.publish(profile(agency, DCTERMS.title), ADMIN)
    with catalogue.write(ADMIN) as tx:
        lists.add_child(tx, users.create_group(tx, f"team-{ann.id}"), users.named(tx, ann.name))
        agencies.add_member(tx, agency.iri, f"team-{ann.id}")
        ann = users.principal_for(tx, ann.id)

    catalogue.publish(profile(agency, DCTERMS.date), ann)

    assert catalogue.document(catalogue.schemas(agency.iri)[0]).own(Usage)[0].element == DCTERMS.date


@pytest.mark.parametrize(
    ("change", "name", "error"),
    [
        (agencies.add_member, "guest", BadRequestError),
        (agencies.add_member, "users", BadRequestError),
        (agencies.add_member, "nobody", NotFoundError),
        (agencies.remove_member, None, BadRequestError),
    ],
)
def test_an_agency_is_neither_opened_to_all_nor_left_without_members(
    catalogue, ann, agency, change, name, error
):
    catalogue.publish(scheme(agency, "red"), ann)

    with pytest.raises(error), catalogue.write(ann) as tx:
        change(tx, agency.iri, name or ann.name)
