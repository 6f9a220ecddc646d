"""Ratings by credit and on one scale, uneven years and repeats."""

import pytest

from apps.teaching.solver.planner import PLANNER
from tests.teaching.solver.builders import (
    arranged,
    course,
    evaluated,
    part,
    plan,
    professor,
    rating,
    solved,
    year,
)

OPTICS = part("OPT", 2, 3, "lecture"), part("OPT", 4, 1.5)


def test_the_lectures_go_to_whoever_wants_the_course_and_not_to_whoever_minds_least():
    rows = (
        *OPTICS,
        professor("ida", 6),
        professor("jon", 6),
        rating("ida", 5, "OPT"),
        rating("jon", -3, "OPT"),
    )
    assert solved(year(*rows)).best.rows == plan("ida OPT lecture 2", "jon OPT 4")
    assert solved(year(*rows, ratings="per-section")).best.rows == plan("jon OPT lecture 2", "ida OPT 4")


@pytest.mark.parametrize(
    ("parts", "points"),
    [
        ([(1, 3), (4, 1)], 3 + 4 / 2),
        ([(1, 1), (1, 3)], 1 / 2 + 3),
        ([(2, 3), (2, 3)], 6),
        ([(2, 3)], 3),
    ],
)
def test_the_main_type_counts_all_of_its_credits_and_any_other_half(parts, points):
    rows = [part("OPT", sections, credits, f"t{n}") for n, (sections, credits) in enumerate(parts)]
    taught = plan(*(f"ida OPT t{n} {sections}" for n, (sections, _credits) in enumerate(parts)))
    assert (
        evaluated(year(*rows, professor("ida", 9), rating("ida", 1, "OPT")), taught).terms["preferences"]
        == points
    )


def test_rating_everything_ten_higher_changes_neither_score_nor_satisfaction():
    rows = (
        course("OPT", semester="1", campus="North"),
        *OPTICS,
        professor("ida", 12),
        rating("ida", 4, "OPT", type="lab"),
    )
    eager = [
        rating("ida", 10, **{name: word})
        for name, word in (("semester", "1"), ("campus", "North"), ("type", "lab"), ("type", "lecture"))
    ]
    taught = plan("ida OPT lecture 2", "ida OPT 4")
    assert evaluated(year(*rows, *eager), taught).terms == evaluated(year(*rows), taught).terms


def test_wide_ratings_are_scaled_to_ten_before_the_departments_are_added():
    wishes = rating("ida", 10, "OPT"), rating("ida", 10, type="lecture"), rating("ida", -5, "ACO")
    department = rating("ida", 3, "ACO", source="department")
    problem = PLANNER.build(year(*OPTICS, part("ACO", 1, 3), professor("ida", 9), *wishes, department))
    assert [problem.professors["ida"].rating(each) for each in problem.parts.values()] == [10, 5, -2 + 6]


@pytest.mark.parametrize(
    ("person", "wishes", "uneven"),
    [
        ({}, [], 12 - 8),
        ({"part_time": True}, [], 0),
        ({"away": ("2",)}, [], 0),
        ({}, [rating("ida", 3, semester="1")], 0),
        ({}, [rating("ida", 3, semester="1"), rating("ida", 3, semester="2")], 4),
        ({}, [rating("ida", 3, semester="1", source="department")], 4),
    ],
)
def test_a_year_in_one_semester_costs_unless_the_professor_wants_it(person, wishes, uneven):
    courses = course("OPT", semester="1"), course("ACO", semester="2")
    inputs = year(*courses, *OPTICS, professor("ida", 12, **person), *wishes)
    assert evaluated(inputs, plan("ida OPT lecture 2", "ida OPT 4")).terms["uneven"] == uneven


def test_eight_identical_labs_are_shared_out():
    rows = part("OPT", 8, 1), part("ACO", 8, 1), professor("ida", 8), professor("jon", 8)
    wishes = [
        rating(who, 2 if (who, id) in (("ida", "OPT"), ("jon", "ACO")) else 1, id)
        for who in ("ida", "jon")
        for id in ("OPT", "ACO")
    ]
    assert {row[3] for row in solved(year(*rows, *wishes)).best.rows} == {4}
    assert {row[3] for row in solved(year(*rows, *wishes, weight_repeats=0)).best.rows} == {8}


def test_a_course_that_only_the_department_rated_was_not_given_as_asked():
    inputs = year(part("OPT", 1, 3), professor("ida", 3), rating("ida", 5, "OPT", source="department"))
    figures = {
        str(each.label): str(each.value) for each in PLANNER.headline(*arranged(inputs, plan("ida OPT 1")))
    }
    assert figures["Courses given as asked"] == "0 of 1"
