"""The levels of the objective, and how a search that knows only one number pursues them.

Prices and local search need a value that adds up over professors. Ordered levels are therefore blended
into one, each outweighing the next. The lowest satisfaction and the largest deviation do not add up at
all, so they become limits, which are tightened step by step. The search keeps whichever plan is best by
the true order.
"""

from __future__ import annotations

import math
import random
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from statistics import median

from apps.engine.rules import Level, weighed_terms
from apps.engine.search.state import Search
from apps.engine.units import common_unit
from apps.teaching.solver.inputs.derived import Exact, exact
from apps.teaching.solver.inputs.problem import Problem
from apps.teaching.solver.rules.plan import Plan, Schedule
from apps.teaching.solver.rules.terms import (
    CHANGES,
    DEVIATION,
    LEAST_SATISFIED,
    SATISFACTION_STEP,
    TERMS,
    Preferences,
    ScheduleTerm,
)
from apps.text import _

SIGNS = {
    "preferences": +1,
    "deviation": -1,
    "unasked": -1,
    "outside": -1,
    "part_time": -1,
    "lone": -1,
    "uneven": -1,
    "repeats": -1,
    "continuity": +1,
}

PROBES, PROBE_RETREAT = 4, 4
"""How many tighter limits a round tries, and how many times nearer the next one is after a failure."""

DOMINANCE, DOMINANCES, STRICT_DOMINANCE = 10, (5, 10, 20), 200
"""A mild blend of levels is easier to search, and rounds vary it. Polishing then holds to their order."""
POLISHING_SHARE = 0.25
"""The time for that polishing, as a share of an attempt's."""
SMALL_DIVISOR, LARGE_DIVISOR = 10, 15
"""`Goal.small` is the usual term's effect divided by the first, and `large` the heaviest by the second."""


def levels(problem: Problem) -> Sequence[Level]:
    """Lists the levels that the settings ask for.

    The last is always the whole score: a term that an earlier level holds only shifts it.
    """
    settings = problem.settings
    ordered = []
    if problem.previous is not None:
        ordered.append(Level("changes", CHANGES.label, {"changes": 1}))
    if settings.least_satisfied_first:
        ordered.append(Level("least_satisfied", LEAST_SATISFIED.label, {"least_satisfied": 1}, maximise=True))
    if settings.objective == "preferences-first":
        ordered.append(Level("preferences", Preferences.label, {"preferences": 1}, maximise=True))
    if settings.objective == "credits-first":
        ordered.append(Level("deviation", DEVIATION.label, {"deviation": 1}))
    weights = {key: sign * exact(getattr(settings, f"weight_{key}")) for key, sign in SIGNS.items()}
    ordered.append(Level("score", _("Score"), weights, maximise=True, primary=True))
    return [replace(level, exact=True) for level in ordered]


@dataclass(frozen=True)
class Goal:
    """The levels blended into one number that adds up over professors, with limits for the rest."""

    gains: Mapping[str, Exact]
    """What one unit of each term is worth in a schedule. More is better."""
    small: float
    """The worth of a slight change to a plan, from which temperatures and price steps follow."""
    large: float
    """The same for the term that weighs most."""
    most_deviation: Exact | None = None
    least_satisfaction: Exact | None = None
    polish: bool = False
    """Whether only small changes to the best plan are wanted."""

    @classmethod
    def of(cls, problem: Problem, ordered: Sequence[Level], dominance: int = DOMINANCE) -> Goal:
        """The levels as one, in which a change to a level is worth `dominance` changes to the next."""
        gains: dict[str, Exact] = {}
        for level in reversed(ordered):
            own = _gains(problem, level)
            factor = 1
            if gains and own:
                factor = math.ceil(dominance * max(_effects(problem, gains)) / max(_effects(problem, own)))
            gains |= {key: gains.get(key, 0) + factor * gain for key, gain in own.items()}
        usual = _effects(problem, _gains(problem, ordered[-1]) or gains)
        return cls(gains, median(usual) / SMALL_DIVISOR, max(_effects(problem, gains)) / LARGE_DIVISOR)

    def worth(self, schedule: Schedule) -> Exact:
        counted = (term for term in TERMS if term.key in self.gains and isinstance(term, ScheduleTerm))
        return sum(self.gains[term.key] * term.of(schedule) for term in counted)

    def allows(self, schedule: Schedule) -> bool:
        if self.most_deviation is not None and schedule.deviation > self.most_deviation:
            return False
        limit, satisfaction = self.least_satisfaction, schedule.satisfaction
        return limit is None or satisfaction is None or satisfaction >= limit

    def rounded_down(self, problem: Problem, bound: float) -> float:
        """A bound, lowered to the next worth that a plan can have."""
        share = common_unit([1, *(each for split in problem.shares.values() for each in split.values())])
        weight = common_unit(part.weight for part in problem.parts.values())
        steps = {
            "preferences": share * weight * common_unit([1, exact(problem.settings.department_weight)]),
            "uneven": common_unit([1, problem.credit_unit]),
            "deviation": _deviation_step(problem),
        }
        unit = common_unit(gain * steps.get(key, share) for key, gain in self.gains.items())
        return float(math.floor((bound + 1e-6 * len(problem.professors) + 1e-9 * abs(bound)) / unit) * unit)


def pursue(
    problem: Problem,
    search: Search,
    attempt: Callable[[Goal, float], object],
    chance: random.Random,
    seconds: float,
) -> None:
    """One round of attempts at the search's levels, each given a goal and its share of the time."""
    goal = Goal.of(problem, search.levels, dominance=chance.choice(DOMINANCES))
    limited = _limited_terms(problem, search.levels)
    polishing = POLISHING_SHARE if len(search.levels) > 1 else 0
    seconds /= 1 + len(limited) + polishing

    def goals() -> Iterator[tuple[Goal, float]]:
        for key in limited:
            yield goal, seconds / (PROBES + 1)
            yield from ((probe, seconds / (PROBES + 1)) for probe in _probes(problem, search, goal, key))
        yield _held(problem, search, goal), seconds
        if polishing and search.best:
            strict = Goal.of(problem, search.levels, dominance=STRICT_DOMINANCE)
            yield replace(_held(problem, search, strict), polish=True), seconds * polishing

    for each, share in goals():
        if not search.over:
            attempt(each, share)


def _gains(problem: Problem, level: Level) -> dict[str, Exact]:
    gains = {key: weight if level.maximise else -weight for key, weight in level.weights.items()}
    gains["deviation"] = gains.get("deviation", 0) * DEVIATION.share(problem)
    return {key: gain for key, gain in gains.items() if gain and key != LEAST_SATISFIED.key}


def _effects(problem: Problem, gains: Mapping[str, Exact]) -> list[float]:
    """Roughly by how much each term changes the worth when a professor is given other sections."""
    points = [
        abs(float(each.points)) for professor in problem.professors.values() for each in professor.ratings
    ]
    weights = [float(part.weight) for part in problem.parts.values() if part.weight]
    sizes = {
        "preferences": 2 * median([each for each in points if each] or [1.0]) * median(weights or [1.0]),
        "deviation": median(
            [float(part.credits) for part in problem.parts.values() if part.credits] or [1.0]
        ),
    }
    return [abs(float(gain)) * sizes.get(key, 1) for key, gain in gains.items()] or [10.0]


def _limited_terms(problem: Problem, ordered: Sequence[Level]) -> list[str]:
    """The keys of the weighed terms that do not add up over professors, and so become limits."""
    unsummable = [LEAST_SATISFIED.key] if DEVIATION.share(problem) else [LEAST_SATISFIED.key, DEVIATION.key]
    return [key for key in unsummable if key in weighed_terms(ordered)]


def _held(problem: Problem, search: Search, goal: Goal) -> Goal:
    """The goal with the limits that the best plan reaches."""
    limited = _limited_terms(problem, search.levels)
    if not search.best or not limited:
        return goal
    plan = Plan.of(problem, search.best.rows)
    return replace(
        goal,
        least_satisfaction=LEAST_SATISFIED.value(problem, plan) if LEAST_SATISFIED.key in limited else None,
        most_deviation=DEVIATION.value(problem, plan) if DEVIATION.key in limited else None,
    )


def _probes(problem: Problem, search: Search, goal: Goal, key: str) -> Iterator[Goal]:
    """Tighter limits on one term: halfway to the best conceivable, and nearer after each failure."""
    reach = Fraction(1, 2)
    for _probe in range(PROBES):
        held, before = _held(problem, search, goal), search.best
        if key == DEVIATION.key and held.most_deviation:
            step = _deviation_step(problem)
            yield replace(
                held,
                most_deviation=held.most_deviation - math.ceil(held.most_deviation * reach / step) * step,
            )
        elif key == LEAST_SATISFIED.key and held.least_satisfaction is not None:
            room = best_least_satisfaction(problem) - held.least_satisfaction
            if room <= 0:
                return
            rise = math.ceil(room * reach / SATISFACTION_STEP) * SATISFACTION_STEP
            yield replace(goal, least_satisfaction=held.least_satisfaction + rise)
        if before and search.best and before.evaluation.terms[key] == search.best.evaluation.terms[key]:
            reach /= PROBE_RETREAT


def best_least_satisfaction(problem: Problem) -> Exact:
    """Bounds the lowest satisfaction: nobody is more satisfied than with their favourite section."""
    favourites = (
        max(map(professor.rating, parts))
        for professor, parts in problem.teachable.items()
        if parts and (professor.lowest or (professor.must_teach and all(part.credits for part in parts)))
    )
    return min(favourites, default=problem.top_rating) // SATISFACTION_STEP * SATISFACTION_STEP


def _deviation_step(problem: Problem) -> Fraction:
    return common_unit([problem.credit_unit, *(each.expected for each in problem.professors.values())])
