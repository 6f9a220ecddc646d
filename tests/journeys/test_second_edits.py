"""Each role meets a stale page, a second person and a double click."""

import re
from urllib.parse import urljoin

import pytest
from playwright.sync_api import expect

from tests.edits.scenes import SCENES
from tests.journeys import steps

pytestmark = pytest.mark.browser

NAME = "Annika Lindqvist"


def set_up(page, kind, folder):
    for name, text in SCENES[kind].tables.items():
        (folder / f"{name}.csv").write_text(text)
    steps.create_round(page, kind)
    steps.import_files(
        page, [file for file in sorted(folder.glob("*.csv")) if file.read_text().count("\n") > 1]
    )


def click_twice(button):
    """The second click comes once the first request has left, and before its answer is shown."""
    form = "button => fetch(button.form.action, {method: 'POST', body: new FormData(button.form, button)"
    button.evaluate(form + ", redirect: 'manual'}).then(() => null)")
    button.click()


def arrive(site, browser, address):
    browser.goto(site.link_mailed_to(address))
    click_twice(browser.get_by_role("button", name="Continue"))
    expect(browser.get_by_role("button", name="Sign out")).to_be_visible()
    return browser


def state(page):
    return page.locator("#autosave-state")


def test_an_owner_and_a_planner_edit_one_row_and_add_another(site, page, new_page, tmp_path):
    set_up(page, "holiday", tmp_path)
    steps.go_to(page, "Team")
    page.get_by_label("Email").fill("pia@example.org")
    page.get_by_role("button", name="Send the invitation").dblclick()
    pia = arrive(site, new_page(), "pia@example.org")
    for person in (page, pia):
        steps.go_to(person, "Children")
        person.get_by_role("row", name=NAME).get_by_role("link", name="Edit").click()
    page.get_by_label("Notes for providers").fill("No nuts")
    page.get_by_label("Office notes").fill("Paid")
    page.get_by_role("button", name="Save").dblclick()
    expect(page.get_by_text("Saved.")).to_be_visible()

    pia.get_by_label("Office notes").fill("Owes 40")
    pia.get_by_role("button", name="Save").click()
    expect(pia.get_by_text("Olga Owner has changed this to “Paid”")).to_be_visible()
    expect(pia.get_by_label("Notes for providers")).to_have_value("No nuts")
    asked = []
    pia.once("dialog", lambda dialog: (asked.append(dialog.type), dialog.dismiss()))
    pia.get_by_role("link", name="Cancel").click(no_wait_after=True)
    pia.get_by_role("button", name="Save").click()
    expect(pia.get_by_text("Saved.")).to_be_visible()
    assert asked == ["beforeunload"]

    pia.get_by_role("link", name="Add").first.click()
    pia.get_by_label("Name", exact=True).fill("Léa Roy")
    pia.get_by_label("Date of birth").fill("2019-01-01")
    click_twice(pia.get_by_role("button", name="Save", exact=True))
    expect(pia.get_by_role("row", name="Léa Roy")).to_have_count(1)
    assert len(re.findall(r"\nTo: pia@example.org\n", site.output)) == 1


def rank(name):
    return lambda page, value: page.get_by_role("group", name=name).locator(f'[value="{value}"]').check()


def fill(label):
    return lambda page, value: page.get_by_label(label, exact=True).fill(value)


def score(name):
    return lambda page, value: (
        page.get_by_role("group", name=name).locator(f'[value="{value}"]').check(force=True)
    )


def choose(label):
    return lambda page, _value: page.get_by_label(label).select_option("")


ROLES = {
    "holiday": ("Choose", rank("Pony"), rank("Chess")),
    "teaching": (None, fill("Learning"), fill("Robots")),
    "classes": (None, fill("remark"), choose("colour")),
    "curriculum": ("Give scores", score("What students learned at school"), score("Course 2")),
}
"""The link to the page on which each answers, and how they change two of its fields."""


@pytest.mark.parametrize("kind", ROLES)
def test_a_participant_answers_on_a_page_that_staff_have_open_too(site, page, new_page, tmp_path, kind):
    link, first, second = ROLES[kind]
    set_up(page, kind, tmp_path)
    if kind == "classes":
        page.get_by_role("button", name="Save only").click()
        steps.go_to(page, "Teachers")
        page.get_by_label("Ask for remark").check()
        page.get_by_label("Ask for colour").check()
        page.get_by_role("button", name="Save the questions").click()
    steps.go_to(page, "Answers")
    page.get_by_role("button", name="Invite 4 people").dblclick()
    own = arrive(site, new_page(), "p1@example.org")
    if link:
        own.get_by_role("link", name=link).first.click()
    page.goto(own.url)

    first(page, "1")
    expect(state(page)).to_have_text("Saved")
    second(own, "4")
    expect(state(own)).to_contain_text("Other answers on this page have been changed elsewhere.")
    first(own, "2")
    expect(own.get_by_text("Olga Owner has changed this to “1”").first).to_be_visible()
    own.get_by_role("button", name="Save", exact=True).dblclick()
    expect(state(own)).to_have_text("Saved")

    own.route("**/*", lambda route: (route.fetch(), route.abort()))
    first(own, "3")
    expect(state(own)).to_contain_text("Check your connection")
    own.unroute_all(behavior="wait")
    first(own, "2")
    expect(state(own)).to_have_text("Saved")
    first(page, "3")
    expect(page.get_by_text("p1@example.org has changed this to “2”").first).to_be_visible()
    assert len(re.findall(r"\nTo: p1@example.org\n", site.output)) == 1

    page.goto(re.sub(r"(/rounds/\d+/).*", r"\1details/", page.url))
    page.get_by_label("Archived").check()
    page.get_by_role("button", name="Change the phase").click()
    expect(page.get_by_text("This round is archived.")).to_be_visible()
    first(own, "1")
    expect(state(own)).to_contain_text(re.compile("Not saved. (This round is archived|Choices are closed)"))


def test_going_back_and_saving_does_not_undo_what_a_colleague_changed_since(page, tmp_path):
    set_up(page, "holiday", tmp_path)
    steps.go_to(page, "Children")
    row = page.get_by_role("row", name=NAME).get_by_role("link", name="Edit").get_attribute("href")
    colleague, address = page.context.new_page(), urljoin(page.url, row)
    page.route(address, lambda route: route.continue_())  # so that going back fetches the page again
    for person, note in ((page, "Nuts"), (colleague, "Nuts, and an epipen")):
        person.goto(address)
        person.get_by_label("Notes for providers").fill(note)
        person.get_by_role("button", name="Save", exact=True).click()
        expect(person.get_by_text("Saved.")).to_be_visible()
    page.go_back()
    page.get_by_role("button", name="Save", exact=True).click()
    expect(page.get_by_text("Saved.")).to_be_visible()
    colleague.goto(address)
    expect(colleague.get_by_label("Notes for providers")).to_have_value("Nuts, and an epipen")
