import random
from collections import Counter

import pytest

from apps.engine.search.state import Options, Search
from apps.engine.solving import Status
from apps.teaching.solver.planner import PLANNER
from apps.teaching.solver.search.arrays import Layout
from apps.teaching.solver.search.attempts import Attempts, keeping_recent
from apps.teaching.solver.search.goals import Goal
from apps.teaching.solver.search.kernel import LEAST_BREACH
from apps.teaching.solver.search.local_search import Annealing, TabuSearch
from apps.teaching.solver.search.schedules import Pool
from tests.engine.claims import check_claims, dropped, seeds_from
from tests.teaching.solver.brute_force import CROWDED, best_levels, losses, tiny_year
from tests.teaching.solver.builders import solved

PROVERS = ("auto", "exact")


@pytest.mark.parametrize("first", [*range(1000, 1031), *range(CROWDED + 100, CROWDED + 108)])
def test_all_that_any_method_claims_is_true(first, long, caplog):
    for seed in seeds_from(first, step=31, count=15 if long else 1):
        inputs = tiny_year(seed)
        known = losses(inputs)
        for method in PLANNER.methods:
            result = solved(inputs, method, seconds=20 if method in PROVERS else 0.15, seed=seed)
            check_claims(result, known)
            assert not dropped(caplog), (seed, method)
            assert method not in PROVERS or result.status in ("optimal", "infeasible"), (seed, method)


@pytest.mark.parametrize("seed", [*range(80), *range(CROWDED, CROWDED + 20)])
def test_the_solver_proves_what_brute_force_finds(seed):
    inputs = tiny_year(seed)
    best, result = best_levels(inputs), solved(inputs, seed=seed)
    if best is None:
        assert result.status == Status.INFEASIBLE
        assert result.conflicts
        assert all(conflict.remedies for conflict in result.conflicts)
    else:
        assert result.status == Status.OPTIMAL
        assert [standing.value for standing in result.standings] == pytest.approx(best)


def attempts_at(inputs):
    problem = PLANNER.build(inputs)
    search = Search(PLANNER.levels(problem), lambda rows: PLANNER.evaluate(problem, rows), Options(300))
    layout = Layout(problem)
    return Attempts(layout, search, random.Random(0), keeping_recent(lambda goal: Pool(layout, goal, search)))


def possible_years(seeds):
    years = ((inputs, best_levels(inputs)) for inputs in map(tiny_year, seeds))
    return [(inputs, best) for inputs, best in years if best]


def test_no_plan_beats_a_bound_from_prices():
    met = 0
    for inputs, best in possible_years([*range(100, 150), *range(CROWDED + 20, CROWDED + 45)]):
        attempts = attempts_at(inputs)
        attempts.bound_levels(60)
        for standing, value in zip(attempts.search.standings(), best, strict=True):
            if standing.bound is not None:
                assert standing.level.loss(standing.bound) <= standing.level.loss(value)
                met += standing.bound == pytest.approx(value)
    assert met >= 10


def test_bargaining_alone_finds_the_best_plan_of_a_tiny_year():
    years = possible_years([*range(200, 240), *range(CROWDED + 50, CROWDED + 54)])
    summable = [
        (inputs, best) for inputs, best in years if len(best) == 1 and inputs.settings.deviation != "max"
    ]
    assert len(summable) >= 3
    for inputs, best in summable:
        attempts = attempts_at(inputs)
        goal = Goal.of(attempts.layout.problem, attempts.search.levels)
        for _try in range(50):
            attempts.attempt(goal, 0.1)
            if [each.value for each in attempts.search.standings()] == pytest.approx(best):
                break
        assert [each.value for each in attempts.search.standings()] == pytest.approx(best)


@pytest.mark.parametrize("method", [Annealing, TabuSearch])
def test_a_walks_running_totals_follow_the_plain_evaluation(method, long):
    verdicts = Counter()
    for inputs, _best in possible_years(
        [*range(300, 800 if long else 340), *range(CROWDED + 60, CROWDED + 70)]
    ):
        problem = PLANNER.build(inputs)
        layout, goal = Layout(problem), Goal.of(problem, PLANNER.levels(problem))
        walk = method(layout, goal, frozenset(), random.Random(0))
        for _slice in range(20):
            walk.advance(7, 1e6)
            rows = layout.rows(walk._counts("option"))
            valid, [tally] = PLANNER.evaluate(problem, rows).valid, walk._state.tally
            assert (tally["breach"] < LEAST_BREACH / 2) == valid
            if valid or problem.previous is None:  # an earlier schedule that cannot stay counts as changed
                worth = sum(map(goal.worth, PLANNER.arrange(problem, rows).schedules.values()))
                assert -tally["cost"] == pytest.approx(float(worth), abs=1e-6)
            verdicts[valid] += 1
    assert min(verdicts[True], verdicts[False]) >= 20
