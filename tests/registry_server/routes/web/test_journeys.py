import re

from playwright.sync_api import expect

from registry_server.catalogue.demo import LEARNING_RESOURCES, SCHOOLS
from tests.helpers.browser import (
    DESKTOP,
    PHONE,
    accessibility_faults,
    browser,
    fits_the_width,
    open_page,
    page,
    sign_in,
)
from tests.helpers.reading import term
from tests.helpers.schemas import element_set, new_agency, profile
from tests.helpers.servers import ADMIN_PASSWORD, PASSWORD, Client
from vocab.formats.schemas import write_schema
from vocab.rdf.namespaces import DCTERMS

__all__ = ["browser", "page"]

expect.set_options(timeout=60_000)

TABLE = b"propertyID;propertyLabel;mandatory\ndct:title;Name of the map;yes\ndct:creator;Surveyor;yes\n"


def look_at(page):
    """No serious finding, and nothing wider than a desktop or a phone."""
    page.wait_for_load_state()
    assert accessibility_faults(page) == [], page.url
    size = page.viewport_size
    for each in (PHONE if size == DESKTOP else DESKTOP, size):
        page.set_viewport_size(each)
        assert fits_the_width(page), (page.url, each)


def tab_to(page, name):
    """Press Tab until the control of this name has the focus, which must show."""
    for _ in range(60):
        page.keyboard.press("Tab")
        said, outline = page.evaluate(
            """() => { const it = document.activeElement;
            return [(it.labels?.[0] ?? it).textContent.trim(), getComputedStyle(it).outlineStyle] }"""
        )
        if said == name:
            assert outline != "none"
            return
    raise AssertionError(f"Tab does not reach {name}")


def enter(page):
    with page.expect_navigation():
        page.keyboard.press("Enter")


def test_by_keyboard_from_a_word_to_an_element_a_profile_and_checked_records(server, page):
    requested = []
    page.on("request", lambda request: requested.append(request.url))
    page.goto(server.url)
    look_at(page)
    page.keyboard.press("/")
    page.keyboard.type("audience")
    enter(page)
    look_at(page)

    tab_to(page, "Skip to the content")
    page.keyboard.press("Enter")
    for name in ("Audience", "Reading lists", "Check my records"):
        tab_to(page, name)
        enter(page)
        if name != "Check my records":
            look_at(page)
    tab_to(page, "Or paste records")
    page.keyboard.insert_text("Title,Author,Language\nMoby Dick,Herman Melville,engl\n")
    tab_to(page, "Check")
    enter(page)

    expect(page.get_by_role("heading", name="Some records need mending")).to_be_visible()
    expect(page.locator(".findings").last).to_contain_text('Language: "engl" is not in ISO 639-1')
    look_at(page)
    assert [url for url in requested if not url.startswith(server.url)] == []


def test_on_a_phone_a_table_is_published_and_a_file_checked_against_it(server, browser):
    name = server.add_user().name
    with open_page(browser, viewport=PHONE, has_touch=True) as page:
        page.goto(server.url + "publish")
        look_at(page)
        page.get_by_label("User name").fill(name)
        page.get_by_label("Password").fill(PASSWORD)
        page.get_by_role("button", name="Sign in").tap()

        page.get_by_label("Schema file").set_input_files(
            {"name": "maps.csv", "mimeType": "text/csv", "buffer": TABLE}
        )
        page.get_by_role("button", name="Preview").tap()
        expect(page.get_by_role("status")).to_contain_text("This will be version 1")
        look_at(page)
        page.get_by_label("Title").fill("Harbour charts")
        page.get_by_label("Name of a new agency").fill("Map Room")
        page.get_by_label("Its home page").fill(new_agency().iri)
        page.get_by_role("button", name="Publish").tap()
        expect(page.get_by_role("status")).to_contain_text("Harbour charts is now at version 1")
        look_at(page)
        page.get_by_role("link", name="Harbour charts").tap()
        expect(page.get_by_role("link", name="Map Room")).to_be_visible()
        look_at(page)

        page.get_by_role("link", name="Check my records").tap()
        records = {
            "name": "charts.csv",
            "mimeType": "text/csv",
            "buffer": b"Name of the map,Surveyor\nThe bar,\n",
        }
        page.get_by_label("Files of records").set_input_files(records)
        page.get_by_role("button", name="Check", exact=True).tap()
        expect(page.locator(".findings")).to_contain_text("Surveyor is mandatory")


def test_a_token_is_made_copied_and_revoked(server, browser):
    with open_page(browser, permissions=["clipboard-read", "clipboard-write"]) as page:
        sign_in(page, server, server.add_user().name)
        page.goto(server.url + "account")
        page.get_by_label("What the token is for").fill("Laptop")
        page.get_by_role("button", name="Make a token").click()
        page.get_by_role("button", name="Copy").click()
        expect(page.get_by_role("button", name="Copied")).to_be_attached()
        script = Client(server.url, page.evaluate("navigator.clipboard.readText()"))
        look_at(page)

        page.once("dialog", lambda question: question.dismiss())
        page.get_by_role("button", name="Revoke Laptop").click()
        assert script.get("api/tokens").ok
        page.once("dialog", lambda question: question.accept())
        page.get_by_role("button", name="Revoke Laptop").click()
        expect(page.get_by_role("status")).to_have_text("The token is revoked.")
        assert script.get("api/tokens").status_code == 401


def test_a_dragged_term_carries_the_address_that_the_editor_takes(server, page):
    page.goto(server.url + term(DCTERMS.audience))
    page.evaluate(
        "addEventListener('dragstart', (event) => (window.carried = event.dataTransfer.getData('URL')))"
    )

    page.locator(".drag-handle").drag_to(page.get_by_role("heading", level=1))

    assert page.evaluate("carried") == server.url + term(DCTERMS.audience)


def test_the_diagram_leads_to_a_shape_and_the_profile_to_its_form(server, page):
    page.goto(server.url + term(LEARNING_RESOURCES))

    page.locator(".diagram a").last.click()
    expect(page.locator("section:target h2")).to_have_text("Person")
    page.get_by_role("link", name="Try the form").click()
    expect(page.get_by_text("Made for").first).to_be_visible()


def test_long_names_do_not_widen_a_page(server, ann, page):
    word = "Donaudampfschifffahrt" * 6
    agency = new_agency(word)
    terms, books = element_set(agency, word), profile(agency, agency.iri + "terms/" + word, title=word)
    for document in (terms, books):
        ann.post("api/schemas", data=write_schema(document)).raise_for_status()
    page.set_viewport_size(PHONE)

    for address in ("", "search?q=donaudampf", *(term(each.iri) for each in (*terms, *books))):
        page.goto(server.url + address)
        overflowing = page.evaluate(
            "[...document.querySelectorAll('.table-wrap')].some((it) => it.scrollWidth > it.clientWidth)"
        )
        assert (fits_the_width(page), overflowing) == (True, False), address


def test_the_other_kinds_of_page_are_accessible_in_the_dark_too(server, browser):
    with open_page(browser, color_scheme="dark") as page:
        sign_in(page, server, "admin", ADMIN_PASSWORD)
        for address in (
            term(SCHOOLS),
            term(SCHOOLS + "terms/"),
            term(SCHOOLS + "learners/"),
            term(SCHOOLS + "learners/pupils"),
            term(SCHOOLS + "learning-resources/resource/audience"),
            term(LEARNING_RESOURCES, version=1),
            "agency/members?iri=" + SCHOOLS,
            "admin/users",
            "admin/groups",
            "api/",
            "nowhere",
        ):
            page.goto(server.url + address)
            look_at(page)
        expect(page).to_have_title(re.compile("Not found"))
