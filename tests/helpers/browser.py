"""Real Chromium for the tests of pages, which import the fixtures `browser` and `page` from here.

The browser is the one that SCART_CHROMIUM names, or else the one on the PATH.
"""

import contextlib
import os
import shutil
from importlib.resources import files

import pytest

from tests.helpers.servers import PASSWORD

DESKTOP, PHONE = {"width": 1280, "height": 860}, {"width": 375, "height": 740}

# The headless shell takes half the time.
_NAMES = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome")
_QUIET = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]
# Half of the time would go to the lesser rules, and to each of the footer's 180 languages.
_RUN_AXE = """() => {
    const lesser = axe._audit.rules.filter((rule) => ["minor", "moderate"].includes(rule.impact));
    const rules = Object.fromEntries(lesser.map((rule) => [rule.id, {enabled: false}]));
    const options = {rules, resultTypes: ["violations"], preload: false};
    return axe.run({exclude: ["#reading-language option"]}, options);
}"""


def chromium_path():
    return os.environ.get("SCART_CHROMIUM") or next(filter(None, map(shutil.which, _NAMES)), None)


@contextlib.contextmanager
def launch():
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium_path(), args=_QUIET)


@contextlib.contextmanager
def open_page(browser, **options):
    """A page with no cookies. Leaving fails if a script raised or the content security policy was broken."""
    context = browser.new_context(**{"viewport": DESKTOP, "locale": "en-GB", **options})
    context.set_default_timeout(60_000)
    page, faults = context.new_page(), []
    page.on("pageerror", lambda error: faults.append(str(error)))
    page.on("console", lambda said: "Content Security Policy" in said.text and faults.append(said.text))
    try:
        yield page
    finally:
        context.close()
    assert faults == []


# Playwright runs an event loop in this thread while it is open, so it must not outlive the module.
@pytest.fixture(scope="module")
def browser():
    if not chromium_path():
        pytest.skip("Chromium is not on the PATH, and SCART_CHROMIUM does not name it")
    with launch() as launched:
        yield launched


@pytest.fixture
def page(browser):
    with open_page(browser) as opened:
        yield opened


def sign_in(page, server, name, password=PASSWORD):
    page.goto(server.url + "sign-in")
    page.get_by_label("User name").fill(name)
    page.get_by_label("Password").fill(password)
    page.get_by_role("button", name="Sign in").click()
    page.get_by_role("link", name=f"Account of {name}").wait_for()


def accessibility_faults(page):
    """What axe-core finds serious or critical on the page as it is now."""
    if not page.evaluate("'axe' in window"):
        page.evaluate((files("axe_playwright_python") / "axe.min.js").read_text(encoding="utf-8"))
    violations = page.evaluate(_RUN_AXE)["violations"]
    return [
        f"{violation['id']}: {node['html'][:200]}"
        for violation in violations
        if violation["impact"] in ("serious", "critical")
        for node in violation["nodes"]
    ]


def fits_the_width(page):
    """Whether the page can be read without scrolling sideways."""
    return page.evaluate("document.documentElement.scrollWidth <= document.documentElement.clientWidth")
