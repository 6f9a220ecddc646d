"""The annealer's compiled inner loop.

A move sends a few bundles from one class to another, often friends together, and enough of them back
to keep the sizes. It is made on the spot, and undone if it is not accepted.
"""

from __future__ import annotations

from typing import NamedTuple

from apps.classes.solver.search.arrays import BROKEN, CHANGES, FRIENDLESS, MEANS, Arrays
from apps.engine.search.annealing import Dice, accepts, below, compiled, inlined, uniform
from apps.engine.search.programs import Floats, Indices

LONGEST_MOVE = 10
"""The most bundles that one move sends to another class."""
_FOLLOW = 0.7
"""How often a pupil who has just lost their last friend goes along."""
_EQUAL = 1e-7
"""Running totals that differ by less are the same but for rounding."""

_REFILL = 0.8
"""How often a move goes on to restore the sizes, even though the new ones are allowed."""
_DRAWS = 6
"""How many bundles are drawn at most, in search of one that knows somebody in the other class."""


class State(NamedTuple):
    where: Indices
    slots: Indices
    """By class and tally: the position of the present count's price. Column 0 is the class's size."""
    window: Indices
    friends_present: Indices
    """By asker: how many of their friends' bundles are in their class."""
    points: Floats
    marked: Floats
    roster: Indices
    """By class: its bundles, in the first `enrolled` places. Only accepted moves change it."""
    enrolled: Indices
    seat: Indices
    """By bundle: its place in the roster."""
    totals: Floats
    """Counted from the placement that the walk began with, but for the means."""
    weights: Floats
    order: Indices
    """The positions of the totals, as the objective ranks them."""
    best: Indices
    best_totals: Floats
    moving: Indices
    saved_totals: Floats
    dice: Dice


@inlined
def _shift(arrays: Arrays, state: State, bundle: int, to: int) -> float:
    """Puts a bundle into another class, and gives the rise in the weighted sum of the totals."""
    left, slots, totals, weights = state.where[bundle], state.slots, state.totals, state.weights
    state.where[bundle] = to
    rise, broken = 0.0, 0
    for place, sign in ((left, -1), (to, 1)):
        low, high, size = state.window[place, 0], state.window[place, 1], slots[place, 0]
        after = size + sign * arrays.load[bundle, 0]
        broken += max(0, after - high, low - after) - max(0, size - high, low - size)
    old, new = arrays.price_row[left], arrays.price_row[to]
    for at in range(arrays.tallies.starts[bundle], arrays.tallies.starts[bundle + 1]):
        tally = arrays.tallies.items[at]
        load, here, there = arrays.load[bundle, tally], slots[left, tally], slots[to, tally]
        slots[left, tally], slots[to, tally] = here - load, there + load
        price, guide, total = arrays.price, arrays.guide, arrays.total[tally]
        totals[total] += (
            price[old, here - load] - price[old, here] + price[new, there + load] - price[new, there]
        )
        slope = guide[old, here - load] - guide[old, here] + guide[new, there + load] - guide[new, there]
        rise += weights[total] * slope
    for at in range(arrays.apart.starts[bundle], arrays.apart.starts[bundle + 1]):
        place = state.where[arrays.apart.items[at]]
        broken += (place == to) - (place == left)
    lonely = _count_friends(arrays, state, bundle, left, to)
    changes = arrays.changes[bundle, to] - arrays.changes[bundle, left]
    totals[BROKEN] += broken
    totals[FRIENDLESS] += lonely
    totals[CHANGES] += changes
    rise += weights[BROKEN] * broken + weights[FRIENDLESS] * lonely + weights[CHANGES] * changes
    # The squares of the means lead to a small range, and unlike the range they feel every move.
    for column in range(arrays.points.shape[1]):
        for place, sign in ((left, -1), (to, 1)):
            before = state.points[place, column] / max(1.0, state.marked[place, column])
            state.points[place, column] += sign * arrays.points[bundle, column]
            state.marked[place, column] += sign * arrays.marked[bundle, column]
            mean = state.points[place, column] / max(1.0, state.marked[place, column])
            rise += weights[MEANS] * (mean * mean - before * before)
    return float(rise)


@inlined
def _count_friends(arrays: Arrays, state: State, bundle: int, left: int, to: int) -> int:
    """Counts friends again after a bundle has moved, and gives the rise in the pupils who have none."""
    lonely = 0
    for at in range(arrays.askers.starts[bundle], arrays.askers.starts[bundle + 1]):
        asker, friends_present = arrays.askers.items[at], 0
        for friend in range(arrays.friends.starts[asker], arrays.friends.starts[asker + 1]):
            friends_present += state.where[arrays.friends.items[friend]] == to
        lonely += (friends_present == 0) - (state.friends_present[asker] == 0)
        state.friends_present[asker] = friends_present
    for at in range(arrays.named_by.starts[bundle], arrays.named_by.starts[bundle + 1]):
        asker = arrays.named_by.items[at]
        place = state.where[arrays.asker[asker]]
        friends_present = state.friends_present[asker] + (place == to) - (place == left)
        lonely += (friends_present == 0) - (state.friends_present[asker] == 0)
        state.friends_present[asker] = friends_present
    return lonely


@inlined
def _acquaintance(arrays: Arrays, dice: Dice, bundle: int) -> int:
    """A bundle that shares a friendship with this one, or else itself."""
    start, end = arrays.acquaintances.starts[bundle], arrays.acquaintances.starts[bundle + 1]
    return int(arrays.acquaintances.items[start + below(dice, end - start)]) if end > start else bundle


@inlined
def _deserted(arrays: Arrays, state: State, bundle: int, place: int) -> int:
    """A bundle in `place` in which somebody named this one and has no friend left, or -1."""
    for at in range(arrays.named_by.starts[bundle], arrays.named_by.starts[bundle + 1]):
        asker = arrays.named_by.items[at]
        if state.friends_present[asker] == 0 and state.where[arrays.asker[asker]] == place:
            return int(arrays.asker[asker])
    return -1


@inlined
def _member(arrays: Arrays, state: State, place: int, bound_for: int) -> int:
    """A bundle of a class, by preference one that knows somebody in the other. -1 if it is empty."""
    bundle = -1
    for _attempt in range(_DRAWS if state.enrolled[place] else 0):
        bundle = state.roster[place, below(state.dice, state.enrolled[place])]
        known = _acquaintance(arrays, state.dice, bundle)
        if known == bundle or state.where[known] == bound_for:
            break
    return int(bundle)


@inlined
def _enrol(state: State, bundle: int, left: int) -> None:
    to = state.where[bundle]
    state.enrolled[left] -= 1
    last = state.roster[left, state.enrolled[left]]
    state.roster[left, state.seat[bundle]], state.seat[last] = last, state.seat[bundle]
    state.roster[to, state.enrolled[to]], state.seat[bundle] = bundle, state.enrolled[to]
    state.enrolled[to] += 1


@inlined
def _range_of_means(arrays: Arrays, state: State) -> float:
    total = 0.0
    for column in range(state.points.shape[1]):
        lowest, highest, lacking = 1e18, -1e18, arrays.wanting_marks[column]
        for place in range(state.points.shape[0]):
            if state.marked[place, column] > 0.5:
                mean = state.points[place, column] / state.marked[place, column]
                lowest, highest = min(lowest, mean), max(highest, mean)
                lacking -= 1
        total += highest - lowest + max(0, lacking) * arrays.widest[column]
    return total


@inlined
def _keep_if_best(arrays: Arrays, state: State) -> bool:
    for total in state.order:
        if total == MEANS:
            state.totals[MEANS] = _range_of_means(arrays, state)
        if state.totals[total] > state.best_totals[total] + _EQUAL:
            return False
        if state.totals[total] < state.best_totals[total] - _EQUAL:
            state.totals[MEANS] = _range_of_means(arrays, state)
            for position in range(len(state.totals)):
                state.best_totals[position] = state.totals[position]
            for bundle in range(len(state.where)):
                state.best[bundle] = state.where[bundle]
            return True
    return False


@inlined
def _exchange(arrays: Arrays, state: State, bundle: int, here: int, there: int) -> tuple[int, float]:
    """Makes a move that begins with this bundle. Gives how many are in `state.moving`, and the rise."""
    slots, dice, moved, rise = state.slots, state.dice, 0, 0.0
    size = slots[here, 0]
    while bundle >= 0 and moved < LONGEST_MOVE:
        left = state.where[bundle]
        to = here + there - left
        if not arrays.allowed[bundle, to]:
            break
        rise += _shift(arrays, state, bundle, to)
        state.moving[moved] = bundle
        moved += 1
        bundle = _deserted(arrays, state, bundle, left) if uniform(dice) < _FOLLOW else -1
        if bundle < 0 and slots[here, 0] != size:
            full = there if slots[here, 0] < size else here
            other = here + there - full
            fits = slots[full, 0] <= state.window[full, 1] and slots[other, 0] >= state.window[other, 0]
            if not fits or uniform(dice) < _REFILL:
                bundle = _member(arrays, state, full, other)
        for earlier in range(moved):
            if state.moving[earlier] == bundle:
                return moved, rise
    return moved, rise


@compiled
def walk(arrays: Arrays, state: State, steps: int, temperature: float) -> bool:
    """Tries so many moves. True if one led to a better placement than `state.best` was."""
    dice, classes, improved = state.dice, len(state.slots), False
    for _step in range(steps):
        bundle = below(dice, len(state.where))
        here, there = state.where[bundle], state.where[_acquaintance(arrays, dice, bundle)]
        if here == there:
            there = (here + 1 + below(dice, classes - 1)) % classes
        for position in range(len(state.totals)):
            state.saved_totals[position] = state.totals[position]
        moved, rise = _exchange(arrays, state, bundle, here, there)
        if accepts(dice, rise, temperature):
            for at in range(moved):
                _enrol(state, state.moving[at], here + there - state.where[state.moving[at]])
            improved |= _keep_if_best(arrays, state)
        else:
            for at in range(moved):
                _shift(arrays, state, state.moving[at], here + there - state.where[state.moving[at]])
            for position in range(len(state.totals)):
                state.totals[position] = state.saved_totals[position]
    return improved
