import html
import re

import pytest
from django.urls import reverse

from apps.rounds.models import Plan
from apps.teaching.grid import views
from tests.support import key_of, make_public, planned, rows_in, uploads, words_on
from tests.teaching.department import PLAN


@pytest.fixture
def plan(round):
    return planned(round, PLAN)


@pytest.fixture
def staff(owner, signed_in):
    return signed_in(owner)


def grid(plan):
    return reverse("teaching:grid", args=[plan.round_id, plan.pk])


def typed(client, plan, professor, course, type, sections):
    keys = {
        "professor": key_of(plan.round, "professors", professor),
        "course": key_of(plan.round, "courses", course),
    }
    query = keys | {"type": type, "sections": sections, "back": grid(plan)}
    return client.get(reverse("teaching:grid_cell", args=[plan.round_id, plan.pk]), query, follow=True)


def confirm(client, plan, preview, **more):
    data = {"version": plan.version, "back": preview.context["back"], **more}
    for name, line in preview.context["fields"]:
        data.setdefault(name, []).append(line)
    return client.post(reverse("change_plan", args=[plan.round_id, plan.pk]), data, follow=True)


def choose(client, step, label):
    return client.get(html.unescape(re.search(rf'href="([^"]*)"[^>]*>{label}', step.text)[1]))


def test_the_grid_has_sections_and_totals_by_professor_semester_and_course(staff, plan):
    page = words_on(staff.get(grid(plan)))
    assert "AI · Semester 1 AI · Semester 2 Data · Semester 1" in page
    assert "Ada Ames AI 2 1 7.5 0 7.5 / 9" in page
    assert "Sections given 2 5 1 1 Credits 13.5 3 3 16.5 3 19.5 / 19" in page


def test_a_filter_hides_rows_and_columns_and_changes_no_total(staff, plan):
    page = words_on(staff.get(grid(plan), {"area": "AI", "semester": "2"}))
    assert "Ada Ames AI 7.5 0 7.5 / 9" in page
    assert "Cy Cole" not in page
    assert "Learning" not in page
    assert "Robotics" not in words_on(staff.get(grid(plan), {"professor": "cole"}))
    assert "Semester 1 · AI Semester 1 · Data" in words_on(staff.get(grid(plan), {"group": "semester"}))
    assert "No professor or course fits" in words_on(staff.get(grid(plan), {"uncovered": "on"}))


def test_a_very_large_grid_has_its_professors_on_pages(staff, plan, monkeypatch):
    monkeypatch.setattr(views, "MOST_CELLS", 8)
    monkeypatch.setattr(views, "FEWEST_ROWS", 1)
    assert [len(staff.get(grid(plan), {"page": n}).context["lines"]) for n in (1, 2)] == [2, 1]


def test_a_section_too_many_is_taken_from_the_only_colleague_who_has_one(staff, plan):
    page = confirm(staff, plan, typed(staff, plan, "ada", "ML", "lab", "2"))
    assert {("ada", "ML", "lab", 2), ("bob", "ML", "lab", 3)} <= rows_in(plan)
    assert "Ada Ames AI 2 2 9 0 9 / 9" in words_on(page)


def test_a_section_that_is_given_up_goes_to_the_colleague_who_is_chosen(staff, plan):
    confirm(staff, plan, choose(staff, typed(staff, plan, "bob", "ML", "lab", "3,5"), "Ada Ames"))
    assert {("ada", "ML", "lab", 1.5), ("bob", "ML", "lab", 3.5)} <= rows_in(plan)


def test_a_section_is_left_uncovered_only_as_an_exception_and_is_marked(staff, plan):
    preview = choose(staff, typed(staff, plan, "bob", "RO", "lecture", ""), "Nobody")
    assert "Say why in a note" in words_on(confirm(staff, plan, preview))
    assert "Sections given 2 5 ↓ 0/1 1" in words_on(confirm(staff, plan, preview, note="Hiring"))


@pytest.mark.parametrize("text", ["two", "-1", "5000"])
def test_what_is_no_number_of_sections_is_refused(staff, plan, text):
    assert f"“{text}” is not a number" in words_on(typed(staff, plan, "ada", "ML", "lab", text))


def test_a_published_plans_grid_is_read_only(staff, plan, owner):
    assert "data-cell" in staff.get(grid(plan)).text
    make_public(plan, owner)
    assert "data-cell" not in staff.get(grid(plan)).text
    assert "Make this change" not in words_on(typed(staff, plan, "ada", "ML", "lab", "2"))


def test_an_uploaded_grid_asks_about_a_cell_that_can_mean_two_things(staff, round):
    address, grid = reverse("upload_plan", args=[round.pk]), ",ML,RO\nada,7.5,\nbob,6,3\n"
    asking = staff.post(address, {"name": "Ours", **uploads(ours=grid)})
    assert "“7.5” for ada in ML can mean" in words_on(asking)
    assert '<option value="2 lecture + 1 lab">' in asking.text
    staff.post(address, {"name": "Ours", "answer:cell:ada/ML": "2 lecture + 1 lab", **uploads(ours=grid)})
    assert rows_in(Plan.objects.get(round=round)) == set(PLAN[:4])
