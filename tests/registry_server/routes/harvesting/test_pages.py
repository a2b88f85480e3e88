"""The showcases in a real browser, each begun from the portfolio's own page."""

import threading

import pytest
from playwright.sync_api import expect

from registry_server.store.access import Acl
from registry_server.store.conformance import rules
from registry_server.store.entries.model import EntryType
from tests.helpers import oai_sources as oai
from tests.helpers.browser import (
    DESKTOP,
    PHONE,
    accessibility_faults,
    browser,
    fits_the_width,
    open_page,
    sign_in,
)
from tests.helpers.harvesting import PLACES, PROFILE, add_link, held, new_context
from vocab.rdf.namespaces import DC
from vocab.rdf.terms import Literal

__all__ = ["browser"]

PATIENTLY = {"timeout": 60_000}


@pytest.fixture(scope="module")
def owner(server):
    return server.add_user()


@pytest.fixture(scope="module")
def signed_in(browser, server, owner):
    with open_page(browser) as opened:
        sign_in(opened, server, owner.name)
        yield opened


@pytest.fixture
def context(server, owner):
    return new_context(server.store, Acl(admin=[owner.id]))


@pytest.fixture
def page(signed_in, server, context):
    signed_in.goto(f"{server.url}portfolios/{context}")
    return signed_in


def shows(page, text):
    expect(page.locator("main")).to_contain_text(text, **PATIENTLY)


def check_looks(page):
    assert accessibility_faults(page) == []
    page.set_viewport_size(PHONE)
    fits = fits_the_width(page)
    page.set_viewport_size(DESKTOP)
    assert fits


def test_a_harvest_shows_its_progress_then_what_was_skipped_and_how_the_rest_conforms(server, context, page):
    with server.store.write() as tx:
        rules.put_rules(tx, context, rules.Rules(rules=(rules.Rule(profile=PROFILE),)))
    seen, creator = threading.Event(), "<dc:creator>Ann</dc:creator>"
    last = oai.page(oai.record(2, fields=creator), oai.record(3, fields="<broken>"))
    pages = {"": oai.page(oai.record(1, "<b>Tides</b>"), token="b"), "b": lambda: seen.wait(60) and last}
    with oai.repository(pages) as source:
        page.get_by_role("link", name="Harvest", exact=True).click()
        page.get_by_label("OAI-PMH address").fill(source.url)
        page.get_by_role("button", name="Harvest").click()
        shows(page, "1 record so far")
        seen.set()
        shows(page, "Last run: 3 records: 2 added and 1 skipped.")
        shows(page, "2 entries in all: 1 conforming and 1 with errors.")
        page.get_by_text("Why 1 record was skipped").click()
        expect(page.get_by_text("oai:maps.example:3")).to_be_visible()
        page.get_by_label("Schedule").select_option(label="Every week")
        page.get_by_role("button", name="Save schedule").click()
        shows(page, "It runs next on")
        expect(page.get_by_role("cell", name="1 of 2")).to_be_visible()
        check_looks(page)

        source.pages[""] = oai.error("noRecordsMatch")
        page.get_by_role("button", name="Fetch changes").click()
        shows(page, "Last run: no new or changed records.")

        source.pages[""] = oai.envelope(f"<GetRecord>{oai.record(1, 'Currents')}</GetRecord>")
        page.goto(
            f"{server.url}portfolios/{context}/entries/{held(server.store, context)['<b>Tides</b>'].id}"
        )
        page.get_by_role("button", name="Fetch again").click()
        shows(page, "The external metadata has been updated.")
        assert held(server.store, context).keys() == {"Currents", "Map 2"}

        source.pages[""] = oai.page(oai.record(2, fields=creator))
        page.goto(f"{server.url}harvest/{context}")
        page.get_by_role("button", name="Fetch everything again").click()
        shows(page, "1 record is no longer at the source: 1 withdrawn.")
        expect(page.get_by_role("cell", name="1 of 1")).to_be_visible()


def test_a_harvest_can_be_stopped_and_a_wrong_address_is_explained(page):
    with oai.repository({"": (503, {"Retry-After": "600"}, b"")}) as source:
        page.get_by_role("link", name="Harvest", exact=True).click()
        page.get_by_label("OAI-PMH address").fill(source.url)
        page.get_by_role("button", name="Harvest").click()
        shows(page, "It is busy, so the harvest waits")
        page.get_by_role("button", name="Stop").click()
        shows(page, "Stopped")
        source.identity = b"<html/>"
        page.get_by_role("button", name="Try again").click()
        shows(page, "the answer is not OAI-PMH")


def test_a_hit_in_europeana_is_kept_as_a_link_reference(server, context, page, europeana, corpus):
    europeana.pages[""] = (corpus / "records/europeana-api/search.json").read_bytes()
    page.locator("summary", has_text="Add").click()
    page.get_by_role("link", name="Search Europeana").click()
    page.get_by_label("Words to search for").fill("Mona Lisa & co")
    page.get_by_role("button", name="Search", exact=True).click()
    hit = page.locator("#hit-2")
    title = hit.locator(".name").inner_text()
    hit.get_by_role("button", name="Add").click()
    expect(hit).to_contain_text("Added", **PATIENTLY)
    check_looks(page)
    [entry] = held(server.store, context).values()
    assert entry.entry_type is EntryType.LINK_REFERENCE
    assert entry.resource.startswith("http://data.europeana.eu/item/")
    hit.get_by_role("link", name="Open").click()
    shows(page, title)

    europeana.pages[""] = (401, {}, b'{"error": "secret-key is not valid"}')
    page.goto(f"{server.url}find/{context}?q=maps")
    shows(page, "it refused the search (… is not valid)")


def test_europeana_gets_escaped_words_and_a_key_that_goes_nowhere_else(server, context, owner, europeana):
    with oai.repository({"": b'{"items": [], "totalResults": 0}'}) as elsewhere:
        europeana.pages[""] = (302, {"Location": elsewhere.url}, b"")
        assert "0 results" in owner.get(f"find/{context}", params={"q": 'who: "Lisa OR co?'}).text
    assert europeana.asked[-1]["query"] == r"who\: \"Lisa or co\?"
    assert "secret-key" not in europeana.asked[-1].values()
    assert (europeana.last_headers["X-Api-Key"], elsewhere.last_headers["X-Api-Key"]) == ("secret-key", None)


def test_a_portfolio_is_linked_to_a_scheme_and_published(server, context, page):
    with server.store.write() as tx:
        for place in ("Göteborg", "Newport"):
            add_link(tx, context, f"Chart of {place}", [(DC.coverage, Literal(place))])
    page.get_by_role("link", name="Open data").click()
    page.get_by_label("Scheme", exact=True).select_option(PLACES)
    page.get_by_role("button", name="Link", exact=True).click()
    shows(page, "1 link in 1 of 2 entries.")
    shows(page, "Left alone, as each fits several values: Newport")
    assert "Chart of Göteborg".encode() not in server.guest.get("dump.nq").content

    page.get_by_label("Licence", exact=True).select_option(label="CC BY 4.0")
    page.get_by_label("Let anyone read this portfolio").check()
    page.get_by_role("button", name="Publish").click()
    shows(page, "Anyone may read 2 of its 2 entries.")
    shows(page, f"{server.url}portfolios/{context}/catalog")
    check_looks(page)
    dumped = server.guest.get("dump.nq").content.decode()
    assert "Chart of Göteborg" in dumped
    assert f"<{DC.coverage}> <{PLACES}/0>" in dumped
    assert "creativecommons.org/licenses/by/4.0" in server.guest.get(".well-known/void").text

    page.get_by_role("button", name="Stop publishing").click()
    shows(page, "Not published")
    assert "Chart of" not in server.guest.get("dump.nq").text


@pytest.mark.parametrize("path", ["harvest/{}", "find/{}?q=maps", "open-data/{}"])
def test_these_pages_are_for_those_who_may_add_entries(server, path):
    address = path.format(new_context(server.store))
    assert "sign-in" in server.guest.get(address, headers={"Accept": "text/html"}).url
    assert server.add_user().get(address).status_code == 403
