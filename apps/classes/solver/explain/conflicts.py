"""Why CP-SAT finds no placement for a cohort, and by how much a limit would have to give."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

from apps.classes.solver.explain import requirements
from apps.classes.solver.inputs.problem import Limit, Problem
from apps.classes.solver.rules.constraints import EvenSizes, MaxSize
from apps.classes.solver.rules.model import ClassesModel
from apps.engine.conflicts import Conflict, Remedy
from apps.engine.search import cpsat
from apps.engine.search.state import Search

_TRIAL_SHARE = 1 / 8
"""The share of the time left for trying one amount. A bisection needs several for each limit."""


def conflict_of(problem: Problem, search: Search) -> Conflict:
    conflict = cpsat.find_conflict(ClassesModel(problem, search, diagnose=True), search)
    return replace(conflict, remedies=(*_amounts(problem, conflict, search), *conflict.remedies))


def _amounts(problem: Problem, conflict: Conflict, search: Search) -> Iterator[Remedy]:
    """For each limit in the conflict, the least rise that alone gives a placement, if any does."""

    def least(present: int, changed: Callable[[Problem, int], Problem]) -> int | None:
        def solvable(amount: int) -> bool:
            if search.remaining <= 0:
                return False
            model = ClassesModel(changed(problem, amount), search)
            return cpsat.run(model.cp, search, seconds=search.remaining * _TRIAL_SHARE).found

        amounts = range(present + 1, len(problem.pupils) + 1)
        if not amounts or not solvable(amounts[-1]):
            return None
        return amounts[bisect_left(amounts[:-1], True, key=solvable)]

    rules = {requirement.rule for requirement in conflict.requirements}
    if EvenSizes.key in rules and (slack := least(problem.settings.size_slack, _with_slack)):
        yield requirements.more_slack(slack)
    if MaxSize.key in rules and (size := least(min(map(problem.max_size, problem.classes)), _with_seats)):
        yield requirements.more_seats(problem, tuple(problem.classes), size)
    for cap in problem.caps:
        if requirements.capped(cap) in conflict.requirements and (
            most := least(cap.most, partial(_with_cap, cap))
        ):
            yield requirements.higher_cap(cap, most)


def _with_slack(problem: Problem, slack: int) -> Problem:
    return replace(problem, settings=replace(problem.settings, size_slack=slack))


def _with_seats(problem: Problem, size: int) -> Problem:
    classes = {c.id: replace(c, seats=max(size, problem.max_size(c.id))) for c in problem.classes.values()}
    return replace(problem, classes=classes, settings=replace(problem.settings, max_size=None))


def _with_cap(cap: Limit, problem: Problem, most: int) -> Problem:
    return replace(
        problem, caps=tuple(replace(each, most=most) if each == cap else each for each in problem.caps)
    )
