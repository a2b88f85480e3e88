"""A dataset's form without scripts, where the profile has no shape for a contact."""

import pytest

from tests.helpers.standards import PREFIXES, STAND_INS
from tests.helpers.visitors import Portfolio


@pytest.fixture(scope="module")
def profile(site):
    files = [("file", (name, STAND_INS[name])) for name in ("shapes.ttl", "range.ttl")]
    return site.admin.post("api/schemas", files=files).json()["url"]


@pytest.fixture
def portal(owner, profile):
    return Portfolio(owner, profile)


def begin(portal):
    return portal.open().follow("New Dataset").fill({"Title": "Trees", "Description": "All of them."})


def test_a_contact_is_a_name_and_an_address_which_is_read_as_it_was_typed(portal):
    page = (
        begin(portal)
        .press("+ Describe Contact point")
        .fill({"Name": "Desk", "E-mail address": "d@example.org"})
    )
    id = page.press("Save").selected
    assert portal.entry(id).conformance == "valid"
    assert "mailto:d@example.org" in [value for _, _, value in portal.metadata(id)]
    page = portal.edit(id).press("Desk")
    assert page.value("E-mail address") == "d@example.org"
    assert "Nothing was changed" in page.press("Save").text


def test_a_distribution_takes_an_upload_even_where_errors_are_refused(portal, other):
    portal.enforce()
    page = begin(portal).press("+ Describe Distribution")
    assert "Choose the file" in page.press("Upload").response.text
    assert other.post(page.url, action="upload:x").status in (403, 404)
    page = page.fill({"Or upload": [("trees.csv", b"oak\n", "text/csv")]}).press("Upload")
    assert portal.owner.client.get(page.value("Access URL")).content == b"oak\n"
    assert (page.value("Byte size"), page.value("Description")) == ("4", "All of them.")
    saved = page.press("Save")
    assert saved.listed == ["Trees", "trees.csv"]
    assert portal.entry(saved.selected).conformance == "valid"


def test_a_long_form_offers_a_field_that_is_one_of_several_needed_and_does_not_begin_by_scolding(site, owner):
    fields = ", ".join(f"[ sh:path :p{number} ]" for number in range(16))
    shapes = f"""{PREFIXES} <https://either.example/shape> a sh:NodeShape ; sh:targetClass :Thing ;
        sh:or ( [ sh:path :p1 ; sh:minCount 1 ] [ sh:path :p2 ; sh:minCount 2 ] ) ;
        sh:property {fields}, [ sh:path dct:title ], [ sh:path dct:description ],
        [ sh:path [ sh:alternativePath ( dct:title dct:description ) ] ; sh:minCount 1 ] ."""
    url = site.admin.post("api/schemas", params={"name": "either.ttl"}, data=shapes).json()["url"]
    page = Portfolio(owner, url).open("/new")
    assert page.value("Title") == ""
    assert page.root.xpath("//*[@id='general-findings']//p") == []
