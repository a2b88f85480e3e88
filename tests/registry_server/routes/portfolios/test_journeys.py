"""The main journeys, in Chromium."""

import pytest
from playwright.sync_api import expect

from tests.helpers.browser import (
    PHONE,
    accessibility_faults,
    browser,
    fits_the_width,
    open_page,
    sign_in,
)
from tests.helpers.library import EX, record
from vocab.rdf.namespaces import DCTERMS, XSD
from vocab.rdf.terms import Literal

__all__ = ["browser"]

expect.set_options(timeout=60_000)


@pytest.fixture(scope="module")
def signed_in(browser, site, owner):
    with open_page(browser) as page:
        sign_in(page, site, "olga")
        return page.context.storage_state()


@pytest.fixture
def page(browser, signed_in):
    with open_page(browser, storage_state=signed_in) as opened:
        yield opened


def control(page, label):
    return page.locator(f".slot [aria-label='{label}']").last


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def test_a_link_is_described_by_keyboard_with_findings_as_one_types(page, books):
    page.goto(books.url)
    page.locator("summary", has_text="Add").press("Enter")
    assert accessibility_faults(page) == []
    page.get_by_label("Link", exact=True).fill("example.org/typee")
    page.keyboard.press("Enter")
    missing = page.get_by_text("Title is mandatory, and missing.")
    expect(missing).to_be_attached()
    expect(missing).to_be_hidden()
    control(page, "Title").focus()
    control(page, "Pages").press_sequentially("x")
    expect(missing).to_be_visible()
    expect(page.get_by_text('"x" is not a whole number')).to_be_visible()
    expect(control(page, "Pages")).to_have_attribute("aria-invalid", "true")
    page.get_by_role("button", name="Show the findings").press("Enter")
    expect(control(page, "Title")).to_be_focused()
    page.keyboard.type("Typee")
    control(page, "Pages").fill("12")
    control(page, "Subject").press_sequentially("ceta")
    expect(page.get_by_role("listbox").get_by_role("option")).to_have_text(["Whales"])
    page.keyboard.press("ArrowDown")
    assert accessibility_faults(page) == []
    page.keyboard.press("Enter")
    page.get_by_label("Pick a day for Issued").fill("1846-02-26")
    page.get_by_role("button", name="+ Describe Author").press("Enter")
    expect(control(page, "Name")).to_be_focused()
    page.keyboard.type("Melville")
    expect(page.locator("#verdict")).to_have_text("No problems")
    page.keyboard.press("Enter")
    expect(page.get_by_text("The entry is added.")).to_be_visible()
    id = page.url.rpartition("=")[2]
    assert books.values(id, DCTERMS.subject) == [EX.whales]
    assert books.values(id, DCTERMS.issued) == [Literal("1846-02-26", datatype=XSD.date)]
    assert accessibility_faults(page) == []


def test_a_browser_saves_untouched_values_unchanged_even_through_a_conflict(page, books):
    id = books.add(record(), EX.moby)
    page.goto(f"{books.url}/entries/{id}/edit")
    page.get_by_role("button", name="Herman Melville").click()
    expect(control(page, "Name")).to_have_value("Herman Melville")
    control(page, "Pages").fill("636")
    books.edit(id).fill({"Genre": "Poetry"}).press("Save")
    before = books.metadata(id)
    press(page, "Save")
    expect(page.get_by_role("alert")).to_contain_text("changed this entry while you were editing")
    expect(control(page, "Pages")).to_have_value("636")
    press(page, "Save")
    expect(page.get_by_text("Saved.")).to_be_visible()
    said = [{(p, o) for _, p, o in each if p != DCTERMS.creator} for each in (before, books.metadata(id))]
    assert said[0] ^ said[1] == {(EX.pages, Literal(each, datatype=XSD.integer)) for each in ("0635", "636")}
    page.get_by_role("link", name="History").click()
    expect(page.locator(".revision").first.locator("dt")).to_have_text(["Pages"])
    assert accessibility_faults(page) == []


def test_typing_and_a_chosen_file_outlast_being_offline_signed_out_and_refused(page, books, signed_in):
    books.enforce()
    page.goto(f"{books.url}/new?kind=file")
    page.locator("#upload").set_input_files({"name": "a.txt", "mimeType": "text/plain", "buffer": b"Ahoy"})
    control(page, "Summary").fill("Hard work")
    page.context.set_offline(True)
    press(page, "Save")
    expect(page.get_by_role("alert")).to_contain_text("could not be reached")
    page.context.set_offline(False)
    cookies = page.context.cookies()
    for cookie in cookies:
        if cookie["name"] != "scart_csrf":
            page.context.clear_cookies(name=cookie["name"])
    press(page, "Save")
    expect(page.get_by_role("alert")).to_contain_text("signed out")
    page.context.add_cookies(cookies)
    press(page, "Save")
    expect(page.get_by_role("alert")).to_contain_text("Title is mandatory")
    control(page, "Title").fill("Log")
    press(page, "Save")
    expect(page.locator("#details")).to_contain_text("Hard work")
    assert books.entry(page.url.rpartition("=")[2]).size == 4


def test_on_a_phone_a_long_form_links_to_another_entry(page, datasets):
    datasets.add(f'a <{EX.Distribution}> ; dcterms:title "<b>Table</b>" ; dcterms:format "CSV"', EX.table)
    page.set_viewport_size(PHONE)
    page.goto(f"{datasets.url}/new")
    page.get_by_label("Kind of thing described").select_option(label="Dataset")
    control(page, "Title").fill("Bees")
    for name in ("Note 1", "Download", "+ Link to one as Download"):
        press(page, name)
    expect(control(page, "Download")).to_be_focused()
    page.keyboard.type("tab")
    page.get_by_role("option", name="<b>Table</b>").click()
    assert (fits_the_width(page), accessibility_faults(page)) == (True, [])
    press(page, "Save")
    expect(page.locator("#details").get_by_role("link", name="<b>Table</b>")).to_be_visible()
    assert datasets.values(page.url.rpartition("=")[2], EX.download) == [EX.table]
    page.get_by_role("link", name="Back to the list").click()
    expect(page.locator(".entries .badge")).to_have_text(["Conforms", "Conforms"])


def test_every_other_page_is_accessible_and_fits_a_phone_in_the_dark(page, books):
    id = books.add(record(), EX.moby)
    page.set_viewport_size(PHONE)
    page.emulate_media(color_scheme="dark")
    views = [f"?entry={id}&view={view}" for view in ("", "about", "comments", "sharing")]
    pages = [books.url + each for each in (*views, "/dashboard", "/settings", "/sharing")]
    for url in (*pages, books.url.rpartition("/")[0]):
        page.goto(url)
        assert (url, fits_the_width(page), accessibility_faults(page)) == (url, True, [])
