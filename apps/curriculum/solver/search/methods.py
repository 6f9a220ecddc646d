"""What each method does, and the order of a run."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

from apps.curriculum.solver.inputs.problem import Problem
from apps.curriculum.solver.rules.model import Model, products_fit
from apps.curriculum.solver.rules.terms import BALANCE_LEVEL
from apps.curriculum.solver.search import exact
from apps.curriculum.solver.search.frontier import trace
from apps.curriculum.solver.search.stages import Method, Stage, in_order, settle
from apps.curriculum.solver.search.tuning import tune
from apps.engine.search.model_search import mend, solve_relaxed
from apps.engine.search.state import Alternative, Search
from apps.text import _

SMALL = 1000
"""Up to this `exact.size`, a proof is likely."""
CLOSE = 0.18
"""A plan this near its bound may be proved, whatever the size."""
BOUNDING = 8.0
"""The most seconds that go into a bound on layout where no proof is in reach."""

FIRST_PROOF_SHARE, FIRST_PROOF_SHARE_IF_SMALL = 1 / 8, 1 / 3
"""The share of the time, up to a second, in which CP-SAT may settle a stage before numba is loaded."""
START_SHARE, PROOF_SHARE = 1 / 3, 1 / 2
"""The most of the time left for the annealing that gives CP-SAT its start, and then for CP-SAT."""
SIZE_A_SECOND = 500
"""That annealing takes one second for so much `exact.size`."""
FINDING_SHARE, LEAST_FINDING = 0.25, 0.1
"""While there is no plan, CP-SAT and annealing each get this share in turn. CP-SAT needs some seconds."""
TUNING_SHARE, TUNING_SHARE_BEFORE_FRONTIER = 0.9, 0.5
"""The share of the time left that goes into tuning the penalty."""
FIRST_PASS_SHARE = 1 / 3
"""The share of the time for the first pass, if tuning or a frontier follows it."""
COMPARISON_SHARE = 1 / 6
"""The share of the first pass for the plan that is merely balanced."""


def _anneal(problem: Problem, stage: Stage, seconds: float = float("inf")) -> None:
    if not stage.over:
        with stage.paused():  # numba is slow to load, and often not needed
            from apps.curriculum.solver.search.annealing import anneal

        anneal(problem, stage, seconds)


def _exact(problem: Problem, stage: Stage) -> None:
    method = exact.minimise if exact.fits_integers(problem, stage.levels) else _anneal
    method(problem, stage)


def _neighbourhoods(problem: Problem, stage: Stage) -> None:
    method = exact.search_neighbourhoods if exact.fits_integers(problem, stage.levels) else _anneal
    method(problem, stage)


def _auto(problem: Problem, stage: Stage) -> None:
    """Anneals, which finds the better plans, and gives CP-SAT a turn where it can prove or bound them."""
    size = exact.size(problem, stage.levels)
    provable = size <= exact.PROVABLE
    bounding = stage.reported and stage.goal.weights.get("layout") and products_fit(problem)
    if provable:
        share = FIRST_PROOF_SHARE_IF_SMALL if size <= SMALL else FIRST_PROOF_SHARE
        exact.minimise(problem, stage, min(1.0, stage.remaining * share))
    if provable or bounding:
        _anneal(problem, stage, min(size / SIZE_A_SECOND, stage.remaining * START_SHARE))
        gap = stage.standings()[-1].gap
        if provable and (size <= SMALL or gap is None or gap < CLOSE):
            exact.minimise(problem, stage, stage.remaining * PROOF_SHARE)
        elif bounding and stage.remaining > BOUNDING / 2:
            exact.minimise(problem, stage, min(BOUNDING, stage.remaining * PROOF_SHARE))
    _anneal(problem, stage)


METHODS: Mapping[str, Method] = {"auto": _auto, "exact": _exact, "anneal": _anneal}


def solve(problem: Problem, search: Search) -> None:
    method, settings = METHODS[search.options.method], problem.settings
    if method is not _exact and not problem.suits_heuristics:
        method = _neighbourhoods
        plain = replace(problem, settings=replace(settings, tune_penalty=False, frontier=False))
        if rows := solve_relaxed(plain, search, solve):
            mend(Model(problem), rows, search)
    while not search.best and search.remaining > 0:
        exact.find_any(problem, search, search.remaining * FINDING_SHARE + LEAST_FINDING)
        if not search.best and method in (_auto, _anneal):
            _anneal(problem, Stage(problem, search, search.levels[:1], search.remaining * FINDING_SHARE))
    if not problem.is_benchmark:
        share = FIRST_PASS_SHARE if settings.tune_penalty or settings.frontier else 1.0
        _first_pass(problem, search, method, search.remaining * share)
        if settings.tune_penalty and search.best:
            share = TUNING_SHARE_BEFORE_FRONTIER if settings.frontier else TUNING_SHARE
            tune(problem, search, method, search.remaining * share)
        if settings.frontier and search.best:
            trace(problem, search)
    settle(problem, search, method)


def _first_pass(problem: Problem, search: Search, method: Method, seconds: float) -> None:
    """Goes through the levels once, and keeps a merely balanced plan to compare the result with."""
    compared = bool(problem.scores) and problem.previous is None
    run = Stage(problem, search, search.levels, seconds)
    balanced = []
    if compared and problem.settings.penalty is not None:
        balanced = in_order(problem, Stage(problem, run, [BALANCE_LEVEL], seconds * COMPARISON_SHARE), method)
    plans = balanced + in_order(problem, run, method)
    if compared and plans:
        search.alternatives.append(Alternative("balanced", _("Merely balanced"), plans[0]))
        search.notes["balanced"] = dict(sorted(plans[0]))
