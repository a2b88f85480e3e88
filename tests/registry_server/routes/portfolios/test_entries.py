"""Folders, files, comments, history, settings and the dashboard."""

from urllib.parse import urljoin

import pytest

from registry_server.catalogue.demo import MUSEUM_OBJECTS
from tests.helpers.contexts import eventually
from tests.helpers.library import EX, record
from tests.helpers.visitors import Portfolio
from vocab.rdf.namespaces import DCTERMS
from vocab.rdf.terms import Literal


def add_folder(page, title):
    return page.fill({"Folder": title}).press("Add folder").follow(title)


def test_the_demo_is_public_and_every_page_of_it_opens(guest):
    home = guest.open("portfolios").follow("Rivers and water")
    waiting, seen = [home], {home.url}
    for page in waiting:
        assert page.status == 200, page.url
        links = {urljoin(page.url, href).partition("#")[0] for href in page.root.xpath("//main//a/@href")}
        for link in sorted(links - seen):
            is_again = "entry=" in link and ("conformance=" in link or "about=" in link)
            if link.startswith(home.url) and not is_again and "order=" not in link:
                seen.add(link)
                waiting.append(guest.open(link))
    assert len(seen) > 40
    wheel = home.follow("For the museum visit").follow("Model of a mill wheel")
    assert "Shown through Learning resources Minutes needed 20" in wheel.details
    assert "https://museum.example.org/objects/1931.12.ttl" in wheel.follow("Provenance").details


def test_files_are_uploaded_into_a_folder_replaced_and_shown(books):
    files = [("Tür.txt", b"one", "text/plain"), ("map.png", b"two", "image/png")]
    page = add_folder(books.open(), "Scans").fill({"Files": files}).press("Upload")
    assert (page.listed, books.open().listed) == (["map.png", "Tür.txt"], ["Scans"])
    (preview,) = page.root.xpath("//img[@class='preview']/@src")
    page.fill({"New file": [("map.png", b"three", "image/png")]}).press("Replace")
    assert books.owner.client.get(preview).content == b"three"


def test_entries_and_folders_move_but_not_into_themselves(books):
    id = books.add_book("Emma")
    inner = add_folder(add_folder(books.open(), "Novels"), "English")
    moved = books.open(entry=id).fill({"Move to": "Novels / English"}).press("Move here")
    assert (moved.listed, books.open().listed) == (["Emma"], ["Novels"])
    assert books.open(f"/entries/{id}").url == moved.url
    outer, inside = (each.url.rpartition("=")[2] for each in (books.open().follow("Novels"), inner))
    assert "inside itself" in books.owner.post(f"{books.url}/entries/{outer}/move", to=inside).text
    assert moved.fill({"Move to": "no folder"}).press("Move here").listed == ["Novels", "Emma"]


@pytest.mark.parametrize(("choice", "left"), [({}, ["Emma"]), ({"Delete what is in it": True}, [])])
def test_a_folder_is_deleted_with_or_without_its_contents(books, choice, left):
    add_folder(books.open(), "Novels").press("Add thing").fill({"Title": "Emma"}).press("Save")
    assert books.open().follow("Novels").fill(choice).press("Move to the trash").listed == left


def test_search_looks_in_every_folder_and_takes_any_text(books):
    add_folder(books.open(), "Novels").press("Add thing").fill({"Title": "Persuasion"}).press("Save")
    books.add_book("Emma")
    assert books.open(q="persua").listed == ["Persuasion"]
    for odd in ('" OR *', "\0zz", "%", "z" * 3000):
        assert books.open(q=odd).listed == []
        assert books.owner.client.get(f"{books.url}/suggestions", params={"q": odd, "of": odd}).json() == []


def test_a_long_listing_has_pages(owner):
    portfolio = Portfolio(owner)
    for number in range(51):
        portfolio.add(f'dcterms:title "Map {number:02}"')
    assert portfolio.open().follow("Next").follow("Map 50").listed == ["Map 50"]


def test_presentation_has_filled_fields_and_then_everything_else(books):
    details = books.open(entry=books.add(record(), EX.moby)).details
    own, _, rest = details.partition("Other statements")
    assert all(each in own for each in ("Topic 7", "Herman Melville", "Nathaniel Hawthorne", "Pages 0635"))
    assert all(each in rest for each in ("Shelf B 12", "Weight 1.50E0", "nothing about the book"))


def test_a_schemes_value_leads_to_its_page(books):
    page = books.open(entry=books.add_book("Typee", f"dcterms:subject <{EX.whales}>")).follow("Whales")
    assert (page.status, "Leviathans" in page.text) == (200, True)


def test_history_shows_differences_and_restores_unless_overtaken(books):
    id = books.add_book("Ema")
    books.edit(id).fill({"Title": "Emma"}).press("Save")
    history = books.open(entry=id, view="history")
    assert "Title Removed: Ema en Added: Emma en" in history.details
    assert "Revision 3" in history.press("Restore revision 1").details
    assert books.values(id, DCTERMS.title) == [Literal("Ema", "en")]
    assert "changed this entry meanwhile" in history.press("Restore revision 1").text
    assert books.entry(id).revision == 3


def test_comments_are_deleted_by_their_author_or_an_owner(books, other):
    id = books.add_book("Emma")
    books.share("otto", "view")
    mine = books.open(entry=id, view="comments").fill({"Your comment": "Mine"}).press("Add comment")
    books.open(visitor=other, entry=id, view="comments").fill({"Your comment": "His"}).press("Add comment")
    (number,) = mine.root.xpath("//button[@name='delete']/@value")
    assert "someone else's comment" in other.post(f"{books.url}/entries/{id}/comments", delete=number).text
    assert "2 comments" in books.open().text
    left = books.open(entry=id, view="comments").press("Delete comment 2")
    assert ("Mine" in left.details, "His " in left.details) == (True, False)
    assert left.press("Move to the trash").listed == []


def test_the_dashboard_leads_to_the_entries_to_mend(books):
    books.add_book("Fine", f'dcterms:creator [ foaf:name "Ann" ] ; <{EX.pages}> 1')
    books.add_book("Anonymous", f"<{EX.pages}> 2")
    books.add_book("Vague", f'dcterms:creator [ foaf:name "Ann" ] ; <{EX.pages}> "many"')
    books.add_book("Endless", 'dcterms:creator [ foaf:name "Ann" ]')
    add_folder(books.open(), "No record")
    dashboard = books.open("/dashboard")
    leads = {
        "2 conform": ["Endless", "Fine"],
        "1 has warnings": ["Anonymous"],
        "0 are not checked": [],
        "1 entry to mend: Author": ["Anonymous"],
        "1 entry to mend: Pages": ["Vague"],
        "1 without Pages": ["Endless"],
    }
    assert {link: dashboard.follow(link).listed for link in leads} == leads
    form = dashboard.follow("to mend: Pages").follow("Vague").follow("Edit description")
    assert form.fill({"Pages": "3"}).press("Save").listed == []


def test_rules_choose_the_form_and_have_the_entries_checked_again(owner):
    portfolio = Portfolio(owner)
    id = portfolio.add('dcterms:title "A vase"', "https://museum.example.org/1")
    assert portfolio.edit(id).fields == ["Title", "Description"]
    rule = {"Use the profile": "Museum objects", "For": "Links to an address", "Which": "https://museum."}
    settings = portfolio.open("/settings").fill(rule).press("Add rule")
    eventually(lambda: portfolio.entry(id).conformance == "invalid")
    assert "Accession number" in portfolio.edit(id).fields
    assert portfolio.open("/new").fields == ["Title", "Description"]
    settings.press("Remove rule 1")
    eventually(lambda: portfolio.entry(id).conformance == "unchecked")


@pytest.mark.parametrize(
    ("path", "fields", "said"),
    [
        ("/folders", {"title": " "}, "Give it a name"),
        ("/folders", {"title": "A", "folder": "\0"}, "There is no entry"),
        ("/uploads", {}, "Choose a file"),
        ("/settings", {"policy": "strict"}, "Choose one of the options"),
        ("/settings", {"aspect": "url", "profile": MUSEUM_OBJECTS}, "needs something to match"),
        ("/settings", {"aspect": "fallback", "profile": EX.unknown}, EX.unknown),
        ("/sharing", {"name": "nobody", "level": "view"}, "nobody"),
        ("/sharing", {"name": "no\0body", "level": "view"}, "body"),
        ("/sharing", {"name": "olga"}, "Choose what they can do"),
        ("/sharing", {"name": "olga", "level": "none"}, "needs someone who manages it"),
        ("/sharing", {"id": "_guest", "level": "edit"}, "only be allowed to view"),
        ("/delete", {"title": "another"}, "nothing was deleted"),
    ],
)
def test_a_mistake_is_explained(books, path, fields, said):
    assert said in books.owner.post(books.url + path, **fields).text


def test_a_portfolio_is_renamed_and_deleted(books):
    books.add_book("Emma")
    books.open("/settings").follow("Change its name").fill({"Title": "Old novels"}).press("Save")
    page = books.open("/settings").fill({"Type its name": "Old novels"}).press("Move to the trash")
    assert ("is deleted" in page.text, books.open().status) == (True, 404)
