"""One annealing walk: where it starts, which courses it may move, and how hot it runs."""

from __future__ import annotations

import math
import random
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from apps.curriculum.solver.inputs.problem import Problem
from apps.curriculum.solver.search import kernel, state
from apps.curriculum.solver.search.arrays import Arrays
from apps.curriculum.solver.search.state import BEST, CEILING, FOUND, PARTS, VALUE, State
from apps.engine.plans import Rows
from apps.engine.search.annealing import SLICE, cool, new_dice
from apps.engine.search.programs import Floats, Indices
from apps.engine.search.state import Best, Search

SECONDS_A_PLACE = 2e-4
"""A short cooling's time for each course and term."""

SHORTEST_COOLING = 2 * SLICE
"""In seconds. With fewer slices, the temperature would never fall."""
MOST_STRETCH = 4
"""A walk's time, and the size of its part, are up to so many times the least."""
COOLEST_START = 0.4
"""A walk starts between this share of the hot temperature and all of it."""
FROZEN_SHARE, WIDEST_RANGE = 0.15, 2000
"""Cooling ends at this share of the least change, or after the temperature has fallen so many times."""
LAYOUT_RANGE = 30
"""A layout stops changing shape at a temperature so many times below a large change to it."""
QUENCH_SHARE = 0.15
"""The share of a walk's time for going from cold to frozen."""
LIGHTEST_PENALTY, HEAVIEST_PENALTY = 0.1, 30
"""In temperatures: from where a cold walk ignores a large change, to where a hot one shuns a small one."""
LARGE_FOR_LOADS, LARGE_FOR_LAYOUT, LARGE_FOR_WISHES = 0.3, 1.5, 0.5
"""A large change to a part, as a multiple of what moving one course does to it."""
SMALL_SCORE = 0.25
"""The quantile of the scores that stands for a small change to the layout."""
OVERLAP_POWER, LEAST_OVERLAP = 3, 1e-4
"""A part strongly prefers curricula that overlap with it, but any may join."""


def stretch(chance: random.Random) -> float:
    """A factor by which walks differ from one another. Small ones come more often."""
    return math.pow(MOST_STRETCH, chance.random())


class Landscape:
    """What all walks towards one list of levels share."""

    def __init__(self, problem: Problem, search: Search) -> None:
        weights: list[Mapping[str, object]] = [{"overruns": 1}, *(level.weights for level in search.levels)]
        self.goals = np.array([[level.get(part, 0) for part in PARTS] for level in weights], np.float64)
        used = [part for part, weight in zip(PARTS, self.goals.sum(axis=0), strict=True) if weight]
        self.arrays = Arrays(problem, search.shuffled(problem.courses), used)
        self.movable = np.flatnonzero(self.arrays.allowed.sum(axis=1) > 1).astype(np.int64)
        large, small = _steps(self.arrays)
        counted = self.goals * (large > 0)
        self.large = np.maximum(counted @ large, 1e-9)
        """For each level, a change that a walk should still accept while it is hot."""
        self.small = np.minimum(np.where(counted > 0, counted * small, np.inf).min(axis=1), self.large)
        """For each level, about the least change there is."""
        self.hot = float(self.large[-1])
        self.frozen = max(FROZEN_SHARE * float(self.small[-1]), self.hot / WIDEST_RANGE)
        self.cold = max(self.frozen, float(counted[-1, state.LAYOUT] * large[state.LAYOUT]) / LAYOUT_RANGE)
        """A layout's shape is set by now, and only a short quench is still worth its time."""

    def seconds_for(self, free: Indices) -> float:
        return max(SHORTEST_COOLING, SECONDS_A_PLACE * len(free) * len(self.arrays.problem.terms))

    def part(self, size: int, chance: random.Random) -> Indices:
        """The courses of some curricula that overlap, about `size` of them."""
        curricula = [set(members) for members in self.arrays.members[: self.arrays.curricula] if members]
        chosen = curricula.pop(chance.randrange(len(curricula)))
        while curricula and len(chosen) < size:
            overlaps = [
                (len(chosen & each) / len(each)) ** OVERLAP_POWER + LEAST_OVERLAP for each in curricula
            ]
            chosen |= curricula.pop(chance.choices(range(len(curricula)), overlaps)[0])
        return np.intersect1d(self.movable, list(chosen)).astype(np.int64)


def _steps(arrays: Arrays) -> tuple[Floats, Floats]:
    """A large and a small change of each part."""
    degree, courses = arrays.degree, len(arrays.order)
    credits = float(degree.course_size)
    weighed = degree.accounts[:, state.WEIGHT] * np.diff(degree.member_starts) / courses
    scores = np.concatenate([degree.scores.sum(axis=1), degree.own[:, 1, state.LAYOUT] / 2])
    stride = float(np.diagonal(degree.distances, 1).mean()) or float(degree.distances.mean())
    typical = np.quantile(scores[scores > 0], SMALL_SCORE) if scores.any() else 1.0
    grain = float(arrays.grain)
    even, desired = weighed[: degree.curricula].sum(), weighed[degree.curricula :].sum()
    steps = {
        "overruns": (credits, 1.0),
        "balance": (LARGE_FOR_LOADS * even * credits**degree.power, grain**degree.power),
        "desired_loads": (LARGE_FOR_LOADS * desired * credits, grain),
        "layout": (LARGE_FOR_LAYOUT * stride * scores.sum() / courses, stride * typical),
        "avoided": (LARGE_FOR_WISHES * degree.own[:, :, state.AVOIDED].max(), 1.0),
        "changes": (LARGE_FOR_WISHES * degree.own[:, :, state.CHANGES].max(), 1.0),
    }
    large, small = np.array([steps[part] for part in PARTS]).T
    return large, small


class Walk:
    """One worker's annealing of the `free` courses.

    It keeps coming back to the values that `start` has on the levels before the goal.
    """

    def __init__(self, landscape: Landscape, start: Best, free: Indices, chance: random.Random) -> None:
        self.landscape, self.arrays = landscape, landscape.arrays
        terms = self.arrays.terms(start.rows)
        loads, in_limit = self.arrays.loads(terms), self.arrays.in_limits(terms)
        parts = [self.arrays.overruns(loads, in_limit), *(start.evaluation.terms[part] for part in PARTS[1:])]
        levels = np.zeros((len(landscape.goals), 6))
        levels[:, VALUE] = levels[:, BEST] = levels[:, CEILING] = landscape.goals @ parts
        levels[0, CEILING] = 0
        levels[:, state.LEAST_PENALTY] = LIGHTEST_PENALTY * landscape.cold / landscape.large
        levels[:, state.PENALTY] = landscape.hot / landscape.large
        levels[:, state.MOST_PENALTY] = HEAVIEST_PENALTY * landscape.hot / landscape.small
        allowed = np.zeros_like(self.arrays.allowed)
        allowed[free] = self.arrays.allowed[free]
        self.state = State(
            term=terms,
            aim=terms.copy(),
            in_chain=np.zeros(len(terms), np.bool_),
            allowed=allowed,
            free=free,
            loads=loads,
            in_limit=in_limit,
            flow=np.zeros(len(loads)),
            chain=np.zeros((len(terms), 2), np.int64),
            change=np.zeros(len(PARTS)),
            weights=np.zeros(len(PARTS)),
            goals=landscape.goals,
            levels=levels,
            counters=np.zeros(4, np.int64),
            best=terms.copy(),
            archive=np.zeros((0, len(terms)), np.int64),
            archived=np.zeros(0),
            archive_scale=np.ones(2),
            dice=new_dice(chance),
        )

    def cool(self, search: Search, seconds: float, chance: random.Random) -> None:
        """Cools from a random heat. The hotter the walk starts, the less of its first plan survives."""
        hot, cold = self.landscape.hot * COOLEST_START ** chance.random(), self.landscape.cold
        seconds = min(seconds, search.remaining)
        quench = QUENCH_SHARE if cold > self.landscape.frozen else 0.0
        cool(search, self, hot=max(hot, cold), cold=cold, seconds=seconds * (1 - quench))
        cool(search, self, hot=cold, cold=self.landscape.frozen, seconds=seconds * quench)

    def advance(self, steps: int, temperature: float) -> None:
        kernel.advance(self.arrays.degree, self.state, steps if len(self.state.free) else 0, temperature)

    def found(self) -> Rows | None:
        if not self.state.counters[FOUND]:
            return None
        self.state.counters[FOUND] = 0
        return self.arrays.rows(self.state.best)

    def result(self) -> Rows:
        """The best plan met. Of equally good ones it is the last, so that a search drifts over a plateau."""
        levels = self.state.levels
        tied = np.abs(levels[:, VALUE] - levels[:, BEST]).max() <= state.TOLERANCE
        return self.arrays.rows(self.state.term if tied else self.state.best)

    def hold_firmly(self) -> None:
        """Never leaves the earlier levels' values, which pays where they are hard to find again."""
        levels = self.state.levels
        levels[1:, state.LEAST_PENALTY] = levels[1:, state.MOST_PENALTY]

    def collect(self, ceiling: float, scale: Sequence[float]) -> None:
        """Lets the level before the goal rise to `ceiling`, and keeps a plan for each of its values.

        `scale` is that level's least value and its least step.
        """
        self.state.levels[-2, CEILING] = ceiling
        self.state = self.state._replace(
            archive=np.zeros((state.ARCHIVE, len(self.state.term)), np.int64),
            archived=np.full(state.ARCHIVE, np.inf),
            archive_scale=np.array(scale, np.float64),
        )

    def collected(self) -> Iterator[tuple[int, float, Indices]]:
        """Each bucket of the archive that beats all before it, with the goal's value and the terms."""
        values = self.state.archived
        lowest_before = np.minimum.accumulate(np.concatenate([[np.inf], values[:-1]]))
        for bucket in np.flatnonzero(values < lowest_before):
            yield int(bucket), float(values[bucket]), self.state.archive[bucket]
