"""WCAG 2.2 AA, as far as a program can tell: axe on every kind of page, and the main tasks by keyboard."""

import re
import time

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from tests.journeys import steps
from tests.journeys.installation import PATIENCE, installed
from tests.journeys.keyboard import follow, press, push, reach, write
from tests.journeys.tour import tour

pytestmark = pytest.mark.browser

RULES = {"runOnly": ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa"], "resultTypes": ["violations"]}
LOOKS = {"light": {"width": 1280, "height": 800}, "dark": {"width": 320, "height": 640}}
"""Each page is judged on a desk and on a phone, by their colour schemes."""
LOCALE = "de"
"""German has the longest words, and writes a comma where a chart's coordinates need a point."""
BROKEN_HEADINGS = """() => [...document.querySelectorAll("thead th")].filter(heading => {
    const texts = document.createTreeWalker(heading, NodeFilter.SHOW_TEXT), range = document.createRange();
    while (heading.closest("thead").clientHeight > 1 && texts.nextNode())
        for (const word of texts.currentNode.data.matchAll(/\\p{L}+/gu)) {
            range.setStart(texts.currentNode, word.index);
            range.setEnd(texts.currentNode, word.index + word[0].length);
            const pieces = [...range.getClientRects()];
            if (pieces.some(piece => piece.top > pieces[0].bottom - 2)) return true;
        }
}).map(heading => heading.innerText)"""
ROUNDS = ("Autumn holiday pass", "Computer science", "Next year’s ninth grade", "Bachelor of Engineering")


@pytest.fixture(scope="module")
def solved_demo(browser, migrated, tmp_path_factory):
    """A demo to copy, once its first start has made all the plans."""
    with installed(tmp_path_factory.mktemp("demo"), like=migrated) as installation:
        installation.serve("demo")
        page = enter_as(browser.new_page(base_url=installation.url), "Owner")
        for name in ROUNDS:
            page.goto("/")
            page.get_by_role("link", name=name).first.click()
            end = time.monotonic() + 2 * PATIENCE
            while not page.locator("h2 .tag", has_text=re.compile("Waiting for approval|Published")).count():
                assert time.monotonic() < end, installation.output
                page.wait_for_timeout(1000)
                page.reload()
        page.close()
    assert "Traceback" not in installation.output, installation.output
    return installation


@pytest.fixture
def site(browser, solved_demo, tmp_path):
    """The demo is on SQLite and its own worker, whatever the environment says."""
    with installed(tmp_path, like=solved_demo) as installation:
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
        if broken := page.evaluate(BROKEN_HEADINGS):
            yield f"{page.url} ({scheme}): breaks a word in {broken}"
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
    participants, drafts = everybody[3:], []
    assert len(participants) == len(ROUNDS)
    faults = faults_of_role(new_page, None, set(), ["/", "/accounts/login/"])
    for number in participants:
        faults += faults_of_role(new_page, number, set())

    enter_as(owner, "Owner")
    for name in ROUNDS:
        owner.goto("/")
        owner.get_by_role("link", name=name).first.click()
        owner.get_by_role("link", name="First proposal").first.click()
        if name != ROUNDS[0]:
            expect(owner.get_by_role("button", name="Approve")).to_be_visible()
            plan = owner.url
            steps.publish(owner)
            owner.goto(plan)
        with owner.expect_navigation():
            owner.get_by_role("button", name="Adjust a copy").click()
        assert owner.locator("[data-row]").first.bounding_box()["y"] < 320
        drafts.append(owner.url)
    seen = set()
    faults += faults_of_role(new_page, 0, seen, ["/", *drafts, "/rounds/1/search/?q=a"])
    for number in participants:
        faults += faults_of_role(new_page, number, set())

    lost = new_page(locale=LOCALE)
    lost.goto("/nowhere/")
    faults += faults_on(lost)
    assert not faults, "\n".join(faults)
    assert {"board", "compare", "preview", "outbox", "edit_row", "about", "statement", "manual"} <= {
        kind[0] for kind in seen
    }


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


def test_a_secretary_finds_a_child_and_reads_the_manual_by_keyboard(new_page):
    page = enter_as(new_page(), "Owner")
    page.goto("/rounds/2/")
    write(page.get_by_role("searchbox"), "zoe horvath\n")
    expect(page.get_by_role("heading", level=1)).to_have_text("Zoë Horváth")
    expect(page.get_by_role("heading", name="Why?")).to_be_visible()
    follow(page, "Help")
    expect(page.get_by_role("heading", name="Finding your way")).to_be_in_viewport()


def test_a_reviewer_comments_on_a_row_by_keyboard_and_staff_resolve_it_on_a_phone(new_page):
    page = enter_as(new_page(), "Reviewer")
    follow(page, "Computer science")
    follow(page, "First proposal")
    with page.expect_navigation():
        press(page.locator(".statements a").first)
    with page.expect_navigation():
        press(page.locator("tbody a").first)
    press(page.get_by_label("About"), "ArrowDown")
    write(page.get_by_label("Your comment"), "Why this course?")
    push(page, "Add the comment")
    expect(page.locator("#comments .tag")).to_contain_text("·")

    phone = enter_as(new_page(viewport={"width": 390, "height": 844}), "Planner")
    phone.get_by_role("link", name="Computer science").click()
    phone.get_by_role("button", name="Menu").click()
    phone.get_by_role("link", name="Make plans").click()
    phone.get_by_role("link", name="First proposal").first.click()
    phone.get_by_role("button", name="Resolve").last.click()
    expect(phone.get_by_text("Resolved by Paul Keller")).to_be_visible()
