"""Nogareda and Camacho's ant colony, which knows the hard rules and the cost, and no other term."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from apps.classes.solver.rules.terms import Cost
from apps.classes.solver.search.arrays import BROKEN, COST, Arrays
from apps.classes.solver.search.subproblems import Part
from apps.engine.search.annealing import Dice, compiled, inlined, new_dice, uniform
from apps.engine.search.budgets import Budget
from apps.engine.search.programs import Floats, Indices

_AT_ONCE = 20
"""The ants sent out between two looks at the clock."""
_LEAST_PHEROMONE = 1e-200
"""Pheromone never quite vanishes, or a class that is the only one open could not be drawn."""


class Colony(NamedTuple):
    pheromone: Floats
    """By bundle and class."""
    order: Indices
    """The bundles as an ant places them: those with least choice first, so that few ants are dropped."""
    window: Indices
    where: Indices
    slots: Indices
    attraction: Floats
    best: Indices
    dice: Dice


@inlined
def _is_open(arrays: Arrays, colony: Colony, bundle: int, place: int, spare: int) -> bool:
    """Whether a bundle can join a class without breaking a rule.

    `spare` is how many of the unplaced pupils no class needs in order to reach its least size.
    """
    size, pupils = colony.slots[place, 0], arrays.load[bundle, 0]
    needed = max(0, colony.window[place, 0] - size)
    if (
        not arrays.allowed[bundle, place]
        or size + pupils > colony.window[place, 1]
        or pupils - needed > spare
    ):
        return False
    for at in range(arrays.apart.starts[bundle], arrays.apart.starts[bundle + 1]):
        if colony.where[arrays.apart.items[at]] == place:
            return False
    for at in range(arrays.tallies.starts[bundle], arrays.tallies.starts[bundle + 1]):
        tally = arrays.tallies.items[at]
        after = colony.slots[place, tally] + arrays.load[bundle, tally]
        if arrays.total[tally] == BROKEN and arrays.price[arrays.price_row[place], after]:
            return False
    return True


@inlined
def _place_all(arrays: Arrays, colony: Colony, spare: int) -> bool:
    """One ant's walk, into `colony.where`. False if it comes to a bundle that no class is open to."""
    classes = len(colony.slots)
    for bundle in colony.order:
        drawn = 0.0
        for place in range(classes):
            if _is_open(arrays, colony, bundle, place, spare):
                drawn += colony.pheromone[bundle, place]
            colony.attraction[place] = drawn
        if drawn == 0:
            return False
        drawn *= uniform(colony.dice)
        place = 0
        while place < classes - 1 and colony.attraction[place] <= drawn:
            place += 1
        spare -= max(0, arrays.load[bundle, 0] - max(0, colony.window[place, 0] - colony.slots[place, 0]))
        colony.where[bundle] = place
        for at in range(arrays.tallies.starts[bundle], arrays.tallies.starts[bundle + 1]):
            tally = arrays.tallies.items[at]
            colony.slots[place, tally] += arrays.load[bundle, tally]
    return True


@compiled
def _send(arrays: Arrays, colony: Colony, ants: int, spare: int, lowest: float) -> float:
    """Sends out ants. One that costs less than `lowest` goes into `colony.best`, and its cost is returned."""
    classes, tallies = colony.slots.shape
    for _ant in range(ants):
        for bundle in range(len(colony.where)):
            colony.where[bundle] = -1
        for cell in range(classes * tallies):
            colony.slots[cell // tallies, cell % tallies] = arrays.origin[cell % tallies]
        if not _place_all(arrays, colony, spare):
            continue
        cost = 0.0
        for cell in range(classes * tallies):
            place, tally = cell // tallies, cell % tallies
            if arrays.total[tally] == COST:
                cost += arrays.price[arrays.price_row[place], colony.slots[place, tally]] / classes
        if cost < lowest:
            lowest = cost
            for bundle in range(len(colony.where)):
                colony.best[bundle] = colony.where[bundle]
    return lowest


def run_colony(part: Part, seconds: float) -> list[float | None]:
    """Runs the colony, and gives the cost of each iteration's best ant, or None where all were dropped."""
    search, settings, arrays = part.search, part.problem.settings, part.layout.arrays
    colony = _new_colony(part)
    _send(arrays, colony, 0, 0, np.inf)  # compiling must not use up one cohort's share of the time
    spare = len(part.problem.pupils) - int(colony.window[:, 0].sum())
    [level] = (level for level in search.levels if level.key == Cost.key)
    budget, floor = Budget(search, seconds), search.standing(level).bound or 0
    costs: list[float | None] = []
    while len(costs) < settings.iterations and budget.left > 0:
        cost = np.inf
        for sent in range(0, settings.ants, _AT_ONCE):
            if not search.over:
                cost = _send(arrays, colony, min(_AT_ONCE, settings.ants - sent), spare, cost)
        np.maximum(colony.pheromone * float(1 - settings.evaporation), _LEAST_PHEROMONE, out=colony.pheromone)
        costs.append(cost if np.isfinite(cost) else None)
        if np.isfinite(cost):
            search.offer(part.layout.rows(colony.best))
            if cost <= floor + 1e-9:
                break
            colony.pheromone[np.arange(len(colony.best)), colony.best] += float(settings.deposit) / cost
    return costs


def _new_colony(part: Part) -> Colony:
    arrays, windows = part.layout.arrays, part.layout.windows
    bundles, classes = arrays.allowed.shape
    tied = arrays.load[:, arrays.total == BROKEN].sum(axis=1) + np.diff(arrays.apart.starts)
    return Colony(
        pheromone=np.ones((bundles, classes)),
        order=np.lexsort((-tied, -arrays.load[:, 0], arrays.allowed.sum(axis=1))),
        window=windows[len(windows) // 2],
        where=np.zeros(bundles, dtype=np.int64),
        slots=np.zeros((classes, len(arrays.origin)), dtype=np.int64),
        attraction=np.zeros(classes),
        best=np.zeros(bundles, dtype=np.int64),
        dice=new_dice(part.search.random),
    )
