"""Solves a level from its relaxation.

A variable with reduced cost r cannot leave its value in the relaxation without lowering the bound by r.
So the MIP first gets the core, the variables with r = 0, which nearly always holds a plan within a few
points of the best. Then it gets those with r below the gap that is left, and that solve is a proof.
"""

from __future__ import annotations

import math

import numpy as np

from apps.engine.rules import Level
from apps.engine.search import linear
from apps.engine.search.budgets import Budget
from apps.engine.search.programs import TOLERANCE, Floats, Program
from apps.holiday.solver.rules.terms import is_balanced
from apps.holiday.solver.search.model_run import ModelRun

MONEY_TOLERANCE = 1e-8
"""How far from whole the MIP may leave a variable that has a price. A millionth can be worth a cent."""

GAP_SHARE = 0.99
"""The MIP stops once its gap is this share of a level's step, since no better plan fits into that."""


class ReducedCostFixing:
    def __init__(self, run: ModelRun, level: Level) -> None:
        self.run, self.level = run, run.given_best(level)
        self.program: Program = run.model.program_for(self.level)
        self.bound = math.inf
        self.reduced: Floats | None = None

    @property
    def done(self) -> bool:
        return self.run.search.over or self.run.search.standing(self.level).proved

    @property
    def _counts_money(self) -> bool:
        return not self.run.step(self.level) or self.run.model.problem.budget is not None

    def estimate(self, seconds: float) -> None:
        """A bound close to the relaxation's, in a time that grows only in step with the program."""
        prices = linear.estimate_prices(self.program, self.run.search, seconds=seconds)
        if prices is not None:
            self.run.bound(self.level, self.program.priced(prices)[0])

    def relax(self, seconds: float) -> None:
        """Solves the relaxation, for a bound and for a plan rounded from it."""
        run = self.run
        # The primal simplex is quicker, except where children's costs are balanced against a mean.
        relaxed = linear.relax(self.program, run.search, seconds=seconds, dual=is_balanced(self.level))
        if (values := relaxed.values) is None or relaxed.prices is None:
            return
        self.bound, self.reduced = self.program.priced(relaxed.prices)
        if self.level.primary:
            run.relaxed = values
        used = np.flatnonzero(values[: len(run.model.bundles)] > TOLERANCE)
        likeliest = used[np.argsort(-values[used], kind="stable")].tolist()
        run.offer(run.greedy.plan(likeliest, run.greedy.by_worth(run.search.random)))
        run.bound(self.level, self.bound)

    def solve_core(self, seconds: float) -> None:
        """Solves the core. For as long as it holds no plan, the next cheapest variables join it."""
        if self.reduced is None:
            return
        budget, costs = Budget(self.run.search, seconds), np.sort(abs(self.reduced))
        size = max(1, int(np.sum(costs <= TOLERANCE)))
        while size <= len(costs) and self._solve_within(costs[size - 1] + TOLERANCE, budget.left):
            size += 1 + size // 5  # a fifth more each time, which keeps the solves few and small

    def prove(self, seconds: float) -> None:
        self._solve_within(self.bound - self.run.reached(self.level) + TOLERANCE, seconds)

    def _solve_within(self, width: float, seconds: float) -> bool:
        """Solves for the variables with a reduced cost up to `width`. True if they provably hold no plan."""
        run, program = self.run, self.program
        if self.done or seconds <= 0 or not run.search.best:
            return False
        reduced = np.zeros(len(program.objective)) if self.reduced is None else self.reduced
        settled = np.where(reduced > 0, program.upper, program.lower)
        fixed = program.integer & (abs(reduced) > width)
        free = ~fixed & (program.lower < program.upper)
        best = run.model.values(run.search.best.rows)
        part = program.part(free, settled)
        solution = linear.solve(
            part,
            run.search,
            seconds=min(seconds, run.working_time),
            hint=best[free] if np.array_equal(best[~free], settled[~free]) else None,
            gap=GAP_SHARE * run.step(self.level),
            tolerance=MONEY_TOLERANCE if self._counts_money else TOLERANCE,
        )
        if solution.values is not None:
            settled[free] = solution.values
            run.offer(settled)
        outside = self.bound - abs(reduced[fixed]).min() if fixed.any() else -math.inf
        run.bound(self.level, max(solution.bound, outside))
        return solution.infeasible
