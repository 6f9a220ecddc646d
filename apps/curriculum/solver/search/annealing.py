"""Simulated annealing, over the whole degree and over a few curricula at a time."""

from __future__ import annotations

import random

from apps.curriculum.solver.inputs.problem import Problem
from apps.curriculum.solver.search.construction import construct
from apps.curriculum.solver.search.local_search import Landscape, Walk, stretch
from apps.curriculum.solver.search.stages import Stage
from apps.engine.plans import Move
from apps.engine.search.budgets import Budget, lengthening, on_every_worker
from apps.engine.search.programs import Indices
from apps.engine.search.state import Best

WHOLE_SHARE = 0.3
"""With several curricula, the share of the time for walks over all of them."""

FIRM_SHARE = 0.25
"""The share of walks that never leave the earlier levels' values."""

SHORTEST = 0.03
"""With no more seconds left than this, a walk is not worth starting."""

GROWTH = 1.3
"""Each whole walk is so many times as long as the last."""

SMALLEST_PART = 25
"""In courses. Parts vary in size and time, since no one choice suits every degree."""


def anneal(problem: Problem, stage: Stage, seconds: float) -> None:
    annealer = _Annealer(problem, stage, seconds)
    if not len(annealer.landscape.movable) and stage.best:  # there is no other plan
        stage.bound(stage.goal, stage.best.evaluation.levels[stage.goal.key])
    on_every_worker(stage, annealer.work)


class _Annealer:
    def __init__(self, problem: Problem, stage: Stage, seconds: float) -> None:
        self.stage, self.landscape = stage, Landscape(problem, stage)
        rows = stage.best.rows if stage.best else construct(problem, stage)
        self.first = Best(rows, stage.evaluate(rows))
        with stage.paused():  # the first call may compile
            Walk(self.landscape, self.first, self.landscape.movable, stage.random).advance(0, 1.0)
        self.seconds = min(seconds, stage.remaining)
        self.budget = Budget(stage, self.seconds)

    def work(self, chance: random.Random) -> None:
        """Makes ever longer walks over the whole degree, and then walks over parts of it."""
        landscape = self.landscape
        reserved = self.seconds * (1 - WHOLE_SHARE) if landscape.arrays.curricula > 2 else 0

        def left() -> float:
            return self.budget.left - (reserved if self.stage.best else 0)

        first = landscape.seconds_for(landscape.movable)
        for seconds in lengthening(left, first=first, growth=GROWTH, least=SHORTEST):
            self._walk(landscape.movable, seconds, chance)
        while self.budget.left > SHORTEST:
            free = landscape.part(round(SMALLEST_PART * stretch(chance)), chance)
            seconds = min(self.budget.left, landscape.seconds_for(free) * stretch(chance))
            self._walk(free, seconds, chance)

    def _walk(self, free: Indices, seconds: float, chance: random.Random) -> None:
        stage = self.stage
        start = stage.best or self.first
        walk = Walk(self.landscape, start, free, chance)
        if chance.random() < FIRM_SHARE:
            walk.hold_firmly()
        walk.cool(stage, seconds, chance)
        move = Move.between(start.rows, walk.result())
        # Another worker may have improved another part meanwhile, and then both changes can stand.
        if move and stage.best and move.removed <= stage.best.rows:
            stage.offer(move.apply(stage.best.rows))
