import dataclasses
import random

import pytest

from apps.classes.solver.planner import PLANNER
from apps.engine.planner import Inputs
from apps.engine.search.state import Options
from apps.engine.solving import solve
from tests.classes.solver.builders import counts, numbered, placed, plain, rules, run, school, seats, table

METHODS = list(PLANNER.methods)


def sample(size, seed, **settings):
    return PLANNER.build(Inputs(PLANNER.sample(size, seed), PLANNER.settings.parse(settings)))


def without_friends(problem):
    pupils = {key: dataclasses.replace(pupil, friends=()) for key, pupil in problem.pupils.items()}
    return dataclasses.replace(problem, pupils=pupils)


@pytest.mark.parametrize("method", METHODS)
def test_two_levels_are_halved_over_two_classes(method):
    result = run(school(numbered("level", "1" * 24 + "2" * 8), seats(20, 20)), method)
    assert (result.status, result.primary.value) == ("optimal", 0)
    assert counts(result, range(1, 25)) == [12, 12]
    assert counts(result, range(25, 33)) == [4, 4]


@pytest.mark.parametrize("method", METHODS)
def test_27_pupils_in_8_classes_make_threes_and_fours(method):
    assert counts(run(school(plain(27), settings={"classes": "8"}), method)) == [3] * 5 + [4] * 3


def test_a_column_with_one_value_solves_as_usual():
    result = run(school(numbered("school", "x" * 7), seats(9, 9)))
    assert (result.status, result.primary.value, counts(result)) == ("optimal", 1, [3, 4])


def test_late_arrivals_move_nobody_and_are_spread():
    previous = placed(A=range(1, 11), B=range(11, 21), C=range(21, 31))
    genders = "FFFFFFMMMM" + "FFFFFMMMMM" + "FFFFMMMMMM" + "FFM"
    result = run(school(numbered("gender", genders), seats(20, 20, 20), previous=previous))
    assert result.status == "optimal"
    assert previous <= result.best.rows
    assert counts(result) == [11, 11, 11]
    assert ("33", "A") in result.best.rows


def test_a_repair_moves_as_few_as_a_new_rule_needs():
    previous = placed(A=range(1, 31), B=range(31, 61), C=range(61, 91))
    result = run(school(plain(90), seats(30, 30, 30), rules=rules("apart,1,2"), previous=previous))
    assert (result.status, len(previous - result.best.rows)) == ("optimal", 2)


@pytest.mark.parametrize("method", METHODS)
def test_pins_are_kept_even_against_the_balance(method):
    result = run(school(numbered("gender", "FFMM"), seats(2, 2), pins=placed(B="12")), method)
    assert result.best.rows == placed(A="34", B="12")


def test_a_small_class_is_filled_and_the_others_stay_even():
    result = run(school(plain(65), seats(10, 30, 30)))
    assert (result.status, counts(result)) == ("optimal", [10, 27, 28])


def test_each_grade_and_section_has_its_own_classes():
    pupils = numbered("grade,section", ["9,VG"] * 4 + ["9,VP"] * 3 + ["10,VG"] * 2)
    classes = table("id,max_size,grade,section", ["A,9,9,VG", "B,9,9,vg", "C,9,9,VP", "D,9,10,VG"])
    result = run(school(pupils, classes))
    assert result.status == "optimal"
    assert counts(result, range(1, 5)) == [2, 2]
    assert placed(C="567", D="89") <= result.best.rows


def test_mixed_classes_get_their_share_of_each_grade():
    result = run(school(numbered("grade", "33334444"), table("id,max_size,grade", ["A,9,3|4", "B,9,3|4"])))
    assert counts(result, "1234") == counts(result, "5678") == [2, 2]


def test_a_number_of_classes_is_given_to_each_grade():
    problem = school(numbered("grade", "3344"), settings={"classes": "2"})
    assert list(problem.classes) == ["3-1", "3-2", "4-1", "4-2"]
    assert "4 classes in all" in str(next(iter(PLANNER.warnings(problem))).message)


def test_a_grade_column_that_holds_marks_parts_no_classes():
    result = run(school(numbered("grade", "1256"), settings={"classes": "2", "mean": "grade"}))
    assert counts(result, "14") == counts(result, "23") == [2]


@pytest.mark.parametrize(("balance_first", "girls"), [("no", [2]), ("yes", [1, 1])])
def test_staff_choose_between_friends_and_balance(balance_first, girls):
    pupils = numbered("gender,friends", ["F,2", "F,1", "M,", "M,"])
    assert counts(run(school(pupils, seats(2, 2), settings={"balance_first": balance_first})), "12") == girls


def test_the_heavier_column_wins_where_not_all_can_be_even():
    pupils = numbered("a,b,c", ["x,x,", "x,,x", ",x,x", ",,"])
    for light, pair in (("a", "12"), ("b", "13"), ("c", "23")):
        assert counts(run(school(pupils, seats(2, 2), settings={"weights": f"{light}=0.5"})), pair) == [2]


def test_nobody_is_left_as_the_only_girl():
    problem = school(numbered("gender", "FFFFMMMMM"), seats(3, 3, 3), settings={"never_alone": "Gender=f"})
    assert counts(run(problem), "1234") == [2, 2]


def test_an_option_is_kept_in_as_few_classes_as_hold_it():
    pupils = numbered("option", ["latin"] * 6 + ["arts"] * 10)
    result = run(school(pupils, seats(4, 4, 4, 4), settings={"gather": "option=latin"}))
    assert (result.status, len(counts(result, range(1, 7)))) == ("optimal", 2)


def test_an_empty_mark_is_left_out_of_the_mean():
    result = run(school(numbered("mark", ["4", "5", "6", ""]), seats(2, 2), settings={"mean": "mark"}))
    assert (result.status, counts(result, "13"), result.best.evaluation.terms["means"]) == ("optimal", [2], 0)


def test_a_school_without_friends_reaches_the_floor():
    problem = without_friends(sample(400, 1, mean="none"))
    result = run(problem)
    assert result.status == "optimal"
    assert result.primary.value == pytest.approx(sum(cohort.floor for cohort in problem.cohorts))


def test_everyone_in_a_sample_school_gets_a_friend():
    def stop_once_befriended(search):
        if search.standings()[0].value == 0:
            search.stop()

    result = solve(PLANNER, sample(200, 2, mean="Mark"), Options(60, 2), stop_once_befriended)
    assert result.best.evaluation.terms["friendless"] == 0


@pytest.mark.parametrize("size", [1, 2, 21, 22, 43, 171])
def test_a_sample_of_any_size_has_a_plan(size):
    assert len(run(without_friends(sample(size, size, balance="none"))).best.rows) == size


def test_the_ants_keep_the_rules_and_learn():
    result = run(without_friends(sample(120, 3)), "ants")
    [trail] = result.notes["ants"]
    assert len(trail["costs"]) == 80
    assert max(trail["costs"][-5:]) < min(trail["costs"][:5])
    assert result.primary.value == pytest.approx(min(trail["costs"]))


def test_the_seed_breaks_ties_and_the_order_of_rows_does_not():
    lines = [f"{number},{'FM'[number % 2]}" for number in range(40)]
    shuffled = random.Random(1).sample(lines, len(lines))
    plans = [
        run(school(table("id,gender", rows), seats(15, 15, 15)), seed=seed).best.rows
        for rows, seed in ((lines, 1), (shuffled, 1), (lines, 2))
    ]
    assert plans[0] == plans[1] != plans[2]
