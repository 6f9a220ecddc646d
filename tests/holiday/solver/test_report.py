import pytest

from apps.engine.report.blocks import Listing, Marked
from apps.holiday.solver.planner import PLANNER
from apps.text import say
from tests.holiday.solver.builders import Programme, rows


def shown(listing):
    return [[say(cell.value if isinstance(cell, Marked) else cell) for cell in row] for row in listing.rows]


@pytest.fixture
def problem():
    programme = Programme().offer("flight", max_children=1, price_fixed=100).offer("zoo", price_child=10)
    programme.offer("choir", day=1, min_children=3)
    for name in "abcd":
        programme.child(name, "flight", "zoo")
    return programme.child("e", "choir").problem()


@pytest.fixture
def plan(problem):
    return PLANNER.arrange(problem, rows("a flight", "b zoo", "c zoo", "d zoo"))


def listings(problem, plan, key):
    [section] = [section for section in PLANNER.report(problem, plan, {}) if section.key == key]
    return [shown(block) for block in section.blocks if isinstance(block, Listing)]


def test_the_headline_scores_the_plan_under_all_three_goals(problem, plan):
    rate = 56 / (2 * 140)
    values = [float(figure.value) for figure in PLANNER.headline(problem, plan)]
    assert values == pytest.approx([4, 1, 4, 130, 20, 20 - rate * 130, 20 - rate * (100 - 1.2 * 26)])


def test_costs_have_their_spread_and_their_outliers(problem, plan):
    [[summary], outliers, _goals] = listings(problem, plan, "costs")
    assert summary[1:] == ["5", "26.00", "37.20", "1.43", "31.20", "2"]
    assert [row[0] for row in outliers] == ["a", "e"]


def test_occurrences_are_full_or_half_empty_or_closed_with_their_demand(problem, plan):
    [occurrences] = listings(problem, plan, "occurrences")
    assert [row[:5] for row in occurrences] == [
        ["flight", "Full", "1", "1", "4"],
        ["zoo", "Half empty", "3", "10", "4"],
        ["choir", "Closed", "0", "10", "1"],
    ]


def test_every_unmet_wish_is_listed_with_first_choices_first(problem, plan):
    [unmet] = listings(problem, plan, "unmet")
    assert [" ".join(row[:2]) for row in unmet] == ["b flight", "c flight", "d flight", "e choir", "a zoo"]


def test_a_broken_plan_has_a_report_too(problem):
    [children] = listings(
        problem, PLANNER.arrange(problem, rows("e flight", "e zoo", "gone zoo")), "children"
    )
    assert children[-1][2:] == ["2", "0", "110.00", "flight and zoo"]


def test_the_overview_sets_demand_against_seats(problem):
    outlooks = {row[0]: row[-1] for row in shown(PLANNER.overview(problem)[-1])}
    assert outlooks == {"flight": "More wishes than seats", "zoo": "", "choir": "Too few wishes to run"}
