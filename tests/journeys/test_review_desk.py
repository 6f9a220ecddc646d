import csv
import re
from itertools import product

import pytest
from playwright.sync_api import expect

from tests.journeys import steps

pytestmark = pytest.mark.browser


def make_change(page):
    """Confirms the preview that is open, with a note if it asks for one."""
    dialog = page.get_by_role("dialog")
    expect(dialog.get_by_role("heading", name="Effect on the goals")).to_be_visible()
    if dialog.get_by_label("Why make an exception?").count():
        dialog.get_by_label("Why make an exception?").fill("Agreed by phone.")
    dialog.get_by_role("button", name="Make this change").click()


def cards(page):
    return page.locator("[data-row]").evaluate_all("cards => cards.map(card => card.dataset.row).sort()")


def two_columns(page):
    filled = page.locator("[data-holder]").filter(has=page.locator("[data-row]"))
    return filled.first, filled.nth(1)


def adjust(page):
    found = cards(page)
    here, there = two_columns(page)
    here.locator("[data-row]").first.drag_to(there.get_by_role("heading"))
    make_change(page)
    expect(page.get_by_text("The plan is changed.")).to_be_visible()
    moved = cards(page)
    assert moved != found
    assert page.locator(":focus").get_attribute("data-row") in set(moved) - set(found)

    page.get_by_role("button", name="Undo").click()
    expect(page.get_by_role("button", name="Undo")).to_be_disabled()
    assert cards(page) == found
    page.get_by_role("button", name="Redo").click()
    expect(page.get_by_role("button", name="Redo")).to_be_disabled()
    assert cards(page) == moved
    page.get_by_role("button", name="Undo").click()
    expect(page.get_by_role("button", name="Undo")).to_be_disabled()

    here.locator("[data-row]").first.drag_to(there.locator("[data-row]").last)
    expect(page.get_by_role("dialog")).to_contain_text("What this change would do")
    page.keyboard.press("Escape")


def remove_by_keyboard_while_another_planner_is_at_work(page):
    other = page.context.new_page()
    other.goto(page.url)
    other.locator("[data-row]").first.click()
    other.get_by_role("button", name="Remove from the plan").click()

    page.locator("[data-row]").first.focus()
    page.keyboard.press("Enter")
    expect(page.get_by_label("Move to")).to_be_focused()
    page.get_by_role("button", name="Remove from the plan").press("Enter")
    expect(other.get_by_role("button", name="Make this change")).to_be_visible()
    make_change(page)
    expect(page.get_by_text("The plan is changed.")).to_be_visible()

    make_change(other)
    expect(other.get_by_text("Your change was not made.")).to_be_visible()
    other.close()
    for waiting in page.locator("[data-waiting]").all()[:1]:  # a child may have other places left
        waiting.click()
        expect(page.get_by_role("columnheader", name="The best first")).to_be_visible()
        page.keyboard.press("Escape")
        waiting.drag_to(two_columns(page)[0].get_by_role("heading"))
        expect(page.get_by_role("dialog")).to_contain_text(re.compile(" gets | in place of "))
        page.keyboard.press("Escape")
    page.get_by_role("button", name="Undo").click()
    expect(page.get_by_role("button", name="Undo")).to_be_disabled()


def ask_why_and_what_it_would_take(page):
    board = page.url
    page.locator("[data-row]").first.click()
    page.get_by_role("link", name="Reasons and suggestions for").first.click()
    expect(page.get_by_role("heading", name="Why?")).to_be_visible()
    page.get_by_role("link", name="Preview").first.click()
    expect(page.get_by_role("dialog")).to_contain_text("Who gains and who loses")

    page.goto(board)
    here, _there = two_columns(page)
    # Some cards can go anywhere without breaking a rule, and which comes first depends on the lottery.
    for column, card in product(page.locator("[data-holder]").all()[::-1], here.locator("[data-row]").all()):
        if column.get_attribute("data-holder") != here.get_attribute("data-holder"):
            card.click()
            page.get_by_label("Move to").select_option(column.get_attribute("data-holder"))
            page.get_by_role("button", name="Show the effect").click()
            expect(page.get_by_role("heading", name="Effect on the goals")).to_be_visible()
            if page.get_by_role("button", name="What would it take?").count():
                break
            page.keyboard.press("Escape")
    page.get_by_role("button", name="What would it take?").click()
    expect(
        page.get_by_role("heading", name=re.compile("Who gains and who loses|No plan can keep"))
    ).to_be_visible()
    page.goto(board)


def pin_and_plan_the_rest(page):
    here, _there = two_columns(page)
    holder = here.get_attribute("data-holder")
    here.get_by_role("button", name="Pin all").click()
    expect(here.get_by_role("button", name="Unpin all")).to_be_visible()
    pinned = cards(here)
    page.get_by_role("link", name="Keep the pins").click()
    page.get_by_label("Seconds to search").fill("3")
    page.get_by_role("button", name="Start").click()
    page.get_by_role("link", name="Open the plan").click()
    page.get_by_role("link", name="Adjust").click()
    assert set(pinned) <= set(cards(page.locator(f'[data-holder="{holder}"]')))


def meet_a_conflict_and_apply_remedies(page, tmp_path):
    """Pins a plan made by hand that gives everything to one column."""
    page.get_by_role("link", name="Back to the plan").click()
    lines = list(csv.reader(steps.download(page, "The plan as CSV").read_text("utf-8-sig").splitlines()))
    page.get_by_role("link", name="Adjust").click()
    at = 0 if lines[0][0] == "professor" else 1
    crowded = {(*line[:at], lines[1][at], *line[at + 1 : 3 - at]): line for line in lines[1:]}
    with (tmp_path / "mine.csv").open("w", newline="", encoding="utf-8") as file:
        width = sum(not heading.endswith("_name") for heading in lines[0])
        csv.writer(file).writerows(
            [lines[0][:width], *([*key, *line[len(key) : width]] for key, line in crowded.items())]
        )
    steps.go_to(page, "Plans")
    page.get_by_role("link", name="Upload a plan").click()
    page.get_by_label("File").set_input_files(tmp_path / "mine.csv")
    page.get_by_role("button", name="Upload and score").click()
    expect(page.get_by_role("heading", name="This plan breaks rules")).to_be_visible()

    page.get_by_text("More", exact=True).click()
    page.get_by_role("link", name="Compare with another plan").click()
    expect(page.get_by_role("heading", name="Who gains and who loses")).to_be_visible()
    page.go_back()
    page.get_by_role("link", name="Adjust").click()
    page.get_by_role("searchbox").last.fill(lines[1][width + at] if width + at < len(lines[1]) else "")
    page.get_by_role("button", name="Search").last.click()
    page.get_by_role("button", name="Pin all", exact=True).first.click()
    steps.start_run(page, seconds=20)
    expect(page.get_by_role("heading", name="No plan can keep all the rules")).to_be_visible()
    failed = page.url
    page.get_by_role("button", name="Apply and run again").first.click()
    expect(page).not_to_have_url(failed)
    steps.go_to(page, "Plans")
    page.get_by_role("link", name="Pins").click()
    page.get_by_role("button", name="Unpin all").click()
    expect(page.get_by_text("Nothing is pinned.")).to_be_visible()


def approve_publish_and_repair(site, page, new_page):
    steps.go_to(page, "Team")
    page.get_by_label("Email").fill("pia@example.org")
    page.get_by_role("button", name="Send the invitation").click()
    planner = new_page()
    planner.goto(site.link_mailed_to("pia@example.org"))
    planner.get_by_role("button", name="Continue").click()
    steps.make_plan(planner, seconds=3)
    planner.get_by_role("button", name="Submit for approval").click()

    page.goto(site.link_mailed_to("olga@example.org"))
    page.get_by_text("Send it back to the planners").click()
    page.get_by_label("What should change?").fill("Please check it once more.")
    page.get_by_role("button", name="Send back").click()
    expect(page.get_by_text("Sent back:")).to_be_visible()
    steps.publish(page)
    page.get_by_role("button", name=re.compile(r"Send \d+ mails?")).click()
    site.wait_for("Subject: “Autumn”: your result")

    steps.go_to(page, "Plans")
    page.get_by_role("link", name="Make a plan").click()
    page.get_by_label("Change as little as possible of").select_option(label="The live bookings")
    page.get_by_label("Seconds to search").fill("3")
    page.get_by_role("button", name="Start").click()
    expect(page.get_by_role("heading", name="Who gains and who loses")).to_be_visible()
    page.get_by_role("link", name="Open the plan").click()
    steps.publish(page)
    steps.go_to(page, "Log")
    expect(page.get_by_role("row").nth(1)).to_contain_text(re.compile("Olga Owner.*as version 2"))


def find_that_nobody_is_told_twice(page):
    steps.go_to(page, "Outbox")
    expect(page.get_by_text("Not delivered", exact=True).first).to_be_visible()
    expect(page.get_by_role("button", name=re.compile(r"Send \d+ mails?"))).to_have_count(0)


def shorten_a_chain_and_repair(page):
    steps.go_to(page, "Plans")
    page.get_by_role("row").filter(has_text="Published").get_by_role("link").first.click()
    published = page.url
    steps.go_to(page, "Programme")
    booked = page.get_by_role("row").filter(has=page.get_by_role("link", name="List", exact=True))
    booked.filter(has_text=re.compile(r"\d days")).first.get_by_role("link", name="Cancel").click()
    page.get_by_label("Shorten it").check()
    page.get_by_role("button", name="Cancel the occurrence").click()
    expect(page.get_by_text(re.compile("waits? for you to read"))).to_be_visible()

    page.goto(published)
    expect(page.get_by_text("show the bookings as they are now")).to_be_visible()
    page.get_by_role("link", name="Repair it").click()
    page.get_by_label("Seconds to search").fill("3")
    page.get_by_role("button", name="Start").click()
    expect(page.get_by_role("heading", name="From “The live bookings”")).to_be_visible()
    expect(page.get_by_role("main")).to_contain_text(re.compile(r"Lose\s*0\s*Change"))


@pytest.mark.parametrize("kind", ["holiday", "teaching", "classes", "curriculum"])
def test_staff_adjust_explain_pin_compare_approve_and_publish(site, page, new_page, tmp_path, kind):
    page.set_viewport_size({"width": 1280, "height": 2000})
    steps.create_round(page, kind)
    page.get_by_role("button", name="Fill this round with invented data").click()
    steps.make_plan(page, seconds=4)
    page.get_by_role("link", name="Adjust").click()
    adjust(page)
    remove_by_keyboard_while_another_planner_is_at_work(page)
    ask_why_and_what_it_would_take(page)
    pin_and_plan_the_rest(page)
    meet_a_conflict_and_apply_remedies(page, tmp_path)
    approve_publish_and_repair(site, page, new_page)
    if kind == "holiday":
        shorten_a_chain_and_repair(page)
    else:
        find_that_nobody_is_told_twice(page)
