"""A department's whole year, from last year's grid to next year's balances."""

import pytest
from playwright.sync_api import expect

from tests.journeys import steps

pytestmark = pytest.mark.browser

# Each has 6 credits to teach: Ida 9 less the 3 that a year settles at most, and Jon 5 plus his debt.
# So one gives both lectures and the other all three labs, and Ida's ratings decide who.
TABLES = {
    "courses": "id,name,semester,first_attempt\nOPT,Optics,1,60\nACO,Acoustics,2,30\n",
    "professors": """id,name,email,expected_credits,balance
ida,Ida Ives,ida@example.org,9,4
jon,Jon Judd,jon@example.org,5,-1
""",
    "workload": """course,type,hours_per_week,credits,seat_limit
OPT,lecture,2,3,100
OPT,lab,3,2,20
ACO,lecture,2,3,100
""",
    "last year": "Hours,Optics,Acoustics\nIda Ives,9,\nJon Judd,2,2\n",
}
OBJECTION = "I am abroad in the first semester."


def expect_figures(page, figures):
    for label, value in figures.items():
        figure = page.locator(".figures > div").filter(has=page.get_by_text(label, exact=True))
        expect(figure.locator("dd")).to_have_text(value)


def expect_classes(page, classes):
    """The sections and the credits of each class type, and no other."""
    expect(page.locator("tbody tr")).to_have_count(len(classes))
    for name, numbers in classes.items():
        expect(page.get_by_role("row", name=name).get_by_role("cell")).to_have_text(numbers)


def edit(page, name):
    page.get_by_role("row", name=name).get_by_role("link", name="Edit").click()


def arrive(site, browser, address):
    browser.goto(site.link_mailed_to(address))
    browser.get_by_role("button", name="Continue").click()
    return browser


def import_the_department(page, folder):
    for name, text in TABLES.items():
        (folder / f"{name}.csv").write_text(text)
    steps.create_round(page, "teaching", "Physics 2027/28")
    steps.import_files(page, sorted(folder.glob("*.csv")))
    steps.go_to(page, "Answers")
    page.get_by_role("button", name="Invite 2 people").click()


def rate(ida):
    expect(ida.locator(".course", has_text="Optics")).to_contain_text("Last year: 3 × lab")
    for course in ("Optics", "Acoustics"):
        ida.get_by_label(course, exact=True).fill("8")
        expect(ida.locator(".course", has_text=course).locator("summary")).to_contain_text("lecture +8")
    expect(ida.get_by_role("status").last).to_have_text("Saved")


def plan_hear_an_objection_and_publish(page, ida):
    steps.make_plan(page, seconds=30)
    plan = page.url
    page.locator("summary", has_text="More").click()
    page.get_by_role("link", name="Loads and replies").click()
    page.get_by_role("button", name="Show professors their loads").click()
    expect(page.get_by_role("row", name="Jon Judd")).to_contain_text("6 of 6 credits")

    ida.reload()
    ida.get_by_role("link", name="Draft load").click()
    expect_classes(ida, {"Optics (lecture)": ["1", "3"], "Acoustics (lecture)": ["1", "3"]})
    ida.get_by_role("textbox").fill(OBJECTION)
    ida.get_by_role("button", name="Object to it").click()
    expect(ida.get_by_text("You have objected to this load.")).to_be_visible()

    page.reload()
    expect(page.get_by_role("row", name="Ida Ives").locator(".tag, q")).to_have_text(["Objects", OBJECTION])
    expect(page.get_by_role("row", name="Jon Judd")).to_contain_text("No reply")
    page.goto(plan)
    steps.publish(page)


def repair_for_a_leave(page, ida):
    steps.go_to(page, "Enter a leave")
    page.get_by_label("Professor", exact=True).select_option(label="Ida Ives")
    page.get_by_role("checkbox", name="1", exact=True).check()
    page.get_by_role("button", name="Save and repair the plan").click()
    page.get_by_role("link", name="Open the plan").click()
    steps.publish(page)

    ida.goto("/")
    expect(ida.get_by_text("From version 2 of the distribution.")).to_be_visible()
    expect_classes(ida, {"Acoustics (lecture)": ["1", "3"]})
    expect_figures(ida, {"Credits": "3", "Expected": "1.5"})  # half of 9, less 3


def enter_the_enrolment(page, jon):
    jon.goto("/")
    expect_classes(jon, {"Optics (lecture)": ["1", "3"], "Optics (lab)": ["3", "6"]})
    expect(jon.get_by_text("Earned", exact=True)).to_have_count(0)
    steps.go_to(page, "Courses")
    edit(page, "Optics")
    page.get_by_label("Enrolled").fill("40")
    page.get_by_role("button", name="Save", exact=True).click()
    expect(page.get_by_role("alert")).to_contain_text("Optics (lab) is given out 3 times, and 2 is the most.")
    page.get_by_role("button", name="Save", exact=True).click()
    expect(page.get_by_role("row", name="Optics")).to_contain_text("40")

    jon.reload()  # 40 students fill two of his three labs
    expect_figures(jon, {"Credits": "9", "Expected": "6", "Earned": "7", "Change of your balance": "2"})


def start_next_year(page):
    page.goto("/")
    page.get_by_role("link", name="New round").click()
    page.get_by_role("link", name="Teaching distribution").click()
    page.get_by_label("Name", exact=True).fill("Physics 2028/29")
    page.get_by_label("Start from").select_option(label="Physics 2027/28")
    page.get_by_role("button", name="Create the round").click()
    steps.go_to(page, "Professors")
    # The old balance, plus what was earned, less what was owed: 4 + 3 - 4.5, and -1 + 7 - 5.
    for name, expected, balance in [("Ida Ives", "9", "2.5"), ("Jon Judd", "5", "1")]:
        edit(page, name)
        expect(page.get_by_label("Expected credits")).to_have_value(expected)
        expect(page.get_by_label("Credit balance")).to_have_value(balance)
        page.go_back()


def test_a_year_goes_from_last_years_grid_through_objection_and_leave_to_next_years_balances(
    site, page, new_page, tmp_path
):
    import_the_department(page, tmp_path)
    ida = arrive(site, new_page(), "ida@example.org")
    rate(ida)
    plan_hear_an_objection_and_publish(page, ida)
    repair_for_a_leave(page, ida)
    enter_the_enrolment(page, arrive(site, new_page(), "jon@example.org"))
    start_next_year(page)
