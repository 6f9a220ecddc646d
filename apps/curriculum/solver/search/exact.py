"""Solving and proving with CP-SAT."""

from __future__ import annotations

import math
from collections.abc import Callable
from fractions import Fraction
from functools import partial
from typing import Any

from apps.curriculum.solver.explain.conflicts import diagnose
from apps.curriculum.solver.inputs.problem import Problem
from apps.curriculum.solver.rules.model import Model
from apps.curriculum.solver.rules.terms import TERMS
from apps.curriculum.solver.search.stages import Stage
from apps.engine.conflicts import Infeasible
from apps.engine.plans import Rows
from apps.engine.rules import Level
from apps.engine.search import cpsat
from apps.engine.search.budgets import Budget
from apps.engine.search.cpsat import Outcome, Scaled
from apps.engine.search.model_search import search_model
from apps.engine.search.state import Search
from apps.engine.units import common_unit, exact

MOST_WORKERS = 4
"""Each worker holds a copy of the model."""

PROVABLE = 5000
"""Up to this `size`, a proof may come within seconds."""

SHORTEST = 0.05
"""The seconds that a solve gets even if building its model has used up its time."""

LARGEST_TOTAL = 2**52
"""Values and bounds pass through floats, which hold larger whole numbers only roughly."""


class Program:
    """A model that takes in a term only when a level needs it, since layout outweighs all the rest."""

    def __init__(self, problem: Problem) -> None:
        self.model = Model(problem)
        self.terms: dict[str, Scaled] = {}

    def goal(self, level: Level) -> Scaled:
        for term in TERMS:
            if level.weights.get(term.key) and term.key not in self.terms:
                self.terms[term.key] = term.encode(self.model.problem, self.model)
        return cpsat.objective(level, self.terms)

    def hold(self, level: Level, value: float, *, below: bool = False) -> None:
        """From now on, plans are no worse than `value` on a level, or `below` it."""
        goal = self.goal(level)
        most = round(Fraction(value) / goal.unit)
        self.model.cp.add(goal.expression <= (most - 1 if below else most))

    def minimise(
        self,
        level: Level,
        search: Search,
        *,
        seconds: float,
        start: Rows | None,
        on_plan: Callable[[Rows], object],
        on_bound: Callable[[float], None] = lambda bound: None,
    ) -> Outcome:
        return cpsat.optimise_goal(
            self.model,
            self.goal(level),
            search,
            maximise=False,
            seconds=seconds,
            start=start,
            on_plan=on_plan,
            on_bound=on_bound,
            **_parameters(search),
        )


def _parameters(search: Search) -> dict[str, Any]:
    if search.options.workers == 1:
        return {"linearization_level": 2}
    return {
        "workers": min(search.options.workers, MOST_WORKERS),
        "subsolvers": ["max_lp", "quick_restart_no_lp", "core"],
        "num_full_subsolvers": 2,
    }


def minimise(problem: Problem, stage: Stage, seconds: float = math.inf) -> None:
    """Works on the stage's goal, with its earlier levels held. Raises `Infeasible`."""
    budget, best = Budget(stage, seconds), stage.best
    if stage.over or not fits_integers(problem, stage.levels):
        return
    program = Program(problem)
    if best:
        for level in stage.levels[:-1]:
            program.hold(level, best.evaluation.levels[level.key])
    program.goal(stage.goal)
    goal = stage.goal.given(best.evaluation.loss if best else ())
    outcome = program.minimise(
        stage.goal,
        stage,
        seconds=max(SHORTEST, budget.left),
        start=best.rows if best else None,
        on_plan=stage.offer,
        on_bound=lambda bound: stage.bound(goal, bound),
    )
    if outcome.infeasible and not best:
        raise Infeasible(diagnose(problem, stage.outermost))


def find_any(problem: Problem, search: Search, seconds: float) -> None:
    """Offers some plan, if one is found in time. Raises `Infeasible`."""
    if not cpsat.find_any(Model(problem), search, seconds=seconds, **_parameters(search)):
        raise Infeasible(diagnose(problem, search))


def search_neighbourhoods(problem: Problem, stage: Stage) -> None:
    program = Program(problem)
    for level in stage.levels:
        program.goal(level)
    search_model(stage, program.model, program.terms, partial(minimise, problem, stage), [stage.goal])


def fits_integers(problem: Problem, levels: tuple[Level, ...]) -> bool:
    """Whether the levels fit the solver's integers. Very fine credits, scores or prices may not."""
    terms, power = len(problem.terms), problem.norm.power
    credits = [course.credits for course in problem.courses.values()]
    desired = [each.desired for each in problem.lecturers if each.desired is not None]
    distances = [distance for row in problem.distances for distance in row]
    scores = problem.scores.values()
    grain = common_unit([1, *credits, *desired])
    sizes = {
        "balance": (
            (grain / terms) ** power,
            terms * sum((c.credits + 1) ** power for c in problem.curricula),
        ),
        "desired_loads": (grain, terms * (sum(credits) + sum(desired))),
        "layout": (common_unit(scores) * common_unit(distances), sum(scores) * sum(distances)),
    }
    for level in levels:
        parts = [(exact(w), *sizes.get(key, (1, len(credits) * terms))) for key, w in level.weights.items()]
        unit = common_unit(weight * unit for weight, unit, _most in parts)
        if sum(weight * most for weight, _unit, most in parts) / unit >= LARGEST_TOTAL:
            return False
    return True


def size(problem: Problem, levels: tuple[Level, ...]) -> int:
    """About how many variables the levels need."""
    terms = len(problem.terms)
    pairs = len(problem.scores) if any(level.weights.get("layout") for level in levels) else 0
    return terms * sum(len(each.courses) for each in problem.curricula) + pairs * terms**2 // 2
