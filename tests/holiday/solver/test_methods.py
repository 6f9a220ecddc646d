import random
from collections import Counter
from decimal import Decimal
from functools import partial

import pytest

from apps.engine.planner import Inputs
from apps.engine.search.state import Options, Search
from apps.engine.solving import solve
from apps.holiday.solver.inputs.settings import HolidaySettings
from apps.holiday.solver.planner import PLANNER
from apps.holiday.solver.search import annealing, neighbourhoods
from apps.holiday.solver.search.model_run import ModelRun
from tests.holiday.solver.builders import Programme


def sampled(size=40, pins=frozenset(), **settings):
    return PLANNER.build(Inputs(PLANNER.sample(size, 1), HolidaySettings(**settings), pins))


def started(problem, seed=0):
    search = Search(PLANNER.levels(problem), partial(PLANNER.evaluate, problem), Options(120, seed=seed))
    run = ModelRun(problem, search)
    run.start()
    return run


def test_the_seed_decides_between_two_identical_children():
    programme = Programme().offer("pony", max_children=1).child("ann", "pony").child("ben", "pony")
    wins = Counter(child for seed in range(200) for child, _pony in programme.best(seed=seed))
    assert wins.total() == 200
    assert 70 <= wins["ann"] <= 130


def test_the_order_of_rows_changes_nothing():
    dataset = PLANNER.sample(30, 1)
    plans = []
    for _order in range(2):
        problem = PLANNER.build(Inputs(dataset, HolidaySettings()))
        plans.append(solve(PLANNER, problem, Options(seed=3, method="mip")).best.rows)
        for rows in dataset.tables.values():
            rows.reverse()
    assert plans[0] == plans[1]


@pytest.mark.parametrize("settings", [{}, {"budget": Decimal(600), "at_least": 1}])
def test_no_plan_for_wishes_alone_leaves_a_wish_that_could_be_added(settings):
    problem = sampled(25, **settings)
    offered = []

    def evaluate(rows):
        offered.append(rows)
        return PLANNER.evaluate(problem, rows)

    PLANNER.solve(problem, Search(PLANNER.levels(problem), evaluate, Options(2)))
    wishes = {(child.id, each.id) for child in problem.children.values() for each in child.wishes}
    assert offered
    for rows in offered[:3]:
        assert not any(PLANNER.evaluate(problem, rows | {wish}).valid for wish in wishes - rows)


@pytest.mark.parametrize("objective", ["preferences", "cost", "fair"])
def test_a_search_that_is_stopped_at_once_still_has_a_plan(objective):
    problem = sampled(objective=objective, at_least=1, budget=Decimal(900))
    search = Search(PLANNER.levels(problem), partial(PLANNER.evaluate, problem), Options())
    search.stop()
    PLANNER.solve(problem, search)
    assert search.best.rows


@pytest.mark.parametrize("improve", [annealing.cool, neighbourhoods.improve])
def test_local_search_improves_on_the_first_plan_and_keeps_the_pins(improve):
    pins = frozenset(sorted(started(sampled(), seed=5).search.best.rows)[:3])
    run = started(sampled(pins=pins, objective="fair", at_least=1, budget=Decimal(1500)))
    first = run.search.best.evaluation.loss
    for seed in range(20):
        if run.search.best.evaluation.loss == first:
            improve(run, random.Random(seed), 0.4)
    assert run.search.best.evaluation.loss < first
    assert pins <= run.search.best.rows


@pytest.mark.parametrize("method", PLANNER.methods)
def test_programmes_with_nothing_to_decide_are_solved(method):
    settings = {"objective": "fair", "at_least": 1, "budget": Decimal(0)}
    for programme in (Programme(**settings), Programme(**settings).offer("pony").child("ann")):
        assert programme.best(method=method) == frozenset()


@pytest.mark.parametrize("method", ["auto", "cpsat"])
def test_huge_and_odd_numbers_are_solved(method):
    programme = Programme(objective="fair", ranks=20)
    for day, seats in enumerate((999_983, 999_979, 7)):
        programme.offer(
            str(day), day=day, max_children=seats, price_fixed="999999.9999", price_child="0.0001"
        )
    result = programme.child("ann", "0", "1", "2").child("ben", "0").solve(method=method)
    assert len(result.best.rows) == 4
