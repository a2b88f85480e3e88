"""A new user adds DCAT-AP and describes a dataset, in Chromium."""

import pytest
from playwright.sync_api import expect

from registry_server.store.access import ADMIN
from registry_server.store.entries import reading
from tests.helpers.browser import accessibility_faults, browser, page, sign_in
from tests.helpers.servers import Server
from tests.helpers.standards import EU, ServerOfStandIns, serving, write_mirror
from vocab.rdf.namespaces import DCTERMS, PREFIXES, Namespace
from vocab.rdf.terms import Literal
from vocab.standards.origin import Origin

__all__ = ["browser", "page"]

DCAT, VCARD = Namespace(PREFIXES["dcat"]), Namespace(PREFIXES["vcard"])
expect.set_options(timeout=60_000)


@pytest.fixture(params=["stand-ins", "published"])
def site(request, tmp_path):
    if request.param == "published":
        copies = Origin(str(request.getfixturevalue("corpus").parent))
        kind, mirror = Server, write_mirror(tmp_path / "mirror", lambda file: copies.read(file).data)
    else:
        kind, mirror = ServerOfStandIns, write_mirror(tmp_path / "mirror")
    with serving(mirror) as url, kind(tmp_path, standards_from=url) as server:
        yield server
    assert "Traceback" not in server.log.read_text()


def control(page, label):
    return page.locator(f".slot [aria-label='{label}']").last


def describe(page, field):
    """Begin a nested description, and give its box."""
    nested = page.get_by_role("group", name=field, exact=True).locator(".nested")
    before = nested.count()
    page.get_by_role("button", name=f"+ Describe {field}").click()
    expect(nested).to_have_count(before + 1)
    return nested.last


def pick(page, label, typed, option):
    control(page, label).fill(typed)
    page.get_by_role("listbox").get_by_role("option", name=option).first.click()


def test_a_new_user_describes_a_dataset_typing_no_iri_but_an_access_url(page, site):
    user = site.add_user("nora")
    sign_in(page, site, "nora")
    page.get_by_role("link", name="Add a standard such as DCAT-AP").click()
    page.get_by_role("button", name="Add DCAT-AP 3").click()
    page.get_by_role("link", name="Start a portfolio with DCAT-AP 3").wait_for()
    assert accessibility_faults(page) == []
    page.get_by_role("link", name="Start a portfolio with DCAT-AP 3").click()
    page.get_by_label("Name").fill("City data")
    page.get_by_role("button", name="Create portfolio").click()
    page.locator("summary", has_text="Add").click()
    page.get_by_role("link", name="New Dataset").click()

    expect(page.get_by_role("heading", level=1)).to_have_text("New Dataset")
    control(page, "Title").fill("Street trees")
    control(page, "Description").fill("Every tree that the city looks after.")
    control(page, "Theme").select_option(value=f'"{EU}data-theme/ENVI"')
    control(page, "Keyword").fill("trees")
    describe(page, "Publisher").get_by_role("textbox", name="Name", exact=True).fill("Parks Office")
    contact = describe(page, "Contact point")
    contact.get_by_role("textbox", name="Name").fill("Tree desk")
    control(page, "E-mail address").fill("trees.example.org")
    expect(page.get_by_text('"trees.example.org" is not an e-mail address')).to_be_visible()
    control(page, "E-mail address").fill("trees@example.org")

    describe(page, "Distribution")
    control(page, "Access URL").fill("https://data.example.org/trees.json")
    pick(page, "Format", "json", "JSON")
    pick(page, "Licence", "cc by 4", "CC BY 4.0")
    describe(page, "Distribution")
    file = {"name": "trees.csv", "mimeType": "text/csv", "buffer": b"tree\noak\n"}
    page.get_by_label("Or upload the file").set_input_files(file)
    expect(control(page, "Format")).to_have_value("CSV")
    pick(page, "Licence", "cc0", "CC0 1.0")
    expect(page.locator("#verdict")).not_to_contain_text("error")
    assert accessibility_faults(page) == []
    page.get_by_role("button", name="Save", exact=True).click()

    expect(page.get_by_text("The entry is added.")).to_be_visible()
    for text in ("Dataset", "Environment", "CC BY 4.0", "CC0 1.0", "Parks Office", "trees@example.org"):
        expect(page.locator("#details")).to_contain_text(text)
    expect(page.locator("#details")).to_contain_text("Distribution 2 > Description is recommended")
    expect(page.locator("main")).not_to_contain_text("Named thing")
    context, _, id = page.url.rpartition("/")[2].partition("?entry=")
    with site.store.read(ADMIN) as tx:
        entry = reading.get(tx, context, id)
        graph = reading.metadata(tx, entry)
    assert entry.conformance in ("valid", "warnings")
    assert list(graph.objects(entry.resource, DCAT.theme)) == [EU + "data-theme/ENVI"]
    assert (
        graph.value(graph.value(entry.resource, DCAT.contactPoint), VCARD.hasEmail)
        == "mailto:trees@example.org"
    )
    by_format = {
        graph.value(d, DCTERMS["format"]): d for d in graph.objects(entry.resource, DCAT.distribution)
    }
    linked, uploaded = by_format[EU + "file-type/JSON"], by_format[EU + "file-type/CSV"]
    assert graph.value(linked, DCTERMS.license) == "https://creativecommons.org/licenses/by/4.0/"
    assert graph.value(uploaded, DCTERMS["title"]) == Literal("trees.csv")
    assert graph.value(uploaded, DCAT.byteSize).text == "9"
    assert user.get(graph.value(uploaded, DCAT.accessURL)).content == file["buffer"]
