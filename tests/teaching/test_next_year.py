from datetime import date

import pytest

from apps.rounds.models import Answer
from apps.rounds.services import copy_round
from apps.rounds.tables.services import fill
from apps.sheets.dataset import Dataset
from apps.teaching.models import Course, Professor
from apps.teaching.next_year import year_after
from apps.teaching.solver.inputs.tables import HISTORY
from tests.support import words_on
from tests.teaching.department import PLAN, field, fields_on, page, professor, publish, rows, type_in


def copied(round, owner):
    return copy_round(source=round, name="Next year", time_zone="UTC", by=owner)


def test_a_copy_keeps_people_courses_and_answers_and_knows_last_years_plan(round, ada, staff, owner):
    type_in(ada, page(round, "ratings"), {field(round, course="RO"): "6"})
    publish(round, owner, *PLAN)
    Professor.objects.filter(code="cy").update(away=["2"])

    new = copied(round, owner)

    assert professor(new, "ada").key == professor(round, "ada").key
    assert professor(new, "cy").away == []
    assert rows(new, "workload", "course", "type") == rows(round, "workload", "course", "type")
    assert rows(new, "duties", "professor", "credits") == {("bob", 2)}
    assert rows(new, "last_year", "professor", "course", "type", "sections") == set(PLAN)
    assert not Answer.objects.filter(round=new).exists()
    opened = staff.get(page(new, "answer"))
    assert fields_on(opened)[field(new, course="RO")] == "6"
    assert "Your earlier answers are filled in" in words_on(opened)


def test_the_history_grows_by_a_year_and_suggests_the_forecasts(round, owner):
    earlier = HISTORY.row(
        course="ML", academic_year="2024/25", first_attempt=100, repeaters=20, attendance=50
    )
    fill(round=round, dataset=Dataset({"history": [earlier]}))
    Course.objects.filter(code="ML").update(enrolled=200)

    new = copied(round, owner)

    assert rows(new, "history", "course", "academic_year", "first_attempt", "repeaters") == {
        ("ML", "2024/25", 100, 20),
        ("ML", "2025/26", 160, 40),
        ("RO", "2025/26", 40, 0),
        ("DB", "2025/26", 50, 10),
    }
    assert ("ML", 105, 25, None) in rows(new, "courses", "id", "first_attempt", "repeaters", "enrolled")


def test_without_a_published_plan_the_year_before_last_does_not_pass_for_last_year(round, owner):
    assert rows(copied(round, owner), "last_year", "professor", "sections") == {("ada", 0)}


@pytest.mark.parametrize(
    ("labels", "following"),
    [
        (["2024/25", "2025/26"], "2026/27"),
        (["2098-99"], "2099-00"),
        (["Year 9", "Year 10"], "Year 11"),
        (["2008/09"], "2009/10"),
        (["earlier"], "2026/27"),
        ([], "2026/27"),
    ],
)
def test_the_new_year_is_written_like_the_earlier_ones(labels, following):
    assert year_after(labels, date(2027, 5, 1)) == following
