"""Searches within a run: for one level at a time, or for another goal than the run's own."""

from __future__ import annotations

import dataclasses
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from typing import TypeAlias

from apps.curriculum.solver.inputs.problem import Problem
from apps.curriculum.solver.rules.terms import matters, score
from apps.curriculum.solver.search.bounds import floor_of
from apps.engine.plans import PlanRow, Rows
from apps.engine.rules import Level
from apps.engine.search.state import Search


class Stage(Search):
    """Improves the last of some levels, its `goal`, without giving up anything on those before.

    It starts from its parent's best plan and passes its plans on, so a stop loses nothing.
    """

    def __init__(self, problem: Problem, parent: Search, levels: Sequence[Level], seconds: float) -> None:
        options = dataclasses.replace(parent.options, time_limit=seconds, seed=parent.random.getrandbits(32))
        marked = [dataclasses.replace(level, primary=level is levels[-1]) for level in levels]
        super().__init__(marked, partial(score, problem, levels), options, within=parent)
        self.goal = marked[-1]
        self.outermost: Search = parent.outermost if isinstance(parent, Stage) else parent
        self._parent = parent
        parents_weights = [each.weights for each in parent.levels[: len(levels)]]
        self._shared = parents_weights == [each.weights for each in levels]
        """Whether these are the parent's own first levels, so that bounds hold for both."""
        self.reported: bool = self._shared and (not isinstance(parent, Stage) or parent.reported)
        """Whether its bounds reach the run's summary."""
        if best := parent.best:
            super().offer(best.rows)
        self.bound(self.goal, floor_of(problem, self.goal))
        if self._shared and (known := parent.standings()[len(levels) - 1].bound) is not None:
            self.bound(self.goal.given(best.evaluation.loss if best else ()), known)

    @property
    def optimal(self) -> bool:
        return self.standings()[-1].proved

    @contextmanager
    def paused(self) -> Iterator[None]:
        """Keeps the time spent within from counting against this stage. It still counts against the run."""
        before = self.seconds
        yield
        stage: Search = self
        while isinstance(stage, Stage):
            limit = stage.options.time_limit + self.seconds - before
            stage.options, stage = dataclasses.replace(stage.options, time_limit=limit), stage._parent

    def offer(self, rows: Iterable[PlanRow]) -> bool:
        better = super().offer(rows)
        if better and self.best:
            self._parent.offer(self.best.rows)
        return better

    def bound(self, level: Level, value: float) -> None:
        super().bound(level, value)
        if self._shared:
            self._parent.bound(level, value)


Method: TypeAlias = Callable[[Problem, Stage], None]

EARLIER_SHARE = 0.4
"""The share of the time left that a level gets when others follow it."""

SHORTEST = 0.1
"""With no more seconds left than this, the levels are not gone through again."""


def in_order(problem: Problem, search: Search, method: Method) -> list[Rows]:
    """Works through the levels once. Gives the plan that each ended with, which ignores those after it."""
    plans = []
    for count in range(1, len(search.levels) + 1):
        last = not any(matters(problem, level) for level in search.levels[count:])
        share = 1.0 if last else EARLIER_SHARE
        stage = Stage(problem, search, search.levels[:count], search.remaining * share)
        if not stage.over:
            method(problem, stage)
        if not stage.best:
            break
        plans.append(stage.best.rows)
    return plans


def settle(problem: Problem, search: Search, method: Method) -> None:
    """Goes back to the levels that are still open, for as long as later ones leave time."""
    while search.remaining > SHORTEST and search.unproved:
        in_order(problem, search, method)
