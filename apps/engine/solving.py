"""Runs a method to its end, its time limit or a stop, and says what came of it."""

from __future__ import annotations

import logging
import threading
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum
from functools import partial
from typing import Any

from apps.engine.conflicts import Conflict, Infeasible
from apps.engine.planner import Planner
from apps.engine.plans import Rows
from apps.engine.rule_types import ProblemT
from apps.engine.search.state import Alternative, Best, Options, Progress, Search, Standing

GRACE = 1.0
"""The seconds that a method gets to wind up, before its best plan is taken without it."""

WATCH_SECONDS = 0.1

THREAD_NAME = "placet-method"


class Status(StrEnum):
    OPTIMAL = "optimal"
    FEASIBLE = "feasible"
    INFEASIBLE = "infeasible"
    UNKNOWN = "unknown"


@dataclass(frozen=True)
class Result:
    status: Status
    best: Best | None
    standings: Sequence[Standing]
    seconds: float
    history: Sequence[Progress]
    conflicts: Sequence[Conflict]
    alternatives: Sequence[Alternative]
    notes: Mapping[str, Any]

    @classmethod
    def of(cls, search: Search, infeasible: Infeasible | None = None) -> Result:
        """What a search has found so far."""
        standings, best = search.standings(), search.best
        if infeasible and best:
            logging.getLogger(__name__).warning("Dropped the claim that there is no plan, as one is known.")
            infeasible = None
        if infeasible:
            status = Status.INFEASIBLE
            standings = [Standing(level, None, None) for level in search.levels]
        elif best:
            status = Status.OPTIMAL if all(each.proved for each in standings) else Status.FEASIBLE
        else:
            status = Status.UNKNOWN
        conflicts = infeasible.conflicts if infeasible else ()
        history, alternatives = list(search.history), list(search.alternatives)
        return cls(
            status, best, standings, search.seconds, history, conflicts, alternatives, {**search.notes}
        )

    @property
    def primary(self) -> Standing:
        return next(standing for standing in self.standings if standing.level.primary)


def solve(
    planner: Planner[ProblemT, Any],
    problem: ProblemT,
    options: Options,
    watch: Callable[[Search], object] = lambda search: None,
    *,
    start: Rows | None = None,
) -> Result:
    """Searches for the best plan. `watch` is called every `WATCH_SECONDS`, and may stop the search.

    The method runs in a thread of its own, so that this one stays free for signals and progress.
    The result is no worse than `start`, if that is a valid plan.
    """
    search = Search(planner.levels(problem), partial(planner.evaluate, problem), options)
    raised: list[Exception] = []

    def work() -> None:
        try:
            if conflicts := planner.obstacles(problem):
                raise Infeasible(*conflicts)
            if start is not None:
                search.offer(start)
            planner.solve(problem, search)
        except Exception as error:
            raised.append(error)

    thread = threading.Thread(target=work, name=THREAD_NAME, daemon=True)
    thread.start()
    try:
        while thread.is_alive() and search.remaining > 0:
            watch(search)
            thread.join(WATCH_SECONDS)
    finally:
        search.stop()
        thread.join(GRACE)
    match raised:
        case [Infeasible() as infeasible]:
            return Result.of(search, infeasible)
        case [error]:
            raise error
    return Result.of(search)


def still_running() -> bool:
    """Whether a method has outlasted its grace, as it does while its loops are being compiled."""
    return any(thread.name == THREAD_NAME for thread in threading.enumerate())
