"""What each method does. All start from the greedy plan, which is ready at once."""

from __future__ import annotations

import random
from collections.abc import Callable, Mapping
from functools import partial

from apps.engine.rules import Level
from apps.engine.search.budgets import Budget, by_level, on_every_worker
from apps.engine.search.state import Search
from apps.holiday.solver.inputs.problem import Problem
from apps.holiday.solver.rules.terms import is_balanced
from apps.holiday.solver.search import exact, neighbourhoods
from apps.holiday.solver.search.model_run import ModelRun
from apps.holiday.solver.search.reduced_costs import ReducedCostFixing

Job = Callable[[ModelRun, random.Random], None]

SMALL, LARGE = 2_500, 50_000
"""In bundles: up to where the MIP can hope to prove a fair plan, and from where it is too slow for any."""

QUICK_PROOF, QUICK_PROOF_OF_A_REPAIR = 1.0, 5.0
"""The most seconds in which the MIP alone may settle a run, before the other workers start."""


class Shares:
    """Shares of the time that is left."""

    QUICK_PROOF = 1 / 3
    """The most for the MIP alone, where the time limit is short."""
    EARLIER_LEVEL = 0.5
    """For a level that others follow."""
    BOUNDING, BOUNDING_ALONE = 0.9, 0.3
    """For a bound where no proof is in reach. A single worker needs most of its time for the plan."""
    PROVING_ALONE, PROVING_FAIR_ALONE = 0.8, 0.2
    """For a single worker's proof. Under the fair objective it seldom comes, and annealing pays more."""
    COOLINGS = (0.05, 0.85)
    """A short cooling gives an early plan and a long one the best. The rest is for polishing."""
    ESTIMATE, FAIR_RELAXATION = 1 / 2, 1 / 3
    """Of a bound's time: for estimated prices, and for the simplex under the fair objective."""
    CORE = 0.2
    """For the core of a relaxation, whose plan makes the proof that follows smaller."""
    PARTS, SECOND_PROOF = 0.25, 2 / 3
    """For a second worker's neighbourhoods, and then for its own proof."""
    DRAFT = 0.2
    """For annealing under a rule that it does not keep, to which its plans are then cut down."""


def solve(problem: Problem, search: Search) -> None:
    run = ModelRun(problem, search)
    run.start()
    if not search.best:
        exact.find_plan(run)
    if search.best and not search.over:
        METHODS[search.options.method](run)
    run.finish()


def _auto(run: ModelRun) -> None:
    """Has one worker solve and prove, while the others improve the plan."""
    search, size = run.search, len(run.model.chosen)
    if size <= SMALL:
        _by_level(run, _prove, min(QUICK_PROOF, search.remaining * Shares.QUICK_PROOF))
    elif size <= LARGE and run.model.problem.previous:  # a repair leaves little to decide
        _by_level(run, _prove, min(QUICK_PROOF_OF_A_REPAIR, search.remaining * Shares.QUICK_PROOF))
    if is_balanced(search.levels[-1]) or size > LARGE:
        second, others = _anneal, _anneal
    else:
        second, others = _polish_and_prove, _polish

    def lead(run: ModelRun, chance: random.Random) -> None:
        _solve_and_prove(run)
        second(run, chance)

    _side_by_side(run, lead, second, others)


def _solve_and_prove(run: ModelRun) -> None:
    """Proves each level where that is in reach, and otherwise bounds it.

    Under a rule that the annealer does not keep, the MIP finds the better plans even without a proof.
    """
    goal, alone = run.search.levels[-1], run.search.options.workers == 1
    annealable = run.model.problem.suits_heuristics
    if annealable and not _is_provable(run, goal):
        solve_level, share = _bound, Shares.BOUNDING_ALONE if alone else Shares.BOUNDING
    elif not alone:
        solve_level, share = _prove, 1.0
    elif annealable and is_balanced(goal):
        solve_level, share = _prove, Shares.PROVING_FAIR_ALONE
    else:
        solve_level, share = _prove, Shares.PROVING_ALONE
    _by_level(run, solve_level, share * run.working_time)


def _side_by_side(run: ModelRun, *jobs: Job) -> None:
    def work(job: Job, chance: random.Random) -> None:
        job(run, chance)
        if run.search.optimal:
            run.search.stop()  # so that nobody waits for HiGHS, which cannot be interrupted

    on_every_worker(run.search, *(partial(work, job) for job in jobs))


def _by_level(run: ModelRun, solve_level: Callable[[ModelRun, Level, float], None], seconds: float) -> None:
    """Solves the levels in turn. One that is not proved in its share of the time keeps its best value."""
    for level, share in by_level(run.search, seconds, earlier_share=Shares.EARLIER_LEVEL):
        solve_level(run, level, share)


def _is_provable(run: ModelRun, level: Level) -> bool:
    return len(run.model.chosen) <= (SMALL if is_balanced(level) else LARGE)


def _prove(run: ModelRun, level: Level, seconds: float) -> None:
    fixing, budget = ReducedCostFixing(run, level), Budget(run.search, seconds)
    fixing.relax(seconds)
    fixing.solve_core(budget.left * Shares.CORE)
    fixing.prove(budget.left)


def _bound(run: ModelRun, level: Level, seconds: float) -> None:
    """Finds a bound, and what plan the relaxation gives, where a proof may be out of reach."""
    if _is_provable(run, level):
        _prove(run, level, seconds)
        return
    fixing, budget = ReducedCostFixing(run, level), Budget(run.search, seconds)
    fixing.estimate(seconds * Shares.ESTIMATE)
    if not is_balanced(level):
        fixing.relax(budget.left)
        fixing.solve_core(budget.left)
    elif len(run.model.chosen) <= LARGE:
        fixing.relax(seconds * Shares.FAIR_RELAXATION)


def _polish(run: ModelRun, chance: random.Random) -> None:
    neighbourhoods.improve(run, chance, run.working_time)


def _polish_and_prove(run: ModelRun, chance: random.Random) -> None:
    """Improves parts of the plan, and then tries a second proof, which often overtakes the first."""
    neighbourhoods.improve(run, chance, run.working_time * Shares.PARTS)
    if all(standing.proved for standing in run.search.standings()[:-1]):
        _by_level(run, _prove, run.working_time * Shares.SECOND_PROOF)
    _polish(run, chance)


def _anneal(run: ModelRun, chance: random.Random) -> None:
    """Anneals, and has the MIP polish the result. A very large programme has time for one cooling only."""
    if run.search.over:
        return
    from apps.holiday.solver.search import annealing  # loads numba, which most solves never need

    shares = (1.0,) if len(run.model.chosen) > LARGE else Shares.COOLINGS
    for share in shares if run.model.problem.suits_heuristics else (Shares.DRAFT,):
        if not run.search.over:
            annealing.cool(run, chance, share * run.working_time)
    _polish(run, chance)


METHODS: Mapping[str, Callable[[ModelRun], None]] = {
    "auto": _auto,
    "mip": lambda run: _by_level(run, _prove, run.working_time),
    "cpsat": lambda run: _by_level(run, exact.optimise, run.working_time),
    "anneal": lambda run: _side_by_side(run, _anneal),
    "greedy": lambda run: None,
}
