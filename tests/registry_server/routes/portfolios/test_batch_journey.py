"""Cleaning a DSpace export in Chromium, and the listing's facets and selection."""

import csv
import io

import pytest
from playwright.sync_api import expect

from registry_server.catalogue import Catalogue
from registry_server.store.access import ADMIN
from tests.helpers.browser import PHONE, accessibility_faults, browser, fits_the_width, page, sign_in
from tests.helpers.contexts import eventually
from tests.helpers.dspace_export import FAULTS, dspace_export, publishable_dspace_profile
from tests.helpers.visitors import Portfolio

__all__ = ["browser", "page"]

expect.set_options(timeout=60_000)


def clean(page, export, look):
    """From a portfolio's first page to its export. Gives the rows of that, and the number of actions."""
    actions = []

    def click(role, name):
        actions.append(name)
        page.get_by_role(role, name=name).click()

    click("link", "Import and batches")
    # Opening the dialogue and choosing in it.
    actions += ["Choose file", "items.csv"]
    page.get_by_label("File of records").set_input_files(
        {"name": "items.csv", "mimeType": "text/csv", "buffer": export.csv()}
    )
    look("import")
    click("button", "Preview the import")
    page.get_by_role("link", name="to be added").wait_for()
    look("import-preview")
    click("button", f"Import {len(export.rows) - 1:,} entries")
    click("button", "Repair these entries")
    click("checkbox", "read dates with the day first")
    look("repair-preview")
    click("button", "Update the preview")
    page.get_by_text("After this, none of these entries has errors.").wait_for()
    click("button", "Repair ")
    page.get_by_text("None of these entries was left with errors.").wait_for()
    actions.append("Export")
    page.locator("summary", has_text="Export").click()
    look("repaired")
    with page.expect_download() as download:
        click("button", "Download as CSV")
    text = download.value.path().read_bytes().decode("utf-8-sig")
    return list(csv.reader(io.StringIO(text, newline=""))), len(actions)


@pytest.fixture
def repository(site, owner):
    document, profile = publishable_dspace_profile()
    Catalogue.of(site.store).publish(document, ADMIN)
    return Portfolio(owner, profile)


def test_a_dspace_export_becomes_valid_in_eleven_actions_and_keeps_its_columns(page, site, repository):
    def look(_):
        assert accessibility_faults(page) == []

    export = dspace_export(30)
    assert set(export.faults) == set(FAULTS)
    sign_in(page, site, "olga")
    page.goto(repository.url)
    assert clean(page, export, look) == (export.mended, 11)
    page.set_viewport_size(PHONE)
    assert fits_the_width(page)
    page.on("dialog", lambda dialog: dialog.accept())
    page.get_by_role("button", name="Undo this batch").click()
    page.get_by_text("Undone", exact=True).wait_for()
    page.goto(repository.url)
    page.get_by_role("link", name="With errors").click()
    page.get_by_label("Select all").check()
    expect(page.locator(".entries input:not(:checked)")).to_have_count(0)
    page.locator(".entries input").first.uncheck()
    expect(page.get_by_label("Select all")).not_to_be_checked()
    assert (fits_the_width(page), accessibility_faults(page)) == (True, [])


def finished(shown):
    eventually(lambda: "Running" not in shown.visitor.open(shown.url).text)
    return shown.visitor.open(shown.url)


def test_facets_narrow_the_list_and_select_all_means_all_that_is_left(books, other):
    for title, more in [
        ("A", "dcterms:type <https://example.org/novel>"),
        ("B", 'dcterms:issued "x"'),
        ("C", ""),
    ]:
        books.add_book(title, more)
    assert books.open().follow('Issued "x"').listed == ["B"]
    novels = books.open(field="http://purl.org/dc/terms/type").follow("Novel 1")
    assert novels.listed == ["A"]
    assert "Select some entries first" in novels.press("Delete the selected entries").text
    preview = finished(novels.fill({"Select all": True}).press("Delete the selected entries"))
    books.share("otto", "edit")
    assert other.open(preview.url).status == 404
    assert "1 deleted" in finished(preview.press("Delete 1 entry")).text
    assert books.open().listed == ["B", "C"]
    assert "Deletion Applied" in books.open("/batches").text


def test_the_preview_asks_for_a_key_and_a_changed_choice_is_shown_before_it_is_applied(books):
    books.add_book("Typee")
    table = ("more.csv", b"Title (en),Leaves\nTypee,300\n")
    asked = finished(books.open("/batches").fill({"File of records": [table]}).press("Preview the import"))
    assert "These records have no IDs" in asked.text
    preview = finished(asked.fill({"Match records": "Title (en)"}).press("Update the preview"))
    preview = finished(preview.fill({"Leaves": "Pages"}).press("Import 1 entry"))
    assert "Preview" in preview.text
    assert "Pages: added 300" in preview.text
    assert "1 changed" in finished(preview.press("Import 1 entry")).text
