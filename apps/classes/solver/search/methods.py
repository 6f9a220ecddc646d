"""What each method does. numpy, numba and OR-Tools are loaded only once a step needs them."""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any

from apps.classes.solver.inputs.problem import Goals, Problem
from apps.classes.solver.rules.terms import Changes, Cost, Friendless, Means
from apps.classes.solver.search.friendships import tied_to_friends
from apps.classes.solver.search.subproblems import Part, split
from apps.engine.rules import Level
from apps.engine.search import budgets
from apps.engine.search.state import Search
from apps.text import _

METHODS = {
    "auto": _("Best available"),
    "exact": _("Exact search alone"),
    "ants": _("The published ant colony"),
}

_LEVELLING = 3.0
"""The most seconds for a stage of levelling. It usually takes a few hundredths."""
_TINY = 120
"""Up to so many pupils × classes, CP-SAT has its proof sooner than the annealer is loaded."""
_PROVABLE = 3000
"""Beyond so many, CP-SAT proves nothing in the time that a run has."""

_OPENING_SHARE = 1 / 3
"""The most of the time left that goes to levelling, and then to a quick proof."""
_TIED_SHARES = (1 / 3, 2 / 3)
"""The shares of a class that tied friends may fill. Larger bundles leave fewer out, but are harder to fit."""
_GROWTH = 3
"""Each pass of annealing is so many times as long as the last."""
_PROVING_SHARE, _SHORTEST_PROVING_PASS = 1 / 3, 2
"""CP-SAT gets this share of one level's time, in a pass of more than so many seconds."""

_FIRST_PASS, _PUPILS_A_SECOND = 0.3, 500
"""The first pass of annealing takes so many seconds, and one more for so many pupils."""
_QUICK_PROOF = 3.0
"""The most seconds that CP-SAT gets before annealing starts."""
_LESSER_SHARE = 0.25
"""The share of a step's usual time for side work: evening out means, tying friends, reaching the floor."""


def place(problem: Problem, search: Search, *, seconds: float = math.inf) -> None:
    """Runs the search's method on every cohort, for at most so long."""
    if search.options.method != "exact" and not problem.suits_heuristics:
        _neighbourhoods(problem, search, seconds)
        return
    parts = split(problem, search, min(seconds, search.remaining))
    if parts and search.options.method == "ants":
        _ants(parts, search.notes.setdefault("ants", []))
    elif parts:
        {"auto": _auto, "exact": _exact}[search.options.method](parts)


def _in_turn(parts: Sequence[Part]) -> Iterator[tuple[Part, float]]:
    return budgets.in_turn(parts, lambda part: part.search)


def _auto(parts: Sequence[Part]) -> None:
    """Levels the classes, which is usually enough, and then anneals in ever longer passes with proofs."""
    _level(parts)
    for part, share in _in_turn(parts):
        if not part.search.best or part.choices <= _TINY or _moves_unproved(part):
            _prove(part, min(share * _OPENING_SHARE, _QUICK_PROOF))
    first = _FIRST_PASS + sum(len(part.problem.pupils) for part in parts) / _PUPILS_A_SECOND
    for seconds in budgets.lengthening(lambda: parts[0].search.remaining, first=first, growth=_GROWTH):
        steps = [step for part in parts if not part.search.over for step in _steps(part, seconds)]
        if not steps:
            return
        whole = sum(share for _step, share in steps)
        for step, share in steps:
            step(seconds * share / whole)


def _level(parts: Sequence[Part]) -> None:
    from apps.classes.solver.search.levelling import Leveller

    levellers = [Leveller(part.layout, part.search.random) for part in parts]
    for part, leveller in zip(parts, levellers, strict=True):
        part.search.offer(part.layout.rows(leveller.where))
    for part, leveller in zip(parts, levellers, strict=True):
        search, seconds = part.search, min(_LEVELLING, part.search.remaining * _OPENING_SHARE) / len(parts)
        friends_first = search.levels[0].key == Friendless.key and len(part.layout.arrays.asker) > 0
        if friends_first:
            for share in _TIED_SHARES:
                if search.levels[0] in part.search.unproved:
                    tied = Part(tied_to_friends(part.problem, search, share), search)
                    Leveller(tied.layout, search.random).level(search, seconds * _LESSER_SHARE)
        if not search.best or not friends_first:
            leveller.level(search, seconds)
        if [level.key for level in part.search.unproved] == [Means.key]:
            leveller.level_marks(search, seconds)


def _moves_unproved(part: Part) -> bool:
    return any(level.key == Changes.key for level in part.search.unproved)


def _steps(part: Part, seconds: float) -> Iterator[tuple[Callable[[float], None], float]]:
    """One pass over a cohort: what to do, each with its share of the time."""
    pupils = len(part.problem.pupils)
    if not part.search.best:
        yield partial(_anneal, part, None), pupils
        yield partial(_prove, part), pupils
        return
    for level in part.search.unproved:
        yield partial(_anneal, part, level), pupils * _LESSER_SHARE if level.key == Means.key else pupils
    is_last_pass = seconds >= part.search.remaining / budgets.LAST_ROUND
    if part.choices <= _PROVABLE and seconds > _SHORTEST_PROVING_PASS and not is_last_pass:
        yield partial(_prove, part), pupils * _PROVING_SHARE


def _anneal(part: Part, level: Level | None, seconds: float) -> None:
    if not part.search.over and (level is None or level in part.search.unproved):
        from apps.classes.solver.search.annealing import anneal

        anneal(part.layout, part.search, level, seconds)


def _prove(part: Part, seconds: float) -> None:
    if part.search.over:
        return
    from apps.classes.solver.search import exact

    if not part.search.best:
        exact.find_any(part, seconds)
    if part.search.best and not part.search.over and (part.choices <= _PROVABLE or _moves_unproved(part)):
        exact.optimise(part, seconds)


def _exact(parts: Sequence[Part]) -> None:
    from apps.classes.solver.search import exact

    for part, share in _in_turn([part for part in parts if not part.search.best]):
        exact.find_any(part, share)
    for part, share in _in_turn(parts):
        if part.search.unproved[0].key == Cost.key:
            exact.reach_floor(part, share * _LESSER_SHARE)
    for part, share in _in_turn(parts):
        exact.optimise(part, share)


def _neighbourhoods(problem: Problem, search: Search, seconds: float) -> None:
    from apps.classes.solver.search import exact
    from apps.engine.search.model_search import solve_relaxed

    budget = budgets.Budget(search, seconds)
    rows = solve_relaxed(problem, search, place, seconds)
    for part, _share in _in_turn(split(problem, search, budget.left)):
        exact.search_neighbourhoods(part, rows)


def _ants(parts: Sequence[Part], histories: list[dict[str, Any]]) -> None:
    """Runs the ant colony. Where no ant gets through, CP-SAT finds a placement or the rules that clash."""
    from apps.classes.solver.search.levelling import Leveller

    for part in parts:  # a plan for while the colony is compiled, as blind to the cost as a first ant
        blind = Part(dataclasses.replace(part.problem, goals=Goals()), part.search)
        part.search.offer(blind.layout.rows(Leveller(blind.layout, part.search.random).where))

    from apps.classes.solver.search.ants import run_colony

    for part, share in _in_turn(parts):
        histories.append({"classes": list(part.problem.classes), "costs": run_colony(part, share)})
    for part, share in _in_turn([part for part in parts if not part.search.best]):
        from apps.classes.solver.search import exact

        exact.find_any(part, share)
