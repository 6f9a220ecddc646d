"""Finds a price of imbalance at which the cheapest plan is also the best balanced, by subgradient steps."""

from __future__ import annotations

import math
from fractions import Fraction
from typing import Any

from apps.curriculum.solver.inputs.problem import Problem
from apps.curriculum.solver.inputs.settings import NORM_LABELS
from apps.curriculum.solver.report.metrics import plain
from apps.curriculum.solver.rules.norms import NORMS
from apps.curriculum.solver.rules.plan import arrange
from apps.curriculum.solver.rules.terms import after_changes, priced
from apps.curriculum.solver.search.stages import Method, Stage, in_order
from apps.engine.rules import DECIMALS
from apps.engine.search.state import Best, Search

MOST_STEPS = 20
PLACES = 10_000
"""A price has four decimals, like the setting that it can be copied to."""

FIRST_STEP_SIZE = 2.0
"""The usual first factor of a subgradient step. It is halved whenever the value fails to rise."""

STEP_SHARE, SHORTEST = 0.2, 0.25
"""A step takes this share of the time left, and none starts with so few seconds to go."""


def tune(problem: Problem, search: Search, method: Method, seconds: float) -> None:
    """Raises the price step by step, and writes the steps into the search's notes.

    The search's best plan is the reference: its layout bounds the value, and imbalance counts from it.
    """
    end = search.seconds + seconds
    steps: list[dict[str, Any]] = []
    search.notes["tuning"] = {"steps": [], "penalty": None}
    penalty, step_size, best_value = Fraction(0), FIRST_STEP_SIZE, -math.inf
    while len(steps) < MOST_STEPS and end - search.seconds > SHORTEST and (reference := search.best):
        goal = after_changes(problem, priced(penalty))
        stage = Stage(problem, search, goal, (end - search.seconds) * STEP_SHARE)
        in_order(problem, stage, method)
        if not stage.best or search.remaining <= 0:  # a step that was cut short shows nothing
            return
        tied = stage.best.evaluation.loss == stage.evaluate(reference.rows).loss
        found = reference if tied else stage.best
        imbalance = max(0.0, round(_priced_part(found) - _priced_part(reference), DECIMALS))
        value = found.evaluation.terms["layout"] + float(penalty) * imbalance
        steps.append({"penalty": plain(penalty), "imbalance": imbalance, **describe(problem, found)})
        search.notes["tuning"] = {"steps": list(steps), "penalty": None if imbalance else plain(penalty)}
        if not imbalance:
            return
        if value <= best_value:
            step_size /= 2
        best_value = max(best_value, value)
        rise = step_size * (reference.evaluation.terms["layout"] - value) / imbalance
        penalty += Fraction(max(1, math.ceil(round(rise * PLACES, 3))), PLACES)


def _priced_part(plan: Best) -> float:
    return sum(plan.evaluation.terms[key] for key in ("balance", "avoided", "desired_loads"))


def describe(problem: Problem, best: Best) -> dict[str, Any]:
    """A plan's figures for the summary. Loads are by curriculum, then by term."""
    credits, terms = arrange(problem, best.rows).credits, best.evaluation.terms
    loads = [(list(credits[each.name].values()), problem.mean(each)) for each in problem.curricula]
    return {
        "balance": terms["balance"],
        "wishes": terms["avoided"] + terms["desired_loads"],
        "layout": terms["layout"],
        "loads": [list(map(plain, by_term)) for by_term, _mean in loads],
        "norms": {name: plain(sum(NORMS[name].of(*each) for each in loads)) for name in sorted(NORM_LABELS)},
    }
