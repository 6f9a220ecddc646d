"""One search in progress: its time, its best plan so far and what it has proved."""

from __future__ import annotations

import logging
import math
import os
import random
import threading
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, TypeVar

from apps.engine.plans import PlanRow, Rows
from apps.engine.rules import Evaluation, Level
from apps.text import Text

T = TypeVar("T")

logger = logging.getLogger(__name__)

MOST_WORKERS = 8
INTERRUPT_SECONDS = 0.05
"""How often a native solver's watcher looks whether the search is over."""


def cores() -> int:
    """How many workers a search gets unless told: one for each core, up to `MOST_WORKERS`."""
    available = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(available or 1, MOST_WORKERS)


@dataclass(frozen=True)
class Options:
    time_limit: float = 30
    workers: int = 1
    seed: int = 0
    method: str = "auto"


@dataclass(frozen=True)
class Standing:
    """Where one level stands. The bound holds among the plans no worse on the levels before it."""

    level: Level
    value: float | None
    bound: float | None

    @property
    def shortfall(self) -> float | None:
        """By how much a plan could still be better. It is negative if this one beats the bound."""
        if self.value is None or self.bound is None:
            return None
        if not self.level.exact and math.isclose(self.value, self.bound, rel_tol=1e-9, abs_tol=1e-6):
            return 0.0
        return self.bound - self.value if self.level.maximise else self.value - self.bound

    @property
    def proved(self) -> bool:
        return self.shortfall == 0

    @property
    def contradicted(self) -> bool:
        return (self.shortfall or 0) < 0

    @property
    def gap(self) -> float | None:
        """The shortfall as a share of the best that a plan could be, with its sign."""
        if not (shortfall := self.shortfall):
            return shortfall
        return shortfall / abs(self.bound) if self.bound else math.copysign(math.inf, shortfall)


class _Claim(NamedTuple):
    """A bound on a level, among the plans that lose no more than `held` on the levels before it."""

    bound: float
    held: tuple[float, ...]

    def covers(self, best: Best | None) -> bool:
        if best is None:
            return not self.held
        return all(loss <= most for loss, most in zip(best.evaluation.loss, self.held, strict=False))


@dataclass(frozen=True)
class Progress:
    """The primary level's best value and bound at one moment."""

    seconds: float
    value: float | None
    bound: float | None


@dataclass(frozen=True)
class Best:
    rows: Rows
    evaluation: Evaluation


@dataclass(frozen=True)
class Alternative:
    """A further plan that a run gives, such as one point of a frontier."""

    key: str
    label: Text
    rows: Rows


class Search:
    """What a method is handed: it offers plans and bounds here, and ends once `over`.

    Any number of threads may use it.
    """

    def __init__(
        self,
        levels: Sequence[Level],
        evaluate: Callable[[Rows], Evaluation],
        options: Options,
        *,
        within: Search | None = None,
    ) -> None:
        """A search `within` another, for a part or a variant of the problem, also ends with that one."""
        self.levels = tuple(levels)
        self.evaluate = evaluate
        self.options = options
        self.random = random.Random(options.seed)
        self.best: Best | None = None
        self.history: list[Progress] = []
        self.alternatives: list[Alternative] = []
        self.notes: dict[str, Any] = {}
        """Plain JSON values for the summary and the report, such as the steps of a tuning."""
        self._within = within
        self._started = time.monotonic()
        self._stopped = False
        self._claims: dict[str, set[_Claim]] = {level.key: set() for level in levels}
        self._standings = tuple(Standing(level, None, None) for level in levels)
        self._lock = threading.RLock()

    @property
    def seconds(self) -> float:
        return time.monotonic() - self._started

    @property
    def remaining(self) -> float:
        """The seconds left, which are none once the search is stopped."""
        left = 0.0 if self._stopped else max(0.0, self.options.time_limit - self.seconds)
        return min(left, self._within.remaining) if self._within else left

    @property
    def over(self) -> bool:
        return self.remaining <= 0 or self.optimal

    @property
    def optimal(self) -> bool:
        return all(standing.proved for standing in self.standings())

    def stop(self) -> None:
        self._stopped = True

    def shuffled(self, items: Iterable[T]) -> list[T]:
        """The items in the seed's order, whatever order they came in, so that the seed breaks ties."""
        ordered = sorted(items, key=repr)
        self.random.shuffle(ordered)
        return ordered

    def offer(self, rows: Iterable[PlanRow]) -> bool:
        """Keeps a plan that breaks no rule and is no worse than the best. True if it is better."""
        plan = frozenset(rows)
        evaluation = self.evaluate(plan)
        with self._lock:
            if not evaluation.valid or (self.best and evaluation.loss > self.best.evaluation.loss):
                return False
            better = self.best is None or evaluation.loss < self.best.evaluation.loss
            self.best = Best(plan, evaluation)
            if better:
                self._update_standings()
        return better

    def bound(self, level: Level, value: float) -> None:
        """Notes that no plan beats `value` on a level.

        A method that held the earlier levels says so with `Level.given`. Its bound then lapses when a
        better plan gives way on one of them. A bound that the best plan beats is dropped and logged.
        """
        if not math.isfinite(value):
            return
        position = list(self._claims).index(level.key)
        claim = _Claim(float(value), level.held[:position])
        with self._lock:
            if claim not in self._claims[level.key]:
                self._claims[level.key].add(claim)
                self._update_standings()

    def standings(self) -> list[Standing]:
        return list(self._standings)

    def standing(self, level: Level) -> Standing:
        return self.standings()[self.levels.index(level)]

    @property
    def unproved(self) -> list[Level]:
        """The levels on which a better plan may still exist."""
        return [standing.level for standing in self.standings() if not standing.proved]

    @contextmanager
    def interrupting(self, interrupt: Callable[[], object]) -> Iterator[None]:
        """Calls `interrupt` again and again once the search is over, since a native solver may miss one."""
        done = threading.Event()

        def watch() -> None:
            while not done.wait(INTERRUPT_SECONDS):
                if self.over:
                    interrupt()

        watcher = threading.Thread(target=watch, daemon=True)
        watcher.start()
        try:
            yield
        finally:
            done.set()
            watcher.join()

    def _update_standings(self) -> None:
        self._standings = tuple(map(self._tightest, self.levels))
        primary = next(standing for standing in self._standings if standing.level.primary)
        last = self.history[-1] if self.history else Progress(0, None, None)
        if (primary.value, primary.bound) != (last.value, last.bound):
            self.history.append(Progress(round(self.seconds, 3), primary.value, primary.bound))

    def _tightest(self, level: Level) -> Standing:
        """Gives a level's standing by its tightest bound that still applies, and drops any that is beaten."""
        value = self.best.evaluation.levels[level.key] if self.best else None
        claims = self._claims[level.key]
        for claim in sorted(claims, reverse=not level.maximise):
            if claim.covers(self.best):
                standing = Standing(level, value, claim.bound)
                if not standing.contradicted:
                    return standing
                logger.warning("Dropped the bound %r on %s, as a plan has %r.", claim.bound, level.key, value)
                claims.remove(claim)
                if level.primary:
                    self.history[:] = [
                        replace(point, bound=None) if point.bound == claim.bound else point
                        for point in self.history
                    ]
        return Standing(level, value, None)
