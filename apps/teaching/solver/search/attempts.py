"""One worker's attempts to reach a goal in a given time, by column generation or by local search."""

from __future__ import annotations

import math
import random
import threading
from collections.abc import Callable
from typing import TypeVar

from cachetools import FIFOCache, cached

from apps.engine.plans import Rows
from apps.engine.search.annealing import cool
from apps.engine.search.state import Search
from apps.teaching.solver.search.arrays import Layout
from apps.teaching.solver.search.column_generation import ColumnGeneration
from apps.teaching.solver.search.goals import Goal
from apps.teaching.solver.search.local_search import Annealing, HillClimbing, TabuSearch
from apps.teaching.solver.search.schedules import FIRST_GROUP, Pool

T = TypeVar("T")

WALKS = {"hill-climb": HillClimbing, "tabu": TabuSearch}
"""The methods that are a single local search. They ignore the temperature."""

GOALS_KEPT = 4
"""Goals recur from round to round, so the prices and schedules of the last few are kept."""
UNSETTLED = 2
"""The first bargains go without annealing, so that a good plan need not wait for it to be compiled."""

PRICING_SHARE, BARGAINING_SHARE = 0.25, 0.6
"""The most of an attempt's time for finding prices, and of what is then left for one bargain."""
SETTLING_SHARE = 0.2
"""The time for annealing a bargain's plan, as a share of what the bargain took."""
SETTLED_VOTES = 10
"""In the pool, a schedule of an annealed plan counts as often as so many rounds of bargaining."""
LEAST_COMBINING = 0.5
"""The fewest seconds that the pool gets to combine schedules."""
POLISHING_HEAT, COLD = 4, 0.4
"""In slight changes to a plan: the temperature at which polishing starts, and at which all annealing ends."""


class Attempts:
    def __init__(
        self, layout: Layout, search: Search, chance: random.Random, pool_for: Callable[[Goal], Pool]
    ) -> None:
        """All workers share `pool_for`, which gives the schedules met on the way to a goal."""
        self._pool_for, self._bargained = pool_for, 0
        self.layout, self.search, self.chance = layout, search, chance
        self._generation_for = keeping_recent(lambda goal: ColumnGeneration(layout, goal, chance))

    def bound_levels(self, seconds: float) -> None:
        """Bounds each level by prices, whatever becomes of the others."""
        for level in self.search.levels:
            goal = Goal.of(self.layout.problem, [level])
            if goal.gains and not self.search.standing(level).proved and not self.search.over:
                bound = self._generation(goal, seconds / len(self.search.levels)).bound
                if math.isfinite(bound) and not self._shares_can_move():
                    bound = goal.rounded_down(self.layout.problem, bound)
                    self.search.bound(level, bound if level.maximise else -bound)

    def attempt(self, goal: Goal, seconds: float) -> None:
        """Works on a goal by the search's method, and offers what it finds."""
        method, best = self.search.options.method, self.search.best
        if method in WALKS:
            start = best.rows if best and goal.polish else self.layout.problem.previous or frozenset()
            walk = WALKS[method](self.layout, goal, start, self.chance)
            cool(self.search, walk, hot=1, cold=1, seconds=seconds)
        elif method == "auto" and goal.polish and best:
            self._anneal(goal, best.rows, seconds, hot=POLISHING_HEAT * goal.small)
        else:
            self._bargain(goal, seconds, settle=method == "auto")

    def _bargain(self, goal: Goal, seconds: float, *, settle: bool) -> None:
        """Bargains again and again, and combines the schedules seen for about as long.

        Bargaining finds the shape of a plan. With `settle`, annealing then places its last few sections.
        """
        search = self.search
        generation = self._generation(goal, seconds * PRICING_SHARE)
        end = search.seconds + min(seconds, search.remaining)
        pool = self._pool_for(goal)
        spent = 0.0
        while not search.over and (not spent or end - search.seconds > spent):
            started = search.seconds
            rows = generation.bargain(search, BARGAINING_SHARE * (end - started), pool.add)
            spent = search.seconds - started
            search.offer(rows)
            self._bargained += 1
            due = self._bargained > UNSETTLED or len(self.layout.professors) > FIRST_GROUP
            # Bargaining is blind to limit rows, so under those it is annealing that makes a plan valid.
            mending = len(self.layout.limits.most) > 0
            share = spent if mending else spent * SETTLING_SHARE
            if (mending or (settle and due)) and (settled := self._anneal(goal, rows, share, hot=goal.large)):
                pool.add(self.layout.counts(settled), times=SETTLED_VOTES)
            left = end - search.seconds
            pool.combine(max(LEAST_COMBINING, spent if left > 2 * spent else left), self.chance)

    def _anneal(self, goal: Goal, start: Rows, seconds: float, *, hot: float) -> Rows | None:
        if self.search.over:
            return None
        walk = Annealing(self.layout, goal, start, self.chance)
        cool(self.search, walk, hot=hot, cold=COLD * goal.small, seconds=seconds)
        return walk.best()

    def _generation(self, goal: Goal, seconds: float) -> ColumnGeneration:
        generation = self._generation_for(goal)
        generation.find_prices(self.search, seconds)
        return generation

    def _shares_can_move(self) -> bool:
        """Whether a plan could share a section in a way that column generation misses.

        It shares one only in a pin or in an unchanged schedule, so its bounds would not hold then.
        """
        shares = self.layout.problem.shares
        return any(part.key not in each.pinned for part, split in shares.items() for each in split)


def keeping_recent(make: Callable[[Goal], T]) -> Callable[[Goal], T]:
    return cached(FIFOCache(GOALS_KEPT), key=repr, lock=threading.Lock())(make)
