import csv
import re
from collections import Counter

import pytest
from playwright.sync_api import expect

from tests.journeys import steps

pytestmark = pytest.mark.browser

FIRST_NAMES = ["Ana", "Ben", "Cléo", "Dan", "Eva", "Finn", "Gaël", "Hana", "Ivo", "Jade", "Kim", "Léo"]
TEACHERS = {"Rey": "Tess Roth", "Zwahlen": "Udo Vogt"}


def write_export(folder):
    """As a school's system writes it: 24 pupils, 12 of them girls, and 6 at level 2."""
    lines = ["Pupil;Gender;Level;Average;Remark;Teacher"]
    for last, teacher in TEACHERS.items():
        for n, first in enumerate(FIRST_NAMES):
            lines.append(
                f"{first} {last};{'FM'[n % 2]};{1 + (n < 3)};{4 + n % 2},5;private {n} {last};{teacher}"
            )
    path = folder / "export.csv"
    path.write_bytes("\r\n".join(lines).encode("cp1252"))
    return path


def test_a_director_goes_from_the_schools_list_to_printed_class_lists(site, page, tmp_path):
    steps.create_round(page, "classes")
    steps.import_files(page, write_export(tmp_path))
    expect(page.get_by_role("row", name="Gender")).to_contain_text("F 12")
    expect(page.get_by_label("Average: what it holds")).to_have_value("mark")
    expect(page.get_by_label("Even out Remark")).not_to_be_checked()
    page.get_by_label("All pupils: classes").fill("3")
    page.get_by_label("All pupils: seats in each class").fill("7")
    page.get_by_role("button", name="Save and make a plan").click()
    expect(page.get_by_text("no plan is possible yet")).to_be_visible()
    page.get_by_label("All pupils: seats in each class").fill("9")
    page.get_by_role("button", name="Save and make a plan").click()
    page.get_by_role("link", name="Open the plan").click()
    expect(page.get_by_role("row", name="Level: 2").get_by_role("cell")).to_have_text(["2"] * 4)

    returned = steps.download(page, "class column, as CSV").read_text(encoding="utf-8-sig")
    pupils = list(csv.DictReader(returned.splitlines()))
    assert list(pupils[0]) == ["Pupil", "Gender", "Level", "Average", "Remark", "Teacher", "class"]
    assert Counter(each["class"] for each in pupils if each["Gender"] == "F") == {"A": 4, "B": 4, "C": 4}

    page.get_by_role("link", name="Class lists", exact=True).click()
    page.get_by_role("link", name="Print the class lists").click()
    in_a = [each["Pupil"] for each in pupils if each["class"] == "A"]  # the file is in alphabetical order
    first_list = page.get_by_role("table").first
    expect(first_list.locator("tbody td:not(.number)")).to_have_text(in_a)
    page.get_by_label("Gender").check()
    expect(first_list.get_by_role("columnheader")).to_have_text(["Name", "Gender"])
    page.emulate_media(media="print")
    assert "private" not in page.locator("body").inner_text()
    assert len(re.findall(rb"/Type /Page\b", page.pdf())) == 3


def test_a_teacher_answers_on_a_phone_and_the_director_tries_scenarios(site, page, new_page, tmp_path):
    steps.create_round(page, "classes")
    steps.import_files(page, write_export(tmp_path))
    page.get_by_label("All pupils: classes").fill("3")
    page.get_by_role("button", name="Save only").click()
    steps.go_to(page, "Limits and groups")
    page.get_by_label("Level: 2, largest teaching group").fill("6")
    page.get_by_role("button", name="Save").click()
    steps.go_to(page, "Teachers")
    page.get_by_label("Email of Tess Roth").fill("tess@example.org")
    page.get_by_role("button", name="Save the addresses").click()
    page.get_by_role("link", name="Invite the teachers").click()
    page.get_by_role("button", name="Invite 1 person").click()

    teacher = new_page(viewport={"width": 360, "height": 720})
    teacher.goto(site.link_mailed_to("tess@example.org"))
    teacher.get_by_role("button", name="Continue").click()
    dan, pair = (teacher.get_by_role("group", name=name) for name in ("Dan Rey", "Pair 1"))
    dan.get_by_label("Average").fill("good")
    expect(dan).to_contain_text("“good” is not a mark")
    dan.get_by_label("Average").fill("5")
    dan.get_by_label("Level").select_option("1 or 2")
    dan.get_by_label("Friend 1").fill("rey eva")
    pair.get_by_label("Pupil").fill("Ana Rey")
    pair.get_by_label("Apart from").fill("Ben Rey")
    expect(teacher.get_by_role("status")).to_have_text("Saved")
    teacher.reload()
    expect(dan.get_by_label("Friend 1")).to_have_value("Eva Rey")
    expect(pair.get_by_label("Apart from")).to_have_value("Ben Rey")
    assert "Zwahlen" not in teacher.content()
    assert teacher.evaluate("document.documentElement.scrollWidth") == 360

    steps.go_to(page, "Scenarios")
    page.get_by_label("Number of scenarios").fill("8")
    page.get_by_role("button", name="Try the scenarios").click()
    expect(page.get_by_role("heading", name="What the scenarios show")).to_be_visible()
    expect(page.get_by_role("main")).to_contain_text(re.compile(r"Outcomes tried\s*8"))
    expect(page.get_by_role("row", name="The best possible")).to_have_count(8)


def test_a_page_that_updates_itself_leads_to_signing_in_and_back(page, tmp_path):
    steps.create_round(page, "classes")
    steps.import_files(page, write_export(tmp_path))
    page.get_by_label("All pupils: classes").fill("3")
    page.get_by_role("button", name="Save and make a plan").click()
    expect(page.locator("[hx-trigger='every 1s']")).to_be_visible()
    waiting = page.url
    page.context.clear_cookies(name="sessionid")
    page.wait_for_url(re.compile("/accounts/login/"))
    page.get_by_label("Email").fill("olga@example.org")
    page.get_by_label("Password").fill("a long password")
    page.get_by_role("button", name="Sign in").click()
    expect(page).to_have_url(waiting)
