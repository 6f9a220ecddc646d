import re

import pytest
from playwright.sync_api import expect
from python_calamine import CalamineWorkbook

from tests.journeys import steps
from tests.teaching.department import TABLES

pytestmark = pytest.mark.browser

PHONE = {"viewport": {"width": 390, "height": 800}}


@pytest.fixture
def invited(site, page, tmp_path):
    """Staff have imported a department and invited its professors. Opens the link in a professor's mail."""
    for name, text in TABLES.items():
        (tmp_path / f"{name}.csv").write_text(text)
    steps.create_round(page, "teaching")
    steps.import_files(page, sorted(tmp_path.glob("*.csv")))
    steps.go_to(page, "Answers")
    page.get_by_role("button", name="Invite 3 people").click()

    def arrive(browser, address):
        browser.goto(site.link_mailed_to(address))
        browser.get_by_role("button", name="Continue").click()
        return browser

    return arrive


def saved(page):
    expect(page.get_by_role("status").last).to_have_text("Saved")


def test_a_year_goes_from_invitation_to_ratings_run_grid_and_result(page, new_page, invited):
    ada = invited(new_page(**PHONE), "ada@example.org")
    expect(ada.get_by_text("Last year: 2 × lab")).to_be_visible()
    robotics = ada.locator(".course", has_text="Robotics")
    robotics.get_by_label("Robotics", exact=True).fill("12")
    expect(robotics).to_contain_text("“12” is not a whole number from -10 to 10.")
    robotics.locator("[type=range]").first.fill("9")
    ada.get_by_label("Semester 2").press("ArrowDown")
    expect(robotics.locator("summary")).to_contain_text("lecture +8")
    saved(ada)
    assert ada.evaluate("document.documentElement.scrollWidth") == PHONE["viewport"]["width"]

    ada.get_by_role("link", name="Credits and details").click()
    ada.get_by_label("Duty 1", exact=True).fill("Theses")
    ada.get_by_label("Credits of duty 1").fill("1,5")
    expect(ada.get_by_text("Credits to teach, as stated: 7.5.")).to_be_visible()

    page.reload()
    expect(page.get_by_text("1 of 3 have answered.")).to_be_visible()
    steps.go_to(page, "Credits to confirm")
    page.get_by_role("button", name="Confirm", exact=True).click()
    steps.go_to(page, "Department’s say")
    page.get_by_role("link", name="Ada Ames").click()
    page.get_by_label("Rule for Robotics", exact=True).select_option(label="Must teach")
    saved(page)

    steps.go_to(page, "Workload")
    page.get_by_role("row", name="Learning lab").get_by_role("link", name="Edit").click()
    page.get_by_label("Seats in a section").fill("25")
    expect(page.locator(".derived")).to_contain_text(re.compile(r"Sections to teach\s+6"))
    steps.go_to(page, "Data check")
    expect(page.get_by_role("row", name="AI 16.5 14.5")).to_be_visible()

    steps.make_plan(page, seconds=30)
    page.get_by_role("link", name="Who teaches what").click()
    expect(page.get_by_role("row", name=re.compile(r"^Ada Ames .*Robotics \(lecture\)"))).to_be_visible()
    with steps.download(page, "Distribution as a workbook").open("rb") as file:
        grid = CalamineWorkbook.from_filelike(file).get_sheet_by_index(0).to_python()
    assert any("Ada Ames" in row and 3 in row for row in grid)
    steps.publish(page)

    ada.goto("/")
    expect(ada.get_by_text(re.compile("Your credits .* 7.5 expected"))).to_be_visible()
    expect(ada.get_by_role("row", name="Robotics (lecture)")).to_be_visible()
    ada.get_by_role("link", name="Whole distribution").click()
    expect(ada.get_by_role("row", name="Databases (lecture)")).to_contain_text("Cy Cole")


def test_a_rating_is_kept_when_the_connection_drops_and_refused_once_the_round_closes(
    page, new_page, invited
):
    bob = invited(new_page(), "bob@example.org")
    rating = bob.get_by_label("Learning", exact=True)
    expect(bob.get_by_text("Your changes are saved as you go.")).to_be_visible()
    bob.context.set_offline(True)
    rating.fill("7")
    expect(bob.get_by_text("Not saved. Check your connection")).to_be_visible()
    bob.context.set_offline(False)
    bob.get_by_role("button", name="Save").click()
    saved(bob)
    bob.reload()
    expect(rating).to_have_value("7")

    page.get_by_role("button", name="Close for answers").click()
    expect(page.get_by_role("heading", name="Autumn")).to_be_visible()
    rating.fill("8")
    expect(bob.get_by_text("Not saved. This round is closed for answers.")).to_be_visible()


def test_a_professor_rates_without_scripts(new_page, invited):
    cy = invited(new_page(java_script_enabled=False), "cy@example.org")
    cy.get_by_label("Databases", exact=True).fill("-3")
    cy.keyboard.press("Enter")
    expect(cy.locator(".course summary")).to_contain_text("lecture −3")


def test_a_long_sheet_is_searched_without_accents_and_what_is_out_of_sight_is_saved(
    page, new_page, invited, tmp_path
):
    names = [*(f"Topic {number}" for number in range(40)), "Théorie de Gödel", "Łukasiewicz logic"]
    courses = "".join(f"C{n},{name},AI,1,30\n" for n, name in enumerate(names))
    (tmp_path / "courses.csv").write_text(f"id,name,area,semester,first_attempt\n{courses}")
    workload = "".join(f"C{n},lecture,3,99\n" for n in range(len(names)))
    (tmp_path / "workload.csv").write_text(f"course,type,hours_per_week,seat_limit\n{workload}")
    steps.go_to(page, "Courses")
    steps.import_files(page, [tmp_path / "courses.csv", tmp_path / "workload.csv"])

    ada = invited(new_page(**PHONE), "ada@example.org")
    search, shown = ada.get_by_label("Find a course"), ada.locator(".course:visible")
    expect(shown).to_have_count(8)
    search.fill("godel THEORIE")
    expect(shown).to_have_count(1)
    ada.get_by_label("Théorie de Gödel", exact=True).fill("7")
    search.fill("lukas")
    saved(ada)
    expect(shown).to_contain_text(["Łukasiewicz"])
    search.fill("topic 39")
    ada.get_by_label("Topic 39", exact=True).fill("99")
    expect(ada.get_by_text("“99” is not a whole number")).to_be_visible()
    search.fill("")
    expect(ada.get_by_text("“99” is not a whole number")).to_be_visible()
    ada.get_by_label("Topic 39", exact=True).fill("-2")
    saved(ada)
    ada.reload()
    expect(ada.get_by_label("Théorie de Gödel", exact=True)).to_have_value("7")
    expect(ada.get_by_label("Topic 39", exact=True)).to_be_visible()


def test_the_outbox_and_the_members_fit_on_a_phone(page, invited):
    steps.go_to(page, "Outbox")
    page.set_viewport_size(PHONE["viewport"])
    for address in (page.url, "/organisations/1/members/"):
        page.goto(address)
        expect(page.get_by_role("table")).to_contain_text("ada@example.org")
        assert page.locator(".scroll").evaluate("box => box.scrollWidth - box.clientWidth") == 0
