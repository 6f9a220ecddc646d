"""What each method does.

Solvers and compiled code are imported only once a first plan has been offered, since loading them takes
longer than making one.
"""

from __future__ import annotations

import random
from dataclasses import replace
from functools import partial
from itertools import accumulate

from apps.engine.search.budgets import Budget, lengthening, on_every_worker
from apps.engine.search.state import Search
from apps.teaching.solver.inputs.problem import Problem
from apps.teaching.solver.rules.constraints import valid_earlier_schedules
from apps.teaching.solver.search import goals
from apps.teaching.solver.search.construction import construct

PROVABLE = 300
"""Up to so many pairs of a professor and a part, CP-SAT has a fair chance of proving a plan the best."""
MANAGEABLE = 20_000
"""Up to so many, it can still repair a plan or show that there is none, in little memory."""

QUICK_PROOF, QUICK_PROOF_SHARE = 2.0, 0.25
"""The most seconds, and share of the time, in which CP-SAT may settle a run before bargaining starts."""
FIRST_ROUND, PAIRS_A_SECOND = 0.25, 6000
"""The first round of attempts takes so many seconds, or one for so many pairs if that is more."""
SHORTEST = 0.05
"""With no more seconds left than this, a round is not worth starting."""
BOUNDING_SHARE = 0.2
"""The most of the time left that a round spends on bounds."""
PROOF_LENGTH = 2
"""A proof between two rounds may take so many times as long as the round before it."""


def solve(problem: Problem, search: Search) -> None:
    """Offers a greedy plan to fall back on, and then runs the search's method.

    Under `auto`, bargaining finds the plans and prices bound them. CP-SAT joins in where it can prove
    something. The other heuristics turn to it only while they have no plan.
    """
    problem = _in_seeds_order(problem, search)
    _bound_by_counting(problem, search)
    construct(problem, search)
    if search.options.method == "exact" or not _size(problem):
        _exactly(problem, search, seconds=search.remaining)
    elif not problem.suits_heuristics:
        from apps.teaching.solver.search.exact import search_neighbourhoods

        search_neighbourhoods(problem, search, solve)
    else:
        if search.options.method == "auto" and _suits_cpsat(problem, search):
            _exactly(problem, search, seconds=min(QUICK_PROOF, search.remaining * QUICK_PROOF_SHARE))
        _keep_trying(problem, search)


def _in_seeds_order(problem: Problem, search: Search) -> Problem:
    """Shuffles the problem by the seed, since whatever comes first wins a tie."""
    return replace(
        problem,
        professors={key: problem.professors[key] for key in search.shuffled(problem.professors)},
        courses={key: problem.courses[key] for key in search.shuffled(problem.courses)},
        parts={key: problem.parts[key] for key in search.shuffled(problem.parts)},
    )


def _bound_by_counting(problem: Problem, search: Search) -> None:
    for level in search.levels:
        if level.key == "changes":
            search.bound(level, _fewest_changes(problem))
        elif level.key == "least_satisfied":
            search.bound(level, float(goals.best_least_satisfaction(problem)))
        elif level.key == "deviation":
            search.bound(level, 0)


def _fewest_changes(problem: Problem) -> int:
    """Bounds how many professors a repair must change.

    They are those who cannot keep their schedule, and as many of the roomiest as the other credits need.
    """
    staying = valid_earlier_schedules(problem)
    changing = [professor for professor in problem.professors.values() if professor not in staying]
    missing = sum(part.credits * part.sections for part in problem.parts.values())
    missing -= sum(each.highest for each in changing) + sum(each.credits for each in staying.values())
    rooms = sorted((each.highest - schedule.credits for each, schedule in staying.items()), reverse=True)
    return len(changing) + sum(taken < missing for taken in accumulate([0, *rooms[:-1]]))


def _keep_trying(problem: Problem, search: Search) -> None:
    """Makes rounds of attempts on every worker, each round twice as long as the last."""
    if search.over:
        return
    from apps.teaching.solver.search.arrays import Layout
    from apps.teaching.solver.search.attempts import Attempts, keeping_recent
    from apps.teaching.solver.search.schedules import Pool

    layout, size = Layout(problem), _size(problem)
    pool_for = keeping_recent(lambda goal: Pool(layout, goal, search))

    def work(leads: bool, chance: random.Random) -> None:
        attempts, whole = Attempts(layout, search, chance, pool_for), Budget(search)
        first = max(FIRST_ROUND, size / PAIRS_A_SECOND)
        for seconds in lengthening(lambda: whole.left, first=first, growth=2, least=SHORTEST):
            if leads:
                attempts.bound_levels(min(seconds * len(search.levels), search.remaining * BOUNDING_SHARE))
            goals.pursue(problem, search, attempts.attempt, chance, min(seconds, search.remaining))
            may_prove = search.options.method == "auto" or not search.best
            if leads and may_prove and _suits_cpsat(problem, search):
                _exactly(problem, search, seconds=PROOF_LENGTH * seconds, workers=1)

    on_every_worker(search, partial(work, True), partial(work, False))


def _suits_cpsat(problem: Problem, search: Search) -> bool:
    """Whether CP-SAT can hope to settle the year, to repair its plan, or to find a first one."""
    size = _size(problem)
    return size <= PROVABLE or (size <= MANAGEABLE and (problem.previous is not None or not search.best))


def _exactly(problem: Problem, search: Search, *, seconds: float, workers: int | None = None) -> None:
    if not search.over:
        from apps.teaching.solver.search.exact import solve_exactly

        solve_exactly(problem, search, seconds=seconds, workers=workers)


def _size(problem: Problem) -> int:
    return sum(map(len, problem.teachable.values()))
