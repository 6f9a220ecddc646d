"""What each method does.

Solvers and compiled code are imported only once a first plan has been offered, since loading them takes
longer than making one.
"""

from __future__ import annotations

import random
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from itertools import accumulate
from typing import TYPE_CHECKING, TypeAlias

from apps.engine.search.budgets import Budget, lengthening, on_every_worker
from apps.engine.search.state import Search
from apps.teaching.solver.inputs.problem import Problem
from apps.teaching.solver.rules.constraints import valid_earlier_schedules
from apps.teaching.solver.search import goals
from apps.teaching.solver.search.construction import construct
from apps.teaching.solver.search.goals import Goal

if TYPE_CHECKING:
    from apps.teaching.solver.search.attempts import Attempts
    from apps.teaching.solver.search.schedules import Pool

Attempt: TypeAlias = Callable[["Attempts", Goal, float], None]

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


def auto(problem: Problem, search: Search) -> None:
    """Bargaining finds the plans and prices bound them. CP-SAT joins in where it can prove something."""
    size = _size(problem)
    if size <= PROVABLE or (size <= MANAGEABLE and (problem.previous is not None or not search.best)):
        _exactly(problem, search, seconds=min(QUICK_PROOF, search.remaining * QUICK_PROOF_SHARE))
    _keep_trying(problem, search, lambda attempts, goal, seconds: attempts.bargain(goal, seconds), prove=True)


def exact(problem: Problem, search: Search) -> None:
    _exactly(problem, search, seconds=search.remaining)


def schedules(problem: Problem, search: Search) -> None:
    _keep_trying(problem, search, lambda attempts, goal, seconds: attempts.choose_schedules(goal, seconds))


def hill_climb(problem: Problem, search: Search) -> None:
    _keep_trying(problem, search, lambda attempts, goal, seconds: attempts.climb(goal, seconds))


def tabu(problem: Problem, search: Search) -> None:
    _keep_trying(problem, search, lambda attempts, goal, seconds: attempts.tabu(goal, seconds))


METHODS: Mapping[str, Callable[[Problem, Search], None]] = {
    "auto": auto,
    "exact": exact,
    "schedules": schedules,
    "hill-climb": hill_climb,
    "tabu": tabu,
}


def solve(problem: Problem, search: Search) -> None:
    """Whatever the method, a greedy plan is there to fall back on."""
    problem = _in_seeds_order(problem, search)
    _bound_at_sight(problem, search)
    construct(problem, search)
    method = METHODS[search.options.method if _size(problem) else "exact"]
    if method is exact or problem.suits_heuristics:
        method(problem, search)
    else:
        from apps.teaching.solver.search.exact import search_neighbourhoods

        search_neighbourhoods(problem, search, solve)


def _in_seeds_order(problem: Problem, search: Search) -> Problem:
    """Whatever comes first wins a tie, so the order must owe nothing to the tables."""
    return replace(
        problem,
        professors={key: problem.professors[key] for key in search.shuffled(problem.professors)},
        courses={key: problem.courses[key] for key in search.shuffled(problem.courses)},
        parts={key: problem.parts[key] for key in search.shuffled(problem.parts)},
    )


def _bound_at_sight(problem: Problem, search: Search) -> None:
    for level in search.levels:
        if level.key == "changes":
            search.bound(level, _fewest_changes(problem))
        elif level.key == "least_satisfied":
            search.bound(level, float(goals.best_least_satisfaction(problem)))
        elif level.key == "deviation":
            search.bound(level, 0)


def _fewest_changes(problem: Problem) -> int:
    """Those who cannot keep their schedule, and as many of the roomiest as the remaining credits need."""
    staying = valid_earlier_schedules(problem)
    changing = [professor for professor in problem.professors.values() if professor not in staying]
    missing = sum(part.credits * part.sections for part in problem.parts.values())
    missing -= sum(each.highest for each in changing) + sum(each.credits for each in staying.values())
    rooms = sorted((each.highest - schedule.credits for each, schedule in staying.items()), reverse=True)
    return len(changing) + sum(taken < missing for taken in accumulate([0, *rooms[:-1]]))


def _keep_trying(problem: Problem, search: Search, attempt: Attempt, *, prove: bool = False) -> None:
    """Rounds of attempts on every worker, each twice as long as the last: good early, and better late."""
    if search.over:
        return
    from apps.teaching.solver.search.arrays import Layout
    from apps.teaching.solver.search.attempts import Attempts

    layout, size = Layout(problem), _size(problem)
    pools: dict[str, Pool] = {}

    def work(leads: bool, chance: random.Random) -> None:
        attempts, whole = Attempts(layout, search, chance, pools), Budget(search)
        first = max(FIRST_ROUND, size / PAIRS_A_SECOND)
        for seconds in lengthening(lambda: whole.left, first=first, growth=2, least=SHORTEST):
            if leads:
                attempts.bound_levels(min(seconds * len(search.levels), search.remaining * BOUNDING_SHARE))
            goals.pursue(problem, search, partial(attempt, attempts), chance, min(seconds, search.remaining))
            if (
                leads
                and size <= MANAGEABLE
                and (not search.best or (prove and _worth_proving(problem, search)))
            ):
                _exactly(problem, search, seconds=2 * seconds, workers=1)

    on_every_worker(search, partial(work, True), partial(work, False))


def _worth_proving(problem: Problem, search: Search) -> bool:
    return _size(problem) <= PROVABLE or problem.previous is not None


def _exactly(problem: Problem, search: Search, *, seconds: float, workers: int | None = None) -> None:
    if not search.over:
        from apps.teaching.solver.search.exact import solve_exactly

        solve_exactly(problem, search, seconds=seconds, workers=workers)


def _size(problem: Problem) -> int:
    return sum(map(len, problem.teachable.values()))
