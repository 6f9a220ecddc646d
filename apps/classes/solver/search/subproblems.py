"""Splits a school into cohorts, whose searches pass their plans and bounds on to that of the whole."""

from __future__ import annotations

import dataclasses
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, partial
from typing import TYPE_CHECKING

from apps.classes.solver.inputs.problem import Problem
from apps.classes.solver.rules.terms import score
from apps.classes.solver.search.bounds import bounds_of
from apps.engine.plans import PlanRow
from apps.engine.rules import Level
from apps.engine.search.state import Search

if TYPE_CHECKING:
    from apps.classes.solver.search.arrays import Layout


@dataclass
class Part:
    """A part of the school that is solved by itself, with its own search."""

    problem: Problem
    """Has one cohort, or the whole school where a rule may tie its cohorts together."""
    search: Search

    @cached_property
    def layout(self) -> Layout:
        from apps.classes.solver.search.arrays import Layout

        return Layout(self.problem, self.search)

    @property
    def choices(self) -> int:
        """Pupils times classes, as a measure of size."""
        return len(self.problem.pupils) * len(self.problem.classes)


class _PartSearch(Search):
    def __init__(
        self, problem: Problem, whole: Search, seconds: float, pass_on: Callable[[bool], None]
    ) -> None:
        options = dataclasses.replace(whole.options, time_limit=seconds, seed=whole.random.randrange(2**31))
        super().__init__(whole.levels, partial(score, problem, whole.levels), options, within=whole)
        self._pass_on = pass_on

    def offer(self, rows: Iterable[PlanRow]) -> bool:
        better = super().offer(rows)
        self._pass_on(better)
        return better

    def bound(self, level: Level, value: float) -> None:
        super().bound(level, value)
        self._pass_on(False)


def _divided(problem: Problem, search: Search) -> tuple[list[Problem], list[dict[str, Fraction | int]]]:
    """The problems that can be solved apart, and the bounds of each."""
    cohorts = sorted(problem.cohorts, key=lambda cohort: min(cohort.classes))
    problems = [problem.only(cohort) for cohort in cohorts]
    known = list(map(bounds_of, problems))
    if problem.suits_heuristics or not cohorts:
        return problems, known
    return [problem], [{level.key: sum(bounds[level.key] for bounds in known) for level in search.levels}]


def split(problem: Problem, search: Search, seconds: float) -> list[Part]:
    """The cohorts, each with the bounds that are known by counting, and its part of any plan so far."""
    parts: list[Part] = []

    def pass_on(better: bool) -> None:
        plans = [part.search.best for part in parts]
        if better and all(plans):
            search.offer(row for best in plans if best for row in best.rows)
        # A cohort's own bounds hold only while no cohort can give way to another on an earlier level.
        for level in search.levels:
            standings = [part.search.standing(level) for part in parts]
            search.bound(level, sum(standing.bound or 0 for standing in standings))
            if not all(standing.proved for standing in standings):
                break

    problems, known = _divided(problem, search)
    parts += [Part(each, _PartSearch(each, search, seconds, pass_on)) for each in problems]
    for level in search.levels:
        search.bound(level, float(sum(bounds[level.key] for bounds in known)))
        for part, bounds in zip(parts, known, strict=True):
            part.search.bound(level, float(bounds[level.key]))
    if not parts:
        search.offer(())
    elif start := search.best:
        for part in parts:
            part.search.offer(row for row in start.rows if row[0] in part.problem.pupils)
    return parts
