"""What no placement of a cohort can beat, known by counting alone."""

from __future__ import annotations

import math
from fractions import Fraction
from itertools import accumulate

from apps.classes.solver.inputs.cohorts import Category, Cohort, Marks
from apps.classes.solver.inputs.problem import Problem
from apps.classes.solver.inputs.shares import Shares
from apps.classes.solver.inputs.sizes import Window, size_range
from apps.classes.solver.inputs.traits import EVERYONE
from apps.classes.solver.rules.bundles import bundles_of
from apps.classes.solver.rules.terms import Alone, Changes, Cost, Friendless, Means, Scattered


def bounds_of(problem: Problem) -> dict[str, Fraction | int]:
    """A bound for each term of a problem with one cohort. Each holds whatever the other terms are."""
    [cohort] = problem.cohorts
    sizes = size_range(problem, cohort)
    open_to = {pupil: set(bundle.classes) for bundle in bundles_of(problem) for pupil in bundle.pupils}
    apart = set(map(frozenset, problem.pairs("apart")))

    def may_meet(pupil: str, friend: str) -> bool:
        share_a_class = not open_to[pupil].isdisjoint(open_to.get(friend, ()))
        return share_a_class and frozenset((pupil, friend)) not in apart

    asking = [pupil for pupil in problem.pupils.values() if pupil.friends]
    return {
        Changes.key: sum(place not in open_to[pupil] for pupil, place in (problem.previous or {}).items()),
        Friendless.key: sum(not any(may_meet(pupil.id, each) for each in pupil.friends) for pupil in asking),
        Alone.key: sum(len(category.members) == 1 for category in cohort.never_alone),
        Scattered.key: sum(_fewest_classes(problem, category, sizes) for category in cohort.gathered),
        Cost.key: sum(_least_cost(category, cohort.shares, sizes, open_to) for category in cohort.balanced),
        Means.key: sum(_least_range(marks, cohort, sizes) * marks.worth for marks in cohort.marks),
    }


def _fewest_classes(problem: Problem, category: Category, sizes: Window) -> int:
    caps = [cap.most for cap in problem.caps if cap.trait == category.trait]
    room = sorted((min([high, *caps]) for _low, high in sizes.values()), reverse=True)
    return 1 + sum(held < len(category.members) for held in accumulate(room))


def _least_cost(category: Category, shares: Shares, sizes: Window, open_to: dict[str, set[str]]) -> Fraction:
    """Bounds a category's imbalance. Small classes, grades or pins can keep it above its floor."""
    n, q = len(category.members), len(sizes)
    limited = [open_to[pupil] for pupil in category.members if len(open_to[pupil]) < q]
    counts, room = {}, {}
    for each, (low, high) in sizes.items():
        fixed = sum(classes == {each} for classes in limited)
        counts[each] = max(fixed, low if category.trait == EVERYONE else 0)
        room[each] = min(high, n - sum(each not in classes for classes in limited))
    # The cost is convex, so further members take the seats that add the least.
    rises = sorted(
        shares.distance(n, each, count + 1) - shares.distance(n, each, count)
        for each in sizes
        for count in range(counts[each], room[each])
    )
    further = sum(rises[: max(0, n - sum(counts.values()))])
    return category.weight * (shares.cost(n, counts) + further * shares.unit)


def _least_range(marks: Marks, cohort: Cohort, sizes: Window) -> Fraction:
    """Bounds the range of the class means. Totals are whole points, so means are seldom all the same."""
    n, q, total = len(cohort.pupils), len(sizes), sum(marks.points.values())
    size, larger = divmod(n, q)
    even = all(size <= low and high <= size + 1 for low, high in sizes.values())
    if len(marks.points) < n or not size or not even:
        return Fraction(0)
    if not larger:
        return Fraction(bool(total % q), size)

    def spread(in_larger: int) -> Fraction:
        shares = ((Fraction(in_larger, larger), size + 1), (Fraction(total - in_larger, q - larger), size))
        means = [
            Fraction(whole(share), count) for share, count in shares for whole in (math.floor, math.ceil)
        ]
        return max(means) - min(means)

    # Further from the fair share than this, the two sizes alone differ by more than they do at it.
    fair = total * larger * (size + 1) // n
    return min(map(spread, range(fair - 3 * q, fair + 3 * q + 1)))
