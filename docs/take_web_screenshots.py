"""Makes docs/images/web-*.png and portfolio-*.png from `scart-registry serve --demo`, in Chromium.

python -m docs.take_web_screenshots [FOLDER]
"""

import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

from playwright.sync_api import Page

from registry_server.catalogue.demo import LEARNING_RESOURCES, READING_LISTS
from tests.helpers.browser import DESKTOP, PHONE, launch, open_page, sign_in
from tests.helpers.reading import term
from tests.helpers.servers import ADMIN_PASSWORD, Server
from vocab.rdf.namespaces import DCTERMS

RECORDS = """Title,Author,Year,Language,Readership
Moby Dick,Herman Melville,1851,engl,adults
Emil und die Detektive,Erich Kästner,1929,de,
Beowulf,,1000,en,secondary
"""


def take(page: Page, server: Server, shoot: Callable[[str], None]) -> None:
    page.goto(server.url + "search?q=audience")
    shoot("web-search")
    page.goto(server.url + term(DCTERMS.audience))
    shoot("web-element")
    page.set_viewport_size(PHONE)
    shoot("web-phone")
    page.set_viewport_size({**DESKTOP, "height": 1200})
    page.goto(server.url + term(LEARNING_RESOURCES))
    shoot("web-profile")
    page.set_viewport_size(DESKTOP)

    page.goto(server.url + "check?profile=" + READING_LISTS)
    page.get_by_label("Or paste records").fill(RECORDS)
    page.get_by_role("button", name="Check", exact=True).click()
    page.get_by_role("status").wait_for()
    shoot("web-check")

    sign_in(page, server, "admin", ADMIN_PASSWORD)
    page.goto(server.url + "publish")
    page.get_by_label("Schema files").set_input_files(Path(__file__).parent / "examples/map-profile.csv")
    page.get_by_role("button", name="Preview").click()
    page.get_by_role("status").wait_for()
    shoot("web-publish")


def take_portfolio(page: Page, server: Server, shoot: Callable[[str], None]) -> None:
    """`page` is signed in as the demo portfolio's owner."""

    def follow(*links: str) -> None:
        for name in links:
            page.get_by_role("main").get_by_role("link", name=name).first.click()
            page.wait_for_load_state()

    page.goto(server.url + "portfolios")
    follow("Rivers and water", "Measure a stream")
    shoot("portfolio-entries")
    follow("Dashboard")
    shoot("portfolio-dashboard")
    page.set_viewport_size({**DESKTOP, "height": 1100})
    follow("to mend: Made for", "Flood map", "Edit description")
    page.get_by_role("button", name="Add another Language").click()
    page.get_by_role("combobox", name="Language 2").press_sequentially("ger")
    page.get_by_role("option", name="German de").wait_for()
    shoot("portfolio-form")


def main() -> None:
    folder = Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).parent / "images"
    with (
        tempfile.TemporaryDirectory() as data,
        Server(data, "--demo") as server,
        launch() as browser,
        open_page(browser) as page,
    ):

        def shoot(name: str) -> None:
            page.screenshot(path=folder / f"{name}.png")

        take(page, server, shoot)
        take_portfolio(page, server, shoot)


if __name__ == "__main__":
    main()
