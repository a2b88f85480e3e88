from dataclasses import replace

import pytest

from registry_server.catalogue import Catalogue, agencies, drafts, lifecycle
from registry_server.catalogue.uploads import as_named
from registry_server.catalogue.versions import Status
from registry_server.errors import (
    AccessError,
    BadRequestError,
    ConflictError,
    NonconformingError,
    NotFoundError,
    StaleError,
)
from registry_server.store.access import ADMIN, GUEST
from registry_server.store.conformance.rules import Policy, Rule, Rules, put_rules
from registry_server.store.editing import creating
from registry_server.store.entries.model import EntryType
from tests.helpers.contexts import graph, word
from tests.helpers.schemas import element_set, main_iri, new_agency, profile, text
from tests.helpers.servers import open_registry
from vocab.formats.schemas import LoadedSchema
from vocab.model import Element
from vocab.rdf.namespaces import DCTERMS
from vocab.registry import UploadMetadata


def created(catalogue, principal):
    with catalogue.write(principal) as tx:
        agencies.create(tx, agency := new_agency(word()))
    return agency


def test_an_agency_that_is_created_directly_belongs_to_its_founder(catalogue, ann, new_user):
    agency, bob = created(catalogue, ann), new_user()
    assert [hit.iri for hit in catalogue.search(agency.label.best()).hits] == [agency.iri]
    with pytest.raises(AccessError):
        catalogue.publish(element_set(agency, "Shelf"), bob)
    for taken in (agency.iri.rstrip("/"), DCTERMS.creator):
        with pytest.raises(ConflictError), catalogue.write(bob) as tx:
            agencies.create(tx, agencies.described(taken, "Another"))
    assert catalogue.publish(element_set(agency, "Shelf"), ann).created


def test_a_draft_is_for_members_until_one_publishes_it(catalogue, ann, agency, new_user):
    label, bob = word(), new_user()
    first = drafts.save(catalogue, element_set(agency, "Desk"), ann)
    draft = drafts.save(catalogue, document := element_set(agency, label), ann)
    assert (draft.id, catalogue.search(label).total, catalogue.latest(document.iri)) == (first.id, 0, None)
    for stranger in (bob, GUEST):
        with pytest.raises(NotFoundError):
            drafts.read(catalogue, draft.id, stranger)
    with pytest.raises(AccessError):
        drafts.save(catalogue, document, bob)
    with catalogue.write(ann) as tx:
        agencies.add_member(tx, agency.iri, bob.name)
    with pytest.raises(StaleError):
        drafts.publish(catalogue, draft.id, bob, first.digest)
    assert drafts.publish(catalogue, draft.id, bob, draft.digest).version == 1
    with catalogue.read(ann) as tx:
        assert (drafts.listed(tx), catalogue.search(label).total) == ([], 1)


def test_a_deprecated_schema_is_found_and_names_its_successor(catalogue, ann, agency, new_user):
    title = word()
    old, new = (
        catalogue.publish(profile(agency, DCTERMS.creator, title=t), ann).url for t in (title, word())
    )
    with pytest.raises(AccessError):
        lifecycle.set_status(catalogue, new_user(), old, Status.DEPRECATED)
    version = lifecycle.set_status(
        catalogue, ann, old, Status.DEPRECATED, successor=new, reason="Too narrow."
    )
    assert (catalogue.url(version.successor), version.reason, catalogue.search(title).total) == (
        new,
        "Too narrow.",
        1,
    )
    with pytest.raises(BadRequestError, match="own successor"):
        lifecycle.set_status(catalogue, ann, new, Status.DEPRECATED, successor=old)


def test_a_withdrawn_schema_is_not_found_until_it_is_reinstated(catalogue, ann, agency):
    kept, dropped = word(), word()
    catalogue.publish(element_set(agency, kept, dropped), ann)
    url = catalogue.publish(document := element_set(agency, kept), ann).url
    lifecycle.set_status(catalogue, ann, url, Status.WITHDRAWN)
    assert (catalogue.search(kept).total, catalogue.schemas(agency.iri)) == (0, [])
    assert catalogue.require(url) == catalogue.require(main_iri(document))
    with pytest.raises(ConflictError, match="Reinstate"):
        catalogue.publish(document, ann)
    lifecycle.set_status(catalogue, ann, url, Status.PUBLISHED)
    assert [catalogue.search(label).total for label in (kept, dropped)] == [1, 0]


def test_a_schema_moves_with_its_translation_and_its_old_file_still_continues_it(
    catalogue, ann, agency, new_user
):
    label, bob = word(), new_user()
    url = catalogue.publish(document := element_set(agency, label), ann).url
    translation = element_set(agency, label)
    translation.iri += "-sv"
    translation.put(*(replace(each, label=text("Hylla", "sv")) for each in document.own(Element)))
    catalogue.publish(translation, ann)
    other = created(catalogue, bob)
    for one_sided in (ann, bob):
        with pytest.raises(AccessError):
            lifecycle.move(catalogue, one_sided, url, other.iri)
    assert [each.number for each in lifecycle.move(catalogue, ADMIN, url, other.iri)] == [2, 2]
    assert [hit.label for hit in catalogue.search(label, agency=other.iri, languages=["sv"]).hits] == [
        "Hylla"
    ]
    named = as_named(
        catalogue, LoadedSchema(element_set(agency, label, "Desk"), []), UploadMetadata(), bob
    ).document
    with pytest.raises(AccessError):
        catalogue.publish(named, ann)
    assert catalogue.publish(named, bob).version_url == url + "/3"
    assert catalogue.publish(element_set(agency, "Lamp", name="others"), ann).created


def test_entries_keep_working_through_each_change_and_a_reindex_keeps_the_changes(tmp_path, agency):
    with open_registry(tmp_path) as store:
        catalogue = Catalogue.of(store)
        url = catalogue.publish(profile(agency, {"element": DCTERMS.creator, "max_occurs": 1}), ADMIN).url
        other, idle = created(catalogue, ADMIN), created(catalogue, ADMIN)
        with store.write() as tx:
            context = creating.create_context(tx).id
            put_rules(tx, context, Rules(Policy.ENFORCE, (Rule(profile=url),)))

        def add(creators):
            link = {
                "entry_type": EntryType.LINK,
                "resource": "urn:ex:a",
                "metadata": graph(f"ex:a dcterms:creator {creators} ."),
            }
            return store.perform(ADMIN, lambda tx: creating.create(tx, context, **link))

        lifecycle.set_status(catalogue, ADMIN, url, Status.WITHDRAWN)
        lifecycle.move(catalogue, ADMIN, url, other.iri)
        assert add('"Ann"').conformance == "valid"
        with pytest.raises(NonconformingError):
            add('"Ann", "Bob"')
        iris = agency.iri, other.iri, idle.iri, agency.iri + "books/profile"
        before = catalogue.find(*iris)
        catalogue.reindex()
        assert catalogue.find(*iris) == before
        assert {term.item.iri: term.agency for term in before if not term.withdrawn_in} == {
            iri: iri for iri in iris[:3]
        }
