"""Sections get prices, and each professor takes the schedule that is best at those prices.

Only the rule that every section is taught once ties professors together, and the prices stand in for it
(a Lagrangian relaxation). A price rises while its part is taken too often, and falls while it is left
over. At any prices, the professors' best schedules add up to a bound on every plan.

Prices alone never quite settle a plan. So in bargaining each section too many or too few also costs
its square, ever more steeply, until the schedules fit together (an augmented Lagrangian, solved one
professor at a time).
"""

from __future__ import annotations

import math
import random
from collections.abc import Callable, Iterator

import numpy as np

from apps.engine.plans import Rows
from apps.engine.search.state import Search
from apps.teaching.solver.search import knapsack
from apps.teaching.solver.search.arrays import TOLERANCE, Array, Arrays, Layout
from apps.teaching.solver.search.goals import Goal

CELLS = 200
MOST_LAYERS = 6
PRICING_ROUNDS = 250
BARGAINING_ROUNDS = 300

FIRST_STEP, LAST_STEP = 2.0, 0.04
"""By how much a price changes in a round, in a goal's own measure."""
GENTLE, STEEP = 0.5, 6.0
"""The steepness at which bargaining starts and ends, in the same measure."""
NOISE = 1.2
"""By how much prices jitter in bargaining, so that it brings up many schedules and does not freeze."""
DRIFT = 0.1
"""The share of the steepness by which a surplus moves its price in bargaining."""

DIRECTION_PACE, SPREAD_PACE = 0.3, 0.1
"""How fast the running means of a part's surplus, and of its square, follow a new round."""
FIRST_SPREAD, LEAST_SPREAD = 4.0, 0.1
"""A step is divided by the root of the spread. These keep it short at first, and where a price is right."""


class ColumnGeneration:
    def __init__(self, layout: Layout, goal: Goal, chance: random.Random) -> None:
        self.layout, self.goal = layout, goal
        self.arrays = layout.arrays(goal)
        self.prices = np.zeros(len(layout.parts))
        self.bound = math.inf
        self._pricing_needs = 0.0
        self._needed = np.array([part.sections for part in layout.parts], float)
        self._offered = np.array([part.max_sections for part in layout.parts], float)
        self._knapsacks = _knapsacks(layout, goal, self.arrays)
        self._chance = np.random.default_rng(chance.getrandbits(64))
        self._round(self.prices, 0.0, self._needed, professors=0)  # compiling must not count as searching

    @property
    def counts(self) -> Array:
        """The sections of each option that are taken at the moment."""
        return self._knapsacks.counts

    def find_prices(self, search: Search, seconds: float) -> None:
        """Seeks the prices that give the lowest bound. Each price moves at a pace of its own.

        It does so again only if it was cut short before, and now has the time for all of its rounds.
        """
        if seconds < self._pricing_needs:
            return
        started, rounds = search.seconds, 0
        prices = self.prices
        direction, spread = np.zeros_like(prices), np.full_like(prices, FIRST_SPREAD)
        first, last = FIRST_STEP * self.goal.large, LAST_STEP * self.goal.small
        for progress in _progress(search, seconds, PRICING_ROUNDS):
            rounds += 1
            opened = np.where(prices > 0, self._offered, self._needed)
            worth, surplus = self._round(prices, 0.0, opened)
            if (bound := worth + float(prices @ opened)) < self.bound:
                self.bound, self.prices = bound, prices
            direction = (1 - DIRECTION_PACE) * direction + DIRECTION_PACE * surplus
            spread = (1 - SPREAD_PACE) * spread + SPREAD_PACE * surplus**2
            prices = prices + first * (last / first) ** progress * direction / np.sqrt(spread + LEAST_SPREAD)
        pace = (search.seconds - started) / max(1, rounds)
        self._pricing_needs = pace * PRICING_ROUNDS if rounds < PRICING_ROUNDS else math.inf

    def bargain(
        self, search: Search, seconds: float, each_round: Callable[[Array], object] | None = None
    ) -> Rows:
        """The plan on which the schedules agree, or else the nearest miss."""
        prices = self.prices.copy()
        gentle, steep = GENTLE * self.goal.small, STEEP * self.goal.large
        closest, counts = math.inf, self.counts.copy()
        for progress in _progress(search, seconds, BARGAINING_ROUNDS):
            steepness = gentle * (steep / gentle) ** progress
            opened = np.clip(np.round(self._taken() + prices / (2 * steepness)), self._needed, self._offered)
            noise = self._chance.normal(0, NOISE * self.goal.small * min(1, 3 - 3 * progress), len(prices))
            _worth, surplus = self._round(prices + noise, steepness, opened)
            if each_round:
                each_round(self.counts)
            prices += DRIFT * steepness * surplus
            if (misfit := np.abs(surplus).sum()) <= closest:
                closest, counts = misfit, self.counts.copy()
            if misfit < TOLERANCE:
                break
        return self.layout.rows(counts)

    def _taken(self) -> Array:
        return np.bincount(self.arrays.options["part"], self.counts, len(self.prices))

    def _round(
        self, prices: Array, steepness: float, opened: Array, professors: int | None = None
    ) -> tuple[float, Array]:
        order = self._chance.permutation(len(self.layout.professors))[:professors]
        surplus = self._taken() - opened
        self._knapsacks.steepness[0] = steepness
        return knapsack.take_turns(self._knapsacks, order, prices, surplus, self.goal.small), surplus


def _progress(search: Search, seconds: float, rounds: int) -> Iterator[float]:
    """From 0 to 1 in so many rounds, or in fewer where time is short."""
    started, seconds = search.seconds, max(1e-3, min(seconds, search.remaining))
    for number in range(rounds):
        progress = max(number / rounds, (search.seconds - started) / seconds)
        if progress > 1 or search.over:
            return
        yield progress


def _knapsacks(layout: Layout, goal: Goal, arrays: Arrays) -> knapsack.Knapsacks:
    professors, unit = arrays.professors, float(layout.problem.credit_unit)
    sacks = np.zeros(len(professors), knapsack.SACK)
    exact = professors["highest"] <= CELLS * unit
    sacks["cell"] = np.where(exact, unit, professors["highest"] / CELLS)
    sacks["cells"] = professors["highest"] / sacks["cell"] + TOLERANCE + 1
    sacks["layers"] = np.where(professors["max_courses"] <= MOST_LAYERS, professors["max_courses"].clip(1), 1)
    sacks["staying"] = [
        goal.worth(layout.earlier[each]) if each in layout.earlier else 0 for each in layout.professors
    ]

    expected, lowest, highest = (professors[field][:, None] for field in ("expected", "lowest", "highest"))
    least = np.outer(sacks["cell"], np.arange(sacks["cells"].max()))
    most = np.minimum(least + np.where(exact, 0, sacks["cell"])[:, None], highest)
    least = np.maximum(least, lowest)
    deviation = np.abs(np.clip(expected, least, most) - expected)
    endings = np.where(least <= most + TOLERANCE, -professors["deviation_cost"][:, None] * deviation, -np.inf)

    depth = (professors["end"] - professors["first"]).max() + 1
    return knapsack.Knapsacks(
        *arrays,
        sacks=sacks,
        endings=endings,
        prices=np.zeros(len(layout.parts)),
        steepness=np.zeros(1),
        counts=np.zeros(len(layout.options)),
        table=np.zeros((depth, 3, sacks["layers"].max() + 1, sacks["cells"].max())),
        path=np.zeros(depth, knapsack.NODE),
    )
