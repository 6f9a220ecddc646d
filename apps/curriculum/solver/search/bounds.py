"""Values that no plan can beat, found without a solver."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from functools import cache

from apps.curriculum.solver.inputs.problem import SCHOOL, Exact, Problem
from apps.curriculum.solver.rules.norms import Norm
from apps.curriculum.solver.rules.windows import windows
from apps.engine.rules import Level
from apps.engine.units import common_unit, exact


def floor_of(problem: Problem, level: Level) -> float:
    floors = (weight * _FLOORS[key](problem) for key, weight in level.weights.items() if key in _FLOORS)
    return float(sum(floors))


def most_even(credits: Sequence[Exact], terms: int) -> list[Exact]:
    """Loads at least as even as any that these courses can give: only the oversized ones stay whole."""
    left = sorted(credits)
    loads: list[Exact] = []
    while left and left[-1] * (terms - len(loads)) > sum(left):
        loads.append(left.pop())
    step, rest = exact(common_unit(credits)), terms - len(loads)
    low, higher = divmod(sum(left) // step, rest)
    return loads + [(low + 1) * step] * higher + [low * step] * (rest - higher)


def least_imbalance(credits: Sequence[Exact], terms: int, norm: Norm) -> Exact:
    mean = Fraction(sum(credits), terms)
    cost = norm.of(most_even(credits, terms), mean)
    # A count of terms is not convex: one term may take up the misses of all the others.
    return min(cost, 1) if norm.power == 0 else cost


def _balance(problem: Problem) -> Exact:
    return sum(
        least_imbalance([problem.courses[c].credits for c in each.courses], len(problem.terms), problem.norm)
        for each in problem.curricula
    )


def _desired_loads(problem: Problem) -> Exact:
    return sum(
        max(load - each.desired, each.desired - load)
        for each in problem.lecturers
        if each.desired is not None
        for load in most_even([problem.courses[c].credits for c in each.courses], len(problem.seasons))
    )


def _layout(problem: Problem) -> Exact:
    """Each pair as close as its own windows and requisites let it be."""
    terms: dict[str | None, tuple[int, ...]] = {None: (SCHOOL,)}
    terms.update(windows(problem).items())
    apart: dict[tuple[str | None, str], int] = {}
    for link in sorted(problem.links, key=lambda link: link.least):
        apart[link.other, link.course] = link.least

    @cache
    def nearest(starts: tuple[int, ...], ends: tuple[int, ...], least: float) -> Exact:
        return min(problem.distances[j][k] for j in starts for k in ends if k - j >= least)

    return sum(
        score * nearest(terms[source], terms[target], apart.get((source, target), -math.inf))
        for (source, target), score in problem.scores.items()
    )


_FLOORS: Mapping[str, Callable[[Problem], Exact]] = {
    "balance": _balance,
    "desired_loads": _desired_loads,
    "layout": _layout,
}
