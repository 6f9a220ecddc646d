from dataclasses import replace

import pytest

from apps.engine.planner import Inputs
from apps.engine.review import best_moves
from apps.sheets.dataset import Dataset, Row
from apps.teaching.solver.inputs.settings import TeachingSettings
from apps.teaching.solver.planner import PLANNER
from apps.text import Ref
from tests.teaching.solver.builders import arranged, course, part, plan, professor, rating, rule, year

ANN = Ref("professors", "ann")


def best_move(inputs, rows, subject):
    return best_moves(PLANNER, PLANNER.build(inputs), rows, subject)[0]


def explained(inputs, rows, subject=ANN):
    return [str(text) for text in PLANNER.explain(*arranged(inputs, rows), subject)]


@pytest.mark.parametrize("subject", [ANN, Ref("courses", "ML")])
def test_the_best_move_swaps_whole_courses_between_two_who_want_each_others(subject):
    wishes = rating("ann", 5, "DB"), rating("bob", 5, "ML")
    inputs = year(part("ML", 2, 1), part("DB", 1, 2), professor("ann", 2), professor("bob", 2), *wishes)
    rows = plan("ann ML 2", "bob DB 1")
    effect = best_move(inputs, rows, subject)
    assert effect.move.apply(rows) == plan("ann DB 1", "bob ML 2")
    assert effect.terms["preferences"] == 10  # 4 credits rated 5, each by half


def test_the_best_move_for_a_course_staffs_its_open_section():
    inputs, rows = (
        year(part("ML", 3, 1), professor("ann", 2), professor("bob", 1)),
        plan("ann ML 1", "bob ML 1"),
    )
    assert best_move(inputs, rows, Ref("courses", "ML")).move.apply(rows) == plan("ann ML 2", "bob ML 1")


@pytest.mark.parametrize(
    ("ann", "reason"),
    [
        (professor("ann", 2), "ML belongs to area AI, which is outside the areas of ann."),
        (professor("ann", 2, main_area="AI", away=("1",)), "ML runs in semester 1, when ann is away."),
        (
            professor("ann", 1, main_area="AI"),
            "A section of it would bring ann to 5 credits, above the limit of 4.",
        ),
        (
            professor("ann", 2, main_area="AI", max_courses=1),
            "A section of it would take ann past the limit of 1 course.",
        ),
        (
            professor("ann", 2, main_area="AI"),
            "A section of it for ann would take the department’s credits further from what is expected. "
            "That was weighed with colleagues’ wishes and the department’s own decisions.",
        ),
        (
            professor("ann", 5, main_area="AI"),
            "It was weighed with colleagues’ wishes and the department’s own decisions.",
        ),
    ],
)
def test_a_wish_that_was_not_met_has_its_reason(ann, reason):
    rows = (
        course("ML", area="AI", semester="1"),
        part("ML", 1, 3),
        part("DB", 1, 2),
        professor("bob", 3, main_area="AI"),
    )
    assert explained(year(*rows, ann, rating("ann", 9, "ML")), plan("ann DB 1", "bob ML 1"))[-1] == reason


def test_a_professor_is_told_their_credits_and_why_they_have_each_class():
    rows = part("ML", 1, 3), part("DB", 1, 2), professor("ann", 6), professor("bob", 0)
    inputs = year(*rows, rating("ann", 7, "ML"), rule("require", "ann", "DB"))
    assert explained(inputs, plan("ann ML 1", "ann DB 1")) == [
        "ann teaches 5 credits, 1 less than the 6 expected.",
        "The department chose ann for DB (lab).",
        "ann teaches ML (lab) as wished, with a rating of 7.",
    ]


def test_an_explanation_is_the_same_whatever_colleagues_and_the_department_think():
    inputs = Inputs(PLANNER.sample(24, seed=3), TeachingSettings())
    tables = inputs.dataset.tables
    rows = frozenset(tuple(each.values()) for each in tables["last_year"])
    assert any(each["source"] == "professor" and each["course"] for each in tables["preferences"])
    for who in (each["id"] for each in tables["professors"]):
        own = [
            each
            for each in tables["preferences"]
            if (each["professor"], each["source"]) == (who, "professor")
        ]
        secret = [Row(each, source="department", rate=-10) for each in own]
        bans = [rule("forbid", who, each["course"])[1] for each in own if each["course"]]
        other = replace(
            inputs, dataset=Dataset(tables | {"preferences": own + secret, "rules": tables["rules"] + bans})
        )
        assert explained(inputs, rows, Ref("professors", who)) == explained(
            other, rows, Ref("professors", who)
        )


def test_a_course_is_explained_by_its_sections_and_its_team():
    inputs = year(part("ML", 3, 1.5), professor("ann", 2), professor("bob", 1))
    assert explained(inputs, plan("ann ML 1.5", "bob ML 0.5"), Ref("courses", "ML")) == [
        "ML (lab) needs 3 sections, worth 1.5 credits each.",
        "It is taught by ann (1.5) and bob (0.5).",
        "Sections still without a professor: 1.",
    ]
