"""One cohort as arrays, for the searches that try many placements."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from apps.classes.solver.inputs.cohorts import Cohort
from apps.classes.solver.inputs.problem import Problem
from apps.classes.solver.inputs.sizes import size_windows
from apps.classes.solver.rules.bundles import bundles_of
from apps.classes.solver.rules.terms import TERMS
from apps.engine.plans import Rows
from apps.engine.search.programs import Floats, Indices, Lists, Mask
from apps.engine.search.state import Search

BROKEN, CHANGES, FRIENDLESS, ALONE, SCATTERED, COST, MEANS = range(7)
"""Positions in a vector of totals: the hard rules, then the terms."""

POSITIONS = {term.key: position for position, term in enumerate(TERMS, start=1)}


class Arrays(NamedTuple):
    """What a kernel reads. A tally is a set of pupils whose number in each class has a price.

    Balance, caps and the optional wishes are all tallies. Tally 0 is everyone. The prices of all tallies
    lie end to end: `count` members of tally `t` in class `c` cost `price[price_row[c], origin[t] + count]`.
    """

    load: Indices
    """By bundle and tally: how many of the bundle's pupils belong to it."""
    tallies: Lists
    """By bundle: the tallies in which it has a pupil."""
    origin: Indices
    total: Indices
    """By tally: the position of the total that it adds to."""
    price_row: Indices
    """By class: its row of prices. Classes with the same share of the cohort have the same."""
    price: Floats
    guide: Floats
    """The price, with a slope where it is flat and a search would find no way."""
    allowed: Mask
    changes: Floats
    """By bundle and class: how many pupils would leave their earlier class."""
    apart: Lists
    """By bundle: the bundles from which it must be apart."""
    asker: Indices
    """The bundle of each pupil who named friends and is not tied to one."""
    friends: Lists
    """By asker: the bundles of their friends."""
    askers: Lists
    """By bundle: the askers in it."""
    named_by: Lists
    """By bundle: the askers who named one of its pupils."""
    acquaintances: Lists
    """By bundle: the bundles with which it shares a friendship, either way."""
    points: Floats
    """By bundle and numeric column: the sum of its marks, in standard deviations from the mean."""
    marked: Floats
    wanting_marks: Indices
    """By numeric column: how many classes should have a mark."""
    widest: Floats
    """By numeric column: the range from its lowest mark to its highest."""


@dataclass(frozen=True)
class _Tally:
    members: Sequence[str]
    total: int
    price: NDArray[np.floating]
    """By count, or by row of prices and count."""


class Layout:
    """A cohort's arrays, with bundles and classes in the seed's order, and the way back to rows."""

    def __init__(self, problem: Problem, search: Search) -> None:
        [cohort] = problem.cohorts
        by_pupils = {bundle.pupils: set(bundle.classes) for bundle in bundles_of(problem)}
        self.bundles = search.shuffled(by_pupils)
        self.classes = search.shuffled(cohort.classes)
        self.windows = [
            np.array([window[each] for each in self.classes], dtype=np.int64)
            for window in size_windows(problem, cohort)
        ]
        self._bundle_of = {pupil: at for at, bundle in enumerate(self.bundles) for pupil in bundle}
        parts, price_row = np.unique(
            [cohort.shares.parts[each] for each in self.classes], return_inverse=True
        )
        self.shares = parts / cohort.shares.whole
        """By row of prices: the share of the cohort that such a class should have."""
        tallies = list(_tallies(problem, cohort, self.shares))
        lengths = [len(each.members) + 1 for each in tallies]
        best = [cohort.shares.best_counts(len(category.members)) for category in cohort.balanced]
        self.best_counts = np.array([[counts[each] for counts in best] for each in self.classes])
        """By class and tally of the cost: the least and the greatest count at the floor."""
        members = [self._sum(dict.fromkeys(each.members, 1)) for each in tallies]
        load = np.stack(members, axis=1).astype(np.int64)
        slopes = [np.sqrt(np.arange(len(each.members) + 1)) * (each.total == SCATTERED) for each in tallies]
        price = np.hstack(
            [np.broadcast_to(each.price, (len(parts), len(each.members) + 1)) for each in tallies]
        )
        changes = np.zeros((len(self.bundles), len(self.classes)))
        for pupil, place in (problem.previous or {}).items():
            changes[self._bundle_of[pupil]] += [each != place for each in self.classes]
        apart = [
            (self._bundle_of[first], self._bundle_of[second]) for first, second in problem.pairs("apart")
        ]
        self.arrays = Arrays(
            load,
            Lists.of([np.flatnonzero(row).tolist() for row in load]),
            np.array([0, *accumulate(lengths[:-1])], dtype=np.int64),
            np.array([each.total for each in tallies], dtype=np.int64),
            price_row.astype(np.int64),
            np.ascontiguousarray(price),
            np.ascontiguousarray(price + np.concatenate(slopes)),
            np.array([[each in by_pupils[bundle] for each in self.classes] for bundle in self.bundles]),
            changes,
            self._by_bundle([*apart, *((second, first) for first, second in apart)]),
            *self._friendships(problem),
            *self._marks(cohort),
        )

    def rows(self, where: Indices) -> Rows:
        placed = zip(self.bundles, where.tolist(), strict=True)
        return frozenset((pupil, self.classes[place]) for bundle, place in placed for pupil in bundle)

    def where(self, rows: Rows) -> Indices:
        class_of: dict[str, str] = dict(rows)
        position = {each: at for at, each in enumerate(self.classes)}
        return np.array([position[class_of[bundle[0]]] for bundle in self.bundles], dtype=np.int64)

    def _sum(self, amounts: dict[str, float]) -> Floats:
        bundles = np.array([self._bundle_of[pupil] for pupil in amounts], dtype=np.int64)
        return np.bincount(bundles, list(amounts.values()), len(self.bundles)).astype(np.float64)

    def _by_bundle(self, pairs: Sequence[tuple[int, int]]) -> Lists:
        lists: list[list[int]] = [[] for _bundle in self.bundles]
        for bundle, item in sorted(set(pairs)):
            lists[bundle].append(item)
        return Lists.of(lists)

    def _friendships(self, problem: Problem) -> tuple[Indices, Lists, Lists, Lists, Lists]:
        wishes = []
        for pupil, bundle in self._bundle_of.items():
            friends = {
                self._bundle_of[each] for each in problem.pupils[pupil].friends if each in self._bundle_of
            }
            if friends and bundle not in friends:
                wishes.append((bundle, sorted(friends)))
        ties = [(bundle, friend) for bundle, friends in wishes for friend in friends]
        return (
            np.array([bundle for bundle, _friends in wishes], dtype=np.int64),
            Lists.of([friends for _bundle, friends in wishes]),
            self._by_bundle([(bundle, asker) for asker, (bundle, _friends) in enumerate(wishes)]),
            self._by_bundle(
                [(each, asker) for asker, (_bundle, friends) in enumerate(wishes) for each in friends]
            ),
            self._by_bundle([*ties, *((friend, bundle) for bundle, friend in ties)]),
        )

    def _marks(self, cohort: Cohort) -> tuple[Floats, Floats, Indices, Floats]:
        points, marked = np.zeros((2, len(self.bundles), len(cohort.marks)))
        for column, marks in enumerate(cohort.marks):
            mean, worth = sum(marks.points.values()) / len(marks.points), float(marks.worth)
            points[:, column] = self._sum(
                {pupil: (own - mean) * worth for pupil, own in marks.points.items()}
            )
            marked[:, column] = self._sum(dict.fromkeys(marks.points, 1))
        wanting = np.array([marks.classes for marks in cohort.marks], dtype=np.int64)
        return points, marked, wanting, np.array([float(marks.top * marks.worth) for marks in cohort.marks])


def _tallies(problem: Problem, cohort: Cohort, shares: Floats) -> Iterator[_Tally]:
    """Yields the tallies. Balance is priced in pupils off the ideal: the cost times the number of classes."""
    for category in cohort.balanced:
        pupils = len(category.members)
        distance = np.abs(np.arange(pupils + 1) - pupils * shares[:, None])
        yield _Tally(category.members, COST, distance * float(category.weight))
    for cap in problem.caps:
        members = [pupil for pupil in cohort.pupils if problem.has(pupil, cap.trait)]
        yield _Tally(members, BROKEN, np.maximum(0.0, np.arange(len(members) + 1) - cap.most))
    for category in cohort.never_alone:
        yield _Tally(category.members, ALONE, 1.0 * (np.arange(len(category.members) + 1) == 1))
    for category in cohort.gathered:
        yield _Tally(category.members, SCATTERED, 1.0 * (np.arange(len(category.members) + 1) > 0))
