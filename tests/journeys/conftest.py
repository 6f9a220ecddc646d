import os
import re
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.journeys.installation import PATIENCE, installed

QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]


@pytest.fixture(scope="module")
def browser():
    names = (os.environ.get("CHROMIUM", "chromium"), "chromium-browser", "google-chrome")
    chromium = next(filter(None, map(shutil.which, names)), None)
    if chromium is None:
        pytest.skip("Chromium is not installed.")
    expect.set_options(timeout=PATIENCE * 500)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=QUIET)


@pytest.fixture(scope="session")
def migrated(tmp_path_factory):
    """An empty installation to copy, since migrating takes longer than many a journey."""
    with installed(tmp_path_factory.mktemp("migrated")) as installation:
        assert installation.start("manage", "migrate").wait() == 0, installation.output
        yield installation


@pytest.fixture
def site(browser, migrated, tmp_path):
    """A new installation, running."""
    with installed(tmp_path, like=migrated) as installation:
        installation.serve()
        installation.add_worker()
        yield installation
    assert not re.search(r'Traceback|"exceptions":', installation.output), installation.output


@pytest.fixture
def new_page(browser, site):
    """Opens a browser of its own for one person. A script error or a blocked resource fails the test."""
    contexts, errors = [], []

    def open_page(**options):
        contexts.append(browser.new_context(base_url=site.url, **options))
        page = contexts[-1].new_page()
        page.set_default_timeout(PATIENCE * 500)
        page.on("pageerror", lambda error: errors.append(str(error)))
        page.on("console", lambda line: "Content Security Policy" in line.text and errors.append(line.text))
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert errors == []


@pytest.fixture
def page(site, new_page):
    """The browser of the first owner, who has just set the installation up."""
    page = new_page()
    page.goto(site.wait_for(r"(http\S+/setup/\S+)"))
    page.get_by_label("Organisation").fill("Lakeside")
    page.get_by_label("Your name").fill("Olga Owner")
    page.get_by_label("Your email").fill("olga@example.org")
    page.get_by_label("Password").fill("a long password")
    page.get_by_role("button", name="Start").click()
    expect(page.get_by_role("heading", name="Your rounds")).to_be_visible()
    return page
