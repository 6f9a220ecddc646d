"""Classes of unequal size, and marks that only some pupils have."""

import pytest

from apps.classes.solver.planner import PLANNER
from tests.classes.solver.builders import counts, numbered, placed, run, school, seats

METHODS = list(PLANNER.methods)
SUPPORTED = numbered("support", ["yes"] * 6 + [""] * 12)
FEW_MARKS = numbered("mark", ["2", "9", "7", "", "", "", "", ""])


@pytest.mark.parametrize("method", METHODS)
def test_a_class_that_must_be_smaller_gets_its_part_of_a_category(method):
    result = run(school(SUPPORTED, seats(6, 20)), method)
    assert (result.status, result.primary.value, counts(result, range(1, 7))) == ("optimal", 0, [2, 4])


def test_equal_shares_can_be_asked_for():
    result = run(school(SUPPORTED, seats(6, 20), settings={"equal_shares": "yes"}))
    assert counts(result, range(1, 7)) == [3, 3]


def test_seats_that_allow_even_sizes_leave_the_ideals_equal():
    [cohort] = school(SUPPORTED, seats(4, 4, 5, 30)).cohorts
    assert set(cohort.shares.ideals(6).values()) == {1.5}


def test_the_desk_and_the_findings_give_each_class_its_own_ideal():
    problem = school(SUPPORTED, seats(6, 20))
    plan = PLANNER.arrange(problem, placed(A=range(2, 8), B=[1, *range(8, 19)]))
    tallies = [holder.tallies[1] for holder in PLANNER.desk.holders(problem, plan)]
    assert [(each.value, each.ideal, each.tone) for each in tallies] == [(5, 2, "bad"), (1, 4, "bad")]
    [finding] = next(term for term in PLANNER.terms if term.key == "cost").findings(problem, plan)
    assert str(finding.message) == "“support: yes” has 5 in A, where 2 would be in proportion."


def test_a_large_school_of_unequal_classes_is_in_proportion_throughout():
    pupils = numbered("a,b", [f"{'xy'[n % 2]},{'pqrst'[n % 5]}" for n in range(150)])
    result = run(school(pupils, seats(10, 20, 40, 40, 40, 40)))
    assert (result.status, result.primary.value) == ("optimal", 0)
    assert counts(result, range(1, 151, 5)) == [2, 4, 6, 6, 6, 6]


@pytest.mark.parametrize("method", METHODS)
def test_pupils_with_a_mark_are_spread(method):
    assert counts(run(school(FEW_MARKS, seats(4, 4), settings={"mean": "mark"}), method), "123") == [1, 2]


def test_a_class_may_be_left_without_marks_on_request():
    result = run(school(FEW_MARKS, seats(4, 4), settings={"mean": "mark", "marks_anywhere": "yes"}))
    assert counts(result, "123") == [3]


def test_a_class_without_marks_counts_as_the_widest_range():
    """So a plan gains nothing by it, even where other categories make up for its cost."""
    problem = school(numbered("mark", ["1", "5", "", ""]), seats(2, 2))
    plans = (placed(A="12", B="34"), placed(A="13", B="24"))
    assert [PLANNER.evaluate(problem, rows).terms["means"] for rows in plans] == [2, 2]
