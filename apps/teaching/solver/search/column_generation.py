"""Column generation: sections get prices, and each professor takes their best schedule at those prices.

Only the rule that every section is taught once ties professors together, and the prices stand in for it
(a Lagrangian relaxation). A price rises while its part is taken too often, and falls while it is left
over. At any prices, the professors' best schedules add up to a bound on every plan.

Prices alone never quite settle a plan. So each section too many or too few then also costs its square,
ever more steeply, until the schedules fit together. That is an augmented Lagrangian, solved one professor
at a time, and is called bargaining here.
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

CELLS, MOST_LAYERS = 200, 6
"""The most loads, and numbers of courses, that a knapsack's table tells apart. Its work grows with both."""
PRICING_ROUNDS, BARGAINING_ROUNDS = 250, 300
"""How often every professor chooses, if there is time, in one search for prices and in one bargain."""

FIRST_STEP, LAST_STEP = 2.0, 0.04
"""By how much a price changes in a round, in a goal's own measure."""
GENTLE, STEEP = 0.5, 6.0
"""The steepness at which bargaining starts and ends, in the same measure."""
NOISE = 1.2
"""By how much prices jitter in bargaining, so that it brings up many schedules and does not freeze."""
NOISE_FADE = 3
"""The jitter fades out over the last third of a bargain."""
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

    def bargain(self, search: Search, seconds: float, each_round: Callable[[Array], object]) -> Rows:
        """Gives the plan on which the schedules come to agree, or else the nearest miss."""
        prices = self.prices.copy()
        gentle, steep = GENTLE * self.goal.small, STEEP * self.goal.large
        closest, counts = math.inf, self.counts.copy()
        for progress in _progress(search, seconds, BARGAINING_ROUNDS):
            steepness = gentle * (steep / gentle) ** progress
            opened = np.clip(np.round(self._taken() + prices / (2 * steepness)), self._needed, self._offered)
            fading = min(1, NOISE_FADE - NOISE_FADE * progress)
            noise = self._chance.normal(0, NOISE * self.goal.small * fading, len(prices))
            _worth, surplus = self._round(prices + noise, steepness, opened)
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
    shapes = np.zeros(len(professors), knapsack.SHAPE)
    exact = professors["highest"] <= CELLS * unit
    shapes["cell"] = np.where(exact, unit, professors["highest"] / CELLS)
    shapes["cells"] = professors["highest"] / shapes["cell"] + TOLERANCE + 1
    shapes["layers"] = np.where(
        professors["max_courses"] <= MOST_LAYERS, professors["max_courses"].clip(1), 1
    )
    shapes["staying"] = [
        goal.worth(layout.earlier[each]) if each in layout.earlier else 0 for each in layout.professors
    ]
    for shape, professor in zip(shapes, professors, strict=True):
        semesters, sizes = np.unique(
            arrays.options["semester"][professor["first"] : professor["end"]], return_counts=True
        )
        if len(semesters) > 1 and semesters[0]:
            shape["first_semester"], shape["second_is_last"] = sizes[0], len(semesters) == 2

    expected, lowest, highest = (professors[field][:, None] for field in ("expected", "lowest", "highest"))
    least = np.outer(shapes["cell"], np.arange(shapes["cells"].max()))
    most = np.minimum(least + np.where(exact, 0, shapes["cell"])[:, None], highest)
    least = np.maximum(least, lowest)
    deviation = np.abs(np.clip(expected, least, most) - expected)
    endings = np.where(least <= most + TOLERANCE, -professors["deviation_cost"][:, None] * deviation, -np.inf)

    depth = (professors["end"] - professors["first"]).max() + 1
    return knapsack.Knapsacks(
        *arrays,
        shapes=shapes,
        endings=endings,
        prices=np.zeros(len(layout.parts)),
        steepness=np.zeros(1),
        counts=np.zeros(len(layout.options)),
        table=np.zeros((depth, 3, shapes["layers"].max() + 1, shapes["cells"].max())),
        path=np.zeros(depth, knapsack.NODE),
    )
