from decimal import Decimal

import pytest

from apps.engine.planner import Inputs
from apps.holiday.solver.inputs.settings import HolidaySettings
from apps.holiday.solver.planner import PLANNER
from apps.text import say
from tests.holiday.solver.builders import Programme, rows
from tests.shapes.lists import answered, cells, load, refusal

WISHES = {"wishes": "Name,Class,Choice 1\nNia Roos,5b,Rafting"}


def problem_of(dataset):
    return PLANNER.build(Inputs(dataset, HolidaySettings()))


@pytest.mark.parametrize("name", ["activities", "sessions", "programme 2028"])
def test_one_table_gives_the_activities_and_their_sessions_each_with_its_limits(name):
    text = (
        "Activity;Date;Time;Min;Max;Ages\nRafting;3.7.2028;9:00–11:00;2;8;6-9\n"
        "Rafting;4.7.2028;22:00–1:00;;12;10+\nMosaic;3.7.2028;9:00–11:00;3;5;all"
    )
    dataset = load("holiday", WISHES | {name: text})
    assert cells(dataset["activities"], "name") == ["Rafting", "Mosaic"]
    held = [
        (
            each.activity.min_children,
            each.activity.max_children,
            each.activity.min_age,
            each.activity.max_age,
            each.end.day,
        )
        for each in problem_of(dataset).occurrences.values()
    ]
    assert held == [(2, 8, 6, 9, 3), (0, 12, 10, None, 5), (3, 5, None, None, 3)]


def test_sessions_at_different_prices_are_still_given_once():
    text = (
        "Nr,name,seats,price_child,begin,end\n1,Rafting,5,10,2028-07-03 9:00,2028-07-03 11:00\n"
        "2,Rafting,5,15,2028-07-04 9:00,2028-07-04 11:00"
    )
    dataset = load("holiday", WISHES | {"activities": text})
    assert cells(dataset["activities"], "price_child") == [10, 15]
    assert cells(dataset["preferences"], "occurrence") == ["1", "2"]
    assert not PLANNER.evaluate(problem_of(dataset), frozenset({("Nia Roos", "1"), ("Nia Roos", "2")})).valid


def test_a_sessions_limit_must_suit_those_that_it_takes_from_its_activity():
    texts = WISHES | {
        "activities": "name,min,max\nRafting,4,8",
        "occurrences": "activity,begin,end,seats\nRafting,2028-07-03 9:00,2028-07-03 11:00,3",
    }
    assert "occurrences.csv, row 2, column seats: The activity needs 4 children" in str(
        refusal("holiday", texts)
    )


@pytest.mark.parametrize(
    ("limits", "child", "fits"),
    [
        ({"min_age": 9}, {"age": 9}, True),
        ({"min_age": 9}, {"age": 8}, False),
        ({"max_age": 8}, {"age": 9}, False),
        ({"min_age": 9}, {"grade": "5"}, False),
        ({"min_grade": 3, "max_grade": 5}, {"grade": "5b"}, True),
        ({"min_grade": 3, "max_grade": 5}, {"grade": "Year 6"}, False),
        ({"max_grade": 0}, {"grade": "K"}, True),
        ({"min_grade": 4}, {"grade": "CM1"}, True),
        ({}, {}, True),
    ],
)
def test_a_child_without_a_birthdate_goes_by_their_age_or_grade(limits, child, fits):
    programme = Programme().offer("pony", **limits).child("ann", "pony", birthdate=None, **child)
    assert programme.evaluate("ann pony").valid is fits


def test_no_run_starts_while_a_limit_depends_on_an_age_that_is_not_known():
    programme = Programme().offer("pony", min_age=7).offer("zoo").child("ben", "zoo", birthdate=None)
    assert not list(PLANNER.doubts(programme.inputs()))
    [doubt] = PLANNER.doubts(programme.child("ann", "pony", birthdate=None).inputs())
    assert say(doubt.message).startswith("ann wishes for pony, which has an age limit.")


@pytest.mark.parametrize(
    ("texts", "priorities"),
    [(["yes", "no"], [2, None]), (["1", "0"], [2, None]), (["1", "1.5"], [1, Decimal("1.5")])],
)
def test_a_priority_is_a_number_or_a_yes(texts, priorities):
    children = "name,priority\nNia Roos,{}\nOle Sand,{}".format(*texts)
    programme = {"activities": "name,seats,begin,end\nRafting,1,2028-07-03 9:00,2028-07-03 11:00"}
    assert (
        cells(load("holiday", programme | WISHES | {"children": children})["children"], "priority")
        == priorities
    )


@pytest.mark.parametrize("method", ["auto", "mip", "cpsat"])
@pytest.mark.parametrize("seed", range(3))
def test_the_slightest_priority_wins_the_last_seat(method, seed):
    programme = Programme().offer("pony", max_children=1).child("ann", "pony").child("cem", "pony")
    assert programme.child("ben", "pony", priority=Decimal("1.1")).best(seed=seed, method=method) == rows(
        "ben pony"
    )


@pytest.mark.parametrize(
    ("times", "hours"), [("1:00-3:00", (13, 15)), ("9:00-1:00", (9, 13)), ("1:00-3:00 PM", (13, 15))]
)
def test_hours_that_would_lie_in_the_night_are_a_question(times, hours):
    texts = WISHES | {"activities": f"name,seats,date,time\nRafting,4,2028-07-03,{times}"}
    [row] = answered("holiday", texts, "afternoon")["occurrences"]
    assert (row["begin"].hour, row["end"].hour, row["end"].day) == (*hours, 3)


def test_a_row_whose_status_is_cancelled_is_a_question():
    times = "2028-07-03 9:00,2028-07-03 11:00"
    texts = WISHES | {
        "activities": f"name,seats,begin,end,Status\nRafting,4,{times},open\nJudo,4,{times},CANCELLED"
    }
    assert cells(answered("holiday", texts, "leave-out")["activities"], "name") == ["Rafting"]


def test_a_priority_of_which_one_is_the_highest_is_turned_round():
    texts = WISHES | {
        "activities": "name,seats,begin,end\nRafting,1,2028-07-03 9:00,2028-07-03 11:00",
        "children": "name,Priority (1 = highest)\nNia Roos,1\nOle Sand,3\nPia Tamm,",
    }
    assert cells(load("holiday", texts)["children"], "priority") == [4, 2, None]
