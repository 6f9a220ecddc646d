import random
from decimal import Decimal
from functools import partial

import pytest

from apps.engine.conflicts import Unpin
from apps.engine.remedies import remedied
from apps.engine.review import best_moves
from apps.engine.rules import would_break
from apps.engine.search.state import Options, Search
from apps.engine.solving import solve
from apps.holiday.solver.explain import reasons
from apps.holiday.solver.planner import PLANNER
from apps.holiday.solver.rules.bundles import bundle_of
from apps.holiday.solver.search import annealing
from apps.holiday.solver.search.model_run import ModelRun
from apps.text import Ref, refs
from tests.engine.claims import check_claims, dropped, seeds_from
from tests.holiday.solver.brute_force import Oracle, on_the_edge, tiny
from tests.holiday.solver.builders import Programme

PROVERS = ("auto", "mip", "cpsat")


@pytest.mark.parametrize("first", range(1000, 1031))
def test_all_that_any_method_claims_is_true(first, long, caplog):
    for seed in seeds_from(first, step=31, count=18 if long else 1):
        chance = random.Random(seed)
        programme = tiny(seed, chance.choice(["abc", "abcd", "abcde"]))
        pins = on_the_edge(programme, chance) if chance.random() < 0.4 else frozenset()
        oracle = Oracle(programme)
        previous = frozenset(chance.sample(list(oracle.ranks), 5)) if chance.random() < 0.2 else None
        losses = oracle.losses(pins, previous)
        for method in PLANNER.methods:
            seconds = 20 if method in PROVERS else 0.15
            result = programme.solve(seed=seed, method=method, seconds=seconds, pins=pins, previous=previous)
            check_claims(result, losses, tolerance=1e-7)
            assert not dropped(caplog), (seed, method)
            assert method not in PROVERS or result.status in ("optimal", "infeasible"), (seed, method)


@pytest.mark.parametrize("method", PROVERS)
def test_one_dear_outing_among_prices_in_cents_gives_no_false_proof(method):
    programme = Programme(objective="fair", at_least=1)
    programme.offer("p", max_children=2, price_child="7.74")
    programme.offer("q", day=1, max_children=4, price_child="18.94")
    programme.offer("r", max_children=2, price_child="58.27")
    programme.offer("s", max_children=3, price_child="44.24", price_fixed="918.96")
    wishes = {"a": "q1", "b": "q3 s3 r4", "c": "q1 p1 r1", "d": "q1 r4 s3", "e": "q2 r4", "f": "q1 s1"}
    for name, ranked in (wishes | {"g": "q3 p3 s1"}).items():
        ranks = ((occurrence, int(rank)) for occurrence, rank in ranked.split())
        programme.child(name, *ranks, category="y" if name == "g" else "x")
    result = programme.solve(method=method)
    assert result.status == "optimal"
    assert result.primary.value == pytest.approx(50.887973)  # the oracle's, which takes long to find it


@pytest.mark.parametrize("method", PROVERS)
@pytest.mark.parametrize(("budget", "possible"), [("10936.30", True), ("10936.29", False)])
def test_a_budget_can_be_spent_to_the_last_cent_and_no_further(method, budget, possible):
    programme = Programme(objective="preferences", at_least=0, budget=Decimal(budget))
    for name in ("canoe", "climb"):
        programme.offer(name, min_children=2, max_children=2, price_fixed="5442.99", price_child="12.58")
    programme.child("ann", "canoe").child("ben", "climb").child("cy", "canoe", "climb").child("di", "canoe")
    result = programme.solve(method=method, pins=frozenset({("ann", "canoe"), ("ben", "climb")}))
    assert result.status == ("optimal" if possible else "infeasible")
    assert not possible or len(result.best.rows) == 4


@pytest.mark.parametrize("seed", range(60))
def test_the_solver_proves_the_best_plan(seed):
    programme = tiny(seed)
    oracle = Oracle(programme)
    best = max(map(oracle.score, oracle.plans()))
    for method in ("auto", "cpsat"):
        result = programme.solve(seed=seed, method=method)
        assert result.status == "optimal"
        assert oracle.allows(result.best.rows)
        assert oracle.score(result.best.rows) == best
        assert result.primary.value == pytest.approx(float(best[-1]))


@pytest.mark.parametrize("seed", range(15))
def test_the_rules_accept_exactly_the_allowed_plans(seed):
    programme = tiny(seed)
    oracle, problem = Oracle(programme), programme.problem()
    for plan in oracle.subsets():
        assert PLANNER.evaluate(problem, plan).valid == oracle.allows(plan), plan


@pytest.mark.parametrize("seed", range(100, 140))
def test_pins_and_repair_give_the_best_plan_or_a_conflict(seed):
    programme, chance = tiny(seed), random.Random(seed)
    oracle = Oracle(programme)
    pins, previous = (frozenset(chance.sample(list(oracle.ranks), count)) for count in (1, 5))
    plans = [plan for plan in oracle.plans() if pins <= plan]
    result = programme.solve(pins=pins, previous=previous)
    if plans:
        assert result.status == "optimal"
        assert oracle.score(result.best.rows, previous) == max(oracle.score(plan, previous) for plan in plans)
    else:
        assert result.status == "infeasible"
        assert result.conflicts
        assert all(conflict.remedies for conflict in result.conflicts)


def test_each_unpinning_settles_a_clash_between_two_pins_that_hold_alone():
    settled = 0
    for seed in range(40):
        programme = tiny(seed)
        plans = Oracle(programme).plans()
        possible = sorted(frozenset().union(*plans))
        pairs = [frozenset((one, other)) for one in possible for other in possible if one < other]
        for pins in [pair for pair in pairs if not any(pair <= plan for plan in plans)][:1]:
            result = programme.solve(pins=pins)
            assert result.status == "infeasible"
            for remedy in result.conflicts[0].remedies:
                if isinstance(remedy.edits[0], Unpin):
                    problem = PLANNER.build(remedied(PLANNER, programme.inputs(pins=pins), remedy))
                    assert solve(PLANNER, problem, Options(method="greedy")).best
                    settled += 1
    assert settled > 20


def test_each_reason_is_true_and_names_no_other_child():
    given = set()
    for seed in range(40):
        programme = tiny(seed)
        oracle, problem = Oracle(programme), programme.problem()
        plans = oracle.plans()
        for rows in random.Random(seed).sample(plans, min(8, len(plans))):
            plan = PLANNER.arrange(problem, rows)
            for child, occurrence in problem.places(frozenset(oracle.ranks) - rows):
                reason = reasons.unmet(problem, plan, child, occurrence)
                assert {ref for ref in refs(reason.message) if ref.table == "children"} <= {child.ref}, seed
                granted = rows | bundle_of(problem, child, occurrence).rows
                if reasons.never(problem, child, occurrence):
                    assert not any((child.id, occurrence.id) in each for each in plans), seed
                elif reason.rule:
                    assert reason.rule in PLANNER.evaluate(problem, granted).broken, seed
                else:
                    assert oracle.allows(granted), seed
                given.add(reason.rule)
    assert given >= {"", "overlap", "similarity", "max_assigned", "group_size", "budget", "companions"}


def test_no_suggested_move_beats_the_best_plan():
    compared = 0
    for seed in range(20):
        programme = tiny(seed)
        problem, best = programme.problem(), programme.best()
        for subject in (*(Ref("children", name) for name in "abc"), Ref("occurrences", "p")):
            for effect in best_moves(PLANNER, problem, best, subject):
                assert not effect.after.valid or effect.after.loss >= effect.before.loss, seed
                compared += effect.after.valid
    assert compared >= 20


def test_what_a_bundle_is_said_to_break_is_what_the_evaluation_then_finds():
    seen = set()
    for seed in range(40):
        programme = tiny(seed)
        oracle, problem = Oracle(programme), programme.problem()
        rows = random.Random(seed).choice(oracle.plans())
        for place in problem.places(frozenset(oracle.ranks) - rows):
            bundle, plan = bundle_of(problem, *place), PLANNER.arrange(problem, rows)
            said = would_break(problem.rules, problem, plan, dict.fromkeys(bundle.places, 1))
            found = PLANNER.evaluate(problem, rows | bundle.rows).broken.keys()
            assert {rule.key for rule, _finding in said} == found, seed
            seen |= found
    assert len(seen) >= 7


def test_the_annealers_running_totals_follow_the_plain_evaluation(long):
    places = 0
    for seed in range(400 if long else 40):
        problem = tiny(seed, "abcde").problem()
        search = Search(PLANNER.levels(problem), partial(PLANNER.evaluate, problem), Options(seed=seed))
        run = ModelRun(problem, search)
        if not run.model.chosen:
            continue
        walk, model = annealing._Walk(run, random.Random(seed)), run.model
        children = [child for members in model.categories() for child in members]
        for _slice in range(10):
            walk.advance(7, annealing.HOT)
            totals, rows = walk.state, model.rows(walk.state.bundles.chosen)
            plan = PLANNER.arrange(problem, rows)
            # Only seats and money may be overdrawn on the way, at a price.
            assert search.evaluate(rows).broken.keys() <= {"group_size", "budget"}, seed
            assert list(totals.chains.taken) == [plan.taken(each.occurrences[0]) for each in model.chains]
            assert list(totals.children.places) == [len(plan.timetable(child)) for child in children]
            costs = [problem.money(plan.share_of(child)) for child in children]
            assert list(totals.children.cost) == pytest.approx(costs, abs=1e-6), seed
            places += len(rows)
    assert places > 500
