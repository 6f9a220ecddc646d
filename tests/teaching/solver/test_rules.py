"""Each rule and term, on plans written by hand."""

import pytest

from apps.teaching.solver.planner import PLANNER
from tests.teaching.solver.builders import course, evaluated, part, plan, professor, rating, row, rule, year

ML = (course("ML", area="AI", semester="1"), part("ML", 2, 2))
DB = (course("DB", semester="1"), part("DB", 1, 2))
USUAL = plan("ann ML 2", "ann DB 1")


def ann(expected=6, **more):
    return professor("ann", expected, **{"main_area": "AI"} | more)


@pytest.mark.parametrize(
    ("rows", "broken"),
    [
        ([ann()], None),
        ([ann(main_area="Systems")], "qualified"),
        ([ann(main_area="Systems", secondary_area="AI")], None),
        ([ann(main_area="Systems", other_courses=("ML",))], None),
        ([ann(away=("1",))], "away"),
        ([ann(3)], None),
        ([ann(2.75)], "credits"),
        ([ann(9)], None),
        ([ann(9.25)], "credits"),
        ([ann(20, part_time=True)], None),
        ([ann(5.5, part_time=True)], "credits"),
        ([ann(max_semester_credits=5)], "semester_credits"),
        ([ann(max_courses=1)], "max_courses"),
        ([ann(), professor("bob", 1)], "idle"),
        ([ann(), professor("bob", 0), professor("cem", 5, part_time=True)], None),
        ([ann(), rule("require", "ann", "ML", sections=2)], None),
        ([ann(), rule("require", "ann", "ML", sections=3)], "required"),
        ([ann(), rule("forbid", "ann", "ML", type="lab")], "forbidden"),
        ([ann(), rule("forbid", "ann", "ML", type="lecture")], None),
    ],
)
def test_a_plan_breaks_exactly_the_rule_that_it_should(rows, broken):
    assert list(evaluated(year(*ML, *DB, *rows), USUAL).broken) == ([broken] if broken else [])


@pytest.mark.parametrize(
    ("given", "valid"), [("1", False), ("2", True), ("2.5", False), ("3", True), ("4", False)]
)
def test_whole_extra_sections_may_be_opened_up_to_the_maximum(given, valid):
    inputs = year(part("ML", 2, 1, max_sections=3), professor("ann", 2))
    assert evaluated(inputs, plan(f"ann ML {given}")).valid == valid


def test_a_shared_section_counts_for_each_professor_by_their_share():
    inputs = year(
        part("ML", 1, 3),
        professor("ann", 1),
        professor("bob", 2),
        rating("ann", 8, "ML"),
        ratings="per-section",
    )
    evaluation = evaluated(inputs, plan("ann ML 0.25", "bob ML 0.75"))
    assert evaluation.valid
    assert (evaluation.terms["preferences"], evaluation.terms["deviation"]) == (2, 0.5)


def test_a_row_of_something_that_is_gone_is_a_finding():
    [finding] = evaluated(year(*ML, *DB, ann()), USUAL | plan("ann ML seminar 1")).broken["staffed"]
    assert "seminar" in str(finding.message)


def test_a_broken_pin_is_a_finding():
    assert list(evaluated(year(*ML, *DB, ann(), pins=plan("ann ML 1")), USUAL).broken) == ["pins"]


def mixed_year(**settings):
    return year(
        *ML,
        *DB,
        part("ML", 1, 3, "lecture"),
        ann(4),
        professor("bob", 4.5, secondary_area="AI"),
        professor("cem", 4, part_time=True),
        rating("ann", 6, "ML"),
        rating("ann", -2, type="lab"),
        rating("cem", 1, "DB", source="department"),
        row("last_year", professor="bob", course="ML", type="lecture"),
        **{"ratings": "per-section", "weight_continuity": 0} | settings,
    )


MIXED = plan("ann ML lecture 1", "ann ML 1", "bob ML 1", "cem DB 1")


def test_each_term_counts_what_it_says():
    terms = evaluated(mixed_year(), MIXED).terms
    expected = {
        "preferences": 12,
        "deviation": 3.5,
        "unasked": 1,
        "outside": 1,
        "part_time": 1,
        "lone": 1,
        "continuity": 1,
        "least_satisfied": 0,
    }
    assert {key: terms[key] for key in expected} == expected


@pytest.mark.parametrize(
    ("settings", "score"),
    [
        ({}, 12 - 35 - 15 - 1 - 10 - 5),
        ({"weight_lone": 0, "weight_continuity": 2}, -54 + 5 + 2),
        ({"deviation": "average"}, -19 - 17.5),
        ({"deviation": "max"}, -19 - 25),
        ({"department_weight": 5}, -54 + 3),
    ],
)
def test_the_score_weighs_the_terms_as_the_settings_say(settings, score):
    assert evaluated(mixed_year(**settings), MIXED).levels["score"] == score


def test_each_terms_findings_add_up_to_its_value():
    for deviation in ("total", "average", "max"):
        problem = PLANNER.build(mixed_year(deviation=deviation, previous=plan("ann ML 2")))
        arranged = PLANNER.arrange(problem, MIXED)
        for term in PLANNER.terms:
            assert sum(each.amount for each in term.findings(problem, arranged)) == term.value(
                problem, arranged
            )
