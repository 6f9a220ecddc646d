"""A first placement at once, and swaps that even it out.

This needs neither a compiler nor a solver, so the usual school has its proved plan before either has loaded.
It keeps the hard rules and evens out counts and marks. It knows nothing of friends.
"""

from __future__ import annotations

import random

import numpy as np

from apps.classes.solver.search.arrays import ALONE, BROKEN, CHANGES, COST, SCATTERED, Layout
from apps.engine.search.budgets import Budget
from apps.engine.search.programs import Floats, Indices
from apps.engine.search.state import Search

_PRIORITY = {BROKEN: 1e9, CHANGES: 1e6, ALONE: 1e4, SCATTERED: 1e3, COST: 1.0}
"""The weight of each total. They lie far apart, so that an earlier level outweighs a later one."""
_LEAVERS, _PARTNERS = 8, 120
"""How many bundles of an uneven class, and how many from other classes, one step tries to swap."""
_RESTING = 3
"""For so many steps, a bundle that has moved stays where it is."""
_PATIENCE = 1000
"""The steps without a better placement after which the annealer is the better hope."""

_IDLE_TRIES = 10
"""For each class, the tries without a gain after which the means count as even."""
_BARRED = 1000
"""A class that a bundle may not join costs so many broken rules, so that no clash drives it there."""
_JITTER = 0.01
"""Noise that chooses among equally good swaps."""
_USUAL_HARM, _HARM_FOR_A_RULE = 0.5, 1.5 * _PRIORITY[BROKEN]
"""What a swap may cost, so that the search can leave a dead end. To mend a rule, it may break one other."""


class Leveller:
    """Makes a first placement, and evens it out by swaps.

    After the bundles its arrays have one empty seat for each class, so that a plain move is a swap too.
    """

    def __init__(self, layout: Layout, chance: random.Random) -> None:
        self._layout, arrays = layout, layout.arrays
        self._chance = np.random.default_rng(chance.getrandbits(64))
        self._bundles, classes = arrays.allowed.shape
        self._low, self._high = layout.windows[len(layout.windows) // 2].T
        lengths = np.diff(arrays.origin, append=arrays.price.shape[1])
        total, origin, members = (
            np.repeat(each, lengths) for each in (arrays.total, arrays.origin, lengths - 1)
        )
        count = np.arange(len(total)) - origin
        away = (count - members * layout.shares[:, None]) * (total == COST)
        self._price = arrays.guide * np.repeat([_PRIORITY[each] for each in arrays.total], lengths)
        self._smooth = self._price + away**2
        self._price_row = arrays.price_row[:, None]
        """By class, in the shape that picks its row of prices for each of its slots."""
        self._load = np.vstack([arrays.load, np.zeros((classes, len(lengths)), dtype=np.int64)])
        penalties = arrays.changes * _PRIORITY[CHANGES] + ~arrays.allowed * _PRIORITY[BROKEN] * _BARRED
        self._penalty = np.vstack([penalties, np.zeros((classes, classes))])
        """By bundle and class: the price of changes and of those there from whom it must be apart."""
        self._slots = np.tile(arrays.origin, (classes, 1))
        self._where = np.concatenate([np.full(self._bundles, -1), np.arange(classes)])
        self._moved = np.full(len(self._where), -_RESTING)
        self._fill()

    @property
    def where(self) -> Indices:
        return self._where[: self._bundles].copy()

    def level(self, search: Search, seconds: float) -> None:
        """Swaps bundles until every count is as near to its ideal as can be, or that stops getting nearer."""
        budget, step, improved = Budget(search, seconds), 0, 0
        value, lowest, best = 0.0, 0.0, self.where
        while step - improved < _PATIENCE and budget.left > 0:
            step += 1
            if not (fault := self._fault()):
                best = self.where
                break
            value += self._mend(*fault, step)
            if value < lowest - 1e-4:
                lowest, best, improved = value, self.where, step
        search.offer(self._layout.rows(best))

    def level_marks(self, search: Search, seconds: float) -> None:
        """Brings the class means together by swaps that cost nothing else, for as long as it finds some."""
        arrays, classes = self._layout.arrays, len(self._slots)
        points, marked = (np.pad(each, ((0, classes), (0, 0))) for each in (arrays.points, arrays.marked))
        inside = np.arange(classes)[:, None] == self._where
        sums, counts = inside @ points, inside @ marked
        budget, idle = Budget(search, seconds), 0

        def squares(totals: Floats, pupils: Floats) -> Floats:
            return np.asarray(((totals / np.maximum(1, pupils)) ** 2).sum(axis=-1))

        while idle < _IDLE_TRIES * classes and budget.left > 0:
            here, idle = int(self._chance.integers(classes)), idle + 1
            leavers = self._some(np.flatnonzero(self._where == here), _LEAVERS)
            partners = self._some(np.flatnonzero(self._where != here), _PARTNERS)
            there, before = self._where[partners], squares(sums, counts)
            gain, more = points[partners] - points[leavers, None], marked[partners] - marked[leavers, None]
            after_here = squares(sums[here] + gain, counts[here] + more)
            after = after_here + squares(sums[there] - gain, counts[there] - more)
            falls = (before[here] + before[there] - after) * (self._rises(leavers, partners) < 1e-6)
            row, column = np.unravel_index(np.argmax(falls), falls.shape)
            if falls[row, column] > 1e-12:
                for totals, change in ((sums, gain), (counts, more)):
                    totals[here] += change[row, column]
                    totals[there[column]] -= change[row, column]
                self._put(leavers[row], there[column])
                self._put(partners[column], here)
                idle = 0
        search.offer(self._layout.rows(self.where))

    def _fill(self) -> None:
        """Gives each bundle its cheapest class, those with the least choice first."""
        arrays = self._layout.arrays
        bound = arrays.load[:, arrays.total == BROKEN].sum(axis=1) + np.diff(arrays.apart.starts)
        gathered = arrays.load[:, arrays.total == SCATTERED].any(axis=1)
        newcomer = ~arrays.changes.any(axis=1)
        order = np.lexsort((~gathered, -bound, -arrays.load[:, 0], newcomer, arrays.allowed.sum(axis=1)))
        for bundle in order:
            load, sizes = self._load[bundle], self._slots[:, 0]
            before, after = (self._smooth[self._price_row, self._slots + more] for more in (0, load))
            rise = (after - before).sum(axis=1)
            overflow = np.maximum(0, sizes + load[0] - self._high) * _PRIORITY[BROKEN]
            self._put(bundle, int(np.argmin(rise + overflow + self._penalty[bundle])))

    def _put(self, bundle: int, place: int) -> None:
        if bundle >= self._bundles:
            return
        apart = self._layout.arrays.apart.get(bundle)
        if (left := self._where[bundle]) >= 0:
            self._slots[left] -= self._load[bundle]
            self._penalty[apart, left] -= _PRIORITY[BROKEN]
        self._slots[place] += self._load[bundle]
        self._penalty[apart, place] += _PRIORITY[BROKEN]
        self._where[bundle] = place

    def _fault(self) -> tuple[Indices, Indices, bool] | None:
        """Picks something to mend. Gives who could leave a class, their partners, and if a rule is broken."""
        penalties = self._penalty[np.arange(len(self._where)), self._where]
        if len(clashing := np.flatnonzero(penalties >= _PRIORITY[BROKEN])):
            leaver = self._some(clashing, 1)
            return leaver, np.flatnonzero(self._where != self._where[leaver[0]]), True
        sizes, surplus = self._slots[:, 0], self._surplus()
        surplus[:, 0] = sizes - np.clip(sizes, self._low, self._high)
        hard = self._layout.arrays.total == BROKEN
        hard[0] = True
        faults = np.argwhere(surplus * hard if surplus[:, hard].any() else surplus)
        if not len(faults):
            return None
        place, tally = faults[self._chance.integers(len(faults))]
        inside, load = self._where == place, self._load[:, tally]
        if tally == 0:
            return np.flatnonzero(inside), np.flatnonzero(~inside), True
        giving = (load > 0) == (surplus[place, tally] > 0)
        partners = ~inside & (~giving | (self._load[:, 0] > 1))
        return np.flatnonzero(inside & giving), np.flatnonzero(partners), bool(hard[tally])

    def _surplus(self) -> Floats:
        """By class and tally: above 0 where the class should lose a member, and below 0 for a gain."""
        arrays, balanced = self._layout.arrays, self._layout.arrays.total == COST
        surplus: Floats = arrays.price[self._price_row, self._slots] * (arrays.total != SCATTERED)
        counts, best = (self._slots - arrays.origin)[:, balanced], self._layout.best_counts
        surplus[:, balanced] *= np.sign(counts - np.clip(counts, best[..., 0], best[..., 1]))
        return surplus

    def _mend(self, leavers: Indices, partners: Indices, broken: bool, step: int) -> float:
        """Makes the best of these swaps, if need be a slightly harmful one, and gives its effect."""
        leavers = self._some(leavers[self._moved[leavers] <= step - _RESTING], _LEAVERS)
        partners = self._some(partners[self._moved[partners] <= step - _RESTING], _PARTNERS)
        if not len(leavers) or not len(partners):
            return 0.0
        rises = self._rises(leavers, partners)
        jittered = rises + self._chance.random(rises.shape) * _JITTER
        row, column = np.unravel_index(np.argmin(jittered), rises.shape)
        rise, leaver, partner = float(rises[row, column]), leavers[row], partners[column]
        tolerated = _HARM_FOR_A_RULE if broken else self._chance.exponential(_USUAL_HARM)
        if rise > tolerated:
            return 0.0
        here, there = self._where[leaver], self._where[partner]
        self._put(leaver, there)
        self._put(partner, here)
        self._moved[[leaver, partner]] = step
        return rise

    def _rises(self, leavers: Indices, partners: Indices) -> Floats:
        """By leaver and partner: what swapping the two would add to the price."""
        here, there = self._where[leavers[0]], self._where[partners]
        gained = self._load[partners] - self._load[leavers, None]
        after_here, after_there = self._slots[here] + gained, self._slots[there] - gained
        before = self._price[self._price_row, self._slots].sum(axis=1)
        before += self._misfit(self._slots[:, 0], slice(None))
        after = (
            self._price[self._price_row[here], after_here] + self._price[self._price_row[there], after_there]
        )
        rises: Floats = after.sum(axis=2) - before[here] - before[there]
        rises += self._misfit(after_here[..., 0], here) + self._misfit(after_there[..., 0], there)
        rises += self._penalty[leavers][:, there] - self._penalty[leavers, here, None]
        rises += self._penalty[partners, here] - self._penalty[partners, there]
        for row, leaver in enumerate(leavers.tolist()):
            for other in self._layout.arrays.apart.get(leaver) if leaver < self._bundles else ():
                rises[row, partners == other] -= 2 * _PRIORITY[BROKEN]  # two who swap do not meet
        return rises

    def _misfit(self, sizes: Indices, places: Indices | slice) -> Floats:
        outside = np.maximum(0, np.maximum(sizes - self._high[places], self._low[places] - sizes))
        misfit: Floats = outside * _PRIORITY[BROKEN]
        return misfit

    def _some(self, bundles: Indices, most: int) -> Indices:
        return bundles if len(bundles) <= most else self._chance.permutation(bundles)[:most]
