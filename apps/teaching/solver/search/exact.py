"""The whole problem on CP-SAT, which can prove a plan the best or the year impossible."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from apps.engine.conflicts import Infeasible
from apps.engine.search.cpsat import LIGHT_PRESOLVE, Scaled, encode_terms, find_conflict, optimise
from apps.engine.search.model_search import mend, search_model, solve_relaxed
from apps.engine.search.state import Search
from apps.teaching.solver.inputs.problem import Problem
from apps.teaching.solver.rules.model import TeachingModel
from apps.teaching.solver.rules.terms import TERMS


def solve_exactly(problem: Problem, search: Search, *, seconds: float, workers: int | None = None) -> None:
    """Optimises each level in turn. Raises `Infeasible`, with the rules that clash, if there is no plan."""
    model, terms = _with_terms(problem, search)
    workers = workers or search.options.workers
    # Only the strongest relaxation bounds these models well, and small portfolios leave it out.
    tuning: dict[str, Any] = {"linearization_level": 2} if workers == 1 else {"extra_subsolvers": ["max_lp"]}
    if not optimise(model, terms, search, seconds=seconds, workers=workers, **tuning, **LIGHT_PRESOLVE):
        raise Infeasible(find_conflict(TeachingModel(problem, diagnose=True), search))


def search_neighbourhoods(problem: Problem, search: Search, solve: Callable[[Problem, Search], None]) -> None:
    if rows := solve_relaxed(problem, search, solve):
        mend(TeachingModel(problem), rows, search)
    model, terms = _with_terms(problem, search)
    search_model(search, model, terms, lambda seconds: solve_exactly(problem, search, seconds=seconds))


def _with_terms(problem: Problem, search: Search) -> tuple[TeachingModel, dict[str, Scaled]]:
    model = TeachingModel(problem)
    return model, encode_terms(TERMS, problem, model, search.levels)
