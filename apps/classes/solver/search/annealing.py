"""Simulated annealing on one level of the objective, while the levels before it are held."""

from __future__ import annotations

import random

import numpy as np

from apps.classes.solver.search import kernel
from apps.classes.solver.search.arrays import BROKEN, COST, MEANS, POSITIONS, Layout
from apps.classes.solver.search.levelling import Leveller
from apps.engine.plans import Rows
from apps.engine.rules import Level
from apps.engine.search.annealing import cool, new_dice
from apps.engine.search.budgets import on_every_worker
from apps.engine.search.programs import Indices
from apps.engine.search.state import Search

_HOT, _WARM, _COLD = 1.1, 0.45, 0.1
"""Most of a walk is spent between the first two, where friends regroup. Its end only tidies up."""
_COLD_FOR_MEANS = 1e-5
"""Means change by far smaller steps than counts do."""
_FORBIDDING = 1e4
"""A weight under which a walk never gives way on a level."""
_COUNT_WEIGHT = 3.0
"""The weight of the level in focus, if it counts whole pupils or classes."""
_KEPT = 0.2
"""The share of the time for which a walk should be as good as its best on each earlier level."""
_STRETCH, _CORRECTION = 10_000, 0.3
"""The moves between two corrections of the weights, and how strong a correction is."""

_WARM_SHARE = 0.8
"""The share of a walk's time that takes it down to warm. The rest takes it to cold."""
_FIRST_WEIGHT, _LIGHTEST, _LIGHTEST_FOR_RULES = 4.0, 0.1, 3.0
"""The weights of earlier levels. Rules always weigh enough to bring the walk back to valid placements."""


def anneal(layout: Layout, search: Search, level: Level | None, seconds: float) -> None:
    """Cools one walk on each worker. Without a level, they look for a placement that breaks no rule."""
    order = [BROKEN, *(POSITIONS[each.key] for each in search.levels)]
    focus = POSITIONS[level.key] if level else BROKEN
    if focus == MEANS:
        stages = [(_HOT, _COLD_FOR_MEANS, 1.0)]
    else:
        stages = [(_HOT, _WARM, _WARM_SHARE), (_WARM, _COLD, 1 - _WARM_SHARE)]
    seconds = min(seconds, search.remaining)

    def work(chance: random.Random) -> None:
        start = layout.where(search.best.rows) if search.best else Leveller(layout, chance).where
        walk = Walk(layout, start, order, focus, chance)
        for hot, cold, share in stages:
            cool(search, walk, hot=hot, cold=cold, seconds=seconds * share)

    if len(layout.classes) > 1:
        on_every_worker(search, work)


class Walk:
    """One worker's annealing of one level, in which the earlier levels are penalties.

    Their weights rise while they are worse than at their best, and then fall. So the walk crosses
    placements that leave a pupil without a friend, but keeps coming back. Only the means are evened out
    without such detours, since plenty of swaps change nothing else.
    """

    def __init__(
        self, layout: Layout, start: Indices, order: list[int], focus: int, chance: random.Random
    ) -> None:
        self._layout, self._fresh = layout, False
        self._state = state = _state(layout, start, order, chance)
        earlier = order[: order.index(focus)]
        self._yielding = [] if focus == MEANS else earlier
        state.weights[earlier] = _FORBIDDING if focus == MEANS else _FIRST_WEIGHT
        state.weights[focus] = _scale(layout, focus)

    def advance(self, steps: int, temperature: float) -> None:
        state = self._state
        for done in range(0, max(1, steps), _STRETCH):
            stretch = min(_STRETCH, steps - done)
            self._fresh |= kernel.walk(self._layout.arrays, state, stretch, temperature)
            for total in self._yielding:
                worse = state.totals[total] > state.best_totals[total] + 1e-6
                change = _CORRECTION * (_KEPT if worse else _KEPT - 1) * stretch / _STRETCH
                lightest = _LIGHTEST_FOR_RULES if total == BROKEN else _LIGHTEST
                state.weights[total] = min(_FORBIDDING, max(lightest, state.weights[total] * (1 + change)))

    def found(self) -> Rows | None:
        fresh, self._fresh = self._fresh, False
        return self._layout.rows(self._state.best) if fresh else None


def _scale(layout: Layout, focus: int) -> float:
    """The weight under which the temperatures suit the steps by which the total changes."""
    arrays = layout.arrays
    if focus == COST:
        steps = np.abs(np.diff(arrays.price))[:, arrays.origin[arrays.total == COST]]
        return 1 / float(np.mean(steps[steps > 0])) if steps.any() else 1.0
    if focus == MEANS:
        size = arrays.load[:, 0].sum() / len(layout.classes)
        return float(size**2 / max(1e-12, np.mean(arrays.points**2))) if arrays.points.size else 1.0
    return _COUNT_WEIGHT


def _state(layout: Layout, where: Indices, order: list[int], chance: random.Random) -> kernel.State:
    arrays = layout.arrays
    inside = np.arange(len(layout.classes))[:, None] == where
    slots = arrays.origin + np.stack([arrays.load[members].sum(axis=0) for members in inside])
    sizes = slots[:, 0]
    fitting = [each for each in layout.windows if ((each[:, 0] <= sizes) & (sizes <= each[:, 1])).all()]
    friends_present = [
        (where[arrays.friends.get(at)] == where[bundle]).sum() for at, bundle in enumerate(arrays.asker)
    ]
    best_totals = np.zeros(MEANS + 1)
    best_totals[MEANS] = np.inf
    return kernel.State(
        where=where.copy(),
        slots=slots,
        window=chance.choice(fitting or layout.windows),
        friends_present=np.array(friends_present, dtype=np.int64),
        points=inside @ arrays.points,
        marked=inside @ arrays.marked,
        roster=np.argsort(~inside, axis=1, kind="stable"),
        enrolled=inside.sum(axis=1),
        seat=inside.cumsum(axis=1)[where, np.arange(len(where))] - 1,
        totals=np.zeros(MEANS + 1),
        weights=np.zeros(MEANS + 1),
        order=np.array(order, dtype=np.int64),
        best=where.copy(),
        best_totals=best_totals,
        moving=np.zeros(kernel.LONGEST_MOVE, dtype=np.int64),
        saved_totals=np.zeros(MEANS + 1),
        dice=new_dice(chance),
    )
