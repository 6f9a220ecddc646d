"""A table's list is used like a spreadsheet."""

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from tests.journeys import steps
from tests.journeys.keyboard import reach
from tests.journeys.test_accessibility import RULES
from tests.rounds.programme import TABLES

pytestmark = pytest.mark.browser

MORE = "".join(f"a{number},Workshop {number},0,5\n" for number in range(1, 59))
NAME, PRICE, SEATS = 2, 4, 6


@pytest.fixture
def page(page, tmp_path):
    """At the list of 60 activities, which begins with Pony and Chess."""
    for name, text in (TABLES | {"activities": TABLES["activities"] + MORE}).items():
        (tmp_path / f"{name}.csv").write_text(text)
    steps.create_round(page, "holiday")
    address = page.url
    steps.import_files(page, sorted(tmp_path.glob("*.csv")))
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    page.goto(f"{address}tables/activities/")
    return page


def cell(page, row, column):
    return page.get_by_role("grid").locator("tbody tr").nth(row).locator("td").nth(column)


def keys(page, *names):
    for name in names:
        page.keyboard.press(name)


def enter(page, row, column, text):
    cell(page, row, column).focus()
    page.keyboard.type(f"{text}\n")


def paste(page, row, column, text):
    page.evaluate("text => navigator.clipboard.writeText(text)", text)
    cell(page, row, column).focus()
    keys(page, "Control+v")


def expect_state(page, text):
    expect(page.locator("#grid-state")).to_contain_text(text)


def expect_stored(page, texts):
    expect_state(page, "Saved")
    page.reload()
    for place, text in texts.items():
        expect(cell(page, *place)).to_have_text(text)


def asks_before_leaving(page):
    return not page.evaluate("dispatchEvent(new Event('beforeunload', {cancelable: true}))")


def violations(page):
    page.evaluate(Axe().axe_script)
    return page.evaluate("async rules => (await axe.run(rules)).violations.map(each => each.id)", RULES)


def test_cells_are_typed_and_pasted_and_ticked_rows_are_changed_together(page):
    reach(cell(page, 0, 1))
    keys(page, "ArrowRight", "Enter")
    keys(page, *" ride", "Tab", *"30", "Tab", *"9.5", "Enter")
    expect(cell(page, 1, PRICE)).to_be_focused()
    page.keyboard.type("77")
    assert violations(page) == []
    assert asks_before_leaving(page)
    keys(page, "Escape", "Tab")
    expect(page.get_by_role("link", name="Next")).to_be_focused()
    expect_stored(page, {(0, NAME): "Pony ride", (0, 3): "30", (0, PRICE): "9.5", (1, PRICE): "0"})

    paste(page, 48, SEATS, "1\r\n2\r\n3\r\n")
    expect_state(page, "You copied 3 × 1 cells (rows × columns), but from here the page has room for 2 × 3.")
    paste(page, 2, NAME, '"The ""big"" top"\t1\r\nGolf\tfree\r\n')
    expect(page.get_by_role("alert")).to_contain_text("Workshop 2, “Fixed price”: “free” is not a number")
    expect(cell(page, 3, 3)).to_have_attribute("aria-invalid", "true")
    assert asks_before_leaving(page)
    assert violations(page) == []
    enter(page, 3, 3, "2")
    expect_stored(page, {(2, NAME): 'The "big" top', (2, 3): "1", (3, NAME): "Golf", (3, 3): "2"})

    cell(page, 0, 1).focus()
    keys(page, "ArrowLeft", "Space", "ArrowDown", "ArrowDown", "Space")
    page.get_by_label("Column").select_option(label="Seats")
    page.get_by_label("New value").fill("8")
    assert violations(page) == []
    keys(page, "Enter")
    expect_stored(page, {(0, SEATS): "8", (1, SEATS): "5", (2, SEATS): "8"})
    page.get_by_label("Tick all rows").check()
    page.get_by_label("All 60, on every page").check()
    page.get_by_label("Column").select_option(label="Seats")
    page.get_by_label("New value").fill("12")
    page.get_by_role("button", name="Apply").click()
    expect_state(page, "Saved 60 rows.")
    assert not asks_before_leaving(page)

    page.set_viewport_size({"width": 390, "height": 800})
    assert page.evaluate("document.documentElement.scrollWidth") == 390


def test_what_was_typed_outlasts_a_second_editor_a_lost_connection_and_signing_out(page):
    other = page.context.new_page()
    other.goto(page.url)
    enter(other, 0, SEATS, "3")
    expect_state(other, "Saved")
    enter(page, 0, SEATS, "4")
    expect(page.get_by_role("alert")).to_contain_text("Olga Owner has changed this to “3”")
    cell(page, 0, SEATS).dblclick()  # to look at it and leave is not to insist
    enter(page, 1, SEATS, "6")
    expect_state(page, "Not saved.")
    expect(cell(page, 0, SEATS)).to_have_text("4")
    page.get_by_role("button", name="Save", exact=True).click()
    expect_stored(page, {(0, SEATS): "4", (1, SEATS): "6"})

    page.context.set_offline(True)
    enter(page, 0, SEATS, "7")
    expect(page.get_by_role("alert")).to_contain_text("Check your connection")
    page.context.set_offline(False)
    other.get_by_role("button", name="Sign out").click()
    other.goto("/accounts/login/")
    page.get_by_role("button", name="Save", exact=True).click()
    expect(page.get_by_role("alert")).to_contain_text("you are signed out")
    expect_state(page, "Not saved.")
    other.locator("[name=login]").fill("olga@example.org")
    other.locator("[name=password]").fill("a long password")
    keys(other, "Enter")
    expect(other.get_by_role("button", name="Sign out")).to_be_visible()
    page.get_by_role("button", name="Save", exact=True).click()
    expect_stored(page, {(0, SEATS): "7"})
