import os
import secrets
import subprocess
import sys
import time
from dataclasses import replace
from types import SimpleNamespace

import pytest

from registry_server.store.access import Acl
from registry_server.store.conformance.rules import Policy, Rule, Rules, put_rules, rules_of
from registry_server.store.editing import creating
from registry_server.store.entries import reading
from registry_server.store.entries.model import Conformance, EntryType
from scart_desktop.registries import open_registry
from tests.helpers.browser import (
    PHONE,
    accessibility_faults,
    browser,
    fits_the_width,
    page,
    sign_in,
)
from tests.helpers.servers import Server
from vocab.derivation import Parent, derive, inherited_usages, tighten
from vocab.formats.schemas import write_schema
from vocab.model import Change, Element, Obligation, Profile, Scheme, Shape, Text, Usage, Value
from vocab.model.embedded_terms import borrow, excerpt
from vocab.model.minting import new_document
from vocab.rdf.graph import Graph
from vocab.rdf.namespaces import DCTERMS
from vocab.rdf.terms import Literal
from vocab.registry import RefusedError, SignInError

__all__ = ["browser", "page"]


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with Server(tmp_path_factory.mktemp("registry")) as started:
        yield started


def blank():
    return new_document(f"https://{secrets.token_hex(4)}.example/", Text.of("Library", "en"))


def described(kind, document, name, **fields):
    text = Text.of(name, "en")
    return kind(
        iri=f"{document.iri}/{kind.kind}", label=text, definition=text, agency=document.agency, **fields
    )


def books():
    document = blank()
    profile = described(Profile, document, "Books <b>")
    shape = Shape(iri=f"{document.iri}/book", profile=profile.iri, label=Text.of("Book"))
    document.put(profile, shape)
    for name in ("title", "language"):
        usage = Usage(iri=f"{shape.iri}/{name}", shape=shape.iri, element=DCTERMS[name], max_occurs=1)
        document.put(usage, Element(iri=DCTERMS[name], borrowed=True))
    return document


def stricter(document):
    language = next(each for each in document.own(Usage) if each.element == DCTERMS.language)
    document = document.copy()
    document.put(replace(language, obligation=Obligation.MANDATORY))
    return document


@pytest.fixture
def library(server):
    """Ann's private context on version 1 of her profile. Version 2 makes the language mandatory."""
    ann, document = server.add_user(), books()
    registry = open_registry(server.url, token=ann.token)
    first = registry.publish(document).version_url
    records = {"Emma": ["en"], "Kim <i>": [], "Beowulf": [], "Ulysses": ["en", "la"]}
    with server.store.write(ann.principal) as tx:
        context = creating.create_context(tx.elevated(), acl=Acl(admin=[ann.id])).id
        put_rules(tx, context, Rules(Policy.WARN, (Rule(profile=first),)))
        for title, languages in records.items():
            iri = f"urn:x:{title.split()[0]}"
            graph = Graph(
                [
                    (iri, DCTERMS.title, Literal(title)),
                    *((iri, DCTERMS.language, Literal(each)) for each in languages),
                ]
            )
            chosen = [first] if title == "Beowulf" else []
            creating.create(
                tx,
                context,
                id=title.split()[0],
                entry_type=EntryType.LINK,
                resource=iri,
                metadata=graph,
                profiles=chosen,
            )
    return SimpleNamespace(ann=ann, registry=registry, context=context, first=first, next=stricter(document))


def stored(server, library):
    with server.store.read(library.ann.principal) as tx:
        return [reading.get(tx, library.context, name) for name in ("Emma", "Kim", "Beowulf", "Ulysses")]


def wait_for_the_move(library):
    deadline = time.monotonic() + 60
    while (answer := library.ann.get("api/moves", params={"context": library.context}).json())["job"][
        "state"
    ] != "done":
        assert time.monotonic() < deadline, answer
        time.sleep(0.1)
    return answer


def test_before_publishing_the_author_sees_the_entries_that_she_may_read(server, library):
    impact = library.registry.impact(library.next)
    assert [(each.record, each.label) for each in impact.findings] == [
        ("urn:x:Kim", "Language"),
        ("urn:x:Beowulf", "Language"),
    ]
    assert (impact.checked, impact.already_invalid) == (4, 1)
    stranger = open_registry(server.url, token=server.add_user().token).impact(library.next)
    assert (stranger.checked, stranger.findings, stranger.already_invalid) == (0, [], 0)
    with pytest.raises(SignInError):
        open_registry(server.url).impact(library.next)
    assert server.guest.post("api/impact", data=write_schema(library.next)).status_code == 401


def test_entries_stay_until_their_owner_moves_them_and_no_metadata_changes(server, library):
    before = stored(server, library)
    second = library.registry.publish(library.next).version_url
    assert stored(server, library) == before
    comparison = server.guest.get("api/compare", params={"new": second}).json()
    assert (comparison["old"], comparison["breaking"]) == (library.first, True)
    assert library.ann.get("api/impact", params={"new": second}).json()["broken_records"] == [
        "urn:x:Kim",
        "urn:x:Beowulf",
    ]
    move, stranger = {"context": library.context, "new": second}, server.add_user()
    assert stranger.post("api/moves", json=move).status_code == 403
    assert stranger.get("api/moves", params={"context": library.context}).status_code == 403

    assert library.ann.post("api/moves", json=move).status_code == 202
    followed = wait_for_the_move(library)["followed"]
    assert [
        (each["version"], each["entries"], each["with_errors"], each["is_rule"]) for each in followed
    ] == [(2, 4, 3, True)]
    after = stored(server, library)
    assert [each.conformance for each in after] == [Conformance.VALID, *[Conformance.INVALID] * 3]
    assert [(each.packed_metadata, each.revision, each.modified) for each in after] == [
        (each.packed_metadata, each.revision, each.modified) for each in before
    ]
    assert "Nothing here follows" in library.ann.post("api/moves", json=move).json()["error"]


def test_a_rule_keeps_its_shape_when_the_new_version_names_it_otherwise(server, library):
    (shape,) = library.next.own(Shape)
    with server.store.write(library.ann.principal) as tx:
        put_rules(tx, library.context, Rules(rules=(Rule(profile=library.first, shape=shape.iri),)))
    renamed = replace(shape, iri=f"{shape.iri}-2")
    usages = [replace(each, shape=renamed.iri) for each in library.next.own(Usage)]
    library.next.apply(Change(put=(renamed, *usages), remove=(shape,)))
    move = {"context": library.context, "new": library.registry.publish(library.next).url}
    assert library.ann.post("api/moves", json=move).status_code == 202
    with server.store.read(library.ann.principal) as tx:
        assert [rule.shape for rule in rules_of(tx, library.context).rules] == [renamed.iri]


def test_a_removed_value_names_the_published_profiles_that_it_affects(server):
    registry, colours, profile = open_registry(server.url, token=server.add_user().token), blank(), books()
    scheme = described(Scheme, colours, "Colours")
    values = [
        Value(iri=f"{scheme.iri}/{name}", label=Text.of(name), schemes=(scheme.iri,))
        for name in ("red", "blue")
    ]
    colours.put(scheme, *values)
    registry.publish(colours)
    profile.apply(borrow(profile, excerpt(colours, [scheme.iri])))
    profile.put(replace(profile.own(Usage)[0], schemes=(scheme.iri,)))
    registry.publish(profile)
    colours.apply(Change(remove=(values[1],)))
    (change,) = server.guest.get("api/compare", params={"new": registry.publish(colours).url}).json()[
        "changes"
    ]
    assert (
        change["message"]
        == "Colours > blue: removed. Breaks records that use it. Affects the profile Books <b>."
    )
    assert [each.iri for each in registry.profiles_using(scheme.iri)] == [profile.own(Profile)[0].iri]


def test_a_derived_profile_is_published_unless_it_loosens(server, library):
    document = blank()
    document.apply(
        derive(document, Parent.within(library.registry.latest(library.next.iri)), Text.of("Ours", "en"))
    )
    assert library.registry.publish(document).created
    document.put(replace(tighten(inherited_usages(document, document.own(Shape)[0].iri)[0]), max_occurs=2))
    with pytest.raises(RefusedError) as refusal:
        library.registry.publish(document)
    assert [problem.rule for problem in refusal.value.problems] == ["loosened"]


def test_the_commands_try_a_registrys_entries_and_find_a_parents_next_version(server, library, tmp_path):
    def scart(*arguments):
        command, env = (
            [sys.executable, "-m", "scart_desktop", *arguments],
            os.environ | {"SCART_TOKEN": library.ann.token},
        )
        return subprocess.run(command, cwd=tmp_path, env=env, capture_output=True, text=True).stdout

    (tmp_path / "next.ttl").write_bytes(write_schema(library.next))
    impact = scart("diff", library.first, "next.ttl", "--registry", server.url)
    assert impact.endswith("2 of 4 records would break. 1 other has errors already.\n")
    scart("derive", library.first, "-o", "ours.ttl")
    library.registry.publish(library.next)
    assert "Language: optional, now mandatory" in scart("upgrade", "ours.ttl", "--registry", server.url)


def test_the_owner_reviews_and_moves_in_a_browser(server, library, page, tmp_path):
    (tmp_path / "next.ttl").write_bytes(write_schema(library.next))
    sign_in(page, server, library.ann.name)
    page.goto(f"{server.url}compare?old={library.first}")
    page.get_by_label("The file of your next version").set_input_files(tmp_path / "next.ttl")
    page.get_by_role("button", name="See what it would change").click()
    page.get_by_text("2 of 4 records would break.").wait_for()

    library.registry.publish(library.next)
    page.goto(f"{server.url}versions/{library.context}")
    assert accessibility_faults(page) == []
    page.get_by_role("link", name="Review the move to version 2").click()
    page.get_by_role("link", name="Kim <i>").wait_for()
    assert page.get_by_text("Optional, now mandatory").count() == 1
    assert accessibility_faults(page) == []
    page.set_viewport_size(PHONE)
    assert fits_the_width(page)
    page.get_by_role("button", name="Move the entries to version 2").click()
    page.get_by_text("Their metadata stays as it is.").wait_for()
    assert [each["version"] for each in wait_for_the_move(library)["followed"]] == [2]


@pytest.mark.parametrize(
    ("path", "status"),
    [
        ("compare", 200),
        ("compare?new=/schemas/none/1", 404),
        ("api/compare?new=%00", 404),
        ("api/compare", 400),
        ("versions/none", 404),
    ],
)
def test_odd_requests_get_plain_answers(server, path, status):
    assert server.admin.get(path).status_code == status
