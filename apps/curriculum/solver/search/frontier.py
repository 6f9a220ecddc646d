"""The plans that trade balance against layout: none is beaten on both."""

from __future__ import annotations

import random
import threading

from apps.curriculum.solver.inputs.problem import Problem
from apps.curriculum.solver.rules.terms import BALANCE_LEVEL, LAYOUT_LEVEL, after_changes
from apps.curriculum.solver.search import exact
from apps.curriculum.solver.search.stages import Stage
from apps.curriculum.solver.search.tuning import describe
from apps.engine.plans import Rows
from apps.engine.search.budgets import Budget, on_every_worker
from apps.engine.search.state import Alternative, Best, Search
from apps.text import _

MOST_PLANS = 50
"""A longer frontier is thinned out, least at its balanced end."""

TRACING_SHARE, HANDING_IN = 0.95, 0.2
"""Tracing takes this share of the time, less some seconds, which leaves enough to describe the plans."""
SHORTEST = 0.05
"""With no more seconds left than this, a step is not worth starting."""
ENUMERATING_SHARE, STEP_SHARE = 1 / 3, 1 / 3
"""The share of the time left that CP-SAT gets before annealing, and of that for each of its plans."""
WALK_SHARE = 0.25
"""The most of the time left that one walk takes."""
FREE_EVERY = 8
"""One walk in so many has no ceiling, and finds the end with the best layout."""


class Frontier(Stage):
    """A stage that keeps every plan which no other beats, and ends only when its time does."""

    def __init__(self, problem: Problem, parent: Search, seconds: float) -> None:
        super().__init__(problem, parent, after_changes(problem, BALANCE_LEVEL, LAYOUT_LEVEL), seconds)
        self.plans: list[Best] = []
        """From the best balanced to the best laid out."""
        self._guard = threading.Lock()

    @property
    def optimal(self) -> bool:
        return False

    def add(self, rows: Rows) -> None:
        plan = Best(rows, self.evaluate(rows))
        if not plan.evaluation.valid:
            return
        with self._guard:
            kept: list[Best] = []
            for each in sorted([*self.plans, plan], key=lambda each: each.evaluation.loss):
                loss = each.evaluation.loss
                if not kept or (loss[:-2] == kept[0].evaluation.loss[:-2] and loss[-1] < _layout(kept[-1])):
                    kept.append(each)
            self.plans = kept
        if kept[0] is plan:
            self.offer(rows)


def _layout(plan: Best) -> float:
    return plan.evaluation.loss[-1]


def _balance(plan: Best) -> float:
    return plan.evaluation.levels["balance"]


def trace(problem: Problem, search: Search) -> None:
    frontier = Frontier(problem, search, max(0.0, search.remaining * TRACING_SHARE - HANDING_IN))
    if search.best:
        frontier.add(search.best.rows)
    method = search.options.method if problem.suits_heuristics else "exact"
    if not exact.fits_integers(problem, frontier.levels):
        method = "anneal"
    complete = False
    if method == "exact":
        complete = _enumerate(problem, frontier, frontier.remaining)
    elif method == "auto" and exact.size(problem, frontier.levels) <= exact.PROVABLE:
        complete = _enumerate(problem, frontier, frontier.remaining * ENUMERATING_SHARE)
    if not complete and method != "exact" and not frontier.over:
        _sweep(problem, frontier)
    if search.best:
        frontier.add(search.best.rows)
    points = []
    for number, plan in enumerate(_thinned(frontier.plans), 1):
        label = _("Imbalance {balance}, layout {layout}", balance=_balance(plan), layout=_layout(plan))
        search.alternatives.append(Alternative(f"frontier-{number}", label, plan.rows))
        points.append({"key": f"frontier-{number}", **describe(problem, plan)})
    search.notes["frontier"] = {"points": points, "complete": complete and len(points) == len(frontier.plans)}


def _enumerate(problem: Problem, frontier: Frontier, seconds: float) -> bool:
    """Finds the best layout among ever better balanced plans. True if every step was proved."""
    budget, program, proved = Budget(frontier, seconds), exact.Program(problem), True
    first = frontier.plans[0]
    for level in frontier.levels[:-2]:
        program.hold(level, first.evaluation.levels[level.key])
    while (left := budget.left) > SHORTEST:
        found: list[Rows] = []
        outcome = program.minimise(
            LAYOUT_LEVEL, frontier, seconds=left * STEP_SHARE, start=None, on_plan=found.append
        )
        if not found:
            return proved and outcome.infeasible
        proved &= outcome.optimal
        frontier.add(found[-1])
        program.hold(BALANCE_LEVEL, frontier.evaluate(found[-1]).levels["balance"], below=True)
    return False


def _sweep(problem: Problem, frontier: Frontier) -> None:
    """Anneals layout under one ceiling on imbalance after another. A walk keeps all the plans it passes."""
    from apps.curriculum.solver.search import local_search  # numba is slow to load, and often not needed

    landscape = local_search.Landscape(problem, frontier)
    short = landscape.seconds_for(landscape.movable)
    step = float(landscape.small[-2])
    scale = (_balance(frontier.plans[0]), step / len(problem.terms))
    buckets: dict[int, float] = {}

    def work(chance: random.Random) -> None:
        walks = 0
        while (left := frontier.remaining) > SHORTEST:
            plans = frontier.plans
            start = plans[int(len(plans) * chance.random() ** 2)]
            walk = local_search.Walk(landscape, start, landscape.movable, chance)
            ceiling = max(_balance(plans[0]), _balance(start) - step * chance.randrange(2))
            walk.collect(ceiling if walks % FREE_EVERY else float("inf"), scale)
            seconds = min(
                left * WALK_SHARE + local_search.SHORTEST_COOLING, short * local_search.stretch(chance)
            )
            walk.cool(frontier, seconds, chance)
            for bucket, layout, terms in walk.collected():
                if layout < buckets.get(bucket, float("inf")) - 1e-6 and frontier.remaining > 0:
                    buckets[bucket] = layout
                    frontier.add(landscape.arrays.rows(terms))
            walks += 1

    on_every_worker(frontier, work)


def _thinned(plans: list[Best]) -> list[Best]:
    if len(plans) <= MOST_PLANS:
        return plans
    spare = len(plans) - MOST_PLANS
    return [plans[place + round(spare * (place / (MOST_PLANS - 1)) ** 2)] for place in range(MOST_PLANS)]
