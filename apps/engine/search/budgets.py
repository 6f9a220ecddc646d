"""How a search shares out its workers and its time."""

from __future__ import annotations

import math
import random
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import TypeAlias, TypeVar

from apps.engine.rules import Level
from apps.engine.search.state import Search

T = TypeVar("T")

Job: TypeAlias = Callable[[random.Random], object]
"""What one worker does, with random numbers of its own."""

LAST_ROUND = 2.5
"""With time for fewer rounds of its length than this, a round takes all that is left."""


class Budget:
    """A deadline within a search: so many seconds from now, or until the search is over."""

    def __init__(self, search: Search, seconds: float = math.inf) -> None:
        self._search, self._end = search, search.seconds + seconds

    @property
    def left(self) -> float:
        if self._search.over:
            return 0.0
        return max(0.0, min(self._end - self._search.seconds, self._search.remaining))


def together(search: Search, jobs: Sequence[Job]) -> None:
    """Runs jobs side by side. If one fails, the search is stopped."""

    def guarded(job: Job, chance: random.Random) -> None:
        try:
            job(chance)
        except Exception:
            search.stop()
            raise

    chances = [random.Random(search.random.random()) for _job in jobs]
    with ThreadPoolExecutor(len(jobs)) as pool:
        list(pool.map(guarded, jobs, chances))


def on_every_worker(search: Search, *jobs: Job) -> None:
    """Gives the jobs to the search's workers in order, and the last job to every worker beyond."""
    workers = search.options.workers
    together(search, [*jobs, *[jobs[-1]] * workers][:workers])


def lengthening(
    left: Callable[[], float], *, first: float, growth: float, least: float = 0.0
) -> Iterator[float]:
    """The seconds of ever longer rounds, so that a good plan comes early and a better one late.

    They go on for as long as more than `least` seconds are `left`.
    """
    length = first
    while (seconds := left()) > least:
        yield length if LAST_ROUND * length < seconds else seconds
        length *= growth


def in_turn(tasks: Iterable[T], search_of: Callable[[T], Search]) -> Iterator[tuple[T, float]]:
    """Each task whose search is not over, with an equal share of the time that is left by its turn."""
    waiting = [task for task in tasks if not search_of(task).over]
    for done, task in enumerate(waiting):
        if not (search := search_of(task)).over:
            yield task, search.remaining / (len(waiting) - done)


def by_level(search: Search, seconds: float, *, earlier_share: float) -> Iterator[tuple[Level, float]]:
    """Each level that is not proved by its turn, with its share of the time that is left by then.

    The last level gets all of it, and so does any level while there is no plan.
    """
    budget = Budget(search, seconds)
    for level in search.levels:
        if (left := budget.left) > 0 and not search.standing(level).proved:
            is_final = level is search.levels[-1] or not search.best
            yield level, left if is_final else left * earlier_share
