"""The list of areas, and how a misspelt one is found and mended."""

import pytest

from apps.rounds.selectors import inputs_of
from apps.teaching.areas import areas_of
from apps.teaching.models import Claim, Professor
from apps.teaching.solver.inputs.warnings import warnings
from apps.teaching.solver.planner import PLANNER
from tests.pages import form_on
from tests.support import round_with, words_on

TABLES = {
    "courses": "id,area\nA,Programming\nB,Programing\nC,Physics I\nD,Physics II\n",
    "professors": "id,main_area,secondary_area,expected_credits\nida,Programming,Physics I,6\n"
    "jon,Physics II,Programming,6\n",
    "workload": "course,type,hours,sections\nA,lecture,3,1\nB,lecture,3,1\nC,lecture,3,1\nD,lecture,3,1\n",
}


@pytest.fixture
def round(organisation):
    return round_with(organisation, "teaching", **TABLES)


def page(round):
    return f"{round.get_absolute_url()}teaching/areas/"


def listed(round):
    return {each.name: (each.courses, each.professors) for each in areas_of(round)}


def test_a_misspelling_is_named_but_not_an_area_that_is_alike_and_in_full_use(staff, round):
    said = "“Programing” looks like a misspelling of “Programming”."
    assert said in words_on(staff.get(page(round)))
    assert [str(each.message) for each in warnings(PLANNER.build(inputs_of(round)))] == [said]


def test_under_the_name_of_another_area_two_become_one(staff, round):
    staff.post(page(round), {"area": "Programing", "name": "programming"})
    assert listed(round) == {"Physics I": (1, 1), "Physics II": (1, 1), "Programming": (2, 2)}


def test_a_new_name_reaches_courses_professors_and_claims_and_a_stale_page_is_told(staff, round):
    ida = Professor.objects.get(main_area="Programming")
    asked = {"secondary_area": "Physics II"}
    Claim.objects.create(round=round, professor=ida, expected_credits=6, qualifications=asked)

    staff.post(page(round), {"area": "Physics II", "name": "Optics"})
    stale = staff.post(page(round), {"area": "Physics II", "name": "Light"})

    assert "renamed meanwhile" in words_on(stale)
    assert listed(round)["Optics"] == (1, 1)
    assert Claim.objects.get().qualifications == {"secondary_area": "Optics"}


@pytest.mark.parametrize("row", ["add", "jon"])
def test_an_area_that_is_typed_with_a_slip_is_asked_about_once(staff, round, row):
    pk = row if row == "add" else Professor.objects.get(main_area="Physics II").pk
    form = form_on(staff.get(f"{round.get_absolute_url()}tables/professors/{pk}/"), "main_area")
    asked = form.send(name="Kim", expected_credits="6", main_area="Phisics II")
    assert "“Phisics II” looks like a misspelling of “Physics II”." in words_on(asked)
    assert "Phisics II" not in listed(round)

    form_on(asked, "main_area").send()
    assert listed(round)["Phisics II"] == (0, 1)
