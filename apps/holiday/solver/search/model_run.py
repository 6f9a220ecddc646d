"""What the holiday methods share during one run: the model, and the way to hand in plans and bounds."""

from __future__ import annotations

import math
import time

import numpy as np

from apps.engine.plans import Rows
from apps.engine.rules import Level
from apps.engine.search.programs import TOLERANCE, Floats
from apps.engine.search.state import Search
from apps.holiday.solver.inputs.problem import Problem
from apps.holiday.solver.rules.model import Model
from apps.holiday.solver.rules.terms import Points
from apps.holiday.solver.search.construction import Greedy

NOISE = 1e-7
"""By how much the solvers' floating point can put a bound off, for each hundred points."""

SPARE_SECONDS = 0.1
"""The time that methods leave unused, on top of twice what handing in the first plan took."""


class ModelRun:
    def __init__(self, problem: Problem, search: Search) -> None:
        self.search = search
        self.model = Model(problem, search)
        self.greedy = Greedy(self.model)
        self.relaxed: Floats | None = None
        """The values of the goal's relaxation, once it is solved."""
        self._handing_in = 0.0

    @property
    def working_time(self) -> float:
        """The seconds left, less those that it takes to hand in a last plan."""
        return max(0.0, self.search.remaining - 2 * self._handing_in - SPARE_SECONDS)

    def start(self) -> None:
        """Offers a first plan, and the bounds that need no solver."""
        search, model = self.search, self.model
        if search.best:
            self.offer(model.values(search.best.rows))
        began = time.monotonic()
        for plan in self.greedy.first_plans(search.random):
            self.offer(plan)
            self._handing_in = self._handing_in or time.monotonic() - began
        for level in search.levels:
            # The goal's plain bound is so loose that it would flatten the chart of the run.
            if not level.primary or self._plain_bound(level) <= self.reached(level) + TOLERANCE:
                self.bound(level, self._plain_bound(level))

    def finish(self) -> None:
        """Sees to it that the goal has a bound, however short the search was."""
        self.bound(self.search.levels[-1], self._plain_bound(self.search.levels[-1]))

    def _plain_bound(self, level: Level) -> float:
        return self.model.program_for(level).priced(np.zeros(len(self.model.program.row_upper)))[0]

    def finished(self, values: Floats) -> Rows:
        """Turns a solution into a plan. Where only wishes count, it first adds every wish that fits."""
        if self.model.problem.settings.objective == "preferences":
            values = self.greedy.filled(self.model.completed(values))
        return self.model.rows(values)

    def offer(self, values: Floats) -> bool:
        return self.search.offer(self.finished(values))

    def given_best(self, level: Level) -> Level:
        """The level among the plans that are as good as the best on those before it."""
        best = self.search.best
        return level.given(best.evaluation.loss if best else ())

    def reached(self, level: Level) -> float:
        """The best plan's value, as the level's program counts it."""
        value = self.search.standing(level).value
        if value is None:
            return -math.inf
        return value if level.maximise else -value

    def bound(self, level: Level, most: float) -> None:
        """Notes an upper bound on the level's program, rounded outward unless the best plan meets it."""
        if not math.isfinite(most):
            return
        noise, reached = NOISE * max(1, abs(most) / 100), self.reached(level)
        if self.step(level):
            most = math.floor(most + noise + 10 * TOLERANCE)
        else:
            most = reached if abs(most - reached) <= noise else most + noise
        self.search.bound(level, most if level.maximise else -most)

    def step(self, level: Level) -> int:
        """The least by which a better plan is better: 1 for a level that counts, and 0 for any other."""
        terms = [key for key, weight in level.weights.items() if weight]
        return int(len(terms) == 1 and (terms != [Points.key] or self.model.problem.has_whole_points))
