import random
from functools import partial

import pytest

from apps.curriculum.solver.planner import PLANNER
from apps.curriculum.solver.rules import model
from apps.curriculum.solver.search.bounds import floor_of
from apps.curriculum.solver.search.construction import construct
from apps.curriculum.solver.search.exact import fits_integers
from apps.curriculum.solver.search.local_search import Landscape, Walk
from apps.curriculum.solver.search.state import VALUE
from apps.engine.remedies import remedied
from apps.engine.search.state import Best, Options, Search
from tests.curriculum.solver import brute_force
from tests.curriculum.solver.brute_force import all_plans, as_inputs, best_loss, loss, tiny, valid
from tests.curriculum.solver.builders import evaluate, solve
from tests.engine.claims import check_claims, dropped, seeds_from


@pytest.mark.parametrize("first", range(1000, 1031))
def test_all_that_any_method_claims_is_true(first, long, caplog):
    for seed in seeds_from(first, step=31, count=20 if long else 1):
        case, chance = tiny(seed, awkward=True), random.Random(seed)
        if chance.random() < 0.3:
            brute_force.on_the_edge(case, chance)
        inputs, losses = as_inputs(case), brute_force.losses(case)
        problem = PLANNER.build(inputs)
        for method in PLANNER.methods:
            proves = method != "anneal" and fits_integers(problem, PLANNER.levels(problem))
            result = solve(inputs, method=method, seconds=20 if proves else 0.3, seed=seed)
            check_claims(result, losses)
            assert not dropped(caplog), (seed, method)
            assert not proves or result.status in ("optimal", "infeasible"), (seed, method)


@pytest.mark.parametrize("seed", range(60))
def test_the_solver_proves_what_trying_every_plan_finds(seed):
    case = tiny(seed)
    best, result = best_loss(case), solve(as_inputs(case), method=("auto", "exact")[seed % 2])
    if best is None:
        assert result.status == "infeasible"
        assert result.conflicts
        assert all(conflict.requirements and conflict.remedies for conflict in result.conflicts)
    else:
        assert result.status == "optimal"
        assert valid(case, dict(result.best.rows))
        assert loss(case, dict(result.best.rows)) == best


@pytest.mark.parametrize("seed", range(6))
def test_the_model_for_large_degrees_finds_the_same_optimum(seed, monkeypatch):
    monkeypatch.setattr(model, "MOST_PRODUCTS", 0)
    case = tiny(seed)
    result = solve(as_inputs(case), method="exact")
    assert (result.best and result.best.evaluation.loss) == best_loss(case)


@pytest.mark.parametrize("seed", range(100, 130))
def test_any_plan_is_scored_as_by_hand_and_none_beats_the_floor(seed):
    case = tiny(seed, awkward=True)
    inputs = as_inputs(case)
    problem = PLANNER.build(inputs)
    plans = list(all_plans(case))
    allowed = [term for term in plans if valid(case, term)]  # few that are drawn at random have a floor
    for term in [*random.Random(seed).sample(plans, 30), *sorted(allowed, key=partial(loss, case))[:3]]:
        evaluation = evaluate(inputs, **term)
        assert (evaluation.valid, evaluation.loss) == (valid(case, term), loss(case, term))
        for level in PLANNER.levels(problem) if evaluation.valid else ():
            assert evaluation.levels[level.key] >= floor_of(problem, level)


@pytest.mark.parametrize("seed", [seed for seed in range(200, 240) if best_loss(tiny(seed))])
def test_a_walk_keeps_true_accounts_and_finds_the_optimum(seed):
    case = tiny(seed)
    problem = PLANNER.build(as_inputs(case))
    search = Search(PLANNER.levels(problem), partial(PLANNER.evaluate, problem), Options(time_limit=600))
    rows, landscape = construct(problem, search), Landscape(problem, search)
    walk = Walk(landscape, Best(rows, search.evaluate(rows)), landscape.movable, search.random)
    for _slice in range(5):
        walk.advance(4000, 1e6)
        now = search.evaluate(landscape.arrays.rows(walk.state.term))
        assert walk.state.levels[1:, VALUE] == pytest.approx(now.loss, abs=1e-6)
        assert (walk.state.levels[0, VALUE] == 0) == now.valid
    assert search.evaluate(walk.result()).loss == best_loss(case)


@pytest.mark.parametrize("seed", [seed for seed in range(8) if best_loss(tiny(seed, frontier="yes"))])
def test_the_frontier_is_every_plan_that_no_other_beats(seed):
    case = tiny(seed, frontier="yes")
    points = {
        (brute_force.balance(case, term), brute_force.layout(case, term))
        for term in all_plans(case)
        if valid(case, term)
    }
    unbeaten = sorted(p for p in points if not any(q != p and q[0] <= p[0] and q[1] <= p[1] for q in points))
    result = solve(as_inputs(case))
    found = [dict(each.rows) for each in result.alternatives if each.key.startswith("frontier")]
    assert [(brute_force.balance(case, t), brute_force.layout(case, t)) for t in found] == unbeaten
    assert result.notes["frontier"]["complete"]


def test_a_remedy_that_the_solver_has_worked_out_gives_a_plan():
    tried = 0
    for seed in range(300, 380):
        inputs = as_inputs(tiny(seed, max_courses=2, min_courses=1))
        if (
            not PLANNER.obstacles(PLANNER.build(inputs))
            and best_loss(tiny(seed, max_courses=2, min_courses=1)) is None
        ):
            for remedy in solve(inputs).conflicts[0].remedies[:2]:
                tried += 1
                assert solve(remedied(PLANNER, inputs, remedy)).best
    assert tried >= 4
