"""The search under rules that a kind's compiled loops do not keep.

The loops first solve the problem without those rules, which gives bounds and a plan to aim at. CP-SAT finds
the nearest plan that keeps every rule, and neighbourhood search on the same model improves it.

That search knows nothing of a kind but its assignments. A part is either some subjects with all their
options, or some options with all their subjects, chosen so that they have something to exchange.
"""

from __future__ import annotations

import math
import random
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from apps.engine.plans import Move, Rows
from apps.engine.rule_types import ProblemT
from apps.engine.rules import Assignment, Evaluation, Level
from apps.engine.search import cpsat
from apps.engine.search.budgets import Budget, lengthening, on_every_worker
from apps.engine.search.neighbourhoods import Neighbourhood, Step, improve, offer_move
from apps.engine.search.state import Best, Search

SUBJECT, OPTION = 0, 1
"""The two sides of an assignment, by their positions in it."""

FIRST_SIZE, SMALLEST, PACE = 10, 2, 0.25
"""A part starts with few subjects or options, since a step that is too small costs next to no time."""

WORK_FOR_A_PART = 0.2
"""In CP-SAT's deterministic seconds, so that a busy machine does not shrink the parts."""

RELAXED_SHARE, REPAIR_SHARE = 0.2, 0.25
"""The shares of the time left for solving without the unknown rules, and then for mending that plan."""

FIRST_ROUND = 0.25
"""The first round's share of the time. Rounds are few, since each presolves the whole model again."""

PROVING_SHARE = 0.25
"""The share of each round that goes to the whole model, which alone can finish a proof."""

_ONE_WORKER: Mapping[str, Any] = {"workers": 1, "linearization_level": 2, **cpsat.LIGHT_PRESOLVE}


def solve_relaxed(
    problem: ProblemT, search: Search, solve: Callable[[ProblemT, Search], object], seconds: float = math.inf
) -> Rows | None:
    """Runs `auto` without the rules that its loops do not keep, for a share of `seconds`.

    Its bounds hold for the search too, since further rules only take plans away. Gives its plan if that
    needs mending.
    """
    known = list(filter(problem.heuristics_keep, problem.rules))

    def evaluate(rows: Rows) -> Evaluation:
        full = search.evaluate(rows)
        return replace(
            full, broken={rule.key: full.broken[rule.key] for rule in known if rule.key in full.broken}
        )

    share = min(seconds, search.remaining) * RELAXED_SHARE
    relaxed = Search(
        search.levels, evaluate, replace(search.options, time_limit=share, method="auto"), within=search
    )
    if search.best:
        relaxed.offer(search.best.rows)
    solve(replace(problem, rules=known), relaxed)
    if not (best := relaxed.best):
        return None
    for standing in relaxed.standings():
        if standing.bound is not None:
            search.bound(standing.level.given(best.evaluation.loss), standing.bound)
    search.offer(best.rows)
    return None if search.evaluate(best.rows).valid else best.rows


def mend(model: cpsat.Model, rows: Rows, search: Search, first: cpsat.Expression = 0) -> None:
    """Offers the valid plan that keeps the most of some rows. The model cannot be used afterwards.

    `first` is a count to minimise, which matters more than any number of rows.
    """
    lacking = []
    for assignment, amount in model.amounts(rows).items():
        if assignment in model.assignments:
            lacking.append(model.cp.new_int_var(0, int(amount), ""))
            model.cp.add(model.assignments[assignment] + lacking[-1] >= int(amount))
    model.cp.minimize(len(lacking) * first + model.sum(lacking))
    cpsat.find_any(model, search, seconds=search.remaining * REPAIR_SHARE, **_ONE_WORKER)


def search_model(
    search: Search,
    model: cpsat.Model,
    terms: Mapping[str, cpsat.Scaled],
    prove: Callable[[float], object],
    levels: Sequence[Level] | None = None,
) -> None:
    """Improves the best plan on `levels`, or on all, in turns with `prove`, which is given its seconds."""
    parts = _Parts(search, model, terms, levels or search.levels)
    neighbourhoods = [
        Neighbourhood(partial(parts.explore, side), FIRST_SIZE, SMALLEST, len(parts.partners[side]), PACE)
        for side in (SUBJECT, OPTION)
    ]
    whole = Budget(search)
    for seconds in lengthening(lambda: whole.left, first=FIRST_ROUND * whole.left, growth=2):
        if not search.best:
            cpsat.find_any(model, search, seconds=seconds)
        prove(seconds * PROVING_SHARE if search.best else seconds)
        if search.best:
            share = seconds * (1 - PROVING_SHARE)
            on_every_worker(search, partial(improve, search, neighbourhoods, seconds=share))


class _Parts:
    """Chooses parts of the best plan, and solves each again on a copy of the model."""

    def __init__(
        self, search: Search, model: cpsat.Model, terms: Mapping[str, cpsat.Scaled], levels: Sequence[Level]
    ) -> None:
        self.search, self.model, self.levels = search, model, levels
        self.goals = [cpsat.objective(level, terms) for level in search.levels]
        self.partners = [_partners(model.assignments, side) for side in (SUBJECT, OPTION)]
        """The options of each subject, and the subjects of each option."""

    def explore(self, side: int, size: float, seconds: float, chance: random.Random) -> Step:
        search, best = self.search, self.search.best
        open_levels = [level for level in self.levels if level in search.unproved]
        if not best or not open_levels:
            return Step(easy=True, final=True)
        amounts = self.model.amounts(best.rows)
        free = self._related(side, round(size), amounts, chance)
        part = self._aiming_at(chance.choice(open_levels), best)
        unused = []
        for assignment, variable in self.model.assignments.items():
            amount = int(amounts.get(assignment, 0))
            if assignment[side] in free:
                part.add_hint(variable, amount)
            elif amount:
                part.add(variable == amount)
            else:
                unused.append(variable)
        part.add(self.model.sum(unused) == 0)
        outcome = cpsat.run(
            part, search, seconds=seconds, max_deterministic_time=WORK_FOR_A_PART, **_ONE_WORKER
        )
        if outcome.found:
            offer_move(search, best.rows, Move.between(best.rows, self.model.rows(outcome.solver.value)))
        return Step(outcome.optimal, final=outcome.optimal and len(free) == len(self.partners[side]))

    def _aiming_at(self, level: Level, best: Best) -> cpsat.CpModel:
        """A copy of the model that optimises a level, and gives up nothing on it or on those before it."""
        part = self.model.cp.clone()
        for each, goal in zip(self.search.levels, self.goals, strict=True):
            part.add(goal.reaches(best.evaluation.levels[each.key], maximise=each.maximise))
            if each == level:
                (part.maximize if level.maximise else part.minimize)(goal.expression)
                break
        return part

    def _related(self, side: int, size: int, made: Iterable[Assignment], chance: random.Random) -> set[Any]:
        """Draws `size` subjects or options, each of which could have something that an earlier one has."""
        everyone = list(self.partners[side])
        if size >= len(everyone):
            return set(everyone)
        held, chosen = _partners(made, side), [chance.choice(everyone)]
        while len(chosen) < size:
            own = held[chance.choice(chosen)]
            rivals = self.partners[1 - side][chance.choice(own)] if own else []
            for candidates in (rivals, everyone):
                if others := [each for each in candidates if each not in chosen]:
                    chosen.append(chance.choice(others))
                    break
        return set(chosen)


def _partners(assignments: Iterable[Assignment], side: int) -> Mapping[Any, list[Any]]:
    partners = defaultdict(list)
    for assignment in assignments:
        partners[assignment[side]].append(assignment[1 - side])
    return partners
