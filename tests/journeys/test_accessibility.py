"""WCAG 2.2 AA, as far as a program can tell: axe on every kind of page, and the main tasks by keyboard."""

import re

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from tests.journeys import steps
from tests.journeys.installation import installed
from tests.journeys.keyboard import follow, press, push, reach, write
from tests.journeys.tour import tour

pytestmark = pytest.mark.browser

RULES = {"runOnly": ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa"], "resultTypes": ["violations"]}
LOOKS = {"light": {"width": 1280, "height": 800}, "dark": {"width": 320, "height": 640}}
"""Each page is judged on a desk and on a phone, by their colour schemes."""
LOCALE = "de"
"""German has the longest words, and writes a comma where a chart's coordinates need a point."""
ROUNDS = ("Autumn holiday pass", "Computer science", "Next year’s ninth grade", "Bachelor of Engineering")


@pytest.fixture
def site(browser, migrated, tmp_path):
    """The demo is on SQLite and its own worker, whatever the environment says."""
    with installed(tmp_path, like=migrated) as installation:
        installation.serve("demo")
        yield installation
    assert "Traceback" not in installation.output, installation.output


def enter_as(page, role):
    page.goto("/")
    push(page, f"Enter as {role}")
    expect(page.get_by_role("button", name="Sign out")).to_be_visible()
    return page


def faults_on(page):
    if page.locator("#reference").count():  # drawn by a script, after the page has loaded
        expect(page.locator(".opblock-tag").first).to_be_visible()
    page.evaluate(Axe().axe_script)
    size = page.viewport_size
    for scheme, viewport in LOOKS.items():
        page.set_viewport_size(viewport)
        page.emulate_media(color_scheme=scheme)
        for violation in page.evaluate("async rules => (await axe.run(rules)).violations", RULES):
            yield f"{page.url} ({scheme}): {violation['id']} at {violation['nodes'][0]['html']}"
        if page.evaluate("document.documentElement.scrollWidth > innerWidth"):
            yield f"{page.url} ({scheme}): scrolls sideways"
    page.set_viewport_size(size)
    if page.get_by_role("heading", level=1).count() != 1:
        yield f"{page.url}: has not exactly one main heading"


def faults_of_role(new_page, number, seen, starts=("/",)):
    """Tours all that one of the demo's roles can reach, or a stranger if there is no `number`."""
    page, faults = new_page(locale=LOCALE, viewport=LOOKS["dark"], color_scheme="dark"), []
    page.on("console", lambda line: "attribute" in line.text and faults.append(f"{page.url}: {line.text}"))
    page.goto("/")
    if number is not None:
        with page.expect_navigation():
            page.get_by_role("main").get_by_role("button").nth(number).click()
        page.goto("/")  # an account keeps the language that it had first
        page.get_by_role("button", name="Deutsch").click()
        expect(page.locator("html")).to_have_attribute("lang", LOCALE)
    for start in starts:
        for _kind in tour(page, start, seen):
            faults.extend(faults_on(page))
    page.close()
    return faults


def test_axe_finds_nothing_on_any_kind_of_page(new_page):
    owner = new_page()
    owner.goto("/")
    everybody = range(owner.get_by_role("main").get_by_role("button").count())
    participants, drafts = everybody[2:], []
    assert len(participants) == len(ROUNDS)
    faults = faults_of_role(new_page, None, set(), ["/", "/accounts/login/"])
    for number in participants:
        faults += faults_of_role(new_page, number, set())

    enter_as(owner, "Owner")
    for name in ROUNDS:
        owner.goto("/")
        owner.get_by_role("link", name=name).click()
        steps.make_plan(owner, seconds=3)
        steps.publish(owner)
        steps.make_plan(owner, seconds=3)
        owner.get_by_role("link", name="Adjust").click()
        drafts.append(owner.url)
    seen = set()
    faults += faults_of_role(new_page, 0, seen, ["/", *drafts])
    for number in participants:
        faults += faults_of_role(new_page, number, set())

    lost = new_page(locale=LOCALE)
    lost.goto("/nowhere/")
    faults += faults_on(lost)
    assert not faults, "\n".join(faults)
    assert {"board", "compare", "preview", "outbox", "edit_row"} <= {kind[0] for kind in seen}


def test_staff_go_from_files_to_a_published_plan_by_keyboard(new_page, tmp_path):
    page = enter_as(new_page(), "Owner")
    follow(page, "New round")
    follow(page, "Holiday activities")
    write(page.get_by_label("Name", exact=True), "Spring\n")
    follow(page, "Import files")
    with page.expect_file_chooser() as choosing:
        press(page.get_by_label("Files"), "Space")
    choosing.value.set_files(steps.write_sample("holiday", 12, tmp_path / "files"))
    push(page, "Upload and preview")
    push(page, "Apply the import")
    follow(page, "Make a plan")
    press(page.get_by_role("radio", name="Wishes only"), "Space")
    write(page.get_by_label("Seconds to search"), "3\n")
    follow(page, "Open the plan")

    follow(page, "Adjust")
    press(page.locator("[data-row]").first)
    push(page, "Remove from the plan")
    expect(page.get_by_role("heading", name="Effect on the goals")).to_be_visible()
    assert list(faults_on(page)) == []
    if (note := page.get_by_label("Why make an exception?")).count():
        write(note, "Agreed by phone.")
    push(page, "Make this change")
    expect(page.get_by_text("The plan is changed.")).to_be_visible()
    push(page, "Undo")
    expect(page.get_by_role("button", name="Undo")).to_be_disabled()

    press(page.get_by_role("link", name="Back to the plan"))
    push(page, "Approve")
    push(page, "Publish")
    expect(page.get_by_text("The plan is published as version 1")).to_be_visible()


def saved_and_still_there(page, control):
    expect(page.get_by_role("status").last).to_have_text("Saved")
    value = control.input_value()
    page.reload()
    expect(control).to_have_value(value)
    return value


def test_a_professor_rates_by_keyboard(new_page):
    page = enter_as(new_page(), "Professor")
    follow(page, "Computer science")
    rating = page.get_by_label("Semester 2", exact=True)
    write(rating, "7")
    page.keyboard.press("Tab")
    assert saved_and_still_there(page, rating) == "7"


def test_a_teacher_fills_in_a_mark_by_keyboard(new_page):
    page = enter_as(new_page(), "Teacher")
    follow(page, "ninth grade")
    mark = page.get_by_label("Mark").first
    write(mark, "4.25")
    page.keyboard.press("Tab")
    assert saved_and_still_there(page, mark) == "4.25"


def test_a_lecturer_scores_a_course_by_keyboard(new_page):
    page = enter_as(new_page(), "Lecturer")
    follow(page, "Bachelor of Engineering")
    follow(page, re.compile("scores"))
    chosen = page.get_by_role("radio", checked=True).first
    reach(chosen)
    before = chosen.input_value()
    page.keyboard.press("ArrowRight")
    assert saved_and_still_there(page, chosen) != before
