import re
from pathlib import Path

import pytest

from tests.helpers.schemas import element_set, main_iri, new_agency, profile, scheme, text
from tests.helpers.servers import PASSWORD, Client
from vocab.formats.schemas import write_schema
from vocab.model import Element, Obligation
from vocab.model.embedded_terms import borrow
from vocab.rdf.namespaces import DCTERMS

TABLE = "propertyID,propertyLabel,mandatory\ndct:title,Titre donné,true\n"


def publish(client, document):
    return client.post("api/schemas", data=write_schema(document))


def send_table(client, data=TABLE, **params):
    return client.post("api/schemas", params=params, files={"file": ("profile.csv", data)})


def test_search_gives_ranked_hits_with_full_iris(server):
    found = server.guest.get("api/search?q=AUDI%C3%89NCE&kind=element,class&limit=2").json()
    rest = server.guest.get("api/search?q=audience&kind=element&kind=class&offset=1&limit=500").json()

    first = found["hits"][0]
    assert (first["iri"], first["kind"], first["label"]) == (DCTERMS.audience, "element", "Audience")
    assert first["definition"].startswith("A class of")
    assert (found["total"], found["hits"][1]) == (len(rest["hits"]) + 1, rest["hits"][0])


def test_search_answers_in_the_language_asked_for(server, ann, agency):
    shelf = Element(iri=agency.iri + "terms/shelf", label=text("Shelf").with_text("Regal", "de"))
    publish(ann, element_set(agency, shelf))

    def label(*languages):
        params = {"q": "regal", "agency": agency.iri, "lang": languages}
        return server.guest.get("api/search", params=params).json()["hits"][0]["label"]

    assert [label(), label("fr", "de-CH"), label("fr")] == ["Shelf", "Regal", "Shelf"]


@pytest.mark.parametrize(
    "query",
    ["q=%00%ff%22*", "q=&limit=&kind=", "within=%00&agency=%ed%a0%80", "limit=0", "offset=" + "9" * 40],
)
def test_odd_searches_are_answered(server, query):
    assert server.guest.get("api/search?" + query).json().keys() >= {"total", "hits"}


@pytest.mark.parametrize(
    ("address", "status", "said"),
    [
        ("search?kind=thing", 400, 'no kind "thing"'),
        ("search?limit=-1", 400, "limit must be a whole number"),
        ("search?offset=%C2%B2", 400, "offset must be a whole number"),
        ("usages", 400, "element"),
        ("versions?schema=/schemas/none", 404, "Nothing is published"),
        ("document?iri=urn:none", 404, "urn:none"),
        ("forms?profile=%00", 404, "Nothing is published"),
        ("tokens", 401, "Sign in"),
    ],
)
def test_a_refusal_is_json_that_gives_the_cause(server, address, status, said):
    answer = server.guest.get("api/" + address, headers={"Accept": "text/html"})

    assert answer.status_code == status
    assert said in answer.json()["error"]


def test_each_publication_has_a_stable_address_beside_the_latest(server, ann, agency):
    first, again = (publish(ann, element_set(agency, "Shelf")) for _ in range(2))
    second = publish(ann, element_set(agency, "Desk"))

    assert [(each.status_code, each.json()["version"]) for each in (first, again, second)] == [
        (201, 1),
        (200, 1),
        (201, 2),
    ]
    assert server.guest.get(first.headers["Location"]).content == write_schema(element_set(agency, "Shelf"))
    assert server.guest.get(first.json()["url"]).content == write_schema(element_set(agency, "Desk"))
    versions = server.guest.get("api/versions", params={"schema": first.json()["url"]}).json()
    assert [each["version"] for each in versions] == [2, 1]
    assert server.guest.get("api/schemas", params={"agency": agency.iri}).json() == versions[:1]
    assert server.guest.get(versions[0]["entry"]).ok


def test_only_members_publish_and_only_members_manage_them(server, ann, bob, agency):
    member = {"agency": agency.iri, "name": bob.name}
    publish(ann, element_set(agency, "Shelf"))

    assert publish(server.guest, element_set(agency, "Desk")).status_code == 401
    assert publish(bob, element_set(agency, "Desk")).status_code == 403
    assert bob.put("api/members", params=member).status_code == 403
    assert ann.put("api/members", params=member).status_code == 204
    assert bob.get("api/members", params=member).json() == sorted([ann.name, bob.name])
    assert publish(bob, element_set(agency, "Desk")).status_code == 201
    assert ann.delete("api/members", params=member).status_code == 204
    assert publish(bob, element_set(agency, "Lamp")).status_code == 403
    assert ann.post("api/hand-over", params=member).status_code == 403
    assert server.admin.post("api/hand-over", params=member).status_code == 204
    assert bob.get("api/members", params=member).json() == [bob.name]


def test_a_token_works_until_its_owner_revokes_it(server, ann, bob):
    wrong = server.guest.post("api/tokens", json={"user": ann.name, "password": "not this"})
    made = server.guest.post("api/tokens", json={"user": ann.name, "password": PASSWORD, "name": "Nightly"})
    script, address = Client(server.url, made.json()["token"]), f"api/tokens/{made.json()['id']}"

    assert (wrong.status_code, made.status_code) == (401, 201)
    assert "as JSON" in server.guest.post("api/tokens", data={"user": ann.name}).json()["error"]
    assert not bob.delete(address).ok
    assert script.get("api/tokens").json()[0]["name"] == "Nightly"
    assert ann.delete(address).status_code == 204
    assert script.get("api/tokens").status_code == 401


@pytest.mark.parametrize(
    ("body", "status", "said"),
    [
        (b" \n", 400, "terms.ttl: it is empty"),
        (b"<urn:a> <urn:b> <urn:c> .\n<urn:a> <urn:b> .", 400, "terms.ttl, line 2"),
        (b"#" * 200_001, 413, "larger than the limit"),
    ],
    ids=["empty", "broken", "large"],
)
def test_an_unreadable_schema_is_refused_with_its_place(ann, body, status, said):
    answer = ann.post("api/schemas?name=terms.ttl", data=body)

    assert answer.status_code == status
    assert said in answer.json()["error"]


def test_a_table_is_published_under_the_title_and_agency_that_its_sender_gives(server, ann, bob, agency):
    other = new_agency()
    ours = send_table(ann, title="Maps", description="Old ones.", agency=agency.iri, agency_name="Map Room")
    theirs = send_table(bob, TABLE.encode("utf-16"), agency=other.iri, agency_name="Museum")

    assert (ours.status_code, ours.json()["notes"], theirs.status_code) == (201, [], 201)
    [hit] = server.guest.get("api/search", params={"q": "titre donne", "agency": agency.iri}).json()["hits"]
    assert (hit["label"], hit["definition"], hit["agency_name"]) == ("Maps", "Old ones.", "Map Room")
    assert hit["iri"].startswith(agency.iri)
    assert send_table(ann, title="Charts", agency=agency.iri).json()["version"] == 2
    assert send_table(bob, agency=agency.iri, agency_name="Mine now").status_code == 403
    assert send_table(bob, agency=new_agency().iri).status_code == 404
    assert "home page" in send_table(bob, agency="our site", agency_name="Us").json()["error"]


def test_a_table_that_names_no_agency_goes_to_its_senders_own(ann, bob, agency):
    def send(client, more="", **params):
        return client.post("api/schemas", params=params, files={"file": ("usual.csv", TABLE + more)}).json()

    assert send(ann)["version"] == 1
    assert "Give your agency" in send(bob)["error"]
    first = send(bob, agency=agency.iri, agency_name="Museum")
    second = send(bob, "dct:date,Date,true\n")
    third = send(bob, "dct:type,Type,true\n", agency=agency.iri.removesuffix("/"), agency_name="Museum")
    assert [each["version_url"] for each in (second, third)] == [first["url"] + "/2", first["url"] + "/3"]


@pytest.fixture(scope="module")
def coloured(ann):
    """A profile with a mandatory element, whose values come from a scheme."""
    agency = new_agency()
    colours = scheme(agency, "red", "green")
    usage = {"element": agency.iri + "hue", "label": text("Colour"), "obligation": Obligation.MANDATORY}
    document = profile(agency, usage | {"schemes": (main_iri(colours),)})
    document.apply(borrow(document, colours))
    return agency, publish(ann, document).json()["url"]


def test_usages_give_each_profiles_label_obligation_and_schemes(server, coloured):
    agency, _ = coloured

    [use] = server.guest.get("api/usages", params={"element": agency.iri + "hue"}).json()["usages"]

    assert (use["profile"]["label"], use["label"], use["obligation"]) == ("Books", "Colour", "mandatory")
    assert use["schemes"] == [{"iri": agency.iri + "codes/", "label": "codes"}]


def test_records_are_checked_in_the_profiles_own_words(server, coloured):
    agency, url = coloured

    def check(value, **params):
        data = f'<urn:x:1> <{agency.iri}hue> "{value}" .' if value else "# Nothing yet."
        return server.guest.post(
            "api/validate", params={"profile": url, "name": "r.ttl", **params}, data=data
        )

    [finding] = check("blue").json()["findings"]
    assert [finding[key] for key in ("file", "record", "label", "value")] == [
        "r.ttl",
        "urn:x:1",
        "Colour",
        "blue",
    ]
    assert [check(each).json()["verdict"] for each in ("red", "blue", "")] == [
        "valid",
        "invalid",
        "nothing-checked",
    ]
    page = check("<b>blue", format="html")
    assert "&lt;b&gt;blue" in page.text
    assert "sandbox" in page.headers["Content-Security-Policy"]


def test_a_form_and_its_choices_are_described(server, coloured):
    _, url = coloured

    [shape] = server.guest.get("api/forms", params={"profile": url}).json()["shapes"]
    [field] = shape["sections"][0]["fields"]
    choices = server.guest.get(
        "api/forms/choices", params={"profile": url, "usage": field["usage"], "q": "gr"}
    )

    assert (field["label"], [each["label"] for each in choices.json()]) == ("Colour", ["Green"])


def test_the_manual_has_every_route(server):
    paths = server.guest.get("api/openapi.json").json()["paths"]
    manual = (Path(__file__).parents[4] / "docs" / "registry.md").read_text(encoding="utf-8")

    routes = {f"{method.upper()} {path}" for path, methods in paths.items() for method in methods}
    assert set(re.findall(r"`([A-Z]+ /api/[^`?]+)", manual)) == routes
