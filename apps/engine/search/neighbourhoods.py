"""Neighbourhood search: free a part of the best plan, solve that part again, and repeat."""

from __future__ import annotations

import random
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from apps.engine.plans import Move, Rows
from apps.engine.search.budgets import Budget
from apps.engine.search.state import Search


@dataclass(frozen=True)
class Step:
    """What came of solving one part again."""

    easy: bool
    """Whether it was solved to the end in good time. If so the next is larger, and otherwise smaller."""
    final: bool = False
    """Whether no other part could do better, as when this one was the whole problem."""


@dataclass
class Neighbourhood:
    """A way to choose a part of a plan and to solve it again, with a size that adapts to the solver."""

    explore: Callable[[float, float, random.Random], Step]
    """Is given the size of the part and the seconds that are left, and offers what it finds."""
    size: float
    smallest: float
    largest: float
    pace: float
    """The share by which the size changes after each step."""

    def adapt(self, step: Step) -> None:
        factor = 1 + self.pace if step.easy else 1 - self.pace
        self.size = min(self.largest, max(self.smallest, self.size * factor))


def improve(
    search: Search, neighbourhoods: Sequence[Neighbourhood], chance: random.Random, seconds: float
) -> None:
    """Explores neighbourhoods at random on one worker, until the time is up or a step is final."""
    budget = Budget(search, seconds)
    while (left := budget.left) > 0:
        chosen = chance.choice(neighbourhoods)
        step = chosen.explore(chosen.size, left, chance)
        chosen.adapt(step)
        if step.final:
            return


def offer_move(search: Search, start: Rows, move: Move) -> bool:
    """Another worker may have changed the best plan meanwhile, so a move is tried on that one first."""
    if not move or not search.best:
        return False
    latest = search.best.rows
    if latest is not start and move.removed <= latest and search.offer(move.apply(latest)):
        return True
    return search.offer(move.apply(start))
