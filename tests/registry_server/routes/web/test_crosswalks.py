import pytest
from typer.testing import CliRunner

from registry_server.catalogue.demo import MUSEUM_OBJECTS
from scart_desktop.commands.application import app
from tests.helpers.reading import Reader, term
from tests.helpers.schemas import new_agency
from tests.helpers.visitors import Visitor

SHELF = "<shelf><book><name>Emma</name></book><book><year>1815</year></book></shelf>"
CROSSWALK = "source,propertyID\nbook,record\nname,dcterms:title\nyear,dcterms:issued\n"


@pytest.fixture
def profile(server, ann):
    named = {"name": "books.csv", "title": "Books", "agency_name": "Shelf", "agency": new_agency().iri}
    answer = ann.post("api/schemas", params=named, data="propertyID,mandatory\ndcterms:title,true\n")
    return answer.json()["url"]


def test_a_published_crosswalk_is_listed_used_and_withdrawn(server, ann, profile):
    asked = {"profile": profile, "name": "shelf.csv"}
    url = ann.post("api/crosswalks", params=asked, data=CROSSWALK).json()["url"]
    assert server.guest.get(url).text == CROSSWALK
    report = server.guest.post(
        "api/validate", params={"profile": profile, "crosswalk": "shelf.csv"}, data=SHELF
    )
    assert [each["place"] for each in report.json()["findings"]] == ["name"]

    guest = Visitor(server, Reader(server))
    page = guest.open("check", profile=profile).follow("Books")
    assert "Publish the crosswalk" not in page.text
    checked = page.follow("Check records with it").fill({"Or paste records": SHELF}).press("Check")
    assert "is mandatory, and missing. (name)" in checked.text

    owner = Visitor(server, Reader(server, ann.name))
    page = owner.open(page.url).press("Withdraw shelf.csv")
    assert server.guest.get(url).status_code == 404
    page.fill({"File of a crosswalk": [("other.csv", CROSSWALK)]}).press("Publish the crosswalk")
    assert [each["name"] for each in ann.get("api/crosswalks", params=asked).json()] == ["other.csv"]


def test_only_the_agency_publishes_and_only_what_fits_the_profile(server, ann, profile):
    asked, stranger = {"profile": profile, "name": "shelf.csv"}, server.add_user()
    assert stranger.post("api/crosswalks", params=asked, data=CROSSWALK).status_code == 403
    for text, cause in (("a,b", "not a crosswalk"), ("source,propertyID\na,foaf:age", "none of the fields")):
        assert cause in ann.post("api/crosswalks", params=asked, data=text).json()["error"]
    ann.post("api/crosswalks", params=asked, data=CROSSWALK).raise_for_status()
    assert stranger.delete("api/crosswalks", params=asked).status_code == 403
    assert ann.delete("api/crosswalks", params=asked).status_code == 204


def test_the_command_prints_publishes_and_fetches_crosswalks(server, ann, profile, tmp_path):
    def scart(*arguments):
        token = {"SCART_TOKEN": ann.headers["Authorization"].split()[1]}
        return CliRunner().invoke(app, list(map(str, arguments)), env=token, catch_exceptions=False).stdout

    scart("crosswalk", "mods", "-o", copy := tmp_path / "mine.csv")
    copy.write_text(copy.read_text().replace("dcterms:abstract", "dcterms:description"))
    url = scart("crosswalk", copy, "--publish-for", profile, "--registry", server.url).strip()
    (records := tmp_path / "a.xml").write_text("<mods><abstract>Whales</abstract></mods>")
    assert 'dcterms:description "Whales"' in scart("records", records, "--crosswalk", url)


def test_columns_are_assigned_on_the_check_page_and_saved_as_a_crosswalk(server):
    visitor, table = Visitor(server, Reader(server)), ("a.csv", "Naam,<b>Kast</b>\nKan,4\n")
    page = visitor.open(term(MUSEUM_OBJECTS)).follow("Check my records")
    page = page.fill({"Files of records": [table]}).press("Check")
    assert "Nothing could be read" in page.text

    page = page.fill({"Naam": "Object name"}).press("Assign and check")
    assert "Some records need mending" in page.text
    saved = page.fill({"<b>Kast</b>": "Leave it out"}).press("Save as a crosswalk").response.text

    again = visitor.open("check", profile=MUSEUM_OBJECTS)
    again.fill({"Files of records": [table], "A crosswalk of your own": [("mine.csv", saved)]})
    text = again.press("Check").text
    assert ("Some records need mending" in text, "match no field" in text) == (True, False)


def test_the_check_page_says_what_no_shape_reached(server):
    page = Visitor(server, Reader(server)).open("check", profile=MUSEUM_OBJECTS)
    records = ("a.ttl", "<urn:a> <urn:name> 'A' ; <urn:maker> [ <urn:name> 'B' ] .")
    assert (
        "Not reached: No shape applies to 1 value of urn:maker"
        in page.fill({"Files of records": [records]}).press("Check").text
    )
